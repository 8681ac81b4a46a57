"""Recordings in tables of text, such as the exports of OpenBCI and Muse."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from conn_lib.errors import InputError
from conn_lib.recordings import table_layout as layouts
from conn_lib.recordings.channels import roles_of, standard_name
from conn_lib.recordings.clock import Clock, counter_breaks, settle_rate
from conn_lib.recordings.notes import (
    MAX_CHANNELS,
    RecordingWithNotes,
    from_samples,
    mark_seams,
    require_size,
    role_by_values,
)
from conn_lib.recordings.table_cells import (
    encoding_of,
    is_number,
    separator_of,
    split,
)
from conn_lib.recordings.table_layout import Layout, Line
from conn_lib.recordings.table_rows import Rows, read_rows
from conn_lib.typedefs import Array

_HEAD_LINES, _HEAD_BYTES = 400, 2**21
_MAX_SIDEWAYS_BYTES = 2 * 10**8
_MUSE = {"TP9", "AF7", "AF8", "TP10"}


def read_table(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a table with one column for each channel, or one row for each."""
    result = RecordingWithNotes(format="text table")
    encoding = encoding_of(path)

    def in_file() -> Iterator[Line]:
        with path.open(encoding=encoding, errors="replace") as file:
            yield from enumerate(file, 1)

    lines, head, separator = _upright(in_file, path.stat().st_size, result)
    layout = layouts.find_layout(head, separator)
    line_bytes = np.mean([len(line) for _, line in head[-20:]])
    line_bytes *= {"utf-16": 2, "utf-32": 4}.get(encoding[:6], 1)
    width = len(layout.labels)
    require_size(width, int(path.stat().st_size / line_bytes * width))
    if encoding == "cp1252" and not "".join(layout.labels).isascii():
        result.doubts.append(
            "It is not in UTF-8 and was read as Windows-1252. If names look "
            "wrong, save it as UTF-8; the numbers are not affected."
        )
    labels, roles = _named(layout)
    _refuse_long_form(labels, roles)
    rows = read_rows(lines(), layout, roles)
    for k, label in enumerate(labels):
        if not roles[k] and not standard_name(label):
            roles[k] = role_by_values(rows.values[k])
    _drop_event_rows(rows, roles)
    clock = _clock(layout, rows)
    stated = layouts.stated_rate(layout)
    sfreq, result.rate_from = settle_rate(sfreq, stated, clock, result)
    _calibrate(result, layout, rows.values, roles)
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
    separator = separator_of(plain[len(plain) // 2 :][-20:] or [""])
    width = len(split(plain[-1], separator)) if plain else 0
    if width <= MAX_CHANNELS:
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
    table = [
        split(line, separator)
        for _, line in lines()
        if not layouts.is_blank(line) and not layouts.is_comment(line)
    ]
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
    prefix = "column " if any(layout.labels) else ""
    labels = [
        label or f"{prefix}{k + bool(prefix)}"
        for k, label in enumerate(layout.labels)
    ]
    roles = roles_of(labels)
    for k, label in enumerate(labels):
        if not roles[k] and not layout.numeric[k]:
            if standard_name(label):
                raise InputError(
                    f"Column {label!r} holds text, from line {layout.first} "
                    "on. Save plain numbers, with any unit in the header."
                )
            roles[k] = "text"
    return labels, roles


def _refuse_long_form(labels: list[str], roles: list[str]) -> None:
    """One column of values for all channels would pass for one channel."""
    for label, role in zip(labels, roles, strict=True):
        names = re.match("(?i)ch|electrode|sensor|variable", label)
        if names and role == "text" and roles.count("") == 1:
            raise InputError(
                f"It is in long form, with the channels named in the column "
                f"{label!r}. Pivot it to one column for each channel."
            )


def _drop_event_rows(rows: Rows, roles: list[str]) -> None:
    """Some programs give an event a row of its own, between two samples."""
    signals = [k for k, role in enumerate(roles) if not role]
    marked = np.array([row for row, _ in rows.texts], int)
    bare = np.isnan(rows.values[:, marked][signals]).all(axis=0)
    extra = np.unique(marked[bare])
    if signals and 0 < extra.size < rows.values.shape[1] / 2:
        rows.values = np.delete(rows.values, extra, axis=1)
        rows.texts = [
            (row - int(np.searchsorted(extra, row)), text)
            for row, text in rows.texts
        ]


def _clock(layout: Layout, rows: Rows) -> Clock | None:
    """The best time column: one that gives a rate, and numbers before text."""
    clocks = [
        Clock(
            rows.values[k],
            f"the column {layout.labels[k]!r}",
            1.0 if k in rows.dated else layouts.SECONDS.get(layout.units[k]),
        )
        for k, role in sorted(
            enumerate(roles_of(layout.labels)),
            key=lambda item: item[0] in rows.dated,
        )
        if role == "time"
    ]
    return min(clocks, key=lambda clock: not clock.rate, default=None)


def _calibrate(
    result: RecordingWithNotes, layout: Layout, values: Array, roles: list[str]
) -> None:
    """Scale to volts where the unit is stated, or is that of a known maker."""
    default = ""
    if any("openbci" in line.lower() for _, line in layout.preamble):
        result.format, default = "OpenBCI table", "uv"
    signals = [k for k, role in enumerate(roles) if not role]
    if {standard_name(layout.labels[k]) for k in signals} == _MUSE:
        result.format, default = "Muse table", "uv"
    factors = [layouts.VOLTS.get(layout.units[k] or default) for k in signals]
    result.calibrated = all(factors)
    if result.calibrated:
        for k, unit in enumerate(layout.units):
            assumed = default if k in signals else ""
            values[k] *= layouts.VOLTS.get(unit or assumed, 1.0)


def _assemble(
    result: RecordingWithNotes,
    layout: Layout,
    rows: Rows,
    labels: list[str],
    roles: list[str],
    clock: Clock | None,
    sfreq: float,
) -> None:
    values, kept = rows.values, []
    for k, label in enumerate(labels):
        if not roles[k] or (layout.numeric[k] and roles[k] != "empty"):
            kept.append(k)
        elif layout.labels[k] or roles[k] != "empty":
            result.left_out[label] = roles[k]
    if not kept:
        raise InputError("None of its columns holds numbers.")
    data = values if len(kept) == len(values) else values[kept]
    names, kinds = [labels[k] for k in kept], [roles[k] for k in kept]
    if clock and (n_epochs := _repetitions(clock)) > 1:
        data = data.reshape(len(kept), n_epochs, -1).swapaxes(0, 1)
        from_samples(result, data, names, sfreq, clock.start(sfreq), kinds)
        return
    raw = from_samples(result, data, names, sfreq, roles=kinds).recording
    breaks = set(clock.breaks if clock else ())
    events = _onsets_of_texts(rows.texts)
    for k in kept:
        if roles[k] == "counter":
            breaks.update(counter_breaks(values[k]))
        elif roles[k] in ("marker", "trigger"):
            codes = np.nan_to_num(values[k], posinf=0, neginf=0)
            onsets = np.flatnonzero(np.diff(codes, prepend=0) * codes)
            events += [(int(row), 0, f"{codes[row]:g}") for row in onsets]
    if events:
        starts, lengths, texts = zip(*events, strict=True)
        raw.annotations.append(
            np.divide(starts, sfreq), np.divide(lengths, sfreq), texts
        )
    mark_seams(raw, sorted(breaks))


def _repetitions(clock: Clock) -> int:
    """How often one time axis repeats, as it does in a table of epochs."""
    stamps = clock.stamps
    count = int(np.sum(stamps == stamps[0]))
    if not clock.breaks.size or len(stamps) % count:
        return 1
    runs = stamps.reshape(count, -1)
    return count if (runs == runs[0]).all() else 1


def _onsets_of_texts(
    texts: list[tuple[int, str]],
) -> list[tuple[int, int, str]]:
    """Join the rows that carry one text into (first row, rows, text)."""
    events: list[tuple[int, int, str]] = []
    for row, text in texts:
        if events and events[-1][2] == text and sum(events[-1][:2]) == row:
            events[-1] = (events[-1][0], events[-1][1] + 1, text)
        else:
            events.append((row, 1, text))
    return events
