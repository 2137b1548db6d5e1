"""One panel's dock: its title bar of tabs, and its frame when it floats."""

from typing import Final

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QScrollArea, QTabBar, QToolButton, QWidget

from floorsim.gui import registry, theme
from floorsim.gui.controller import Controller
from floorsim.gui.icons import icon
from floorsim.gui.panel import Panel
from floorsim.gui.registry import PanelEntry
from floorsim.gui.widgets import describe, row

_FRAME: Final = 4  # pixels around a floating dock, by which it is resized


class _Tabs(QTabBar):
    """Lets a press on the present tab through to the dock, which it drags."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.tabAt(event.position().toPoint()) in (-1, self.currentIndex()):
            event.ignore()
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        event.ignore()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.ignore()


class Dock(QDockWidget):
    """Builds its panel when it first comes into sight. Its title bar has a tab for each dock that shares its place."""

    def __init__(self, entry: PanelEntry, controller: Controller, window: QMainWindow) -> None:
        super().__init__(entry.title, window)
        self.entry = entry
        self.setObjectName(entry.name)
        self.setAccessibleName(entry.title)
        self._controller = controller
        self._panel: Panel | None = None
        self._group: list[Dock] = []
        self.body = QScrollArea()
        self.body.setObjectName("dockBody")
        self.body.setWidgetResizable(True)
        self.body.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(self.body)
        self.setTitleBarWidget(self._title_bar())
        self.visibilityChanged.connect(self._set_in_sight)
        self.topLevelChanged.connect(lambda floating: self.setContentsMargins(*[_FRAME * floating] * 4))

    @property
    def panel(self) -> Panel:
        if self._panel is None:
            self._panel = registry.resolve(self.entry.target)(self._controller)
            assert self._panel is not None
            self._panel.setAccessibleName(self.entry.title)
            self.body.setWidget(self._panel)
            if self._panel.tools:
                self._bar.insertWidget(2, self._panel.tools)
        return self._panel

    @property
    def in_sight(self) -> bool:
        return self._panel is not None and self._panel.isVisible()

    def bring_forward(self) -> None:
        self.show()
        self.raise_()
        self._set_in_sight(True)

    def hold_still(self, held: bool) -> None:
        """While it is held, its panel keeps its size."""
        if layout := self.layout():
            layout.setEnabled(not held)
            if not held and not self.isHidden():
                layout.invalidate()
                layout.activate()

    def set_group(self, group: list["Dock"]) -> None:
        self.tabs.blockSignals(True)
        if group != self._group:
            self._group = group
            while self.tabs.count():
                self.tabs.removeTab(0)
            for dock in group:
                self.tabs.addTab(dock.entry.title)
            self.tabs.updateGeometry()  # older releases of Qt do not while the bar is hidden, and clip the tabs
        self.tabs.setCurrentIndex(group.index(self))
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus if len(group) > 1 else Qt.FocusPolicy.NoFocus)
        self.tabs.blockSignals(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        """With a title bar of its own, a floating dock gets no frame from the system."""
        if self.isFloating():
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.current().colour("faint"))
                painter.fillRect(self.rect().adjusted(1, 1, -1, -1), theme.current().colour("raised"))

    def _title_bar(self) -> QWidget:
        self.tabs = describe(_Tabs(), f"Panels beside {self.entry.title}")
        self.tabs.setExpanding(False)
        self.tabs.setUsesScrollButtons(True)
        self.tabs.setElideMode(Qt.TextElideMode.ElideNone)
        self.tabs.currentChanged.connect(self._switch)
        self.set_group([self])
        close = describe(QToolButton(), f"Close {self.entry.title}", "Close this panel. The View menu brings it back.")
        close.setIcon(icon("close", "faint"))
        close.setIconSize(QSize(13, 13))
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(self.close)
        self._handle = bar = QWidget()
        bar.setObjectName("dockTitle")
        self._bar = row(self.tabs, None, close, spacing=4)
        self._bar.setContentsMargins(0, 0, 4, 0)
        bar.setLayout(self._bar)
        return bar

    def _switch(self, index: int) -> None:
        other, by_keyboard = self._group[index], self.tabs.hasFocus()
        self.set_group(self._group)
        other.bring_forward()
        if by_keyboard:
            other.tabs.setFocus()

    def _set_in_sight(self, in_sight: bool) -> None:
        # Qt leaves a dock behind a tab "visible", off the screen, where it would be redrawn and take the focus.
        self._handle.setEnabled(in_sight)
        if in_sight or self._panel is not None:
            self.panel.setVisible(in_sight)
