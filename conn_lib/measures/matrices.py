"""Labelled connectivity matrices, from time series or from coefficients."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.measures import one_pair
from conn_lib.measures.definition import WHOLE_AXIS, Measure
from conn_lib.measures.pair_matrices import estimate_matrices
from conn_lib.measures.table import MEASURES
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import (
    as_signals,
    channel_names,
    precision_of,
    quoted,
)
from conn_lib.spectra.fourier import (
    BLOCK_BYTES,
    Fourier,
    frequency_bins,
    unit_scale,
)
from conn_lib.typedefs import Array

if TYPE_CHECKING:
    import xarray as xr


def connectivity(
    data: Any,
    measures: str | Sequence[str],
    *,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    segment: float | None = None,
    overlap: float = 0.5,
    window: str = "hann",
    fmin: float | None = None,
    fmax: float | None = None,
) -> xr.Dataset:
    """Estimate coupling between all pairs of channels, at each frequency.

    Each segment is demeaned, windowed and transformed, and counts as one
    observation.

    Parameters
    ----------
    data : array_like, mne.io.Raw or mne.Epochs
        An array has the shape (epoch, channel, time) or (channel, time). Of
        a recording, the brain channels not marked bad are used (its ``misc``
        channels, if it has none), and segments that touch a ``BAD``
        annotation, a seam or a non-finite sample are left out.
    measures : str or sequence of str
        Names from the table of measures.
    sfreq : float
        Sampling rate in Hz. Required for an array.
    ch_names : sequence of str
        Names of an array's channels. By default "0", "1", ...
    segment : float
        Length of a segment in seconds. By default continuous data are cut
        into 1 s, and epochs are taken whole.
    overlap : float
        Fraction of a segment that it shares with the next, from 0 to below 1.
    window : {"hann", "hamming", "blackman", "bartlett", "boxcar"}
        The symmetric window of that name; ``"hann"`` is ``numpy.hanning``.
    fmin, fmax : float
        Lowest and highest frequency returned, in Hz. They only crop.

    Returns
    -------
    xarray.Dataset
        One variable per measure, with dimensions (source, target, freq).
        Signed measures are positive when the source leads. Self-pairs and
        the pairs of a flat channel are NaN. ``attrs`` holds the settings,
        ``n_observations``, ``n_dropped`` and ``channels_left_out``.

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal(6001)
    >>> data = [noise[1:], noise[:-1]]  # The second is one sample late.
    >>> result = connectivity(data, ["wpli_signed"], sfreq=100)
    >>> float(result.wpli_signed.sel(source="0", target="1", freq=10))
    1.0
    """
    names = checks.known_names("measure", measures, MEASURES)
    rows = [MEASURES[name] for name in names]
    signals = as_signals(data, sfreq, ch_names)
    _require_pair(signals.ch_names)
    fourier = Fourier(Segments(signals, segment, overlap), window)
    bins = frequency_bins(fourier.freqs, fmin, fmax)
    values: dict[str, Array] = {}
    for whole_axis in (True, False):
        if group := [r for r in rows if (r.reach == WHOLE_AXIS) == whole_axis]:
            values |= _cropped(group, fourier, bins)
    fourier.segments.warn_if_flat()
    freqs = fourier.freqs[bins]
    return labelled(
        {name: values[name] for name in names},
        signals.ch_names,
        freqs,
        fourier.attrs | {"fmin": float(freqs[0]), "fmax": float(freqs[-1])},
    )


def _cropped(
    rows: Sequence[Measure], fourier: Fourier, bins: slice
) -> dict[str, Array]:
    """Estimate on all the bins that the measures draw on, and keep `bins`."""
    reach = max(row.reach for row in rows)
    wide = slice(0 if reach == WHOLE_AXIS else bins.start, bins.stop + reach)
    values = estimate_matrices(
        rows,
        lambda: fourier.blocks(wide),
        len(fourier.freqs[wide]),
        len(fourier.scale),
        fourier.rounding_power,
    )
    keep = slice(bins.start - wide.start, bins.stop - wide.start)
    return {name: value[..., keep] for name, value in values.items()}


def all_pairs(
    coefficients: xr.DataArray, measures: str | Sequence[str]
) -> xr.Dataset:
    """Estimate coupling between all pairs of channels, from coefficients.

    This is the second half of :func:`conn_lib.connectivity`, for work that
    resamples or selects observations in between.

    Parameters
    ----------
    coefficients : xarray.DataArray
        Complex, with dimensions (channel, freq, observation) in any order,
        as from :func:`conn_lib.spectra.fourier_coefficients`.
    measures : str or sequence of str
        Names from the table of measures, except those across frequency.

    Returns
    -------
    xarray.Dataset
        As from :func:`conn_lib.connectivity`.
    """
    names = checks.known_names("measure", measures, MEASURES)
    rows = [one_pair.at_one_frequency(name) for name in names]
    z, channels = _checked_coefficients(coefficients)
    n_freqs, n_channels, n = z.shape
    peak = one_pair.peak_of(z)
    finite = np.isfinite(peak).all(axis=(0, 2))
    if not finite.all():
        raise InputError(
            "coefficients has NaN or infinity in channel "
            f"{quoted(channels, ~finite)}. Leave those observations out."
        )
    if not peak.all():
        warnings.warn(
            f"Channel {quoted(channels, ~peak.all(axis=(0, 2)))} is flat: "
            "its pairs are NaN.",
            RuntimeWarning,
            stacklevel=2,
        )

    def blocks() -> Iterator[Array]:
        size = max(1, BLOCK_BYTES // (16 * n_freqs * n_channels))
        for first in range(0, n, size):
            block = z[..., first : first + size]
            yield np.multiply(
                block, unit_scale(peak), dtype=complex, order="C"
            )

    values = estimate_matrices(
        rows, blocks, n_freqs, n_channels, precision_of(z) ** 2
    )
    attrs = coefficients.attrs | {"n_observations": n}
    return labelled(values, channels, coefficients["freq"].values, attrs)


def labelled(
    values: Mapping[str, Array],
    ch_names: Sequence[str],
    freqs: Array,
    attrs: Mapping[str, Any],
) -> xr.Dataset:
    """Wrap (source, target, freq) arrays in the library's result type."""
    import xarray as xr

    dims = ("source", "target", "freq")
    return xr.Dataset(
        {name: (dims, value) for name, value in values.items()},
        coords={
            "source": list(ch_names),
            "target": list(ch_names),
            "freq": ("freq", freqs, {"units": "Hz"}),
        },
        attrs=attrs,
    )


def _require_pair(ch_names: Sequence[str]) -> None:
    if len(ch_names) < 2:
        raise InputError(
            f"Coupling needs at least two channels; got {list(ch_names)}. An "
            "array must be (channel, time) or (epoch, channel, time)."
        )


def _checked_coefficients(coefficients: Any) -> tuple[Array, list[str]]:
    order = ("freq", "channel", "observation")
    dims = getattr(coefficients, "dims", ())
    if set(dims) != set(order) or not np.iscomplexobj(coefficients):
        raise InputError(
            "coefficients must be a complex DataArray with the dimensions "
            f"channel, freq and observation; got {type(coefficients).__name__}"
            f" with dimensions {tuple(dims)}. See fourier_coefficients; to "
            "keep one frequency, select it as a list: .sel(freq=[10])."
        )
    z = coefficients.transpose(*order).values
    channels = channel_names(coefficients["channel"].values, z.shape[1])
    _require_pair(channels)
    one_pair.require_two_observations(z.shape[-1])
    if not len(z):
        raise InputError("coefficients has no frequency. Select at least one.")
    return z, channels
