"""A report's tests of one band, beside the same tests by `significance`.

64 channels, 60 segments, 5 frequencies and 499 resamples. Times are CPU
seconds on one thread.
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

import conn_lib as cl
from conn_book.report.coupling import corrected_p_values, method_for
from conn_lib.spectra import fourier_coefficients

BANDS = {"alpha": (8, 12)}


def main():
    x = np.random.default_rng(0).standard_normal((60, 64, 160))
    z = fourier_coefficients(x, sfreq=160, fmin=8, fmax=12)
    for measure in ("wpli", "imcoh", "coh", "pec_amplitude"):
        start = time.process_time()
        ours = corrected_p_values(
            z, measure, BANDS, 499, np.random.default_rng(0)
        )
        middle = time.process_time()
        theirs = cl.significance(
            z,
            measure,
            method=method_for(measure),
            n_resamples=499,
            correction="max",
            bands=BANDS,
            rng=0,
        )
        end = time.process_time()
        # Single precision may turn a near tie, which is one resample.
        np.testing.assert_allclose(ours, theirs.p_value, atol=1.01 / 500)
        print(
            f"{measure:14} report {middle - start:6.2f} s, "
            f"significance {end - middle:6.2f} s"
        )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
