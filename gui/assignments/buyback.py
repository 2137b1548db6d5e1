"""The buyback panel: Rule 10b-18's highest safe price, each purchase marked, the four conditions and the verdict."""

from bisect import bisect_right
from collections.abc import Sequence
from math import nan
from typing import Final

from PySide6.QtCore import QTimer

from floorsim.gui import figures, theme
from floorsim.gui.assignments.pieces import Large, hanging
from floorsim.gui.charts import axes
from floorsim.gui.charts.ink import Look
from floorsim.gui.charts.legend import Key, Legend
from floorsim.gui.charts.plot import Guide, Plot, steps
from floorsim.gui.controller import Controller
from floorsim.gui.floor.countdown import time_left
from floorsim.gui.panel import Panel
from floorsim.gui.table import Column, Table
from floorsim.gui.widgets import button, card, column, describe, label, row, set_role
from floorsim.model.citations import Rule
from floorsim.model.clock import MINUTE, SECOND, Time
from floorsim.model.events import Harbor
from floorsim.model.prices import DOLLAR, tick_at
from floorsim.model.training.assignments.attempt import Attempt
from floorsim.model.training.buyback import Condition, Day, Marked, cutoff, safe_price_in_words
from floorsim.model.training.harbor_watch import HarborWatch

_BUDGET: Final = 800  # commands to follow between two of the window's events
_CHANGES_DRAWN: Final = 600
_MARKS: Final = {True: ("✓", "good"), False: ("✗", "error"), None: ("?", "muted")}
_PROMISE: Final = (
    "A fill while pegged to an independent bid is safe on price. Discretion is not, nor a peg alone at its quote "
    "price, nor one that has joined the issuer's own bid."
)
_COLUMNS: Final[tuple[Column[Marked], ...]] = (
    Column("Time", lambda each: figures.clock(each.purchase.time), "00:00:00", left=True),
    Column("Shares", lambda each: figures.shares(each.purchase.shares), "00,000"),
    Column("Price", lambda each: figures.price(each.purchase.price), "00.00"),
    Column("Safe to", lambda each: figures.price(each.purchase.harbor.highest_safe_price), "00.00"),
    Column(
        "Result",
        lambda each: f"✗ {', '.join(each.missed)}" if each.missed else "✓ Inside",
        "✗ Volume",
        left=True,
        colour=lambda each: "error" if each.missed else "good",
        stretch=True,
    ),
)


class BuybackPanel(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._watch: HarborWatch | None = None
        self._day: Day | None = None
        self._line: tuple[list[float], list[float]] = [], []
        self._marks: list[tuple[float, Marked]] = []
        self._more = QTimer(self, singleShot=True)
        self._more.timeout.connect(self.invalidate)
        self.countdown = describe(label(role="strong"), "Cut-off", "From then on, a purchase is outside the harbor.")
        self.safe = describe(Large(22), "Highest safe price")
        self.basis = label(role="caption", wrap=True)
        self.verdict = label(wrap=True)
        self.conditions = {condition: label(role="caption", wrap=True) for condition in Condition}
        self._ticks = {condition: label() for condition in Condition}
        self.plot = Plot("The highest safe price, and the issuer's purchases", axes.CLOCK, axes.PRICE)
        self.plot.read_out = self._read_out
        self._curve = self.plot.curve("good", Look.THIN)
        self._inside, self._outside = self.plot.marks("buy"), self.plot.marks("error", Look.CROSS)
        keys = ("Safe price", "good", Look.THIN), ("Inside", "buy", Look.CIRCLE), ("Outside", "error", Look.CROSS)
        self.table = Table(
            "Purchases", _COLUMNS, "Tick Issuer buyback, under Other terms, on a buy.", newest_first=True
        )
        self.table.picked.connect(lambda _: self._explain())
        self.table.opened.connect(self._go_to)
        self.reason = label(role="muted", wrap=True)

        cited = button("Rule 10b-18", self._cite, "A note on the rule.", "flat")
        order = Condition.PRICE, Condition.TIMING, Condition.VOLUME, Condition.BROKER
        lines = [hanging(self._ticks[condition], self.conditions[condition]) for condition in order]
        top = row(self.safe, label("highest safe price", "muted", wrap=True), self.countdown)
        top.setStretch(1, 1)
        keyed = row(Legend(Key(*key) for key in keys), cited)
        keyed.setStretch(0, 1)
        layout = column(
            column(top, self.basis, spacing=0),
            keyed,
            self.plot,
            card(column(self.verdict, *lines, spacing=3)),
            self.table,
            self.reason,
            spacing=5,
        )
        layout.setStretchFactor(self.plot, 1)
        layout.setStretchFactor(self.table, 1)
        self.set_body(layout)

    def restyle(self) -> None:
        px = theme.current().px
        self.plot.setMinimumHeight(px(120))
        self.table.setMinimumHeight(px(92))
        for tick in self._ticks.values():
            tick.setFixedWidth(px(11))

    def redraw(self) -> None:
        session, harbor = self.controller.session, self._harbor()
        if self._watch is None or not self._watch.holds_for(session):
            self._watch = HarborWatch(session)
        if not self._watch.catch_up(_BUDGET):
            self._more.start(0)
        self.safe.setText(figures.price(harbor and harbor.highest_safe_price))
        unseen = "It tells pegs from other bids, so only the instructor and the issuer's broker see it."
        self.basis.setText(safe_price_in_words(harbor) if harbor else unseen)
        view = self.controller.view
        ends = cutoff(view.conditions, view.setup.last_sale or view.last_sale)
        self.countdown.setText(f"Cut-off in {time_left(ends - view.clock)}" if view.clock < ends else "Past cut-off")
        set_role(self.countdown, "warning" if ends - view.clock <= MINUTE else "strong")
        if (day := self._watch.day()) is not self._day:
            self._day = day
            self._show_day(day)
        self._draw(self._watch, day, harbor, ends)

    def _harbor(self) -> Harbor | None:
        """A broker with a buyback to work needs it before the first order."""
        session = self.controller.session
        for_issuer = isinstance(session, Attempt) and session.assignment.order.issuer
        return session.exchange.harbor() if for_issuer else self.controller.view.harbor()

    def _show_day(self, day: Day) -> None:
        self.verdict.setText(day.verdict)
        set_role(self.verdict, "" if not day.purchases else "good" if day.inside else "error")
        for finding in day.findings:
            mark, tone = _MARKS[finding.met]
            self._ticks[finding.condition].setText(mark)
            self._ticks[finding.condition].setAccessibleName(f"{finding.condition}: {finding.state}")
            set_role(self._ticks[finding.condition], tone)
            self.conditions[finding.condition].setText(f"{finding.condition}. {finding.words}")
        self.table.set_rows(day.purchases)
        self._explain()

    def _explain(self) -> None:
        """The selected purchase, or else the first one outside."""
        purchases = self._day.purchases if self._day else ()
        chosen = self.table.current() or next((each for each in purchases if each.missed), None)
        self.reason.setText(_described(chosen) if chosen else _PROMISE)

    def _draw(self, watch: HarborWatch, day: Day, harbor: Harbor | None, ends: Time) -> None:
        view, timed, plot = self.controller.view, self.controller.timed, self.plot

        def across(played: int, time: Time) -> float:
            return time / SECOND if timed else view.position_of(played)

        line, now = watch.line(_CHANGES_DRAWN) if harbor else [], view.clock / SECOND if timed else view.position
        xs, ys = self._line = [across(*each[:2]) for each in line], [(each.price or nan) / DOLLAR for each in line]
        first = bisect_right(watch.played, line[0].played) if line else len(day.purchases)
        drawn = zip(watch.played[first:], day.purchases[first:], strict=False)
        self._marks = [(across(played, each.purchase.time), each) for played, each in drawn]
        self._curve.setData(*steps(xs, ys, now))
        for item, outside in ((self._inside, False), (self._outside, True)):
            some = [(x, each.purchase.price / DOLLAR) for x, each in self._marks if bool(each.missed) is outside]
            item.setData([x for x, _ in some], [y for _, y in some])
        prices = [each.price for each in line if each.price] + [each.purchase.price for _, each in self._marks]
        prices = prices or [view.last_sale or DOLLAR]
        margin, start = 2 * tick_at(max(prices)), xs[0] if xs else now
        span = max(now - start, 60 if timed else 5)
        plot.x_axis = axes.CLOCK if timed else axes.STEPS
        plot.guides = [Guide(ends / SECOND, "Cut-off", "warning", upright=True)] if timed else []
        plot.tags = [(ys[-1], "good")] if line and line[-1].price else []
        plot.notice = "" if any(each.price for each in line) else "No safe price to draw."
        plot.set_range((start, start + span * 1.05), ((min(prices) - margin) / DOLLAR, (max(prices) + margin) / DOLLAR))

    def _read_out(self, x: float, y: float) -> Sequence[str]:
        (xs, ys), pixel = self._line, self.plot.x_pixel
        at = bisect_right(xs, x) - 1
        lines = [f"Safe to {axes.PRICE.text(ys[at])}"] if at >= 0 and ys[at] > 0 else []
        near = [each for there, each in self._marks if abs(pixel(there) - pixel(x)) <= 5]
        for purchase, missed, _ in near[:4]:
            lines.append(f"{purchase.shares:,} at {figures.price(purchase.price)}, {'outside' if missed else 'inside'}")
        return lines

    def _go_to(self, marked: Marked) -> None:
        if self._watch and self._day:
            number = next(number for number, each in enumerate(self._day.purchases) if each is marked)
            self.controller.seek(self.controller.view.position_of(self._watch.played[number]))
            self.controller.select(marked.purchase.id)

    def _cite(self) -> None:
        self.controller.citation_clicked.emit(self.controller.view.rulebook.cite(Rule.BUYBACK_PRICE))


def _described(marked: Marked) -> str:
    purchase = marked.purchase
    return f"{figures.clock(purchase.time)}, {purchase.shares:,} at {figures.price(purchase.price)}: {marked.reason}"
