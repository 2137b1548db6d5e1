"""The `floorsim` command."""

import sys
from collections.abc import Sequence

from floorsim.cli.lasting import lasting


def main(argv: Sequence[str] | None = None) -> int:
    with lasting():
        from floorsim.cli.dispatch import call
    return call(list(sys.argv[1:] if argv is None else argv))
