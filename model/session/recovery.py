"""Finding the journals that no running copy holds, and bringing their sessions back."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Final, NamedTuple

from filelock import Timeout

from floorsim.model.scenario import ScenarioError
from floorsim.model.scenario.parser import parse_lines
from floorsim.model.scenario.session_lines import Saved, TakeOver
from floorsim.model.session.document import Reader, session_from
from floorsim.model.session.entries import Entry, Fork, Mark
from floorsim.model.session.folders import journal_folder
from floorsim.model.session.journal import JOURNAL_VERSION, SUFFIX, Journal, Record, decode, lock_for, remove
from floorsim.model.session.session import Session
from floorsim.model.session.storage import mismatches
from floorsim.model.session.work import Work, part

_LONGEST_RECORD: Final = 100_000_000  # bytes


class Abandoned(NamedTuple):
    path: Path
    modified: float  # seconds since the epoch


class Recovered(NamedTuple):
    session: Session  # its `unsaved` says whether the user had done anything that is in no file
    journal: Journal  # the same one, carrying on. Its `name` is the session's file
    warnings: tuple[str, ...]


def abandoned(folder: Path | None = None) -> list[Abandoned]:
    """The journals of sessions that did not end in good order, latest first."""
    found = []
    with suppress(OSError):
        for path in (folder or journal_folder()).glob(f"*{SUFFIX}"):
            with suppress(OSError), lock_for(path):
                found.append(Abandoned(path, path.stat().st_mtime))
    return sorted(found, key=lambda each: each.modified, reverse=True)


def discard(path: Path) -> None:
    """Delete an abandoned journal, unless another copy has taken it up."""
    lock = lock_for(path)
    with suppress(OSError):
        lock.acquire()
        remove(path, lock)


def recover(path: Path) -> Work[Recovered]:
    """The session as of its last whole change, with its forks. Raises `ScenarioError`, and then leaves the file be."""
    lock, name, journal = lock_for(path), str(path), None
    try:
        lock.acquire()
        records, size, damaged = yield from part(_read(path), 0, 4)
        session = yield from part(_rebuild(records, name), 1, 4)
        last = records[-1]
        saved = Saved(int(records[0]["engine"]), int(last["played"]), f"{int(last['digest'], 16):x}")
        yield from part(session.catch_up(saved.commands, max(int(last["stand"]), 0)), 1, 2)
        session.edits += bool(last["unsaved"])
        warnings = mismatches(session, saved)
        if damaged:
            warnings += ("The autosave was damaged part of the way through. This is the session up to there.",)
        journal = Journal(session, str(last["name"]), resume=(path, lock, size))
        return Recovered(session, journal, warnings)
    except Timeout:
        raise ScenarioError("Another running copy of floorsim has this session.", file=name) from None
    except OSError as error:
        raise ScenarioError(f"The autosave cannot be read: {error.strerror or error}.", file=name) from error
    except ScenarioError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise ScenarioError("The autosave is damaged.", file=name) from error
    finally:
        if journal is None:
            lock.release()


def _read(path: Path) -> Work[tuple[list[Record], int, bool]]:
    """The records up to the last whole `stand`, their length in bytes, and whether more than a torn line is lost."""
    records: list[Record] = []
    whole, size, total = 0, 0, path.stat().st_size
    with path.open("rb") as stream:
        lines: Iterator[bytes] = iter(lambda: stream.readline(_LONGEST_RECORD), b"")
        for number, line in enumerate(lines, 1):
            if (record := decode(line)) is None:
                break
            if number == 1 and record["version"] > JOURNAL_VERSION:
                raise ScenarioError("This autosave is from a newer floorsim: upgrade to recover it.", file=str(path))
            if "stand" in record and whole == len(records) > 0:
                records.pop()
            records.append(record)
            if "stand" in record:
                whole, size = len(records), stream.tell()
            if number % 500 == 0:
                yield stream.tell() / total
        damaged = bool(stream.read(1))
    if not whole:
        raise ScenarioError("The autosave holds no session: nothing had been written to it.", file=str(path))
    return records[:whole], size, damaged


def _rebuild(records: list[Record], name: str) -> Work[Session]:
    head = parse_lines(records[0]["head"], name)
    setup, since_yield = head.setup, 0
    entries: list[Entry] = []
    held: list[Entry] = []
    forks: list[Fork] = []
    for number, record in enumerate(records):
        if "lines" in record:
            held += Reader().read(parse_lines(record["lines"], name).items).entries()
            if (since_yield := since_yield + len(record["lines"])) >= 1_000:
                since_yield = 0
                yield number / len(records)
        elif "splice" in record:
            start, end = record["splice"]
            entries[start:end], held = held, []
            setup = parse_lines(record["setup"], name).setup if "setup" in record else setup
        elif "shelve" in record:
            forks = [fork for index, fork in enumerate(forks) if index not in record["taken"]]
            forks.append(Fork(str(record["shelve"]), setup, tuple(entries), int(record["played"]), _marks(record)))
    settings = {keyword: line for keyword, line in head.settings.items() if keyword not in ("rulebook", "take-over")}
    if records[-1].get("taken_over"):
        settings["take-over"] = TakeOver()
    session = session_from(head._replace(setup=setup, settings=settings), head.items, entries, _marks(records[-1]))
    session.forks = forks
    return session


def _marks(record: Record) -> tuple[Mark, ...]:
    return tuple(Mark(int(position), str(text)) for position, text in record["marks"])
