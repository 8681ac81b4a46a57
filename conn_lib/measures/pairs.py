"""Which pairs of channels are computed, and their places in a matrix."""

from collections.abc import Callable

import numpy as np

from conn_lib.typedefs import Array


class Pairs:
    """The distinct pairs in a matrix of source rows and target columns.

    `rows` and `columns` are places among the channels. Unless `ordered`, a
    pair that stands in the matrix twice is listed once. Each pair has its two
    channels in `sources` and `targets`, and its flat index in `places`.
    """

    def __init__(self, rows: Array, columns: Array, ordered: bool) -> None:
        self.rows, self.columns = rows, columns
        self.shape = len(rows), len(columns)
        self.square = np.array_equal(rows, columns)
        i, j = rows[:, np.newaxis], columns
        twice = np.isin(i, columns) & np.isin(j, rows)
        second = twice & (i > j) & (not ordered)
        listed = (i != j) & ~second
        self.places = np.flatnonzero(listed)
        self.sources = rows[self.places // len(columns)]
        self.targets = columns[self.places % len(columns)]
        count = len(self.places)
        # For each entry: its place among the values, their mirrors and NaN.
        self._lookup = np.full(self.shape, 2 * count)
        self._lookup[listed] = np.arange(count)
        row_of, column_of = np.zeros((2, max(*rows, *columns) + 1), int)
        row_of[rows] = range(len(rows))
        column_of[columns] = range(len(columns))
        r, c = np.nonzero(second)
        first = self._lookup[row_of[columns[c]], column_of[rows[r]]]
        self._lookup[r, c] = count + first

    def __len__(self) -> int:
        return len(self.places)

    @classmethod
    def among(cls, n_channels: int, ordered: bool = False) -> "Pairs":
        """All pairs; unless ordered, as from ``numpy.triu_indices``."""
        return cls(np.arange(n_channels), np.arange(n_channels), ordered)

    def pick(self, matrices: Array) -> Array:
        """From (..., source, target) to (..., pair)."""
        flat = matrices.reshape(*matrices.shape[:-2], -1)
        return np.asarray(flat.take(self.places, axis=-1))

    def spread(
        self,
        values: Array,
        mirror: Callable[[Array], Array] | None = None,
        out: Array | None = None,
    ) -> Array:
        """From (..., pair) to matrices, with NaN for self-pairs.

        `mirror` gives the value of a pair in the other order, if it differs.
        """
        other = values if mirror is None else mirror(values)
        missing = np.full((*values.shape[:-1], 1), np.nan)
        table = np.concatenate([values, other, missing], axis=-1)
        return np.asarray(table.take(self._lookup, -1, out, "clip"))
