"""Packages that load when first used, which keeps ``import conn_lib`` quick.

An annotation that names one must be in quotes.
"""

from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

__all__ = ["fft", "mne", "pd", "pooch", "scipy", "signal", "special", "xr"]
_load = cache(import_module)


class _Lazy(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return getattr(_load(self.__name__), name)


if TYPE_CHECKING:
    import mne
    import pandas as pd
    import pooch
    import scipy
    import xarray as xr
    from scipy import fft, signal, special
else:
    mne, pd, pooch, xr = map(_Lazy, ["mne", "pandas", "pooch", "xarray"])
    scipy, special = _Lazy("scipy"), _Lazy("scipy.special")
    fft, signal = _Lazy("scipy.fft"), _Lazy("scipy.signal")
