"""A class on loopback, beside a bare server on the same library that journals and broadcasts as many bytes.

Each seat has a customer, is sent a window's frames, and sends two commands a second into the volatile market.
The instructor is sent its frames too.
FLOORSIM_CLASS_SECONDS says how long a run lasts, and FLOORSIM_CLASS_MINUTES how long a class is played for the figures
on memory: 0 skips them.
"""

import asyncio
import os
import random
import resource
import ssl
import tempfile
from itertools import count
from pathlib import Path
from statistics import quantiles
from threading import Thread
from time import monotonic, process_time
from typing import NamedTuple

from websockets.asyncio.server import broadcast, serve

from floorsim.classroom.hosting import host_class
from floorsim.classroom.journal import CERTIFICATE, JOURNAL, ClassJournal, new_class
from floorsim.classroom.protocol import SOCKET_OPTIONS
from floorsim.classroom.sequencer import Sequencer
from floorsim.classroom.server import FRAME
from floorsim.model.classroom.plan import ClassPlan
from floorsim.model.classroom.requests import InstructorRequests, SeatRequests, whole_session
from floorsim.model.client.codec import decode, encode
from floorsim.model.client.wire.messages import Failure, RemoteCall, Reply
from floorsim.model.clock import SECOND
from floorsim.model.prices import DOLLAR
from floorsim.model.work import finish
from tests.classroom.support import LOOPBACK, PROCESSES, ByHand, commands

SECONDS = int(os.environ.get("FLOORSIM_CLASS_SECONDS", "30"))
MINUTES = int(os.environ.get("FLOORSIM_CLASS_MINUTES", "60"))
PLAN = ClassPlan(preset="volatile", seed=1)
DEAL = RemoteCall("instructor", "deal", (*commands("customer pension buy 1000000"), 0, True), {}, 1)
_PUSHED = encode(Reply(0, None)).partition(b"null")[0]


class Run(NamedTuple):
    p99: float  # seconds from a command to its acknowledgement
    longest_gap: float  # between two frames, for any seat
    processor: float  # the host's seconds, for each second of commands
    journalled: int  # bytes for each command, as is the next
    acknowledged: int
    pushed: int  # bytes for each seat and frame


def requests(seat, last_sale=lambda: 20):
    """In turn an order near the price, a third of them pegs or d-Quotes, and the cancellation of an earlier one."""
    draw = random.Random(seat)
    for number in count():
        side, sign = draw.choice([("buy", 1), ("sell", -1)])
        price = last_sale() - sign * draw.randrange(-2, 10) / 100
        terms = draw.choice(["", "", "", "display=100", "discretion=0.02", f"peg limit={price + sign / 10:.2f}"])
        for step, line in enumerate([f"equote o{number} {side} 300@{price:.2f} {terms}", f"cancel o{number - 2}"], 1):
            yield RemoteCall("", "submit", (commands(line),), {}, 2 * number + step)


def report_processor_time(pipe):
    def answer():
        while pipe.recv():
            pipe.send(process_time())

    Thread(target=answer, daemon=True).start()


def real_host(folder, pipe):
    def ready(invitation):
        pipe.send(invitation.address)
        report_processor_time(pipe)

    host_class(folder, LOOPBACK, 0, ready, running=True)


def bare_host(folder, pipe, like):
    seated, syncing = set(), []

    async def attend(socket):
        await socket.recv()
        await socket.send("{}")
        seated.add(socket)
        async for _ in socket:
            journal.write(b"x" * like.journalled)
            await socket.send(b"x" * like.acknowledged)

    async def run():
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(folder / CERTIFICATE)
        async with serve(attend, LOOPBACK, 0, ssl=context, **SOCKET_OPTIONS) as server:
            pipe.send(f"{LOOPBACK}:{server.sockets[0].getsockname()[1]}")
            report_processor_time(pipe)
            for frame in count():
                await asyncio.sleep(FRAME - monotonic() % FRAME)
                broadcast(seated, _PUSHED.ljust(like.pushed))
                if frame % 10 == 0:
                    syncing.append(asyncio.create_task(asyncio.to_thread(os.fsync, journal.fileno())))

    with (folder / JOURNAL).open("ab", buffering=0) as journal:
        asyncio.run(run())


class Invited(NamedTuple):
    address: str
    code: str


async def drive(host, seats, pipe, journal, instructor_code):
    waits, gaps, acknowledged, pushed, members = [], [], [], [], []
    measuring = asyncio.Event()

    async def listen(member, replies):
        last = monotonic()
        async for message in member.socket:
            if not message.startswith(_PUSHED):
                replies.put_nowait((monotonic(), message))
                continue
            if measuring.is_set():
                gaps.append(monotonic() - max(last, start))  # before the start, there may have been nothing to send
                pushed.append(len(message))
            last = monotonic()

    async def trade(seat, member, replies):
        draw, script = random.Random(-seat), requests(seat)
        messages = [encode(next(script)) for _ in range(2 * SECONDS)]
        await measuring.wait()
        for turn, message in enumerate(messages):
            await asyncio.sleep(start + (turn + draw.random()) / 2 - monotonic())
            sent = monotonic()
            await member.socket.send(message)
            came, reply = await replies.get()
            waits.append(came - sent)
            acknowledged.append(reply)

    listeners = []
    for seat in range(seats):
        member, replies = await ByHand.join(host, f"Seat {seat}"), asyncio.Queue()
        listeners.append(asyncio.create_task(listen(member, replies)))
        members.append(asyncio.create_task(trade(seat, member, replies)))
    instructor = await ByHand.join(host, "Instructor", code=instructor_code)
    await instructor.socket.send(encode(DEAL))
    listeners.append(asyncio.create_task(listen(instructor, dealt := asyncio.Queue())))
    assert (reply := (await dealt.get())[1]).startswith(b"x") or decode(reply).answer is None
    await asyncio.sleep(1)
    pipe.send(True)
    start, processor, size = monotonic(), pipe.recv(), journal.stat().st_size
    measuring.set()
    await asyncio.gather(*members)
    pipe.send(True)
    seconds = monotonic() - start
    assert all(reply.startswith(b"x") or decode(reply).answer.commands for reply in acknowledged)
    return Run(
        quantiles(waits, n=100)[-1],
        max(gaps),
        (pipe.recv() - processor) / SECONDS,
        (journal.stat().st_size - size) // len(waits),
        sum(map(len, acknowledged)) // len(waits),
        round(sum(pushed) / seats / (seconds / FRAME)),
    )


def run(seats, target, *arguments):
    folder, (ours, theirs) = new_class(PLAN, admits_all=True), PROCESSES.Pipe()
    journal = ClassJournal(folder)
    journal.close()
    process = PROCESSES.Process(target=target, args=(folder, theirs, *arguments), daemon=True)
    process.start()
    try:
        host = Invited(ours.recv(), journal.head.code)
        return asyncio.run(drive(host, seats, ours, journal.path, journal.head.instructor_code))
    finally:
        process.kill()


def megabytes_in_an_hour(folder, seats, pipe):
    """With no sockets and no waiting. Growth slows as the class goes on, so a part does not foretell the whole."""
    sequencer = Sequencer(folder)
    sequencer.open(0, running=True)
    instructor = sequencer.host_for(sequencer.join("Instructor", "", False, True))
    hosts = [sequencer.host_for(sequencer.join(f"Seat {seat}", str(seat), False, False)) for seat in range(seats)]
    scripts = [requests(seat, lambda: sequencer.classroom.session.exchange.last_sale / DOLLAR) for seat in range(seats)]

    def answer(host, call):
        assert not isinstance(reply := sequencer.answer(host, call, encode(call)), Failure), reply

    answer(instructor, DEAL)
    for turn in range(120 * MINUTES):
        sequencer.tick(SECOND // 2)
        for host, script in zip(hosts, scripts, strict=True):
            answer(host, next(script))
        if turn % 2 == 0:  # a frame leaves next to nothing behind, so a few will do
            sequencer.expire_public_markets()
            for host in (instructor, *hosts):
                host.next_frame()
            hosts[turn // 2 % seats].client.cursor.view().history(limit=2_000)
    pipe.send(peak_megabytes())
    console = InstructorRequests(sequencer.classroom, instructor.member)
    console.end()
    finish(whole_session(SeatRequests(sequencer.classroom, hosts[0].member)))
    finish(console.ranking())
    instructor.encode(Reply(1, finish(console.reports())))
    pipe.send(peak_megabytes())


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure_memory(seats, plan=PLAN):
    ours, theirs = PROCESSES.Pipe()
    PROCESSES.Process(target=megabytes_in_an_hour, args=(new_class(plan, admits_all=True), seats, theirs)).start()
    theirs.close()
    what = f"{seats} seats{' in an exam' * plan.exam}: megabytes"
    yield f"{what} after {MINUTES} minutes", ours.recv(), "under 500"
    yield f"{what} after the replay, the ranking and the reports", ours.recv(), "under 500"


def measure():
    with tempfile.TemporaryDirectory() as home:
        os.environ["FLOORSIM_HOME"] = str(Path(home))
        runs = {}
        for seats in (30, 100):
            real = runs[seats] = run(seats, real_host)
            bare = run(seats, bare_host, real)
            yield f"{seats} seats: 99th percentile from command to acknowledgement, ms", real.p99 * 1000, ""
            yield f"{seats} seats: the same, against a bare server's", real.p99 / bare.p99, "at most 5"
            yield f"{seats} seats: the longest that any seat waited for a frame, s", real.longest_gap, "under 1"
            yield f"{seats} seats: the host's share of one processor", real.processor, ""
            yield f"{seats} seats: the same, against a bare server's", real.processor / bare.processor, ""
        cost = runs[100].processor / run(10, real_host).processor
        yield "the host's processor time for 100 seats, against 10", cost, "at most 12"
        if MINUTES:
            yield from measure_memory(30)
            yield from measure_memory(100)
            yield from measure_memory(30, PLAN._replace(exam=True))
