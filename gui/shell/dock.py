"""What is drawn around a panel: its dock, with a title bar of tabs, and the ring that highlights it."""

from typing import Final

from PySide6.QtCore import QEvent, QMargins, QObject, QPoint, QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QCursor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabBar, QToolButton, QWidget

from floorsim.gui import registry
from floorsim.gui.controller.controller import Controller
from floorsim.gui.panel import Panel
from floorsim.gui.registry import PanelEntry, Place
from floorsim.gui.style import theme
from floorsim.gui.style.icons import icon
from floorsim.gui.widgets.controls import ScrollArea, describe, row

_FRAME: Final = 4  # pixels around a floating dock, by which it is resized
_FORM_WIDTH: Final = 268  # pixels
_LEFT: Final = Qt.MouseButton.LeftButton


class _DockTitleBar(QWidget):
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Keep a large floating panel afloat: Qt would dock it in a strip too small to read."""
        dock = self.parentWidget()
        event.setAccepted(isinstance(dock, Dock) and dock.isFloating() and dock.entry.place is Place.FLOATING)


class _DockTabBar(QTabBar):
    """A dock's tabs. A press on the current one passes to the dock, to drag it. Another is clicked or dragged out."""

    dragged_out = Signal(int)
    _pressed: tuple[int, QPoint] | None = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        tab = self.tabAt(at := event.position().toPoint())
        other = tab not in (-1, self.currentIndex()) and event.button() is _LEFT
        self._pressed = (tab, at) if other else None
        event.setAccepted(other)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        event.setAccepted(self._pressed is not None)
        if self._pressed:
            tab, start = self._pressed
            if (event.position().toPoint() - start).manhattanLength() > 2 * QApplication.startDragDistance():
                self._pressed = None
                self.dragged_out.emit(tab)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        event.setAccepted(pressed is not None)
        if pressed:
            self.setCurrentIndex(pressed[0])


class Dock(QDockWidget):
    """A dock that builds its panel when it is first asked for or exposed.

    Its title bar has a tab for each dock in its group. Qt's own tabs would take a second row, beside the title bar.
    """

    def __init__(self, entry: PanelEntry, controller: Controller, window: QMainWindow) -> None:
        super().__init__(entry.title, window)
        self.entry = entry
        self.setObjectName(entry.name)
        self.setAccessibleName(entry.title)
        self._controller = controller
        self._panel: Panel | None = None
        self._exposed = True  # as Qt last told
        self._group: list[Dock] = []
        self.body = ScrollArea()
        self.body.setObjectName("dockBody")
        self.body.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(self.body)
        self.setTitleBarWidget(self._make_title_bar())
        self.visibilityChanged.connect(self._set_exposed)
        controller.workspace_changed.connect(self._offer_closing)
        self._offer_closing()
        if entry.place in (Place.TICKET, Place.MARKET):
            self._set_minimum_width()
            theme.signals.changed.connect(self._set_minimum_width)
        self.topLevelChanged.connect(lambda floating: self.setContentsMargins(QMargins() + (_FRAME if floating else 0)))

    @property
    def panel(self) -> Panel:
        if self._panel is None:
            panel: Panel = registry.call(self.entry.target, self._controller)
            self._panel = panel
            panel.setAccessibleName(self.entry.title)
            self.body.setWidget(panel)
            panel.setVisible(self._exposed)
            if panel.tools:
                self._bar.insertWidget(2, panel.tools)
        return self._panel

    @property
    def is_exposed(self) -> bool:
        """Whether it is open, and not behind another tab."""
        return self._panel is not None and self._panel.isVisible()

    def bring_forward(self) -> None:
        self.show()
        self.raise_()
        self._set_exposed(True)

    def freeze_layout(self, frozen: bool) -> None:
        """While it is frozen, its panel keeps its size."""
        if layout := self.layout():
            layout.setEnabled(not frozen)
            if not frozen and not self.isHidden():
                layout.invalidate()
                layout.activate()

    def end_drag(self) -> None:
        """Release the mouse: Qt crashes if the window is destroyed while one of its docks is being dragged."""
        if QWidget.mouseGrabber() is self:
            self._send_mouse_event(QEvent.Type.MouseButtonRelease, self.mapFromGlobal(QCursor.pos()))

    def _send_mouse_event(self, kind: QEvent.Type, at: QPoint) -> None:
        held = Qt.MouseButton.NoButton if kind is QEvent.Type.MouseButtonRelease else _LEFT
        event = QMouseEvent(kind, at, self.mapToGlobal(at), _LEFT, held, QApplication.keyboardModifiers())
        QApplication.sendEvent(self, event)

    def set_group(self, group: list["Dock"]) -> None:
        with QSignalBlocker(self.tabs):
            if group != self._group:
                self._group = group
                while self.tabs.count():
                    self.tabs.removeTab(0)
                for dock in group:
                    self.tabs.addTab(dock.entry.title)
                self.tabs.updateGeometry()  # older releases of Qt do not while the bar is hidden, and clip the tabs
            self.tabs.setCurrentIndex(group.index(self))
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus if len(group) > 1 else Qt.FocusPolicy.NoFocus)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Give a hidden panel's focus to the window. In the next control, a stray key could change the rulebook."""
        if self._panel is None or self.is_exposed or not (window := self.parentWidget()):
            return super().focusNextPrevChild(forward)
        window.setFocus()
        return True

    def _offer_closing(self) -> None:
        """The lab needs all of its panels, and a newcomer would not know how to get one back."""
        self._close.setHidden(self._controller.workspace == registry.LAB)

    def _set_minimum_width(self) -> None:
        """Keep a form wide enough: its figures would be cut short, where a chart only gets smaller."""
        self.body.setMinimumWidth(theme.current().px(_FORM_WIDTH))

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draw a floating dock's frame. The system gives none to a dock with a title bar of its own."""
        if self.isFloating():
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.current().colour("faint"))
                painter.fillRect(self.rect().adjusted(1, 1, -1, -1), theme.current().colour("raised"))

    def _make_title_bar(self) -> QWidget:
        self.tabs = _DockTabBar(expanding=False, usesScrollButtons=True, elideMode=Qt.TextElideMode.ElideNone)
        self.tabs.setAccessibleName(f"Panels beside {self.entry.title}")
        self.tabs.currentChanged.connect(self._switch_tab)
        self.tabs.dragged_out.connect(self._drag_tab)
        self.set_group([self])
        close = describe(QToolButton(), f"Close {self.entry.title}", "Close this panel. The View menu brings it back.")
        close.setIcon(icon("close", "faint"))
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(self.close)
        self._close = close
        bar = _DockTitleBar()
        bar.setObjectName("dockTitle")
        bar.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._bar = row(self.tabs, None, close, spacing=4)
        self._bar.setContentsMargins(0, 0, 4, 0)
        bar.setLayout(self._bar)
        return bar

    def _switch_tab(self, index: int) -> None:
        other, by_keyboard = self._group[index], self.tabs.hasFocus()
        self.set_group(self._group)
        other.bring_forward()
        if by_keyboard:
            other.tabs.setFocus()

    def _drag_tab(self, index: int) -> None:
        """Hand the drag to that tab's own dock, as if it had begun there."""
        other, start = self._group[index], self.tabs.mapTo(self, self.tabs.tabRect(index).center())
        self._switch_tab(index)
        other._send_mouse_event(QEvent.Type.MouseButtonPress, start)
        other._send_mouse_event(QEvent.Type.MouseMove, start + QPoint(0, 2 * QApplication.startDragDistance()))

    def _set_exposed(self, exposed: bool) -> None:
        # Qt leaves a dock behind a tab "visible", off the screen, where it would be redrawn and take the focus.
        self._exposed = exposed
        self.titleBarWidget().setEnabled(exposed)
        if exposed or self._panel is not None:
            self.panel.setVisible(exposed)


class HighlightRing(QWidget):
    """An outline that lies over its target, and lets the pointer through."""

    def __init__(self, target: QWidget) -> None:
        super().__init__(target)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        target.installEventFilter(self)
        self.setGeometry(target.rect())
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Resize and isinstance(watched, QWidget):
            self.setGeometry(watched.rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.current().colour("accent"), 2.5))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1.2, 1.2, -1.2, -1.2), 4, 4)
