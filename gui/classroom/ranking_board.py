"""The ranking on the projector, where nobody can scroll."""

from collections.abc import Sequence
from math import ceil
from typing import Final

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from floorsim.gui.classroom.results import against_par, score
from floorsim.gui.style.pens import RIGHT, Pens, current_pens
from floorsim.model.classroom.class_view import RankingRow

_LINE: Final = 1.45  # a row's height, in sizes of its type
_COLUMN: Final = 18  # and its least width
_MOST_LINES: Final = 9  # however small the class, the type is no larger than for these
_MOST_ROWS: Final = 60  # more could not be read from the back


class RankingBoard(QWidget):
    """The places, in as many columns as give the largest type."""

    def __init__(self) -> None:
        super().__init__(accessibleName="Ranking")
        self.rows: Sequence[RankingRow] = ()

    def set_rows(self, rows: Sequence[RankingRow]) -> None:
        if rows != self.rows:
            self.rows = rows
            self.setAccessibleDescription("; ".join(f"{row.place}, {row.name}, {row.score:.0f}" for row in rows))
            self.update()

    def arrangement(self) -> tuple[int, int]:
        """The type's size in pixels, and the number of columns."""

        def size(columns: int) -> int:
            lines = max(ceil(min(len(self.rows), _MOST_ROWS) / columns), _MOST_LINES) + 1  # and one of headings
            return max(int(min(self.height() / lines / _LINE, self.width() / columns / _COLUMN)), 1)

        columns = max(range(1, 5), key=size)
        return size(columns), columns

    def paintEvent(self, event: QPaintEvent) -> None:
        (size, columns), rows = self.arrangement(), self.rows[:_MOST_ROWS]
        pens, lines = current_pens(size), ceil(len(rows) / columns)
        pitch, height = (self.width() + size) / columns, size * _LINE
        name = "Broker" if rows == self.rows else f"Broker (the first {len(rows)})"
        with QPainter(self) as painter:
            for column in range(columns):
                box = QRectF(column * pitch, 0, pitch - size, height)
                _draw_line(painter, pens, box, ("#", name, "Score", "vs par"), heading=True)
                for line, row in enumerate(rows[column * lines : (column + 1) * lines]):
                    box.translate(0, height)
                    if line % 2 == 0:
                        painter.fillRect(box, pens.colour("raised"))
                    _draw_line(painter, pens, box, (str(row.place), row.name, score(row), against_par(row)))


def _draw_line(painter: QPainter, pens: Pens, box: QRectF, texts: Sequence[str], heading: bool = False) -> None:
    place, name, points, cents = texts
    em, y, muted = pens.theme.font_size, box.center().y(), pens.colour("muted")
    font, strong, colour = (pens.small, pens.small, muted) if heading else (pens.plain, pens.bold, pens.colour("text"))
    font.draw(painter, box.left() + 1.5 * em, y, place, colour, RIGHT)
    font.draw(painter, box.left() + 2 * em, y, font.fit(box.width() - 8 * em, name), colour)
    strong.draw(painter, box.right() - 4 * em, y, points, colour, RIGHT)
    pens.small.draw(painter, box.right() - 0.3 * em, y, cents, muted, RIGHT)
