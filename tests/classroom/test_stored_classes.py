"""The class journal as a stored format. Each sample was written by its release, and has every kind of request."""

import shutil
from inspect import isfunction
from pathlib import Path
from typing import get_args

import pytest

from floorsim.classroom.journal import CLASS_FORMAT, JOURNAL, new_class
from floorsim.classroom.sequencer import Sequencer
from floorsim.model.classroom.member_host import MemberHost, is_journalled
from floorsim.model.classroom.plan import ClassPlan
from floorsim.model.classroom.requests import InstructorRequests, SeatRequests
from floorsim.model.client import codec
from floorsim.model.client.wire.messages import Failure, RemoteCall
from floorsim.model.commands import Command
from floorsim.model.scenario import ScenarioError
from floorsim.model.storage.journal import decode, encode
from tests.classroom.support import commands

SAMPLES = Path(__file__).parent.parent / "samples"
# As the release that wrote each had them: the outcomes of the first round's brokers, and the second round's digest.
AS_HOSTED = {
    1: ([1361997676, 1312703455, 422498152], 0xCCE18C07),
    2: ([3345806250, 3345806250, 2070340819], 0x207EE537),
}


def standing(sequencer):
    classroom = sequencer.classroom
    return [each.outcome() for each in classroom.results[0].tallies.values()], classroom.session.record.digests[-1]


@pytest.mark.parametrize("format", range(1, CLASS_FORMAT + 1))
def test_a_class_of_each_format_resumes_as_it_was_and_can_go_on(format, tmp_path, monkeypatch):
    def watched(host, call):
        calls.append(call)
        result = answer(host, call)
        assert not isinstance(result, Failure)
        return result

    calls, answer = [], MemberHost.answer
    monkeypatch.setattr(MemberHost, "answer", watched)
    sequencer = Sequencer(folder := shutil.copytree(SAMPLES / f"class-{format}", tmp_path / "class"))
    assert standing(sequencer) == AS_HOSTED[format]
    assert [each.name for each in sequencer.classroom.students] == ["Ana María", "Bo Li", "Program", "Dee"]
    if format == CLASS_FORMAT:
        groups = {"seat": SeatRequests, "instructor": InstructorRequests}
        named = [(key, name) for key in groups for name, each in vars(groups[key]).items() if isfunction(each)]
        changes = {each for each in named if each[1][0] != "_" and is_journalled(RemoteCall(*each, (), {}))}
        assert {call[:2] for call in calls} == {*changes, ("", "submit"), ("program", "apply")}
        sent = {type(each) for call in calls if call.method == "submit" for each in call.args[0]}
        assert sent | {type(call.args[0]) for call in calls if call.method == "deal"} == set(get_args(Command))
        return
    sequencer.open(1, running=True)
    call = RemoteCall("", "submit", (commands("order late buy 100@19"),), {}, 1)
    sequencer.answer(sequencer.host_for(sequencer.classroom.members[1]), call, codec.encode(call))
    sequencer.journal.close()
    assert standing(Sequencer(folder)) == standing(sequencer) != AS_HOSTED[format]


def written(*records, **head):
    path = new_class(ClassPlan(), admits_all=True) / JOURNAL
    path.write_bytes(b"".join(map(encode, (decode(path.read_bytes()) | head, *records))))
    return path.parent


def test_tags_are_read_by_the_names_that_the_journal_gives_them():
    stamp = {"format": 2, "version": "3.4.0+0", "engine": 2, "generator": 1}
    folder = written(
        {"join": ["teacher", "", False, True]},
        stamp | {"types": ["NoLongerHere", "dict", "RemoteCall", "tuple"]},
        {"member": 1, "request": '[2,"instructor","set_speed",[3,5],[1]]'},
    )
    assert Sequencer(folder).classroom.speed == 5


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ({"format": CLASS_FORMAT + 1, "types": None}, "hosted with a later floorsim, 9.0. Upgrade"),
        ({"engine": 99}, "other rules .* Resume it with floorsim 9.0,"),
        ({"generator": 99}, "another simulated market .* Resume it with floorsim 9.0,"),
        ({"types": []}, "cannot read. Resume it with floorsim 9.0,"),
        ({"code": None}, "not the journal of a class"),
    ],
)
def test_a_class_that_cannot_be_replayed_is_refused_with_the_cause(head, cause):
    with pytest.raises(ScenarioError, match=rf"class\.journal:1: .*{cause}"):
        Sequencer(written(version="9.0+0", **head))


def test_a_request_that_is_gone_is_not_passed_over():
    request = codec.encode(RemoteCall("instructor", "call", (), {})).decode()
    with pytest.raises(ScenarioError, match=r'journal:3: This class has the request "call"'):
        Sequencer(written({"join": ["teacher", "", False, True]}, {"member": 1, "request": request}))
