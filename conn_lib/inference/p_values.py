"""Significance of a measure, for all pairs and frequencies."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.directed import directed_connectivity, fit_var
from conn_lib.directed.stretches import usable_stretches
from conn_lib.errors import InputError
from conn_lib.inference import engine, methods, series_nulls
from conn_lib.inference.analytic import analytic_p_values
from conn_lib.inference.bands import Bands, Pooling, frequency_range
from conn_lib.inference.conjugation import conjugation_null
from conn_lib.inference.observations import no_overlap, observe
from conn_lib.measures.table import MEASURES
from conn_lib.signals.series import as_signals
from conn_lib.spectra.fourier import frequency_bins
from conn_lib.typedefs import Array, Seed

if TYPE_CHECKING:
    import xarray as xr


def significance(
    data: Any,
    measure: str,
    *,
    method: str,
    n_resamples: int = 999,
    correction: str | None = None,
    rng: Seed = None,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    segment: float | None = None,
    overlap: float | None = None,
    window: str = "hann",
    fmin: float | None = None,
    fmax: float | None = None,
    bands: Bands | None = None,
    order: int | str = "bic",
    max_order: int | None = None,
    freqs: ArrayLike | None = None,
) -> xr.Dataset:
    """Test a measure for all pairs of channels, at each frequency.

    Tests of signed measures are two-sided. With `count` resamples at least
    as extreme as the data, ties included, p is
    ``(1 + count) / (1 + n_resamples)``. Reject where ``p_value <= alpha``.

    Parameters
    ----------
    data : array_like, mne.io.Raw or mne.Epochs
        As in :func:`conn_lib.connectivity`.
    measure : str
        The name of an undirected or a directed measure.
    method : str
        The test, and with it the null hypothesis. See
        :func:`conn_lib.inference.valid_methods`.

        ``"conjugate"``
            Null: there is no lag, whatever the mixing. A random subset of
            observations is conjugated in all channels. For lagged measures.
        ``"analytic"``
            Coherence: the null is independent Gaussian signals, and its
            square follows Beta(1, N - 1). Lagged coherence: Gaussian signals
            with no lag, and Beta(1/2, N - 1). sImCov: Im(x y*) has the mean
            0, by the one-sample t-test. PLI and dPLI: leading is as likely
            as lagging, by the binomial test.
        ``"shuffle"``
            Null: the signals are independent, which mixing makes false. Each
            channel's observations are put in a random order.
        ``"phase"``
            Null: independent, stationary Gaussian processes. Each channel's
            Fourier phases are drawn anew, in each epoch or unbroken stretch.
        ``"autoregressive"``
            Null: independent Gaussian autoregressions. One is fitted to each
            channel, and run on new noise.
    n_resamples : int
        Draws from the null. Not used by ``"analytic"``.
    correction : {None, "fdr", "bonferroni", "max"}
        For all distinct pairs and all frequencies or bands of the result.
        ``"fdr"`` is Benjamini and Hochberg's. ``"max"`` compares each value
        with the largest of each resample; unlike the other two, it does not
        need more resamples for more tests.
    rng : int or numpy.random.Generator
        Source of randomness.
    sfreq, ch_names, segment, window, fmin, fmax
        As in :func:`conn_lib.connectivity`.
    overlap : float
        By default 0.5 for surrogates. The other methods need independent
        observations, cut without overlap, and refuse any.
    bands : dict
        Names and inclusive edges in Hz, as in ``{"alpha": (8, 12)}``. The
        mean of the measure over each band is tested.
    order, max_order
        As in :func:`conn_lib.fit_var`: for the model behind a directed
        measure, whose order the surrogates reuse, and for the
        autoregressions.
    freqs : array_like
        Frequencies of a directed measure, in Hz. By default steps of
        ``1 / segment`` or else 1 Hz from `fmin` to `fmax`; 32 steps to half
        the sampling rate if that rate is below 16 Hz.

    Returns
    -------
    xarray.Dataset
        ``value`` and ``p_value``, with dimensions (source, target, freq), or
        (source, target, band). After a correction ``p_value`` is the
        corrected one, beside ``p_uncorrected``. Self-pairs have no p-value.
        ``attrs`` holds the settings and ``n_tests``.

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal(6001)
    >>> data = [noise[1:], noise[:-1]]  # The second is one sample late.
    >>> test = significance(data, "wpli", method="conjugate", sfreq=100, rng=0)
    >>> float(test.p_value.sel(source="0", target="1", freq=10))
    0.001
    """
    row = methods.checked_method(method, measure)
    count = checks.whole("n_resamples", n_resamples, 1, 10**9)
    rng = checks.generator(rng)
    if correction is not None:
        checks.known_name("correction", correction, engine.CORRECTIONS)
    modelled = measure not in MEASURES or method == "autoregressive"
    _refuse_unused(
        f"{measure!r} with method={method!r}",
        bands=method == "analytic" and bands is not None,
        freqs=measure in MEASURES and freqs is not None,
        overlap=measure not in MEASURES and overlap is not None,
        window=measure not in MEASURES and window != "hann",
        order=not modelled and order != "bic",
        max_order=not modelled and max_order is not None,
    )
    if method == "analytic" and correction == "max":
        raise InputError(
            "correction='max' needs resamples, and method='analytic' draws "
            "none. Use 'bonferroni' or 'fdr', or another method."
        )
    limits = frequency_range(bands, fmin, fmax)
    source = series_nulls.sampler(method, order, max_order, rng)
    null: Iterable[Array] = ()
    if measure in MEASURES:
        if row.independent_observations:
            hint = ", or use method='phase'"
            overlap = no_overlap(overlap, f"method={method!r}", hint)
        overlap = 0.5 if overlap is None else overlap
        signals = as_signals(data, sfreq, ch_names)
        seen = observe(measure, signals, segment, overlap, window, limits)
        value, hertz, names = seen.value, seen.freqs, signals.ch_names
        attrs = seen.fourier.attrs
        if method == "shuffle":
            null = seen.estimates(lambda: seen.shuffled(rng), count)
        elif not row.independent_observations:
            null = series_nulls.spectral_null(seen, overlap, source, count)
    else:
        stretches = usable_stretches(data, sfreq, ch_names)
        model = fit_var(
            data,
            sfreq=sfreq,
            order=order,
            max_order=max_order,
            ch_names=ch_names,
        )
        if freqs is None:
            freqs = _default_freqs(model.sfreq, segment, limits)
        else:
            given = {"fmin": fmin, "fmax": fmax, "segment": segment}
            _refuse_unused(
                "given freqs", **{k: v is not None for k, v in given.items()}
            )
        result = directed_connectivity(model, measure, freqs)
        value = np.moveaxis(result[measure].values, -1, 0)
        hertz, names, attrs = result.freq.values, model.ch_names, result.attrs
        null = series_nulls.directed_null(
            measure, stretches, model.order, hertz / model.sfreq, source, count
        )

    pool = Pooling(hertz, bands)
    family = engine.Family(len(names), methods.is_one_test(measure))
    if method == "analytic":
        count = 0
        p = by_maximum = family.pick(analytic_p_values(seen))
    else:
        p, by_maximum = engine.resampled_p_values(
            methods.evidence(measure, pool(family.pick(value))),
            conjugation_null(seen, family.pairs, count, rng)
            if method == "conjugate"
            else _blocks(null, family),
            lambda values: methods.evidence(measure, pool(values)),
            count,
        )
    out = {"value": pool(value), "p_value": family.spread(p)}
    if correction is not None:
        fixed = (
            by_maximum
            if correction == "max"
            else engine.adjusted(p, correction)
        )
        out |= {
            "p_value": family.spread(fixed),
            "p_uncorrected": out["p_value"],
        }
    settings = {
        "measure": measure,
        "method": method,
        "n_resamples": count,
        "correction": correction or "none",
        "n_tests": int(np.isfinite(p).sum()),
    }
    return pool.dataset(out, names, attrs | settings)


def _blocks(
    null: Iterable[Array], family: engine.Family
) -> Iterator[engine.NullBlock]:
    """Number the batches (freq, source, target, resample) of a null."""
    done = 0
    for values in null:
        resamples = slice(done, done + values.shape[-1])
        yield engine.NullBlock(family.pick(values), slice(None), resamples)
        done = resamples.stop


def _default_freqs(
    sfreq: float,
    segment: float | None,
    limits: tuple[float | None, float | None],
) -> Array:
    step = 1.0 if sfreq >= 16 else sfreq / 64
    if segment is not None:
        step = 1 / checks.real("segment", segment, 2 / sfreq, 2**24 / sfreq)
    axis = step * np.arange(int(sfreq / 2 / step + 1e-9) + 1)
    return np.asarray(axis[frequency_bins(axis, *limits)].clip(0, sfreq / 2))


_REMEDIES = {
    "bands": "Only a method that resamples can test a band's mean.",
    "freqs": "Choose frequencies with segment, fmin and fmax.",
}


def _refuse_unused(context: str, **unused: bool) -> None:
    for name in (name for name, is_unused in unused.items() if is_unused):
        raise InputError(
            f"{name} does not apply to {context}. "
            + _REMEDIES.get(name, "Leave it out.")
        )
