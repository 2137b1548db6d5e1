"""The simulated DMM's duties: it opens, reopens, ends slow markets and closes, by asking what stands in the way."""

from math import isqrt
from typing import Final

from floorsim.model.clock import CLOSING_BELL, MINUTE, OPENING_BELL, SECOND, Time
from floorsim.model.commands import (
    Approval,
    Close,
    Command,
    Desk,
    Enter,
    HaltKind,
    Indicate,
    Lrp,
    Method,
    Open,
    Resume,
    Terms,
)
from floorsim.model.events import Phase
from floorsim.model.exchange import Exchange
from floorsim.model.exchange.views import AuctionView
from floorsim.model.market.by_hand import fresh_id
from floorsim.model.market.flow import behind
from floorsim.model.prices import BUY, CENT, MAX_SHARES, SELL, Price, Side, round_down, round_up
from floorsim.model.reasons import Why

_SLOW_MARKET: Final = 3 * SECOND  # long enough to be seen
_FIRST_INDICATION: Final = OPENING_BELL - 2 * MINUTE
_INDICATION_REACH: Final = 25 * CENT  # either side of the price, so well within the $1 of Rule 15(e)(3)
# How long it lets orders gather before it indicates or reopens.
_HALT_LENGTHS: Final = {
    HaltKind.NEWS: 90 * SECOND,
    HaltKind.IMBALANCE: 30 * SECOND,
    HaltKind.EQUIPMENT: MINUTE,
    HaltKind.LULD: 5 * MINUTE,  # Rule 80C
    HaltKind.MARKET_WIDE: 15 * MINUTE,  # Rule 80B
}
_CALLS_FOR_INDICATION: Final = frozenset(
    {Why.NEEDS_INDICATION, Why.HALT_NEEDS_INDICATION, Why.CHANGEOVER_NEEDS_INDICATION, Why.OUTSIDE_INDICATION}
)


def duty(exchange: Exchange, since: Time, value: Price) -> Command | None:
    """What the DMM must do now, if anything. The stock has been in its present phase `since` then."""
    clock, phase = exchange.clock, exchange.phase
    ways: tuple[Open | Resume | Close, ...]
    if clock >= CLOSING_BELL:
        ways = (Close(),)
    elif phase is Phase.SLOW and clock >= since + _SLOW_MARKET:
        ways = (Resume(),)
    elif phase is Phase.PREOPEN and clock >= _FIRST_INDICATION:
        ways = Open(Method.ELECTRONIC), Open(Method.MANUAL)
    elif exchange.halt is not None and clock >= since + _HALT_LENGTHS[exchange.halt]:
        ways = (Open(Method.MANUAL),)
    else:
        return None
    auction = exchange.auction()
    if auction is None:
        return None
    obstacles = {reason.kind for reason in auction.obstacles.get(ways[-1], ())}
    if obstacles <= {Why.UNFILLED_IMBALANCE} | _CALLS_FOR_INDICATION and (offset := _offset(exchange, auction, value)):
        return offset
    if obstacles & _CALLS_FOR_INDICATION:
        return _indication(auction.price or value)
    return next((way for way in ways if not auction.obstacles.get(way)), None)


def lrps_around(exchange: Exchange, value: Price, distance: Price) -> Lrp:
    last = exchange.last_sale or value
    return Lrp((max(CENT, round_down(min(last, value) - distance)), round_up(max(last, value) + distance)))


def _indication(price: Price) -> Indicate:
    step = 5 * CENT
    middle = (price + step // 2) // step * step
    low = middle - _INDICATION_REACH
    if low <= 0 or round_down(low) != low:
        return Indicate(round_down(price), round_up(price + _INDICATION_REACH), Approval.GOVERNOR)
    return Indicate(low, round_up(middle + _INDICATION_REACH), Approval.GOVERNOR)


def _excess(auction: AuctionView, side: Side, price: Price) -> int:
    """The shares on one side that are priced better than this price, less all that would meet them there."""
    if side is BUY:
        mine = max((point.buying for point in auction.curves if point.price > price), default=auction.market_buys)
        theirs = max((point.selling for point in auction.curves if point.price <= price), default=auction.market_sells)
    else:
        mine = max((point.selling for point in auction.curves if point.price < price), default=auction.market_sells)
        theirs = max((point.buying for point in auction.curves if point.price >= price), default=auction.market_buys)
    return mine - theirs


def _offset(exchange: Exchange, auction: AuctionView, value: Price) -> Enter | None:
    """It takes the other side of an imbalance, at a concession that grows with the square root of the shares."""
    for side in (BUY, SELL):
        excess = _excess(auction, side, value)
        if excess <= 0:
            continue
        concession = min(value // 2, CENT + isqrt(excess) * CENT // (8 if exchange.phase is Phase.SLOW else 20))
        price = behind(side.opposite, value, concession)
        shares = _excess(auction, side, price)
        if shares > 0:
            waits = exchange.phase in (Phase.PREOPEN, Phase.HALTED) and exchange.clock < CLOSING_BELL
            terms = Terms(on_open=True) if waits else Terms(display=0)
            return Enter(Desk.DMM, _fresh_id(exchange), side.opposite, min(shares, MAX_SHARES), price, terms)
    return None


def _fresh_id(exchange: Exchange) -> str:
    hours, minutes = divmod(exchange.clock // MINUTE, 60)
    return fresh_id(exchange, f"x{hours:02}{minutes:02}n")
