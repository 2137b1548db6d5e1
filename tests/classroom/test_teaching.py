"""A taught class through the real host, which is killed on the way."""

import pytest

from floorsim.classroom.sequencer import Sequencer
from floorsim.model.classroom.class_view import ClassState
from floorsim.model.classroom.requests import whole_session
from floorsim.model.commands import CustomerOrder
from floorsim.model.prices import BUY, SELL
from floorsim.model.work import finish
from tests.classroom.support import Hosted, commands
from tests.classroom.test_seats import sees, windows
from tests.model.classroom.school import plan_of


@pytest.mark.parametrize("exam", [False, True])
def test_rounds_questions_and_the_ranking_come_back_from_the_journal(tmp_path, exam):
    with Hosted(plan_of(tmp_path, exam=exam, rounds=2)) as host:
        first, second = windows(host, "Ana")
        with first as console, second as ana:
            instructor = console.instructor
            side = ana.client.snapshot().blotter.customers[0].order.side
            ana.client.submit(commands(f"equote t {side.word} 300@market"))
            instructor.deal(CustomerOrder("fund", BUY, 500))
            instructor.headline("A fire", SELL)
            instructor.set_speed(100)
            instructor.set_running(True)
            sees(ana, lambda: ana.class_view.state is ClassState.OVER)
            ranking = finish(instructor.ranking())
            assert sorted(finish(instructor.reports())) == ["class.csv", "class.html", "report-Ana.html"]
            assert exam or "ana:t" in finish(whole_session(ana.seat))
            instructor.next_round()
            instructor.show_ranking(True)
            instructor.ask_own("Which?", ["One", "Two"], 1)
            ana.seat.answer("Two")
            instructor.reveal()
            sees(ana, lambda: ana.class_view.question and ana.class_view.question.revealed)
            before = ana.class_view
            assert (before.round, before.ranking, before.question.revealed.right) == (2, ranking, True)
            host.kill()
        sequencer = Sequencer(host.folder)
        sequencer.journal.close()
        (member,) = sequencer.classroom.students
        member.connected = True
        assert sequencer.classroom.view(member) == before
