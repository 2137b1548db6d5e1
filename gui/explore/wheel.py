"""The parity wheel as a picture: the seats in a ring, and what each has had, a block for each turn."""

from bisect import bisect_left
from collections.abc import Sequence
from math import cos, pi, sin
from typing import Final, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from floorsim.gui.charts.axes import brief
from floorsim.gui.charts.ink import CENTRE, RIGHT, Ink
from floorsim.gui.explore.picture import YOU, Reel, participant
from floorsim.gui.explore.prose import Page
from floorsim.model.events import Trade
from floorsim.model.reasons import Why
from floorsim.model.rulebooks import Rulebook
from floorsim.model.scenario.explain import in_words
from floorsim.model.session.allocation import Turn
from floorsim.model.session.secrecy import OTHERS

_BLOCKS: Final = 240  # turns: with more, a step's shares are drawn as one bar
_NAMED: Final = 10  # seats: with more, they have no room for their shares


class Step(NamedTuple):
    name: str
    colour: str
    words: str  # ends "Book gets 100 ..."
    on_wheel: bool = True


STEPS: Final = {
    Why.SETTER_SHARE: Step("Setter", "warning", "That costs no turn.", False),  # after the fill's own reason
    Why.SHOWN_ON_PARITY: Step("Shown", "buy", "from shown shares, before going to the back of the wheel."),
    Why.RESERVE_ON_PARITY: Step("Not shown", "pegged", "from reserve or by discretion, after all shown shares."),
    Why.G_SHOWN: Step("G shown", "away", "for a G-Quote, which yields to all other orders."),
    Why.G_RESERVE: Step("G reserve", "sell", "from a G-Quote’s reserve, last of all orders."),
    Why.CCS_LAST: Step("CCS", "good", "from its hidden schedule, after every order at this price.", False),
    Why.PROTECTED_QUOTE: Step("Routed", "away", "on its protected quote.", False),
    Why.BLOCK_IN_TIME: Step("In time order", "good", "as a resting block order, in price and time order.", False),
    Why.MARKET_ORDERS_FIRST: Step("Market orders", "warning", "first, for a market order.", False),
    Why.BETTER_PRICED: Step("Better priced", "good", "for an order priced better than the auction."),
    Why.BETTER_PRICED_G: Step("Better G", "sell", "for a better-priced G-Quote."),
}
_OTHER: Final = Step("On parity", "good", "in turn.")


class Stage(NamedTuple):
    """The turns `first` up to `end`, which are all at one step of the allocation."""

    step: Step
    first: int
    end: int


class Wheel(Reel):
    """`waiting` are seats known to have been on the wheel, whether or not their turn came."""

    def __init__(
        self, title: str, trade: Trade, turns: Sequence[Turn], waiting: Sequence[str], rulebook: Rulebook
    ) -> None:
        self.title, self.count = title, len(turns)
        self.turns, self._shares, self._rulebook = turns, trade.shares, rulebook
        self._reasons = {fill.reason.kind: fill.reason for fill in trade.fills}
        self._early = turns[:_BLOCKS] if self.count <= _BLOCKS else []
        self.stages: list[Stage] = []
        while (first := self.stages[-1].end if self.stages else 0) < self.count:
            why = turns[first].step
            end = bisect_left(turns, True, first, key=lambda turn: turn.step is not why)
            self.stages.append(Stage(STEPS.get(why, _OTHER), first, end))
        self._final = self._totals(self.count)
        in_order = (owner for lap in trade.laps for owner, _ in lap.turns if owner in self._final)
        self.seats = list(dict.fromkeys([*waiting, *in_order, *self._final]))

    def _totals(self, frame: int) -> dict[str, int]:
        return self.turns[frame - 1].totals if frame else {}

    def _given(self, frame: int) -> int:
        return sum(self._totals(frame).values())

    def tell(self, page: Page, frame: int) -> None:
        if not frame:
            page.say("Step forward to hand them out.", lead=f"{self._shares:,} shares to share.")
            return
        turn = self.turns[frame - 1]
        verb = "get" if (name := participant(turn.owner)) in (YOU, OTHERS) else "gets"
        words = STEPS.get(turn.step, _OTHER).words
        if turn.step is Why.SETTER_SHARE:
            words = f"{in_words(self._reasons[turn.step])}. {words}"
        page.say(words, self._rulebook.cite(turn.step.rule), lead=f"{name} {verb} {turn.shares:,}")

    def height(self, ink: Ink, width: float) -> float:
        return ink.px(50) + min(width, ink.px(460)) + len(self.seats) * ink.px(36)

    def paint(self, painter: QPainter, ink: Ink, width: float, height: float, frame: int) -> None:
        top = self._paint_stages(painter, ink, width, frame)
        room, line = height - top, ink.px(24)
        if width > 1.5 * room:
            ring, rows = QRectF(0, top, room, room), QRectF(room + line, top, width - room - line, room)
        else:
            listed = min(len(self.seats) * line, room * 0.45)
            side = min(room - listed - ink.px(4), width, ink.px(460))
            ring, rows = QRectF(0, top, width, side), QRectF(0, top + side + ink.px(4), width, room - side - ink.px(4))
        self._paint_rows(painter, ink, rows, frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_ring(painter, ink, ring, frame)

    def _paint_stages(self, painter: QPainter, ink: Ink, width: float, frame: int) -> float:
        """The trade's shares as one bar, step by step, over a key. Returns where it ends."""
        bar, line, given = ink.px(10), ink.small.height + 1, self._given(frame)
        scale = width / max(self._shares, self._given(self.count))
        painter.fillRect(QRectF(0, 0, width, bar), ink.colour("grid"))
        keys = []
        for step, first, end in self.stages:
            start, stop = self._given(first), self._given(end)
            for until, colour in ((stop, ink.tint(step.colour, 0.25)), (min(given, stop), ink.colour(step.colour))):
                if until > start:
                    painter.fillRect(QRectF(start * scale, 0, max((until - start) * scale - 1, 2), bar), colour)
            keys.append((f"{step.name} {stop - start:,}", step.colour, first < frame <= end))
        if (unseen := self._shares - self._given(self.count)) > 0:
            keys.append((f"Unseen {unseen:,}", "grid", False))
        x, y = 0.0, bar + ink.px(3) + line / 2
        for text, swatch, now in keys:
            span = ink.px(13) + ink.small_bold.width(text)
            x, y = (0, y + line) if x and x + span > width else (x, y)
            painter.fillRect(QRectF(x, y - ink.px(4), ink.px(9), ink.px(9)), ink.colour(swatch))
            lettering = ink.small_bold if now else ink.small
            lettering.draw(painter, x + ink.px(13), y, text, ink.colour("text" if now else "muted"))
            x += span + ink.px(10)
        return y + line / 2 + ink.px(4)

    def _paint_ring(self, painter: QPainter, ink: Ink, box: QRectF, frame: int) -> None:
        turn, count = self.turns[frame - 1] if frame else None, len(self.seats)
        step, middle = STEPS.get(turn.step, _OTHER) if turn else _OTHER, box.center()
        outer = min(box.width(), box.height()) / 2 - 3
        seat = max(min(outer * 0.29, outer * 2.2 / (count + 2.2)), 2)
        radius, hub = outer - seat, outer * 0.27

        def point(place: float, distance: float) -> QPointF:
            angle = 2 * pi * place / count
            return middle + QPointF(sin(angle), -cos(angle)) * distance

        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(ink.colour("border"), 2))
        painter.drawEllipse(middle, radius, radius)
        arc = 2 * pi * radius / count
        size = min(ink.px(10), (arc - 2 * seat) * 0.6)  # of an arrow between two seats
        for place in range(count if 1 < count <= _NAMED else 0):
            tail, tip = (point(place + 0.5 + way * size / arc / 2, radius) for way in (-1, 1))
            _arrowhead(painter, QLineF(tail, tip), size, ink.colour("faint"))
        if turn:
            place = self.seats.index(turn.owner)
            hand = QLineF(point(place, hub), point(place, radius - seat - 2))
            painter.setPen(QPen(ink.colour(step.colour), 3))
            painter.drawLine(QLineF(hand.p1(), hand.pointAt(0.7)))
            _arrowhead(painter, hand, ink.px(10), ink.colour(step.colour))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ink.colour("raised"))
        painter.drawEllipse(middle, hub, hub)
        left = self._shares - self._given(frame)
        what = "unseen" if left and frame == self.count else "left"
        _two_lines(painter, ink, middle, hub, f"{left:,}" if left < 10**5 else brief(left), what, "text")
        totals = self._totals(frame)
        for place, owner in enumerate(self.seats):
            now, centre = turn is not None and owner == turn.owner, point(place, radius)
            dashes = Qt.PenStyle.DashLine if now and not step.on_wheel else Qt.PenStyle.SolidLine
            painter.setPen(QPen(ink.colour(step.colour if now else "faint"), 2.5 if now else 1, dashes))
            painter.setBrush(ink.tint(step.colour, 0.22) if now else ink.colour("raised"))
            painter.drawEllipse(centre, seat, seat)
            name, had = participant(owner), totals.get(owner, 0)
            if count <= _NAMED:
                name = ink.small_bold.fit(seat * 1.85, name, name.removeprefix("Broker "))
                figure = f"+{brief(turn.shares)}" if turn and now else ink.small.fit(seat * 1.7, f"{had:,}", brief(had))
                _two_lines(painter, ink, centre, seat, name, figure, "text" if had else "muted")
            elif ink.small.width(short := name.removeprefix("Broker ")) <= seat * 1.9:
                ink.small.draw(painter, centre.x(), centre.y(), short, ink.colour("text" if now else "muted"), CENTRE)

    def _paint_rows(self, painter: QPainter, ink: Ink, box: QRectF, frame: int) -> None:
        """If the seats do not all fit, those around the one whose turn it is."""
        line = max(min(box.height() / len(self.seats), ink.px(36)), ink.small.height + 2)
        fits, totals = max(int(box.height() / line + 0.01), 1), self._totals(frame)
        taker = self.turns[frame - 1].owner if frame else self.seats[0]
        first = max(min(self.seats.index(taker) - fits // 2, len(self.seats) - fits), 0)
        most = max(self._final.values())
        names = min(max(ink.small_bold.width(participant(owner)) for owner in self.seats), box.width() * 0.3)
        left = box.left() + names + ink.px(8)
        scale = (box.right() - left - ink.small_bold.width(f"{most:,}") - ink.px(8)) / most
        for place, owner in enumerate(self.seats[first : first + fits]):
            y, x = box.top() + (place + 0.5) * line, left
            lettering = ink.small_bold if frame and owner == taker else ink.small
            colour = ink.colour("text" if totals.get(owner) else "muted")
            lettering.draw(painter, box.left(), y, lettering.fit(names + 1, participant(owner)), colour)
            lettering.draw(painter, box.right(), y, f"{totals.get(owner, 0):,}", colour, RIGHT)
            if owner not in self._final:
                ink.small.draw(painter, left, y, "On the wheel, but no turn", ink.colour("muted"))
            for shares, step, number, done in self._blocks(owner, frame):
                block = QRectF(x, y - line / 2 + 2, max(shares * scale - (shares * scale > 3), 1), line - 4)
                painter.fillRect(block, ink.colour(step.colour) if done else ink.tint(step.colour, 0.16))
                if number and ink.small.width(str(number)) + 3 < block.width():
                    on = ink.colour("on_colour" if done else "muted")
                    ink.small_bold.draw(painter, block.center().x(), y, str(number), on, CENTRE)
                x += shares * scale

    def _blocks(self, owner: str, frame: int) -> list[tuple[int, Step, int, bool]]:
        """Shares, their step, the turn's number if it is a single turn, and whether it has been taken yet."""
        if self._early:
            turns = enumerate(self._early, 1)
            return [(t.shares, STEPS.get(t.step, _OTHER), n, n <= frame) for n, t in turns if t.owner == owner]
        blocks = []
        for step, first, end in self.stages:
            start, now, stop = (self._totals(at).get(owner, 0) for at in (first, min(max(frame, first), end), end))
            blocks += [(now - start, step, 0, True), (stop - now, step, 0, False)]
        return [block for block in blocks if block[0]]


def _two_lines(painter: QPainter, ink: Ink, centre: QPointF, radius: float, top: str, under: str, colour: str) -> None:
    roomy = radius > 2.4 * ink.bold.height and ink.bold.width(top) < 1.7 * radius
    bold, plain = (ink.bold, ink.plain) if roomy else (ink.small_bold, ink.small)
    x, y, half = centre.x(), centre.y(), plain.height / 2 - 1
    if radius < 2 * half + 2:
        bold.draw(painter, x, y, top, ink.colour(colour), CENTRE)
        return
    bold.draw(painter, x, y - half, top, ink.colour(colour), CENTRE)
    plain.draw(painter, x, y + half, under, ink.colour(colour), CENTRE)


def _arrowhead(painter: QPainter, along: QLineF, size: float, colour: QColor) -> None:
    unit = along.unitVector()
    back, across = QPointF(unit.dx(), unit.dy()) * size, QPointF(-unit.dy(), unit.dx()) * size / 2
    tip = along.p2()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([tip, tip - back + across, tip - back - across]))
