"""Coefficients that a user holds, as a labelled array."""

import copy
import warnings
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from conn_lib.errors import InputError
from conn_lib.signals.channels import channel_names, choose_channels, quoted
from conn_lib.signals.overlap import apart, require_two_apart
from conn_lib.signals.series import precision_of
from conn_lib.spectra.coefficients import Coefficients, unit_scale
from conn_lib.typedefs import Array

AXES = ("freq", "time", "channel", "taper", "observation")


def require_two_observations(n: int) -> None:
    """Refuse coefficients that are too few to average."""
    if n < 2:
        raise InputError(
            f"The coefficients hold {n} observation(s), and with fewer than "
            "two every measure would read 1. Cut the data into several "
            "pieces (see `segment` in connectivity), and check the axis."
        )


def require_labelled(array: Any) -> Any:
    """Return `array` if it is complex and has the `AXES`."""
    dims = set(getattr(array, "dims", ()))
    if not np.iscomplexobj(array) or dims | {"time", "taper"} != set(AXES):
        raise InputError(
            "Coefficients must be a complex DataArray with the dimensions "
            "channel, freq and observation, and at most taper and time; got "
            f"{type(array).__name__} with the dimensions {sorted(dims)}. See "
            "fourier_coefficients; to keep one frequency, select it as a "
            "list: .sel(freq=[10])."
        )
    return array


class StoredCoefficients(Coefficients):
    """A complex DataArray with the `AXES`; time and taper may be missing."""

    def __init__(
        self,
        array: Any,
        sources: Sequence[str] | None = None,
        targets: Sequence[str] | None = None,
    ) -> None:
        dims = set(require_labelled(array).dims)
        self._array = array = array.transpose(*(d for d in AXES if d in dims))
        z = array.values.reshape([array.sizes.get(dim, 1) for dim in AXES])
        if not z[..., :1].size and z.shape[-1]:
            raise InputError(
                "The coefficients have no frequency, time or channel: their "
                f"sizes are {dict(array.sizes)}. Select at least one."
            )
        names = channel_names(array["channel"].values, z.shape[2])
        picks = choose_channels(names, names, sources, targets)
        self._z = z if len(picks) == len(names) else z[:, :, picks]
        self.ch_names = [names[pick] for pick in picks]
        self.freqs = array["freq"].values
        self.n_tapers, self.n_observations = z.shape[3:]
        if "time" in dims:
            self.times = array["time"].values
            if "edge" in array.coords:
                self.edge = array["edge"].transpose("freq", "time").values
        self.epochs = self._label("epoch")
        self.rounding_power = precision_of(z) ** 2
        self._attrs = dict(array.attrs)
        self.whole_axis = self._has_whole_axis()
        self._scale = unit_scale(self._checked_peak())

    @property
    def attrs(self) -> dict[str, Any]:
        """The settings, in types that netCDF can store."""
        tapers = (
            {"n_tapers": self.n_tapers} if "taper" in self._array.dims else {}
        )
        return self._attrs | tapers | {"n_observations": self.n_observations}

    def select(self, observations: Array) -> Self:
        """Some of the observations, by their rising places."""
        fewer = copy.copy(self)
        fewer._z = self._z[..., observations]
        fewer.n_observations = len(observations)
        fewer.epochs = (
            None if self.epochs is None else self.epochs[observations]
        )
        return fewer

    def block(self, bins: slice, first: int, stop: int) -> Array:
        """The frequencies `bins` of a run of observations."""
        z = self._z[bins, ..., first:stop]
        z = np.multiply(z, self._scale[bins], dtype=complex, order="C")
        return np.asarray(z.reshape(-1, *z.shape[2:]))

    def without_overlap(self) -> Self:
        """As many of the observations as share no sample."""
        origin, start, stop = map(self._label, ("recording", "start", "stop"))
        kept = np.arange(self.n_observations)
        if origin is not None and start is not None and stop is not None:
            rank = np.unique(origin, return_inverse=True)[1]
            shift = rank * (stop.max() - start.min())
            kept = apart(start + shift, stop + shift)
        elif self._attrs.get("overlap", 0) > 0:
            raise InputError(
                f"The coefficients come from segments with overlap="
                f"{self._attrs['overlap']:g}, and have lost the coordinates "
                "that tell which share samples. Compute them with overlap=0."
            )
        require_two_apart(len(kept), self.n_observations)
        thinned = len(kept) < self.n_observations
        fewer = self.select(kept) if thinned else copy.copy(self)
        fewer.independent = True
        if thinned:
            done = (
                f"{self._attrs.get('processing', '')} The "
                f"{self.n_observations} observations share samples, so only "
                f"{len(kept)} that do not were used."
            )
            changes = {"overlap": 0.0, "processing": done.strip()}
            fewer._attrs = self._attrs | changes
        return fewer

    def _label(self, name: str) -> Array | None:
        """A coordinate of the observations, if the array has it."""
        if name not in self._array.coords:
            return None
        label = self._array[name]
        label = label.isel({d: 0 for d in label.dims if d != "observation"})
        return np.broadcast_to(label.values, self._array.sizes["observation"])

    def _has_whole_axis(self) -> bool:
        sfreq, seconds = (self._attrs.get(k, 0) for k in ("sfreq", "segment"))
        n = round(sfreq * seconds)
        return bool(
            n
            and len(self.freqs) == n // 2 + 1
            and np.allclose(self.freqs * seconds, np.arange(n // 2 + 1))
        )

    def _checked_peak(self) -> Array:
        """The largest modulus of each channel; in each cell, if it may be."""
        peak = np.array(
            [abs(z).max((2, 3), keepdims=True, initial=0) for z in self._z]
        )
        by_cell = peak.reshape(-1, len(self.ch_names))
        finite = np.isfinite(by_cell).all(axis=0)
        if not finite.all():
            raise InputError(
                "The coefficients have NaN or infinity in channel "
                f"{quoted(self.ch_names, ~finite)}. Leave those observations "
                "out."
            )
        live = by_cell[by_cell.any(axis=1)]
        flat = ~live.all(axis=0) | ~live.any(axis=0)
        if flat.any() and self.n_observations:
            warnings.warn(
                f"Channel {quoted(self.ch_names, flat)} is flat: its pairs "
                "are NaN.",
                RuntimeWarning,
                stacklevel=5,
            )
        if self.whole_axis:  # Measures across frequency need one scale.
            peak = np.broadcast_to(peak.max(axis=0), peak.shape)
        return np.asarray(peak, float)
