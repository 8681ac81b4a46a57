"""Analytic signals of band-pass filtered data: the Hilbert route.

The chapter `hilbert_versus_fourier` relates it to the Fourier route.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import fft, signal, xr
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import as_signals
from conn_lib.spectra.coefficients import observation_coords, segment_attrs
from conn_lib.spectra.windowed import named_window
from conn_lib.typedefs import Array

_BATCH_SAMPLES = 2**20


def hilbert_coefficients(
    data: Any,
    bands: ArrayLike,
    *,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    segment: float | None = None,
    overlap: float = 0.9,
    window: str = "hann",
) -> "xr.DataArray":
    """Band-pass filter each channel, and sample its analytic signal.

    The filter is a windowed sinc, one `segment` long, with no phase shift, a
    gain of 1 at the centre of the band and of 0 at 0 Hz. The analytic signal
    is read at the centre of each segment, so the filter never reaches past
    the end of the data or into a bad span.

    Parameters
    ----------
    data, sfreq, ch_names
        As in :func:`conn_lib.connectivity`.
    bands : array_like, shape (2,) or (freq, 2)
        Lower and upper edge of each band in Hz, such as ``(8, 12)``. With
        the Hann window each edge is blurred by 2 / `segment` Hz to either
        side. Equal edges give the narrowest filter, the window times a
        cosine (Nolte et al. 2020, Eq. 27), which matches the Fourier route.
        A `segment` must hold at least one cycle of each band's centre.
    segment : float
        Length of the filter in seconds. By default 1 s for continuous data,
        and a whole epoch, which then gives one observation, for epochs.
    overlap : float
        Observations are ``segment * (1 - overlap)`` seconds apart, and at
        least one sample. Close observations are not independent: a second
        of data is worth about as many as the filter is wide in Hz.
    window : {"hann", "hamming", "blackman", "bartlett", "boxcar"}
        The window of the filter.

    Returns
    -------
    xarray.DataArray
        Complex, with dimensions (channel, freq, observation), ready for
        :func:`conn_lib.connectivity`. The modulus is the envelope, in
        the units of the data. ``freq`` is the centre of a band, with its
        edges in ``fmin`` and ``fmax``. Each observation has its ``epoch``
        and its ``time``, in seconds from the first sample of that epoch.

    Examples
    --------
    >>> wave = 3 * np.cos(2 * np.pi * 10 * np.arange(500) / 100)
    >>> z = hilbert_coefficients([wave], (8, 12), sfreq=100)
    >>> round(float(abs(z).mean()), 2)
    3.0
    """
    signals = as_signals(data, sfreq, ch_names)
    segments = Segments(signals, segment, overlap)
    length = segments.n_samples
    edges = _checked_bands(bands, signals.sfreq, length / signals.sfreq)
    taper = named_window(window, length)
    shape = len(signals.ch_names), len(edges), segments.count
    checks.fits_in_memory(
        16 * shape[0] * (shape[1] * shape[2] + signals.n_times),
        "Keeping {} channels x {} bands x {} observations".format(*shape),
        "Reduce the overlap, the bands or the channels.",
    )
    segments.warn_if_flat()
    filters = [_band_pass(b, taper, signals.sfreq) for b in edges]
    epochs = segments.epochs[segments.keep]
    starts = segments.starts[segments.keep]
    step = round(length * (1 - segments.overlap))
    values = np.empty(shape, complex)
    # Segments that follow each other in one epoch are filtered together.
    (ends,) = np.where((np.diff(epochs) != 0) | (np.diff(starts) != step))
    for run in map(slice, [0, *ends + 1], [*ends + 1, len(starts)]):
        first, last = starts[run][[0, -1]]
        stretch = signals.read(first, last + length)[epochs[run.start]]
        size = max(1, _BATCH_SAMPLES // stretch.shape[-1])
        for top in range(0, len(stretch), size):
            rows = slice(top, top + size)
            for band, taps in enumerate(filters):
                analytic = _analytic(stretch[rows], taps)
                values[rows, band, run] = analytic[:, ::step]
    # What filtering leaves of a constant is rounding, not signal.
    values.transpose(2, 0, 1)[segments.constant] = 0
    times = (starts + (length - 1) / 2) / signals.sfreq
    return xr.DataArray(
        values,
        dims=("channel", "freq", "observation"),
        coords={
            "channel": signals.ch_names,
            "freq": ("freq", edges.mean(axis=1), {"units": "Hz"}),
            "fmin": ("freq", edges[:, 0], {"units": "Hz"}),
            "fmax": ("freq", edges[:, 1], {"units": "Hz"}),
            "epoch": ("observation", epochs),
            "time": ("observation", times, {"units": "s"}),
            **observation_coords(segments),
        },
        attrs=segment_attrs(segments) | {"window": window},
    )


def _band_pass(band: Array, taper: Array, sfreq: float) -> Array:
    """The symmetric taps of the filter of `hilbert_coefficients`."""
    low, high = band
    time = (np.arange(len(taper)) - (len(taper) - 1) / 2) / sfreq
    carrier = np.cos(np.pi * (low + high) * time)
    taps = taper * np.sinc((high - low) * time) * carrier
    taps -= taps.mean()  # The same as demeaning each segment.
    return np.asarray(taps / (taps @ carrier))


def _analytic(stretch: Array, taps: Array) -> Array:
    """The analytic filtered signal wherever the filter fits the stretch."""
    centred = stretch - stretch.mean(axis=-1, keepdims=True, dtype=float)
    # The full convolution fades in and out. Cutting it before the Hilbert
    # transform would leave two jumps, whose effect decays only as 1 / time.
    filtered = signal.fftconvolve(centred, taps[np.newaxis], axes=-1)
    analytic = signal.hilbert(filtered, fft.next_fast_len(filtered.shape[-1]))
    return np.asarray(analytic[:, len(taps) - 1 : stretch.shape[-1]])


def _checked_bands(bands: ArrayLike, sfreq: float, seconds: float) -> Array:
    edges = np.atleast_2d(checks.numeric_array("bands", bands))
    if edges.shape[1:] != (2,) or not edges.size or np.iscomplexobj(edges):
        raise InputError(
            "bands must be a pair of edges in Hz, such as (8, 12), or a list "
            f"of such pairs; got {bands!r}."
        )
    edges = edges.astype(float)
    for low, high in edges:
        if not 0 < low <= high < sfreq / 2:
            raise InputError(
                f"bands holds ({low:g}, {high:g}). Give the lower edge first, "
                "and keep both above 0 and below the Nyquist frequency, "
                f"{sfreq / 2:g} Hz."
            )
    if len(np.unique(edges.mean(axis=1))) < len(edges):
        raise InputError(
            f"Two of bands={edges.tolist()} share the centre that labels "
            "them in the result. Ask for them in separate calls."
        )
    # Such a filter would amplify what lies outside its band.
    if round((centre := edges.mean(axis=1).min()) * seconds, 9) < 1:
        raise InputError(
            f"bands has a centre at {centre:g} Hz, and a filter of "
            f"{seconds:g} s holds less than one cycle of it. Pass a `segment` "
            f"of several times {1 / centre:.3g} s, or a higher band."
        )
    return edges
