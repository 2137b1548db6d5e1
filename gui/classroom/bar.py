"""The bar under the panels while the window is in a class."""

from PySide6.QtWidgets import QWidget

from floorsim.gui.classroom.attendance import Attendance
from floorsim.gui.classroom.projector import toggle_projector
from floorsim.gui.classroom.words import NOT_ANSWERING, SEATS, round_in_words, state_in_words
from floorsim.gui.controller.playback import SPEEDS
from floorsim.gui.style import theme
from floorsim.gui.widgets.controls import ElidedLabel, button, choice, describe, label, offer, row, set_role
from floorsim.gui.widgets.forms import stretched
from floorsim.model.classroom.class_view import ClassState


class ClassBar(QWidget):
    """How the class and the link stand. The instructor's also has the clock."""

    def __init__(self, attendance: Attendance) -> None:
        super().__init__(accessibleName="Class")
        self._attendance = attendance
        self.run = button("Run", self._run, "Run or pause the market for everyone (Space).", "primary")
        self.speed = choice("Speed", ((f"{speed:g}×", speed) for speed in SPEEDS), "How fast the market runs (+ and −)")
        self.speed.activated.connect(lambda: attendance.set_speed(self.speed.currentData()))
        self.state = describe(label(), "State of the class")
        self.state.setStyleSheet("font-weight: 600")
        self.about = describe(ElidedLabel("muted", steady=True), "About the class")
        self.back = button("Go to the class", attendance.go_to_class, "Show the class's market.", "primary")
        tip = "Open or close the public view, in a window to drag to the projector."
        self.projector = button("Projector", lambda: toggle_projector(attendance.window), tip)
        self.leave = button("End the class…" if attendance.link.host else "Leave…", attendance.confirm_leaving)
        body = row(self.run, self.speed, self.state, self.about, self.back, self.projector, self.leave, spacing=10)
        body.setContentsMargins(8, 7, 8, 3)
        self.setLayout(stretched(body, {self.about: 1}))
        attendance.changed.connect(self.redraw)
        attendance.left.connect(self.hide)
        attendance.left.connect(self.deleteLater)

    def redraw(self) -> None:
        attendance, view = self._attendance, self._attendance.view
        over, in_charge = view.state is ClassState.OVER, attendance.is_instructor and attendance.is_connected
        verbs = {ClassState.RUNNING: "Pause", ClassState.FROZEN: "Play on", ClassState.OVER: "Next round"}
        self.run.setText(verbs.get(view.state, "Run"))
        self.run.setAccessibleName(self.run.text())
        self.run.setMinimumWidth(theme.current().px(80))
        offer(self.run, in_charge and (not over or view.round < view.rounds))
        offer(self.speed, in_charge and not over)
        if not self.speed.view().isVisible():
            self.speed.setCurrentIndex(self.speed.findData(view.speed))
        offer(self.back, attendance.seat is not None and not attendance.is_shown)
        offer(self.projector, attendance.is_instructor)
        state, tone, about = self._words()
        self.state.setText(state)
        set_role(self.state, tone)
        self.about.setText(about)

    def _words(self) -> tuple[str, str, str]:
        attendance, view = self._attendance, self._attendance.view
        if not attendance.is_connected:
            return NOT_ANSWERING, "error", "Your seat and your orders are kept, and you will rejoin by yourself."
        if attendance.seat is None:
            return "Waiting to be admitted", "warning", f"The instructor can see that {view.me.name} has joined."
        parts = [view.title, round_in_words(view, attendance.controller.view.clock if attendance.is_shown else None)]
        if attendance.seat in SEATS:
            parts.append(f"{view.me.name}, {SEATS[attendance.seat]}")
        state, tone = ("The ranking is up", "good") if view.ranking is not None else state_in_words(view)
        return state, tone, "  ·  ".join(filter(None, parts))

    def _run(self) -> None:
        attendance, state = self._attendance, self._attendance.view.state
        if state is ClassState.OVER:
            attendance.set_speed(1)  # the last round may have been hurried to its end
            attendance.request(attendance.connection.instructor.next_round)
        else:
            attendance.set_running(state is not ClassState.RUNNING)
