"""The Console panel: how students join, and what the instructor can do to the whole class."""

import zlib
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Final

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox

from floorsim.gui.classroom.base_panel import AttendancePanel
from floorsim.gui.classroom.console_dialogs import DealDialog, FreezeDialog, HeadlineDialog
from floorsim.gui.controller.controller import Controller
from floorsim.gui.training.learn.labels import wrapped_label
from floorsim.gui.widgets.controls import button, card, column, describe, label, message_box, offer, row
from floorsim.gui.widgets.dialogs import file_dialog
from floorsim.gui.widgets.forms import checkbox, reduce_padding
from floorsim.model.classroom.class_view import ClassState
from floorsim.model.classroom.requests import InstructorRequests
from floorsim.model.storage.atomic import atomic_binary

_SELECTABLE: Final = Qt.TextInteractionFlag.TextSelectableByMouse


class ConsolePanel(AttendancePanel):
    """Each button is there only while it can act."""

    interval = 1.0

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.address = describe(wrapped_label("", "heading"), "Address")
        self.code = describe(wrapped_label("", "heading"), "Code")
        for each in (self.address, self.code):
            each.setTextInteractionFlags(_SELECTABLE)
        self.others = wrapped_label("", "caption")
        caption = label("Students choose Class ▸ Join, and type", "caption")
        joining = card(column(caption, self.address, self.code, self.others, spacing=0))
        self.admits_all = checkbox("Admit anyone with the code", "Otherwise each newcomer waits for you, in Seats.")
        self.admits_all.clicked.connect(lambda on: self.attendance.request(self._requests.set_admits_all, on))
        self.programs = checkbox("Allow programs", "Whether a student's own algorithm may join and trade.")
        self.programs.clicked.connect(lambda on: self.attendance.request(self._requests.set_programs_allowed, on))
        self.ask = button("Freeze and ask…", lambda: FreezeDialog(self.attendance).open(), "Put a question to all.")
        self.headline = button(
            "Headline…", lambda: HeadlineDialog(self.attendance).open(), "Send everyone news, which may move the price."
        )
        self.deal = button("New customer…", lambda: DealDialog(self.attendance).open(), "Deal a customer's order.")
        self.halt = button("Halt…", partial(controller.show_panel, "floor"), "Halt trading, or set the LRPs.")
        self.bell = button("Ring the bell…", self._confirm_bell, "End this round now.")
        self.rank = button("Show the ranking", self._rank, "Nobody sees it until you show it.", "primary")
        self.reports = button("Save the reports…", self._choose_folder, "The class table, and a report on each broker.")
        reduce_padding(self.ask, self.headline, self.deal, self.halt)
        actions = row(self.ask, self.headline), row(self.deal, self.halt), self.bell, self.rank, self.reports
        self.set_body(column(joining, self.admits_all, self.programs, *actions, None, spacing=7))

    @property
    def _requests(self) -> InstructorRequests:
        return self.attendance.connection.instructor

    def show_class(self) -> None:
        view, (addresses, code) = self.attendance.view, self.attendance.connection.joining
        self.address.setText("".join(addresses[:1]))
        self.code.setText(code)
        self.others.setText(f"On another network: {', '.join(addresses[1:])}")
        self.others.setVisible(len(addresses) > 1)
        self.admits_all.setChecked(view.admits_all)
        self.programs.setChecked(view.programs_allowed)
        over = view.state is ClassState.OVER
        for each in (self.ask, self.headline, self.deal, self.halt, self.bell):
            offer(each, not over)
        self.rank.setText("Show the ranking" if view.ranking is None else "Hide the ranking")
        self.rank.setAccessibleName(self.rank.text())
        offer(self.rank, over or view.ranking is not None)
        offer(self.reports, over)
        self.setEnabled(self.attendance.is_connected)

    def _confirm_bell(self) -> None:
        box = message_box(self.window(), "Ring the bell now?", "The round ends for everyone, and cannot be resumed.")
        ring = box.addButton("Ring the bell", QMessageBox.ButtonRole.DestructiveRole)
        ring.clicked.connect(lambda: self.attendance.request(self._requests.end))
        box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
        box.open()

    def _rank(self) -> None:
        show = partial(self.attendance.request, self._requests.show_ranking)
        if self.attendance.view.ranking is None:
            self.controller.jobs.run("Scoring", self._requests.ranking(), lambda _: show(True))
        else:
            show(False)

    def _choose_folder(self) -> None:
        dialog = file_dialog(self, "A folder for the reports", self.attendance.window.settings.get("folder", ""), "")
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.fileSelected.connect(lambda folder: self.save_reports(Path(folder)))
        dialog.open()

    def save_reports(self, parent: Path) -> None:
        """Write them in a new folder there, so that no other class's are replaced."""
        folder = parent / f"class {datetime.now():%Y-%m-%d %H.%M.%S}"

        def write(reports: dict[str, bytes], folder: Path) -> None:
            folder.mkdir(parents=True, exist_ok=True)
            for name, content in reports.items():
                with atomic_binary(folder / Path(name).name) as stream:
                    stream.write(zlib.decompress(content))

        files, work = self.attendance.window.files, self._requests.reports()
        self.controller.jobs.run("Scoring", work, lambda reports: files.write_now(partial(write, reports), folder))
