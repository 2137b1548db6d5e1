"""Lines of text from a file as people really save it, a block at a time and in bounded memory."""

import codecs
from collections.abc import Iterator
from itertools import chain
from typing import Final, Protocol

from floorsim.model.scenario.errors import ScenarioError

MAX_LINE_LENGTH: Final = 20_000
MAX_FILE_BYTES: Final = 500_000_000
BLOCK: Final = 1 << 16  # bytes read at once

_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES: Final = (
    (b"{\\rtf", "a rich-text document"),
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a zip archive, or a Word or Excel document"),
    (b"\xd0\xcf\x11\xe0", "a Word or Excel document"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
)
_CONTROLS: Final = bytes(set(range(32)) - set(b"\t\n\v\f\r\x1a"))
_NOT_TEXT: Final = "This is not a text file: it holds binary data."


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def split_lines(text: str) -> list[str]:
    """Lines as an editor numbers them. `str.splitlines` would also break at form feeds and the like."""
    return (text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text).split("\n")


class TextLines:
    """Iterate once for every line, blank ones too, without its ending.

    It reads UTF-8, UTF-16 with or without a byte-order mark, and Windows-1252, with any line endings. Binary data, an
    empty file and input past a limit raise a located ScenarioError. An error of the stream itself passes through.
    """

    def __init__(
        self, stream: Readable, name: str, *, max_bytes: int = MAX_FILE_BYTES, max_line: int = MAX_LINE_LENGTH
    ) -> None:
        self._stream, self._name, self._max_bytes, self._max_line = stream, name, max_bytes, max_line
        self._lines_read = 0
        self.bytes_read = 0
        self.unterminated = False  # set just before a last line with no ending is given: it may have been cut off

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.batches())

    def batches(self) -> Iterator[list[str]]:
        """The same lines, a block's worth at a time."""
        rest, blank = "", True
        for text in self._texts():
            text = rest + text
            held = "\r" if text.endswith("\r") else ""  # its line feed may open the next block
            lines = split_lines(text.removesuffix(held))
            blank = blank and not text.strip()
            self._check(text, lines)
            rest = lines.pop() + held
            self._lines_read += len(lines)
            yield lines
        if blank:
            raise ScenarioError("The file is empty.", file=self._name)
        if rest:
            self.unterminated = not rest.endswith("\r")
            yield [rest.removesuffix("\r")]

    def _check(self, text: str, lines: list[str]) -> None:
        if "\0" not in text and max(map(len, lines)) <= self._max_line:
            return
        for number, line in enumerate(lines, self._lines_read + 1):
            if "\0" in line:
                raise ScenarioError(_NOT_TEXT, file=self._name, line=number)
            if len(line) > self._max_line:
                raise too_long(self._max_line).at(self._name, number)

    def _blocks(self) -> Iterator[bytes]:
        while block := self._stream.read(BLOCK):
            self.bytes_read += len(block)
            if self.bytes_read > self._max_bytes:
                raise too_large(self._name, self._max_bytes)
            yield block

    def _texts(self) -> Iterator[str]:
        blocks = self._blocks()
        head = next(blocks, b"")
        while len(head) < 512 and (more := next(blocks, b"")):  # a pipe may give only a few bytes at a time
            head += more
        encoding = _wide_encoding(head)
        if encoding is None:
            self._refuse_binary(head)
            return _narrow_texts(chain([head.removeprefix(codecs.BOM_UTF8)], blocks))
        return codecs.iterdecode(chain([head], blocks), encoding, "replace")

    def _refuse_binary(self, head: bytes) -> None:
        for signature, kind in _SIGNATURES:
            if head.startswith(signature):
                raise ScenarioError(f"This is {kind}, not a plain text file.", file=self._name, line=1)
        if len(head) - len(head.translate(None, _CONTROLS)) > max(2, len(head) // 20):
            raise ScenarioError(_NOT_TEXT, file=self._name, line=1)


def too_long(max_line: int) -> ScenarioError:
    return ScenarioError(f"The line is longer than the limit of {max_line:,} characters.")


def too_large(name: str, max_bytes: int) -> ScenarioError:
    return ScenarioError(f"The file is larger than the limit of {max_bytes / 1_000_000:,g} MB.", file=name)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows itself by a zero beside nearly every Latin letter.
    pairs = len(head) // 2
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > pairs // 2 and min(even, odd) <= pairs // 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _narrow_texts(blocks: Iterator[bytes]) -> Iterator[str]:
    rest = b""
    for block in blocks:
        block = rest + block
        # Decode whole lines, so that no character is cut in two. A block with no ending is too long a line anyway.
        end = max(block.rfind(b"\n"), block.rfind(b"\r")) + 1 or (len(block) if len(block) > 2 * BLOCK else 0)
        rest = block[end:]
        yield _decode(block[:end])
    yield _decode(rest)


def _decode(data: bytes) -> str:
    """UTF-8, or else Windows-1252, line by line: a file edited on two machines may hold both."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        lines = data.splitlines(keepends=True)
        return "".join(map(_decode, lines)) if len(lines) > 1 else data.decode("cp1252", "replace")
