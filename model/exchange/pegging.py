"""Moving the pegs after the market has changed (Rule 70.26)."""

from floorsim.model.events import Moved, Placed
from floorsim.model.exchange.anchors import Anchors, shows
from floorsim.model.exchange.book import Book
from floorsim.model.exchange.often import OPEN, RESTING
from floorsim.model.exchange.order import NOWHERE, Order, Rank, by_entry, price_of
from floorsim.model.exchange.state import State
from floorsim.model.exchange.views import Placement, Status
from floorsim.model.reasons import Reason, Why
from floorsim.model.rulebooks import AwayAnchors


def is_active(state: State) -> bool:
    """Pegging works only while autoquote is on: 70.26(iii)."""
    return state.autoquote and state.phase is OPEN


def finds_anchor(state: State, peg: Order) -> bool:
    return is_active(state) and Anchors(state.rulebook, state.books[peg.side]).choose([peg])[peg] != NOWHERE


def placement(state: State, peg: Order) -> Placement:
    price = price_of(peg.rank)
    if not is_active(state):
        return Placement(price, _pegging_off(state, peg), ())
    anchors = Anchors(state.rulebook, state.books[peg.side])
    anchor = anchors.choose([peg])[peg]
    return Placement(price, anchors.reason(peg, anchor, anchors.best()), tuple(anchors.passed_over(peg, anchor)))


def reprice(state: State) -> None:
    """All bids, then all offers, until none moves or, as odd lots can in a crossed market, they come round again."""
    origins: dict[Order, Rank] = {}
    seen: set[frozenset[tuple[Order, Rank]]] = {frozenset()}
    while _reprice(state, state.bids, origins) | _reprice(state, state.offers, origins):
        arrangement = frozenset([(peg, peg.rank) for peg, origin in origins.items() if peg.rank != origin])
        if arrangement in seen:
            return
        seen.add(arrangement)


def send_to_quote_prices(state: State) -> None:
    """In a halt, as before the open, a peg stands at its quote price."""
    for book in state.books.values():
        for peg in book.pegs.orders:
            if peg.rank != peg.quote:
                old = price_of(peg.rank)
                _move(state, book, peg, peg.quote)
                state.events.append(Moved(peg.id, peg.side, old, price_of(peg.rank), _pegging_off(state, peg)))
                book.pegs.unplaced[peg] = None
        book.pegs.rearranged()


def _pegging_off(state: State, peg: Order) -> Reason:
    return state.reason(Why.PEGGING_OFF, side=peg.side, price=price_of(peg.rank), phase=state.phase)


def _reprice(state: State, book: Book, origins: dict[Order, Rank]) -> bool:
    pegs = book.pegs
    if not pegs.orders:
        book.touched.clear()
        return False
    if not (book.touched or pegs.unplaced or (state.rulebook.pegs_avoid_locking and pegs.bar != -book.contra.best)):
        return False
    anchors = Anchors(state.rulebook, book)
    disturbed = _disturbed(state, book, anchors)
    if not disturbed:
        return False

    chosen = anchors.choose(disturbed)
    moves = []
    for peg in sorted(chosen, key=by_entry):
        rank = max(chosen[peg], peg.quote)
        if rank != peg.rank or not peg.time:
            moves.append((peg, peg.rank, not peg.time))
            origins.setdefault(peg, peg.rank)
            _move(state, book, peg, rank)
    if not moves:
        return False

    pegs.rearranged()
    best = anchors.best()
    for peg, old, is_new in moves:
        reason, price = anchors.reason(peg, chosen[peg], best), price_of(peg.rank)
        if is_new:
            state.events.append(Placed(peg.id, peg.side, price, peg.shown, peg.left, reason))
        else:
            state.events.append(Moved(peg.id, peg.side, price_of(old), price, reason))
    return True


def _disturbed(state: State, book: Book, anchors: Anchors) -> dict[Order, None]:
    """The pegs that might move, going by the prices that have changed since they last looked."""
    pegs, touched, rulebook = book.pegs, book.touched, state.rulebook
    if pegs.bar != anchors.bar:
        low, high = sorted((pegs.bar, anchors.bar))
        if max(book.top, book.away.best) >= low:
            touched.update(book.levels.irange(low, high), [rank for rank in anchors.away if low <= rank <= high])
        pegs.bar = anchors.bar
    if rulebook.away_anchors is AwayAnchors.BEST:
        best_away = next(iter(anchors.away), NOWHERE)
        if pegs.best_away != best_away:
            touched.update((pegs.best_away, best_away))
            pegs.best_away = best_away

    disturbed, pegs.unplaced = pegs.unplaced, {}
    for rank in touched:
        suitors, fewest_wanted, residents, most_needed, most_borne = pegs.concerned_with(rank)
        if suitors or residents:
            shares = anchors.shares_at(rank) if rank < anchors.bar else 0
            if residents and not most_needed <= shares <= most_borne:
                disturbed.update(dict.fromkeys(residents))
            if suitors and shares:
                level = book.levels.get(rank)
                if shares + (level.pegged if level and rulebook.pegs_count_pegs else 0) >= fewest_wanted:
                    disturbed.update(dict.fromkeys(suitors))
    touched.clear()
    return disturbed


def _move(state: State, book: Book, peg: Order, rank: Rank) -> None:
    shown = shows(peg)
    book.remove(peg)
    if rank == NOWHERE:
        peg.status, peg.time = Status.PARKED, state.stamp()
    else:
        peg.status = RESTING
        book.add(peg, rank, shown, state.stamp())
