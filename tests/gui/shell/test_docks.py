"""Moving the docks costs their panels as little as it can."""

import pytest
from PySide6.QtCore import QEvent, QObject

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
