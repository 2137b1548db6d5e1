"""A finished round's scores, and the ranking over the rounds. The score is an assignment's: money against par's."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Generic, TypeVar

from floorsim.model.classroom.class_view import RankingRow
from floorsim.model.classroom.dealing import Hand
from floorsim.model.classroom.seats import Member
from floorsim.model.clock import Time
from floorsim.model.prices import CENT
from floorsim.model.simulation.presets import Story
from floorsim.model.training.assignments.assignment import Assignment
from floorsim.model.training.assignments.debrief import Debrief, debrief
from floorsim.model.training.assignments.scoring import Score, score
from floorsim.model.training.assignments.strategies.headless import playing
from floorsim.model.training.assignments.strategies.par import choosing_par
from floorsim.model.training.assignments.strategies.simple import SIMPLE_ORDERS
from floorsim.model.training.assignments.tally import Tally
from floorsim.model.work import Work, part

_T = TypeVar("_T")


class SharedWork(Generic[_T]):
    """Work that is done once, however many ask for it at the same time."""

    def __init__(self, work: Work[_T]) -> None:
        self._work, self._done = work, list[_T]()

    def result(self) -> Work[_T]:
        while not self._done:
            try:
                yield next(self._work)
            except StopIteration as done:
                self._done.append(done.value)
        return self._done[0]


class RoundResult:
    """The brokers' tallies at the bell. Those who had the same orders share one par, played in a market of its own."""

    def __init__(
        self,
        tallies: Mapping[str, Tally],
        hands: Mapping[str, Hand],
        bell: Time | None,
        written: Assignment | None,
        news: tuple[Story, ...],
    ) -> None:
        """`bell` is for a round that ended early. Par is chosen for the assignment as it was `written`."""
        self.tallies, self.hands, self._bell, self._news = tallies, hands, bell, news
        self._choice = SharedWork(choosing_par(written)) if written else None
        self._runs: dict[tuple[int, str], SharedWork[Tally]] = {}  # by the identity of the terms, which may be long
        self._scores: dict[str, Score] = {}

    def score(self, broker: str) -> Work[Score]:
        if broker not in self._scores:
            tally = self.tallies[broker]
            par = yield from self._run(tally.assignment, (yield from self._par(tally.assignment)))
            self._scores[broker] = score(tally, par)
        return self._scores[broker]

    def debrief(self, broker: str) -> Work[Debrief]:
        """Its hours are those that the broker had."""
        tally = self.tallies[broker]
        terms, runs = tally.assignment, dict[str, Tally]()
        par = yield from self._par(terms)
        for name in sorted(SIMPLE_ORDERS, key=lambda name: name != par):
            runs[SIMPLE_ORDERS[name].title] = yield from part(self._run(terms, name), len(runs), len(SIMPLE_ORDERS))
        hours = terms.sitting._replace(begin=terms.orders[0][0], end=self._bell or terms.sitting.end)
        return debrief(tally._replace(assignment=terms._replace(sitting=hours)), runs)

    def _par(self, terms: Assignment) -> Work[str]:
        if terms.sitting.par:
            return terms.sitting.par
        assert self._choice
        return (yield from self._choice.result())

    def _run(self, terms: Assignment, name: str) -> Work[Tally]:
        work = playing(terms, SIMPLE_ORDERS[name].strategy, to_the_end=True, bell=self._bell, news=self._news)
        return self._runs.setdefault((id(terms), name), SharedWork(work)).result()


def for_each(
    results: Sequence[RoundResult], students: Sequence[Member], work: Callable[[RoundResult, str], Work[_T]]
) -> Work[dict[Member, list[_T | None]]]:
    """What the work gives for each student who had an order, by round. None for a round in which it had none."""
    students = [each for each in students if any(each.broker in result.tallies for result in results)]
    found: dict[Member, list[_T | None]] = {each: [None] * len(results) for each in students}
    jobs = [(each, number) for number, done in enumerate(results) for each in students if each.broker in done.tallies]
    for done, (each, number) in enumerate(jobs):
        found[each][number] = yield from part(work(results[number], each.broker), done, len(jobs))
        yield (done + 1) / len(jobs)
    return found


def ranking(results: Sequence[RoundResult], students: Sequence[Member]) -> Work[tuple[RankingRow, ...]]:
    return ranked((yield from for_each(results, students, RoundResult.score)))


def ranked(scores: Mapping[Member, Sequence[Score | None]]) -> tuple[RankingRow, ...]:
    """By the average score of the rounds that each had an order in. Between equal scores, the better price is ahead."""

    def merit(member: Member) -> tuple[Fraction, Fraction]:
        own = [each for each in scores[member] if each]
        cost = sum((each.against_par or Fraction(0) for each in own), Fraction(0))
        return -Fraction(sum(each.total for each in own), len(own)), cost / len(own)

    merits = {member: merit(member) for member in scores}
    in_order = sorted(merits.values())
    return tuple(
        RankingRow(
            in_order.index(merits[member]) + 1,
            member.number,
            member.name,
            round(float(-merits[member][0]), 1),
            tuple(each.total if each else None for each in scores[member]),
            round(float(merits[member][1] / CENT), 2),
            sum(len(each.measures.breaches) for each in scores[member] if each),
        )
        for member in sorted(scores, key=lambda member: (merits[member], member.name.casefold()))
    )
