"""Everything that the rules work on, and the few changes that all of them make."""

from collections.abc import Callable, Mapping, Sequence
from heapq import heappush
from typing import TypeAlias

from floorsim.model.blotter import CustomerView, ErrorAccount, Served
from floorsim.model.clock import DEFAULT_START, PREOPEN_START, Time
from floorsim.model.commands import PLAIN, Conditions, HaltKind, Setup, Whereabouts
from floorsim.model.events import Cancelled, Event, Phase, PhaseChanged, Trade
from floorsim.model.exchange.core.book import BookSide
from floorsim.model.exchange.core.dquote_watch import DQuoteWatch
from floorsim.model.exchange.core.ledger import Ledger
from floorsim.model.exchange.core.order import NO_PRICE, Order, PendingFill, SignedPrice
from floorsim.model.prices import BUY, SELL, Price, Side
from floorsim.model.reasons import Figure, Reason, Why
from floorsim.model.rulebooks import RULEBOOKS, Rulebook
from floorsim.model.views import Indication, Status

# It is told of each trade just before that changes anything, with the reasons for which orders were left out of it.
TradeObserver: TypeAlias = Callable[[Trade, Sequence[PendingFill], Mapping[Order, Reason]], None]


class Refusal(Exception):
    """A command breaks a rule. It is raised before anything has changed."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason


class State:
    """The whole market at one moment. A `dict[Order, None]` is a set that keeps its order."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.rulebook: Rulebook = RULEBOOKS[setup.rulebook]
        self.events: list[Event] = []  # of the command in hand
        self.observer: TradeObserver | None = None
        self.count = 0  # commands so far
        self.started = False  # whether any was accepted
        self.last_seq = 0
        self.clock: Time = PREOPEN_START if setup.preopen else DEFAULT_START
        self.phase = Phase.PREOPEN if setup.preopen else Phase.OPEN
        self.is_open, self.is_closed = not setup.preopen, False  # of the phase: every command asks
        self.unopened = setup.preopen  # it stays so through a halt that delays the opening
        self.autoquote = True
        self.conditions = Conditions()
        self.last_sale: Price | None = setup.last_sale
        self.independent_sale: Price | None = setup.last_sale
        self.round_lot_sale: Price | None = setup.last_sale  # the last sale of a round lot or more
        self.last_change = 0  # from the last different price of those
        self.price_repeated = False
        self.issuer_shares = 0  # bought or sold so far
        self.issuers_buyer: str | None = None  # who entered the issuer's latest buy

        self.bids, self.offers = BookSide(BUY, setup.round_lot), BookSide(SELL, setup.round_lot)
        self.bids.contra, self.offers.contra = self.offers, self.bids
        self.books = {BUY: self.bids, SELL: self.offers}
        self.dquote_watch = DQuoteWatch()
        self.orders: dict[str, Order] = {}  # the open ones, by key
        self.ledger = Ledger()  # the finished ones
        self.equotes: dict[Order, None] = {}
        self.waiting: dict[Order, None] = {}  # unseen, for an auction
        self.blocks: dict[Order, None] = {}
        self.to_refill: dict[Order, None] = {}  # they show less than they should
        self.stops: dict[Order, None] = {}  # unelected
        self.market_orders_due: list[tuple[int, Order]] = []  # a heap, by entry: they enter once the market settles
        self.tick_sensitive: dict[Order, None] = {}
        self.shorts: dict[Order, None] = {}
        self.shorts_predate_the_period = False  # until they are first repriced in it
        self.tick_limits: tuple[SignedPrice, SignedPrice] | None = None  # as at the last repricing, for speed
        self.permitted_price: SignedPrice | None = None  # likewise

        self.absent: dict[str, Whereabouts] = {}
        self.lrp_distances: tuple[Price, Price] | None = None
        self.halt: HaltKind | None = None
        self.halted_at: Time = 0
        self.changeover_began: Time | None = None  # kept when the changeover turns into another halt
        self.indications: list[Indication] = []
        self.mandatory: Side | None = None  # the side of a mandatory closing imbalance

        self.customers: dict[tuple[str, str], CustomerView] = {}  # by broker and account, in order of arrival
        self.served: dict[str, Served] = {}  # by the key of each open order that is for customers
        self.errors: dict[str, ErrorAccount] = {}

    def __getnewargs__(self) -> tuple[Setup]:
        return (self.setup,)

    def reason(self, kind: Why, **figures: Figure) -> Reason:
        return self.rulebook.reason(kind, **figures)

    def refusal(self, kind: Why, **figures: Figure) -> Refusal:
        return Refusal(self.reason(kind, **figures))

    def change_phase(self, phase: Phase, reason: Reason) -> None:
        self.phase, self.is_open, self.is_closed = phase, phase is Phase.OPEN, phase is Phase.CLOSED
        self.events.append(PhaseChanged(phase, reason))

    def end_halt(self, phase: Phase, reason: Reason) -> None:
        """An auction has opened, reopened or closed the stock."""
        self.unopened, self.halt, self.changeover_began, self.indications = False, None, None, []
        if phase is not self.phase:
            self.change_phase(phase, reason)

    def next_seq(self) -> int:
        """The next number in the one sequence that orders entries and time priority."""
        self.last_seq += 1
        return self.last_seq

    def has_had(self, key: str) -> bool:
        return key in self.orders or self.ledger.entry(key, self.count) is not None

    def find(self, key: str) -> Order | None:
        return self.orders.get(key) or self.ledger.find(key, self.count)

    def queue_market_order(self, order: Order) -> None:
        heappush(self.market_orders_due, (order.entry_seq, order))

    def withdraw(self, order: Order) -> None:
        """Take an order out of everything that it stands in."""
        book = self.books[order.side]
        if order.key:
            del self.orders[order.key]
        elif parts := book.replayed.get(order.signed_price):
            parts.remove(order)
            if not parts:
                del book.replayed[order.signed_price]
        if order.level is not None:
            book.remove(order)
        elif order.signed_price != NO_PRICE:
            order.signed_price = NO_PRICE
            self.waiting.pop(order, None)
            self.blocks.pop(order, None)
        if order.terms is not PLAIN and (self.stops or self.tick_sensitive or self.shorts):
            for orders in (self.stops, self.tick_sensitive, self.shorts):
                orders.pop(order, None)
        if order in self.equotes:
            del self.equotes[order]
            book.dquotes.discard(order)
            if order.terms.peg:
                book.pegs.discard(order)

    def finish(self, order: Order, status: Status) -> None:
        self.withdraw(order)
        order.left = 0
        if order.key:
            self.ledger.add(order, status, self.count)

    def cancel(self, order: Order, reason: Reason) -> None:
        if order.key:
            self.events.append(Cancelled(order.id, order.side, order.left, reason))
        self.finish(order, Status.CANCELLED)
