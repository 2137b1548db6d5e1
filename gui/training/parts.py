"""The pieces that a lesson's page is made of."""

from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QCheckBox,
    QFrame,
    QLabel,
    QLayout,
    QRadioButton,
    QWidget,
)

from floorsim.gui import theme
from floorsim.gui.cited import cited
from floorsim.gui.controller import Controller
from floorsim.gui.fields import NumberField, PriceField, SharesField
from floorsim.gui.widgets import button, card, column, label, row
from floorsim.model.scenario.explain import Statement
from floorsim.model.training.questions import Question
from floorsim.model.training.subjects import Answer, Form


class Abreast(QWidget):
    """Pieces side by side where there is room, as on a projector, and otherwise one above another."""

    def __init__(self, *pieces: QWidget | QLayout, spacing: int) -> None:
        super().__init__()
        self._box, self._spacing = column(*pieces, spacing=spacing), spacing
        self.setLayout(self._box)

    def resizeEvent(self, event: QResizeEvent) -> None:
        wide = self.width() >= theme.current().px(520)
        self._box.setDirection(QBoxLayout.Direction.LeftToRight if wide else QBoxLayout.Direction.TopToBottom)
        self._box.setSpacing(9 if wide else self._spacing)
        for index in range(self._box.count()):
            self._box.setStretch(index, wide)


def words(text: str, role: str = "") -> QLabel:
    """Plain text that wraps, and never widens the panel."""
    made = label(text, role, wrap=True)
    made.setMinimumWidth(1)
    return made


def named(widget: QWidget, name: str) -> QWidget:
    widget.setObjectName(name)
    return widget


def linked(html: str, follow: Callable[[str], object]) -> QLabel:
    made = words("")
    made.setTextFormat(Qt.TextFormat.RichText)
    made.setText(html)
    flags = Qt.TextInteractionFlag
    made.setTextInteractionFlags(flags.LinksAccessibleByMouse | flags.LinksAccessibleByKeyboard)
    made.linkActivated.connect(follow)
    return made


def link(target: object, text: str) -> str:
    return (
        f'<a href="{target}" style="color:{theme.current().colours["accent"]};text-decoration:none">{escape(text)}</a>'
    )


def listed(caption: str, lines: Sequence[str]) -> QFrame:
    return card(column(label(caption, "caption"), *map(words, lines), None, spacing=3))


def reasons(controller: Controller, said: Sequence[Statement]) -> QLabel:
    """A citation is given once, after the last of a run of statements that share it."""
    paragraphs = []
    for index, (text, citation) in enumerate(said):
        repeated = index + 1 < len(said) and said[index + 1].citation == citation
        paragraphs.append(f'<p style="margin:0 0 4px 0">{cited(text, None if repeated else citation, index)}</p>')
    made = linked("".join(paragraphs), lambda index: controller.citation_clicked.emit(said[int(index)].citation))
    made.setObjectName("reasons")
    return made


class Hints(QWidget):
    """One at a time, and then the way to the `solution`, if there is one. An `aside` stands beside the button."""

    given = Signal()

    def __init__(
        self, hints: Sequence[str], shown: int, solution: Callable[[], object] | None, aside: str = ""
    ) -> None:
        super().__init__()
        self.shown, self._hints, self._solution = 0, hints, solution
        self._button = button("Hint", self._press)
        last = row(self._button, words(aside, "caption"), spacing=9)
        last.setStretch(1, 1)
        self._column = column(last, spacing=9)
        self.setLayout(self._column)
        self._show(shown)

    def _press(self) -> None:
        if self.shown < len(self._hints):
            self._show(self.shown + 1)
            self.given.emit()
        elif self._solution:
            self._solution()

    def _show(self, count: int) -> None:
        for index in range(self.shown, count):
            self._column.insertWidget(index, named(words(f"Hint: {self._hints[index]}"), "hint"))
        self.shown, more = count, count < len(self._hints)
        self._button.setText("Show a solution" if not more else "Another hint" if count else "Hint")
        self._button.setAccessibleName(self._button.text())
        self._button.setVisible(more or self._solution is not None)


class AnswerForm(QWidget):
    """A price, a number of shares or one of several choices. Nothing is filled in for the learner."""

    changed = Signal()

    def __init__(self, question: Question) -> None:
        super().__init__()
        self.setAccessibleName(question.prompt)
        self._question = question
        self.field: NumberField | None = None
        self.nothing = QCheckBox(question.nothing, self)
        self.nothing.setVisible(question.form is Form.PRICE)
        self.nothing.toggled.connect(self._note_nothing)
        self.choices = [QRadioButton(choice.replace("&", "&&")) for choice in question.choices]
        if question.form is Form.CHOICE:
            group = QButtonGroup(self)
            for each in self.choices:
                group.addButton(each)
                each.toggled.connect(self.changed)
            self.setLayout(column(*self.choices))
            self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # a choice with the focus is lit, and looks like a hint
            return
        priced = question.form is Form.PRICE
        self.field = (PriceField if priced else SharesField)("Your answer", blank="price" if priced else "shares")
        self.field.changed.connect(self._note_typing)
        self._usual = "Click a price on the ladder, or type it." if priced else "Type the shares: 0 for none."
        self._help = words(self._usual, "caption")
        self.setLayout(column(Abreast(row(self.field, self.nothing, None, spacing=12), self._help, spacing=3)))

    def setFocus(self, reason: Qt.FocusReason = Qt.FocusReason.OtherFocusReason) -> None:
        if self.field:
            self.field.setFocus(reason)  # with Qt's own proxy, Tab would never leave the page
        else:
            super().setFocus(reason)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.choices and self.hasFocus() and event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            chosen = self.choices[0 if event.key() == Qt.Key.Key_Down else -1]
            chosen.setFocus()
            chosen.setChecked(True)
        else:
            super().keyPressEvent(event)

    @property
    def ready(self) -> bool:
        return self.answer() is not None or self.nothing.isChecked()

    def answer(self) -> Answer:
        if self.field:
            return self.field.value()
        pairs = zip(self._question.choices, self.choices, strict=True)
        return next((choice for choice, each in pairs if each.isChecked()), None)

    def take_price(self, price: int) -> None:
        if isinstance(self.field, PriceField):
            self.field.set_value(price)
            self.field.setFocus()

    def _note_typing(self) -> None:
        assert self.field
        if self.field.text():
            self.nothing.setChecked(False)
        self._help.setText(self.field.problem() or self._usual)
        self.changed.emit()

    def _note_nothing(self, checked: bool) -> None:
        if checked and self.field:
            self.field.clear()
        self.changed.emit()
