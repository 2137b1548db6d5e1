"""Everything that plugs into the window, one line each. A target is "module:name", imported when first needed.

To add a panel, subclass `floorsim.gui.panel.Panel` and add a `PanelEntry`. It gets a dock, a tab, a line in the View
menu and a remembered place. `window.show_panel(name)`, or `controller.show_panel(name)` from a panel, brings it
forward; `window.panel(name)` gives the widget.

A new package also needs its line in pyproject.toml's `packages`.

To add a menu item, write `def act(window: MainWindow) -> None` and add an `ActionEntry`. With `submenu=True` the
target is `def fill(window, menu: QMenu) -> None`, called on an emptied menu each time that it opens.

To take files that are dropped or opened, write `def take(window, paths: list[Path]) -> None` and add a `DropEntry`.
The first entry with a matching ending gets them; one with no endings takes whatever is left.

To listen to the controller from the start (`citation_clicked`, say), or to add to an order's context menu through
`controller.order_menu_opening`, write `def install(window) -> None` and add it to `INSTALLERS`.
"""

# ruff: noqa: E501

from enum import Enum, auto
from importlib import import_module
from typing import Any, Final, NamedTuple


class Place(Enum):
    """Where a panel starts. Panels in one place are tabs.

    TICKET | LADDER | PRICE | SIDE
           |        | DEPTH |
    MARKET | TABLES | WHY   |
    """

    TICKET = auto()
    MARKET = auto()
    LADDER = auto()
    PRICE = auto()
    DEPTH = auto()
    TABLES = auto()
    WHY = auto()
    SIDE = auto()  # a column of full height that is there only while one of its panels is open
    FLOATING = auto()  # a large window of its own


class PanelEntry(NamedTuple):
    name: str
    title: str
    target: str
    place: Place
    shown: bool = False  # open in the default layout; otherwise hidden, and not built, until needed
    projector: bool = False  # open in projector mode
    shortcut: str = ""


class ActionEntry(NamedTuple):
    menu: str  # File, Edit, View, Market, Timeline, Explore, Learn or Help
    text: str
    target: str
    shortcut: str = ""
    submenu: bool = False


class DropEntry(NamedTuple):
    endings: tuple[str, ...]  # in lower case
    target: str


# fmt: off
PANELS: Final[tuple[PanelEntry, ...]] = (
    PanelEntry("ticket", "Ticket", "floorsim.gui.panels.ticket:TicketPanel", Place.TICKET, shown=True, shortcut="Ctrl+T"),
    PanelEntry("market", "Market", "floorsim.gui.panels.market:MarketPanel", Place.MARKET, shown=True),
    PanelEntry("orders", "Orders", "floorsim.gui.panels.tables:OrdersPanel", Place.TABLES, shown=True),
    PanelEntry("fills", "Fills", "floorsim.gui.panels.tables:FillsPanel", Place.TABLES, shown=True),
    PanelEntry("tape", "Tape", "floorsim.gui.panels.tables:TapePanel", Place.TABLES, shown=True),
    PanelEntry("why", "Why", "floorsim.gui.panels.why:WhyPanel", Place.WHY, shown=True, projector=True),
    PanelEntry("ladder", "Ladder", "floorsim.gui.charts.ladder:LadderPanel", Place.LADDER, shown=True, projector=True),
    PanelEntry("price", "Price", "floorsim.gui.charts.price:PricePanel", Place.PRICE, shown=True, projector=True),
    PanelEntry("depth", "Depth", "floorsim.gui.charts.depth:DepthPanel", Place.DEPTH, shown=True, projector=True),
    PanelEntry("assignment", "Assignment", "floorsim.gui.assignments.panel:AssignmentPanel", Place.SIDE),
    PanelEntry("buyback", "Buyback", "floorsim.gui.assignments.buyback:BuybackPanel", Place.SIDE),
)

ACTIONS: Final[tuple[ActionEntry, ...]] = (
    ActionEntry("File", "&Import market data…", "floorsim.gui.importing:choose", "Ctrl+I"),
    ActionEntry("Learn", "&Assignments", "floorsim.gui.assignments.proctor:show"),
    ActionEntry("Learn", "Grade &hand-ins…", "floorsim.gui.assignments.grading:choose"),
)

DROPS: Final[tuple[DropEntry, ...]] = (
    DropEntry((".handin",), "floorsim.gui.assignments.proctor:take"),
    DropEntry((), "floorsim.gui.importing:take"),  # market data is known by its content, and Daily TAQ has no ending
)

INSTALLERS: Final[tuple[str, ...]] = (
    "floorsim.gui.assignments.proctor:install",
)
# fmt: on


def resolve(target: str) -> Any:
    module, _, name = target.partition(":")
    return getattr(import_module(module), name)
