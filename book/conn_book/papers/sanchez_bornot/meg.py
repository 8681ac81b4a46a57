"""Section 2.4: the sources of a network, as MEG sensors record them."""

import numpy as np

from conn_book.papers.sanchez_bornot import networks
from conn_book.papers.sanchez_bornot.networks import N_TIMES, SFREQ
from conn_lib import checks
from conn_lib.simulate.delayed import delayed_ar2_network
from conn_lib.simulate.jansen_rit import jansen_rit_network
from conn_lib.simulate.meg_head import MegHead
from conn_lib.typedefs import Array, Seed

#: The share α of the sources in Eq. 25, by the paper's name for it in dB.
SHARES = {-20: 0.1, 0: 0.5, 20: 0.9}
#: The share β of the brain in Eq. 26.
BRAIN_SHARE = 0.9


def source_signals(
    model: str,
    n_sources: int,
    n_trials: int = 100,
    step: float = 1e-5,
    rng: Seed = None,
    *,
    mass_noise: float = 1.0,
) -> Array:
    """One second of each source of a network in each trial, centred.

    Parameters
    ----------
    model : {"var", "neural_mass"}
        Autoregressive oscillators, or Jansen and Rit's columns.
    n_sources : {3, 5}
        Which of the paper's two networks.
    n_trials : int
        Number of trials.
    step : float
        Integration step of the neural masses, in seconds.
    rng : int or numpy.random.Generator
        Source of randomness.
    mass_noise : float
        Strength of the Wiener process that drives each neural mass.

    Returns
    -------
    ndarray, shape (trial, source, time)

    Examples
    --------
    >>> source_signals("var", 3, 2, rng=0).shape
    (2, 3, 250)
    """
    links = networks.network_links(model, n_sources)
    if model == "var":
        var = delayed_ar2_network(n_sources, links, SFREQ)
        signals = var.simulate(N_TIMES, n_trials, rng)
    else:
        signals = jansen_rit_network(
            n_sources,
            links,
            n_trials,
            N_TIMES,
            SFREQ,
            noise=mass_noise,
            step=step,
            rng=rng,
        )
    return np.asarray(signals - signals.mean(axis=-1, keepdims=True))


def background_mixing(head: MegHead) -> Array:
    """A square matrix that gives white noise the covariance G Gᵀ.

    That is what independent noise at every vertex has at the sensors.

    Parameters
    ----------
    head : MegHead
        From :func:`conn_lib.simulate.meg_head`; its lead field is G.

    Returns
    -------
    ndarray, shape (sensor, sensor)

    Examples
    --------
    >>> from types import SimpleNamespace
    >>> background_mixing(SimpleNamespace(gain=np.array([[3.0, 4.0]])))
    array([[5.]])
    """
    return np.asarray(np.linalg.cholesky(head.gain @ head.gain.T))


def sensor_signals(
    sources: Array, gain: Array, background: Array, share: float, rng: Seed
) -> Array:
    """Simulated MEG: sources, background and sensor noise (Eqs. 25, 26).

    Parameters
    ----------
    sources : ndarray, shape (trial, source, time)
        From :func:`source_signals`.
    gain : ndarray, shape (sensor, source)
        The lead field of those sources.
    background : ndarray, shape (sensor, sensor)
        From :func:`background_mixing`.
    share : float
        From 0 for background alone to 1 for no background.
    rng : int or numpy.random.Generator
        Source of randomness.

    Returns
    -------
    ndarray, shape (trial, sensor, time)
        In single precision.

    Examples
    --------
    >>> sources = source_signals("var", 3, 2, rng=0)
    >>> sensor_signals(sources, np.ones((4, 3)), np.eye(4), 0.5, 0).shape
    (2, 4, 250)
    """
    share = checks.real("share", share, 0, 1)
    generator = checks.generator(rng)
    shape = len(gain), sources.shape[-1]
    # Single precision halves the time, and a trial stays in the processor's
    # cache.
    data = np.empty((len(sources), *shape), np.float32)
    lead, spread, signals = (
        (x / checks.positive(f"The peak of {name}", abs(x).max())).astype("f4")
        for name, x in [
            ("gain", gain),
            ("background", background),
            ("sources", sources),
        ]
    )
    for trial, active in zip(data, signals, strict=True):
        cortex, own = generator.standard_normal((2, *shape), np.float32)
        brain = _scaled(lead @ active, share)
        brain += _scaled(spread @ cortex, 1 - share)
        brain = _scaled(brain, BRAIN_SHARE)
        np.add(brain, _scaled(own, 1 - BRAIN_SHARE), out=trial)
    return data


def _scaled(trial: Array, norm: float) -> Array:
    trial *= norm / np.linalg.norm(trial)
    return trial
