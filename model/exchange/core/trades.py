"""Carrying out a trade that the rules have decided. Every fill goes through here."""

from floorsim.model.events import BLOCK, BOOK, DMM, EXCHANGE, Fill, Lap, Sale, Trade, Tried
from floorsim.model.exchange.core import price_limits
from floorsim.model.exchange.core.order import Order, PendingFill
from floorsim.model.exchange.rules import discretion, safe_harbor, short_sales, stops
from floorsim.model.exchange.state import State
from floorsim.model.prices import BUY, Price, Side
from floorsim.model.reasons import Reason
from floorsim.model.views import Status


def record(
    state: State,
    venue: str,
    price: Price,
    shares: int,
    aggressor: Side | None,
    sale: Sale,
    reason: Reason,
    fills: list[PendingFill],
    outside_fill: Fill | None = None,
    laps: tuple[Lap, ...] = (),
    contest: tuple[Tried, ...] = (),
    exclusion_reasons: dict[Order, Reason] | None = None,
) -> None:
    """Report a trade and make its fills. An `outside_fill` is of a party that is no order: an away venue, or CCS."""
    reported = [_report(state, fill, price) for fill in fills]
    parties = (*reported, outside_fill) if outside_fill else tuple(reported)
    trade = Trade(venue, price, shares, aggressor, sale, parties, reason, laps, contest)
    if state.observer:
        state.observer(trade, fills, exclusion_reasons or {})
    state.events.append(trade)

    if venue == EXCHANGE:
        state.last_sale = price
    safe_harbor.note_trade(state, fills, shares, price)
    for fill in fills:
        _make_fill(state, fill, price, sale)
    if venue == EXCHANGE and sale is not Sale.UNPRINTED:
        note_last_sale(state, price, shares)


def note_last_sale(state: State, price: Price, shares: int) -> None:
    """A round lot or more on the Exchange sets the tick, elects stops, and may begin a short sale period."""
    if shares < state.setup.round_lot:
        return
    before, state.round_lot_sale = state.round_lot_sale, price
    state.price_repeated = price == before
    if before is not None and price != before:
        state.last_change = price - before
    if before is None or price < before:
        short_sales.note_sale(state, price)
    if state.stops:
        stops.elect(state, price)
    if state.tick_sensitive or state.shorts:
        price_limits.note_sale(state)


def print_only(
    state: State, venue: str, price: Price, shares: int, aggressor: Side | None, sale: Sale, reason: Reason
) -> None:
    """Put on the tape a trade that fills no order here. What it means for the last sales is for the caller to say."""
    trade = Trade(venue, price, shares, aggressor, sale, (), reason)
    if state.observer:
        state.observer(trade, (), {})
    state.events.append(trade)


def _report(state: State, fill: PendingFill, price: Price) -> Fill:
    order = fill.order
    discretion_used = max(0, order.side * price - order.signed_price) if fill.by_discretion else None
    harbor = safe_harbor.harbor(state, order.owner) if order.terms.issuer and order.side is BUY else None
    broker = "" if order.owner in (BOOK, DMM, BLOCK) else order.terms.broker
    return Fill(order.id, order.owner, order.side, fill.shares, fill.reason, discretion_used, harbor, broker)


def _make_fill(state: State, fill: PendingFill, price: Price, sale: Sale) -> None:
    order, shares = fill.order, fill.shares
    if not order.key and state.setup.replayed and sale is not Sale.UNPRINTED:
        taken = state.books[order.side].taken_from_replayed
        taken[order.signed_price] = taken.get(order.signed_price, 0) + shares
    order.filled += shares
    order.cost += shares * price
    if shares == order.left:
        state.finish(order, Status.FILLED)
        return

    level = order.level
    if level is None:
        order.left -= shares
    else:
        shown = fill.shown_afterwards()
        if level.setter is order:
            level.priority_shares -= order.shown - shown
            if level.priority_shares <= 0:
                level.setter = None
        state.books[order.side].resize(order, order.left - shares, shown)
        if shown < order.to_show:
            state.to_refill[order] = None
    if fill.by_discretion:
        discretion.spend(state, order, shares)
