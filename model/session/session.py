"""A session is its list of commands. This moves along the list and changes it; a `View` reads the result."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from copy import copy
from enum import Enum, auto
from functools import cached_property
from typing import Final, Protocol

from floorsim.model.clock import CLOSING_BELL, Time
from floorsim.model.commands import At, Command, Desk, Enter, Setup, Wait
from floorsim.model.events import Rejected
from floorsim.model.exchange import Exchange
from floorsim.model.rulebooks import RULEBOOKS
from floorsim.model.scenario import Line, print_command
from floorsim.model.scenario.session_lines import MarketSetting
from floorsim.model.session.entries import Entry, Fork, Mark, Origin, Splice
from floorsim.model.session.feed import market_for
from floorsim.model.session.record import SHORT
from floorsim.model.session.roles import INSTRUCTOR, Role
from floorsim.model.session.timeline import Timeline
from floorsim.model.session.view import View
from floorsim.model.session.watch import Lookout, Until, Watch, kind_of
from floorsim.model.session.work import STRIDE, Work, finish

BUDGET: Final = 500  # commands in one call of `advance`: well within a frame
MAX_BOOKMARK: Final = 200  # characters


class Pace(Enum):
    """Why playing stopped."""

    ARRIVED = auto()  # nothing more is due by that time
    BEHIND = auto()  # the budget ran out first: call again
    WATCHED = auto()  # what was watched for has happened
    ENDED = auto()  # there are no more commands


class Listener(Protocol):
    """A journal."""

    def shelving(self, fork: Fork, taken: list[int]) -> None: ...
    def splicing(self, setup: Setup, start: int, end: int, entries: Sequence[Entry]) -> None: ...
    def changed(self) -> None: ...


class Session:
    """Read it through `view`. Further commands come from the unplayed entries, then from the simulated market, if any.

    A *position* is a number of commands played, counting only those that `role` could tell had happened. Every
    position that `view` gives can be passed to `seek`, until the role changes.

    A method that returns `Work` does nothing until it is iterated. The session is sound between any two steps.
    """

    def __init__(
        self,
        setup: Setup | None = None,
        *,
        market: MarketSetting | None = None,
        entries: Iterable[Entry] = (),
        preamble: Iterable[Line] = (),
        settings: Iterable[Line] = (),
        marks: Iterable[Mark] = (),
    ) -> None:
        """With no arguments, an empty market to drive by hand. See also `simulated`, and `storage.open_session`."""
        self.timeline = Timeline(setup or Setup(), market, list(entries))
        self.preamble = tuple(preamble)  # a scenario's lines before its first command
        self.settings = tuple(settings)  # and those of its settings that are not the session's own
        self.marks = sorted(marks)  # by count of all commands; `view.bookmarks()` has them by position
        self.forks: list[Fork] = []  # the lines of history that the user has left, oldest first
        self.listener: Listener | None = None
        self.revision = 0  # goes up at every change, so that a window draws only when it must
        self.epoch = 0  # goes up when rows already read may no longer hold: history was rewritten, or the role changed
        self.edits = self._saved_edits = 0  # how many things the user has done
        self._role = INSTRUCTOR
        self._undo: list[Splice] = []
        self._redo: list[Splice] = []
        self._play_if_short()

    @classmethod
    def simulated(cls, preset: str, seed: int, rulebook: int = 2011) -> "Session":
        """A simulated market, before its first command."""
        market, setup = market_for(preset, seed, rulebook)
        return cls(setup, market=market)

    # Reading

    @property
    def role(self) -> Role:
        """Who is looking: the instructor, unless set."""
        return self._role

    @role.setter
    def role(self, role: Role) -> None:
        self._role = role
        self.epoch += 1
        self.revision += 1

    @property
    def view(self) -> View:
        """What `role` may know at the present position. It stays current as the session moves."""
        return View(self, self._role)

    @property
    def exchange(self) -> Exchange:
        """The Exchange at the present position, unfiltered, for hand controls and scoring. Never apply to it."""
        return self.timeline.exchange

    @property
    def setup(self) -> Setup:
        return self.timeline.record.setup

    @property
    def market(self) -> MarketSetting | None:
        return self.timeline.market

    @property
    def entries(self) -> Sequence[Entry]:
        """Every command, unfiltered, a scenario's unplayed rest included."""
        return self.timeline.entries

    @property
    def next_time(self) -> Time | None:
        """When the next command falls due. None if there is none."""
        return self.timeline.next_time

    @cached_property
    def timed(self) -> bool:
        """Whether the clock paces it, as in a simulated market or a real day. Play any other a `step` at a time."""
        given = (command for command, origin, _ in self.entries[:SHORT] if origin is not Origin.USER)
        return self.market is not None or sum(type(command) in (At, Wait) for command in given) > SHORT // 100

    @property
    def unsaved(self) -> bool:
        """Whether the user has done anything since the last save. A market that has only run can be run again."""
        return self.edits != self._saved_edits

    def note_saved(self, edits: int) -> None:
        self._saved_edits = edits
        self._changed()

    def reader(self) -> "Session":
        """The same history with a position of its own, only to be read, and only until this one's past changes."""
        twin = copy(self)
        twin.timeline, twin.listener = self.timeline.twin(), None
        return twin

    def brokers(self) -> list[str]:
        """Whose view can be taken: the user's brokers, then any others with open orders."""
        mine = (track.owner for track in self.timeline.record.mine.items if track.desk is Desk.BROKER)
        others = sorted(order.owner for order in self.exchange.orders(Desk.BROKER))
        return [name for name in dict.fromkeys([*mine, *others]) if name]

    def new_id(self, prefix: str = "e") -> str:
        """An id that no order has had, or will have in the scenario."""
        rejected = (rejection.id or "" for rejection, _ in self.timeline.record.refusals.items)
        taken = self._ids_in_file | {id.casefold() for id in rejected}
        ids = (f"{prefix}{number}" for number in range(1, 10**9))
        return next(id for id in ids if id.casefold() not in taken and not self.timeline.record.exchange.order(id))

    @cached_property
    def _ids_in_file(self) -> frozenset[str]:
        given = (command for command, origin, _ in self.entries if origin is Origin.FILE)
        return frozenset(command.id.casefold() for command in given if type(command) is Enter)

    # Moving

    def step(self) -> bool:
        """Forward one position. False at the end."""
        view, moved = self.view, False
        position = view.position
        while not moved and self.timeline.forward() is not None:
            moved = view.position > position
        self._changed()
        return moved

    def step_back(self) -> bool:
        position = self.view.position
        self.seek(position - 1)
        return position > 0

    def seek(self, position: int) -> None:
        """Go to any position from 0 to `view.length`, or the nearest."""
        record = self.timeline.record
        self._stand(record.witnesses.count(self._role, max(position, 0) + 1, record.count) - 1)

    def seek_time(self, time: Time) -> None:
        """Go to the last position played by that time."""
        self._stand(max(bisect_right(self.timeline.record.times, time) - 1, 0))

    def advance(self, time: Time | None, budget: int = BUDGET, watch: Watch | None = None) -> Pace:
        """Play the commands due by that time (None: by any time), but no more than `budget` of them."""
        timeline, start, pace = self.timeline, self.timeline.count, Pace.BEHIND
        lookout = Lookout(watch, self._role, timeline.record, timeline.exchange) if watch else None
        for _ in range(budget):
            due = timeline.next_time
            if due is not None and time is not None and due > time:
                pace = Pace.ARRIVED
            elif (events := timeline.forward()) is None:
                pace = Pace.ENDED
            elif lookout and lookout.sees(timeline.count, events, timeline.exchange):
                pace = Pace.WATCHED
            else:
                continue
            break
        if timeline.count != start:
            self._changed()
        return pace

    def run(self, watch: Watch | None = None, time: Time | None = None) -> Work[Pace]:
        """Play until what is watched for happens, or that time, or the end."""
        start = self.view.clock
        while (pace := self.advance(time, STRIDE, watch)) is Pace.BEHIND:
            if time is None and not self.market:
                yield self.timeline.count / len(self.entries)
            else:
                yield min((self.view.clock - start) / max((time or CLOSING_BELL) - start, 1), 1.0)
        return pace

    def jump(self, id: str, *kinds: Until, back: bool = False) -> bool:
        """Go to a followed order's next or previous move or fill (or only those `kinds`), among what has been played.

        False, without moving, if there is none: `run` looks further ahead.
        """
        view = self.view
        if not (track := view.track(id)):
            return False
        story, position = track.story, view.position
        now = story.until(self.timeline.count)
        for row in range(now - 1, -1, -1) if back else range(now, len(story.items)):
            there = view.position_of(story.counts[row])
            if there != position and kind_of(story.items[row]) in (kinds or (Until.MOVES, Until.FILLS)):
                self.seek(there)
                return True
        return False

    def follow(self, id: str) -> Work[None]:
        """Get the story and chart lines of an order that is not the user's, by replay, and keep them up."""
        if self.view.order(id):
            yield from self.timeline.record.follow(id)
            self.revision += 1

    def catch_up(self, played: int, count: int) -> Work[None]:
        """Have at least `played` entries played, then stand after `count` of them."""
        timeline = self.timeline
        start, played = timeline.record.count, min(played, len(self.entries))
        while (record := timeline.record).count < min(played, len(self.entries)):
            for _ in range(min(STRIDE, played - record.count)):
                record.play_next()
            if len(self.entries) > SHORT:
                self._stand(count)
                yield (record.count - start) / (played - start)
        self._play_if_short()
        self._stand(count)

    def _stand(self, count: int) -> None:
        self.timeline.count = min(count, self.timeline.record.count)
        self._changed()

    def _play_if_short(self) -> None:
        """A short scenario is on the timeline whole from the start."""
        record = self.timeline.record
        while record.count < len(self.entries) <= SHORT:
            record.play_next()

    def _changed(self) -> None:
        self.revision += 1
        if self.listener:
            self.listener.changed()

    # Acting

    def act(self, *commands: Command, label: str = "") -> list[Rejected]:
        """Apply the user's commands here, as one action to undo, and return any rejections.

        A scenario's later commands follow on. Later commands of the user's or the market's make it a fork:
        they leave the timeline, and the line that had them goes to `forks`.
        """
        if not commands:
            return []
        timeline, view = self.timeline, self.view
        if view.position == view.length and not self._only_a_file_after(timeline.count):
            timeline.count = timeline.record.count  # commands that the role cannot see are no cause to fork
        start, label = timeline.count, label or print_command(commands[0])
        action = tuple(Entry(command, Origin.USER) for command in commands)
        forking = not self._only_a_file_after(start)
        if forking:
            self.shelve(label)
        if forking or self.market:  # what the market does next goes with the action, when that is undone
            self._do(Splice(label, self.setup, start, None, action + self._file_after(start), start, start))
        else:
            self._do(Splice(label, self.setup, start, 0, action, start, start))
        outcomes = [timeline.forward() or [] for _ in action]
        self._play_if_short()
        self._changed()
        return [event for events in outcomes for event in events if type(event) is Rejected]

    @property
    def undo_label(self) -> str | None:
        """What `undo` would take back, if anything."""
        return self._undo[-1].label if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo[-1].label if self._redo else None

    def undo(self) -> Work[None]:
        """Go back to the moment before the user's last action, as things were then."""
        yield from self._revert(self._undo, self._redo)

    def redo(self) -> Work[None]:
        yield from self._revert(self._redo, self._undo)

    def reset(self) -> None:
        """Start again, with the same seed or the same scenario and none of the user's commands. It can be undone."""
        if any(entry.origin is Origin.USER for entry in self.entries):
            self.shelve("reset")
        finish(self.rewrite(Splice("reset", self.setup, 0, None, self._file_after(0), 0, 0)))

    def set_rulebook(self, year: int) -> Work[None]:
        """Play the same commands again under another rulebook, up to the same place. It can be undone."""
        if year not in RULEBOOKS:
            raise ValueError(f"There is no rulebook of {year}.")
        if year != self.setup.rulebook:
            setup, timeline = self.setup._replace(rulebook=year), self.timeline
            yield from self.rewrite(Splice(f"rulebook {year}", setup, 0, 0, (), timeline.count, timeline.record.count))

    def switch_to(self, fork: Fork) -> Work[None]:
        """Take up another line of history, at its end. This one goes to `forks` in its place."""
        self.shelve("switch", instead_of=fork)
        pairs = enumerate(zip(self.entries, fork.entries, strict=False))
        start = next((index for index, (a, b) in pairs if a is not b), min(len(self.entries), len(fork.entries)))
        marks = tuple(mark for mark in fork.marks if mark.position > start)
        rest, played = fork.entries[start:], fork.played
        yield from self.rewrite(Splice("switch", fork.setup, start, None, rest, played, played, marks))

    def rewrite(self, splice: Splice) -> Work[None]:
        """Change the list of commands, as one action to undo."""
        self._do(splice)
        yield from self.catch_up(splice.played, splice.stand)

    def bookmark(self, text: str) -> None:
        """Mark the present position. An earlier mark here is replaced."""
        self.unbookmark(self.view.position)
        self.marks = sorted([*self.marks, Mark(self.timeline.count, " ".join(text.split())[:MAX_BOOKMARK])])
        self.edits += 1
        self._changed()

    def unbookmark(self, position: int) -> None:
        view = self.view
        kept = [mark for mark in self.marks if view.position_of(mark.position) != position]
        if kept != self.marks:
            self.marks, self.edits = kept, self.edits + 1
            self._changed()

    def _only_a_file_after(self, start: int) -> bool:
        return all(entry.origin is Origin.FILE for entry in self.entries[start:])

    def _file_after(self, start: int) -> tuple[Entry, ...]:
        return tuple(entry for entry in self.entries[start:] if entry.origin is Origin.FILE)

    def shelve(self, label: str, instead_of: Fork | None = None) -> None:
        """Keep this line of history among the forks."""
        fork = Fork(label, self.setup, tuple(self.entries), self.timeline.record.count, tuple(self.marks))
        taken = [index for index, other in enumerate(self.forks) if other is instead_of]
        self.forks = [*(other for other in self.forks if other is not instead_of), fork]
        if self.listener:
            self.listener.shelving(fork, taken)

    def _do(self, splice: Splice) -> None:
        self._undo.append(self._splice(splice))
        self._redo.clear()

    def _revert(self, source: list[Splice], target: list[Splice]) -> Work[None]:
        if source:
            splice = source.pop()
            target.append(self._splice(splice))
            yield from self.catch_up(splice.played, splice.stand)

    def _splice(self, splice: Splice) -> Splice:
        """Returns the splice that undoes it."""
        label, setup, start, drop, entries, _, _, marks = splice
        timeline, record = self.timeline, self.timeline.record
        end = len(self.entries) if drop is None else start + drop
        inverse = Splice(
            label,
            self.setup,
            start,
            None if drop is None else len(entries),
            tuple(self.entries[start:end]),
            timeline.count,
            record.count,
            tuple(mark for mark in self.marks if start < mark.position <= end),
        )
        if self.listener:
            self.listener.splicing(setup, start, end, entries)
        self.epoch += start < record.count
        timeline.splice(setup, start, end, entries)
        shift = len(entries) - (end - start)
        later = [Mark(mark.position + shift, mark.text) for mark in self.marks if mark.position > end]
        self.marks = [*(mark for mark in self.marks if mark.position <= start), *marks, *later]
        self.edits += 1
        return inverse
