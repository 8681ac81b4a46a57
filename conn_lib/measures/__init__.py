"""From complex coefficients to coupling."""

from conn_lib.measures.gaussian import plv_scaling
from conn_lib.measures.matrices import all_pairs, connectivity
from conn_lib.measures.one_pair import gaussian_prediction, measure
from conn_lib.measures.table import MEASURES

__all__ = [
    "MEASURES",
    "all_pairs",
    "connectivity",
    "gaussian_prediction",
    "measure",
    "plv_scaling",
]
