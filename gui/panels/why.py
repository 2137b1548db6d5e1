"""Why: the selected order's story in words, newest first, under a scenario's narration."""

from collections.abc import Sequence
from functools import partial
from html import escape
from typing import Final

from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication

from floorsim.gui import figures, theme
from floorsim.gui.controller import Controller
from floorsim.gui.markdown import MarkdownView
from floorsim.gui.order_menu import popup_menu
from floorsim.gui.panel import Panel
from floorsim.gui.panels.feed import Entry, Feed
from floorsim.gui.panels.order_words import summary
from floorsim.gui.widgets import button, card, choice, column, label, row
from floorsim.model.citations import Citation
from floorsim.model.events import Amended, BlockStep, Cancelled, Event, Moved, Notice, Placed, Rejected, Stayed, Trade
from floorsim.model.scenario.explain import cite, explain_reason, headline, statements
from floorsim.model.session import Happening, Print

_FILTERS: Final[dict[str, tuple[type, ...]]] = {
    "Main events": (Placed, Moved, Stayed, Trade, Amended, Cancelled, Rejected, Notice, BlockStep),
    "Everything": (),  # refills and priority too
    "Moves and fills": (Placed, Moved, Trade),
    "Moves": (Placed, Moved),
    "Fills": (Trade,),
}
_COLOURS: Final[dict[type, str]] = {
    Moved: "mine",
    Placed: "mine",
    Trade: "good",
    Rejected: "error",
    Notice: "warning",
    Cancelled: "warning",
}
_FILLS_LISTED: Final = 40  # an auction can have thousands


class WhyPanel(Panel):
    """With no order selected, it tells what the last command did."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.narration = MarkdownView("Narration")
        self.step = button("Step", controller.step, "Play the next command ( . )", "primary")
        self._narration_card = card(row(self.narration, self.step, spacing=10))
        self._narration_card.setObjectName("narration")
        self.subject = label(wrap=True, role="muted")
        self.filter = choice("Show", _FILTERS.items(), "Which of the order's events to list.")
        self.filter.currentIndexChanged.connect(self.invalidate)
        self.feed = Feed("Why", self._entry)
        self.feed.link_clicked.connect(self._follow)
        self.feed.chosen.connect(self._choose)
        self.feed.opened.connect(lambda number: controller.seek(self._happening(number).position))
        self.feed.menu_wanted.connect(self._show_menu)
        self.tools = self.filter
        top = column(self._narration_card, self.subject, spacing=4)
        top.setContentsMargins(8, 5, 8, 3)
        layout = column(top, self.feed, spacing=0)
        layout.setStretch(1, 1)
        self.set_body(layout, margin=0)
        self.setFocusProxy(self.feed)
        self._story: Sequence[Happening] = ()
        self._key: tuple[object, ...] = ()
        self._kept: list[int] | None = None  # the story's rows that pass the filter
        self._sifted = 0

    def redraw(self) -> None:
        controller, view = self.controller, self.controller.view
        self._show_narration()
        id, order = controller.selected, controller.selected_order
        story = view.story(id) if id else ()
        key: tuple[object, ...] = controller.session, controller.session.epoch, theme.current().name
        if story:
            self.subject.setText(f"{id} {summary(order)}" if order else f"{id} was not accepted.")
            kinds = _FILTERS[self.filter.currentText()]
            key += (id, kinds)
        else:
            self.subject.setText("")
            events = view.events() if not controller.running else ()
            story, kinds = [Happening(view.position, view.clock, event) for event in events], ()
            key += (view.position, len(story))
        self.filter.setEnabled(bool(order))
        self.subject.setVisible(bool(self.subject.text()) and self._narration_card.isHidden())
        same, self._key, self._story = key == self._key, key, story
        self._sift(kinds, same)
        self.feed.empty = (
            "Nothing of that kind yet." if story else "Select an order to see why it moves, stays and fills."
        )
        self.feed.show_entries(len(story) if self._kept is None else len(self._kept), same)

    def _show_narration(self) -> None:
        """A scenario speaks before its next command, and its words stay until it speaks again."""
        view = self.controller.view
        text = view.narration()
        self._narration_card.setVisible(bool(text))
        if text:
            self.narration.set_markdown(text)
            self.step.setVisible(self.controller.session.next_time is not None and not self.controller.timed)

    def _sift(self, kinds: tuple[type, ...], same: bool) -> None:
        if not kinds:
            self._kept = None
            return
        if not same or self._kept is None:
            self._kept, self._sifted = [], 0
        story = self._story
        while self._kept and self._kept[-1] >= len(story):
            self._kept.pop()
        self._kept += [row for row in range(self._sifted, len(story)) if type(story[row].event) in kinds]
        self._sifted = len(story)

    def _happening(self, number: int) -> Happening:
        return self._story[number if self._kept is None else self._kept[number]]

    def _entry(self, number: int) -> Entry:
        position, time, event = self._happening(number)
        colours, id = theme.current().colours, self.controller.selected
        lead = escape(_lead(event, id))
        lines = [f"{lead if isinstance(event, Stayed) else f'<b>{lead}</b>'} {escape(explain_reason(event.reason))}"]
        said = statements(event)
        lines += [
            f"<span style='color:{colours['muted']}'>{escape(each.text)}</span>" for each in said[1 : _FILLS_LISTED + 1]
        ]
        link = f"color:{colours['accent']}; text-decoration:none; font-size:{theme.current().px(11.5)}px"
        html = "<br>".join(
            f"{line} <a href='{place}' style='{link}'>{escape(cite(each.citation)).replace(' ', '&nbsp;')}</a>"
            for place, (line, each) in enumerate(zip(lines, said, strict=False))
        )
        if len(said) > len(lines):
            html += f"<br>And {len(said) - len(lines):,} more fills."
        stamp = figures.clock(time) if self.controller.timed else f"Step {position:,}"
        return Entry(stamp, f"<div style='color:{colours['text']}'>{html}</div>", _COLOURS.get(type(event), "border"))

    def _citations(self, number: int) -> list[Citation]:
        return [each.citation for each in statements(self._happening(number).event)]

    def _follow(self, number: int, link: str) -> None:
        self.controller.citation_clicked.emit(self._citations(number)[int(link)])

    def _choose(self, number: int) -> None:
        position, time, event = self._happening(number)
        if isinstance(event, Trade):
            self.controller.select_trade(Print(position, time, event))

    def _show_menu(self, number: int, where: QPoint) -> None:
        menu, text, position = popup_menu(self), self.feed.text(number), self._happening(number).position
        menu.addAction("Go to this moment", lambda: self.controller.seek(position))
        menu.addAction("Copy", lambda: QGuiApplication.clipboard().setText(text))
        for citation in dict.fromkeys(self._citations(number)):
            menu.addAction(f"Note on {cite(citation)}", partial(self.controller.citation_clicked.emit, citation))
        menu.popup(where)


def _lead(event: Event, id: str | None) -> str:
    """A trade is told from the selected order's side."""
    if isinstance(event, Trade) and (own := [fill for fill in event.fills if fill.id == id]):
        shares, verb = sum(fill.shares for fill in own), "bought" if own[0].side > 0 else "sold"
        part = f" of the {event.shares:,} traded" if shares < event.shares else ""
        return f"{id} {verb} {shares:,}{part} at {figures.price(event.price)}."
    return headline(event)
