"""Section 2.3: three kinds of pairs of sources, as (trial, source, time).

Source 0 is the driver, the paper's y, and source 1 is its x.
"""

import numpy as np
from scipy import signal

from conn_book.papers.sanchez_bornot.networks import N_TIMES, SFREQ
from conn_lib import checks
from conn_lib.simulate import (
    delayed_ar2_network,
    delayed_band_noise,
    jansen_rit_network,
)
from conn_lib.typedefs import Array

#: Sensors by sources: Eqs. 1 and 2, with the weights of section 2.3.
MIXING = np.array([[0.75, 0.5], [0.5, 0.75]])
#: The centre of the narrow-band noise, in Hz.
BAND_CENTRE = 15.625


def autoregressive_pair(
    n_trials: int, rng: np.random.Generator, delay: int
) -> Array:
    """Eq. 22, with a `delay` in samples."""
    model = delayed_ar2_network(2, [(0, 1, 0.5, delay / SFREQ)], SFREQ)
    return model.simulate(N_TIMES, n_trials, rng)


def neural_mass_pair(
    n_trials: int,
    rng: np.random.Generator,
    strength: float,
    delay: int,
    step: float,
    mass_noise: float = 1.0,
) -> Array:
    """Eq. 23, with a `delay` in ms and an integration `step` in seconds."""
    links = [(0, 1, strength, delay / 1000)]
    return jansen_rit_network(
        2, links, n_trials, N_TIMES, noise=mass_noise, step=step, rng=rng
    )


def band_pair(
    n_trials: int,
    rng: np.random.Generator,
    bandwidth: float,
    delay: int,
    shape: str = "flat",
) -> Array:
    """Narrow-band noise, and its copy `delay` samples later.

    The band is "flat", or that of a second-order "Butterworth" filter.
    """
    if checks.known_name("shape", shape, ["flat", "Butterworth"]) == "flat":
        return delayed_band_noise(
            BAND_CENTRE, bandwidth, delay / SFREQ, n_trials, N_TIMES, rng=rng
        )
    edges = BAND_CENTRE + np.array([-0.5, 0.5]) * bandwidth
    sections = signal.butter(2, edges, "bandpass", fs=SFREQ, output="sos")
    # The filter's start has decayed to 1% after 2 / bandwidth seconds.
    length = N_TIMES + delay + round(2.5 * SFREQ / bandwidth)
    x = signal.sosfilt(sections, rng.standard_normal((n_trials, length)))
    return np.stack(
        [x[:, -N_TIMES:], x[:, -N_TIMES - delay :][:, :N_TIMES]], 1
    )
