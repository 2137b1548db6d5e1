"""The Seats panel: a row for each student, and what the instructor can do with it."""

from functools import partial
from typing import Final

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMessageBox

from floorsim.gui.classroom.base_panel import AttendancePanel
from floorsim.gui.classroom.words import SEATS
from floorsim.gui.controller.controller import Controller
from floorsim.gui.order_menu import popup_menu
from floorsim.gui.text import figures
from floorsim.gui.widgets.controls import ElidedLabel, button, column, message_box, offer, row
from floorsim.gui.widgets.dialogs import ask_for_text
from floorsim.gui.widgets.forms import reduce_padding
from floorsim.gui.widgets.table import Column, Table
from floorsim.model.classroom.class_view import SeatRow
from floorsim.model.classroom.seats import MAX_NAME
from floorsim.model.visibility.roles import INSTRUCTOR, Seat

_SEAT_NAMES: Final = {Seat.BROKER: "Broker", Seat.DMM: "DMM", Seat.PUBLIC: "Observer"}


def _standing(seat: SeatRow) -> tuple[str, str]:
    """The words, and their colour."""
    if not seat.connected:
        return "Offline", "error"
    if seat.role is None:
        return "Waiting", "warning"
    return "Program" if seat.program and seat.role.seat is Seat.BROKER else _SEAT_NAMES[seat.role.seat], "muted"


def _done(seat: SeatRow) -> str:
    return f"{100 * seat.done // seat.ordered}%" if seat.ordered else figures.shares(seat.done or None)


_COLUMNS: Final[list[Column[SeatRow]]] = [
    Column("Name", lambda seat: seat.name, "Charlie", left=True, stretch=True),
    Column("Seat", lambda seat: _standing(seat)[0], "Observer", left=True, colour=lambda seat: _standing(seat)[1]),
    Column(
        "Done",
        _done,
        "100%",
        tip="Of its customers' orders or, if it has none, the shares that it has traded.",
        detail=lambda seat: f"{seat.done:,} of {seat.ordered:,}" if seat.ordered else f"{seat.done:,}",
    ),
    Column("Working", lambda seat: figures.shares(seat.working or None), "00,000", tip="Shares in its open orders."),
    Column(
        "Breaches",
        lambda seat: figures.shares(len(seat.breaches) or None),
        "00",
        colour=lambda seat: "error" if seat.breaches else None,
        detail=lambda seat: "\n".join(seat.breaches),
    ),
]


class SeatsPanel(AttendancePanel):
    """Those who wait come first, then people, then programs. A double click looks through a seat's eyes."""

    interval = 1.0

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._chosen: int | None = None  # a seat's number: its row moves as others come and go
        self.table = Table(
            "Seats", _COLUMNS, "Nobody has joined yet. Press Projector to show the address and the code."
        )
        self.table.picked.connect(self._choose)
        self.table.opened.connect(self._look)
        self.table.deleted.connect(self._confirm_removal)
        self.table.menu_wanted.connect(self._show_menu)
        self.count = ElidedLabel("muted", steady=True)
        self.admit = button("Admit all", self._admit_all, "Seat as brokers all who are waiting.", "primary")
        self.look = button("Look", self._look, "See the market as this seat does, and no more.")
        self.more = button("Change", self._show_more, "Admit, reseat, rename or remove this student.")
        reduce_padding(self.admit, self.look, self.more)
        foot = row(self.count, self.admit, self.look, self.more, spacing=4)
        foot.setStretch(0, 1)
        foot.setContentsMargins(6, 0, 6, 4)
        self.set_body(column(self.table, foot, spacing=3), margin=0)
        self.setFocusProxy(self.table)

    def show_class(self) -> None:
        seats = sorted(self.attendance.view.seats, key=lambda seat: (seat.role is not None, seat.program))
        self.table.set_rows(seats)
        self.table.mark(next((index for index, seat in enumerate(seats) if seat.number == self._chosen), None))
        chosen, looking = self.table.current(), self.controller.view.role != INSTRUCTOR
        self.count.setText(f"{sum(seat.connected for seat in seats)} of {len(seats)} online" if seats else "")
        offer(self.admit, any(seat.role is None and seat.connected for seat in seats))
        self.look.setText("Stop looking" if looking else "Look")
        self.look.setAccessibleName(self.look.text())
        offer(self.look, looking or bool(chosen and chosen.role))
        offer(self.more, chosen is not None)

    def _choose(self, seat: SeatRow) -> None:
        self._chosen = seat.number
        self.invalidate()

    def _admit_all(self) -> None:
        for seat in self.attendance.view.seats:
            if seat.role is None and seat.connected:
                self.attendance.request(self.attendance.connection.instructor.seat, seat.number, Seat.BROKER)

    def _look(self, seat: SeatRow | None = None) -> None:
        controller = self.controller
        if seat is None and controller.view.role != INSTRUCTOR:
            controller.set_role(INSTRUCTOR)
        elif (seat := seat or self.table.current()) and seat.role:
            controller.set_role(seat.role)
            if controller.view.role == seat.role:
                controller.show_message(f"You see what {seat.name} sees.")

    def _show_more(self) -> None:
        if seat := self.table.current():
            self._show_menu(seat, self.more.mapToGlobal(self.more.rect().bottomLeft()))

    def _show_menu(self, seat: SeatRow, where: QPoint) -> None:
        menu, request, requests = popup_menu(self), self.attendance.request, self.attendance.connection.instructor
        for kind, words in SEATS.items():
            if seat.role is None or seat.role.seat is not kind:
                text = f"{'Reseat' if seat.role else 'Admit'} as {words}"
                menu.addAction(text, partial(request, requests.seat, seat.number, kind))
        menu.addSeparator()
        menu.addAction("Rename…", partial(self._rename, seat))
        if not seat.connected:
            menu.addAction("Let another laptop take this seat", partial(self._free, seat))
        menu.addAction("Remove…", partial(self._confirm_removal, seat))
        menu.popup(where)

    def _rename(self, seat: SeatRow) -> None:
        rename = partial(self.attendance.request, self.attendance.connection.instructor.rename, seat.number)
        question = f"A new name, of up to {MAX_NAME} characters"
        ask_for_text(self, "Rename", question, "Rename", rename, lambda name: 0 < len(name.strip()) <= MAX_NAME)

    def _free(self, seat: SeatRow) -> None:
        if self.attendance.request(self.attendance.connection.instructor.free, seat.number):
            self.controller.show_message(f"Whoever next joins as {seat.name} gets this seat and its orders.")

    def _confirm_removal(self, seat: SeatRow) -> None:
        box = message_box(self.window(), f"Remove {seat.name}?", "The seat's open orders are cancelled.")
        remove = box.addButton("Remove", QMessageBox.ButtonRole.DestructiveRole)
        remove.clicked.connect(
            lambda: self.attendance.request(self.attendance.connection.instructor.remove, seat.number)
        )
        box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
        box.open()
