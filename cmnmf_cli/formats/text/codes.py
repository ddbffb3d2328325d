"""Columns of cells as numbers, so that Python sees each distinct cell once and NumPy each row."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

import numpy as np

from cmnmf_cli.core.data.arrays import Array


@dataclass(frozen=True, eq=False)
class Coded:
    """One column of a run of rows: row i holds `values[numbers[i]]`.

    The values stand in the order of their first rows, and each is in some row.
    """

    values: list[Any]
    numbers: Array

    @classmethod
    def of(cls, cells: Iterable[Hashable]) -> "Coded":
        listed = list(cells)
        number_of = dict(zip(dict.fromkeys(listed), count()))
        numbers = np.fromiter(map(number_of.__getitem__, listed), np.int32, len(listed))
        return cls(list(number_of), numbers)

    @classmethod
    def compact(cls, values: Sequence[Hashable], numbers: Array) -> "Coded":
        """From distinct values in any order, some of which may be in no row."""
        first_rows, new_numbers = _by_first_row(numbers, len(values))
        return cls(list(map(values.__getitem__, numbers[first_rows].tolist())), new_numbers)

    @classmethod
    def blank(cls, rows: int) -> "Coded":
        """For a column that the table lacks."""
        return cls([""] if rows else [], np.zeros(rows, np.int32))

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[Any]:
        return map(self.values.__getitem__, self.numbers.tolist())

    def __getitem__(self, row: int) -> Any:
        return self.values[self.numbers[row]]

    def counts(self) -> dict[Any, int]:
        """The number of rows of each value."""
        return dict(zip(self.values, np.bincount(self.numbers).tolist(), strict=True))

    def map(self, change: Callable[[Any], Hashable]) -> "Coded":
        changed = Coded.of(map(change, self.values))
        return Coded(changed.values, changed.numbers[self.numbers])

    def where(self, test: Callable[[Any], object]) -> Array:
        """A mask of the rows whose cell passes the test."""
        return np.array([bool(test(value)) for value in self.values], bool)[self.numbers]

    def with_cells(self, cells: Mapping[int, Hashable]) -> "Coded":
        """The column with other cells in some rows."""
        values = Coded.of([*self.values, *cells.values()])
        numbers = self.numbers.copy()
        numbers[list(cells)] = values.numbers[len(self.values) :]
        return Coded.compact(values.values, numbers)

    def each(self, change: Callable[[Any], Any]) -> Iterator[Any]:
        """The rows of `map`, without the work of finding which values have become equal."""
        changed = list(map(change, self.values))
        return map(changed.__getitem__, self.numbers.tolist())

    def take(self, rows: Array | slice) -> "Coded":
        """The rows of a mask or a slice."""
        return Coded.compact(self.values, self.numbers[rows])


def zipped(*columns: Coded) -> Coded:
    """A column of tuples, with a cell of each of `columns`."""
    numbers, size = columns[0].numbers, len(columns[0].values)
    for column in columns[1:]:
        numbers, size = _told_apart(numbers, size, column)
    first_rows, numbers = _by_first_row(numbers, size)
    cells = (map(one.values.__getitem__, one.numbers[first_rows].tolist()) for one in columns)
    return Coded(list(zip(*cells, strict=True)), numbers)


def _told_apart(numbers: Array, size: int, column: Coded) -> tuple[Array, int]:
    """Each row's number below `size`, renumbered to differ where `column` does; and the new size.

    Mostly one cell goes with each number, as a symbol does with an id, so few rows are sorted.
    """
    usual_cell = np.zeros(size, column.numbers.dtype)
    usual_cell[numbers] = column.numbers
    odd_rows = np.flatnonzero(usual_cell[numbers] != column.numbers)
    pairs = numbers[odd_rows].astype(np.int64) * len(column.values) + column.numbers[odd_rows]
    distinct, places = np.unique(pairs, return_inverse=True)
    renumbered = numbers.copy()
    renumbered[odd_rows] = size + places
    return renumbered, size + len(distinct)


def _by_first_row(numbers: Array, size: int) -> tuple[Array, Array]:
    """The rows in which a number below `size` first occurs; and each row's place among those."""
    rows = len(numbers)
    first_row_of_number = np.full(size, rows)
    np.minimum.at(first_row_of_number, numbers, np.arange(rows))
    first_rows = np.sort(first_row_of_number[first_row_of_number < rows])
    place_of_number = np.zeros(size, np.int32)
    place_of_number[numbers[first_rows]] = np.arange(len(first_rows))
    return first_rows, place_of_number[numbers]


class Codes(dict[Any, int]):
    """The distinct cells in the order of their first rows, and each row's number among them."""

    def __init__(self) -> None:
        super().__init__()
        self._parts: list[Array] = [np.empty(0, np.int32)]

    def __missing__(self, cell: Hashable) -> int:
        number = self[cell] = len(self)
        return number

    def add(self, cells: Iterable[Hashable]) -> None:
        if isinstance(cells, Coded):
            self._parts.append(self._numbers_of(cells.values)[cells.numbers])
        else:
            self._parts.append(self._numbers_of(cells))

    def _numbers_of(self, cells: Iterable[Hashable]) -> Array:
        return np.fromiter(map(self.__getitem__, cells), np.int32)

    def numbers(self) -> Array:
        return np.concatenate(self._parts)

    def coded(self) -> Coded:
        return Coded(list(self), self.numbers())


def expand(values: Sequence[Sequence[int]], cell: Array, rows: Array) -> tuple[Array, Array]:
    """Each of `rows` once for each of the values of its cell, and those values.

    `values` has a list for each distinct cell, and `cell` the number of each row's cell. Both
    results have one entry for each value of each of `rows`.
    """
    lengths = np.array([len(listed) for listed in values], np.int64)
    flat = np.fromiter(chain.from_iterable(values), np.int64)
    counts = lengths[cell[rows]]
    within = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    starts = (lengths.cumsum() - lengths)[cell[rows]]
    return np.repeat(rows, counts), flat[np.repeat(starts, counts) + within]
