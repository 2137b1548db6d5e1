"""`floorsim --self-test REPORT`: the built program uses its own window, for what only it can check from inside.

It writes a line to REPORT for each check that passes, since on Windows it has no console. smoke_test.py runs it.
"""

import os
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from pkgutil import walk_packages
from typing import TextIO, cast

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent, QFontDatabase, QFontInfo
from PySide6.QtWidgets import QApplication

import floorsim
from floorsim.cli.console import make_streams_safe
from floorsim.gui import app, registry
from floorsim.gui.classroom import host_dialog, join_dialog
from floorsim.gui.classroom.attendance import Attendance
from floorsim.gui.controller.controller import Controller
from floorsim.gui.controller.workers import WorkerProcess
from floorsim.gui.demonstration.export.files import draw_file
from floorsim.gui.shell.manual import PAGES, read_page
from floorsim.gui.shell.window import MainWindow
from floorsim.gui.training.learn.panel import LearnPanel
from floorsim.gui.training.learn.runs import LessonRun
from floorsim.model.client.codec import fingerprint
from floorsim.model.client.opening import starter_book
from floorsim.model.client.slide_shows import read_slides
from floorsim.model.scenario import parse_command
from floorsim.model.storage.folders import log_folder

PATIENCE = 120  # seconds
LESSON = min(Path(str(files("floorsim.resources"))).glob("lessons/*.floor"))


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    QApplication.processEvents()
    while not condition():
        assert time.monotonic() < deadline, f"It waited in vain for {what}."
        time.sleep(0.01)
        QApplication.processEvents()


def check_modules() -> str:
    names = [info.name for info in walk_packages(floorsim.__path__, "floorsim.") if info.name != "floorsim.__main__"]
    for name in names:
        import_module(name)
    targets = [entry.target for entry in (*registry.PANELS, *registry.CLASS_PANELS)]
    targets += [entry.target for entry in registry.ACTIONS]
    for target in targets:
        registry.resolve(target)
    compiled = Path(str(import_module("floorsim.model.exchange.exchange").__file__)).suffix in (".so", ".pyd")
    return f"{len(names)} modules load, and the engine is {'compiled' if compiled else 'plain Python'}"


def check_window(window: MainWindow) -> str:
    wait_until(window.windowHandle().isExposed, "the window")
    assert not window.windowIcon().pixmap(32).isNull(), "There is no icon."
    for widget in (window, window.menuBar()):  # Windows and macOS have fonts of their own for some classes
        assert "Plex" in QFontInfo(widget.font()).family(), f"{widget} lacks our font."
    assert all(map(read_page, PAGES)), "A page of the manual is empty."
    return f"the window opens on {QApplication.platformName()}, with its icon, font and {len(PAGES)} manual pages"


def _draw_hand_out(progress: Callable[[float], None]) -> bytes:
    drawn = draw_file(read_slides(str(LESSON))[0], ".pdf", None, progress)
    assert len(QFontDatabase.families()) > 1, "An export has none of the system's fonts to fall back on."
    return drawn


def check_worker() -> str:
    """Draw a hand-out as Export does: in a worker process, which starts a Qt of its own."""
    worker = WorkerProcess(_draw_hand_out)
    wait_until(worker.future.done, "the worker")
    assert worker.future.result().startswith(b"%PDF")
    return "a worker process draws a PDF"


def check_lesson(window: MainWindow) -> str:
    """Open a lesson's file as macOS does on a double-click, and go through it. It guesses at each question."""
    QApplication.sendEvent(app.application(), QFileOpenEvent(str(LESSON)))
    wait_until(lambda: window.controller.exercise, "the lesson")
    panel = cast("LearnPanel", window.panel("learn"))
    run, page = panel.walk, panel.page
    assert isinstance(run, LessonRun)

    def press_on() -> bool:
        if page.form and page.form.choices:
            page.form.choices[0].click()
        elif page.form and page.form.field:
            page.form.field.setText("20")
        page.primary.click()
        return run.index == len(run.lesson.pages) - 1

    wait_until(press_on, "the lesson's last page")
    page.show_solution()
    wait_until(lambda: any(order.filled for order in window.controller.view.my_orders.values()), "the task's fill")
    panel.stop()
    return f"the lesson {LESSON.name} plays through its {len(run.lesson.pages)} pages"


def check_class(window: MainWindow) -> str:
    """Host with Class ▸ Host, but on loopback. A second window joins, and its order reaches the instructor's."""
    host_dialog.LISTEN_AT = "127.0.0.1", 0
    hosting = host_dialog.show(window)
    hosting.what.setCurrentIndex(hosting.what.count() - 1)  # a simulated day, where any order may be entered
    hosting.start.click()
    wait_until(lambda: Attendance.of(window.controller), "the host")
    instructor = Attendance.of(window.controller)
    assert instructor and instructor.link.host
    host = instructor.link.host

    student = MainWindow(Controller(starter_book()))
    student.show()
    dialog = join_dialog.show(student)
    for field, text in ((dialog.address, host.address), (dialog.code, host.code), (dialog.name, "Test")):
        field.setText(text)
    dialog.start.click()
    wait_until(lambda: student.controller.live, "a seat")
    rejections = student.controller.submit(parse_command("equote e1 buy 9900@1.00"))
    assert not rejections, rejections
    wait_until(lambda: any(each.left == 9900 for each in window.controller.view.my_orders.values()), "the order")

    instructor.leave()
    wait_until(lambda: not Attendance.of(student.controller), "the end of the class")
    assert host.process.exitcode == 0, f"The host ended with code {host.process.exitcode}."
    student.deleteLater()
    return f"it hosts a class, and a student joins and enters an order, with messages of format {fingerprint()}"


def checks(window: MainWindow) -> Iterator[str]:
    yield check_window(window)
    yield check_modules()
    yield check_worker()
    yield check_lesson(window)
    yield check_class(window)


def _run_checks(report: TextIO) -> None:
    try:
        window = next(each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow))
        for line in checks(window):
            print(line, file=report, flush=True)
        faults = [log.read_text(encoding="utf-8") for log in log_folder().glob("*.log")]
        assert not faults, "\n".join(faults)
    except Exception:
        traceback.print_exc(file=report, chain=False)
        QApplication.exit(1)
    else:
        QApplication.exit(0)


def main(arguments: list[str]) -> int:
    make_streams_safe()
    with (
        Path(arguments[0]).open("w", encoding="utf-8") as report,
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
    ):
        os.environ["FLOORSIM_HOME"] = home  # never the user's own progress
        QTimer.singleShot(0, app.application(), lambda: _run_checks(report))
        return app.run(None)
