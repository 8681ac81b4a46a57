"""What the paper leaves open, and the readings that we try.

Its model, sample sizes and levels are all stated. It names its test only as a
randomisation for regression. We shuffle the trials of one signal, which the
zeros of its ImCoh column bear out, and so that is not varied.
"""

#: The text says a uniform integer. Rounding a uniform real number, a common
#: way to draw one, gives the two ends half the weight.
JITTER = ("integer", "rounded")
#: Whether a shuffle with the data's own statistic always counts as a tie, or
#: is compared after dPLI is rounded to single precision. The first is the
#: definition of the test; the second was suggested by the paper's tables.
TIES = ("exact", "single precision")
