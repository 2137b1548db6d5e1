"""The main window: its bars and docks, around one controller. See `floorsim.gui.registry` for what plugs in."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QFocusEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QSizePolicy, QToolBar, QWidget
from shiboken6 import isValid

from floorsim.gui import registry
from floorsim.gui.controller.controller import Controller
from floorsim.gui.panel import Panel
from floorsim.gui.shell.dock import HighlightRing
from floorsim.gui.shell.docks import DockManager
from floorsim.gui.shell.files import FileCommands
from floorsim.gui.shell.header import HeaderBar
from floorsim.gui.shell.settings import Settings
from floorsim.gui.shell.status_bar import StatusBar
from floorsim.gui.shell.transport import TransportBar
from floorsim.gui.shell.workspaces import WorkspaceManager
from floorsim.gui.style import theme
from floorsim.gui.widgets.controls import column, describe, message_box
from floorsim.gui.widgets.forms import container

_MENUS: Final = (
    "&File",
    "&Edit",
    "&View",
    "&Market",
    "&Timeline",
    "Ex&plore",
    "E&xamples",
    "&Demonstrate",
    "&Learn",
    "&Class",
    "&Help",
)


class MainWindow(QMainWindow):
    """The application's one window. With no settings, it reads and writes none of the user's files unasked.

    Features use `controller`, `settings`, `files`, `docks`, `panel`, `show_panel` and `highlight`.
    """

    closed = Signal()

    def __init__(self, controller: Controller, settings: Settings | None = None) -> None:
        super().__init__()
        self.controller, self.settings = controller, settings or Settings(None)
        self._rings: list[HighlightRing] = []
        self._layout_restored = self._shown = self._closing = False
        self.may_close: Callable[[], bool] = lambda: True  # a feature that says no asks the user, and closes it again
        controller.setParent(self)
        self.setAcceptDrops(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(900, 480)
        self.resize(1600, 900)
        theme.apply(theme.current().name)
        self.desk_theme = "dark" if self.projector else theme.current().name

        self.menus = {title.replace("&", ""): self.menuBar().addMenu(title) for title in _MENUS}
        self.header, self.transport = HeaderBar(controller), TransportBar(controller)
        self.status = StatusBar(controller)
        self._bars: dict[str, Panel] = {"header": self.header, "transport": self.transport}
        self._foot = column(describe(self.transport, "Transport"))
        self._add_toolbar("header", self.header, Qt.ToolBarArea.TopToolBarArea)
        self._add_toolbar("transport", container(self._foot), Qt.ToolBarArea.BottomToolBarArea)
        self._show_bar()
        self.setStatusBar(self.status)
        self.transport.command_line.history = self.settings.get_strings("history")
        self.docks = DockManager(self, controller, (*registry.PANELS, *registry.CLASS_PANELS))
        self.docks.reset(self.projector)
        self.workspaces = WorkspaceManager(controller, self.docks, self.settings, self._busy)
        for dock in self.docks.by_name.values():
            self.closed.connect(dock.end_drag)
        self.files = FileCommands(self, controller, self.settings)

        controller.workspace_changed.connect(self._show_bar)
        controller.panel_wanted.connect(self.show_panel)
        controller.highlight_wanted.connect(self.highlight)
        controller.alerted.connect(lambda headline, detail: message_box(self, headline, detail).open())
        controller.changed.connect(self._update_title)
        self._update_title()
        for target in registry.INSTALLERS:
            registry.call(target, self)
        self.setFocus()

    # Panels

    def panel(self, name: str) -> Panel:
        """A registered panel, built if need be, or a bar: "header", "transport" or a workspace's, as "lab-bar"."""
        return self._bars[name] if name in self._bars else self.docks.by_name[name].panel

    def show_panel(self, name: str, *, asked: bool = True) -> Panel:
        """Bring a panel forward. If the user has not `asked` for it, it may open under a floating panel.

        If this workspace cannot have it, asking for it goes to one that can.
        """
        controller, dock = self.controller, self.docks.by_name.get(name)
        if dock and asked and not dock.entry.can_open_in(controller.workspace):
            controller.show_workspace(dock.entry.home or registry.EXPLORE)
        if dock and dock.entry.can_open_in(controller.workspace):
            self.docks.show(dock, self.projector)
            if asked:
                self.docks.close_covering(dock)
        return self.panel(name)

    def highlight(self, names: Sequence[str]) -> list[str]:
        """Ring panels ("ladder") or their parts ("ticket.ceiling"), and no others. Returns the names not found."""
        for ring in filter(isValid, self._rings):
            ring.setParent(None)
        targets = [self._reveal(name) for name in names]
        self._rings = [HighlightRing(target) for target in targets if target]
        return [name for name, target in zip(names, targets, strict=True) if not target]

    def _reveal(self, name: str) -> QWidget | None:
        name, _, part = name.partition(".")
        dock = self.docks.by_name.get(name)
        if not (dock.entry.can_open_in(self.controller.workspace) if dock else name in self._bars):
            return None
        panel = self.show_panel(name)
        if not part:
            return dock.body if dock else panel
        target = panel.part(part.replace("-", "_"))
        if dock and target:
            dock.body.ensureWidgetVisible(target)
        return target

    def add_bar(self, bar: QWidget) -> None:
        """Put a bar across the window, just under the panels, in every workspace."""
        self._foot.insertWidget(0, bar)

    def _add_toolbar(self, name: str, content: QWidget, area: Qt.ToolBarArea) -> None:
        bar = QToolBar(name.capitalize(), self, movable=False)
        bar.setObjectName(name)
        bar.addWidget(describe(content, name.capitalize()))
        content.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addToolBar(area, bar)

    def _show_bar(self) -> None:
        """Show the workspace's own bar at the foot of the window, or else the transport. A class has neither."""
        workspace = registry.workspace(self.controller.workspace)
        wanted = f"{self.controller.workspace}-bar" if workspace.bar else "transport"
        if wanted not in self._bars:
            self._bars[wanted] = describe(registry.call(workspace.bar, self.controller), f"{workspace.title} controls")
            self._bars[wanted].setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
            self._foot.addWidget(self._bars[wanted])
        for name, bar in self._bars.items():
            bar.setVisible(name == "header" or (name == wanted and not workspace.panels))

    def _update_title(self) -> None:
        view, path = self.controller.view, self.controller.path
        name = path.name if path else view.setup.title or "Untitled"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – floorsim")
        if view.unsaved != self.isWindowModified():  # Qt would tell the window system again at every frame
            self.setWindowModified(view.unsaved)

    # Theme and layout

    @property
    def projector(self) -> bool:
        return theme.is_projector()

    def set_theme(self, name: str) -> None:
        """Apply a theme. Projector mode has its own layout, and the user's is restored afterwards."""
        was_projector = self.projector
        if name != "projector":
            self.desk_theme = name
            self.settings.set("theme", name)
        elif not was_projector:
            self.workspaces.keep_layout()
        with self._busy("Changing the look"):
            theme.apply(name)
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # or one frame has the old bars' heights
            if self.projector != was_projector:
                self.workspaces.apply_layout()
        if self.projector:
            self.controller.show_message("Projector mode. F5 leaves it.")

    def reset_layout(self) -> None:
        with self._busy("Resetting the layout"):
            self.docks.reset(self.projector)

    @contextmanager
    def _busy(self, message: str) -> Iterator[None]:
        """Show a message and a wait cursor: Qt takes a few tenths of a second, and cannot be interrupted."""
        self.controller.stalling.emit(message)
        self.setFocus()
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            with self.controller.updates_blocked():
                yield
        finally:
            QApplication.restoreOverrideCursor()

    def restore_layout(self) -> None:
        """Take up the stored size and layout. A small screen is filled."""
        restored = self.restoreGeometry(QByteArray.fromBase64(self.settings.get("geometry", "").encode()))
        available, state = self.screen().availableGeometry().size(), self.windowState()
        if not restored and (available.width() <= 1600 or available.height() <= 900):
            state = Qt.WindowState.WindowMaximized
        if state is not Qt.WindowState.WindowNoState and not self.isVisible():
            # Restoring into a maximized window that is not shown yet, Qt keeps a copy of the layout, and crashes
            # if a dock is then moved. So restore into an ordinary window of that size.
            self.setWindowState(Qt.WindowState.WindowNoState)
            self.resize(available)
        self._layout_restored = self.workspaces.apply_layout()
        self.setWindowState(state)

    # Qt's events

    def createPopupMenu(self) -> QMenu:
        menu = QMenu(self)
        menu.addActions(self.menus["View"].actions())
        return menu

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._shown:
            self._shown = True
            if not self._layout_restored:
                self.docks.apply_default_sizes(self.projector)
            self.docks.raise_front()
            QTimer.singleShot(0, self, self.docks.raise_floating)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Do nothing: the window shows no focus of its own, and Qt would repaint the whole of it."""

    focusOutEvent = focusInEvent

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setFocus()  # out of a field, so that the single keys work
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.files.take([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        self.files.finish_writing()
        if not self.may_close():
            event.ignore()
            return
        if self.controller.view.unsaved and not self._closing:
            event.ignore()
            self.files.confirm_discard(self._close_anyway)
            return
        self.workspaces.store()
        self.settings.set("geometry", self.saveGeometry().toBase64().toStdString())
        self.settings.set("history", self.transport.command_line.history)
        self.controller.shut_down()
        self.closed.emit()
        super().closeEvent(event)

    def _close_anyway(self) -> None:
        self._closing = True
        self.close()
