"""The orders, the fills and the tape."""

from typing import Final, Generic

from PySide6.QtCore import QPoint

from floorsim.gui import figures
from floorsim.gui.controller import Controller
from floorsim.gui.order_menu import add_order_actions, popup_menu, show_order_menu
from floorsim.gui.panel import Panel
from floorsim.gui.panels.order_words import kind
from floorsim.gui.table import Column, Row, Table
from floorsim.gui.widgets import column
from floorsim.model.commands import Cancel, Desk
from floorsim.model.events import Sale
from floorsim.model.exchange.views import OrderView, Status
from floorsim.model.prices import BUY
from floorsim.model.scenario.explain import explain_reason
from floorsim.model.session import Execution, Print

_PRICE: Final = "00.00"
_TIME: Final = "00:00:00 "
_STATUS: Final = {Status.RESTING: "Working", Status.IN_FACILITY: "In NYBX"}

_ORDERS: Final[list[Column[OrderView]]] = [
    Column("Order", lambda order: order.id, "p100", left=True),
    Column("Side", lambda order: order.side.word.title(), "Buy", left=True, colour=lambda order: order.side.word),
    Column("Type", kind, "Peg + d ", left=True, tip="Peg + d is a pegged d-Quote."),
    Column("Price", lambda order: figures.price(order.price), _PRICE, tip="Where it stands now."),
    Column("Reach", lambda order: figures.price(order.reach), _PRICE, tip="The furthest price its discretion can pay."),
    Column("Shown", lambda order: figures.shares(order.shown), "0,000"),
    Column("Left", lambda order: figures.shares(order.left)),
    Column("Filled", lambda order: figures.shares(order.filled)),
    Column("Average", lambda order: figures.average(order.cost, order.filled), "00.0000"),
    Column(
        "Status",
        lambda order: _STATUS.get(order.status, order.status.capitalize()),
        "Cancelled",
        colour=lambda order: "muted" if not order.left else "warning" if order.status is Status.PARKED else "good",
    ),
    Column("Cap", lambda order: figures.price(order.cap), _PRICE, tip="Its ceiling, floor or limit.", optional=True),
    Column("Broker", lambda order: order.terms.broker if order.desk is Desk.BROKER else "", "bravo", optional=True),
]
_FILLS: Final[list[Column[Execution]]] = [
    Column("Time", lambda row: figures.clock(row.time), _TIME, left=True, colour=lambda _: "muted"),
    Column("Order", lambda row: row.fill.id, "p100", left=True),
    Column("Side", lambda row: row.fill.side.word.title(), "Buy", left=True, colour=lambda row: row.fill.side.word),
    Column("Shares", lambda row: figures.shares(row.fill.shares)),
    Column("Price", lambda row: figures.price(row.trade.price), "000.000"),
    Column("Venue", lambda row: row.trade.venue, " NSDQ"),
    Column("How", lambda row: explain_reason(row.fill.reason), "on parity", left=True, stretch=True),
]
_TAPE: Final[list[Column[Print]]] = [
    Column("Time", lambda row: figures.clock(row.time), _TIME, left=True, colour=lambda _: "muted"),
    Column("Shares", lambda row: figures.shares(row.trade.shares), "0,000,000"),
    Column("Price", lambda row: figures.price(row.trade.price), "000.0000"),
    Column("Venue", lambda row: row.trade.venue, "NSDQ"),
    Column(
        "Led by",
        lambda row: "" if row.trade.aggressor is None else "Buyer" if row.trade.aggressor is BUY else "Seller",
        "Seller",
        colour=lambda row: row.trade.aggressor.word if row.trade.aggressor else None,
    ),
    Column("Sale", lambda row: "" if row.trade.sale is Sale.REGULAR else row.trade.sale.capitalize(), "Reopening"),
]


class _TablePanel(Panel, Generic[Row]):
    interval = 0.12

    def __init__(self, controller: Controller, table: Table[Row]) -> None:
        super().__init__(controller)
        self.table = table
        self.set_body(column(table), margin=0)
        self.setFocusProxy(table)


class OrdersPanel(_TablePanel[OrderView]):
    """The floor's orders come first, and among them those still working."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, Table("Orders", _ORDERS, "No orders to show. Enter one in the ticket."))
        self.table.picked.connect(lambda order: controller.select(order.id))
        self.table.opened.connect(lambda order: controller.amend(order.id))
        self.table.deleted.connect(lambda order: order.left and controller.submit(Cancel(order.id)))
        self.table.menu_wanted.connect(lambda order, where: show_order_menu(controller, order.id, self, where))

    def redraw(self) -> None:
        view, selected = self.controller.view, self.controller.selected_order
        orders = {order.id: order for order in view.my_orders()}
        if view.role.broker:
            orders |= {order.id: order for order in view.orders(Desk.BROKER)}
        if selected:
            orders[selected.id] = selected
        rows = sorted(orders.values(), key=lambda order: (order.desk not in (Desk.BROKER, Desk.BLOCK), not order.left))
        self.table.set_rows(rows)
        self.table.mark(rows.index(selected) if selected else None)


class FillsPanel(_TablePanel[Execution]):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, Table("Fills", _FILLS, "No fills yet.", newest_first=True))
        self.table.picked.connect(self._pick)
        self.table.opened.connect(lambda row: controller.seek(row.position))
        self.table.menu_wanted.connect(self._show_menu)

    def redraw(self) -> None:
        self.table.set_rows(self.controller.view.fills())

    def _pick(self, row: Execution) -> None:
        self.controller.select(row.fill.id)
        self.controller.select_trade(Print(row.position, row.time, row.trade))

    def _show_menu(self, row: Execution, where: QPoint) -> None:
        menu = popup_menu(self)
        menu.addAction("Go to this moment", lambda: self.controller.seek(row.position))
        add_order_actions(menu, self.controller, row.fill.id)
        menu.popup(where)


class TapePanel(_TablePanel[Print]):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, Table("Tape", _TAPE, "No trades yet.", newest_first=True))
        self.table.picked.connect(controller.select_trade)
        self.table.opened.connect(lambda row: controller.seek(row.position))

    def redraw(self) -> None:
        self.table.set_rows(self.controller.view.tape())
