"""What every auction has in common: who takes part, the price that clears, and who gets the shares."""

from bisect import bisect_left
from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from floorsim.model.events import EXCHANGE, Lap, Sale
from floorsim.model.exchange import crowd, lrps, trades
from floorsim.model.exchange.book import Book
from floorsim.model.exchange.order import ANYWHERE, Order, Rank, by_entry, by_time
from floorsim.model.exchange.parity import Allocation, Claims
from floorsim.model.exchange.state import Refusal, State, Take
from floorsim.model.exchange.views import CurvePoint
from floorsim.model.prices import BUY, SELL, Price, Side, round_down, round_up
from floorsim.model.reasons import Reason, Why


class Parcel(NamedTuple):
    """Shares of one order at one price. A d-Quote has two: its discretionary shares stand at its reach."""

    order: Order
    rank: Rank
    shown: int
    hidden: int


class Curve:
    """How many of one side's shares would trade at each price."""

    def __init__(self, shares: Mapping[Rank, int]) -> None:
        self._ranks = sorted(shares)
        self._short_of = [0, *accumulate([shares[rank] for rank in self._ranks])]

    def at(self, rank: Rank) -> int:
        """The shares priced here or better, market orders included."""
        return self._short_of[-1] - self._short_of[bisect_left(self._ranks, rank)]

    def better_than(self, rank: Rank) -> int:
        return self.at(rank + 1)


class Auction:
    """The interest in one auction. Nothing changes until it is `run`, and until then only its totals are worked out."""

    def __init__(self, state: State, orders: list[Order]) -> None:
        self._state, self.orders = state, orders
        buys: dict[Rank, int] = {}
        sells: dict[Rank, int] = {}
        for order in orders:
            totals = buys if order.side is BUY else sells
            if order.terms.discretion:
                for _, rank, shown, hidden in _parcels(state, order):
                    totals[rank] = totals.get(rank, 0) + shown + hidden
            else:
                totals[order.rank] = totals.get(order.rank, 0) + order.left
        self.buys, self.sells = Curve(buys), Curve(sells)
        self._limits = {*map(abs, buys), *map(abs, sells)} - {ANYWHERE}

    @cached_property
    def curves(self) -> tuple[CurvePoint, ...]:
        """Both curves at every limit price, the lowest first."""
        return tuple([CurvePoint(limit, self.buys.at(limit), self.sells.at(-limit)) for limit in sorted(self._limits)])

    def matched(self, price: Price) -> int:
        return min(self.buys.at(price), self.sells.at(-price))

    def unfilled(self, price: Price) -> tuple[Side, int]:
        """The market and better-priced shares that a trade at this price would leave out."""
        buys = self.buys.better_than(price) - self.sells.at(-price)
        sells = self.sells.better_than(-price) - self.buys.at(price)
        return (SELL, sells) if sells > 0 else (BUY, max(0, buys))

    def most_matching(self, reference: Price | None, band: tuple[Price, Price] | None = None) -> list[Price]:
        """The prices worth considering that match the most shares, the nearest to the reference first."""
        volumes = {limit: min(buying, selling) for limit, buying, selling in self.curves}
        around = (round_down(reference), round_up(reference)) if reference else ()
        volumes.update({price: self.matched(price) for price in (*around, *(band or ())) if price})
        if band:
            volumes = {price: shares for price, shares in volumes.items() if band[0] <= price <= band[1]}
        most = max(volumes.values(), default=0)
        best = [price for price, shares in volumes.items() if shares == most > 0]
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
        in_time = sorted(self.orders, key=by_time)
        for side, book in state.books.items():
            rank = side * price
            parcels = [parcel for order in in_time if order.side is side for parcel in _parcels(state, order)]
            for allocation in _allocate(book, parcels, rank, shares):
                laps += allocation.laps
                takes += [_take(state, order, given, step, rank) for order, given, step in allocation.shares]
        taking_part = set(self.orders)
        excuses = {order: _why_out(state, order, sale) for order in state.orders.values() if order not in taking_part}
        trades.record(state, EXCHANGE, price, shares, None, sale, reason, takes, laps=tuple(laps), excuses=excuses)


def waits_for(order: Order, sale: Sale) -> bool:
    if order.terms.on_close:
        return sale is Sale.CLOSING
    return not order.terms.on_open or sale in (Sale.OPENING, Sale.REOPENING)


def entered(state: State, sale: Sale) -> list[Order]:
    """CCS, block orders and away quotes take no part."""
    return state.bids.orders() + state.offers.orders() + [order for order in state.waiting if waits_for(order, sale)]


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


def clear_at_last_sale(state: State, sale: Sale) -> None:
    """The close, or the manual trade that ends a slow market: only an imbalance can stand in the way of these."""
    auction = Auction(state, interest(state, sale))
    if obstacle := auction.obstacle(state.last_sale):
        raise Refusal(obstacle)
    clear(state, auction, sale, state.last_sale)


def conclude(state: State, sale: Sale) -> None:
    for order in sorted(state.waiting, key=by_entry):
        if waits_for(order, sale):
            state.cancel(order, state.reason(Why.AUCTION_REMAINDER))
    lrps.recentre(state)


def _why_out(state: State, order: Order, sale: Sale) -> Reason:
    excluded = sale is Sale.MANUAL and order.terms.exclude
    return state.reason(Why.EXCLUDED_FROM_MANUAL_TRADE if excluded else Why.NOT_FOR_THIS_AUCTION)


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


def _allocate(book: Book, parcels: list[Parcel], rank: Rank, shares: int) -> tuple[Allocation, Allocation]:
    """Market orders by time, better-priced orders on parity, better-priced G-Quotes, then those at the price."""
    better = [parcel for parcel in parcels if rank < parcel.rank < ANYWHERE]
    ahead = Allocation([parcel.order.owner for parcel in better], shares)
    for order, parcel_rank, shown, hidden in parcels:
        if parcel_rank == ANYWHERE and ahead.left:
            ahead.give(order, min(ahead.left, shown + hidden), Why.MARKET_ORDERS_FIRST)
    for step, g in ((Why.BETTER_PRICED, False), (Why.BETTER_PRICED_G, True)):
        claims: Claims = {}
        for order, _, shown, hidden in better:
            if order.terms.g == g:
                claims.setdefault(order.owner, []).append((order, shown + hidden))
        ahead.on_the_wheel(step, claims)

    at_price = [parcel for parcel in parcels if parcel.rank == rank]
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
