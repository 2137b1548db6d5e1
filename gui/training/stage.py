"""Putting a lesson's page on the real window, and keeping the window from giving its answer away."""

from collections.abc import Sequence, Set
from enum import Enum, auto
from typing import TYPE_CHECKING, Final

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal

from floorsim.gui import theme
from floorsim.gui.controller import Lock
from floorsim.gui.panels.ticket import TicketPanel
from floorsim.gui.registry import Place
from floorsim.model.commands import Command, Desk, Enter
from floorsim.model.prices import BUY
from floorsim.model.scenario.lesson_lines import Ask, Task
from floorsim.model.session import INSTRUCTOR, MARKET_MAKER, PUBLIC, Entry, Origin, Session, broker, finish
from floorsim.model.training.lesson import Page
from floorsim.model.training.telling import is_yours

if TYPE_CHECKING:
    from floorsim.gui.window import MainWindow

_ROLES: Final = {"instructor": INSTRUCTOR, "broker": broker(), "dmm": MARKET_MAKER, "public": PUBLIC}
# These show only what has happened. Any other panel might look ahead, as a ticket's preview does.
_HARMLESS: Final = frozenset({"learn", "ladder", "price", "depth", "orders", "fills", "tape", "why"})
_WANTED: Final = _HARMLESS - {"depth"}
_CALLED: Final = frozenset({"auction", "blocks"})  # they open by themselves, as tabs beside the lesson


class Mode(Enum):
    WATCHING = auto()
    PREDICTING = auto()  # the user's hands are off the market
    WORKING = auto()


_LOCKS: Final = {Mode.WATCHING: Lock(0), Mode.PREDICTING: Lock.MARKET | Lock.RULEBOOK, Mode.WORKING: Lock.RULEBOOK}


class Stage(QObject):
    """The commands that a page holds back are in no session until the learner commits, so no control can reach them."""

    lost = Signal()  # the user went on to something else

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._controller = window, window.controller
        self._session: Session | None = None
        self._page: Page | None = None
        self._mode = Mode.WATCHING
        self._focus: str | None = None
        self._highlights: Sequence[str] = ()
        self._was_open: dict[bool, set[str]] = {}  # by whether it is projector mode
        self._projector = window.projector
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self._follow_layout)
        self._controller.session_replaced.connect(self._note_replacement)
        self._controller.submitted.connect(self._note_action)
        self._controller.price_clicked.connect(self._keep_order_in_view)
        for dock in window.docks.by_name.values():
            dock.visibilityChanged.connect(self._note_layout)
        window.installEventFilter(self)

    def show(self, page: Page, mode: Mode, orders: Sequence[Command] = (), *, played: bool = False) -> None:
        """The page's scene, then the learner's `orders` and, if `played`, what was held back."""
        later = page.after.commands if played else ()
        entries = [Entry(command, Origin.FILE) for command in (*page.scene, *orders, *later)]
        self._session = session = Session(page.setup, entries=entries)
        self._page, self._mode = page, mode
        finish(session.catch_up(len(entries), len(entries)))
        session.role = _ROLES[page.view]
        judged = played and isinstance(page.challenge, Task)
        self._highlights = page.after.highlights if played else []
        self._highlights = self._highlights or ([] if judged else page.before.highlights)
        first = self._note_panels()
        self._controller.load(session)
        self._controller.locked = _LOCKS[mode]  # `select` redraws
        asked = page.challenge.ids if isinstance(page.challenge, Ask) else ()
        own = [each.id for each in (*page.scene, *orders) if isinstance(each, Enter) and is_yours(each)]
        placed = [each.id for each in orders if isinstance(each, Enter)]
        self._focus = next((id for id in (*placed[::-1], *asked, *own[::-1]) if session.view.order(id)), None)
        self._controller.select(self._focus)
        self._controller.say("")
        self._arrange(first)
        if isinstance(page.challenge, Task):
            self.fill_ticket(orders)
        self._enable_tickets(not judged)  # a new try starts from a new market

    def actions(self) -> list[Command]:
        return [entry.command for entry in self._controller.session.entries if entry.origin is Origin.USER]

    def fill_ticket(self, last_try: Sequence[Command]) -> None:
        """With the learner's last try, or else blank: the ticket's usual suggestion would do half the task."""
        ticket = self._window.panel("ticket")
        assert isinstance(ticket, TicketPanel)
        ticket.refresh()
        order = next((each for each in last_try[::-1] if isinstance(each, Enter) and is_yours(each)), None)
        ticket.form.load(order or Enter(Desk.BROKER, "", BUY, 0, None))
        if order is None:
            ticket.form.suggest(size=None)
        ticket.invalidate()

    def leave(self) -> None:
        """Give the user's panels back. The market stays, to play with."""
        if self._controller.session is self._session:
            self._controller.lock(Lock(0))
        self._session = self._page = None
        self._mode = Mode.WATCHING
        self._window.highlight(())
        self._enable_tickets(True)
        self._window.docks.by_name["ladder"].body.setViewportMargins(0, 0, 0, 0)
        self._follow_layout()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Close and self._page:  # before the window remembers its layout
            self.lost.emit()
        return False

    def _enable_tickets(self, enabled: bool) -> None:
        for dock in self._window.docks.by_name.values():
            if dock.entry.place is Place.TICKET:
                dock.body.setEnabled(enabled)

    def _open_now(self) -> set[str]:
        return {name for name, dock in self._window.docks.by_name.items() if not dock.isHidden()}

    def _note_panels(self) -> bool:
        """Remember the user's own panels. False if they are remembered already."""
        self._projector, first = self._window.projector, self._window.projector not in self._was_open
        self._was_open.setdefault(self._projector, self._open_now())
        return first

    def _arrange(self, first: bool) -> None:
        assert self._page
        window, docks = self._window, self._window.docks.by_name
        names = [name for name in self._highlights if self._mode is not Mode.PREDICTING or _is_harmless(name)]
        wanted = {"ladder", *(_WANTED & self._was_open[self._projector]), *map(_panel_of, names)}
        if isinstance(self._page.challenge, Task):
            wanted |= {"ticket", *map(_panel_of, self._page.before.highlights)}
        beside = set() if self._mode is Mode.PREDICTING else self._open_now() & _CALLED
        if self._open_only(wanted | beside) or first or beside:
            self._make_room()
        docks["ladder"].body.setViewportMargins(4, 2, 4, 2)  # so that a ring does not cover a peg's bracket
        if len(window.highlight(names)) < len(names):
            self._controller.say(
                f"This window lacks something that the lesson points at: {' '.join(names)}.", "warning"
            )

    def _make_room(self) -> None:
        """For the ladder, which is where nearly every question is answered, and for the lesson's words."""
        window, px = self._window, theme.current().px
        if window.projector:
            return
        docks = [dock for dock in window.docks.by_name.values() if not dock.isHidden() and not dock.isFloating()]
        left = max(px(280), window.width() // 6) if any(dock.entry.name == "ticket" for dock in docks) else 0
        side = max(px(350), window.width() // 4 - left // 4)
        rest, height = window.width() - left - side, window.height() - px(130)
        ladder, tables = max(px(400), rest * 45 // 100), min(px(590), rest * 6 // 10)
        high, low = height * 72 // 100, height * 28 // 100
        sizes = {
            Place.TICKET: (left, height),
            Place.SIDE: (side, height),
            Place.LADDER: (ladder, high),
            Place.PRICE: (rest - ladder, high),
            Place.TABLES: (tables, low),
            Place.WHY: (rest - tables, low),
        }
        sized = [dock for dock in docks if dock.entry.place in sizes]
        for axis, direction in enumerate((Qt.Orientation.Horizontal, Qt.Orientation.Vertical)):
            window.resizeDocks(sized, [sizes[dock.entry.place][axis] for dock in sized], direction)

    def _open_only(self, names: Set[str]) -> bool:
        docks = self._window.docks
        others = {name: dock for name, dock in docks.by_name.items() if name != "learn"}
        changing = [dock for name, dock in others.items() if dock.isHidden() == (name in names)]
        for dock in changing:
            dock.setVisible(dock.isHidden())
        if changing:
            docks.regroup()
            docks.proportion(self._window.projector)
        return bool(changing)

    def _note_layout(self) -> None:
        self._soon.start(0)

    def _follow_layout(self) -> None:
        """After panels have opened or closed. Projector mode has its own set of them, to be given back separately."""
        window, docks = self._window, self._window.docks.by_name
        if self._page is None:
            if (was_open := self._was_open.pop(window.projector, None)) is not None:
                self._open_only(was_open)
        elif window.projector != self._projector:
            first = self._note_panels()
            window.show_panel("learn")
            self._arrange(first)
        elif docks["learn"].isHidden():
            self.lost.emit()
        elif self._mode is Mode.PREDICTING:
            for name, dock in docks.items():
                if name not in _HARMLESS and not dock.isHidden():
                    dock.hide()
                    self._controller.say(f"{dock.entry.title} stays closed until you have answered.")

    def _keep_order_in_view(self) -> None:
        """A click on the ladder is an answer here, and neither a new order nor a new selection."""
        if self._mode is Mode.PREDICTING:
            self._follow_layout()
            self._controller.set_draft(None)
            self._controller.select(self._focus)
            self._controller.say("")

    def _note_action(self) -> None:
        if self._page and self._mode is Mode.PREDICTING:
            self.show(self._page, self._mode)
            self._controller.say("Answer first. Afterwards the market is yours to try things on.", "warning")
        elif self._session:  # an exercise is not work to be asked about saving
            self._session.note_saved(self._session.edits)

    def _note_replacement(self) -> None:
        if self._session and self._controller.session is not self._session:
            self.lost.emit()


def _panel_of(highlight: str) -> str:
    return highlight.partition(".")[0]


def _is_harmless(highlight: str) -> bool:
    return _panel_of(highlight) in _HARMLESS | {"header", "transport"}
