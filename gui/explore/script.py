"""A session as text to edit, and the changes that keep that text in step with what is done in the window."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import chain
from pathlib import Path
from typing import Final, NamedTuple

from floorsim.gui.explore.checking import Checked
from floorsim.model.scenario import ScenarioError, parse_line, print_command, print_line, print_scenario
from floorsim.model.scenario.parser import parse_lines
from floorsim.model.scenario.session_lines import From
from floorsim.model.scenario.setting_lines import Setting
from floorsim.model.scenario.text import TextLines, split_lines
from floorsim.model.session import Origin, Session
from floorsim.model.session.document import lines_of, settings_of
from floorsim.model.session.record import SHORT

_SMALL_FILE: Final = 500_000  # bytes


class Patch(NamedTuple):
    """Put these in place of `drop` lines, from a line counted from 1."""

    line: int
    drop: int
    lines: Sequence[str]


def is_short(session: Session) -> bool:
    """Whether it is a scenario whose text can follow it line by line."""
    return session.market is None and len(session.entries) <= SHORT


def printed(session: Session) -> Iterator[str]:
    """Only a simulated market needs to know whose each command was."""
    lines = lines_of(list(session.entries), session.marks)
    items = chain(session.preamble, (line for line in lines if session.market or not isinstance(line, From)))
    texts = print_scenario(session.setup, items, settings_of(session))
    return (line for text in texts for line in split_lines(text))


def as_written(session: Session, path: Path | None) -> list[str] | None:
    """The lines of the scenario file that the session came from, with their comments, if it still says the same."""
    try:
        if path is None or not is_short(session) or path.stat().st_size > _SMALL_FILE:
            return None
        with path.open("rb") as stream:
            lines = list(TextLines(stream, path.name))
        scenario = parse_lines(lines, path.name)
    except (OSError, ScenarioError):
        return None
    given = [entry.command for entry in session.entries if entry.origin is Origin.FILE]
    return lines if "saved" not in scenario.settings and scenario.commands() == given else None


def patches(lines: Sequence[str], checked: Checked, session: Session) -> list[Patch]:
    """From the last line up. Comments, narration and expectations are never touched."""
    assert checked.scenario is not None
    old, new = list(map(print_command, checked.commands)), [print_command(each.command) for each in session.entries]
    end = next((number for number in range(len(lines), 0, -1) if lines[number - 1].strip()), 0) + 1
    places, found = [*checked.command_lines, end], []
    for kind, start, stop, first, last in SequenceMatcher(None, old, new).get_opcodes():
        if kind == "insert":
            found.append(Patch(places[start], 0, new[first:last]))
        elif kind != "equal":
            for index, place in enumerate(range(start, stop), first):
                found.append(Patch(places[place], 1, new[index : last if place == stop - 1 else min(index + 1, last)]))
    if checked.scenario.setup.rulebook != (year := session.setup.rulebook):
        text = [print_line(Setting("rulebook", year))]
        named = (number for number, line in enumerate(lines, 1) if _is_rulebook(line))
        top = min(checked.scenario.line_numbers, default=end)
        found.insert(0, next((Patch(number, 1, text) for number in named), Patch(top, 0, text)))
    return found[::-1]


def _is_rulebook(text: str) -> bool:
    return isinstance(line := parse_line(text), Setting) and line.field == "rulebook"
