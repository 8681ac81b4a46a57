"""The folder for downloads and for what is slow to compute."""

import os
from pathlib import Path

from conn_lib.lazy import pooch


def cache_folder() -> Path:
    """That which CONN_LIB_CACHE names, or else the user's cache."""
    name = os.environ.get("CONN_LIB_CACHE") or pooch.os_cache("conn_lib")
    return Path(name).expanduser().resolve()
