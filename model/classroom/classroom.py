"""A class: its rounds, its members and its clock."""

from typing import Final

from floorsim.model.classroom.class_view import ClassState, ClassView, RankingRow, SeatRow
from floorsim.model.classroom.dealing import Hand, deal, is_owed
from floorsim.model.classroom.floor import Floor
from floorsim.model.classroom.plan import ClassPlan, round_start
from floorsim.model.classroom.questions import ClassQuestion
from floorsim.model.classroom.results import RoundResult
from floorsim.model.classroom.rounds import ClassRound, RoundClient
from floorsim.model.classroom.seat_client import SeatClient
from floorsim.model.classroom.seats import MAX_SEATS, Member, broker_name, checked_name
from floorsim.model.classroom.tallies import SeatFigures
from floorsim.model.clock import SECOND, Time
from floorsim.model.commands import DEFAULT_BROKER, Cancel, Desk
from floorsim.model.events import AWAY, BLOCK, BOOK, DMM, EXCHANGE, Phase
from floorsim.model.playing import Pace
from floorsim.model.session.session import Session
from floorsim.model.simulation.presets import RIVALS, VENUES
from floorsim.model.simulation.random_stream import RandomStream
from floorsim.model.visibility.redaction import OTHERS
from floorsim.model.visibility.requests import NotAllowed, id_prefix
from floorsim.model.visibility.roles import EVERYONE, INSTRUCTOR, MARKET_MAKER, PUBLIC, Role, Seat, broker

_RESERVED: Final = (DEFAULT_BROKER, AWAY, BLOCK, BOOK, DMM, EXCHANGE, EVERYONE, OTHERS, *RIVALS, *VENUES)
_LONGEST_LAG: Final = SECOND // 2  # of the wall clock. A market that is further behind does not try to catch up


class Classroom:
    """All the state of a class. It changes only by `join`, `tick` and requests, so a journal of those replays it."""

    def __init__(self, plan: ClassPlan) -> None:
        """It starts paused. Raises ScenarioError."""
        self.plan = plan
        self.members: dict[int, Member] = {}
        self.state, self.speed = ClassState.PAUSED, 1.0
        self.admits_all = self.programs_allowed = True
        self._joined = 0
        self._clients: dict[Member, SeatClient] = {}
        self._brokers = {name.casefold() for name in _RESERVED}  # names that no newcomer may have
        self._eyes: dict[Member, Role] = {}  # whose copy of an exam an instructor is looking at
        self.results: list[RoundResult] = []  # of the rounds that are over
        self.question: ClassQuestion | None = None
        self._questions_asked = 0
        self.ranking: tuple[RankingRow, ...] | None = None  # while it is shown
        self._start_round(1)

    # The market

    def _start_round(self, number: int) -> None:
        """Put the class on a new market, paused, and deal its customers. Each member gets a new client."""
        start = round_start(self.plan, number)
        self.round, self.rounds = ClassRound(start, number, self.plan.exam), start.rounds
        self.state, self.ranking = ClassState.PAUSED, None
        self._due: Time = self.session.view.clock
        self._random = RandomStream(self.plan.seed, number, "hands")
        self._clients.clear()
        self.session.plays_ahead = False
        for command, _, _ in self.session.entries:  # a student who took such a name would see that broker's orders
            self._brokers.add(getattr(getattr(command, "terms", command), "broker", DEFAULT_BROKER).casefold())
        self._hand_over_dmm()
        for name in sorted(self.brokers, key=lambda name: not is_owed(self._hands_of(name))):
            self._deal_in(name)

    def next_round(self) -> None:
        if self.state is not ClassState.OVER:
            raise NotAllowed("Ring this round's bell first.")
        if self.round.number == self.rounds:
            raise NotAllowed("That was the last round.")
        self._start_round(self.round.number + 1)

    def _hands_of(self, name: str) -> list[Hand]:
        return [result.hands[name] for result in self.results if name in result.hands]

    def _deal_in(self, name: str) -> None:
        hands, rounds_left = self.round.hands, self.rounds - self.round.number + 1
        table = [hands[other] for other in self.brokers if other in hands]
        self.round.admit(
            name, Hand() if self.plan.exam else deal(self._hands_of(name), table, rounds_left, self._random)
        )

    @property
    def session(self) -> Session:
        """The one floor. In an exam, the day as it goes with nobody's orders."""
        return self.round.main.session

    def floor_of(self, member: Member) -> Floor:
        """The book that a member trades in, or looks at."""
        return self.round.floor_of(self._eyes.get(member, member.role))

    def session_of(self, member: Member) -> Session:
        return self.floor_of(member).session

    def client_of(self, member: Member) -> SeatClient:
        """The same object, until the member's market or role changes. Raises NotAllowed while it waits."""
        if member.role is None:
            raise NotAllowed("The instructor has not admitted you yet.")
        client, floor = self._clients.get(member), self.floor_of(member)
        if client is None or client.session is not floor.session or client.participant != member.role:
            client = self._clients[member] = RoundClient(self.round, floor, member.role, self._check_open)
            if member in self._eyes:
                client.cursor.set_role(self._eyes[member])
        return client

    def look_through(self, instructor: Member, role: Role) -> None:
        self._eyes[instructor] = role
        self.client_of(instructor).cursor.set_role(role)

    def tick(self, elapsed: Time) -> None:
        """Play what falls due in that much of the wall clock. The server calls it once a frame while the class runs."""
        session = self.session
        self._due = max(self._due, session.view.clock) + round(elapsed * self.speed)
        pace = self.round.advance(self._due)
        if pace is Pace.BEHIND:
            self._due = min(self._due, session.view.clock + round(_LONGEST_LAG * self.speed))
        elif pace is Pace.ENDED and (session.history.timed or session.exchange.phase is Phase.CLOSED):
            if duty := session.duty:  # the brokers' orders for the close must not hang on a DMM who has walked away
                self.round.main.give(duty)
            self.end()

    def end(self) -> None:
        """Ring the round's bell. Those who are brokers now are scored."""
        if self.state is not ClassState.OVER:
            self.results.append(self.round.result(self.brokers))
            self.state, self.question = ClassState.OVER, None

    def freeze(self, question: ClassQuestion) -> None:
        self.check_not_over()
        self._questions_asked += 1
        question.shown = question.shown._replace(number=self._questions_asked)
        self.state, self.question = ClassState.FROZEN, question

    @property
    def can_look_back(self) -> bool:
        """After each round's bell, but in an exam only after the last."""
        return self.state is ClassState.OVER and (not self.plan.exam or self.round.number == self.rounds)

    def check_not_over(self) -> None:
        if self.state is ClassState.OVER:
            raise NotAllowed("The bell has rung.")

    def pause(self) -> None:
        if self.state is ClassState.RUNNING:
            self.state = ClassState.PAUSED

    def _check_open(self) -> None:
        if self.state is ClassState.FROZEN:
            raise NotAllowed("The market is frozen for a question.")
        if self.state is ClassState.OVER:
            raise NotAllowed("The bell has rung, and no more orders are taken.")

    # The members

    def join(self, name: str, token: str, program: bool, instructor: bool) -> Member:
        """Add someone who has the code, or give it a seat of that name that has been freed. Raises NotAllowed."""
        name = checked_name(name)
        if program and not (self.programs_allowed or instructor):
            raise NotAllowed("The instructor has turned programs off.")
        if not instructor:
            if (member := self._student_named(name)) and not member.token:
                member.token, member.program = token, program
                return member
            self.check_name_free(name)
            if len(self.students) >= MAX_SEATS:
                raise NotAllowed(f"The class is full: it has {MAX_SEATS} seats.")
        self._joined += 1
        member = self.members[self._joined] = Member(self._joined, name, token, "", program)
        if instructor:
            member.role = INSTRUCTOR
            return member
        member.broker = broker_name(name, self._brokers)
        self._brokers.add(member.broker)
        if self.admits_all:
            self.seat(member, Seat.BROKER)
        return member

    @property
    def students(self) -> list[Member]:
        """Everyone but the instructors, in order of joining."""
        return [member for member in self.members.values() if not member.is_instructor]

    @property
    def brokers(self) -> list[str]:
        """The names in the market of those who are brokers now."""
        return [member.broker for member in self.members.values() if member.role and member.role.broker]

    def student(self, number: int) -> Member:
        if (member := self.members.get(number)) is None or member.is_instructor:
            raise NotAllowed("That seat is no longer in the class.")
        return member

    def check_name_free(self, name: str, but_for: Member | None = None) -> None:
        if self._student_named(name) not in (None, but_for):
            raise NotAllowed("Someone in the class has that name. If it is you, ask the instructor to free your seat.")

    def _student_named(self, name: str) -> Member | None:
        return next((member for member in self.students if member.name.casefold() == name.casefold()), None)

    def seat(self, member: Member, seat: Seat) -> None:
        """Admit a student, or move it. The open orders that it leaves behind are cancelled."""
        role = {Seat.BROKER: broker(member.broker), Seat.DMM: MARKET_MAKER, Seat.PUBLIC: PUBLIC}.get(seat)
        if role is None:
            raise NotAllowed("A student is a broker, the DMM or an observer.")
        if role != member.role:
            if role == MARKET_MAKER and self.plan.exam:
                raise NotAllowed("An exam has no seat for a DMM: each broker has a market of its own.")
            if role == MARKET_MAKER and any(other.role == role for other in self.students):
                raise NotAllowed("The class has a DMM already.")
            self._change_role(member, role)

    def remove(self, member: Member) -> None:
        self._change_role(member, None)
        del self.members[member.number]

    def _change_role(self, member: Member, role: Role | None) -> None:
        if member.role and (prefix := id_prefix(member.role)) and self.state is not ClassState.OVER:
            session = self.session_of(member)
            orders = [order for desk in (Desk.BROKER, Desk.BLOCK, Desk.DMM) for order in session.exchange.orders(desk)]
            session.act(*(Cancel(order.id) for order in orders if order.id.casefold().startswith(prefix.casefold())))
            session.clear_undo()
        member.role = role
        self._clients.pop(member, None)
        self._hand_over_dmm()
        if role and role.broker and self.state is not ClassState.OVER:
            self._deal_in(role.broker)

    def _hand_over_dmm(self) -> None:
        """The simulated DMM stands down while a student has that seat."""
        wanted = any(member.role == MARKET_MAKER for member in self.students)
        if self.session.history.market and wanted != self.session.history.taken_over:
            self.session.take_over(wanted)

    # What each is told

    def view(self, member: Member) -> ClassView:
        """The server asks for every member's once a frame, and sends it if it differs. So it must be cheap."""
        view = ClassView(self.session.setup.title, self.state, self.speed, self.row(member))
        if member.role is None:
            return view
        round, is_broker = self.round, member.role.broker is not None
        view = view._replace(
            exam=self.plan.exam,
            round=round.number,
            rounds=self.rounds,
            ends=round.assignment.sitting.end if round.assignment else None,
            brief=round.brief,
            orders=self.floor_of(member).orders_in_words(member.broker) if is_broker else (),
            headlines=round.headlines(),
            question=self.question.view(member, self.members.values()) if self.question else None,
            can_look_back=self.can_look_back,
            ranking=self.ranking,
        )
        if not member.is_instructor:
            return view
        seats = tuple(map(self.row, self.students))
        return view._replace(seats=seats, admits_all=self.admits_all, programs_allowed=self.programs_allowed)

    def row(self, member: Member) -> SeatRow:
        role = member.role
        figures = self.floor_of(member).figures(role) if role and role.owners else SeatFigures()
        return SeatRow(member.number, member.name, role, member.program, member.connected, *figures)
