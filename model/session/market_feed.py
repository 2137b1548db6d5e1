"""The simulated market behind a session. It can be copied, and kept in step during a replay."""

from collections.abc import Sequence
from copy import copy
from typing import Self

from floorsim.model.clock import CLOSING_BELL, SECOND, Time, format_time
from floorsim.model.commands import At, Command, Method, Open, Setup
from floorsim.model.events import Event, Phase
from floorsim.model.exchange import Exchange
from floorsim.model.scenario import Narration
from floorsim.model.scenario.syntax.session_lines import MarketOptions, MarketSetting
from floorsim.model.simulation.customers import drawn_customers
from floorsim.model.simulation.market import GENERATOR_VERSION, SimulatedMarket
from floorsim.model.simulation.news import stories
from floorsim.model.simulation.presets import PRESETS, Preset, Story
from floorsim.model.simulation.reaction import Reaction

_NOT_DUE, _NEEDS_ATTENTION, _CAN_BE_RUN = range(3)


def preset_of(market: MarketSetting) -> Preset:
    """The market's preset, with its own stock and news."""
    price, volume, spread, headlines, informed, _ = market.options
    preset = PRESETS[market.preset].for_stock(price, volume, spread)
    return preset._replace(
        headlines=preset.headlines if headlines is None else headlines,
        informed=preset.informed if informed is None else informed,
    )


def new_market(preset: str, seed: int, options: MarketOptions | None = None) -> MarketSetting:
    return MarketSetting(preset, seed, GENERATOR_VERSION, reacts=True, options=options or MarketOptions())


def setup_of(market: MarketSetting, rulebook: int) -> Setup:
    return SimulatedMarket(preset_of(market), market.seed).setup(rulebook)


class MarketFeed:
    """The simulated market, as the source of a record's next command.

    While `taken_over`, its DMM leaves the auctions to the user. Replay needs no record of when that was: a duty that
    is not among the commands was left undone.
    """

    def __init__(self, market: MarketSetting, preset: Preset | None = None) -> None:
        self._market = SimulatedMarket(preset or preset_of(market), market.seed)
        per_hour = market.options.customers
        self._script = drawn_customers(self._market.preset, market.seed, per_hour) if per_hour else []
        self._scripted = 0  # how many of the script's commands have been given
        self._reacts = market.reacts
        self._headlines = [story for story in stories(self._market.preset, market.seed) if story.headline]
        self._diverged = False  # the commands replayed are not those it would give: another rulebook, or a what-if
        self._exhausted = False
        self.taken_over = False
        self._checked_second: Time | None = None  # the second in which `needs_dmm` last looked
        self._auction: object = None  # the one that it last looked at
        self._readiness = _NOT_DUE

    @property
    def reaction(self) -> Reaction:
        return self._market.reaction

    def set_news(self, news: tuple[Story, ...]) -> None:
        """Give the market stories that were not drawn with its day. Each changes nothing before its own time."""
        self._market.news = news

    def copy(self) -> Self:
        feed = copy(self)
        feed._market = self._market.copy()
        return feed

    def next_time(self, exchange: Exchange) -> Time | None:
        if self._exhausted or exchange.phase is Phase.CLOSED:
            return None
        if self._diverged:
            return exchange.clock
        due = self._market.next_time
        return min(due, self._script[self._scripted][0]) if self._scripted < len(self._script) else due

    def next(self, exchange: Exchange) -> Command | None:
        if self._diverged:
            self._market.resume_at(exchange)
            self._diverged = False
            self._scripted = sum(time < exchange.clock for time, _ in self._script)
        if (command := self._next_scripted(exchange)) is not None:
            return command
        command = self._market.next_command(exchange, (lambda duty: False) if self.taken_over else None)
        self._exhausted = command is None
        return command

    def follow(self, command: Command, exchange: Exchange) -> None:
        """Keep in step with a command of the market's that is about to be replayed."""
        if not self._diverged:
            own = self._next_scripted(exchange)
            self._diverged = (own or self._market.next_command(exchange, lambda duty: duty == command)) != command

    def _next_scripted(self, exchange: Exchange, before: Time | None = None) -> Command | None:
        """The script's next command, or the clock's move to it, if it is due before that time or the market's."""
        if self._scripted == len(self._script) or self._script[self._scripted][0] >= (before or self._market.next_time):
            return None
        time, command = self._script[self._scripted]
        if time > exchange.clock:
            return At(time)
        self._scripted += 1
        return command

    def observe(self, exchange: Exchange, command: Command, events: Sequence[Event], by_user: bool) -> None:
        """Let the market see a command, anyone's, that has just been applied."""
        if self._reacts:
            self._market.observe(exchange, command, events, by_user)

    def headlines(self, command: Command, exchange: Exchange) -> tuple[Narration, ...]:
        """The headline that breaks as this command of the market's moves the clock, if any."""
        if not self._headlines or type(command) is not At:
            return ()
        broken = [story for story in self._headlines if exchange.clock < story.time <= command.time]
        return tuple(Narration(f"**News at {format_time(story.time)}.** {story.headline}") for story in broken[-1:])

    def duty(self, exchange: Exchange) -> Command | None:
        return self._market.duty(exchange)

    def needs_dmm(self, exchange: Exchange) -> bool:
        """Whether to stop for the user as DMM: when an auction first needs attention, and when it first can be run."""
        if self._checked_second == (second := exchange.clock // SECOND):
            return False
        self._checked_second, auction = second, (exchange.phase, exchange.clock >= CLOSING_BELL)
        if auction != self._auction:
            self._auction, self._readiness = auction, _NOT_DUE
        before = self._readiness
        if before != _CAN_BE_RUN and self.duty(exchange) is not None:
            self._readiness = _CAN_BE_RUN if _can_be_run(exchange) else _NEEDS_ATTENTION
        return self._readiness > before


def _can_be_run(exchange: Exchange) -> bool:
    ways = auction.obstacles if (auction := exchange.auction()) else {}
    return any(not reasons and way != Open(Method.EXCHANGE) for way, reasons in ways.items())
