"""What the paper leaves open: our default, and the range that we sweep.

The defaults follow the paper's text. A sweep changes one choice at a time.
Two choices are not swept, because the text all but settles them: the axis of
the Hilbert transform (0 to 125 Hz, as in Figure 5), and the one delay that
section 2.4 omits (that of the opposite link, as in its other three networks).
"""

#: Eq. 6 takes the Fourier transform of each trial, and names no window.
WINDOW = "boxcar"
WINDOWS = ("boxcar", "hann")

#: The standard deviation of the sensor noise in Eqs. 1 and 2. The default is
#: that of the innovations, the only one that section 2.3 gives. The range
#: runs from 26 dB below the signal to as strong as the signal.
SENSOR_NOISE = 1.0
SENSOR_NOISES = (0.3, 1.0, 3.0, 6.0)
#: About the standard deviation of the autoregressive pair at the sensors. The
#: neural masses get sensor noise in the same proportion to their own.
SIGNAL_SIZE = 6.0

#: The strength of the Wiener processes in Eq. 23, which the authors tuned.
#: The default is the equation as printed, and the range spans a decade.
MASS_NOISE = 1.0
MASS_NOISES = (0.3, 1.0, 3.0)

#: The filter of Figure 8 is to pass a given band, so the default is flat.
BAND_SHAPES = ("flat", "Butterworth")

#: Section 3.2 has EIC fail only in strong noise and in narrow bands. These
#: are the panels in which it must succeed if failure takes both (our
#: default), and if either is enough.
SAFE_PANELS = {
    "both": "delay > 0 and (share > 0.1 or bandwidth >= 2)",
    "either": "delay > 0 and share > 0.1 and bandwidth >= 2",
}

#: The delays of Figure S9, in ms, span those that section 2.3 calls
#: physiological.
LONGEST_DELAY = 48

#: The maps of Figure 9 are read in the bin nearest each rhythm. The sweep
#: moves to either side, by about half the width of the spectral peak (Hz).
FREQUENCY_SHIFTS = {"var": 2, "neural_mass": 1}

#: Section 2.5 counts a pair of sensors as true if it joins any two groups,
#: while Figure 4 draws only direct links. These are the tournament's columns.
TRUTH_RULES = {"any two groups": "auc", "direct links": "auc_direct"}

# The sources' positions range over all that `networks.random_vertices` draws.

#: In a study's table, the columns ``choice`` and ``setting`` say what was
#: changed. Both hold this in the rows for which nothing was.
DEFAULT = "default"
