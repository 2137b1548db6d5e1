"""Priority and parity: who gets the shares at one price (Rule 72)."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Final, TypeAlias

from floorsim.model.events import Lap, NamedSetter
from floorsim.model.exchange.book import Book, Level
from floorsim.model.exchange.order import Order, Rank
from floorsim.model.exchange.state import State
from floorsim.model.prices import ROUND_LOT
from floorsim.model.reasons import Why

SETTER_PERCENT: Final = 15

Claims: TypeAlias = Mapping[str, Sequence[tuple[Order, int]]]  # each participant's orders in time order
Interest: TypeAlias = dict[str, list[tuple[Order, int, int]]]  # the same, with shown and hidden shares apart

# Each step takes either G-Quotes or the others, and either their shown shares or the rest.
_STEPS: Final = (
    (Why.SHOWN_ON_PARITY, False, True),
    (Why.RESERVE_ON_PARITY, False, False),
    (Why.G_SHOWN, True, True),
    (Why.G_RESERVE, True, False),
)


class Allocation:
    """Shares handed out on paper. It changes nothing, so that a price contest can try several."""

    __slots__ = ("_line", "laps", "left", "shares", "turned")

    def __init__(self, line: Iterable[str], shares: int) -> None:
        self.left = shares
        self.shares: list[tuple[Order, int, Why]] = []
        self.laps: list[Lap] = []
        self.turned: dict[str, None] = {}  # who took a turn, in the order of their last one
        self._line = dict.fromkeys(line)

    def give(self, order: Order, shares: int, step: Why) -> None:
        self.shares.append((order, shares, step))
        self.left -= shares

    def by_order(self) -> dict[Order, int]:
        totals: dict[Order, int] = {}
        for order, shares, _ in self.shares:
            totals[order] = totals.get(order, 0) + shares
        return totals

    def by_steps(self, interest: Interest) -> None:
        """Shown shares, then hidden ones, then G-Quotes', each on the wheel."""
        for step, g, is_shown in _STEPS:
            if not self.left:
                return
            claims = {
                owner: [(order, shown if is_shown else hidden) for order, shown, hidden in orders if order.terms.g == g]
                for owner, orders in interest.items()
            }
            self.on_the_wheel(step, claims)

    def on_the_wheel(self, step: Why, claims: Claims) -> None:
        wanted = {owner: sum([shares for _, shares in claims[owner]]) for owner in self._line if owner in claims}
        for owner, granted in self._turn(step, wanted).items():
            for order, claimed in claims[owner]:
                shares = min(claimed, granted)
                if shares:
                    self.give(order, shares, step)
                    granted -= shares

    def _turn(self, step: Why, wanted: dict[str, int]) -> dict[str, int]:
        """A round lot a turn. Laps in which everyone takes a whole lot are counted, not walked."""
        granted: dict[str, int] = {}
        left, line, turned = self.left, self._line, self.turned
        while left and (wanted := {owner: shares for owner, shares in wanted.items() if shares}):
            times = max(1, min(min(wanted.values()), left // len(wanted)) // ROUND_LOT)
            turns = []
            for owner, shares in wanted.items():
                lot = min(ROUND_LOT, shares, left)
                if not lot:
                    break
                turns.append((owner, lot))
                left -= lot * times
                wanted[owner] -= lot * times
                granted[owner] = granted.get(owner, 0) + lot * times
                line[owner] = line.pop(owner)
                turned[owner] = turned.pop(owner, None)
            self.laps.append(Lap(step, tuple(turns), times))
        return granted

    def send_takers_back(self, level: Level | None, discretion_queue: dict[str, int]) -> None:
        """The wheel carries over: each taker goes to the back of its own queue."""
        for owner in self.turned:
            if level is not None and owner in level.seats:
                level.seats[owner] = level.seats.pop(owner)
            elif owner in discretion_queue:
                discretion_queue[owner] = discretion_queue.pop(owner)


def allocate(book: Book, rank: Rank, shares: int, found_best: Rank, dquotes: Sequence[Order] = ()) -> Allocation:
    """Share an incoming order among those who rest at a price and the d-Quotes that reach it."""
    level = book.levels.get(rank)
    seats = level.seats if level else {}
    allocation = Allocation((*seats, *book.dquotes.queue) if dquotes else seats, shares)

    setter, priority = None, 0
    if level and level.setter and rank == found_best:
        lots = -(-shares * SETTER_PERCENT // (100 * ROUND_LOT))
        setter, priority = level.setter, min(lots * ROUND_LOT, level.priority, shares)
        allocation.give(setter, priority, Why.SETTER_SHARE)

    interest: Interest = {}
    for owner, seat in seats.items():
        orders = interest[owner] = []
        enough = allocation.left
        for order in seat:
            if enough <= 0:
                break
            shown = order.shown - priority if order is setter else order.shown
            orders.append((order, shown, order.left - order.shown))
            if not order.terms.g:
                enough -= shown
    if dquotes:
        for dquote in dquotes:  # discretionary shares are not displayed: 70.25(a)(ii)
            interest.setdefault(dquote.owner, []).append((dquote, 0, dquote.discretionary))
        for orders in interest.values():
            orders.sort(key=lambda claim: claim[0].time)
    allocation.by_steps(interest)
    return allocation


def name_setter(state: State, book: Book) -> None:
    """The setter shows a round lot at the Exchange best while all the others there together show less."""
    book.best_changed = False
    level = book.levels.get(book.best)
    if level is None or level.setter is not None:
        return
    for seat in level.seats.values():
        for order in seat:
            if order.shown >= ROUND_LOT:
                if level.shown - order.shown < ROUND_LOT and not order.terms.g:
                    level.setter, level.priority = order, order.shown
                    reason = state.reason(Why.PEG_SETS_THE_BEST if order.terms.peg else Why.SETS_THE_BEST)
                    state.events.append(NamedSetter(order.id, order.side, abs(level.rank), order.shown, reason))
                return


def clear_setters(book: Book) -> None:
    for level in book.levels.values():
        level.setter = None
    book.best_changed = True
