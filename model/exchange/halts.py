"""Stopping the market (Rules 123D(d), 80B and 80C), and the manual trade that ends a slow one."""

from typing import Final

from floorsim.model.commands import Halt, HaltKind, Resume
from floorsim.model.events import Phase, Sale
from floorsim.model.exchange import auction, parity, pegging
from floorsim.model.exchange.state import State
from floorsim.model.reasons import Why

_AUTOMATIC: Final = {HaltKind.LULD: Why.PAUSED, HaltKind.MARKET_WIDE: Why.HALTED_MARKET_WIDE}


def halt(state: State, command: Halt) -> None:
    kind = command.kind
    state.require_phase("halt", Phase.OPEN, Phase.SLOW, Phase.HALTED)
    if kind not in _AUTOMATIC and command.approval is None:
        raise state.refusal(Why.HALT_NEEDS_APPROVAL, halt=kind)
    if kind is HaltKind.EQUIPMENT:
        state.changeover_began = state.clock
    state.halt, state.halted_at, state.indications = kind, state.clock, []
    reason = state.reason(_AUTOMATIC[kind]) if kind in _AUTOMATIC else state.reason(Why.HALTED, halt=kind)
    state.change_phase(Phase.HALTED, reason)
    for book in state.books.values():
        parity.clear_setters(book)
    pegging.send_to_quote_prices(state)


def resume(state: State, command: Resume) -> None:
    state.require_phase("resume", Phase.SLOW)
    auction.clear_at_last_sale(state, Sale.MANUAL)
    state.change_phase(Phase.OPEN, state.reason(Why.RESUMED))
