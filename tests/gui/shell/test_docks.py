"""Moving the docks costs their panels as little as it can."""

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from floorsim.gui import theme
from floorsim.gui.registry import Place
from floorsim.gui.warm_up import warm_up
from floorsim.model.session.record import SHORT
from tests.gui.shell.helpers import PEG


class Sizes(QObject):
    """Each size that a widget is given."""

    def __init__(self, widget):
        super().__init__(widget)
        self.seen = []
        widget.installEventFilter(self)

    def eventFilter(self, widget, event):
        if event.type() is QEvent.Type.Resize:
            self.seen.append(event.size())
        return False


@pytest.mark.parametrize("name", ["ladder", "price", "orders"])
def test_a_panel_is_laid_out_once_as_the_side_column_opens_and_once_as_it_closes(make_window, qtbot, name):
    window = make_window(PEG)
    qtbot.wait(20)
    usual, sizes = window.panel(name).size(), Sizes(window.panel(name))
    window.show_panel("why-not")
    qtbot.wait(20)
    [narrow] = sizes.seen
    assert narrow.width() < usual.width()
    window.docks.by_name["why-not"].close()
    qtbot.wait(20)
    assert [size.width() for size in sizes.seen] == [narrow.width(), pytest.approx(usual.width(), abs=2)]


def test_warming_up_builds_the_side_panels_unseen_and_then_stops(window, qtbot):
    docks, message = window.docks.by_name.values(), window.status.message.text()
    seen, timer = [dock.in_sight for dock in docks], warm_up(window)
    timer.setInterval(0)
    qtbot.waitUntil(lambda: not timer.isActive(), timeout=30_000)
    assert all(dock.body.widget() for dock in docks if dock.entry.place is Place.SIDE)
    assert [dock.in_sight for dock in docks] == seen
    assert (window.controller.jobs, window.status.message.text()) == ([], message)


class Painted(QObject):
    """What `look` gives each time that the widget is painted."""

    def __init__(self, widget, look):
        super().__init__(widget)
        self.seen, self._look = [], look
        widget.installEventFilter(self)

    def eventFilter(self, widget, event):
        if event.type() is QEvent.Type.Paint:
            self.seen.append(self._look())
        return False


def test_a_change_of_theme_is_answered_before_it_is_made(window):
    message, hint = window.status.message, window.status.message.text()
    painted = Painted(message, lambda: (message.text(), theme.current().name))
    window.set_theme("light")
    assert painted.seen[0] == ("Changing the look…", "dark")
    assert (message.text(), QApplication.overrideCursor()) == (hint, None)


def test_rewriting_a_long_session_is_answered_before_it_is_begun(make_window):
    window = make_window("wait 1s\n" * (SHORT + 1))
    message, controller = window.status.message, window.controller
    painted = Painted(message, lambda: (message.text(), controller.view.setup.rulebook))
    controller.set_rulebook(2006)
    controller.finish_jobs()
    assert painted.seen[0] == ("Replaying under the 2006 rules…", 2011)
    assert message.text() == "The same commands, under the 2006 rules."
