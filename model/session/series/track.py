"""One order followed through a session: its story, and its lines on the chart."""

from array import array
from collections.abc import Sequence
from copy import copy
from sys import intern

from floorsim.model.clock import Time
from floorsim.model.events import Event, Trade
from floorsim.model.exchange import Exchange
from floorsim.model.fills import shares_of
from floorsim.model.session.series.logs import Log, Series, Span
from floorsim.model.views import OrderView, Status
from floorsim.model.visibility.chart_data import FillKind, OrderHistory

FINISHED = (Status.FILLED, Status.CANCELLED)


class Track:
    """One order's events and chart series. It is `mine` if the user or the scenario entered it."""

    __slots__ = "_series", "desk", "entered", "finished", "id", "mine", "owner", "pegging", "reach_moves", "story"

    def __init__(self, order: OrderView, owner: str | None, entered: int, *, mine: bool) -> None:
        self.id, self.desk, self.entered, self.mine = order.id, order.desk, entered, mine
        self.owner = owner and intern(owner)  # None if only the instructor may see it
        self.pegging = False
        self.reach_moves = False  # with no event of its own, as the last sale or the NBB changes
        self.finished: int | None = None  # the count at which it did
        self.story: Log[Event] = Log()
        self._series: dict[str, Series] | Sequence[int] = {name: Series() for name in OrderHistory._fields}

    def is_finished_by(self, count: int) -> bool:
        return self.finished is not None and self.finished <= count

    @property
    def series(self) -> dict[str, Series]:
        """A finished order's are kept packed, in a tenth of the room."""
        if isinstance(self._series, dict):
            return self._series
        numbers = iter(self._series)
        return {name: Series.unpacked(numbers) for name in OrderHistory._fields}

    def note(self, count: int, time: Time, event: Event) -> None:
        self.story.add(count, event)
        if type(event) is Trade:
            shares = shares_of(event, self.id)
            self._series = self.series
            self.series["fills"].mark(count, time, event.price, shares)
            self.series["fill_kinds"].mark(count, time, _kind_of(event, self.id), shares)

    def note_state(self, count: int, time: Time, exchange: Exchange) -> None:
        if self.is_finished_by(count):
            return
        order = exchange.order(self.id)
        assert order is not None
        working = order.status not in FINISHED
        terms = order.terms
        self.pegging = working and terms.peg
        self.reach_moves = working and bool(terms.discretion) and (terms.minus or terms.plus or terms.short)
        values = order.price, order.reach, order.entered_price if order.terms.peg else None, order.cap
        for series, value in zip(self.series.values(), values, strict=False):
            series.step(count, time, value if working else None)
        if not working:
            self.finished = count
            self._series = array("q", [number for series in self.series.values() for number in series.packed()])

    def truncated(self, count: int) -> "Track":
        track = copy(self)
        track.story = self.story.truncated(count)
        if not self.is_finished_by(count):
            track.finished = None
            track._series = {name: series.truncated(count) for name, series in self.series.items()}
        return track

    def read(self, span: Span) -> OrderHistory:
        return OrderHistory(*(series.read(span) for series in self.series.values()))


def _kind_of(trade: Trade, id: str) -> FillKind:
    kind = FillKind(0)
    for fill in trade.fills:
        if fill.id == id and fill.discretion_used is not None:
            kind |= FillKind.BY_DISCRETION
        if fill.id == id and fill.harbor and not fill.harbor.covers(trade.price):
            kind |= FillKind.UNSAFE
    return kind
