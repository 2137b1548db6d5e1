"""What follows every command, until nothing more trades. The order of these steps is our reading."""

from floorsim.model.events import Refilled
from floorsim.model.exchange.core import order_entry, peg_watch, price_limits, replayed_quotes
from floorsim.model.exchange.core.book import BookSide
from floorsim.model.exchange.core.incoming import Incoming
from floorsim.model.exchange.core.matching import execute
from floorsim.model.exchange.core.order import Order, SignedPrice, by_entry, by_priority
from floorsim.model.exchange.rules import blocks, discretion, parity, pegging, routing
from floorsim.model.exchange.state import State
from floorsim.model.reasons import Why


def settle(state: State) -> None:
    """Run the steps, and start again after any trade. Each is behind a cheap test, since most have nothing to do."""
    bids, offers = state.bids, state.offers
    while True:
        if state.to_refill:
            _refill(state)
        if not state.is_open:
            state.dquote_watch.wake()
            if state.tick_sensitive or state.shorts:
                _reprice(state)
            if not state.market_orders_due:
                return
            order_entry.enter_next_due(state)
            continue
        if bids.best_changed or offers.best_changed:
            parity.name_setters(state)
        pegs_may_move = state.equotes and (peg_watch.has_changes(bids) or peg_watch.has_changes(offers))
        if (pegs_may_move or state.tick_sensitive or state.shorts) and _reprice(state):
            parity.name_setters(state)

        # The two sides' prices have opposite signs, so a sum of zero is a lock and more is a cross.
        if (bids.top + offers.away.best > 0 or offers.top + bids.away.best > 0) and routing.route_unquoted(state):
            continue
        if bids.top + offers.top >= 0 and _uncross(state):
            continue
        if state.equotes and state.dquote_watch.worth_trying(bids, offers) and _initiate(state):
            continue
        if state.blocks and blocks.retry(state):
            continue
        if not state.market_orders_due:
            return
        order_entry.enter_next_due(state)


def _refill(state: State) -> None:
    """A refill renews an order's time only if it was down to less than a round lot shown."""
    for order in sorted(state.to_refill, key=by_entry):
        if order.level is not None and order.shown < order.to_show:
            book, renewed = state.books[order.side], order.shown < state.setup.round_lot
            book.resize(order, order.left, order.to_show)
            if renewed:
                book.renew(order, state.next_seq())
            reason = state.reason(Why.REFILLED_AND_RENEWED if renewed else Why.REFILLED)
            state.events.append(Refilled(order.id, order.side, order.shown, order.left, reason))
    state.to_refill.clear()


def _reprice(state: State) -> bool:
    """Move tick-sensitive orders; then bid pegs, short sales and offer pegs until none moves. Return whether any did.

    Stop at a repeated state: odd lots in a crossed market can cycle.
    """
    ticked = bool(state.tick_sensitive) and price_limits.reprice_tick_sensitive(state)
    passes: list[dict[Order, SignedPrice]] = []  # where each order that moved came from
    while moved := _reprice_once(state):
        passes.append(moved)
        earlier: dict[Order, SignedPrice] = {}
        for origins in reversed(passes):
            earlier.update(origins)
            if all(peg.signed_price == price for peg, price in earlier.items()):
                return True
    return ticked or bool(passes)


def _reprice_once(state: State) -> dict[Order, SignedPrice]:
    pegging_works = pegging.is_active(state)
    moved = _reprice_side(state, state.bids) if pegging_works else {}
    if state.shorts:
        moved.update(price_limits.reprice_shorts(state))
    return _reprice_side(state, state.offers) | moved if pegging_works else moved


def _reprice_side(state: State, book: BookSide) -> dict[Order, SignedPrice]:
    pegs = peg_watch.pegs_to_reprice(state.rulebook, book) if peg_watch.has_changes(book) else None
    return pegging.reprice(state, book, pegs) if pegs else {}


def _uncross(state: State) -> bool:
    """The side that came last to the two best prices is incoming, and its earliest order there trades as an ISO."""
    if replayed_quotes.lock_each_other(state):  # they stand as recorded, so only the orders entered here act
        sides = [orders for book in (state.bids, state.offers) if (orders := replayed_quotes.orders_meeting(book))]
    else:
        sides = [book.levels[book.top].orders() for book in (state.bids, state.offers)]
    if not sides:
        return False
    order = min(max(sides, key=lambda orders: max(map(by_priority, orders))), key=by_priority)
    execute(state, Incoming(state, order, order.signed_price, state.reason(Why.CROSSED_RESTING), iso=True))
    return True


def _initiate(state: State) -> bool:
    """Let one d-Quote or group take the contra interest within its reach, and return whether any did."""
    before = len(state.events)
    for initiators in discretion.initiators_in_turn(state):
        execute(state, initiators)
        if len(state.events) > before:
            return True
    state.dquote_watch.sleep(state.bids, state.offers)
    return False
