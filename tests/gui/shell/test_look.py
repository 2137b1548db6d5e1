"""Themes, layout, settings and access."""

import json
import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QAbstractScrollArea, QApplication, QComboBox, QLabel, QLineEdit, QWidget

from floorsim.gui import app, registry, theme
from floorsim.gui.settings import Settings
from tests.gui.shell.helpers import PEG, dialog, menu_item, press

SAMPLES = Path(__file__).parents[2] / "samples"
MINE = ("ticket", "market", "orders", "fills", "tape", "why")


def luminance(colour):
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in colour.getRgbF()[:3]
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05


def in_sight(window):
    QApplication.processEvents()
    return {name for name, dock in window.docks.by_name.items() if dock.in_sight}


@pytest.mark.parametrize("name", theme.NAMES)
def test_every_theme_has_every_colour_and_its_words_can_be_read(name):
    look = theme.load(name)
    assert look.colours.keys() == theme.load("dark").colours.keys()
    inks = "text", "muted", "accent", "buy", "sell", "mine", "good", "warning", "error"
    pairs = [(ink, ground) for ink in inks for ground in ("panel", "raised")]
    for pair in (*pairs, *(("on_colour", ground) for ground in ("accent", "buy", "sell"))):
        low, high = sorted(luminance(look.colour(each)) for each in pair)
        assert high / low >= 4.5, pair


@pytest.mark.parametrize(("name", "size"), [("dark", (1366, 768)), ("projector", (1280, 720))])
def test_nothing_is_clipped_on_a_small_screen(make_window, name, size):
    theme.apply(name)
    window = make_window(f"lrp 19.90 20.10\norder b buy 12000@20.00\norder s sell 12000@20.05\n{PEG}", size=size)
    assert window.size().toTuple() == size
    for panel in (window.header, window.transport, *map(window.panel, in_sight(window) & set(MINE))):
        assert panel.minimumSizeHint().width() <= panel.width()
        for area in (*panel.findChildren(QAbstractScrollArea), panel.parent().parent()):
            if isinstance(area, QAbstractScrollArea) and area.isVisible():
                assert not area.horizontalScrollBar().maximum(), panel
        assert panel.height() <= panel.parent().height(), panel
        for widget in (*panel.findChildren(QAbstractButton), *panel.findChildren(QLabel)):
            assert not widget.isVisible() or widget.width() >= widget.minimumSizeHint().width(), widget.text()


def test_projector_mode_shows_only_its_panels_and_gives_the_layout_back(window):
    window.docks.by_name["market"].close()
    window.show_panel("tape")
    before = in_sight(window)
    press(window, "F5")
    assert in_sight(window) == {entry.name for entry in registry.PANELS if entry.projector}
    assert window.panel("why").subject.font().pixelSize() == 18
    press(window, "F5")
    assert (in_sight(window), theme.current().name) == (before, "dark")


def test_the_theme_and_layout_are_remembered_and_can_be_reset(dispose, tmp_path):
    (path := tmp_path / "a.floor").write_text(PEG)
    first = dispose(app.open_window(path))
    usual = in_sight(first)
    menu_item(first, "View", "Light").trigger()
    first.docks.by_name["market"].close()
    first.docks.by_name["orders"].tabs.setCurrentIndex(2)
    arranged = in_sight(first)
    assert "tape" in arranged - usual
    first.close()
    theme.apply("dark")
    second = dispose(app.open_window(path))
    assert (theme.current().name, in_sight(second), second.files.recent) == ("light", arranged, [path])
    menu_item(second, "View", "Reset the layout").trigger()
    assert in_sight(second) == usual


def test_the_first_version_of_the_settings_still_opens(tmp_path):
    shutil.copy(SAMPLES / "settings-1.json", tmp_path / "settings.json")
    assert (Settings(tmp_path).get("theme", ""), Settings(tmp_path).get("history", [""])) == ("light", ["wait 90s"])


@pytest.mark.parametrize("text", ["", "[1]", "{", '{"version": 2, "theme": "light"}', '{"version": 1, "theme": 7}'])
def test_damaged_or_newer_settings_are_as_good_as_none(tmp_path, text):
    (tmp_path / "settings.json").write_text(text)
    settings = Settings(tmp_path)
    assert settings.get("theme", "dark") == "dark"
    settings.set("theme", "light")
    assert json.loads((tmp_path / "settings.json").read_text())["theme"] == "light"


def test_every_control_has_a_name_and_takes_the_keyboard(window):
    for panel in (window.header, window.transport, *map(window.show_panel, MINE)):
        for widget in panel.findChildren(QWidget):
            if isinstance(widget, QAbstractButton | QComboBox | QLineEdit) and not widget.inherits(
                "QTableCornerButton"
            ):
                assert widget.accessibleName(), widget
                assert widget.focusPolicy() & Qt.FocusPolicy.TabFocus, widget.accessibleName()


def test_tab_goes_through_the_ticket_first_and_never_to_a_panel_out_of_sight(window):
    window.transport.command_line.setFocus()
    met = []
    while len(met) < 200 and window.transport.command_line not in met:
        window.focusNextChild()
        met.append(window.focusWidget())
    names = [widget.accessibleName() for widget in met]
    assert names[names.index("Buy") :][:4] == ["Buy", "Broker", "Shares", "Show"]
    assert names.index("Buy") < names.index("Kind of day") < names.index("Orders") < names.index("Why")
    assert all(window.rect().intersects(widget.rect().translated(widget.mapTo(window, QPoint()))) for widget in met)


def test_every_menu_fits_a_small_screen(window):
    assert max(menu.sizeHint().height() for menu in window.menus.values()) < 700


def test_no_two_menu_items_share_a_key(window):
    keys = [
        key.toString() for action in window.findChildren(QAction) for key in action.shortcuts() if not key.isEmpty()
    ]
    assert sorted(keys) == sorted(set(keys))


def test_about_has_the_qt_licence_and_the_note_on_rulebooks(window):
    menu_item(window, "Help", "About").trigger()
    text = " ".join(each.text() for each in dialog(window).findChildren(QLabel))
    assert "Lesser General Public License" in text
    assert "No rulebook here is a whole historical market" in text
