"""The block facility (NYBX, Rule 1600): undisplayed orders in price-time order, with a window on the Exchange."""

from collections.abc import Iterable
from typing import NamedTuple

from floorsim.model.events import EXCHANGE, FACILITY, BlockStep, Placed, Sale
from floorsim.model.exchange.core import price_limits, trades
from floorsim.model.exchange.core.incoming import Incoming
from floorsim.model.exchange.core.matching import execute
from floorsim.model.exchange.core.order import NO_PRICE, Order, PendingFill, SignedPrice
from floorsim.model.exchange.rules import routing
from floorsim.model.exchange.state import State
from floorsim.model.prices import BUY, SELL
from floorsim.model.reasons import Reason, Why
from floorsim.model.views import Status


class ContraInterest(NamedTuple):
    """The contra interest that a block order finds. Its prices are signed for the contra side."""

    prices: list[SignedPrice]  # the local prices, best first, as far as it would take to fill the order
    facility: dict[SignedPrice, list[Order]]
    available: int  # toward its minimum triggering volume


def enter(state: State, order: Order, price: SignedPrice) -> None:
    order.status, order.signed_price, order.priority_seq = Status.IN_FACILITY, price, state.next_seq()
    state.blocks[order] = None
    if state.is_open:
        _work(state, order, state.blocks)
    if order.left:
        reason = why_resting(state, order)
        state.events.append(Placed(order.id, order.side, abs(order.signed_price), 0, order.left, reason))


def retry(state: State) -> bool:
    """Try the resting block orders again, oldest first, until one trades."""
    best: dict[int, SignedPrice] = {BUY: state.bids.top, SELL: state.offers.top}
    for block in state.blocks:
        best[block.side] = max(best[block.side], block.signed_price)
    in_reach = [block for block in state.blocks if block.signed_price + best[-block.side] >= 0]
    if not in_reach:
        return False
    by_side = {side: [block for block in state.blocks if block.side is side] for side in state.books}
    return any(_work(state, block, by_side[block.side.opposite], resting=True) for block in in_reach)


def why_resting(state: State, order: Order) -> Reason:
    available = _find_contra(state, order, state.blocks).available
    if 0 < available < _minimum_volume(order):
        return state.reason(Why.BLOCK_MTV_UNMET, shares=available, minimum=_minimum_volume(order))
    return state.reason(Why.BLOCK_RESTS)


def _minimum_volume(order: Order) -> int:
    return min(order.terms.mtv or 0, order.left)


def _find_contra(state: State, order: Order, blocks: Iterable[Order]) -> ContraInterest:
    book, limit = state.books[order.side].contra, -order.signed_price
    no_better_than = -book.contra.national_best  # a block priced through the NBBO counts as priced at it
    facility: dict[SignedPrice, list[Order]] = {}
    local = {level.signed_price: level.left for level in book.levels_from(limit)}
    for block in blocks:
        price = min(block.signed_price, no_better_than)
        if block.side is book.side and price >= limit and order.left >= _minimum_volume(block):
            facility.setdefault(price, []).append(block)
            local[price] = local.get(price, 0) + block.left

    prices, needed = [], order.left
    for price in sorted(local, reverse=True):
        prices.append(price)
        needed -= local[price]
        if needed <= 0:
            break
    in_the_way = book.away.shares_from(prices[-1] + 1) if prices and not order.terms.restricted else 0
    return ContraInterest(prices, facility, sum(local.values()) + in_the_way)


def _work(state: State, order: Order, blocks: Iterable[Order], resting: bool = False) -> bool:
    """Trade a block order as far as it can go. Return whether it traded, or made the market slow."""
    contra = _find_contra(state, order, blocks)
    if not contra.prices or contra.available < _minimum_volume(order):
        return False
    book, before = state.books[order.side].contra, order.left
    nbbo_on_arrival, reason = book.national_best, state.reason(Why.BLOCK_INCOMING)

    while order.left and book.away.best > contra.prices[-1]:
        (venue, _), away, left = book.away.first(), abs(book.away.best), order.left
        routing.route(state, Incoming(state, order, order.signed_price, reason))
        why = state.reason(Why.AWAY_IN_THE_WAY, venue=venue)
        state.events.append(BlockStep(order.id, venue, away, left - order.left, left - order.left, why))

    for price in contra.prices:
        if not order.left or -price > price_limits.furthest(
            state, order
        ):  # its own sales may begin a short sale period
            break
        if resting and book.lrp > book.top >= price:
            break  # or it would make the market slow again after every manual trade, in which it has no part
        facility_first = book.top == NO_PRICE or (price >= nbbo_on_arrival and price > book.top)
        if not facility_first:
            sent = order.left  # all of it, for a fresh chance to meet CCS and discretion
            execute(state, Incoming(state, order, -price, reason, iso=True))
            why = state.reason(Why.SENT_TO_EXCHANGE, limit=abs(price))
            state.events.append(BlockStep(order.id, EXCHANGE, abs(price), sent, sent - order.left, why))
            if not state.is_open or -price > price_limits.furthest(state, order):
                break
        why = state.reason(Why.FACILITY_FIRST if facility_first else Why.FACILITY_AFTER_EXCHANGE)
        _trade_in_facility(state, order, price, contra.facility.get(price, []), why)
    return order.left < before or not state.is_open


def _trade_in_facility(state: State, order: Order, price: SignedPrice, blocks: list[Order], step: Reason) -> None:
    sent = order.left
    for block in blocks:
        if order.left and order.left >= _minimum_volume(block):
            shares = min(order.left, block.left)
            if block.signed_price == price:
                reason = state.reason(Why.IN_THE_FACILITY)
            else:
                reason = state.reason(Why.BLOCK_AT_NBBO, side=block.side, limit=abs(block.signed_price))
            fills = [
                PendingFill(order, shares, state.reason(Why.BLOCK_INCOMING)),
                PendingFill(block, shares, state.reason(Why.BLOCK_IN_TIME)),
            ]
            excluded = {
                other: state.reason(Why.TOO_SMALL_FOR_MTV, minimum=_minimum_volume(other))
                for other in (state.blocks if state.observer else ())
                if order.left < _minimum_volume(other)
            }
            trades.record(
                state, FACILITY, abs(price), shares, order.side, Sale.REGULAR, reason, fills, exclusion_reasons=excluded
            )
    if order.left < sent:
        state.events.append(BlockStep(order.id, FACILITY, abs(price), sent, sent - order.left, step))
