"""The report's charts, as inline SVG. The report's style sheet gives them their colours."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby
from typing import Final

from floorsim.model.clock import MINUTE, Time, format_time
from floorsim.model.prices import CENT, format_price
from floorsim.model.training.assignments.debrief import Debrief
from floorsim.model.training.assignments.figures import clock, exact
from floorsim.model.training.assignments.tally import How, Tally

_WIDTH: Final = 920
_LEFT: Final = 70
_RIGHT: Final = 130
_MOST_POINTS: Final = 1_200
_KINDS: Final = {How.PASSIVE: "rested", How.DISCRETION: "stretched", How.TAKING: "took"}


class _Frame:
    def __init__(self, tally: Tally, height: int, top: int, low: int, high: int) -> None:
        _, _, self.begin, self.end = tally.assignment.sitting
        self._elapsed = tally.assignment.elapsed
        self.height, self.top, self.bottom, self.low, self.high = height, top, height - 42, low, high

    def x(self, time: Time) -> float:
        return round(_LEFT + (_WIDTH - _LEFT - _RIGHT) * self._elapsed(time), 1)

    def y(self, value: int) -> float:
        return round(self.bottom - (self.bottom - self.top) * (value - self.low) / (self.high - self.low), 1)

    def steps(self, points: Iterable[tuple[Time, int]]) -> list[str]:
        """The corners of a line that holds each value until the next."""
        corners: list[str] = []
        last = None
        for time, value in points:
            if value != last:
                corners += [f"{self.x(time)},{self.y(each)}" for each in (last, value) if each is not None]
                last = value
        return corners if last is None else [*corners, f"{self.x(self.end)},{self.y(last)}"]

    def svg(self, title: str, unit: str, ticks: Iterable[tuple[int, str]], body: Iterable[str]) -> str:
        minutes = next(step for step in (1, 2, 5, 10, 30, 60) if self.end - self.begin <= 14 * step * MINUTE) * MINUTE
        parts = [f'<svg viewBox="0 0 {_WIDTH} {self.height}" role="img" aria-label="{title}">']
        for value, words in ticks:
            y = self.y(value)
            parts += _line(_LEFT, y, _WIDTH - _RIGHT, y, "grid"), _text(_LEFT - 8, y + 4, words, "end")
        for time in range(-(-self.begin // minutes) * minutes, self.end + 1, minutes):
            parts.append(_text(self.x(time), self.bottom + 18, format_time(time)[:5], "middle"))
        middle = (self.top + self.bottom) // 2
        parts.append(f'<text transform="translate(13 {middle}) rotate(-90)" text-anchor="middle">{unit}</text>')
        parts.append(_text((_LEFT + _WIDTH - _RIGHT) / 2, self.height - 6, "Time", "middle"))
        return "".join([*parts, *body, "</svg>"])

    def labels(self, named: Iterable[tuple[int, str, str]]) -> Iterator[str]:
        """At the right-hand ends of lines, moved apart where they would overlap."""
        floor = 0.0
        for value, words, style in sorted(named, reverse=True):
            floor = max(self.y(value) + 4, floor + 14)
            yield _text(_WIDTH - _RIGHT + 8, floor, words, "start", f"name {style}")


def price_chart(debrief: Debrief) -> str:
    """The quote, the benchmarks, each fill, and a number for each costly moment."""
    tally = debrief.tally
    quotes = [each for each in tally.quotes if each[1] and each[2]]
    quotes = quotes[:: len(quotes) // _MOST_POINTS + 1]
    prices = [tally.arrival, *(each.price for each in tally.done), *(price for each in quotes for price in each[1:])]
    low, high = min(prices) - CENT, max(prices) + CENT
    marks = [(tally.arrival, "Arrival", "arrival"), (tally.vwap, "VWAP", "vwap"), (tally.limit, "Limit", "limit")]
    levels = [(price, name, style) for price, name, style in marks if price and low <= price <= high]
    frame = _Frame(tally, 350, 48, low, high)
    bids, offers = (frame.steps((each[0], each[side]) for each in quotes) for side in (1, 2))
    body = [f'<polygon class="band" points="{" ".join([*bids, *reversed(offers)])}"/>']
    body += (_line(_LEFT, frame.y(price), _WIDTH - _RIGHT, frame.y(price), style) for price, _, style in levels)
    body += frame.labels((price, f"{name} {exact(price)}", style) for price, name, style in levels)
    free = [0.0, 0.0]  # where each of two rows of numbers is clear
    for number, moment in enumerate(debrief.moments, 1):
        x, row = frame.x(moment.time), int(frame.x(moment.time) < free[0])
        at, style = max(x, free[row]), "pin breach" if moment.breach else "pin"
        free[row], y = at + 21, 11 + 21 * row
        body += _line(x, frame.top, x, frame.bottom, "stem"), _line(at, y, x, frame.top, "stem")
        body += f'<circle class="{style}" cx="{at}" cy="{y}" r="9"/>', _text(at, y + 4, str(number), "middle", "on")
    for (time, price, how), fills in groupby(tally.done, lambda each: (each.time, each.price, each.how)):
        shares = sum(each.shares for each in fills)
        size = min(3 + 18 * (shares / tally.order.size) ** 0.5, 13)
        tip = f"{clock(time)}: {shares:,} at {format_price(price)}, {how}"
        body.append(f"<g><title>{tip}</title>{symbol(how, frame.x(time), frame.y(price), size)}</g>")
    ticks = ((price, format_price(price)) for price in _ticks(low, high, CENT))
    return frame.svg("The quote and each fill, over time", "Price ($)", ticks, body)


def progress_chart(debrief: Debrief) -> str:
    runs = [*debrief.baselines.items(), ("You", debrief.tally)]
    most = max(debrief.tally.order.size, *(tally.filled for _, tally in runs))
    frame = _Frame(debrief.tally, 250, 12, 0, most)
    styles = [*(f"simple{number}" for number in range(len(runs) - 1)), "own"]
    body = []
    for (_, tally), style in zip(runs, styles, strict=True):
        totals = zip((each.time for each in tally.done), accumulate(each.shares for each in tally.done), strict=True)
        body.append(f'<polyline class="{style}" points="{" ".join(frame.steps([(frame.begin, 0), *totals]))}"/>')
    body += frame.labels((tally.filled, who, style) for (who, tally), style in zip(runs, styles, strict=True))
    ticks = ((shares, f"{shares:,}") for shares in _ticks(0, most, 1))
    return frame.svg("Shares done over time, beside the simple strategies", "Shares done", ticks, body)


def symbol(how: How, x: float, y: float, size: float) -> str:
    """Each way of trading has its own shape as well as its own colour."""
    style = f"fill {_KINDS.get(how, 'called')}"
    if how is How.PASSIVE:
        return f'<circle class="{style}" cx="{x}" cy="{y}" r="{size:.1f}"/>'
    corners: Sequence[tuple[float, float]] = {
        How.DISCRETION: ((0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)),
        How.TAKING: ((0, -1.25), (1.15, 0.85), (-1.15, 0.85)),
    }.get(how, ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)))
    points = " ".join(f"{x + across * size:.1f},{y + down * size:.1f}" for across, down in corners)
    return f'<polygon class="{style}" points="{points}"/>'


def _ticks(low: int, high: int, unit: int) -> range:
    steps = (unit * digit * 10**power for power in range(16) for digit in (1, 2, 5))
    step = next(step for step in steps if high - low <= 7 * step)
    return range(-(-low // step) * step, high + 1, step)


def _line(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<line class="{style}" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>'


def _text(x: float, y: float, words: str, anchor: str, style: str = "") -> str:
    return f'<text class="{style}" x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'
