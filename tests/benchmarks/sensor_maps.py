"""The two fast paths of the studies of EIC, beside the library's.

Times are CPU seconds on one thread, for 100 trials of 250 samples.
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

import conn_lib as cl
from conn_book.papers.sanchez_bornot.maps import sensor_maps
from conn_book.papers.sanchez_bornot.networks import RIVALS
from conn_book.papers.sanchez_bornot.thresholds import eic_thresholds
from conn_lib.spectra import fourier_coefficients


def timed(function, *arguments, **options):
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def report(task, own, library):
    print(
        f"{task}: {own:.3f} s, the library {library:.3f} s, "
        f"{library / own:.1f} times as fast."
    )


def main():
    rng = np.random.default_rng(0)
    data = rng.standard_normal((100, 102, 250))
    band = {"sfreq": 250, "fmin": 20, "fmax": 20}
    sensor_maps(data[:4, :3], 20)  # Compiles the kernels.
    cl.connectivity(data[:4, :3], RIVALS, **band)
    own, maps = timed(sensor_maps, data, 20)
    library, result = timed(cl.connectivity, data, RIVALS, **band)
    for name, values in maps.items():
        expected = abs(result[name].values[..., 0])[np.triu_indices(102, 1)]
        np.testing.assert_allclose(values, expected, atol=1e-5)
    report("Five maps of 102 sensors at one frequency", own, library)

    z = fourier_coefficients(data[:, :2], sfreq=250).values
    orders = np.argsort(rng.random((1000, 100)))
    eic_thresholds(z, orders[:2])  # Compiles the kernel.
    own, _ = timed(eic_thresholds, z, orders)
    options = {"method": "shuffle", "n_resamples": 1000, "rng": 0}
    library, _ = timed(cl.significance, data[:, :2], "eic", **options, **band)
    report("1,000 shuffles of EIC for one pair", own, library)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
