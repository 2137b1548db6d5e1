"""`floorsim` with no display, and `floorsim render`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtGui import QImage

from floorsim.cli import libraries, main
from floorsim.gui.style import theme
from tests.gui.shell.helpers import PEG


def test_with_no_display_it_says_so_plays_the_opening_scenario_and_saves_a_picture(tmp_path, home, qapp):
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"}
    if sys.platform in ("win32", "darwin"):
        pytest.skip("there is always a display")
    done = subprocess.run(
        [sys.executable, "-m", "floorsim"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("There is no display")
    assert "p1 moved" in done.stdout
    assert QImage(str(tmp_path / "floorsim.png")).size().toTuple() == (1600, 900)
    assert not home.exists()


def test_render_draws_the_size_and_theme_asked_for(tmp_path, dispose):
    (path := tmp_path / "a.floor").write_text(PEG)
    assert main(["render", str(path), "-o", str(tmp_path / "a.png"), "--size", "1366×768", "--theme", "light"]) == 0
    picture = QImage(str(tmp_path / "a.png"))
    assert picture.size().toTuple() == (1366, 768)
    assert picture.pixelColor(1300, 5) == theme.load("light").colour("window")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.floor", "-o", "a.png"], "missing.floor: The file cannot be read"),
        (["a.floor", "-o", "a.floor"], "must end in .pdf, .gif or .png"),
        (["a.floor", "-o", "gone/a.png"], "a.png: No such file"),
        (["a.floor", "-o", "a.png", "--size", "99999x10"], "must be from"),
    ],
)
def test_render_names_what_is_wrong(tmp_path, monkeypatch, capsys, dispose, arguments, words):
    monkeypatch.chdir(tmp_path)
    Path("a.floor").write_text(PEG)
    assert main(["render", *arguments]) == 2
    assert words in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["a.floor"]


def test_all_missing_libraries_are_named_in_one_message(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(libraries, "_loads", lambda name: name not in ("libEGL.so.1", "libxcb-cursor.so.0"))
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", "unused")
    assert main([]) == 2
    assert "sudo apt-get install libegl1 libxcb-cursor0" in capsys.readouterr().err
