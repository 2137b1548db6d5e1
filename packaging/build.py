#!/usr/bin/env python3
"""Build floorsim for computers that have no Python. It builds for the system that it runs on, and writes to dist/.

    Windows   the folder floorsim, and an installer. Needs Microsoft's C++ Build Tools and NSIS 3.08 or later.
    macOS     floorsim.app, and a disk image. Needs Xcode's command line tools.
    Linux     the folder floorsim, and an archive of it. Needs Debian or Ubuntu, with gcc and binutils. The result
              runs on any distribution whose glibc is at least as new.

The variables in setup.py apply: FLOORSIM_COMPILE=0 builds without a C compiler, and gives a slower program.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
WORK = ROOT / "build" / "package"
DIST = ROOT / "dist"
PYTHON = WORK / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
NOTICES = WORK / "Licences.txt"  # floorsim.spec writes it


def run(*command: str | Path) -> None:
    # PYTHONPATH would put some other floorsim before the installed one.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    if subprocess.call(command, cwd=WORK, env=environment):
        sys.exit(f"This failed: {' '.join(map(str, command))}")


def pip(*arguments: str | Path) -> None:
    run(PYTHON, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments)


def build_wheel() -> Path:
    shutil.rmtree(ROOT / "build" / "lib", ignore_errors=True)  # setuptools would pack the deleted files left there
    pip("wheel", "--no-deps", "--wheel-dir", WORK, ROOT)
    (wheel,) = WORK.glob("*.whl")
    return wheel.replace(DIST / wheel.name)


def pack_for_windows(version: str) -> Path:
    installer = DIST / f"floorsim-{version}-windows-setup.exe"
    shutil.copy(NOTICES, DIST / "floorsim")
    compiler = shutil.which("makensis", path=os.path.expandvars(r"%PATH%;%ProgramFiles(x86)%\NSIS"))
    if not compiler:
        sys.exit(f"{DIST / 'floorsim'} is built. For the installer too, first run: winget install NSIS.NSIS")
    run(compiler, "-V2", "-WX", f"-DVERSION={version}", f"-DOUTPUT={installer}", HERE / "floorsim.nsi")
    return installer


def pack_for_macos(version: str) -> Path:
    image, contents = DIST / f"floorsim-{version}-macos-{platform.machine()}.dmg", WORK / "image"
    shutil.rmtree(DIST / "floorsim")  # the bundle has its own copy
    run("ditto", DIST / "floorsim.app", contents / "floorsim.app")
    shutil.copy(NOTICES, contents)
    (contents / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-ov", "-volname", "floorsim", "-format", "UDZO", "-srcfolder", contents, image)
    return image


def pack_for_linux(version: str) -> Path:
    for file in (NOTICES, HERE / "linux" / "install.sh"):
        shutil.copy(file, DIST / "floorsim")
    archive = DIST / f"floorsim-{version}-linux-{platform.machine()}.tar.gz"
    run("tar", "--create", "--gzip", "--file", archive, "--directory", DIST, "floorsim")
    return archive


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--wheel", type=Path, help="use this wheel, such as the last build's, and compile nothing")
    given = parser.parse_args().wheel
    if given and not (given.is_file() and given.match("floorsim-*.whl")):
        parser.error(f"{given} is not a wheel of floorsim.")

    print("Making the wheel and installing it. Compiling the engine takes some minutes.", flush=True)
    shutil.rmtree(WORK, ignore_errors=True)
    venv.create(WORK / "env", with_pip=True, symlinks=os.name != "nt")
    DIST.mkdir(exist_ok=True)
    wheel = given.resolve() if given else build_wheel()
    if wheel.name.endswith("-none-any.whl") and os.environ.get("FLOORSIM_COMPILE") != "0":
        sys.exit(
            "The engine was not compiled, most likely for want of a C compiler: `pip wheel --verbose --no-deps .` "
            "says why. To build with the slower, plain engine, set FLOORSIM_COMPILE=0."
        )
    pip("install", "--no-compile", f"{wheel}[package]")

    print("Running PyInstaller.", flush=True)
    run(PYTHON, HERE / "icons.py", WORK)
    folders = "--workpath", WORK, "--distpath", DIST
    run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *folders, HERE / "floorsim.spec")
    pack = {"win32": pack_for_windows, "darwin": pack_for_macos}.get(sys.platform, pack_for_linux)
    print(f"Built {pack(wheel.name.split('-')[1])}")


if __name__ == "__main__":
    main()
