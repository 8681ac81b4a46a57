"""What the page "What reproduces" says of this paper."""

from conn_book.chapter.claims import Overview

OVERVIEW = Overview(
    paper="sommariva2017",
    question="How much data do imaginary coherence (ImCoh) and two "
    "model-based directed measures (gPDC and fGC) need, on simulated sources "
    "that are known exactly or reconstructed from noisy EEG?",
    figure=("source_reconstruction", "source-errors"),
    advice="In short data, a link that is not significant may well be there. "
    "Model-based measures find more, but leakage gives them false links, "
    "which more data do not remove.",
)
