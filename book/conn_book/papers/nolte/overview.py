"""What the page "What reproduces" says of this paper."""

from conn_book.chapter.claims import Overview

OVERVIEW = Overview(
    paper="nolte2020",
    question="Do nonlinear measures of coupling say anything that coherency "
    "does not? The paper derives six of them for Gaussian data, and asks how "
    "far real EEG departs from those values.",
    figure=("resting_eeg", "resting-10"),
    advice="Give each nonlinear measure beside its prediction from coherency; "
    "only the difference is new. Compare that difference with Gaussian data "
    "of the same length. An artefact can cause it too.",
)
