"""Gathers a tally. The window, the strategies and the grader all go through it, so they cannot disagree."""

from collections import deque
from collections.abc import Iterator, MutableSequence, Sequence
from typing import Any, Final, TypeAlias, TypeVar

from floorsim.model.blotter import ERROR_ACCOUNT
from floorsim.model.clock import SECOND, Time
from floorsim.model.commands import DEFAULT_BROKER, At, Command, CustomerOrder, Enter
from floorsim.model.events import FACILITY, Allocated, Called, Event, Phase, Rejected, Sale, Trade
from floorsim.model.exchange import Exchange
from floorsim.model.prices import BUY, Price, Side, round_down, tick_at
from floorsim.model.reasons import Why
from floorsim.model.simulation.reaction import Reaction
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.feed import headlines_of, midpoint
from floorsim.model.training.assignments.permission import permitted
from floorsim.model.training.assignments.tally import (
    TAPE_TIME,
    CustomerFill,
    CustomerTally,
    FillFault,
    FillMethod,
    Move,
    Tally,
    TimedAmount,
)
from floorsim.model.training.buyback.conditions import Purchase, PurchaseFinder, cutoff
from floorsim.model.views import OrderView, Status

_T = TypeVar("_T")
BestPrices: TypeAlias = tuple[Price, Price, Price, Price]

_AUCTIONS: Final = (Sale.OPENING, Sale.REOPENING, Sale.CLOSING)  # one price for all, so nobody crosses a spread
_ERRORS: Final = {
    Why.FILLED_AFTER_A_CANCEL: FillFault.CANCELLED,
    Why.FILLED_BEYOND_A_LIMIT: FillFault.LIMIT,
    Why.OVERFILLED: FillFault.OVERFILLED,
}


class TallyRecorder:
    """Applies commands to an Exchange from the moment at which the assignment begins, and keeps the tally."""

    def __init__(self, assignment: Assignment, exchange: Exchange, broker: str = DEFAULT_BROKER) -> None:
        self.assignment, self.exchange, self.broker = assignment, exchange, broker
        self.reaction = Reaction(assignment.preset)  # the same as the market's own, since it sees the same commands
        self._reacts = not (assignment.is_released or assignment.is_imported)
        self._customers: dict[str, CustomerTally] = {}  # by account, in lower case
        self._others: dict[str, tuple[int, int]] = {}  # their `volume` and `value`, apart since every trade adds
        self._own: dict[str, Enter | OrderView] = {}  # by id, in lower case
        self.moves: MutableSequence[Move] = []
        self._working: tuple[OrderView, ...] = ()
        self._purchases: tuple[Purchase, ...] = ()
        self._wrong_side: tuple[TimedAmount, ...] = ()
        self._exposed: TimedAmount | None = None
        self._quotes: MutableSequence[tuple[Time, Price, Price]] = []
        self._tape: deque[tuple[Time, int]] = deque()  # shares taken, signed by the taker's side
        self._headlines = headlines_of(assignment)
        self._idle_since: dict[str, TimedAmount] = {}
        self._has_issuer = any(order.issuer for _, order in assignment.orders)
        self._finder = PurchaseFinder(untraded=exchange.phase is Phase.PREOPEN)
        self._quote_before = exchange.best_prices()
        if assignment.is_released:  # it had no blotter
            order, arrival = assignment.orders[0][1], midpoint(exchange)
            if order.leeway is not None:
                limit = max(order.side * round_down(order.side * arrival + order.leeway), tick_at(0))
                order = order._replace(limit=limit, leeway=None)
            self._note_customer(order, assignment.sitting.begin, arrival)
        self._record_orders([])
        self._record_clock()

    @property
    def tally(self) -> Tally:
        exchange, clock = self.exchange, self.exchange.clock
        recent = [shares for time, shares in self._tape if time > clock - TAPE_TIME]
        return Tally(
            self.assignment,
            tuple(self.customers),
            exchange.conditions,
            exchange.count,
            clock,
            self._so_far(self.moves),
            self._working,
            self._purchases,
            self._wrong_side,
            self._exposed,
            self._so_far(self._quotes),
            tuple(each for each in self._headlines if each[0] <= clock),
            (sum(shares for shares in recent if shares > 0), -sum(shares for shares in recent if shares < 0)),
        )

    def _so_far(self, log: Sequence[_T]) -> Sequence[_T]:
        return tuple(log)

    @property
    def customers(self) -> list[CustomerTally]:
        return [self.customer(key) for key in self._customers]

    def customer(self, account: str) -> CustomerTally:
        volume, value = self._others.get(key := account.casefold(), (0, 0))
        return self._customers[key]._replace(volume=volume, value=value)

    def permitted(self, command: Command) -> Command:
        """The learner's command as it is to be applied, or NotAllowed."""
        return permitted(command, self.tally, self.exchange, self._own, self.broker)

    def apply(self, command: Command, *, mine: bool) -> list[Event]:
        quote = open_quote(self.exchange)
        events = self.exchange.apply(command)
        self.record(command, events, quote, mine=mine)
        return events

    def record(self, command: Command, events: list[Event], quote: BestPrices | None, *, mine: bool) -> None:
        """Take note of a command that has just been applied. `quote` is the `open_quote` that it found."""
        after = self.exchange.count - 1
        # Orders sent together are all measured from the quote that the first of them found.
        if quote and not (mine and self.moves and self.moves[-1].after == after - 1):
            self._quote_before = quote
        if mine:
            self.moves.append(Move(after, self.exchange.clock, command))
        self._observe(command, events, mine)
        entered = []
        if mine and isinstance(command, Enter) and not (events and type(events[0]) is Rejected):
            self._own[command.id.casefold()] = command
            entered.append(command.id)
            if self.assignment.is_released and command.side is not self.assignment.orders[0][1].side:
                self._wrong_side += (self._now(command.size),)
        changed, fills = mine, list[CustomerFill]()
        for event in events:
            if type(event) is Trade:
                fills += self._record_trade(event)
                changed = changed or any(fill.id.casefold() in self._own for fill in event.fills)
            elif type(event) is Allocated and event.broker == self.broker:
                self._record_allocation(event, fills)
            elif not changed:
                changed = type(event) is Called or (getattr(event, "id", None) or "").casefold() in self._own
        if self.assignment.is_released:
            for fill in fills:
                self._record_fill(next(iter(self._customers)), fill)
        if self._has_issuer:
            self._purchases += tuple(
                each for each in self._finder.find(self.exchange, events) if each.id.casefold() in self._own
            )
        if changed:
            self._record_orders([*(order.id for order in self._working), *entered])
        if type(command) is At:
            self._record_clock()

    def _observe(self, command: Command, events: list[Event], mine: bool) -> None:
        if self._reacts:
            self.reaction.observe(self.exchange, command, events, mine)

    def _update(self, key: str, **changes: Any) -> None:
        self._customers[key] = self._customers[key]._replace(**changes)

    def _now(self, amount: int = 0) -> TimedAmount:
        return TimedAmount(self.exchange.count, self.exchange.clock, amount)

    def _record_trade(self, trade: Trade) -> list[CustomerFill]:
        """Add it to the tape and the benchmarks, and return the learner's fills in it."""
        clock, own = self.exchange.clock, [fill for fill in trade.fills if fill.id.casefold() in self._own]
        bought = sum(fill.shares for fill in own if fill.side is BUY) if own else 0
        sold = sum(fill.shares for fill in own) - bought if own else 0
        others = (0 if trade.sale is Sale.UNPRINTED else trade.shares) - max(bought, sold)
        lean = 2 * trade.price - self._quote_before[0] - self._quote_before[1]
        if lean and not own and trade.sale is Sale.REGULAR and trade.venue != FACILITY:
            self._tape.append((clock, others if lean > 0 else -others))
            while self._tape[0][0] <= clock - TAPE_TIME:
                self._tape.popleft()
        for key, each in self._customers.items():
            if each.starts <= clock <= each.ends and not (each.order.at_close and trade.sale is Sale.CLOSING):
                volume, value = self._others.get(key, (0, 0))
                self._others[key] = volume + others, value + others * trade.price
            if trade.sale is Sale.CLOSING and not each.order.issuer and each.order.not_after is None:
                self._update(key, last_price=trade.price)
        return list(self._own_fills(trade, bought, sold)) if own else []

    def _own_fills(self, trade: Trade, bought: int, sold: int) -> Iterator[CustomerFill]:
        only_side = self.assignment.orders[0][1].side if self.assignment.is_released else None
        self_traded = 0 if only_side is None else sold if only_side is BUY else bought  # no fill for the customer
        for fill in trade.fills:
            if fill.id.casefold() in self._own and only_side in (None, fill.side):
                shares, self_traded = max(fill.shares - self_traded, 0), max(self_traded - fill.shares, 0)
                if shares:
                    fill_made = self._fill(trade, fill.id, fill.side, shares, fill.discretion_used)
                    # Two customers who meet each other take nothing from the quote.
                    yield fill_made._replace(taken=False) if bought == sold else fill_made

    def _fill(self, trade: Trade, id: str, side: Side, shares: int, discretion: Price | None) -> CustomerFill:
        near, far = self._quote_before[:2][::side]
        taking = trade.aggressor is side or trade.sale is Sale.MANUAL
        method, spent, through = FillMethod.PASSIVE, 0, max(0, side * (trade.price - far)) if far else 0
        if trade.sale in _AUCTIONS:
            method, through = FillMethod.CLOSE if trade.sale is Sale.CLOSING else FillMethod.AUCTION, 0
        elif discretion is not None:
            method, spent = FillMethod.DISCRETION, discretion
        elif taking:
            method, spent = FillMethod.TAKING, max(0, side * (trade.price - (near or trade.price)))
        played, time, _ = self._now()
        taken = taking and trade.venue != FACILITY
        return CustomerFill(played, time, id, shares, trade.price, method, spent, through, taken, self.reaction.impact)

    def _record_allocation(self, event: Allocated, fills: list[CustomerFill]) -> None:
        """Give a customer its shares, out of the command's fills that have not been allocated yet."""
        shares, key = event.shares, event.account.casefold()
        for index, fill in enumerate(fills):
            if fill.id == event.order and (part := min(shares, fill.shares)):
                shares, fills[index] = shares - part, fill._replace(shares=fill.shares - part)
                if key != ERROR_ACCOUNT:
                    self._record_fill(key, fill._replace(shares=part))
                elif fault := _ERRORS.get(event.reason.kind):
                    named = event.reason.figures.get("account") or _accounts(self._own[fill.id.casefold()])[0]
                    whose, error = str(named).casefold(), fill._replace(shares=part, faults=(fault,))
                    self._update(whose, errors=(*self._customers[whose].errors, error))

    def _record_fill(self, key: str, fill: CustomerFill) -> None:
        each = self._customers[key]
        if self.assignment.is_released and each.is_beyond_limit(fill.price):  # there was no error account
            fill = fill._replace(faults=(FillFault.LIMIT,))
        if not (each.order.not_before or 0) <= fill.time <= (each.order.not_after or fill.time):
            fill = fill._replace(faults=(*fill.faults, FillFault.HOURS))
        self._idle_since.pop(key, None)
        self._update(key, fills=(*each.fills, fill), filled=each.filled + fill.shares)

    def _note_customer(self, order: CustomerOrder, arrived: Time, arrival: Price) -> None:
        key, exchange, sitting = order.account.casefold(), self.exchange, self.assignment.sitting
        starts, ends = max(order.not_before or 0, arrived), min(order.not_after or sitting.end, sitting.end)
        if order.not_after == sitting.end and not self.assignment.is_released:  # nothing can trade after it anyway
            order = order._replace(not_after=None)
        if order.issuer:
            ends = min(ends, cutoff(exchange.conditions, exchange.setup.last_sale))
        self._customers.setdefault(key, CustomerTally(order, arrival, starts, ends, arrival))
        self._update(key, order=order, starts=starts, ends=ends)

    def _record_orders(self, ids: list[str]) -> None:
        self._working = tuple(order for order in map(self.exchange.order, ids) if order and order.left)
        for view in self.exchange.blotter(self.broker).customers:
            key = view.account.casefold()
            self._note_customer(view.order, view.arrived, view.arrival or midpoint(self.exchange))
            asked = None if view.asked is None else self._customers[key].asked or self._now()
            self._update(key, free=view.free, asked=asked, cancelled=view.cancelled is not None)
            if view.cancelled is not None:
                self._update(key, ends=min(self._customers[key].ends, view.cancelled))
        for key, each in self._customers.items():
            if self.assignment.is_released:
                showing, working = self._working, tuple(o for o in self._working if o.side is each.order.side)
                self._update(key, free=each.order.size - each.filled - sum(order.left for order in working))
            else:
                showing = working = tuple(order for order in self._working if key in _accounts(order))
            shown = sum(order.shown for order in showing if order.status is Status.RESTING)
            most = self._now(shown) if shown > each.most_shown.amount else each.most_shown
            self._update(key, working=working, most_shown=most)

    def _record_clock(self) -> None:
        clock, (bid, offer, _, _) = self.exchange.clock, self.exchange.best_prices()
        new_second = not self._quotes or clock // SECOND > self._quotes[-1][0] // SECOND
        if new_second:
            self._quotes.append((clock, bid, offer))
        if self._exposed is None and self.reaction.exposed:
            self._exposed = self._now(sum(order.shown for order in self._working))
        for key, each in self._customers.items():
            if clock <= each.ends and (far := offer if each.order.side is BUY else bid) and far != each.last_price:
                self._update(key, last_price=far)
            if not new_second:
                continue
            if each.asked and clock - each.asked.time > each.longest_wait.amount:
                self._update(key, longest_wait=each.asked._replace(amount=clock - each.asked.time))
            if each.working or each.left <= 0 or not each.starts <= clock <= each.ends:
                self._idle_since.pop(key, None)
            elif (idle := clock - self._idle_since.setdefault(key, self._now()).time) > each.longest_idle.amount:
                self._update(key, longest_idle=self._idle_since[key]._replace(amount=idle))


def open_quote(exchange: Exchange) -> BestPrices | None:
    """The NBBO, while the market is open."""
    return exchange.best_prices() if exchange.phase is Phase.OPEN else None


def _accounts(order: Enter | OrderView) -> list[str]:
    return (order.terms.customer or "").casefold().split(",")
