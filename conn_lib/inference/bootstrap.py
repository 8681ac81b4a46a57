"""Bootstrap intervals for all pairs and frequencies."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from conn_lib import checks
from conn_lib.directed.table import DIRECTED_MEASURES
from conn_lib.errors import InputError
from conn_lib.inference.bands import Bands, Pooling, frequency_range
from conn_lib.inference.observations import no_overlap, observe
from conn_lib.measures.table import MEASURES
from conn_lib.signals.series import as_signals
from conn_lib.typedefs import Seed

if TYPE_CHECKING:
    import xarray as xr


def bootstrap_interval(
    data: Any,
    measure: str,
    *,
    level: float = 0.95,
    n_resamples: int = 999,
    rng: Seed = None,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    segment: float | None = None,
    overlap: float | None = None,
    window: str = "hann",
    fmin: float | None = None,
    fmax: float | None = None,
    bands: Bands | None = None,
) -> xr.Dataset:
    """Percentile intervals of a measure, from resampled observations.

    Each resample draws N of the N observations with replacement, the same
    ones in all channels. The intervals are too narrow for small N, and
    inherit the estimate's bias. That of an unsigned measure hardly ever
    holds 0, so it is no test: use :func:`conn_lib.significance`.

    Parameters
    ----------
    data : array_like, mne.io.Raw or mne.Epochs
        As in :func:`conn_lib.connectivity`.
    measure : str
        The name of a real, undirected measure.
    level : float
        The coverage that is aimed at, for each interval by itself.
    n_resamples, rng, sfreq, ch_names, segment, window, fmin, fmax, bands
        As in :func:`conn_lib.significance`.
    overlap : float
        Observations must be independent, so any overlap is refused.

    Returns
    -------
    xarray.Dataset
        ``value``, ``low`` and ``high``, with dimensions (source, target,
        freq) or (source, target, band). An interval is NaN if a resample has
        no value.
    """
    checks.known_name("measure", measure, [*MEASURES, *DIRECTED_MEASURES])
    if measure not in MEASURES or MEASURES[measure].dtype is complex:
        raise InputError(
            f"measure is {measure!r}, but a bootstrap interval needs a real "
            "average over observations. Use one such as 'coh' or 'imcoh'."
        )
    if checks.real("level", level, 0, 1) in (0, 1):
        raise InputError(f"level is {level!r}. Give a fraction such as 0.95.")
    count = checks.whole("n_resamples", n_resamples, 1)
    # The ends are the resamples of this rank from below and from above.
    rank = int((count + 1) * (1 - level) / 2 + 1e-9)
    if rank < 1:
        raise InputError(
            f"n_resamples is {count}, too few for level={level!r}. Give at "
            f"least {np.ceil(2 / (1 - level) - 1 - 1e-9):.0f}."
        )
    rng = checks.generator(rng)
    signals = as_signals(data, sfreq, ch_names)
    overlap = no_overlap(overlap, "the bootstrap")
    limits = frequency_range(bands, fmin, fmax)
    seen = observe(measure, signals, segment, overlap, window, limits)
    pool = Pooling(seen.freqs, bands)
    value = pool(seen.value)
    checks.fits_in_memory(
        8 * value.size * count,
        f"Keeping {count} resamples of {value.size} values",
        "Use fewer channels or resamples, a narrower range, or bands.",
    )
    draws, done = np.empty((count, *value.shape)), 0
    for batch in seen.estimates(lambda: seen.bootstrapped(rng), count):
        draws[done : done + batch.shape[-1]] = np.moveaxis(pool(batch), -1, 0)
        done += batch.shape[-1]
    draws.sort(axis=0)
    missing = np.isnan(draws[-1]) | np.isnan(value)
    low, high = np.where(missing, np.nan, draws[[rank - 1, -rank]])
    settings = {"measure": measure, "level": level, "n_resamples": count}
    return pool.dataset(
        {"value": value, "low": low, "high": high},
        signals.ch_names,
        seen.fourier.attrs | settings,
    )
