"""Starting a class's host: in this process for `floorsim serve`, or in one of its own for the instructor's window."""

import asyncio
import atexit
import logging
import os
import shutil
import signal
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection as Pipe
from pathlib import Path
from threading import Event, Lock, Thread
from typing import Final, Self

from floorsim.classroom.journal import has_begun, mark_ended, new_class
from floorsim.classroom.protocol import ANY_ADDRESS, DEFAULT_PORT
from floorsim.classroom.sequencer import Sequencer
from floorsim.classroom.server import ClassServer, Invitation
from floorsim.model.classroom.plan import ClassPlan
from floorsim.model.scenario import ScenarioError
from floorsim.model.scenario.text import reading

__all__ = ["ANY_ADDRESS", "DEFAULT_PORT", "HostProcess", "host_class", "prepared_class"]

_RESTART: Final = 0.5  # seconds between attempts


def host_class(
    folder: Path, host: str, port: int | None, ready: Callable[[Invitation], object], *, running: bool = False
) -> None:
    """Host until KeyboardInterrupt. With no port, a class has the one that it had. Raises ScenarioError or OSError."""
    sequencer = Sequencer(folder)
    with closing(sequencer.journal):
        port = (sequencer.port or DEFAULT_PORT) if port is None else port
        asyncio.run(ClassServer(sequencer).run(host, port, ready, running=running))


@contextmanager
def prepared_class(plan: ClassPlan, *, admits_all: bool) -> Iterator[Path]:
    """A new class's folder. If the class cannot begin it is deleted, and the error names the user's own file."""
    if plan.file:
        with reading(plan.file):
            pass
    folder = new_class(plan, admits_all=admits_all)
    try:
        yield folder
    except (ScenarioError, OSError) as error:
        if not has_begun(folder):
            shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, ScenarioError) and error.file and Path(error.file).parent == folder:
            error.file = plan.file
        raise


class HostProcess:
    """A class's host in a process of its own. It starts paused, and is started again from its journal if it dies."""

    def __init__(
        self, plan: ClassPlan, host: str = ANY_ADDRESS, port: int = DEFAULT_PORT, admits_all: bool = False
    ) -> None:
        """It returns once the host listens. Raises ScenarioError or OSError."""
        with prepared_class(plan, admits_all=admits_all) as folder:
            self._begin(folder, host, port)

    @classmethod
    def resume(cls, folder: Path, host: str = ANY_ADDRESS) -> Self:
        """Take up a class, on the same port and with the same codes."""
        made = cls.__new__(cls)
        made._begin(folder, host, None)
        return made

    def stop(self) -> None:
        """End the class. Its members are told."""
        self._stop()
        mark_ended(self.folder)

    def _begin(self, folder: Path, host: str, port: int | None) -> None:
        self.folder, self._host = folder, host
        self._stopping, self._starting = Event(), Lock()
        self._spawn(port)
        self.address, self.code, self.instructor_code, self.own_address, _ = self._invitation()
        atexit.register(self._stop)
        Thread(target=self._keep_alive, name="class host", daemon=True).start()

    def _spawn(self, port: int | None) -> None:
        context = get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self.process = context.Process(target=_child, args=(self.folder, self._host, port, theirs), daemon=True)
        self.process.start()
        theirs.close()

    def _invitation(self) -> Invitation:
        try:
            answer: Invitation | Exception = self._pipe.recv()
        except EOFError:
            raise OSError(f"The host could not be started. Its log is in {self.folder}") from None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _keep_alive(self) -> None:
        while True:
            with suppress(EOFError, OSError):
                while True:  # the pipe ends when the process does
                    self._pipe.recv()
            self._stopping.wait(_RESTART)
            with self._starting:
                if self._stopping.is_set():
                    return
                self._pipe.close()
                self._spawn(None)

    def _stop(self) -> None:
        atexit.unregister(self._stop)
        with self._starting:
            self._stopping.set()
        with suppress(OSError):
            self._pipe.send(None)
        self.process.join(3)
        self.process.kill()


def _child(folder: Path, host: str, port: int | None, pipe: Pipe) -> None:
    def wait_for_parent() -> None:
        try:
            pipe.recv()
        except (EOFError, OSError):  # the window has died. Its students keep trying, so the class can be resumed
            os._exit(1)
        signal.raise_signal(signal.SIGINT)

    logging.basicConfig(handlers=[logging.FileHandler(folder / "host.log", encoding="utf-8", delay=True)])
    signal.signal(signal.SIGINT, signal.default_int_handler)
    Thread(target=wait_for_parent, daemon=True).start()
    try:
        host_class(folder, host, port, pipe.send)
    except KeyboardInterrupt:
        pass
    except (ScenarioError, OSError) as error:
        pipe.send(error)
    except Exception:
        logging.getLogger(__name__).exception("The host failed.")
