"""What the paper's text leaves open, and the settings that we try.

The first setting of each is our default. Section 3.3 leaves more open, but
without its recordings no claim of that section can be tested at all.
"""

#: Section 3.1: the delays are whole samples up to 100 ms. The shortest one.
SHORTEST_DELAY = (0, 1)
#: Section 3.1: seconds discarded while the oscillators forget their start.
#: A free pair needs 4 s for that.
SETTLING_SECONDS = (20, 0)

#: Eqs. 34 and 35: whether the norm includes each channel's pair with itself.
SELF_PAIRS = (False, True)
#: Figure 9: what "all frequencies" spans, in Hz. The text gives no limits;
#: section 3.3 ends at 45 Hz. Our default is the chapter's, 1 Hz to `fmax`.
FREQUENCY_RANGES = ((1, 30), (3, 45))
#: Section 3.2: the recordings were cleaned, in a way that is not described.
#: The share of the segments, those of the most power, that are left out.
LOUDEST_LEFT_OUT = (0.0, 0.05)
