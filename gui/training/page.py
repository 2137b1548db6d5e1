"""One page of a lesson or a drill: read, predict or do, and then see why."""

from collections.abc import Callable, Iterator, Sequence
from html import escape

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLayout, QProgressBar, QWidget

from floorsim.gui import theme
from floorsim.gui.controller import Controller
from floorsim.gui.training import parts
from floorsim.gui.training.parts import AnswerForm, Hints, named, words
from floorsim.gui.training.sheet import Passage, Sheet
from floorsim.gui.training.stage import Mode, Stage
from floorsim.gui.widgets import ElidedLabel, button, card, column, describe, label, row
from floorsim.model.commands import Command
from floorsim.model.prices import Price
from floorsim.model.scenario.lesson_lines import Ask, Require, Task
from floorsim.model.training.lesson import Page
from floorsim.model.training.questions import Question, Verdict
from floorsim.model.training.tasks import Attempt, Check, caption, judge
from floorsim.model.training.telling import tell_each

Piece = QWidget | QLayout


class PageView(QWidget):
    answered = Signal(bool)  # a question, rightly or not; or a task, done or given up
    went_on = Signal()
    went_back = Signal()
    closed = Signal()

    def __init__(self, controller: Controller, stage: Stage) -> None:
        super().__init__()
        self._controller, self._stage = controller, stage
        self.form: AnswerForm | None = None
        self._hints_shown = 0
        self._onward = "Continue"
        self._act: Callable[[], object] = self.went_on.emit
        self._goal = self._note = ""
        self._draw_again: Callable[[], object] = lambda: None

        self.title = ElidedLabel("muted")
        self.exit = button("Course", self.closed.emit, "Back to the list of lessons. Your place is kept.", "flat")
        self.bar = describe(QProgressBar(), "Progress through the lesson")
        self.bar.setTextVisible(False)
        self.bar.setFixedHeight(4)
        self.body = Sheet("The page")
        self.back = button("Back", self.went_back.emit, "The page before.")
        self.skip = button("Skip", self.went_on.emit, "Go on, and leave this for later.", "flat")
        self.primary = button("Continue", lambda: self._act(), role="primary")
        self.primary.setMinimumHeight(30)
        top, bottom = row(self.title, self.exit), row(self.back, self.skip, self.primary)
        top.setStretch(0, 1)
        bottom.setStretch(2, 1)
        self.setLayout(column(column(top, self.bar, spacing=2), self.body, bottom, spacing=7))
        controller.price_clicked.connect(self._take_price)
        stage.scenery.rearranged.connect(self._take_focus)
        theme.signals.changed.connect(self._restyle)

    def set_place(self, title: str, done: int, total: int) -> None:
        """No total means that there is no end, and no way back."""
        self.title.setText(title)
        self.bar.setVisible(bool(total))
        self.bar.setRange(0, max(total, 1))
        self.bar.setValue(done)
        self.back.setVisible(bool(total))
        self.back.setEnabled(done > 0)

    def show_page(self, page: Page, onward: str, *, goal: str = "", note: str = "") -> None:
        """`onward` names the button that leaves it. A `goal` stands above its heading, and a `note` beside."""
        self._page, self._onward, self._goal, self._note, self._hints_shown = page, onward, goal, note, 0
        if isinstance(page.challenge, Ask):
            self._stage.show(page, Mode.PREDICTING)
            self._ask(Question(page))
        elif isinstance(page.challenge, Task):
            self._start_task()
        else:
            self._stage.show(page, Mode.WATCHING)
            self._lay_out(self._opening, onward, self.went_on.emit)

    def show_ending(self, pieces: Callable[[], Iterator[Piece]], onward: str, act: Callable[[], object]) -> None:
        self._lay_out(pieces, onward, act)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not event.isAutoRepeat():
            focus = self.focusWidget()
            (focus if isinstance(focus, type(self.primary)) and focus.hasFocus() else self.primary).click()
        elif event.key() in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):  # the focus is usually on a button below it
            self.body.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _lay_out(
        self, pieces: Callable[[], Iterator[Piece]], action: str, act: Callable[[], object], skip: bool = False
    ) -> None:
        self.form, self._act = None, act
        self._draw_again = lambda: self._lay_out(pieces, action, act, skip)
        self.primary.setText(action)
        self.primary.setAccessibleName(action)
        self.primary.setEnabled(True)
        self.skip.setVisible(skip)
        sheet = self.body.fill(column(*pieces(), None, spacing=9))
        if mark := sheet.findChild(QWidget, "news"):
            self._once_wrapped(mark, lambda: self.body.verticalScrollBar().setValue(mark.y()))
        self._take_focus()

    def _once_wrapped(self, piece: QWidget, scroll: Callable[[], object]) -> None:
        """A piece has its place only when the text above it has wrapped, which takes two passes."""
        QTimer.singleShot(0, piece, lambda: QTimer.singleShot(0, piece, scroll))

    def _take_focus(self) -> None:
        (self.form or self.primary).setFocus()

    def _restyle(self) -> None:
        if self.form is None:  # an open question has no links, and a half-typed answer must stay
            self._draw_again()

    def _opening(self) -> Iterator[Piece]:
        if self._goal:
            yield words(f"Goal: {self._goal}", "muted")
        if self._page.heading:
            heading = row(words(self._page.heading, "heading"), label(self._note, "caption"))
            heading.setStretch(0, 1)
            yield heading
        if narration := self._page.before.narration:
            yield Passage(narration)

    def _closing(self) -> Iterator[Piece]:
        if narration := self._page.after.narration:
            yield Passage(narration)

    # A question

    def _posed(self, question: Question, revealed: bool = False) -> Iterator[Piece]:
        yield from self._opening()
        captions = ("Before", "What happened") if revealed else ("In the market", "What happens next")
        cards = zip(captions, (question.working(), question.coming()), strict=True)
        yield parts.Abreast(*(parts.listed(caption, lines) for caption, lines in cards if lines), spacing=9)
        prompt = words(question.prompt, "strong")
        yield _news(prompt) if revealed else prompt

    def _ask(self, question: Question) -> None:
        def pieces() -> Iterator[Piece]:
            yield from self._posed(question)
            self.form = form = AnswerForm(question)
            form.changed.connect(lambda: self.primary.setEnabled(form.ready))
            form.changed.connect(lambda: self.body.ensureWidgetVisible(form))
            self.primary.setEnabled(False)
            yield form
            if self._page.hints:
                yield self._hints()

        self._lay_out(pieces, "Show me", lambda: self._reveal(question), skip=True)

    def _take_price(self, _: object, price: Price) -> None:
        if self.form and self.isVisible():
            self.form.take_price(price)

    def _reveal(self, question: Question) -> None:
        assert self.form
        verdict = question.mark(self.form.answer())

        def pieces() -> Iterator[Piece]:
            yield from self._posed(question, revealed=True)
            yield self._verdict(question, verdict)
            yield from self._closing()
            yield column(
                words("The market's reasons", "caption"), parts.reasons(self._controller, verdict.reasons), spacing=2
            )

        self._stage.show(self._page, Mode.WATCHING, played=True)
        self._lay_out(pieces, self._onward, self.went_on.emit)
        self.answered.emit(verdict.right)

    def _verdict(self, question: Question, verdict: Verdict) -> QWidget:
        answer = question.in_words(question.answer)
        if verdict.right:
            return card(column(_headline(f"✓ Right: {answer}.", "good")))
        lines = [_headline(f"✗ You said: {question.in_words(verdict.given)}.", "warning")]
        lines += [words(f"The answer: {answer}.", "strong")]
        if known := verdict.misconception:
            lines += [
                named(words(f"A common mistake: “{known.belief}.”"), "misconception"),
                words(known.truth, "muted"),
            ]
        return card(column(*lines, spacing=3))

    # A task

    def _start_task(self, last_try: Sequence[Command] = ()) -> None:
        self._stage.show(self._page, Mode.WORKING)
        self._stage.fill_ticket(last_try)
        self._set_task()

    def _set_task(self, objection: str = "") -> None:
        def pieces() -> Iterator[Piece]:
            yield from self._opening()
            goals = [f"○ {caption(require)}" for require in self._page.after.of(Require)]
            checklist = parts.listed("When the market runs, you must", goals)
            yield _news(checklist) if objection else checklist
            yield self._hints(self.show_solution, "With your order in place, press Run the market.")
            if objection:
                yield named(words(objection, "warning"), "objection")
            if objection and self._stage.actions():
                yield row(button("Start again", self._start_task, "Take back all that you have done here."), None)

        self._lay_out(pieces, "Run the market", self._run, skip=True)

    def _hints(self, solution: Callable[[], object] | None = None, aside: str = "") -> Hints:
        def note() -> None:
            self._hints_shown = hints.shown
            self._once_wrapped(hints, lambda: self.body.ensureWidgetVisible(hints, 0, hints.height()))

        hints = Hints(self._page.hints, self._hints_shown, solution, aside)
        hints.given.connect(note)
        return hints

    def _run(self) -> None:
        attempt = judge(self._page, self._stage.actions())
        if attempt.objection:
            self._set_task(attempt.objection)
            return
        self._stage.show(self._page, Mode.WATCHING, attempt.orders, played=True)
        self._show_attempt(attempt)
        if attempt.passed:
            self.answered.emit(True)

    def show_solution(self) -> None:
        attempt = judge(self._page, self._page.solution)
        self._stage.show(self._page, Mode.WATCHING, attempt.orders, played=True)
        self._show_attempt(attempt, given=True)
        self.answered.emit(False)

    def _show_attempt(self, attempt: Attempt, given: bool = False) -> None:
        def pieces() -> Iterator[Piece]:
            yield from self._opening()
            done = tell_each(attempt.orders, self._page.scene) or ["You changed nothing."]
            yield _news(parts.listed("One solution" if given else "What you did", done))
            if not given:
                yield _headline("✓ Done.", "good") if attempt.passed else _headline("✗ Not yet.", "warning")
            first_missed = next((check for check in attempt.checks if check.reasons), None)
            for check in attempt.checks:
                yield self._check(check)
                if check is first_missed:
                    yield parts.reasons(self._controller, check.reasons)
            if attempt.passed or given:
                yield from self._closing()
                yield row(button("Try it yourself" if given else "Try another way", self._start_task), None)
            else:
                yield self._hints(self.show_solution)

        if attempt.passed or given:
            self._lay_out(pieces, self._onward, self.went_on.emit)
        else:
            self._lay_out(pieces, "Try again", lambda: self._start_task(attempt.orders), skip=True)

    def _check(self, check: Check) -> QWidget:
        colours = theme.current().colours
        mark = f'<b style="color:{colours["good" if check.met else "warning"]}">{"✓" if check.met else "✗"}</b>'
        found = "" if check.met else f'<br><span style="color:{colours["warning"]}">{escape(check.found)}</span>'
        text = f"{mark} {escape(check.caption)}.{found} {parts.link('moment', 'See when')}"
        made = parts.linked(text, lambda _: self._controller.seek(self._controller.view.position_of(check.position)))
        made.setToolTip("The link winds the market back to that moment.")
        return named(made, "check")


def _headline(text: str, role: str) -> QWidget:
    made = named(words(text, role), "verdict")
    made.setStyleSheet("font-weight: bold")
    return made


def _news(widget: QWidget) -> QWidget:
    """Mark where the part that must be in sight begins."""
    return named(widget, "news")
