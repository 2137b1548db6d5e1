"""The blotter's customers, as a ticket offers them."""

from collections.abc import Sequence
from typing import NamedTuple

from floorsim.model.blotter import ERROR_ACCOUNT
from floorsim.model.commands import CustomerOrder
from floorsim.model.prices import BUY, SELL, Side
from floorsim.model.ticket.slips import Allowance
from floorsim.model.visibility.snapshot import Snapshot


class Account(NamedTuple):
    """A customer, or the error account, for which an order can be entered."""

    name: str
    allowance: Allowance


def allowance_of(view: Snapshot, order: CustomerOrder, free: int) -> Allowance:
    """Its part for the close is held back, less what close-only d-Quotes have of it already."""
    waiting = sum(
        each.left
        for each in (view.equotes if order.at_close else ())
        if each.terms.close_only
        and each.owner == order.broker.casefold()
        and order.account.casefold() in (each.terms.customer or order.account).casefold().split(",")
    )
    return Allowance(order.side, order.limit, free, max(min(order.at_close - waiting, free), 0))


def has_customers(view: Snapshot, broker: str) -> bool:
    """Whether the blotter has any of this broker's, even one whose order is done."""
    return any(each.order.broker.casefold() == broker.casefold() for each in view.blotter.customers)


def accounts_of(view: Snapshot, broker: str) -> list[Account]:
    """A broker's customers that still want shares or have some working, then its error account if that holds any."""
    accounts = [
        Account(each.account, allowance_of(view, each.order, each.free))
        for each in view.blotter.customers
        if each.order.broker.casefold() == broker.casefold() and (each.wanted or each.working)
    ]
    for error in view.blotter.errors:
        if error.broker == broker.casefold() and error.position:
            accounts.append(
                Account(ERROR_ACCOUNT, Allowance(SELL if error.position > 0 else BUY, None, abs(error.position)))
            )
    return accounts


def named(accounts: Sequence[Account], names: str) -> list[Account]:
    """Those that a `customer` term names."""
    return [each for each in accounts if each.name.casefold() in names.casefold().split(",")]


def first_free(accounts: Sequence[Account], side: Side) -> str:
    """The first customer on a side with shares that no order is working. Empty if there is none.

    One who has only shares for the close comes last.
    """
    in_turn = sorted(accounts, key=lambda each: not each.allowance.to_work)
    free = (name for name, allowance in in_turn if allowance.side is side and allowance.free > 0)
    return next((name for name in free if name != ERROR_ACCOUNT), "")


def together(accounts: Sequence[Account]) -> Allowance | None:
    """What one order may do for all of them. It takes the widest limit, as the allocation keeps each one's own."""
    if not accounts:
        return None
    side, limits = accounts[0].allowance.side, [each.allowance.limit for each in accounts]
    limit = abs(max(side * each for each in limits if each)) if all(limits) else None
    free, for_close = sum(each.allowance.free for each in accounts), sum(each.allowance.for_close for each in accounts)
    return Allowance(side, limit, free, for_close)
