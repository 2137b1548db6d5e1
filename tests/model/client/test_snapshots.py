"""Snapshots never change, and come through the encoding whole."""

import random

import pytest

from floorsim.model.client.codec import decode, encode
from floorsim.model.client.local import LocalClient
from floorsim.model.client.remote import RemoteClient
from floorsim.model.client.wire.frames import FrameReader, FrameWriter
from floorsim.model.client.wire.host import Host
from floorsim.model.client.wire.messages import ASK, Failure, RemoteCall
from floorsim.model.client.wire.public_market import PublicMarket
from floorsim.model.commands import Amend, At, Wait
from floorsim.model.prices import BUY, CENT, format_price, round_down
from floorsim.model.scenario import parse_command
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.visibility.roles import INSTRUCTOR, MARKET_MAKER, PUBLIC, broker
from floorsim.model.visibility.rows import Rows
from floorsim.model.work import finish
from tests.model.session.support import running

PEG = parse_command("equote p buy 50000@19.50 peg ceiling=20.50 display=500 discretion=0.02")


def fields_of(snapshot):
    return [list(field) if isinstance(field, Rows) else field for field in snapshot._replace(ask=None)]


def everything(snapshot):
    ask, fields = snapshot.ask, fields_of(snapshot)
    story = list(ask.story("p")), list(ask.story_types("p")), ask.order("p"), ask.placement("p"), ask.missed("p")
    charts = ask.history(), ask.order_history("p"), ask.heat()
    return fields, story, charts, ask.depth(BUY), ask.auction(), ask.events(), list(ask.commands())


def wander(client, draw):
    """Do one of the things that change the present or the past."""
    controls, length = client.controls, client.snapshot().length
    draw.choice([
        lambda: controls.advance(None, 150, None),
        lambda: controls.advance(None, 150, None),
        lambda: client.seek(draw.randrange(length + 1)),
        lambda: client.submit([PEG]),
        lambda: client.submit(controls.send(BUY.opposite, 900)),
        lambda: finish(controls.undo()),
        lambda: finish(controls.set_rulebook(draw.choice([2009, 2011]))),
        lambda: controls.set_role(draw.choice([INSTRUCTOR, MARKET_MAKER, PUBLIC, broker()])),
    ])()  # fmt: skip


@pytest.mark.parametrize("seed", range(3))
def test_a_snapshot_and_its_answers_never_change(seed):
    client, draw, taken = LocalClient(running(300)), random.Random(seed), []
    client.submit([PEG._replace(id="first")])
    for _ in range(25):
        wander(client, draw)
        taken.append((client.snapshot(), everything(client.snapshot())))
    assert len({snapshot.epoch for snapshot, _ in taken}) > 2
    for snapshot, then in taken:
        assert everything(snapshot) == then


@pytest.mark.parametrize("seed", range(3))
def test_a_remote_client_sees_what_a_local_one_does(seed):
    local, draw = LocalClient(running(300)), random.Random(seed)
    remote = RemoteClient(Host(local).reply)
    remote.submit([PEG])
    for _ in range(25):
        wander(remote, draw)
        assert repr(everything(remote.snapshot())) == repr(everything(local.snapshot()))


def test_a_log_is_sent_as_its_changes():
    host, sizes = Host(LocalClient(running(6_000))), []
    remote = RemoteClient(lambda request: sizes.append(len(reply := host.reply(request))) or reply)
    prints = len(remote.snapshot().tape)
    first = sum(sizes)
    remote.controls.advance(None, 100, None)
    assert len(remote.snapshot().tape) > prints
    assert sizes[-1] < first / 5


def test_values_keep_their_types():
    value = [At(5), Wait(5), (BUY, 1, True), {BUY: frozenset({10**30})}, At]
    assert repr(decode(encode(value))) == repr(value)


def test_a_live_object_cannot_be_sent():
    with pytest.raises(TypeError, match="Exchange"):
        encode([running(1).exchange])


@pytest.mark.parametrize(
    ("target", "method"),
    [("", "outline"), ("", "session"), ("", "reply"), ("session", "reset"), (ASK, "track"), (ASK, "order_owner")],
)
def test_the_host_answers_nothing_outside_the_interface(target, method):
    host = Host(LocalClient(running(1), broker("ana")))
    RemoteClient(host.reply).snapshot()
    _, failure, changed = decode(host.reply(encode(RemoteCall(target, method, (), {}))))
    assert (failure.kind, changed) == (NotAllowed, False)


@pytest.mark.parametrize("message", [b"", b"\xff", b"[]", b"[99999]", b"[5,[1.5]]", b"7", b"[" * 100_000])
def test_a_garbled_message_gets_a_refusal(message):
    assert decode(Host(LocalClient(running(1))).reply(message)).answer == Failure(ValueError, "The message is garbled.")


RIVALRY = (
    "equote {id} {side} 900@{price}",
    "equote {id} {side} 900@{price} display=0",
    "equote {id} {side} 2000@{price} peg limit={price} display=200",
    "equote {id} {side} 1500@{price} discretion=0.04 display=100",
    "block {id} {side} 5000@{price}",
    "cancel {old}",
    "amend {old} size=300",
)


def trade(client, number, draw):
    price = format_price(round_down(client.session.view.last_sale + draw.randrange(-3, 4) * CENT))
    words = {"id": f"o{number}", "old": f"o{draw.randrange(number + 1)}", "side": draw.choice(["buy", "sell"])}
    client.submit([parse_command(draw.choice(RIVALRY).format(price=price, **words))])


@pytest.mark.parametrize("seed", range(3))
def test_frames_made_from_the_public_market_give_each_seat_its_own_snapshot(seed):
    session, draw = running(600), random.Random(seed)
    roles = broker("ana"), broker("bob"), PUBLIC, MARKET_MAKER
    public, clients = PublicMarket(session), [LocalClient(session, role) for role in roles]
    seats = [(client, FrameWriter(client, public), FrameReader()) for client in clients]
    for number in range(60):
        trade(draw.choice(clients[:2]), number, draw)
        session.advance(None, draw.choice([0, 20]))
        if draw.random() < 0.3:
            client = draw.choice(clients)
            client.seek(client.snapshot().length - draw.choice([0, 0, 30, 150]))
        public.expire()
        for client, writer, reader in seats:
            while frame := writer.write():
                reader.read(decode(encode(frame)))
            assert fields_of(reader.snapshot) == fields_of(client.snapshot())
    assert all(client.snapshot().fills for client in clients[:2])


@pytest.mark.parametrize("role", [broker("ana"), INSTRUCTOR])
def test_a_latecomer_gets_the_latest_rows_and_keeps_every_open_order_but_few_finished(role, monkeypatch):
    monkeypatch.setattr("floorsim.model.client.wire.frames.BACKLOG", backlog := 8)
    monkeypatch.setattr("floorsim.model.client.wire.frames.PAGE", 3)
    monkeypatch.setattr("floorsim.model.pages.PAGE_LENGTH", 4)
    session, draw = running(600), random.Random(1)
    rivals = [LocalClient(session, broker(name)) for name in ("ana", "bob")]
    client = LocalClient(session, role, shared=True)
    for rival in rivals:
        rival.submit([parse_command("equote oldest buy 500@15.00")])
    for number in range(100):
        trade(draw.choice(rivals), number, draw)
    client.seek(10**9)
    skipped = {name: len(getattr(client.snapshot(), name)) - backlog for name in ("tape", "fills")}
    assert min(skipped.values()) > 0
    writer, reader = FrameWriter(client, public := PublicMarket(session)), FrameReader()
    for number in range(100, 250):
        client.seek(10**9)
        public.expire()
        while frame := writer.write():
            reader.read(decode(encode(frame)))
        got, whole = reader.snapshot, client.snapshot()
        assert all(list(getattr(got, name)) == getattr(whole, name)[first:] for name, first in skipped.items())
        assert list(got.my_orders.values()) == [each for each in whole.my_orders.values() if each.id in got.my_orders]
        needed = {*list(whole.my_orders)[-backlog:], *(each.id for each in whole.my_orders.values() if each.left)}
        assert {"ana:oldest"} < needed <= got.my_orders.keys()
        trade(draw.choice(rivals), number, draw)
    assert len(got.my_orders) < len(needed) + 2 * backlog < len(whole.my_orders)


@pytest.mark.parametrize(
    ("method", "args"),
    [
        ("seek", ("1",)),
        ("seek", (1.5,)),
        ("seek", ()),
        ("seek", (1, 2)),
        ("new_id", (None,)),
        ("submit", ("cancel p",)),
        ("submit", ([PUBLIC],)),
        ("submit", ([PEG], 7)),
        ("submit", ([PEG._replace(size=None)],)),
        ("submit", ([PEG._replace(size=10**20)],)),
        ("submit", ([PEG._replace(terms=5)],)),
        ("submit", ([PEG._replace(id="x buy 100@20 broker=bob #")],)),
        ("submit", ([PEG._replace(id="x\nhalt news")],)),
        ("submit", ([Amend("p", (("broker", "bob"), 3))],)),
    ],
)
def test_a_request_with_the_wrong_arguments_is_refused(method, args):
    session = running(1)
    before = list(session.entries)
    with pytest.raises(NotAllowed):
        getattr(RemoteClient(Host(LocalClient(session, broker("ana"))).reply), method)(*args)
    assert session.entries == before
