"""The simulated market: a source of commands, the same for one preset and seed on any machine."""

import copy
from collections.abc import Callable, Sequence
from typing import Any, Final

from floorsim.model.clock import CLOSING_BELL, DEFAULT_START, MINUTE, PREOPEN_START, SECOND, Time
from floorsim.model.commands import At, Cancel, Ccs, Command, Desk, Enter, Halt, Lrp, Set, Setup, Terms, Wait
from floorsim.model.events import Event, Phase
from floorsim.model.exchange import Exchange
from floorsim.model.prices import BUY, CENT, DOLLAR, SELL, Price
from floorsim.model.simulation import dmm, intent_commands, responses
from floorsim.model.simulation.intent_schedule import IntentSchedule
from floorsim.model.simulation.intents import (
    AwayTradeIntent,
    CancelIntent,
    CcsIntent,
    Intent,
    MarketableIntent,
    RecentreLrpsIntent,
    Requote,
    StepAheadIntent,
)
from floorsim.model.simulation.news import moved_by
from floorsim.model.simulation.presets import PRESETS, STARTING_PRICE, Preset, Story
from floorsim.model.simulation.reaction import Reaction

GENERATOR_VERSION: Final = 1  # goes up whenever a seed would give another day

# The market on which the window opens, and the pegged d-Quote that it enters once the book is full.
OPENING_PRESET: Final = "normal"
OPENING_SEED: Final = 1022
_PEG_TERMS: Final = Terms(peg=True, ceiling=STARTING_PRICE + CENT, display=500, discretion=CENT)
OPENING_ORDER: Final = Enter(Desk.BROKER, "p1", BUY, 250_000, STARTING_PRICE - 7 * CENT, _PEG_TERMS)

_MAX_CATCH_UP: Final = 2 * SECOND  # if the clock is moved further, what would have happened meanwhile is skipped
_LAST_ATTEMPT_TO_CLOSE: Final = CLOSING_BELL + 10 * MINUTE
_MAX_DUTIES: Final = 10  # in one second, so that the clock moves on whatever the DMM is up against
_USUAL_OPENING_VOLUME: Final = 80_000
_TO_COMMAND: Final[dict[type, Callable[[Any, Exchange], Command | None]]] = {
    Enter: intent_commands.enter,
    CancelIntent: intent_commands.pull,
    Requote: intent_commands.requote,
    AwayTradeIntent: intent_commands.away_trade,
    MarketableIntent: intent_commands.take,
    StepAheadIntent: intent_commands.take,
    Cancel: intent_commands.cancel,
    Halt: intent_commands.halt,
    **dict.fromkeys((Ccs, Lrp, Set), intent_commands.unchanged_command),
}


class SimulatedMarket:
    """The simulated market's place in its day, and its reaction so far. That is all its state, so copies are small.

    Apply each command that `next_command` gives before asking for another. Anything may be applied in between.
    It reacts only to what it is given to `observe`.
    """

    def __init__(self, preset: str | Preset, seed: int) -> None:
        if isinstance(preset, str) and preset not in PRESETS:
            raise ValueError(f"there is no market called {preset!r}: choose from {', '.join(PRESETS)}")
        self.preset, self.seed = PRESETS[preset] if isinstance(preset, str) else preset, seed
        self.reaction = Reaction(self.preset)
        self.news: tuple[Story, ...] = ()  # broken after the day was drawn, oldest first. It acts as impact does
        self._responded = 0  # the second in which the traders last looked at that and the user's impact
        self._price_changes = (0, 0)  # of the bids and the offers that are drawn for this second
        self._shifts = (0, 0)  # how far the bids and the offers had moved when each was last checked
        self._schedule = IntentSchedule(self.preset, seed)
        self._time = self.preset.start  # when the pending intents were due
        self._pending: list[Intent] = []  # a stack: the next is last
        self._started = False
        self._phase: Phase | None = None
        self._phase_since: Time = 0
        self._dmm_due: Time = 0
        self._duty_count = 0  # since the DMM last had nothing to do

    def setup(self, rulebook: int = 2011) -> Setup:
        return Setup(self.preset.title, rulebook=rulebook, last_sale=self.preset.price, preopen=self.preset.preopen)

    @property
    def next_time(self) -> Time:
        """When the next command is due. What comes before the preset's start is due at once."""
        if not self._started:
            return PREOPEN_START if self.preset.preopen else DEFAULT_START
        return self._time if self._pending else self._schedule.next_after(self._time)[0]

    def next_command(self, exchange: Exchange, dmm_allowed: Callable[[Command], bool] | None = None) -> Command | None:
        """The next command, or None once the stock has closed. A DMM duty that `dmm_allowed` refuses is skipped."""
        clock = exchange.clock
        still_open = exchange.phase is Phase.OPEN and self._phase is Phase.OPEN
        if clock != self._time or clock >= CLOSING_BELL or not still_open:
            if exchange.phase is Phase.CLOSED:
                return None
            if clock < self.preset.start and not self._started:
                return At(self.preset.start)
            self._catch_up(exchange)
            if (duty := self._next_dmm_duty(exchange, dmm_allowed)) is not None:
                return duty
        pending, reacting = self._pending, self.reaction.active or self._responded
        while True:
            while pending:
                intent = self._reacted(pending.pop()) if reacting else pending.pop()
                to_command = _TO_COMMAND.get(type(intent))
                command = to_command(intent, exchange) if to_command else self._ccs_or_lrp_command(intent, exchange)
                if command is not None:
                    self._drop_stale_cancels(exchange)
                    return command
            if clock >= _LAST_ATTEMPT_TO_CLOSE:
                return None
            self._time, intents = self._schedule.next_after(self._time)
            pending += intents[::-1]
            if self._time > clock:
                self._drop_stale_cancels(exchange)
                return At(self._time)

    def observe(self, exchange: Exchange, command: Command, events: Sequence[Event], by_user: bool) -> None:
        """Take note of a command, anyone's, that has just been applied."""
        if by_user or self.reaction.active:
            self.reaction.observe(exchange, command, events, by_user)
        is_moved = self.reaction.active or (self.news and exchange.clock > self.news[0].time)
        if is_moved and type(command) in (At, Wait) and exchange.clock // SECOND != self._responded:
            self._respond(exchange)

    def duty(self, exchange: Exchange) -> Command | None:
        """The indication, offset or auction that is due from the simulated DMM now. Asking changes nothing."""
        since = self._phase_since if exchange.phase is self._phase else exchange.clock
        return dmm.duty(exchange, since, self._value(exchange), self.preset.scale)

    def resume_at(self, exchange: Exchange) -> None:
        """Resume the day at this Exchange's clock, as after opening a saved session or going back in one.

        The market cancels those of its orders that should be gone by now, and enters those that should be there.
        """
        self._started = self._started or exchange.conditions.adtv is not None
        self._time = exchange.clock if self._started else max(exchange.clock, self.preset.start)
        self._phase, self._phase_since, self._dmm_due = exchange.phase, exchange.clock, 0
        self._pending = self._rebuild_book(exchange)[::-1] if self._started else []

    def copy(self) -> "SimulatedMarket":
        """An independent market at the same place in the day."""
        duplicate = copy.copy(self)
        duplicate._pending, duplicate.reaction = self._pending.copy(), copy.copy(self.reaction)
        return duplicate

    def _value(self, exchange: Exchange) -> Price:
        """The fair value, with the user's impact."""
        return max(self._value_after_news(exchange.clock) + sum(self.reaction.impact), self.preset.price // 8)

    def _value_after_news(self, time: Time) -> Price:
        moved = sum(moved_by(story, time) for story in self.news)
        return max(self._schedule.fair_value(time) + moved, self.preset.price // 8)

    def _reacted(self, intent: Intent) -> Intent:
        if type(intent) is CancelIntent:  # its order may have been repriced
            return intent if intent.order.id in self.reaction.ids else Cancel(intent.order.id)
        return intent if self._price_changes == (0, 0) else responses.repriced(intent, self._price_changes)

    def _respond(self, exchange: Exchange) -> None:
        """Once a second, let the traders act on the user's impact and the breaking news."""
        reaction, clock = self.reaction, exchange.clock
        drawn, value = self._schedule.fair_value(clock), self._value_after_news(clock)
        self._responded = clock // SECOND
        self._price_changes = responses.price_changes(reaction.impact, drawn, value, self.preset)
        intents, shifts = responses.stepping_ahead(exchange, reaction, value), []
        for side, before in zip((BUY, SELL), self._shifts, strict=True):
            shift = responses.shift(reaction.impact, side) + value - drawn
            if retreated := side * (before - shift) >= self.preset.step // 2:
                intents += responses.backing_away(exchange, reaction, side, value)
            shifts.append(shift if retreated or side * shift > side * before else before)
        self._shifts = shifts[0], shifts[1]
        self._pending += intents[::-1]

    def _start(self, exchange: Exchange) -> None:
        self._started = True
        self.resume_at(exchange)
        facts = ("average_open", _USUAL_OPENING_VOLUME), ("adtv", self.preset.volume), ("float", 2_000_000_000 * DOLLAR)
        value = self._schedule.fair_value(exchange.clock)
        close = (("official_close", self.preset.price),) if self.preset.stops else ()  # a fall is measured from it
        self._pending += dmm.lrps_around(exchange, value, self.preset.lrp_distance), Set((*facts, *close))

    def _catch_up(self, exchange: Exchange) -> None:
        """Catch up with a clock that someone else has moved, and with a change of phase."""
        if not self._started:
            self._start(exchange)
        elif not 0 <= exchange.clock - self._time <= _MAX_CATCH_UP:
            self.resume_at(exchange)
        if exchange.phase is self._phase:
            return
        self._phase, self._phase_since, self._dmm_due = exchange.phase, exchange.clock, 0
        if exchange.phase is Phase.OPEN:
            self._pending += self._rebuild_book(exchange)[::-1]
        elif exchange.phase is Phase.HALTED:
            self._pending += self._schedule.latest_quotes(exchange.clock)  # the other venues may have to stop too

    def _rebuild_book(self, exchange: Exchange) -> list[Intent]:
        """The cancels, quotes and orders that bring the book into line with the schedule."""
        clock = exchange.clock
        due, value = self._schedule.open_orders(clock), self._schedule.fair_value(clock)
        ids = {order.id for order in due}
        cancels = [
            CancelIntent(Enter(order.desk, order.id, order.side, order.left, order.entered_price, order.terms))
            for order in exchange.orders()
            if intent_commands.is_simulated(order)
            and order.id not in ids
            and not (order.terms.on_open or order.terms.on_close)
        ]
        missing = [
            order
            for order in due
            if exchange.order(order.id) is None
            and (order.terms.on_open or order.terms.on_close or order.side * (value - (order.price or value)) > 0)
        ]
        return [*cancels, RecentreLrpsIntent(), *self._schedule.latest_quotes(clock), *missing]

    def _next_dmm_duty(self, exchange: Exchange, dmm_allowed: Callable[[Command], bool] | None) -> Command | None:
        clock = exchange.clock
        if clock < self._dmm_due or (exchange.phase is Phase.OPEN and clock < CLOSING_BELL):
            return None
        duty = self.duty(exchange)
        must_close = clock >= _LAST_ATTEMPT_TO_CLOSE  # the day ends, whatever the DMM is allowed
        if duty is not None and dmm_allowed and not dmm_allowed(duty) and not must_close:
            duty = None
        self._duty_count += 1
        if duty is None or self._duty_count == _MAX_DUTIES:
            self._dmm_due, self._duty_count = clock // SECOND * SECOND + SECOND, 0
        return duty

    def _ccs_or_lrp_command(self, intent: Intent, exchange: Exchange) -> Command | None:
        """The command for a CcsIntent or a RecentreLrpsIntent. A change of CCS takes several, which are queued."""
        if isinstance(intent, CcsIntent):
            side, lots = intent
            standing, prices = exchange.ccs(side), [lot.price for lot in lots]
            self._pending += [Ccs(side, *lot) for lot in lots if lot not in standing]
            self._pending += [Ccs(side, 0, lot.price) for lot in standing if lot.price not in prices]
            return None
        if exchange.lrps is None or exchange.phase is not Phase.OPEN:  # a user may have turned them off
            return None
        lrps = dmm.lrps_around(exchange, self._value(exchange), self.preset.lrp_distance)
        return None if lrps.points == exchange.lrps else lrps

    def _drop_stale_cancels(self, exchange: Exchange) -> None:
        """Drop cancels of orders that are gone, so that `next_time` promises no command that will not come."""
        pending = self._pending
        while pending and isinstance(last := pending[-1], CancelIntent) and not exchange.is_open(last.order.id):
            pending.pop()
