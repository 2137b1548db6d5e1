"""How long a click waits for its answer, and the most memory used, while a whole day runs in the window.

python -m tests.benchmarks.window [DAY.floor]

The day is the normal simulated one, or else the file, with a pegged d-Quote large enough to last. The window is the
user's own, with its autosave, at its top speed. A click is due every few tenths of a second, and is answered once the
window has next been painted. It runs in a process of its own.
"""

import json
import os
import random
import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import quantiles
from tempfile import TemporaryDirectory
from time import perf_counter

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtTest import QTest

from floorsim.gui import app
from floorsim.gui.controller import playback
from floorsim.model.client import starts
from floorsim.model.client.local import LocalClient
from floorsim.model.events import Amended, Phase
from floorsim.model.scenario import parse_command
from floorsim.model.visibility.roles import INSTRUCTOR, MARKET_MAKER, PUBLIC, broker

LEFT = Qt.MouseButton.LeftButton
SPEED = playback.SPEEDS[-1]
ORDER = "equote p1 buy 50000000@1.00 peg ceiling=999 display=200 discretion=0.01"
TRADING, PANELS, TIME = "that trade", "that open or close a panel", "that change the view, undo or rewind"


def clicks(window):
    """Without end, as (kind, click). Between rounds of trading it tours the window, and trades with panels open."""
    controller, hands = window.controller, window.panel("market").buttons
    buttons = hands["nbb_up"], hands["seller"], hands["nbo_down"], hands["buyer"], window.panel("ladder").centre
    ticket, others = window.panel("ticket"), [partial(QTest.mouseClick, each, LEFT) for each in buttons]

    def edit():
        """Change the order that the ticket shows, for the next click to amend it."""
        shown = ticket.form.numbers["display"]
        shown.set_value(300 if shown.value() == 200 else 200)

    send = partial(QTest.mouseClick, ticket.send, LEFT)
    trading = [(TRADING, each) for each in (edit, send, partial(select_the_large_order, window), *others)]

    def visit(name):
        return [(PANELS, partial(window.show_panel, name)), *trading, (PANELS, window.docks.by_name[name].close)]

    def stop_by(act):
        return [
            (TIME, act),
            (TIME, partial(controller.seek, sys.maxsize)),
            (TIME, partial(controller.set_running, True)),
        ]

    tours = [visit(name) for name, dock in window.docks.by_name.items() if not (dock.entry.shown or dock.entry.home)]
    tours += [[(PANELS, partial(window.show_panel, name)) for name in ("fills", "tape", "orders", "block", "ticket")]]
    tours += [[(TIME, partial(controller.set_role, role)) for role in (broker(), MARKET_MAKER, PUBLIC, INSTRUCTOR)]]
    tours += [stop_by(controller.undo), stop_by(lambda: controller.seek(controller.view.position // 2))]
    while True:
        for tour in tours:
            yield from (*trading, *tour)


def select_the_large_order(window):
    table = window.panel("orders").table
    table.scrollToTop()
    QTest.mouseClick(table.viewport(), LEFT, pos=QPoint(10, 5))
    assert window.controller.selection.id == "p1"


class Clicker(QObject):
    def __init__(self, window):
        super().__init__(window)
        self.waits = {TRADING: [], PANELS: [], TIME: []}
        self._window, self._random, self._due, self._clicked = window, random.Random(1), 0.0, None
        self._clicks = clicks(window)
        window.installEventFilter(self)
        self._plan()

    def eventFilter(self, window, event):
        if not self._clicked or event.type() is not QEvent.Type.UpdateRequest:
            return False
        window.event(event)
        for dock in window.docks.by_name.values():
            if self._clicked == PANELS and dock.isFloating() and dock.isVisible():
                dock.repaint()
        self.waits[self._clicked].append(perf_counter() - self._due)
        self._clicked = None
        self._plan()
        return True

    def _plan(self):
        delay = self._random.randrange(100, 400)
        self._due = perf_counter() + delay / 1000
        timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(self._click)
        timer.start(delay)

    def _click(self):
        controller = self._window.controller
        if controller.view.phase is Phase.CLOSED or controller.client.session.next_time is None:
            app.application().exit()
            return
        kind, click = next(self._clicks)
        if kind == TRADING and not controller.running:  # a panel has paused it
            controller.set_running(True)
        click()
        self._window.status.message.update()
        self._clicked = kind


def peak_megabytes():
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def play_a_day(path):
    application = app.application("-platform", os.environ.get("QT_QPA_PLATFORM", "offscreen"))
    window = app.open_window(path)
    controller = window.controller
    app.build_panels_ahead(window)
    app.collect_garbage_when_idle(controller)
    controller.jobs.finish_all()
    if path is None:
        controller.load(LocalClient(starts.simulated("normal", 1)))
    window.showNormal()
    window.resize(1600, 900)
    window.reset_layout()
    assert not controller.submit(parse_command(ORDER))
    application.processEvents()
    controller.set_speed(SPEED)
    controller.set_running(True)
    clicker = Clicker(window)
    sys.excepthook = lambda *fault: (sys.__excepthook__(*fault), application.exit(1))
    assert application.exec() == 0
    assert controller.view.order("p1").filled
    assert Amended in controller.view.ask.story_types("p1")
    window.closed.emit()
    return clicker.waits, peak_megabytes()


def stolen_seconds():
    """Processor time that a virtual machine's host has given to others. Only Linux tells."""
    counts = Path("/proc/stat")
    return int(counts.read_text().split()[8]) / os.sysconf("SC_CLK_TCK") if counts.exists() else float("nan")


def measure(*path) -> list[tuple[str, float, str]]:
    stolen = stolen_seconds()
    with TemporaryDirectory() as home:
        command = [sys.executable, "-m", __spec__.name, "--play", *path]
        output = subprocess.run(command, env=os.environ | {"FLOORSIM_HOME": home}, check=True, stdout=subprocess.PIPE)
    waits, megabytes = json.loads(output.stdout)
    rows = []
    for kind, each in waits.items():
        cuts = quantiles(each, n=20, method="inclusive")
        for which, wait in ("the median", cuts[9]), ("19 in 20", cuts[18]), ("the slowest", max(each)):
            rows.append((f"{len(each)} clicks {kind}, {which}, in milliseconds", 1000 * wait, "at most 100"))
    slow = sum(wait > 0.1 for each in waits.values() for wait in each)
    rows.append(("clicks that took over 100 milliseconds", slow, "none"))
    rows.append(
        ("seconds of processor time lost meanwhile to the machine's host", stolen_seconds() - stolen, "reported")
    )
    return [*rows, ("peak memory for a whole day in the window, in megabytes", megabytes, "under 500")]


if __name__ == "__main__":
    if sys.argv[1:2] == ["--play"]:
        print(json.dumps(play_a_day(Path(sys.argv[2]) if sys.argv[2:] else None)))
    else:
        for what, figure, target in measure(*sys.argv[1:]):
            print(f"{what}: {figure:.0f} ({target})")
