"""What stands in the way of the coming auction, and the DMM's means of clearing it and running the auction."""

from functools import partial
from typing import Final

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from floorsim.gui import figures
from floorsim.gui.controller import Controller, Lock
from floorsim.gui.fields import PriceField
from floorsim.gui.floor import forms, outlook
from floorsim.gui.floor.cited import Answer, Note, Notes, scrolled
from floorsim.gui.floor.curves import shares_at
from floorsim.gui.floor.outlook import OPENINGS, WAYS, Way
from floorsim.gui.floor.takeover import Takeover
from floorsim.gui.widgets import button, column, describe, label, row, set_role
from floorsim.model.clock import CLOSING_BELL
from floorsim.model.commands import Close, Indicate, Method, Open, Resume
from floorsim.model.events import Sale
from floorsim.model.exchange.views import AuctionView
from floorsim.model.prices import BUY, CENT, MIN_PRICE, SELL, Price, Side, round_down, round_up
from floorsim.model.reasons import Why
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
_NARROW: Final = "QPushButton { padding: 3px 5px }"


def excess(auction: AuctionView) -> tuple[Side, int]:
    """The imbalance to show. The published one is the close's, so a slow market's is read from its curves."""
    if auction.sale is not Sale.MANUAL:
        return auction.imbalance.side, auction.imbalance.shares
    buying, selling = shares_at(auction, auction.reference or auction.price or 0)
    return SELL if selling > buying else BUY, abs(buying - selling)


def to_offset(auction: AuctionView) -> tuple[Side, int]:
    """The shares that hold the auction up or, if none do, the imbalance."""
    for reasons in auction.obstacles.values():
        for kind, _, found in reasons:
            if kind is Why.UNFILLED_IMBALANCE:
                return Side(int(found["side"] or 0)), int(found["shares"] or 0)
    return excess(auction)


class Duties(QWidget):
    offset_wanted = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._takeover = controller, Takeover.of(controller)
        self._deadline: outlook.Deadline | None = None
        self._suggested: tuple[Price | None, ...] = None, None
        self.answer = Answer(controller)
        self.checklist = Notes(controller, "Checklist")
        self.checklist.setObjectName("checklist")
        self.story = Notes(controller, "Last change of phase")
        self.low = PriceField("Indication's low", "The lowest price at which the DMM expects to open.", "low")
        self.high = PriceField("Indication's high", "The highest price at which the DMM expects to open.", "high")
        self.approval = forms.approval_choice("Indication's approval", "Who has approved the indication.")
        self.indicate = button("Indicate", self._indicate, "Publish this range as a pre-opening indication.")
        self.offset = button("Offset…", self.offset_wanted.emit, "Make out the DMM's order against the imbalance.")
        self.wait = button("Wait", self._wait, "Move the clock on to the end of the countdown.")
        self.ways = {
            way: describe(button(_SHORT.get(way, name), partial(self._run, way)), name, tip)
            for way, (name, tip) in _BUTTONS.items()
        }
        self.take_over = forms.tick(
            "Take over from the simulated DMM",
            "The simulated DMM indicates, offsets, opens, resumes and closes whenever the market runs. With this "
            "ticked, the market pauses just before each of those, for you to do it your way. Run lets it go ahead.",
        )
        self.take_over.clicked.connect(self._take_over)
        controller.session_replaced.connect(self.low.clear)
        controller.session_replaced.connect(self.high.clear)
        self.hidden = forms.DmmOnly(controller, "You see what is published. Only the DMM sees the auction's orders.")
        for each in (self.indicate, self.offset, self.wait, *self.ways.values()):
            each.setStyleSheet(_NARROW)
        for field in (self.low, self.high):
            field.start = lambda: forms.market_price(controller.view)
        forms.yielding(self.low, self.high)
        forms.on_enter(self.indicate.click, self.low, self.high)
        for name in ("indicate", "offset", "wait", "take_over"):
            getattr(self, name).setObjectName(name)

        indicating = row(self.low, self.high, self.approval, self.indicate, spacing=4)
        indicating.setStretch(0, 1)
        indicating.setStretch(1, 1)
        self._indicating = forms.holder(indicating)
        self._open = label("Open", "caption")
        self._open.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self._acts = forms.holder(
            column(
                self._indicating,
                row(self.offset, self.wait, spacing=4),
                row(self._open, *self.ways.values(), spacing=4),
                spacing=4,
            )
        )
        notes = forms.holder(column(self.answer, self.checklist, self.story, None, spacing=4))
        notes.setAccessibleName("What stands in the way")
        self._scroll = scrolled(notes, 70)
        layout = column(self._scroll, self.hidden, self._acts, self.take_over, spacing=5)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def redraw(self, auction: AuctionView | None) -> None:
        controller, view, takeover = self._controller, self._controller.view, self._takeover
        self.hidden.redraw()
        self.story.show_notes(outlook.last_change(view))
        self.take_over.setVisible(takeover.possible and auction is not None)
        self.take_over.setChecked(takeover.wanted)
        self._acts.setVisible(auction is not None)
        if auction is None:
            self.checklist.show_notes(())
            return
        notes = outlook.checklist(view, auction)
        if turn := takeover.turn:
            notes.insert(
                0,
                Note(
                    f"The simulated DMM would {turn}. Run leaves that to it.",
                    None,
                    "warning",
                    "Your turn.",
                    "→",
                    "warning",
                ),
            )
        self.checklist.show_notes(notes + (outlook.timetable(view) if auction.sale is Sale.CLOSING else []))

        self._acts.setEnabled(Lock.MARKET not in controller.locked)
        opening = auction.sale in OPENINGS and forms.at_the_post(view)
        self._indicating.setVisible(opening)
        self._open.setVisible(opening)
        ready = [way for way, reasons in auction.obstacles.items() if not reasons]
        due = auction.sale is not Sale.CLOSING or view.clock >= CLOSING_BELL
        for way, each in self.ways.items():
            each.setVisible(way in auction.obstacles)
            set_role(each, "primary" if due and ready[:1] == [way] and way != Open(Method.EXCHANGE) else "")
        side, shares = to_offset(auction)
        self.offset.setVisible(forms.at_the_post(view))
        self.offset.setEnabled(shares > 0)
        self.offset.setText(f"Offset: {side.opposite.word} {shares:,}…" if shares else "Nothing to offset")
        deadline = self._deadline = outlook.deadline(view, auction)
        self.wait.setEnabled(deadline is not None)
        self.wait.setText(f"Wait until {figures.clock(outlook.whole_second(deadline.time))}" if deadline else "No wait")
        if opening:
            self._suggest(auction.price or auction.reference)

    def _suggest(self, price: Price | None) -> None:
        """A range around the price that would clear, for as long as the user has typed none."""
        fields, (low, high) = (self.low, self.high), self._suggested
        typed = [field.text() for field in fields] not in (["", ""], [figures.price(low), figures.price(high)])
        editing = any(field.hasFocus() for field in fields)
        if price is None or typed or editing or (low and high and self.low.text() and low < price < high):
            return
        reach = min(price // 100, _WIDEST_REACH)
        self._suggested = round_down(max(price - reach, MIN_PRICE)), round_up(price + reach)
        for field, value in zip(fields, self._suggested, strict=True):
            field.set_value(value)

    def _indicate(self) -> None:
        prices = self.answer.read(self.low, self.high)
        if prices and self.answer.submit(Indicate(prices[0], prices[1], forms.approval(self.approval))):
            self._suggested = tuple(prices)
        self._show_answer()

    def _run(self, way: Way) -> None:
        self.answer.submit(way)
        self._show_answer()

    def _show_answer(self) -> None:
        self._scroll.verticalScrollBar().setValue(0)

    def _take_over(self, wanted: bool) -> None:
        controller = self._controller
        if wanted and not forms.at_the_post(controller.view) and Lock.ROLE not in controller.locked:
            controller.set_role(MARKET_MAKER)
        self._takeover.set_wanted(wanted)
        controller.say(
            "The market will pause before each of the DMM's duties. Do it yourself, or Run to leave it to the DMM."
            if wanted
            else "The simulated DMM does its own duties again."
        )

    def _wait(self) -> None:
        if self._deadline:
            self._takeover.move_clock(self._deadline.time)
