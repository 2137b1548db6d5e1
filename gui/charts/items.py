"""The items that a `Plot` holds: pyqtgraph's, less the work that a frame has no time for."""

from collections.abc import Iterable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QImage, QPainter


class _FixedBounds:
    """Makes a pyqtgraph item claim the whole plot. Working out its true bounds each frame is most of its cost."""

    def __init__(self, bounds: QRectF, **options: Any) -> None:
        self._plot_bounds = bounds
        super().__init__(**options)

    def boundingRect(self) -> QRectF:
        return self._plot_bounds

    viewRect = boundingRect

    def pixelVectors(self, direction: object = None) -> tuple[None, None]:
        return None, None

    def viewTransformChanged(self) -> None:
        pass


class CurveItem(_FixedBounds, pg.PlotCurveItem): ...  # type: ignore[misc]


class ScatterItem(_FixedBounds, pg.ScatterPlotItem): ...  # type: ignore[misc]


class BarItem(_FixedBounds, pg.GraphicsObject):  # type: ignore[misc]
    """Rectangles of one brush. For a few dozen, BarGraphItem's arrays cost more than the painting."""

    def __init__(self, bounds: QRectF) -> None:
        super().__init__(bounds)
        self.rects: list[QRectF] = []
        self.brush = QBrush()

    def set_bars(self, *edges: Iterable[float]) -> None:
        """Give their lefts, rights, bottoms and tops."""
        self.rects = [
            QRectF(left, low, right - left, high - low) for left, right, low, high in zip(*edges, strict=True)
        ]
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.brush)
        painter.drawRects(self.rects)


class OpaqueImageItem(pg.ImageItem):  # type: ignore[misc]
    """An image in the screen's own format, which Qt stretches several times faster than an indexed one."""

    def render(self) -> None:
        super().render()
        if self.qimage is not None:
            self.qimage: QImage | None = self.qimage.convertToFormat(QImage.Format.Format_RGB32)
