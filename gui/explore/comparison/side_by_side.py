"""Several lines of history in columns, and the base of the two panels that show them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Final, NamedTuple, TypeVar

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDockWidget, QGridLayout, QLayout, QPushButton, QStackedWidget, QWidget

from floorsim.gui.charts.legend import Legend
from floorsim.gui.controller.controller import Controller, Lock
from floorsim.gui.controller.selection import FLOOR_DESKS
from floorsim.gui.explore.cited_text import CitedText, CitedTextView
from floorsim.gui.explore.comparison.outcome_plot import FILLED_KEYS, OutcomePlot, SharedScales
from floorsim.gui.explore.widgets import EmptyState, JobProgress, container, stretched, tab_bar, when_column
from floorsim.gui.panel import Panel
from floorsim.gui.tables.panels import ALLOCATION
from floorsim.gui.text import figures
from floorsim.gui.text.command_words import in_a_sentence
from floorsim.gui.widgets.controls import button, card, choice, column, label, row, set_role
from floorsim.gui.widgets.table import Column, Table
from floorsim.model.analysis.outcome import Divergence, HistoryOutcome, OrderOutcome, differing_orders
from floorsim.model.analysis.provisions import Provision
from floorsim.model.events import Rejected, Trade
from floorsim.model.explain.events import explain_fill
from floorsim.model.explain.headlines import headline
from floorsim.model.visibility.snapshot import Execution
from floorsim.model.work import SHORT

_T = TypeVar("_T")
_MAX_DESCRIBED: Final = 12  # orders, and trades, at the first difference
_ZOOMABLE: Final = 60  # steps: with more, the charts offer to close in on the first difference
_DETAILS: Final = 0.36  # of the height at most: the rest is the charts'
_PRICES, _ZOOMED, _FILLED = "Prices", "Prices where they part", "Shares filled"
_FIGURES: Final = ("Filled", "Average price", "At the end")


class ComparedLine(NamedTuple):
    """What one column shows."""

    title: str
    outcome: HistoryOutcome
    divergence: Divergence | None
    rules: Sequence[tuple[str, Provision]] = ()  # each with its lead
    remark: str = "Nothing that this view can see is different."  # in place of a divergence


def _result(outcome: OrderOutcome | None) -> tuple[str, str, str]:
    if outcome is None:
        return figures.NONE, figures.NONE, "Not entered"
    order = outcome.order
    end = figures.price(order.price) if order.price and order.left else order.status.capitalize()
    return figures.shares(order.filled), figures.average(order.cost, order.filled), end


class OutcomeColumn(QWidget):
    """A title, a chart and an order's results. Its `details` go further down the grid."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.title, self.plot = label(role="strong"), OutcomePlot()
        self.figures = {name: label() for name in _FIGURES}
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for place, (name, figure) in enumerate(self.figures.items()):
            grid.addWidget(label(name, "caption"), 0, place)
            grid.addWidget(figure, 1, place)
        results = card(grid)
        results.setStyleSheet('QLabel[role="warning"] { font-weight: 600 }')
        self.setLayout(stretched(column(self.title, self.plot, results, spacing=4), 0, 1))
        self.explanation = CitedTextView("Where they part", controller)
        shares: Column[Execution] = Column("Shares", lambda each: figures.shares(each.fill.shares))
        price: Column[Execution] = Column("Price", lambda each: figures.price(each.trade.price), "000.000")
        columns = [when_column(controller), shares, price, ALLOCATION._replace(optional=True)]
        self.fills = Table("Fills", columns, "No fills.")
        self.details = QStackedWidget()
        self.details.addWidget(self.explanation)
        self.details.addWidget(self.fills)


class SideBySide(QWidget):
    """The columns, with a choice of order, chart and details for them all."""

    def __init__(self, controller: Controller, count: int) -> None:
        super().__init__()
        self._controller, self._position = controller, 0
        self.lines: Sequence[ComparedLine] = ()
        self.columns = [OutcomeColumn(controller) for _ in range(count)]
        self.order = choice("Order to compare", (), "Whose prices and fills the columns show.")
        self.chart_choice = choice("What to chart", ())
        self.legend = Legend()
        self.tabs = tab_bar("Details", "Where they part", "Fills")
        self.go = button("Go to that moment", self._go_there, "Take the main window to the command at which they part.")
        for chooser in (self.order, self.chart_choice):
            chooser.activated.connect(self.redraw)
        self.tabs.currentChanged.connect(self._fit_details)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(14)
        tools = row(label("Order", "muted"), self.order, self.chart_choice, self.legend, spacing=8)
        grid.addLayout(stretched(tools, 0, 0, 0, 1), 0, 0, 1, count)
        grid.addLayout(row(self.tabs, None, self.go), 2, 0, 1, count)
        for place, side in enumerate(self.columns):
            grid.addWidget(side, 1, place)
            grid.addWidget(side.details, 3, place)
            grid.setColumnStretch(place, 1)
        grid.setRowStretch(1, 1)
        grid.setRowStretch(3, 1_000)

    def show_lines(self, lines: Sequence[ComparedLine], position: int, prefer: str | None) -> None:
        """Show lines that first differ at that position, on an order that differs: `prefer` if it does."""
        self.lines, self._position = lines, position
        orders = {id: each.order for line in lines for id, each in line.outcome.orders.items()}
        differ = {id for id in orders if self._differs(id)}
        ranked = sorted(orders, key=lambda id: (orders[id].desk not in FLOOR_DESKS, id not in differ))
        self.order.clear()
        for id in ranked:
            self.order.addItem(f"{id} (differs)" if id in differ else id, id)
        if prefer in orders and (prefer in differ or not differ):
            self.order.setCurrentIndex(ranked.index(prefer))
        self.order.setEnabled(bool(ranked))
        diverge, chosen = any(line.divergence for line in lines), self.chart_choice.currentText()
        zoomable = diverge and lines[0].outcome.position > _ZOOMABLE
        self.chart_choice.clear()
        self.chart_choice.addItems([_PRICES, _ZOOMED, _FILLED] if zoomable else [_PRICES, _FILLED])
        self.chart_choice.setCurrentText(chosen)
        self.go.setVisible(diverge)
        self.redraw()

    def redraw(self) -> None:
        if not self.lines:
            return
        id, chart = self.order.currentData(), self.chart_choice.currentText()
        outcomes = [line.outcome for line in self.lines]
        divergence = next((line.divergence for line in self.lines if line.divergence), None)
        scales = SharedScales(outcomes, id, self._controller.timed, divergence, zoomed=chart == _ZOOMED)
        results = [_result(outcome.orders.get(id)) if id else (figures.NONE,) * 3 for outcome in outcomes]
        self.legend.set_keys(FILLED_KEYS if chart == _FILLED else scales.legend_keys())
        for side, line, result in zip(self.columns, self.lines, results, strict=True):
            side.title.setText(line.title)
            side.plot.setAccessibleName(f"{chart}: {line.title}")
            draw = side.plot.show_filled if chart == _FILLED else side.plot.show_prices
            draw(line.outcome, scales)
            side.plot.guides = scales.guides_for(line.divergence)
            for place, figure in enumerate(side.figures.values()):
                figure.setText(result[place])
                set_role(figure, "warning" if len({each[place] for each in results}) > 1 else "")
            side.fills.set_rows([each for each in line.outcome.fills if each.fill.id == id])
            side.explanation.show_page(self._explain(line))
        self._fit_details()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_details()

    def _fit_details(self) -> None:
        """Show the chosen tab. Words take only the height that they need."""
        most = round(self.height() * _DETAILS)
        if self.tabs.currentIndex() == 0:
            most = min(most, max(side.explanation.height_of_text(side.details.width()) for side in self.columns))
        for side in self.columns:
            side.details.setCurrentIndex(self.tabs.currentIndex())
            side.details.setMaximumHeight(most)

    def _differs(self, id: str) -> bool:
        outcomes = [line.outcome.orders.get(id) for line in self.lines]
        paths = {each.history.price.values.tobytes() if each else b"" for each in outcomes}
        return len(paths) > 1 or len(set(map(_result, outcomes))) > 1

    def _explain(self, line: ComparedLine) -> CitedText:
        page, divergence = CitedText(), line.divergence
        if divergence is None:
            page.add(line.remark, colour="muted")
            return page
        divergences = [each.divergence for each in self.lines if each.divergence]
        for lead, rule in line.rules:
            page.add(rule.text, rule.citation, lead=lead, colour="accent")
        if len({each.command for each in divergences}) > 1:
            page.add(in_a_sentence(divergence.command) if divergence.command else "No command here.", colour="muted")
        for event in divergence.events:
            if isinstance(event, Rejected):
                page.add_reason(event.reason, headline(event), "error")
        trades = [event for event in divergence.events if isinstance(event, Trade)]
        for id in sorted(differing_orders(divergences), key=lambda id: id != self.order.currentData())[:_MAX_DESCRIBED]:
            there = divergence.orders.get(id)
            reasons, lead = there.reasons if there else (), f"{id} {divergence.describe_order(id)}."
            if fills := [each for trade in trades for each in trade.fills if each.id == id]:
                moved = len({each.orders[id].order.price for each in divergences if id in each.orders}) > 1
                reasons = reasons[:1] if moved else ()
            if reasons:
                page.add_reason(reasons[0], lead)
            else:
                page.add(lead=lead)
            for reason in reasons[1:]:
                page.add_reason(reason)
            for fill in fills[:_MAX_DESCRIBED]:  # each step has its own shares, which its reason explains
                page.add(explain_fill(fill), fill.reason.citation)
        bid, offer = (figures.price(lot.price if lot else None) for lot in divergence.nbbo)
        nbbo = f"NBBO {bid} × {offer}.".replace(" ", "\N{NO-BREAK SPACE}")
        page.add(f"{' '.join(map(headline, trades[:_MAX_DESCRIBED])) or 'No trade.'} {nbbo}", colour="muted")
        return page

    def _go_there(self) -> None:
        controller, dock = self._controller, self.window()
        if Lock.REWIND in controller.locked:
            return
        controller.seek(self._position)
        if controller.view.order(id := self.order.currentData() or ""):
            controller.select(id)
        message = f"This is {step_and_time(controller, self._position)}, where they part."
        behind = dock.parentWidget() if isinstance(dock, QDockWidget) else None
        if behind and behind.geometry().contains(dock.geometry().center()):
            dock.close()  # it would cover what it has just gone to
            message += " The Explore menu brings the comparison back."
        controller.show_message(message)


def step_and_time(controller: Controller, position: int) -> str:
    clock = f" ({figures.clock(controller.view.ask.time_at(position))})" if controller.timed else ""
    return f"step {position:,}{clock}"


class ReplayPanel(Panel):
    """A headline over outcomes side by side, or else a hint; and the progress of the replay."""

    interval = 0.5

    def __init__(self, controller: Controller, columns: int, locks: Lock) -> None:
        """Any of the `locks` shuts it."""
        super().__init__(controller)
        self.headline, self.detail = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.hint, self.progress = EmptyState(), JobProgress(controller, self.invalidate)
        self._columns, self._locks = columns, locks
        self._sides: SideBySide | None = None
        self._past: tuple[object, ...] = ()
        self._result_column = column()
        self._result = container(self._result_column)

    @property
    def sides(self) -> SideBySide:
        """The columns. They are built with the first result, since their charts would double the wait for the panel."""
        if self._sides is None:
            self._sides = SideBySide(self.controller, self._columns)
            self._result_column.addWidget(self._sides, 1)
        return self._sides

    @property
    def locked(self) -> bool:
        return bool(self.controller.locked & self._locks)

    def lay_out(self, *buttons: QPushButton) -> QLayout:
        """The layout, with these buttons beside the headline."""
        heading = stretched(row(self.headline, *buttons, spacing=8), 1)
        self._result_column.addLayout(column(heading, self.detail, spacing=1))
        return stretched(column(self._result, self.hint, self.progress), 1, 1)

    def replay(self, title: str, task: Callable[..., _T], done: Callable[[_T], object]) -> None:
        """Call `task(history, progress)`, and then `done`, unless the past or the role has changed meanwhile."""
        epoch, history = self.controller.epoch, self.controller.client.explore.copy_history()

        def finished(result: _T) -> None:
            if epoch == self.controller.epoch:
                done(result)

        self.progress.compute(title, partial(task, history), finished, long=len(history.entries) > SHORT)

    def show_result(self, shown: bool) -> None:
        self._result.setVisible(shown)
        self.hint.setVisible(not shown)

    def clear_if_outdated(self) -> bool:
        """Clear the result if the session, its past, the role or a lock has changed. Returns whether one had."""
        past, self._past = self._past, (self.controller.epoch, self.locked)
        if past != self._past:
            self.clear()
        return past != self._past

    def clear(self) -> None:
        if self._sides:
            self._sides.lines = ()
        self.progress.cancel()

    def restyle(self) -> None:
        if self._sides:
            self._sides.redraw()
