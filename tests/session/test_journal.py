import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from floorsim.model.scenario import ScenarioError
from floorsim.model.session import Session, finish
from floorsim.model.session.journal import Journal, encode
from floorsim.model.session.recovery import abandoned, discard, recover
from tests.session.support import PEG, act, histories, lines, opened, past, running

ROOT = Path(__file__).parents[2]

DOOMED = """
from floorsim.model.session.journal import Journal
from tests.session.support import act, running
session = running(400)
Journal(session)
for number in range(10**6):
    session.advance(None, 20)
    act(session, f"equote u{number} buy 100@19")
    print(len(session.entries), flush=True)
"""


def recovered(data, folder):
    path = folder / "left.journal"
    path.write_bytes(data)
    session, journal, warnings = finish(recover(path))
    journal.close()
    return session, warnings


@pytest.mark.parametrize("wanted", [True, False])
def test_taking_over_from_the_simulated_dmm_is_recovered(wanted, tmp_path):
    session = running(400)
    session.take_over(not wanted)
    journal = Journal(session)
    session.take_over(wanted)
    assert recovered(journal.path.read_bytes(), tmp_path)[0].timeline.taken_over is wanted
    journal.close()


def test_a_killed_process_is_recovered_and_its_market_carries_on():
    with subprocess.Popen([sys.executable, "-c", DOOMED], cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            confirmed = [int(process.stdout.readline()) for _ in range(10)][-1]
            assert abandoned() == []  # a running copy keeps its journal
        finally:
            process.kill()
    [(path, _)] = abandoned()
    session, journal, warnings = finish(recover(path))
    assert (warnings, session.unsaved, abandoned()) == ((), True, [])
    assert session.view.position == len(session.entries) >= confirmed
    with pytest.raises(ScenarioError, match="Another running copy"):
        finish(recover(path))

    expected = running(400)
    for number in range(len(session.view.my_orders()) - 1):
        expected.advance(None, 20)
        act(expected, f"equote u{number} buy 100@19")
    session.advance(None, 100)
    expected.advance(None, len(session.entries) - len(expected.entries))
    assert past(session.view) == past(expected.view)
    journal.close()
    assert list(path.parent.iterdir()) == []


def test_cut_off_at_any_byte_it_gives_a_state_that_the_session_was_in(tmp_path):
    session = opened(PEG)
    journal, states = Journal(session), []
    for change in (
        lambda: None,
        lambda: session.seek(4),
        lambda: act(session, "cancel p1", "order u1 buy 100@19"),
        lambda: session.bookmark("here"),
        lambda: finish(session.set_rulebook(2006)),
        lambda: session.seek(3),
        lambda: act(session, "amend p1 ceiling=20.09"),
        lambda: finish(session.undo()),
        lambda: finish(session.redo()),
        lambda: finish(session.switch_to(session.forks[0])),
        session.reset,
    ):
        change()
        states.append((journal.path.stat().st_size, histories(session)))
    data = journal.path.read_bytes()
    journal.close()
    for size in {*range(states[0][0], len(data), 37), *(end - cut for end, _ in states[1:] for cut in (0, 1))}:
        again, warnings = recovered(data[:size], tmp_path)
        assert (histories(again), warnings) == ([each for end, each in states if end <= size][-1], ())
    with pytest.raises(ScenarioError, match="holds no session"):
        recovered(data[:20], tmp_path)


def test_a_recovered_journal_carries_on_past_its_torn_line(tmp_path):
    session = Session()
    journal = Journal(session, "mine.floor")
    act(session, "order b1 buy 100@20")
    path = tmp_path / "torn.journal"
    path.write_bytes(journal.path.read_bytes() + b'12345678 {"lin')
    journal.close()
    session, journal, _ = finish(recover(path))
    act(session, "order b2 buy 100@20")
    again, warnings = recovered(path.read_bytes(), tmp_path)
    assert (journal.name, lines(again.entries), warnings) == ("mine.floor", lines(session.entries), ())
    journal.close()


def test_damage_is_reported(tmp_path):
    session = Session()
    journal = Journal(session)
    act(session, "order b1 buy 100@20")
    act(session, "order b2 buy 100@20")
    data = journal.path.read_bytes()
    journal.close()
    again, [warning] = recovered(data.replace(b"b2", b"b3"), tmp_path)
    assert (lines(again.entries), "damaged" in warning) == (["order b1 buy 100@20.00"], True)
    for data, cause in ((encode({"version": 2}), "newer floorsim"), (encode({"version": 1, "stand": 0}), "damaged")):
        with pytest.raises(ScenarioError, match=cause):
            recovered(data, tmp_path)


def test_a_long_scenario_is_written_a_part_at_a_time(tmp_path):
    session = opened("wait 1s\n" * 5_000)
    journal = Journal(session)
    session.advance(None, 10)
    act(session, "order b1 buy 100@20")
    finish(journal.catch_up())
    assert not journal.behind
    assert histories(recovered(journal.path.read_bytes(), tmp_path)[0]) == histories(session)
    journal.close()


def test_two_sessions_never_share_a_journal():
    one, other = Journal(Session()), Journal(Session())
    discard(one.path)
    assert (one.path != other.path, one.path.exists(), abandoned()) == (True, True, [])
    one.close()
    other.close()


def test_a_full_disk_is_reported_and_nothing_is_missing_once_there_is_room(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    session = Session()
    journal = Journal(session)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        act(session, "order b1 buy 100@20")
        assert "the disk is full" in journal.error
    act(session, "order b2 buy 100@20")
    assert journal.error is None
    assert histories(recovered(journal.path.read_bytes(), tmp_path)[0]) == histories(session)
    journal.close()


def test_a_folder_that_cannot_be_made_is_reported_and_the_session_goes_on(tmp_path):
    (tmp_path / "file").touch()
    session = Session()
    journal = Journal(session, folder=tmp_path / "file" / "journals")
    act(session, "order b1 buy 100@20")
    assert (journal.error.startswith("Autosave is not working"), session.view.position) == (True, 1)
    assert abandoned(tmp_path / "file" / "journals") == []
    journal.close()


def test_a_journal_of_version_1_is_still_recovered(tmp_path):
    shutil.copy(ROOT / "tests" / "samples" / "autosave-1.journal", tmp_path)
    session, journal, warnings = finish(recover(abandoned(tmp_path)[0].path))
    journal.close()
    assert (warnings, session.view.position, session.view.order("p1").filled, len(session.forks)) == ((), 9, 100, 1)
