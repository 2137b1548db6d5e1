"""Pegging for d-Quotes and e-Quotes: Rule 70.26, paragraph by paragraph, as amended in 2011.

The comments speak of a buy. Prices are signed, so the same code serves a sell.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from heapq import merge

from floorsim.model.commands import Enter, Terms
from floorsim.model.events import Moved, Notice, Placed
from floorsim.model.exchange.core import price_limits, validation
from floorsim.model.exchange.core.book import BookSide
from floorsim.model.exchange.core.order import ANY_PRICE, NO_PRICE, Order, SignedPrice, by_entry, price_of
from floorsim.model.exchange.core.peg_index import peg_minimum
from floorsim.model.exchange.state import State
from floorsim.model.prices import BUY, Side
from floorsim.model.reasons import Figure, Reason, Why
from floorsim.model.rulebooks import AwayAnchors, Rulebook
from floorsim.model.views import Placement, Status

# 70.26(i), (ii): an e-Quote or a d-Quote may be set to peg, unless it is tick-sensitive: tick_sensitive.py.


def register(state: State, book: BookSide, equote: Order) -> None:
    """Take in a new e-Quote as a peg, or give notice that its pegging terms do nothing."""
    terms = equote.terms
    if terms.peg:
        book.pegs.add(equote)
    elif terms.peg_min or terms.peg_max or ((terms.ceiling or terms.floor) and not terms.discretion):
        state.events.append(Notice(equote.id, state.reason(Why.PEG_TERMS_IDLE)))


# 70.26(iii): pegging is active only when autoquoting is.


def is_active(state: State) -> bool:
    return state.autoquote and state.is_open


def send_to_quote_prices(state: State) -> None:
    """In a halt, as before the open, a peg stands at its quote price: our reading."""
    for book in state.books.values():
        for peg in book.pegs.orders:
            old, price = peg.signed_price, _standing_price(state, peg, NO_PRICE)
            if price != old:
                _move(state, book, peg, price)
                state.events.append(Moved(peg.id, peg.side, price_of(old), price_of(price), _why_inactive(state, peg)))
        book.pegs.mark_all_to_reprice()


def _why_inactive(state: State, peg: Order) -> Reason:
    if state.phase.awaits_opening and (held := _why_held(state, peg, NO_PRICE)):
        return held
    return state.reason(Why.PEGGING_OFF, side=peg.side, price=price_of(peg.signed_price), phase=state.phase)


# 70.26(iv), (vi): a peg trades on parity, and can be the setter. parity.py treats it as it does any e-Quote.

# 70.26(v), (vii): pegging is reactive. A peg joins only non-pegging interest, here or on an away market.


class Anchors:
    """The prices on one side that a peg can join. Pegs are never anchors, so this stays true while they move."""

    def __init__(self, rulebook: Rulebook, book: BookSide) -> None:
        self.rulebook = rulebook
        self.book = book
        self.away = _away_anchors(rulebook, book)
        self.pegged_change: Counter[SignedPrice] | None = None  # by price, where pegs count each other: (xiii)

    def shares_at(self, price: SignedPrice) -> int:
        """The non-pegging shares shown at a price, or 0 if it is no anchor."""
        level = self.book.levels.get(price)
        here = level.shown - level.pegged if level else 0
        away = self.away.get(price, 0)
        return here + away if away or here >= self.book.round_lot else 0

    def down_from(self, top: SignedPrice) -> Iterator[SignedPrice]:
        for price in _prices_down_from(self.book, self.away, top):
            if self.shares_at(price):
                yield price

    def best(self) -> SignedPrice:
        return next(self.down_from(ANY_PRICE), NO_PRICE)


def _away_anchors(rulebook: Rulebook, book: BookSide) -> dict[SignedPrice, int]:
    """The away shares that a peg can join: all in 2011, none in 2006, and in 2009 the best unless it is outbid here."""
    if rulebook.away_anchors is AwayAnchors.ALL:
        return book.away.sizes
    best = book.away.best
    if rulebook.away_anchors is AwayAnchors.NONE or best == NO_PRICE:
        return {}
    outbid = any(level.shown - level.pegged >= book.round_lot for level in book.levels_from(best + 1))
    return {} if outbid else {best: book.away.sizes[best]}


def _prices_down_from(book: BookSide, away: Collection[SignedPrice], top: SignedPrice) -> Iterator[SignedPrice]:
    only_away = sorted([price for price in away if price <= top and price not in book.levels], reverse=True)
    return merge(book.prices_down_from(top), only_away, reverse=True) if only_away else book.prices_down_from(top)


# 70.26(viii): a peg does not sustain the NBBO alone, except at its own quote price.


def _standing_price(state: State, peg: Order, anchor: SignedPrice) -> SignedPrice:
    """The anchor, or else the quote price. With neither it is NO_PRICE, and the peg is parked: our reading."""
    price = peg.quote_price if anchor == NO_PRICE else anchor
    return price_limits.standing_price(state, peg, price) if peg.terms.short else price


def _why_held(state: State, peg: Order, anchor: SignedPrice) -> Reason | None:
    """Why a short peg is not at that price: the permitted price holds it above."""
    own = peg.quote_price if anchor == NO_PRICE else anchor
    return price_limits.why_standing(state, peg, own) if peg.terms.short and peg.signed_price != own else None


# 70.26(ix): the range runs from the quote price (A) to the ceiling (B) or floor (C): `Order.quote_price` to `cap`.


def check_range(state: State, order: Enter) -> None:
    """(D): the quote, ceiling and floor prices may not be inconsistent with the order's limit."""
    side, price, terms = order.side, order.price, order.terms
    bound, other_sides_bound = (terms.ceiling, terms.floor) if side is BUY else (terms.floor, terms.ceiling)
    if other_sides_bound is not None:
        raise state.refusal(Why.WRONG_BOUND, side=side)
    for term, cap in ((_bound_name(side), bound), ("limit", terms.limit)):
        if cap is None:
            continue
        validation.check_tick(state, cap)
        if price is None and not terms.peg:
            raise state.refusal(Why.NEEDS_PRICE, term=term)
        if price is not None and side * price > side * cap:
            raise state.refusal(Why.PRICE_BEYOND_CAP, side=side, price=price, cap=cap, term=term)
    if bound is not None and terms.limit is not None and side * bound > side * terms.limit:
        raise state.refusal(Why.CAP_BEYOND_LIMIT, side=side, cap=bound, limit=terms.limit)


def _bound_name(side: Side) -> str:
    return "ceiling" if side is BUY else "floor"


# 70.26(x): a peg joins the NBB while that is in its range, and otherwise the next best anchor that is.


def reprice(state: State, book: BookSide, pegs: Collection[Order]) -> dict[Order, SignedPrice]:
    """Move pegs to their best anchors, in order of entry. Return the price that each one that moved came from."""
    anchors = Anchors(state.rulebook, book)
    chosen = _choose_anchors(anchors, pegs)
    new = {peg for peg in chosen if not peg.priority_seq}
    origins: dict[Order, SignedPrice] = {}
    for peg, standing_price in [
        (peg, _standing_price(state, peg, chosen[peg])) for peg in sorted(chosen, key=by_entry)
    ]:
        if standing_price != peg.signed_price or peg in new:
            origins[peg] = peg.signed_price
            _move(state, book, peg, standing_price)

    for peg, reason in _explain(state, anchors, {peg: chosen[peg] for peg in origins}).items():
        price = price_of(peg.signed_price)
        if peg in new:
            state.events.append(Placed(peg.id, peg.side, price, peg.shown, peg.left, reason))
        else:
            state.events.append(Moved(peg.id, peg.side, price_of(origins[peg]), price, reason))
    return origins


def has_anchor(state: State, peg: Order) -> bool:
    anchors = Anchors(state.rulebook, state.books[peg.side])
    return is_active(state) and _choose_anchors(anchors, [peg])[peg] != NO_PRICE


def _move(state: State, book: BookSide, peg: Order, price: SignedPrice) -> None:
    """A peg that moves keeps the shares that it shows; one that comes out of parking shows afresh."""
    shown = peg.would_show
    book.remove(peg)
    book.pegs.clear_caches()
    if price == NO_PRICE:
        peg.status, peg.priority_seq = Status.PARKED, state.next_seq()
    else:
        peg.status = Status.RESTING
        book.add(peg, price, shown, state.next_seq())


def _choose_anchors(anchors: Anchors, pegs: Collection[Order]) -> dict[Order, SignedPrice]:
    """Each peg's anchor, or NO_PRICE. Where pegs count each other, it answers for all those with a minimum too."""
    interdependent = anchors.book.pegs.with_minimum if anchors.rulebook.pegs_count_pegs else {}
    alike: dict[tuple[object, ...], list[Order]] = {}  # pegs with the same range and size test choose alike
    for peg in pegs:
        if peg not in interdependent:
            alike.setdefault((peg.quote_price, peg.cap, peg.terms.peg_min, peg.terms.peg_max), []).append(peg)
    chosen: dict[Order, SignedPrice] = {}
    for group in alike.values():
        chosen.update(dict.fromkeys(group, _best_eligible(anchors, group[0])))
    if interdependent:
        chosen.update(_admit_in_turn(anchors, chosen))
    return chosen


def _best_eligible(anchors: Anchors, peg: Order) -> SignedPrice:
    for price in anchors.down_from(peg.cap):
        if price < peg.quote_price:
            break
        if _why_ineligible(anchors, peg, price, anchors.shares_at(price)) is None:
            return price
    return NO_PRICE


def _why_ineligible(anchors: Anchors, peg: Order, price: SignedPrice, shares: int) -> Why | None:
    """The test that an anchor fails. A peg passes such a price over: it is never clamped to its ceiling."""
    if price > peg.cap:  # (x)(B), and (xii)(A) and (B)
        return Why.ABOVE_CEILING if peg.side is BUY else Why.BELOW_FLOOR
    if price >= locking_price(anchors.rulebook, anchors.book):  # (x)(A)
        return Why.WOULD_LOCK
    return _why_wrong_size(peg.terms, shares)  # (xiii)


def locking_price(rulebook: Rulebook, book: BookSide) -> SignedPrice:
    """(A), new in 2011: a peg does not join this price or a higher one, which would lock the Exchange best offer."""
    return -book.contra.best if rulebook.pegs_avoid_locking else ANY_PRICE


# 70.26(xi): with no range, a peg goes as far as the order's limit.


def check_has_cap(state: State, order: Enter) -> None:
    terms = order.terms
    if terms.peg and terms.ceiling is None and terms.floor is None and terms.limit is None:
        raise state.refusal(Why.PEG_NEEDS_CAP, side=order.side)


# 70.26(xii): discretion moves with a peg, up to its ceiling: `Order.reach_now`.
# (A), (B): with the NBB above its ceiling, it stands at its best anchor or its quote price: (x) and (viii) above.
# (C): when the NBB returns it pegs again, since pegs are repriced after every command.

# 70.26(xiii): the broker may set a minimum same-side size and, before 2011, a maximum.


def check_size_test(state: State, terms: Terms) -> None:
    if terms.peg_max is not None and not state.rulebook.has_peg_maximum:
        raise state.refusal(Why.NO_PEG_MAXIMUM, rulebook=state.rulebook.year)
    validation.check_bounds(state, "peg", terms.peg_min, terms.peg_max)


def _why_wrong_size(terms: Terms, shares: int) -> Why | None:
    if terms.peg_min is not None and shares < terms.peg_min:
        return Why.TOO_FEW_SHARES
    if terms.peg_max is not None and shares > terms.peg_max:
        return Why.TOO_MANY_SHARES
    return None


def _same_side_size(anchors: Anchors, price: SignedPrice) -> int:
    """An anchor's shares and, from 2011, those of the pegs admitted there."""
    if anchors.pegged_change is None:
        return anchors.shares_at(price)
    level = anchors.book.levels.get(price)
    return anchors.shares_at(price) + (level.pegged if level else 0) + anchors.pegged_change[price]


def _admit_in_turn(anchors: Anchors, others: dict[Order, SignedPrice]) -> dict[Order, SignedPrice]:
    """The anchors of the pegs with a minimum, where other pegs count toward it. The `others` have chosen theirs.

    Our reading: anchors fill from the best down, the smallest minimum first, so two pegs cannot qualify each other.
    """
    book = anchors.book
    chosen: dict[Order, SignedPrice] = dict.fromkeys(book.pegs.with_minimum, NO_PRICE)
    change = anchors.pegged_change = Counter()
    for peg in (*chosen, *others):
        change[peg.signed_price] -= peg.shown
    for peg, price in others.items():
        change[price] += peg.would_show

    largest_here = max([level.shown - level.pegged for level in book.levels.values()], default=0)
    seeking = book.pegs.with_attainable_minimum(largest_here + sum(anchors.away.values()))
    for price in anchors.down_from(max([peg.cap for peg in seeking], default=NO_PRICE)):
        shares = _same_side_size(anchors, price)
        if shares < peg_minimum(seeking[0]):
            continue
        for peg in seeking:
            if price >= peg.quote_price and _why_ineligible(anchors, peg, price, shares) is None:
                chosen[peg] = price
                shares += peg.would_show
                change[price] += peg.would_show
        seeking = [peg for peg in seeking if chosen[peg] == NO_PRICE and price > peg.quote_price]
        if not seeking:
            break
    return chosen


# The reasons: which of the paragraphs above put a peg where it stands.


def reasons(state: State, book: BookSide, pegs: Collection[Order]) -> dict[Order, Reason]:
    """Why each of these pegs stands where it does."""
    if not pegs or not is_active(state):
        return {peg: _why_inactive(state, peg) for peg in pegs}
    anchors = Anchors(state.rulebook, book)
    chosen = _choose_anchors(anchors, pegs)
    return _explain(state, anchors, {peg: chosen[peg] for peg in pegs})


def placement(state: State, peg: Order) -> Placement:
    """Why one peg stands where it does, with every better price that it passed over."""
    price = price_of(peg.signed_price)
    if not is_active(state):
        return Placement(price, _why_inactive(state, peg), ())
    anchors = Anchors(state.rulebook, state.books[peg.side])
    anchor = _choose_anchors(anchors, [peg])[peg]
    return Placement(price, _explain(state, anchors, {peg: anchor})[peg], tuple(_all_passed_over(anchors, peg, anchor)))


def why_passed_over(rulebook: Rulebook, kind: Why, figures: Mapping[str, Figure]) -> Reason:
    """A reason of this kind, with those of the figures that it takes."""
    reason = rulebook.reason(kind, **{name: figures[name] for name in kind.figures})
    return reason.as_a_reading() if figures["price"] is None else reason  # the text has no parking


def _explain(state: State, anchors: Anchors, chosen: dict[Order, SignedPrice]) -> dict[Order, Reason]:
    best = anchors.best() if chosen else NO_PRICE
    why_joined = {anchor: _why_joined(anchors, anchor) for anchor in set(chosen.values()) if anchor != NO_PRICE}
    explained: dict[Order, Reason] = {}
    for peg, anchor in chosen.items():
        if state.shorts and (held := _why_held(state, peg, anchor)):
            explained[peg] = held
            continue
        passed_best = _passed_over(anchors, peg, anchor, best) if best > anchor and best >= peg.quote_price else None
        explained[peg] = passed_best or why_joined.get(anchor) or _why_unanchored(anchors.rulebook, peg, best)
    return explained


def _why_joined(anchors: Anchors, anchor: SignedPrice) -> Reason:
    rulebook, book, price = anchors.rulebook, anchors.book, abs(anchor)
    if book.best > anchor and (book.best >= book.away.best or not anchors.away):
        return rulebook.reason(Why.JOINS_BEST_ANCHOR, side=book.side, price=price, best=abs(book.best))
    if rulebook.away_anchors is AwayAnchors.NONE:
        better = abs(book.away.best) if book.away.best > anchor else None
        return rulebook.reason(Why.JOINS_EXCHANGE_BEST, side=book.side, price=price, best=better)
    return rulebook.reason(Why.JOINS_NBBO, side=book.side, price=price)


def _why_unanchored(rulebook: Rulebook, peg: Order, best: SignedPrice) -> Reason:
    if peg.signed_price == NO_PRICE:
        return rulebook.reason(Why.PARKED, side=peg.side)
    return rulebook.reason(Why.AT_QUOTE_PRICE, side=peg.side, price=abs(peg.signed_price), best=price_of(best))


def _passed_over(anchors: Anchors, peg: Order, anchor: SignedPrice, better: SignedPrice) -> Reason | None:
    shares, terms = _same_side_size(anchors, better), peg.terms
    kind = _why_ineligible(anchors, peg, better, shares)
    if kind is None:
        return None
    figures = {
        "side": peg.side, "price": price_of(peg.signed_price), "anchored": anchor != NO_PRICE,
        "best": abs(better), "national": better == anchors.book.national_best, "cap": price_of(peg.cap),
        "term": _bound_name(peg.side) if abs(peg.cap) in (terms.ceiling, terms.floor) else "limit",
        "contra_best": price_of(anchors.book.contra.best),
        "shares": shares, "minimum": terms.peg_min, "maximum": terms.peg_max,
    }  # fmt: skip
    return why_passed_over(anchors.rulebook, kind, figures)


def _all_passed_over(anchors: Anchors, peg: Order, anchor: SignedPrice) -> Iterator[Reason]:
    rulebook, book = anchors.rulebook, anchors.book
    for price in _prices_down_from(book, book.away.sizes, ANY_PRICE):
        if price <= peg.signed_price:
            return
        if anchors.shares_at(price):
            if reason := _passed_over(anchors, peg, anchor, price):
                yield reason
        elif price in book.away.sizes:
            yield rulebook.reason(Why.AWAY_NOT_FOLLOWED, side=peg.side, best=abs(price), rulebook=rulebook.year)
        else:
            kind = Why.ONLY_PEGS_THERE if book.levels[price].shown >= book.round_lot else Why.NO_ROUND_LOT_THERE
            yield rulebook.reason(kind, side=peg.side, best=abs(price))
