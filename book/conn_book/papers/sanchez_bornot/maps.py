"""The five measures for all pairs of sensors, at one frequency, quickly.

`conn_lib.connectivity` defines them, and would compute EIC at every
frequency. The tournament reads one, which takes much less work; the
benchmark `sensor_maps` times the two.
"""

import numpy as np

from conn_book.papers.sanchez_bornot.networks import RIVALS, SFREQ
from conn_lib.compiling import kernel
from conn_lib.measures import MEASURES
from conn_lib.measures.across_frequency import hilbert_matrix
from conn_lib.measures.estimation import estimate_block
from conn_lib.measures.pairs import Pairs
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array


def sensor_maps(
    data: Array, index: int, window: str = "hann"
) -> dict[str, Array]:
    """`coefficient_maps` of (trial, sensor, time) data."""
    z = fourier_coefficients(data, sfreq=SFREQ, window=window)
    return coefficient_maps(z.values, index)


def coefficient_maps(z: Array, index: int) -> dict[str, Array]:
    """The modulus of each rival in the Fourier bin `index`.

    `z` is (sensor, freq, trial), with an even number of one-sided bins, as
    for 250 samples. The pairs are in the order of ``triu_indices``.
    """
    scale = 1 / abs(z[:, index]).max()
    here = np.ascontiguousarray(scale * z[None, :, index, None])
    rows = [MEASURES[name] for name in RIVALS[:-1]]
    found = estimate_block(rows, here, Pairs.among(len(z)))
    maps = {r.name: abs(v[0]) for r, v in zip(rows, found, strict=True)}
    single = np.multiply(z, scale, dtype=np.complex64, casting="same_kind")
    return maps | {"eic": _eic(single, index)}


def _eic(z: Array, index: int) -> Array:
    """Eq. 21 in one bin, from (sensor, freq, trial) coefficients.

    On an axis of even length the Hilbert transform only joins bins an odd
    distance apart. So the outer transform needs iCOH2 in the `odd` bins and
    in bin `index`, and the inner one needs one block of its matrix. Single
    precision halves the time again, and errs by about 1e-6.
    """
    _, n_freqs, n_trials = z.shape
    matrix = hilbert_matrix(n_freqs).astype(np.float32)
    odd = np.arange((index + 1) % 2, n_freqs, 2)
    even = np.roll(np.arange(index % 2, n_freqs, 2), -(index // 2))
    block, row = matrix[np.ix_(odd, even)], matrix[index, odd]
    ordered = z[:, np.concatenate([odd, even])]
    re, im = (
        np.array(part, np.float32, order="C")
        for part in (ordered.real, ordered.imag)
    )
    d = np.empty((n_freqs, n_trials), np.float32)
    return _eic_pairs(re, im, block, row, d)


@kernel
def _eic_pairs(
    re: Array, im: Array, block: Array, row: Array, d: Array
) -> Array:
    n_sensors, n_freqs, n_trials = re.shape
    half = n_freqs // 2
    out = np.empty(n_sensors * (n_sensors - 1) // 2)
    turned = np.empty((half + 1, n_trials), np.float32)
    place = 0
    for i in range(n_sensors):
        for j in range(i + 1, n_sensors):
            for f in range(n_freqs):
                for k in range(n_trials):
                    d[f, k] = (
                        im[i, f, k] * re[j, f, k] - re[i, f, k] * im[j, f, k]
                    )
            np.dot(block, d[half:], turned[:half])
            np.dot(row, d[:half], turned[half])
            across = 0.0
            for f in range(half + 1):
                top = bottom = np.float32(0)
                for k in range(n_trials):
                    top += d[f, k]
                    bottom += np.sqrt(
                        d[f, k] * d[f, k] + turned[f, k] * turned[f, k]
                    )
                value = top / bottom if bottom > 0 else 0.0
                if f < half:
                    across += row[f] * value
                else:
                    out[place] = np.hypot(value, across)
            place += 1
    return out
