"""The Auction panel: the next auction as it would run now, and the DMM's post."""

from typing import Final

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QStackedWidget

from floorsim.gui import figures, theme
from floorsim.gui.controller import Controller
from floorsim.gui.floor import forms, order_entry, outlook
from floorsim.gui.floor.countdown import time_left
from floorsim.gui.floor.curves import Curves, can_draw
from floorsim.gui.floor.duties import Duties
from floorsim.gui.floor.imbalance import excess, offset, shares_at
from floorsim.gui.floor.order_entry import OrderEntry
from floorsim.gui.floor.outlook import OPENINGS, Band, Result
from floorsim.gui.floor.published import ImbalanceFeed, publications
from floorsim.gui.panels.header import Readout
from floorsim.gui.widgets import ElidedLabel, column, label, row, set_role
from floorsim.model.clock import MINUTE
from floorsim.model.commands import Desk, Enter
from floorsim.model.events import Phase, Sale
from floorsim.model.exchange.views import AuctionView, OrderView, Status
from floorsim.model.session import View

_ROOMY: Final = 760  # pixels of height from which the chart gets a larger share
_KINDS: Final = (
    order_entry.ON_OPEN,
    order_entry.ON_CLOSE,
    order_entry.PUBLIC,
    order_entry.VERBAL,
    order_entry.DMM_ON_OPEN,
    order_entry.DMM_ON_CLOSE,
    order_entry.DMM,
)


class AuctionPanel(forms.TabbedPanel):
    interval = 0.25

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.title = label(role="heading")
        self.countdown = ElidedLabel("strong", steady=True)
        self.countdown.setAccessibleName("Countdown")
        self.countdown.setObjectName("countdown")
        self.countdown.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.countdown.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.readouts = {
            "price": Readout("Clearing price", "The price that would match the most shares, if the auction ran now."),
            "paired": Readout("Paired shares", "The shares that would trade at that price."),
            "imbalance": Readout(
                "Imbalance",
                "The shares with nothing to meet them at the imbalance's reference price. Before the close, only "
                "on-close orders count, and d-Quotes from 15:55.",
            ),
        }
        self.published, self.reference, self.indication = (ElidedLabel("muted", steady=True) for _ in range(3))
        self.published.setAccessibleName("Time of publication")
        self.reference.setAccessibleName("Reference price")
        self.indication.setAccessibleName("Indication")
        self.curves = Curves()
        self.feed = ImbalanceFeed()
        self.nothing = label(role="muted", wrap=True)
        self.nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.chart = QStackedWidget()
        self.chart.setObjectName("chart")
        for plot in (self.curves, self.feed):
            self.chart.addWidget(forms.holder(column(plot, plot.legend, spacing=2)))
        self.chart.addWidget(self.nothing)
        self.chart.setMinimumHeight(116)
        self.chart.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.duties = Duties(controller)
        self.duties.offset_wanted.connect(self._offset)
        self.duties.close_wanted.connect(self._go_on)
        self.entry = OrderEntry(controller, "Orders waiting for an auction", _KINDS, _waiting)
        self.entry.orders.empty = "No order that you can see is waiting."
        self.tabs = forms.tabs(
            "Auction",
            ("Checklist", "What stands between now and the auction, and the DMM's controls.", self.duties),
            ("Enter interest", "On-open, on-close and verbal interest, and the DMM's own.", self.entry),
        )
        self.tabs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.tabs.setMinimumHeight(240)
        self.tabs.currentChanged.connect(self.invalidate)
        controller.submitted.connect(self._note_action)
        self._sale: Sale | None = None
        self._offsetting = False
        self._passed: Result | None = None  # one that the user has gone on from

        figures_row = QGridLayout()
        for place, (name, readout) in enumerate(self.readouts.items()):
            readout.setObjectName(name)
            figures_row.addWidget(readout, 0, place, Qt.AlignmentFlag.AlignLeft)
        top = row(self.title, self.countdown)
        top.setStretch(1, 1)
        facts = column(self.published, self.reference, self.indication, spacing=0)
        layout = column(top, figures_row, facts, self.chart, self.tabs, spacing=3)
        layout.setStretch(3, 29)
        layout.setStretch(4, 71)
        self._body = layout
        self.set_body(layout)
        controller.session_replaced.connect(self.restyle)
        self.setFocusProxy(self.tabs)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_height()

    def _share_height(self) -> None:
        """The chart has more if the panel is tall, or if there is no checklist to need the room."""
        view = self.controller.view
        listing = forms.at_the_post(view) and view.phase is not Phase.CLOSED
        self._body.setStretch(3, 29 if listing and self.height() < theme.current().px(_ROOMY) else 68)

    def restyle(self) -> None:
        for readout in self.readouts.values():
            readout.fit()

    def redraw(self) -> None:
        view = self.controller.view
        result = outlook.result(view)
        if result != self._passed:
            self._passed = None
        result = None if self._passed else result
        auction = None if result else view.auction()
        band = outlook.band(auction) if auction else None
        self.title.setText(result.title if result else outlook.title(view, auction))
        deadline = outlook.deadline(view, auction) if auction else None
        left = deadline.time - view.clock if deadline else 0
        self.countdown.setText(f"{deadline.name} in {time_left(left)}" if deadline else "")
        set_role(self.countdown, "warning" if left <= MINUTE else "strong")
        self.chart.setVisible(result is None)
        if result:
            self._show_result(result)
        else:
            self._show_figures(view, auction)
            self._show_chart(view, auction, band)
        self._show_prices(view, auction, band)
        self._share_height()
        if (sale := auction.sale if auction else Sale.CLOSING) is not self._sale:
            self._sale = sale
            usual = {Sale.MANUAL: order_entry.VERBAL, Sale.CLOSING: order_entry.ON_CLOSE}
            if not self.entry.shares.text():
                self.entry.choose(usual.get(sale, order_entry.ON_OPEN))
        if self.tabs.currentWidget() is self.duties:
            self.duties.redraw(auction, result)
        else:
            self.entry.redraw()

    def _show_result(self, result: Result) -> None:
        (price, shares, imbalance), trade = self.readouts.values(), result.trade
        price.show_parts(f"{result.title} at", (figures.price(trade.price) if trade else "No trade", "accent"))
        shares.show_parts("Shares", (figures.shares(trade and trade.shares), "text"))
        imbalance.show_parts("Imbalance", (figures.NONE, "text"))

    def _go_on(self) -> None:
        self._passed = outlook.result(self.controller.view)
        self.tabs.setFocus()
        self.invalidate()

    def _show_chart(self, view: View, auction: AuctionView | None, band: Band | None) -> None:
        if auction and can_draw(auction):
            self.curves.show_auction(auction, band)
            self.chart.setCurrentIndex(0)
        elif published := publications(view) if auction is None or not forms.at_the_post(view) else []:
            self.feed.show_feed(published, view.clock)
            self.chart.setCurrentIndex(1)
        else:
            waiting = "No orders to draw yet." if forms.at_the_post(view) else "No imbalance has been published yet."
            self.nothing.setText(waiting if auction else "There are no more auctions today.")
            self.chart.setCurrentIndex(2)

    def _show_figures(self, view: View, auction: AuctionView | None) -> None:
        price, paired, imbalance = self.readouts.values()
        if auction is None or not (forms.at_the_post(view) or view.published()):
            closing = outlook.last_auction(view) if auction is None else None
            captions = ("Would clear", "Paired") if auction else ("Closed at", "Shares")
            price.show_parts(captions[0], (figures.price(closing and closing.price), "text"))
            paired.show_parts(captions[1], (figures.shares(closing and closing.shares), "text"))
            imbalance.show_parts("Imbalance", (figures.NONE, "text"))
            return
        price.show_parts("Would clear", (figures.price(auction.price), "accent" if auction.price else "text"))
        at = auction.reference if auction.sale is Sale.MANUAL else auction.imbalance.reference
        where = f" at {figures.price(at)}" if at else ""
        if auction.price and forms.at_the_post(view):
            paired.show_parts(f"Paired at {figures.price(auction.price)}", (f"{auction.paired:,}", "text"))
        else:  # as it is published: at the imbalance's reference price
            shares = min(shares_at(auction, at or 0)) if auction.sale is Sale.MANUAL else auction.imbalance.paired
            paired.show_parts(f"Paired{where}", (f"{shares:,}", "text"))
        side, shares = excess(auction)
        mandatory = auction.sale is Sale.CLOSING and auction.mandatory is side and shares
        caption = ("Mandatory" if mandatory else "Imbalance") + where
        imbalance.show_parts(caption, (f"{side.word.title()} {shares:,}", side.word) if shares else ("None", "text"))

    def _show_prices(self, view: View, auction: AuctionView | None, band: Band | None) -> None:
        as_of = reference = second = ""
        if auction:
            reference = f"Reference {figures.price(auction.reference)}" if auction.reference else "No reference price"
            if band:
                reference += f"  ·  within {band.percent}%: {figures.price(band.low)} – {figures.price(band.high)}"
            if auction.indication:
                low, high, time = auction.indication
                second = f"Indication {figures.price(low)} – {figures.price(high)}, at {figures.clock(time)}"
            elif auction.sale in OPENINGS:
                second = "No indication"
            elif auction.sale is Sale.CLOSING and auction.mandatory:
                second = (
                    f"Mandatory {auction.mandatory.word} imbalance: on-close {auction.mandatory.opposite.word}s only"
                )
            if not forms.at_the_post(view) and (published := view.published()):
                as_of = f"As published at {figures.clock(published.last)}"
        for line, text in ((self.published, as_of), (self.reference, reference), (self.indication, second)):
            line.setText(text)
            line.setVisible(bool(text))
        set_role(self.indication, "warning" if auction and (auction.indication or auction.mandatory) else "muted")

    def _offset(self) -> None:
        """The order waits for this auction alone if the rules let it; otherwise it rests, undisplayed."""
        view = self.controller.view
        if (auction := view.auction()) is None:
            return
        side, shares, price, _ = offset(view, auction)
        kind = order_entry.DMM_ON_OPEN if auction.sale in OPENINGS else order_entry.DMM_ON_CLOSE
        trial = Enter(Desk.DMM, self.controller.session.new_id(), side, shares, price, kind.terms)
        if auction.sale is Sale.MANUAL or view.preview(trial).rejection:
            kind = order_entry.DMM
        self.tabs.setCurrentWidget(self.entry)
        self.entry.fill(kind, side, shares, price)
        self.entry.price.setFocus()
        self.entry.price.selectAll()
        self._offsetting = True

    def _note_action(self, commands: object, rejections: object) -> None:
        if self._offsetting and not rejections:
            self._offsetting = False
            self.tabs.setCurrentWidget(self.duties)


def _waiting(view: View) -> list[OrderView]:
    return [order for order in view.orders() if order.status is Status.WAITING]
