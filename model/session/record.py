"""What is kept of the commands played so far. A record only grows, so a view of it never changes.

Only trades, public announcements and the followed orders' events are kept for long. Any other comes back by replay.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable, MutableSequence
from copy import copy
from typing import Final, NamedTuple

from floorsim.model.clock import Time
from floorsim.model.commands import (
    Amend,
    At,
    Away,
    Call,
    Cancel,
    Ccs,
    Command,
    CustomerOrder,
    Desk,
    Enter,
    ReplayQuote,
    Report,
    Setup,
    Wait,
)
from floorsim.model.events import (
    DMM,
    Allocated,
    Called,
    Event,
    Fill,
    Indicated,
    Notice,
    PhaseChanged,
    Published,
    Rejected,
    Sale,
    Trade,
)
from floorsim.model.exchange import Exchange, SavedState
from floorsim.model.explain.non_events import stayed
from floorsim.model.fills import orders_in
from floorsim.model.pages import compressed
from floorsim.model.reasons import Why
from floorsim.model.scenario import Line
from floorsim.model.scenario.syntax.session_lines import MarketSetting, Origin
from floorsim.model.session import digest, witnesses
from floorsim.model.session.entries import Entry
from floorsim.model.session.market_feed import MarketFeed
from floorsim.model.session.series.chart import HEAT_INTERVAL, ChartSeries, prices_only
from floorsim.model.session.series.logs import Log, OwnedLog
from floorsim.model.session.series.track import Track
from floorsim.model.session.series.tracks import Tracks
from floorsim.model.views import OrderView
from floorsim.model.visibility.requests import owner_by_prefix
from floorsim.model.visibility.roles import Witnesses
from floorsim.model.work import (
    SHORT,
    STRIDE,
    Work,
)

CHECKPOINT_INTERVAL: Final = 400  # commands; more if the book is so large that snapshots would outweigh them
SNAPSHOT_BYTES_A_COMMAND: Final = 250
FOLLOWED_FROM_A_FILE: Final = 500  # orders; the story of any further one is found by replay
LONG_DAY: Final = 20_000  # commands, from which checkpoints are compressed
RECENT: Final = 2_000  # commands whose events are kept

_LONG_LOGS: Final = "tape", "fills", "allocations", "refusals"
_ANNOUNCEMENTS: Final = (PhaseChanged, Indicated, Published, Notice)


class Checkpoint(NamedTuple):
    """The Exchange and the simulated market after so many commands, to replay from."""

    commands: int
    snapshot: SavedState
    feed: MarketFeed | None


class Record:
    """The Exchange after the last command played, with logs and checkpoints that reach back to the first."""

    def __init__(self, setup: Setup, market: MarketSetting | None, entries: list[Entry]) -> None:
        self.setup = setup
        self.entries: MutableSequence[Entry] = entries  # the first `count` have been played
        self.count = 0
        self.for_comparison = False  # it then needs no digest and no heat map
        self.compact = False  # as in a class: all is compressed from the start, and entries lose their identity
        self.exchange = Exchange(setup)
        self.feed = MarketFeed(market) if market else None
        first = entries[0].command if entries else None  # an `at` there sets the starting time
        start = first.time if type(first) is At and market is None else self.exchange.clock
        self.times = array("q", [start])  # by count, as are the digests
        self.digests = array("I", [0])
        self.witnesses = Witnesses()
        self.chart = ChartSeries(self.exchange, start)
        self.tape: Log[Trade] = Log()
        self.announcements: Log[Event] = Log()
        self.calls: OwnedLog[Called | Allocated] = OwnedLog()
        self.allocations: OwnedLog[Called | Allocated] = OwnedLog()
        self.refusals: OwnedLog[tuple[Rejected, str | None]] = OwnedLog()  # not the market's. Each with whose
        self.refused_ids: dict[str, int] = {}  # in lower case, but for followed orders'. Each with its first count
        self.remarks: Log[tuple[Line, ...]] = Log()
        self.tracks = Tracks()
        self.mine: OwnedLog[str] = OwnedLog()  # the ids of the orders that the user or the scenario entered
        self.fills: OwnedLog[tuple[Trade, Fill]] = OwnedLog()  # of those
        self.checkpoints: list[Checkpoint] = []
        self._endings: dict[str, tuple[int, OrderView]] = {}  # of the finished orders that have been asked for
        self._recent: deque[list[Event]] = deque(maxlen=RECENT)
        # For how many more of the user's hidden commands, and public ones, the heat map takes a sample.
        self.samples_left = [SHORT, SHORT]
        self._pegs: list[str] = []
        self._moving_reaches: list[Track] = []
        self._checkpoint()

    def play_next(self) -> list[Event] | None:
        """Play the next entry or, after the last, the market's next command. None if there is neither."""
        feed = self.feed
        if self.count < len(self.entries):
            entry = self.entries[self.count]
            if feed and entry.origin is Origin.MARKET:
                feed.follow(entry.command, self.exchange)
        elif feed and (command := feed.next(self.exchange)) is not None:
            entry = Entry(command, Origin.MARKET, feed.headlines(command, self.exchange))
            self.entries.append(entry)
        else:
            return None
        return self._play(entry)

    def _play(self, entry: Entry) -> list[Event]:
        command, origin, remarks = entry
        exchange = self.exchange
        before = exchange.order(command.id) if type(command) is Cancel or type(command) is Amend else None
        events = exchange.apply(command)
        if self.feed:
            self.feed.observe(exchange, command, events, origin is not Origin.MARKET)
        self.count = count = self.count + 1
        self._recent.append(events)
        time = exchange.clock
        self.times.append(time)
        digests, kept = self.digests, not self.for_comparison
        digests.append(digest.extend(digests[-1], count, events) if events and kept else digests[-1])
        if remarks:
            self.remarks.add(count, remarks)

        public = self._note_witnesses(entry, events, before)
        if events and type(events[0]) is Rejected:
            self._note_rejection(entry, events[0], before)
        elif type(command) is At or type(command) is Wait:
            if events:
                self._note_events(events, time)
            if kept and time // HEAT_INTERVAL != self.times[-2] // HEAT_INTERVAL:
                self.chart.note_depth(count, time, exchange, public=True)
        else:
            if type(command) is Enter and origin is not Origin.MARKET:
                self._start_track(command, origin)
            if events:
                self._note_events(events, time)
            if (nbbo := self.chart.note_quotes(count, time, exchange)) and self._pegs:
                for stay in stayed(exchange, nbbo, events, self._pegs):
                    self.tracks.live[stay.id].note(count, time, stay)
            for track in self._moving_reaches:
                track.note_state(count, time, exchange)
            if type(command) not in (Enter, Cancel, Away, ReplayQuote):
                self.chart.note_state(count, time, exchange)
            if kept and origin is not Origin.MARKET:  # after so many, the clock's samples are enough
                self.samples_left[public] -= origin is Origin.USER
                if self.samples_left[public] >= 0 if origin is Origin.USER else len(self.witnesses.public) <= SHORT:
                    self.chart.note_depth(count, time, exchange, public=public)
        if count >= self._checkpoint_due:
            self._checkpoint()
        return events

    def _note_witnesses(self, entry: Entry, events: list[Event], before: OrderView | None) -> bool:
        """Returns whether everyone could tell."""
        command, seen_by = entry.command, witnesses.ALL
        if type(command) is Enter or type(command) is Cancel or type(command) is Amend:
            if type(command) is Amend or not witnesses.is_plainly_public(events, before, self.setup.round_lot):
                seen_by = witnesses.witnesses(
                    command, events, before, self._owner_of_command(entry, before), self.exchange
                )
        elif isinstance(command, CustomerOrder | Call | Report):
            seen_by = (command.broker.casefold(),)
        elif type(command) is Ccs or (events and type(events[0]) is Rejected):
            seen_by = (DMM,)
        if seen_by is witnesses.ALL:
            self.witnesses.public.append(self.count)
            return True
        for owner in seen_by:
            self.witnesses.add(self.count, owner)
        return False

    def _owner_of_command(self, entry: Entry, order: OrderView | None) -> str | None:
        if type(entry.command) is Enter:
            return witnesses.owner_of(entry.command, entry.origin)
        if type(entry.command) is Cancel or type(entry.command) is Amend:
            return self.owner(order) if order else owner_by_prefix(entry.command.id)
        if isinstance(entry.command, CustomerOrder | Call | Report):
            return entry.command.broker.casefold()
        return DMM

    def owner(self, order: OrderView) -> str | None:
        """Whose order it is, as `Role.sees` takes it."""
        if order.desk is not Desk.BLOCK:
            return order.owner
        track = self.tracks.get(order.id)
        return track.owner if track else None

    def _note_rejection(self, entry: Entry, rejected: Rejected, order: OrderView | None) -> None:
        followed = order is not None and order.id in self.tracks
        if entry.origin is not Origin.MARKET:
            owner = self._owner_of_command(entry, order)
            self.refusals.add(self.count, (rejected, owner), owner)
            if not followed:
                self.refused_ids.setdefault((rejected.id or "").casefold(), self.count)
        if order and followed:
            self.tracks.to_change(order.id, self.count).note(self.count, self.exchange.clock, rejected)

    def _start_track(self, command: Enter, origin: Origin) -> None:
        if origin is Origin.USER or len(self.mine.items) < FOLLOWED_FROM_A_FILE:
            order = self.exchange.order(command.id)
            assert order is not None
            owner = witnesses.owner_of(command, origin)
            self.tracks.live[order.id] = Track(order, owner, self.count, mine=True)
            self.mine.add(self.count, order.id, owner)

    def _note_events(self, events: list[Event], time: Time) -> None:
        count, tracks = self.count, self.tracks.live
        touched: list[Track] = []
        for event in events:
            if type(event) is Trade:
                touched += self._note_trade(event, time)
            elif track := tracks.get(getattr(event, "id", "")):
                track.note(count, time, event)
                touched.append(track)
            elif isinstance(event, Called | Allocated):
                (self.calls if type(event) is Called else self.allocations).add(count, event, event.broker)
            elif type(event) in _ANNOUNCEMENTS and not getattr(event, "id", None):
                self.announcements.add(count, event)
                self.chart.note_state(count, time, self.exchange)
        for track in dict.fromkeys(touched):
            watched = track.pegging, track.reach_moves
            track.note_state(count, time, self.exchange)
            if watched != (track.pegging, track.reach_moves):
                self._list_watched([track])
            if track.finished == count:
                self.tracks.note_finished(track.id, count)

    def _note_trade(self, trade: Trade, time: Time) -> list[Track]:
        if trade.sale is not Sale.UNPRINTED:
            self.tape.add(self.count, trade)
        if trade.sale is not Sale.UNPRINTED and trade.reason.kind is not Why.TAPE_ONLY_PRINT:  # not the price now
            self.chart.series["trades"].mark(self.count, time, trade.price, trade.shares)
        parties: list[Track] = []
        for fill in trade.fills:
            if track := self.tracks.live.get(fill.id):
                if track.mine:
                    self.fills.add(self.count, (trade, fill), track.owner)
                if track not in parties:
                    track.note(self.count, time, trade)
                    parties.append(track)
        return parties

    def _list_watched(self, changed: Iterable[Track]) -> None:
        """Bring up to date the lists of orders that can change with no event of their own."""
        tracks = dict.fromkeys([*(self.tracks[id] for id in self._pegs), *self._moving_reaches, *changed])
        self._pegs = [track.id for track in tracks if track.pegging]
        self._moving_reaches = [track for track in tracks if track.reach_moves]

    def followed_order(self, id: str, exchange: Exchange) -> OrderView | None:
        """The order as it stands there. A finished one is cached: a day has many, and each frame reads them."""
        if (ending := self._endings.get(id)) and ending[0] <= exchange.count:
            return ending[1]
        order = exchange.order(id)
        if order and not order.left and (finished := self.tracks[id].finished) and finished <= exchange.count:
            self._endings[id] = finished, order
        return order

    def recent_events(self, count: int) -> list[Event] | None:
        """The events of the last of that many commands, if they are still kept."""
        return self._recent[count - self.count - 1] if 0 <= self.count - count < len(self._recent) else None

    def _checkpoint(self) -> None:
        snapshot = self.exchange.snapshot()
        self.checkpoints.append(Checkpoint(self.count, snapshot, self.feed.copy() if self.feed else None))
        self._checkpoint_due = self.count + max(CHECKPOINT_INTERVAL, len(snapshot) // SNAPSHOT_BYTES_A_COMMAND)
        if self.compact or self.count >= LONG_DAY:
            snapshot.compress()
        if self.compact:
            self.exchange.compress_finished_orders()
            for name in _LONG_LOGS:
                getattr(self, name).compress()
            self.entries = compressed(self.entries, self.count - CHECKPOINT_INTERVAL)

    def checkpoint_before(self, count: int) -> Checkpoint:
        return self.checkpoints[bisect_right(self.checkpoints, count, key=lambda each: each.commands) - 1]

    def exchange_at(self, count: int) -> Exchange:
        """The Exchange after that many commands. It may replay the later ones; branch it to give it any others."""
        start, snapshot, _ = self.checkpoint_before(count)
        exchange = snapshot.restore()
        for entry in self.entries[start:count]:
            exchange.apply(entry.command)
        return exchange

    def feed_at(self, count: int) -> tuple[Exchange, MarketFeed | None]:
        """An independent Exchange, and the market, as they were after that many commands."""
        start, snapshot, feed = self.checkpoint_before(count)
        exchange, feed = snapshot.restore(), feed.copy() if feed else None
        for command, origin, _ in self.entries[start:count]:
            if feed and origin is Origin.MARKET:
                feed.follow(command, exchange)
            events = exchange.apply(command)
            if feed:
                feed.observe(exchange, command, events, origin is not Origin.MARKET)
        return exchange.branch(), feed

    def truncated(self, count: int) -> "Record":
        """A copy that has played only that many entries. This record stays as it is, for the views still on it."""
        record = copy(self)
        record.exchange, record.feed = self.feed_at(count)
        record.entries, record.count = copy(self.entries), count
        record.times, record.digests = self.times[: count + 1], self.digests[: count + 1]
        for name in ("witnesses", "announcements", "calls", "remarks", "mine", "tracks", *_LONG_LOGS):
            setattr(record, name, getattr(self, name).truncated(count))
        record.chart = self.chart.truncated(count, record.exchange)
        record.refused_ids = {id: first for id, first in self.refused_ids.items() if first <= count}
        record._endings = {id: ending for id, ending in self._endings.items() if ending[0] <= count}
        record._recent, record.samples_left = deque(maxlen=RECENT), self.samples_left.copy()
        for track in record.tracks.live.values():
            track.note_state(count, self.times[count], record.exchange)
        record._pegs, record._moving_reaches = [], []
        record._list_watched(record.tracks.live.values())
        record.checkpoints = [each for each in self.checkpoints if each.commands < count]
        record._checkpoint()
        return record

    def follow(self, id: str) -> Work[None]:
        """Replay an order's life to get its story, and keep it up from now on."""
        order = self.exchange.order(id)
        if order is None or order.id in self.tracks:
            return
        id, start = order.id, self._entry_of(order.id)
        exchange, count = self.exchange_at(start), start
        track = Track(order, self.owner(order), start + 1, mine=False)
        while count < self.count:
            command = self.entries[count].command
            nbbo = prices_only(exchange.best_prices()) if track.pegging else None
            events = [event for event in exchange.apply(command) if _concerns(event, command, id)]
            count += 1
            for event in [*events, *(stayed(exchange, nbbo, events, [id]) if nbbo else ())]:
                track.note(count, exchange.clock, event)
            if events or track.reach_moves:
                track.note_state(count, exchange.clock, exchange)
                if (now := exchange.order(id)) and not now.left:
                    break
            if count % STRIDE == 0:
                yield (count - start) / (self.count - start)
        self._list_watched([self.tracks.live.setdefault(id, track)])

    def _entry_of(self, id: str) -> int:
        """The index of the command that entered an order. Others may have tried the same id, and been rejected."""
        since = bisect_left(self.checkpoints, True, key=lambda each: bool(each.snapshot.restore().order(id)))
        exchange = self.checkpoints[since - 1].snapshot.restore()
        while not exchange.order(id):
            exchange.apply(self.entries[exchange.count].command)
        return exchange.count - 1


def _concerns(event: Event, command: Command, id: str) -> bool:
    if type(event) is Rejected:
        return type(command) is not Enter and (event.id or "").casefold() == id.casefold()
    return id in orders_in(event)
