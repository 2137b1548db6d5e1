"""The simulated market as a source of commands that can be copied, and wound forward by those it once gave."""

from copy import copy

from floorsim.model.clock import Time
from floorsim.model.commands import Command, Setup
from floorsim.model.events import Phase
from floorsim.model.exchange import Exchange
from floorsim.model.market.simulated import GENERATOR_VERSION, SimulatedMarket
from floorsim.model.scenario.session_lines import MarketSetting


def market_for(preset: str, seed: int, rulebook: int) -> tuple[MarketSetting, Setup]:
    return MarketSetting(preset, seed, GENERATOR_VERSION), SimulatedMarket(preset, seed).setup(rulebook)


class Feed:
    def __init__(self, market: MarketSetting) -> None:
        self._market = SimulatedMarket(market.preset, market.seed)
        self._astray = False  # the commands replayed are not those it would give: another rulebook, or a what-if
        self._spent = False

    def copy(self) -> "Feed":
        twin = copy(self)
        twin._market = self._market.copy()
        return twin

    def next_time(self, exchange: Exchange) -> Time | None:
        if self._spent or exchange.phase is Phase.CLOSED:
            return None
        return exchange.clock if self._astray else self._market.next_time

    def next(self, exchange: Exchange) -> Command | None:
        if self._astray:
            self._market.carry_on(exchange)
            self._astray = False
        command = self._market.next_command(exchange)
        self._spent = command is None
        return command

    def follow(self, command: Command, exchange: Exchange) -> None:
        """Keep in step with a command of the market's that is about to be replayed."""
        self._astray = self._astray or self._market.next_command(exchange) != command
