"""EDF, BDF and GDF, in which each channel has its own rate and unit."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.lazy import mne, signal
from conn_lib.recordings import notes
from conn_lib.recordings.channels import electrodes_of
from conn_lib.recordings.notes import RecordingWithNotes
from conn_lib.recordings.roles import roles_of
from conn_lib.recordings.sorting import listed_channels, volt_factors
from conn_lib.signals.channels import BRAIN_TYPES
from conn_lib.typedefs import Array

_SLOWEST_EEG_HZ = 50
# An annotation of EDF+: onset, duration if any, and texts.
_ANNOTATION = re.compile(rb"([+-][\d.]+)\x15?([\d.]*)\x14([^\0]*)")


def read_edf(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read the file at the rate of its brain channels, in volts."""
    name = path.suffix[1:].upper()
    with path.open("rb") as file:
        head = file.read(256 * (notes.MAX_CHANNELS + 2))
    if (head[0] == 255) != (name == "BDF"):
        other = ".edf" if name == "BDF" else ".bdf"
        raise InputError(f"It has no {name} header. Try the ending {other}.")
    if head[252:256].strip() == b"1" and b"Annotations" in head[256:272]:
        raise InputError(
            "It holds only annotations, such as a hypnogram. Give the file of "
            "the signals; mne.read_annotations reads this one."
        )
    try:
        raw = mne.io.read_raw(path)
    except Exception as error:
        if "latin1" not in str(error):
            raise
        raw = mne.io.read_raw(path, encoding="latin1")
    # MNE parses each channel's rate and gain, but publishes neither.
    result, header = RecordingWithNotes(raw, name), raw._raw_extras[0]
    labels, listed = raw.ch_names, listed_channels(path)
    found = (re.match(r"(?i)(seeg|ecog|dbs) .*", label) for label in labels)
    types = {match[0]: match[1].lower() for match in found if match}
    raw.set_channel_types(types)
    types |= {label: kind for label, (kind, _) in listed.items() if kind}
    roles = dict(zip(labels, roles_of(labels), strict=True)) | types
    brain = [name for name in labels if (roles[name] or "eeg") in BRAIN_TYPES]
    units = [{1e-6: "uV", 1e-3: "mV"}.get(u, "") for u in header["units"]]
    if name != "GDF":
        n = header["nchan"]
        fields = np.frombuffer(head, "S8", n, 256 + 96 * n)[header["sel"]]
        units = [unit.strip().decode("latin-1") for unit in fields]
        promised = int(head[236:244].strip(b" \0"))
        if promised > header["n_records"]:
            result.doubts.append(
                "It is truncated, or was not stopped: its header promises "
                f"{promised} data records, and the {header['n_records']} "
                "present were read."
            )
    header["units"][:] = volt_factors(result, labels, units, brain)
    seconds = np.divide(*header["record_length"])
    counts = header["n_samps"][header["sel"]]
    rates = dict(zip(labels, counts / seconds, strict=True))
    if len(set(rates.values())) > 1:
        brain = [n for n in brain if n in types or n not in result.left_out]
        result.recording = _at_rate(raw, _brain_rate(result, rates, brain))
    notes.load(result, sfreq)
    if head[195:197] == b"+D" and len(header["tal_idx"]):
        _join_parts(result, raw, seconds)
    if name == "BDF" and "Status" in labels:
        # BioSemi raises bit 16 whenever recording starts or resumes.
        bit = result.recording.get_data(["Status"])[0].astype(int) >> 16 & 1
        notes.mark_seams(result, np.flatnonzero(np.diff(bit) > 0) + 1)
    return result


def _brain_rate(
    result: RecordingWithNotes, rates: dict[str, float], brain: list[str]
) -> float:
    """The lowest rate of a brain channel, once slow sensors are set aside."""
    own = [rates[name] for name in brain] or list(rates.values())
    floor = min(_SLOWEST_EEG_HZ, max(own))
    sites = [rates[n] for n in brain if electrodes_of(n) and rates[n] >= floor]
    floor = min(sites, default=max(floor, float(np.median(own)) / 4))
    rate = min(r for r in own if r >= floor)
    slow = [name for name in brain if rates[name] < floor]
    result.left_out |= {n: f"sampled at only {rates[n]:g} Hz" for n in slow}
    result.doubt(slow, "Left out, as they are sampled more slowly than EEG")
    result.doubt(
        [name for name in brain if rates[name] > rate],
        f"Downsampled to the {rate:g} Hz of the slowest brain channel, whose "
        "filter in the amplifier may have had another delay",
    )
    others = (f"{n} ({r:g} Hz)" for n, r in rates.items() if r != rate)
    result.notes.append(
        f"It was read at the brain channels' {rate:g} Hz, to which these were "
        f"resampled: {', '.join(others)}."
    )
    return rate


def _records(raw: Any, k: int) -> Array:
    """The bytes of signal `k`, with a row for each data record."""
    header = raw._raw_extras[0]
    edges = header["dtype_byte"] * np.cumsum([0, *header["n_samps"]])
    shape = header["n_records"], edges[-1]
    file = np.memmap(raw.filenames[0], "u1", "r", header["data_offset"], shape)
    return np.array(file[:, edges[k] : edges[k + 1]])


def _at_rate(raw: Any, rate: float) -> Any:
    """Read each channel as stored; MNE would raise all to the top rate."""
    header, types = raw._raw_extras[0], raw.get_channel_types()
    n_times = round(raw.n_times * rate / raw.info["sfreq"])
    notes.require_size(len(types), len(types) * n_times)
    data = np.empty((len(types), n_times))
    for k, kind in enumerate(types):
        x = _records(raw, header["sel"][k]).reshape(-1, header["dtype_byte"])
        if x.shape[1] == 3:
            x = np.pad(x, [(0, 0), (1, 0)]).view("<i4") >> 8
        else:
            x = x.view(header["dtype_np"])
        x = x.ravel() * header["cal"][k] + header["offsets"][k]
        x = x.round() % 2**17 if kind == "stim" else x * header["units"][k]
        if len(x) > n_times and kind != "stim":
            data[k] = signal.resample_poly(x, n_times, len(x), padtype="edge")
        else:
            # Slow channels hold their values, and triggers keep their pulses.
            starts = np.arange(n_times) * len(x) // n_times
            data[k] = np.maximum.reduceat(x, starts)
    new = mne.io.RawArray(data, mne.create_info(raw.ch_names, rate, types))
    new.set_meas_date(raw.info["meas_date"])
    return new.set_annotations(raw.annotations)


def _join_parts(result: RecordingWithNotes, raw: Any, seconds: float) -> None:
    """Each record of a discontinuous file opens with the time of its start."""
    signals = [_records(raw, k) for k in raw._raw_extras[0]["tal_idx"]]
    starts = np.array([float(bytes(r).split(b"\x14")[0]) for r in signals[0]])
    new, rate = result.recording, result.recording.info["sfreq"]
    late = np.flatnonzero(abs(np.diff(starts) - seconds) > 0.5 / rate) + 1
    if not late.size:
        return
    # MNE leaves the annotations at their times on the interrupted clock.
    clock = np.add.outer(starts, [0, seconds]).ravel()
    joined = np.add.outer(range(len(starts)), [0, 1]).ravel() * seconds
    new.set_annotations(None)
    stored = np.hstack(signals).tobytes()
    for onset, length, texts in _ANNOTATION.findall(stored):
        span = float(onset) + np.array([0, float(length or 0)])
        on, off = np.interp(span, clock, joined)
        for text in filter(None, texts.decode(errors="replace").split("\x14")):
            new.annotations.append(on, off - on, text)
    notes.mark_seams(result, late * seconds * rate)
    result.doubts.append(f"It is interrupted {late.size} time(s).")
