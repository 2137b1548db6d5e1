"""The other markets' quotes, side by side."""

from collections.abc import Mapping
from typing import Final

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from floorsim.gui.style import theme
from floorsim.gui.style.pens import LEFT, RIGHT, current_pens
from floorsim.gui.text import figures
from floorsim.gui.widgets.controls import describe
from floorsim.model.prices import BUY, SELL, Lot
from floorsim.model.views import Quote

_LINE: Final = 15  # pixels of height


class Montage(QWidget):
    """A column for each venue, or for as many as fit, those at the NBBO first."""

    def __init__(self) -> None:
        super().__init__()
        describe(self, "Other markets' quotes", "Each other market's quote. One that is at the NBBO is in a box.")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._quotes: Mapping[str, Quote] = {}
        self._nbbo = Quote(None, None)

    def show_quotes(self, quotes: Mapping[str, Quote], nbbo: Quote) -> None:
        if (quotes, nbbo) != (self._quotes, self._nbbo):
            self._quotes, self._nbbo = quotes, nbbo
            texts = (f"{venue} {' × '.join(map(_price, quote))}" for venue, quote in quotes.items())
            self.setAccessibleDescription(", ".join(texts))
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(0, 3 * theme.current().px(_LINE))

    def venues(self, limit: int) -> list[str]:
        """The venues to show, at limit so many, in their usual order."""
        ranked = sorted(self._quotes, key=lambda venue: not any(map(_same_price, self._quotes[venue], self._nbbo)))
        return [venue for venue in self._quotes if venue in ranked[:limit]]

    def paintEvent(self, event: QPaintEvent) -> None:
        pens = current_pens()
        font, line, left, pad = pens.small, pens.px(_LINE), pens.px(34), pens.px(4)
        with QPainter(self) as painter:

            def write(box: QRectF, text: str, colour: str, align: float) -> None:
                x, text = box.left() + align * box.width(), font.fit(box.width(), text)
                font.draw(painter, x, box.center().y(), text, pens.colour(colour), align)

            if not self._quotes:
                write(QRectF(self.rect()), "No other market is quoting.", "muted", LEFT)
                return
            for down, title in enumerate(("Away", "Offer", "Bid")):  # the offer on top, as on the ladder
                write(QRectF(0, down * line, left + pad, line), title, "muted", LEFT)
            widest = round(max(font.width(_price(lot)) for quote in self._quotes.values() for lot in quote))
            venues = self.venues(max(1, (self.width() - left) // (max(widest, pens.px(34)) + 3 * pad)))
            width = min((self.width() - left) / len(venues), widest + pens.px(40))
            for across, venue in enumerate(venues):
                box = QRectF(left + across * width, 0, width - pad, line)
                write(box, venue, "muted", RIGHT)
                for side in (SELL, BUY):
                    box.translate(0, line)
                    lot, colour = self._quotes[venue][side is SELL], side.word
                    if _same_price(lot, self._nbbo[side is SELL]):
                        painter.fillRect(box.adjusted(box.width() - widest - pad, 1, pad, 0), pens.colour(colour))
                        colour = "on_colour"
                    write(box, _price(lot), colour, RIGHT)


def _price(lot: Lot | None) -> str:
    return figures.price(lot.price if lot else None)


def _same_price(one: Lot | None, other: Lot | None) -> bool:
    return one is not None and other is not None and one.price == other.price
