"""Why: one sentence that is true of the selected order now, and its story beneath, newest first."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Final

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QSizePolicy

from floorsim.gui.controller.controller import Controller
from floorsim.gui.order_menu import add_moment_action, popup_menu
from floorsim.gui.panel import Panel
from floorsim.gui.style import theme
from floorsim.gui.text.order_names import listed_name
from floorsim.gui.text.order_words import hidden_note
from floorsim.gui.why.sentence import current_sentence
from floorsim.gui.why.story import FILTERS, OrderStory, make_entry
from floorsim.gui.widgets.citation_links import cited
from floorsim.gui.widgets.controls import button, card, choice, column, describe, label, row
from floorsim.gui.widgets.forms import stretched
from floorsim.gui.widgets.markdown import MarkdownView
from floorsim.gui.widgets.paragraph_list import Paragraph, ParagraphList
from floorsim.model.citations import Citation
from floorsim.model.events import Trade
from floorsim.model.explain.events import cite, statements
from floorsim.model.visibility.snapshot import Print

_CACHED_STORIES: Final = 8  # filtering a whole day's takes longer than a click should


class WhyPanel(Panel):
    """The selected order's events and, where the market goes step by step, what else the last command did."""

    interval = 0.12

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._story = OrderStory(None, ())
        self._story_of: Callable[[str | None], OrderStory] = partial(OrderStory, kinds=())
        self._key: tuple[object, ...] = ()
        self.narration = MarkdownView("Narration")
        self.step = button("Step", controller.step, "Play the next command ( . )", "primary")
        self._narration_card = card(row(self.narration, column(self.step, None), spacing=10))
        self._narration_card.setObjectName("narration")
        self.sentence = label(role="strong", wrap=True)
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.unfold = button("Details", self.invalidate, "Show the reasons, the arithmetic and the rules", "flat")
        self.unfold.setCheckable(True)
        self.details = describe(QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True), "Details of the sentence")
        self.details.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.details.linkActivated.connect(lambda link: controller.citation_clicked.emit(self._citations[int(link)]))
        self._citations: list[Citation] = []
        self.tools = self.filter = choice("Events to list", FILTERS.items(), "Which of the order's events to list.")
        self.filter.currentIndexChanged.connect(self.invalidate)
        self.feed = ParagraphList("Why", self._entry)
        self.feed.link_clicked.connect(self._open_citation)
        self.feed.chosen.connect(self._select_trade)
        self.feed.opened.connect(lambda number: controller.seek(self._story[number].position))
        self.feed.menu_wanted.connect(self._show_menu)
        first = stretched(row(self.sentence, column(self.unfold, None)), {self.sentence: 1})
        top = column(self._narration_card, first, self.details, spacing=4)
        top.setContentsMargins(8, 5, 8, 3)
        self.feed.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)  # narration has first call
        self.set_body(stretched(column(top, self.feed, spacing=0), {self.feed: 1}), margin=0)
        self.setFocusProxy(self.feed)

    def redraw(self) -> None:
        controller, view, id = self.controller, self.controller.view, self.controller.selection.id
        kinds = FILTERS[self.filter.currentText()]
        key = controller.epoch, theme.current().name, kinds, self.unfold.isChecked()
        if key != self._key:
            self._key = key
            folding = controller.timed and bool(kinds)
            self._story_of = lru_cache(_CACHED_STORIES)(partial(OrderStory, kinds=kinds, folding=folding))
        story = self._story_of(id)
        same, self._story = story is self._story, story
        others, passed = story.others, story.passed
        story.update(view, with_others=not controller.timed)
        self.feed.empty = "Select an order to see why it moves, stays and fills."
        if story.own:
            self.feed.empty = "Nothing of that kind yet."
        elif view.narration:
            self.feed.empty = "What each command does, and why, will be told here."
        elif not (controller.selection.id or controller.live):
            self.feed.empty = hidden_note(view) or self.feed.empty
        self.feed.show_entries(len(story), same and others == story.others, newest_changed=passed != story.passed)

        # A scenario speaks before its next command, and its words stay until it speaks again.
        narration = view.narration
        self._narration_card.setVisible(bool(narration) and not self.controller.captioned)
        self.narration.set_markdown(narration)
        self.step.setVisible(view.has_next and not controller.timed)
        self._show_sentence()

    def _show_sentence(self) -> None:
        text, citation, details = current_sentence(self.controller.view, self.controller.selection.id)
        lines = [*([("", citation)] if citation else []), *((each.text, each.citation) for each in details)]
        self._citations = [citation for _, citation in lines]
        self.sentence.setText(text)
        self.unfold.setText("▾ Details" if self.unfold.isChecked() else "▸ Details")
        if self.unfold.isChecked():
            self.details.setText("<br>".join(cited(*line, index, colour="muted") for index, line in enumerate(lines)))
        self.details.setVisible(self.unfold.isChecked() and bool(lines))

    def _entry(self, number: int) -> Paragraph:
        story, controller, order = self._story, self.controller, self.controller.selection.order
        stays, details = story.folded_note(number), self.unfold.isChecked()
        entry = make_entry(controller.view, story[number], story.id, controller.timed, stays, details)
        return entry._replace(html=entry.html.replace(order.id, listed_name(order))) if order else entry

    def _open_citation(self, number: int, link: str) -> None:
        self.controller.citation_clicked.emit(statements(self._story[number].event)[int(link)].citation)

    def _select_trade(self, number: int) -> None:
        position, time, event = self._story[number]
        if isinstance(event, Trade):
            self.controller.select_trade(Print(position, time, event))

    def _show_menu(self, number: int, where: QPoint) -> None:
        position, time, event = self._story[number]
        menu = popup_menu(self)
        add_moment_action(menu, self.controller, position)
        menu.addAction("Copy", partial(QGuiApplication.clipboard().setText, self.feed.text(number)))
        for citation in dict.fromkeys(each.citation for each in statements(event)):
            menu.addAction(f"Note on {cite(citation)}", partial(self.controller.citation_clicked.emit, citation))
        if isinstance(event, Trade):
            self.controller.trade_menu_opening.emit(menu, Print(position, time, event))
        menu.popup(where)
