"""What the paper leaves open, our default, and the other settings we try.

The ranges were fixed before the sweeps were run. The paper does state its
Welch segments (Hann, 1 s, half overlap), so those are not among them.
"""

from typing import Any

#: The order of the model that is fitted to a surrogate, as the name of an
#: analysis. The paper says only that BIC estimates the order.
SURROGATE_ORDER = "the surrogates' order"
ORDER_RULES = {"reused": "paper", "chosen afresh": "own order"}

#: Keyword arguments of `Reconstruction`, by open choice and setting.
HEAD_CHOICES: dict[str, dict[str, dict[str, Any]]] = {
    # Eq. 24 gives a number without its unit. Read as a fraction of the mean
    # eigenvalue it is 2.4e-8; 0.05 is the usual fraction.
    "the regularisation": {
        "λ = 0.001": {"regularisation": 0.001},
        "λ = 0.05": {"regularisation": 0.05},
    },
    # Places and directions are given only as a picture. Ours are radial and
    # lie about 1 cm under the surface of the brain.
    "the dipoles": {
        "1.5 cm deeper": {"deeper": 0.015},
        "tangential": {"tangential": True},
    },
    # Their number is not given. Ours is 64.
    "the electrodes": {"32 electrodes": {"n_electrodes": 32}},
    # The noise dipoles have the order 10, and coefficients of no stated size.
    # Ours have the deviation 0.1, like those of the sources.
    "the spectra of the brain noise": {"peaked noise": {"noise_coef_sd": 0.2}},
}

#: The caption of Figure 12 counts the pair of listeners among the absent
#: links; Figure 6, whose results that figure repeats, does not.
COUNTED_PAIRS = "which pairs are counted"
#: A principal component has no sign. We align it with the true dipole; the
#: paper may instead have compared the moduli of ImCoh.
IMCOH_SIGN = "the sign of ImCoh"

#: A sweep of the head repeats the lowest and the highest level of brain
#: noise, at these lengths, on the first half of the data sets, up to a limit.
SWEPT_LEVELS = (0.0, 0.5)
SWEPT_LENGTHS = (1000, 4000, 10_000)
MOST_SWEPT_DATASETS = 40

#: From which true modulus a value of ImCoh counts as strong in Figure 5.
STRONG_IMCOH = "what counts as a strong ImCoh"
STRONG_FROM = (0.2, 0.3)
