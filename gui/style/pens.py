"""A theme's pens, brushes and fonts for code that paints, cached because a frame has no time to make them."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto
from functools import cache, lru_cache
from typing import Final

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QGuiApplication, QPainter, QPen, QPixmap, QStaticText

from floorsim.gui.style import theme

LEFT: Final = 0.0  # alignments: the share of a text's width that lies to the left of its x
CENTRE: Final = 0.5
RIGHT: Final = 1.0


class Stroke(Enum):
    """The style of a line, an area or a mark, so that colour is never the only difference between two."""

    THIN = auto()
    LINE = auto()
    THICK = auto()
    SPECKS = auto()  # a curve's points alone: far cheaper than marks
    DASHED = auto()
    BROKEN = auto()  # as heavy as a LINE: selling, where nothing else tells it from buying
    DOTTED = auto()
    SOLID = auto()
    TINT = auto()
    UNDERLINED = auto()
    WASH = auto()  # translucent
    HATCHED = auto()
    STIPPLED = auto()
    DOT = auto()
    CIRCLE = auto()
    DIAMOND = auto()
    CROSS = auto()
    FADE = auto()  # a gradient, for a heat map's scale


_WIDTHS: Final = {
    Stroke.THIN: 1,
    Stroke.LINE: 2,
    Stroke.THICK: 6,
    Stroke.SPECKS: 3,
    Stroke.DASHED: 1,
    Stroke.DOTTED: 1,
    Stroke.BROKEN: 2,
}
_DASHES: Final = {Stroke.DASHED: [6.0, 4.0], Stroke.DOTTED: [2.0, 3.0], Stroke.BROKEN: [2.0, 2.5]}
_PATTERNS: Final = {Stroke.HATCHED: Qt.BrushStyle.BDiagPattern, Stroke.STIPPLED: Qt.BrushStyle.Dense5Pattern}
LINES: Final = frozenset(_WIDTHS)
SYMBOLS: Final = {Stroke.DOT: ("o", 4.5), Stroke.CIRCLE: ("o", 9), Stroke.DIAMOND: ("d", 14), Stroke.CROSS: ("x", 14)}


class TextPainter:
    """A font that measures and draws plain text, and lays each text out only once."""

    def __init__(self, font: QFont) -> None:
        self._font, self._metrics = font, QFontMetricsF(font)
        self.height = self._metrics.height()
        self.width: Callable[[str], float] = lru_cache(4_000)(self._metrics.horizontalAdvance)
        self._static_text = lru_cache(1_500)(_plain_static_text)  # a few screens of cells

    def fit(self, width: float, *texts: str) -> str:
        """The first text that fits, or else the last one elided."""
        for text in texts:
            if self.width(text) <= width:
                return text
        return self._metrics.elidedText(texts[-1], Qt.TextElideMode.ElideRight, width)

    def wrap(self, width: float, text: str) -> list[str]:
        """Split text into lines, after a clause if possible, so that a figure stays with its name."""
        if self.width(text) > width:
            for gap in (". ", ", ", "    ", " "):
                for cut in reversed([found.end() for found in re.finditer(re.escape(gap), text)]):
                    if self.width(head := text[:cut].rstrip()) <= width:
                        return [head, *self.wrap(width, text[cut:])]
        return [self.fit(width, text)]

    def draw(self, painter: QPainter, x: float, y: float, text: str, colour: QColor, align: float = LEFT) -> None:
        """Draw one line of text, centred vertically on `y`."""
        left, top = round(x - self.width(text) * align), round(y - self.height / 2)
        painter.setFont(self._font)
        painter.setPen(colour)
        painter.drawStaticText(left, top, self._static_text(text))


def _plain_static_text(text: str) -> QStaticText:
    static = QStaticText(text)
    static.setTextFormat(Qt.TextFormat.PlainText)
    return static


class CachedPixmap:
    """A small opaque picture that is painted again only when its key changes."""

    def __init__(self) -> None:
        self._pixmap = QPixmap()
        self._key: object = ()

    def draw(self, painter: QPainter, box: QRect, key: object, paint: Callable[[QPainter], None]) -> None:
        """Draw it in `box`. `paint` makes it afresh, on the panel's background and in `painter`'s coordinates."""
        ratio = painter.deviceTransform().m11()  # a widget's own ratio is the screen's, even while it is exported
        if (key := (key, box.size(), ratio)) != self._key and not box.isEmpty():
            self._key = key
            if self._pixmap.size() != box.size() * ratio:
                self._pixmap = QPixmap(box.size() * ratio)
            self._pixmap.setDevicePixelRatio(ratio)
            self._pixmap.fill(theme.current().colour("panel"))
            with QPainter(self._pixmap) as offscreen:
                offscreen.translate(-box.topLeft())
                paint(offscreen)
        painter.drawPixmap(box.topLeft(), self._pixmap)


class Pens:
    """One theme's pens, brushes, colours and fonts. It also draws tags: short texts in a coloured box."""

    def __init__(self, name: str, pixel_ratio: float, font_size: int) -> None:
        self.theme, self.pixel_ratio = theme.load(name)._replace(font_size=font_size), pixel_ratio
        self.px, font = self.theme.px, self.theme.font
        self.plain, self.bold = TextPainter(font()), TextPainter(font(bold=True))
        self.small, self.small_bold = TextPainter(font(0.86)), TextPainter(font(0.86, bold=True))
        self.colour, self.tint = cache(self.theme.colour), cache(self.theme.tint)
        self.pen, self.brush = cache(self._pen), cache(self._brush)
        self.tag_height = round(self.small_bold.height) + 1
        self._tag_pixmap = lru_cache(300)(lambda text, colour, solid: CachedPixmap())

    def _pen(self, colour: str, style: Stroke = Stroke.THIN) -> QPen:
        pale = style is Stroke.THICK and not self.theme.dark  # or a thin line within it would be lost
        pen = QPen(self.tint(colour, 0.55 if pale else 1), round(self.px(_WIDTHS[style]) * self.pixel_ratio))
        pen.setCosmetic(True)  # so its width is in the screen's own pixels
        if style in _DASHES:
            pen.setDashPattern(_DASHES[style])
        return pen

    def _brush(self, colour: str, style: Stroke = Stroke.SOLID) -> QBrush:
        if style in _PATTERNS:
            return QBrush(self.tint(colour, 0.5), _PATTERNS[style])
        if style in (Stroke.TINT, Stroke.UNDERLINED):
            return QBrush(self.tint(colour, 0.36 if self.theme.dark else 0.28))
        return QBrush(self.colour(colour, 0.2 if style is Stroke.WASH else 1.0))

    def mark_size(self, style: Stroke) -> int:
        """A mark's size in pixels. Marks grow with the type, but only half as much."""
        return round((SYMBOLS[style][1] + self.px(SYMBOLS[style][1])) / 2)

    def tag_width(self, text: str) -> float:
        return self.small_bold.width(text) + self.px(8)

    def tag(
        self, painter: QPainter, x: float, y: float, text: str, colour: str, align: float = LEFT, solid: bool = True
    ) -> QRectF:
        """Draw a tag that is as wide as its text, centred vertically on `y`."""
        width, height = self.tag_width(text), self.tag_height
        return self.draw_tag_in(painter, QRectF(x - width * align, y - height / 2, width, height), text, colour, solid)

    def draw_tag_in(self, painter: QPainter, place: QRectF, text: str, colour: str, solid: bool) -> QRectF:
        """Draw a solid or outlined tag, and return its place rounded to whole pixels."""
        box = QRect(round(place.left()), round(place.top()), round(place.width()), round(place.height()))

        def paint(offscreen: QPainter) -> None:
            offscreen.fillRect(box, self.colour(colour))
            if not solid:
                offscreen.fillRect(box.adjusted(1, 1, -1, -1), self.colour("panel"))
            middle, text_colour = QRectF(box).center(), self.colour("on_colour" if solid else colour)
            self.small_bold.draw(offscreen, middle.x(), middle.y(), text, text_colour, CENTRE)

        self._tag_pixmap(text, colour, solid).draw(painter, box, None, paint)
        return QRectF(box)


_cached_pens: Final = cache(Pens)
_export_ratio: Final = ContextVar("export_ratio", default=0.0)


def current_pens(font_size: int = 0) -> Pens:
    """The current theme's pens, for the coarsest screen: a dense laptop must not thicken its projector's lines.

    A `font_size` in pixels scales the type and all lengths.
    """
    ratio = min((screen.devicePixelRatio() for screen in QGuiApplication.screens()), default=1.0)
    return _cached_pens(theme.current().name, _export_ratio.get() or ratio, font_size or theme.current().font_size)


@contextmanager
def pens_at_ratio(ratio: float) -> Iterator[None]:
    """Make `current_pens` suit a picture of that pixel ratio, in place of the screen."""
    token = _export_ratio.set(ratio)
    try:
        yield
    finally:
        _export_ratio.reset(token)
