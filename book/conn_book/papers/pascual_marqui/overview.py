"""What the page "What reproduces" says of this paper."""

from conn_book.chapter.claims import Overview

OVERVIEW = Overview(
    paper="pascualmarqui2018",
    question="Several measures of coupling are unchanged when two signals "
    "are mixed. Which detects a real lag most often? The paper counts "
    "detections in 19 simulated settings.",
    figure=("detection_rates", "rates-result"),
    advice="Prefer lagged coherence or wPLI to PLI. For mixed signals, test "
    "by conjugation and not by shuffling trials. Do not read the direction of "
    "flow from dPLI.",
)
