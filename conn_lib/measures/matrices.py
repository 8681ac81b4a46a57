"""Labelled connectivity matrices, from time series or from coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from conn_lib.measures.definition import Measure
from conn_lib.measures.estimation import estimate, require_memory
from conn_lib.measures.layout import Layout
from conn_lib.measures.names import at_one_frequency, require_defined, rows_of
from conn_lib.measures.pairs import named_channels
from conn_lib.spectra.bands import Bands, frequency_range
from conn_lib.spectra.coefficients import Coefficients, Transform
from conn_lib.spectra.request import Request, frequency_bins
from conn_lib.spectra.stored import require_labelled
from conn_lib.spectra.within_epochs import within_epochs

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
    transform: Transform | None = None,
    sources: Sequence[str] | None = None,
    targets: Sequence[str] | None = None,
    bands: Bands | None = None,
    per_epoch: bool = False,
) -> xr.Dataset:
    """Estimate coupling between pairs of channels, at each frequency.

    Each segment is demeaned, windowed and transformed, and counts as one
    observation.

    Parameters
    ----------
    data : array_like, mne.io.Raw, mne.Epochs or xarray.DataArray
        An array has the shape (epoch, channel, time) or (channel, time), as
        have MNE's label time courses and source estimates. Of a recording,
        the brain channels not marked bad are used (its ``misc`` channels, if
        it has none), pending projectors are applied, and segments that touch
        a ``BAD`` annotation, a seam or a non-finite sample are left out. A
        DataArray holds coefficients, as from
        :func:`conn_lib.spectra.fourier_coefficients`.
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
    transform : conn_lib.Multitaper or conn_lib.Morlet
        In place of the one window.
    sources, targets : sequence of str
        Names of the channels in the rows and in the columns, of any type.
        Each defaults to all the usual channels.
    bands : dict
        Names and inclusive edges in Hz, as in ``{"alpha": (8, 12)}``. The
        measure is averaged over each band's frequencies.
    per_epoch : bool
        Estimate within each epoch: over its segments, or over its tapers if
        it is taken whole, or with wavelets over its times clear of the edges.
        So few observations bias an unsigned measure upwards.

    Returns
    -------
    xarray.Dataset
        One variable per measure, with dimensions (source, target, freq).
        `bands` puts ``band`` in place of ``freq``, wavelets add ``time``, and
        `per_epoch` puts ``epoch`` first. Signed measures are positive when
        the source leads. Self-pairs and the pairs of a flat channel are NaN.
        ``attrs`` holds the settings, ``n_observations``, ``n_dropped``,
        ``channels_left_out``, and in ``processing`` what was done to the
        samples.

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal(6001)
    >>> data = [noise[1:], noise[:-1]]  # The second is one sample late.
    >>> result = connectivity(data, ["wpli_signed"], sfreq=100)
    >>> float(result.wpli_signed.sel(source="0", target="1", freq=10))
    1.0
    """
    rows = rows_of(measures)
    request = Request(
        sfreq, ch_names, segment, overlap, window, transform, sources, targets
    )
    made = request.coefficients(data, fewest=1 if per_epoch else 2)
    limits = frequency_range(bands, fmin, fmax)
    bins, layout = lay_out(rows, made, request, limits, bands)
    if per_epoch:
        return _per_epoch(rows, made, bins, layout)
    values = estimate(rows, made, bins, layout.pairs, layout.average)
    return layout.dataset(values, made.attrs | layout.limits)


def all_pairs(
    coefficients: xr.DataArray, measures: str | Sequence[str]
) -> xr.Dataset:
    """:func:`conn_lib.connectivity`, for coefficients only.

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

    Examples
    --------
    >>> import conn_lib as cl
    >>> data = np.random.default_rng(0).standard_normal((2, 1000))
    >>> z = cl.spectra.fourier_coefficients(data, sfreq=100)
    >>> all_pairs(z[..., :10], "coh").n_observations
    10
    """
    names = [at_one_frequency(row.name).name for row in rows_of(measures)]
    return connectivity(require_labelled(coefficients), names)


def lay_out(
    rows: Sequence[Measure],
    coefficients: Coefficients,
    request: Request,
    limits: tuple[float | None, float | None],
    bands: Bands | None,
) -> tuple[slice, Layout]:
    """Check what is asked of some coefficients; return bins and layout."""
    for row in rows:
        require_defined(row, coefficients)
    bins = frequency_bins(coefficients.freqs, *limits)
    channels = named_channels(
        coefficients.ch_names,
        coefficients.by_request,
        request.sources,
        request.targets,
    )
    height = len(bands or coefficients.freqs[bins])
    require_memory(rows, (height, coefficients.n_times, *map(len, channels)))
    ordered = any(row.symmetry == "none" for row in rows)
    return bins, Layout.of(coefficients, bins, bands, channels, ordered)


def _per_epoch(
    rows: Sequence[Measure], made: Coefficients, bins: slice, layout: Layout
) -> xr.Dataset:
    over, by_epoch = within_epochs(made)
    layout = replace(layout, times=None, edge=None)
    height, pairs = layout.shape[0], layout.pairs
    require_memory(rows, (height, len(by_epoch), *pairs.shape))
    shape = len(by_epoch), height, 1, *pairs.shape
    out = {row.name: np.empty(shape, row.dtype) for row in rows}
    for place, one in enumerate(by_epoch.values()):
        for name, value in estimate(
            rows, one, bins, pairs, layout.average
        ).items():
            out[name][place] = value
    attrs = made.attrs | layout.limits | {"within_epochs_over": over}
    return layout.dataset(out, attrs, np.array(list(by_epoch)))
