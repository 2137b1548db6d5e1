"""What the Host and Join dialogs share."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLayout

from floorsim.gui.classroom.attendance import Attendance
from floorsim.gui.classroom.bar import ClassBar
from floorsim.gui.classroom.link import Link, LinkMaker
from floorsim.gui.shell.window import MainWindow
from floorsim.gui.style import theme
from floorsim.gui.widgets.controls import column, describe, label, pad_dialog, set_role
from floorsim.gui.widgets.forms import container


def attend(window: MainWindow, link: Link) -> Attendance:
    """Put the window in a class."""
    attendance = Attendance(window, link)
    window.add_bar(bar := ClassBar(attendance))
    bar.show()
    attendance.go_to_class()
    return attendance


class EntryDialog(QDialog):
    """It stays open while it connects, and says why if it cannot."""

    def __init__(self, window: MainWindow, title: str, verb: str) -> None:
        super().__init__(window)
        self._window = window
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.message = describe(label(wrap=True), "Message")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.start = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.start.setDefault(True)
        self.buttons.accepted.connect(self.submit)
        self.buttons.rejected.connect(self.reject)
        self._maker = LinkMaker(self)
        self._maker.made.connect(self._enter)
        self._maker.failed.connect(self.show_problem)
        self._maker.failed.connect(lambda: self._focus.setFocus())  # it was lost while the form was disabled
        self.rejected.connect(self._maker.cancel)
        window.closed.connect(self._maker.cancel)

    def set_form(self, form: QLayout, width: int) -> None:
        self._form = container(form)
        self.setLayout(column(self._form, self.message, None, self.buttons, spacing=10))
        pad_dialog(self)
        self.setMinimumWidth(theme.current().px(width))
        self.message.hide()

    def open(self) -> None:
        """A window is in one class at a time, so ask first to leave any other."""
        if attendance := Attendance.of(self._window.controller):
            attendance.confirm_leaving(super().open)
        else:
            super().open()

    def submit(self) -> None:
        raise NotImplementedError

    def make_link(self, meanwhile: str, make: Callable[[], Link]) -> None:
        if not self._maker.busy:
            self._focus = self.focusWidget() or self.start
            self._maker.start(make)
            self._say(meanwhile, "muted")

    def show_problem(self, text: str) -> None:
        self._say(text, "error")

    def _say(self, text: str, role: str) -> None:
        for each in (self._form, self.start):
            each.setEnabled(not self._maker.busy)
        self.message.setText(text)
        set_role(self.message, role)
        self.message.show()
        self.resize(self.width(), self.heightForWidth(self.width()))

    def _enter(self, link: Link) -> None:
        self.accept()
        attend(self._window, link)
