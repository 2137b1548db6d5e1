"""A ticket's fields and buttons. They pass the user's edits to the `Ticket`, and are drawn from its draft alone."""

from collections.abc import Iterable
from functools import partial
from typing import Final

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QLabel, QLineEdit, QPushButton, QSizePolicy, QWidget

from floorsim.gui.style import theme
from floorsim.gui.text import figures
from floorsim.gui.ticket.customer_button import CustomerButton
from floorsim.gui.ticket.draft import FLAGS, PRICES, Draft
from floorsim.gui.ticket.ticket import Ticket
from floorsim.gui.widgets import forms
from floorsim.gui.widgets.controls import (
    ElidedLabel,
    button,
    captioned,
    column,
    label,
    row,
    set_role,
    set_style_property,
)
from floorsim.gui.widgets.fields import AmountField, NumberField, PriceField, SharesField
from floorsim.model.commands import DEFAULT_BROKER, Desk
from floorsim.model.prices import Side

# For each field: what a blank means, and its tooltip
_HELP: Final = {
    "size": ("", "How many shares to trade in all."),
    "display": ("all", "How many shares the market sees at a time; the rest is your reserve."),
    "price": ("", "Your price. A peg stands here when there is nothing better to join."),
    "bound": ("none", "The furthest price to which the peg will follow the market, or discretion reach."),
    "limit": ("none", "The customer's limit, which neither pegging nor discretion may pass."),
    "discretion": ("", "How far past its quoted price it may go to trade, such as 0.02 or 2c."),
    "discretion_size": ("all", "How many of the shares may trade by discretion."),
    "peg_min": ("none", "Peg only to a price with at least this many shares on your side."),
    "peg_max": ("none", "Peg only to a price with at most this many shares on your side."),
    "mts": ("none", "Use discretion only for a fill this large, auctions aside."),
    "contra_min": ("none", "Use discretion only against at least this many shares."),
    "contra_max": ("none", "Use discretion only against at most this many shares."),
    "mtv": ("none", "The minimum triggering volume: do nothing unless this many shares can be had at once."),
    "broker": ("", "Whose e-Quote it is: each broker is one participant."),
    "market": ("", "Trade at once, at whatever price the market gives."),
    "peg": ("", "Follow the best bid or offer automatically, from the quote price as far as the ceiling or floor."),
    "use_discretion": ("", "Make it a d-Quote, which may trade at a better price than it shows."),
    "close_only": ("", "Keep the discretion for the closing auction. Until then it trades only at its price."),
    "count_away": ("", "Count other markets' shares toward the contra minimum and maximum."),
    "g": ("", "A member's own order, which yields to all other orders at its price."),
    "exclude": ("", "Keep your reserve, but not what you show, from the DMM and from manual trades."),
    "verbal": ("", "Spoken to the DMM: it waits unseen for the next auction or manual trade."),
    "issuer": ("", "The company is buying its own stock: check each fill against Rule 10b-18."),
    "tick": ("", "Buy minus buys only on a falling price, and sell plus sells only on a rising one. Neither can peg."),
    "short": ("", "The seller does not own the shares. In a short sale period it must be priced above the NBB."),
    "stop": ("", "It waits unseen until the stock trades at this price, and then becomes a market order."),
    "restricted": ("", "Do not count other markets' shares toward the minimum."),
}
_BLOCK_LIMIT_TIP: Final = "The worst price to take. A block order must have one."
_ID_ON_A_BUTTON: Final = 5  # characters


class TicketControls(QWidget):
    """The heading, the named fields and the buttons, for a subclass and its panel to lay out."""

    def __init__(self, ticket: Ticket, names: Iterable[str]) -> None:
        super().__init__()
        self._ticket, self._drawing = ticket, False
        self._drawn: tuple[Draft, bool] | None = None
        self.heading = ElidedLabel("strong")
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.sides = forms.side_buttons(self, lambda: None, "Make the new order a {side}.")
        for side, each in self.sides.items():
            each.toggled.connect(partial(self._on_side, side))
        self.new = button("New order", partial(ticket.show_order, None), "Leave this order working, and write another.")
        self.send = button("Enter", ticket.send, "Send it (Enter).", "buy")
        self.cancel = button("Cancel", ticket.cancel, "Cancel what is left of this order.")
        self.clear = button("Clear", ticket.clear, "Drop what you have typed.")
        forms.reduce_padding(self.send, self.cancel, self.clear)
        for each in (self.send, self.cancel):
            each.installEventFilter(self)
        forms.name_parts(enter=self.send, cancel=self.cancel, new=self.new)
        self.numbers: dict[str, NumberField] = {}
        self.flags: dict[str, QCheckBox] = {}
        self.fields: dict[str, QLineEdit | QCheckBox] = {}
        self.captions: dict[str, QLabel] = {}
        self.cells: dict[str, QWidget] = {}
        self.customers = CustomerButton(ticket)
        forms.name_parts(customer=self.customers)
        for name in names:
            self._add_field(name)
        ticket.field_wanted.connect(self._focus)

    @property
    def side(self) -> Side:
        return self._ticket.draft.side

    def top_row(self) -> QBoxLayout:
        """Which order it is, and for whom."""
        layout = row(self.heading, *self.sides.values(), self.new, spacing=5)
        forms.stretched(layout, {self.heading: 2, **dict.fromkeys(self.sides.values(), 1)})
        return column(layout, self.customers, spacing=4)

    def button_row(self) -> QBoxLayout:
        return forms.stretched(row(self.send, self.cancel, self.clear), {self.send: 1})

    def field_row(self, names: str) -> QBoxLayout:
        layout = row()
        for name in names.split():
            layout.addWidget(self.cells[name], 1, Qt.AlignmentFlag.AlignBottom)
        return layout

    def restyle(self) -> None:
        for each in (self.send, self.cancel, self.clear):
            each.setMinimumHeight(theme.current().px(30))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Drop the second half of a double click: by then the button under it is for another order, or is Cancel."""
        return event.type() is QEvent.Type.MouseButtonDblClick

    def handle_key(self, event: QKeyEvent) -> bool:
        """Enter sends, or presses the button that has the focus. Escape drops changes, then leaves the order."""
        draft, focused = self._ticket.draft, self.window().focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            (focused if isinstance(focused, QPushButton) and not focused.isCheckable() else self.send).click()
            return True
        if event.key() == Qt.Key.Key_Escape and draft.working:
            (self.clear if draft.changed() else self.new).click()
        return False

    def draw(self) -> None:
        last, drawn = self._drawn, (self._ticket.draft, self._ticket.has_kept_draft)
        if drawn != last:
            self._drawn, self._drawing = drawn, True
            try:
                if last and last[1] == drawn[1] and drawn[0].differs_only_in_shares_left(last[0]):  # as after a fill
                    _set_text(self.numbers["size"], str(drawn[0].values["size"]))
                else:
                    self._draw_buttons(*drawn)
                    self._draw_fields(drawn[0])
            finally:
                self._drawing = False

    def _draw_buttons(self, draft: Draft, has_kept_draft: bool) -> None:
        working, word, broker = draft.working is not None, draft.side.word, str(draft.values["broker"]).strip()
        owner = "" if broker.casefold() in ("", DEFAULT_BROKER) else f" ({broker})"
        self.heading.setText(f"Working {word} {draft.id}{owner}" if working else f"New order{owner}")
        self.sides[draft.side].setChecked(True)
        for each in self.sides.values():
            each.setVisible(not working)
        name = draft.id.replace("&", "&&") if len(draft.id) <= _ID_ON_A_BUTTON else "order"
        size = draft.number("size")
        new_order = f"{word.title()} {figures.shares(size) if size else ''}".strip()
        for each, text, visible in (
            (self.new, "Back to draft" if has_kept_draft else "New order", working),
            (self.send, f"Amend {name}" if working else new_order + " at market" * bool(draft.value("market")), True),
            (self.cancel, f"Cancel {name}", working),
            (self.clear, "Revert" if working else "Clear", True),
        ):
            each.setText(text)
            each.setAccessibleName(text)
            each.setVisible(visible)
        self.clear.setEnabled(not working or bool(draft.changed()))
        set_role(self.send, word)

    def _draw_fields(self, draft: Draft) -> None:
        changed = draft.changed()
        self.customers.draw(draft)
        self.customers.setVisible(draft.shows("customer"))
        set_style_property(self.customers, "changed", "customer" in changed or "by_arrival" in changed)
        for name, field in self.fields.items():
            value = draft.values[name]
            if isinstance(field, QCheckBox):
                field.setChecked(bool(value))
                field.setText(draft.caption(name))
            else:
                _set_text(field, "" if name == "price" and draft.value("market") else str(value))
                self.captions[name].setText(draft.caption(name))
            field.setAccessibleName("Discretion" if name == "discretion" else draft.caption(name))
            set_style_property(field, "changed", name in changed)
            self.cells[name].setEnabled(draft.applies(name) and not (name == "broker" and draft.working))
            self.cells[name].setVisible(draft.shows(name) and (name != "broker" or self._ticket.chooses_broker))
        blank = "market" if draft.value("market") else "none" if draft.value("peg") else ""
        self.numbers["price"].setPlaceholderText(blank)

    def _add_field(self, name: str) -> None:
        ticket, (blank, tip) = self._ticket, _HELP[name]
        caption = ticket.draft.caption(name)
        field: QLineEdit | QCheckBox
        if name in FLAGS:
            field = self.cells[name] = self.flags[name] = forms.checkbox(caption, tip)
            field.toggled.connect(partial(self._on_edit, name))
        else:
            if name == "broker":
                field = forms.BrokerField(tip)
            elif name in PRICES:
                tip = _BLOCK_LIMIT_TIP if ticket.draft.desk is Desk.BLOCK else tip
                field = self.numbers[name] = (AmountField if name == "discretion" else PriceField)(caption, tip, blank)
                field.start = ticket.market_price
            else:
                field = self.numbers[name] = SharesField(caption, tip, blank)
            field.textChanged.connect(partial(self._on_edit, name))
            self.captions[name] = label(caption, "caption")
            cell = captioned(self.captions[name], field)
            if name == "broker":  # which has a row to itself
                cell.setDirection(QBoxLayout.Direction.LeftToRight)
                cell.setSpacing(6)
            self.cells[name] = forms.container(cell)
        self.cells[name].setParent(self)
        field.setObjectName(name)
        self.fields[name] = field

    def _on_edit(self, name: str, value: str | bool) -> None:
        if not self._drawing:
            self._ticket.edit(name, value)

    def _on_side(self, side: Side, checked: bool) -> None:
        if checked and not self._drawing:
            self._drawn = None  # a working order refuses it
            self._ticket.set_side(side)

    def _focus(self, name: str) -> None:
        if field := self.fields.get(name):
            field.setFocus(Qt.FocusReason.ShortcutFocusReason)  # for this reason it is selected, to be typed over


def _set_text(field: QLineEdit, text: str) -> None:
    """Text that was selected, to be typed over, still is after a fill or a move of the market has changed it."""
    if text != field.text():
        selected = field.hasSelectedText()
        field.setText(text)
        if selected:
            field.selectAll()
