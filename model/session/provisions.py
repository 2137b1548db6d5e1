"""The points on which the rulebooks differ, and which of them made two part at a command."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from typing import Final, NamedTuple

from floorsim.model.citations import Citation, Rule
from floorsim.model.events import Moved, Placed, Sale, Trade
from floorsim.model.prices import BUY, Price
from floorsim.model.reasons import Why
from floorsim.model.rulebooks import RULEBOOKS, AwayAnchors
from floorsim.model.session.digest import outcome
from floorsim.model.session.outcome import Scene


class Provision(NamedTuple):
    """What one rulebook says on the point."""

    text: str
    citation: Citation


class Point(NamedTuple):
    field: str  # of Rulebook
    rule: Rule
    texts: Mapping[object, str]  # by the field's value

    def provisions(self, years: Iterable[int]) -> dict[int, Provision]:
        books = (RULEBOOKS[year] for year in years)
        return {book.year: Provision(self.texts[getattr(book, self.field)], book.cite(self.rule)) for book in books}


# fmt: off
_MTS: Final = Point("has_mts", Rule.MINIMUM_TRADE_SIZE, {
    False: "There is no minimum trade size.",
    True: "A d-Quote may set a minimum trade size.",
})
_PEG_MAXIMUM: Final = Point("has_peg_maximum", Rule.PEG_SIZE, {
    True: "A peg may set a minimum and a maximum size for the quote that it joins.",
    False: "A peg may set only a minimum size for the quote that it joins.",
})
_AWAY: Final = Point("away_anchors", Rule.PEG_JOINS, {
    AwayAnchors.NONE: "A peg follows only the Exchange's own quotes.",
    AwayAnchors.BEST: "A peg follows the Exchange's quotes, and another market's only when that is the best.",
    AwayAnchors.ALL: "A peg follows any market's quotes.",
})
_LOCKING: Final = Point("pegs_avoid_locking", Rule.PEG_LOCKED, {
    False: "A peg joins a price even if it locks or crosses the Exchange's other side, and then trades.",
    True: "A peg passes over a price that would lock or cross the Exchange's other side.",
})
_COUNTING_PEGS: Final = Point("pegs_count_pegs", Rule.PEG_SIZE, {
    False: "A peg's size test leaves out other pegs' shares.",
    True: "A peg's size test counts other pegs' shares.",
})
_AUCTIONS: Final = Point("discretion_in_auctions", Rule.DISCRETION_IN_AUCTIONS, {
    False: "Discretion takes no part in an auction.",
    True: "Discretion takes part in auctions.",
})
_ACTIVE: Final = Point("discretion_only_at_best", Rule.DISCRETION_ACTIVE, {
    True: "Discretion is active only while the d-Quote shows shares at the Exchange's best price.",
    False: "Discretion is active wherever the d-Quote stands.",
})
_CONTRA_SIZE: Final = Point("contra_counts_hidden", Rule.CONTRA_SIZE, {
    False: "A size condition counts only the other side's displayed shares.",
    True: "A size condition counts all of the other side's shares, reserve included.",
})
# fmt: on

_REFUSALS: Final = {Why.NO_MTS: _MTS, Why.NO_PEG_MAXIMUM: _PEG_MAXIMUM}
_AUCTION_SALES: Final = (Sale.OPENING, Sale.REOPENING, Sale.CLOSING, Sale.MANUAL)


def point_behind(scenes: Mapping[int, Scene]) -> Point | None:
    """Of two rulebooks, the older first. None if the scenes' role cannot see the order that the rule acted on."""
    older, newer = (RULEBOOKS[year] for year in scenes)
    suspects = _suspects(*scenes.values())
    return next((point for point in suspects if getattr(older, point.field) != getattr(newer, point.field)), None)


def _suspects(old: Scene, new: Scene) -> Iterator[Point]:
    """The likeliest first. It goes by the first event that differs, since the rest follow from that."""
    pairs = zip_longest(filter(outcome, old.events), filter(outcome, new.events))
    first = next(((a, b) for a, b in pairs if not (a and b and outcome(a) == outcome(b))), (None, None))
    yield from (_REFUSALS[event.reason.kind] for event in first if event and event.reason.kind in _REFUSALS)
    if _auction(old) != _auction(new):
        yield _AUCTIONS
    pegs = [id for id, there in new.orders.items() if there.order.terms.peg and id in old.orders]
    pegs = [id for id in pegs if _goes_to(id, old) != _goes_to(id, new)]
    movers = [event.id for event in first if isinstance(event, Moved | Placed) and event.id in pegs]
    if getattr(first[1], "id", None) not in movers:
        for trade in (event for event in first if type(event) is Trade):
            for id in (fill.id for fill in trade.fills if fill.discretion_used is not None):
                yield from _discretion(id, old)
    for id in movers or pegs:
        yield from _pegging(id, old, new)


def _auction(scene: Scene) -> list[str]:
    return [outcome(event) for event in scene.events if type(event) is Trade and event.sale in _AUCTION_SALES]


def _discretion(id: str, old: Scene) -> Iterator[Point]:
    """Why a d-Quote used its discretion under only one of them."""
    if there := old.orders.get(id):
        order, best = there.order, old.bbo[there.order.side is not BUY]
        active = there.fills or (order.shown and best and best.price == order.price)
        if active and (order.terms.contra_min or order.terms.contra_max):
            yield _CONTRA_SIZE
    yield _ACTIVE


def _first_move(id: str, scene: Scene) -> Moved | Placed | None:
    return next((event for event in scene.events if isinstance(event, Moved | Placed) and event.id == id), None)


def _goes_to(id: str, scene: Scene) -> Price | None:
    """Where the command first put a peg, or left it."""
    if move := _first_move(id, scene):
        return move.price
    there = scene.orders[id]
    return there.order.price or next((lot.price for lot in there.fills), None)


def _pegging(id: str, old: Scene, new: Scene) -> Iterator[Point]:
    order, was, now = new.orders[id].order, _goes_to(id, old), _goes_to(id, new)
    if was and (not now or order.side * (was - now) > 0):  # nothing else in a newer rulebook holds a peg back
        yield _LOCKING
    away, best = old.away_prices[order.side is not BUY], old.bbo[order.side is not BUY]
    bettered = now and any(order.side * (price - now) > 0 for price in (*away, best.price if best else now))
    if order.terms.peg_min and not (now in away and bettered):  # the older one followed that price too
        yield _COUNTING_PEGS
    yield _AWAY
