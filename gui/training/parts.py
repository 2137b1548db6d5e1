"""The pieces that a lesson's page is made of."""

from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QTextBlockFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QFrame, QLabel, QRadioButton, QSizePolicy, QWidget

from floorsim.gui import theme
from floorsim.gui.controller import Controller
from floorsim.gui.fields import NumberField, PriceField, SharesField
from floorsim.gui.markdown import MarkdownView
from floorsim.gui.widgets import card, column, label, row
from floorsim.model.scenario.explain import Statement, cite
from floorsim.model.training.questions import Question
from floorsim.model.training.subjects import Answer, Form


class Passage(MarkdownView):
    """Narration at its full height: the page scrolls, and not the paragraph."""

    def __init__(self, markdown: str) -> None:
        super().__init__("Narration")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.set_markdown(markdown)

    def setDocument(self, document: QTextDocument) -> None:
        cursor, apart = QTextCursor(document), QTextBlockFormat()
        apart.setTopMargin(theme.current().px(8))
        while cursor.movePosition(QTextCursor.MoveOperation.NextBlock):
            cursor.mergeBlockFormat(apart)
        super().setDocument(document)

    def minimumSizeHint(self) -> QSize:
        return QSize(60, self.sizeHint().height())


def words(text: str, role: str = "") -> QLabel:
    """Plain text that wraps, and never widens the panel."""
    made = label(text, role, wrap=True)
    made.setMinimumWidth(1)
    return made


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
    return card(column(label(caption, "caption"), *map(words, lines), spacing=3))


def reasons(controller: Controller, said: Sequence[Statement]) -> QLabel:
    """A citation is given once, after the last of a run of statements that share it."""
    paragraphs = []
    for index, (text, citation) in enumerate(said):
        repeated = index + 1 < len(said) and said[index + 1].citation == citation
        paragraphs.append(
            f'<p style="margin:0 0 4px 0">{escape(text)} {"" if repeated else link(index, cite(citation))}</p>'
        )
    made = linked("".join(paragraphs), lambda index: controller.citation_clicked.emit(said[int(index)].citation))
    made.setObjectName("reasons")
    return made


class AnswerForm(QWidget):
    """A price, a number of shares or one of several choices. Nothing is filled in for the learner."""

    changed = Signal()

    def __init__(self, question: Question) -> None:
        super().__init__()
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
        self.setLayout(column(row(self.field, self.nothing, None, spacing=12), self._help, spacing=3))
        self.setFocusProxy(self.field)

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
