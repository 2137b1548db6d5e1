"""The file that a learner hands in: the assignment's terms, and the learner's tries, commands and fills."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Final, NamedTuple, cast
from unicodedata import normalize
from zlib import crc32

from floorsim.model.commands import Command
from floorsim.model.exchange import ENGINE_VERSION
from floorsim.model.scenario import COMMAND_TYPES, Line, Narration, Scenario, ScenarioError, print_line
from floorsim.model.scenario.errors import quoted
from floorsim.model.scenario.syntax.assignment_lines import (
    HAND_IN_VERSION,
    RELEASED_HAND_IN,
    USUAL_HAND_IN,
    After,
    FillLine,
    HandInMark,
    Learner,
    Natural,
    NewsLine,
    Seal,
    Tries,
    When,
)
from floorsim.model.scenario.syntax.setting_lines import Setting, Version
from floorsim.model.simulation.market import GENERATOR_VERSION
from floorsim.model.storage.atomic import atomic_write
from floorsim.model.storage.migration import FIRST_ENGINE
from floorsim.model.storage.session_files import writing
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.reading import assignment_from, read_limited
from floorsim.model.training.assignments.tally import MAX_MOVES, CustomerFill, FillFault, FillMethod, Move, Tally
from floorsim.model.training.lessons.progress import learner_name

HAND_IN_SUFFIX: Final = ".handin"
CORRECTED_NOTE: Final = (
    "Worked on an earlier floorsim. A rule corrected since then changed how the day went, so the fills and the score "
    "may not be those that the learner saw."
)
KEPT_FILLS_NOTE: Final = (
    "Worked on an earlier floorsim. A rule has been corrected since, so it is scored on its own fills."
)
_FIRST_ENGINE_WITH_FILLS: Final = 2
_HEAD: Final = {"floorsim", "hand-in", "learner", "tries", "title", "symbol"}
_SETTINGS: Final = _HEAD | {"rulebook", "assignment", "customer", "points"}
_OF_AN_IMPORTED_DAY: Final = {"last-sale", "start", "replayed", "quotes-stand", "round-lot"}
_TERMS: Final = (Natural, NewsLine, When, Narration)
_NAME_BYTES: Final = 90


class HandIn(NamedTuple):
    """The contents of a hand-in file."""

    mark: HandInMark
    learner: str
    assignment: Assignment
    moves: Sequence[Move]
    tries: Tries | None = None  # the first release's have no tries, and no fills
    fills: Sequence[FillLine] = ()

    def lines(self) -> Iterator[Line]:
        """The lines that the seal covers, as printed: line endings, encodings, spacing and comments do not count."""
        yield from (Version(1), self.mark, Learner(normalize("NFC", self.learner)))
        yield from (Setting("title", self.assignment.title), Setting("symbol", self.assignment.setup.symbol))
        yield from [self.tries] if self.tries else []
        yield from self.assignment.terms()
        for after, time, command in self.moves:
            yield from (After(after, time), command)
        yield from self.fills

    def sealed_lines(self) -> list[str]:
        return [print_line(line) for line in (*self.lines(), self.seal())]

    def seal(self) -> Seal:
        return Seal(crc32(normalize("NFC", "\n".join(map(print_line, self.lines()))).encode(errors="replace")))

    def is_misplaced(self, replayed: Tally) -> bool:
        """Whether a replayed move missed its count or time. An earlier engine's counts no longer hold."""
        moved = any(own[:2] != again[:2] for own, again in zip(self.moves, replayed.moves, strict=True))
        return moved and self.mark.engine == ENGINE_VERSION

    def replay_note(self, replayed: Tally) -> str:
        if self.mark.engine == ENGINE_VERSION or self.replays_as(replayed):
            return ""
        return CORRECTED_NOTE if self.assignment.is_released else KEPT_FILLS_NOTE

    def replays_as(self, replayed: Tally) -> bool:
        same_fills = self.assignment.is_released or list(self.fills) == fill_lines(replayed)
        return same_fills and replayed.outcome() == self.mark.outcome

    def as_worked(self, replayed: Tally) -> Tally:
        """The replay's tally, but with the learner's own fills if a corrected rule has given it others."""
        if self.replay_note(replayed) != KEPT_FILLS_NOTE:
            return replayed
        customers = []
        for customer in replayed.customers:
            own = [_customer_fill(line) for line in self.fills if line.account == customer.account]
            fills = tuple(fill for fill in own if set(fill.faults) <= {FillFault.HOURS})
            errors = tuple(fill for fill in own if fill not in fills)
            customers.append(customer._replace(fills=fills, errors=errors, filled=sum(fill.shares for fill in fills)))
        return replayed._replace(customers=tuple(customers))


def make_hand_in(tally: Tally, learner: str, tries: Tries | None = None) -> HandIn:
    version = HAND_IN_VERSION if tally.assignment.goes_back_for_cutoff else USUAL_HAND_IN
    if tally.assignment.is_released:
        version = RELEASED_HAND_IN
    mark = HandInMark(version, ENGINE_VERSION, GENERATOR_VERSION, tally.outcome())
    hand_in = HandIn(mark, learner_name(learner), tally.assignment, tuple(tally.moves))
    return (
        hand_in if tally.assignment.is_released else hand_in._replace(tries=tries or Tries(), fills=fill_lines(tally))
    )


def fill_lines(tally: Tally) -> list[FillLine]:
    def line(account: str, fill: CustomerFill) -> FillLine:
        how, fault = fill.method.name.lower(), next((each.name.lower() for each in fill.faults), None)
        trade = fill.id, fill.shares, fill.price, fill.time, fill.played
        return FillLine(account, *trade, how, fill.spent, fill.through, fill.taken, fault)

    return [line(each.account, fill) for each in tally.customers for fill in (*each.fills, *each.errors)]


def _customer_fill(line: FillLine) -> CustomerFill:
    trade = line.after, line.at, line.id, line.shares, line.price
    fill = CustomerFill(*trade, FillMethod[line.how.upper()], line.spent, line.through, line.taken)
    return fill._replace(faults=(FillFault[line.fault.upper()],)) if line.fault else fill


def write_hand_in(hand_in: HandIn, path: str | os.PathLike[str]) -> None:
    """Write the file. Raises SaveError."""
    with writing(path), atomic_write(path) as stream:
        stream.writelines(f"{line}\n" for line in hand_in.sealed_lines())


def read_hand_in(path: str | os.PathLike[str]) -> HandIn:
    return hand_in_from(read_limited(path))


def hand_in_from(scenario: Scenario) -> HandIn:
    """Raises ScenarioError if it is damaged, was edited, or cannot be replayed by this floorsim."""
    name, mark, learner = scenario.name, scenario.settings.get("hand-in"), scenario.settings.get("learner")
    if not isinstance(mark, HandInMark):
        raise ScenarioError(_not_a_hand_in(scenario), file=name)
    allowed = _SETTINGS | _OF_AN_IMPORTED_DAY if scenario.setup.replayed else _SETTINGS
    if unknown := next((keyword for keyword in scenario.settings if keyword not in allowed), None):
        raise ScenarioError(f"{quoted(unknown)} has no place in a hand-in.", file=name)
    moves, fills, seal = _work(scenario)
    try:
        who = learner_name(learner.name if isinstance(learner, Learner) else "")
    except ValueError:
        raise ScenarioError("The learner's name is missing, or is not one that floorsim wrote.", file=name) from None
    terms = [*scenario.settings.values(), *(line for line in scenario.items if isinstance(line, _TERMS))]
    assignment = assignment_from(scenario.setup, terms, name, released=mark.version == RELEASED_HAND_IN)
    if mark.version == USUAL_HAND_IN:
        assignment = assignment.as_up_to_3_0()
    tries = scenario.settings.get("tries")
    hand_in = HandIn(mark, who, assignment, moves, tries if isinstance(tries, Tries) else None, fills)
    if seal != hand_in.seal() or (hand_in.tries is None) != assignment.is_released:
        raise ScenarioError("It has been changed since it was handed in: its seal does not match.", file=name)
    oldest = FIRST_ENGINE if assignment.is_released else _FIRST_ENGINE_WITH_FILLS
    for part, then, now in (("market", mark.generator, GENERATOR_VERSION), ("engine", mark.engine, ENGINE_VERSION)):
        if not (oldest if part == "engine" else now) <= then <= now:
            raise ScenarioError(
                f"It was worked on version {then} of the simulator's {part}, and this floorsim has version {now}, so "
                "its day cannot be played again here. Grade it with the floorsim that the learner used.",
                file=name,
            )
    return hand_in


def file_name(text: str) -> str:
    """Text as part of a file name: letters, digits and hyphens. Alone, it could be a reserved name such as CON."""
    words = re.findall(r"[^\W_]+", normalize("NFC", text).replace("'", ""))
    return "-".join(words).encode(errors="ignore")[:_NAME_BYTES].decode(errors="ignore").strip("-") or "learner"


def _not_a_hand_in(scenario: Scenario) -> str:
    if "saved" in scenario.settings and "assignment" in scenario.settings:
        return "This is a saved session, not a hand-in. The learner should open it, finish it and press Hand in."
    if "assignment" in scenario.settings:
        return "This is an assignment, not a hand-in."
    return 'This is not a hand-in: it has no "hand-in" line.'


def _work(scenario: Scenario) -> tuple[list[Move], list[FillLine], Seal]:
    lines = ((number, line) for number, line in scenario.numbered() if not isinstance(line, _TERMS))
    moves, fills = list[Move](), list[FillLine]()
    for number, line in lines:
        if isinstance(line, FillLine):
            fills.append(line)
            continue
        if isinstance(line, Seal):
            if extra := next(lines, None):
                raise ScenarioError("Something has been added after the seal.", file=scenario.name, line=extra[0])
            return moves, fills, line
        if not isinstance(line, After):
            cause = f"{quoted(print_line(line))} is not one of the learner's own commands."
            raise ScenarioError(cause, file=scenario.name, line=number)
        for later, command in islice(lines, 1):
            if type(command) not in COMMAND_TYPES:
                raise ScenarioError("A command is missing here.", file=scenario.name, line=later)
            moves.append(Move(*line, cast(Command, command)))
        if len(moves) > MAX_MOVES:
            raise ScenarioError(f"It has more than the limit of {MAX_MOVES:,} commands.", file=scenario.name)
    raise ScenarioError("It has been cut short: its last line, the seal, is missing.", file=scenario.name)
