"""What stands in the way of the coming auction, and the DMM's means of clearing it and running the auction."""

from functools import partial
from typing import Final

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMessageBox, QSizePolicy, QWidget

from floorsim.gui import figures, theme
from floorsim.gui.controller import Controller, Lock
from floorsim.gui.fields import PriceField
from floorsim.gui.floor import forms, outlook
from floorsim.gui.floor.countdown import whole_second
from floorsim.gui.floor.forms import scrolled
from floorsim.gui.floor.imbalance import offset
from floorsim.gui.floor.notes import Answer, Note, Notes
from floorsim.gui.floor.outlook import OPENINGS, WAYS, Result, Way
from floorsim.gui.floor.waiting import wait_until
from floorsim.gui.panels.parts import narrow
from floorsim.gui.widgets import ElidedLabel, button, captioned, column, describe, label, message_box, row, set_role
from floorsim.model.clock import CLOSING_BELL
from floorsim.model.commands import Close, Command, Indicate, Method, Open, Resume
from floorsim.model.events import Sale
from floorsim.model.exchange.views import AuctionView
from floorsim.model.prices import CENT, MIN_PRICE, Price, round_down, round_up
from floorsim.model.session import MARKET_MAKER

_BUTTONS: Final[dict[Way, tuple[str, str]]] = {
    Open(Method.MANUAL): ("Open manually", "The DMM opens the stock by hand, verbal interest included."),
    Open(Method.ELECTRONIC): ("Open electronically", "The DMM's algorithm opens it, within limits of price and size."),
    Open(Method.EXCHANGE): (
        "Open by the Exchange",
        "The Exchange opens it in the DMM's place, inside the Opening Price Range, and cancels what is priced through.",
    ),
    Resume(): ("Resume trading", "Clear the crossed interest in one manual trade, and end the slow market."),
    Close(): ("Close the stock", "Run the closing auction now. Every order then expires."),
}
_SHORT: Final[dict[Way, str]] = {
    **{way: name for way, name in WAYS.items() if isinstance(way, Open)},
    Open(Method.EXCHANGE): "By Exchange",
}
_WIDEST_REACH: Final = 25 * CENT  # of a suggested indication, either side of the price
_ROOMY: Final = (290, 260)  # pixels across and down, from which the controls have captions


class Duties(QWidget):
    offset_wanted = Signal()
    close_wanted = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self._deadline: outlook.Deadline | None = None
        self._suggested: tuple[Price | None, ...] = None, None
        self._notes: list[Note] = []
        self.answer = Answer(controller)
        self.checklist = Notes(controller, "Checklist")
        self.checklist.setObjectName("checklist")
        self.timetable = Notes(controller, "Timetable")  # apart, since it seldom changes and is dear to lay out
        self.story = Notes(controller, "Last change of phase")
        self.low = PriceField("Indication's low", "The lowest price at which the DMM expects to open.", "low")
        self.high = PriceField("Indication's high", "The highest price at which the DMM expects to open.", "high")
        self.approval = forms.approval_choice("Indication's approval", "Who has approved the indication.")
        self.indicate = button("Indicate", self._indicate, "Publish this range as a pre-opening indication.")
        self.offset = button("Offset…", self.offset_wanted.emit, "Make out the DMM's order against the imbalance.")
        self.basis = ElidedLabel("caption", steady=True)
        self.basis.setAccessibleName("What the offset is for")
        self.onward = button("On to the close", self.close_wanted.emit, "Show the next auction, which is the close.")
        self.wait = button("Wait", self._wait, "Move the clock on to the end of the countdown.")
        self.ways = {
            way: describe(button(_SHORT.get(way, name), partial(self._run, way)), name, tip)
            for way, (name, tip) in _BUTTONS.items()
        }
        self.take_over = forms.tick(
            "Take over from the simulated DMM",
            "The simulated DMM stops indicating, offsetting, opening, resuming and closing, and leaves those to you. "
            "Orders keep arriving meanwhile.",
        )
        self.take_over.clicked.connect(self._take_over)
        controller.session_replaced.connect(self.low.clear)
        controller.session_replaced.connect(self.high.clear)
        self.hidden = forms.DmmOnly(controller, "You see what is published. Only the DMM sees the auction's orders.")
        narrow(self.indicate, self.offset, self.wait, *self.ways.values())
        for field in (self.low, self.high):
            field.start = lambda: forms.market_price(controller.view)
            field.changed.connect(self._fit_prices)
        theme.signals.changed.connect(self._fit_prices)
        forms.yielding(self.low, self.high)
        self.approval.setMinimumWidth(60)  # its words give way before a price's digits do
        forms.on_enter(self.indicate.click, self.low, self.high)
        for name in ("indicate", "offset", "wait", "take_over"):
            getattr(self, name).setObjectName(name)

        self._captions = [label(text, "caption") for text in ("Low", "High", "Approved by", "")]
        controls = self.low, self.high, self.approval, self.indicate
        indicating = row(*map(captioned, self._captions, controls), spacing=4)
        indicating.setStretch(0, 1)
        indicating.setStretch(1, 1)
        self._indicating = forms.holder(indicating)
        self._open = label("Open", "caption")
        self._open.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self._acts = forms.holder(
            column(
                self._indicating,
                self.basis,
                row(self.offset, self.wait, spacing=4),
                row(self._open, *self.ways.values(), spacing=4),
                spacing=4,
            )
        )
        told = self.answer, self.story, self.checklist, self.timetable
        notes = forms.holder(column(*told, row(self.onward, None), None, spacing=4))
        notes.setAccessibleName("What stands in the way")
        self._scroll = scrolled(notes, 70)
        layout = column(self._scroll, self.hidden, self._acts, self.take_over, spacing=5)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def redraw(self, auction: AuctionView | None, result: Result | None) -> None:
        """With a `result` to show there is no `auction`."""
        controller, session, view = self._controller, self._controller.session, self._controller.view
        self.hidden.redraw()
        self.story.show_notes(outlook.last_change(view))
        self.take_over.setVisible(bool(session.market and (auction or result)) and Lock.MARKET not in controller.locked)
        self.take_over.setChecked(session.taken_over)
        self._acts.setVisible(auction is not None)
        self.onward.setVisible(result is not None)
        self.timetable.show_notes(outlook.timetable(view) if auction and auction.sale is Sale.CLOSING else ())
        if auction is None:
            self.hidden.hide()
            self.basis.setText("")
            self._notes = outlook.moved_lrps(view, result, bool(session.market)) if result else []
            self._fit_captions()
            return
        duty = session.duty if forms.at_the_post(view) else None
        side, shares, _, basis = offset(view, auction)
        self.basis.setText(basis if forms.at_the_post(view) else "")
        self._notes = outlook.your_turn(duty) + outlook.checklist(view, auction)

        self._acts.setEnabled(Lock.MARKET not in controller.locked)
        opening = auction.sale in OPENINGS and forms.at_the_post(view)
        self._indicating.setVisible(opening)
        self._fit_captions()
        ready = [way for way, reasons in auction.obstacles.items() if not reasons]
        due = auction.sale is not Sale.CLOSING or view.clock >= CLOSING_BELL
        for way, each in self.ways.items():
            each.setVisible(way in auction.obstacles)
            set_role(each, "primary" if due and ready[:1] == [way] and way != Open(Method.EXCHANGE) else "")
        self.ways[Close()].setText(_BUTTONS[Close()][0] if due else "Close early…")
        self.offset.setVisible(forms.at_the_post(view))
        self.offset.setEnabled(shares > 0)
        self.offset.setText(f"Offset: {side.word} {shares:,}…" if shares else "Nothing to offset")
        deadline = self._deadline = outlook.deadline(view, auction)
        self.wait.setVisible(deadline is not None or forms.at_the_post(view))
        self.wait.setEnabled(deadline is not None)
        self.wait.setText(f"Wait until {figures.clock(whole_second(deadline.time))}" if deadline else "No wait")
        if opening:
            self._suggest(auction.price or auction.reference, duty)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_captions()

    def _fit_captions(self) -> None:
        across, down = map(theme.current().px, _ROOMY)
        self._open.setVisible(self.width() >= across and not self._indicating.isHidden())
        roomy, basis = self.height() >= down, self.basis.text()
        for caption in self._captions:
            caption.setVisible(roomy)
        self.basis.setVisible(roomy and bool(basis))
        self.checklist.show_notes(self._notes + [Note(basis, colour="muted")] * (bool(basis) and not roomy))

    def _suggest(self, price: Price | None, duty: Command | None) -> None:
        """The simulated DMM's range, or one around the price that would clear, while the user has typed none."""
        fields, (low, high) = (self.low, self.high), self._suggested
        typed = [field.text() for field in fields] not in (["", ""], [figures.price(low), figures.price(high)])
        editing = any(field.hasFocus() for field in fields)
        if typed or editing:
            return
        if isinstance(duty, Indicate):
            self._suggested = duty.low, duty.high
        elif price is None or (low and high and self.low.text() and low < price < high):
            return
        else:
            reach = min(price // 100, _WIDEST_REACH)
            self._suggested = round_down(max(price - reach, MIN_PRICE)), round_up(price + reach)
        for field, value in zip(fields, self._suggested, strict=True):
            field.set_value(value)

    def _fit_prices(self) -> None:
        for field in (self.low, self.high):
            field.setMinimumWidth(field.fontMetrics().horizontalAdvance(field.text()[:8]) + 18)

    def _indicate(self) -> None:
        prices = self.answer.read(self.low, self.high)
        if prices and self.answer.submit(Indicate(prices[0], prices[1], forms.approval(self.approval))):
            self._suggested = tuple(prices)
        self._show_answer()

    def _run(self, way: Way) -> None:
        """Close is where Open and Resume have just been, and one click too many must not end the day."""
        if way != Close() or (now := self._controller.view.clock) >= CLOSING_BELL:
            self._submit(way)
            return
        detail = f"It is {figures.clock(now)}. The closing auction ends the day, and every order then expires."
        box = message_box(self, "Close the stock ahead of the bell?", detail)
        box.addButton("Close the stock", QMessageBox.ButtonRole.AcceptRole).clicked.connect(lambda: self._submit(way))
        box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
        box.open()

    def _submit(self, way: Way) -> None:
        self.answer.submit(way)
        self._show_answer()

    def _show_answer(self) -> None:
        self._scroll.verticalScrollBar().setValue(0)

    def _take_over(self, wanted: bool) -> None:
        controller = self._controller
        if wanted and not forms.at_the_post(controller.view) and Lock.ROLE not in controller.locked:
            controller.set_role(MARKET_MAKER)
        controller.session.take_over(wanted)
        controller.playback.rewind()
        controller.refresh()
        controller.say(
            "You are the DMM: no auction runs until you run it. The market pauses when one needs you."
            if wanted
            else "The simulated DMM does its own duties again."
        )

    def _wait(self) -> None:
        if self._deadline:
            wait_until(self._controller, self._deadline.time)
