"""Opening scenarios and saved sessions, and saving them. Both are `.floor` files."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Final, NamedTuple

from floorsim.model.exchange import ENGINE_VERSION
from floorsim.model.market.simulated import GENERATOR_VERSION
from floorsim.model.scenario import COMMAND_TYPES, Scenario, ScenarioError, print_scenario, read_scenario
from floorsim.model.scenario.atomic import atomic_write
from floorsim.model.scenario.parser import parse_lines
from floorsim.model.scenario.session_lines import ForkHead, Saved
from floorsim.model.scenario.text import MAX_FILE_BYTES, TextLines
from floorsim.model.session.document import Reader, lines_of, settings_of
from floorsim.model.session.forks import lines_of_forks
from floorsim.model.session.session import Session
from floorsim.model.session.work import Work, part

BATCH: Final = 2_000  # lines between two yields
_SMALL_FILE: Final = 100_000  # bytes

_CAUSES: Final = {
    errno.ENOSPC: "the disk is full",
    errno.EACCES: "you may not write there",
    errno.EPERM: "you may not write there",
    errno.EROFS: "the folder is read-only",
    errno.ENOENT: "its folder does not exist",
    errno.EISDIR: "that is a folder",
}


class SaveError(Exception):
    """A file could not be written. Its text is for the user. The session, and any old file, are as they were."""


class Opened(NamedTuple):
    session: Session
    warnings: tuple[str, ...]  # for the user: a saved session did not replay as it was saved


def cause_of(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0) or (error.strerror or str(error)).lower()


@contextmanager
def writing(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn a failure to write into a `SaveError`."""
    try:
        yield
    except OSError as error:
        message = f"{os.fspath(path)} could not be saved: {cause_of(error)}. Nothing is lost: try another place."
        raise SaveError(message) from error


def save_session(session: Session, path: str | os.PathLike[str]) -> Work[None]:
    """Write the session as it is now, whole or not at all. It is unfiltered: a saved session must replay."""
    record, entries, edits = session.timeline.record, list(session.entries), session.edits
    setup, forks, digest = session.setup, list(session.forks), f"{record.digests[-1]:08x}"
    settings = *settings_of(session), Saved(ENGINE_VERSION, record.count, digest, session.timeline.count, len(forks))
    main = chain(session.preamble, lines_of(entries, list(session.marks)))
    forked = yield from part(lines_of_forks(entries, forks), 0, 10)
    lines, done = print_scenario(setup, chain(main, forked), settings), 0
    with writing(path), atomic_write(path) as stream:
        while batch := list(islice(lines, BATCH)):
            stream.write("\n".join(batch) + "\n")
            if len(batch) == BATCH:
                done += BATCH
                yield min(0.1 + 0.9 * done / (len(entries) + len(forked) + 1), 1.0)
    session.note_saved(edits)


def open_session(path: str | os.PathLike[str]) -> Work[Opened]:
    """A scenario opens before its first command, and a saved session where it was left. Raises `ScenarioError`."""
    head, reader = yield from part(_read(os.fspath(path)), 0, 2)
    return (yield from part(_open(head, reader), 1, 2))


def load_scenario(scenario: Scenario) -> Work[Opened]:
    """The same for a scenario already parsed, such as an example or the editor's text."""
    return _open(scenario, Reader().read(scenario.items))


def _open(head: Scenario, reader: Reader) -> Work[Opened]:
    session = reader.session(head)
    saved = head.settings.get("saved")
    if not isinstance(saved, Saved):
        return Opened(session, ())
    yield from session.catch_up(saved.commands, saved.commands if saved.position is None else saved.position)
    return Opened(session, mismatches(session, saved))


def mismatches(session: Session, saved: Saved) -> tuple[str, ...]:
    """How a session that has been replayed differs from the one that was saved."""
    record, warnings = session.timeline.record, []
    if record.count < saved.commands:
        warnings.append(
            f"This session was saved after {saved.commands:,} commands, and only {record.count:,} are in the file: "
            "it has been cut short or edited."
        )
    elif record.digests[saved.commands] != int(saved.digest, 16):
        cause = (
            "the file has been edited since"
            if saved.engine == ENGINE_VERSION
            else f"it was saved under version {saved.engine} of the engine, and this is version {ENGINE_VERSION}"
        )
        warnings.append(f"This session does not replay to the events that it had when it was saved: {cause}.")
    if len(session.forks) < saved.forks or any(len(fork.entries) < fork.played for fork in session.forks):
        warnings.append("A line of history that was put aside is not whole: the file has been cut short or edited.")
    if session.market and session.market.generator != GENERATOR_VERSION:
        warnings.append(
            "This session's market was drawn by another version of floorsim. What was saved replays unchanged, "
            "but from there on the same seed gives another day."
        )
    return tuple(warnings)


def _read(name: str) -> Work[tuple[Scenario, Reader]]:
    """A long file is parsed in batches. A small one, or one with any fault, is left to `read_scenario`."""
    try:
        if _SMALL_FILE < (size := Path(name).stat().st_size) <= MAX_FILE_BYTES:
            with Path(name).open("rb") as stream:
                lines, first = iter(TextLines(stream, name)), 0
                head = parse_lines(islice(lines, BATCH), name)
                reader = Reader().read(head.items)
                begun = any(type(item) in COMMAND_TYPES or type(item) is ForkHead for item in head.items)
                while begun:
                    yield stream.tell() / size
                    first += BATCH
                    if not (batch := list(islice(lines, BATCH))):
                        return head, reader
                    if (more := _parse_batch(batch, name, first)).settings:
                        break
                    reader.read(more.items)
    except OSError:
        pass
    whole = read_scenario(name)
    return whole, Reader().read(whole.items)


def _parse_batch(lines: list[str], name: str, before: int) -> Scenario:
    try:
        return parse_lines(lines, name)
    except ScenarioError as error:
        raise error.at(name, before + (error.line or 1)) from None
