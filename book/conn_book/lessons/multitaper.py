"""Statistics and figures of the chapter on multitapers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import signal, stats

import conn_lib as cl
from conn_lib import plotting as viz
from conn_lib.simulate import gaussian_pair
from conn_lib.typedefs import Array

_STYLES = ("-", "--", "-.", ":")


def slepians(n: int, half: float) -> Array:
    """The ``2 half - 1`` first Slepian tapers, each of unit energy."""
    return np.asarray(signal.windows.dpss(n, half, round(2 * half) - 1))


def spectrum_figure(rng: np.random.Generator) -> tuple[Figure, pd.DataFrame]:
    """Three estimates of a known, steep spectrum from 2 s.

    The table has, in dB above 40 Hz, the error of the mean of 200 estimates
    and the scatter of one.
    """
    n, sfreq = 400, 200
    pole = 0.97 * np.exp(2j * np.pi * 10 / sfreq)
    model = np.poly([pole, pole.conjugate(), 0.8]).real
    x = signal.lfilter([1], model, rng.standard_normal((200, 3 * n)))
    x = x[:, np.newaxis, -n:]
    freqs = np.fft.rfftfreq(n, 1 / sfreq)[1:-1]
    truth = -20 * np.log10(abs(np.fft.rfft(model, n)))[1:-1]
    windows = {
        "No window": np.ones((1, n)),
        "Hann window": np.hanning(n)[np.newaxis],
        "Seven tapers": slepians(n, 4),
    }
    figure, axes = viz.panels(1, 3, 2.7, sharey=True)
    rows = []
    for ax, (name, tapers) in zip(axes, windows.items(), strict=True):
        z = np.fft.rfft((x - x.mean(-1, keepdims=True)) * tapers)[..., 1:-1]
        power = (abs(z) ** 2).sum(axis=1) / (tapers**2).sum()
        one, mean = 10 * np.log10([power[0], power.mean(axis=0)])
        ax.plot(freqs, one, lw=0.8, label="One estimate")
        ax.plot(freqs, truth, color=viz.TRUTH, lw=1.2, label="Truth")
        ax.plot(freqs, mean, "--", color=viz.ACCENT, label="Mean of 200")
        ax.set(title=name, xlabel="Frequency (Hz)", ylim=(-40, 60))
        high = freqs > 40
        rows.append(
            (name, (mean - truth)[high].mean(), (one - mean)[high].std())
        )
    axes[0].set_ylabel("Power (dB)")
    axes[2].legend()
    return figure, pd.DataFrame(rows, columns=["window", "offset", "scatter"])


def tapers_figure() -> Figure:
    """Three tapers of 2 s for a bandwidth of 2 Hz, and what each lets in."""
    n, sfreq = 400, 200
    freqs = np.fft.fftshift(np.fft.fftfreq(16 * n, 1 / sfreq))
    figure, (left, right) = viz.panels(1, 2, 2.8)
    for k, taper in enumerate(slepians(n, 2)):
        look = {"ls": _STYLES[k], "label": f"Taper {k + 1}"}
        left.plot(np.arange(n) / sfreq, taper * np.sqrt(n), **look)
        gain = np.fft.fftshift(abs(np.fft.fft(taper, 16 * n)) ** 2) / n
        right.plot(freqs, gain, **look)
    right.axvspan(-1, 1, color=viz.MUTED, alpha=0.15, lw=0)
    left.set(xlabel="Time (s)", ylabel="Weight")
    right.set(xlabel="Distance in frequency (Hz)", ylabel="Gain in power")
    right.set(xlim=(-2.2, 2.2), ylim=(0, None))
    figure.legend(
        *left.get_legend_handles_labels(), loc="outside upper center", ncols=3
    )
    return figure


def true_coherence(freqs: Array) -> Array:
    """A narrow coupling at 10 Hz, and a broad one at 35 Hz."""
    narrow = 0.8 * np.exp(-0.5 * ((freqs - 10) / 0.7) ** 2)
    return np.asarray(narrow + 0.4 * np.exp(-0.5 * ((freqs - 35) / 5) ** 2))


def white_epochs(c: Array, n_epochs: int, rng: np.random.Generator) -> Array:
    """(epoch, 2, time) white series whose coherency in each bin is `c`."""
    z = np.array(gaussian_pair(c, n_epochs, rng))
    return np.fft.irfft(z.transpose(2, 0, 1))


def bandwidth_figure(bandwidth: float, seed: int) -> Figure:
    """The coherence of ten simulated epochs of 2 s, beside the truth."""
    truth = true_coherence(np.arange(121) / 2)
    data = white_epochs(truth, 10, np.random.default_rng(seed))
    result = cl.connectivity(
        data, "coh", sfreq=120, transform=cl.Multitaper(bandwidth)
    )
    figure, ax = viz.panels(1, 1, 2.6)
    ax.plot(result.freq, truth, color=viz.TRUTH, lw=1.2, label="Truth")
    ax.plot(
        result.freq, result.coh[0, 1], c=viz.color("coh"), label="Estimate"
    )
    ax.set(xlabel="Frequency (Hz)", ylabel="Coherence", xlim=(1, 59))
    ax.set(ylim=(0, 1), title=f"Tapers: {result.n_tapers}")
    ax.legend(loc="upper right")
    return figure


def relation_check(
    rng: np.random.Generator, n_tapers: int, n_epochs: int, names: list[str]
) -> list[dict[str, Any]]:
    """Measures of one random mixture of white noise, with their predictions.

    The coherency is drawn evenly from the disc of radius 0.95. Each measure is
    the mean over 16 frequencies that share no band, which give its error.
    """
    c = 0.95 * np.sqrt(rng.random()) * np.exp(2j * np.pi * rng.random())
    width = n_tapers + 1
    spacing = width + 2
    n_bins = 19 * spacing + 1
    data = white_epochs(np.full(n_bins, c), n_epochs, rng)
    tapers = cl.Multitaper(width)
    result = cl.connectivity(
        data, names, sfreq=data.shape[-1], transform=tapers
    )
    apart = result.isel(source=0, target=1, freq=spacing * np.arange(2, 18))
    return [
        {
            "measure": name,
            "tapers_used": result.n_tapers,
            "coherence": abs(c),
            "lagged": cl.gaussian_prediction("lagcoh", c),
            "estimate": apart[name].values.mean(),
            "error": stats.sem(apart[name].values),
            "predicted": cl.gaussian_prediction(name, c, result.n_tapers),
            "one_taper": cl.gaussian_prediction(name, c),
        }
        for name in names
    ]


def relations_figure(checks: pd.DataFrame) -> Figure:
    """Simulated measures on the curves of their numbers of tapers."""
    figure, axes = viz.panels(1, 3, 2.9, sharey=True)
    grid = np.linspace(0, 1, 201)
    for ax, name in zip(
        axes, ["pli_signed", "wpli_signed", "plv"], strict=True
    ):
        own = checks[checks.measure == name]
        for style, (k, part) in zip(
            _STYLES, own.groupby("tapers_used"), strict=False
        ):
            curve = cl.gaussian_prediction(name, 1j * grid, k)
            ax.plot(grid, curve, style, c=viz.TRUTH, lw=1, label=f"$K$ = {k}")
            x = part.coherence if name == "plv" else part.lagged
            y = part.estimate * np.sign(x)
            ax.plot(abs(x), y, "o", c=viz.color(name), ms=3.5, alpha=0.8)
        along = (
            "Coherence $|c|$"
            if name == "plv"
            else r"Lagged coherence $|\hat c|$"
        )
        ax.set(xlabel=along, title=viz.label(name.removesuffix("_signed")))
    axes[0].set_ylabel("Value")
    axes[1].legend(loc="lower right")
    return figure


def misfit_table(checks: pd.DataFrame) -> pd.DataFrame:
    """For several tapers: root mean square distances, and that of noise."""
    several = checks[checks.tapers_used > 1]
    squares = pd.DataFrame(
        {
            "Measure": several.measure.map(viz.label),
            "From the formula for one taper": (
                several.estimate - several.one_taper
            )
            ** 2,
            "From the formula for K tapers": (
                several.estimate - several.predicted
            )
            ** 2,
            "Noise alone": several.error**2,
        }
    )
    return (squares.groupby("Measure", sort=False).mean() ** 0.5).reset_index()


def effective_tapers(lagged: Array, pli: Array, most: int) -> int:
    """The number of tapers whose curve of signed PLI fits best."""
    errors = [
        np.mean(
            (pli - cl.gaussian_prediction("pli_signed", 1j * lagged, k)) ** 2
        )
        for k in range(1, most + 1)
    ]
    return int(np.argmin(errors)) + 1


def recorded_figure(
    result: Any, freqs: Sequence[float]
) -> tuple[Figure, list[int]]:
    """PLI of all pairs against lagged coherence, and the best fitting K."""
    figure, axes = viz.panels(1, len(freqs), 3.0, sharey=True)
    pairs, fitted = np.triu_indices(result.sizes["source"], 1), []
    for ax, freq in zip(axes, freqs, strict=True):
        here = result.sel(freq=freq, method="nearest")
        lagged, pli = here.lagcoh.values[pairs], here.pli_signed.values[pairs]
        fitted.append(effective_tapers(lagged, pli, 2 * result.n_tapers))
        ax.plot(lagged, pli, "o", c=viz.color("pli"), ms=2.5, alpha=0.7)
        grid = np.linspace(-1, 1, 101) * 1.1 * min(abs(lagged).max(), 0.9)
        for style, k in zip(
            _STYLES, sorted({1, result.n_tapers}), strict=False
        ):
            curve = cl.gaussian_prediction("pli_signed", 1j * grid, k)
            ax.plot(grid, curve, style, c=viz.TRUTH, lw=1, label=f"$K$ = {k}")
        ax.set(xlabel=r"Lagged coherence $\hat c$", title=f"{freq:g} Hz")
    axes[0].set_ylabel("Signed PLI")
    axes[0].legend()
    return figure, fitted


def conversion_table(tapers: Sequence[int]) -> pd.DataFrame:
    """PLI, wPLI and PLV for the same coupling, with each number of tapers."""
    rows = [
        {"Measure": viz.label(name), "Coupling": value}
        | {
            f"K = {k}": float(cl.gaussian_prediction(name, 1j * value, k))
            for k in tapers
        }
        for name in ("pli", "wpli", "plv")
        for value in (0.05, 0.1, 0.2, 0.3, 0.5)
    ]
    return pd.DataFrame(rows)
