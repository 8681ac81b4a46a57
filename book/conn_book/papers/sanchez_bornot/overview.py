"""What the page "What reproduces" says of Sanchez Bornot et al. (2018)."""

from conn_book.chapter.claims import Overview

OVERVIEW = Overview(
    paper="sanchezbornot2018",
    question=(
        "Lagged measures miss a true link whose phase is 0 or π. Can the "
        "envelope of the imaginary coherence (EIC) recover it from "
        "neighbouring frequencies, and which measure best maps a simulated "
        "network at MEG sensors?"
    ),
    figure=("imaginary_coherence_envelope", "eic-delays"),
    advice=(
        "Use EIC beside ImCoh when a broad-band link may hide at a phase of 0 "
        "or π. Do not read it as a coherence, or trust it for the frequency "
        "of a link. A map of the sensors is weak evidence of where the "
        "sources interact, whichever measure draws it."
    ),
)
