"""The shuffle kernel of the detection rates, beside a NumPy loop.

The loop runs over permutations and is vectorised over 1000 realisations. It
is timed on 200 permutations and scaled to 1000. Times are CPU seconds on one
thread.
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from conn_book.papers.pascual_marqui import (
    Setting,
    p_values,
    published_settings,
)
from conn_book.papers.pascual_marqui.rates import shuffle_p_values

NAMES = ["imcoh", "lagcoh2", "pli", "wpli", "cdpli", "simcov"]
N_SHUFFLES, N_TIMED, TARGET = 1000, 200, 10


def numpy_loop(x, y, orders):
    n = x.shape[-1]
    scale = np.linalg.norm(x, axis=-1) * np.linalg.norm(y, axis=-1)
    conjugate = y.conj()

    def statistics(order):
        product = x * conjugate[:, order]
        total, d = product.sum(-1), product.imag
        c, excess = total / scale, np.sign(d).sum(-1)
        return np.abs(
            [
                c.imag,
                c.imag**2 / (1 - c.real**2),
                excess / n,
                total.imag / abs(d).sum(-1),
                excess / (2 * n),
                total.imag / np.sqrt((d * d).sum(-1) - total.imag**2 / n),
            ]
        )

    observed = statistics(np.arange(n))
    count = sum(statistics(order) >= observed for order in orders)
    return dict(zip(NAMES, (1 + count) / (1 + len(orders)), strict=True))


def median_time(repeats, function, *arguments, **options):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        function(*arguments, **options)
        times.append(time.process_time() - start)
    return np.median(times)


def main():
    rng = np.random.default_rng(0)
    first = median_time(1, p_values, [Setting()], "shuffle", 1, 1, n_jobs=1)
    print(f"First call, with loading or compiling the kernel: {first:.2f} s")
    for n in 20, 200:
        setting = Setting(n_trials=n)
        x, y = setting.mix(*setting.sources(1000, rng))
        orders = np.argsort(rng.random((N_SHUFFLES, n)))
        few = orders[:N_TIMED]
        fast, plain = shuffle_p_values(x, y, few), numpy_loop(x, y, few)
        for name in NAMES:
            np.testing.assert_array_equal(fast[name], plain[name])
        kernel = median_time(5, shuffle_p_values, x, y, orders)
        loop = median_time(3, numpy_loop, x, y, few) * N_SHUFFLES / N_TIMED
        print(
            f"N = {n:3}: kernel {kernel:.3f} s, NumPy {loop:.3f} s, "
            f"{loop / kernel:.1f} times as fast; the target is {TARGET}. "
            "All p-values agree."
        )
    settings = published_settings()
    whole = median_time(1, p_values, settings, unmixed=True, n_jobs=1)
    print(f"All 798 rates at the paper's scale: {whole:.1f} s")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
