"""Where the panels' docks go: their default and projector arrangements, and the user's own."""

from collections.abc import Mapping, Sequence
from typing import Final

from PySide6.QtCore import QByteArray, QMargins, QSize, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabBar

from floorsim.gui import theme
from floorsim.gui.controller import Controller
from floorsim.gui.dock import Dock
from floorsim.gui.registry import PanelEntry, Place

_LAYOUT_VERSION: Final = 1
_ROOM_FOR_ALL: Final = 1200  # pixels of width, at the ordinary type size
_ACROSS: Final = Qt.Orientation.Horizontal
_DOWN: Final = Qt.Orientation.Vertical
_AREA: Final = Qt.DockWidgetArea.LeftDockWidgetArea

# Each arrangement is a sequence of splits: (the place split, the new place, the direction).
_DESK: Final = (
    (Place.TICKET, Place.LADDER, _ACROSS),
    (Place.LADDER, Place.SIDE, _ACROSS),
    (Place.TICKET, Place.MARKET, _DOWN),
    (Place.LADDER, Place.TABLES, _DOWN),
    (Place.LADDER, Place.PRICE, _ACROSS),
    (Place.PRICE, Place.DEPTH, _DOWN),
    (Place.TABLES, Place.WHY, _ACROSS),
)
_PROJECTOR: Final = (
    (Place.TICKET, Place.LADDER, _ACROSS),
    (Place.LADDER, Place.PRICE, _ACROSS),
    (Place.PRICE, Place.SIDE, _ACROSS),
    (Place.TICKET, Place.MARKET, _DOWN),
    (Place.LADDER, Place.TABLES, _DOWN),
    (Place.PRICE, Place.DEPTH, _DOWN),
    (Place.DEPTH, Place.WHY, _ACROSS),
)


class Docks:
    def __init__(self, window: QMainWindow, controller: Controller, entries: Sequence[PanelEntry]) -> None:
        self._window = window
        self.by_name = {entry.name: Dock(entry, controller, window) for entry in entries}
        self._front: list[Dock] = []
        self._sizes_before: dict[Dock, QSize] = {}
        self._stood_aside: list[Dock] = []
        self._unplaced: set[str] = set()  # floating docks that have not been opened yet
        self._regroup = QTimer(window)
        self._regroup.setSingleShot(True)
        self._regroup.timeout.connect(self.regroup)
        for dock in self.by_name.values():
            for signal in (dock.visibilityChanged, dock.dockLocationChanged, dock.topLevelChanged):
                signal.connect(lambda _: self._regroup.start(0))
        window.setDockOptions(QMainWindow.DockOption.AllowNestedDocks | QMainWindow.DockOption.AllowTabbedDocks)

    def layout(self) -> dict[str, object]:
        """Where every panel is, as JSON values."""
        return {
            "panels": sorted(self.by_name),
            "state": self._window.saveState(_LAYOUT_VERSION).toBase64().toStdString(),
            "front": [name for name, dock in self.by_name.items() if dock.in_sight],
            "unplaced": sorted(self._unplaced),
        }

    def restore(self, layout: Mapping[str, object]) -> bool:
        """False if it is damaged, or was made with another set of panels."""
        state, front = QByteArray.fromBase64(str(layout.get("state")).encode()), layout.get("front")
        if layout.get("panels") != sorted(self.by_name) or not self._window.restoreState(state, _LAYOUT_VERSION):
            return False
        self._sizes_before, self._stood_aside = {}, []
        unplaced = layout.get("unplaced")
        self._unplaced = {name for name in self.by_name if isinstance(unplaced, list) and name in unplaced}
        self._front = [dock for name, dock in self.by_name.items() if isinstance(front, list) and name in front]
        self.raise_front()
        return True

    def raise_front(self) -> None:
        """Qt takes the choice of tabs only once the window is shown and laid out."""
        if layout := self._window.layout():
            layout.activate()
        for dock in self._front:
            if not dock.isHidden():
                dock.raise_()
        self.regroup()

    def arrange(self, projector: bool) -> None:
        """Put every panel in its default place."""
        window, docks = self._window, self.by_name.values()
        self._sizes_before, self._stood_aside = {}, []
        for dock in docks:
            dock.setFloating(False)
            window.removeDockWidget(dock)
        # Qt cannot split a place that has no dock, so each place is held by a stand-in until all are made.
        holders = {place: QDockWidget(window) for place in set(Place) - {Place.FLOATING}}
        window.addDockWidget(_AREA, holders[Place.TICKET])
        for first, second, direction in _PROJECTOR if projector else _DESK:
            window.splitDockWidget(holders[first], holders[second], direction)
        for dock in docks:
            if dock.entry.place is Place.FLOATING:
                window.addDockWidget(_AREA, dock)
                dock.setFloating(True)
                self._unplaced.add(dock.entry.name)
            else:
                window.tabifyDockWidget(holders[dock.entry.place], dock)
        for holder in holders.values():
            window.removeDockWidget(holder)
            holder.setParent(None)
        for dock in docks:
            dock.setVisible(dock.entry.projector if projector else dock.entry.shown)
        self._front = list(reversed(docks))
        on_top = {dock.entry.place: dock for dock in self._front if not dock.isHidden()}
        for place in filter(on_top.get, Place):
            on_top[place].panel.ensurePolished()  # built now, in this order, which the Tab key then follows
        self.proportion(projector)
        self.raise_front()

    def proportion(self, projector: bool) -> None:
        """Share out the window among the places that are open."""
        px, window = theme.current().px, self._window
        if layout := window.layout():
            layout.activate()
        open_docks = self._docked()
        places = {dock.entry.place for dock in open_docks}
        height = window.height() - px(150)
        left = max(px(280), window.width() // 6) if places & {Place.TICKET, Place.MARKET} else 0
        side = max(px(320), window.width() // 5) if Place.SIDE in places else 0
        left, side = (min(each, window.width() * 3 // 10) for each in (left, side))
        rest = window.width() - left - side
        ladder = min(max(px(325), rest * (0.34 if projector else 0.37)), rest / 2)
        market = min(max(px(205), height * 0.34), height / 2)
        sizes: dict[Place, tuple[float, float]] = {
            Place.TICKET: (left, height - market),
            Place.MARKET: (left, market),
            Place.SIDE: (side, height),
        }
        if projector:
            charts = rest - ladder
            sizes[Place.LADDER], sizes[Place.TABLES] = (ladder, height * 0.7), (ladder, height * 0.3)
            sizes[Place.PRICE] = charts, height * 0.48
            sizes[Place.DEPTH], sizes[Place.WHY] = (charts * 0.42, height * 0.52), (charts * 0.58, height * 0.52)
        else:
            tables = min(max(px(555), rest * 0.45), rest * 0.52)
            sizes[Place.LADDER] = ladder, height * 0.66
            sizes[Place.PRICE], sizes[Place.DEPTH] = (rest - ladder, height * 0.4), (rest - ladder, height * 0.26)
            sizes[Place.TABLES], sizes[Place.WHY] = (tables, height * 0.34), (rest - tables, height * 0.34)
        sized = [dock for dock in open_docks if dock.entry.place in sizes]
        for axis, direction in enumerate((_ACROSS, _DOWN)):
            window.resizeDocks(sized, [round(sizes[dock.entry.place][axis]) for dock in sized], direction)

    def show(self, dock: Dock, projector: bool) -> None:
        """Bring a dock forward. If it opens the side column, the others give way until that closes again."""
        if dock.entry.name in self._unplaced:
            self._unplaced.remove(dock.entry.name)
            around = self._window.size() * (0.02 if projector else 0.08)  # large type needs nearly the whole window
            dock.setGeometry(self._window.geometry().marginsRemoved(QMargins(*[around.width(), around.height()] * 2)))
        opens_a_place = dock.isHidden() and not dock.isFloating() and not self.open_beside(dock)
        makes_room = opens_a_place and (projector or dock.entry.place is Place.SIDE)
        if makes_room and not self._sizes_before:
            self._sizes_before = {each: each.size() for each in self._docked() if each.in_sight}
        if makes_room and projector and dock.entry.place is Place.SIDE:
            self._make_way()
        dock.bring_forward()
        if makes_room:
            self.proportion(projector)
        self.regroup()
        if dock.isFloating():
            dock.activateWindow()

    def _make_way(self) -> None:
        """In large type on a small screen, the side column leaves no room for the depth chart beside Why."""
        if self._window.width() < theme.current().px(_ROOM_FOR_ALL):
            self._stood_aside = [dock for dock in self._docked() if dock.entry.place is Place.DEPTH]
            for dock in self._stood_aside:
                dock.hide()

    @property
    def standing_aside(self) -> frozenset[str]:
        """The panels that will come back by themselves when the side column closes."""
        return frozenset(dock.entry.name for dock in self._stood_aside)

    def _come_back(self) -> None:
        if self._stood_aside and all(dock.entry.place is not Place.SIDE for dock in self._docked()):
            back, self._stood_aside = self._stood_aside, []
            for dock in back:
                dock.show()
            self.regroup()

    def _docked(self) -> list[Dock]:
        return [dock for dock in self.by_name.values() if not dock.isHidden() and not dock.isFloating()]

    def _give_room_back(self) -> None:
        sizes, docked = self._sizes_before, self._docked()
        if self._stood_aside:
            QTimer.singleShot(0, self._window, self._come_back)
        elif sizes and {dock.entry.place for dock in docked} <= {dock.entry.place for dock in sizes}:
            self._sizes_before = {}
            docks = [dock for dock in docked if dock in sizes]
            self._window.resizeDocks(docks, [max(sizes[dock].width(), 1) for dock in docks], _ACROSS)
            self._window.resizeDocks(docks, [max(sizes[dock].height(), 1) for dock in docks], _DOWN)

    def close_focused(self) -> None:
        focus = QApplication.focusWidget()
        for dock in self.by_name.values():
            if focus and dock.isAncestorOf(focus):
                dock.close()

    def open_beside(self, dock: Dock) -> list[QDockWidget]:
        return [each for each in self._window.tabifiedDockWidgets(dock) if not each.isHidden()]

    def regroup(self) -> None:
        self._give_room_back()
        docks = self.by_name.values()
        for dock in docks:
            beside = self.open_beside(dock)
            dock.set_group([each for each in docks if each is dock or each in beside])
        for folded in self._window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            folded.setFocusPolicy(Qt.FocusPolicy.NoFocus)
