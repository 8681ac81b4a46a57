"""How the studies' levels appear in figures and tables."""

from collections.abc import Iterable
from typing import Any

from conn_book.papers.sanchez_bornot.networks import RIVALS
from conn_lib import plotting as viz

KINDS = {"var": "VAR", "neural_mass": "Neural masses"}
MARKERS = dict(zip(RIVALS, "os^vD", strict=True))
_WINDOWS = {"boxcar": "No window", "hann": "Hann window"}
_CHOICES = {
    "default": "Our defaults",
    "the sensor noise": "Sensor noise {}",
    "the neural masses' noise": "Noise of the masses {}",
    "the reading of the sentence": "Either cause is enough",
    "where the curves are compared": "Compared {}",
    "the filter": "{} filter",
    "the frequency of the maps": "A {} frequency",
    "the rule for truth": "Only {} true",
    "the source positions": "Random {}",
}


def decibels(level: float) -> str:
    """Such as "−20 dB"."""
    return f"{level:g} dB".replace("-", "−")


def measure_list(names: Iterable[str]) -> str:
    """The labels of some measures, with commas."""
    return ", ".join(map(viz.label, names))


def variation(choice: str, setting: str) -> str:
    """One setting of a sweep, in a few words."""
    text = _CHOICES.get(choice, "{}").format(setting)
    return _WINDOWS.get(text, text[0].upper() + text[1:])


def style(name: str) -> dict[str, Any]:
    """The colour, marker and label of a measure or of ``source_coh``."""
    if name == "source_coh":
        return {"color": viz.TRUTH, "marker": "", "label": "Truth"}
    marker = MARKERS.get(name, "X")
    return {
        "color": viz.color(name),
        "marker": marker,
        "label": viz.label(name),
    }
