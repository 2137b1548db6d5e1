"""An assignment's market: the simulated one or an imported day, with its script and naturals, for its hours."""

import re
from typing import Final

from floorsim.model.clock import CLOSING_BELL, DAY, SECOND, Time
from floorsim.model.commands import At, Cancel, Command, CustomerOrder, Desk, Enter, Terms
from floorsim.model.events import Phase
from floorsim.model.exchange import Exchange
from floorsim.model.prices import BUY, Price, round_down
from floorsim.model.session.market_feed import MarketFeed
from floorsim.model.simulation.news import stories
from floorsim.model.simulation.order_flow import MARKET_ID
from floorsim.model.simulation.presets import Preset
from floorsim.model.simulation.random_stream import RandomStream
from floorsim.model.training.assignments.assignment import Assignment

NATURAL_HEADLINE: Final = "Word on the floor: a large {} is in the block facility."
_NATURAL_ID: Final = re.compile(r"natural\d+")


def is_reserved_id(id: str) -> bool:
    """Whether the simulated market may need the id. A learner who took it first would keep that order out."""
    return any(pattern.fullmatch(id.casefold()) for pattern in (MARKET_ID, _NATURAL_ID))


def midpoint(exchange: Exchange) -> Price:
    bid, offer, _, _ = exchange.best_prices()
    return (bid + offer) // 2 if bid and offer else exchange.last_sale or bid or offer


def natural_times(assignment: Assignment) -> list[Time]:
    """When each natural comes on this day."""
    random = RandomStream(assignment.market.seed, "naturals")
    return [each.at + random.between(0, (each.within or 0) // SECOND) * SECOND for each in assignment.naturals]


def day_of(assignment: Assignment) -> Preset:
    """The assignment's preset, with its scripted news."""
    preset = assignment.preset
    return preset._replace(script=(*preset.script, *assignment.stories()), mirrored=assignment.mirrored)


def headlines_of(assignment: Assignment) -> list[tuple[Time, str]]:
    """All that the broker will read or hear in the assignment's hours, in order of time."""
    found = [(each.time, each.headline) for each in stories(day_of(assignment), assignment.market.seed)]
    if not assignment.is_released:
        word = NATURAL_HEADLINE.format("seller" if assignment.orders[0][1].side is BUY else "buyer")
        found += [(time, word) for time in natural_times(assignment)]
    return sorted((time, text) for time, text in found if text and time > assignment.market_begins)


def _script_of(assignment: Assignment) -> list[tuple[Time, Command]]:
    """Its timetable, with the assignment's end as each order's deadline, so that the blotter has the right pace."""
    end = assignment.sitting.end if assignment.sitting.end < CLOSING_BELL else None
    return [
        (time, each._replace(not_after=each.not_after or end) if isinstance(each, CustomerOrder) else each)
        for time, each in assignment.timetable()
    ]


class AssignmentFeed(MarketFeed):
    """The source of an assignment's market commands."""

    def __init__(self, assignment: Assignment) -> None:
        preset, begins = day_of(assignment), assignment.market_begins
        super().__init__(assignment.market, preset)
        self._end, self._ended, self._imported = assignment.sitting.end, False, assignment.is_imported
        self._reacts &= not self._imported
        self._script = [] if assignment.is_released else _script_of(assignment)  # it had no blotter
        self._skip_to = begins if begins > preset.start and not preset.preopen else None
        if self._imported:
            self._skip_to = next(time for time, _ in self._script if time)
        self._naturals, self._natural_side = assignment.naturals, assignment.orders[0][1].side.opposite
        visits = list(enumerate(zip(natural_times(assignment), assignment.naturals, strict=True), 1))
        arrivals = [(time, number, True) for number, (time, _) in visits]
        departures = [(time + each.stays + 1, number, False) for number, (time, each) in visits]
        self._visits = tuple(sorted(arrivals + departures))  # when, which natural, and whether it is arriving

    def next_time(self, exchange: Exchange) -> Time | None:
        if self._ended:
            return None
        if self._imported:
            return self._script[self._scripted][0] if self._scripted < len(self._script) else self._end
        if (due := super().next_time(exchange)) is None:
            return None
        return due if self._end == CLOSING_BELL else min(due, self._end)

    def next(self, exchange: Exchange) -> Command | None:
        if self._ended or (exchange.phase is Phase.CLOSED and not self._imported):
            return None
        if self._skip_to is not None:
            time, self._skip_to = self._skip_to, None
            return At(time)
        while self._visits and self._visits[0][0] <= exchange.clock:
            (_, number, arriving), self._visits = self._visits[0], self._visits[1:]
            if arriving:
                return self._natural(number, exchange)
            if exchange.is_open(f"natural{number}"):
                return Cancel(f"natural{number}")
        if self._imported:
            command = self._next_scripted(exchange, DAY)
            self._ended = command is None
            return At(self._end) if command is None else command
        command = super().next(exchange)
        if type(command) is At and command.time >= self._end and self._end < CLOSING_BELL:
            self._ended = True
            return At(self._end)
        return command

    def follow(self, command: Command, exchange: Exchange) -> None:
        self.next(exchange)

    def _natural(self, number: int, exchange: Exchange) -> Enter:
        natural, side = self._naturals[number - 1], self._natural_side
        price = side * round_down(side * midpoint(exchange))
        return Enter(Desk.BLOCK, f"natural{number}", side, natural.size, price, Terms(mtv=natural.mtv or None))
