"""A list of paragraphs, newest first, that costs the same to show however many there are."""

from collections.abc import Callable
from typing import Final, NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QTextDocument
from PySide6.QtWidgets import QAbstractScrollArea

from floorsim.gui.style import theme
from floorsim.gui.style.pens import current_pens
from floorsim.gui.widgets.citation_links import as_read
from floorsim.gui.widgets.table import draw_placeholder

_STEPS: Final = 8  # scroll bar steps for each paragraph, so that a tall one can be read to its end
_CACHE_SIZE: Final = 200  # paragraphs
_PAD: Final = 5


class Paragraph(NamedTuple):
    """One item of the list."""

    stamp: str  # a time or a step, in the margin
    html: str  # its links are reported by `link_clicked`, never followed
    colour: str  # of the mark beside it


class ParagraphList(QAbstractScrollArea):
    """A scrolling list of HTML paragraphs, numbered from the oldest. `make` is called only for visible ones."""

    link_clicked = Signal(int, str)
    chosen = Signal(int)  # by a click or the arrow keys
    opened = Signal(int)  # by a double click or Enter
    menu_wanted = Signal(int, QPoint)

    def __init__(self, name: str, make: Callable[[int], Paragraph]) -> None:
        super().__init__()
        self.count = 0
        self.empty = ""
        self.current: int | None = None
        self._make = make
        self._cache: dict[int, tuple[Paragraph, QTextDocument]] = {}
        self._narrow = False  # there is no room for a margin, so each stamp goes in its paragraph
        self.setAccessibleName(name)
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(2)
        self.verticalScrollBar().setPageStep(2 * _STEPS)
        self.viewport().setMouseTracking(True)
        self.setMinimumHeight(48)

    def show_entries(self, count: int, same_list: bool, newest_changed: bool = False) -> None:
        """Set the number of paragraphs. If the same list has grown, a reader who has scrolled keeps their place."""
        if newest_changed:
            self._cache.pop(self.count - 1, None)
        elif same_list and count == self.count:
            return
        bar, grown = self.verticalScrollBar(), count - self.count
        scrolled = bar.value() + grown * _STEPS if same_list and grown >= 0 and bar.value() else 0
        if not same_list or grown < 0:
            self._cache.clear()
            self.current = None
        self.count = count
        self._update_scroll_bar()
        bar.setValue(scrolled)
        self.setAccessibleDescription(self.text(count - 1) if count else self.empty)
        self.viewport().update()

    def text(self, number: int) -> str:
        return as_read(self._laid_out(number)[1].toPlainText().split("\u2002", 1)[-1])

    def link_at(self, point: QPoint) -> tuple[int | None, str]:
        """The number of the paragraph at a point, and the target of any link there."""
        for number, box in self._visible_boxes().items():
            if box.contains(point):
                inside = QPointF(point - box.topLeft() - QPoint(self._margin(), _PAD))
                return number, self._laid_out(number)[1].documentLayout().anchorAt(inside)
        return None, ""

    def paintEvent(self, event: QPaintEvent) -> None:
        colour, margin = current_pens().colour, self._margin()
        with QPainter(self.viewport()) as painter:
            if not self.count:
                draw_placeholder(painter, self.viewport().rect(), self.empty)
            for number, box in self._visible_boxes().items():
                (paragraph, document), top = self._laid_out(number), box.top() + _PAD
                if number == self.current:
                    painter.fillRect(box, colour("selection"))
                painter.fillRect(box.left(), box.bottom(), box.width(), 1, colour("grid"))
                painter.fillRect(margin - 9, top + 2, 3, box.height() - 2 * _PAD - 4, colour(paragraph.colour))
                if not self._narrow:
                    painter.setPen(colour("muted"))
                    painter.setFont(theme.current().font(0.88))
                    painter.drawText(8, top + self.fontMetrics().ascent(), paragraph.stamp)
                painter.save()
                painter.translate(margin, top)
                document.drawContents(painter)
                painter.restore()
            if self.hasFocus():
                for top in (0, self.viewport().height() - 1):
                    painter.fillRect(0, top, self.viewport().width(), 1, colour("accent"))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over_link = self.link_at(event.position().toPoint())[1]
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if over_link else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        number, link = self.link_at(event.position().toPoint())
        if number is not None and event.button() is Qt.MouseButton.LeftButton:
            if link:
                self.link_clicked.emit(number, link)
            else:
                self._select(number)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        number, link = self.link_at(event.position().toPoint())
        if number is not None and not link:
            self.opened.emit(number)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.count and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            step = 1 if event.key() == Qt.Key.Key_Up else -1
            number = self.count - 1 if self.current is None else min(max(self.current + step, 0), self.count - 1)
            if not self.viewport().rect().contains(self._visible_boxes().get(number, QRect())):
                self.verticalScrollBar().setValue((self.count - 1 - number) * _STEPS)
            self._select(number)
        elif self.current is not None and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.opened.emit(self.current)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        number = self.link_at(event.pos())[0] if event.reason() is QContextMenuEvent.Reason.Mouse else self.current
        if number is not None:
            self.menu_wanted.emit(number, event.globalPos())

    def focusInEvent(self, event: QEvent) -> None:
        self.viewport().update()

    focusOutEvent = focusInEvent

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._update_scroll_bar()

    def _select(self, number: int) -> None:
        self.current = number
        self.setAccessibleDescription(self.text(number))
        self.viewport().update()
        self.chosen.emit(number)

    def _margin(self) -> int:
        return 18 + (0 if self._narrow else theme.current().px(53))

    def _text_width(self) -> int:
        return max(self.viewport().width() - self._margin() - 4, 60)

    def _height(self, number: int) -> int:
        return round(self._laid_out(number)[1].size().height()) + 2 * _PAD

    def _update_scroll_bar(self) -> None:
        """End the scroll bar where the oldest paragraph meets the foot of the view."""
        if self._narrow != (narrow := self.width() < theme.current().px(400)):
            self._narrow = narrow
            self._cache.clear()
        room, end = self.viewport().height(), 0
        for number in range(self.count):
            height = self._height(number)
            if height > room:
                end = (self.count - number) * _STEPS - max(room * _STEPS // height, 1)
                break
            room -= height
        self.verticalScrollBar().setRange(0, end)
        self.verticalScrollBar().setVisible(end > 0)

    def _visible_boxes(self) -> dict[int, QRect]:
        passed, part = divmod(self.verticalScrollBar().value(), _STEPS)
        number, boxes = self.count - 1 - passed, {}
        top = -self._height(number) * part // _STEPS if number >= 0 else 0
        while number >= 0 and top < self.viewport().height():
            boxes[number] = QRect(0, top, self.viewport().width(), self._height(number))
            top, number = top + self._height(number), number - 1
        return boxes

    def _laid_out(self, number: int) -> tuple[Paragraph, QTextDocument]:
        if number not in self._cache:
            if len(self._cache) >= _CACHE_SIZE:
                self._cache.clear()
            paragraph, document = self._make(number), QTextDocument()
            document.setDefaultFont(theme.current().font())
            document.setDocumentMargin(0)
            colours = theme.current().colours
            stamp = f"<span style='color:{colours['muted']}'>{paragraph.stamp}&#8194;</span>" if self._narrow else ""
            document.setTextWidth(self._text_width())  # first, or it would be laid out twice
            document.setHtml(f"<div style='color:{colours['text']}'>{stamp}{paragraph.html}</div>")
            self._cache[number] = paragraph, document
        paragraph, document = self._cache[number]
        if document.textWidth() != (width := self._text_width()):
            document.setTextWidth(width)
        return paragraph, document
