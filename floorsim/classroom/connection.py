"""A window's seat in a class. Reading never waits for the host, and a request waits only briefly."""

from collections.abc import Callable, Coroutine, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any, Final, cast

from floorsim.classroom.codes import plain_code
from floorsim.classroom.link import HostLink, LinkState, new_token
from floorsim.classroom.questions import PatientAsker
from floorsim.model.classroom.class_view import ClassView
from floorsim.model.classroom.member_host import ClassChange, is_journalled
from floorsim.model.classroom.requests import InstructorRequests, SeatRequests
from floorsim.model.client.interface import Client, Receipt
from floorsim.model.client.remote import RemoteGroup, RemoteRequests
from floorsim.model.client.wire.frames import FrameReader
from floorsim.model.client.wire.messages import RemoteCall, Reply
from floorsim.model.commands import Command
from floorsim.model.storage.folders import data_folder
from floorsim.model.visibility.requests import NotAllowed, id_prefix
from floorsim.model.visibility.snapshot import Snapshot
from floorsim.model.work import Work

__all__ = ["Connection", "LinkState", "Unanswered"]

WAIT: Final = 0.25  # seconds, for the answer to a request
INSTRUCTORS_WAIT: Final = 2.0  # beginning a round, or admitting to an exam, takes the host longer than an order
_GLANCE: Final = 0.01  # seconds, at each step of long work
_WORK: Final = "follow", "session_parts", "report", "ranking", "reports"  # the requests that give `Work`
_CATCHING_UP: Final = 60  # seconds, for the whole of a busy day's tape
_FRAME: Final = RemoteCall("", "frame", (), {})


class Unanswered(NotAllowed, TimeoutError):
    """The request has been sent, and will be carried out once. `take_late_answer` gives what came of it."""


class Connection:
    """Use it from one thread at a time. Its readings change only at `update`, and at its own requests.

    A request raises NotAllowed, with a sentence for the user, if it is refused or the host is gone or silent.
    """

    class_view: ClassView

    def __init__(self, address: str, code: str, name: str, *, on_change: Callable[[], object] = lambda: None) -> None:
        """Join, or take back the seat that this user had under that code and name. Raises ConnectionError.

        `on_change` is called on another thread whenever there is something for `update`, or `state` has changed.
        """
        self._on_change, self._frames = on_change, FrameReader()
        self._view: ClassView | None = None
        self._latest: tuple[ClassView, Snapshot | None] | None = None  # as of the last whole frame
        self._shown: Snapshot | None = None
        self._snapshot: Snapshot | None = None  # the same, with its `ask`
        self._moment, self._answered_late = object(), False
        self._unanswered: Future[Any] | None = None
        self._catching_up: Future[None] = Future()  # the first is begun below, once there is a link
        path = _token_file(code, name)
        token = _remembered(path) or new_token()
        self._link = HostLink(address, code, name, token, program=False, on_reply=self._read, on_state=on_change)
        self._asker = PatientAsker(self._link, self._note_late_answer)
        client = _LiveClient(self._request, self)
        self.client = cast("Client", client)
        self.seat: SeatRequests = client.group("seat")
        self.instructor: InstructorRequests = client.group("instructor")
        try:
            self._catching_up = self._link.start(self._catch_up())
            self._catching_up.result(_CATCHING_UP)
        except (TimeoutError, ValueError, RuntimeError):
            self.close()
            raise ConnectionError("The host does not answer.") from None
        finally:
            role = self._view and self._view.me.role
            if not (role and role.sees_all):  # the instructor's code is enough, and may open several windows
                _remember(path, token)
        self.update()

    @property
    def state(self) -> LinkState:
        return self._link.state

    @property
    def why_closed(self) -> str:
        return self._link.why_closed

    @property
    def joining(self) -> tuple[list[str], str]:
        """The class's addresses, the likeliest first, and the students' code. Only an instructor is told."""
        return self._link.welcome.get("addresses", []), self._link.welcome.get("code", "")

    @property
    def has_late_answer(self) -> bool:
        return self._unanswered is not None and self._unanswered.done()

    def take_late_answer(self) -> object:
        """What an `Unanswered` request has given. Raises NotAllowed if it was refused."""
        assert self._unanswered
        answer, self._unanswered = self._unanswered, None
        return self._result(answer)

    def update(self) -> None:
        """Take in what the host has sent."""
        assert self._latest
        self.class_view, latest = self._latest
        if latest is not self._shown:
            self._moment = object()
        elif not self._answered_late:
            return
        self._shown, self._answered_late = latest, False
        ask: Any = latest and RemoteGroup(partial(self._asker.ask, latest, self._moment))
        self._snapshot = latest and latest._replace(ask=ask)

    def snapshot(self) -> Snapshot:
        if self._snapshot is None:
            raise NotAllowed("The instructor has not admitted you yet.")
        return self._snapshot

    def close(self) -> None:
        self._link.close()

    def _read(self, reply: Reply) -> None:
        if isinstance(reply.answer, ClassChange):
            view, change = reply.answer
            self._view = view or self._view
            if change:
                self._frames.read(change)
            if self._view and (change is None or change.whole):
                self._latest = self._view, self._frames.snapshot
                self._on_change()
            elif self._catching_up.done():
                self._catching_up = self._link.start(self._catch_up())

    async def _catch_up(self) -> None:
        """Ask for frames until one reaches the present."""
        while (frame := await self._link.call(_FRAME)) and frame.snapshot and not frame.snapshot.whole:
            pass

    def _note_late_answer(self) -> None:
        self._answered_late = True
        self._on_change()

    def _request(self, call: RemoteCall) -> Any:
        if call.method in _WORK:
            return self._work(call)
        is_change = is_journalled(call)
        if is_change and self._unanswered and not self._unanswered.done():  # the host knows only the last as a resend
            raise NotAllowed("Your last request is still on its way to the host, so this one was not sent.")
        if self.state is LinkState.SILENT:
            raise NotAllowed("The host is not answering, so that was not sent.")
        is_inert = call.target == "controls" or call.method == "new_id"  # and may be asked while the window draws
        answer = self._start(self._link.call(call) if is_inert else self._call_and_catch_up(call))
        role = self.class_view.me.role
        if wait([answer], INSTRUCTORS_WAIT if role and role.sees_all else WAIT).done:
            return self._result(answer, update=not is_inert)
        if not is_change:
            raise NotAllowed("The host is not answering.")
        self._unanswered = answer
        answer.add_done_callback(lambda _: self._on_change())
        raise Unanswered("Sent, and waiting for the host. Do not send it again.")

    def _start(self, work: Coroutine[Any, Any, Any]) -> Future[Any]:
        try:
            return self._link.start(work)
        except ConnectionError as error:
            raise NotAllowed(str(error)) from None

    def _result(self, answer: Future[Any], *, update: bool = True) -> Any:
        if update:
            self._shown = None  # the answers to questions may have changed, even if the snapshot has not
            self.update()
        try:
            return answer.result()
        except (ConnectionError, ValueError, RuntimeError) as error:
            raise NotAllowed(str(error)) from None

    async def _call_and_catch_up(self, call: RemoteCall) -> Any:
        result = await self._link.call(call)
        with suppress(ConnectionError):
            await self._catch_up()
        return result

    def _work(self, call: RemoteCall) -> Work[Any]:
        """The link's thread asks for each step, so that a slow host neither holds up the window nor fails the work."""
        fraction = 0.0

        async def steps() -> Any:
            nonlocal fraction
            number = (await self._link.call(call)).number
            while not (step := await self._link.call(RemoteCall("", "step_work", (number,), {})))[0]:
                fraction = step[1]
            await self._call_and_catch_up(RemoteCall("", "close_work", (number,), {}))
            return step[1]

        answer = self._start(steps())
        try:
            while not wait([answer], _GLANCE).done:
                yield fraction
        finally:
            answer.cancel()
        return self._result(answer)


class _LiveClient(RemoteRequests):
    """The connection's `Client`."""

    def __init__(self, request: Callable[[RemoteCall], Any], connection: Connection) -> None:
        super().__init__(request)
        self.snapshot, self._connection = connection.snapshot, connection
        self._tried: set[str] = set()  # ids, whether or not they became orders

    def submit(self, commands: Sequence[Command], label: str = "") -> Receipt:
        self._tried.update(getattr(command, "id", "").casefold() for command in commands)
        receipt: Receipt = self._act("", "submit", commands, label)
        return receipt

    def new_id(self, prefix: str) -> str:
        """A ticket asks as it draws. A student knows all its own ids, so only the instructor needs the host."""
        role = self._connection.class_view.me.role
        if role and role.sees_all:
            with suppress(NotAllowed):
                return str(self._act("", "new_id", prefix))
        elif role and not role.broker:
            prefix = id_prefix(role) + prefix
        used = self._tried | {id.casefold() for id in self.snapshot().my_orders}
        return next(id for number in count(1) if (id := f"{prefix}{number}").casefold() not in used)


def _token_file(code: str, name: str) -> Path:
    seat = f"{plain_code(code)} {' '.join(name.split()).casefold()}"
    return data_folder() / "seats" / sha256(seat.encode(errors="replace")).hexdigest()[:24]


def _remembered(path: Path) -> str:
    try:
        return path.read_text(encoding="ascii")
    except (OSError, ValueError):
        return ""


def _remember(path: Path, token: str) -> None:
    with suppress(OSError):  # then only the instructor can give the seat back, once this window has closed
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.write_text(token, encoding="ascii")
