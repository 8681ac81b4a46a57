"""Finding a data set's files: the user's folder, the cache, the network."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from conn_lib.cache import cache_folder
from conn_lib.errors import InputError

_CHECKSUM_LIST = "SHA256SUMS.txt"
_TIMEOUT_SECONDS = 30


class Unavailable(Exception):
    """A file is neither on disk nor to be had intact from its origin."""


def offline() -> bool:
    """Whether CONN_LIB_OFFLINE forbids downloads."""
    value = os.environ.get("CONN_LIB_OFFLINE", "").strip().lower()
    return value not in ("", "0", "false", "no")


def data_folder() -> Path | None:
    """The folder named by CONN_LIB_DATA, if it is set."""
    name = os.environ.get("CONN_LIB_DATA")
    if not name:
        return None
    folder = Path(name).expanduser()
    if not folder.is_dir():
        raise InputError(
            f"CONN_LIB_DATA is {name!r}, which is not a folder. Point it at "
            "the folder that holds the data sets, or unset it."
        )
    return folder.resolve()


@dataclass(frozen=True)
class Origin:
    """Where the files of one data set come from.

    A file without an entry in `sha256` is checked against the list of
    checksums that the origin publishes beside it.
    """

    folder: str
    url: str
    sha256: Mapping[str, str] = field(default_factory=dict)

    def fetch(self, name: str) -> Path:
        """Return the path of an intact copy, downloading it if need be."""
        own = data_folder()
        if own and (path := own / self.folder / name).is_file():
            if name in self.sha256 and not _matches(path, self.sha256[name]):
                raise InputError(
                    f"{path} is damaged or is another file: its SHA-256 is "
                    f"not {self.sha256[name]}. Replace it, or remove it to "
                    "have it downloaded."
                )
            return path
        checksum = self.sha256.get(name) or self._published_checksum(name)
        path = cache_folder() / self.folder / name
        if not _matches(path, checksum):
            self._download(name, checksum)
        return path

    def _published_checksum(self, name: str) -> str:
        path = cache_folder() / self.folder / _CHECKSUM_LIST
        checksum = _listed(path, name)
        # The list has no checksum of its own. Before it vouches for a new
        # download it is fetched afresh, so a damaged copy cannot persist.
        if not (checksum and _matches(path.with_name(name), checksum)):
            self._download(_CHECKSUM_LIST, None, wanted=name)
            checksum = _listed(path, name)
        if not checksum:
            raise Unavailable(f"its origin lists no checksum for {name}")
        return checksum

    def _download(
        self, name: str, checksum: str | None, wanted: str = ""
    ) -> None:
        """Download beside the target; move in only a whole, correct file."""
        import tempfile

        import pooch

        if offline():
            raise Unavailable(
                f"no intact copy of {wanted or name} is in CONN_LIB_DATA or "
                "the cache, and CONN_LIB_OFFLINE forbids downloads"
            )
        folder = cache_folder() / self.folder
        logger = pooch.get_logger()
        level = logger.level
        logger.setLevel("ERROR")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as scratch:
                path = pooch.retrieve(
                    self.url + name,
                    checksum,
                    fname=name,
                    path=scratch,
                    downloader=pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS),
                )
                Path(path).replace(folder / name)
        except ValueError as error:
            raise Unavailable(
                f"the download of {name} failed its checksum"
            ) from error
        except OSError as error:
            raise Unavailable(
                f"the download of {name} failed ({type(error).__name__})"
            ) from error
        finally:
            logger.setLevel(level)


def _matches(path: Path, checksum: str) -> bool:
    import pooch

    return path.is_file() and pooch.file_hash(str(path)) == checksum.lower()


def _listed(checksum_list: Path, name: str) -> str | None:
    if checksum_list.is_file():
        for line in checksum_list.read_text("utf-8", "replace").splitlines():
            checksum, _, listed = line.partition(" ")
            if listed.strip(" *") == name and len(checksum) == 64:
                return checksum
    return None
