"""What a class is run on, and the market with which each of its rounds begins."""

from hashlib import sha256
from typing import Final, NamedTuple

from floorsim.model.client import starts
from floorsim.model.clock import Time
from floorsim.model.commands import At, Call, CustomerOrder
from floorsim.model.scenario import ScenarioError
from floorsim.model.scenario.syntax.assignment_lines import MAX_DAYS, AssignmentLine
from floorsim.model.session.session import Session
from floorsim.model.storage.session_files import open_session
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.feed import AssignmentFeed
from floorsim.model.training.assignments.reading import read_assignment
from floorsim.model.work import finish

MAX_ROUNDS: Final = MAX_DAYS


class ClassPlan(NamedTuple):
    """All that the instructor chose. The same plan and the same requests always give the same class."""

    file: str = ""  # a scenario, an imported day or an assignment, in place of the preset
    preset: str = "normal"
    seed: int = 1  # the preset's first day. With an assignment's own seed, it draws that assignment's days
    rulebook: int = 2011
    exam: bool = False  # each broker has its own copy of the day
    rounds: int = 0  # 0 leaves it to the file
    skips_cutoff: bool = False  # as in `Assignment`, for a class that 3.0 began


class RoundStart(NamedTuple):
    """A round's market before anyone has traded."""

    session: Session
    rounds: int  # in the whole class
    assignment: Assignment | None = None  # on this round's day
    customers: tuple[tuple[Time, CustomerOrder | Call], ...] = ()  # its orders and calls, which are yet to be dealt


class _FeedWithoutCustomers(AssignmentFeed):
    """An assignment's market, whose customers are set aside to be dealt."""

    def __init__(self, assignment: Assignment) -> None:
        super().__init__(assignment)
        self.customers = tuple((time, each) for time, each in self._script if isinstance(each, CustomerOrder | Call))
        self._script = [(time, each) for time, each in self._script if not isinstance(each, CustomerOrder | Call)]


def round_start(plan: ClassPlan, number: int) -> RoundStart:
    """The market as that round finds it, with all played that is due before the clock moves. Raises ScenarioError."""
    if not 0 <= plan.rounds <= MAX_ROUNDS:
        raise ScenarioError(f"A class has from 1 to {MAX_ROUNDS} rounds.")
    if not plan.file:
        seed = plan.seed if number == 1 else _drawn_seed(plan.seed, number)
        return RoundStart(starts.simulated(plan.preset, seed, plan.rulebook), plan.rounds or 1)
    session = finish(open_session(plan.file)).session
    if any(isinstance(line, AssignmentLine) for line in session.settings):
        return _on_an_assignment(plan, read_assignment(plan.file), number)
    session.plays_ahead = False
    if session.rewound:
        session.cursor.move_to(session.record.count)
    if not session.cursor.count:
        starts.fill_book(session)
    finish(session.run(time=session.view.clock))
    return RoundStart(session, plan.rounds or 1)


def _on_an_assignment(plan: ClassPlan, assignment: Assignment, number: int) -> RoundStart:
    """Each round has a day that nobody can have practised. On one floor it takes two to give everyone both sides."""
    sitting = assignment.sitting
    rounds = plan.rounds or (sitting.days if plan.exam or assignment.is_imported else max(sitting.days, 2))
    assignment = assignment._replace(sitting=sitting._replace(days=1, day=1))
    if plan.skips_cutoff:
        assignment = assignment.as_up_to_3_0()
    if not assignment.is_imported:
        assignment = assignment.with_seed(_drawn_seed(sitting.seed, plan.seed, number))
    session = Session(assignment.setup, market=None if assignment.is_imported else assignment.market)
    record, feed = session.record, _FeedWithoutCustomers(assignment)
    session.history.timed, session.plays_ahead, record.feed = True, False, feed
    record.checkpoints[0] = record.checkpoints[0]._replace(feed=feed.copy())
    finish(session.run(time=sitting.begin))
    session.act(At(sitting.begin))
    return RoundStart(session, rounds, assignment, feed.customers)


def _drawn_seed(*key: int) -> int:
    """One round's seed tells nothing of another's."""
    return int(sha256(repr(key).encode()).hexdigest()[:10], 16)
