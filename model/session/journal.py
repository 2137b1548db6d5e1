"""The autosave journal, from which a session comes back after its process was killed at any instant.

The file only grows. Each line is a checksum and one JSON record:

    head      the format's version, and the scenario's settings and opening lines
    lines     scenario lines, held for the next splice
    splice    those lines replace a stretch of the commands, under the settings given
    shelve    the commands so far become a fork, and any fork that was taken up leaves the list
    stand     the position, bookmarks and digest, and whether the user has taken over from the simulated DMM

Only what comes before the last whole `stand` counts, so a change is never half recovered.
"""

import json
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import Any, Final
from zlib import crc32

from filelock import FileLock

from floorsim.model.commands import Setup
from floorsim.model.exchange import ENGINE_VERSION
from floorsim.model.scenario import print_line, print_scenario
from floorsim.model.session.document import lines_of, settings_of
from floorsim.model.session.entries import Entry, Fork
from floorsim.model.session.folders import journal_folder
from floorsim.model.session.series import Rows
from floorsim.model.session.session import Session
from floorsim.model.session.storage import cause_of
from floorsim.model.session.work import Work

JOURNAL_VERSION: Final = 1
SUFFIX: Final = ".journal"

_BATCH: Final = 1_000  # entries in a record, and about the most that one change of the session waits for

Record = dict[str, Any]


def lock_for(path: Path) -> FileLock:
    """Held for as long as the journal is in use. The system lets go of it when the process dies."""
    return FileLock(path.with_suffix(".lock"), timeout=0, thread_local=False)


def remove(path: Path, lock: FileLock) -> None:
    with suppress(OSError):
        path.unlink(missing_ok=True)
    lock.release()
    with suppress(OSError):
        Path(lock.lock_file).unlink(missing_ok=True)


def encode(record: Record) -> bytes:
    text = json.dumps(record, separators=(",", ":")).encode()
    return b"%08x %s\n" % (crc32(text), text)


def decode(line: bytes) -> Record | None:
    """None if the line is torn or damaged."""
    text = line[9:].rstrip(b"\r\n")
    if not line.endswith(b"\n") or line[:9] != b"%08x " % crc32(text):
        return None
    with suppress(ValueError, RecursionError):
        if isinstance(record := json.loads(text), dict):
            return record
    return None


class Journal:
    """It follows a session by itself from the moment it is made. `close` it when the session ends in good order.

    It never raises. While it cannot write, `error` says why, and it tries again at each change.
    A long scenario is written a part at each change: while `behind`, give it idle time through `catch_up`.
    """

    def __init__(
        self,
        session: Session,
        name: str = "",
        *,
        folder: Path | None = None,
        resume: tuple[Path, FileLock, int] | None = None,
    ) -> None:
        """`name` is the session's file, if it has one. `resume` is an old journal, its lock and its length."""
        self.error: str | None = None
        self.sync: Callable[[int], object] | None = None  # in place of `os.fsync`, for one who cannot wait for the disk
        self._session = session
        self._file: FileIO | None = None
        self._queue: deque[Record | Sequence[Entry]] = deque()
        self._stand: Record = {}
        if resume:
            self.path, self._lock, self._size = resume
            self._length = len(session.entries)
        else:
            self.path = (folder or journal_folder()) / f"{os.urandom(8).hex()}{SUFFIX}"
            self._lock, self._size, self._length = lock_for(self.path), 0, 0
            head = list(print_scenario(session.setup, session.preamble, settings_of(session)))
            self._queue.append({"head": head, "version": JOURNAL_VERSION, "engine": ENGINE_VERSION})
            self._queue_forks()
        self.name = name  # set it when the session is saved under another
        session.listener = self
        self.changed()

    @property
    def behind(self) -> bool:
        return bool(self._queue) and self.error is None

    def catch_up(self) -> Work[None]:
        total = len(self._queue)
        while self.behind:
            self._write()
            yield max(1 - len(self._queue) / total, 0.0)

    def close(self) -> None:
        """Stop, and delete the journal."""
        if self._session.listener is self:
            self._session.listener = None
        self._queue.clear()
        if self._file:
            self._file.close()
        remove(self.path, self._lock)

    # What the session tells it

    def shelving(self, fork: Fork, taken: list[int]) -> None:
        self._queue_growth()
        self._queue_shelve(fork, taken)

    def splicing(self, setup: Setup, start: int, end: int, entries: Sequence[Entry]) -> None:
        self._queue_growth()
        self._queue_splice(setup, start, end, entries)

    def changed(self) -> None:
        session, record = self._session, self._session.timeline.record
        if self._queue and self._queue[-1] is self._stand:
            self._queue.pop()
        self._queue_growth()
        stand = {"stand": session.timeline.count, "played": record.count, "digest": f"{record.digests[-1]:08x}"}
        stand |= {"marks": session.marks, "name": self.name, "unsaved": session.unsaved}
        stand["taken_over"] = session.timeline.taken_over
        if self._queue or self.error or stand != self._stand:
            self._stand = stand
            self._queue.append(stand)
            self._write()

    def _queue_shelve(self, fork: Fork, taken: list[int]) -> None:
        self._queue.append({"shelve": fork.label, "played": fork.played, "marks": fork.marks, "taken": taken})

    def _queue_splice(self, setup: Setup, start: int, end: int, entries: Sequence[Entry]) -> None:
        self._queue += _batches(entries)
        self._queue.append({"splice": [start, end], "setup": list(print_scenario(setup))})
        self._length += len(entries) - (end - start)

    def _queue_forks(self) -> None:
        """Those that the session came with, as if the user had made each and put it aside."""
        session = self._session
        for fork in session.forks:
            self._queue_splice(fork.setup, 0, self._length, fork.entries)
            self._queue_shelve(fork, [])
        if session.forks:
            self._queue_splice(session.setup, 0, self._length, ())

    def _queue_growth(self) -> None:
        """The market adds its commands without a word."""
        if added := self._session.entries[self._length :]:
            self._queue += _batches(added)
            self._queue.append({"splice": [self._length, self._length]})
            self._length += len(added)

    def _write(self) -> None:
        records, weight = [], 0
        for item in self._queue:
            if weight > _BATCH:
                break
            records.append(item if isinstance(item, dict) else {"lines": list(map(print_line, lines_of(item)))})
            weight += 1 if isinstance(item, dict) else len(item)
        try:
            self._append(b"".join(map(encode, records)), durable=any("setup" in record for record in records))
        except OSError as error:
            self.error = f"Autosave is not working: {cause_of(error)} ({self.path.parent}). Save your work elsewhere."
        else:
            self.error = None
            for _ in records:
                self._queue.popleft()

    def _append(self, data: bytes, *, durable: bool) -> None:
        if self._file is None or self.error:  # cut off whatever a failed write, or a kill, left behind
            if self._file is None:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                if not self._lock.is_locked:
                    self._lock.acquire()
                self._file = FileIO(self.path, "r+" if self._size else "w")
            self._file.truncate(self._file.seek(self._size))
        rest = memoryview(data)
        while rest:
            rest = rest[self._file.write(rest) :]
        if durable:  # what the user did outlives a power cut too; the market's commands can be drawn again
            (self.sync or os.fsync)(self._file.fileno())
        self._size += len(data)


def _batches(entries: Sequence[Entry]) -> Iterator[Sequence[Entry]]:
    """Each is read only when it is written."""

    def batch(start: int) -> Sequence[Entry]:
        return Rows(min(_BATCH, len(entries) - start), lambda row: entries[start + row])

    return map(batch, range(0, len(entries), _BATCH))
