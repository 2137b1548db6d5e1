"""The tally of each broker on a floor who has a customer, kept from one replay of the floor's commands."""

from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple, TypeVar

from floorsim.model.commands import Amend, At, Call, Cancel, Command, CustomerOrder, Desk, Enter, Report, Wait
from floorsim.model.events import Called, Event, PhaseChanged, Trade
from floorsim.model.exchange import Exchange
from floorsim.model.pages import compressed
from floorsim.model.scenario.syntax.assignment_lines import When
from floorsim.model.scenario.syntax.session_lines import Origin
from floorsim.model.session.session import Session
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.breaches import TIME_TO_REPORT, find_breaches
from floorsim.model.training.assignments.feed import headlines_of
from floorsim.model.training.assignments.permission import permitted
from floorsim.model.training.assignments.recorder import BestPrices, TallyRecorder, open_quote
from floorsim.model.visibility.requests import owner_by_prefix
from floorsim.model.visibility.rows import Rows

_T = TypeVar("_T")

BROKERS_DESKS: Final = Desk.BROKER, Desk.BLOCK


class SeatFigures(NamedTuple):
    """How a seat stands, in the order of `SeatRow`'s last fields."""

    ordered: int = 0
    done: int = 0
    working: int = 0
    breaches: tuple[str, ...] = ()


class SeatRecorder(TallyRecorder):
    """One broker's tally, from the arrival of its first customer. It keeps as little as it can."""

    def __init__(self, day: Assignment, exchange: Exchange, first: CustomerOrder, alone: bool) -> None:
        """Only for a broker who is `alone` in its market can it be said what its own orders did to the price."""
        terms = day._replace(customer=None, script=(When(exchange.clock, first),))
        super().__init__(terms, exchange, first.broker.casefold())
        self.given: list[When] = []  # its customers' orders and calls
        self._reacts &= alone
        self._has_issuer = True  # a later customer may be one
        self._headlines = headlines_of(day) if day.customer or day.orders else self._headlines
        orders = (order for desk in BROKERS_DESKS for order in exchange.orders(desk))
        self._record_orders([order.id for order in orders if order.terms.broker.casefold() == self.broker])
        self._breaches: tuple[object, tuple[str, ...]] = None, ()

    def permitted(self, command: Command) -> Command:
        """For a command that has been authorised, and so names no order but the broker's own."""
        return permitted(command, self.tally, self.exchange, [getattr(command, "id", "").casefold()], self.broker)

    def watch(self, command: Command, trades: list[Trade], quote: BestPrices | None) -> None:
        """`record`, at a part of the cost, for a command that touches none of its orders and customers."""
        self._quote_before = quote or self._quote_before
        self._observe(command, list(trades), mine=False)
        for trade in trades:
            self._record_trade(trade)
            self._finder.untraded = False
        if type(command) is At:
            self._record_clock()

    @property
    def figures(self) -> SeatFigures:
        customers = self._customers.values()
        ordered = sum(each.filled if each.cancelled else each.order.size for each in customers)
        working = sum(order.left for order in self._working)
        return SeatFigures(ordered, sum(each.filled for each in customers), working, self._breach_names())

    def _so_far(self, log: Sequence[_T]) -> Sequence[_T]:
        return Rows(len(log), log.__getitem__)

    def _record_orders(self, ids: list[str]) -> None:
        super()._record_orders(ids)
        self._own = {order.id.casefold(): order for order in self._working}
        self.moves = compressed(self.moves, len(self.moves) - 1)

    def _record_clock(self) -> None:
        super()._record_clock()
        self._quotes = compressed(self._quotes, len(self._quotes) - 1)

    def _breach_names(self) -> tuple[str, ...]:
        """They are looked for again only when something that bears on them has changed."""
        facts = [
            (each.order, each.filled, len(each.errors), each.most_shown, each.longest_wait.amount > TIME_TO_REPORT)
            for each in self._customers.values()
        ]
        if facts != self._breaches[0]:
            self._breaches = facts, tuple(dict.fromkeys(breach.name for breach in find_breaches(self.tally)))
        return self._breaches[1]


class FloorTallies:
    """The recorders of one session. It replays nothing until a customer has been dealt."""

    def __init__(self, session: Session, day: Assignment, alone: bool) -> None:
        self._session, self._day, self._alone = session, day, alone
        self._count = session.cursor.count  # of the commands that it has looked at
        self._exchange: Exchange | None = None
        self._recorders: dict[str, SeatRecorder] = {}  # by broker
        self._record = session.record

    def of(self, broker: str) -> SeatRecorder | None:
        """That broker's recorder, up to date. None if it has had no customer."""
        session = self._session
        if self._record is not session.record:  # a command was taken back, and has left its mark on the old one
            self._record, self._exchange = session.record, self._exchange and session.record.exchange_at(self._count)
            for recorder in self._recorders.values():
                assert self._exchange
                recorder.exchange = self._exchange
        for count in range(self._count, session.cursor.count):
            command, origin, _ = session.entries[count]
            if not self._exchange and type(command) is CustomerOrder and origin is Origin.USER:
                self._exchange = session.record.exchange_at(count)
            if self._exchange:
                self._replay(self._exchange, command, origin is Origin.USER)
            self._count = count + 1
        return self._recorders.get(broker)

    def _replay(self, exchange: Exchange, command: Command, by_user: bool) -> None:
        quote, actor = open_quote(exchange), _actor(exchange, command) if by_user else None
        events = exchange.apply(command)
        if by_user and isinstance(command, CustomerOrder | Call) and any(type(each) is Called for each in events):
            broker = command.broker.casefold()
            if broker not in self._recorders and isinstance(command, CustomerOrder):
                self._recorders[broker] = SeatRecorder(self._day, exchange, command, self._alone)
            if broker in self._recorders:
                self._recorders[broker].given.append(When(exchange.clock, command))
        touched = {actor, *_touched(exchange, events)}
        trades = [event for event in events if type(event) is Trade]
        if trades or isinstance(command, At | Wait) or any(type(event) is PhaseChanged for event in events):
            for name, recorder in self._recorders.items():  # the clock and the tape are everyone's
                if name not in touched:
                    recorder.watch(command, trades, quote)
        for whose in touched:
            if own := self._recorders.get(whose or ""):
                own.record(command, events, quote, mine=whose == actor)


def _touched(exchange: Exchange, events: list[Event]) -> Iterator[str | None]:
    """The brokers whose orders or customers the events are about."""
    ids = set[str]()
    for event in events:
        if type(event) is Trade:
            ids.update(fill.id for fill in event.fills)
        elif type(event) is Called:
            yield event.broker
        elif id := getattr(event, "id", None):
            ids.add(id)
    yield from (_broker_of(exchange, id) for id in ids)


def _actor(exchange: Exchange, command: Command) -> str | None:
    if type(command) is Enter:
        return command.terms.broker.casefold() if command.desk in BROKERS_DESKS else None
    if isinstance(command, Amend | Cancel):
        return _broker_of(exchange, command.id)
    return command.broker.casefold() if type(command) is Report else None


def _broker_of(exchange: Exchange, id: str) -> str | None:
    if (order := exchange.order(id)) is None:
        return owner_by_prefix(id)
    return order.terms.broker.casefold() if order.desk in BROKERS_DESKS else None
