"""The session after a given count of commands, as one role may know it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from typing import Any, TypeVar

from floorsim.model.clock import Time
from floorsim.model.commands import Amend, At, Call, Cancel, Ccs, CustomerOrder, Enter, Report, Wait
from floorsim.model.events import Allocated, Amended, Called, Cancelled, Event, Rejected
from floorsim.model.prices import Price, Side
from floorsim.model.reasons import Why
from floorsim.model.scenario import Line, Narration, print_line
from floorsim.model.scenario.syntax.expect_lines import Expectation, ExpectOrder
from floorsim.model.scenario.syntax.session_lines import Origin
from floorsim.model.session import witnesses
from floorsim.model.session.book_view import BookView
from floorsim.model.session.history import History
from floorsim.model.session.preview import preview
from floorsim.model.session.replay import Replay
from floorsim.model.session.series.logs import Log, Samples, Span
from floorsim.model.session.series.track import Track
from floorsim.model.views import Missed, OrderView
from floorsim.model.visibility.chart_data import Heat, MarketHistory, OrderHistory
from floorsim.model.visibility.requests import Request, authorise
from floorsim.model.visibility.roles import Role
from floorsim.model.visibility.rows import Rows
from floorsim.model.visibility.snapshot import Bookmark, Execution, LoggedEvent, Played, Preview, Print

_T = TypeVar("_T")
_Row = TypeVar("_Row")


class View(BookView):
    """A `BookView` with its past: the timeline, logs, stories and charts. It answers a snapshot's `Questions`.

    It stays at its count whatever the session does next. Its sequences are oldest first, and end at its position.
    """

    def __init__(self, history: History, replay: Replay, count: int, end: int, role: Role, participant: Role) -> None:
        """`end` is the furthest count that it may tell of."""
        super().__init__(replay, count, role)
        self._end, self._participant = end, participant
        self._marks, self._preamble, self._actions = history.marks, history.preamble, history.actions

    def at(self, count: int) -> "View":
        """The same history at another count."""
        view = copy(self)
        view._replay, view.count = Replay(self.record), count
        return view

    def back_at(self, position: int) -> "View":
        """The same history at an earlier position, or else this view."""
        return self.at(self._count_at(position)) if position < self.position else self

    # The timeline

    @property
    def position(self) -> int:
        return self.position_of(self.count)

    @property
    def length(self) -> int:
        """The furthest position played."""
        return self.position_of(self._end)

    def position_of(self, count: int) -> int:
        """The position after that many of the session's entries."""
        return self.record.witnesses.position(self.role, min(count, self._end))

    def time_at(self, position: int) -> Time:
        return self.record.times[self._count_at(position)]

    def position_at(self, time: Time) -> int:
        """The last position played by that time."""
        return self.position_of(max(bisect_right(self.record.times, time) - 1, 0))

    def _count_at(self, position: int) -> int:
        return min(self.record.witnesses.count(self.role, position, self._end), self._end)

    def index_at(self, position: int) -> int:
        """The index in `session.entries` of the command that led to a position, for a what-if. Never show it."""
        return self._count_at(position) - 1

    def bookmarks(self) -> list[Bookmark]:
        return [Bookmark(self.position_of(count), text) for count, text in self._marks if count <= self._end]

    def commands(self) -> Sequence[Played]:
        """Row `i` led to position `i + 1`. Unlike the other sequences, it goes on to `length`."""
        return Rows(self.length, lambda row: self._played(row + 1))

    def played(self, position: int) -> Played | None:
        """The command that led to a position, if there is one."""
        return self._played(position) if 0 < position <= self.length else None

    def _played(self, position: int) -> Played:
        count = self._count_at(position)
        entry = self.record.entries[count - 1]
        command, origin, _ = entry
        if isinstance(command, Enter):
            seen = self.role.sees(witnesses.owner_of(command, origin))
        elif isinstance(command, Cancel | Amend):
            seen = self.role.sees_all or self._sees_id(command.id)
        elif isinstance(command, CustomerOrder | Call | Report):
            seen = self.role.sees(command.broker.casefold())
        else:
            seen = not isinstance(command, Ccs) or self._sees_dmm
        played = Played(position, self.record.times[count], command if seen else None, origin if seen else None)
        if origin is not Origin.USER or isinstance(command, At | Wait) or not self._participant.sees_all:
            return played
        if (action := self._actions.get(id(entry))) is None:
            return played._replace(by_hand=True)
        label = action.label if self.role.sees_all or self.role == action.role else ""
        return played._replace(by_hand=True, action=action.number, label=label)

    def events(self, position: int | None = None) -> list[Event]:
        """The events of the command that led to a position, by default this one. It may take a short replay."""
        return self.events_after(self._count_at(self.position if position is None else position))

    def events_after(self, count: int) -> list[Event]:
        """The same, for the last of that many of the session's entries."""
        if count == self.count and self.record.recent_events(count) is None:
            self._replay.exchange(count)  # replaying to here gives the events on the way
        return self._witnessed_events(self._replay.events(count), count)

    def all_events(self) -> Iterator[list[LoggedEvent]]:
        """Each command's events, up to this position. It replays them all."""
        exchange = self.record.exchange_at(0)
        for count, entry in enumerate(self.record.entries[: self.count], 1):
            events = self._witnessed_events(exchange.apply(entry.command), count)
            yield [LoggedEvent(self.position_of(count), exchange.clock, event) for event in events]

    def events_between(self, first: int, last: int) -> list[tuple[Time, Event]]:
        """The events of the commands after so many, up to so many, each with its time."""
        found: list[tuple[Time, Event]] = []
        for count in range(first + 1, min(last, self.count) + 1):
            if self.record.recent_events(count) is None:
                self._replay.exchange(count)
            time = self.record.times[count]
            found += ((time, event) for event in self._witnessed_events(self._replay.events(count), count))
        return found

    def _witnessed_events(self, events: list[Event], count: int) -> list[Event]:
        if events and type(events[0]) is Rejected:
            return events if self.role.sees_all or self.position_of(count) > self.position_of(count - 1) else []
        return [self._redacted(event, count) for event in events if self._witnessed(event)]

    def wheel_at(self, position: int, side: Side, price: Price) -> tuple[str, ...]:
        """The parity wheel at a price, as it stood at a position."""
        return self.at(self._count_at(position + 1) - 1 if position < self.length else self._end).wheel(side, price)

    def market_price_at(self, position: int) -> Price | None:
        """The NBB at a position, or else the NBO, or else the last sale."""
        then = self.at(self._count_at(position))
        return next((lot.price for lot in then.nbbo() if lot), then.last_sale)

    def narration(self) -> str:
        """The Markdown that a scenario last spoke: at first, what comes before its first command."""
        remarks = self.record.remarks
        for row in range(remarks.until(self.count) - 1, -1, -1):
            if text := _narration(remarks.items[row]):
                return text
        return _narration(self._preamble)

    def remarks(self) -> tuple[Line, ...]:
        """A scenario's lines between this command and its next: narration, expectations, a lesson's questions."""
        count = self.count
        lines = self.record.entries[count - 1].remarks if count else self._preamble
        return tuple(line for line in lines if self.role.sees_all or not isinstance(line, Expectation))

    # Tables

    def _rows(self, log: Log[_T], make: Callable[[int, Time, _T], _Row]) -> Sequence[_Row]:
        rows = log.rows_of(self.role, self.count)

        def row(number: int) -> _Row:
            count = log.counts[rows[number]]
            return make(self.position_of(count), self.record.times[count], log.items[rows[number]])

        return Rows(len(rows), row)

    def tape(self) -> Sequence[Print]:
        return self._rows(self.record.tape, lambda position, time, trade: Print(position, time, self._trade(trade)))

    def recorded_auction(self, since: Time) -> Print | None:
        """The latest from that time on. While the stock trades, no change of phase marks it."""
        tape = self.record.tape
        first = tape.until(bisect_left(self.record.times, since) - 1)
        rows = range(tape.until(self.count) - 1, first - 1, -1)
        return next((self.tape()[row] for row in rows if tape.items[row].reason.kind is Why.RECORDED_AUCTION), None)

    def fills(self) -> Sequence[Execution]:
        """The fills of the user's orders."""
        return self._rows(
            self.record.fills,
            lambda position, time, item: Execution(position, time, self._trade(item[0]), self._fill(*item)),
        )

    def announcements(self) -> Sequence[LoggedEvent]:
        """Changes of phase, indications, published imbalances and notices to all."""
        return self._rows(self.record.announcements, LoggedEvent)

    def customer_log(self, kind: type[Called] | type[Allocated]) -> Sequence[LoggedEvent]:
        """The calls and reports, or the allocations, of the customers on the role's blotter."""
        return self._rows(self.record.calls if kind is Called else self.record.allocations, LoggedEvent)

    def rejections(self) -> list[LoggedEvent]:
        """Of the user's and the scenario's commands."""
        return list(self._rows(self.record.refusals, lambda at, time, item: LoggedEvent(at, time, item[0])))

    def my_orders(self) -> list[OrderView]:
        """Those that the user or the scenario entered, open and finished, in order of entry."""
        record, exchange = self.record, self._exchange
        ids = map(record.mine.items.__getitem__, record.mine.rows_of(self.role, self.count))
        return [order for id in ids if (order := record.followed_order(id, exchange))]

    def my_order_ids(self) -> Sequence[str]:
        return self.record.mine.seen_by(self.role, self.count)

    def my_open_ids(self, entered_before: str) -> list[str]:
        """The open ones that are older than that one, found without going through the finished."""
        tracks = self.record.tracks
        limit = tracks[entered_before].entered
        older = (each for each in tracks.unarchived_at(self.count) if each.mine and each.entered < limit)
        own = (each for each in older if self.role.sees(each.owner) and not each.is_finished_by(self.count))
        return [each.id for each in sorted(own, key=lambda each: each.entered)]

    # One order

    def track(self, id: str) -> Track | None:
        """A followed order's unfiltered log. It is never sent."""
        tracks = self.record.tracks
        track = tracks.get(id)
        if track is None and (order := self.record.exchange.order(id)):  # the id may be in another letter case
            track = tracks.get(order.id)
        return track if track and self.role.sees(track.owner) else None

    def order_owner(self, id: str) -> str | None:
        """Whose order this is, unfiltered: None if there is none, and "" if it is nobody's. It is never sent."""
        order = self._exchange.order(id)
        return (self.record.owner(order) or "") if order else None

    def follows(self, id: str) -> bool:
        """Whether an order's story and history are to hand. The user's are; `Cursor.follow` gets any other's."""
        return self.track(id) is not None

    def story(self, id: str) -> Sequence[LoggedEvent]:
        """All that has happened to a followed order, and why it stayed when its side of the NBBO moved.

        Of an order that was rejected on entry, that is the whole story.
        """
        if (track := self.track(id)) and track.entered <= self.count:
            story, times = track.story, self.record.times

            def row(number: int) -> LoggedEvent:
                count = story.counts[number]
                return LoggedEvent(self.position_of(count), times[count], self._redacted(story.items[number], count))

            return Rows(story.until(self.count), row)
        rejections = self.rejections() if id.casefold() in self.record.refused_ids else ()
        return [each for each in rejections if (getattr(each.event, "id", "") or "").casefold() == id.casefold()]

    def story_types(self, id: str) -> Sequence[type]:
        """The type of each event in `story`, to filter it by. The story's own rows cost far more to make."""
        if (track := self.track(id)) and track.entered <= self.count:
            events = track.story.items
            return Rows(track.story.until(self.count), lambda number: type(events[number]))
        return [type(each.event) for each in self.story(id)]

    def terms_before(self, id: str, position: int) -> dict[str, Any]:
        """A followed order's `size`, `price` and terms as they were just before a position."""
        track = self.track(id)
        entry = self.record.entries[track.entered - 1].command if track else None
        if not (track and isinstance(entry, Enter) and entry.id == track.id):
            return {}
        terms = {"size": entry.size, "price": entry.price, **entry.terms._asdict()}
        story, fills, last = track.story, track.series["fills"], self._count_at(position) - 1
        since = 0  # the count after which fills come off that size
        for row in [row for row in range(story.until(last)) if type(story.items[row]) in (Amended, Cancelled)]:
            count, event = story.counts[row], story.items[row]
            if type(event) is Cancelled:
                terms["size"] -= event.shares
            elif isinstance(amendment := self.record.entries[count - 1].command, Amend):
                terms.update(amendment.changes)
                since = count - 1 if "size" in dict(amendment.changes) else since
        terms["size"] -= sum(fills.sizes[bisect_right(fills.counts, since) : bisect_right(fills.counts, last)])
        return terms

    def missed(self, id: str, position: int | None = None) -> list[Missed]:
        """Each trade of the command that led to a position, and why the order had no part in it. A short replay."""
        count = self._count_at(self.position if position is None else position)
        if not count or not self.order(id):
            return []
        found = self.record.exchange_at(count - 1).missed(self.record.entries[count - 1].command, id)
        return [Missed(self._trade(trade), reason and self._reason(reason)) for trade, reason in found]

    def preview(self, command: Enter | Amend | Cancel) -> Preview:
        """What would come of it, here and now. A few milliseconds."""
        allowed = authorise(Request(self._participant, command), self.order_owner)
        assert isinstance(allowed, Enter | Amend | Cancel)
        return preview(self, self._exchange, allowed)

    def expect_line(self, id: str) -> str | None:
        """An order's present state, as a line for a scenario."""
        if not (order := self.order(id)):
            return None
        keys = ["price", "reach", "filled", "left", "shown"]
        if not order.terms.discretion:
            keys.remove("reach")
        if order.terms.issuer:
            keys.append("unsafe")
        return print_line(ExpectOrder(order.id, tuple((key, getattr(order, key)) for key in keys)))

    # Charts. Each takes the positions to cover, by default all up to the present, and starts with the point in force
    # at `since`. With `limit`, each series is thinned evenly to about that many points, always keeping its last.

    def _span(self, since: int, until: int | None, limit: int | None) -> Span:
        last = self.count if until is None else min(self._count_at(until), self.count)
        return Span(self.role, self.record.witnesses, self._count_at(since), last, limit)

    def history(self, since: int = 0, until: int | None = None, limit: int | None = None) -> MarketHistory:
        return self.record.chart.read(self._span(since, until, limit))

    def order_history(
        self, id: str, since: int = 0, until: int | None = None, limit: int | None = None
    ) -> OrderHistory | None:
        track = self.track(id)
        if track is None or track.entered > self.count:
            return None
        return track.read(self._span(since, until, limit))

    def heat(
        self, since: int = 0, until: int | None = None, limit: int | None = 1_000, *, hidden: bool = False
    ) -> Heat:
        """Quoted depth, away quotes included. With `hidden`, the shares not shown, which only the instructor gets."""
        chart = self.record.chart
        samples = chart.shown if not hidden else chart.hidden if self.role.sees_all else Samples()
        return samples.read(self._span(since, until, limit))


def _narration(lines: tuple[Line, ...]) -> str:
    return "\n".join(line.text for line in lines if isinstance(line, Narration))
