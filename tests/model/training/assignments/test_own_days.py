"""Days of one's own, copies, and the fills in a hand-in."""

import pytest

from floorsim.model.client.attempts import replay_hand_in
from floorsim.model.exchange import ENGINE_VERSION
from floorsim.model.scenario import parse_command
from floorsim.model.training.assignments import handin
from floorsim.model.training.assignments.handin import KEPT_FILLS_NOTE, make_hand_in, read_hand_in, write_hand_in
from floorsim.model.training.assignments.strategies.headless import HeadlessRun
from floorsim.model.training.grading import hand_ins
from floorsim.model.training.grading.copies import fingerprint, likeness
from floorsim.model.work import finish
from tests.model.training.assignments.small import TEXT, assignment
from tests.paths import SAMPLES

OWN = assignment(TEXT.replace(" same-day", ""))
SAMPLE = read_hand_in(SAMPLES / "hand-ins/hand-in-2.handin")
PEG = "equote {}1 buy 3000 peg ceiling=20.40 display=500 discretion=0.01"


def grade(folder, hand_in):
    write_hand_in(hand_in, folder / "a.handin")
    return hand_ins.grade_files([folder / "a.handin"], [OWN])[0]


def test_a_day_goes_by_the_name_however_it_is_spelled():
    assert len({OWN.set_for(name).seed for name in ("Ana Pérez", "perez, ANA", "Ana  Perez.")}) == 1
    ana = OWN.set_for("Ana Pérez")
    days = OWN, ana, ana.on_day(2), ana._replace(practice=1), OWN.set_for("Bo"), OWN.with_seed(4).set_for("Ana Pérez")
    assert len({each.seed for each in days}) == len(days)
    assert assignment().set_for("Bo").seed == 3


def test_the_sample_of_format_2_grades_as_it_did(tmp_path):
    graded = grade(tmp_path, SAMPLE)
    assert (graded.debrief.score.total, graded.tries, graded.note) == (24, (2, "To its end"), "")
    assert sum(each.shares for each in SAMPLE.fills) == graded.debrief.tally.filled > 0


def test_a_fresh_seal_passes_neither_another_name_nor_better_fills(tmp_path):
    cheaper = [each._replace(price=each.price - 10_000) for each in SAMPLE.fills]
    for forged in (SAMPLE._replace(learner="Bo"), SAMPLE._replace(fills=cheaper)):
        assert "does not replay as it was worked" in grade(tmp_path, forged).note
    earlier = SAMPLE._replace(fills=cheaper, mark=SAMPLE.mark._replace(engine=1))
    assert "version 1 of the simulator's engine" in grade(tmp_path, earlier).note


def test_nor_does_a_claim_to_the_first_release_s_easier_score(tmp_path):
    named = assignment(TEXT.replace("customer buy", "customer fund buy"))._replace(is_released=True)
    forged = handin.HandIn(SAMPLE.mark._replace(version=1, engine=1), "Bo", named, ())
    assert "claims to be from the first release" in grade(tmp_path, forged).note


def test_a_corrected_rule_cannot_rewrite_the_fills(tmp_path, monkeypatch):
    for module in (handin, hand_ins):
        monkeypatch.setattr(module, "ENGINE_VERSION", ENGINE_VERSION + 1)
    then = SAMPLE._replace(fills=SAMPLE.fills[:2])  # as if today's rules gave it more
    graded = grade(tmp_path, then)
    assert (handin.fill_lines(graded.debrief.tally), graded.note) == (then.fills, KEPT_FILLS_NOTE)
    assert graded.debrief.score.total < 24
    assert then.as_worked(finish(replay_hand_in(then)).assignment.tally()).filled == graded.debrief.tally.filled


def worked(prefix, *later):
    run = HeadlessRun(assignment())
    run.act(parse_command(PEG.format(prefix)))
    for number, (seconds, order) in enumerate(later, 2):
        run.advance(run.assignment.sitting.begin + seconds * 10**9)
        run.act(parse_command(f"equote {prefix}{number} {order}"))
    run.advance()
    return fingerprint(run.tally)


TAKES = [(20, "buy 200@market"), (50, "buy 200@market"), (80, "buy 200@market")]


@pytest.mark.parametrize(
    ("one", "other", "is_copy"),
    [
        (TAKES[:1], TAKES[:1], True),
        (TAKES, [*TAKES, (90, "buy 100@19.70")], True),
        (TAKES, [*TAKES[:2], (80, "buy 300@market")], True),
        ([], [], False),
        (TAKES, [(seconds + 3, order) for seconds, order in TAKES], False),
    ],
)
def test_a_copy_is_found_whatever_its_ids(one, other, is_copy):
    assert bool(likeness(worked("a", *one), worked("b", *other))) == is_copy


def test_fills_in_the_error_account_are_in_the_file(tmp_path):
    run = HeadlessRun(assignment())
    run.act(parse_command("equote m1 buy 4500@market"))
    run.advance()
    write_hand_in(made := make_hand_in(run.tally, "Ana"), tmp_path / "a.handin")
    assert read_hand_in(tmp_path / "a.handin").fills == made.fills
    assert sum(each.shares for each in made.fills if each.fault == "overfilled") == 500
