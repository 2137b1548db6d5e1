"""An order as the Exchange works it, and the price level at which it rests.

Inside the Exchange a price is signed: `side * price`. A higher signed price is more aggressive on either side, so one
piece of code serves bids and offers. Seen from the other side it is negated, and `abs` gives the price itself.
"""

from typing import Any, Final, TypeAlias

from floorsim.model.commands import Desk, Enter
from floorsim.model.events import BLOCK, BOOK, DMM
from floorsim.model.prices import BUY, MAX_PRICE, MIN_PRICE, Price, round_down
from floorsim.model.reasons import Reason
from floorsim.model.views import OrderView, Status

SignedPrice: TypeAlias = int

ANY_PRICE: Final = 100 * MAX_PRICE  # of a market order, and of no cap
NO_PRICE: Final = -ANY_PRICE  # of a parked peg, and of an empty side

_OWNERS: Final = {Desk.PUBLIC: BOOK, Desk.DMM: DMM, Desk.BLOCK: BLOCK}


def price_of(signed_price: SignedPrice) -> Price | None:
    return abs(signed_price) if NO_PRICE < signed_price < ANY_PRICE else None


class Order:
    """The working state of one order. Its `key` is its id in lower case; replayed interest has none."""

    status = Status.RESTING

    def __init__(self, command: Enter, key: str, entry_seq: int) -> None:
        desk, order_id, side, size, price, terms = command
        self.command = command
        self.desk = desk
        self.id = order_id
        self.key = key
        self.side = side
        self.terms = terms
        self.entry_seq = entry_seq
        self.priority_seq = 0  # its time priority: when it came to its price
        self.level: Level | None = None

        self.quote_price: SignedPrice = side * price if price else NO_PRICE if terms.peg else ANY_PRICE  # as entered
        self.signed_price: SignedPrice = NO_PRICE  # where it stands now
        self.reach: SignedPrice = NO_PRICE  # of a d-Quote on the book
        self.cap: SignedPrice = ANY_PRICE  # the tighter of its ceiling or floor and its limit
        self.moving_limit: SignedPrice = ANY_PRICE  # of a tick-sensitive order or a short sale: price_limits.py
        if owner := _OWNERS.get(desk):
            self.owner = owner
        else:
            self.owner = terms.broker.casefold()
            bounds = (terms.ceiling, terms.floor, terms.limit)
            self.cap = min([side * bound for bound in bounds if bound], default=ANY_PRICE)

        self.left = size
        self.shown = 0
        self.filled = 0
        self.cost = 0
        self.discretion_spent = 0  # shares filled by discretion
        self.unsafe = 0  # shares filled outside Rule 10b-18's price condition

    @property
    def to_show(self) -> int:
        display = self.terms.display
        return self.left if display is None else min(display, self.left)

    @property
    def would_show(self) -> int:
        """The shares that it shows on the book or, if it is parked or waiting, those that it would show there."""
        return self.shown if self.level else self.to_show

    @property
    def discretion_left(self) -> int:
        """The discretionary shares that have not traded."""
        terms = self.terms
        if not terms.discretion:
            return 0
        if terms.discretion_size is None:
            return self.left
        return max(0, min(self.left, terms.discretion_size - self.discretion_spent))

    @property
    def discretionary(self) -> int:
        """The shares that may trade by discretion before the close. Until then a close-only order has none."""
        return 0 if self.terms.close_only else self.discretion_left

    def reach_now(self, at_the_close: bool = False) -> SignedPrice:
        """A d-Quote's price plus its discretion, up to its cap and any moving limit. Any other order has none."""
        if self.signed_price == NO_PRICE or not (self.discretion_left if at_the_close else self.discretionary):
            return NO_PRICE
        last_price = MAX_PRICE if self.side is BUY else -MIN_PRICE
        reach = round_down(min(self.signed_price + (self.terms.discretion or 0), self.cap, last_price))
        return reach if reach <= self.moving_limit else max(self.moving_limit, self.signed_price)

    def view(self) -> OrderView:
        level, is_dquote = self.level, bool(self.terms.discretion)
        return OrderView(
            self.id, self.desk, self.owner, self.side, self.status, self.terms,
            price_of(self.quote_price), price_of(self.signed_price), price_of(self.cap),
            price_of(self.reach_now()) if is_dquote else None,
            self.left, self.shown, self.discretionary if is_dquote else 0,
            level.priority_shares if level and level.setter is self else 0,
            self.filled, self.cost, self.unsafe,
            price_of(self.reach_now(at_the_close=True)) if is_dquote else None,
        )  # fmt: skip

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the command and what has changed since: several times smaller than every attribute by name."""
        changed = (
            self.priority_seq, self.status, self.level, self.signed_price, self.reach, self.moving_limit,
            self.left, self.shown, self.filled, self.cost, self.discretion_spent, self.unsafe,
        )  # fmt: skip
        return Order, (self.command, self.key, self.entry_seq), changed

    def __setstate__(self, changed: tuple[Any, ...]) -> None:
        (
            self.priority_seq, self.status, self.level, self.signed_price, self.reach, self.moving_limit,
            self.left, self.shown, self.filled, self.cost, self.discretion_spent, self.unsafe,
        ) = changed  # fmt: skip


def by_entry(order: Order) -> int:
    return order.entry_seq


def by_priority(order: Order) -> int:
    return order.priority_seq


class Level:
    """The orders at one price on one side, with their totals."""

    def __init__(self, signed_price: SignedPrice) -> None:
        self.signed_price = signed_price
        self.seats: dict[str, dict[Order, None]] = {}  # each participant's orders, in the order of the parity wheel
        self.left = 0
        self.shown = 0
        self.pegged = 0  # the part of `shown` that is pegs'
        self.setter: Order | None = None
        self.priority_shares = 0  # the setter's

    def __getnewargs__(self) -> tuple[SignedPrice]:
        return (self.signed_price,)

    def orders(self) -> list[Order]:
        return [order for seat in self.seats.values() for order in seat]


class PendingFill:
    """Shares that an order is about to trade, and why."""

    def __init__(
        self, order: Order, shares: int, reason: Reason, reserve_first: bool = False, by_discretion: bool = False
    ) -> None:
        self.order = order
        self.shares = shares
        self.reason = reason
        self.reserve_first = reserve_first
        self.by_discretion = by_discretion

    def shown_afterwards(self) -> int:
        order = self.order
        return min(order.shown, order.left - self.shares) if self.reserve_first else max(0, order.shown - self.shares)
