#!/usr/bin/env python3
"""Use a built or installed floorsim as a user would, with no Python on its path. It opens windows.

python3 packaging/smoke_test.py           what build.py left in dist/
python3 packaging/smoke_test.py FOLDER    an installed folder, or floorsim.app
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "tests" / "samples"
PATIENCE = 300  # seconds
# What a program needs of the desktop session. PATH and Python's own variables are not among them.
KEPT = "DISPLAY XAUTHORITY WAYLAND_DISPLAY XDG_RUNTIME_DIR QT_QPA_PLATFORM LANG SYSTEMROOT WINDIR".split()  # noqa: SIM905
NOTICES = "GNU LESSER GENERAL PUBLIC LICENSE", "SIL OPEN FONT LICENSE", "PYTHON SOFTWARE FOUNDATION", "pyqtgraph"


class BuiltProgram:
    """The program in a folder, run from an empty home whose name has a space and an accent in it."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.window = self.command = folder / "floorsim"
        self.licences = folder / "Licences.txt"
        if sys.platform == "win32":
            self.window, self.command = folder / "floorsim.exe", folder / "floorsim-cli.exe"
        elif sys.platform == "darwin":
            self.window = self.command = folder / "Contents" / "MacOS" / "floorsim"
            self.licences = folder / "Contents" / "Resources" / "Licences.txt"
        require(self.window.is_file(), f"There is no {self.window}. packaging/build.py builds it.")
        self.home = scratch / "my café"
        self.home.mkdir()
        self.environment = {name: os.environ[name] for name in KEPT if name in os.environ}
        self.environment |= dict.fromkeys(("PATH", "HOME", "USERPROFILE", "TEMP", "FLOORSIM_HOME"), str(self.home))

    def run(self, *arguments: str | Path) -> str:
        command = [self.command, *arguments]
        done = subprocess.run(command, cwd=self.home, env=self.environment, capture_output=True, timeout=PATIENCE)
        output = (done.stdout + done.stderr).decode(errors="replace")
        require(done.returncode == 0, f"{output}\nThis failed: {' '.join(map(str, command))}")
        return output

    def open_window(self, *arguments: str | Path) -> "subprocess.Popen[bytes]":
        return subprocess.Popen([self.window, *arguments], cwd=self.home, env=self.environment)

    def wrote(self, name: str, start: bytes) -> None:
        require((self.home / name).read_bytes().startswith(start), f"{name} is not what its name says.")


def require(condition: object, message: str) -> None:
    if not condition:
        sys.exit(message)


def check_licences(program: BuiltProgram) -> Iterator[str]:
    text = program.licences.read_text(encoding="utf-8")
    for notice in NOTICES:
        require(notice in text, f"{program.licences} lacks {notice}.")
    yield "Licences.txt has the notices"


def check_subcommands(program: BuiltProgram) -> Iterator[str]:
    """Between them, these use every library that is loaded only on demand."""
    yield program.run("--version").strip()
    for name, start in (("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.gif", b"GIF8")):
        program.run("render", ROOT / "resources" / "opening.floor", "-o", name)
        program.wrote(name, start)
    yield "render draws a PNG, a PDF and a GIF"
    program.run("import", *sorted(SAMPLES.glob("market-data/wrds-*s.csv")), "-o", "day.floor")
    program.run("run", "day.floor")
    yield "import makes a day, and run plays it"
    program.run(
        "grade", SAMPLES / "hand-ins/hand-in-1.handin", "--assignment", SAMPLES / "assignment-1.floor", "-o", "grades"
    )
    require(any(program.home.glob("grades/**/*.html")), "grade wrote no report.")
    yield "grade writes its reports"


def check_serving(program: BuiltProgram) -> Iterator[str]:
    command: list[str | Path] = [program.command, "serve", "--host", "127.0.0.1", "--port", "0", "--paused", "--json"]
    with subprocess.Popen(command, cwd=program.home, env=program.environment, stdout=subprocess.PIPE) as process:
        assert process.stdout
        line = process.stdout.readline()
        process.kill()
    require(line, "serve did not start.")
    yield f"serve listens at {json.loads(line)['address']}"


def check_opening_a_file(program: BuiltProgram) -> Iterator[str]:
    """Start it as a double-click on a file does. The window has opened the file once it lists it as a recent one."""
    path = shutil.copy(SAMPLES / "session-2.floor", program.home / "my day.floor")
    settings, deadline = program.home / "settings" / "settings.json", time.monotonic() + PATIENCE
    with program.open_window(path) as process:
        try:
            while not (settings.exists() and b"my day.floor" in settings.read_bytes()):
                require(process.poll() is None and time.monotonic() < deadline, "The window did not open the file.")
                time.sleep(0.5)
        finally:
            process.kill()
    yield "the window opens a saved session"


def check_from_inside(program: BuiltProgram) -> Iterator[str]:
    report = program.home / "report.txt"
    with program.open_window("--self-test", report) as process:
        try:
            code = process.wait(PATIENCE)
        finally:
            process.kill()
    text = report.read_text(encoding="utf-8")
    require(code == 0, f"{text}\nThe self-test ended with code {code}.")
    require("engine is compiled" in text or os.environ.get("FLOORSIM_COMPILE") == "0", "The engine is not compiled.")
    yield from text.splitlines()


def main(arguments: list[str]) -> None:
    built = ROOT / "dist" / ("floorsim.app" if sys.platform == "darwin" else "floorsim")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        program = BuiltProgram(Path(arguments[0]).resolve() if arguments else built, Path(scratch))
        for check in (check_licences, check_subcommands, check_serving, check_opening_a_file, check_from_inside):
            for line in check(program):
                print(f"ok: {line}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
