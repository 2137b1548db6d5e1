"""The file that a session was opened from, as it was then. The autosave takes it whole, and never prints it again."""

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from floorsim.model.scenario.text import Readable
from floorsim.model.session.entries import Entry, Fork


class Source(NamedTuple):
    blocks: Sequence[bytes] = ()  # of the file, each compressed by itself
    entries: Sequence[Entry] = ()  # what was read from them
    forks: Sequence[Fork] = ()


class Packer:
    """A stream that keeps the `blocks` read through it."""

    def __init__(self, stream: Readable) -> None:
        self._stream = stream
        self.blocks: list[bytes] = []

    def read(self, size: int, /) -> bytes:
        if block := self._stream.read(size):
            self.blocks.append(zlib.compress(block, 1))
        return block


class Unpacker:
    """A stream that gives those blocks back."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = iter(blocks)

    def read(self, size: int, /) -> bytes:
        block = next(self._blocks, None)
        return b"" if block is None else zlib.decompress(block)
