"""A themed pyqtgraph plot with its axes, grid and read-out (the tooltip that follows the pointer).

    plot = Plot("Auction", axes.PRICE, axes.SHARES)
    buying = plot.curve("buy")                            # made once; a pyqtgraph item
    plot.read_out = lambda x, y: ["Buying 4,000"]         # the lines shown under the pointer

    buying.setData(*steps(xs, ys, end))                   # in `redraw`
    plot.set_range((19.9, 20.1), (0, 5_000))
    plot.guides = [Guide(20.02, "Would clear", "accent", upright=True)]

The axes are drawn here because pyqtgraph's own cost more than all the curves together.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from typing import Any, Final, NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QEvent, QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView

from floorsim.gui.charts.axes import Axis, Ticks
from floorsim.gui.charts.items import BarItem, CurveItem, ScatterItem
from floorsim.gui.charts.scale import Range, spread_labels
from floorsim.gui.style import theme
from floorsim.gui.style.pens import CENTRE, RIGHT, SYMBOLS, CachedPixmap, Pens, Stroke, current_pens

Floats = NDArray[np.float64]
AxisTag = tuple[float, str, str]  # on the y axis: its pixel, its text and its colour

NO_RANGE: Final = (-2.0, -1.0)  # for an empty plot: no axis has labels below zero
_MAX_Y_TICKS: Final = 12


class Guide(NamedTuple):
    """A labelled line right across the plot, at one value of y or, if vertical, of x."""

    at: float
    text: str
    colour: str
    upright: bool = False
    stroke: Stroke = Stroke.DASHED


def steps(xs: ArrayLike, ys: ArrayLike, end: float) -> tuple[Floats, Floats]:
    """The corners of a curve that holds each y until the next x, and the last until `end`. NaN leaves a gap."""
    heights = np.asarray(ys, float).repeat(2)
    corners = np.full(len(heights), end, float)
    corners[:-1] = np.asarray(xs, float).repeat(2)[1:]
    return corners, heights


def place_read_out(
    pens: Pens, lines: Sequence[str], pointer: QPointF, area: QRectF, max_height: float
) -> tuple[QRectF, list[str]]:
    """A read-out's box and wrapped lines: beside the pointer if there is room, or else above or below it."""
    font, pad, line_height = pens.small, pens.px(6), round(pens.small.height)
    lines = [part for text in lines for part in font.wrap(area.width() - 2 * pad, text)]
    lines = lines[: max(int((max_height - pad) // line_height), 1)]
    width, height = round(max(map(font.width, lines))) + 2 * pad, line_height * len(lines) + pad
    left, top = pointer.x() - 2 * pad - width, pointer.y() + 2 * pad
    if left < 0:
        left = pointer.x() + 2 * pad
    left = max(min(left, area.right() - width), 0)
    if left < pointer.x() < left + width and pointer.y() > area.center().y():
        top = pointer.y() - 2 * pad - height
    return QRectF(round(left), round(max(min(top, area.bottom() - height), 0)), width, height), lines


class Plot(pg.GraphicsView):  # type: ignore[misc]
    """A chart that shows the range that it is given. It ignores clicks and the wheel: a subclass adds those."""

    def __init__(self, name: str, x_axis: Axis, y_axis: Axis) -> None:
        self.box: Any = None  # pyqtgraph's constructor already resizes
        super().__init__()
        self.x_axis, self.y_axis = x_axis, y_axis
        self.x_range = self.y_range = (0.0, 1.0)
        self.guides: list[Guide] = []
        self.tags: list[tuple[float, str]] = []  # values to mark on the y axis, each with its colour
        self.x_end = inf  # the x axis has no labels past this
        self.x_labels: list[tuple[float, str]] = []  # as last drawn: the pixel of each one's middle, and its text
        self.notice = ""  # text for the middle of an empty plot
        self.read_out: Callable[[float, float], Sequence[str]] = lambda x, y: ()
        self.pointer: QPointF | None = None
        self.area = QRectF(0, 0, 1, 1)  # inside the axes, in the widget's pixels
        self.font_size = 0  # in pixels, in place of the theme's. Call `restyle` after changing it
        self.pens = current_pens()
        self._styles: list[tuple[Any, str, Stroke]] = []  # each item, with its colour and style
        self._bounds = QRectF(0, 0, 1, 1)  # the ranges, shared with the items
        self._x_pixmap, self._y_pixmap = CachedPixmap(), CachedPixmap()
        self._y_ticks: Ticks = []
        self._label_width, self._exporting = 0.0, False
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.addItem(self.box)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)  # a dropped file is the window's
        self.setObjectName("plot")
        self.setAccessibleName(name)
        self.setMinimumSize(160, 70)
        theme.signals.changed.connect(self.restyle)

    # Items. Later ones lie over earlier ones.

    def curve(self, colour: str, style: Stroke = Stroke.LINE) -> Any:
        """Add a PlotCurveItem. NaN leaves a gap."""
        return self._add(CurveItem(self._bounds, connect="finite"), colour, style)

    def marks(self, colour: str, style: Stroke = Stroke.CIRCLE) -> Any:
        """Add a ScatterPlotItem."""
        return self._add(ScatterItem(self._bounds, antialias=True), colour, style)

    def bars(self, colour: str, style: Stroke = Stroke.TINT) -> BarItem:
        self._add(item := BarItem(self._bounds), colour, style)
        return item

    def _add(self, item: Any, colour: str, style: Stroke) -> Any:
        self.box.addItem(item, ignoreBounds=True)
        self._styles.append((item, colour, style))
        self._apply_style(item, colour, style)
        return item

    def _apply_style(self, item: Any, colour: str, style: Stroke) -> None:
        if isinstance(item, pg.ScatterPlotItem):
            item.setSymbol(SYMBOLS[style][0])
            item.setSize(self.pens.mark_size(style))
            item.setBrush(self.pens.brush(colour))
            item.setPen(self.pens.pen("panel"))
        elif isinstance(item, BarItem):
            item.brush = self.pens.brush(colour, style)
        else:
            item.setPen(self.pens.pen(colour, style))

    def restyle(self) -> None:
        self.pens = current_pens(self.font_size)
        for item, colour, style in self._styles:
            self._apply_style(item, colour, style)
        self._lay_out()

    def set_exporting(self, exporting: bool) -> None:
        """Draw marks afresh for a picture, and not from the screen's cached copies. It has no read-out."""
        self._exporting, self.pointer = exporting, None
        for item, _, _ in self._styles:
            if isinstance(item, pg.ScatterPlotItem):
                item.setExportMode(exporting, {"antialias": True})
        self.restyle()

    # Geometry

    def set_range(self, x: Range, y: Range) -> None:
        """Set both ranges and ask for a repaint, which also shows any new guides or notice."""
        if (x, y) != (self.x_range, self.y_range):
            rescaled = y != self.y_range
            self.x_range, self.y_range = x, y
            self._bounds.setCoords(x[0], y[0], x[1], y[1])
            self.box.setRange(xRange=x, yRange=y, padding=0)
            if rescaled:
                self._lay_out()
            self.box.updateMatrix()  # left until painting, it would ask for a second paint
        self.scene().update()  # and so would the viewport's own update, once the scene came to its changed items

    def x_pixel(self, x: float) -> float:
        low, high = self.x_range
        return self.area.left() + (x - low) / (high - low) * self.area.width()

    def y_pixel(self, y: float) -> float:
        low, high = self.y_range
        return self.area.bottom() - (y - low) / (high - low) * self.area.height()

    def value_at(self, pixel: QPointF) -> tuple[float, float]:
        (left, right), (low, high), area = self.x_range, self.y_range, self.area
        x = left + (pixel.x() - area.left()) / area.width() * (right - left)
        return x, low + (area.bottom() - pixel.y()) / area.height() * (high - low)

    def has_data_at(self, pixel: QPointF) -> bool:
        return self.area.contains(pixel) and not self.notice

    def read_out_lines(self) -> Sequence[str]:
        pointer = self.pointer
        return self.read_out(*self.value_at(pointer)) if pointer is not None and self.area.contains(pointer) else ()

    def _lay_out(self) -> None:
        pens = self.pens
        height = max(self.height() - pens.small.height - pens.px(9), 1)
        self._y_ticks = self.y_axis.ticks(*self.y_range, min(max(height // pens.px(17), 2), _MAX_Y_TICKS))
        self._label_width = max(map(pens.tag_width, ("00.00", *(text for _, text in self._y_ticks))))
        width = max(self.width() - self._label_width - pens.small.height - pens.px(4), 1)
        self.area = QRectF(0, pens.px(3), round(width), round(height))
        self.box.setGeometry(self.area)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.box is not None:
            self._lay_out()

    # Painting

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, self.pens.colour("panel"))
        self.draw_under(painter)

    def draw_under(self, painter: QPainter) -> None:
        """Paint beneath the items, in pixels. By default, the grid."""
        for y, _ in self._y_ticks:
            painter.fillRect(0, round(self.y_pixel(y)), round(self.area.width()), 1, self.pens.colour("grid"))

    def draw_over(self, painter: QPainter) -> None:
        """Paint above the items, in pixels. For a subclass."""

    def shade(self, painter: QPainter, across: Range, colour: QColor) -> None:
        """Fill the plot from top to bottom between two values of x."""
        left, right = map(self.x_pixel, across)
        painter.fillRect(QRectF(left, self.area.top(), max(right - left, 2), self.area.height()) & self.area, colour)

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        pens, lines = self.pens, self.read_out_lines()
        self._draw_axes(painter, self.pointer_tag(lines))
        self._draw_guides(painter)
        self.draw_over(painter)
        if self.notice:
            middle, text = self.area.center(), pens.plain.fit(self.area.width(), self.notice)
            pens.plain.draw(painter, middle.x(), middle.y(), text, pens.colour("muted"), CENTRE)
        if self.pointer is not None and lines:
            self._draw_read_out(painter, self.pointer, lines)
        if self.hasFocus() and not self._exporting:
            painter.setPen(pens.pen("accent"))
            painter.drawRect(self.area.adjusted(0, 0, -1, 0))

    def pointer_tag(self, read_out: Sequence[str]) -> AxisTag | None:
        """The pointer's value on the y axis, shown with a read-out. It hides any label or tag that it would touch."""
        if self.pointer is None or not read_out:
            return None
        return self.pointer.y(), self.y_axis.text(self.value_at(self.pointer)[1]), "text"

    def _draw_axes(self, painter: QPainter, pointer_tag: AxisTag | None) -> None:
        pens, right, bottom = self.pens, round(self.area.right()), round(self.area.bottom())
        values = sorted((tag for tag in self.tags if self.y_range[0] <= tag[0] <= self.y_range[1]), reverse=True)
        pixels = spread_labels([self.y_pixel(y) for y, _ in values], pens.tag_height, pens.tag_height / 2, bottom)
        tags = [(at, self.y_axis.text(y), colour) for at, (y, colour) in zip(pixels, values, strict=True)]
        gap = pens.small.height - 2
        if pointer_tag:
            tags = [*(tag for tag in tags if abs(tag[0] - pointer_tag[0]) >= gap), pointer_tag]
        ticks = [tick for tick in self._y_ticks if all(abs(self.y_pixel(tick[0]) - at) >= gap for at, _, _ in tags)]
        box = QRect(right, 0, self.width() - right, bottom)
        self._y_pixmap.draw(painter, box, (pens, self.y_axis, self.y_range, ticks), partial(self._draw_y_axis, ticks))
        box = QRect(0, bottom, self.width(), self.height() - bottom)
        self._x_pixmap.draw(painter, box, (pens, self.x_axis, self.x_range, self.x_end, right), self._draw_x_axis)
        for at, text, colour in tags:
            pens.tag(painter, right + 1, at, text, colour)

    def _draw_y_axis(self, ticks: Ticks, painter: QPainter) -> None:
        pens, area, font, muted = self.pens, self.area, self.pens.small, self.pens.colour("muted")
        painter.fillRect(QRectF(area.right(), area.top(), 1, area.height()), pens.colour("border"))
        for value, text in ticks:
            if font.height / 2 - 2 <= (y := self.y_pixel(value)) <= area.bottom() - font.height / 2 + 2:
                font.draw(painter, area.right() + self._label_width - pens.px(3), y, text, muted, RIGHT)
        painter.translate(round(self.width() - font.height / 2), round(area.center().y()))
        painter.rotate(-90)
        font.draw(painter, 0, 0, font.fit(area.height(), self.y_axis.title), muted, CENTRE)

    def _draw_x_axis(self, painter: QPainter) -> None:
        pens, font, right, bottom = self.pens, self.pens.small, round(self.area.right()), round(self.area.bottom())
        pitch = max(font.width(self.x_axis.text(self.x_range[1])) + pens.px(16), pens.px(30))
        painter.fillRect(0, bottom, right + 1, 1, pens.colour("border"))
        ticks = [tick for tick in self.x_axis.ticks(*self.x_range, max(right / pitch, 2)) if tick[0] <= self.x_end]
        for value, _ in ticks:
            painter.fillRect(round(self.x_pixel(value)), bottom, 1, pens.px(4), pens.colour("border"))
        self.x_labels, y = self._place_x_labels(ticks), bottom + pens.px(4) + font.height / 2
        for x, text in self.x_labels:
            font.draw(painter, x, y, text, pens.colour("muted"), CENTRE)
        font.draw(painter, self.width() - 2, y, self.x_axis.title, pens.colour("muted"), RIGHT)

    def _place_x_labels(self, ticks: Ticks) -> list[tuple[float, str]]:
        """Leave out a label that would overhang an end or, if too few would remain to tell the scale, move it in."""
        font, right = self.pens.small, self.area.right()
        spans = [(self.x_pixel(value), font.width(text) / 2, text) for value, text in ticks]
        placed = [(x, text) for x, half, text in spans if half <= x <= right - half]
        if len(placed) < 3:
            for x, half, text in spans:
                moved = min(max(x, half), right - half)
                if all(abs(moved - at) >= half + font.width(other) / 2 + self.pens.px(6) for at, other in placed):
                    placed.append((moved, text))
        return placed

    def _draw_guides(self, painter: QPainter) -> None:
        """Draw the lines, then their tags. A tag that would cover another moves to a side of its line, or along it."""
        pens, area, lines, taken = self.pens, self.area, [], list[QRectF]()
        for guide in self.guides:
            low, high = self.x_range if guide.upright else self.y_range
            if low <= guide.at <= high:
                at = round(self.x_pixel(guide.at) if guide.upright else self.y_pixel(guide.at))
                ends = (at, area.top() + 1, at, area.bottom() - 1) if guide.upright else (0, at, area.right(), at)
                painter.setPen(pens.pen(guide.colour, guide.stroke))
                painter.drawLine(QLineF(*ends))
                lines.append((guide, at))
        for guide, at in (each for each in lines if each[0].text):
            width, height = pens.tag_width(guide.text), pens.tag_height
            x, y = (at - width / 2, area.top()) if guide.upright else (pens.px(6), at - height / 2)
            box = QRectF(max(min(x, area.right() - width), 0), max(min(y, area.bottom() - height), 0), width, height)
            if guide.upright and any(map(box.intersects, taken)):
                beside = (QRectF(left, box.top(), width, height) for left in (at, at + 1 - width))
                box = next((to for to in beside if area.contains(to) and not any(map(to.intersects, taken))), box)
            while any(map(box.intersects, taken)):
                box.translate(QPointF(0, height + 1) if guide.upright else QPointF(pens.px(8), 0))
            taken.append(pens.draw_tag_in(painter, box, guide.text, guide.colour, solid=False))

    def _draw_read_out(self, painter: QPainter, pointer: QPointF, lines: Sequence[str]) -> None:
        """Draw the crosshair, the pointer's value on the x axis, and the box of text."""
        pens, area, font = self.pens, self.area, self.pens.small
        painter.setPen(pens.pen("muted", Stroke.DOTTED))
        painter.drawLine(QLineF(pointer.x(), area.top(), pointer.x(), area.bottom()))
        painter.drawLine(QLineF(area.left(), pointer.y(), area.right(), pointer.y()))
        text = self.x_axis.text(min(self.value_at(pointer)[0], self.x_end))
        width, height = pens.tag_width(text), pens.tag_height
        middle = min(max(pointer.x(), width / 2), area.right() - width / 2)
        for x, label in self.x_labels:  # half a label would read as part of the tag
            if abs(x - middle) < (half := font.width(label) / 2 + 1) + width / 2:
                painter.fillRect(QRectF(x - half, area.bottom() + pens.px(4), 2 * half, height), pens.colour("panel"))
        pens.tag(painter, middle, area.bottom() + 2 + height / 2, text, "text", CENTRE)
        box, lines = place_read_out(pens, lines, pointer, area, self.height())
        painter.fillRect(box, pens.colour("border"))
        painter.fillRect(box.adjusted(1, 1, -1, -1), pens.colour("raised"))
        for row, line in enumerate(lines):
            y = box.top() + pens.px(6) / 2 + (row + 0.5) * round(font.height)
            font.draw(painter, box.left() + pens.px(6), y, line, pens.colour("text"))

    # The mouse. None of it reaches pyqtgraph's scene, whose search for items under the pointer is slow.

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = event.position()
        self.viewport().update()

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.viewport().update()

    def _ignore(self, event: Any) -> None:
        event.ignore()

    mousePressEvent = mouseReleaseEvent = mouseDoubleClickEvent = wheelEvent = _ignore
