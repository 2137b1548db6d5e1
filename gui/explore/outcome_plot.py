"""One line of history as a chart: the NBBO, one order's price and fills, and where it parts from the others."""

from collections.abc import Iterable, Sequence
from typing import Final, NamedTuple

import numpy as np

from floorsim.gui import figures
from floorsim.gui.charts import axes
from floorsim.gui.charts.ink import Look
from floorsim.gui.charts.legend import Key
from floorsim.gui.charts.plot import Floats, Guide, Plot, Range, steps
from floorsim.gui.charts.scale import plausible, steady_range
from floorsim.model.clock import SECOND
from floorsim.model.prices import DOLLAR, tick_at
from floorsim.model.session import Points
from floorsim.model.session.outcome import Outcome, Scene

_MOST_POINTS: Final = 1_500
_MOST_MARKS: Final = 300


class Frame(NamedTuple):
    """The scales that all the charts share, so that they can be read against each other."""

    by_clock: bool
    x: Range

    def xs(self, points: Points) -> Floats:
        return np.asarray(points.times, float) / SECOND if self.by_clock else np.asarray(points.positions, float)

    def at(self, moment: Outcome | Scene) -> float:
        time = moment.clock if isinstance(moment, Outcome) else moment.time
        return time / SECOND if self.by_clock else moment.position

    def within(self, points: Points, most: int = _MOST_POINTS) -> tuple[Floats, Floats]:
        """From the point in force at the left edge, thinned. Prices are in dollars, and NaN where there is none."""
        xs = self.xs(points)
        first, end = np.searchsorted(xs, self.x, side="right")
        first = max(first - 1, 0) if not points.sizes else np.searchsorted(xs, self.x[0])
        rows = np.unique(np.linspace(first, end - 1, min(end - first, most)).round().astype(int))
        values = np.asarray(points.values, float)[rows]
        return xs[rows].clip(self.x[0]), np.where(values > 0, values / DOLLAR, np.nan)


def frame_for(outcomes: Sequence[Outcome], by_clock: bool, near: Scene | None) -> Frame:
    frame = Frame(by_clock, (0, 1))
    end = max(map(frame.at, outcomes))
    quoted = [xs[1] for each in outcomes for curve in each.history[:2] if len(xs := frame.xs(curve)) > 1]
    start = min(quoted, default=end - 10) if by_clock else 0
    if near:
        before, after = (20, 60) if by_clock else (6, 14)
        start, end = max(start, frame.at(near) - before), min(end, frame.at(near) + after)
    return Frame(by_clock, (start, end + max((end - start) * 0.03, 1)))


def price_range(frame: Frame, outcomes: Iterable[Outcome], id: str | None) -> Range:
    curves: list[Points] = []
    for outcome in outcomes:
        curves += outcome.history[:2]
        if order := outcome.orders.get(id or ""):
            curves += [order.history.price, order.history.reach, order.history.fills]
    prices = np.concatenate([frame.within(points)[1] for points in curves])
    prices = prices[~np.isnan(prices)]
    if not len(prices):
        return 0, 1
    middle = round(float(np.quantile(prices, 0.5, method="nearest")) * DOLLAR)
    low, high = plausible(middle)
    prices = prices[(prices >= low / DOLLAR) & (prices <= high / DOLLAR)]
    return steady_range(None, float(prices.min()), float(prices.max()), tick_at(middle) / DOLLAR)


def keys(outcomes: Sequence[Outcome], id: str | None) -> list[Key]:
    found = [Key("NBB", "buy", Look.LINE), Key("NBO", "sell", Look.LINE)]
    if orders := [outcome.orders[id].history for outcome in outcomes if id in outcome.orders]:
        found += [Key(f"{id}’s price", "mine", Look.THICK), Key("Its fills", "good", Look.CIRCLE)]
        found += [Key("Its reach", "pegged", Look.THIN)] * any(any(each.reach.values) for each in orders)
        found += [Key("Its ceiling or floor", "mine", Look.DASHED)] * any(any(each.cap.values) for each in orders)
    return found


class OutcomePlot(Plot):
    def __init__(self) -> None:
        super().__init__("Prices over time", axes.STEPS, axes.PRICE)
        self.curves = {
            "Price": self.curve("mine", Look.THICK),
            "NBB": self.curve("buy"),
            "NBO": self.curve("sell"),
            "Reach": self.curve("pegged", Look.THIN),
            "Ceiling or floor": self.curve("mine", Look.DASHED),
        }
        self.fills = self.marks("good")
        self._frame = Frame(False, (0, 1))
        self._shown: dict[str, Points] = {}
        self.read_out = self._read
        self.setMinimumHeight(130)

    def show_outcome(self, outcome: Outcome, id: str | None, frame: Frame, prices: Range, scene: Scene | None) -> None:
        self._frame, self._shown = frame, {"NBO": outcome.history.nbo, "NBB": outcome.history.nbb}
        own = outcome.orders[id].history if id in outcome.orders else None
        if own:
            self._shown |= {"Price": own.price, "Reach": own.reach, "Ceiling or floor": own.cap}
        far = 3 * (prices[1] - prices[0])  # a line of a million pixels is slow to draw
        for name, item in self.curves.items():
            xs, ys = frame.within(self._shown[name]) if name in self._shown else (np.empty(0), np.empty(0))
            item.setVisible(bool(np.isfinite(ys).any()))
            if item.isVisible():
                item.setData(*steps(xs, ys.clip(prices[0] - far, prices[1] + far), frame.x[1]))
        xs, ys = frame.within(own.fills, _MOST_MARKS) if own else (np.empty(0), np.empty(0))
        self.fills.setData(x=xs, y=ys)
        self.x_axis = axes.CLOCK if frame.by_clock else axes.STEPS
        self.guides = [Guide(frame.at(scene), "They part", "accent", upright=True)] if scene else []
        self.notice = "" if any(item.isVisible() for item in self.curves.values()) else "No quotes"
        self.set_range(frame.x, prices)

    def _read(self, x: float, y: float) -> list[str]:
        rows = {name: np.searchsorted(self._frame.xs(each), x, side="right") for name, each in self._shown.items()}
        prices = {name: self._shown[name].values[row - 1] for name, row in rows.items() if row}
        return [f"{name} {figures.price(price)}" for name, price in prices.items() if price]
