"""The Orders, Fills and Tape panels, and their columns."""

from collections.abc import Callable, Sequence
from typing import Final, Generic

from PySide6.QtCore import QPoint

from floorsim.gui.controller.controller import Controller
from floorsim.gui.order_menu import add_moment_action, add_order_actions, popup_menu, show_order_menu
from floorsim.gui.panel import Panel
from floorsim.gui.text import figures
from floorsim.gui.text.order_names import listed_name
from floorsim.gui.text.order_words import hidden_note, order_type, summary
from floorsim.gui.widgets.controls import ElidedLabel, column
from floorsim.gui.widgets.table import Column, Row, Table
from floorsim.model.commands import Cancel, Desk
from floorsim.model.events import Sale
from floorsim.model.explain.commands import is_yours
from floorsim.model.explain.events import explain_fill
from floorsim.model.prices import BUY, SELL, Side
from floorsim.model.reasons import Why
from floorsim.model.simulation.intent_commands import is_simulated
from floorsim.model.views import OrderView, Status
from floorsim.model.visibility.roles import Seat
from floorsim.model.visibility.snapshot import Execution, Print

_PRICE: Final = "00.00"
_TIME: Final = "00:00:00 "
_STATUS: Final = {Status.RESTING: "Working", Status.IN_FACILITY: "In NYBX", Status.UNELECTED: "Waiting"}
_REACH_TIP: Final = "The furthest price its discretion can pay. In brackets, it can do so only in the closing auction."
_AGGRESSORS: Final = {BUY: "Buyer", SELL: "Seller", None: ""}
_ALLOCATION_STEPS: Final = {
    Why.INCOMING: "Incoming",
    Why.BLOCK_INCOMING: "Incoming block",
    Why.CROSSED_RESTING: "Met on the book",
    Why.UNQUOTED_ROUTED: "Routed",
    Why.ROUTED_BY_HAND: "Routed",
    Why.INITIATED: "Initiated",
    Why.SETTER_SHARE: "Setter's share",
    Why.SHOWN_ON_PARITY: "Shown, on parity",
    Why.RESERVE_ON_PARITY: "Reserve",
    Why.BY_DISCRETION: "By discretion",
    Why.AUCTION_DISCRETION: "By discretion",
    Why.G_SHOWN: "G, shown",
    Why.G_RESERVE: "G, reserve",
    Why.CCS_LAST: "CCS",
    Why.PROTECTED_QUOTE: "Away quote",
    Why.BLOCK_IN_TIME: "Block, in time",
    Why.MARKET_ORDERS_FIRST: "Market order",
    Why.BETTER_PRICED: "Better priced",
    Why.BETTER_PRICED_G: "G, better priced",
}


def side_column(side: Callable[[Row], Side], sample: str = "Buy") -> Column[Row]:
    return Column("Side", lambda row: side(row).word.title(), sample, left=True, colour=lambda row: side(row).word)


def _name(order: OrderView) -> str:
    """The order's name in the table. An e-Quote goes by its broker."""
    if is_simulated(order) or order.desk is not Desk.BROKER:
        return listed_name(order)
    broker = order.terms.broker
    return f"My {order.id}" if is_yours(order) else f"{broker}'s {order.id.removeprefix(f'{broker}:')}"


def _reach(order: OrderView) -> str:
    price = figures.price(order.closing_reach)
    return f"({price})" if order.closing_reach and order.terms.close_only else price


def _is_own(order: OrderView) -> bool:
    return is_yours(order) or (order.desk is Desk.BLOCK and not is_simulated(order))


_ORDER_COLUMNS: Final[list[Column[OrderView]]] = [
    Column(
        "Order",
        _name,
        "My p10",
        left=True,
        colour=lambda order: None if _is_own(order) else "muted",
        tip="Yours come first, then other brokers' e-Quotes, then the public's and the DMM's orders.",
        detail=lambda order: f"{order.id} {summary(order)}",
    ),
    side_column(lambda order: order.side),
    Column("Type", order_type, "Peg + d ", left=True, tip="Peg + d, or + close, is a pegged d-Quote.", optional=True),
    Column("Price", lambda order: figures.price(order.price), _PRICE, tip="Where it stands now."),
    Column("Reach", _reach, _PRICE, tip=_REACH_TIP, optional=True),
    Column("Shown", lambda order: figures.shares(order.shown), "0,000", optional=True),
    Column("Left", lambda order: figures.shares(order.left)),
    Column("Filled", lambda order: figures.shares(order.filled), "00,000"),
    Column("Average", lambda order: figures.average(order.cost, order.filled), "00.0000", optional=True),
    Column(
        "Status",
        lambda order: _STATUS.get(order.status, order.status.capitalize()),
        "Working",
        colour=lambda order: "muted" if not order.left else "warning" if order.status is Status.PARKED else "good",
    ),
    Column("Cap", lambda order: figures.price(order.cap), _PRICE, tip="Its ceiling, floor or limit.", optional=True),
    Column("For", lambda order: (order.terms.customer or "").replace(",", ", "), "pension", left=True, optional=True),
    Column("Broker", lambda order: order.broker, "bravo", optional=True),
]
ALLOCATION: Final[Column[Execution]] = Column(
    "Allocation",
    lambda row: _ALLOCATION_STEPS[row.fill.reason.kind],
    "Shown, on parity ",
    tip="The step of the allocation at which it got these shares.",
    detail=lambda row: explain_fill(row.fill, row.trade.price),
)
_FILL_COLUMNS: Final[list[Column[Execution]]] = [
    Column("Time", lambda row: figures.clock(row.time), _TIME, left=True, colour=lambda _: "muted"),
    Column("Order", lambda row: row.fill.id, "p100", left=True),
    side_column(lambda row: row.fill.side),
    Column("Shares", lambda row: figures.shares(row.fill.shares)),
    Column("Price", lambda row: figures.price(row.trade.price), "000.000"),
    Column("Venue", lambda row: row.trade.venue, " NSDQ", optional=True),
    Column(
        "Discretion",
        lambda row: figures.price(row.fill.discretion_used or None),
        _PRICE,
        tip="How far beyond its own price the order went.",
        optional=True,
    ),
    ALLOCATION,
]
_TAPE_COLUMNS: Final[list[Column[Print]]] = [
    Column("Time", lambda row: figures.clock(row.time), _TIME, left=True, colour=lambda _: "muted"),
    Column("Shares", lambda row: figures.shares(row.trade.shares), "0,000,000"),
    Column("Price", lambda row: figures.price(row.trade.price), "000.0000"),
    Column("Venue", lambda row: row.trade.venue, "NSDQ"),
    Column(
        "Led by",
        lambda row: _AGGRESSORS[row.trade.aggressor],
        "Seller",
        colour=lambda row: row.trade.aggressor.word if row.trade.aggressor else None,
    ),
    Column(
        "Sale",
        lambda row: row.trade.sale.capitalize(),
        "Reopening",
        colour=lambda row: "muted" if row.trade.sale is Sale.REGULAR else None,
    ),
]


class _TablePanel(Panel, Generic[Row]):
    interval = 0.12

    def __init__(self, controller: Controller, table: Table[Row]) -> None:
        super().__init__(controller)
        self.table = table
        self.note = ElidedLabel("muted", steady=True)
        self.note.hide()
        foot = column(self.note)
        foot.setContentsMargins(5, 0, 5, 0)
        self.set_body(column(table, foot, spacing=0), margin=0)
        self.setFocusProxy(table)

    def _connect_trades(self) -> None:
        """For a table of trades or fills: a click selects the trade, and a double click goes to its moment."""
        self.table.picked.connect(lambda row: self.controller.select_trade(Print(row.position, row.time, row.trade)))
        self.table.opened.connect(lambda row: self.controller.seek(row.position))
        self.table.menu_wanted.connect(self._show_trade_menu)

    def _show_trade_menu(self, row: Print | Execution, where: QPoint) -> None:
        menu = popup_menu(self)
        add_moment_action(menu, self.controller, row.position)
        if isinstance(row, Execution):
            add_order_actions(menu, self.controller, row.fill.id)
        self.controller.trade_menu_opening.emit(menu, Print(row.position, row.time, row.trade))
        menu.popup(where)

    def _show_own(self, rows: Sequence[Row], empty: str) -> None:
        """Show the user's rows. A view that hides them says so: in the empty table, or else under it."""
        hidden = "" if self.controller.live else hidden_note(self.controller.view)
        if self.table.empty != (hidden or empty):
            self.table.empty = hidden or empty
            self.table.viewport().update()
        self.note.setText(hidden)
        self.note.setVisible(bool(hidden and rows))
        self.table.set_rows(rows)


def _sort_key(order: OrderView) -> tuple[bool, ...]:
    """Floor orders before the Book's; then the user's first, the simulated market's last; then the open ones first."""
    return order.desk not in (Desk.BROKER, Desk.BLOCK), not _is_own(order), is_simulated(order), not order.left


class OrdersPanel(_TablePanel[OrderView]):
    """The user's and the scenario's orders, every open e-Quote that the role sees, and the selected order."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, Table("Orders", _ORDER_COLUMNS))
        self.table.picked.connect(lambda order: controller.select(order.id))
        self.table.opened.connect(lambda order: controller.amend(order.id))
        self.table.deleted.connect(self._cancel)
        self.table.menu_wanted.connect(lambda order, where: show_order_menu(controller, order.id, self, where))

    def redraw(self) -> None:
        view, selected = self.controller.view, self.controller.selection.order
        listed = *view.my_orders.values(), *view.equotes, *view.stops, selected
        orders = {order.id: order for order in listed if order}
        rows = sorted(orders.values(), key=_sort_key)
        has_ticket = not (live := self.controller.live) or live.seat is Seat.BROKER
        self._show_own(rows, "No orders to show. Enter one in the ticket." if has_ticket else "No orders to show.")
        self.table.mark(rows.index(selected) if selected else None)

    def _cancel(self, order: OrderView) -> None:
        if order.left:
            self.controller.submit(Cancel(order.id))


class FillsPanel(_TablePanel[Execution]):
    """The fills of the user's orders, newest first."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, Table("Fills", _FILL_COLUMNS, newest_first=True))
        self.table.picked.connect(lambda row: controller.select(row.fill.id))
        self._connect_trades()

    def redraw(self) -> None:
        self._show_own(self.controller.view.fills, "No fills yet.")


class TapePanel(_TablePanel[Print]):
    """Every trade, newest first."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, Table("Tape", _TAPE_COLUMNS, "No trades yet.", newest_first=True))
        self._connect_trades()

    def redraw(self) -> None:
        self.table.set_rows(self.controller.view.tape)
