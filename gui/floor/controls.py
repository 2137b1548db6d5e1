"""The DMM and Crowd panel: halts, LRPs and autoquote, the Crowd, the DMM's own interest, and the day's conditions."""

from typing import Final

from PySide6.QtWidgets import QSizePolicy, QWidget

from floorsim.gui.controller import Controller, Lock
from floorsim.gui.fields import PriceField
from floorsim.gui.floor import forms, order_entry
from floorsim.gui.floor.ccs import Schedule
from floorsim.gui.floor.conditions import Day
from floorsim.gui.floor.crowd import CrowdList
from floorsim.gui.floor.notes import Answer
from floorsim.gui.floor.order_entry import OrderEntry
from floorsim.gui.widgets import button, captioned, choice, column, label, row
from floorsim.model.commands import Autoquote, Close, Desk, Halt, HaltKind, Lrp, Resume
from floorsim.model.events import Phase
from floorsim.model.prices import Price

_HALTS: Final = {
    "News": HaltKind.NEWS,
    "Order imbalance": HaltKind.IMBALANCE,
    "Equipment changeover": HaltKind.EQUIPMENT,
    "LULD pause": HaltKind.LULD,
    "Market-wide": HaltKind.MARKET_WIDE,
}
_DMM_ORDERS: Final = (order_entry.DMM, order_entry.DMM_ON_OPEN, order_entry.DMM_ON_CLOSE, *order_entry.DMM_IMMEDIATE)


class Trading(QWidget):
    """Stopping and slowing the market."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self._shown: tuple[Price, Price] | None = None
        answer = self.answer = Answer(controller)
        self.kind = choice("Kind of halt", _HALTS.items(), "Why trading stops. It decides what the reopening needs.")
        self.approval = forms.approval_choice(
            "Halt's approval",
            "Who approves. A LULD pause and a market-wide halt need no one.",
        )
        self.halt = button("Halt", self._halt, "Stop trading. Orders gather for a reopening auction.")
        self.reopen = button("Auction…", lambda: controller.show_panel("auction"), "Open or reopen the stock.")
        self.close_stock = button(
            "Close stock", lambda: answer.submit(Close()), "Run the closing auction now, in any phase."
        )
        self.low = PriceField("Low LRP", "A sell that reaches this price makes the market slow.", "off")
        self.high = PriceField("High LRP", "A buy that reaches this price makes the market slow.", "off")
        self.set_lrps = button("Set", self._set_lrps, "Put the liquidity replenishment points at these prices.")
        self.lrps_off = button("Off", lambda: answer.submit(Lrp(None)), "Trade with no LRPs.")
        self.resume = button("Resume", lambda: answer.submit(Resume()), "End a slow market with one manual trade.")
        self.autoquote = forms.tick("Autoquote", "While it is off, pegs stand at their quote prices and do not move.")
        self.autoquote.clicked.connect(lambda on: answer.submit(Autoquote(on)))
        self.crowd = CrowdList(controller)
        for field in (self.low, self.high):
            field.start = lambda: forms.market_price(controller.view)
        forms.on_enter(self.set_lrps.click, self.low, self.high)
        forms.yielding(self.kind, self.low, self.high)
        for name in ("halt", "autoquote", "resume", "crowd"):
            getattr(self, name).setObjectName(name)

        halting = row(captioned("Kind", self.kind), captioned("Approved by", self.approval))
        halting.setStretch(0, 1)
        lrps = row(captioned("Low", self.low), captioned("High", self.high))
        lrps.addLayout(captioned("", self.set_lrps))
        lrps.addLayout(captioned("", self.lrps_off))
        lrps.setStretch(0, 1)
        lrps.setStretch(1, 1)
        layout = column(
            column(label("Halts", "strong"), halting, row(self.halt, self.reopen, self.close_stock), spacing=4),
            column(
                label("Liquidity replenishment points", "strong"),
                lrps,
                row(self.autoquote, None, self.resume),
                spacing=4,
            ),
            answer,
            self.crowd,
            spacing=10,
        )
        layout.setStretch(3, 1)
        self.setLayout(layout)

    def redraw(self) -> None:
        view = self._controller.view
        self.autoquote.setChecked(view.autoquote)
        self.lrps_off.setEnabled(view.lrps is not None)
        self.resume.setEnabled(view.phase is Phase.SLOW)
        typed = (self.low.value(), self.high.value()) != (self._shown or (None, None))
        if view.lrps != self._shown and not (typed and self._controller.playing_frame):
            self._show_lrps()
        self.crowd.redraw()

    def _show_lrps(self) -> None:
        self._shown = self._controller.view.lrps
        for field, price in zip((self.low, self.high), self._shown or (None, None), strict=True):
            field.set_value(price)

    def _halt(self) -> None:
        self.answer.submit(Halt(_HALTS[self.kind.currentText()], forms.approval(self.approval)))

    def _set_lrps(self) -> None:
        if prices := self.answer.read(self.low, self.high):
            self.answer.submit(Lrp((prices[0], prices[1])))


class OwnInterest(QWidget):
    """The DMM's schedule and its orders."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.schedule = Schedule(controller)
        self.schedule.setObjectName("ccs")
        self.entry = OrderEntry(controller, "The DMM's orders", _DMM_ORDERS, lambda view: view.orders(Desk.DMM))
        self.entry.orders.empty = "The DMM has no open orders."
        self.hidden = forms.DmmOnly(controller, "The DMM's schedule and orders are hidden from this view.")
        seen = column(self.schedule, label("The DMM's orders", "strong"), self.entry)
        seen.setStretch(0, 1)
        seen.setStretch(2, 1)
        self._seen = forms.holder(seen)
        layout = column(self.hidden, self._seen, None)
        layout.setStretch(1, 1000)
        self.setLayout(layout)

    def redraw(self) -> None:
        self.hidden.redraw()
        self._seen.setVisible(forms.at_the_post(self._controller.view))
        self.schedule.redraw()
        self.entry.redraw()


class FloorPanel(forms.TabbedPanel):
    interval = 0.4

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.trading, self.own, self.day = Trading(controller), OwnInterest(controller), Day(controller)
        self.tabs = forms.tabs(
            "DMM and Crowd",
            ("Halts, Crowd", "Halts, LRPs, autoquote, and where each broker is.", self.trading),
            ("CCS, orders", "The DMM's hidden schedule, and its own orders.", self.own),
            ("Conditions", "The clock, and the facts about the day that the auctions' rules turn on.", self.day),
        )
        self.tabs.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.tabs.setMinimumHeight(470)
        self.tabs.currentChanged.connect(self.invalidate)
        self.note = label(role="caption", wrap=True)
        layout = column(self.tabs, self.note)
        layout.setStretch(0, 1)
        self.set_body(layout)
        layout.setContentsMargins(8, 2, 8, 8)
        self.setFocusProxy(self.tabs)

    def redraw(self) -> None:
        locked = Lock.MARKET in self.controller.locked
        page = (self.trading, self.own, self.day)[self.tabs.currentIndex()]
        page.setEnabled(not locked)
        page.redraw()
        note = ""
        if locked:
            note = "The market is out of your hands during this exercise."
        elif self.controller.session.market and page is not self.day:
            note = "While the market runs, its simulated DMM keeps moving the CCS and, unless they are off, the LRPs."
        self.note.setText(note)
        self.note.setVisible(bool(note))
