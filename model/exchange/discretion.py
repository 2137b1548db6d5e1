"""d-Quotes meeting an incoming order: their conditions, and the contest for its price (Rule 70.25)."""

from collections.abc import Mapping
from typing import NamedTuple

from floorsim.model.events import Bidder, Tried
from floorsim.model.exchange.book import Book
from floorsim.model.exchange.incoming import Incoming
from floorsim.model.exchange.often import make
from floorsim.model.exchange.order import ANYWHERE, NOWHERE, Order, Rank, by_entry, price_of
from floorsim.model.exchange.parity import Allocation, allocate
from floorsim.model.exchange.state import State
from floorsim.model.exchange.trades import NO_EXCUSES
from floorsim.model.prices import tick_above, tick_below
from floorsim.model.reasons import Reason, Why


class Round(NamedTuple):
    """What the Exchange's orders would do with an incoming order's next round."""

    rank: Rank
    allocation: Allocation
    contest: tuple[Tried, ...]
    excuses: Mapping[Order, Reason]  # why each d-Quote that could reach the base price was held back


def is_active(state: State, dquote: Order, best: Rank) -> bool:
    return not state.rulebook.discretion_only_at_best or (dquote.rank == best and dquote.shown > 0)


def short_of_lrp(book: Book) -> Rank:
    """Discretion stops one tick short of an LRP."""
    return ANYWHERE if book.contra.lrp == NOWHERE else tick_below(-book.contra.lrp)


def size_objection(state: State, dquote: Order, volume: int, away_volume: int) -> Reason | None:
    """Whether the contra volume is outside a d-Quote's bounds: 70.25(c)(ii), (iv)."""
    terms = dquote.terms
    if terms.count_away:
        volume += away_volume
    if terms.contra_min is not None and volume < terms.contra_min:
        return state.reason(Why.CONTRA_TOO_SMALL, shares=volume, minimum=terms.contra_min)
    if terms.contra_max is not None and volume > terms.contra_max:
        return state.reason(Why.CONTRA_TOO_LARGE, shares=volume, maximum=terms.contra_max)
    return None


def minimum_trade(dquote: Order) -> int:
    return min(dquote.terms.mts or 0, dquote.discretionary)


def resting_volume(state: State, book: Book, worst: Rank) -> int:
    hidden_counts = state.rulebook.contra_counts_hidden
    return sum(level.left if hidden_counts else level.shown for level in book.levels_from(worst))


def next_round(state: State, incoming: Incoming, base: Rank) -> Round:
    book = incoming.book
    if book.dquotes.top < base or base == NOWHERE:
        return make(Round, (base, allocate(book, base, incoming.left, incoming.found_best), (), NO_EXCUSES))

    reaches, excuses = _contestants(state, incoming, base)
    while True:
        trials = _contest(incoming, base, reaches)
        stop, outcome, _ = trials[-1]
        gets = outcome.by_order()
        short = [dq for dq in reaches if dq.rank < stop <= reaches[dq] and gets.get(dq, 0) < minimum_trade(dq)]
        if not short:
            break
        dropped = max(short, key=by_entry)
        excuses[dropped] = state.reason(Why.MTS_UNMET, shares=gets.get(dropped, 0), minimum=minimum_trade(dropped))
        del reaches[dropped]

    # The largest execution for the least discretion: 70.25(e)(i)(A).
    rank, allocation, _ = next(trial for trial in trials if trial[1].by_order() == gets)
    for dquote, reach in reaches.items():
        if reach < rank and dquote not in excuses:
            excuses[dquote] = state.reason(Why.OUTBID, side=book.side, price=abs(rank), reach=abs(reach))
    contest = tuple(Tried(abs(tried), bidders) for tried, _, bidders in trials) if reaches else ()
    return Round(rank, allocation, contest, excuses)


def _contestants(state: State, incoming: Incoming, base: Rank) -> tuple[dict[Order, Rank], dict[Order, Reason]]:
    """The d-Quotes that may use discretion in this round, with how far; and why each of the others may not."""
    book, contra, side = incoming.book, incoming.book.contra, incoming.book.side
    dquotes = list(book.dquotes.reaching(base))
    if incoming.shuts_out_discretion():
        return {}, dict.fromkeys([dq for dq in dquotes if dq.rank < base], state.reason(Why.OFF_AGAINST_DQUOTE))
    if base < incoming.found_best:
        in_sweep = state.reason(Why.OFF_IN_A_SWEEP, side=side, best=abs(incoming.found_best))
        return {}, dict.fromkeys([dq for dq in dquotes if dq.rank < base], in_sweep)

    bound = min(-contra.away.best, short_of_lrp(book))
    if bound == -contra.away.best:
        stopped = state.reason(Why.STOPPED_BY_AWAY, side=side, away=price_of(bound))
    else:
        stopped = state.reason(Why.STOPPED_BY_LRP, lrp=abs(contra.lrp))
    volume, away_volume = _contra_volume(state, incoming, base), contra.away.shares_from(-base)

    reaches: dict[Order, Rank] = {}
    excuses: dict[Order, Reason] = {}
    for dquote in dquotes:
        if not is_active(state, dquote, incoming.found_best):
            excuses[dquote] = state.reason(Why.NOT_AT_EXCHANGE_BEST, side=side, best=price_of(incoming.found_best))
        elif bound < base:
            excuses[dquote] = stopped
        elif objection := size_objection(state, dquote, volume, away_volume):
            excuses[dquote] = objection
        else:
            reaches[dquote] = min(dquote.reach, bound)
    return reaches, excuses


def _contra_volume(state: State, incoming: Incoming, base: Rank) -> int:
    """The incoming order's unfilled shares, and the others on its side that rest at the base price or better."""
    resting = resting_volume(state, incoming.book.contra, -base)
    itself = [order for order in incoming.orders if order.level and order.rank >= -base]
    if state.rulebook.contra_counts_hidden:
        return incoming.left + resting - sum(order.left for order in itself)
    return incoming.would_show() + resting - sum(order.shown for order in itself)


def _contest(
    incoming: Incoming, base: Rank, reaches: Mapping[Order, Rank]
) -> list[tuple[Rank, Allocation, tuple[Bidder, ...]]]:
    """Go up from the base price for as long as some bidder could pay more and wants more: 70.25(e)(iv)."""
    trials = []
    rank = base
    while True:
        reaching = [dquote for dquote, reach in reaches.items() if dquote.rank < rank <= reach]
        allocation = allocate(incoming.book, rank, incoming.left, incoming.found_best, reaching)
        higher = tick_above(rank)
        eager = [dquote for dquote, reach in reaches.items() if reach >= higher]
        bidders = _bidders(eager, allocation.by_order(), incoming.left)
        trials.append((rank, allocation, bidders))
        if all(bidder.gets >= bidder.wants for bidder in bidders):
            return trials
        # Nothing changes from one tick to the next until a d-Quote comes to the end of its reach.
        rank = higher if rank == base else max(higher, min(reaches[dquote] for dquote in reaching))


def _bidders(dquotes: list[Order], gets: Mapping[Order, int], unfilled: int) -> tuple[Bidder, ...]:
    """One broker's d-Quotes do not compete (70.25(a)(vi)), but one with a minimum trade size does ((d)(ii))."""
    teams: dict[Order | str, list[Order]] = {}
    for dquote in sorted(dquotes, key=by_entry):
        teams.setdefault(dquote if dquote.terms.mts else dquote.owner, []).append(dquote)
    return tuple(
        Bidder(
            name if isinstance(name, str) else name.id,
            sum(gets.get(dquote, 0) for dquote in team),
            min(unfilled, sum(dquote.discretionary for dquote in team)),
        )
        for name, team in teams.items()
    )
