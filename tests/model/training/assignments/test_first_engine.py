"""Files written under version 1 of the engine, before contra-size bounds held in an auction."""

import shutil
from pathlib import Path

import pytest

from floorsim.cli import main
from floorsim.model.client.attempts import replay_hand_in, resume_attempt
from floorsim.model.client.local import LocalClient
from floorsim.model.clock import time_of_day
from floorsim.model.scenario import parse_scenario
from floorsim.model.storage.recovery import recover
from floorsim.model.storage.session_files import load_scenario, open_session, save_session
from floorsim.model.training.assignments.debrief import RELEASED_NOTE
from floorsim.model.training.assignments.handin import CORRECTED_NOTE, read_hand_in, write_hand_in
from floorsim.model.training.assignments.tally import FillMethod
from floorsim.model.training.grading.hand_ins import grade_files
from floorsim.model.training.grading.results import write_results
from floorsim.model.training.lessons.progress import Progress
from floorsim.model.work import finish
from tests.paths import SAMPLES

CLOSING = SAMPLES / "hand-ins/closing-1.handin"


def in_the_close(tally):
    return sum(each.shares for each in tally.fills if each.method is FillMethod.CLOSE)


def grade(path):
    return grade_files([path], [read_hand_in(CLOSING).assignment])[0]


def test_a_hand_in_that_followed_the_old_brief_keeps_its_closing_fill():
    graded = grade(CLOSING)
    assert (in_the_close(graded.debrief.tally), graded.note) == (5000, RELEASED_NOTE)
    assert in_the_close(finish(replay_hand_in(graded.hand_in)).assignment.tally()) == 5000


@pytest.mark.parametrize("drift", [-300, 300])
def test_its_commands_are_placed_by_time(tmp_path, drift):
    work = read_hand_in(CLOSING)
    drifted = work._replace(moves=[move._replace(after=move.after + drift) for move in work.moves])
    write_hand_in(drifted, tmp_path / "a.handin")
    for tally in (grade(tmp_path / "a.handin").debrief.tally, finish(replay_hand_in(drifted)).assignment.tally()):
        assert [move[:2] for move in tally.moves] == [move[:2] for move in work.moves]


def test_a_changed_outcome_is_graded_with_a_note_in_the_table_and_the_report(tmp_path):
    (row,) = write_results(grade_files([SAMPLES / "hand-ins/buyback-1.handin"], []), tmp_path).rows
    assert [each.total for _, each in row.debrief.comparison()] == [71, 19, 11, 71]
    assert (row.debrief.score.measures.filled, row.note) == (9216, f"{CORRECTED_NOTE} {RELEASED_NOTE}")
    assert (
        row.hand_in.replay_note(finish(replay_hand_in(row.hand_in)).assignment.tally()) == CORRECTED_NOTE
    )  # as the window opens it
    assert all(CORRECTED_NOTE in (tmp_path / name).read_text("utf-8") for name in ("class.csv", row.report))


def test_an_attempt_saved_before_the_close_goes_on_to_its_closing_fill():
    session, warnings = finish(open_session(SAMPLES / "closing-attempt-1.floor"))
    assert ["c1" in each and "close-only" in each for each in warnings] == [True]
    attempt = finish(resume_attempt(LocalClient(session), Progress())).session
    assert "Close only" in attempt.assignment.brief
    assert time_of_day(15, 59, 29) < attempt.view.clock <= time_of_day(15, 59, 30)
    finish(attempt.run())
    assert in_the_close(attempt.tally) == 5000


def test_a_session_and_a_journal_keep_their_closing_fills_and_then_save_as_they_are(tmp_path):
    recovered = finish(recover(Path(shutil.copy(SAMPLES / "journals/closing-1.journal", tmp_path))))
    recovered.journal.close()
    for session, *_, warnings in (finish(open_session(SAMPLES / "closing-session-1.floor")), recovered):
        orders = [session.exchange.order(id) for id in "de"]
        assert [(order.filled, order.terms.close_only) for order in orders] == [(1000, True), (300, False)]
        assert (len(session.entries), len(warnings)) == (8, 1)
        finish(save_session(session, tmp_path / "again.floor"))
        again, warnings = finish(open_session(tmp_path / "again.floor"))
        assert (again.entries, warnings) == (session.entries, ())


def test_so_does_a_session_that_is_run_in_the_terminal(capsys):
    assert main(["run", str(SAMPLES / "closing-session-1.floor")]) == 0
    said = capsys.readouterr()
    assert "d bought 1,000 at an average of 20.05" in said.out
    assert "made close-only" in said.err


SELLER = "order s sell 600@20.05; close"


@pytest.mark.parametrize(
    ("engine", "lines", "migrated"),
    [
        (1, "equote d buy 900@20 discretion=0.10; amend d contra-min=5000;" + SELLER, True),
        (1, "equote d buy 900@20 discretion=0.10 contra-min=5000; at 16:00; trade auction 900@20.05", True),
        (2, "equote d buy 900@20 discretion=0.10 contra-min=5000;" + SELLER, False),
        (1, "equote d buy 900@20 discretion=0.01 contra-min=5000;" + SELLER, False),
        (1, "equote d buy 900@20 discretion=0.10 contra-min=5000; amend d discretion=none;" + SELLER, False),
        (1, "equote d buy 2000@20 discretion=0.10 contra-min=700; order t sell 700@20.01;" + SELLER, False),
        (1, "equote d buy 900@20 discretion=0.10 contra-min=50000; order s sell 600@20.05", False),
        (1, "equote d buy 900@20 discretion=0.10 contra-min=50000; at 15:58", True),
        (1, "equote d buy 900@20 discretion=0.10 contra-min=500; at 15:58", False),
        (1, "equote d buy 900@20 discretion=0.10 contra-min=1000000", True),
    ],
)
def test_only_an_order_that_would_lose_its_closing_fill_is_changed(engine, lines, migrated):
    text = f"saved engine={engine} commands=0 digest=0\n" + lines.replace(";", "\n")
    session, _ = finish(load_scenario(parse_scenario(text)))
    finish(session.run())
    assert session.exchange.order("d").terms.close_only is migrated
