"""The instructor's dialogs: putting a question, breaking a headline, and dealing a customer's order."""

from contextlib import suppress
from typing import Final

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QBoxLayout, QDialog, QDialogButtonBox, QLineEdit, QListWidget, QPlainTextEdit

from floorsim.classroom.connection import Unanswered
from floorsim.gui.blotter.customer_dialog import CustomerDialog
from floorsim.gui.classroom.attendance import Attendance
from floorsim.gui.style import theme
from floorsim.gui.widgets.controls import captioned, choice, column, describe, label, pad_dialog
from floorsim.gui.widgets.fields import SharesField
from floorsim.gui.widgets.forms import container, required_value
from floorsim.model.classroom.class_view import ClassState
from floorsim.model.classroom.questions import MAX_TEXT
from floorsim.model.classroom.requests import USUAL_SHARES
from floorsim.model.prices import BUY, SELL, Side
from floorsim.model.scenario import ScenarioError
from floorsim.model.visibility.requests import NotAllowed

_TOLD: Final = "The class is told the terms of the e-Quotes concerned, so that it can work the answer out."
_IN_AN_EXAM: Final = "In an exam each student has a different book, so the market marks no question. Write your own."
_NONE_NOW: Final = "The market has no question to offer as the book stands. Write your own."
_OWN: Final = ""  # in place of a marked question's key
_BOTH_SIDES: Final = -1  # in place of a seat's number


class FreezeDialog(QDialog):
    """The market pauses while the instructor chooses, so that the question is about what they saw."""

    def __init__(self, attendance: Attendance) -> None:
        super().__init__(attendance.window)
        self._attendance, self._requests = attendance, attendance.connection.instructor
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Freeze and ask")
        if attendance.view.state is ClassState.RUNNING:
            attendance.set_running(False)
            self.rejected.connect(lambda: attendance.set_running(True))
        self.question = describe(QListWidget(), "Question", "The market marks all but your own.")
        self.question.setWordWrap(True)
        self.question.setMinimumHeight(theme.current().px(170))
        self.shares = SharesField("Shares that come next", "The size of the order that the question imagines.")
        self.shares.set_value(USUAL_SHARES)
        self.prompt = describe(QLineEdit(maxLength=MAX_TEXT), "Your question")
        self.choices = describe(QPlainTextEdit(tabChangesFocus=True), "Choices, one to a line")
        self.choices.setMinimumHeight(theme.current().px(76))
        self.right = choice("The right one", ())
        self._marked = container(
            column(captioned(self.shares.accessibleName(), self.shares), label(_TOLD, "muted", wrap=True))
        )
        own = self.prompt, self.choices, self.right
        self._own = container(column(*(captioned(each.accessibleName(), each) for each in own)))
        self.note = label(_IN_AN_EXAM if attendance.view.exam else _NONE_NOW, "muted", wrap=True)
        self.problem = label(role="error", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ask = self.buttons.addButton("Ask", QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self._ask)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(column(self.question, self.note, self._marked, self._own, self.problem, self.buttons, spacing=8))
        pad_dialog(self)
        self.resize(theme.current().px(480), theme.current().px(330))
        self._keys: list[str] = []
        self.question.currentRowChanged.connect(self._show_fields)
        self.shares.changed.connect(self._list_questions)
        self.choices.textChanged.connect(self._list_choices)
        self._list_questions()
        self._list_choices()

    @property
    def _key(self) -> str:
        return self._keys[self.question.currentRow()] if self._keys else _OWN

    def _list_questions(self) -> None:
        if not (shares := self.shares.value()):
            return
        chosen = self._key if self._keys else None
        try:
            offered = dict(self._requests.questions(shares))
        except NotAllowed as refusal:
            self.problem.setText(str(refusal))
            if self._keys:
                return
            offered = {}
        else:
            self.problem.clear()
        if self._keys and not offered:  # another size may do, so its field must stay in sight
            self.problem.setText("The market has no question about an order of that size.")
            return
        offered[_OWN] = "A question of my own"
        with QSignalBlocker(self.question):
            self._keys = list(offered)
            self.question.clear()
            self.question.addItems(list(offered.values()))
            self.question.setCurrentRow(self._keys.index(chosen) if chosen in self._keys else 0)
        self._show_fields()

    def _show_fields(self) -> None:
        self.question.setVisible(len(self._keys) > 1)
        self.note.setVisible(len(self._keys) == 1)
        self._marked.setVisible(self._key != _OWN)
        self._own.setVisible(self._key == _OWN)

    def _typed_choices(self) -> list[str]:
        return [line.strip() for line in self.choices.toPlainText().splitlines() if line.strip()]

    def _list_choices(self) -> None:
        chosen = self.right.currentText()
        self.right.clear()
        self.right.addItems(["None: it is a poll", *self._typed_choices()])
        self.right.setCurrentText(chosen)

    def _ask(self) -> None:
        right = self.right.currentIndex() - 1 if self.right.currentIndex() else None
        try:
            with suppress(Unanswered):
                if self._key == _OWN:
                    self._requests.ask_own(self.prompt.text(), self._typed_choices(), right)
                else:
                    self._requests.ask(self._key, required_value(self.shares))
        except (NotAllowed, ScenarioError) as error:
            self.problem.setText(str(error))
        else:
            self.accept()
            self._attendance.follow()


class HeadlineDialog(QDialog):
    """A line of news for everyone, and which way it moves the price."""

    def __init__(self, attendance: Attendance) -> None:
        super().__init__(attendance.window)
        self._attendance = attendance
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Headline")
        self.text = describe(QLineEdit(maxLength=MAX_TEXT), "News for everyone")
        self.text.setMinimumWidth(theme.current().px(420))
        market = attendance.controller.view.market
        kinds = [
            ("Good news: the price rises", BUY),
            ("Bad news: the price falls", SELL),
            ("Neither: the price does not move", None),
        ]
        if not (market and market.reacts):
            kinds = [("None: this day's prices were written or recorded", None)]
        self.effect = choice("Effect, over the next minute or two", kinds, "Students are told only the words.")
        self.effect.setPlaceholderText("Choose one")
        self.effect.setCurrentIndex(-1 if len(kinds) > 1 else 0)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.send = buttons.addButton("Send", QDialogButtonBox.ButtonRole.AcceptRole)
        self.send.setEnabled(False)
        self.text.textChanged.connect(self._check)
        self.effect.currentIndexChanged.connect(self._check)
        buttons.accepted.connect(self._send)
        buttons.rejected.connect(self.reject)
        fields = (captioned(each.accessibleName(), each) for each in (self.text, self.effect))
        self.setLayout(column(*fields, buttons, spacing=10))
        pad_dialog(self)

    def _check(self) -> None:
        self.send.setEnabled(bool(self.text.text().strip()) and self.effect.currentIndex() >= 0)

    def _send(self) -> None:
        side = self.effect.currentData()  # Qt gives it back as a number
        if self._attendance.request(
            self._attendance.connection.instructor.headline, self.text.text(), side and Side(side)
        ):
            self.accept()


class DealDialog(CustomerDialog):
    """A customer's order, for every broker or for one."""

    def __init__(self, attendance: Attendance) -> None:
        super().__init__(attendance.window, attendance.controller)
        self._attendance = attendance
        self.account.setPlaceholderText("")  # the class may have a customer of the usual name
        self.until.setPlaceholderText("the bell")
        everyone = [("Every broker", 0)]
        if not attendance.view.exam:
            everyone.insert(0, ("Every broker, half of them on the other side", _BOTH_SIDES))
        brokers = [(seat.name, seat.number) for seat in attendance.view.seats if seat.role and seat.role.broker]
        self.whom = choice("For", everyone + brokers, "Who gets this customer.")
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.insertLayout(3, captioned("For", self.whom))
        self.setTabOrder(self.until, self.whom)

    def _submit(self) -> None:
        number = self.whom.currentData()
        try:
            order = self._order()
            with suppress(Unanswered):
                self._attendance.connection.instructor.deal(order, max(number, 0), number == _BOTH_SIDES)
        except (NotAllowed, ScenarioError) as error:
            self.problem.setText(str(error))
            return
        self.accept()
        self._attendance.follow()
        self._attendance.controller.show_message(f"Dealt: {order.account}.")
