"""An e-Quote or block order that is entered for customers: it takes their limit, and should not pass their size."""

from floorsim.model.blotter import ERROR_ACCOUNT, CustomerView, Served
from floorsim.model.commands import Desk, Enter
from floorsim.model.events import Notice
from floorsim.model.exchange.customers import allocation, calls
from floorsim.model.exchange.state import State
from floorsim.model.prices import BUY, Price
from floorsim.model.reasons import Why


def served_by(order: Enter, own_limit: Price | None) -> Served:
    terms = order.terms
    accounts = tuple(dict.fromkeys((terms.customer or "").casefold().split(",")))
    return Served(terms.broker.casefold(), accounts, terms.by_arrival, own_limit)


def with_their_terms(state: State, order: Enter, served: Served) -> Enter:
    """The order as its customers allow it. Of several limits it takes the widest: the allocation keeps each one."""
    customers, side = _customers(state, served), order.side
    for each in customers:
        if each.order.side is not side:
            raise state.refusal(Why.CUSTOMER_ON_THE_OTHER_SIDE, account=each.account, side=each.order.side)
    price, limit = order.price, served.own_limit
    limits = [side * each.order.limit for each in customers if each.order.limit is not None]
    if customers and len(limits) == len(customers):
        theirs = abs(max(limits))
        if price is not None and side * price > side * theirs:
            raise state.refusal(Why.BEYOND_THE_CUSTOMERS_LIMIT, side=side, price=price, limit=theirs)
        if price is None and not order.terms.peg:
            price = theirs
        if order.desk is Desk.BROKER and (limit is None or side * limit > side * theirs):
            limit = theirs
    issuer = order.terms.issuer or (side is BUY and any(each.order.issuer for each in customers))
    short = order.terms.short or any(each.order.short for each in customers)
    return order._replace(price=price, terms=order.terms._replace(limit=limit, issuer=issuer, short=short))


def serve(state: State, order: Enter, served: Served) -> Notice | None:
    """Put an accepted order on the blotter, before it trades. Returns a warning if it is too large."""
    key = order.id.casefold()
    excess_before = _overworked(state, served, {})
    state.served[key] = served
    excess = _overworked(state, served, {key: order.size}) - excess_before
    return Notice(order.id, state.reason(Why.MORE_THAN_THE_CUSTOMER_WANTS, shares=excess)) if excess > 0 else None


def _overworked(state: State, served: Served, sizes: dict[str, int]) -> int:
    customers = allocation.with_working(state, served.broker, sizes)
    return sum(max(-each.free, 0) for each in customers if each.account.casefold() in served.accounts)


def _customers(state: State, served: Served) -> list[CustomerView]:
    if served.accounts == (ERROR_ACCOUNT,):
        return []
    return [calls.find(state, served.broker, account) for account in served.accounts]
