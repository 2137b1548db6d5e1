"""A client's connection to a class. It has a thread of its own, rejoins by itself, and sends again what was lost."""

import asyncio
import json
import secrets
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from contextlib import suppress
from enum import Enum, auto
from itertools import count
from threading import Lock, Thread
from typing import Any, Final, TypeVar
from urllib.parse import urlsplit

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed, WebSocketException

from floorsim.classroom.codes import is_host_of, pinning_context, secret_of
from floorsim.classroom.protocol import DEFAULT_PORT, MAX_MESSAGE, OPENING_SECONDS, SOCKET_OPTIONS, Hello, own_version
from floorsim.model.client.codec import decode, encode
from floorsim.model.client.remote import answer_of
from floorsim.model.client.wire.messages import RemoteCall, Reply, TooFast
from floorsim.model.visibility.requests import NotAllowed

_T = TypeVar("_T")
_RETRY: Final = 0.5  # seconds between attempts to rejoin
_PULSE: Final = 0.5  # seconds. A host that is quiet for four, though pinged after two, is silent
_SLOW_DOWN: Final = 0.1  # seconds to wait when told TooFast
_MAX_REPLY: Final = 256 * 1024 * 1024  # bytes: a whole session, after the bell


class LinkState(Enum):
    CONNECTED = auto()
    SILENT = auto()  # the host is not answering, or is being rejoined
    CLOSED = auto()  # for good


class TurnedAway(ConnectionError):
    """The host, or something in its place, has answered: trying again will not help."""


def new_token() -> str:
    return secrets.token_urlsafe(24)


async def open_socket(address: str, code: str) -> ClientConnection:
    """A connection to the code's own host, which has been told nothing yet. Raises ConnectionError."""
    try:
        parts = urlsplit(f"//{address.strip()}")
        host, port = parts.hostname, parts.port or DEFAULT_PORT
        if not host or parts.path or parts.username:
            raise ValueError(address)
        # With a host and a port given, no redirection is followed.
        options: dict[str, Any] = SOCKET_OPTIONS | {"host": host, "port": port, "proxy": None, "max_size": _MAX_REPLY}
        socket = await connect("wss://floorsim", ssl=pinning_context(), user_agent_header=None, **options)
    except (OSError, WebSocketException):
        raise ConnectionError(
            f"No class answers at {address}. Check the address, that both machines are on one network, "
            "and that the host's firewall lets floorsim in."
        ) from None
    except ValueError:
        raise TurnedAway(f"An address is written like 192.168.1.20:{DEFAULT_PORT}.") from None
    if not is_host_of(code, socket.transport.get_extra_info("ssl_object").getpeercert(binary_form=True)):
        socket.transport.abort()
        raise TurnedAway(f"That is not the code of the class at {address}. Check both.")
    return socket


async def greet(socket: ClientConnection, hello: Hello) -> dict[str, Any]:
    """The host's welcome. Raises ConnectionError."""
    try:
        await socket.send(json.dumps(hello._asdict()))
        return _unless_refused(await asyncio.wait_for(socket.recv(), OPENING_SECONDS))
    except (TurnedAway, TimeoutError, ConnectionClosed) as error:
        socket.transport.abort()
        raise error if isinstance(error, TurnedAway) else ConnectionError("The host does not answer.") from None


def _unless_refused(message: str | bytes) -> dict[str, Any]:
    fields: dict[str, Any] = json.loads(message)
    if why := fields.get("refused"):
        raise TurnedAway(why)
    return fields


class HostLink:
    """The callbacks are called on the link's thread: `on_reply` with each message in order, `on_state` at a change."""

    def __init__(
        self,
        address: str,
        code: str,
        name: str,
        token: str,
        *,
        program: bool,
        on_reply: Callable[[Reply], object] = lambda reply: None,
        on_state: Callable[[], object] = lambda: None,
    ) -> None:
        """Join, and wait to be let in. Raises ConnectionError."""
        self.state, self.why_closed = LinkState.SILENT, ""
        self.welcome: dict[str, Any] = {}
        self._address, self._code, self._on_reply, self._on_state = address, code, on_reply, on_state
        self._hello = Hello(own_version(), secret_of(code), name, token, program, rejoining=False)
        self._numbers = count(secrets.randbits(48) + 1)  # unlike those of any earlier link to this seat
        self._pending: dict[int, tuple[bytes, asyncio.Future[Reply]]] = {}
        self._socket: ClientConnection | None = None
        self._quiet = 0  # pulses since the host was last heard
        self._closing = Lock()
        self._joined: Future[None] = Future()
        self._thread = Thread(target=lambda: asyncio.run(self._run()), name="class link", daemon=True)
        self._thread.start()
        self._joined.result()

    def start(self, work: Coroutine[Any, Any, _T]) -> Future[_T]:
        """Run it on the link's thread. Raises ConnectionError once the link is closed."""
        with self._closing:
            if self.state is LinkState.CLOSED:
                work.close()
                raise ConnectionError(self.why_closed)
            return asyncio.run_coroutine_threadsafe(work, self._loop)

    async def call(self, call: RemoteCall) -> Any:
        """The answer, however long the host is away. Raises what the host does, or ConnectionError."""
        message = encode(call._replace(number=(number := next(self._numbers))))
        if len(message) > MAX_MESSAGE:
            raise NotAllowed("That is too much to send at once.")
        while self.state is not LinkState.CLOSED:
            reply: asyncio.Future[Reply] = self._loop.create_future()
            self._pending[number] = message, reply
            try:
                if self._socket:
                    with suppress(ConnectionClosed):
                        await self._socket.send(message)
                return answer_of(await reply)
            except TooFast:
                pass
            finally:
                del self._pending[number]
            await asyncio.sleep(_SLOW_DOWN)
        raise ConnectionError(self.why_closed)

    def close(self, why: str = "You have left the class.") -> None:
        with self._closing:
            if self.state is not LinkState.CLOSED:
                self.why_closed = why
                self._loop.call_soon_threadsafe(self._task.cancel)
        self._thread.join(OPENING_SECONDS)

    async def _run(self) -> None:
        self._loop, self._task = asyncio.get_running_loop(), asyncio.create_task(self._stay_joined())
        try:
            await self._task
        except asyncio.CancelledError:
            pass
        except Exception as error:
            self.why_closed = str(error)
            if not self._joined.done():
                self._joined.set_exception(error)
        with self._closing:
            self.state = LinkState.CLOSED
        for _, reply in self._pending.values():
            if not reply.done():
                reply.set_exception(ConnectionError(self.why_closed))
        self._on_state()
        await asyncio.sleep(_SLOW_DOWN * 1.5)  # for each call under way to raise, even one that was told TooFast

    async def _stay_joined(self) -> None:
        while True:
            try:
                await self._visit()
            except (ConnectionError, ConnectionClosed) as error:
                if isinstance(error, TurnedAway) or not self._joined.done():
                    raise
            self._set_state(LinkState.SILENT)
            await asyncio.sleep(_RETRY)

    async def _visit(self) -> None:
        async with await open_socket(self._address, self._code) as socket:
            self.welcome = await greet(socket, self._hello)
            self._hello, self._socket = self._hello._replace(rejoining=True), socket
            pulse = asyncio.create_task(self._take_pulse(socket))
            try:
                for message, _ in list(self._pending.values()):
                    await socket.send(message)
                self._hear()
                if not self._joined.done():
                    self._joined.set_result(None)
                while True:
                    self._receive(await socket.recv())
            finally:
                self._socket = None
                pulse.cancel()
                if self.state is LinkState.SILENT:  # it would not answer a goodbye either
                    socket.transport.abort()

    async def _take_pulse(self, socket: ClientConnection) -> None:
        """Notice a silent host long before the connection is given up. A program only waits, so it need not know."""
        with suppress(ConnectionClosed):
            while not self._hello.program:
                await asyncio.sleep(_PULSE)
                self._quiet += 1
                if self._quiet == 2:  # a paused class sends nothing
                    pong = asyncio.ensure_future(await socket.ping())
                    pong.add_done_callback(lambda done: None if done.cancelled() or done.exception() else self._hear())
                elif self._quiet > 3:
                    self._set_state(LinkState.SILENT)

    def _hear(self) -> None:
        self._quiet = 0
        if self._socket:
            self._set_state(LinkState.CONNECTED)

    def _receive(self, message: str | bytes) -> None:
        if isinstance(message, str):
            _unless_refused(message)
            return
        self._hear()
        reply: Reply = decode(message)
        self._on_reply(reply)
        if (pending := self._pending.get(reply.number)) and not pending[1].done():
            pending[1].set_result(reply)

    def _set_state(self, state: LinkState) -> None:
        if state is not self.state:
            self.state = state
            self._on_state()
