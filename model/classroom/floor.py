"""One book in a class: the whole class's on one floor, or one broker's in an exam."""

import zlib
from bisect import insort
from collections.abc import Iterable
from itertools import chain, islice
from typing import Final

from floorsim.model.classroom.tallies import BROKERS_DESKS, FloorTallies, SeatFigures
from floorsim.model.clock import Time
from floorsim.model.commands import At, Call, Command, CustomerOrder
from floorsim.model.exchange import ENGINE_VERSION
from floorsim.model.playing import Pace
from floorsim.model.scenario import Narration, print_line, print_scenario
from floorsim.model.scenario.syntax.session_lines import Saved
from floorsim.model.session.entries import Splice
from floorsim.model.session.session import Session
from floorsim.model.simulation.presets import Story
from floorsim.model.storage.document import lines_of
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.debrief import instructions, order_in_words
from floorsim.model.visibility.roles import Role
from floorsim.model.work import Work

_LINES_A_PART: Final = 5_000


class Floor:
    """A session, the customers who are still to come, and the brokers' tallies."""

    def __init__(self, session: Session, day: Assignment, alone: bool) -> None:
        self.session, self.tallies, self._day = session, FloorTallies(session, day, alone), day
        session.record.compact = True
        self._to_come: list[tuple[Time, CustomerOrder | Call]] = []
        self._open: dict[Role, tuple[int, list[str]]] = {}  # how many orders have been looked at, and the open ones
        self._filled: dict[Role, tuple[int, int]] = {}  # how many fills have been added up, and their shares
        self._words: dict[str, tuple[object, tuple[str, ...]]] = {}

    @property
    def clock(self) -> Time:
        return self.session.exchange.clock

    def copy(self) -> "Floor":
        """The same day as far as it has gone, to go on by itself with one broker. Nothing is replayed."""
        session, history, count = self.session, self.session.history, self.session.cursor.count
        twin = Session(session.setup, market=history.market, preamble=history.preamble)
        twin.plays_ahead, twin.history.timed = False, history.timed
        twin.history.splice(Splice("", session.setup, 0, 0, tuple(session.entries), 0, 0), 0)
        twin.history.record = session.record.truncated(count)
        twin.cursor.move_to(count)
        return Floor(twin, self._day, alone=True)

    def give(self, *commands: Command) -> None:
        self.session.act(*commands)
        self.session.clear_undo()

    def narrate(self, markdown: str) -> None:
        """It goes on a command that everyone can tell has happened."""
        self.give(At(self.clock))
        self.session.history.set_remarks(self.session.cursor.count, (Narration(markdown),))

    def set_news(self, news: tuple[Story, ...]) -> None:
        """The checkpoints' markets are told too, since a `copy` is played on from one."""
        record = self.session.record
        for feed in filter(None, (record.feed, *(each.feed for each in record.checkpoints))):
            feed.set_news(news)

    def expect(self, script: Iterable[tuple[Time, CustomerOrder | Call]]) -> None:
        """Have these customers come at their times, or at once if those have passed."""
        for line in script:
            insort(self._to_come, line, key=lambda each: each[0])
        self._let_in(self.clock)

    def advance(self, time: Time | None, budget: int) -> Pace:
        while self._to_come and (time is None or self._to_come[0][0] <= time):
            due = self._to_come[0][0]
            if (pace := self.session.advance(due, budget)) is not Pace.ARRIVED:
                return pace
            if due > self.clock:
                self.give(At(due))
            self._let_in(due)
        return self.session.advance(time, budget)

    def _let_in(self, time: Time) -> None:
        while self._to_come and self._to_come[0][0] <= time:
            self.give(self._to_come.pop(0)[1])

    def figures(self, role: Role) -> SeatFigures:
        if recorder := self.tallies.of(role.broker or ""):
            return recorder.figures
        count, record = self.session.cursor.count, self.session.record
        ids = record.mine.seen_by(role, count)
        read, open_ids = self._open.get(role, (0, []))
        orders = map(self.session.exchange.order, [*open_ids, *ids[read:]])
        left = {order.id: order.left for order in orders if order and order.left and order.desk in BROKERS_DESKS}
        self._open[role], working = (len(ids), list(left)), sum(left.values())
        fills, (added, shares) = record.fills.seen_by(role, count), self._filled.get(role, (0, 0))
        self._filled[role] = len(fills), shares + sum(fill.shares for _, fill in fills[added:])
        return SeatFigures(0, self._filled[role][1], working)

    def orders_in_words(self, broker: str) -> tuple[str, ...]:
        if not (recorder := self.tallies.of(broker)):
            return ()
        if self._words.get(broker, (None,))[0] != (calls := len(recorder.given)):
            customers, symbol = recorder.customers, self.session.setup.symbol
            lines = ([f"{each.account}: {order_in_words(each, symbol)}.", *instructions(each)] for each in customers)
            self._words[broker] = calls, tuple(map(" ".join, lines))
        return self._words[broker][1]

    def text(self) -> Work[list[bytes]]:
        """All that has been played, as the compressed parts of a `.floor` file. It has every command, and no seed."""
        session, count = self.session, self.session.cursor.count
        saved = Saved(ENGINE_VERSION, count, f"{session.record.digests[count]:08x}")
        head = print_scenario(session.setup, session.preamble, [saved])
        lines = chain(head, map(print_line, lines_of(islice(session.entries, count))))
        parts: list[bytes] = []
        while batch := list(islice(lines, _LINES_A_PART)):
            parts.append(zlib.compress("\n".join([*batch, ""]).encode()))
            yield min(len(parts) * _LINES_A_PART / max(count, 1), 1.0)
        return parts
