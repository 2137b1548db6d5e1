"""A session as lines of the scenario language, and back."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from floorsim.model.commands import Amend, Enter, Setup
from floorsim.model.exchange import ENGINE_VERSION
from floorsim.model.scenario import COMMAND_TYPES, Line, Scenario, ScenarioError
from floorsim.model.scenario.errors import listed, nearest, quoted
from floorsim.model.scenario.syntax.assignment_lines import Customer
from floorsim.model.scenario.syntax.session_lines import (
    BookmarkLine,
    ForkHead,
    From,
    InFork,
    MarketSetting,
    Origin,
    Saved,
)
from floorsim.model.scenario.syntax.setting_lines import Setting, Version
from floorsim.model.session.entries import Entry, Fork
from floorsim.model.session.market_feed import setup_of
from floorsim.model.session.session import Session
from floorsim.model.simulation.presets import PRESETS
from floorsim.model.storage.forks import ForkReader
from floorsim.model.storage.migration import FIRST_ENGINE, close_only_entries
from floorsim.model.visibility.snapshot import Bookmark


class DocumentBuilder:
    """Sorts a scenario's lines into entries, bookmarks and forks. They may come in several batches."""

    def __init__(self) -> None:
        self.preamble: list[Line] = []
        self.marks: list[Bookmark] = []
        self.forks: list[ForkReader] = []
        self._entries: list[Entry] = []
        self._remarks: dict[int, list[Line]] = {}
        self._origin = Origin.FILE

    def read(self, items: Iterable[Any]) -> "DocumentBuilder":
        entries = self._entries
        for item in items:
            if type(item) in COMMAND_TYPES:
                entries.append(Entry(item, self._origin))
            elif type(item) is From:
                self._origin = item.origin
            elif type(item) is BookmarkLine:
                self.marks.append(Bookmark(len(entries), item.text))
            elif type(item) is ForkHead:
                self.forks.append(ForkReader(item, entries))
            elif type(item) is InFork:
                self.forks = self.forks or [ForkReader(ForkHead(0, ""), entries)]
                self.forks[-1].read(item.line)
            elif entries:
                self._remarks.setdefault(len(entries) - 1, []).append(item)
            else:
                self.preamble.append(item)
        return self

    def entries(self) -> list[Entry]:
        for index, remarks in self._remarks.items():
            self._entries[index] = self._entries[index]._replace(remarks=tuple(remarks))
        return self._entries

    def session(self, head: Scenario) -> Session:
        saved = head.settings.get("saved")
        engine = saved.engine if isinstance(saved, Saved) else ENGINE_VERSION
        forks = [each.fork(head.setup) for each in self.forks]
        return session_from(head, self.preamble, self.entries(), self.marks, forks, engine)


def session_from(
    head: Scenario,
    preamble: Iterable[Line],
    entries: list[Entry],
    marks: Iterable[Bookmark],
    forks: Iterable[Fork],
    engine: int,
) -> Session:
    """The session that a file or a journal describes. `engine` is the version that its commands were given under.

    Only the settings of `head` are read.
    """
    setup, market = head.setup, head.settings.get("market")
    if not isinstance(market, MarketSetting):
        market = None
    elif market.preset not in PRESETS:
        cause = f"There is no simulated market called {quoted(market.preset)}. Choose {listed(PRESETS)}."
        raise ScenarioError(cause, file=head.name, suggestion=nearest(market.preset, PRESETS))
    elif not entries:  # a file may name a market and leave the rest to it
        given: dict[str, Any] = {line.field: line.value for line in head.settings.values() if isinstance(line, Setting)}
        setup = setup_of(market, setup.rulebook)._replace(**given)
    others = (line for line in head.settings.values() if type(line) not in (Setting, Version, MarketSetting, Saved))
    notes: list[str] = []
    if engine == FIRST_ENGINE:
        customer = head.settings.get("customer")
        close_ahead = isinstance(customer, Customer) and customer.at_close > 0
        entries = list(_migrated(setup, entries, close_ahead, notes))
        forks = [fork._replace(entries=_migrated(fork.setup, fork.entries, close_ahead, notes)) for fork in forks]
    session = Session(setup, market=market, entries=entries, preamble=preamble, settings=others, marks=marks)
    session.history.forks, session.migrations = list(forks), tuple(dict.fromkeys(notes))
    return session


def _migrated(setup: Setup, entries: Sequence[Entry], close_ahead: bool, notes: list[str]) -> Sequence[Entry]:
    replaced = close_only_entries(setup, entries, close_ahead=close_ahead)
    for entry in replaced.values():
        assert isinstance(entry.command, Enter | Amend)
        notes.append(
            f"Order {entry.command.id} used a contra minimum to keep its discretion for the close. "
            "Such a minimum now holds in the close too, so the order has been made close-only."
        )
    return [replaced.get(index, entry) for index, entry in enumerate(entries)] if replaced else entries


def settings_of(session: Session) -> list[Line]:
    """The session's settings lines, but for those that its `Setup` holds."""
    return [*session.settings, *([session.history.market] if session.history.market else [])]


def lines_of(entries: Iterable[Entry], marks: Iterable[Bookmark] = ()) -> Iterator[Line]:
    due, origin = sorted(marks, reverse=True), Origin.FILE
    for count, entry in enumerate(entries):
        while due and due[-1].position <= count:
            yield BookmarkLine(due.pop().text)
        if entry.origin is not origin:
            origin = entry.origin
            yield From(origin)
        yield entry.command
        yield from entry.remarks
    yield from (BookmarkLine(mark.text) for mark in reversed(due))
