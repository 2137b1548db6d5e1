"""What every auction has in common: who takes part, the price that clears, and who gets the shares."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from floorsim.model.events import EXCHANGE, Lap, Sale
from floorsim.model.exchange import crowd, lrps, trades
from floorsim.model.exchange.book import Book
from floorsim.model.exchange.order import ANYWHERE, Order, Rank, by_entry, by_time
from floorsim.model.exchange.parity import Allocation, Claims
from floorsim.model.exchange.state import State, Take
from floorsim.model.prices import BUY, SELL, Price, Side, round_down, round_up
from floorsim.model.reasons import Reason, Why


class Parcel(NamedTuple):
    """Shares of one order at one price. A d-Quote has two: its discretionary shares stand at its reach."""

    order: Order
    rank: Rank
    shown: int
    hidden: int


class Curve:
    """One side's interest, and how much of it would trade at each price."""

    def __init__(self, parcels: list[Parcel]) -> None:
        self.parcels = parcels
        ranked = sorted((parcel.rank, parcel.shown + parcel.hidden) for parcel in parcels)
        self._ranks = [rank for rank, _ in ranked]
        self._short_of = [0, *accumulate(shares for _, shares in ranked)]

    def at(self, rank: Rank) -> int:
        """The shares priced here or better, market orders included."""
        return self._short_of[-1] - self._short_of[bisect_left(self._ranks, rank)]

    def better_than(self, rank: Rank) -> int:
        return self.at(rank + 1)


class Auction:
    """The interest in one auction. Nothing changes until it is `run`."""

    def __init__(self, state: State, orders: Iterable[Order]) -> None:
        self._state = state
        parcels: dict[Side, list[Parcel]] = {BUY: [], SELL: []}
        for order in sorted(orders, key=by_time):
            parcels[order.side] += _parcels(state, order)
        self.buys, self.sells = Curve(parcels[BUY]), Curve(parcels[SELL])
        self.limits = sorted({abs(parcel.rank) for side in parcels.values() for parcel in side} - {ANYWHERE})

    def matched(self, price: Price) -> int:
        return min(self.buys.at(price), self.sells.at(-price))

    def unfilled(self, price: Price) -> tuple[Side, int]:
        """The market and better-priced shares that a trade at this price would leave out."""
        buys = self.buys.better_than(price) - self.sells.at(-price)
        sells = self.sells.better_than(-price) - self.buys.at(price)
        return (SELL, sells) if sells > 0 else (BUY, max(0, buys))

    def most_matching(self, reference: Price | None, band: tuple[Price, Price] | None = None) -> list[Price]:
        """The prices worth considering that match the most shares, the nearest to the reference first."""
        prices = set(self.limits)
        if reference is not None:
            prices |= {round_down(reference), round_up(reference)} - {0}
        if band:
            prices = {price for price in (*prices, *band) if band[0] <= price <= band[1]}
        most = max(map(self.matched, prices), default=0)
        best = [price for price in prices if most and self.matched(price) == most]
        return sorted(best, key=lambda price: (abs(price - (reference or 0)), price))

    def clearing_price(self, reference: Price | None) -> Price | None:
        """Most shares; then every market and better-priced order filled; then the nearest to the reference."""
        return next((price for price in self.most_matching(reference) if not self.unfilled(price)[1]), None)

    def obstacle(self, reference: Price | None) -> Reason | None:
        """The imbalance that the DMM must offset, if shares match but no price clears."""
        shortfalls = [self.unfilled(price) for price in self.most_matching(reference)]
        side, shares = min(shortfalls, key=lambda shortfall: shortfall[1], default=(BUY, 0))
        return self._state.reason(Why.UNFILLED_IMBALANCE, side=side, shares=shares) if shares else None

    def run(self, price: Price, sale: Sale, reason: Reason) -> None:
        state, shares = self._state, self.matched(price)
        takes: list[Take] = []
        laps: list[Lap] = []
        for book, curve in ((state.bids, self.buys), (state.offers, self.sells)):
            rank = book.side * price
            for allocation in _allocate(book, curve, rank, shares):
                laps += allocation.laps
                takes += [_take(state, order, given, step, rank) for order, given, step in allocation.shares]
        taking_part = {parcel.order for curve in (self.buys, self.sells) for parcel in curve.parcels}
        excuses = {
            order: state.reason(Why.EXCLUDED_FROM_MANUAL_TRADE if order.terms.exclude else Why.NOT_FOR_THIS_AUCTION)
            for order in state.orders.values()
            if order not in taking_part
        }
        trades.record(state, EXCHANGE, price, shares, None, sale, reason, takes, laps=tuple(laps), excuses=excuses)


def waits_for(order: Order, sale: Sale) -> bool:
    if order.terms.on_close:
        return sale is Sale.CLOSING
    return not order.terms.on_open or sale in (Sale.OPENING, Sale.REOPENING)


def entered(state: State, sale: Sale) -> list[Order]:
    """CCS, block orders and away quotes take no part."""
    return [*state.bids.orders(), *state.offers.orders(), *(o for o in state.waiting if waits_for(o, sale))]


def interest(state: State, sale: Sale) -> list[Order]:
    """Who would take part now. Excluded interest sits out a manual trade: 70(f)(i)."""
    orders = entered(state, sale)
    if sale is Sale.MANUAL:
        return [order for order in orders if not order.terms.exclude]
    if sale is Sale.OPENING:
        return [order for order in orders if not crowd.misses_the_open(state, order)]
    return orders


def clear(state: State, auction: Auction, sale: Sale, reference: Price | None) -> Price | None:
    """Run a DMM's auction. With nothing to match, it succeeds without a trade."""
    price = auction.clearing_price(reference)
    if price is not None:
        auction.run(price, sale, state.reason(Why.AUCTION_CLEARS, reference=reference))
    conclude(state, sale)
    return price


def conclude(state: State, sale: Sale) -> None:
    for order in sorted(state.waiting, key=by_entry):
        if waits_for(order, sale):
            state.cancel(order, state.reason(Why.AUCTION_REMAINDER))
    lrps.recentre(state)


def _parcels(state: State, order: Order) -> list[Parcel]:
    shown = order.shown if order.level else order.to_show  # an unseen order counts as showing what it would show
    reach = order.furthest()
    if not state.rulebook.discretion_in_auctions or reach <= order.rank:
        return [Parcel(order, order.rank, shown, order.left - shown)]
    firm = order.left - order.discretionary
    parcels = [Parcel(order, reach, 0, order.discretionary)]
    if firm:
        parcels.append(Parcel(order, order.rank, min(shown, firm), max(0, firm - shown)))
    return parcels


def _allocate(book: Book, curve: Curve, rank: Rank, shares: int) -> tuple[Allocation, Allocation]:
    """Market orders by time, better-priced orders on parity, better-priced G-Quotes, then those at the price."""
    better = [parcel for parcel in curve.parcels if rank < parcel.rank < ANYWHERE]
    ahead = Allocation([parcel.order.owner for parcel in better], shares)
    for order, parcel_rank, shown, hidden in curve.parcels:
        if parcel_rank == ANYWHERE and ahead.left:
            ahead.give(order, min(ahead.left, shown + hidden), Why.MARKET_ORDERS_FIRST)
    for step, g in ((Why.BETTER_PRICED, False), (Why.BETTER_PRICED_G, True)):
        claims: Claims = {}
        for order, _, shown, hidden in better:
            if order.terms.g == g:
                claims.setdefault(order.owner, []).append((order, shown + hidden))
        ahead.on_the_wheel(step, claims)

    at_price = [parcel for parcel in curve.parcels if parcel.rank == rank]
    level = book.levels.get(rank)
    last = Allocation([*(level.seats if level else ()), *(parcel.order.owner for parcel in at_price)], ahead.left)
    for order, _, shown, hidden in at_price:
        last.claim(order, shown, hidden)
    last.by_steps()
    last.send_takers_back(level, {})
    return ahead, last


def _take(state: State, order: Order, shares: int, step: Why, rank: Rank) -> Take:
    if order.rank >= rank:
        return order, shares, state.reason(step), False, False
    reason = state.reason(Why.AUCTION_DISCRETION, quote_price=abs(order.rank), reach=abs(order.furthest()))
    return order, shares, reason, True, True
