"""One round of a class: its floor or its exam's copies, the hands dealt, and what the instructor adds."""

import re
import sys
from collections.abc import Callable, Sequence
from typing import Final

from floorsim.model.classroom.dealing import Hand, as_dealt, mirror_image
from floorsim.model.classroom.floor import Floor
from floorsim.model.classroom.plan import RoundStart
from floorsim.model.classroom.results import RoundResult, SharedWork
from floorsim.model.classroom.seat_client import SeatClient
from floorsim.model.classroom.tallies import BROKERS_DESKS
from floorsim.model.client.interface import Receipt
from floorsim.model.clock import CLOSING_BELL, SECOND, Time, format_time
from floorsim.model.commands import DEFAULT_BROKER, At, Call, Command, CustomerOrder, Enter, Report, Wait
from floorsim.model.events import Rejected
from floorsim.model.explain.events import explain_reason
from floorsim.model.playing import Pace
from floorsim.model.prices import Side
from floorsim.model.scenario import ScenarioError
from floorsim.model.scenario.parser import as_written
from floorsim.model.scenario.syntax.assignment_lines import IMPORTED, AssignmentLine, When
from floorsim.model.scenario.syntax.session_lines import Origin
from floorsim.model.session.market_feed import preset_of
from floorsim.model.session.session import BUDGET, Session
from floorsim.model.simulation.news import breaking
from floorsim.model.simulation.presets import Story
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.feed import headlines_of, midpoint
from floorsim.model.visibility.requests import NotAllowed, Request, authorise
from floorsim.model.visibility.roles import Role
from floorsim.model.work import Work

OPEN_PAR: Final = "peg-finish"  # for the orders that an instructor deals where there is no assignment
_HEADLINES_SHOWN: Final = 3
_LEAST_BUDGET: Final = 20  # commands a frame, however many copies there are
_NOT_THE_MARKETS: Final = CustomerOrder, Call, Report, At, Wait
_TWO_SIDES: Final = "Half of the class has the other side. Your own order is on your blotter."


class ClassRound:
    """In an exam nobody trades on the `main` floor. It keeps the clock, and each broker's copy is taken from it."""

    def __init__(self, start: RoundStart, number: int, exam: bool) -> None:
        session, self.number, self.exam = start.session, number, exam
        self.assignment, self._customers = start.assignment, start.customers
        self._day = start.assignment or _as_an_assignment(session)
        self.main = Floor(session, self._day, alone=False)
        self.hands: dict[str, Hand] = {}  # by broker
        self._copies: dict[str, Floor] = {}
        self._pivot = midpoint(session.exchange)
        self._first, self._added = session.cursor.count, list[When]()  # the instructor's commands to the market
        self._headlines = headlines_of(start.assignment) if start.assignment else []
        self._news: tuple[Story, ...] = ()  # the instructor's headlines that move the price
        self._texts: dict[Floor, SharedWork[list[bytes]]] = {}
        self.brief = start.assignment.brief if start.assignment else ""
        if start.assignment and not exam:
            self.brief = f"{self.brief}\n\n{_TWO_SIDES}".strip()

    def floor_of(self, role: Role | None) -> Floor:
        return self._copies.get(role.broker or "", self.main) if role else self.main

    @property
    def floors(self) -> list[Floor]:
        return [self.main, *self._copies.values()]

    def admit(self, broker: str, hand: Hand) -> None:
        """Give a broker its place and its customers, once."""
        if self.exam and broker not in self._copies:
            self._copies[broker] = self.main.copy()
        if self.assignment and broker not in self.hands:
            dealt = list(as_dealt(self._customers, hand, self._pivot, self.main.clock, self.assignment.sitting.end))
            if dealt:
                self.hands[broker] = hand
            self._copies.get(broker, self.main).expect((time, each._replace(broker=broker)) for time, each in dealt)

    def advance(self, time: Time) -> Pace:
        """Play what is due. The copies keep in step with the main floor, even when that falls behind."""
        pace = self.main.advance(time, max(BUDGET // (len(self._copies) + 1), _LEAST_BUDGET))
        reached = {Pace.ARRIVED: time, Pace.ENDED: None}.get(pace, self.main.clock)
        for floor in self._copies.values():
            floor.advance(reached, sys.maxsize)
        return pace

    # What the instructor adds

    def headlines(self) -> tuple[tuple[Time, str], ...]:
        clock = self.main.clock
        return tuple([each for each in self._headlines if each[0] <= clock][-_HEADLINES_SHOWN:])

    def break_news(self, text: str, side: Side | None) -> None:
        clock, market = self.main.clock, self.main.session.history.market
        if side:
            if not (market and market.reacts):
                raise NotAllowed("News cannot move a market that was written or recorded.")
            now = max(floor.clock for floor in self.floors)
            self._news += (breaking(preset_of(market), market.seed, now, side, text),)
        self._headlines = sorted([*self._headlines, (clock, text)], key=lambda each: each[0])
        escaped = re.sub(r"([\\`*_\[\]<>&~|!#])", r"\\\1", text)
        for floor in self.floors:
            floor.set_news(self._news)
            floor.narrate(f"**News at {format_time(clock - clock % SECOND)}.** {escaped}")

    def repeat(self, commands: Sequence[Command], given_on: Floor) -> None:
        """Give the instructor's commands on every other floor too, and keep them for par's."""
        self._added += (When(given_on.clock, each) for each in commands if not isinstance(each, _NOT_THE_MARKETS))
        for floor in self.floors:
            if floor is not given_on:
                floor.give(*commands)

    def deal(self, order: CustomerOrder, brokers: Sequence[str], both_sides: bool) -> None:
        """With `both_sides`, the half that has most to do on the order's side gets its mirror image."""

        def load(broker: str) -> int:
            recorder = self._copies.get(broker, self.main).tallies.of(broker)
            return order.side * sum(each.order.side * each.order.size for each in recorder.customers) if recorder else 0

        mirrored = sorted(brokers, key=load)[(len(brokers) + 1) // 2 :] if both_sides and not self.exam else []
        if (order.not_after or CLOSING_BELL) <= max(self.main.clock, order.not_before or 0):
            raise NotAllowed("That order leaves no time to trade.")
        if self.assignment and self.assignment.sitting.end < CLOSING_BELL:
            if order.at_close:
                raise NotAllowed("This round ends before the close.")
            order = order._replace(not_after=min(order.not_after or CLOSING_BELL, self.assignment.sitting.end))
        if any(order.account.casefold() == each.account.casefold() for _, each in self._customers):
            raise NotAllowed("The assignment has a customer of that name. Choose another.")
        other = mirror_image(order, midpoint(self.main.session.exchange))
        self._tell([(other if broker in mirrored else order)._replace(broker=broker) for broker in brokers])

    def _tell(self, commands: Sequence[CustomerOrder]) -> None:
        """Give each to its broker's floor or, if any would be rejected, none."""
        floors = [self._copies.get(command.broker, self.main) for command in commands]
        trials = {floor: floor.session.exchange.branch() for floor in dict.fromkeys(floors)}
        for floor, command in zip(floors, commands, strict=True):
            try:
                events = trials[floor].apply(as_written(command))
            except ScenarioError as error:
                raise NotAllowed(error.cause) from None
            if events and type(events[0]) is Rejected:
                raise NotAllowed(explain_reason(events[0].reason))
        for floor, command in zip(floors, commands, strict=True):
            floor.give(command)

    # After the bell

    def text_of(self, floor: Floor) -> Work[list[bytes]]:
        return self._texts.setdefault(floor, SharedWork(floor.text())).result()

    def result(self, brokers: Sequence[str]) -> RoundResult:
        """The tallies of those of the brokers who had an order, each with the terms on which its par is played."""
        day, bell = self._day, self.main.clock
        market = sorted([*self._market_script(), *self._added], key=lambda line: line.time)
        headlines = tuple(each for each in self._headlines if each[0] <= bell)
        terms, tallies = dict[tuple[When, ...], Assignment](), {}
        for broker in brokers:
            recorder = self._copies.get(broker, self.main).tallies.of(broker)
            if recorder and recorder.given[0].time < bell:
                own = tuple(When(time, _for_par(command)) for time, command in recorder.given)
                if own not in terms:
                    script = tuple(sorted([*market, *own], key=lambda line: line.time))
                    terms[own] = day._replace(customer=None, script=script)
                tally = recorder.tally
                heard = tuple(sorted({*tally.headlines, *headlines}))
                tallies[broker] = tally._replace(assignment=terms[own], headlines=heard)
        hands = {broker: hand for broker, hand in self.hands.items() if broker in tallies}
        return RoundResult(tallies, hands, bell if bell < day.sitting.end else None, self.assignment, self._news)

    def _market_script(self) -> list[When]:
        """What the market did by itself, apart from what a simulated one draws."""
        session = self.main.session
        if self.assignment or session.history.market:
            return [line for line in self._day.script if not isinstance(line.command, _NOT_THE_MARKETS)]
        played = zip(range(session.cursor.count), session.record.times, session.entries, strict=False)
        return [
            When(time, command)
            for count, time, (command, origin, _) in played
            if (count < self._first or origin is not Origin.USER) and not isinstance(command, _NOT_THE_MARKETS)
        ]


def _for_par(command: Command) -> Command:
    assert isinstance(command, CustomerOrder | Call)
    return command._replace(broker=DEFAULT_BROKER)


def _as_an_assignment(session: Session) -> Assignment:
    """A preset's or a scenario's day, as the scoring needs it. It has no customers, and no end before the close."""
    if market := session.history.market:
        options, begin = market.options._replace(customers=None), preset_of(market).start
        sitting = AssignmentLine(market.preset, market.seed, begin, CLOSING_BELL, par=OPEN_PAR, options=options)
    else:
        sitting = AssignmentLine(IMPORTED, 0, session.record.times[0], CLOSING_BELL, par=OPEN_PAR)
    return Assignment(session.setup._replace(title=session.setup.title or "The class"), sitting, None, (), (), (), "")


class RoundClient(SeatClient):
    """A member's client. A broker keeps to an assignment's rules, and the instructor acts on every copy of an exam."""

    def __init__(self, round: ClassRound, floor: Floor, participant: Role, check_open: Callable[[], None]) -> None:
        super().__init__(floor.session, participant, check_open)
        self._round, self._floor = round, floor

    def submit(self, commands: Sequence[Command], label: str = "") -> Receipt:
        self._check_open()
        if self.participant.broker:
            commands = [self._for_a_customer(self.participant.broker, command) for command in commands]
        receipt = super().submit(commands, label)
        if self.participant.sees_all:
            self._round.repeat(receipt.commands, self._floor)
        return receipt

    def _for_a_customer(self, broker: str, command: Command) -> Command:
        recorder = self._floor.tallies.of(broker)
        if self._round.assignment:
            command = authorise(Request(self.participant, command), self.session.view.order_owner)
            if recorder is None:
                raise NotAllowed("You have no customer's order yet, so you can only watch.")
            return recorder.permitted(command)
        if recorder and type(command) is Enter and command.desk in BROKERS_DESKS and not command.terms.customer:
            for each in recorder.customers:
                if each.order.side is command.side and not each.cancelled and each.filled < each.order.size:
                    return command._replace(terms=command.terms._replace(customer=each.account))
        return command
