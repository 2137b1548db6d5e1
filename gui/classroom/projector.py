"""The projector's view: how to join, the public market, a question and the ranking, in large type."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate, zip_longest
from typing import Final

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QDialog, QWidget

from floorsim.gui.charts.price.panel import PricePanel
from floorsim.gui.classroom.attendance import Attendance
from floorsim.gui.classroom.link import FRAME_MS, Link, LinkMaker
from floorsim.gui.classroom.ranking_board import RankingBoard
from floorsim.gui.classroom.results import answer_counts, question_text, ranking_key
from floorsim.gui.classroom.words import NOT_ANSWERING, headlines_in_words, round_in_words, state_in_words
from floorsim.gui.controller.controller import Controller, Lock
from floorsim.gui.shell.window import MainWindow
from floorsim.gui.text import figures
from floorsim.gui.training.learn.labels import wrapped_label
from floorsim.gui.widgets.controls import ElidedLabel, card, column, label, row, set_role
from floorsim.gui.widgets.forms import container, fill_spare_room, stretched
from floorsim.gui.widgets.markdown import safe_document
from floorsim.gui.widgets.table import Column, Table
from floorsim.model.classroom.class_view import ClassState, QuestionView
from floorsim.model.prices import BUY, SELL, Lot, Side
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.visibility.roles import PUBLIC
from floorsim.model.visibility.snapshot import Snapshot

_LEVELS: Final = 10
_MAX_CHOICES: Final = 4
_LINE: Final = 75  # characters, in a line of a question's facts or reasons
_MORE: Final = "The rest is on your own screen."
_LINES: Final = 30  # of ordinary type, in the window's height
_Level = tuple[Lot | None, Lot | None]  # a bid and an offer


def toggle_projector(window: MainWindow) -> None:
    if shown := next((each for each in window.findChildren(ProjectorView) if each.isVisible()), None):
        shown.close()
    elif (attendance := Attendance.of(window.controller)) and attendance.is_instructor:
        projector = ProjectorView(attendance)
        if other := next((each for each in window.screen().virtualSiblings() if each != window.screen()), None):
            projector.setGeometry(other.geometry())
            projector.showFullScreen()
        else:
            projector.show()


def _book_columns() -> list[Column[_Level]]:
    def of(title: str, index: int, side: Side, is_price: bool) -> Column[_Level]:
        def text(level: _Level) -> str:
            lot = level[index]
            return "" if lot is None else figures.price(lot.price) if is_price else figures.shares(lot.size)

        return Column(title, text, "00,000", colour=lambda _: side.word if is_price else None)

    return [
        of("Shares", 0, BUY, False),
        of("Bid", 0, BUY, True),
        of("Offer", 1, SELL, True),
        of("Shares", 1, SELL, False),
    ]


def _book(view: Snapshot) -> list[_Level]:
    def shown(side: Side) -> list[Lot]:
        lots = (Lot(size=each.ordinary + each.pegged, price=each.price) for each in view.depth[side])
        return [lot for lot in lots if lot.size][:_LEVELS]

    return list(zip_longest(shown(BUY), shown(SELL)))


def _as_many_as_fit(sentences: Sequence[str], lines: int) -> list[str]:
    used = accumulate(len(each) // _LINE + 1 for each in sentences)
    kept = [each for each, total in zip(sentences, used, strict=True) if total <= lines]
    return kept if len(kept) == len(sentences) else [*kept, _MORE]


class ProjectorView(QDialog):
    """Its market comes by a link of its own, and is drawn only while the host filters it for the public.

    Of the class it shows only what every student may see. An exam has no public market.
    """

    def __init__(self, attendance: Attendance) -> None:
        super().__init__(attendance.window, Qt.WindowType.Window)
        self._attendance = attendance
        self._link: Link | None = None
        self._market: Controller | None = None
        self._chart: PricePanel | None = None
        self._question_key: object = None
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Projector (F11 fills the screen)")
        self._lay_out()
        self.resize(attendance.window.size() * 0.9)
        full_screen = Qt.WindowState.WindowFullScreen
        QShortcut(QKeySequence("F11"), self, lambda: self.setWindowState(self.windowState() ^ full_screen))
        self._timer = QTimer(self, interval=2 * FRAME_MS)
        self._timer.timeout.connect(self._take_news)
        self._maker = LinkMaker(self)
        self._maker.made.connect(self._take_link)
        self._maker.failed.connect(partial(attendance.controller.alert, "The projector cannot show the market."))
        if not attendance.view.exam:
            self._maker.start(partial(attendance.link.another, "Projector"))
        attendance.changed.connect(self.redraw)
        attendance.left.connect(self.reject)
        self.finished.connect(self._hang_up)
        self.redraw()

    def _lay_out(self) -> None:
        self.title, self.state = ElidedLabel("heading", steady=True), label()
        self.quotes, self.round = ElidedLabel("strong", steady=True), label(role="muted")
        self.headline, self.joined = wrapped_label("", "warning"), label(role="caption")
        top = row(column(self.title, self.state, spacing=0), spacing=20)
        top.setStretch(0, 1)
        self.address, self.code = label(role="heading"), label(role="heading")
        address = column(label("Class ▸ Join at", "caption"), self.address, spacing=0)
        top.addWidget(card(row(address, column(self.joined, self.code, spacing=0), spacing=30)))
        head = container(column(top, stretched(row(self.quotes, self.round), {self.quotes: 1}), spacing=12))
        self.book, self.ranking = Table("The Exchange's book", _book_columns()), RankingBoard()
        self.text, self.question, self.answered = wrapped_label(""), QWidget(), label(role="muted")
        self._question_box, self._chart_box = column(self.question, self.answered, None), column()
        self._question_side, self._chart_side = container(self._question_box), container(self._chart_box)
        widths = {self.book: 2, self._chart_side: 3, self._question_side: 3, self.ranking: 1, self.text: 1}
        for each in widths:
            fill_spare_room(each)
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        body = container(stretched(row(*widths, spacing=24), widths))
        layout = stretched(column(head, body, self.headline, spacing=12), {body: 1})
        layout.setContentsMargins(24, 16, 24, 16)
        self.setLayout(layout)
        self._large = head, self.headline, self.book, self.text, self._question_side

    def _take_link(self, link: Link) -> None:
        self._link = link
        self._timer.start()
        self._follow_market()

    def _hang_up(self) -> None:
        self._maker.cancel()
        self._timer.stop()
        if self._link:
            self._link.close()

    def _take_news(self) -> None:
        if self._link and self._link.take_news():
            self._follow_market()

    @property
    def public(self) -> Snapshot | None:
        """None after a new round or a reconnection too, until the host has been asked again to filter it."""
        view = self._link.connection.client.snapshot() if self._link else None
        return view if view and view.role == PUBLIC else None

    def _follow_market(self) -> None:
        assert self._link
        if self.public is None:
            with suppress(NotAllowed):
                self._link.connection.instructor.look_through(PUBLIC)
        if self.public and self._market is None:
            self._market = Controller(self._link.connection.client)
            self._market.setParent(self)
            self._market.lock(~Lock(0))
            chart = self._chart = PricePanel(self._market)
            chart.legend.hide()  # the lines have their own labels
            chart.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            chart.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self._chart_box.addWidget(chart)
            self._size_type()
        self.redraw()
        if self.public and self._market:
            self._market.playback.follow(self._attendance.view.state is ClassState.RUNNING, self._attendance.view.speed)

    def redraw(self) -> None:
        attendance, view = self._attendance, self._attendance.view
        ranked = view.ranking is not None
        market, question = None if ranked else self.public, None if ranked else view.question
        state, tone = state_in_words(view) if attendance.is_connected else (NOT_ANSWERING, "error")
        self.title.setText(view.title)
        self.state.setText(state)
        set_role(self.state, tone)
        self.round.setText(round_in_words(view, attendance.connection.client.snapshot().clock))
        addresses, code = attendance.connection.joining
        self.address.setText("".join(addresses[:1]))
        self.code.setText(code)
        self.joined.setText(f"with the code  ({sum(seat.connected for seat in view.seats)} here)")
        self.headline.setText("" if ranked else headlines_in_words(view, 1))
        self.headline.setVisible(bool(self.headline.text()))
        self.quotes.setText("" if view.ranking is None else ranking_key(view.ranking))
        set_role(self.quotes, "muted" if ranked else "strong")
        if market:
            bid, offer = (figures.price(lot.price if lot else None) for lot in market.nbbo)
            parts = market.setup.symbol, figures.clock(market.clock), market.phase.title(), f"NBBO {bid} × {offer}"
            self.quotes.setText("      ".join((*parts, f"Last {figures.price(market.last_sale)}")))
            self.book.set_rows(_book(market))
        if question:
            self._show_question(question)
        self.ranking.set_rows(view.ranking or ())
        if text_only := not (ranked or market or question):
            self.text.setText(safe_document(view.brief).toPlainText())
        for each, shown in (
            (self.book, market),
            (self._chart_side, market and not question),
            (self._question_side, question),
            (self.ranking, ranked),
            (self.text, text_only),
        ):
            each.setVisible(bool(shown))

    def _show_question(self, question: QuestionView) -> None:
        revealed = question.revealed
        self.answered.setText("" if revealed else f"{question.answered:,} of {question.asked:,} have answered.")
        if (key := (question.number, revealed)) == self._question_key:
            return
        if revealed:
            room = 11 - min(sum(each.right or each.students > 0 for each in revealed.counts), 7)
            why = [
                wrapped_label(each, "caption")
                for each in _as_many_as_fit([each.text for each in revealed.reasons], room)
            ]
            parts = [
                question_text(question._replace(facts=question.facts[-1:])),
                answer_counts(revealed.counts, 16),
                *why,
            ]
        else:
            few = question.choices if len(question.choices) <= _MAX_CHOICES else ()  # each student has them all
            facts = *_as_many_as_fit(question.facts[:-1], 12 - len(few)), *question.facts[-1:]
            parts = [question_text(question._replace(facts=facts)), *map(wrapped_label, few)]
        self._question_key, old, self.question = key, self.question, container(column(*parts, spacing=6))
        self._question_box.replaceWidget(old, self.question)
        old.hide()
        old.deleteLater()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._size_type()
        super().resizeEvent(event)

    def _size_type(self) -> None:
        """The type grows with the window."""
        size = max(13, min(self.height(), self.width() * 9 // 16) // _LINES)
        scales = {"heading": 1.5, "sentence": 1.15, "caption": 0.8, "muted": 0.85}
        roles = "".join(
            f'QLabel[role="{role}"] {{ font-size: {round(size * scale)}px }}' for role, scale in scales.items()
        )
        for each in self._large:
            each.setStyleSheet(f"QWidget, QHeaderView::section {{ font-size: {size}px }} {roles}")
        if self._chart:
            self._chart.plot.font_size = size
            self._chart.plot.restyle()
            self._chart.invalidate()
