"""Jansen-Rit cortical columns, coupled with delays and driven by noise."""

import numpy as np

from conn_lib import checks
from conn_lib.simulate.delayed import Links, checked_links, whole_steps
from conn_lib.typedefs import Array, Seed

# Each column wakes at a random moment within this many seconds. Columns that
# woke together would stay in step for long without any coupling.
_WAKING = 0.5


def jansen_rit_network(
    n_sources: int,
    links: Links,
    n_epochs: int,
    n_times: int,
    sfreq: float = 250.0,
    *,
    noise: float = 1.0,
    step: float = 1e-4,
    burn_in: float = 3.0,
    rng: Seed = None,
) -> Array:
    """Simulate the neural masses of Sanchez Bornot et al. (2018), Eq. 23.

    The constants are those of Jansen and Rit (1995), with an input of 220
    pulses a second, which makes each column oscillate near 10.9 Hz. The
    inhibitory potential decays with b², where Eq. 23 prints a². Every epoch
    is a separate run of the Euler-Maruyama method.

    Parameters
    ----------
    n_sources : int
        Number of columns.
    links : list of (source, target, strength, delay)
        Sources are counted from 0. A link adds `strength` times the source's
        first state to the target's input. The delay is in seconds, and must
        be a whole number of steps.
    n_epochs, n_times : int
        Number of epochs, and of samples in each.
    sfreq : float
        Sampling rate in Hz. Samples must be a whole number of steps apart.
    noise : float
        Standard deviation, after one second, of each Wiener process.
    step : float
        Integration step in seconds, at most 0.002. The paper's is 1e-5. The
        rhythm is 0.6% too slow at 1e-4, and 8% at 1e-3.
    burn_in : float
        Seconds discarded between the waking of the last column and an epoch.
    rng : int or numpy.random.Generator
        Source of randomness.

    Returns
    -------
    ndarray, shape (n_epochs, n_sources, n_times)
        The pyramidal cells' potential, in mV.

    Examples
    --------
    >>> jansen_rit_network(2, [(0, 1, 100, 0.02)], 3, 250, rng=0).shape
    (3, 2, 250)
    """
    from conn_lib.simulate.kernels import integrate

    n_sources = checks.whole("n_sources", n_sources, 1)
    n_epochs = checks.whole("n_epochs", n_epochs, 1)
    n_times = checks.whole("n_times", n_times, 1)
    step = checks.real("step", step, 1e-8, 0.002)
    noise = checks.real("noise", noise, 0)
    interval = 1 / checks.positive("sfreq", sfreq)
    stride = whole_steps("The time between samples", interval, step)
    table = np.array(checked_links(links, n_sources, step)).reshape(-1, 4)
    routes, strengths = table[:, [0, 1, 3]].astype(np.int64), table[:, 2]
    first = round((_WAKING + checks.real("burn_in", burn_in, 0)) / step)
    n_steps = first + stride * n_times
    checks.fits_in_memory(
        24 * n_sources * (n_steps + n_epochs * n_times),
        f"{n_epochs} runs of {n_steps:,} steps for {n_sources} columns",
        "Use a longer step, or shorter or fewer epochs.",
    )
    generator = checks.generator(rng)
    epochs = np.empty((n_epochs, n_sources, n_times))
    for epoch in epochs:
        wake = generator.integers(round(_WAKING / step), size=n_sources)
        kicks = generator.standard_normal((n_steps, n_sources))
        kicks *= noise * np.sqrt(step)
        potential = integrate(kicks, wake, routes, strengths.copy(), step)
        epoch[:] = potential[first::stride].T
    return epochs
