"""Each workspace shows what its job needs, remembers its layout, and loses no work."""

import json
import shutil

import pytest

from floorsim.gui import app
from floorsim.gui.shell.settings import VERSION
from floorsim.model.storage.folders import settings_folder
from tests.gui.gallery import fit
from tests.gui.shell.helpers import PEG, answer, click, items, press, wait_until_idle
from tests.paths import SAMPLES

LAB = {"lab", "ladder", "price", "depth"}


def go(window, name):
    click(window.header.switch.buttons[name])


def exposed(window):
    wait_until_idle()
    return {name for name, dock in window.docks.by_name.items() if dock.is_exposed}


def menus(window):
    return {name for name, menu in window.menus.items() if menu.menuAction().isVisible()}


def test_each_shows_its_own_panels_menus_and_controls_and_keeps_its_layout(window, controller):
    window.docks.by_name["depth"].close()
    explore = exposed(window)
    go(window, "desk")
    assert exposed(window) == {"assignment", "ticket", "ladder", "price", "depth", "blotter"}
    assert not ({"Explore", "Examples"} & menus(window) or window.transport.command_line.isVisible())
    press(window, "A")
    assert not controller.view.unsaved  # no hand controls at the desk
    press(window, "Alt+1")
    assert (controller.workspace, exposed(window)) == ("lab", LAB)
    assert not {"Market", "Timeline", "Explore", "Learn"} & menus(window)
    assert not items(window.menus["View"])["Editor"].isVisible()
    go(window, "learn")
    assert "learn" in exposed(window) and not {"ticket", "market", "lab"} & exposed(window)
    go(window, "explore")
    assert exposed(window) == explore
    assert window.transport.command_line.isVisible()


def test_the_lab_asks_before_it_replaces_work_and_the_others_keep_it(window, controller, do):
    do(PEG)
    client = controller.client
    for name in ("learn", "desk", "lab"):
        go(window, name)
    answer(window, "Cancel")
    assert (controller.client, controller.view.unsaved, controller.workspace) == (client, True, "desk")
    assert [name for name, each in window.header.switch.buttons.items() if each.isChecked()] == ["desk"]
    go(window, "lab")
    answer(window, "Don't save")
    assert (controller.workspace, controller.view.setup.title) == ("lab", "Peg lab")


def test_a_file_goes_to_the_workspace_that_fits(window, controller, qtbot, tmp_path):
    go(window, "lab")
    click(window.panel("lab-bar").up)
    window.files.save_to(tmp_path / "lab.floor")
    controller.jobs.finish_all()
    for path, workspace in [
        (SAMPLES / "lesson-1.floor", "learn"),
        (SAMPLES / "assignment-1.floor", "desk"),
        (tmp_path / "lab.floor", "lab"),
        (SAMPLES / "session-2.floor", "explore"),
    ]:
        window.files.take([path])
        qtbot.waitUntil(lambda wanted=workspace: controller.workspace == wanted and not controller.jobs.active)
        wait_until_idle()
        assert controller.workspace == workspace


def test_projector_mode_lasts_through_a_switch_and_leaves_the_layouts_alone(window):
    window.docks.by_name["price"].close()
    explore = exposed(window)
    press(window, "F5")
    for name, needed in {"desk": {"assignment", "ticket"}, "learn": {"learn"}, "lab": {"lab", "price"}}.items():
        window.controller.show_workspace(name)
        assert exposed(window) >= needed | {"ladder"}
    press(window, "F5")
    assert exposed(window) == LAB
    go(window, "explore")
    assert exposed(window) == explore


def test_a_later_start_goes_back_to_where_the_user_was(dispose):
    first = dispose(app.open_window(None))
    first.controller.show_workspace("desk")
    first.docks.by_name["depth"].close()
    left = exposed(first)
    first.close()
    later = dispose(app.open_window(None))
    assert (later.controller.workspace, exposed(later)) == ("desk", left)
    assert not (later.controller.view.my_orders or later.controller.running)


@pytest.mark.parametrize(("version", "workspace"), [(1, "explore"), (2, "desk")])
def test_the_settings_of_each_version_open_whole(dispose, version, workspace):
    settings_folder().mkdir(parents=True)
    path = shutil.copy(SAMPLES / f"settings-{version}.json", settings_folder() / "settings.json")
    window = dispose(app.open_window(None))
    assert (window.settings.problem, window.controller.workspace, window.desk_theme) == ("", workspace, "light")
    window.controller.show_workspace("explore")
    assert exposed(window) == {"ticket", "tape", "why", "ladder", "price", "depth"}
    window.close()
    stored = json.loads(path.read_text())
    assert (stored["version"], stored["history"], "layout" in stored) == (VERSION, ["wait 90s"], False)


@pytest.mark.parametrize("size", [(1093, 560), (960, 500)], ids=["1366 at 125%", "1920 at 200%"])
def test_the_bars_and_the_lab_fit_a_scaled_screen(make_window, size):
    window = make_window(size=size)
    wait_until_idle()
    assert [each for each in fit.faults(window, size) if "sideways" not in each] == []
    assert window.header.role.geometry().right() < window.header.width()
    window.controller.show_workspace("lab")
    assert exposed(window) == LAB
    assert fit.faults(window, size) == []


def test_a_workspaces_closed_panels_are_built_ahead_unseen(window, qtbot):
    def build():
        qtbot.waitUntil(lambda: not timer.isActive(), timeout=30_000)
        return {name for name, dock in window.docks.by_name.items() if dock.body.widget()}

    go(window, "lab")
    timer = app.build_panels_ahead(window)
    timer.setInterval(0)
    assert not build() & {"auction", "editor"}
    go(window, "explore")
    before = exposed(window), window.focusWidget(), window.status.message.text()
    assert build() >= {"auction", "editor", "what-if"}
    assert (exposed(window), window.focusWidget(), window.status.message.text()) == before
    assert not window.controller.jobs.active


def test_a_panel_built_behind_a_tab_is_not_exposed_until_it_is_shown(dispose):
    first = dispose(app.open_window(None))
    go(first, "explore")
    first.close()
    window = dispose(app.open_window(None))  # a saved layout leaves the hidden tabs unbuilt
    assert "tape" not in exposed(window) and window.docks.by_name["tape"].body.widget() is None
    window.panel("tape")
    assert "tape" not in exposed(window)
    window.show_panel("tape")
    assert "tape" in exposed(window)
