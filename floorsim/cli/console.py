"""Exit codes, wildcards, and output that survives any console: one that is not UTF-8, a closed pipe, or none at all."""

import codecs
import errno
import io
import os
import sys
from typing import Final

FAILED: Final = 1
ERROR: Final = 2
INTERRUPTED: Final = 130
PIPE_CLOSED: Final = 141

_STAND_INS: Final = {"→": "->", "▸": ">", "×": "x", "–": "-", "−": "-", "\u2014": "-", "’": "'", "\u2018": "'"}


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    from unicodedata import normalize

    assert isinstance(error, UnicodeEncodeError)
    chars = error.object[error.start : error.end].replace("“", '"').replace("”", '"')
    plain = (_STAND_INS.get(char) or normalize("NFKD", char).encode("ascii", "ignore").decode() for char in chars)
    return "".join(text or "?" for text in plain), error.end


def make_streams_safe() -> None:
    codecs.register_error("floorsim-stand-in", _stand_in)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # started without a console, as pythonw is
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="floorsim-stand-in")


def complain(message: str) -> None:
    print(message, file=sys.stderr)


def printable(text: str) -> str:
    """A file's text must not steer the terminal."""
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def terminal_width() -> int:
    """Zero if the output is not a terminal. Lines then stay whole, for other programs to search."""
    try:
        columns = os.get_terminal_size(sys.stdout.fileno()).columns
    except (OSError, ValueError):
        return 0
    return min(columns - 1, 120) if columns > 40 else 0


def expand(pattern: str) -> list[str]:
    """Windows' shells leave wildcards to the program."""
    if ("*" not in pattern and "?" not in pattern) or os.path.exists(pattern):  # noqa: PTH110
        return [pattern]
    from glob import glob

    return sorted(glob(pattern)) or [pattern]  # noqa: PTH207


def drop_output(error: OSError) -> bool:
    """If the error means that nobody reads our output any more, discard what is left of it and say so."""
    closed = isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)
    if closed:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return closed
