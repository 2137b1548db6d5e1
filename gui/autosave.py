"""The window's side of the journal: keeping one for each session, and offering back what a kill left behind."""

import os
from concurrent.futures import Future, ThreadPoolExecutor, wait
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QMessageBox

from floorsim.gui.jobs import in_words
from floorsim.gui.widgets import message_box
from floorsim.gui.window import MainWindow
from floorsim.model.scenario import ScenarioError
from floorsim.model.session.journal import Journal
from floorsim.model.session.recovery import Abandoned, Recovered, abandoned, discard, recover


class _Syncer:
    """Waits for the disk on a thread of its own, since a busy one can take far longer than a click may.

    What is written is safe from a kill at once, and from a power cut when the wait is over.
    """

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._waits: list[Future[None]] = []

    def __call__(self, descriptor: int) -> None:
        """Raises the OSError of an earlier wait."""
        ended = [each for each in self._waits if each.done()]
        self._waits = [each for each in self._waits if each not in ended]
        for each in ended:
            each.result()
        self._waits.append(self._thread.submit(os.fsync, descriptor))

    def finish(self) -> None:
        """Before the file is closed."""
        wait([each for each in self._waits if not each.cancel()])
        self._waits = []


class Autosave(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._controller = window, window.controller
        self._journal: Journal | None = None
        self._syncer = _Syncer()
        self._wanted = False  # the session has yet to get its journal
        self._reported: str | None = None
        self._idle = QTimer(self)
        self._idle.setSingleShot(True)
        self._idle.timeout.connect(self._write_more)
        self._controller.session_replaced.connect(self._follow)
        self._controller.changed.connect(self._check)
        window.closed.connect(self._close)
        self._follow()

    def offer_recovery(self) -> None:
        """The latest session that did not end in good order. Any other is offered at a later start."""
        if not (found := abandoned()):
            return
        when = datetime.fromtimestamp(found[0].modified).strftime("%d %B at %H:%M")
        box = message_box(
            self._window, "Recover your last session?", f"floorsim was stopped on {when} without closing."
        )
        accept = box.addButton("Recover", QMessageBox.ButtonRole.AcceptRole)
        accept.clicked.connect(lambda: self._recover(found[0]))
        box.addButton("Discard", QMessageBox.ButtonRole.DestructiveRole).clicked.connect(lambda: discard(found[0].path))
        box.setEscapeButton(box.addButton("Later", QMessageBox.ButtonRole.RejectRole))
        box.setDefaultButton(accept)
        box.open()

    def _recover(self, found: Abandoned) -> None:
        def failed(error: Exception) -> None:
            self._controller.alert("The session cannot be recovered.", in_words(error))

        def done(recovered: Recovered) -> None:
            self._controller.confirm_discard(lambda: self._show(recovered))

        self._controller.run_job("Recovering the session", recover(found.path), done, failed, (ScenarioError,))

    def _show(self, recovered: Recovered) -> None:
        name = recovered.journal.name
        self._controller.load(recovered.session, Path(name) if name else None)
        self._controller.say("Your session is back, as it was at its last command.", "good")
        if recovered.warnings:
            self._controller.alert("The session is back, but not all is well.", "\n\n".join(recovered.warnings))

    def _follow(self) -> None:
        session = self._controller.session
        if self._journal is None or session.listener is not self._journal:
            self._close()
            if isinstance(session.listener, Journal):
                self._journal = session.listener
            self._wanted = True
            self._check()

    def _check(self) -> None:
        session = self._controller.session
        # A lesson keeps its own record, so its market has nothing to recover until the user makes it their own.
        if self._wanted and (session.unsaved or not self._controller.exercise):
            self._journal, self._wanted = self._journal or Journal(session), False
        if not (journal := self._journal):
            return
        journal.sync = self._syncer
        if journal.name != (name := str(self._controller.path or "")):
            journal.name = name
            journal.changed()
        if journal.error and journal.error != self._reported:
            self._controller.say(journal.error, "error")
        self._reported = journal.error
        if journal.behind and not self._idle.isActive():
            self._idle.start(5)

    def _write_more(self) -> None:
        if self._journal:
            next(self._journal.catch_up(), None)
            self._check()

    def _close(self) -> None:
        if self._journal:
            self._syncer.finish()
            self._journal.close()
        self._journal, self._wanted = None, False
