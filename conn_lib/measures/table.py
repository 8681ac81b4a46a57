"""The table of measures: dispatch, reference page and tests all read it."""

import math
from collections.abc import Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np

from conn_lib.measures import across_frequency, estimators, gaussian
from conn_lib.measures.definition import WHOLE_AXIS, Measure
from conn_lib.measures.estimators import lagged
from conn_lib.measures.moments import KINDS, WAYS

_UNSIGNED: Any = dict(range=(0, 1), symmetry="symmetric", two_sided=False)
_SIGNED: Any = dict(range=(-1, 1), symmetry="antisymmetric", two_sided=True)

_COHY = Measure(
    name="cohy",
    label="Coherency",
    color="#0072B2",
    family="Linear",
    formula=r"S_{xy} / \sqrt{S_{xx} S_{yy}}",
    range=(0, 1),
    symmetry="hermitian",
    mixing="sensitive",
    citation="nunez1997",
    estimator=lambda m: m.coherency,
    gaussian=lambda c, k=1: c,
    two_sided=True,
    law="coherence",
    gaussian_formula="c",
)
_LAGCOH = _COHY.derived(
    lagged,
    name="lagcoh",
    label="LagCoh",
    color="#009E73",
    law="lagged coherence",
    formula=r"\Im c / \sqrt{1 - (\Re c)^2}",
    mixing="invariant",
    citation="pascualmarqui2007",
    gaussian_formula=r"\hat c",
    **_SIGNED,
)
_LINEAR = [
    _COHY,
    _COHY.derived(
        np.abs,
        name="coh",
        label="Coherence",
        formula="|c|",
        gaussian_formula="|c|",
        **_UNSIGNED,
    ),
    _COHY.derived(
        np.imag,
        name="imcoh",
        label="ImCoh",
        color="#56B4E9",
        law="",
        formula=r"\Im c",
        mixing="vanishes",
        citation="nolte2004",
        gaussian_formula=r"\Im c",
        **_SIGNED,
    ),
    _LAGCOH,
    _LAGCOH.derived(
        np.square,
        name="lagcoh2",
        label="LagCoh²",
        formula=r"(\Im c)^2 / (1 - (\Re c)^2)",
        gaussian_formula=r"\hat c^2",
        **_UNSIGNED,
    ),
    _LAGCOH.derived(
        name="simcov",
        label="sImCov",
        color="#332288",
        law="student",
        formula=r"\sqrt{N} \langle d \rangle"
        r" / \sqrt{\langle d^2 \rangle - \langle d \rangle^2}",
        range=(-math.inf, math.inf),
        citation="pascualmarqui2018",
        estimator=estimators.simcov,
        needs=("lag",),
        gaussian=gaussian.simcov,
        gaussian_formula=r"\hat c \sqrt{2 / (1 + \hat c^2)}"
        r" \text{ per } \sqrt{N}",
    ),
]

_PLI = Measure(
    name="pli_signed",
    label="Signed PLI",
    color="#E69F00",
    law="signs",
    family="Phase lag",
    formula=r"\langle \operatorname{sign} d \rangle",
    mixing="invariant",
    citation="nolte2020",
    estimator=estimators.pli_signed,
    needs=("lag",),
    gaussian=gaussian.pli_signed,
    gaussian_formula=r"\hat c",
    **_SIGNED,
)
_WPLI = _PLI.derived(
    name="wpli_signed",
    label="Signed wPLI",
    color="#D55E00",
    law="",
    formula=r"\langle d \rangle / \langle |d| \rangle",
    estimator=estimators.wpli_signed,
    gaussian=gaussian.wpli_signed,
    gaussian_formula=r"2 \hat c / (1 + \hat c^2)",
)
_PHASE_LAG = [
    _PLI.derived(
        np.abs,
        name="pli",
        label="PLI",
        formula=r"|\langle \operatorname{sign} d \rangle|",
        citation="stam2007",
        gaussian_formula=r"|\hat c|",
        **_UNSIGNED,
    ),
    _WPLI.derived(
        np.abs,
        name="wpli",
        label="wPLI",
        formula=r"|\langle d \rangle| / \langle |d| \rangle",
        citation="vinck2011",
        gaussian_formula=r"2 |\hat c| / (1 + \hat c^2)",
        **_UNSIGNED,
    ),
    _PLI,
    _WPLI,
    _PLI.derived(
        lambda pli: (1 + pli) / 2,
        name="dpli",
        label="dPLI",
        color="#999933",
        formula=r"\langle (1 + \operatorname{sign} d) / 2 \rangle",
        range=(0, 1),
        symmetry="complementary",
        citation="stam2012",
        gaussian_formula=r"(1 + \hat c) / 2",
    ),
    _PLI.derived(
        lambda pli: pli / 2,
        name="cdpli",
        label="CdPLI",
        color="#999933",
        formula=r"\mathrm{dPLI} - 1/2",
        range=(-0.5, 0.5),
        citation="pascualmarqui2018",
        gaussian_formula=r"\hat c / 2",
    ),
    _PLI.derived(
        name="pli2_unbiased",
        label="Unbiased PLI²",
        two_sided=False,
        formula=r"\sum_{j \ne k} \operatorname{sign}(d_j d_k) / (N (N - 1))",
        symmetry="symmetric",
        citation="vinck2011",
        estimator=estimators.pli2_unbiased,
        gaussian=lambda c, k=1: gaussian.pli_signed(c, k) ** 2,
        gaussian_formula=r"\hat c^2",
    ),
    _WPLI.derived(
        name="wpli2_debiased",
        label="Debiased wPLI²",
        two_sided=False,
        formula=r"\sum_{j \ne k} d_j d_k / \sum_{j \ne k} |d_j d_k|",
        symmetry="symmetric",
        citation="vinck2011",
        estimator=estimators.wpli2_debiased,
        gaussian=lambda c, k=1: gaussian.wpli_signed(c, k) ** 2,
        gaussian_formula=r"4 \hat c^2 / (1 + \hat c^2)^2",
    ),
]

# The complex PLV is not offered by name; the rows below derive from it.
_COMPLEX_PLV = _COHY.derived(
    family="Phase locking",
    law="",
    estimator=estimators.complex_plv,
    needs=("phase",),
    gaussian=gaussian.complex_plv,
)
_PLV = _COMPLEX_PLV.derived(
    np.abs,
    name="plv",
    label="PLV",
    color="#AA4499",
    formula="|p|",
    citation="lachaux1999",
    gaussian_formula="|c| f(|c|)",
    **_UNSIGNED,
)
_PHASE_LOCKING = [
    _PLV,
    _COMPLEX_PLV.derived(
        np.imag,
        name="implv",
        label="ImPLV",
        color="#CC79A7",
        formula=r"\Im p",
        mixing="vanishes",
        citation="sadaghiani2012",
        gaussian_formula=r"f(|c|) \Im c",
        **_SIGNED,
    ),
    _COMPLEX_PLV.derived(
        lambda p: abs(lagged(p)),
        name="ciplv",
        label="ciPLV",
        color="#882255",
        formula=r"|\Im p| / \sqrt{1 - (\Re p)^2}",
        mixing="vanishes",
        citation="bruna2018",
        gaussian_formula=r"f |\Im c| / \sqrt{1 - (f \Re c)^2}",
        **_UNSIGNED,
    ),
    _PLV.derived(
        name="ppc",
        label="PPC",
        formula="(N |p|^2 - 1) / (N - 1)",
        range=(-1, 1),
        citation="vinck2010",
        estimator=estimators.ppc,
        gaussian=lambda c, k=1: abs(gaussian.complex_plv(c, k)) ** 2,
        gaussian_formula="|c|^2 f(|c|)^2",
    ),
]


def _envelope(way: str, kind: str) -> Measure:
    name, label, citation, color = {
        "plain": ("pec", "PEC", "nolte2020", "#117733"),
        "global": ("opec_global", "Global OPEC", "brookes2012", "#44AA99"),
        "local": ("opec_local", "Local OPEC", "hipp2012", "#664400"),
    }[way]
    target = {"plain": "y", "global": "y - b x", "local": "d / x"}[way]
    shape = {"power": "|{}|^2", "amplitude": "|{}|", "log": r"\log |{}|"}[kind]
    first, second = shape.format("x"), shape.format(target)
    if way == "local":
        prediction = rf"L_\text{{{kind}}}(\hat c)"
    else:
        q = "|c|^2" if way == "plain" else r"\hat c^2"
        prediction = q if kind == "power" else rf"G_\text{{{kind}}}({q})"
    group = f"{way}_{kind}"
    return Measure(
        name=f"{name}_{kind}",
        label=f"{label} ({kind})",
        family="Envelope",
        formula=rf"\operatorname{{corr}}({first}, {second})",
        range=(-1, 1),
        symmetry="symmetric" if way == "plain" else "none",
        mixing="sensitive" if way == "plain" else "gaussian",
        citation=citation,
        estimator=partial(estimators.envelope_correlation, group),
        needs=(group, "lag") if way == "local" else (group,),
        gaussian=partial(gaussian.envelope_correlation, way, kind),
        gaussian_formula=prediction,
        over_tapers=way != "local",
        two_sided=True,
        color=color,
    )


_ENVELOPE = [_envelope(way, kind) for way in WAYS for kind in KINDS]

_EIC = Measure(
    name="eic",
    label="EIC",
    color="#CC3311",
    two_sided=False,
    family="Across frequency",
    formula=r"|\mathcal H(\langle d \rangle"
    r" / \langle |\mathcal H d| \rangle)|",
    range=(0, math.inf),
    symmetry="symmetric",
    mixing="invariant",
    citation="sanchezbornot2018",
    estimator=across_frequency.eic,
    needs=("hilbert",),
    bins_above=WHOLE_AXIS,
)
_ACROSS_FREQUENCY = [
    _EIC.derived(
        name="imcoh_hilbert",
        label="Hilbert ImCoh",
        color="#6699CC",
        formula=r"\langle d \rangle / \langle |\mathcal H d| \rangle",
        estimator=across_frequency.imcoh_hilbert,
        **_SIGNED,
    ),
    _EIC.derived(
        name="eic_classic",
        label="Classic EIC",
        color="#EE99AA",
        formula=r"|\mathcal H \Im c|",
        mixing="vanishes",
        estimator=across_frequency.eic_classic,
        needs=(),
    ),
    _EIC,
    Measure(
        name="psi",
        label="PSI",
        color="#555555",
        family="Across frequency",
        formula=r"\Im(c^*(\nu)\, c(\nu + \Delta\nu))",
        mixing="vanishes",
        citation="nolte2008",
        estimator=across_frequency.psi,
        bins_above=1,
        **_SIGNED,
    ),
]

_ROWS = _LINEAR + _PHASE_LAG + _PHASE_LOCKING + _ENVELOPE + _ACROSS_FREQUENCY
#: Every undirected measure by name, also as ``conn_lib.measures.MEASURES``. A
#: row has the columns of the table of measures, such as ``mixing``.
MEASURES: Mapping[str, Measure] = MappingProxyType({r.name: r for r in _ROWS})
