"""Why a d-Quote did not use its discretion. The engine says nothing then, so those who watch one ask."""

from collections.abc import Sequence
from typing import Final

from floorsim.model.commands import Command, Desk
from floorsim.model.events import Event, Trade
from floorsim.model.exchange import Exchange
from floorsim.model.prices import format_price
from floorsim.model.reasons import Reason, Why
from floorsim.model.scenario.explain import Statement, explain_reason

# The reasons that a reader could not work out from prices alone.
_CONDITIONS: Final = frozenset(
    {Why.NOT_AT_EXCHANGE_BEST, Why.OFF_IN_A_SWEEP, Why.OFF_AGAINST_DQUOTE, Why.STOPPED_BY_AWAY, Why.STOPPED_BY_LRP}
    | {Why.CONTRA_TOO_SMALL, Why.CONTRA_TOO_LARGE, Why.MTS_UNMET, Why.OUTBID, Why.RESTING_ORDER_FIRST}
)


class IdleDquotes:
    """It copies the market after every command while a d-Quote is open, so it suits short scenarios only."""

    def __init__(self, exchange: Exchange) -> None:
        self._exchange = exchange
        self._before = exchange.snapshot()
        self._held_back: dict[str, Reason | None] = {}  # for each open d-Quote

    def after(self, command: Command, events: Sequence[Event]) -> list[Statement]:
        """Call it after every command."""
        said = []
        if self._held_back and any(isinstance(event, Trade) for event in events):
            before = self._before.restore()
            for id in self._held_back:
                for trade, reason in before.missed(command, id):
                    if reason and reason.kind in _CONDITIONS:
                        said.append(_statement(f"{id} missed the trade at {format_price(trade.price)}.", reason))

        exchange = self._exchange
        now = {order.id: exchange.held_back(order.id) for order in exchange.orders(Desk.BROKER) if order.reach}
        for id, reason in now.items():
            if reason and reason != self._held_back.get(id):
                said.append(_statement(f"{id} holds back from the shares within its reach.", reason))
        self._held_back = now
        if now:
            self._before = exchange.snapshot()
        return said


def _statement(headline: str, reason: Reason) -> Statement:
    return Statement(f"{headline} {explain_reason(reason)}", reason.citation)
