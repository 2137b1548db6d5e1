"""A class on loopback: a real host process, and real windows that reach it through the Class menu."""

import pytest

from floorsim.gui.app import build_panels_ahead
from floorsim.gui.classroom import host_dialog
from floorsim.gui.classroom.attendance import Attendance
from tests.gui.shell.helpers import dialog, menu_item, type_into

PATIENCE = 40_000  # milliseconds: a loaded machine is slow to start a process


class Room:
    def __init__(self, qtbot, make_window):
        self._qtbot, self._make_window = qtbot, make_window

    def window(self):
        window = self._make_window(size=(1366, 768))
        build_panels_ahead(window)
        return window

    def until(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def host(self, what, *clicks):
        window = self.window()
        menu_item(window, "Class", "Host").trigger()
        form = dialog(window)
        form.what.setCurrentIndex(next(n for n in range(form.what.count()) if what in form.what.itemText(n)))
        for name in (*clicks, "start"):
            getattr(form, name).click()
        self.until(lambda: window.controller.live)
        self.process = window.controller.live.link.host
        console = window.panel("console")
        self.address, self.code = console.address.text(), console.code.text()
        return window

    def try_to_join(self, window, address, code, name):
        menu_item(window, "Class", "Join").trigger()
        form = dialog(window)
        for field, text in ((form.address, address), (form.code, code), (form.name, name)):
            type_into(field, text)
        form.start.click()
        return form

    def join(self, name, window=None):
        window = window or self.window()
        self.try_to_join(window, self.address, self.code, name)
        self.until(lambda: Attendance.of(window.controller))
        return window


@pytest.fixture
def room(qtbot, make_window, monkeypatch):
    monkeypatch.setattr(host_dialog, "LISTEN_AT", ("127.0.0.1", 0))
    for name in ("WAIT", "INSTRUCTORS_WAIT"):
        monkeypatch.setattr(f"floorsim.classroom.connection.{name}", PATIENCE / 1000)
    return Room(qtbot, make_window)
