"""Which band a report shows where it shows only one."""

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.report.bands import Bands, in_band, span
from conn_book.report.coupling import fullest_band
from conn_book.report.faults import MAINS
from conn_lib.measures import MEASURES

# A peak is measured against the spectrum within this many Hz of it.
_REACH = 5
_LEAST_RISE = 1.25


def clearest_peak(power: xr.DataArray, bands: Bands, count: int) -> float:
    """The frequency in the bands that rises most above a power law, or 0.

    `count` segments lie behind `power`. Mains hum is no peak.
    """
    from scipy.signal import find_peaks
    from scipy.stats import siegelslopes

    step = float(power["freq"][1])
    low, high = span(bands).values()
    # Demeaning takes power from the first bin, which makes the second a peak.
    wide = slice(max(1.5 * step, low - _REACH), high + _REACH + step)
    part = power.sel(freq=wide)[:, : power.sizes["freq"] - 1]
    freqs, values = part["freq"].values, part.values
    if len(freqs) < 5 or not values.all():
        return 0.0
    # A rhythm may show in only a few channels, which a median would hide.
    level = np.log(np.mean(values / np.median(values, 1, keepdims=True), 0))
    level -= siegelslopes(level, np.log(freqs)).slope * np.log(freqs)
    # The log of a ratio of two powers has the standard error sqrt(2 / N).
    least = max(np.log(_LEAST_RISE), 3 * np.sqrt(2 / count))
    width = 2 * max(2, round(_REACH / step)) + 1
    places, found = find_peaks(level, prominence=least, wlen=width)
    peaks = freqs[places]
    inside = np.any([in_band(peaks, edges) for edges in bands.values()], 0)
    inside &= abs(np.subtract.outer(peaks, MAINS)).min(axis=1) > step
    if not inside.any():
        return 0.0
    return float(peaks[inside][found["prominences"][inside].argmax()])


def choose_band(
    peak: float, bands: Bands, links: pd.DataFrame, lead: str, delayed: bool
) -> tuple[str, str]:
    """The band, and a clause that says why.

    The count of links decides only where the spectrum does not: wide bands
    and high frequencies collect the most links from small artefacts.
    """
    for name, edges in bands.items():
        if peak and in_band(np.array(peak), edges):
            return (
                name,
                f"which holds the clearest peak of power, {peak:.3g} Hz",
            )
    why = "The spectra have no clear peak"
    if delayed:
        name = min(bands, key=bands.__getitem__)
        return name, f"where a delay does the least harm. {why}"
    found = links[links.measure == lead].significant.any()
    how = "finds the most" if found else "comes nearest to a finding"
    clause = f"in which {MEASURES[lead].label} {how}. {why}"
    return fullest_band(links, lead), clause
