"""From the arguments to a subcommand or the window, and from whatever goes wrong to a message and an exit code.

A subcommand is a module with `main(arguments: list[str]) -> int`, imported only when it is called. It may let a
ScenarioError or an OSError escape: either is reported here, with exit code 2.
"""

import os
import sys
from importlib import import_module
from typing import Final

from floorsim.cli.console import ERROR, INTERRUPTED, PIPE_CLOSED, complain, drop_output, make_streams_safe
from floorsim.cli.lasting import lasting
from floorsim.model.scenario.errors import ScenarioError, nearest, quoted

# name: (module, arguments, what it does)
SUBCOMMANDS: Final = {
    "run": ("floorsim.cli.run", "FILE...", "play scenarios here, and say what happened and why"),
    "render": ("floorsim.cli.render", "FILE -o OUT.png", "draw the window as it stands at the end of a file"),
    "compare": ("floorsim.cli.compare", "FILE", "play a scenario under each rulebook, and say where they differ"),
    "grade": ("floorsim.cli.grade", "FILE...", "score hand-ins, and write a class table and reports"),
    "import": ("floorsim.cli.import_data", "FILE... -o OUT.floor", "turn a day of market data into a scenario"),
}


def call(arguments: list[str]) -> int:
    make_streams_safe()
    try:
        try:
            return _dispatch(arguments)
        finally:
            sys.stdout.flush()
    except SystemExit as stop:  # argparse, after --help or a bad flag
        if isinstance(stop.code, int):
            return stop.code
        raise
    except KeyboardInterrupt:
        complain("Interrupted.")
        return INTERRUPTED
    except ScenarioError as error:
        complain(str(error) if error.file else f"floorsim: {error}")
        return ERROR
    except OSError as error:
        if error.filename is None and drop_output(error):
            return PIPE_CLOSED
        complain(f"{error.filename or 'floorsim'}: {error.strerror or error}.")
        return ERROR


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else None
    if first is None:
        return _open_window(None)
    if first in SUBCOMMANDS:
        with lasting():
            subcommand = import_module(SUBCOMMANDS[first][0])
        return int(subcommand.main(arguments[1:]))
    if first in ("-h", "--help", "help"):
        if len(arguments) > 1 and arguments[1] in SUBCOMMANDS:
            return _dispatch([arguments[1], "--help"])
        print(_usage())
        return 0
    if first == "--version":
        from floorsim import __version__

        print(f"floorsim {__version__}")
        return 0
    if not os.path.exists(first):  # noqa: PTH110  (pathlib is slow to import)
        raise _unknown(first)
    if len(arguments) > 1:
        raise ScenarioError("The window opens one file, with no flags. To play files here, use: floorsim run FILE...")
    return _open_window(first)


def _open_window(path: str | None) -> int:
    return int(import_module("floorsim.cli.window").main(path))


def _unknown(word: str) -> ScenarioError:
    if word.startswith("-"):
        suggestion = nearest(word, ["--help", "--version"])
        return ScenarioError(f"{quoted(word)} is not a flag here: see floorsim --help.", suggestion=suggestion)
    if any(char in word for char in "./\\"):
        return ScenarioError("There is no such file.", file=word)
    cause = f"{quoted(word)} is neither a subcommand nor a file: see floorsim --help."
    return ScenarioError(cause, suggestion=nearest(word, SUBCOMMANDS))


def _usage() -> str:
    calls = [
        ("[FILE]", "open the window"),
        *((f"{name} {arguments}", summary) for name, (_, arguments, summary) in SUBCOMMANDS.items()),
        ("--version", "print the version"),
    ]
    width = max(len(call) for call, _ in calls)
    return "\n".join(
        [
            "A simulator of the NYSE floor broker's e-Quotes, pegging and discretion.",
            "",
            *(f"  floorsim {call:{width}}  {summary}" for call, summary in calls),
            "",
            "Each subcommand lists its flags with --help. Every call exits with 2 on an error.",
        ]
    )
