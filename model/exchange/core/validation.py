"""The general tests of a command. Each raises a Refusal, and none changes anything. A rule's own are in its file."""

from typing import Final

from floorsim.model.commands import DESK_TERMS, PLAIN, Desk, Enter, Terms
from floorsim.model.events import Phase
from floorsim.model.exchange.state import State
from floorsim.model.prices import CENT, DIME_TICKS_FROM, DOLLAR, MAX_PRICE, MAX_SHARES, Price, on_tick, tick_at
from floorsim.model.reasons import Why

# Each such order is weighed against all the others of its kind, so their cost grows with the square.
MAX_DQUOTES: Final = 1_000
MAX_SIZE_TESTS: Final = 500
MAX_BLOCKS: Final = 500

_EXCLUSIVE_TERMS: Final = ("on_open", "on_close", "verbal", "ioc", "nms_ioc", "iso", "peg", "stop")
_NOT_FOR_DESK: Final = {
    desk: [index for index, term in enumerate(Terms._fields) if term not in DESK_TERMS[desk]] for desk in Desk
}


def check_phase(state: State, action: str, *allowed: Phase) -> None:
    if state.phase not in allowed:
        raise state.refusal(Why.WRONG_PHASE, action=action, phase=state.phase)


def check_not_closed(state: State, action: str) -> None:
    if state.is_closed:
        raise state.refusal(Why.WRONG_PHASE, action=action, phase=state.phase)


def check_size(state: State, shares: int) -> None:
    if not 0 < shares <= MAX_SHARES:
        raise state.refusal(Why.BAD_SIZE, shares=shares)


def check_tick(state: State, price: Price) -> None:
    if DOLLAR <= price < DIME_TICKS_FROM and not price % CENT:  # as nearly all are
        return
    if price > MAX_PRICE or not on_tick(price):
        raise state.refusal(Why.OFF_TICK, price=price, tick=tick_at(price))


def check_range(state: State, low: Price, high: Price) -> None:
    check_tick(state, low)
    check_tick(state, high)
    if low > high:
        raise state.refusal(Why.LOW_ABOVE_HIGH, low=low, high=high)


def check_bounds(state: State, term: str, minimum: int | None, maximum: int | None) -> None:
    if minimum is not None and maximum is not None and minimum > maximum:
        raise state.refusal(Why.MINIMUM_ABOVE_MAXIMUM, term=term, minimum=minimum, maximum=maximum)


def check_terms(state: State, order: Enter) -> None:
    """The terms must suit the desk and each other."""
    terms = order.terms
    for index in _NOT_FOR_DESK[order.desk]:
        if terms[index] != PLAIN[index]:
            raise state.refusal(Why.TERM_NOT_FOR_DESK, term=_as_typed(Terms._fields[index]), desk=order.desk)
    if terms.display and terms.display < state.setup.round_lot:
        raise state.refusal(Why.ODD_DISPLAY, shares=terms.display, round_lot=state.setup.round_lot)
    if terms.on_open or terms.on_close or terms.verbal or terms.stop:
        given = [term for term in _EXCLUSIVE_TERMS if getattr(terms, term)]
        if len(given) > 1:
            raise state.refusal(Why.TERMS_CONFLICT, term=_as_typed(given[0]), other=_as_typed(given[1]))


def _as_typed(term: str) -> str:
    return term.replace("_", "-")


def check_order_limits(state: State, order: Enter) -> None:
    book, terms = state.books[order.side], order.terms
    replaced = state.orders.get(order.id.casefold())
    for kind, is_one, others, maximum in (
        ("d-Quotes on a side", terms.discretion and not terms.close_only, book.dquotes.orders, MAX_DQUOTES),
        ("pegs with a size test on a side", terms.peg and terms.peg_min, book.pegs.with_minimum, MAX_SIZE_TESTS),
        ("block orders", order.desk is Desk.BLOCK, state.blocks, MAX_BLOCKS),
    ):
        if is_one and len(others) >= maximum and replaced not in others:
            raise state.refusal(Why.TOO_MANY_ORDERS, orders=kind, maximum=maximum)
