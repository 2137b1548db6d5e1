"""The closing trade (Rule 123C). Its cut-offs are with the other tests of an order."""

from floorsim.model.commands import Close
from floorsim.model.events import Phase, Sale
from floorsim.model.exchange import auction, validation
from floorsim.model.exchange.state import State
from floorsim.model.reasons import Why


def close(state: State, command: Close) -> None:
    validation.check_not_closed(state, "close")
    auction.clear_at_last_sale(state, Sale.CLOSING)

    expired = state.reason(Why.EXPIRED)
    for order in [*state.orders.values(), *state.bids.replayed.values(), *state.offers.replayed.values()]:
        state.cancel(order, expired)
    for book in state.books.values():
        book.ccs.clear()
    state.halt, state.changeover_began, state.indications = None, None, []
    state.change_phase(Phase.CLOSED, state.reason(Why.CLOSED))
