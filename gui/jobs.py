"""Long work, done in slices between the window's events, so that it shows progress and can be cancelled."""

from collections.abc import Callable, Generator
from time import perf_counter
from typing import Any, Final

from PySide6.QtCore import QObject, QTimer, Signal

SLICE: Final = 0.03  # seconds


class Job(QObject):
    """Drives a generator that yields the fraction done (or None), every few milliseconds, and returns its result."""

    progressed = Signal()
    ended = Signal()

    def __init__(
        self,
        title: str,
        work: Generator[float | None, None, Any],
        done: Callable[[Any], object] | None,
        failed: Callable[[Exception], object],
        expected: tuple[type[Exception], ...],
    ) -> None:
        super().__init__()
        self.title = title
        self.fraction: float | None = 0.0
        self.active = True
        self._work, self._done, self._failed, self._expected = work, done, failed, expected
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.work)

    def work(self) -> None:
        """Do one slice."""
        if not self.active:
            return
        deadline = perf_counter() + SLICE
        try:
            while perf_counter() < deadline:
                self.fraction = next(self._work)
        except StopIteration as stop:
            self._end()
            if self._done:
                self._done(stop.value)
        except self._expected as error:
            self._end()
            self._failed(error)
        except Exception:
            self._end()
            raise
        else:
            self.progressed.emit()
            self._timer.start(0)

    def finish(self) -> None:
        """Do all the rest now, where there is no window to keep alive."""
        while self.active:
            self.work()

    def cancel(self) -> None:
        """Stop, without calling `done`. The generator's `finally` blocks run."""
        if self.active:
            self._work.close()
            self._end()

    def _end(self) -> None:
        self.active = False
        self._timer.stop()
        self.ended.emit()
