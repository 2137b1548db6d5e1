"""The ways in: the Explore menu, an order's context menu, and a trade's. No panel is imported until it is wanted."""

from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QMenu

from floorsim.gui import theme
from floorsim.gui.order_menu import popup_menu
from floorsim.gui.panel import Panel
from floorsim.gui.panels.tables import FillsPanel, TapePanel
from floorsim.gui.panels.why import WhyPanel
from floorsim.model.session import Execution, Print

if TYPE_CHECKING:
    from floorsim.gui.explore.compare import ComparePanel
    from floorsim.gui.explore.editor import EditorPanel
    from floorsim.gui.explore.what_if import WhatIfPanel
    from floorsim.gui.window import MainWindow


def what_if(window: "MainWindow", id: str | None = None) -> None:
    """On the order given, or else on the selected one if nothing has been picked yet."""
    panel = cast("WhatIfPanel", _show_large(window, "what-if"))
    panel.refresh()
    if id := id or (window.controller.selected if panel.position is None else None):
        panel.pick_order(id)
    panel.setFocus()


def compare(window: "MainWindow") -> None:
    panel = cast("ComparePanel", _show_large(window, "compare"))
    panel.bring_up_to_date()
    panel.setFocus()


def why_not(window: "MainWindow", id: str | None = None) -> None:
    if id:
        window.controller.select(id)
    window.show_panel("why-not").setFocus()


def parity(window: "MainWindow") -> None:
    window.show_panel("parity").setFocus()


def editor(window: "MainWindow") -> "EditorPanel":
    dock = window.docks.by_name["editor"]
    opening = not dock.in_sight
    panel = cast("EditorPanel", window.show_panel("editor"))
    px = theme.current().px
    wide = min((window.width() - px(680)) // 2, px(560))
    if opening and not dock.isFloating() and dock.width() < wide:
        window.resizeDocks([dock], [wide], Qt.Orientation.Horizontal)
    panel.setFocus()
    return panel


def _show_large(window: "MainWindow", name: str) -> Panel:
    """A projector's large type needs nearly the whole window."""
    dock = window.docks.by_name[name]
    if window.projector and dock.isFloating() and dock.isHidden():
        dock.setGeometry(window.geometry().adjusted(12, 32, -12, -12))
    return window.show_panel(name)


def install(window: "MainWindow") -> None:
    window.controller.order_menu_opening.connect(partial(_add_to_order_menu, window))
    for name in ("tape", "fills"):
        if isinstance(panel := window.panel(name), TapePanel | FillsPanel):
            panel.table.menu_wanted.connect(partial(_add_to_trade_menu, window))
    if isinstance(why := window.panel("why"), WhyPanel):
        why.feed.menu_wanted.connect(partial(_add_to_why_menu, window, why))


def _add_to_order_menu(window: "MainWindow", menu: QMenu, id: str) -> None:
    controller, name = window.controller, id.replace("&", "&&")
    menu.addSeparator()
    menu.addAction(f"Why not a better price for {name}?", partial(why_not, window, id))
    if not controller.locked:
        menu.addAction(f"What if {name} had been different?", partial(what_if, window, id))
        if controller.view.role.sees_all:
            menu.addAction("Add an expect line to the scenario", lambda: editor(window).add_expect(id))


def _add_to_why_menu(window: "MainWindow", why: WhyPanel, number: int, where: QPoint) -> None:
    """The Why panel tells which trade an entry is by selecting it."""
    trades: list[Print] = []

    def note(trade: Print) -> None:
        trades.append(trade)

    window.controller.trade_selected.connect(note)
    why.feed.chosen.emit(number)
    window.controller.trade_selected.disconnect(note)
    if trades and trades[0]:
        _add_to_trade_menu(window, trades[0], where)


def _add_to_trade_menu(window: "MainWindow", row: Print | Execution, where: QPoint) -> None:
    """To the menu that the panel has just put up, if it has one."""
    controller, own = window.controller, QApplication.activePopupWidget()
    menu = own if isinstance(own, QMenu) else popup_menu(window)

    def show(name: str) -> None:
        controller.select_trade(Print(row.position, row.time, row.trade))
        window.show_panel(name).setFocus()

    menu.addSeparator()
    menu.addAction("Show who got the shares", partial(show, "parity"))
    if isinstance(row, Print) and (id := controller.selected):
        menu.addAction(f"Did {id.replace('&', '&&')} have a part in it?", partial(show, "why-not"))
    menu.popup(where)
