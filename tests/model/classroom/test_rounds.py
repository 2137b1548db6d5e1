"""Rounds on one floor and in an exam: who is given what, and what each is told."""

import csv
import zlib
from random import Random

import pytest

from floorsim.model.classroom.class_view import ClassState
from floorsim.model.classroom.classroom import Classroom
from floorsim.model.classroom.plan import ClassPlan
from floorsim.model.classroom.requests import whole_session
from floorsim.model.classroom.results import ranked
from floorsim.model.classroom.shipped import shipped_classes
from floorsim.model.client.codec import decode, encode
from floorsim.model.commands import CustomerOrder
from floorsim.model.events import Phase
from floorsim.model.prices import BUY, CENT, SELL
from floorsim.model.scenario import ScenarioError
from floorsim.model.storage.session_files import open_session
from floorsim.model.training.assignments.feed import midpoint
from floorsim.model.training.assignments.scoring import score
from floorsim.model.training.assignments.strategies.headless import HeadlessRun
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.visibility.roles import Seat, broker
from floorsim.model.work import finish
from tests.model.classroom.school import SHORT, School, plan_of

BOOK = "order b buy 2000@20.00\norder s sell 2000@20.04\nwait 1m\norder t sell 300@20.00\nwait 1m\n"


def take(school, name, size, id="t"):
    """Cross the spread for the first customer."""
    side = school.customers(name)[0].order.side
    assert not school.send(name, f"equote {id} {side.word} {size}@market").rejections


def told(school, name):
    """All that a seat is sent, but for the questions that it may put to its view."""
    return encode((school.view(name), school.client(name).snapshot()._replace(ask=None)))


def two_rounds(folder):
    school = School(plan_of(folder), "ana", "ben", "cy")
    for number in (1, 2):
        take(school, "ana", 300)
        school.peg("ana")
        school.peg("ben", display=900)
        school.play(20)
        if number == 1:
            school.join("late")
        school.peg("late", discretion=2 * CENT)
        school.play()
        if number == 1:
            school.console.next_round()
    return school


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return two_rounds(tmp_path_factory.mktemp("class"))


def test_everyone_has_each_side_and_the_same_shares_over_two_rounds(finished):
    first, second = finished.room.results
    for name in finished.members:
        one, two = (each.tallies[name].customers[0].order for each in (first, second))
        assert one.side is two.side.opposite
        assert one.size + two.size == 3200 or (name == "late" and one.size < 1600)
    assert first.tallies["ana"].quotes != second.tallies["ana"].quotes
    with pytest.raises(NotAllowed, match="last round"):
        finished.console.next_round()


def test_a_seats_row_agrees_with_its_blotter(finished):
    rows = {row.name: row for row in finished.view("console").seats}
    for name, row in rows.items():
        (customer,) = finished.customers(name)
        assert (row.ordered, row.done, row.working) == (customer.order.size, customer.done, customer.working)
        assert finished.view(name).me == row
    assert rows["ana"].done >= 300
    assert (rows["ben"].breaches, rows["ana"].breaches) == (("Showed too much",), ())


def test_the_ranking_is_hidden_until_it_is_shown(finished):
    rows = finish(finished.console.ranking())
    assert [row.score for row in rows] == sorted((sum(row.rounds) / 2 for row in rows), reverse=True)
    assert finished.view("ana").ranking is finished.view("console").ranking is None
    finished.console.show_ranking(True)
    assert decode(encode(finished.view("ana"))).ranking == rows
    finished.console.show_ranking(False)
    assert finished.view("ana").ranking is None


def test_the_same_requests_give_the_same_class(finished, tmp_path):
    again = two_rounds(tmp_path)
    assert again.room.session.record.digests == finished.room.session.record.digests
    assert finish(again.console.ranking()) == finish(finished.console.ranking())


def test_a_better_price_never_ranks_lower(finished):
    result, members = finished.room.results[1], list(finished.members.values())
    tally = result.tallies["ana"]
    par, (own,) = finish(result.debrief("ana")).par, tally.customers
    for seed in range(40):
        random = Random(seed)
        worse = random.sample(range(-3000, 3000), len(members))  # far enough to reach 0 and 100, where scores tie

        def dearer(by):
            fills = tuple(fill._replace(price=fill.price + own.order.side * by * 200) for fill in own.fills)
            return score(tally._replace(customers=(own._replace(fills=fills),)), par)

        rows = ranked({member: [None, dearer(by)] for member, by in zip(members, worse, strict=True)})
        assert [row.name for row in rows] == [members[worse.index(by)].name for by in sorted(worse)]
        assert [row.place for row in rows] == [1, 2, 3, 4]


def test_after_the_bell_everyone_has_the_whole_floor_but_not_its_seed(finished, tmp_path):
    text, session = finish(whole_session(finished.seat("cy"))), finished.room.session
    (tmp_path / "floor.floor").write_text(text)
    opened = finish(open_session(tmp_path / "floor.floor"))
    assert opened.warnings == ()
    assert opened.session.record.digests == session.record.digests
    assert opened.session.view.order("late:p").terms.discretion == 2 * CENT
    page = finish(finished.seat("ana").report())
    assert "ana:t" in page
    assert "ben" not in page.split()
    assert str(session.history.market.seed) not in text + page
    assert "seed" not in text + page


def test_the_class_table_has_the_rankings_scores(finished):
    finished.console.rename(finished.members["cy"].number, "Àna")
    files, ranking = finish(finished.console.reports()), finish(finished.console.ranking())
    files = {name: zlib.decompress(content) for name, content in files.items()}
    finished.console.rename(finished.members["cy"].number, "cy")
    table = list(csv.DictReader(files["class.csv"].decode("utf-8-sig").splitlines()))
    assert len(files) == 6
    for place in ranking:
        rows = [row for row in table if row["File"] == finished.room.student(place.number).broker]
        assert [(row["Day"], int(row["Score"])) for row in rows] == list(zip("12", place.rounds, strict=True))
        assert {(int(row["Average of the days"]), row["Counts as"]) for row in rows} == {(round(place.score), "Class")}
        assert place.name in files[rows[0]["Report"]].decode()
    assert "Take-home" not in files["class.html"].decode()


@pytest.mark.parametrize("exam", [False, True])
def test_nothing_hidden_reaches_a_seat_early(tmp_path, exam):
    def heard(seed):
        random, school = Random(seed), School(plan_of(tmp_path, exam=exam), "ana", "ben")
        number, messages = school.members["ben"].number, []
        for turn in range(4):
            school.console.deal(
                CustomerOrder(f"secret{turn}", random.choice((BUY, SELL)), random.randint(1, 9000)), number
            )
            school.console.ask_own("Which?", ["One", "Two", "Three"], random.randrange(3))
            school.seat("ben").answer(random.choice(["One", "Two"]))
            messages.append(told(school, "ana"))
            school.play(3)
            if exam:
                take(school, "ben", random.randint(1, 5) * 100, f"t{turn}")
            messages.append(told(school, "ana"))
        for request in (
            lambda: finish(whole_session(school.seat("ana"))),
            school.seat("ana").report,
            school.console.ranking,
        ):
            with pytest.raises(NotAllowed):
                request()
        seed = school.room.session.history.market.seed
        assert not any(secret in b"".join(messages) for secret in (b"987654321", b"%d" % seed, b"secret"))
        return messages

    assert heard(1) == heard(2) == heard(3)


def test_an_exam_gives_each_the_day_that_it_would_have_alone(tmp_path):
    school = School(plan_of(tmp_path, exam=True), "ana", "ben", "cy")
    for name in ("ana", "ben"):
        take(school, name, 500)
        school.peg(name)
    school.play(15)
    school.join("late")
    late, idle = ([each.trade for each in school.client(name).snapshot().tape] for name in ("late", "cy"))
    assert late == idle != []
    assert school.view("late").me.ordered == 900
    with pytest.raises(NotAllowed, match="no seat for a DMM"):
        school.console.seat(school.members["cy"].number, Seat.DMM)
    school.console.look_through(broker("ana"))
    assert list(school.client("console").snapshot().my_orders) == ["ana:t", "ana:p"]
    school.play()
    tally = school.room.results[0].tallies["ana"]
    alone = HeadlessRun(school.room.round.assignment)
    for move in tally.moves:
        alone.act(move.command._replace(terms=move.command.terms._replace(broker="me")))
    alone.advance()
    assert [fill[1:] for fill in alone.tally.fills] == [fill[1:] for fill in tally.fills]
    places = {row.name: row.place for row in finish(school.console.ranking())}
    assert places["ana"] == places["ben"] < places["cy"]
    assert "ben" not in finish(whole_session(school.seat("ana")))


def test_an_exam_of_two_days_has_no_debrief_after_the_first(tmp_path):
    school = School(plan_of(tmp_path, SHORT.replace("par=", "days=2 par="), exam=True), "ana", "ben")
    school.console.headline("A *fire* at <b>the</b> plant")
    school.send("console", "halt news approval=governor")
    for name in ("ana", "ben"):
        snapshot = school.client(name).snapshot()
        assert snapshot.phase is Phase.HALTED
        assert snapshot.narration.endswith(r"A \*fire\* at \<b\>the\</b\> plant")
        assert school.view(name).headlines[-1][1] == "A *fire* at <b>the</b> plant"
    school.console.end()
    with pytest.raises(NotAllowed, match="end of the exam"):
        finish(whole_session(school.seat("ana")))
    school.console.next_round()
    school.console.end()
    assert school.view("ana").can_look_back


def test_good_and_bad_news_move_every_copy_of_the_market_and_pars(tmp_path):
    def played(side):
        school = School(plan_of(tmp_path, SHORT.replace("until=10:01:10", "until=10:02"), exam=True), "ana")
        school.play(5)
        school.console.headline("Results are out", side)
        school.play(30)
        school.join("late")
        school.play()
        tape, late = ([each.trade for each in school.client(name).snapshot().tape] for name in ("ana", "late"))
        assert tape == late
        result = school.room.results[0]
        par = finish(result._run(result.tallies["ana"].assignment, "peg-finish"))
        return midpoint(school.room.session.exchange), sum(par.quotes[-1][1:]) // 2

    plain = played(None)
    for side in (BUY, SELL):
        for moved, unmoved in zip(played(side), plain, strict=True):
            assert 10 * CENT <= side * (moved - unmoved) <= 26 * CENT
    written = School(plan_of(tmp_path, BOOK))
    with pytest.raises(NotAllowed, match="cannot move"):
        written.console.headline("Results are out", BUY)
    assert written.view("console").headlines == ()


@pytest.mark.parametrize("exam", [False, True])
@pytest.mark.parametrize("text", [None, BOOK])
def test_orders_that_the_instructor_deals_are_scored_on_any_market(tmp_path, text, exam):
    plan = plan_of(tmp_path, text, exam=exam) if text else ClassPlan(preset="quiet", exam=exam)
    school = School(plan, "ana", "ben")
    school.send("ana", "equote own buy 100@market")
    assert school.view("ana").me[5:] == (0, 100, 0, ())
    school.play(5)
    school.console.deal(CustomerOrder("fund", BUY, 600), both_sides=True)
    assert [school.customers(name)[0].order.side for name in ("ana", "ben")] == [BUY, BUY if exam else SELL]
    take(school, "ana", 600)
    assert school.view("ana").me[5:] == (600, 600, 0, ())
    assert school.view("ana").orders == ("fund: Buy 600 XYZ by 16:00.",)
    school.play(70)
    school.console.end()
    rows = finish(school.console.ranking())
    assert {row.name for row in rows} == {"ana", "ben"}
    assert "You did 600 at" in finish(school.seat("ana").report())


def test_a_refused_request_changes_nothing(tmp_path):
    school = School(plan_of(tmp_path), "ana", "ben")
    school.console.deal(CustomerOrder("fund", BUY, 500), school.members["ben"].number)
    count = len(school.room.session.entries)
    for request, cause in (
        (lambda: school.console.deal(CustomerOrder("fund", BUY, 500)), "fund"),
        (lambda: school.console.deal(CustomerOrder("pension", BUY, 500)), "of that name"),
        (lambda: school.console.deal(CustomerOrder("x", BUY, -5)), "."),
        (lambda: school.console.deal(CustomerOrder("x", BUY, 500, not_after=1)), "no time"),
        (lambda: school.console.deal(CustomerOrder("x", BUY, 500), 99), "no longer"),
        (lambda: school.console.headline(" \n"), "Write"),
        (school.console.next_round, "bell first"),
        (lambda: school.send("ana", "equote e sell 100@21 customer=error"), "error account"),
    ):
        with pytest.raises(NotAllowed, match=cause):
            request()
    assert len(school.room.session.entries) == count


def test_a_full_class_turns_a_student_away_but_not_the_instructor(tmp_path, monkeypatch):
    monkeypatch.setattr("floorsim.model.classroom.classroom.MAX_SEATS", 2)
    school = School(plan_of(tmp_path, BOOK), "ana", "ben")
    with pytest.raises(NotAllowed, match="full"):
        school.join("cy")
    assert school.room.join("Projector", "another", False, True).is_instructor


def test_only_brokers_who_had_an_order_are_ranked(tmp_path):
    school = School(plan_of(tmp_path), "ana", "dee")
    school.console.seat(school.members["dee"].number, Seat.PUBLIC)
    school.join("ben")
    assert school.customers("ben")[0].order.side is not school.customers("ana")[0].order.side
    school.play(55)
    school.join("late")
    with pytest.raises(NotAllowed, match="only watch"):
        school.send("late", "equote p buy 100@market")
    school.play()
    assert school.room.state is ClassState.OVER
    assert {row.name for row in finish(school.console.ranking())} == {"ana", "ben"}


def test_the_stock_closes_even_if_the_student_who_is_dmm_never_closes_it(tmp_path):
    text = "title Close\nassignment quiet seed=1 from=15:59 until=16:00 par=peg\ncustomer fund buy 500 at-close=500\n"
    school = School(plan_of(tmp_path, text), "ana", "dee")
    school.console.seat(school.members["dee"].number, Seat.DMM)
    side = school.customers("ana")[0].order.side
    school.send("ana", f"equote c {side.word} 300@{20 - 2 * side} discretion=4 close-only")
    school.play()
    assert (school.room.session.exchange.phase, school.view("ana").me.done) == (Phase.CLOSED, 300)


def test_an_assignment_that_cannot_work_is_refused_with_its_line(tmp_path):
    with pytest.raises(ScenarioError, match="cannot work") as error:
        School(plan_of(tmp_path, SHORT.replace("leeway=0.30", "limit=145")))
    assert error.value.line == 4


def test_in_the_shipped_classes_a_second_order_wins_no_more_and_discretion_does():
    parity, contest, _ = shipped_classes()
    for each, terms in ((parity, {}), (contest, {"discretion": 3 * CENT})):
        school = School(ClassPlan(each.path, rounds=1), *"abcd")
        plain, other = (name for name in "abcd" if school.customers(name)[0].order.side is BUY)
        school.peg(other, 900, "first", display=200, **terms)
        school.peg(other, 900, "second", display=200, **terms)
        school.peg(plain, 1800, display=400)
        school.play(90)
        done, others = (school.view(name).me.done for name in (plain, other))
        assert others >= 400
        assert abs(others - done) <= 200 if each is parity else others > 2 * done, (each.title, done, others)


def test_the_shipped_close_has_an_imbalance_to_trade_against():
    exchange = Classroom(ClassPlan(shipped_classes()[2].path)).session.exchange
    assert exchange.mandatory_imbalance and exchange.imbalance().shares > 50_000
