"""What a sentence calls an order. The simulated market's ids mean nothing to a reader."""

from typing import Final

from floorsim.model.events import BLOCK, BOOK, DMM, Fill
from floorsim.model.market.flow import MARKET_ID

_NAMES: Final = {BOOK: "A public order", DMM: "The DMM", BLOCK: "A block order"}


def order_name(id: str, owner: str) -> str:
    """To start a sentence with."""
    return _NAMES.get(owner, "An e-Quote") if MARKET_ID.fullmatch(id) else id


def named(fill: Fill, selected: str | None) -> Fill:
    return fill if fill.id == selected else fill._replace(id=order_name(fill.id, fill.owner))
