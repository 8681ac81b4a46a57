"""Tapers and wavelets, five measures, beside mne-connectivity."""

from functools import partial

import numpy as np
from all_pairs import NAMES, timed
from mne_connectivity import spectral_connectivity_epochs

import conn_lib as cl

FREQS = np.linspace(6, 40, 18)
CASES = {
    "Multitaper": (
        (200, 64, 500),
        {"transform": cl.Multitaper(4), "fmin": 3, "fmax": 45},
        {"mode": "multitaper", "mt_bandwidth": 4, "fmin": 3, "fmax": 45},
        25,
    ),
    "Morlet": (
        (100, 32, 500),
        {"transform": cl.Morlet(FREQS, FREQS / 3)},
        {"mode": "cwt_morlet", "cwt_freqs": FREQS, "cwt_n_cycles": FREQS / 3},
        20,
    ),
}


def main():
    rng = np.random.default_rng(0)
    for case, (shape, own, other, target) in CASES.items():
        data = rng.standard_normal(shape)
        call = partial(cl.connectivity, measures=NAMES, sfreq=250, **own)
        call(data[:3, :2])
        before, _ = timed(partial(call, data), 3)
        peer = partial(spectral_connectivity_epochs, method=NAMES, sfreq=250)
        peer_seconds, theirs = timed(
            partial(peer, data, verbose="error", **other), 1
        )
        after, ours = timed(partial(call, data), 3)
        seconds = (before + after) / 2
        pairs = np.tril_indices(shape[1], -1)
        error = max(
            abs(ours[name].values[pairs] - r.get_data("dense")[pairs]).max()
            for name, r in zip(NAMES, theirs, strict=True)
        )
        assert error < 1e-10, error
        print(
            f"{case}: conn_lib {seconds:.2f} s, mne-connectivity "
            f"{peer_seconds:.1f} s: {peer_seconds / seconds:.1f} times "
            f"(target {target}). They differ by at most {error:.0e}."
        )


if __name__ == "__main__":
    main()
