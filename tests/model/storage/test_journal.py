import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from floorsim.model.scenario import ScenarioError
from floorsim.model.session.session import Session
from floorsim.model.storage.journal import Journal, decode, encode
from floorsim.model.storage.recovery import abandoned, discard, recover
from floorsim.model.storage.session_files import open_session, save_session
from floorsim.model.work import finish
from tests.model.session.support import (
    ACTIONS,
    PEG,
    act,
    assert_comes_back,
    histories,
    lines,
    opened,
    past,
    perform,
    recovered,
    running,
)
from tests.paths import ROOT, SAMPLES

DOOMED = """
from floorsim.model.storage.journal import Journal
from tests.model.session.support import act, running
session = running(400)
Journal(session)
for number in range(10**6):
    session.advance(None, 20)
    act(session, f"equote u{number} buy 100@19")
    print(len(session.entries), flush=True)
"""


def full(_):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("wanted", [True, False])
def test_taking_over_from_the_simulated_dmm_is_recovered(wanted, tmp_path):
    session = running(400)
    session.take_over(not wanted)
    journal = Journal(session)
    session.take_over(wanted)
    assert recovered(journal.path.read_bytes(), tmp_path)[0].history.taken_over is wanted
    journal.close()


def test_a_killed_process_is_recovered_and_its_market_carries_on():
    with subprocess.Popen([sys.executable, "-c", DOOMED], cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            confirmed = [int(process.stdout.readline()) for _ in range(10)][-1]
            assert abandoned() == []  # a running copy keeps its journal
        finally:
            process.kill()
    [(path, *_)] = abandoned()
    session, journal, warnings = finish(recover(path))
    assert (warnings, session.history.unsaved, abandoned()) == ((), True, [])
    assert session.view.position == len(session.entries) >= confirmed
    with pytest.raises(ScenarioError, match="Another running copy"):
        finish(recover(journal.path))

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
        lambda: finish(session.switch_to(session.history.forks[0])),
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
    again, warnings = recovered(journal.path.read_bytes(), tmp_path)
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
    for data, cause in ((encode({"version": 3}), "newer floorsim"), (encode({"version": 1, "stand": 0}), "damaged")):
        with pytest.raises(ScenarioError, match=cause):
            recovered(data, tmp_path)


@pytest.fixture
def long_day(tmp_path):
    """Saved with a fork, opened, and then gone from the disk."""
    session = opened("".join(f"order b{number} buy 100@19\n" for number in range(2_500)))
    session.advance(None, 5)
    act(session, "cancel b1")
    session.seek(2)
    act(session, "cancel b0")
    finish(save_session(session, path := tmp_path / "long.floor"))
    session = finish(open_session(path)).session
    path.unlink()
    return session


def test_no_change_waits_for_a_long_file_to_be_printed_again(long_day, tmp_path):
    session, journal = long_day, Journal(long_day)
    for change in (
        lambda: act(session, "order u1 buy 100@20"),
        lambda: session.seek(1),
        lambda: act(session, "order u2 buy 100@20"),
        lambda: finish(session.undo()),
        lambda: finish(session.redo()),
        lambda: finish(session.switch_to(session.history.forks[0])),
        session.reset,
    ):
        change()
        data = journal.path.read_bytes()
        again, warnings = recovered(data, tmp_path)
        assert (histories(again), warnings, data.count(b"order b") < 50) == (histories(session), (), True)
    journal.close()


@settings(max_examples=12)
@given(st.lists(ACTIONS, max_size=10), st.lists(ACTIONS, max_size=6))
def test_any_history_is_recovered_twice_over(tmp_path_factory, before, after):
    folder, session = tmp_path_factory.mktemp("twice"), running(350)
    finish(save_session(session, folder / "day.floor"))
    session = finish(open_session(folder / "day.floor")).session
    journal = Journal(session)
    for actions in (before, after):
        for action in actions:
            perform(session, *action)
        [(path, lock)], expected = journal.hand_over(), histories(session)
        lock.release()
        session, journal, warnings = finish(recover(path))
        assert (histories(session), warnings, path.exists()) == (expected, (), False)
    journal.close()


def test_the_old_journal_stands_until_the_new_one_is_whole(tmp_path, monkeypatch):
    old = Path(shutil.copy(SAMPLES / "journals/autosave-1.journal", tmp_path))
    data = old.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        session, journal, _ = finish(recover(old))
        act(session, "order b9 buy 100@19")
        assert ("the disk is full" in journal.error, old.read_bytes(), abandoned(tmp_path)) == (True, data, [])
    journal.retry()
    assert (journal.error, old.exists()) == (None, False)
    assert_comes_back(journal, session, tmp_path)


def test_a_recovered_journal_names_the_engine_that_goes_on_with_it(tmp_path, monkeypatch):
    monkeypatch.setattr("floorsim.model.storage.journal.ENGINE_VERSION", 77)
    _, journal, _ = finish(recover(Path(shutil.copy(SAMPLES / "journals/autosave-1.journal", tmp_path))))
    assert decode(journal.path.read_bytes().splitlines(keepends=True)[0])["engine"] == 77
    journal.close()


def test_only_journals_that_surely_hold_no_work_are_cleared_away(tmp_path):
    journal = Journal(session := opened("title Monday"))
    idle = journal.path.read_bytes()
    act(session, "order b1 buy 100@20")
    worked = journal.path.read_bytes()
    journal.close()
    kept = {"worked": worked, "torn": worked + b"123", "damaged": worked[:-9] + b"\n", "newer": encode({"version": 99})}
    for name, data in (kept | {"idle": idle, "empty": b"", "unfinished": idle[:-9]}).items():
        (tmp_path / f"{name}.journal").write_bytes(data)
    titles = {each.path.stem: each.title for each in abandoned(tmp_path)}
    assert titles == {"worked": "Monday", "torn": "Monday", "damaged": "", "newer": ""}
    assert {path.stem for path in tmp_path.iterdir()} == set(kept)


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be deleted there")
def test_a_journal_that_is_deleted_is_written_again(long_day, tmp_path):
    journal = Journal(long_day)
    shutil.rmtree(journal.path.parent)
    act(long_day, "order u1 buy 100@20")
    assert abandoned() == []
    assert_comes_back(journal, long_day, tmp_path)


def test_two_sessions_never_share_a_journal():
    one, other = Journal(Session()), Journal(Session())
    discard(one.path)
    assert (one.path != other.path, one.path.exists(), abandoned()) == (True, True, [])
    one.close()
    other.close()


def test_a_full_disk_is_reported_and_nothing_is_missing_once_there_is_room(tmp_path, monkeypatch):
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


@pytest.mark.parametrize("version", [1, 2])
def test_a_journal_of_each_version_is_still_recovered(version, tmp_path):
    shutil.copy(SAMPLES / f"journals/autosave-{version}.journal", tmp_path)
    session, journal, warnings = finish(recover(abandoned(tmp_path)[0].path))
    journal.close()
    assert (warnings, session.view.position, session.view.order("p1").filled, len(session.history.forks)) == (
        (),
        9,
        100,
        1,
    )
