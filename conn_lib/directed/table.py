"""The table of directed measures: dispatch, reference and tests read it."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from conn_lib.directed import state_space
from conn_lib.directed.response import Response, as_result
from conn_lib.typedefs import Array


@dataclass(frozen=True, kw_only=True)
class DirectedMeasure:
    """One row of the table of directed measures."""

    name: str
    #: Short name for figures and tables.
    label: str
    family: str
    #: The definition in LaTeX, from source j to target i.
    formula: str
    range: tuple[float, float]
    #: Key of the source in the book's bibliography.
    citation: str
    #: True if it is 0 wherever the model has no direct link.
    direct: bool
    #: True if rescaling single channels leaves it unchanged.
    scale_free: bool
    #: The values, as (..., freq, target, source).
    function: Callable[[Response], Array]

    @property
    def color(self) -> str:
        """The colour of its family."""
        colors = {"DTF": "#004488", "PDC": "#EE7733", "Granger": "#AA3377"}
        return colors[self.family]


def _shares(matrices: Array, axis: int) -> Array:
    """Moduli, scaled so that their squares sum to 1 along an axis."""
    squares = matrices.real**2 + matrices.imag**2
    return np.asarray(np.sqrt(squares / squares.sum(axis, keepdims=True)))


def _idtf(r: Response) -> Array:
    precision = np.linalg.inv(r.noise_cov).diagonal(0, -2, -1)
    scale = np.sqrt(precision[..., None, None, :] * r.power)
    return np.asarray(abs(r.h) / scale)


def _ipdc(r: Response) -> Array:
    whiten = np.linalg.inv(np.linalg.cholesky(r.noise_cov))[..., None, :, :]
    scale = np.linalg.norm(whiten @ r.a, axis=-2, keepdims=True)
    return np.asarray(abs(r.a) / scale)


def _fgc(r: Response) -> Array:
    partial = 1 - r.noise_cov[..., None, :, :] ** 2
    share = partial * (r.h.real**2 + r.h.imag**2) / r.power
    self_pair = np.eye(share.shape[-1], dtype=bool)
    return np.where(self_pair, np.nan, 0.0 - np.log(abs(1 - share)))


_ROWS = (
    DirectedMeasure(
        name="dtf",
        label="DTF",
        family="DTF",
        formula=r"\vert H_{ij} \vert / \sqrt{\sum_k \vert H_{ik} \vert^2}",
        range=(0, 1),
        citation="kaminski1991",
        direct=False,
        scale_free=False,
        function=lambda r: _shares(r.h * r.units, -1),
    ),
    DirectedMeasure(
        name="dtf_raw",
        label="Raw DTF",
        family="DTF",
        formula=r"\vert H_{ij} \vert",
        range=(0, math.inf),
        citation="kaminski2001",
        direct=False,
        scale_free=False,
        function=lambda r: abs(r.h) * r.units,
    ),
    DirectedMeasure(
        name="directed_coherence",
        label="Directed coherence",
        family="DTF",
        formula=r"\sigma_j \vert H_{ij} \vert / "
        r"\sqrt{\sum_k \sigma_k^2 \vert H_{ik} \vert^2}",
        range=(0, 1),
        citation="jovanovic2013",
        direct=False,
        scale_free=True,
        function=lambda r: _shares(r.h, -1),
    ),
    DirectedMeasure(
        name="idtf",
        label="iDTF",
        family="DTF",
        formula=r"\vert H_{ij} \vert / \sqrt{(\Sigma^{-1})_{jj}\, S_{ii}}",
        range=(0, 1),
        citation="takahashi2010",
        direct=False,
        scale_free=True,
        function=_idtf,
    ),
    DirectedMeasure(
        name="pdc",
        label="PDC",
        family="PDC",
        formula=r"\vert \bar A_{ij} \vert / "
        r"\sqrt{\sum_k \vert \bar A_{kj} \vert^2}",
        range=(0, 1),
        citation="baccala2001",
        direct=True,
        scale_free=False,
        function=lambda r: _shares(r.a * r.units, -2),
    ),
    DirectedMeasure(
        name="gpdc",
        label="gPDC",
        family="PDC",
        formula=r"\sigma_i^{-1} \vert \bar A_{ij} \vert / "
        r"\sqrt{\sum_k \sigma_k^{-2} \vert \bar A_{kj} \vert^2}",
        range=(0, 1),
        citation="baccala2007",
        direct=True,
        scale_free=True,
        function=lambda r: _shares(r.a, -2),
    ),
    DirectedMeasure(
        name="ipdc",
        label="iPDC",
        family="PDC",
        formula=r"\sigma_i^{-1} \vert \bar A_{ij} \vert / "
        r"\sqrt{(\bar A^\dagger \Sigma^{-1} \bar A)_{jj}}",
        range=(0, 1),
        citation="takahashi2010",
        direct=True,
        scale_free=True,
        function=_ipdc,
    ),
    DirectedMeasure(
        name="granger",
        label="Pairwise Granger",
        family="Granger",
        formula=r"\ln \left( \Sigma'_{ii}\, S_{ii} / "
        r"\vert (H' \Sigma')_{ii} \vert^2 \right)",
        range=(0, math.inf),
        citation="geweke1982",
        direct=False,
        scale_free=True,
        function=state_space.pairwise,
    ),
    DirectedMeasure(
        name="granger_conditional",
        label="Conditional Granger",
        family="Granger",
        formula=r"\ln \left( \Sigma''_{ii}\, \Sigma_{ii} / "
        r"\vert (\bar A'' H \Sigma)_{ii} \vert^2 \right)",
        range=(0, math.inf),
        citation="geweke1984",
        direct=True,
        scale_free=True,
        function=state_space.conditional,
    ),
    DirectedMeasure(
        name="fgc",
        label="fGC",
        family="Granger",
        formula=r"-\ln \left\vert 1 - (\Sigma_{jj} - \Sigma_{ij}^2 / "
        r"\Sigma_{ii})\, \vert H_{ij} \vert^2 / S_{ii} \right\vert",
        # Negative only with three or more correlated innovations.
        range=(-math.inf, math.inf),
        citation="sommariva2017",
        direct=False,
        scale_free=True,
        function=_fgc,
    ),
)

#: Every directed measure, by name.
DIRECTED_MEASURES: Mapping[str, DirectedMeasure] = MappingProxyType(
    {row.name: row for row in _ROWS}
)


def directed_values(
    names: Iterable[str], coefs: Array, noise_cov: Array, cycles: Array
) -> dict[str, Array]:
    """Measures as (..., source, target, freq), with no check of the input.

    The other arguments are those of `Response`.
    """
    response = Response(coefs, noise_cov, cycles)
    rows = [DIRECTED_MEASURES[name] for name in names]
    return {
        row.name: as_result(np.clip(row.function(response), *row.range))
        for row in rows
    }
