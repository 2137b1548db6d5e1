"""The one place where a class is changed. Each change is in the journal before it is made, and so before any reply."""

import logging
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from floorsim.classroom.journal import ClassJournal
from floorsim.model.classroom.class_view import ClassState
from floorsim.model.classroom.classroom import Classroom
from floorsim.model.classroom.member_host import MemberHost, PublicMarkets, is_journalled
from floorsim.model.classroom.seats import Member
from floorsim.model.client.wire.messages import Failure, RemoteCall
from floorsim.model.clock import Time
from floorsim.model.storage.journal import Record
from floorsim.model.storage.session_files import cause_of
from floorsim.model.visibility.requests import NotAllowed


def hashed(token: str) -> str:
    return sha256(token.encode(errors="replace")).hexdigest()


class Sequencer:
    """A class and its journal."""

    def __init__(self, folder: Path) -> None:
        """Replay the journal. Raises ScenarioError."""
        self.journal = ClassJournal(folder)
        self.port = 0  # that it last listened on
        self._markets = PublicMarkets()
        self._last: dict[Member, tuple[int, object]] = {}  # each member's last change: its number, and the answer
        try:
            self.classroom = Classroom(self.journal.plan)
            self.classroom.admits_all = self.journal.head.admits_all
            for record in self.journal.records():
                self._replay(record)
        except BaseException:
            self.journal.close()
            raise

    def host_for(self, member: Member) -> MemberHost:
        return MemberHost(self.classroom, member, self._markets)

    def open(self, port: int, *, running: bool) -> None:
        """Note that the host has begun to listen, with the class paused or else running. Raises OSError."""
        self.journal.append(record := {"port": port, "running": running})
        self._replay(record)

    def join(self, name: str, token: str, program: bool, instructor: bool) -> Member:
        """Raises NotAllowed."""
        arguments = name, hashed(token), program, instructor
        self._append({"join": arguments})
        try:
            return self.classroom.join(*arguments)
        except NotAllowed:
            self.journal.take_back()
            raise

    def answer(self, host: MemberHost, call: RemoteCall, request: bytes) -> object:
        """A change that is sent again, because its reply was lost, gets the same answer and is not made twice."""
        if not is_journalled(call):
            return host.answer(call)
        if (last := self._last.get(host.member)) and last[0] == call.number:
            return last[1]
        try:
            self._append({"member": host.member.number, "request": request.decode("latin-1")})
        except NotAllowed as refusal:
            return Failure(NotAllowed, str(refusal))
        answer = self._change(host, call)
        if isinstance(answer, Failure) and issubclass(answer.kind, NotAllowed):  # a fault, though, may have left a mark
            self.journal.take_back()
        return answer

    def tick(self, elapsed: Time) -> None:
        """Move the clock. While the journal cannot be written, the clock stands still."""
        if self.classroom.state is ClassState.RUNNING:
            try:
                self.journal.append({"tick": elapsed})
            except OSError:
                return
            self._tick(elapsed)

    def expire_public_markets(self) -> None:
        for market in self._markets.values():
            market.expire()

    def _append(self, record: Record) -> None:
        try:
            self.journal.append(record)
        except OSError as error:
            raise NotAllowed(f"The host cannot write its journal: {cause_of(error)}. Nothing was done.") from error

    def _change(self, host: MemberHost, call: RemoteCall) -> object:
        answer = host.answer(call)
        if not isinstance(answer, Failure):
            self._last[host.member] = call.number, answer
        return answer

    def _tick(self, elapsed: Time) -> None:
        try:
            self.classroom.tick(elapsed)
        except Exception:
            logging.getLogger(__name__).exception("The market could not be played on, and has been paused.")
            self.classroom.pause()

    def _replay(self, record: Record) -> None:
        match record:
            case {"tick": elapsed}:
                self._tick(elapsed)
            case {"member": number, "request": request}:
                self._change(self.host_for(self.classroom.members[number]), self.journal.call_in(request))
            case {"join": arguments}:
                with suppress(NotAllowed):  # the host was killed before it could take the record back
                    self.classroom.join(*arguments)
            case {"port": port, "running": running}:
                self.port = port
                self.classroom.pause()
                if running and self.classroom.state is ClassState.PAUSED:
                    self.classroom.state = ClassState.RUNNING
