"""Frequency bands as a reader writes them, and as the data can bear them."""

import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from conn_lib.errors import InputError
from conn_lib.typedefs import Array

Bands: TypeAlias = dict[str, tuple[float, float]]

# Each band runs up to the next, so that no frequency falls between two.
_BELOW = 1 - 1e-7
USUAL: Bands = {
    "delta": (1, 4 * _BELOW),
    "theta": (4, 8 * _BELOW),
    "alpha": (8, 13 * _BELOW),
    "beta": (13, 30 * _BELOW),
    "gamma": (30, 45),
}
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_FORM = re.compile(rf"(?:(.+?) *[:= ] *)?{_NUMBER} *[-–] *{_NUMBER}(?: ?Hz)?")


def parse_bands(entries: Sequence[str]) -> Bands:
    """Read entries such as "alpha", "8-12" or "mu:9-13"."""
    bands: Bands = {}
    for entry in entries:
        if found := _FORM.fullmatch(entry.strip()):
            name = found[1] or f"{found[2]}-{found[3]} Hz"
            edges = float(found[2]), float(found[3])
        else:
            name = entry.strip().lower()
            edges = USUAL.get(name, (1, 0))
        if edges[0] > edges[1] or name in bands:
            raise InputError(
                f"bands has the entry {entry!r}. Give each band once, as one "
                f"of {', '.join(USUAL)}, or with its lower and upper edge in "
                "Hz, as in 8-12 or mu:9-13."
            )
        bands[name] = edges
    return bands


def fit_bands(bands: Bands, sfreq: float, n_samples: int) -> Bands:
    """Each band's first and last Fourier bin; a band with none is dropped.

    The coefficients at 0 Hz and at half the rate are real, and never count.
    """
    freqs = np.arange(1, (n_samples + 1) // 2) * sfreq / n_samples
    inside = {name: freqs[in_band(freqs, bands[name])] for name in bands}
    fitted = {
        n: (float(f[0]), float(f[-1])) for n, f in inside.items() if f.size
    }
    if not fitted:
        raise InputError(
            f"None of the bands ({', '.join(bands)}) holds a frequency of the "
            "analysis, "
            f"which runs from {freqs[0]:g} to {freqs[-1]:g} Hz in steps of "
            f"{freqs[0]:g} Hz. Change bands, or lengthen segment."
        )
    return fitted


def hertz(edges: tuple[float, float]) -> str:
    """A band's edges in words."""
    return " to ".join(dict.fromkeys(f"{e:.4g}" for e in edges)) + " Hz"


def in_band(freqs: Array, edges: tuple[float, float]) -> Array:
    """Which frequencies lie between the edges, both included."""
    return (freqs >= edges[0] * (1 - 1e-9)) & (freqs <= edges[1] * (1 + 1e-9))


def span(bands: Bands) -> dict[str, Any]:
    """The `fmin` and `fmax` that cover all bands."""
    edges = [edge for pair in bands.values() for edge in pair]
    return {"fmin": min(edges), "fmax": max(edges)}
