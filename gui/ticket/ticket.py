"""A ticket without its widgets: which order it shows, what has been typed, and sending it."""

from collections.abc import Collection, Iterable, Sequence
from functools import partial
from typing import Final

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from floorsim.gui.controller.controller import Controller
from floorsim.gui.text import figures
from floorsim.gui.text.order_names import spelled
from floorsim.gui.ticket.confirm import confirm
from floorsim.gui.ticket.draft import Draft, field_name
from floorsim.model.commands import DEFAULT_BROKER, Amend, Cancel, Command, Desk, Enter, Terms
from floorsim.model.explain.commands import changes_in_words
from floorsim.model.prices import BUY, DOLLAR, Price, Side, tick_at
from floorsim.model.scenario import ScenarioError
from floorsim.model.ticket.customers import (
    Account,
    accounts_of,
    allowance_of,
    first_free,
    has_customers,
    named,
    together,
)
from floorsim.model.ticket.market import market_price, range_end
from floorsim.model.ticket.orders import amendment, as_entered, terms_of
from floorsim.model.ticket.slips import Allowance, Slip, find_slips
from floorsim.model.views import OrderView

_PEG_LOTS, _SHOWN_LOTS, _BLOCK_LOTS = 50, 5, 100  # of the order that a ticket suggests
_NEW: Final = ""  # in place of an id


class Ticket(QObject):
    """It shows a new order for `desk`, or the working order that the user last picked, sent or amended.

    Every route in changes `draft`, from which all is drawn. What was typed for one order is kept while another shows.
    """

    changed = Signal()
    field_wanted = Signal(str)  # for the focus

    def __init__(self, controller: Controller, desk: Desk, panel: QWidget) -> None:
        super().__init__(panel)
        self._controller, self._desk, self._panel = controller, desk, panel
        self._only: frozenset[str] | None = None
        self._reset()
        self._wanted = (controller.selection.id or _NEW) if controller.selection.by_user else _NEW
        controller.session_replaced.connect(self._reset)
        controller.selection.picked.connect(self._on_picked)
        controller.amend_wanted.connect(self._on_amend_wanted)
        controller.customers_wanted.connect(self._on_customers_wanted)
        controller.submitted.connect(self._on_submitted)

    def _reset(self) -> None:
        """Drop all that was typed: a price for another market could sweep this one."""
        self.notice = ""  # of something that happened to the draft, until the next edit
        self._wanted = _NEW
        self._kept: dict[str, Draft] = {}
        self._ended = _NEW  # the order that ended while its amendment was being typed
        self._role_broker: str | None = None
        self.draft = self._suggestion()
        self.changed.emit()

    # Reading

    @property
    def working(self) -> OrderView | None:
        return self._controller.view.order(self.draft.id) if self.draft.working else None

    @property
    def chooses_broker(self) -> bool:
        """In a class, a broker acts only in its own name."""
        return self._controller.live is None

    @property
    def has_kept_draft(self) -> bool:
        """Whether an unsent new order waits behind the working one."""
        return _NEW in self._kept and self._kept[_NEW].typed

    def order(self) -> Enter:
        """The order as typed. Raises ScenarioError."""
        prefix = "k" if self._desk is Desk.BLOCK else "p" if self.draft.value("peg") else "e"
        return self.draft.order(self._controller.client.new_id(prefix))

    def command(self) -> Enter | Amend | None:
        """What would be sent: None for a working order with no changes. Raises ScenarioError."""
        order, working = self.order(), self.draft.working
        if working is None:
            return order
        change = amendment(working, order)
        return change if change.changes else None

    def changes_in_words(self) -> str:
        """What the amendment changes, and from what. Empty for a new order. Raises ScenarioError."""
        command, working = self.command(), self.draft.working
        if not isinstance(command, Amend) or working is None:
            return ""
        words = changes_in_words(dict(command.changes), terms_of(working))
        return f"{words[:1].upper()}{words[1:]}."

    def market_price(self) -> Price | None:
        """The price to start from. An e-Quote joins its own side, and a block order takes the other."""
        side = self.draft.side
        return market_price(self._controller.view, side.opposite if self._desk is Desk.BLOCK else side)

    def accounts(self) -> list[Account]:
        return accounts_of(self._controller.view, str(self.draft.value("broker")))

    def _chosen_accounts(self) -> list[Account]:
        return named(self.accounts(), str(self.draft.values["customer"]))

    # Following the market

    def update(self) -> None:
        """Bring the draft up to date with the view. The panel calls it before it draws."""
        view = self._controller.view
        order = view.order(self._wanted) if self._wanted else None
        if order and not (order.left and (order.desk is Desk.BLOCK) == (self._desk is Desk.BLOCK)):
            order = None
        self._switch_to(order)
        if order is None:
            self._follow_role()
            self._follow_blotter()
        rulebook = view.rulebook
        has = {"peg_max": rulebook.has_peg_maximum, "mts": rulebook.has_mts}
        has["close_only"] = rulebook.discretion_in_auctions
        has["customer"] = bool(self.draft.values["customer"] or self.accounts())
        self.draft = self.draft._replace(lacking=frozenset(name for name in has if not has[name]), only=self._only)
        if order:
            self._follow_order(as_entered(order))
        elif self.draft.suggested:
            self._follow_market()

    def _switch_to(self, order: OrderView | None) -> None:
        old, id = self.draft, order.id if order else _NEW
        if id == old.id:
            return
        self.notice, self._ended = "", _NEW
        if old.changed() and old.id.casefold() == self._wanted.casefold():
            self.notice, self._ended = f"{old.id} is no longer working, so your changes to it were not sent.", old.id
        elif old.changed():
            self.notice = f"Your changes to {old.id} are not sent. Select it to go on with them."
        if old.changed() or old.working is None:
            self._kept[old.id] = old
        self.draft = self._kept.pop(id) if order is None or id in self._kept else _draft_of(order)

    def _follow_role(self) -> None:
        view = self._controller.view
        if view.role.broker != self._role_broker:
            self._role_broker = view.role.broker
            self.draft = self.draft.with_values(broker=spelled(view, view.role.broker or DEFAULT_BROKER))

    def _follow_blotter(self) -> None:
        """Until the user types, offer the free shares of the first customer who has some, less any for the close."""
        draft = self.draft
        if draft.typed or not (draft.suggested or draft.values["customer"]):
            return
        accounts, allowance = self.accounts(), together(self._chosen_accounts())
        if allowance and allowance.to_work:
            self.draft = draft.with_values(size=figures.shares(allowance.to_work))
        elif name := first_free(accounts, draft.side) or first_free(accounts, draft.side.opposite):
            self.draft = draft.without_sent_terms()
            self._write_for([name])
        elif draft.values["customer"] or has_customers(self._controller.view, str(draft.value("broker"))):
            # There is nothing more to do for anyone.
            self.draft = draft.with_values(size="", customer=draft.values["customer"] if allowance else "")

    def _write_for(self, names: Sequence[str]) -> None:
        """Make the new order these customers', on their side and for their free shares."""
        self.draft = draft = self.draft.with_values(customer=",".join(names))
        if allowance := together(self._chosen_accounts()):
            size = figures.shares(allowance.to_work) if allowance.to_work else ""
            draft = draft.with_values(size=size)
            if allowance.side is not draft.side:  # one side's prices mean nothing to the other
                draft = draft.with_values(price="", bound="", limit="")._replace(side=allowance.side, suggested=True)
        self.draft = draft
        if draft.suggested:
            self._follow_market(afresh=True)

    def _follow_order(self, order: Enter) -> None:
        old = self.draft
        if order == old.working:
            return
        if (order.desk, order.side) != (old.desk, old.side):  # after an undo, another order can have its id
            self.draft = Draft.of(order, working=True)._replace(lacking=old.lacking, only=old.only)
            return
        self.draft, replaced = old.rebased(order)
        if replaced:
            typed = ", ".join(f"{old.caption(name).lower()} {old.values[name] or 'none'}" for name in replaced)
            self.notice = f"{order.id} was amended elsewhere. You had typed: {typed}."

    def _follow_market(self, *, afresh: bool = False) -> None:
        """Keep the suggested prices around the market, and inside the customer's limit, until the user types."""
        draft, side, best = self.draft, self.draft.side, self.market_price()
        start, end = draft.number("price"), draft.number("bound")
        if best is None or (start and draft.typed and not afresh):
            return
        if self._desk is Desk.BLOCK:
            start = end = best
        elif afresh or not (start and end and side * start <= side * best <= side * end):
            start, end = range_end(best, side.opposite), range_end(best, side)
        assert start and end
        customer = together(self._chosen_accounts()) or self._customer
        if customer and customer.side is side and (limit := customer.limit):
            start, end = (side * min(side * price, side * limit) for price in (start, end))
        self.draft = draft.with_range(start, end)

    def _suggestion(self) -> Draft:
        """A peg around the market, or a block at the other side's price."""
        self._customer = customer = self._allowance()
        side = customer.side if customer else BUY
        lot = self._controller.view.setup.round_lot
        if self._desk is Desk.BLOCK:
            size, terms = _BLOCK_LOTS * lot, Terms()
        else:
            size, terms = _PEG_LOTS * lot, Terms(peg=True, display=_SHOWN_LOTS * lot)
        if customer:
            size = min(size, customer.to_work)
        self._role_broker = None
        if self._controller.task_allowance:  # a suggestion would do half of it
            return Draft.of(Enter(self._desk, _NEW, side, 0, None))
        return Draft.of(Enter(self._desk, _NEW, side, size, None, terms))._replace(suggested=True)

    def _allowance(self) -> Allowance | None:
        controller = self._controller
        if controller.task_allowance:
            return controller.task_allowance()
        if not controller.live and controller.client.assignment.current():
            only, *others = controller.client.assignment.tally().customers
            if not others:  # with several, the Exchange checks an order against its own customer
                return allowance_of(controller.view, only.order, only.free)
        return None

    # The routes in

    def edit(self, name: str, value: str | bool) -> None:
        draft = self.draft.edited(name, value)
        if name == "use_discretion" and value and not draft.values["discretion"]:
            draft = draft.with_values(discretion=figures.price(tick_at(self.market_price() or DOLLAR)))
        self._set(draft)

    def set_side(self, side: Side) -> None:
        if self.draft.working is None and side is not self.draft.side:
            draft = self.draft.without_sent_terms().with_values(tick=False)  # a buy minus is not a sell plus
            self.draft = draft._replace(side=side, typed=True)
            self._write_for([name] if (name := first_free(self.accounts(), side)) else [])
        self._set(self.draft)

    def set_customers(self, names: Sequence[str]) -> None:
        if self.draft.working is None:
            if ",".join(names) != self.draft.values["customer"]:
                self.draft = self.draft.without_sent_terms()
            self._write_for(names)
        self.edit("customer", ",".join(names))

    def start(self, order: Enter) -> None:
        """Show these terms as a new order. A size of 0 is a blank."""
        self.show_order(_NEW)
        self._set(Draft.of(order))

    def start_at(self, side: Side | None, price: Price) -> None:
        """Put a price in the new order. No side keeps the one that the ticket shows."""
        side = side or self.draft.side
        self.show_order(_NEW)
        notice = self.notice
        if side is not self.draft.side:  # a buy's ceiling and limit mean nothing to a sell
            self.draft = self.draft.with_values(bound="", limit="")._replace(suggested=False)
            self.set_side(side)
        draft = self.draft.with_values(market=False)
        end = draft.number("bound")
        if end is None or side * end < side * price:
            end = range_end(price, side)
            if (customer := together(self._chosen_accounts())) and customer.limit:
                end = side * max(min(side * end, side * customer.limit), side * price)
        self._set(draft.with_range(price, end)._replace(side=side, typed=True, suggested=False), notice)

    def show_order(self, id: str | None) -> None:
        """Show a working order. For any other id, or none, show the new order."""
        self._wanted = id or _NEW
        self.update()
        self.changed.emit()

    def show_only(self, terms: Iterable[str] | None) -> None:
        self._only = None if terms is None else frozenset(map(field_name, terms))
        self.update()
        self.changed.emit()

    def clear(self) -> None:
        """Drop what was typed."""
        working = self.working
        self._set(_draft_of(working) if working else self._suggestion())

    def _set(self, draft: Draft, notice: str = "") -> None:
        self.draft, self.notice, self._ended, self._wanted = draft, notice, _NEW, draft.id
        self.update()
        self.changed.emit()

    def _on_customers_wanted(self, names: Sequence[str]) -> None:
        self.show_order(_NEW)
        self.set_customers(names)
        if self._desk is Desk.BROKER:
            self.field_wanted.emit("size")
        else:  # it is ready, but the user has not come to it
            self.draft = self.draft._replace(typed=False)

    def _on_picked(self, id: str | None) -> None:
        """A finished order has nothing to amend, so it leaves the ticket as it is."""
        if id and (order := self._controller.view.order(id)) and order.left:
            self.show_order(id)

    def _on_amend_wanted(self, id: str) -> None:
        self.show_order(id)
        if self.draft.working:
            self.field_wanted.emit("price" if self._desk is Desk.BLOCK else "size")

    def _on_submitted(self, commands: Collection[Command], rejections: Collection[object]) -> None:
        """Show the selected order when it is amended, as by a drag on the ladder or the chart."""
        selected = self._controller.selection.id
        if not rejections and any(isinstance(each, Amend) and each.id == selected for each in commands):
            self.show_order(selected)

    # Sending

    def send(self) -> None:
        """Send the order or its amendment, once the user has answered for any probable slip."""
        try:
            order, command = self.order(), self.command()
        except ScenarioError:
            return
        if command:
            blotter = together(self._chosen_accounts())  # whose limit the order takes by itself
            allowance = blotter._replace(limit=None) if blotter else self._allowance()
            slips = find_slips(self._controller.view, order, allowance)
            if self._ended:  # the click was perhaps on its way to Amend
                slips.insert(0, Slip("size", "Send a new order?", self.notice))
            confirm(self._controller, self._panel, slips, partial(self._submit, command), self._mend)

    def cancel(self) -> None:
        if working := self.working:
            self.clear()
            self._controller.submit(Cancel(working.id))

    def _submit(self, command: Enter | Amend) -> None:
        controller, typed = self._controller, self.draft
        self._kept.pop(command.id, None)
        sent = Draft.of(typed.working, working=True) if typed.working else typed._replace(typed=False)
        self.draft, self.notice, self._ended = sent, "", _NEW
        if controller.submit(command):
            self._set(typed)
            return
        if isinstance(command, Enter) and self.draft.working is None:  # it is done: a second click must not repeat it
            self.draft = self.draft.with_values(size="")
        self._panel.window().setFocus()
        self.changed.emit()

    def _mend(self, slip: Slip) -> None:
        if slip.meant and slip.meant.id != self.draft.id and self._controller.view.order(slip.meant.id):
            self.draft = self.draft._replace(typed=False)
            self._controller.select(slip.meant.id)
            if self.draft.working is None:  # it ended while the question was open
                return
        if slip.meant:
            self._set(self.draft.with_order(slip.meant))
        self.field_wanted.emit(field_name(slip.term))


def _draft_of(order: OrderView) -> Draft:
    return Draft.of(as_entered(order), working=True)
