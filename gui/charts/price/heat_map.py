"""The heat map behind the price chart: the shares at each price over time, as one small image."""

from functools import cache
from math import ceil, floor, log2
from typing import Final

import numpy as np
from numpy.typing import NDArray

from floorsim.gui.charts.axes import round_step
from floorsim.gui.charts.items import OpaqueImageItem
from floorsim.gui.charts.plot import Plot
from floorsim.gui.charts.price.time_range import TimeRange
from floorsim.gui.charts.scale import ShareScale
from floorsim.gui.style.pens import Pens
from floorsim.model.prices import DOLLAR, tick_at
from floorsim.model.visibility.snapshot import Snapshot

_MAX_COLUMNS: Final = 200
_MIN_ROW_HEIGHT: Final = 3  # pixels
_SHADES: Final = 127  # a side


class HeatMap:
    """An ImageItem on a plot, with a row for each price and a column for each moment."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self.item = OpaqueImageItem(axisOrder="row-major")
        plot.box.addItem(self.item, ignoreBounds=True)
        self.scale = ShareScale()  # the shares that get the strongest colour
        self._key: object = None

    def show(self, view: Snapshot, times: TimeRange, hidden: bool) -> None:
        """Set the image. Its columns and rows lie on a fixed grid, so that it slides and does not shimmer."""
        plot, (low, high) = self._plot, self._plot.y_range
        width = 2.0 ** max(ceil(log2((times.right - times.left) / _MAX_COLUMNS)), -1 if times.by_clock else 0)
        first, last = floor(times.left / width), ceil(times.right / width)
        tick = tick_at(int(max(low, 0) * DOLLAR))
        height = tick * round_step((high - low) * DOLLAR / tick / max(plot.area.height() / _MIN_ROW_HEIGHT, 1))
        bottom, top = floor(low * DOLLAR / height), ceil(high * DOLLAR / height) + 1
        heat = view.ask.heat(times.since, times.until, _MAX_COLUMNS, hidden=hidden)
        if (key := (heat, times.mapping_key, width, first, last, height, bottom, top, plot.pens)) == self._key:
            return
        self._key = key
        # Sum the shares into a table of rows by samples, then give each column the sample in force at its middle.
        samples, rows = len(heat.times), top - bottom
        starts = np.frombuffer(heat.starts, np.int64)
        sample = np.arange(1, samples + 1).repeat(starts[1:] - starts[:-1])
        row = np.frombuffer(heat.prices, np.int64) // height - bottom
        visible = (row >= 0) & (row < rows)
        cells, shares = (row * (samples + 1) + sample)[visible], np.frombuffer(heat.shares, np.int64)[visible]
        by_sample = np.bincount(cells, shares, rows * (samples + 1)).reshape(rows, samples + 1)  # the first is blank
        in_force = np.searchsorted(times.xs(heat), (np.arange(first, last) + 0.5) * width, side="right")
        sizes = np.abs(by_sample.ravel()[cells[:: len(cells) // 500 + 1]])  # some 500, for their 95th percentile
        most = self.scale.fit(float(np.sort(sizes)[len(sizes) * 19 // 20]) if len(sizes) else 0, view.setup.round_lot)
        strength = np.ceil(np.minimum(np.abs(by_sample) / most, 1) * _SHADES)
        shades = (np.copysign(strength, by_sample) + _SHADES).astype(np.uint8)
        self.item.setImage(shades.take(in_force, axis=1), autoLevels=False, lut=_colour_table(plot.pens))
        box = first * width, (bottom * height - tick / 2) / DOLLAR, (last - first) * width, rows * height / DOLLAR
        self.item.setRect(*box)


@cache
def _colour_table(pens: Pens) -> NDArray[np.uint8]:
    """Colours from the deepest offer, through nothing, to the deepest bid. They stay paler than the lines over them."""
    most = 0.42 if pens.theme.dark else 0.38
    tint, shades = pens.theme.tint, range(-_SHADES, _SHADES + 2)
    colours = (tint("buy" if n > 0 else "sell", 0.05 + most * abs(n) / _SHADES if n else 0) for n in shades)
    return np.array([(each.red(), each.green(), each.blue()) for each in colours], np.uint8)
