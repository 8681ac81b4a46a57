"""From what a user passes, with the spectral options, to coefficients."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.signals.channels import require_pair
from conn_lib.signals.overlap import independent_epochs
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import Signals, as_signals
from conn_lib.spectra.coefficients import Coefficients, Transform, Transformed
from conn_lib.spectra.stored import (
    StoredCoefficients,
    require_two_observations,
)
from conn_lib.spectra.windowed import Fourier


def holds_coefficients(data: Any) -> bool:
    """Whether `data` is a labelled array that is meant as coefficients."""
    dims = getattr(data, "dims", None)
    return dims is not None and ("freq" in dims or "observation" in dims)


@dataclass(frozen=True)
class Request:
    """The options that `connectivity`, the tests and the intervals share."""

    sfreq: float | None = None
    ch_names: Sequence[str] | None = None
    segment: float | None = None
    #: None for as much as is allowed: half, or none if it would do harm.
    overlap: float | None = None
    window: str = "hann"
    transform: Transform | None = None
    sources: Sequence[str] | None = None
    targets: Sequence[str] | None = None

    def coefficients(
        self, data: Any, independent_for: str = "", fewest: int = 2
    ) -> Coefficients:
        """The coefficients of at least two channels.

        If `independent_for` names a procedure, no two share a sample.
        """
        if independent_for and checks.real("overlap", self.overlap or 0, 0, 1):
            raise InputError(
                f"overlap is {self.overlap!r}, but {independent_for} needs "
                "independent observations, and overlapping segments are "
                "not. Leave overlap out, or use method='phase'."
            )
        if holds_coefficients(data):
            stored = self._stored(data)
            if stored.n_observations < fewest:
                require_two_observations(stored.n_observations)
            return stored.without_overlap() if independent_for else stored
        signals = self.signals(data)
        if independent_for:
            signals = independent_epochs(signals)
        made = self.transformed(
            signals, 0.0 if independent_for else 0.5, fewest
        )
        made.independent = bool(independent_for)
        made.segments.warn_if_flat()
        return made

    def signals(self, data: Any) -> Signals:
        """The time series of at least two channels."""
        signals = as_signals(
            data, self.sfreq, self.ch_names, self.sources, self.targets
        )
        require_pair(signals.ch_names, signals.left_out)
        return signals

    def transformed(
        self, signals: Signals, overlap: float = 0.5, fewest: int = 2
    ) -> Transformed:
        """Cut and transform, with `overlap` if the request names none."""
        transform = self.transform
        if transform is None:
            transform = Fourier(self.window)
        elif not isinstance(transform, Transform):
            raise InputError(
                f"transform is {transform!r}. Give conn_lib.Multitaper(), "
                "conn_lib.Morlet(freqs), or None for one window."
            )
        elif self.window != "hann":
            raise InputError(
                f"window is {self.window!r}, but {transform!r} brings its "
                "own. Leave window out."
            )
        overlap = overlap if self.overlap is None else self.overlap
        return transform(
            Segments(signals, self.segment, overlap, None, fewest)
        )

    def _stored(self, data: Any) -> StoredCoefficients:
        unused = {
            "sfreq": self.sfreq not in (None, data.attrs.get("sfreq")),
            "ch_names": self.ch_names is not None,
            "segment": self.segment is not None,
            "overlap": self.overlap
            not in (None, 0.5, data.attrs.get("overlap")),
            "window": self.window != "hann",
            "transform": self.transform is not None,
        }
        for name in (name for name, given in unused.items() if given):
            raise InputError(
                f"{name} does not apply to data that are coefficients "
                "already. Leave it out, or pass the time series."
            )
        stored = StoredCoefficients(data, self.sources, self.targets)
        require_pair(stored.ch_names)
        return stored


def frequency_bins(
    freqs: Any, fmin: float | None, fmax: float | None
) -> slice:
    """The bins from `fmin` to `fmax`, both included."""
    if fmin is None and fmax is None:
        return slice(0, len(freqs))
    low, high = 0.0, math.inf
    if fmin is not None:
        low = checks.real("fmin", fmin, 0)
    if fmax is not None and fmax != math.inf:
        high = checks.real("fmax", fmax, 0)
    steps = np.diff(freqs)
    if (steps <= 0).any():
        raise InputError(
            "The frequencies of the coefficients do not rise, so fmin, fmax "
            "and bands cannot crop them. Sort them with .sortby('freq')."
        )
    slack = 1e-9 * steps.min(initial=freqs[-1])
    inside = np.flatnonzero((freqs >= low - slack) & (freqs <= high + slack))
    if not inside.size:
        raise InputError(
            f"No frequency lies from fmin={fmin!r} to fmax={fmax!r}: the "
            f"axis runs from {freqs[0]:g} to {freqs[-1]:g} Hz in steps of "
            f"{steps.max(initial=0):g} Hz. Widen the band, or lengthen "
            "`segment` for finer steps."
        )
    return slice(int(inside[0]), int(inside[-1]) + 1)
