"""The scenario editor: the session's text beside the market, checked as it is typed."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Final

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QWidget

from floorsim.gui.controller import Controller, in_words
from floorsim.gui.explore import script
from floorsim.gui.explore.checking import MOST_ERRORS, Checked, Result, agrees, check, session_of
from floorsim.gui.explore.code_view import CodeView
from floorsim.gui.explore.drafts import read_draft
from floorsim.gui.explore.keeper import Keeper
from floorsim.gui.explore.parts import Busy, Hint
from floorsim.gui.panel import Panel
from floorsim.gui.widgets import ElidedLabel, button, card, column, label, row, set_role
from floorsim.gui.window import MainWindow
from floorsim.model.commands import Command
from floorsim.model.scenario.keywords import COMMAND_KEYWORDS, KEYWORDS
from floorsim.model.scenario.session_lines import From
from floorsim.model.session import INSTRUCTOR, Session, Work
from floorsim.model.session.document import lines_of
from floorsim.model.session.record import SHORT

MOST_COMMANDS: Final = 500_000
_PAUSE: Final = 300  # milliseconds without typing, before the text is checked


class EditorPanel(Panel):
    """The text is unfiltered, so it is the instructor's alone.

    While it has the session's commands, what is done in the window is written into it. Once the two differ, neither
    replaces the other unasked.
    """

    interval = 0.5

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        window = controller.parent()
        assert isinstance(window, MainWindow)
        self.checked: Checked | None = None  # of the text as it is
        self._tied: tuple[object, ...] = ()  # the session, when the text was last of it
        self._commands: list[Command] | None = None  # its commands then, if they are few
        self._in_step = self._loaded = self._loading = self._offered = False
        self._lines = 0

        self.text, self.hint, self.busy = CodeView(), Hint(), Busy(controller, self._work_ended)
        self.keeper = Keeper(self.text, window)
        self._typing = QTimer(self)
        self._typing.setSingleShot(True)
        self._typing.timeout.connect(lambda: self._when_checked(None))
        self._stage = QTimer(self)
        self._next_stage: Callable[[], object] = self.invalidate
        self._stage.setSingleShot(True)
        self._stage.timeout.connect(lambda: self._next_stage())
        self.text.edited.connect(self._note_edit)
        self.text.cursorPositionChanged.connect(self._tell)
        self.text.play_wanted.connect(self.play_to_cursor)
        self.text.save_wanted.connect(self.keeper.save)
        self.keeper.changed.connect(self.invalidate)
        self.keeper.saved.connect(self._note_saved)

        tip = "Put the market where this text has it after the cursor's line (Ctrl+Enter)."
        self.play = button("Play to cursor", self.play_to_cursor, tip, "primary")
        tip = "Write the selected order's present state into the text, as an expect line."
        self.expect = button("Add expect", lambda: self.add_expect(controller.selected or ""), tip)
        self.file = button("Text", lambda: None, "Save this text, start again, or bring back a draft.")
        self.file.setMenu(menu := QMenu(self))
        menu.aboutToShow.connect(partial(self._fill_menu, menu))
        self.notice, self.answer = label(wrap=True), button("Go on", lambda: self._answer())
        self._answer: Callable[[], object] = self.take
        self._notice = card(words := row(self.notice, self.answer))
        words.setStretch(0, 1)
        self.message, self.summary, self.name = label(wrap=True), ElidedLabel(), ElidedLabel("muted")
        self.next = button("Next problem", self.next_problem, "Go to the next error or failed expectation (F8).")
        QShortcut(QKeySequence("F8"), self, self.next_problem)
        foot = row(self.summary, self.next)
        foot.setStretch(0, 1)
        top = row(self.play, self.expect, self.file, self.name, spacing=4)
        top.setStretch(3, 1)
        self._page = QWidget()
        self._page.setLayout(page := column(top, self._notice, self.text, self.message, foot, spacing=5))
        page.setStretch(2, 1)
        body = column(self._page, self.hint, self.busy)
        body.setStretch(0, 1)
        body.setStretch(1, 1)
        self.set_body(body, margin=6)
        self.setFocusProxy(self.text)

    # The user's actions

    def take(self) -> None:
        """Show the session's own text. Any unsaved text goes among the drafts."""
        self.keeper.set_aside(self._take)

    def play_to_cursor(self) -> None:
        self._when_checked(partial(self._play, self.text.line))

    def add_expect(self, id: str) -> None:
        """After the command that the market stands at or, if the text is of another market, after the cursor."""
        self.refresh()
        if self._barred() or not self._loaded:
            return
        if line := self.controller.view.expect_line(id):
            self._when_checked(partial(self._insert, line))
        else:
            self.controller.say("Select an order first.", "warning")

    def next_problem(self) -> None:
        if problems := self.checked.problems() if self.checked else []:
            self.text.go_to(next((line for line in problems if line > self.text.line), problems[0]))
            self.text.setFocus()

    def restore(self, draft: Path) -> None:
        try:
            lines = read_draft(draft)
        except OSError as error:
            self.controller.alert("The draft cannot be read.", in_words(error))
            return

        def loaded() -> None:
            self._tied, self._commands = (self.controller.session,), None
            self.text.document().setModified(True)
            if self.keeper.keep():
                self.keeper.drafts.drop(draft)

        self._offered = True
        self.keeper.set_aside(partial(self._load, lines, len(lines), None, loaded))

    def _fill_menu(self, menu: QMenu) -> None:
        menu.clear()
        menu.addAction("&Save", self.keeper.save)
        menu.addAction("Save &as…", lambda: self.keeper.save_as())
        menu.addAction("Start again from the &market’s text", self.take)
        if drafts := self.keeper.drafts.earlier():
            submenu = menu.addMenu("Unsaved &drafts")
            for path, name in list(drafts.items())[:25]:
                submenu.addAction(name.replace("&", "&&"), partial(self.restore, path))

    # From the session to the text

    def _signature(self) -> tuple[object, ...]:
        session = self.controller.session
        return session, session.setup, len(session.entries), session.edits

    def _holds_session(self) -> bool:
        session = self.controller.session
        return self._tied == self._signature() and not session.forks and not session.marks

    def _tie(self) -> None:
        session = self.controller.session
        self._tied = self._signature()
        self._commands = [entry.command for entry in session.entries] if script.is_short(session) else None

    def _take(self) -> None:
        session, path = self.controller.session, self.controller.path
        self._tie()
        self._loaded = False
        if (written := script.as_written(session, path)) is not None:
            self._load(written, len(written), path, lambda: self._when_checked(self._follow))
        elif len(session.entries) <= MOST_COMMANDS:
            self._load(script.printed(session), len(session.entries), None, partial(self._when_checked, self._reveal))
        self.invalidate()

    def _reveal(self, checked: Checked) -> None:
        """Show the line that the market stands after, unless the user has already gone elsewhere in the text."""
        if self._in_step and (position := self.controller.view.position) and not self.text.textCursor().position():
            self.text.go_to(checked.command_lines[position - 1])

    def _load(self, lines: Iterable[str], count: int, path: Path | None, then: Callable[[], object]) -> None:
        def soon(act: Callable[[], object]) -> None:
            """A long text's stages each get a turn of their own, so that the window is drawn between them."""
            if count > SHORT:
                self._next_stage = act
                self._stage.start(0)
            else:
                act()

        def go_on() -> None:
            then()
            if self.checked is None and not self.busy.active:
                self._when_checked(None)

        def done(_: None) -> None:
            self._loaded, self._loading, self._lines = True, False, self.text.blockCount()
            soon(go_on)

        self.busy.cancel()
        self._typing.stop()
        self._stage.stop()
        self.checked, self._loaded, self._loading, self.keeper.path = None, False, True, path
        soon(lambda: self.busy.run("Writing out the session", self.text.load(lines, count), done))

    def _follow(self, checked: Checked) -> None:
        """Write what has been done in the window into the text."""
        self._tie()
        unsaved = self.keeper.unsaved
        if patches := script.patches(self.text.lines(), checked, self.controller.session):
            self.text.apply(patches)
            self.text.document().setModified(unsaved)
        self.checked = None
        self._when_checked(None)

    def _keep_up(self) -> None:
        session, checked = self.controller.session, self.checked
        if self._tied == self._signature():
            return
        same, short = self._tied[:1] == (session,), script.is_short(session)
        if same and (self.controller.running or self.busy.active or self._typing.isActive()):
            return
        if same and short and checked and checked.scenario and checked.commands == self._commands:
            self._follow(checked)
        elif not self.keeper.unsaved and not same:
            self.take()

    # From the text to the session

    def _note_edit(self) -> None:
        self.checked, self._in_step, self._offered = None, False, True
        self.busy.cancel()
        self._typing.start(_PAUSE)
        if self._lines != self.text.blockCount():  # the results would be beside the wrong lines
            self._lines = self.text.blockCount()
            self.text.show_results({}, None)

    def _when_checked(self, then: Callable[[Checked], object] | None) -> None:
        def work() -> Work[tuple[Checked, bool]]:
            checked = self.checked or (yield from check(self.text.lines()))
            signature = self._signature()
            if checked is self.checked and self._in_step and self._tied == signature:
                return checked, True
            return checked, (yield from agrees(checked, self.controller.session)) and signature == self._signature()

        def done(found: tuple[Checked, bool]) -> None:
            checked, self._in_step = found
            self.checked = checked
            if self._in_step:
                self._tie()
            if then:
                then(checked)
            self.invalidate()

        self._typing.stop()
        if self._loaded:
            self.busy.run("Checking the text", work(), done)

    def _play(self, line: int, checked: Checked) -> None:
        controller, session, count = self.controller, self.controller.session, checked.commands_through(line)
        if checked.scenario is None:
            self.text.go_to(checked.problems()[0])
            controller.say(f"Nothing was played: line {self.text.line:,} cannot be read.", "error")
        elif self._in_step and (not script.is_short(session) or _remarks_alike(checked, session)):
            controller.rewrite("Playing to the cursor", session.catch_up(count, count))
        else:
            self.busy.run("Playing to the cursor", session_of(checked.scenario, count), partial(self._start, checked))

    def _start(self, checked: Checked, session: Session) -> None:
        controller = self.controller

        def load() -> None:
            selected = controller.selected
            self._tied = session, session.setup, len(session.entries), session.edits
            controller.load(session, self.keeper.path)
            if selected and session.view.order(selected):
                controller.select(selected)
            self._when_checked(None)

        if self._holds_session():
            load()  # all that was done in that session is in the text, or was taken out of it on purpose
        else:
            controller.confirm_discard(load)

    def _insert(self, line: str, checked: Checked) -> None:
        after = self.text.line
        if self._in_step and (position := self.controller.view.position):
            after = checked.command_lines[position - 1]
            while self.text.keyword(after + 1) == "expect":
                after += 1
        self.text.apply([script.Patch(after + 1, 0, [line])])
        self.text.go_to(after + 1)
        self._when_checked(None)

    def _note_saved(self) -> None:
        controller, session = self.controller, self.controller.session
        if self._in_step and self._holds_session():
            controller.path = self.keeper.path
            session.note_saved(session.edits)
        controller.refresh()

    def _work_ended(self) -> None:
        self._loading = False
        QTimer.singleShot(0, self, self.invalidate)

    # Drawing

    def _barred(self) -> bool:
        return bool(self.controller.locked) or not self.controller.view.role.sees_all

    def restyle(self) -> None:
        self.text.restyle()

    def redraw(self) -> None:
        controller, barred = self.controller, self._barred()
        if not barred:
            self._keep_up()
        self._page.setVisible(self._loaded and not barred)
        self.hint.setVisible(barred or not self._loaded)
        if controller.locked:
            self.hint.tell("Not during an exercise", "The text would give the answers away. Any edits are kept.")
        elif barred:
            text = "A scenario’s text has every order’s hidden terms. Any edits are kept."
            self.hint.tell("For the instructor’s view", text, "Switch to it", partial(controller.set_role, INSTRUCTOR))
        elif len(controller.session.entries) > MOST_COMMANDS:
            text = f"The editor takes up to {MOST_COMMANDS:,} commands. Save the session, and edit its file."
            self.hint.tell("Too long to edit here", text)
        else:
            text = "Every command so far, as a scenario to edit."
            self.hint.tell("The session’s text", text, "Write it out", None if self._loading else self.take)
        behind = self._tied != self._signature()
        position, checked = controller.view.position, self.checked
        if checked and not barred:
            played = checked.command_lines[position - 1] if self._in_step and not behind and position else None
            self.text.show_results(checked.verdicts, played)
        order = controller.selected_order
        self.expect.setEnabled(order is not None)
        self.name.setText(f"{self.keeper.path.name if self.keeper.path else ''}{' (edited)' * self.keeper.unsaved}")
        self._show_notice(behind)
        self._tell()

    def _show_notice(self, behind: bool) -> None:
        notice, action = "", ""
        if self.keeper.trouble:
            notice, action, self._answer = self.keeper.trouble, "Save as…", self.keeper.save_as
        elif behind and not self._typing.isActive():
            kept = " Yours will be kept as a draft." if self.keeper.unsaved else ""
            notice, action, self._answer = f"The market and this text differ.{kept}", "Show its text", self.take
        elif not self._offered and (drafts := self.keeper.drafts.earlier()):
            path, name = next(iter(drafts.items()))
            notice, action, self._answer = f"Unsaved draft: {name}.", "Bring it back", partial(self.restore, path)
        else:
            self._offered = self._offered or self._loaded
        self._notice.setVisible(bool(notice))
        self.notice.setText(notice)
        self.answer.setText(action)
        self.answer.setAccessibleName(action or "Go on")

    def _tell(self) -> None:
        """The cursor's line's result, or else the first problem, or else how the cursor's kind of line is written."""
        if (checked := self.checked) is None:
            self.summary.setText("Not checked yet." if self._loaded and not self.busy.active else "")
            set_role(self.summary, "muted")
            return
        problems, line = checked.problems(), self.text.line
        told = line if line in checked.verdicts else problems[0] if problems else None
        word = self.text.keyword(line)
        if told:
            self.message.setText(f"Line {told:,}: {checked.verdicts[told].text}")
        else:
            usage = f"Write it as: {KEYWORDS[word].usage}" if word in COMMAND_KEYWORDS or word == "expect" else ""
            self.message.setText(usage or "One command a line. > narrates, and # starts a comment.")
        set_role(self.message, checked.verdicts[told].result.value[1] if told else "muted")
        self.summary.setText(_summary(checked))
        set_role(self.summary, "error" if problems else "good")
        self.next.setVisible(bool(problems))


def _summary(checked: Checked) -> str:
    errors, holding, failing = map(checked.count, (Result.ERROR, Result.HOLDS, Result.FAILS))
    if errors:
        return f"{errors}{'+' * (errors >= MOST_ERRORS)} line{'s' * (errors > 1)} cannot be read."
    if holding or failing:
        return f"Expectations that hold: {holding:,} of {holding + failing:,}."
    return "No errors."


def _remarks_alike(checked: Checked, session: Session) -> bool:
    """Whether the text's narration and expectations are the session's too, whoever gave each command."""
    assert checked.scenario is not None
    ours, theirs = checked.scenario.items, (*session.preamble, *lines_of(session.entries, session.marks))
    return [line for line in ours if type(line) is not From] == [line for line in theirs if type(line) is not From]
