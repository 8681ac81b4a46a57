"""What the paper says of the directed measures, checked on exact models."""

from functools import partial

import numpy as np

from conn_book.chapter.claims import Claim
from conn_book.chapter.intervals import Estimate, about, above
from conn_book.papers.jovanovic.networks import FREQS, SFREQ
from conn_book.papers.jovanovic.open_choices import EXPONENTS
from conn_lib.directed import (
    VarModel,
    directed_connectivity,
    granger_causality,
    random_var_model,
)

_ZERO = about(0, 1e-6)

_claim = partial(
    Claim,
    "jovanovic2013",
    scale="exact spectra of three simulated systems",
    sweep={},
    full_scale=True,
    on_recordings=False,
)


def model_claims(chain: VarModel, seed: int) -> list[Claim]:
    """The claims, for a `chain` A → B → C and for two random models."""
    rng = np.random.default_rng(seed)
    dense = random_var_model(np.ones((3, 3)), 3, SFREQ, coef_sd=0.2, rng=rng)
    loop = random_var_model(np.ones((2, 2)), 3, SFREQ, rng=rng)
    loop = VarModel(loop.coefs, [[1, 0.4], [0.4, 2]], SFREQ)
    plain = directed_connectivity(dense, ["pdc", "ipdc", "dtf", "idtf"], FREQS)
    special = np.max(np.abs([plain.ipdc - plain.pdc, plain.idtf - plain.dtf]))
    two = directed_connectivity(loop, ["ipdc", "idtf"], FREQS)
    apart = abs(two.ipdc - two.idtf).values[[0, 1], [1, 0]].max()
    relayed = granger_causality(chain).sel(source="A", target="C")
    left = relayed.granger_conditional.item() / relayed.granger.item()
    misfits = {k: _exact(counterpart_misfit(dense, k)) for k in EXPONENTS}
    return [
        _claim(
            "Eqs. 12 and 13, the latter corrected: PDC and DTF are special "
            "cases of iPDC and iDTF (largest difference for independent unit "
            "innovations)",
            _ZERO,
            _exact(special),
        ),
        _claim(
            "Eq. 16: the time-domain counterpart of PDC is not Granger "
            "causality (relative misfit, with the best constant)",
            above(0.01),
            misfits[1],
            chosen_afterwards=True,
            sweep={"the exponent of PDC": misfits},
        ),
        _claim(
            "Example 1: conditioning removes the relayed link that pairwise "
            "Granger causality shows (share that remains)",
            _ZERO,
            _exact(left),
        ),
        _claim(
            "Eq. 13: the formula as printed reduces to DTF (largest "
            "difference for independent unit innovations)",
            _ZERO,
            _exact(printed_idtf_error(chain)),
            kind="misprint",
        ),
        _claim(
            "Beside Remark 6: for two channels iPDC and iDTF show a link at "
            "the same frequencies (largest difference of the two spectra)",
            _ZERO,
            _exact(apart),
            kind="extension",
        ),
    ]


def counterpart_misfit(model: VarModel, exponent: int) -> float:
    """How far conditional F is from the best multiple of the mean of PDC."""
    links = ~np.eye(len(model.noise_cov), dtype=bool)
    pdc = directed_connectivity(model, "pdc", FREQS).pdc.values[links]
    mean = np.mean(pdc**exponent, axis=-1)
    f = granger_causality(model).granger_conditional.values[links]
    fitted = mean * (mean @ f) / (mean @ mean)
    return float(np.linalg.norm(f - fitted) / np.linalg.norm(f))


def printed_idtf_error(model: VarModel) -> float:
    """Eq. 13 against DTF, with h_j as a column or a row, whichever is best."""
    h = abs(model.transfer_function(FREQS))
    dtf = h / np.linalg.norm(h, axis=2, keepdims=True)
    return min(
        float(abs(h / np.linalg.norm(h, axis=axis)[:, None] - dtf).max())
        for axis in (1, 2)
    )


def _exact(value: float) -> Estimate:
    return Estimate.exact(round(float(value), 9) + 0.0, 1e-7)
