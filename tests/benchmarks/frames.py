"""What a frame of the full window costs, against a bare pyqtgraph window, and late in the day against early.

python -m tests.benchmarks.frames

A frame is all that follows the market's commands: reading the session, and painting. The market is the volatile one at
ten times its speed, with a pegged d-Quote selected. The bare window is as large as the full one, and is handed each
frame's curves and image ready made; it draws no marks, bars, ladder or tables. The windows take turns, frame by frame.
"""

import os
from time import perf_counter
from time import thread_time as now
from unittest.mock import patch

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import pyqtgraph as pg
from PySide6.QtWidgets import QApplication

from floorsim.gui.app import collect_garbage_when_idle
from floorsim.gui.controller.controller import Controller
from floorsim.gui.controller.playback import FRAME
from floorsim.gui.panel import Panel
from floorsim.gui.shell.window import MainWindow
from floorsim.model.client import starts
from floorsim.model.client.local import LocalClient
from floorsim.model.clock import HOUR, MINUTE, SECOND
from floorsim.model.scenario import parse_command
from floorsim.model.work import finish

SIZE = 1600, 900
SPEED = 10
STRIDE = round(FRAME * SPEED * SECOND)
WARM_UP = 10  # frames
ORDER = "equote p1 buy 50000000@10.00 peg ceiling=40.00 display=200 discretion=0.01"


class Full:
    def __init__(self, after):
        self.session = starts.simulated("volatile", 1)
        self.session.act(parse_command(ORDER))
        self.time = self.session.view.clock + after
        finish(self.session.run(time=self.time))
        self.window = MainWindow(Controller(LocalClient(self.session)))
        collect_garbage_when_idle(self.window.controller)  # as the application does
        self.window.controller.set_speed(SPEED)
        self.window.controller.playback.running = True  # with no timer: `advance` stands in for it
        self.window.resize(*SIZE)
        self.window.show()
        self.timers = [panel._redraw_timer for panel in self.window.findChildren(Panel)]

    def advance(self):
        self.time += STRIDE
        finish(self.session.run(time=self.time))

    def draw(self):
        self.window.controller.playback.advanced.emit()
        for timer in self.timers:  # a panel that waits its turn takes it in a later frame, and not in another window's
            timer.stop()


class Bare:
    """pyqtgraph as it comes, with a copy of each curve and of the image in the two charts."""

    def __init__(self, full):
        self.window = pg.GraphicsLayoutWidget()
        self.plots, self.copies = [], []
        for row, name in enumerate(("price", "depth")):
            ours, plot = full.window.panel(name).plot, self.window.addPlot(row, 0)
            self.plots.append((ours, plot))
            for item in ours.box.childGroup.childItems():
                if isinstance(item, pg.PlotCurveItem) and item is not full.window.panel("price").layers.trades:
                    self.copies.append((item, pg.PlotCurveItem(pen=item.opts["pen"], connect="finite")))
                elif isinstance(item, pg.ImageItem):
                    self.copies.append((item, pg.ImageItem(axisOrder="row-major")))
                else:
                    continue
                plot.addItem(self.copies[-1][1])
        self.window.resize(*SIZE)
        self.window.show()

    def draw(self):
        for item, copy in self.copies:
            copy.setVisible(item.isVisible())
            if item.isVisible() and isinstance(item, pg.ImageItem):
                copy.setImage(item.image, autoLevels=False, lut=item.lut)
                copy.setTransform(item.transform())
            elif item.isVisible():
                copy.setData(*item.getData())
        for ours, plot in self.plots:
            plot.setRange(xRange=ours.x_range, yRange=ours.y_range, padding=0)


def frame(window):
    start = now()
    window.draw()
    for _ in range(3):  # a scene asks for its repaint by way of the event queue
        QApplication.processEvents()
    return now() - start


def seconds_a_frame():
    """In the first minutes, in the sixth hour, and in the bare window that copies the sixth hour."""
    QApplication.instance() or QApplication([])
    early, late = Full(0), Full(5 * HOUR + 10 * MINUTE)
    QApplication.processEvents()
    bare, rounds, start = Bare(late), [], perf_counter()

    def clock():
        """Tables and previews are renewed by the wall clock, which here would also count the other windows' turns."""
        return start + len(rounds) * FRAME

    with patch("floorsim.gui.controller.previews.perf_counter", clock), patch("floorsim.gui.panel.perf_counter", clock):
        for _ in range(3 * MINUTE // STRIDE):
            early.advance()
            late.advance()
            rounds.append([frame(each) for each in (early, late, bare)])
    assert late.window.controller.selection.order.left
    for each in (early, late, bare):
        each.window.hide()
    return [sum(times) / len(times) for times in zip(*rounds[WARM_UP:], strict=True)]


def ratios(early, late, bare):
    return [
        ("a frame of the full window in a busy market, against a bare pyqtgraph window", late / bare, "at most 1.5"),
        ("a frame in the sixth simulated hour, against one in the first minutes", late / early, "at most 1.2"),
    ]


def measure() -> list[tuple[str, float, str]]:
    return ratios(*seconds_a_frame())


if __name__ == "__main__":
    times = seconds_a_frame()
    print("first minutes {:.1f} ms, sixth hour {:.1f} ms, bare {:.1f} ms".format(*(1000 * each for each in times)))
    for what, ratio, target in ratios(*times):
        print(f"{what}: {ratio:.2f} ({target})")
