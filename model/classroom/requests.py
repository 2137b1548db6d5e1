"""The requests of a class. Each public method is one, and its arguments are checked against its annotations.

A request is journalled and replayed unless it is marked `@reading`. One that refuses raises NotAllowed before it
changes anything. None takes a path: the member may be at another machine.
"""

import zlib
from collections.abc import Callable, Sequence
from typing import Final, TypeVar

from floorsim.model.classroom.class_view import ClassState, RankingRow
from floorsim.model.classroom.classroom import Classroom
from floorsim.model.classroom.questions import ClassQuestion, marked_questions, one_line, own_question
from floorsim.model.classroom.reports import class_reports, own_report
from floorsim.model.classroom.results import RoundResult, ranking
from floorsim.model.classroom.seats import Member, checked_name
from floorsim.model.commands import CustomerOrder
from floorsim.model.prices import Side
from floorsim.model.training.questions.subjects import Answer
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.visibility.roles import Role, Seat
from floorsim.model.work import Work, finish

SLOWEST: Final = 0.25
FASTEST: Final = 100.0
USUAL_SHARES: Final = 500  # in a question

_Method = TypeVar("_Method", bound=Callable[..., object])


def reading(method: _Method) -> _Method:
    """Mark a request that changes nothing that a replay of the class would need. Only such a one may give `Work`."""
    vars(method)["reading"] = True
    return method


class SeatRequests:
    """What any member who has been admitted may ask."""

    def __init__(self, classroom: Classroom, member: Member) -> None:
        self._classroom, self._member = classroom, member

    def answer(self, given: Answer) -> None:
        """Answer the open question, or change the answer until the right one is shown."""
        _open_question(self._classroom).answer(self._member, given)

    @reading
    def session_parts(self) -> Work[int]:
        """After the bell: make the file that `whole_session` fetches, and give the number of its parts."""
        return len((yield from self._text()))

    @reading
    def session_part(self, number: int) -> bytes:
        """One at a time, or the host would hold the whole file once for every seat."""
        if not 0 <= number < len(parts := finish(self._text())):
            raise NotAllowed("The replay has no such part.")
        return parts[number]

    def _text(self) -> Work[list[bytes]]:
        self._check_may_look_back()
        return self._classroom.round.text_of(self._classroom.floor_of(self._member))

    @reading
    def report(self) -> Work[str]:
        """After the bell: this broker's own debrief of each round so far, as a page of HTML."""
        self._check_may_look_back()
        if not any(self._member.broker in result.tallies for result in self._classroom.results):
            raise NotAllowed("You have had no customer's order, so there is nothing to report.")
        return own_report(tuple(self._classroom.results), self._member)

    def _check_may_look_back(self) -> None:
        if self._member.role is None:
            raise NotAllowed("The instructor has not admitted you yet.")
        if not self._classroom.can_look_back:
            raise NotAllowed("Wait for the end of the exam." if self._classroom.plan.exam else "Wait for the bell.")


def whole_session(seat: SeatRequests) -> Work[str]:
    """After the bell: a member's floor as a `.floor` file, with everyone's orders."""
    count, parts = (yield from seat.session_parts()), []
    for number in range(count):
        parts.append(zlib.decompress(seat.session_part(number)))
        yield 1.0
    return b"".join(parts).decode()


def _open_question(classroom: Classroom) -> ClassQuestion:
    if classroom.question is None:
        raise NotAllowed("No question is open.")
    return classroom.question


class InstructorRequests:
    """What only an instructor may ask. A student is named by the `number` of its row."""

    def __init__(self, classroom: Classroom, member: Member) -> None:
        self._classroom, self._member = classroom, member

    # The clock

    def set_running(self, running: bool) -> None:
        """Run the clock, or pause it for all. Either ends a freeze."""
        self._classroom.check_not_over()
        self._classroom.question = None
        self._classroom.state = ClassState.RUNNING if running else ClassState.PAUSED

    def set_speed(self, speed: float) -> None:
        if not SLOWEST <= speed <= FASTEST:
            raise NotAllowed(f"The speed is from {SLOWEST:g} to {FASTEST:g}.")
        self._classroom.speed = float(speed)

    def end(self) -> None:
        """Ring the bell now."""
        self._classroom.end()

    def next_round(self) -> None:
        """After the bell, begin the next round, paused, on a new day and with new orders."""
        self._classroom.next_round()

    # News and customers

    def headline(self, text: str, side: Side | None = None) -> None:
        """Break a headline for everyone. As a cause to buy or to sell, it moves a simulated market's price."""
        self._classroom.check_not_over()
        self._classroom.round.break_news(one_line(text), side)

    def deal(self, order: CustomerOrder, number: int = 0, both_sides: bool = False) -> None:
        """Give a customer's order to one broker, or with 0 to each. With `both_sides`, half get its mirror image."""
        classroom = self._classroom
        classroom.check_not_over()
        brokers = [each for each in classroom.brokers if not number or each == classroom.student(number).broker]
        if not brokers:
            raise NotAllowed("Only a broker can have a customer." if number else "The class has no brokers yet.")
        classroom.round.deal(order, brokers, both_sides)

    # Freeze and ask

    @reading
    def questions(self, shares: int = USUAL_SHARES) -> list[tuple[str, str]]:
        """The key and the words of each question that the model can mark now, about an order of that size."""
        return [(key, words) for key, (words, _) in self._marked_questions(shares).items()]

    def ask(self, key: str, shares: int = USUAL_SHARES) -> None:
        """Freeze the class, and put one of those questions."""
        if not (found := self._marked_questions(shares).get(key)):
            raise NotAllowed("The book has changed, and that cannot be asked now. Pause, and choose again.")
        found[1].use_names(self._classroom.students)
        self._classroom.freeze(found[1])

    def ask_own(self, prompt: str, choices: Sequence[str], right: int | None) -> None:
        """Freeze the class, and put a question of your own. `right` indexes the choices, and is None for a poll."""
        self._classroom.freeze(own_question(prompt, choices, right))

    def reveal(self) -> None:
        """Take no more answers, and show everyone the class's, the right one and why."""
        _open_question(self._classroom).revealed = True

    def _marked_questions(self, shares: int) -> dict[str, tuple[str, ClassQuestion]]:
        """An exam has no one book to ask about."""
        classroom = self._classroom
        if classroom.plan.exam or classroom.state is ClassState.OVER:
            return {}
        return marked_questions(classroom.session.exchange, shares)

    # The results

    @reading
    def ranking(self) -> Work[tuple[RankingRow, ...]]:
        """The ranking over the rounds that are over, for the instructor alone. Playing par takes some seconds, once."""
        return ranking(self._results(), self._classroom.students)

    def show_ranking(self, shown: bool) -> None:
        """Show it to everyone until the next round, or hide it. Ask for `ranking` first, or the class waits for par."""
        self._classroom.ranking = finish(self.ranking()) if shown else None

    @reading
    def reports(self) -> Work[dict[str, bytes]]:
        """The class table, the class's report and each broker's, by file name and compressed by zlib."""
        return class_reports(self._results(), self._classroom.students, self._classroom.plan.exam)

    def _results(self) -> tuple[RoundResult, ...]:
        if not any(result.tallies for result in self._classroom.results):
            raise NotAllowed("There are no scores until a round in which the brokers had customers is over.")
        return tuple(self._classroom.results)

    # The seats

    def seat(self, number: int, seat: Seat = Seat.BROKER) -> None:
        """Admit a student who waits, or reseat one. Seat.PUBLIC is an observer's."""
        self._classroom.seat(self._classroom.student(number), seat)

    def rename(self, number: int, name: str) -> None:
        member, name = self._classroom.student(number), checked_name(name)
        self._classroom.check_name_free(name, but_for=member)
        member.name = name

    def remove(self, number: int) -> None:
        """Put a student out, and cancel its open orders."""
        self._classroom.remove(self._classroom.student(number))

    def free(self, number: int) -> None:
        """Give this seat, orders and all, to whoever next joins under its name: for a student on another laptop."""
        self._classroom.student(number).token = ""

    def set_admits_all(self, admits_all: bool) -> None:
        """Whether a newcomer with the code is a broker at once, or waits to be admitted."""
        self._classroom.admits_all = admits_all

    def set_programs_allowed(self, allowed: bool) -> None:
        """While they are off, no program may join or send a command."""
        self._classroom.programs_allowed = allowed

    def look_through(self, role: Role) -> None:
        """Have the instructor's own snapshots show what that role sees. INSTRUCTOR gives the whole view back."""
        self._classroom.look_through(self._member, role)
