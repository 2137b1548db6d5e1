"""The one list of commands that all of a session's viewers share, with its bookmarks and forks."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import count
from typing import Protocol

from floorsim.model.commands import At, Setup, Wait
from floorsim.model.scenario import Line
from floorsim.model.scenario.syntax.session_lines import MarketSetting, Origin, TakeOver
from floorsim.model.session.entries import Action, Entry, Fork, Splice
from floorsim.model.session.file_entries import FileEntries
from floorsim.model.session.record import Record
from floorsim.model.session.source import Source
from floorsim.model.visibility.snapshot import Bookmark
from floorsim.model.work import SHORT


class Listener(Protocol):
    """What a journal is told."""

    def keeping_fork(self, fork: Fork, taken: list[int]) -> None: ...

    def splicing(self, setup: Setup, start: int, end: int, entries: Sequence[Entry]) -> None: ...

    def changed(self) -> None: ...


class History:
    """The entries, unfiltered, and the record of those that have been played."""

    def __init__(
        self,
        setup: Setup,
        market: MarketSetting | None,
        entries: list[Entry],
        preamble: Iterable[Line],
        settings: Iterable[Line],
        marks: Iterable[Bookmark],
    ) -> None:
        self.record = Record(setup, market, entries)
        self.market = market
        self.preamble = tuple(preamble)  # a scenario's lines before its first command
        self.settings = tuple(settings)  # those of a scenario's settings that are not in its setup or market
        self.taken_over = market is not None and TakeOver() in self.settings  # the user is the simulated DMM
        self.marks = sorted(marks)  # by count of all commands; a view has them by position
        self.forks: list[Fork] = []  # the lines of history that the user has left, oldest first
        self.actions: dict[int, Action] = {}  # by the identity of each entry, which undo and redo keep
        self.source = Source()
        self.listener: Listener | None = None
        self.rewrites: list[int] = []  # for each time that the past was changed, the count from which
        self.revision = 0  # goes up at every change
        self.edits = self.saved_edits = 0  # how many things the user has done
        self._file_entries = FileEntries(entries)
        self._free_ids: dict[str, int] = {}  # by prefix: where the search for an unused id stopped

    @cached_property
    def timed(self) -> bool:
        """Whether the clock paces it, as in a simulated market or a real day. Any other plays a step at a time."""
        given = (command for command, origin, _ in self.record.entries[:SHORT] if origin is not Origin.USER)
        return self.market is not None or sum(type(command) in (At, Wait) for command in given) > SHORT // 100

    @property
    def unsaved(self) -> bool:
        """Whether the user has done anything since the last save. A market that has only run can be run again."""
        return self.edits != self.saved_edits

    def note_saved(self, edits: int | None = None) -> None:
        """Record that a file has the first so many edits, by default all."""
        self.saved_edits = self.edits if edits is None else edits
        self.notify()

    def notify(self) -> None:
        """Call this after any change."""
        self.revision += 1
        if self.listener:
            self.listener.changed()

    def only_file_after(self, start: int) -> bool:
        """Whether none of the entries from there on is the user's or the simulated market's."""
        return self._file_entries.covers(start, len(self.record.entries))

    def file_entries_after(self, start: int) -> tuple[Entry, ...]:
        return self._file_entries.select(self.record.entries, start)

    def new_id(self, prefix: str) -> str:
        """An id that no order has had, or will have in the scenario."""
        record = self.record

        def is_free(id: str) -> bool:
            return not (id in self._file_entries.ids or id in record.refused_ids or record.exchange.has_had(id))

        numbers = count(self._free_ids.get(prefix, 1))
        self._free_ids[prefix] = next(number for number in numbers if is_free(f"{prefix}{number}".casefold()))
        return f"{prefix}{self._free_ids[prefix]}"

    def set_marks(self, marks: Iterable[Bookmark]) -> None:
        self.marks = sorted(marks)
        self.edits += 1
        self.notify()

    def set_remarks(self, count: int, remarks: tuple[Line, ...]) -> None:
        """Replace the lines that follow so many commands. Nothing is replayed, and there is nothing to undo."""
        record = self.record
        if count:
            old = record.entries[count - 1]
            new = old._replace(remarks=remarks)
            if self.listener:
                self.listener.splicing(record.setup, count - 1, count, [new])
            record.entries[count - 1] = new
            if action := self.actions.get(id(old)):
                self.actions[id(new)] = action._replace(entries=(*action.entries, new))
            if count <= record.count:
                record.remarks = record.remarks.replaced(count, remarks)
        else:
            self.preamble = remarks
        self.edits += 1
        self.notify()

    def keep_fork(self, label: str, instead_of: Fork | None = None) -> None:
        """Keep this line of history among the forks."""
        record = self.record
        fork = Fork(label, record.setup, tuple(record.entries), record.count, tuple(self.marks))
        taken = [index for index, other in enumerate(self.forks) if other is instead_of]
        self.forks = [*(other for other in self.forks if other is not instead_of), fork]
        if self.listener:
            self.listener.keeping_fork(fork, taken)

    def splice(self, splice: Splice, stand: int) -> Splice:
        """Change the list. Returns the splice that undoes it, and then stands after `stand` commands."""
        record, start, entries = self.record, splice.start, splice.entries
        end = len(record.entries) if splice.drop is None else start + splice.drop
        inverse = splice._replace(
            setup=record.setup,
            drop=None if splice.drop is None else len(entries),
            entries=tuple(record.entries[start:end]),
            stand=stand,
            played=record.count,
            marks=tuple(mark for mark in self.marks if start < mark.position <= end),
        )
        if self.listener:
            self.listener.splicing(splice.setup, start, end, entries)
        if start == 0 or splice.setup != record.setup:
            self.record = Record(splice.setup, self.market, [*record.entries[:start], *entries, *record.entries[end:]])
            self.record.compact = record.compact
        else:
            self.record = record.truncated(start) if start < record.count else record
            self.record.entries[start:end] = entries
        if self.record.count < record.count:
            self.rewrites.append(self.record.count)
            self._free_ids.clear()
        self._file_entries.splice(start, end, entries)
        shift = len(entries) - (end - start)
        later = [Bookmark(mark.position + shift, mark.text) for mark in self.marks if mark.position > end]
        self.marks = [*(mark for mark in self.marks if mark.position <= start), *splice.marks, *later]
        self.edits += 1
        return inverse
