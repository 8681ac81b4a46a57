"""Independent time series with the spectra of given ones."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.directed.fit import checked_factor, choose_order
from conn_lib.directed.model import VarModel
from conn_lib.directed.regression import as_pieces, count_rows, solve
from conn_lib.directed.stretches import Stretches
from conn_lib.errors import InputError
from conn_lib.signals.series import as_signals
from conn_lib.typedefs import Array, Seed


def phase_surrogates(
    data: ArrayLike, n_surrogates: int, rng: Seed = None
) -> Array:
    """Give every Fourier coefficient of every channel a new, random phase.

    Sommariva et al. (2017), Eqs. 12 and 13. Each series keeps its mean and
    its periodogram exactly; all relations between series are lost.

    Parameters
    ----------
    data : array_like, shape (channel, time) or (epoch, channel, time)
        Each epoch is transformed whole, and by itself.
    n_surrogates : int
        Data sets to draw.
    rng : int or numpy.random.Generator
        Source of randomness.

    Returns
    -------
    ndarray, shape (n_surrogates, \\*data.shape)

    Examples
    --------
    >>> phase_surrogates(np.eye(2, 100), 5, rng=0).shape
    (5, 2, 100)
    """
    series, count = _checked(data, n_surrogates)
    rng, scrambler = checks.generator(rng), PhaseScrambler(series)
    return np.stack([scrambler.run(rng) for _ in range(count)])


def autoregressive_surrogates(
    data: ArrayLike,
    n_surrogates: int,
    rng: Seed = None,
    *,
    order: int | str = "bic",
    max_order: int | None = None,
) -> Array:
    """Fit an autoregression to each channel alone, and run it on new noise.

    Sommariva et al. (2017), Eq. 14. The series have the channel's mean and,
    on average, its fitted spectrum. They are stationary from the first
    sample, and independent between channels and epochs.

    Parameters
    ----------
    data : array_like, shape (channel, time) or (epoch, channel, time)
        All epochs of a channel share one model.
    n_surrogates : int
        Data sets to draw.
    rng : int or numpy.random.Generator
        Source of randomness.
    order, max_order
        As in :func:`conn_lib.fit_var`. A criterion chooses for each channel.

    Returns
    -------
    ndarray, shape (n_surrogates, \\*data.shape)
    """
    series, count = _checked(data, n_surrogates)
    models = fit_autoregressions(as_pieces(series), order, max_order)
    shape = count, *series.shape[:-2], series.shape[-1]
    out = run_autoregressions(models, shape, checks.generator(rng))
    out += series.mean(axis=-1, keepdims=True)
    return out


class PhaseScrambler:
    """The moduli of some series' Fourier coefficients, ready for phases."""

    def __init__(self, series: Array) -> None:
        from scipy.fft import rfft

        self._n_times = series.shape[-1]
        self._sum = series.sum(axis=-1)
        self._modulus = np.where(_varies(series), abs(rfft(series)), 0.0)

    def run(self, rng: np.random.Generator) -> Array:
        """Draw one surrogate of each series."""
        from scipy.fft import irfft

        modulus = self._modulus
        # Sines of single precision take a fraction of the time. Dividing by
        # the length of the phasor makes the modulus exact again.
        angle = rng.random(modulus.shape, np.float32) * np.float32(2 * np.pi)
        real, imag = np.cos(angle).astype(float), np.sin(angle).astype(float)
        size = modulus / np.sqrt(real**2 + imag**2)
        turned = np.empty(modulus.shape, complex)
        turned.real, turned.imag = real * size, imag * size
        turned[..., 0] = self._sum
        if self._n_times % 2 == 0:
            # The last coefficient is real: only its sign can change.
            turned[..., -1] = np.copysign(modulus[..., -1], real[..., -1])
        return np.asarray(irfft(turned, self._n_times))


class Autoregression:
    """A stable model of one series: x(t) = sum of a(k) x(t - k) + noise."""

    def __init__(self, coefs: Array, variance: float) -> None:
        self._polynomial = np.r_[1.0, -coefs]
        self._deviation = np.sqrt(variance)
        # Levinson's recursion, run backwards, gives the best predictor from
        # each shorter past. With those the first samples are drawn from the
        # stationary law, and no transient has to be waited out.
        whiten, gain = np.eye(len(coefs)), 1.0
        for known in reversed(range(len(coefs))):
            last, rest = coefs[-1], coefs[:-1]
            coefs = (rest + last * rest[::-1]) / (1 - last**2)
            whiten[known, :known] = -coefs[::-1]
            gain *= np.sqrt(1 - last**2)
            whiten[known] *= gain
        self._start = np.linalg.inv(whiten)

    def run(self, shape: Sequence[int], rng: np.random.Generator) -> Array:
        """Draw independent stationary series, with time on the last axis."""
        from scipy.signal import lfilter

        noise = rng.standard_normal(shape)
        if p := min(len(self._start), shape[-1]):
            first = noise[..., :p] @ self._start[:p, :p].T
            noise[..., :p] = lfilter(self._polynomial, [1.0, 0.0], first)
        return np.asarray(lfilter([self._deviation], self._polynomial, noise))


def fit_autoregressions(
    pieces: Sequence[Array], order: int | str, max_order: int | None
) -> list[Autoregression]:
    """One model for each channel of some (epoch, channel, time) arrays.

    The model of a flat channel gives zeros.
    """
    models = []
    for channel in range(pieces[0].shape[1]):
        own = centred([x[:, [channel]] for x in pieces])
        if not any(_varies(x[:, channel]).any() for x in pieces):
            models.append(Autoregression(np.zeros(1), 0.0))
            continue
        size = max(abs(x).max() for x in own)
        own = [x / size for x in own]
        alone = Stretches(own, np.ones(1), 1.0, [str(channel)], 0)
        lags, _ = choose_order(alone, order, max_order)
        try:
            fit = VarModel(*solve(*checked_factor(own, lags), lags), sfreq=1)
        except InputError as error:
            raise InputError(
                f"No autoregression of order {lags} fits channel {channel}, "
                f"counted from 0; phase surrogates need none. {error}"
            ) from error
        variance = fit.noise_cov[0, 0] * size**2
        models.append(Autoregression(fit.coefs[:, 0, 0], variance))
    return models


def centred(pieces: Sequence[Array]) -> list[Array]:
    """(epoch, channel, time) arrays, less each channel's mean over all."""
    total = np.sum([x.sum(axis=(0, 2)) for x in pieces], axis=0)
    return [x - total[:, np.newaxis] / count_rows(pieces, 0) for x in pieces]


def run_autoregressions(
    models: Sequence[Autoregression],
    shape: Sequence[int],
    rng: np.random.Generator,
) -> Array:
    """Series of a shape (..., time), stacked to (..., channel, time)."""
    return np.stack([model.run(shape, rng) for model in models], axis=-2)


def _varies(series: Array) -> Array:
    """Where a series differs from a constant by more than rounding."""
    spread = np.ptp(series, axis=-1, keepdims=True)
    size = abs(series).max(axis=-1, keepdims=True)
    return np.asarray(spread > 16 * np.finfo(float).eps * size)


def _checked(data: ArrayLike, n_surrogates: int) -> tuple[Array, int]:
    series = checks.numeric_array("data", data)
    as_signals(series, 1, None)
    count = checks.whole("n_surrogates", n_surrogates, 1)
    checks.fits_in_memory(
        8 * series.size * (2 * count + 6),
        f"Keeping {count} surrogates of the shape {series.shape}",
        "Draw fewer at a time, from one generator.",
    )
    return series.astype(float, copy=False), count
