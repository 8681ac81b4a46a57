"""What the page "What reproduces" says of this paper."""

from conn_book.chapter.claims import Overview

OVERVIEW = Overview(
    paper="jovanovic2013",
    question="A directed link is drawn when its spectrum's maximum passes a "
    "threshold. How much of a published difference between two measures, PDC "
    "and DTF, comes from that rule?",
    figure=("thresholds_pdc_dtf", "thresholds-common"),
    advice="Take the threshold from surrogates of your own data, never from "
    "another study, and publish the values with the arrows. Read PDC as "
    "direct links, and DTF as paths.",
)
