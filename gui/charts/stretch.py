"""Which stretch of the session the price chart shows, and whether its axis is the clock or one step a command."""

from math import ceil
from typing import Final, NamedTuple

import numpy as np

from floorsim.gui.charts.plot import Floats, Range
from floorsim.gui.controller import Controller
from floorsim.model.clock import DAY, SECOND
from floorsim.model.commands import Amend, At, Cancel, Desk, Enter, Wait
from floorsim.model.events import Phase
from floorsim.model.session import Origin, View
from floorsim.model.session.series import Heat, Points


class Span(NamedTuple):
    title: str
    by_clock: bool | None = None  # None: whichever suits
    width: float | None = None  # in seconds or steps; None: everything


AUTO: Final = Span("Auto")
SPANS: Final = (
    AUTO,
    Span("1 min", True, 60),
    Span("5 min", True, 300),
    Span("30 min", True, 1800),
    Span("2 hours", True, 7200),
    Span("Whole day", True),
    Span("20 steps", False, 20),
    Span("100 steps", False, 100),
    Span("All steps", False),
)

_LEAST: Final = {True: 10.0, False: 4.0}  # by whether it is the clock
_SCENARIO_STEPS: Final = 40
_HAND_STEPS: Final = 20
_LOOK_BACK: Final = 20  # commands


class Stretch(NamedTuple):
    """The state after command n holds from step n to step n + 1."""

    by_clock: bool
    left: float
    right: float
    now: float
    since: int  # the positions that it covers
    until: int

    def xs(self, points: Points | Heat) -> Floats:
        if self.by_clock:
            return np.frombuffer(points.times, np.int64) / SECOND
        return np.frombuffer(points.positions, np.int64).astype(float)

    def position_at(self, view: View, x: float) -> int:
        position = view.position_at(int(x * SECOND)) if self.by_clock else int(x)
        return min(max(position, 0), view.position)


class Lens:
    """The user's choice of span, and any zoom or pan on top of it."""

    def __init__(self) -> None:
        self.span = AUTO
        self.stretch = Stretch(False, 0, 1, 0, 0, 0)
        self.prices: Range | None = None  # set by hand
        self._zoomed: float | None = None  # the width
        self._panned: Range | None = None
        self._width = 1.0

    @property
    def following(self) -> bool:
        return self._panned is None

    @property
    def adjusted(self) -> bool:
        return bool(self._panned or self._zoomed or self.prices)

    def follow(self) -> None:
        self._zoomed = self._panned = self.prices = None

    def zoom(self, factor: float, about: float) -> None:
        """While it follows, the present stays where it is."""
        by_clock, left, right = self.stretch[:3]
        most = DAY / SECOND if by_clock else max(self.stretch.now * 2, _SCENARIO_STEPS)
        width = right - left if self._panned else self._width
        factor = min(max(width * factor, _LEAST[by_clock]), most) / width
        if self._panned:
            self._panned = about - (about - left) * factor, about + (right - about) * factor
        else:
            self._zoomed = width * factor

    def pan(self, by: float) -> None:
        left, right = self.stretch[1:3]
        self._panned = left + by, right + by

    def focus(self, controller: Controller, margin: float) -> Stretch:
        """`margin` is the share of the chart that is kept, to the right of the present, for the lines' names."""
        view = controller.view
        by_clock = self.span.by_clock
        if by_clock is None:
            by_clock = controller.timed and (controller.running or not _driven_by_hand(controller))
        if by_clock != self.stretch.by_clock:
            self.follow()
        start, now = (view.time_at(1) / SECOND, view.clock / SECOND) if by_clock else (0, view.position)
        start = min(start, now)
        if self._panned and self._panned[0] > now:  # rewound out of sight
            self._panned = None
        if self._panned:
            left, right = self._panned
            shift = max(start + (right - left) * 0.2 - right, 0)
            left, right = self._panned = left + shift, right + shift
        else:
            width = self._zoomed or self.span.width or self._suitable(controller, by_clock, now - start)
            self._width = width = max(width, _LEAST[by_clock])
            left = max(now - width, start)
            right = left + width / (1 - margin)
        stretch = Stretch(by_clock, left, right, now, 0, 0)
        # Several commands can share one instant, and the one in force at the left edge is before them all.
        since = stretch.position_at(view, left - 1e-6 if by_clock else left)
        self.stretch = stretch._replace(since=since, until=stretch.position_at(view, ceil(right)))
        return self.stretch

    def _suitable(self, controller: Controller, by_clock: bool, elapsed: float) -> float:
        view = controller.view
        if self.span is not AUTO:
            return elapsed
        if not by_clock:
            return _HAND_STEPS if controller.timed else min(max(view.length, 8), _SCENARIO_STEPS)
        if view.phase is Phase.CLOSED or controller.session.next_time is None:
            return elapsed
        # The faster the market runs, the more is shown, so that the picture never rushes past.
        return min(max(120, 15 * controller.playback.speed), max(elapsed, 30))


def _driven_by_hand(controller: Controller) -> bool:
    """Whether the user has moved the market since the clock last did. Working one's own order is not that."""
    view, entries = controller.view, controller.session.entries
    for position in range(view.position, max(view.position - _LOOK_BACK, 0), -1):
        command, origin, _ = entries[view.index_at(position)]
        if origin is not Origin.USER or isinstance(command, At | Wait):
            break
        order = view.order(command.id) if isinstance(command, Enter | Amend | Cancel) else None
        desk = command.desk if isinstance(command, Enter) else order.desk if order else None
        if desk not in (Desk.BROKER, Desk.BLOCK):
            return True
    return False
