"""The probable slips in an order that the Exchange would accept, each with what was likely meant."""

from collections.abc import Collection, Iterable, Iterator
from typing import Final, NamedTuple

from floorsim.model.commands import Desk, Enter
from floorsim.model.explain.commands import is_learners
from floorsim.model.explain.figures import cents_in_words
from floorsim.model.prices import BUY, DOLLAR, Price, Side, format_price, on_tick, tick_at
from floorsim.model.ticket.market import market_price, real_quotes
from floorsim.model.ticket.orders import as_entered, bound_name, cap_of, terms_of, with_terms, worst_price
from floorsim.model.views import OrderView
from floorsim.model.visibility.snapshot import Snapshot

_NEAR: Final = 10  # ticks within which nothing is a slip, however cheap the stock
# Percentages of the market price
_FAR: Final = 10
_FAR_THROUGH: Final = 3  # for a price at which the order would trade at once
_WIDE_DISCRETION: Final = 2


class Allowance(NamedTuple):
    """What a customer still allows."""

    side: Side
    limit: Price | None
    free: int  # the shares that have neither traded nor are working
    for_close: int = 0  # of those, the shares that must wait for the closing trade

    @property
    def to_work(self) -> int:
        """The shares for an order that may trade now."""
        return max(self.free - self.for_close, 0)


class Slip(NamedTuple):
    """A question to ask before sending. `meant` has another order's id if amending that one is the likely meaning."""

    term: str  # the one to look at again
    question: str
    detail: str
    remedy: str = ""  # what taking `meant` does, in a few words
    meant: Enter | None = None


def find_slips(view: Snapshot, order: Enter, allowance: Allowance | None = None) -> list[Slip]:
    """The slips in a new order or, if its id is a working order's, in what it changes. The plainest comes first."""
    working = view.order(order.id)
    before = as_entered(working) if working and working.left else None
    slips = []
    if market := market_price(view, order.side):
        old, new = terms_of(before) if before else {}, terms_of(order)
        found = *_far_prices(view, order, market), *_wide_discretion(view, order, market)
        slips += [slip for slip in found if new[slip.term] != old.get(slip.term)]
    if before is None:
        slips += _second_order(order, view.my_orders.values())
    if allowance and is_learners(order):
        slips += _beyond_allowance(order, before, allowance)
    return slips


def allowance_left(whole: Allowance, view: Snapshot, earlier: Collection[str]) -> Allowance:
    """What is left of a customer's order, if all the user's orders are for it but those with the `earlier` ids."""
    orders = (order for id, order in view.my_orders.items() if id not in earlier and order.side is whole.side)
    taken = sum(order.filled + order.left for order in orders if is_learners(as_entered(order)))
    return whole._replace(free=whole.free - taken)


def _is_far(distance: Price, market: Price, percent: int) -> bool:
    return distance > _NEAR * tick_at(market) and 100 * distance >= percent * market


def _far_prices(view: Snapshot, order: Enter, market: Price) -> Iterator[Slip]:
    side, quotes = order.side, real_quotes(view)
    contra = quotes[side is BUY] or market

    def is_far(term: str, price: Price) -> bool:
        through = min(side * (price - contra), side * (price - market)) if term == "price" else 0
        return price not in quotes and (
            _is_far(abs(price - market), market, _FAR) or _is_far(through, market, _FAR_THROUGH)
        )

    own_name = "quote price" if order.terms.peg else "price" if order.desk is Desk.BROKER else "limit"
    for term in ("price", bound_name(side), "limit", "stop"):
        price = terms_of(order)[term]
        if price is None or not is_far(term, price):
            continue
        question = f"A {own_name if term == 'price' else term} of {format_price(price)}?"
        where = f"{'above' if price > market else 'below'} the market"
        detail = f"That is {cents_in_words(abs(price - market))} {where}, which is at {format_price(market)}."
        # The same figures, with the decimal point somewhere else
        shifted = (each for power in (10, 100, 1_000, 10_000) for each in (price * power, price // power))
        if meant := next((each for each in shifted if on_tick(each) and not is_far(term, each)), None):
            yield Slip(term, question, detail, f"Use {format_price(meant)}", with_terms(order, **{term: meant}))
        else:
            yield Slip(term, question, detail)


def _wide_discretion(view: Snapshot, order: Enter, market: Price) -> Iterator[Slip]:
    (bid, offer), amount, tick = real_quotes(view), order.terms.discretion, tick_at(market)
    spread = offer - bid if bid and offer else 0

    def is_wide(amount: Price) -> bool:
        dollars = amount >= DOLLAR and amount > max(spread, _NEAR * tick)  # on a dear stock, a small percentage
        return dollars or _is_far(amount, market, _WIDE_DISCRETION)

    if not amount or not is_wide(amount):
        return
    question = f"{cents_in_words(amount)} of discretion?"
    detail = f"Discretion is a distance from the order's price, in dollars. The market is at {format_price(market)}."
    start = market if order.terms.peg or order.price is None else order.price
    # The price to reach, cents for dollars, or a missing nought
    likely = order.side * (amount - start), amount // 100, amount // 10
    if meant := next((each for each in likely if each > 0 and each % tick == 0 and not is_wide(each)), None):
        yield Slip("discretion", question, detail, f"Use {cents_in_words(meant)}", with_terms(order, discretion=meant))
    else:
        yield Slip("discretion", question, detail)


def _second_order(order: Enter, others: Iterable[OrderView]) -> Iterator[Slip]:
    twins = [other for other in others if other.left and _is_like(order, other)]
    if twins and order.desk is not Desk.PUBLIC:  # the public is many people
        twin = twins[-1]
        word, total = order.side.word, twin.left + order.size
        detail = f"{twin.id} is already working to {word} {twin.left:,}. With this one you would {word} {total:,}."
        size = twin.left if order.size == twin.left + twin.filled else order.size  # its fills are not done again
        meant = order._replace(id=twin.id, size=size)
        yield Slip("size", f"A second order like {twin.id}?", detail, f"Amend {twin.id} instead", meant)


def _is_like(order: Enter, other: OrderView) -> bool:
    """Whether it is the same kind of order at the same price or, as a peg, with the same size or end to its range."""

    def kind(each: Enter | OrderView) -> tuple[object, ...]:
        terms = each.terms
        whose = each.desk, terms.broker.casefold(), (terms.customer or "").casefold()
        return whose, each.side, terms.peg, terms.minus or terms.plus, terms.on_open, terms.on_close, terms.verbal

    if kind(order) != kind(other):
        return False
    same_peg = order.size in (other.left, other.left + other.filled) or cap_of(order) == other.cap
    return order.price == other.entered_price or (order.terms.peg and same_peg)


def _beyond_allowance(order: Enter, before: Enter | None, allowance: Allowance) -> Iterator[Slip]:
    side, limit, free, _ = allowance
    if order.side is not side:
        if before is None:
            yield Slip(side.word, f"A {order.side.word}?", f"The customer wants to {side.word}.")
        return
    working = before.size if before else 0
    room = max(free + working, 0)
    if order.size > max(room, working):
        question = "More than the customer's order?"
        if room:
            detail = f"This is for {order.size:,}, and {room:,} are left to {side.word}."
            yield Slip("size", question, detail, f"Use {room:,}", order._replace(size=room))
        else:
            yield Slip("size", question, "All of it has traded, or is working in other orders.")
    worst = worst_price(order)
    if limit is None or (worst is not None and side * worst <= side * limit):
        return
    if before is None or worst != worst_price(before):
        reach = "at any price" if worst is None else f"at {format_price(max(worst, tick_at(0)))}"
        detail = f"This order could {side.word} {reach}, and the customer's limit is {format_price(limit)}."
        remedy = f"Stop at {format_price(limit)}"
        yield Slip("price", "Beyond the customer's limit?", detail, remedy, within_limit(order, limit))


def within_limit(order: Enter, limit: Price) -> Enter:
    """The order with each of its prices, and its discretion, drawn back as far as the limit asks."""
    side, bound, terms = order.side, bound_name(order.side), terms_of(order)
    changes = {name: limit for name in ("price", bound, "limit") if terms[name] and side * (terms[name] - limit) > 0}
    order = with_terms(order, **changes)
    worst = worst_price(order)
    if worst is None:
        return with_terms(order, **{bound if order.terms.peg else "price": limit})
    if side * worst <= side * limit:
        return order
    room = side * (limit - (order.price or limit))
    return with_terms(order, discretion=room) if room else with_terms(order, limit=limit)
