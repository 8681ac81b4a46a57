"""The level of every test that a report prints, along its whole path.

The recordings are simulated and hold no coupling. Each has a random choice of
nuisances. For the larger run in book/reports.md:

    python tests/report/test_calibration.py 400
"""

import sys
import tempfile
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import conn_lib as cl
from conn_book.report import analyse

NUISANCES = (
    *("mixing", "1/f", "drift", "hum", "blinks", "evoked responses"),
    *("gaps", "overlap", "mixed rates", "rounding"),
)
TRANSFORMS = ("fourier", "multitaper", "fourier", "morlet")
#: The nuisances under which each test's null is false.
FALSE_UNDER = {
    "wpli": set(),
    "imcoh": set(),
    "coh": {"mixing", "blinks"},
    "pec_amplitude": {"mixing", "blinks"},
    "whiteness": {"1/f", "drift", "blinks"},
}
NAMES, RATE, SECONDS = ["Fz", "Cz", "Pz", "Oz"], 128, 48
TIMES = np.arange(SECONDS * RATE) / RATE
# With three bands, 59 resamples give p in steps of 0.05.
OPTIONS = {"bands": ["delta", "alpha", "gamma"], "n_resamples": 59}


def wave(at, width):
    return np.exp(-0.5 * ((TIMES - at[..., np.newaxis]) / width) ** 2)


def samples(present, onsets, kinds, rng):
    """(channel, time), in units of the background's standard deviation."""
    x = rng.standard_normal((4, len(TIMES)))
    if "1/f" in present:
        freqs = np.fft.rfftfreq(len(TIMES), 1 / RATE).clip(0.02)
        x = np.fft.irfft(np.fft.rfft(x) * freqs ** -rng.uniform(0.5, 1))
        x /= np.sqrt(2) * np.diff(x).std()
    if "mixing" in present:
        x = (np.eye(4) + rng.uniform(0, 0.8, (4, 4))) @ x
    if "drift" in present:
        turns = rng.uniform(0.005, 0.1, (3, 4, 1)) * TIMES + rng.random(
            (3, 4, 1)
        )
        x += rng.uniform(2, 30) * np.sin(2 * np.pi * turns).sum(axis=0)
        x += rng.normal(0, 300, (4, 1))
    if "hum" in present:
        hertz = rng.choice([50, 60]) + rng.uniform(-0.05, 0.05)
        size = 10 ** rng.uniform(-1, 1) * rng.uniform(0.5, 2, (4, 1))
        x += size * np.sin(2 * np.pi * (hertz * TIMES + rng.random((4, 1))))
    if "blinks" in present:
        blinks = wave(rng.uniform(0, SECONDS, 10), 0.07)
        x += np.outer([1, 0.5, 0.2, 0.1], rng.uniform(5, 30, 10) @ blinks)
    if "evoked responses" in present:
        latencies = rng.uniform(0.15, 0.35, (2, 4))
        for kind, at in enumerate(latencies):
            peaks = at[:, np.newaxis] + onsets[kinds == kind]
            x += rng.uniform(-5, 5, (4, 1)) * wave(peaks, 0.02).sum(axis=1)
    return np.round(x * 2) / 2 if "rounding" in present else x


def write_edf(path, signals):
    """Channels of any rates, in µV, as records of 1 s."""
    n, top = len(signals), 1 + int(max(abs(x).max() for x in signals.values()))
    rates = [len(x) // SECONDS for x in signals.values()]
    head = [
        "0",
        "X",
        "X",
        "01.01.00",
        "00.00.00",
        256 * (n + 1),
        "",
        SECONDS,
        1,
        n,
    ]
    text = "".join(
        map(str.ljust, map(str, head), [8, 80, 80, 8, 8, 8, 44, 8, 8, 4])
    )
    same = ["", "uV", -top, top, -32767, 32767, ""]
    columns = [
        list(signals),
        *([value] * n for value in same),
        rates,
        [""] * n,
    ]
    for column, width in zip(
        columns, [16, 80, 8, 8, 8, 8, 8, 80, 8, 32], strict=True
    ):
        text += "".join(str(value).ljust(width) for value in column)
    records = np.hstack([x.reshape(SECONDS, -1) for x in signals.values()])
    digital = np.round(records / top * 32767).astype("<i2")
    path.write_bytes(text.encode() + digital.tobytes())


def recording(present, rng):
    """A Raw or Epochs, and the parameters that its user would give."""
    # Where trials overlap, a response is over before the next trial begins.
    step = 0.5 if "overlap" in present else 1.125
    onsets = np.arange(0.5, SECONDS - 2, step)
    kinds = rng.integers(2, size=len(onsets))
    if "overlap" in present:
        kinds[:] = 0
    x = samples(present, onsets, kinds, rng)
    marked = rng.uniform(1, SECONDS - 3, 3) if "gaps" in present else []
    if "gaps" in present:
        burst = rng.standard_normal(len(TIMES)) * wave(marked[0] + 0.5, 0.1)
        x += 3 * np.array([np.roll(burst, lag) for lag in range(4)])
        x[:, abs(TIMES - marked[1]) < 0.8] = 0
    if "mixed rates" in present:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "simulated.edf"
            heart = rng.standard_normal(500 * SECONDS)
            write_edf(path, dict(zip(NAMES, x, strict=True)) | {"ECG": heart})
            raw = cl.read_recording(path)
    else:
        raw = mne.io.RawArray(1e-6 * x, mne.create_info(NAMES, RATE, "eeg"))
    if "gaps" in present:
        raw.annotations.append(marked[0], 1, "BAD_movement")
        raw[1, round(marked[2] * RATE)] = np.nan
    if not present & {"overlap", "evoked responses"}:
        return raw, {}
    raw.annotations.append(onsets, 0, [f"go/{kind}" for kind in kinds])
    if rng.random() < 0.5:
        return raw, {"event": "go"}
    events = np.c_[np.round(onsets * RATE), 0 * kinds, 1 + kinds].astype(int)
    return mne.Epochs(raw, events, None, 0, 1 - 1 / RATE, None), {}


def one_run(seed):
    """A row for each test whose null is true, with its smallest p-value."""
    rng = np.random.default_rng([2026, seed])
    present = {nuisance for nuisance in NUISANCES if rng.random() < 0.3}
    transform = TRANSFORMS[seed % len(TRANSFORMS)]
    with mne.use_log_level("error"):
        data, options = recording(present, rng)
    report = analyse(
        data, transform=transform, seed=seed, **OPTIONS, **options
    )
    p = dict(report.links.groupby("measure").p_value.min())
    p["whiteness"] = report.settings.get("var_whiteness_p", np.nan)
    return [
        {
            "seed": seed,
            "test": test,
            "p": p[test],
            "with": [*present, transform, "all"],
        }
        for test, false_under in FALSE_UNDER.items()
        if not present & false_under
    ]


def runs(seeds):
    return pd.DataFrame([row for seed in seeds for row in one_run(seed)])


@pytest.fixture(scope="module")
def table():
    return runs(range(100))


@pytest.mark.parametrize("test", FALSE_UNDER)
def test_the_chance_of_a_false_finding_is_the_level(table, test):
    p = table.p[table.test == test].dropna()
    assert len(p) > 20
    # One in 1,000 for each bound. The higher level is the sharper check.
    for level in (0.05, 0.2):
        assert np.sum(p <= level + 1e-9) <= stats.binom.isf(
            1e-3, len(p), level
        )
    # Bonferroni's factor costs little, so the tests must not be timid either.
    assert np.sum(p <= 0.5) >= stats.binom.ppf(1e-3, len(p), 1 - (5 / 6) ** 3)


def test_no_nuisance_raises_the_rate_of_false_lags(table):
    rows = table[table.test == "wpli"].explode("with")
    for nuisance, p in rows.groupby("with").p:
        most = stats.binom.isf(1e-4, len(p), 0.2)
        assert np.sum(p <= 0.2 + 1e-9) <= most, nuisance


def rates(table, level):
    """The false findings of each test and nuisance, as a Markdown table."""
    rows = (
        table.dropna()
        .explode("with")
        .assign(false=lambda t: t.p <= level + 1e-9)
    )
    cells = rows.groupby(["with", "test"]).false.agg(
        lambda false: f"{false.mean():.1%} of {len(false)}"
    )
    order = ["all", *NUISANCES, *dict.fromkeys(TRANSFORMS)]
    grid = cells.unstack().reindex(index=order, columns=list(FALSE_UNDER))
    lines = [["With", *grid], [":--", *["--:"] * grid.shape[1]]]
    lines += grid.fillna("–").reset_index().values.tolist()
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


if __name__ == "__main__":
    found = runs(range(1000, 1000 + int(sys.argv[1])))
    for level in (0.05, 0.2):
        print(f"\nAt the level {level}\n\n{rates(found, level)}")
