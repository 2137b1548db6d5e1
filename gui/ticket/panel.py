"""The ticket: enter, amend or cancel an e-Quote, with a preview of what it would do."""

from collections.abc import Iterable
from functools import partial
from typing import Final

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from floorsim.gui.controller.controller import Controller
from floorsim.gui.controller.previews import LIVE_SPEED
from floorsim.gui.panel import Panel
from floorsim.gui.style import theme
from floorsim.gui.text import figures
from floorsim.gui.text.order_words import phase_for_orders, preview_in_words, standing_in_words
from floorsim.gui.ticket.draft import field_name
from floorsim.gui.ticket.form import TicketForm, TicketSection
from floorsim.gui.ticket.range_picture import RangePicture
from floorsim.gui.ticket.ticket import Ticket
from floorsim.gui.widgets.controls import ScrollArea, card, column, describe, label, set_role
from floorsim.gui.widgets.forms import name_parts, stretched
from floorsim.model.commands import Amend, Desk, Enter
from floorsim.model.scenario import ScenarioError, print_command
from floorsim.model.ticket.idle_terms import idle_terms
from floorsim.model.views import OrderView

_OUTRUN_INTERVAL: Final = 0.12  # seconds between redraws in a fast market
_SHOW_LINE_HEIGHT: Final = 440  # pixels of height at which the order is also shown as a line
_FOOTER: Final = 210  # pixels of height that the heading, the preview and the buttons usually take
_LINE: Final = 28  # and the line
_PICTURE: Final = 56  # pixels of height
_CARD: Final = 190  # pixels of height in which the usual words, the picture and the line all fit


class _FormScroller(ScrollArea):
    """A scroll area that is no taller than the form in it."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.LayoutRequest and isinstance(watched, TicketForm):
            self.setMaximumHeight(watched.sizeHint().height() + 2)
        return super().eventFilter(watched, event)


class TicketPanel(Panel):
    """The form, its preview and its buttons. Until the user types, it offers a peg, which the ladder does not show."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.ticket = Ticket(controller, Desk.BROKER, self)
        self.form = TicketForm(self.ticket)
        self.send, self.cancel, self.clear = self.form.send, self.form.cancel, self.form.clear
        self.changes = describe(label(role="strong", wrap=True), "Changes")
        self.preview = describe(label(wrap=True), "Preview")
        self.preview.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.notes = describe(label(role="warning", wrap=True), "Notes")
        name_parts(preview=self.preview)
        self._scroll = _FormScroller()
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(self.form)
        self.line = label(role="muted", wrap=True)
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.line.setToolTip("The same order as a line for a scenario or the command line.")
        self.line.hide()
        self.picture = RangePicture()
        words = column(self.changes, self.preview, self.notes, self.picture, self.line, spacing=0)
        self._card = card(stretched(words, {self.picture: 1}))
        layout = column(self.form.top_row(), self._scroll, self._card, self.form.button_row(), None)
        self.set_body(stretched(layout, {self._scroll: 10_000, self._card: 100}))  # the fields get room first

        self._on_ladder: Enter | Amend | None = None
        for section in self.form.sections:
            section.toggled.connect(partial(self._scroll_to, section))
        self.ticket.changed.connect(self.form.draw)
        self.ticket.changed.connect(self.invalidate)
        controller.ticket_filled.connect(self.ticket.start_at)
        self.form.draw()

    def show_only(self, terms: Iterable[str] | None) -> None:
        """Show only the shares, the price, these terms and whatever else is set. None shows every field again."""
        self.ticket.show_only(terms)

    def part(self, name: str) -> QWidget | None:
        if field := self.form.reveal(name):
            self._scroll.ensureWidgetVisible(field)
        return field or super().part(field_name(name))

    def _scroll_to(self, section: TicketSection) -> None:
        if section.is_open:  # a moment later, when it has its size
            QTimer.singleShot(30, self, partial(self._scroll.ensureWidgetVisible, section, 0, 0))

    def restyle(self) -> None:
        self.form.restyle()
        self.line.setFont(theme.current().font(0.85, mono=True))

    def redraw(self) -> None:
        self.interval = _OUTRUN_INTERVAL if self._is_outrun() else 0.0
        self.ticket.update()
        self.form.draw()
        try:
            command = self.ticket.command()
        except ScenarioError as error:
            self._show(None, error.message, "warning")
            return
        if command:
            self._show_preview(command)
        elif order := self.ticket.working:
            self._show(None, standing_in_words(order), "", order)

    def _is_outrun(self) -> bool:
        """Whether the market is too fast for the preview to keep up."""
        return self.controller.running and self.controller.timed and self.controller.playback.speed > LIVE_SPEED

    def _show_preview(self, command: Enter | Amend) -> None:
        controller = self.controller
        preview, made_at = controller.preview_of(command)
        words = preview_in_words(preview, phase_for_orders(controller.view))
        if self._is_outrun():
            words = f"As at {figures.clock(made_at)}: {words}"
        draft = self.ticket.draft
        if preview.rejection and draft.suggested and not draft.typed and self.ticket.market_price() is None:
            self._show(None, f"There is no market yet. Give a quote price and a {draft.caption('bound').lower()}.", "")
        elif preview.rejection:
            self._show(None, words, "error")
        else:
            self._show(command, words, "", preview.order)

    def _show(self, command: Enter | Amend | None, text: str, tone: str, order: OrderView | None = None) -> None:
        changes = self.ticket.changes_in_words() if command else ""
        if order and (customer := self.ticket.draft.values["customer"]):  # a broker's preview keeps only its limit
            order = order._replace(terms=order.terms._replace(customer=str(customer)))
        idle = idle_terms(order, self.controller.view.conditions) if order else ()
        notes = " ".join([self.ticket.notice, *idle]).strip()
        for each, words in ((self.changes, changes), (self.preview, text), (self.notes, notes)):
            each.setText(words)
            each.setVisible(bool(words))
        # Three lines at least, so that the fields hold still as the words change.
        self.preview.setMinimumHeight(0 if changes or notes else 3 * self.preview.fontMetrics().lineSpacing())
        set_role(self.preview, tone)
        self.picture.show_order(order)
        self.line.setText(print_command(command) if command and self.ticket.draft.only is None else "")
        self._fit_card()
        self.send.setEnabled(command is not None)
        self._put_on_ladder(command if self.ticket.draft.typed and self.isVisible() else None)

    def _put_on_ladder(self, command: Enter | Amend | None) -> None:
        """Have the ladder draw the command, unless it is drawing a drag's."""
        if self.controller.draft in (None, self._on_ladder):
            self._on_ladder = command
            self.controller.set_draft(command)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.form.handle_key(event):
            super().keyPressEvent(event)

    def setFocus(self, reason: Qt.FocusReason = Qt.FocusReason.ShortcutFocusReason) -> None:
        self.form.numbers["size"].setFocus(reason)  # for this reason it is selected, ready to be typed over

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._stale = True
        if self.window().isVisible():
            self._put_on_ladder(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        px = theme.current().px
        has_line = self.height() >= px(_SHOW_LINE_HEIGHT)
        self.line.setVisible(has_line)
        self.form.expand_to_fit(self.height() - px(_FOOTER + _LINE if has_line else _FOOTER))
        self._fit_card()

    def _fit_card(self) -> None:
        """Keep the card at one height, so that the buttons under it hold still, unless its words need more."""
        px = theme.current().px
        words = max(self._card.heightForWidth(self._card.width()), self._card.minimumSizeHint().height())
        self._card.setMaximumHeight(max(words + px(_PICTURE), px(_CARD)))
