"""The ladder: a row for each price, with each broker's orders, and the selected order's range and discretion."""

from time import perf_counter
from typing import Final

from PySide6.QtCore import QPoint, QSize

from floorsim.gui.charts.axes import price_text
from floorsim.gui.charts.handles import Handle, HandleDrag, range_ends
from floorsim.gui.charts.legend import Legend, LegendEntry
from floorsim.gui.charts.price_menu import price_menu
from floorsim.gui.charts.restrictions import order_kind
from floorsim.gui.charts.scale import ShareScale, largest_usual_size, market_prices
from floorsim.gui.controller.controller import Controller
from floorsim.gui.ladder.grid import LadderCell, LadderGrid
from floorsim.gui.ladder.marks import auction_in_words, auction_is_near, contest_in_words
from floorsim.gui.ladder.painter import ShownColumns
from floorsim.gui.ladder.rows import RowBuilder
from floorsim.gui.ladder.values import PREVIEW, SELECTED
from floorsim.gui.panel import Panel
from floorsim.gui.style import theme
from floorsim.gui.style.pens import Stroke
from floorsim.gui.text import figures
from floorsim.gui.text.market_words import PHASE_NAMES, halt_name, level_in_words
from floorsim.gui.text.order_names import chart_name, owned_name
from floorsim.gui.widgets.controls import ElidedLabel, button, column, describe, row, set_role
from floorsim.model.events import Phase
from floorsim.model.explain.figures import cents_in_words
from floorsim.model.prices import Side
from floorsim.model.views import AuctionView, OrderView, Status
from floorsim.model.visibility.roles import PUBLIC

_KEYS: Final = (
    LegendEntry("Shown", "buy sell", Stroke.TINT),
    LegendEntry("Pegged", "pegged", Stroke.UNDERLINED),
    LegendEntry("Reserve", "buy sell", Stroke.HATCHED),
    LegendEntry("Discretion", SELECTED, Stroke.WASH),
    LegendEntry("Last", "text", Stroke.DOT),
)
_PUBLIC_KEYS: Final = _KEYS[0], _KEYS[-1]  # the public sees no pegs, reserve or discretion
_LAB_KEYS: Final = *_KEYS[:2], *_KEYS[3:]  # its peg has no reserve
_AUCTION_LIFETIME: Final = 0.25  # seconds for which a running market's auction is not worked out again


class LadderPanel(Panel):
    """The ladder's rows, between a line on the state of the market and a legend."""

    print_size = QSize(600, 600)

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.spotlight = False  # large rows for one order, as the Peg lab always has
        self.drag = HandleDrag.of(controller)
        self.grid, self.legend = LadderGrid(self.drag, self.cell_in_words), Legend(_KEYS)
        self.state = describe(ElidedLabel("caption", steady=True), "State of the market")
        self.centre = button("Recentre", self.grid.recentre, "Go back to the market, and follow it (Home).")
        self.centre.setObjectName("recentre")
        self.tools = self.centre
        self._scale = ShareScale()
        self._ends: tuple[list[Handle], ...] = ()  # of the selected order and the preview
        self._auction: AuctionView | None = None
        self._auction_key: object = None
        self._state_key: object = None
        top, foot = row(self.state), row(self.legend)
        top.setContentsMargins(6, 0, 2, 0)
        foot.setContentsMargins(6, 1, 2, 2)
        body = column(top, self.grid, foot, spacing=0)
        body.setStretch(1, 1)
        self.set_body(body, 0)
        self.setFocusProxy(self.grid)
        self.grid.clicked.connect(self._click)
        self.grid.menu_requested.connect(self._open_menu)
        self.grid.changed.connect(self.invalidate)
        controller.draft_changed.connect(self.invalidate)
        controller.session_replaced.connect(self.grid.recentre)

    def restyle(self) -> None:
        self.state.setFixedHeight(theme.current().px(17))  # a warning's type is larger, and must not move the rows

    @property
    def _in_lab(self) -> bool:
        return self.controller.workspace == "lab"

    def redraw(self) -> None:
        controller, view, grid, hint = self.controller, self.controller.view, self.grid, self.drag.hint()
        preview = hint.preview if hint else controller.preview
        builder = RowBuilder(view, controller.selection.order, preview, self._next_auction())
        builder.dragged, builder.offer_discretion = bool(hint and preview), not controller.exercise
        grid.spotlight = builder.spotlight = self.spotlight or self._in_lab
        if not self.drag.handle or not grid.axis.following:  # the rows hold still under a handle
            self._follow(builder)
        prices = grid.axis.with_far
        builder.has_room = grid.lay_out(prices, self._columns(builder)).has_room_for_handle
        rows = builder.rows(prices, whole_depth=not grid.axis.following)
        sizes = [each.ordinary + each.pegged for line in rows for each in (line.bid.depth, line.offer.depth) if each]
        grid.show_rows(rows, self._scale.fit(largest_usual_size(sizes), view.setup.round_lot), hint)
        self.legend.set_keys(_PUBLIC_KEYS if view.role == PUBLIC else _LAB_KEYS if self._in_lab else _KEYS)
        self._show_state(builder)

    def _follow(self, builder: RowBuilder) -> None:
        controller, axis, held = self.controller, self.grid.axis, bool(self.grid.current)
        # A new range, as when an order is selected or amended, is brought into sight.
        old_ends, self._ends = self._ends, (range_ends(builder.selected), range_ends(builder.previewed))
        unseen = any(end.price not in axis.prices for ends in self._ends for end in ends)
        if unseen and self._ends != old_ends and axis.following and not held:
            axis.recentre()
        busy = controller.running and controller.timed
        axis.follow(self.grid.row_count(), builder.wanted_prices(controller.prices_in_play), held, busy)

    def _next_auction(self) -> AuctionView | None:
        controller, view = self.controller, self.controller.view
        if not auction_is_near(view):
            self._auction = self._auction_key = None
            return None
        key = (controller.epoch, view.phase, perf_counter() // _AUCTION_LIFETIME)
        if not controller.playing_frame or key != self._auction_key:
            self._auction, self._auction_key = view.ask.auction(), key
        return self._auction

    def _columns(self, builder: RowBuilder) -> ShownColumns:
        view, spotlight, auction = builder.view, self.grid.spotlight, builder.curves is not None
        away = not (spotlight or auction) or any(map(any, view.away_quotes.values()))
        shown = ShownColumns("Mine" if view.role.broker else "Brokers", away, auction)
        if spotlight and (order := builder.selected) and not builder.has_chips(order.side.opposite):
            return shown._replace(orders="Your order" if len(view.equotes) == 1 else shown.orders, only_side=order.side)
        return shown

    def _show_state(self, builder: RowBuilder) -> None:
        view, words = builder.view, []
        bid, offer = view.nbbo
        if view.phase is not Phase.OPEN:
            words.append(halt_name(view) or PHASE_NAMES[view.phase])
        elif bid and offer and bid.price >= offer.price:
            words.append("Locked" if bid.price == offer.price else "Crossed")
        if not view.autoquote:
            words.append("Autoquote off")
        if builder.indicated:
            words.append(f"Indicated {'–'.join(map(price_text, builder.indicated))}")
        if builder.selected and builder.selected.status is Status.PARKED:
            words.append(f"{builder.selected.id} is parked")
        if not self.grid.axis.following:
            words.append("Not following the market")
        set_role(self.state, "warning" if words else "caption")
        words += auction_in_words(view, self._auction)
        if view.phase is Phase.OPEN and bid and offer and bid.price < offer.price and len(market_prices(view)) == 2:
            words.append(f"Spread {cents_in_words(offer.price - bid.price)}")
        elif view.phase is Phase.OPEN and bool(bid) != bool(offer):
            words.append("No offers" if bid else "No bids")
        elif view.phase is Phase.OPEN and bid and offer and bid.price < offer.price:
            words.append("The best offer is far off" if bid.price in market_prices(view) else "The best bid is far off")
        tips = ["dotted lines skip prices"] if self.grid.axis.folded else []
        if builder.selected and builder.handles and view.phase is Phase.OPEN and self.isVisible():  # not on paper
            tips.append(f"Drag a handle to amend {chart_name(builder.selected)}")
        if (key := (tuple(words), tips, self.state.width(), theme.current().name)) == self._state_key:
            return
        self._state_key = key
        for tip in tips:
            if self.state.fontMetrics().horizontalAdvance(" · ".join([*words, tip])) <= self.state.width():
                words.append(tip)
        self.state.setText(" · ".join(words))

    def _click(self, cell: LadderCell) -> None:
        """Select an order, or else fill the ticket. Repeated clicks on a crowded cell go through its orders."""
        controller, price, side = self.controller, cell.row.price, cell.side
        if ids := sorted(cell.orders):
            controller.select(next((id for id in ids if id > (controller.selection.id or "")), ids[0]))
        elif cell.handle:
            controller.show_message(_handle_in_words(cell.handle))
        elif not self._in_lab:
            controller.fill_ticket(side, price)
        controller.price_clicked.emit(side, price)

    def _open_menu(self, cell: LadderCell, where: QPoint) -> None:
        menu = price_menu(self, self.controller, cell.row.price, cell.side)
        menu.addSeparator()
        menu.addAction("Recentre", self.grid.recentre)
        menu.popup(where)

    def cell_in_words(self, cell: LadderCell) -> str:
        """A cell's tooltip."""
        view, line, side = self.controller.view, cell.row, cell.side
        if cell.handle and not cell.orders:
            return _handle_in_words(cell.handle)
        marks = [note.texts[0] for note in line.notes] + (["last sale"] if line.last else [])
        words = [price_text(line.price) + (f": {', '.join(marks)}" if marks else "")]
        for each in (side,) if side else Side:
            half = line.half(each)
            words += level_in_words(view, each, half.depth) if half.depth else ()
            if half.auction is not None:
                words.append(f"{figures.shares(half.auction)} would {each.word} in an auction at this price.")
            words += dict.fromkeys(f"{r.name} can trade here by discretion." for r in half.reaches if not r.start)
            for chip in half.chips:
                if chip.ids:
                    words += map(_order_in_words, filter(None, map(view.order, chip.ids)))
                elif chip.colour == PREVIEW:
                    words.append("The ticket's order would stand here.")
                else:
                    words.append(f"The DMM's hidden schedule (CCS) has {chip.sizes[0]}.")
            if SELECTED in half.bands:
                words.append(f"{self.controller.selection.id} can trade here by discretion.")
            if any(bracket.colour == SELECTED for bracket in half.brackets):
                words.append(f"In {self.controller.selection.id}'s range: it can peg here.")
        words += contest_in_words(view, line.price)
        if line.fold_below:
            words.append("Prices below this one are folded away: scroll to open them.")
        if self._in_lab:
            return "\n".join(words)
        action = f"put a {side.word} in the ticket" if side else "put this price in the ticket"
        return "\n".join([*words, f"Click to {'select an order' if cell.orders else action}; right-click for more."])


def _handle_in_words(handle: Handle) -> str:
    return f"{': '.join((handle.title, *handle.meanings[:1]))}. Drag it up or down, or press H on the ladder."


def _order_in_words(order: OrderView) -> str:
    words = [f"{order.side.word} {figures.shares(order.left)}"]
    words.append(f"showing {figures.shares(order.shown)}" if order.status is Status.RESTING else order.status.value)
    words += filter(None, [order_kind(order)])
    words += [word for word, applies in (("pegged", order.terms.peg), ("the setter", order.priority)) if applies]
    if order.closing_reach and order.closing_reach != order.price:
        when = " at the close only" if order.terms.close_only else ""
        words.append(f"discretion to {price_text(order.closing_reach)}{when}")
    return f"{owned_name(order)}: {', '.join(words)}"
