"""The host of one class: TLS and WebSockets around its sequencer, all on one thread.

Commands are carried out as they arrive. Frames and questions go in between, one at a time, so that no command waits
for more than a few. Each connection has a task of its own, and only that waits for a client that does not read.
"""

import asyncio
import errno
import gc
import json
import logging
import ssl
from collections import defaultdict
from collections.abc import Callable
from hmac import compare_digest
from ipaddress import ip_address
from time import monotonic, thread_time
from typing import Any, Final, NamedTuple

import ifaddr
from websockets.asyncio.server import ServerConnection, broadcast, serve
from websockets.exceptions import ConnectionClosed

from floorsim.classroom.codes import secret_of
from floorsim.classroom.journal import CERTIFICATE
from floorsim.classroom.limits import SeatLimits, TokenBucket, guesses
from floorsim.classroom.protocol import (
    ANY_ADDRESS,
    MAX_MESSAGE,
    OPENING_SECONDS,
    SOCKET_OPTIONS,
    Hello,
    own_version,
    release_of,
)
from floorsim.classroom.sequencer import Sequencer, hashed
from floorsim.model.classroom.class_view import ClassState
from floorsim.model.classroom.member_host import MemberHost, is_journalled
from floorsim.model.classroom.seats import MAX_COMMANDS, Member
from floorsim.model.client.codec import GARBLED
from floorsim.model.client.wire.arguments import conforms
from floorsim.model.client.wire.host import FAULT, read_call
from floorsim.model.client.wire.messages import Failure, RemoteCall, Reply, TooFast
from floorsim.model.clock import SECOND
from floorsim.model.visibility.requests import NotAllowed

FRAME: Final = 0.2  # seconds
_LONGEST_FRAME: Final = 0.5  # after a longer stall, such as a laptop's sleep, the market does not try to catch up
_AFTER_ARRIVALS: Final = 1e-9  # unlike a sleep of 0, a timer wakes after the messages that have come meanwhile
_STALLED: Final = 20  # seconds for which a client may leave a message unread
_UNREAD: Final = 32 * 1024  # bytes
_BYTES_A_COMMAND: Final = 500  # a longer request counts as several commands, since the journal keeps it all
_CAUSES: Final = {
    errno.EADDRINUSE: "another class or program has that port, so choose another",
    errno.EACCES: "you may not use that port, so choose another",
}

_log = logging.getLogger(__name__)
_library_log = logging.getLogger(f"{__name__}.websockets")
_library_log.disabled = True  # it reports each stranger's failed handshake, with a traceback


class Invitation(NamedTuple):
    """How to join a class that is being hosted."""

    address: str  # for other machines
    code: str
    instructor_code: str
    own_address: str  # for this machine
    other_addresses: list[str]  # on its other networks


class _Visit:
    """One connection of a member."""

    def __init__(self, socket: ServerConnection, host: MemberHost) -> None:
        self.socket, self.host, self.token = socket, host, host.member.token
        self.dismissed: asyncio.Future[str] = asyncio.get_running_loop().create_future()

    def dismiss(self, why: str) -> None:
        if not self.dismissed.done():
            self.dismissed.set_result(why)

    async def send(self, message: bytes) -> None:
        async with asyncio.timeout(_STALLED):
            await self.socket.send(message)

    def push_frame(self) -> None:
        """It never waits. A client that has not read the last frames gets all that it has missed in a later one."""
        if self.dismissed.done() or self.socket.transport.get_write_buffer_size() > _UNREAD:
            return
        try:
            if frame := self.host.next_frame():
                broadcast([self.socket], self.host.encode(Reply(0, frame)))
        except Exception:
            _log.exception("A frame could not be made.")
            self.socket.transport.abort()  # it rejoins, and starts afresh


class ClassServer:
    """It listens only while `run` does."""

    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer, self._classroom = sequencer, sequencer.classroom
        self._visits: dict[Member, _Visit] = {}
        self._limits: dict[Member, SeatLimits] = defaultdict(SeatLimits)
        self._guesses: dict[str, TokenBucket] = defaultdict(guesses)
        self._turn = asyncio.Lock()
        self._addresses: list[str] = []  # for other machines

    async def run(self, host: str, port: int, ready: Callable[[Invitation], object], *, running: bool = False) -> None:
        """Host the class until cancelled. Raises OSError if it cannot listen."""
        journal = self._sequencer.journal
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.minimum_version = ssl.TLSVersion.TLSv1_3
        context.load_cert_chain(journal.path.with_name(CERTIFICATE))
        options: dict[str, Any] = SOCKET_OPTIONS | {"max_size": MAX_MESSAGE, "origins": [None], "logger": _library_log}
        try:
            server = await serve(self._attend, host, port, ssl=context, server_header=None, **options)
        except OSError as error:
            cause = _CAUSES.get(error.errno or 0, "that is not an address of this machine")
            raise OSError(f"The class cannot be hosted at {host}:{port}: {cause}") from error
        async with server:
            bound, port = next(iter(server.sockets)).getsockname()[:2]
            self._sequencer.open(port, running=running)
            own, *others = (f"[{each}]:{port}" if ":" in each else f"{each}:{port}" for each in addresses_of(bound))
            self._addresses = others or [own]
            ready(Invitation(self._addresses[0], journal.head.code, journal.head.instructor_code, own, others[1:]))
            try:
                await asyncio.gather(self._keep_time(), self._keep_house())
            finally:
                for visit in self._visits.values():
                    visit.dismiss("The instructor has stopped hosting the class.")
                await asyncio.sleep(2 * FRAME)  # for that to be sent
                journal.sync()

    async def _keep_time(self) -> None:
        last = monotonic()
        while True:
            await asyncio.sleep(max(last + FRAME - monotonic(), FRAME / 10))
            last, elapsed = (now := monotonic()), min(now - last, _LONGEST_FRAME)
            self._sequencer.tick(round(elapsed * SECOND))
            self._sequencer.expire_public_markets()
            for visit in [visit for member, visit in self._visits.items() if not member.program]:
                if monotonic() < last + _LONGEST_FRAME:  # commands come first, until the frame is very late
                    await asyncio.sleep(_AFTER_ARRIVALS)
                visit.push_frame()

    async def _keep_house(self) -> None:
        """Flush the journal, and keep the day's history from the garbage collector, which would stall on it."""
        swept = True
        while True:
            gc.collect()
            gc.freeze()
            await asyncio.sleep(1)
            await asyncio.to_thread(self._sequencer.journal.sync)
            if self._classroom.state is ClassState.OVER and not swept:
                gc.unfreeze()
            swept = self._classroom.state is ClassState.OVER

    # One connection

    async def _attend(self, socket: ServerConnection) -> None:
        try:
            try:
                member = self._admit(await asyncio.wait_for(socket.recv(), OPENING_SECONDS), socket.remote_address[0])
                why = await self._serve(_Visit(socket, self._sequencer.host_for(member)))
            except NotAllowed as refusal:
                why = str(refusal)
            async with asyncio.timeout(1):
                await socket.send(json.dumps({"refused": why}))
                await socket.close()
        except (ConnectionClosed, TimeoutError):
            pass
        except Exception:
            _log.exception("A connection failed.")
        finally:
            socket.transport.abort()

    def _admit(self, message: str | bytes, address: str) -> Member:
        hello, head = _read_hello(message), self._sequencer.journal.head
        token = hashed(hello.token)
        if member := next((each for each in self._classroom.members.values() if each.token == token), None):
            return member
        if not self._guesses[address].has():
            raise NotAllowed("Too many wrong codes have come from this machine. Wait a few seconds.")
        secret = hello.secret.encode(errors="replace")
        instructor = compare_digest(secret, secret_of(head.instructor_code).encode())
        if not (instructor or compare_digest(secret, secret_of(head.code).encode())):
            self._guesses[address].take()
            raise NotAllowed("That is not this class's code.")
        if hello.rejoining:
            raise NotAllowed("Your seat is no longer in the class.")
        member = self._sequencer.join(hello.name, hello.token, hello.program, instructor)
        self._dismiss_the_unseated()
        return member

    async def _serve(self, visit: _Visit) -> str:
        """Returns why the member was dismissed."""
        member = visit.host.member
        if earlier := self._visits.get(member):
            earlier.dismiss("This seat has been taken up in another window.")
        joining = (
            {"addresses": self._addresses, "code": self._sequencer.journal.head.code} if member.is_instructor else {}
        )
        broadcast([visit.socket], json.dumps({"welcome": True, **joining}))  # before any frame
        self._visits[member], member.connected = visit, True
        answering = asyncio.create_task(self._answer_requests(visit))
        try:
            await asyncio.wait([answering, visit.dismissed], return_when=asyncio.FIRST_COMPLETED)
            return (visit.dismissed if visit.dismissed.done() else answering).result()
        finally:
            if self._visits.get(member) is visit:
                del self._visits[member]
                member.connected = False
            answering.cancel()
            await asyncio.gather(answering, return_exceptions=True)

    def _dismiss_the_unseated(self) -> None:
        for member, visit in self._visits.items():
            if member.number not in self._classroom.members:
                visit.dismiss("The instructor has removed you from the class.")
            elif member.token != visit.token:
                visit.dismiss("The instructor has freed your seat. Join again under the same name to take it.")

    async def _answer_requests(self, visit: _Visit) -> str:
        host, limits = visit.host, self._limits[visit.host.member]
        while True:
            message, started = await visit.socket.recv(decode=False), thread_time()
            call, answer = _screened(message, limits)
            spent = thread_time() - started
            if answer and not limits.warnings.take():
                return "This seat has sent too many messages, or too many that were garbled."
            if not (answer or is_journalled(call)):
                async with self._turn:
                    await asyncio.sleep(0)
            if visit.dismissed.done():
                return visit.dismissed.result()
            started = thread_time()
            reply = _encoded(host, call, answer or self._sequencer.answer(host, call, message))
            if call.target == "instructor" and host.member.is_instructor:
                self._dismiss_the_unseated()
            spent += thread_time() - started
            await visit.send(reply)
            await asyncio.sleep(0 if host.member.is_instructor else limits.seconds.overdraw(spent))


def _read_hello(message: str | bytes) -> Hello:
    try:
        fields = json.loads(message)
        if (version := fields["version"]) != own_version():
            ours, theirs = release_of(own_version()), release_of(version)[:20]
            other = "another build of it" if ours == theirs else theirs
            raise NotAllowed(f"The host has floorsim {ours}, and this is {other}. Install the host's version.")
        hello = Hello(**fields)
    except NotAllowed:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise NotAllowed(GARBLED) from None
    if not conforms(hello, Hello) or len(hello.token) < 16:
        raise NotAllowed(GARBLED)
    return hello


def _screened(message: bytes, limits: SeatLimits) -> tuple[RemoteCall, Failure | None]:
    """The request, and its refusal if it is garbled or over the seat's limits."""
    try:
        call = read_call(message)
    except ValueError:
        return RemoteCall("", "", (), {}), Failure(ValueError, GARBLED)
    commands = 0
    if is_journalled(call):
        lists = (len(each) for each in (*call.args, *call.kwargs.values()) if isinstance(each, list | tuple))
        commands = min(max(1, *lists, len(message) // _BYTES_A_COMMAND), MAX_COMMANDS)
    if limits.requests.take() and limits.commands.take(commands):
        return call, None
    return call, Failure(TooFast, "This seat is sending too fast.")


def _encoded(host: MemberHost, call: RemoteCall, answer: object) -> bytes:
    try:
        return host.encode(Reply(call.number, answer))
    except Exception:
        _log.exception("The answer to %r could not be sent.", call.method)
        return host.encode(Reply(call.number, FAULT))


def addresses_of(bound: str) -> list[str]:
    """This machine's address for itself, and then those for others, the likeliest to be the classroom's first."""
    if bound != ANY_ADDRESS:
        return [bound]
    found = [ip_address(each.ip) for adapter in ifaddr.get_adapters() for each in adapter.ips if type(each.ip) is str]
    reachable = [each for each in found if not (each.is_loopback or each.is_link_local)]
    return ["127.0.0.1", *sorted(map(str, reachable), key=lambda each: each.startswith("172."))]  # virtual machines'
