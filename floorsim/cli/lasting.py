"""Sparing the garbage collector what lives until the program ends: its modules, and a scenario's lines."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

_MANY: Final = 2_000  # objects


@contextmanager
def lasting() -> Iterator[None]:
    """If much is made inside this, the collector never walks it, not even at exit."""
    gc.disable()
    try:
        yield
        if gc.get_count()[0] > _MANY:
            gc.freeze()
    finally:
        gc.enable()
