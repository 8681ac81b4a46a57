"""The swap test across trials, beside a loop over the library's measures.

The size is that of the chapter on event-related EEG, at one frequency. Times
are CPU seconds on one thread.
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from conn_book.papers.nolte import (
    sliding_coefficients,
    time_frequency_maps,
    trial_swap_test,
)

N_TRIALS, N_SWAPS, N_TIMED = 77, 499, 20


def library_loop(z, swaps):
    for swap in swaps:
        after, before = (
            time_frequency_maps(z.copy(data=np.where(s, z[0], z))).model_error
            for s in (swap, ~swap)
        )
        yield after - before


def main():
    trials = np.random.default_rng(0).standard_normal((N_TRIALS, 30, 120))
    z = sliding_coefficients(trials, 100).sel(freq=[10])
    swaps = np.random.default_rng(0).random((N_TIMED + 1, N_TRIALS)) < 0.5
    time_frequency_maps(z)
    start = time.process_time()
    tested = trial_swap_test(z, N_SWAPS, seed=0, n_jobs=1)
    middle = time.process_time()
    plain = list(library_loop(z, swaps[1:]))
    loop = (time.process_time() - middle) * N_SWAPS / N_TIMED
    np.testing.assert_allclose(tested.null[0, :N_TIMED], plain, atol=1e-10)
    print(
        f"{N_SWAPS} swaps: matrix products {middle - start:.2f} s, the loop "
        f"{loop:.1f} s (scaled from {N_TIMED} swaps). The changes agree."
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
