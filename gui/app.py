"""Starting the application: on a screen, or only to take a picture."""

import gc
import signal
import sys
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Final

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from floorsim.gui import registry
from floorsim.gui.controller.controller import Controller
from floorsim.gui.registry import EXPLORE, WORKSPACES
from floorsim.gui.shell.autosave import Autosave
from floorsim.gui.shell.crash import CrashHandler, call_guarded
from floorsim.gui.shell.files import save_picture
from floorsim.gui.shell.settings import Settings
from floorsim.gui.shell.window import MainWindow
from floorsim.gui.style import theme
from floorsim.gui.style.icons import application_icon
from floorsim.model.client.interface import Client
from floorsim.model.client.opening import starter_book
from floorsim.model.storage.folders import settings_folder

_NEVER: Final = 10**9
_IDLE_MS: Final = 10_000
_STEP_MS: Final = 50


class _Application(QApplication):
    """macOS gives a double-clicked file to the application as an event, not as an argument."""

    file_opened = Signal(Path)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def application(*arguments: str) -> QApplication:
    app = QApplication.instance() or _Application(["floorsim", *arguments])
    assert isinstance(app, QApplication)
    app.setApplicationName("floorsim")
    app.setWindowIcon(application_icon())
    return app


def open_window(path: Path | None) -> MainWindow:
    """The user's own window: their settings, autosave, and the workspace that they left unless a file is given."""
    settings = Settings(settings_folder())
    theme.apply("light" if settings.get("theme", "") == "light" else "dark")
    workspace = EXPLORE if path else settings.get("workspace", "")
    workspace = workspace if workspace in WORKSPACES else next(iter(WORKSPACES))
    controller = Controller(starter_book() if path else registry.call(WORKSPACES[workspace].market))
    controller.workspace = workspace
    window = MainWindow(controller, settings)
    window.restore_layout()
    window.show()
    autosave = Autosave(window)
    if path:
        window.files.take([path])
    if settings.problem:
        controller.alert("The theme, layout and recent files are back to the usual ones.", settings.problem)
    autosave.offer_recovery()
    return window


def collect_garbage_when_idle(controller: Controller) -> None:
    """Put off full collections until nothing has changed for a while: each walks the whole day, and delays a click."""
    young, middle, _ = gc.get_threshold()
    gc.set_threshold(young, middle, _NEVER)
    idle = QTimer(controller, singleShot=True, interval=_IDLE_MS)
    idle.timeout.connect(gc.collect)
    controller.changed.connect(idle.start)
    controller.session_replaced.connect(gc.collect)  # a market that never pauses must still free the last one


def build_panels_ahead(window: MainWindow) -> QTimer:
    """Build a workspace's panels in short steps: built at a click, one takes twice as long to open."""
    steps: deque[Callable[[], object]] = deque()
    timer = QTimer(window, interval=_STEP_MS)
    timer.timeout.connect(lambda: steps.popleft()() if steps else timer.stop())

    def plan() -> None:
        steps.clear()
        for name, dock in window.docks.by_name.items():
            if dock.entry.can_open_in(window.controller.workspace):
                steps.extend((partial(registry.resolve, dock.entry.target), partial(window.panel, name)))
        timer.start()

    window.controller.workspace_changed.connect(plan)
    plan()
    return timer


def run(path: Path | None) -> int:
    app = application()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C. The journal keeps the session.
    window = open_window(path)
    assert isinstance(app, _Application)
    app.file_opened.connect(lambda opened: window.files.take([opened]))
    build_panels_ahead(window)
    collect_garbage_when_idle(window.controller)
    sys.excepthook = CrashHandler(window.controller)
    code = call_guarded(app.exec)
    _dispose(window)
    return code


def render(client: Client, path: Path, size: tuple[int, int], theme_name: str) -> None:
    """Save a picture of the window on a client's market as it stands. It reads and writes no settings."""
    app = application("-platform", "offscreen")
    theme.apply(theme_name)
    controller = Controller(client)
    view = controller.view
    if controller.selection.id is None and (orders := view.my_orders.values()):
        controller.select(max(orders, key=lambda order: len(view.ask.story(order.id))).id)
    window = MainWindow(controller)
    try:
        window.setFixedSize(*size)
        window.show()
        for _ in range(4):  # each pass settles one more level of the layout
            call_guarded(app.processEvents)
            controller.refresh()
        save_picture(window, path, for_print=False)
    finally:
        _dispose(window)


def _dispose(window: MainWindow) -> None:
    """Delete the window now: Qt's objects must go before the interpreter shuts down."""
    window.hide()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
