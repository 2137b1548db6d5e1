"""Which commands are a learner's to give in an assignment."""

from collections.abc import Collection

from floorsim.model.blotter import ERROR_ACCOUNT
from floorsim.model.commands import Amend, Cancel, Command, Desk, Enter, Report
from floorsim.model.exchange import Exchange
from floorsim.model.prices import BUY
from floorsim.model.scenario import ScenarioError, parse_command, print_command
from floorsim.model.scenario.errors import quoted
from floorsim.model.training.assignments.feed import is_reserved_id
from floorsim.model.training.assignments.tally import MAX_MOVES, Tally
from floorsim.model.visibility.requests import NotAllowed


def permitted(command: Command, tally: Tally, exchange: Exchange, own_ids: Collection[str], broker: str) -> Command:
    """The command as it is to be applied, or NotAllowed. `own_ids` are the learner's orders', in lower case."""
    if len(tally.moves) >= MAX_MOVES:
        raise NotAllowed(f"An assignment takes up to {MAX_MOVES:,} entries, amendments and cancels.")
    if not _can_be_written(command):
        raise NotAllowed("That is not a whole order, amendment or cancel.")
    if isinstance(command, Enter) and command.desk in (Desk.BROKER, Desk.BLOCK):
        _check_broker(command.terms.broker, broker)
        if is_reserved_id(command.id):
            raise NotAllowed(f"Ids like {quoted(command.id)} belong to the simulated market.")
        return _for_a_customer(command, tally, exchange)
    if isinstance(command, Report):
        _check_broker(command.broker, broker)
        return command
    if not isinstance(command, Amend | Cancel):
        raise NotAllowed("In an assignment you can only enter, amend and cancel your own e-Quotes and block orders.")
    if command.id.casefold() not in own_ids or not (order := exchange.order(command.id)):
        raise NotAllowed(f"{quoted(command.id)} is not one of your orders.")
    changes = dict(command.changes) if isinstance(command, Amend) else {}
    _check_broker(str(changes.get("broker", broker)), broker)
    if changes.get("issuer", issuer := order.terms.issuer) != issuer:
        raise NotAllowed(f"This customer is {'' if issuer else 'not '}the issuer, and an order cannot change that.")
    if order.terms.short and not changes.get("short", True):
        raise NotAllowed("This is a short sale, and an order cannot change that.")
    if changes.get("customer", order.terms.customer) != order.terms.customer:
        raise NotAllowed("In an assignment an order keeps its customer. Cancel it, and enter another.")
    if _is_for_errors(order.terms.customer) and int(changes.get("size") or 0) > order.left:
        raise NotAllowed("An order for the error account cannot be made larger.")
    return command


def _for_a_customer(order: Enter, tally: Tally, exchange: Exchange) -> Enter:
    """An order that names no customer is for the first on its side. A buyback's are the issuer's, ticked or not."""
    first, terms = tally.customers[0].order, order.terms
    if tally.assignment.is_released:
        return order._replace(terms=terms._replace(issuer=first.issuer and order.side is BUY))
    if _is_for_errors(terms.customer):
        position = sum(each.position for each in exchange.blotter(terms.broker.casefold()).errors)
        working = sum(each.left for each in tally.working if _is_for_errors(each.terms.customer))
        if order.size + working > -order.side * position:
            raise NotAllowed("An order for the error account may only trade out of its position.")
    account = next((each.account for each in tally.customers if each.order.side is order.side), first.account)
    terms = terms._replace(customer=terms.customer or account, issuer=False)
    whose = [each for each in tally.customers if each.account.casefold() == (terms.customer or "").casefold()]
    if whose and (cap := terms.ceiling if order.side is BUY else terms.floor) and whose[0].is_beyond_limit(cap):
        terms = terms._replace(ceiling=None, floor=None)  # the customer's limit, which it takes, is the tighter
    return order._replace(terms=terms)


def _is_for_errors(accounts: str | None) -> bool:
    return set((accounts or "").casefold().split(",")) == {ERROR_ACCOUNT}


def _can_be_written(command: Command) -> bool:
    """Whether it would read back from a hand-in, which holds even the commands that the Exchange rejects."""
    try:
        return parse_command(print_command(command)) == command
    except ScenarioError:
        return False


def _check_broker(name: str, broker: str) -> None:
    """Refuse a second name, under which an order would have a second seat on the parity wheel."""
    if name.casefold() != broker:
        raise NotAllowed(f'In an assignment you are the broker "{broker}", and cannot act as {quoted(name)}.')
