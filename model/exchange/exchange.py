"""The Exchange: commands in, events out.

The same commands always give the same events. A rejected command changes nothing. Asking changes nothing.
"""

import io
import pickle
import zlib
from collections.abc import Callable, Collection
from typing import Any, Final

from floorsim.model import commands
from floorsim.model.blotter import Blotter
from floorsim.model.clock import Time
from floorsim.model.commands import Command, Conditions, Desk, Enter, HaltKind, Setup, Whereabouts
from floorsim.model.events import Event, Harbor, Imbalance, Phase, Rejected, Stayed, Trade
from floorsim.model.exchange.auctions import closing, halts, imbalance_feed, indications, opening, recorded
from floorsim.model.exchange.core import feeds, order_entry, timetable
from floorsim.model.exchange.core.ledger import Ledger
from floorsim.model.exchange.core.order import NO_PRICE, by_entry, by_priority, price_of
from floorsim.model.exchange.core.post_trade import settle
from floorsim.model.exchange.customers import allocation, calls
from floorsim.model.exchange.queries import reports
from floorsim.model.exchange.queries.why_not import ExclusionLog, MissedTradeLog
from floorsim.model.exchange.rules import (
    ccs,
    crowd,
    discretion,
    lrps,
    manual_trade,
    pegging,
    routing,
    safe_harbor,
    short_sales,
    tick_sensitive,
)
from floorsim.model.exchange.state import Refusal, State
from floorsim.model.prices import Lot, Price, Side
from floorsim.model.reasons import Reason
from floorsim.model.rulebooks import RULEBOOKS, Rulebook
from floorsim.model.views import AuctionView, DepthRow, LastTick, Missed, OrderView, Placement, Quote

ENGINE_VERSION: Final = 2  # goes up when the same commands would give other events


def _set_autoquote(state: State, command: commands.Autoquote) -> None:
    state.autoquote = command.on


def _set_conditions(state: State, command: commands.Set) -> None:
    changes: dict[str, Any] = dict(command.changes)
    short_sales.check_conditions(state, command)
    before, state.conditions = state.conditions, state.conditions._replace(**changes)
    short_sales.note_conditions(state, before.short_sale_period)


_HANDLERS: Final[dict[type, Callable[[State, Any], None]]] = {
    commands.Enter: order_entry.enter,
    commands.Cancel: order_entry.cancel,
    commands.Amend: order_entry.amend,
    commands.Ccs: ccs.schedule,
    commands.Away: feeds.away_quote,
    commands.AwayTrade: feeds.away_trade,
    commands.ReplayQuote: feeds.replay_quote,
    commands.ReplayTrade: feeds.replay_trade,
    commands.ReplayReopen: recorded.reopen,
    commands.At: timetable.at,
    commands.Wait: timetable.wait,
    commands.Autoquote: _set_autoquote,
    commands.Lrp: lrps.set_points,
    commands.Resume: manual_trade.resume,
    commands.Crowd: crowd.move,
    commands.Set: _set_conditions,
    commands.Indicate: indications.indicate,
    commands.Open: opening.open_stock,
    commands.Close: closing.close,
    commands.CustomerOrder: calls.arrive,
    commands.Call: calls.call,
    commands.Report: calls.report,
    commands.Halt: halts.halt,
}


class Exchange:
    """One stock's market. `apply` changes it, and every other method only asks."""

    def __init__(self, setup: Setup = Setup()) -> None:  # noqa: B008 (it is immutable)
        self._state = State(setup)

    def apply(self, command: Command) -> list[Event]:
        state = self._state
        events = state.events = []
        try:
            _HANDLERS[type(command)](state, command)
        except Refusal as refusal:
            events.append(Rejected(getattr(command, "id", None), refusal.reason))
        else:
            state.started = True
            settle(state)
            if events and (state.customers or state.served):
                allocation.allocate(state)
        state.count += 1
        return events

    # The day

    @property
    def count(self) -> int:
        """The commands applied so far, rejected ones included."""
        return self._state.count

    @property
    def setup(self) -> Setup:
        return self._state.setup

    @property
    def rulebook(self) -> Rulebook:
        return self._state.rulebook

    @property
    def clock(self) -> Time:
        return self._state.clock

    @property
    def phase(self) -> Phase:
        return self._state.phase

    @property
    def unopened(self) -> bool:
        """Whether the day's first opening is still to come, though a halt may be delaying it."""
        return self._state.unopened

    @property
    def halt(self) -> HaltKind | None:
        return self._state.halt

    @property
    def last_sale(self) -> Price | None:
        return self._state.last_sale

    @property
    def last_tick(self) -> LastTick | None:
        return tick_sensitive.last_tick(self._state)

    @property
    def permitted_price(self) -> Price | None:
        """The lowest price for a short sale, if there is a short sale period and an NBB."""
        return price_of(short_sales.limit(self._state))

    @property
    def autoquote(self) -> bool:
        """The switch. Pegging also needs the market to be open, and not slow."""
        return self._state.autoquote

    @property
    def conditions(self) -> Conditions:
        return self._state.conditions

    @property
    def lrps(self) -> tuple[Price, Price] | None:
        return lrps.points(self._state)

    @property
    def mandatory_imbalance(self) -> Side | None:
        """The side of the closing imbalance, if it was mandatory at the cut-off."""
        return self._state.mandatory

    def whereabouts(self, broker: str) -> Whereabouts:
        return self._state.absent.get(broker.casefold(), Whereabouts.PRESENT)

    def harbor(self, order_id: str = "") -> Harbor:
        """What a purchase by this order would be compared with; with none, one by the issuer's latest buy."""
        order = self._state.find(order_id.casefold())
        return safe_harbor.harbor(self._state, order.owner if order else self._state.issuers_buyer)

    def imbalance(self) -> Imbalance:
        return imbalance_feed.imbalance(self._state)

    def auction(self) -> AuctionView | None:
        return reports.next_auction(self._state)

    # Quotes and depth

    def bbo(self) -> Quote:
        return Quote(reports.exchange_best(self._state.bids), reports.exchange_best(self._state.offers))

    def nbbo(self) -> Quote:
        return Quote(reports.national_best(self._state.bids), reports.national_best(self._state.offers))

    def best_prices(self) -> tuple[Price, Price, Price, Price]:
        """The NBB, the NBO and the Exchange best bid and offer, with 0 for none: cheap enough for every command."""
        bids, offers = self._state.bids, self._state.offers
        return (
            price_of(bids.national_best) or 0,
            price_of(offers.national_best) or 0,
            price_of(bids.best) or 0,
            price_of(offers.best) or 0,
        )

    def away_quotes(self) -> dict[str, Quote]:
        bids, offers = (
            {venue: Lot(size, abs(signed_price)) for venue, (signed_price, size) in book.away.quotes.items()}
            for book in (self._state.bids, self._state.offers)
        )
        return {venue: Quote(bids.get(venue), offers.get(venue)) for venue in sorted({*bids, *offers})}

    def depth(self, side: Side, levels: int | None = None) -> list[DepthRow]:
        """Best first, with the prices that only other markets quote."""
        return reports.depth(self._state.books[side], levels)

    def ccs(self, side: Side) -> list[Lot]:
        return [Lot(size, abs(price)) for price, size in sorted(self._state.books[side].ccs.items(), reverse=True)]

    def wheel(self, side: Side, price: Price) -> tuple[str, ...]:
        level = self._state.books[side].levels.get(side * price)
        return tuple(level.seats) if level else ()

    # Orders

    def order(self, order_id: str) -> OrderView | None:
        """An open or finished order."""
        order = self._state.find(order_id.casefold())
        return order.view() if order else None

    def has_had(self, order_id: str) -> bool:
        """Whether there is an open or finished order with this id."""
        return self._state.has_had(order_id.casefold())

    def is_open(self, order_id: str) -> bool:
        return order_id.casefold() in self._state.orders

    def orders(self, desk: Desk | None = None) -> list[OrderView]:
        """The open orders, in order of entry."""
        state = self._state
        orders = state.equotes if desk is Desk.BROKER else state.blocks if desk is Desk.BLOCK else state.orders.values()
        return [order.view() for order in orders if desk is None or order.desk is desk]

    def blotter(self, broker: str | None = None) -> Blotter:
        """Everyone's, or one broker's. Its name is in lower case."""
        return allocation.blotter(self._state, broker)

    def stops(self) -> list[OrderView]:
        """The unelected ones, in order of entry."""
        return [order.view() for order in self._state.stops]

    def brokers(self) -> set[str]:
        """Those with open e-Quotes."""
        return {order.owner for order in self._state.equotes}

    def orders_at(self, side: Side, price: Price) -> list[OrderView]:
        """The orders on the book at one price, replayed interest included, in time order."""
        level = self._state.books[side].levels.get(side * price)
        return [order.view() for order in sorted(level.orders(), key=by_priority)] if level else []

    # Why

    def why_refused(self, order: Enter) -> Reason | None:
        """The rule that a new order would break now, whatever its id."""
        try:
            order_entry.check_order(self._state, order)
        except Refusal as refusal:
            return refusal.reason
        return None

    def placement(self, order_id: str) -> Placement | None:
        """Why an open order stands where it does."""
        order = self._state.orders.get(order_id.casefold())
        if order is None:
            return None
        if order.terms.peg:
            return pegging.placement(self._state, order)
        return Placement(price_of(order.signed_price), order_entry.why_standing(self._state, order), ())

    def stays(self, side: Side, ids: Collection[str] | None = None) -> list[Stayed]:
        """Where the open pegs on one side stand, and why: all of them, or those with these ids."""
        book = self._state.books[side]
        pegs = [peg for peg in book.pegs.orders if ids is None or peg.id in ids]
        reasons = pegging.reasons(self._state, book, pegs)
        return [Stayed(peg.id, side, price_of(peg.signed_price), reason) for peg, reason in reasons.items()]

    def held_back(self, order_id: str) -> Reason | None:
        """Why a d-Quote with contra interest inside its reach is not taking it."""
        order = self._state.orders.get(order_id.casefold())
        if order is None or order.reach == NO_PRICE or self.phase is not Phase.OPEN:
            return None
        return discretion.why_held_back(self._state, order)

    def all_held_back(self) -> dict[str, Reason]:
        """The same for every d-Quote, in order of entry."""
        books = self._state.books.values()
        near = [dq for book in books for dq in book.dquotes.reaching(-max(book.contra.top, book.contra.dquotes.top))]
        return {dq.id: reason for dq in sorted(near, key=by_entry) if (reason := self.held_back(dq.id))}

    def unrouted(self, order_id: str) -> Reason | None:
        """Why a resting order leaves alone an away quote at its price, through it, or within its reach."""
        order = self._state.orders.get(order_id.casefold())
        if order is None or order.level is None or self.phase is not Phase.OPEN:
            return None
        return routing.why_unrouted(self._state, order)

    def missed(self, command: Command, order_id: str) -> list[Missed]:
        """Each trade that the command would make now, and why this order would have no part in it."""
        trial = self.branch()
        log = MissedTradeLog(trial._state, order_id.casefold())
        trial._state.observer = log.observe
        trial.apply(command)
        return log.missed

    def apply_with_exclusions(self, command: Command) -> list[tuple[str, Trade, Reason]]:
        """Apply the command, and give each d-Quote that reached a trade's price and was kept out of it, with why."""
        log = ExclusionLog()
        self._state.observer = log.observe
        self.apply(command)
        self._state.observer = None
        return log.found

    # Copies

    def snapshot(self) -> "SavedState":
        return SavedState(_pickled(self._state), self._state.ledger)

    def compress_finished_orders(self) -> None:
        self._state.ledger.compress()

    def branch(self, rules: Rulebook | None = None) -> "Exchange":
        """An independent copy, to give other commands to, or to try other `rules` on. Its own copies forget those."""
        copy = self.snapshot().restore()
        copy._state.ledger = self._state.ledger.fork(self.count)
        if rules:
            copy._state.rulebook = rules
            copy._state.dquote_watch.wake()
            for book in copy._state.books.values():
                book.pegs.mark_all_to_reprice()
        return copy


class SavedState:
    """An Exchange as it once stood, pickled in memory and never stored."""

    def __init__(self, data: bytes, ledger: Ledger) -> None:
        self._data, self._ledger = data, ledger
        self._compressed = False

    def __getnewargs__(self) -> tuple[bytes, Ledger]:
        return self._data, self._ledger

    def __len__(self) -> int:
        return len(self._data)

    def compress(self) -> None:
        """Keep it in a fraction of the room, for about a millisecond now and less at each `restore`."""
        if not self._compressed:
            self._data, self._compressed = zlib.compress(self._data, 1), True

    def restore(self) -> Exchange:
        """It shares the original's log of finished orders: replay the same commands on it, or `branch` it first."""
        exchange = Exchange()
        exchange._state = pickle.loads(zlib.decompress(self._data) if self._compressed else self._data)
        exchange._state.ledger = self._ledger
        return exchange


def _pickled(state: State) -> bytes:
    """The state without its ledger, rulebook, last events and caches, which would be most of its size.

    Unpickling a compiled class calls `__init__`, so each class in the state that takes arguments has `__getnewargs__`.
    """
    state.events = []
    for book in state.books.values():
        book.pegs.clear_caches()
    data = io.BytesIO()
    pickler = pickle.Pickler(data, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {
        Ledger: lambda _: (Ledger, ()),
        Rulebook: lambda _: (_rulebook_of, (state.setup.rulebook,)),
    }
    pickler.dump(state)
    return data.getvalue()


def _rulebook_of(year: int) -> Rulebook:
    return RULEBOOKS[year]
