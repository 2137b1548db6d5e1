"""The editor's text: writing a session out, patching in what is done in the window, and checking each line."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from enum import Enum
from itertools import chain, pairwise
from pathlib import Path
from typing import Final, NamedTuple

from floorsim.model.commands import Command, Resume, Setup
from floorsim.model.events import Rejected
from floorsim.model.exchange import Exchange
from floorsim.model.explain.events import explain_reason
from floorsim.model.runner.player import play
from floorsim.model.scenario import (
    COMMAND_TYPES,
    Line,
    Scenario,
    ScenarioError,
    parse_line,
    print_command,
    print_line,
    print_scenario,
)
from floorsim.model.scenario.parser import parse_lines, parse_scenario
from floorsim.model.scenario.syntax.expect_lines import EXPECTATION_TYPES
from floorsim.model.scenario.syntax.session_lines import From, Origin
from floorsim.model.scenario.syntax.setting_lines import Setting
from floorsim.model.scenario.text import TextLines, split_lines
from floorsim.model.session.entries import Entry
from floorsim.model.storage.document import lines_of
from floorsim.model.visibility.snapshot import Bookmark
from floorsim.model.work import SHORT

MAX_ERRORS: Final = 100
_BATCH: Final = 100  # lines
_READING: Final = 0.25  # its share of the time
_SMALL_FILE: Final = 500_000  # bytes


class Patch(NamedTuple):
    """Lines to put in place of `drop` others, from a line counted from 1."""

    line: int
    drop: int
    lines: Sequence[str]


class SessionCopy(NamedTuple):
    """All that a session's text is made from, unfiltered, its unplayed commands included."""

    setup: Setup
    settings: Sequence[Line]
    preamble: Sequence[Line]
    entries: Sequence[Entry]
    marks: Sequence[Bookmark]
    simulated: bool

    def commands(self) -> list[Command]:
        return [entry.command for entry in self.entries]

    def is_short(self) -> bool:
        """Whether it is a scenario whose text can follow it line by line."""
        return not self.simulated and len(self.entries) <= SHORT

    def items(self) -> Iterator[Line]:
        return chain(self.preamble, lines_of(self.entries, self.marks))


def printed_lines(session: SessionCopy) -> Iterator[str]:
    """The session written out. Only a simulated market needs to know whose each command was."""
    items = session.items() if session.simulated else _without_origins(session.items())
    return chain.from_iterable(map(split_lines, print_scenario(session.setup, items, session.settings)))


def file_lines(session: SessionCopy, path: Path | None) -> list[str] | None:
    """The lines of the scenario file that the session came from, with their comments, if it still says the same."""
    try:
        if path is None or not session.is_short() or path.stat().st_size > _SMALL_FILE:
            return None
        with path.open("rb") as stream:
            lines = list(TextLines(stream, path.name))
        scenario = parse_lines(lines, path.name)
    except (OSError, ScenarioError):
        return None
    given = [entry.command for entry in session.entries if entry.origin is Origin.FILE]
    return lines if "saved" not in scenario.settings and scenario.commands() == given else None


def remarks_match(scenario: Scenario, session: SessionCopy) -> bool:
    """Whether the text's narration and expectations are the session's too, whoever gave each command."""
    return list(_without_origins(scenario.items)) == list(_without_origins(session.items()))


def patches(lines: Sequence[str], scenario: Scenario, places: Sequence[int], session: SessionCopy) -> list[Patch]:
    """What gives a text the session's commands and rulebook, from the last line up. `places` are its commands' lines.

    Comments, narration and expectations are never lost.
    """
    old, new = list(map(print_command, scenario.commands())), list(map(print_command, session.commands()))
    end = next((number for number in range(len(lines), 0, -1) if lines[number - 1].strip()), 0) + 1
    places, found = [*places, end], []
    given = [index for index, entry in enumerate(session.entries) if entry.origin is Origin.FILE]
    for removed, added in _gaps(_kept(old, new, given), len(old), len(new)):
        for index in removed:
            _, sign, comment = lines[places[index] - 1].partition("#")
            found.append(Patch(places[index], 1, [sign + comment] if sign else []))
        if added and removed:
            found[-1] = found[-1]._replace(lines=[*found[-1].lines, *new[added.start : added.stop]])
        elif added:
            found.append(Patch(places[removed.start], 0, new[added.start : added.stop]))
    if (old_year := scenario.setup.rulebook) != (year := session.setup.rulebook):
        text, top = [print_line(Setting("rulebook", year))], min(scenario.line_numbers, default=end)
        named = (at for at, line in enumerate(lines, 1) if parse_line(line) == Setting("rulebook", old_year))
        found.insert(0, next((Patch(number, 1, text) for number in named), Patch(top, 0, text)))
    return found[::-1]


def _without_origins(items: Iterable[Line]) -> Iterator[Line]:
    return (line for line in items if type(line) is not From)


def _matched(old: Sequence[str], olds: Sequence[int], new: Sequence[str], news: Sequence[int]) -> list[tuple[int, int]]:
    blocks = SequenceMatcher(None, [old[at] for at in olds], [new[at] for at in news]).get_matching_blocks()
    return [(olds[a + each], news[b + each]) for a, b, size in blocks for each in range(size)]


def _kept(old: Sequence[str], new: Sequence[str], given: Sequence[int]) -> list[tuple[int, int]]:
    """The commands in both. The scenario's own are matched first, so that they stay beside their expectations."""
    anchors = _matched(old, range(len(old)), new, given)
    gaps = _gaps(anchors, len(old), len(new))
    return sorted([*anchors, *(pair for olds, news in gaps for pair in _matched(old, olds, new, news))])


def _gaps(pairs: Sequence[tuple[int, int]], olds: int, news: int) -> list[tuple[range, range]]:
    bounds = pairwise([(-1, -1), *pairs, (olds, news)])
    return [(range(a + 1, c), range(b + 1, d)) for (a, b), (c, d) in bounds if c > a + 1 or d > b + 1]


class LineStatus(Enum):
    """What came of a line. The value is its sign in the margin, and its tone."""

    ERROR = "!", "error"
    FAILS = "✗", "error"
    HOLDS = "✓", "good"
    REJECTED = "⊘", "warning"


class LineResult(NamedTuple):
    """A line's status, and the words behind it."""

    status: LineStatus
    text: str

    @property
    def is_problem(self) -> bool:
        return self.status in (LineStatus.ERROR, LineStatus.FAILS)


class CheckedText(NamedTuple):
    """What a check found. If any line cannot be read, there are only `results`."""

    results: dict[int, LineResult]  # by line, counted from 1
    command_lines: Sequence[int] = ()
    matches_session: bool = False  # it has the session's commands, under its settings
    scenario: Scenario | None = None  # only if it is short: a day's would be slow to send back

    def count_of(self, status: LineStatus) -> int:
        return sum(result.status is status for result in self.results.values())

    def problems(self) -> list[int]:
        return sorted(line for line, result in self.results.items() if result.is_problem)


def check_text(text: str, session: SessionCopy | None, progress: Callable[[float], None]) -> CheckedText:
    scenario, results = _read(text.split("\n"), progress)
    if results:
        return CheckedText(results)
    command_lines = array("q")
    for number, (line, item, events, failure) in enumerate(play(scenario, Exchange(scenario.setup))):
        progress(_READING + (1 - _READING) * number / len(scenario.items))
        if type(item) in COMMAND_TYPES:
            command_lines.append(line)
            if events and isinstance(events[0], Rejected):
                results[line] = LineResult(LineStatus.REJECTED, f"Rejected. {explain_reason(events[0].reason)}")
        elif failure:
            results[line] = LineResult(LineStatus.FAILS, f"E{failure[1:].rstrip('.')}.")
        elif type(item) in EXPECTATION_TYPES:
            results[line] = LineResult(LineStatus.HOLDS, "It holds.")
    matches = session is not None and scenario.setup == session.setup and scenario.commands() == session.commands()
    return CheckedText(results, command_lines, matches, scenario if len(command_lines) <= SHORT else None)


def _read(lines: Sequence[str], progress: Callable[[float], None]) -> tuple[Scenario, dict[int, LineResult]]:
    """Parse the text, and find every error: a line in error is blanked, and only its own batch is parsed again.

    Each batch is headed by the settings so far and a stand-in for any commands, so its errors are the whole file's.
    """
    items: list[Line] = []
    numbers: list[int] = []
    errors: dict[int, LineResult] = {}
    part, stand_in = parse_lines((), ""), list[Line]()
    for start in range(0, len(lines), _BATCH):
        progress(_READING * start / len(lines))
        head = [print_line(line) for line in (*part.settings.values(), *stand_in)]
        batch, shift = [*head, *lines[start : start + _BATCH]], start - len(head)
        while len(errors) < MAX_ERRORS:
            try:
                part = parse_scenario("\n".join(batch))
            except ScenarioError as error:
                assert error.line is not None
                errors[error.line + shift] = LineResult(LineStatus.ERROR, error.message)
                batch[error.line - 1] = ""
                continue
            items += part.items[len(stand_in) :]
            numbers += [number + shift for number in part.line_numbers[len(stand_in) :]]
            stand_in = [Resume()] if part.commands() else []
            break
    return part._replace(items=items, line_numbers=numbers), errors
