"""The Class panel: the brief and the user's orders, a question while there is one, and what follows the bell."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from floorsim.gui.classroom.attendance import Attendance
from floorsim.gui.classroom.base_panel import AttendancePanel
from floorsim.gui.classroom.results import answer_counts, question_text, ranking_key, ranking_table
from floorsim.gui.classroom.words import headlines_in_words
from floorsim.gui.controller.controller import Controller
from floorsim.gui.training.learn.answer_form import AnswerForm
from floorsim.gui.training.learn.labels import reasons_label, verdict_label, wrapped_label
from floorsim.gui.widgets.controls import button, card, column, label, row, set_role
from floorsim.gui.widgets.forms import click_on_enter, container, stretched
from floorsim.gui.widgets.markdown import MarkdownView
from floorsim.model.classroom.class_view import ClassState, QuestionView
from floorsim.model.prices import Price
from floorsim.model.storage.atomic import atomic_write
from floorsim.model.visibility.roles import Seat


class ClassPanel(AttendancePanel):
    """Shows one page at a time."""

    interval = 0.5

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.page = QWidget()
        self._page_key: object = None
        self._layout = column(self.page)
        self.set_body(self._layout)

    @property
    def in_use(self) -> bool:
        """An auction may cover the brief once the clock runs."""
        return not self.controller.running

    def show_class(self) -> None:
        attendance, view = self.attendance, self.attendance.view
        question = view.question
        key = attendance, attendance.seat, question and (question.number, question.revealed)
        if key != self._page_key:
            self._page_key, old = key, self.page
            self.page = QuestionPage(attendance, question) if question else BriefPage(attendance)
            self._layout.replaceWidget(old, self.page)
            self.page.show()
            old.hide()
            old.deleteLater()
        if isinstance(self.page, BriefPage):
            self.page.redraw()
        elif question and isinstance(self.page, QuestionPage):
            self.page.redraw(question)


class BriefPage(QWidget):
    """What to do in this round or, after the bell, the ranking and the ways to look back."""

    def __init__(self, attendance: Attendance) -> None:
        super().__init__()
        self._attendance = attendance
        self.title, self.brief = wrapped_label("", "heading"), MarkdownView("Brief")
        self.orders, self.breaches = wrapped_label(""), wrapped_label("", "error")
        self._order_card = card(column(label("Your customers", "caption"), self.orders, self.breaches, spacing=2))
        self.headlines, self.note = wrapped_label("", "warning"), wrapped_label("", "muted")
        self.ranking = ranking_table(attendance.view.me.number)
        tip = "Rewind the whole round and ask why, with everyone's hidden interest in sight."
        self.replay = button("Open the replay", attendance.replays.open, tip)
        self.report = button("Save my report…", self._save_report, "Your score and its causes, as a web page.")
        self._spare = QWidget()
        parts = self.title, self.headlines, self._order_card, self.brief, self.note, self.ranking
        layout = column(*parts, row(self.replay, self.report), self._spare, spacing=8)
        self.setLayout(stretched(layout, {self.ranking: 1, self._spare: 1}))

    def redraw(self) -> None:
        view, is_broker = self._attendance.view, self._attendance.seat is Seat.BROKER
        over, ranked = view.state is ClassState.OVER, view.ranking is not None
        self.title.setText("The ranking" if ranked else view.title)
        self.brief.set_markdown(view.brief)
        self.brief.setVisible(bool(view.brief) and not (over or ranked))
        self.orders.setText("\n\n".join(view.orders))
        self._order_card.setVisible(bool(view.orders) and not ranked)
        texts = {
            self.breaches: f"Breaches: {', '.join(view.me.breaches)}" if view.me.breaches else "",
            self.headlines: "" if ranked else headlines_in_words(view, 3),
            self.note: self._note() if view.ranking is None else ranking_key(view.ranking),
        }
        for each, text in texts.items():
            each.setText(text)
            each.setVisible(bool(text))
        self.ranking.set_rows(view.ranking or ())
        self.ranking.setVisible(ranked)
        self._spare.setVisible(not ranked)
        self.replay.setVisible(view.can_look_back)
        self.report.setVisible(view.can_look_back and is_broker and bool(view.orders))

    def _note(self) -> str:
        view, seat = self._attendance.view, self._attendance.seat
        if view.state is ClassState.OVER:
            more = view.round < view.rounds
            return "This round is over, and another follows." if more else "The ranking will appear here."
        if seat is Seat.BROKER and not view.orders:
            return "You have no customer yet. Trade as you like, and the instructor may deal you one."
        if seat is Seat.DMM:
            return "You are the DMM: no auction runs, and no slow market ends, until you run it."
        return "You are watching, and see what the public sees." if seat is Seat.PUBLIC else ""

    def _save_report(self) -> None:
        attendance, files = self._attendance, self._attendance.window.files

        def write(path: Path, html: str) -> None:
            with atomic_write(path) as stream:
                stream.write(html)

        def save(path: Path) -> None:
            report = attendance.connection.seat.report()
            attendance.controller.jobs.run(
                "Scoring", report, lambda html: files.write_now(partial(write, html=html), path)
            )

        files.ask_to_save("Save my report", "Web pages (*.html)", "report.html", save)


class QuestionPage(QWidget):
    """The question and the user's answer or, once it is revealed, the right one and the class's."""

    def __init__(self, attendance: Attendance, question: QuestionView) -> None:
        super().__init__()
        self._attendance = attendance
        self.form, self.note = AnswerForm(question), wrapped_label("", "muted")
        self.send = button("Answer", self._answer, "You can change it until the answer is shown.", "primary")
        reveal = partial(attendance.request, attendance.connection.instructor.reveal)
        self.reveal = button(
            "Show the answers", reveal, "Close the question, and show everyone the answers.", "primary"
        )
        self.form.changed.connect(lambda: self.send.setEnabled(self.form.ready))
        self.send.setEnabled(False)
        if self.form.field:
            click_on_enter(self.send, self.form.field)
        attendance.controller.price_clicked.connect(self._take_price)
        self._answering = container(column(self.form, row(self.send, None), spacing=8))
        layout = column(question_text(question), self._answering, self.note, row(self.reveal, None), spacing=10)
        if revealed := question.revealed:
            if revealed.words:
                opening, tone = {
                    True: ("Right", "good"),
                    False: ("Not so. The answer", "error"),
                    None: ("The answer", ""),
                }[revealed.right]
                layout.addWidget(verdict_label(f"{opening}: {revealed.words}", tone))
            layout.addWidget(answer_counts(revealed.counts))
            layout.addWidget(reasons_label(attendance.controller, revealed.reasons))
        layout.addStretch()
        self.setLayout(layout)

    def redraw(self, question: QuestionView) -> None:
        is_open, is_instructor = question.revealed is None, self._attendance.is_instructor
        self._answering.setVisible(is_open and question.may_answer)
        self.reveal.setVisible(is_open and is_instructor)
        if is_instructor:
            self.note.setText(f"{question.answered:,} of {question.asked:,} have answered.")
        else:
            self.note.setText("Your answer is in. You can still change it." if question.given else "")
        set_role(self.note, "good" if question.given else "muted")
        self.note.setVisible(is_open and bool(self.note.text()))

    def _take_price(self, side: object, price: Price) -> None:
        if self._answering.isVisible():
            self.form.take_price(price)

    def _answer(self) -> None:
        self._attendance.request(self._attendance.connection.seat.answer, self.form.answer())
