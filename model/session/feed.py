"""The simulated market as a source of commands that can be copied and wound forward."""

from copy import deepcopy

from floorsim.model.clock import Time
from floorsim.model.commands import Command, Setup
from floorsim.model.exchange import Exchange
from floorsim.model.scenario.session_lines import MarketSetting


def market_for(preset: str, seed: int, rulebook: int) -> tuple[MarketSetting, Setup]:
    from floorsim.model.market import GENERATOR_VERSION, SimulatedMarket

    return MarketSetting(preset, seed, GENERATOR_VERSION), SimulatedMarket(preset, seed).setup(rulebook)


class Feed:
    def __init__(self, market: MarketSetting) -> None:
        from floorsim.model.market import SimulatedMarket

        self._market = SimulatedMarket(market.preset, market.seed)

    def copy(self) -> "Feed":
        return deepcopy(self)

    @property
    def next_time(self) -> Time | None:
        return self._market.next_time

    def next(self, exchange: Exchange) -> Command | None:
        return self._market.next_command(exchange)

    def follow(self, command: Command, exchange: Exchange) -> None:
        """Keep in step with a command of the market's that is about to be replayed."""
        self._market.next_command(exchange)
