"""The price chart's curves and marks, from the session's history. An item is touched only when its data change."""

from math import ceil, inf, log2
from typing import Any, Final

import numpy as np

from floorsim.gui.charts.plot import Floats, Plot, steps
from floorsim.gui.charts.price.heat_map import HeatMap
from floorsim.gui.charts.price.time_range import TimeRange
from floorsim.gui.style.pens import Stroke
from floorsim.model.prices import DOLLAR
from floorsim.model.visibility.chart_data import NO_PRICE, FillKind, MarketHistory, OrderHistory, Points

_MARK_SPACING: Final = 6  # pixels: of marks closer than about this, one stands for all
_MARK_SCALES: Final = ((25, 1.0), (80, 0.7), (inf, 0.5))  # up to so many marks, at such a share of their size
_CLIP: Final = 3  # heights of the chart: a curve is cut off here, since a line of a million pixels is slow to draw


def _power_of_two(least: float) -> float:
    return 2.0 ** ceil(log2(least))


def _dollars(points: Points) -> Floats:
    """The points' prices in dollars, with NaN where there was none."""
    values = np.frombuffer(points.values, np.int64)
    return np.where(values > 0, values / DOLLAR, np.nan)


class Layers:
    """The price chart's pyqtgraph items, from the bottom up."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self.heat = HeatMap(plot)
        self.band = plot.bars("mine", Stroke.WASH)
        self.curves = {
            "lrp_low": plot.curve("warning", Stroke.DOTTED),
            "lrp_high": plot.curve("warning", Stroke.DOTTED),
            "bid": plot.curve("buy", Stroke.DASHED),
            "offer": plot.curve("sell", Stroke.DASHED),
            "price": plot.curve("mine", Stroke.THICK),  # wide and beneath, so that the quote it joins shows within it
            "nbb": plot.curve("buy", Stroke.LINE),
            "nbo": plot.curve("sell", Stroke.LINE),
            "cap": plot.curve("mine", Stroke.DASHED),
            "quote_price": plot.curve("mine", Stroke.DASHED),
        }
        self.trades = plot.curve("text", Stroke.SPECKS)
        self.fills = plot.marks("good", Stroke.CIRCLE)
        self.discretion_fills = plot.marks("good", Stroke.DIAMOND)
        self.unsafe_fills = plot.marks("error", Stroke.CROSS)
        self._keys: dict[Any, object] = {}

    def show(self, times: TimeRange, history: MarketHistory, own: OrderHistory | None, omit: set[str]) -> None:
        """Give the items the market's and the selected order's history, less the fields named in `omit`."""
        low, high = self._plot.y_range
        bounds = low - _CLIP * (high - low), high + _CLIP * (high - low)
        # Past the right edge, on a coarse grid: a curve that has not changed need not be set again as the chart slides.
        grid = _power_of_two(times.right - times.left)
        start, end = (times.left // grid - 1) * grid, (times.right // grid + 1) * grid
        key = times.mapping_key, bounds, start, end
        for name, item in self.curves.items():
            points = None if name in omit else getattr(history if name in MarketHistory._fields else own, name, None)
            prices = set(points.values) - {NO_PRICE} if points else ()
            visible = prices and min(prices) <= high * DOLLAR and max(prices) >= low * DOLLAR
            if self._changed(item, points if visible else None, key) and points:
                item.setData(*steps(times.xs(points).clip(start), np.clip(_dollars(points), *bounds), end))
        if self._changed(self.band, (own.price, own.reach) if own and any(own.reach.values) else None, key) and own:
            self._show_band(times, own, start, end)
        trades = history.trades if history.trades.values and "trades" not in omit else None
        if self._changed(self.trades, trades, (times.mapping_key, grid)) and trades:
            ends = np.add.outer(times.xs(trades), (0, grid / 4_000))  # Qt draws no line that has no length
            self.trades.setData(ends.ravel(), _dollars(trades).repeat(2), connect="pairs")
        self._show_fills(times, own, grid)

    def _changed(self, item: Any, data: object, key: object) -> bool:
        """Whether the item needs new data. An item with no data is hidden."""
        if self._keys.get(item) == (data, key):
            return False
        self._keys[item] = data, key
        item.setVisible(data is not None)
        return data is not None

    def _show_band(self, times: TimeRange, own: OrderHistory, start: float, end: float) -> None:
        """Shade between the order's price and its discretion's reach."""
        price_xs, reach_xs = times.xs(own.price).clip(start), times.xs(own.reach).clip(start)
        starts = np.union1d(price_xs, reach_xs)
        price = _dollars(own.price)[np.searchsorted(price_xs, starts, side="right") - 1]
        reach = _dollars(own.reach)[np.searchsorted(reach_xs, starts, side="right") - 1]
        ends, low, high = np.append(starts[1:], end), np.minimum(price, reach), np.maximum(price, reach)
        some = high > low
        self.band.set_bars(*(edges[some].tolist() for edges in (starts, ends, low, high)))

    def _show_fills(self, times: TimeRange, own: OrderHistory | None, grid: float) -> None:
        """Show one mark in each cell of a fixed grid. A crowd of them is smaller, so that the lines show between."""
        pens, area, (low, high) = self._plot.pens, self._plot.area, self._plot.y_range
        width, height = grid * _MARK_SPACING / _power_of_two(area.width()), (high - low) * _MARK_SPACING / area.height()
        items = {Stroke.CIRCLE: self.fills, Stroke.DIAMOND: self.discretion_fills, Stroke.CROSS: self.unsafe_fills}
        data = (own.fills, own.fill_kinds) if own and own.fills.values else None
        changed = [self._changed(item, data, (times.mapping_key, width, height, pens)) for item in items.values()]
        if not any(changed) or not own:
            return
        xs, ys, kinds = times.xs(own.fills), _dollars(own.fills), np.frombuffer(own.fill_kinds.values, np.int64)
        by_discretion, unsafe = (kinds & int(kind) != 0 for kind in (FillKind.BY_DISCRETION, FillKind.UNSAFE))
        cells = xs // width + 1j * (ys // height)  # complex, so that one number names a cell
        for (style, item), chosen in zip(items.items(), (~by_discretion, by_discretion, unsafe), strict=True):
            _, kept = np.unique(cells[chosen], return_index=True)
            size = pens.mark_size(style) * next(share for most, share in _MARK_SCALES if len(kept) <= most)
            item.setVisible(bool(len(kept)))
            item.setData(x=xs[chosen][kept], y=ys[chosen][kept], size=max(round(size), 4))
