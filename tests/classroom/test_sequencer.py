"""The journal, a fault in a request, and what a running market gives away."""

import errno

import pytest

from floorsim.classroom.journal import JOURNAL, new_class
from floorsim.classroom.sequencer import Sequencer
from floorsim.model.classroom.plan import ClassPlan
from floorsim.model.classroom.seats import MAX_OPEN_ORDERS
from floorsim.model.client.codec import encode
from floorsim.model.client.wire.host import FAULT
from floorsim.model.client.wire.messages import RemoteCall, Reply
from floorsim.model.clock import SECOND
from floorsim.model.scenario import ScenarioError
from floorsim.model.session.record import Record
from tests.classroom.support import commands


class Class:
    def __init__(self, folder=None):
        self.folder = folder or new_class(ClassPlan(), admits_all=True)
        self.sequencer = Sequencer(self.folder)
        self.sequencer.open(1, running=True)
        self.session = self.sequencer.classroom.session
        members = self.sequencer.classroom.students or [self.sequencer.join(n, n, False, False) for n in ("ana", "bob")]
        self.ana, self.bob = map(self.sequencer.host_for, members)

    def do(self, host, number, *lines):
        call = RemoteCall("", "submit", (commands(*lines),), {}, number)
        return self.sequencer.answer(host, call, encode(call))

    def resumed(self):
        self.sequencer.journal.close()
        return Class(self.folder)


def test_a_request_that_is_sent_again_is_answered_again_even_after_a_restart():
    first = Class()
    receipt = first.do(first.ana, 7, "equote p buy 100@19")
    second = first.resumed()
    assert second.do(second.ana, 7, "equote p buy 100@19") == receipt
    assert second.session.entries == first.session.entries


def test_a_torn_last_line_is_dropped_and_a_damaged_one_is_reported():
    first = Class()
    first.do(first.ana, 1, "equote p buy 100@19")
    first.do(first.ana, 2, "cancel p")
    path = first.folder / JOURNAL
    path.write_bytes(path.read_bytes()[:-9])
    last = first.resumed().resumed()
    assert last.session.exchange.order("ana:p").left == 100
    path.write_bytes(path.read_bytes().replace(b"bob", b"bib"))
    with pytest.raises(ScenarioError, match=r"class\.journal:4: This line"):
        last.resumed()


def test_a_class_is_hosted_once():
    first = Class()
    with pytest.raises(ScenarioError, match="being hosted already"):
        Sequencer(first.folder)


def test_nothing_is_done_that_the_journal_cannot_hold(monkeypatch):
    def full(record):
        raise OSError(errno.ENOSPC, "")

    room = Class()
    before = list(room.session.entries)
    monkeypatch.setattr(room.sequencer.journal, "append", full)
    room.sequencer.tick(SECOND)
    assert "disk is full" in room.do(room.ana, 1, "equote p buy 100@19").text
    assert room.session.entries == before


def test_a_fault_in_the_middle_of_a_command_harms_only_its_sender(monkeypatch):
    def faulty(record, command, origin):
        if command.size == 666:
            raise KeyError
        start_track(record, command, origin)

    room, start_track = Class(), Record._start_track
    monkeypatch.setattr(Record, "_start_track", faulty)
    assert room.do(room.ana, 1, "equote a buy 100@19", "equote b buy 666@19") == FAULT
    assert room.do(room.bob, 1, "equote a buy 100@19").rejections == []
    room.sequencer.tick(SECOND)
    assert [bool(room.session.exchange.order(id)) for id in ("ana:a", "ana:b", "bob:a")] == [False, False, True]
    assert room.resumed().session.record.digests == room.session.record.digests


def test_open_orders_are_limited():
    room = Class()
    assert not room.do(room.ana, 1, *(f"equote p{n} buy 100@19" for n in range(MAX_OPEN_ORDERS))).rejections
    assert "Cancel some first" in room.do(room.ana, 2, "equote q buy 100@19").text
    room.do(room.ana, 3, "cancel p0")
    assert not room.do(room.ana, 4, "equote q buy 100@19").rejections


def test_hidden_orders_change_no_frame_of_a_running_market():
    def frames(hidden):
        room, sent = Class(), []
        room.do(room.ana, 1, "equote p buy 5000@19.50 peg ceiling=20.50 display=500")
        for number in range(1, 60):
            if hidden:
                room.do(room.bob, number, f"equote h{number} buy 90000@19 display=0", f"cancel h{number - 1}")
            room.sequencer.tick(SECOND // 2 if number % 3 else 0)
            room.sequencer.expire_public_markets()
            sent.append((frame := room.ana.next_frame()) and room.ana.encode(Reply(0, frame)))
        return sent

    assert frames(hidden=True) == (sent := frames(hidden=False))
    assert None in sent and len(set(sent)) > 20
