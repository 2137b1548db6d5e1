"""What is turned away is turned away quickly, changes nothing, and leaves the class going."""

import asyncio
import json
import ssl
from itertools import count
from pathlib import Path

import pytest
from websockets.asyncio.server import serve
from websockets.exceptions import ConnectionClosed

import floorsim
from floorsim.classroom.codes import new_certificate, new_code
from floorsim.classroom.link import open_socket
from floorsim.classroom.protocol import MAX_MESSAGE
from floorsim.model.classroom.requests import InstructorRequests
from floorsim.model.client.codec import encode
from floorsim.model.client.controls import Controls
from floorsim.model.client.wire.messages import RemoteCall, TooFast
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.visibility.roles import INSTRUCTOR, Seat
from tests.classroom.support import LONG, LOOPBACK, ByHand, Hosted, commands

IDS = count()


@pytest.fixture(scope="module")
def shared():
    with Hosted() as host, floorsim.join(host.address, host.code, "Ana") as ana:
        yield host, ana


@pytest.fixture
def host(shared):
    yield shared[0]
    assert shared[1].apply(f"equote p{next(IDS)} buy 100@19")[0]["event"] == "placed"


def requests_of(group):
    return [name for name in vars(group) if not name.startswith("_")]


def test_every_request_that_a_seat_may_not_make_is_refused_and_changes_nothing(host, tmp_path):
    path = str(tmp_path / "stolen")
    students = [
        *(("instructor", name) for name in requests_of(InstructorRequests)),
        ("instructor", "set_running", True),
        ("instructor", "look_through", INSTRUCTOR),
        *(("controls", name) for name in requests_of(Controls)),
        *((group, "current") for group in ("explore", "assignment", "lesson", "demonstration")),
        *(("", "submit", commands("equote y buy 100@19", line)) for line in ("halt news", "at 15:00")),
        ("program", "apply", commands("order x buy 100@19")),
        ("", "submit", commands("equote x buy 100@19 broker=ana")),
        ("", "submit", commands(*["cancel x"] * 251)),
        *(("seat", name) for name in ("whole_session", "report")),  # before the bell
        ("seat", "answer", 1),
    ]
    everyone = [
        *(("controls", name) for name in ("undo", "reset", "step")),
        ("controls", "save", path),
        ("controls", "export", "fills", path),
        ("instructor", "set_speed", float("nan")),
        ("instructor", "seat", 1, Seat.INSTRUCTOR),
        ("instructor", "rename", 1, ["Ana"]),
        ("instructor", "__init__"),
        ("seat", "mro"),
        ("", "outline"),
        ("ask", "order_owner", "ana:p0"),
    ]

    async def attempt():
        instructor = await ByHand.join(host, "Instructor", code=host.instructor_code, program=True)
        attempts = [(instructor, everyone)]
        for seat in (Seat.BROKER, Seat.DMM, Seat.PUBLIC):
            student = await ByHand.join(host, f"Some {seat}", program=True)
            await instructor.call("instructor", "seat", (await student.call("", "frame")).view.me.number, seat)
            attempts.append((student, students + everyone))
        await instructor.call("instructor", "set_admits_all", False)
        waiting = await ByHand.join(host, "Waiting", program=True)
        await instructor.call("instructor", "set_admits_all", True)
        assert (await waiting.call("", "frame")).snapshot is None
        reading = [("ask", "history"), ("program", "book"), ("program", "more_events")]
        attempts.append((waiting, students + everyone + reading))
        before = host.journal(), await instructor.call("controls", "command_count")
        for member, requests in attempts:
            for request in requests:
                with pytest.raises(NotAllowed):
                    await member.call(*request)
        assert (host.journal(), await instructor.call("controls", "command_count")) == before

    asyncio.run(attempt())
    assert not Path(path).exists()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"code": "00000-00000-00000"}, "not the code of the class"),
        ({"code": "1234"}, "A code has 15"),
        ({"name": "ANA"}, "has that name"),
        ({"name": " \n"}, "Give a name"),
        ({"address": f"{LOOPBACK}:port"}, "An address is written"),
    ],
)
def test_a_wrong_code_or_a_second_claim_is_turned_away(host, change, words):
    before = host.journal()
    with pytest.raises(ConnectionError, match=words):
        floorsim.join(**{"address": host.address, "code": host.code, "name": "Eve"} | change)
    assert host.journal() == before


def test_another_version_is_told_which_to_install(host):
    with pytest.raises(ConnectionError, match=f"host has floorsim {floorsim.__version__}, and this is 1.0. Install"):
        asyncio.run(ByHand.join(host, "Eve", version="1.0+0"))


def test_a_wrong_host_is_sent_nothing(tmp_path):
    (path := tmp_path / "other.pem").write_text(new_certificate())
    context, heard = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    context.load_cert_chain(path)

    async def listen(socket):
        try:
            heard.append(await socket.recv())
        except ConnectionClosed:
            heard.append("nothing")

    async def attempt():
        async with serve(listen, LOOPBACK, 0, ssl=context) as server:
            address = f"{LOOPBACK}:{server.sockets[0].getsockname()[1]}"
            with pytest.raises(ConnectionError, match="not the code of the class"):
                await asyncio.to_thread(floorsim.join, address, new_code(new_certificate()), "Ana")

    asyncio.run(attempt())
    assert heard == ["nothing"]


def test_guesses_are_slowed_but_a_seat_can_still_be_taken_back():
    async def attempt(host):
        ana = await ByHand.join(host, "Ana")
        with pytest.raises(ConnectionError, match="Too many wrong codes"):
            for guess in range(100):
                try:
                    await ByHand.join(host, "Eve", secret=f"{guess:08}")
                except ConnectionError as refusal:
                    if "not this class's code" not in str(refusal):
                        raise
        await ByHand.join(host, "Ana", token=ana.token)

    with Hosted() as host:
        asyncio.run(attempt(host))


@pytest.mark.parametrize("hello", [b"\xff", "[]", "{}", '{"version": 5}', "[" * 50_000])
def test_a_garbled_greeting_is_refused(host, hello):
    async def attempt():
        async with await open_socket(host.address, host.code) as socket:
            await socket.send(hello)
            return json.loads(await socket.recv())

    assert asyncio.run(attempt()) == {"refused": "The message is garbled."}


def test_a_garbled_message_is_refused_and_an_oversized_one_ends_the_connection(host):
    async def attempt():
        eve = await ByHand.join(host, "Garbler", program=True)
        for message in (b"", b"\xff", "text", b"[99999]", b"[" * 100_000, encode(RemoteCall([], 5, 6, 7))):
            await eve.socket.send(message)
            assert (await eve.receive()).answer.text == "The message is garbled."
        assert (await eve.do("equote p buy 100@19")).rejections == []
        with pytest.raises(ConnectionClosed):
            await eve.socket.send(b" " * (MAX_MESSAGE + 1))
            await eve.receive()

    asyncio.run(attempt())


def test_a_flood_is_refused_and_then_cut_off(host):
    async def attempt():
        eve, answers = await ByHand.join(host, "Flooder", program=True), []
        for number in range(1, 41):
            await eve.socket.send(encode(RemoteCall("", "submit", (commands(*["cancel x"] * 50),), {}, number)))
        for _ in range(40):
            answers.append((await eve.receive()).answer)
        assert TooFast in [getattr(answer, "kind", None) for answer in answers]
        for _ in range(5_000):
            await eve.socket.send(encode(RemoteCall("", "submit", (["?"] * 200,), {})))
            if isinstance(message := await asyncio.wait_for(eve.socket.recv(), LONG), str):
                break
        assert "too many messages" in json.loads(message)["refused"]

    asyncio.run(attempt())


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="It reads the host's memory as Linux gives it.")
def test_a_client_that_stops_reading_delays_nobody_and_costs_no_memory(host):
    def megabytes():
        status = Path(f"/proc/{host.process.pid}/status").read_text()
        return int(status.partition("VmRSS:")[2].split()[0]) / 1024

    async def attempt():
        deaf, bob = await ByHand.join(host, "Deaf"), await ByHand.join(host, "Bob", program=True)
        deaf.socket.transport.pause_reading()
        receipt = RemoteCall("", "submit", (commands(*[f"cancel {'x' * 50}"] * 200),), {}, 1)
        await deaf.socket.send(encode(receipt))
        before = megabytes()
        resend = encode(receipt._replace(args=([],)))  # it has the same number, so it gets the same 40 kB again
        for number in range(400):
            await deaf.socket.send(resend)
            if number % 20 == 0:
                assert (await bob.do(f"equote p{number} buy 100@19.9")).rejections == []
        await bob.call("program", "quote")
        assert megabytes() - before < 8
        deaf.socket.transport.abort()

    asyncio.run(attempt())
