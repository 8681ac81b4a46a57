"""Figures of the blind spots and of the envelope, from exact values."""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy import special
from scipy.signal import hilbert

from conn_book.papers.sanchez_bornot.networks import SFREQ
from conn_lib import plotting as viz
from conn_lib.simulate import delayed_ar2_network
from conn_lib.typedefs import Array


def true_coherency(delay: int, freqs: ArrayLike) -> Array:
    """That of the sources of Eq. 22, for a `delay` in samples."""
    model = delayed_ar2_network(2, [(0, 1, 0.5, delay / SFREQ)])
    return np.asarray(model.coherency(freqs)[0, 1])


def share_recovered(bandwidth: float, delay: float) -> float:
    """The envelope at the centre of a flat band, at a phase of 0 or π."""
    return float(2 / np.pi * special.sici(np.pi * bandwidth * delay)[0])


def blind_spots() -> Figure:
    """The coherency at 20 Hz for each delay, and its spectrum at delay 11."""
    fig, (left, right) = viz.panels(1, 2, 3.0, width_ratios=[1, 1.4])
    viz.complex_plane(left, 1.3)
    for delay in range(1, 13):
        (z,) = true_coherency(delay, 20)
        left.plot(z.real, z.imag, "o", color=viz.color("coh"))
        place = 1.2 * z.real, 1.2 * z.imag
        left.text(*place, delay, ha="center", va="center", fontsize=9.5)
    freqs = np.linspace(0, 60, 241)
    c = true_coherency(11, freqs)
    right.axvline(20, color=viz.MUTED, lw=0.6)
    right.axhline(0, color=viz.MUTED, lw=0.6)
    right.plot(freqs, abs(c), color=viz.TRUTH, label="$|c|$")
    right.plot(freqs, c.imag, color=viz.color("imcoh"), label="Im $c$")
    right.set(xlabel="Frequency (Hz)", ylabel="Coherency at delay 11")
    right.legend(loc="lower right")
    return fig


def burst_envelopes(burst: Array, bell: Array, spectrum: Array) -> Figure:
    """A burst sampled at 1 kHz and its spectrum, each with two envelopes."""
    t, freqs = np.arange(len(burst)) / 1000, np.linspace(0, 500, len(spectrum))
    fig, (left, right) = viz.panels(1, 2, 2.7, width_ratios=[1, 1.6])
    for ax, x, wave, truth, color in [
        (left, t, burst, bell, "C0"),
        (right, freqs, spectrum.imag, abs(spectrum), viz.color("imcoh")),
    ]:
        ax.plot(x, wave, color=color, lw=1)
        ax.plot(x, truth, color=viz.TRUTH)
        ax.plot(x, abs(hilbert(wave)), "--", color=viz.color("eic"))
    left.set(xlim=(0.4, 0.6), xlabel="Time (s)", ylabel="Signal")
    right.set(
        xlim=(15, 65), xlabel="Frequency (Hz)", ylabel="Fourier transform"
    )
    return fig


def flat_band(bandwidth: float) -> Figure:
    """A flat band around 20 Hz that is 50 ms late, by lag and by frequency."""
    lags = np.linspace(-0.25, 0.25, 801)
    packet = np.sinc(bandwidth * (lags - 0.05))
    axis = np.arange(-(2**14), 2**14) / 41
    inside = abs(axis - 20) < bandwidth / 2
    imaginary = inside * np.sin(2 * np.pi * axis * 0.05)
    envelope = abs(hilbert(imaginary))
    shown = (axis >= 0) & (axis <= 40)
    fig, (left, right) = viz.panels(1, 2, 2.6)
    left.axvspan(-250, 0, color=viz.MUTED, alpha=0.2, lw=0)
    left.plot(1000 * lags, packet * np.cos(40 * np.pi * lags), lw=1)
    left.set(xlim=(-250, 250), ylim=(-1.1, 1.1), xlabel="Lag (ms)")
    left.set_title("Cross-covariance")
    right.plot(axis[shown], inside[shown], color=viz.TRUTH, lw=1)
    right.plot(axis[shown], imaginary[shown], color=viz.color("imcoh"))
    right.plot(axis[shown], envelope[shown], color=viz.color("eic"))
    right.plot(20, share_recovered(bandwidth, 0.05), "o", color=viz.TRUTH)
    right.set(ylim=(-1.1, 2), xlabel="Frequency (Hz)")
    right.set_title("$|S|$, Im $S$ (blue), envelope (red)")
    return fig
