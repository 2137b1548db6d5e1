#!/usr/bin/env python3
"""Set floorsim up in .venv if need be, then start it.

    python3 run.py              open the window
    python3 run.py test ...     run the tests; any further arguments go to pytest
    python3 run.py ...          any other arguments go to the floorsim command

On Windows, type py for python3.

This file uses only the standard library, and only syntax that an old Python can read far enough to say that it is old.
"""

import hashlib
import os
import runpy
import shutil
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "floorsim-installed.txt"
EXTRAS = "[test,lint]"
LIBRARIES = ROOT / "floorsim" / "cli" / "libraries.py"


class SetupError(Exception):
    """What went wrong and what to do about it, for the user."""


def report(message):
    print(message, file=sys.stderr, flush=True)


def check_python(version, maxsize):
    if tuple(version[:2]) < OLDEST_PYTHON:
        message = "floorsim needs Python %d.%d or later, and this is Python %d.%d. Get it from python.org/downloads."
        raise SetupError(message % (OLDEST_PYTHON + tuple(version[:2])))
    if maxsize < 2**32:  # Qt has no 32-bit wheels, and pip would say only that it found no version
        raise SetupError("floorsim needs a 64-bit Python, and this one is 32-bit. Get it from python.org/downloads.")


def works(*arguments):
    """Whether the environment's Python runs these arguments without an error."""
    try:
        command = [str(PYTHON), *arguments]
        return subprocess.call(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def make_environment():
    if VENV.exists():
        report("The environment in .venv is incomplete, or was made by another Python. Making it again.")
        shutil.rmtree(str(VENV))
    # If this was started from inside that environment, its own Python has just gone.
    python = getattr(sys, "_base_executable", sys.executable)
    made = subprocess.run([python, "-m", "venv", str(VENV)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if made.returncode:
        advice = "Python could not make an environment in " + str(VENV) + "."
        if sys.platform.startswith("linux"):
            advice += " On Debian or Ubuntu: sudo apt-get install python3-venv"
        raise SetupError(made.stdout.decode(errors="replace").strip() + "\n" + advice)


def fingerprint():
    """It changes with the project's requirements, and when the folder is moved."""
    return hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(str(ROOT))).hexdigest()


def install(extras):
    """The stamp is written last, so a set-up that was cut short is taken up again."""
    stamp = STAMP.read_text(errors="replace").strip() if STAMP.exists() else ""
    current = fingerprint()
    if stamp in (current + extras, current + EXTRAS) and works("-I", "-c", "import floorsim, platformdirs"):
        return
    report("Setting floorsim up in .venv. The first time, this takes a minute or two.")
    if STAMP.exists():
        STAMP.unlink()
    if not works("-c", "import sys, pip._internal.cli.main; sys.exit(sys.version_info < " + str(OLDEST_PYTHON) + ")"):
        make_environment()
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", "." + extras]
    if subprocess.call(pip, cwd=str(ROOT), stdout=sys.stderr):
        raise SetupError("pip could not install floorsim, for the reasons above. Setting up needs the internet.")
    works("-m", "compileall", "-q", *(str(ROOT / name) for name in ("floorsim", "model", "gui")))  # for a quick start
    STAMP.write_text(current + extras + "\n")


def start(arguments, environment):
    # -P keeps the current folder, and whatever modules lie in it, off the import path.
    command = [str(PYTHON), "-P", "-m", *arguments]
    if sys.platform != "win32":
        os.execve(command[0], command, environment)
    # Windows sends Ctrl+C to both processes. If this one took it, it would kill floorsim as it was clearing up.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command, env=environment)


def main(arguments):
    check_python(sys.version_info, sys.maxsize)
    environment = dict(os.environ)
    if arguments[:1] == ["test"]:
        runpy.run_path(str(LIBRARIES))["check_libraries"](on_x11=False)  # the floorsim command does so itself
        install(EXTRAS)
        os.chdir(str(ROOT))
        environment["QT_QPA_PLATFORM"] = "offscreen"
        return start(
            ["pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal", *arguments[1:]], environment
        )
    install("")
    return start(["floorsim", *arguments], environment)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except (SetupError, OSError) as error:
        report(str(error))
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
