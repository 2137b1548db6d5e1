"""A read-only table, defined by a list of columns. Only the visible rows are ever formatted.

table = Table("Fills", [Column("Shares", lambda fill: figures.shares(fill.shares), "000,000")], "No fills yet.")
table.set_rows(fills)
"""

from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest
from typing import Any, Final, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from floorsim.gui.style import theme
from floorsim.gui.style.pens import LEFT, RIGHT, Pens, current_pens
from floorsim.gui.widgets.controls import tooltip

Row = TypeVar("Row")
_Index = QModelIndex | QPersistentModelIndex
_Cells = list[tuple[str, str]]  # a row's texts and colours, in the columns that have room
_ROOT: Final = QModelIndex()
_LEFT: Final = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT: Final = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_MAX_WIDTH: Final = 170  # pixels to which a column grows for its text
_GUTTER: Final = "\u2002"  # before words that follow figures, which would otherwise read as one with them
_DISPLAY: Final = Qt.ItemDataRole.DisplayRole
_TOOLTIP: Final = Qt.ItemDataRole.ToolTipRole


class Column(NamedTuple, Generic[Row]):
    """A column of a table: its title, and how to format its cell of a row."""

    title: str
    text: Callable[[Row], str]
    sample: str = "000,000"  # as wide as the usual cell
    left: bool = False  # words go left, and figures right
    colour: Callable[[Row], str | None] | None = None  # a name from the theme
    tip: str = ""
    stretch: bool = False  # takes the spare width; with no such column, all share it
    optional: bool = False  # left out if room is short, the last such column first
    detail: Callable[[Row], str] | None = None  # a cell's tooltip, if not its text


def draw_placeholder(painter: QPainter, rect: QRect, text: str) -> None:
    painter.setPen(theme.current().colour("muted"))
    painter.drawText(rect.adjusted(16, 0, -16, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)


class _RowsModel(QAbstractTableModel, Generic[Row]):
    def __init__(self, parent: QTableView, columns: Sequence[Column[Row]], newest_first: bool) -> None:
        super().__init__(parent)
        self.columns, self.newest_first = columns, newest_first
        self.gutters = ["", *(_GUTTER if each.left and not before.left else "" for before, each in pairwise(columns))]
        self.rows: Sequence[Row] = ()
        self.count = 0  # kept apart, since the owner of `rows` may change it between frames

    def row(self, number: int) -> Row | None:
        index = self.count - 1 - number if self.newest_first else number
        return self.rows[index] if number >= 0 and 0 <= index < len(self.rows) else None

    def replace(self, rows: Sequence[Row]) -> None:
        change = len(rows) - self.count
        first = 0 if self.newest_first else min(self.count, len(rows))
        if change > 0:
            self.beginInsertRows(_ROOT, first, first + change - 1)
        elif change < 0:
            self.beginRemoveRows(_ROOT, first, first - change - 1)
        self.rows, self.count = rows, len(rows)
        if change > 0:
            self.endInsertRows()
        elif change < 0:
            self.endRemoveRows()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.count

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: _Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TOOLTIP) or (row := self.row(index.row())) is None:
            return None
        column = self.columns[index.column()]
        return column.text(row) if role == _DISPLAY else tooltip((column.detail or column.text)(row))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return None
        column = self.columns[section]
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _LEFT if column.left else _RIGHT
        if role == _DISPLAY:
            return self.gutters[section] + column.title
        return tooltip(column.tip) if role == _TOOLTIP else None


class Table(QTableView, Generic[Row]):
    """A table of any sequence of rows, whose columns fit themselves to their text and to the room."""

    picked = Signal(object)  # the user moved to a row
    opened = Signal(object)  # a double click, or Enter
    deleted = Signal(object)  # Delete or Backspace
    menu_wanted = Signal(object, object)  # the row, and a QPoint on the screen

    def __init__(self, name: str, columns: Sequence[Column[Row]], empty: str = "", newest_first: bool = False) -> None:
        super().__init__()
        self.empty = empty
        self._model = _RowsModel(self, columns, newest_first)
        self._by_user = True  # False while the program changes the selection
        self._text_widths: dict[int, int] = {}  # the widest cell seen in each column, so that no figure stays cut short
        self._visible_cells: dict[int, _Cells] = {}  # the visible rows, by number
        self._shown: list[int] = []  # the columns that have room
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        self.selectionModel().selectionChanged.connect(self._emit_selected)
        self.doubleClicked.connect(self._emit_activated)
        self._fit_columns()

    def set_rows(self, rows: Sequence[Row]) -> None:
        """Show these rows, which are not copied. The selection and the scrolled position stay with their rows."""
        bar, grown = self.verticalScrollBar(), len(rows) - self._model.count
        if not rows and self._text_widths:
            self._text_widths.clear()
            self._fit_columns()
        self._by_user = False
        self._model.replace(rows)
        self._by_user = True
        if self._model.newest_first and grown > 0 and bar.value():
            self.updateGeometries()
            bar.setValue(bar.value() + grown)
        self._update_cells()

    def current(self) -> Row | None:
        chosen = self.selectionModel().selectedRows()
        return self._model.row(chosen[0].row()) if chosen else None

    def mark(self, number: int | None) -> None:
        """Select a row by its number on screen, or none, without emitting `picked`."""
        self._by_user = False
        if number is None:
            self.clearSelection()
        elif not self.selectionModel().isRowSelected(number):
            self.selectRow(number)
        self._by_user = True

    def texts(self) -> list[dict[str, str]]:
        """Every row as shown, by column title."""
        rows = (self._model.row(number) for number in range(self._model.count))
        return [{each.title: each.text(row) for each in self._model.columns} for row in rows if row is not None]

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the cells directly: Qt's delegate calls back into Python seven times for each."""
        pens, height, width = self._pens(), self.rowHeight(0), self.viewport().width()
        with QPainter(self.viewport()) as painter:
            if not self._model.count:
                draw_placeholder(painter, self.viewport().rect(), self.empty)
                return
            colour, font, stripe, region = pens.colour, pens.plain, pens.tint("raised", 0.45), event.region()
            spans = [(col, self.columnViewportPosition(col), self.columnWidth(col)) for col in self._shown]
            for number in self._visible_rows():
                top = self.rowViewportPosition(number)
                if not region.intersects(QRect(0, top, width, height)):
                    continue
                if self.selectionModel().isRowSelected(number):
                    painter.fillRect(0, top, width, height, colour("selection"))
                    painter.fillRect(0, top, 2, height, colour("accent"))
                elif number % 2:
                    painter.fillRect(0, top, width, height, stripe)
                cells = self._visible_cells.get(number) or self._cells(number)
                for (col, left, wide), (whole, colour_name) in zip(spans, cells, strict=False):
                    if whole and region.intersects(QRect(left, top, wide, height)):
                        text = font.fit(wide - 7, whole)
                        if text != whole and self._outgrows(col, whole):
                            QTimer.singleShot(0, self, self._fit_columns)
                        x, align = (left + 5, LEFT) if self._model.columns[col].left else (left + wide - 5, RIGHT)
                        font.draw(painter, x, top + height / 2, text, colour(colour_name), align)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.current()
        if row is not None and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.opened.emit(row)
        elif row is not None and event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.deleted.emit(row)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() is QContextMenuEvent.Reason.Mouse
        row = self._model.row(self.rowAt(event.pos().y())) if by_mouse else self.current()
        if row is not None:
            self.menu_wanted.emit(row, event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_columns()  # first, or columns that are about to narrow would flash a scroll bar
        super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() is QEvent.Type.FontChange:
            self._text_widths.clear()
            self._fit_columns()

    def _emit_selected(self) -> None:
        if self._by_user and (row := self.current()) is not None:
            self.picked.emit(row)

    def _emit_activated(self, index: QModelIndex) -> None:
        if (row := self._model.row(index.row())) is not None:
            self.opened.emit(row)

    def _pens(self) -> Pens:
        return current_pens(self.fontInfo().pixelSize())

    def _visible_rows(self) -> range:
        first, height = max(self.rowAt(0), 0), self.verticalHeader().defaultSectionSize()
        return range(first, min(self._model.count, first + self.viewport().height() // height + 2))

    def _cells(self, number: int) -> _Cells:
        if (row := self._model.row(number)) is None:
            return []
        columns = ((self._model.gutters[col], self._model.columns[col]) for col in self._shown)
        return [(gutter + each.text(row), (each.colour and each.colour(row)) or "text") for gutter, each in columns]

    def _update_cells(self) -> None:
        """Repaint only the cells that changed, and widen any column that they have outgrown."""
        numbers = self._visible_rows()  # first, since Qt may lay the table out to answer
        before, self._visible_cells = self._visible_cells, {number: self._cells(number) for number in numbers}
        widened, shown = False, self._shown  # `visualRect` may lay it out again, with other columns
        for number, cells in self._visible_cells.items():
            if cells != (old := before.get(number, [])):
                for col, cell, was in zip_longest(shown, cells, old):
                    if cell != was:
                        self.viewport().update(self.visualRect(self._model.index(number, col)))
                        widened |= bool(cell) and self._outgrows(col, cell[0])
        if widened:
            self._fit_columns()
        elif before.keys() != self._visible_cells.keys():
            self.viewport().update()

    def _outgrows(self, col: int, text: str) -> bool:
        """Note a cell's width, and return whether its column must now be wider than it is."""
        pens = self._pens()
        width = min(round(pens.plain.width(text)) + 1, pens.px(_MAX_WIDTH))
        if width <= self._text_widths.get(col, 0) or self._model.columns[col].stretch:
            return False
        self._text_widths[col] = width
        return width + 10 > self.columnWidth(col)

    def _fit_columns(self) -> None:
        metrics, columns = self.fontMetrics(), self._model.columns
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 5)
        measure, padded = metrics.horizontalAdvance, zip(self._model.gutters, columns, strict=False)
        usual = [max(measure(gutter + each.title), measure(gutter + each.sample)) + 10 for gutter, each in padded]
        widths = [max(width, self._text_widths.get(col, 0) + 10) for col, width in enumerate(usual)]
        room = self.viewport().width()
        shown = self._shown = list(range(len(columns)))
        for col in reversed(shown.copy()):
            if columns[col].optional and sum(widths[each] for each in shown) > room:
                shown.remove(col)
        # If room is still short, text columns give back what they grew by: their tooltips have the whole text.
        text_columns = [col for col in shown if columns[col].left]
        for col in sorted(text_columns, key=lambda each: usual[each] - widths[each]):
            over = max(0, sum(widths[each] for each in shown) - room)
            widths[col] = max(usual[col], widths[col] - over)
        self._visible_cells = {}
        self.viewport().update()
        growing = [col for col in shown if columns[col].stretch] or shown
        spare = max(0, room - sum(widths[col] for col in shown))
        for col, width in enumerate(widths):
            self.setColumnHidden(col, col not in shown)
            self.setColumnWidth(col, width + (spare // len(growing) if col in growing else 0))
