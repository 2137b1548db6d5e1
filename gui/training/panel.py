"""The Learn panel: the welcome, the list of lessons, and the way through a lesson or a run of drills."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QStackedWidget

from floorsim.gui import importing
from floorsim.gui.controller import Controller, in_words
from floorsim.gui.panel import Panel
from floorsim.gui.training.contents import Contents, Welcome
from floorsim.gui.training.learners import learners_of
from floorsim.gui.training.page import PageView, Piece
from floorsim.gui.training.parts import words
from floorsim.gui.training.stage import Stage
from floorsim.gui.widgets import button, column, row
from floorsim.gui.window import MainWindow
from floorsim.model.scenario import ScenarioError
from floorsim.model.scenario.lesson_lines import Task
from floorsim.model.training import course as records
from floorsim.model.training import drills
from floorsim.model.training.course import course, key_of, record_of
from floorsim.model.training.drill_markets import KINDS
from floorsim.model.training.lesson import Lesson, lesson_in


class LessonWalk:
    def __init__(self, panel: "LearnPanel", lesson: Lesson) -> None:
        self._panel, self._view, self._progress = panel, panel.page, panel.learners.progress
        self.lesson, self.key = lesson, key_of(lesson)
        self.topic = self.key if self.key in course() else None
        self._title = f"{list(course()).index(self.key) + 1}. {lesson.title}" if self.topic else lesson.title
        self.index = 0

    def start(self) -> None:
        page = record_of(self._progress, self.key).page
        if not 0 < page < len(self.lesson.pages):
            records.start_afresh(self._progress, self.key)
            page = 0
        self.go_to(page)

    def go_to(self, index: int) -> None:
        if index < len(self.lesson.pages):
            records.note_page(self._progress, self.key, index)
            self.show(index)
        else:
            self._end()

    def show(self, index: int) -> None:
        self.index, pages = index, self.lesson.pages
        self._view.set_place(self._title, index, len(pages))
        lead = [] if index else [(f"Goal: {self.lesson.goal}", "muted")]
        if pages[index].fresh and index:
            lead = [("A fresh market", "caption")]
        self._view.show_page(pages[index], "Finish" if index == len(pages) - 1 else "Continue", lead)

    def forward(self) -> None:
        self.go_to(self.index + 1)

    def back(self) -> None:
        self.go_to(self.index - 1)

    def note(self, right: bool) -> None:
        records.note_result(self._progress, self.key, self.index, right)

    def _end(self) -> None:
        lesson, panel, record = self.lesson, self._panel, record_of(self._progress, self.key)
        self.index, questions, left = (
            len(lesson.pages),
            records.questions_in(lesson),
            records.still_to_do(lesson, record),
        )
        records.note_end(self._progress, self.key, lesson)
        topics = list(course())
        following = topics[topics.index(self.topic) + 1 :] if self.topic else []

        def pieces() -> Iterator[Piece]:
            yield words("Nearly there" if left else "Lesson finished", "heading")
            yield words(lesson.goal, "muted")
            if questions:
                right = len(set(questions) & set(record.right))
                yield words(f"You predicted {right} of {len(questions)} rightly at the first try.")
            for caption, pages in (("You skipped", left), ("Worth another look", sorted(record.wrong))):
                names = [lesson.pages[page].heading or f"Page {page + 1}" for page in pages if page < self.index]
                if names:
                    yield words(f"{caption}:" + "".join(f"\n• {name}" for name in names))
            if self.topic:
                yield row(button("Drill this topic", partial(panel.start_drills, self.topic)), None)
            if following and not left:
                yield words(f"Next: {course()[following[0]].title}.", "muted")

        self._view.set_place(self._title, self.index, self.index)
        if left:
            self._view.show_ending(pieces, "Go to what I skipped", partial(self.go_to, left[0]))
        elif following:
            self._view.show_ending(pieces, "Next lesson", partial(panel.start_topic, following[0]))
        else:
            self._view.show_ending(pieces, "Back to the course", panel.show_course)


class DrillWalk:
    def __init__(self, panel: "LearnPanel", topic: str | None, seed: int) -> None:
        self._view, self._progress = panel.page, panel.learners.progress
        self.topic, self._seed = topic, seed
        finished = [each for each in course() if record_of(self._progress, each).finished]
        self._topics = [topic] if topic else finished or list(course())
        self._number = self._asked = self._right = 0

    def start(self) -> None:
        self.forward()

    def forward(self) -> None:
        self._number += 1
        known = {
            kind: tally for kind, tally in drills.tallies(self._progress).items() if KINDS[kind].topic in self._topics
        }
        self.drill = drills.deal(drills.pick_kind(self._seed, self._number, known), self._seed, self._number)
        self._show_score()
        page = self.drill.page._replace(heading=f"Question {self._number:,}")
        self._view.show_page(page, "Next question")

    def back(self) -> None:
        """Drills have no way back."""

    def note(self, right: bool) -> None:
        self._asked, self._right = self._asked + 1, self._right + right
        drills.note_answer(self._progress, self.drill.kind, right)
        self._show_score()

    def _show_score(self) -> None:
        score = f"{self._right:,} of {self._asked:,} right" if self._asked else f"Seed {self._seed}"
        self._view.set_place(f"{score} · {course()[self.topic].title if self.topic else 'Mixed drills'}", 0, 0)


class LearnPanel(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        window = controller.parent()
        assert isinstance(window, MainWindow)
        self._window = window
        self.learners = learners_of(controller)
        self.walk: LessonWalk | DrillWalk | None = None
        self.stage = Stage(window)
        self.stage.lost.connect(self._stop)
        self.welcome = Welcome(partial(self.start_topic, next(iter(course()))), self._dismiss, self._real_day)
        self.contents = Contents(controller)
        self.contents.lesson_wanted.connect(self.start_topic)
        self.contents.drills_wanted.connect(self.start_drills)
        self.contents.copy_wanted.connect(self._copy)
        self.page = PageView(controller, self.stage)
        self.page.went_on.connect(lambda: self._step(lambda walk: walk.forward()))
        self.page.went_back.connect(lambda: self._step(lambda walk: walk.back()))
        self.page.answered.connect(lambda right: self._step(lambda walk: walk.note(right)))
        self.page.closed.connect(self.show_course)
        self.learners.changed.connect(self._stop)
        self._stack = QStackedWidget()
        for each in (self.contents, self.welcome, self.page):
            self._stack.addWidget(each)
        self.set_body(column(self._stack), margin=10)
        self.setFocusProxy(self.contents)
        self._listed = False

    def redraw(self) -> None:
        """A page has its own market, and changes only with the learner's moves."""
        if not self._listed and self.isVisible() and self.window().isVisible() and self._stack.currentIndex() == 0:
            self._listed = True
            self.contents.show_record()

    def show_welcome(self) -> None:
        self._stop()
        self._stack.setCurrentWidget(self.welcome)

    def show_course(self) -> None:
        self._stop()
        self.contents.setFocus()

    def continue_course(self) -> None:
        topic = records.next_topic(self.learners.progress)
        if topic:
            self.start_topic(topic)
        else:
            self.show_course()
            self.controller.say("You have finished every lesson. The drills go on without end.", "good")

    def start_topic(self, topic: str) -> None:
        self._begin(lambda: LessonWalk(self, course()[topic]))

    def start_drills(self, topic: str | None) -> None:
        def walk() -> DrillWalk:
            seed = self.contents.seed.value()
            self.contents.new_seed()
            return DrillWalk(self, topic, seed)

        self._begin(walk)

    def play_opened_lesson(self) -> None:
        """The window has just opened a lesson's file as if it were a scenario."""
        if lesson := self._opened_lesson():
            self._begin(lambda: LessonWalk(self, lesson))

    def picture_opened_lesson(self) -> None:
        """Its last page, played out, with nothing kept in anyone's progress."""
        if lesson := self._opened_lesson():
            self._stack.setCurrentWidget(self.page)
            LessonWalk(self, lesson).show(len(lesson.pages) - 1)
            if isinstance(lesson.pages[-1].challenge, Task):
                self.page.show_solution()

    def _opened_lesson(self) -> Lesson | None:
        try:
            return lesson_in(self.controller.session, self.controller.path)
        except ScenarioError as error:
            self.controller.alert("This file cannot be played as a lesson.", in_words(error))
            return None

    def _begin(self, make: Callable[[], LessonWalk | DrillWalk]) -> None:
        def begin() -> None:
            self._window.show_panel("learn")
            self.learners.progress.reload()
            self._stack.setCurrentWidget(self.page)
            self.walk = make()
            self._step(lambda walk: walk.start())

        if self.walk:
            begin()
        else:
            self._window.files.confirm_discard(begin)

    def _step(self, move: Callable[[LessonWalk | DrillWalk], object]) -> None:
        if self.walk:
            move(self.walk)
            self.learners.report()

    def _stop(self) -> None:
        walk, self.walk, self._listed = self.walk, None, True
        self.stage.leave()
        self._stack.setCurrentWidget(self.contents)
        self.contents.show_record(walk.topic if walk else None)

    def _dismiss(self) -> None:
        self._stop()
        self._window.docks.by_name["learn"].hide()
        self._window.docks.proportion(self._window.projector)
        self._window.setFocus()

    def _real_day(self) -> None:
        self._dismiss()
        importing.choose(self._window)

    def _copy(self, topic: str) -> None:
        def write(path: Path) -> None:
            self._window.files.write(path, records.copy_lesson(topic, path))

        self._window.files.ask_to_save("Copy the lesson", "Lessons (*.floor)", records.sources()[topic][0], write)
