"""Entering, cancelling and amending orders."""

from heapq import heappop
from typing import Any

from floorsim.model.blotter import Served
from floorsim.model.commands import PLAIN, Amend, Cancel, Desk, Enter
from floorsim.model.events import BOOK, Amended, Notice, Placed
from floorsim.model.exchange.auctions import closing, opening
from floorsim.model.exchange.core import price_limits, validation
from floorsim.model.exchange.core.book import BookSide
from floorsim.model.exchange.core.incoming import Incoming
from floorsim.model.exchange.core.matching import execute
from floorsim.model.exchange.core.order import ANY_PRICE, NO_PRICE, Order, SignedPrice, price_of
from floorsim.model.exchange.customers import orders as customers
from floorsim.model.exchange.rules import blocks, crowd, discretion, pegging, short_sales, stops, tick_sensitive
from floorsim.model.exchange.state import State
from floorsim.model.prices import BUY
from floorsim.model.reasons import Reason, Why
from floorsim.model.views import Status


def enter(state: State, command: Enter) -> None:
    key = command.id.casefold()
    if state.has_had(key):
        raise state.refusal(Why.DUPLICATE_ID)
    if command.terms.customer:
        _enter_for_customers(state, command, key)
        return
    check_order(state, command)
    _work(state, Order(command, key, state.next_seq()))


def _enter_for_customers(state: State, command: Enter, key: str) -> None:
    served = customers.served_by(command, command.terms.limit)
    command = customers.with_their_terms(state, command, served)
    check_order(state, command)
    _work_for(state, served, command, Order(command, key, state.next_seq()))


def _work_for(state: State, served: Served | None, command: Enter, order: Order) -> None:
    state.served.pop(order.key, None)
    warning = customers.serve(state, command, served) if served else None
    _work(state, order)
    if warning:
        state.events.append(warning)


def cancel(state: State, command: Cancel) -> None:
    order = _open_order(state, command.id)
    if order.terms.on_close:
        closing.check_on_close_cancel(state, command)
    state.cancel(order, state.rulebook.reasons[Why.CANCELLED])


def amend(state: State, command: Amend) -> None:
    """A smaller size keeps the order's place. Any other change is a cancel and a new entry."""
    order = _open_order(state, command.id)
    if order.terms.on_close:
        closing.check_on_close_amend(state)
    changes: dict[str, Any] = dict(command.changes)
    size, price = changes.pop("size", order.left), changes.pop("price", price_of(order.quote_price))
    terms = order.terms._replace(**changes)
    validation.check_size(state, size)

    if size < order.left and price == price_of(order.quote_price) and terms == order.terms:
        state.books[order.side].resize(order, size, min(order.shown, size))
        state.events.append(Amended(order.id, order.side, size, state.reason(Why.REDUCED)))
        return
    if order.status is not Status.UNELECTED and "stop" not in changes:  # once elected, it is a market order
        terms = terms._replace(stop=None) if terms.stop else terms
    replacement = Enter(order.desk, order.id, order.side, size, price, terms)
    served = None
    if earlier := state.served.get(order.key):  # it takes its customers' limit afresh, since that may have changed
        replacement = replacement._replace(terms=terms._replace(limit=changes.get("limit", earlier.own_limit)))
    if terms.customer:
        served = customers.served_by(replacement, replacement.terms.limit)
        replacement = customers.with_their_terms(state, replacement, served)
    check_order(state, replacement)
    new = Order(replacement, order.key, state.next_seq())
    new.filled, new.cost, new.unsafe = order.filled, order.cost, order.unsafe
    new.discretion_spent = order.discretion_spent
    state.withdraw(order)
    state.events.append(Amended(order.id, order.side, size, state.reason(Why.REENTERED)))
    _work_for(state, served, replacement, new)


def check_order(state: State, order: Enter) -> None:
    """Raise the Refusal for the first rule that a new order breaks."""
    desk, _, _, size, price, terms = order
    validation.check_not_closed(state, "order")
    if price is None and desk is Desk.BLOCK:
        raise state.refusal(Why.NEEDS_PRICE, term="block")
    validation.check_size(state, size)
    if price is not None:
        validation.check_tick(state, price)
    if terms is not PLAIN:
        stops.check_desk(state, order)
        validation.check_terms(state, order)
        if terms.stop is not None:
            stops.check_entry(state, order, terms.stop)
        if terms.minus or terms.plus:
            tick_sensitive.check_entry(state, order)
        if terms.short:
            short_sales.check_entry(state, order)
        pegging.check_size_test(state, terms)
        discretion.check_contra_size(state, terms)
        pegging.check_range(state, order)
        pegging.check_has_cap(state, order)
        discretion.check_minimum_trade_size(state, terms)
        discretion.check_close_only(state, terms)
        discretion.check_range(state, order)
        opening.check_entry(state, order)
        closing.check_entry(state, order)
    if terms is not PLAIN or (state.blocks and desk is Desk.BLOCK):
        validation.check_order_limits(state, order)
    if state.absent:
        crowd.check_entry(state, order)


def why_standing(state: State, order: Order) -> Reason:
    """Why an open order stands where it does."""
    terms = order.terms
    if order.status is Status.UNELECTED:
        return stops.why_waiting(state, order)
    if order.level and not terms.peg and (limited := price_limits.why_standing(state, order, order.quote_price)):
        return limited
    if order in state.waiting:
        if terms.on_open or terms.on_close:
            return state.reason(Why.WAITS_FOR_OPEN if terms.on_open else Why.WAITS_FOR_CLOSE)
        if terms.verbal:
            return state.reason(Why.WAITS_VERBAL)
        return state.reason(Why.MARKET_ORDER_WAITS, phase=state.phase)
    if order in state.equotes:
        if terms.peg:
            return pegging.reasons(state, state.books[order.side], [order])[order]
        return state.reason(Why.RESTS_UNTIL_THE_CLOSE if terms.close_only else Why.EQUOTE_RESTS)
    return blocks.why_resting(state, order) if order in state.blocks else state.reason(Why.RESTS)


def _open_order(state: State, order_id: str) -> Order:
    key = order_id.casefold()
    if order := state.orders.get(key):
        return order
    if finished := state.find(key):
        raise state.refusal(Why.ORDER_FINISHED, status=finished.status)
    raise state.refusal(Why.UNKNOWN_ORDER)


def _work(state: State, order: Order) -> None:
    state.orders[order.key] = order
    if order.terms is PLAIN and order.owner == BOOK and order.quote_price != ANY_PRICE:
        _work_limit_order(state, order)
    elif order.terms.stop:
        stops.wait(state, order, order.terms.stop)
        _report_placed(state, order)
    else:
        _work_special_order(state, order)


def enter_next_due(state: State) -> None:
    """Enter the earliest of the elected stops, and of the short market orders that have lost their limit."""
    _, order = heappop(state.market_orders_due)
    if order.left:  # the close may have ended it
        order.status = Status.RESTING
        if order in state.equotes:  # it is registered already
            _arrive(state, order)
        else:
            _work_special_order(state, order)


def _work_limit_order(state: State, order: Order) -> None:
    """A public limit order with no terms, as most are, trades what it can and shows the rest."""
    book, price = state.books[order.side], order.quote_price
    _trade_on_arrival(state, book.contra, order, price)
    if order.left:
        book.add(order, price, order.left, order.entry_seq)
        reason = state.rulebook.reasons[Why.RESTS]
        state.events.append(Placed(order.id, order.side, abs(price), order.shown, order.left, reason))


def _work_special_order(state: State, order: Order) -> None:
    """Any other goes to the block facility, to an auction, to an anchor, or against the book."""
    book, terms = state.books[order.side], order.terms
    if terms.issuer and order.side is BUY:
        state.issuers_buyer = order.owner
    if order.desk is Desk.BROKER:
        state.equotes[order] = None
        pegging.register(state, book, order)
        discretion.register(state, book, order)
    if terms.minus or terms.plus or terms.short:
        price_limits.register(state, order)

    if order.desk is Desk.BLOCK:
        blocks.enter(state, order, _price_on_entry(state, order))
        _note_if_held(state, order)
    elif terms.on_open or terms.on_close or terms.verbal:
        _wait_for_auction(state, order)
    elif not (terms.peg and pegging.has_anchor(state, order)):  # one that has is placed when the pegs are repriced
        _arrive(state, order)


def _arrive(state: State, order: Order) -> None:
    book = state.books[order.side]
    _trade_on_arrival(state, book.contra, order, _price_on_entry(state, order))
    if order.left:
        _leave_remainder(state, book, order)


def _price_on_entry(state: State, order: Order) -> SignedPrice:
    """Its own price, or the limit that the last sale or the NBB now sets it."""
    if state.tick_sensitive or state.shorts:
        return price_limits.standing_price(state, order, order.quote_price)
    return order.quote_price


def _trade_on_arrival(state: State, contra: BookSide, order: Order, price: SignedPrice) -> None:
    reaches_orders = -price <= contra.top or -price <= contra.away.best
    reaches_discretion_or_ccs = -price <= contra.dquotes.top or (contra.ccs and -price <= max(contra.ccs))
    if (reaches_orders or reaches_discretion_or_ccs) and price != NO_PRICE and state.is_open:
        execute(state, Incoming(state, order, price, state.rulebook.reasons[Why.INCOMING], order.terms.iso))


def _leave_remainder(state: State, book: BookSide, order: Order) -> None:
    terms, price = order.terms, _price_on_entry(state, order)
    if terms.ioc or terms.nms_ioc or terms.iso:
        state.cancel(order, _why_ioc_unfilled(state, order, price))
    elif price == ANY_PRICE and state.is_open:
        state.cancel(order, state.reason(Why.MARKET_REMAINDER))
    elif price == ANY_PRICE:
        _wait_for_auction(state, order)
    elif price == NO_PRICE:
        order.status, order.priority_seq = Status.PARKED, state.next_seq()
        _report_placed(state, order)
    else:
        book.add(order, price, order.to_show, state.next_seq())
        _report_placed(state, order)


def _wait_for_auction(state: State, order: Order) -> None:
    order.signed_price = _price_on_entry(state, order)
    order.status, order.priority_seq = Status.WAITING, state.next_seq()
    state.waiting[order] = None
    _report_placed(state, order)
    _note_if_held(state, order)


def _note_if_held(state: State, order: Order) -> None:
    """An order that is off the book has another reason for being there, so its price is explained apart."""
    held = order.left and order.signed_price != order.quote_price
    if held and (reason := price_limits.why_standing(state, order, order.quote_price)):
        state.events.append(Notice(order.id, reason))


def _report_placed(state: State, order: Order) -> None:
    reason = why_standing(state, order)
    state.events.append(Placed(order.id, order.side, price_of(order.signed_price), order.shown, order.left, reason))


def _why_ioc_unfilled(state: State, order: Order, price: SignedPrice) -> Reason:
    if not state.is_open:
        return state.reason(Why.NO_AUTOMATIC_EXECUTION, phase=state.phase)
    away = state.books[order.side].contra.away.best
    if not order.terms.iso and away != NO_PRICE and price + away >= 0:
        return state.reason(Why.WOULD_HAVE_TO_ROUTE, side=order.side, away=abs(away))
    return (
        state.reason(Why.IOC_REMAINDER) if price == order.quote_price else price_limits.why_stopped(state, order, price)
    )
