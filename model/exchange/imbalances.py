"""Order imbalance information, and the clock that publishes it (Rules 15(g), 80C(b)(2)(B) and 123C)."""

from bisect import bisect_right
from typing import Final

from floorsim.model.clock import (
    DAY,
    DQUOTES_IN_IMBALANCE,
    MINUTE,
    ON_CLOSE_CUTOFF,
    PREOPEN_START,
    SECOND,
    Time,
    time_of_day,
)
from floorsim.model.commands import At, HaltKind, Security, Wait
from floorsim.model.events import Imbalance, Phase, Published, Sale
from floorsim.model.exchange import auction, indications, openings
from floorsim.model.exchange.auction import Auction
from floorsim.model.exchange.order import ANYWHERE
from floorsim.model.exchange.state import State
from floorsim.model.prices import BUY, SELL, Price
from floorsim.model.reasons import Why

MANDATORY_SHARES: Final = 50_000

_OFTEN: Final = 5 * SECOND
_OPENING_TIMETABLE: Final = (
    range(PREOPEN_START, time_of_day(9), 5 * MINUTE),
    range(time_of_day(9), time_of_day(9, 20), MINUTE),
    range(time_of_day(9, 20), DAY, _OFTEN),
)
_CLOSING_TIMETABLE: Final = (
    range(ON_CLOSE_CUTOFF, DQUOTES_IN_IMBALANCE, _OFTEN),
    range(DQUOTES_IN_IMBALANCE, DAY, _OFTEN),
)


def imbalance(state: State) -> Imbalance:
    """As it would be published now: the closing imbalance while the stock trades."""
    return _opening(state) if state.phase in (Phase.PREOPEN, Phase.HALTED) else _closing(state)


def at(state: State, command: At) -> None:
    if not state.started and 0 <= command.time < DAY:
        state.clock = command.time
    else:
        _advance(state, command.time)


def wait(state: State, command: Wait) -> None:
    _advance(state, state.clock + command.duration)


def _advance(state: State, time: Time) -> None:
    start = state.clock
    if time < start:
        raise state.refusal(Why.CLOCK_BACKWARD, time=start, until=time)
    if time >= DAY:
        raise state.refusal(Why.CLOCK_PAST_MIDNIGHT)
    if state.phase is Phase.PREOPEN:
        for times in _OPENING_TIMETABLE:
            _publish(state, _due(times, start, time), Why.OPENING_IMBALANCE)
    elif state.phase is Phase.HALTED:
        kind = Why.PAUSE_IMBALANCE if state.halt is HaltKind.LULD else Why.OPENING_IMBALANCE
        _publish(state, _due(range(state.halted_at, DAY, _OFTEN), start, time), kind)
    if time >= ON_CLOSE_CUTOFF and state.phase is not Phase.CLOSED:
        if start < ON_CLOSE_CUTOFF:
            _test_for_mandatory(state)
        if state.phase in (Phase.OPEN, Phase.SLOW):
            for times in _CLOSING_TIMETABLE:
                _publish(state, _due(times, start, time), Why.CLOSING_IMBALANCE)
    state.clock = time


def _due(times: range, after: Time, until: Time) -> range:
    return times[bisect_right(times, after) : bisect_right(times, until)]


def _publish(state: State, due: range, kind: Why) -> None:
    if due:
        state.clock = due[0]
        state.events.append(Published(imbalance(state), due[0], due[-1], len(due), state.reason(kind)))


def _test_for_mandatory(state: State) -> None:
    state.clock = ON_CLOSE_CUTOFF
    closing = _closing(state)
    if closing.shares >= MANDATORY_SHARES:
        state.mandatory = closing.side
        state.events.append(Published(closing, state.clock, state.clock, 1, state.reason(Why.MANDATORY_IMBALANCE)))


def _opening_reference(state: State) -> Price | None:
    """15(g)(2): the last sale, or the nearer end of an indication that leaves it out."""
    conditions = state.conditions
    if state.phase is Phase.PREOPEN and conditions.security is Security.TRANSFER and conditions.reference:
        return conditions.reference
    reference = state.last_sale or indications.reference_price(state)
    if state.indications:
        low, high, _ = state.indications[-1]
        return min(max(reference or low, low), high)
    return reference


def _opening(state: State) -> Imbalance:
    """It counts the e-Quotes of a broker who is not yet in the Crowd, and need not be until the open: 70(h)(ii)."""
    interest, reference = Auction(state, auction.entered(state, openings.sale_of(state))), _opening_reference(state)
    buys, sells = _shares_at(interest, reference)
    price = interest.clearing_price(indications.reference_price(state))
    return Imbalance(SELL if sells > buys else BUY, abs(buys - sells), min(buys, sells), reference, price)


def _closing(state: State) -> Imbalance:
    """Orders priced at the last sale pair off, but add no imbalance."""
    orders, reference = auction.interest(state, Sale.CLOSING), state.last_sale
    late = state.clock >= DQUOTES_IN_IMBALANCE
    counted = Auction(state, [order for order in orders if order.terms.on_close or (late and order.discretionary)])
    public = Auction(state, [order for order in orders if late or not order.discretionary])
    buys, sells = _shares_at(counted, reference)
    side, shares = counted.unfilled(reference) if reference else (SELL if sells > buys else BUY, abs(buys - sells))
    return Imbalance(side, shares, min(buys, sells), reference, public.clearing_price(reference))


def _shares_at(interest: Auction, price: Price | None) -> tuple[int, int]:
    """The shares that would buy and that would sell. With no price, only market orders count."""
    return interest.buys.at(price or ANYWHERE), interest.sells.at(-price if price else ANYWHERE)
