"""The depth chart: all the shares at each price or better, by kind, with the selected peg's range."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Final

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QPainter

from floorsim.gui.charts import axes, scale
from floorsim.gui.charts.handles import range_ends
from floorsim.gui.charts.legend import Legend, LegendEntry
from floorsim.gui.charts.plot import NO_RANGE, Guide, Plot, steps
from floorsim.gui.charts.price_menu import price_menu
from floorsim.gui.controller.controller import Controller
from floorsim.gui.panel import Panel
from floorsim.gui.style.pens import Stroke
from floorsim.gui.text import figures
from floorsim.gui.text.market_words import level_in_words
from floorsim.gui.text.order_names import chart_name
from floorsim.gui.widgets.controls import column
from floorsim.model.prices import BUY, DOLLAR, Price, Side, tick_at
from floorsim.model.views import DepthRow
from floorsim.model.visibility.roles import PUBLIC

KINDS: Final = {  # DepthRow's fields, stacked from the bottom so that a large reserve runs off the top
    "ordinary": LegendEntry("Ordinary", "buy sell", Stroke.TINT),
    "pegged": LegendEntry("Pegged", "pegged", Stroke.SOLID),
    "away": LegendEntry("Away", "away", Stroke.STIPPLED),
    "reserve": LegendEntry("Reserve", "buy sell", Stroke.HATCHED),
}
_LEVELS: Final = 6  # a side, that the price axis makes room for
_OFF_SCALE: Final = 2  # a total this many times the usual quoted shares runs off the top


class DepthPlot(Plot):
    """Each side's stacked bars and total, over the selected peg's shaded range."""

    def __init__(self, controller: Controller) -> None:
        super().__init__("Depth chart", axes.PRICE, axes.SHARES._replace(title="Total shares"))
        self._controller, self.x_range = controller, NO_RANGE
        self.peg_range: scale.Range | None = None
        self.totals: dict[Side, int] = {}  # at each edge
        self.stacks = {
            (side, kind): self.bars(side.word if key.colour == "buy sell" else key.colour, key.style)
            for side in Side
            for kind, key in KINDS.items()
        }
        self._outlines = {side: self.curve(side.word, Stroke.THIN) for side in Side}
        self._shown: dict[Side, object] = {}
        self.read_out = self._describe_price

    @property
    def _narrow(self) -> bool:
        """Whether text must take less room, lest it cover the best prices."""
        return self.area.width() < self.pens.px(250)

    def show_side(self, side: Side, rows: list[DepthRow], edge: float, half_tick: float) -> None:
        """Stack one side's shares. A step is centred on its price, so that a line at that price runs through it."""
        if self._shown.get(side) == (rows, edge):
            return
        self._shown[side] = rows, edge
        starts = [row.price / DOLLAR + side * half_tick for row in rows]
        ends = [*starts[1:], edge][: len(rows)]
        lefts, rights = (ends, starts) if side is BUY else (starts, ends)
        tops = [0] * len(rows)
        for kind in KINDS:
            heights = list(accumulate(getattr(row, kind) for row in rows))
            self.stacks[side, kind].setVisible(any(heights))
            if any(heights):
                bottoms, tops = tops, [below + height for below, height in zip(tops, heights, strict=True)]
                self.stacks[side, kind].set_bars(lefts, rights, bottoms, tops)
        self._outlines[side].setData(*steps(starts[:1] + starts, [0, *tops] if rows else [], edge))

    def draw_under(self, painter: QPainter) -> None:
        if self.peg_range:
            self.shade(painter, self.peg_range, self.pens.tint("mine", 0.08))
        super().draw_under(painter)

    def draw_over(self, painter: QPainter) -> None:
        """Tag each side with its name and total, and an arrow if that is off the scale."""
        pens, area, height = self.pens, self.area, self.pens.tag_height
        if self._narrow and self.pointer is not None:  # the read-out would half cover them
            return
        for side, total in self.totals.items():
            name = "Bids" if side is BUY else "Offers"
            shares = axes.brief(total) + (" ↑" if total > self.y_range[1] else "")
            lines = (shares, name) if self._narrow else (f"{name} {shares}",)
            width = max(map(pens.tag_width, lines))
            for row, text in enumerate(lines):
                top = area.bottom() - pens.px(10) - row * (height - 1) - height / 2
                box = QRectF(2 if side is BUY else area.right() - 2 - width, top, width, height)
                pens.draw_tag_in(painter, box, text, side.word, solid=False)

    def _describe_price(self, x: float, y: float) -> list[str]:
        view, price, lines = self._controller.view, axes.nearest_tick(x), []
        for side, rows in view.depth.items():
            if better := [row for row in rows if side * row.price >= side * price]:
                totals = {kind: sum(getattr(row, kind) for row in better) for kind in KINDS}
                way = "bid at or above" if side is BUY else "offered at or below"
                lines.append(f"{figures.shares(sum(totals.values()))} {way} {axes.price_text(price)}")
                lines.append(", ".join(f"{figures.shares(total)} {kind}" for kind, total in totals.items() if total))
                if better[-1].price == price and not self._narrow:
                    lines += level_in_words(view, side, better[-1])
        return lines or ([] if self.notice else [f"No shares at {axes.price_text(price)}"])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton and self.has_data_at(event.position()):
            self._controller.price_clicked.emit(None, axes.nearest_tick(self.value_at(event.position())[0]))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.has_data_at(point := event.pos().toPointF()):
            price_menu(self, self._controller, axes.nearest_tick(self.value_at(point)[0])).popup(event.globalPos())


def _scale_top(sides: Sequence[Sequence[DepthRow]]) -> float:
    """Room for the quoted shares, and for each side's whole total unless a huge order or reserve has swollen it."""
    quoted = [[sum(row[1:]) - row.reserve for row in rows] for rows in sides]
    cap = scale.largest_usual_size([size for sizes in quoted for size in sizes])
    usual = max(sum(min(size, cap) for size in sizes) for sizes in quoted)
    totals = (sum(sum(row[1:]) for row in rows) for rows in sides)
    return max(total if total <= _OFF_SCALE * usual or not usual else usual * 1.2 for total in totals)


class DepthPanel(Panel):
    """The depth chart with its legend. It chooses the chart's scales."""

    can_wait = True
    print_size = QSize(800, 400)

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.plot, self.legend = DepthPlot(controller), Legend(KINDS.values())
        self.set_body(column(self.legend, self.plot, spacing=1), 4)
        self._shares_scale = scale.ShareScale()

    def redraw(self) -> None:
        view, plot = self.controller.view, self.plot
        market = scale.market_prices(view) or [rows[0].price for rows in view.depth.values() if rows]
        plot.notice = "" if any(view.depth.values()) else "There are no bids or offers."
        prices = self._price_range(market) if market else NO_RANGE
        half_tick = tick_at(market[0]) / DOLLAR / 2 if market else 0
        visible = {}
        for side, edge in zip(Side, prices, strict=True):
            visible[side] = [row for row in view.depth[side] if side * row.price / DOLLAR + half_tick > side * edge]
            plot.show_side(side, visible[side], edge, half_tick)
        plot.totals = {side: sum(sum(row[1:]) for row in rows) for side, rows in visible.items() if rows}
        top = self._shares_scale.fit(_scale_top(list(visible.values())) * 1.15, view.setup.round_lot)
        plot.set_range(prices, NO_RANGE if plot.notice else (0, top))
        self._show_selected_order()

    def _price_range(self, market: Sequence[Price]) -> scale.Range:
        """The best few levels each side, and the peg's range if it is near, with the market in the middle."""
        tick, middle, depth = tick_at(min(market)), (min(market) + max(market)) / 2, self.controller.view.depth
        low, high = scale.plausible(int(middle))
        levels = (row.price for rows in depth.values() for row in rows[:_LEVELS] if low <= row.price <= high)
        gaps = sorted(abs(price - middle) for price in (*market, *levels))
        half = max(gaps[-1] if len(gaps) <= _LEVELS else min(gaps[-1], 3 * gaps[len(gaps) // 2] + 5 * tick), 4 * tick)
        to_ends = (abs(end.price - middle) for end in range_ends(self.controller.selection.order))
        half = max((half, *(gap for gap in to_ends if gap <= 3 * half)))
        low_edge, high_edge = (middle - half) / DOLLAR, (middle + half) / DOLLAR
        return scale.steady_range(self.plot.x_range, low_edge, high_edge, tick / DOLLAR, slack=3)

    def _show_selected_order(self) -> None:
        plot, order = self.plot, self.controller.selection.order
        ends = range_ends(order)
        guides = [Guide(end.price / DOLLAR, end.name, "mine", upright=True) for end in ends]
        if order and order.left and order.price:
            guides.insert(0, Guide(order.price / DOLLAR, chart_name(order), "mine", upright=True, stroke=Stroke.LINE))
        plot.guides, plot.peg_range = guides, None
        keys = [KINDS["ordinary"], KINDS["away"]] if self.controller.view.role == PUBLIC else list(KINDS.values())
        if self.controller.workspace == "lab":
            keys = [key for kind, key in KINDS.items() if any(plot.stacks[side, kind].isVisible() for side in Side)]
        if order and ends:
            open_end = plot.x_range[0 if order.side is BUY else 1]
            first, second, *_ = *(end.price / DOLLAR for end in ends), open_end
            plot.peg_range = min(first, second), max(first, second)
            keys.append(LegendEntry(f"{chart_name(order)}'s range", "mine", Stroke.WASH))
        self.legend.set_keys(keys)
