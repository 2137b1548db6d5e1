"""Why a peg stayed where it was when the NBBO moved. The engine says nothing then, so those who watch a peg ask."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from floorsim.model.events import Event, Moved, Placed, Stayed
from floorsim.model.prices import BUY, Lot, Price, Side

if TYPE_CHECKING:
    from floorsim.model.exchange import Exchange
    from floorsim.model.exchange.views import Quote


def _price(quote: "Quote", side: Side) -> Price | None:
    best: Lot | None = quote.bid if side is BUY else quote.offer
    return best.price if best else None


def stayed(exchange: "Exchange", before: "Quote", events: Sequence[Event], ids: Iterable[str]) -> list[Stayed]:
    """Call it just after a command, with the NBBO from before it and its events.

    It gives one event for each open peg among `ids` that stood still although its side of the NBBO changed price.
    """
    after = exchange.nbbo()
    sides = [side for side in Side if _price(before, side) != _price(after, side)]
    if not sides:
        return []
    moved = {event.id for event in events if isinstance(event, Moved | Placed)}
    found = []
    for id in ids:
        order = exchange.order(id)
        if order and order.left and order.terms.peg and order.side in sides and order.id not in moved:
            placement = exchange.placement(id)
            if placement:
                found.append(Stayed(order.id, order.side, placement.price, placement.reason))
    return found
