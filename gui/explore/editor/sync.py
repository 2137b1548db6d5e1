"""Keeping the editor's text and the session in step, in both directions."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Final, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from floorsim.gui.controller.controller import Controller
from floorsim.gui.controller.jobs import error_text
from floorsim.gui.explore.editor.code_view import CodeView
from floorsim.gui.explore.editor.saving import TextSaver
from floorsim.gui.explore.widgets import JobProgress
from floorsim.model.analysis import session_text
from floorsim.model.analysis.session_text import CheckedText, LineStatus, Patch, check_text, remarks_match
from floorsim.model.client.editor_text import open_text
from floorsim.model.client.interface import Client
from floorsim.model.commands import Command, Setup
from floorsim.model.work import SHORT

MAX_COMMANDS: Final = 500_000
_TYPING_PAUSE: Final = 300  # milliseconds, before the text is checked


class _SessionVersion(NamedTuple):
    """A key that changes whenever the session's text would."""

    loads: int
    setup: Setup
    commands: int
    edits: int


class TextSync(QObject):
    """While the text has the session's commands, what is done in the window is written into it.

    Once the two differ, neither replaces the other unasked.
    """

    changed = Signal()

    def __init__(self, controller: Controller, text: CodeView, saver: TextSaver) -> None:
        super().__init__(text)
        self._controller, self._text, self._saver = controller, text, saver
        self.progress = JobProgress(controller, lambda: QTimer.singleShot(0, self, self.changed.emit))
        self.checked: CheckedText | None = None  # of the text as it is
        self.loaded = False
        self._checked_against: _SessionVersion | None = None
        self._synced: _SessionVersion | None = None  # the session, when the text last had its commands
        self._synced_commands: list[Command] | None = None  # those commands, if they are few
        self.typing = QTimer(self, singleShot=True)
        self.typing.timeout.connect(self._check)
        text.edited.connect(self._note_edit)
        saver.saved.connect(self._note_saved)

    @property
    def behind(self) -> bool:
        """Whether the session has changed since the text last had its commands."""
        return self._synced != self._version()

    @property
    def played_line(self) -> int | None:
        """The line of the command that the market stands after, if the text is of this market."""
        position = self._controller.view.position
        return self.checked.command_lines[position - 1] if self.checked and self._in_step() and position else None

    def _version(self) -> _SessionVersion:
        controller, view = self._controller, self._controller.view
        return _SessionVersion(controller.loads, view.setup, controller.client.controls.command_count(), view.edits)

    def _in_step(self) -> bool:
        return bool(self.checked and self.checked.matches_session) and self._checked_against == self._version()

    def _covers_session(self) -> bool:
        """Whether all that was done in the session is in the text, or was taken out of it on purpose."""
        return not self.behind and not self._controller.view.forks and not self._controller.view.bookmarks

    def _mark_synced(self) -> None:
        session = self._controller.client.explore.copy_session()
        self._synced, self._synced_commands = self._version(), session.commands() if session.is_short() else None

    # From the session to the text

    def load_session(self) -> None:
        """Show the session's own text. Any unsaved text goes among the drafts."""
        self._saver.confirm_replace(self._load_session)

    def load_draft(self, draft: Path) -> None:
        """Show an earlier unsaved text, which is not the session's."""
        try:
            lines = draft.read_text(encoding="utf-8", errors="replace").split("\n")
        except OSError as error:
            self._controller.alert("The draft cannot be read.", error_text(error))
            return

        def loaded() -> None:
            self._synced, self._synced_commands = self._version()._replace(edits=-1), None
            self._text.document().setModified(True)
            if self._saver.write_draft():
                with suppress(OSError):
                    draft.unlink()
            self._check()

        self._saver.offer_draft = False
        self._saver.confirm_replace(partial(self._load, lines, len(lines), None, loaded))

    def follow_session(self) -> None:
        """Show a new session's text, or write in what has been done, unless that would lose any of the user's."""
        checked, busy = self.checked, self._controller.running or self.progress.job
        scenario = checked.scenario if checked else None
        if self._synced is None or self._synced.loads != self._controller.loads:
            if not self._saver.unsaved:
                self.load_session()
        elif self.behind and not busy and checked and scenario and scenario.commands() == self._synced_commands:
            self._write_in_changes(checked)

    def _load_session(self) -> None:
        session, path = self._controller.client.explore.copy_session(), self._controller.path
        self._mark_synced()
        self.loaded = False
        if (lines := session_text.file_lines(session, path)) is not None:
            self._load(lines, len(lines), path, partial(self._check, self._write_in_changes))
        elif len(session.entries) <= MAX_COMMANDS:
            printed = session_text.printed_lines(session)
            self._load(printed, len(session.entries), None, partial(self._check, self._reveal_played))
        self.changed.emit()

    def _load(self, lines: Iterable[str], count: int, path: Path | None, then: Callable[[], object]) -> None:
        def done(_: None) -> None:
            self.loaded = True
            then()

        self.typing.stop()
        self.checked, self.loaded, self._saver.path = None, False, path
        self.progress.run("Writing out the session", self._text.load(lines, count), done)

    def _reveal_played(self, _: CheckedText) -> None:
        """Show the line that the market stands after, unless the user has already gone elsewhere in the text."""
        if (line := self.played_line) and not self._text.textCursor().position():
            self._text.go_to(line)

    def _write_in_changes(self, checked: CheckedText) -> None:
        session = self._controller.client.explore.copy_session()
        if checked.scenario and session.is_short():
            self._mark_synced()
            unsaved, lines = self._saver.unsaved, self._text.source().split("\n")
            if changes := session_text.patches(lines, checked.scenario, checked.command_lines, session):
                self._text.apply(changes)
                self._text.document().setModified(unsaved)
            self._check()

    # From the text to the session

    def play_to_cursor(self) -> None:
        self._check(partial(self._play, self._text.line))

    def insert_expect(self, line: str) -> None:
        """After the command that the market stands at or, if the text is of another market, after the cursor."""

        def insert(_: CheckedText) -> None:
            after = self.played_line or self._text.line
            while self.played_line and self._text.keyword(after + 1) == "expect":
                after += 1
            self._text.apply([Patch(after + 1, 0, [line])])
            self._text.go_to(after + 1)
            self._check()

        self._check(insert)

    def _note_edit(self) -> None:
        self.checked = None
        self.progress.cancel()
        self.typing.start(_TYPING_PAUSE)

    def _check(self, then: Callable[[CheckedText], object] | None = None) -> None:
        def done(against: _SessionVersion | None, checked: CheckedText) -> None:
            self.checked, self._checked_against = checked, against
            if self._in_step():
                self._mark_synced()
            if then:
                then(checked)
            self.changed.emit()

        self.typing.stop()
        version = self._version()
        if self.checked and (self._checked_against == version or len(self.checked.command_lines) != version.commands):
            done(self._checked_against, self.checked)  # another check would find the same
        elif self.loaded:
            lines = self._text.blockCount()  # a day that has outrun its text is not sent: that would delay a click
            session = self._controller.client.explore.copy_session() if version.commands <= lines else None
            task = partial(check_text, self._text.source(), session)
            self.progress.compute("Checking the text", task, partial(done, version), long=lines > SHORT)

    def _play(self, line: int, checked: CheckedText) -> None:
        controller, count = self._controller, bisect_right(checked.command_lines, line)
        session, scenario = controller.client.explore.copy_session(), checked.scenario
        if checked.count_of(LineStatus.ERROR):
            self._text.go_to(checked.problems()[0])
            controller.show_message(f"Nothing was played: line {self._text.line:,} cannot be read.", "error")
        elif self._in_step() and (session.simulated or scenario is None or remarks_match(scenario, session)):
            controller.rewrite("Playing to the cursor", controller.client.explore.play_to(count))
        else:
            self.progress.run("Playing to the cursor", open_text(self._text.source(), count), self._replace_session)

    def _replace_session(self, client: Client) -> None:
        controller = self._controller

        def load() -> None:
            selected = controller.selection.id
            with controller.updates_blocked():  # or the editor would take the new session's text
                controller.load(client, self._saver.path)
                self._mark_synced()
                if selected and controller.view.order(selected):
                    controller.select(selected)
                if self.checked:
                    self.checked, self._checked_against = self.checked._replace(matches_session=True), self._synced

        if self._covers_session():
            load()
        else:
            controller.confirm_discard(load)

    def _note_saved(self) -> None:
        if self._in_step() and self._covers_session():
            self._controller.path = self._saver.path
            self._controller.client.controls.note_saved()
        self._controller.refresh()
