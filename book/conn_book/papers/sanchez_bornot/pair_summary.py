"""What the studies keep of one data set of two sensors.

There is a row for each ``measure``; ``source_coh`` is the coherence of the
sources before they are mixed. The other columns are

``value``, ``threshold``
    The modulus at the rhythm, and the largest among the shuffles.
``usual_threshold``
    For EIC, the median threshold from 1 to 25 Hz.
``peak``, ``highest``
    The frequency and the height of the spectrum's highest point.
``distance``
    The root-mean-square distance from ``source_coh``, from 1 to 60 Hz.
``roughness``
    The mean step between bins over the mean value, from 1 to 25 Hz.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from conn_book.papers.sanchez_bornot import thresholds
from conn_book.papers.sanchez_bornot.networks import SFREQ
from conn_lib import connectivity
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array


def summaries(
    sources: Array,
    sensors: Array,
    names: Sequence[str],
    rhythm: float,
    window: str,
    orders: Array,
) -> list[dict[str, Any]]:
    """A study's rows for one data set, whose bins are 1 Hz apart.

    A `rhythm` between two bins is interpolated, before the modulus is taken.
    """
    bins = sorted({int(np.floor(rhythm)), int(np.ceil(rhythm))})
    mixed = [name for name in names if name != "source_coh"]
    found = _spectra(sensors, mixed, window, bins, orders)
    truth = np.full_like(found[mixed[0]][0], np.nan)
    if "source_coh" in names:
        unmixed = _spectra(sources, ["coh"], window, bins, orders)
        found["source_coh"], truth = unmixed["coh"], unmixed["coh"][0]
    rows = []
    for label, (curve, limits) in found.items():
        size = abs(curve)
        rows.append(
            {
                "measure": label,
                "value": abs(np.interp(rhythm, bins, curve[bins])),
                "threshold": np.interp(rhythm, bins, limits[bins]),
                "usual_threshold": np.median(limits[1:26]),
                "peak": 1 + size[1:].argmax(),
                "highest": size[1:].max(),
                "distance": np.sqrt(np.mean((size - truth)[1:61] ** 2)),
                "roughness": abs(np.diff(size[1:26])).mean()
                / size[1:26].mean(),
            }
        )
    return rows


def _spectra(
    data: Array,
    names: Sequence[str],
    window: str,
    bins: Sequence[int],
    orders: Array,
) -> dict[str, tuple[Array, Array]]:
    """Each measure's spectrum and thresholds; NaN where none is needed."""
    result = connectivity(data, names, sfreq=SFREQ, window=window)
    z = fourier_coefficients(data, sfreq=SFREQ, window=window).values
    limits = {name: np.full(z.shape[1], np.nan) for name in names}
    if "eic" in names:
        limits["eic"] = thresholds.eic_thresholds(z, orders)
    local = [name for name in names if not name.startswith("eic")]
    for index in bins:
        found = thresholds.bin_thresholds(z, local, index, orders)
        for name, limit in found.items():
            limits[name][index] = limit
    return {name: (result[name].values[0, 1], limits[name]) for name in names}
