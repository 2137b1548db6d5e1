"""An assignment that starts from 15:48. Up to floorsim 3.0, its market began after the on-close cut-off."""

import pytest

from floorsim.model.client.attempts import begin_attempt, resume_attempt
from floorsim.model.client.local import LocalClient
from floorsim.model.prices import BUY
from floorsim.model.storage.session_files import open_session, save_session
from floorsim.model.training.assignments.handin import make_hand_in, read_hand_in
from floorsim.model.training.assignments.strategies.headless import HeadlessRun
from floorsim.model.training.grading.hand_ins import grade_files
from floorsim.model.training.lessons.progress import Progress
from floorsim.model.work import finish
from tests.model.training.assignments.small import assignment
from tests.paths import SAMPLES

TEXT = """title A late start
assignment closing-imbalance seed=3 from=15:48 until=15:49 days=2 par=peg
customer index buy 1000 show=500
"""
# The first day was worked on 3.0, and the second on 3.1.
WORKED = [SAMPLES / "hand-ins/late-start-2.handin", SAMPLES / "hand-ins/late-start-3.handin"]


def resumed(path):
    return finish(resume_attempt(LocalClient(finish(open_session(path)).session), Progress())).session


@pytest.mark.parametrize("start", ["15:47:59", "15:48", "15:49"])
def test_the_closing_imbalance_has_been_published(start):
    run = HeadlessRun(assignment(TEXT.replace("15:48 until=15:49", f"{start} until=16:00")))
    assert run.exchange.auction().mandatory is BUY


def test_each_hand_in_is_graded_in_the_market_in_which_it_was_worked():
    rows = grade_files(WORKED, [assignment(TEXT)])
    assert [(row.debrief.score.total, row.average, row.note) for row in rows] == [(54, 65, ""), (76, 65, "")]
    assert [make_hand_in(row.debrief.tally, row.learner).mark for row in rows] == [row.hand_in.mark for row in rows]


def test_an_attempt_that_3_0_saved_goes_on_in_its_market_and_the_next_try_has_the_imbalance(tmp_path):
    old = resumed(SAMPLES / "late-start-attempt-2.floor")
    finish(old.run())
    assert make_hand_in(old.tally, "Sample Learner").mark == read_hand_in(WORKED[0]).mark
    new = finish(begin_attempt(old.assignment, Progress())).session
    finish(save_session(new, tmp_path / "new.floor"))
    assert resumed(tmp_path / "new.floor").exchange.auction().mandatory is BUY
