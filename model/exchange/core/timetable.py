"""Moving the clock, and publishing what falls due on the way (Rules 15(g)(3), 80C(b)(2)(B) and 123C)."""

from bisect import bisect_right
from typing import Final

from floorsim.model.clock import DAY, MINUTE, PREOPEN_START, SECOND, Time, time_of_day
from floorsim.model.commands import At, HaltKind, Wait
from floorsim.model.events import Phase, Published
from floorsim.model.exchange.auctions import imbalance_feed
from floorsim.model.exchange.state import State
from floorsim.model.reasons import Why
from floorsim.model.rulebooks import DQUOTES_IN_IMBALANCE, MANDATORY_IMBALANCE_SHARES, ON_CLOSE_CUTOFF

_FIVE_SECONDS: Final = 5 * SECOND
_OPENING_TIMETABLE: Final = (
    range(PREOPEN_START, time_of_day(9), 5 * MINUTE),
    range(time_of_day(9), time_of_day(9, 20), MINUTE),
    range(time_of_day(9, 20), DAY, _FIVE_SECONDS),
)
_CLOSING_TIMETABLE: Final = (
    range(ON_CLOSE_CUTOFF, DQUOTES_IN_IMBALANCE, _FIVE_SECONDS),
    range(DQUOTES_IN_IMBALANCE, DAY, _FIVE_SECONDS),
)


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
    if not state.setup.replayed:  # a recording has none of the orders that made the real imbalance
        _publish_due(state, start, time)
    state.clock = time


def _publish_due(state: State, start: Time, time: Time) -> None:
    if state.unopened:
        for times in _OPENING_TIMETABLE:
            _publish(state, _due(times, start, time), Why.OPENING_IMBALANCE)
    elif state.phase is Phase.HALTED:
        kind = Why.PAUSE_IMBALANCE if state.halt is HaltKind.LULD else Why.OPENING_IMBALANCE
        _publish(state, _due(range(state.halted_at, DAY, _FIVE_SECONDS), start, time), kind)
    if time >= ON_CLOSE_CUTOFF and not state.is_closed:
        if start < ON_CLOSE_CUTOFF:
            _test_for_mandatory(state)
        if state.phase in (Phase.OPEN, Phase.SLOW):
            for times in _CLOSING_TIMETABLE:
                _publish(state, _due(times, start, time), Why.CLOSING_IMBALANCE)


def _due(times: range, after: Time, until: Time) -> range:
    return times[bisect_right(times, after) : bisect_right(times, until)]


def _publish(state: State, due: range, kind: Why) -> None:
    if due:
        state.clock = due[0]
        state.events.append(Published(imbalance_feed.imbalance(state), due[0], due[-1], len(due), state.reason(kind)))


def _test_for_mandatory(state: State) -> None:
    state.clock = ON_CLOSE_CUTOFF
    closing = imbalance_feed.closing(state)
    if closing.shares >= MANDATORY_IMBALANCE_SHARES:
        state.mandatory = closing.side
        state.events.append(Published(closing, state.clock, state.clock, 1, state.reason(Why.MANDATORY_IMBALANCE)))
