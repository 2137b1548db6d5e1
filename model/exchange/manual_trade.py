"""The DMM's manual trade, which ends a slow market. It is not exempt from Reg NMS Rule 611."""

from copy import copy
from typing import NamedTuple

from floorsim.model.commands import Resume
from floorsim.model.events import Phase, Sale
from floorsim.model.exchange import auction, routing
from floorsim.model.exchange.auction import Auction
from floorsim.model.exchange.order import Order, Rank
from floorsim.model.exchange.state import Refusal, State
from floorsim.model.prices import BUY, SELL, Side
from floorsim.model.reasons import Why


class Plan(NamedTuple):
    routes: list[tuple[Order, int]]  # each to the best away quote, in turn
    auction: Auction  # of what is then left


def resume(state: State, command: Resume) -> None:
    state.require_phase("resume", Phase.SLOW)
    routes, rest = plan(state)
    if obstacle := rest.obstacle(state.last_sale):
        raise Refusal(obstacle)
    for order, shares in routes:
        book = state.books[order.side].contra
        take = rest.take(order, shares, abs(book.away.best), state.reason(Why.ROUTED_BY_HAND))
        routing.send(state, book, shares, [take])
    auction.clear(state, Auction(state, auction.interest(state, Sale.MANUAL), Sale.MANUAL), state.last_sale)
    state.change_phase(Phase.OPEN, state.reason(Why.RESUMED))


def plan(state: State) -> Plan:
    """While the price is through an away quote, the first in line routes there. This works on copies of the orders."""
    originals = {copy(order): order for order in auction.interest(state, Sale.MANUAL)}
    away = {side: book.away.in_turn() for side, book in state.books.items()}
    routes: list[tuple[Order, int]] = []
    while True:
        interest = Auction(state, [order for order in originals if order.left], Sale.MANUAL)
        price = interest.clearing_price(state.last_sale)
        side = price and next((side for side in (BUY, SELL) if away[side] and away[side][0][0] > side * price), None)
        if not side:
            return Plan(routes, interest)
        rank, size = away[side].pop(0)
        order, shares = _first_in_line(interest, side.opposite, size)
        if shares < size:
            away[side].insert(0, (rank, size - shares))
        routes.append((originals[order], shares))
        _fill_on_paper(order, shares, rank)


def _first_in_line(interest: Auction, side: Side, most: int) -> tuple[Order, int]:
    parcels = (parcel for order in interest.orders if order.side is side for parcel in interest.parcels(order))
    order, _, shown, hidden = max(parcels, key=lambda parcel: (parcel.rank, -parcel.order.time))
    return order, min(most, shown + hidden)


def _fill_on_paper(order: Order, shares: int, away: Rank) -> None:
    by_discretion = order.rank + away < 0
    order.left -= shares
    order.spent += shares if by_discretion else 0
    reserve_first = by_discretion and not order.terms.exclude
    order.shown = min(order.shown, order.left) if reserve_first else max(0, order.shown - shares)
