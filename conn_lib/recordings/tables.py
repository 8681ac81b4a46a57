"""Recordings in tables of text, such as the exports of OpenBCI and Muse."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from conn_lib.errors import InputError
from conn_lib.recordings import notes, table_cells
from conn_lib.recordings import table_layout as layouts
from conn_lib.recordings.channels import standard_name
from conn_lib.recordings.clock import Clock, counter_breaks, settle_rate
from conn_lib.recordings.notes import RecordingWithNotes, require_size
from conn_lib.recordings.roles import roles_of, with_values
from conn_lib.recordings.sorting import volt_factors
from conn_lib.recordings.table_cells import is_number, split
from conn_lib.recordings.table_layout import Layout, Line
from conn_lib.recordings.table_rows import Rows, read_rows
from conn_lib.typedefs import Array

_HEAD_LINES, _HEAD_BYTES = 400, 2**21
_MAX_SIDEWAYS_BYTES = 2 * 10**8
_MUSE = {"TP9", "AF7", "AF8", "TP10"}


def read_table(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a table with one column for each channel, or one row for each."""
    result = RecordingWithNotes(format="text table")
    encoding = table_cells.encoding_of(path)

    def in_file() -> Iterator[Line]:
        with path.open(encoding=encoding, errors="replace") as file:
            yield from enumerate(file, 1)

    lines, head, separator = _upright(in_file, path.stat().st_size, result)
    layout = layouts.find_layout(head, separator)
    line_bytes = np.mean([len(line) for _, line in head[-20:]])
    line_bytes *= {"utf-16": 2, "utf-32": 4}.get(encoding[:6], 1)
    width = len(layout.labels)
    require_size(width, int(path.stat().st_size / line_bytes * width))
    labels, roles = _named(layout)
    rows = read_rows(lines(), layout, roles)
    texts = {text for cells in rows.texts.values() for text in cells.values()}
    if encoding == "cp1252" and not "".join([*labels, *texts]).isascii():
        result.doubts.append(
            "It is not in UTF-8 and was read as Windows-1252. If names look "
            "wrong, save it as UTF-8; the numbers are not affected."
        )
    roles = list(map(with_values, labels, roles, rows.values))
    _drop_event_rows(rows, roles)
    if not any(layout.labels):
        result.notes.append("Its unnamed columns were told by their values.")
        _find_idle_columns(result, rows.values, roles)
    clock, stated = _clock(layout, rows, roles), layouts.stated_rate(layout)
    _calibrate(result, layout, rows.values, labels, roles)
    if result.format == "Muse table" and clock and 0 < (clock.rate or 0) < 20:
        raise InputError(
            f"It is not raw EEG, but a summary of {clock.rate:.3g} row(s) a "
            "second. Record again, with the interval set to constant."
        )
    # A clock with no name gives the rate only if it counts Unix time.
    unix = clock and clock.stamps[0] > 1e9 and not (sfreq or stated)
    trusted = clock if unix or "time" in roles_of(layout.labels) else None
    sfreq = settle_rate(sfreq, stated, trusted, result)
    _assemble(result, layout, rows, labels, roles, clock, sfreq)
    return result


def _upright(
    lines: Callable[[], Iterator[Line]], size: int, result: RecordingWithNotes
) -> tuple[Callable[[], Iterator[Line]], list[Line], str]:
    """All lines with time running down, the first few, and the separator."""
    head, n_bytes = [], 0
    for number, line in lines():
        if not layouts.is_blank(line):
            head.append((number, line))
            n_bytes += len(line)
        if len(head) >= _HEAD_LINES or n_bytes > _HEAD_BYTES:
            break
    plain = [line for _, line in head if not layouts.is_comment(line)]
    lower = plain[len(plain) // 2 :][-20:]
    separator = table_cells.separator_of(lower or [""])
    width = len(split(plain[-1], separator)) if plain else 0
    if width <= notes.MAX_CHANNELS:
        unnamed = plain and all(map(is_number, split(plain[0], separator)[1:]))
        if not unnamed or width <= len(head) or len(head) == _HEAD_LINES:
            return lines, head, separator
    if size > _MAX_SIDEWAYS_BYTES:
        raise InputError(
            f"Its rows have {width:,} cells. A table with one row for each "
            f"channel may have {_MAX_SIDEWAYS_BYTES / 1e6:g} MB. Transpose "
            "it, or save it with numpy.save."
        )
    turned = [line for line in head if layouts.is_comment(line[1])]
    filled = (line for _, line in lines() if not layouts.is_blank(line))
    table = [split(s, separator) for s in filled if not layouts.is_comment(s)]
    if len(set(map(len, table))) > 1:
        raise InputError(
            "It has one row for each channel, but they differ in length. It "
            "is truncated, or has a title that does not begin with #."
        )
    require_size(len(table), len(table) * width)
    first = turned[-1][0] + 1 if turned else 1
    turned += enumerate(map("\t".join, zip(*table, strict=True)), first)
    result.notes.append("Each row of the table was read as one channel.")
    return lambda: iter(turned), turned[:_HEAD_LINES], "\t"


def _named(layout: Layout) -> tuple[list[str], list[str]]:
    """A name for every column, and the role that its name or text implies."""
    labels = [name or f"column {k}" for k, name in enumerate(layout.labels, 1)]
    if not any(layout.labels):
        labels = [str(k) for k in range(len(labels))]
    roles = roles_of(labels)
    for k, label in enumerate(labels):
        if not roles[k] and not layout.numeric[k]:
            if standard_name(label):
                raise InputError(
                    f"Column {label!r} holds text, from line {layout.first} "
                    "on. Save plain numbers, with any unit in the header."
                )
            roles[k] = "text"
    # One column of values for all channels would pass for one channel.
    for label, role in zip(labels, roles, strict=True):
        names = re.match("(?i)ch|electrode|sensor|variable", label)
        if names and role == "text" and roles.count("") == 1:
            raise InputError(
                f"It is in long form, with the channels named in the column "
                f"{label!r}. Pivot it to one column for each channel."
            )
    return labels, roles


def _drop_event_rows(rows: Rows, roles: list[str]) -> None:
    """Some programs give an event a row of its own, between two samples."""
    signals = [k for k, role in enumerate(roles) if not role]
    marked = np.array([r for texts in rows.texts.values() for r in texts], int)
    bare = np.isnan(rows.values[:, marked][signals]).all(axis=0)
    extra = np.unique(marked[bare])
    if signals and 0 < extra.size < rows.values.shape[1] / 2:
        rows.values = np.delete(rows.values, extra, axis=1)
        for k, texts in rows.texts.items():
            moved = list(texts) - np.searchsorted(extra, list(texts))
            rows.texts[k] = dict(zip(moved, texts.values(), strict=True))


def _find_idle_columns(
    result: RecordingWithNotes, values: Array, roles: list[str]
) -> None:
    """With no names, tell unused inputs and accelerometers by their size."""
    sizes = {k: np.nanstd(values[k]) for k, r in enumerate(roles) if not r}
    usual = np.median([size for size in sizes.values() if size] or [0])
    idle = [k for k, size in sizes.items() if size < usual / 200]
    small = [str(k) for k in idle if sizes[k]]
    result.doubt(small, "Left out, as far smaller than the rest")
    for k in idle:
        roles[k] = "auxiliary" if sizes[k] else "constant"


def _clock(layout: Layout, rows: Rows, roles: list[str]) -> Clock | None:
    """The best time column: one that gives a rate, and numbers before text."""
    named = roles_of(layout.labels)
    roles = named if "time" in named else roles
    columns = [k for k, role in enumerate(roles) if role == "time"]
    clocks = []
    for k in sorted(columns, key=lambda k: k in rows.dated):
        unit = 1.0 if k in rows.dated else layouts.SECONDS.get(layout.units[k])
        source = f"the column {layout.labels[k] or k!r}"
        clocks.append(Clock(rows.values[k], source, unit))
    return min(clocks, key=lambda clock: not clock.rate, default=None)


def _calibrate(
    result: RecordingWithNotes,
    layout: Layout,
    values: Array,
    labels: list[str],
    roles: list[str],
) -> None:
    """Scale to volts where the unit is stated, or is that of a known maker."""
    brain = [n for n, role in zip(labels, roles, strict=True) if not role]
    if any("openbci" in line.lower() for _, line in layout.preamble):
        result.format = "OpenBCI table"
    if set(map(standard_name, brain)) == _MUSE or "Alpha_TP9" in labels:
        result.format = "Muse table"
    usual = "" if result.format == "text table" else "uV"
    pairs = zip(layout.units, roles, strict=True)
    units = [unit or ("" if role else usual) for unit, role in pairs]
    values *= np.c_[volt_factors(result, labels, units, brain)]


def _assemble(
    result: RecordingWithNotes,
    layout: Layout,
    rows: Rows,
    labels: list[str],
    roles: list[str],
    clock: Clock | None,
    sfreq: float,
) -> None:
    values, kept, states = rows.values, [], []
    for k, (label, role) in enumerate(zip(labels, roles, strict=True)):
        if not role or (layout.numeric[k] and role != "empty"):
            kept.append(k)
        if role and (layout.labels[k] or role != "empty"):
            result.left_out[label] = role
        texts = rows.texts.get(k, {})
        if role in ("marker", "trigger") or 1 < len(set(texts.values())) <= 64:
            column = values[k].astype(object if texts else float)
            for row in (row for row in texts if row < len(column)):
                column[row] = texts[row]
            states.append(column)
    if not kept:
        raise InputError("None of its columns holds numbers.")
    data = values if len(kept) == len(values) else values[kept]
    names = [labels[k] for k in kept]
    if clock and (n_epochs := _repetitions(clock)) > 1:
        data = data.reshape(len(kept), n_epochs, -1).swapaxes(0, 1)
        notes.from_samples(result, data, names, sfreq, clock.start(sfreq))
        for column in (state.reshape(n_epochs, -1) for state in states[::-1]):
            if (column == column[:, :1]).all():
                notes.mark_states(result, column[:, 0])
        return
    notes.from_samples(result, data, names, sfreq)
    for column in states:
        notes.mark_states(result, column)
    skips = [counter_breaks(values[k]) for k in kept if roles[k] == "counter"]
    breaks = set(clock.breaks if clock else ()).union(*skips)
    notes.mark_seams(result, sorted(breaks))


def _repetitions(clock: Clock) -> int:
    """How often one time axis repeats, as it does in a table of epochs."""
    stamps = clock.stamps
    count = int(np.sum(stamps == stamps[0]))
    if not clock.breaks.size or len(stamps) % count:
        return 1
    runs = stamps.reshape(count, -1)
    return count if (runs == runs[0]).all() else 1
