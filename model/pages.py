"""Compressing the part of a long day that is seldom read again. A large class makes 700,000 commands an hour."""

import pickle
import zlib
from collections.abc import Iterable, Iterator, MutableSequence
from copy import copy
from functools import lru_cache
from itertools import chain
from typing import Any, Final, Generic, Self, TypeVar, overload

_T = TypeVar("_T")

PAGE_LENGTH: Final = 128  # items: so few that compressing or reading them holds nothing up


class CompressedPage(Generic[_T]):
    """A compressed value. It is pickled in memory and never stored."""

    __slots__ = ("_data",)

    def __init__(self, value: _T) -> None:
        self._data = zlib.compress(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))

    def read(self) -> _T:
        """An equal value, which other readers share: never change it."""
        value: _T = _unpickled(self._data)
        return value


@lru_cache(maxsize=64)
def _unpickled(data: bytes) -> Any:
    return pickle.loads(zlib.decompress(data))


class PagedList(MutableSequence[_T]):
    """A list whose start can be compressed. It is quick to change only after that part."""

    def __init__(self, items: Iterable[_T] = ()) -> None:
        self._pages: list[CompressedPage[list[_T]]] = []
        self._rest = list(items)

    def compress(self, before: int) -> None:
        """Compress the whole pages before that index."""
        while (len(self._pages) + 1) * PAGE_LENGTH <= min(before, len(self)):
            self._pages.append(CompressedPage(self._rest[:PAGE_LENGTH]))
            del self._rest[:PAGE_LENGTH]

    def __len__(self) -> int:
        return len(self._pages) * PAGE_LENGTH + len(self._rest)

    def __iter__(self) -> Iterator[_T]:
        return chain(chain.from_iterable(page.read() for page in self._pages), self._rest)

    def __copy__(self) -> Self:
        twin = type(self)()
        twin._pages, twin._rest = copy(self._pages), copy(self._rest)
        return twin

    @overload
    def __getitem__(self, index: int) -> _T: ...
    @overload
    def __getitem__(self, index: slice) -> list[_T]: ...
    def __getitem__(self, index: int | slice) -> _T | list[_T]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        page, row = divmod(index := range(len(self))[index], PAGE_LENGTH)
        if page < len(self._pages):
            return self._pages[page].read()[row]
        return self._rest[index - len(self._pages) * PAGE_LENGTH]

    def __setitem__(self, index: Any, value: Any) -> None:
        index = self._open_from(index)
        self._rest[index] = value

    def __delitem__(self, index: int | slice) -> None:
        index = self._open_from(index)
        del self._rest[index]

    def insert(self, index: int, value: _T) -> None:
        self[index:index] = [value]

    def append(self, value: _T) -> None:
        self._rest.append(value)

    def _open_from(self, index: int | slice) -> int | slice:
        """Uncompress the items from there on, and give the same place among the uncompressed."""
        rows = range(len(self))[index]
        first = rows if isinstance(rows, int) else rows.start
        kept = min(first // PAGE_LENGTH, len(self._pages))
        self._rest[:0] = [item for page in self._pages[kept:] for item in page.read()]
        del self._pages[kept:]
        first -= kept * PAGE_LENGTH
        return first if isinstance(rows, int) else slice(first, first + len(rows))


def compressed(items: MutableSequence[_T], before: int) -> PagedList[_T]:
    """The items as a `PagedList`, which they may be already, compressed before that index."""
    paged = items if isinstance(items, PagedList) else PagedList(items)
    paged.compress(before)
    return paged
