"""The window's place in a class, from joining to leaving."""

from collections.abc import Callable
from functools import partial
from typing import Final, cast

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QMessageBox

from floorsim.classroom.connection import LinkState, Unanswered
from floorsim.gui.classroom.link import FRAME_MS, Link
from floorsim.gui.classroom.replays import Replays
from floorsim.gui.controller.controller import Controller, Lock
from floorsim.gui.registry import BROKER_SEAT, CONSOLE, DMM_SEAT, OBSERVER_SEAT
from floorsim.gui.shell.window import MainWindow
from floorsim.gui.widgets.controls import message_box
from floorsim.model.classroom.class_view import ClassState, ClassView
from floorsim.model.classroom.requests import whole_session
from floorsim.model.client.interface import Client, Receipt
from floorsim.model.client.opening import starter_book
from floorsim.model.client.own_name import OwnNameClient
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.visibility.roles import INSTRUCTOR, Role, Seat

_WORKSPACES: Final = {
    Seat.BROKER: BROKER_SEAT,
    Seat.DMM: DMM_SEAT,
    Seat.PUBLIC: OBSERVER_SEAT,
    Seat.INSTRUCTOR: CONSOLE,
}
_LOCKED_FOR_ALL: Final = Lock.REWIND | Lock.RULEBOOK


class Attendance(QObject):
    """The controller's `LiveMarket`. It lasts while the window shows something else, such as the replay."""

    changed = Signal()  # the class, or the state of the link
    left = Signal()

    def __init__(self, window: MainWindow, link: Link) -> None:
        super().__init__(window.controller)
        self.window, self.controller = window, window.controller
        self.link, self.connection = link, link.connection
        self._seen, self._was_connected = self.view, True
        self.replays = Replays(self.controller, lambda: whole_session(self.connection.seat))
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self._take_news)
        self._timer.start()
        window.may_close = self._may_close
        window.closed.connect(self._hang_up)
        self.controller.session_replaced.connect(self.changed)

    @staticmethod
    def of(controller: Controller) -> "Attendance | None":
        return next((each for each in controller.findChildren(Attendance) if each._timer.isActive()), None)

    # Reading

    @property
    def view(self) -> ClassView:
        return self.connection.class_view

    @property
    def seat(self) -> Seat | None:
        """None while the student waits to be admitted."""
        return role.seat if (role := self.view.me.role) else None

    @property
    def is_instructor(self) -> bool:
        return self.seat is Seat.INSTRUCTOR

    @property
    def is_connected(self) -> bool:
        return self.connection.state is LinkState.CONNECTED

    @property
    def is_shown(self) -> bool:
        """Whether the window shows the class's market."""
        return self.controller.live is self

    # Acting

    def request(self, call: Callable[..., object], *arguments: object) -> bool:
        """Make a request of the host, and return whether it was taken. If not, the status bar says why."""
        try:
            call(*arguments)
        except Unanswered as waiting:
            self.controller.show_message(str(waiting), "warning")
        except NotAllowed as refusal:
            self.controller.show_message(str(refusal), "error")
            return False
        finally:
            self.follow()
        return True

    def set_running(self, running: bool) -> None:
        if self.is_instructor:
            self.request(self.connection.instructor.set_running, running)

    def set_speed(self, speed: float) -> None:
        self.request(self.connection.instructor.set_speed, speed)

    def look_through(self, role: Role) -> None:
        if self.view.exam:  # each seat has a replay of its own
            self.replays.path = None
        self.request(self.connection.instructor.look_through, role)

    # Coming and going

    def go_to_class(self) -> None:
        """Show the class's market, once any unsaved work is saved or given up."""
        if self.seat:
            self.controller.confirm_discard(self._show_market)
        self.changed.emit()

    def _show_market(self) -> None:
        controller = self.controller
        if self.seat and self._timer.isActive():
            client = self.connection.client
            client = cast("Client", OwnNameClient(client)) if self.seat is Seat.BROKER else client
            with controller.updates_blocked():
                controller.load(client, live=self)
                controller.locked = self._locks()
                controller.show_workspace(_WORKSPACES[self.seat])
            self.follow()
            self._show_news(self.view._replace(question=None, ranking=None))

    def _locks(self) -> Lock:
        if not self.is_instructor:
            return _LOCKED_FOR_ALL | Lock.MARKET | Lock.ROLE
        takes_orders = self.is_connected and self.view.state in (ClassState.RUNNING, ClassState.PAUSED)
        return _LOCKED_FOR_ALL if takes_orders else _LOCKED_FOR_ALL | Lock.MARKET

    def confirm_leaving(self, then: Callable[[], object] = lambda: None) -> None:
        if self.link.host:
            verb, headline = "End the class", "End the class for everyone?"
            detail = "It cannot be taken up again. Save the reports first if you want them."
        else:
            verb, headline = "Leave", "Leave the class?"
            detail = "Your seat is kept, and your orders keep working. Join under the same name to come back."
            detail = "It goes on without you." if self.is_instructor else detail
        box = message_box(self.window, headline, detail)
        leave = box.addButton(verb, QMessageBox.ButtonRole.DestructiveRole)
        leave.clicked.connect(partial(self._leave_then, then))
        box.setDefaultButton(box.addButton("Stay", QMessageBox.ButtonRole.RejectRole))
        box.open()

    def _leave_then(self, then: Callable[[], object]) -> None:
        self.replays.path = None
        self.leave()
        then()

    def leave(self) -> None:
        """The last round's replay, if it has come, takes the market's place."""
        was_shown = self.is_shown
        if was_shown:
            self.controller.load(starter_book())
        self._hang_up()
        if was_shown and self.replays.path:
            self.replays.open()

    def _hang_up(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self.window.may_close = lambda: True
            self.left.emit()
            self.link.close()

    def _may_close(self) -> bool:
        if self.link.host:
            self.confirm_leaving(self.window.close)
        return not self.link.host

    # Following the host

    def _take_news(self) -> None:
        if not self.link.take_news():
            return
        if self.connection.state is LinkState.CLOSED or (self.is_shown and self.seat is None):
            self.leave()
            self.controller.alert("You are no longer in the class.", self.connection.why_closed)
        else:
            self.follow()
            if self.connection.has_late_answer:
                self._show_late_answer()

    def _show_late_answer(self) -> None:
        try:
            receipt = self.connection.take_late_answer()
        except NotAllowed as refusal:
            self.controller.show_message(str(refusal), "error")
            return
        if isinstance(receipt, Receipt) and self.is_shown:
            self.controller.show_receipt(receipt)
        else:
            self.controller.show_message("Done.")

    def follow(self) -> None:
        """Bring the window up to date with the class."""
        controller, view = self.controller, self.view
        before, self._seen = self._seen, view
        was_connected, self._was_connected = self._was_connected, self.is_connected
        self.replays.broker = view.me.role.broker if view.me.role else None
        if not view.can_look_back:
            self.replays.path = None
        elif not before.can_look_back:
            self.replays.receive()
        asked = view.question and not before.question and not self.is_shown
        if asked or (view.me.role, view.round) != (before.me.role, before.round):
            self.go_to_class()
        if self.is_shown:
            controller.locked = self._locks()
            controller.playback.follow(self.is_connected and view.state is ClassState.RUNNING, view.speed)
            if (view.state, view.speed, self.is_connected) != (before.state, before.speed, was_connected):
                controller.refresh()
            self._show_news(before)
        self.changed.emit()

    def _show_news(self, before: ClassView) -> None:
        """Bring forward the panel that has something new for the user."""
        controller, view = self.controller, self.view
        if view.headlines and view.headlines[-1:] != before.headlines[-1:]:
            controller.show_message(view.headlines[-1][1], "warning")
        called = _call_for_attention(view)
        if called and called != _call_for_attention(before):
            controller.show_panel("class")
        elif self.is_instructor and (_waiting(view) > _waiting(before) or (_call_for_attention(before) and not called)):
            controller.show_panel("seats")


def confirm_leaving(window: MainWindow) -> None:
    if attendance := Attendance.of(window.controller):
        attendance.confirm_leaving()


def _call_for_attention(view: ClassView) -> object:
    """A key for what everyone should look at: a question, its answer, the ranking, or for a student the bell."""
    if view.question:
        return view.question.number, view.question.revealed
    if view.ranking is not None:
        return "ranking"
    return view.can_look_back and view.me.role != INSTRUCTOR


def _waiting(view: ClassView) -> int:
    return sum(seat.role is None for seat in view.seats)
