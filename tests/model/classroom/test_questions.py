"""Freeze and ask."""

import pytest

from floorsim.model.classroom.class_view import AnswerCount, ClassState
from floorsim.model.classroom.questions import SHARED
from floorsim.model.prices import CENT
from floorsim.model.visibility.requests import NotAllowed
from tests.model.classroom.school import School, plan_of


@pytest.fixture
def school(tmp_path):
    school = School(plan_of(tmp_path, "order b buy 500@19.99\norder s sell 500@20.05\n"), "ana", "ben", "cy")
    school.send("ana", "equote p buy 2000@20.00 display=1000")
    school.send("ben", "equote p buy 2000@20.00")
    return school


def test_the_class_is_frozen_asked_marked_and_let_go(school):
    school.console.ask("who-bid", 500)
    question = school.view("cy").question
    assert question.facts[1] == (
        "At 20.00, in the order of their turns: Broker ana shows 1,000, and is the setter; Broker ben shows 2,000."
    )
    assert question.choices == ("Broker ana", "Broker ben", SHARED)
    with pytest.raises(NotAllowed, match="frozen"):
        school.send("ben", "cancel p")
    school.seat("ana").answer(SHARED)
    school.seat("ana").answer("Broker ana")
    school.seat("ben").answer("Broker ben")
    with pytest.raises(NotAllowed, match="Choose one"):
        school.seat("cy").answer(300)
    watching = school.view("console").question
    assert (watching.answered, watching.asked, watching.revealed) == (2, 3, None)
    school.console.reveal()
    assert [school.view(name).question.revealed.right for name in ("ana", "ben", "cy")] == [True, False, None]
    revealed = school.view("cy").question.revealed
    assert revealed.counts == (("Broker ana", 1, True), ("Broker ben", 1, False), (SHARED, 0, False))
    assert any(
        reason.text.startswith("Broker ana bought 100") and "setter" in reason.text for reason in revealed.reasons
    )
    with pytest.raises(NotAllowed, match="has been shown"):
        school.seat("cy").answer(SHARED)
    school.console.set_running(True)
    assert (school.view("cy").question, school.view("cy").state) == (None, ClassState.RUNNING)
    assert school.view("ana").me.done == 0


@pytest.mark.parametrize("shares", [100, 500, 1200, 3500])
def test_each_brokers_answer_is_what_the_order_really_gives_it(school, shares):
    school.console.ask("mine-bid", shares)
    school.seat("cy").answer(0)
    school.console.reveal()
    answers = {name: school.view(name).question.revealed for name in ("ana", "ben", "cy")}
    assert ("in reserve" in school.view("cy").question.facts[1]) == (shares > 3000)
    assert answers["cy"].counts == (AnswerCount("Right", 1, True), AnswerCount("Wrong", 0, False))
    school.console.set_running(False)
    school.send("console", f"order real sell {shares}@20.00")
    assert all(each.words == f"{school.view(name).me.done:,} shares" for name, each in answers.items())


def test_students_are_called_by_their_own_names_and_no_program_is_waited_for(school):
    school.console.rename(school.members["ana"].number, "安娜")
    school.room.join("Robot", "token 2", True, False)
    school.console.ask("who-bid", 500)
    school.seat("ana").answer("Broker 安娜")
    school.seat("ben").answer("Broker ana")
    school.console.reveal()
    question = school.view("console").question
    assert (question.asked, question.revealed.counts[0]) == (3, ("Broker 安娜", 2, True))
    assert "Broker ana" not in repr(question) and "Broker 安娜 shows" in question.facts[1]


def test_a_contest_is_asked_about_only_where_there_is_one(school):
    assert [key for key, _ in school.console.questions()] == ["who-bid", "mine-bid"]
    with pytest.raises(NotAllowed, match="cannot be asked"):
        school.console.ask("price-bid")
    school.send("ben", "equote d buy 1000@20.00 discretion=0.01")
    school.send("cy", "equote d buy 1000@19.99 discretion=0.05")
    school.console.ask("price-bid")
    school.seat("ana").answer(2004 * CENT)
    school.seat("ben").answer(None)
    school.console.reveal()
    question = school.view("ana").question
    assert "Broker cy has a d-Quote at 19.99, with discretion to 20.04 for 1,000." in question.facts
    assert not any(":d" in reason.text for reason in question.revealed.reasons), question.revealed.reasons
    assert question.revealed.counts == (("No trade", 1, False), ("20.02", 0, True), ("20.04", 1, False))


def test_near_the_close_it_asks_what_may_still_be_entered(school):
    school.send("console", "at 15:40", "order moc buy 200000@market on-close", "at 15:50")
    answers = {}
    for key in ("moc-buy", "moc-sell", "d-quote"):
        school.console.ask(key)
        school.console.reveal()
        answers[key] = school.view("ana").question.revealed.words
    assert answers == {"moc-buy": "It is refused", "moc-sell": "It is accepted", "d-quote": "It is accepted"}


def test_a_poll_is_counted_and_not_marked(school):
    for choices, right in ((["Yes"], None), (["Yes", "Yes"], 0), (["Yes", "No"], 2), (["Yes", " "], 0)):
        with pytest.raises(NotAllowed):
            school.console.ask_own("Would you pay up?", choices, right)
    assert school.room.state is ClassState.PAUSED
    school.console.ask_own("Would you pay up?", ["Yes", "No"], None)
    school.seat("ana").answer("No")
    school.console.reveal()
    assert school.view("ana").question.revealed == ("", (), (("Yes", 0, False), ("No", 1, False)), None)
