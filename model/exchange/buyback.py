"""Rule 10b-18's price condition: what an issuer's purchase is compared with."""

from floorsim.model.events import Harbor
from floorsim.model.exchange.order import price_of
from floorsim.model.exchange.state import State
from floorsim.model.prices import ROUND_LOT


def harbor(state: State) -> Harbor:
    """Independent bids are away bids, and round lots shown by orders that are neither the issuer's nor pegs."""
    best = state.bids.away.best
    for level in state.bids.levels_from(best):
        if sum(order.shown for order in level.orders() if not order.terms.issuer and not order.terms.peg) >= ROUND_LOT:
            best = level.rank
            break
    return Harbor(price_of(best), state.independent_sale)
