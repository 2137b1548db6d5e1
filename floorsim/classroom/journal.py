"""A class's folder, and the journal in it from which the class comes back after its host was killed.

The file only grows. Each line is a checksum and a JSON record, as in the session journal:

    the first   a `ClassHead` and a `WriterStamp`, in one record
    format      another `WriterStamp`, for the lines after it: another release has taken the class up
    port        the host began to listen
    join        someone joined
    request     a member's `RemoteCall` that changed the class, as it came over the network
    tick        the clock moved

A later release must replay it to the same class. So a type that a request can hold keeps its name and the order of its
fields, a request keeps its meaning, and a new field or argument goes last with a default. Any other change needs a new
`CLASS_FORMAT`, and a migration here. Format 1, of floorsim 3.0, had no stamp.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from io import FileIO
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, Final, NamedTuple

from filelock import Timeout

from floorsim.classroom.codes import new_certificate, new_code
from floorsim.classroom.protocol import own_version, release_of
from floorsim.model.classroom.member_host import is_journalled
from floorsim.model.classroom.plan import ClassPlan
from floorsim.model.client import codec
from floorsim.model.client.wire.arguments import conforms
from floorsim.model.client.wire.messages import RemoteCall
from floorsim.model.exchange import ENGINE_VERSION
from floorsim.model.scenario import ScenarioError
from floorsim.model.simulation.market import GENERATOR_VERSION
from floorsim.model.storage.folders import data_folder
from floorsim.model.storage.journal import Record, decode, encode, lock_for

CLASS_FORMAT: Final = 2
JOURNAL: Final = "class.journal"
CERTIFICATE: Final = "host.pem"
_ENDED: Final = "ended"
_NOT_A_JOURNAL: Final = "This is not the journal of a class, or it is damaged."

_FIRST_RELEASE: Final = "3.0.0+9c7864b90808a0ef"
_FIRST_TAGS: Final = {
    0: "list", 1: "tuple", 4: "dict", 48: "ClassPlan", 58: "RemoteCall", 63: "Amend", 64: "Approval", 65: "At",
    66: "Autoquote", 67: "Away", 68: "AwayTrade", 69: "Call", 70: "Cancel", 71: "Ccs", 72: "Close", 74: "Crowd",
    75: "CustomerOrder", 76: "Desk", 77: "Enter", 78: "Halt", 79: "HaltKind", 80: "Indicate", 81: "Lrp", 82: "Method",
    83: "Open", 84: "ReplayQuote", 85: "ReplayReopen", 86: "ReplayTrade", 87: "Report", 88: "Resume",
    89: "SaleCondition", 90: "Security", 91: "Set", 93: "Terms", 94: "Wait", 95: "Whereabouts", 156: "Lot", 157: "Side",
    321: "Role", 322: "Seat",
}  # fmt: skip


class ClassHead(NamedTuple):
    """What a class began with."""

    plan: str  # a ClassPlan, encoded
    code: str
    instructor_code: str
    admits_all: bool


class WriterStamp(NamedTuple):
    """Which floorsim wrote the lines that follow, and what its tags stand for."""

    format: int
    version: str
    engine: int
    generator: int
    types: list[str]  # their names, by tag


_FIRST_STAMP: Final = WriterStamp(
    1, _FIRST_RELEASE, 2, 1, [_FIRST_TAGS.get(n, "") for n in range(max(_FIRST_TAGS) + 1)]
)


def _own_stamp() -> WriterStamp:
    return WriterStamp(CLASS_FORMAT, own_version(), ENGINE_VERSION, GENERATOR_VERSION, codec.type_names())


def new_class(plan: ClassPlan, *, admits_all: bool) -> Path:
    """Make a class's folder, which only this user can read. It has its own copy of the plan's file."""
    (classes := data_folder() / "classes").mkdir(parents=True, exist_ok=True)
    folder = Path(mkdtemp(prefix=f"{datetime.now():%Y-%m-%d-%H%M%S}-", dir=classes))
    if plan.file:
        plan = plan._replace(file=Path(shutil.copy(plan.file, folder)).name)
    (folder / CERTIFICATE).write_text(pem := new_certificate(), encoding="ascii")
    head = ClassHead(codec.encode(plan).decode(), new_code(pem), new_code(pem), admits_all)
    (folder / JOURNAL).write_bytes(encode(head._asdict() | _own_stamp()._asdict()))
    return folder


def latest_class() -> Path | None:
    """The folder of the last class that was hosted here, unless its instructor ended it."""
    journals = (data_folder() / "classes").glob(f"*/{JOURNAL}")
    latest = max(journals, key=lambda path: path.stat().st_mtime_ns, default=None)
    return latest.parent if latest and not latest.with_name(_ENDED).exists() else None


def has_begun(folder: Path) -> bool:
    with (folder / JOURNAL).open("rb") as stream:
        return bool(stream.readline() and stream.readline())


def mark_ended(folder: Path) -> None:
    with suppress(OSError):
        (folder / _ENDED).touch()


class ClassJournal:
    """The open journal of one class. Read all its `records` before appending any."""

    def __init__(self, folder: Path) -> None:
        """Raises ScenarioError."""
        self.path = folder / JOURNAL
        if not self.path.is_file():
            raise ScenarioError("There is no class in this folder.", file=str(folder))
        with self.path.open("rb") as stream:
            record = decode(stream.readline()) or {}
            self._size = self._size_before = stream.tell()
        self._line = 1  # that is being read
        self._is_stamped = False  # whether the last stamp in the file is this floorsim's
        is_first_format = record.get("version") == _FIRST_RELEASE
        self._read_stamp(_FIRST_STAMP._asdict() if is_first_format else record)
        self.head: ClassHead = self._fields_of(record, ClassHead)
        plan: ClassPlan = self._decoded(self.head.plan, ClassPlan)
        if is_first_format:
            plan = plan._replace(skips_cutoff=True)
        self.plan = plan._replace(file=str(folder / plan.file)) if plan.file else plan
        self._lock = lock_for(self.path)
        try:
            self._lock.acquire()
        except Timeout:
            raise ScenarioError("This class is being hosted already.", file=str(folder)) from None
        self._file = FileIO(self.path, "r+")
        self._torn = True  # there may be more in the file than its whole records

    def records(self) -> Iterator[Record]:
        """A last line that was cut short was never acknowledged, and is dropped."""
        with self.path.open("rb") as stream:
            stream.seek(self._size)
            for line in stream:
                self._line += 1
                if (record := decode(line)) is not None:
                    self._size += len(line)
                    if "format" in record:
                        self._read_stamp(record)
                    else:
                        yield record
                elif stream.read(1):
                    raise self._error("This line of the class's journal is damaged.")

    def call_in(self, request: str) -> RemoteCall:
        """The request of the record that is being read. Raises ScenarioError."""
        call: RemoteCall = self._decoded(request, RemoteCall)
        if not is_journalled(call):
            raise self._only_its_writer(f'has the request "{call.method}", which this floorsim does not')
        return call

    def append(self, record: Record) -> None:
        """Once it returns, the record outlives this process. Raises OSError."""
        if not self._is_stamped:
            self._write(_own_stamp()._asdict())
            self._is_stamped = True
        self._write(record)

    def take_back(self) -> None:
        """Remove the last record."""
        self._size, self._torn = self._size_before, True
        with suppress(OSError):
            self._cut()

    def sync(self) -> None:
        """Have what is written outlive a power cut too. It waits for the disk, so call it from another thread."""
        with suppress(OSError, ValueError):  # `append` reports a failing disk
            os.fsync(self._file.fileno())

    def close(self) -> None:
        self._file.close()
        self._lock.release()

    def _write(self, record: Record) -> None:
        if self._torn:
            self._cut()
        self._torn, line = True, encode(record)
        rest = memoryview(line)
        while rest:
            rest = rest[self._file.write(rest) :]
        self._torn, self._size_before, self._size = False, self._size, self._size + len(line)

    def _cut(self) -> None:
        self._file.truncate(self._file.seek(self._size))
        self._torn = False

    def _read_stamp(self, record: Record) -> None:
        """Take the tags of the lines that follow, or refuse a class that would not come back as it was."""
        if not isinstance(version := record.get("version"), str):
            raise self._error(_NOT_A_JOURNAL)
        self._release = release_of(version)
        if type(number := record.get("format")) is int and number > CLASS_FORMAT:
            raise self._error(f"This class was hosted with a later floorsim, {self._release}. Upgrade to resume it.")
        stamp: WriterStamp = self._fields_of(record, WriterStamp)
        if stamp.engine != ENGINE_VERSION:
            raise self._only_its_writer("was traded under other rules than this floorsim's")
        if stamp.generator != GENERATOR_VERSION:
            raise self._only_its_writer("has another simulated market than this floorsim's")
        self._types, self._is_stamped = codec.types_named(dict(enumerate(stamp.types))), stamp == _own_stamp()

    def _fields_of(self, record: Record, kind: Any) -> Any:
        if not conforms(value := kind._make(map(record.get, kind._fields)), kind):
            raise self._error(_NOT_A_JOURNAL)
        return value

    def _decoded(self, text: str, kind: type) -> Any:
        with suppress(ValueError):
            if type(value := codec.decode(text.encode("latin-1"), self._types)) is kind:
                return value
        raise self._only_its_writer("has a line that this floorsim cannot read")

    def _only_its_writer(self, cause: str) -> ScenarioError:
        return self._error(f"This class {cause}. Resume it with floorsim {self._release}, which hosted it.")

    def _error(self, cause: str) -> ScenarioError:
        return ScenarioError(cause).at(str(self.path), self._line)
