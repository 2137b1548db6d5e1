"""Append-only logs of values, and of numbers for charts. To rewind one is to copy its start."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from copy import copy
from itertools import islice, repeat
from operator import add
from typing import Final, Generic, NamedTuple, Self, TypeVar

from floorsim.model.clock import Time
from floorsim.model.events import BOOK, DMM
from floorsim.model.pages import PAGE_LENGTH, compressed
from floorsim.model.prices import Price
from floorsim.model.visibility.chart_data import NO_PRICE, Heat, Points
from floorsim.model.visibility.roles import PUBLIC, Role, Witnesses
from floorsim.model.visibility.rows import Rows

_T = TypeVar("_T")

_UNKNOWN: Final = -1  # in place of a position


class Log(Generic[_T]):
    """Values, each with the count of commands at which it came."""

    __slots__ = "counts", "items"

    def __init__(self) -> None:
        self.counts = array("i")
        self.items: MutableSequence[_T] = []

    def add(self, count: int, item: _T) -> None:
        self.counts.append(count)
        self.items.append(item)

    def until(self, count: int) -> int:
        """How many there were after that many commands."""
        return bisect_right(self.counts, count)

    def rows_of(self, role: Role, count: int) -> Sequence[int]:
        """The rows that the role sees after that many commands."""
        return range(self.until(count))

    def truncated(self, count: int) -> Self:
        log, keep = type(self)(), self.until(count)
        log.counts, log.items = self.counts[:keep], copy(self.items)
        del log.items[keep:]
        return log

    def compress(self) -> None:
        """Keep all but the latest values in a fraction of the room. They read as before, only more slowly."""
        self.items = compressed(self.items, len(self.items) - PAGE_LENGTH)

    def replaced(self, count: int, item: _T) -> "Log[_T]":
        """A copy with this as the only value at that count."""
        log, later = self.truncated(count - 1), self.until(count)
        log.add(count, item)
        log.counts += self.counts[later:]
        log.items += self.items[later:]
        return log


class OwnedLog(Log[_T]):
    """A log whose values each have an owner, as `Role.sees` takes it."""

    __slots__ = ("_rows",)

    def __init__(self) -> None:
        super().__init__()
        self._rows: dict[str | None, array[int]] = {}  # by owner. The Book's are among the DMM's, who sees both

    def add(self, count: int, item: _T, owner: str | None = None) -> None:
        self._rows.setdefault(DMM if owner == BOOK else owner, array("i")).append(len(self.counts))
        super().add(count, item)

    def rows_of(self, role: Role, count: int) -> Sequence[int]:
        if role.sees_all:
            return super().rows_of(role, count)
        rows = self._rows.get(role.owners[0], ()) if role.owners else ()
        return rows[: bisect_left(rows, self.until(count))]

    def seen_by(self, role: Role, count: int) -> Sequence[_T]:
        rows = self.rows_of(role, count)
        return Rows(len(rows), lambda row: self.items[rows[row]])

    def truncated(self, count: int) -> Self:
        log = super().truncated(count)
        log._rows = {owner: rows[: bisect_left(rows, len(log.counts))] for owner, rows in self._rows.items()}
        return log


class Span(NamedTuple):
    """The part of history that a role asks for, in counts of commands, and the most points it wants of each series."""

    role: Role
    witnesses: Witnesses
    first: int
    last: int
    limit: int | None


class _Timed:
    """The counts and times that every chart series has."""

    def __init__(self) -> None:
        self.counts = array("q")
        self.times = array("q")
        self._public = array("i")  # each row's position for the public, once it has been read

    def truncated(self, count: int) -> Self:
        series, keep = type(self)(), bisect_right(self.counts, count)
        series.counts, series.times = self.counts[:keep], self.times[:keep]
        series._public = self._public[:keep]
        return series

    def _positions_of(self, span: Span, rows: slice) -> "array[int]":
        """Each is worked out when it is first read, so that a change of view costs only what is drawn."""
        if span.role.sees_all:
            return self.counts[rows]
        known = self._public
        known += array("i", [_UNKNOWN]) * (len(self.counts) - len(known))
        if _UNKNOWN in (read := known[rows]):
            for row in range(len(known))[rows][read.index(_UNKNOWN) :]:
                if known[row] == _UNKNOWN:
                    known[row] = span.witnesses.position(PUBLIC, self.counts[row])
        positions: Iterable[int] = known[rows]
        for seen in span.witnesses.unseen_by_the_public(span.role):
            positions = map(add, positions, map(bisect_right, repeat(seen), self.counts[rows]))
        return array("q", positions)

    def _rows(self, span: Span) -> tuple[slice, slice]:
        """From the row in force at the span's start, thinned by a power of two so that it holds still; and the last."""
        start, end = max(bisect_right(self.counts, span.first) - 1, 0), bisect_right(self.counts, span.last)
        if end <= start:
            return slice(0), slice(0)
        stride = 1 << ((end - start - 1) // span.limit).bit_length() if span.limit else 1
        return slice(start - start % stride, end - 1, stride), slice(end - 1, end)


class Series(_Timed):
    """A curve, which keeps only its changes, or a set of marks with sizes."""

    def __init__(self) -> None:
        super().__init__()
        self.values = array("q")
        self.sizes = array("q")
        self.latest: int | None = None

    def step(self, count: int, time: Time, value: int | None) -> None:
        value = value or NO_PRICE
        if value != self.latest:
            self.latest = value
            self.counts.append(count)
            self.times.append(time)
            self.values.append(value)

    def at(self, count: int) -> int:
        row = bisect_right(self.counts, count)
        return self.values[row - 1] if row else NO_PRICE

    def mark(self, count: int, time: Time, price: Price, shares: int) -> None:
        self.counts.append(count)
        self.times.append(time)
        self.values.append(price)
        self.sizes.append(shares)

    def packed(self) -> list[int]:
        return [len(self.counts), len(self.sizes), *self.counts, *self.times, *self.values, *self.sizes]

    @classmethod
    def unpacked(cls, numbers: Iterator[int]) -> Self:
        """The series whose `packed` numbers come next."""
        series, points, marks = cls(), next(numbers), next(numbers)
        for column in (series.counts, series.times, series.values):
            column.extend(islice(numbers, points))
        series.sizes.extend(islice(numbers, marks))
        series.latest = series.values[-1] if points else None
        return series

    def truncated(self, count: int) -> Self:
        series = super().truncated(count)
        keep = len(series.counts)
        series.values, series.sizes = self.values[:keep], self.sizes[:keep]
        series.latest = series.values[-1] if keep else None
        return series

    def read(self, span: Span) -> Points:
        body, last = self._rows(span)
        positions = self._positions_of(span, body) + self._positions_of(span, last)
        return Points(positions, *(column[body] + column[last] for column in (self.times, self.values, self.sizes)))


class Samples(_Timed):
    """Depth over time. Each sample has an array of its own, which a rewound copy shares."""

    def __init__(self) -> None:
        super().__init__()
        self._levels: list[array[int]] = []

    def add(self, count: int, time: Time, levels: list[int]) -> None:
        """`levels` has each price followed by its shares."""
        sample = array("q", levels)
        if sample != (self._levels[-1] if self._levels else array("q")):
            self.counts.append(count)
            self.times.append(time)
            self._levels.append(sample)

    def truncated(self, count: int) -> Self:
        samples = super().truncated(count)
        samples._levels = self._levels[: len(samples.counts)]
        return samples

    def read(self, span: Span) -> Heat:
        body, last = self._rows(span)
        positions = self._positions_of(span, body) + self._positions_of(span, last)
        starts, levels = array("q", [0]), array("q")
        for sample in self._levels[body] + self._levels[last]:
            levels += sample
            starts.append(len(levels) // 2)
        return Heat(positions, self.times[body] + self.times[last], starts, levels[::2], levels[1::2])
