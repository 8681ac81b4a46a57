"""What the parameters of a report may be."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from conn_book.chapter import rules
from conn_book.report.transforms import TRANSFORMS
from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.measures.names import row_of


def _measure(parameter: str, name: Any) -> str:
    if row_of(name).dtype is complex:
        raise InputError(
            f"{parameter} has {name!r}, which is complex. Use 'coh' and "
            "'imcoh'; the result files hold the coherency in any case."
        )
    return str(name)


#: For each parameter that `analyse` and the chapter share, its rule.
RULES: dict[str, rules.Rule] = {
    "sfreq": rules.real(0),
    "channels": rules.listed(rules.text(), 0),
    "exclude": rules.listed(rules.text(), 0),
    "reference": rules.listed(rules.text(), 0),
    "delay": rules.real(-1, 1),
    "transform": rules.choice(*TRANSFORMS),
    "bandwidth": rules.real(0),
    "n_cycles": rules.real(2, 100),
    "bands": rules.listed(rules.text(), 1, 8),
    "measures": rules.listed(_measure, 1, 8),
    "segment": rules.real(0, 60),
    "event": rules.text(),
    "window": rules.listed(rules.real(), 0, 2),
    "remove_evoked": rules.flag(),
    "reject": rules.real(0),
    "level": rules.real(0.0001, 0.5),
    "n_resamples": rules.whole(19, 100_000),
    "n_tested": rules.whole(10),
    "seed": rules.whole(0),
    "output": rules.text(),
}


def checked(given: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters in their proper types; text is converted."""
    values = {}
    for name, value in given.items():
        rule = RULES[checks.known_name("parameter", name, RULES)]
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        elif isinstance(value, Mapping) and name == "bands":
            value = [
                f"{band}:{'-'.join(map(str, np.ravel(edges)))}"
                for band, edges in value.items()
            ]
        values[name] = rule(name, value)
    values["measures"] = list(dict.fromkeys(values["measures"]))
    if values["bandwidth"] and values["transform"] != "multitaper":
        raise InputError(
            f"bandwidth is {values['bandwidth']:g}, but transform is "
            f"{values['transform']!r}. Set transform to multitaper, or leave "
            "bandwidth at 0."
        )
    return values
