"""One surrogate test of Sommariva et al., beside the library's path.

The paper's two studies hold 18,000 such tests, each of 100 surrogates of four
channels. Times are CPU seconds on one thread, for 5,000 samples.
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

import conn_lib as cl
from conn_book.papers.sommariva import draw_sources
from conn_book.papers.sommariva.estimates import ANALYSES, estimate
from conn_book.papers.sommariva.shared_surrogates import shared_surrogates
from conn_book.papers.sommariva.thresholds import SURROGATES

PAPER, COUNT, ORDER = ANALYSES["paper"], 100, 5


def by_library(surrogates):
    for x in surrogates:
        imcoh = cl.connectivity(x, "imcoh", sfreq=250, fmin=1, fmax=124)
        model = cl.fit_var(x, sfreq=250, order=ORDER)
        directed = cl.directed_connectivity(
            model, ["gpdc", "fgc"], PAPER.freqs
        )
    return {"imcoh": imcoh.imcoh, **directed}


def timed(function, *arguments):
    result, times = function(*arguments), []
    for _ in range(3):
        start = time.process_time()
        function(*arguments)
        times.append(time.process_time() - start)
    return result, np.median(times)


def report(what, own, library):
    print(
        f"{what}: study {own:.3f} s, library {library:.3f} s, "
        f"{library / own:.1f} times as fast."
    )


def main():
    x = draw_sources(0, 0)[1][:, :5000]
    for kind, draw in SURROGATES.items():
        surrogates, own = timed(shared_surrogates, x, kind, COUNT, 0, 0)
        report(f"Drawing {kind} surrogates", own, timed(draw, x, COUNT, 0)[1])
    (values, _), own = timed(estimate, surrogates, PAPER, ORDER)
    expected, library = timed(by_library, surrogates.astype(float))
    pairs = ~np.eye(4, dtype=bool)
    for name, value in values.items():
        np.testing.assert_allclose(
            value[-1][pairs], expected[name].values[pairs], atol=1e-5
        )
    report("Three measures of each", own, library)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
