"""Install floorsim as a user would, in a clean environment outside the checkout, and use it there.

python3 .ci/check_install.py        from a wheel built from the tracked files, without the links
python3 .ci/check_install.py git    from a git URL of this checkout's last commit
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGED = {"floorsim": "", "gui": "floorsim/", "model": "floorsim/", "resources": "floorsim/"}

OPEN_THE_APP = """
from importlib.resources import files
from pathlib import Path
from PySide6.QtTest import QTest
from floorsim.gui import app

application = app.application()
window = app.open_window(None)
start = window.controller.view.position
QTest.qWait(3000)
assert window.isVisible() and window.controller.view.position > start, "the opening market did not run"
print(min(Path(str(files("floorsim.resources"))).glob("lessons/*.floor")))
"""


def tracked_files():
    listing = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, capture_output=True).stdout
    return [name for name in listing.decode().split("\0") if (ROOT / name).is_file()]


def build_wheel(pip, folder):
    source, names = folder / "source", tracked_files()
    for name in names:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, source / name)
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, source], check=True)
    (wheel,) = folder.glob("*.whl")
    wanted = {PACKAGED[top] + name for name in names if (top := name.split("/")[0]) in PACKAGED}
    with zipfile.ZipFile(wheel) as archive:
        if missing := wanted - set(archive.namelist()):
            sys.exit(f"The wheel leaves out: {', '.join(sorted(missing))}")
    return wheel


def main(from_git):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "env", with_pip=True)
        scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        pip = [scripts / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
        package = f"git+{ROOT.as_uri()}" if from_git else build_wheel(pip, folder)
        subprocess.run([*pip, "install", "--no-compile", package], check=True)

        def use(*command):
            environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "FLOORSIM_HOME": str(folder / "home")}
            environment["PYTHONIOENCODING"] = "utf-8"  # a path comes back, and may have accents in it
            done = subprocess.run(
                command, cwd=scripts, env=environment, check=True, stdout=subprocess.PIPE, timeout=120
            )
            return done.stdout.decode(errors="replace").strip()

        lesson = use(scripts / "python", "-c", OPEN_THE_APP)
        use(scripts / "floorsim", "run", lesson)
        use(scripts / "floorsim", "render", lesson, "-o", folder / "lesson.png")
        if not (folder / "lesson.png").read_bytes().startswith(b"\x89PNG"):
            sys.exit("`floorsim render` wrote no picture.")
        print(use(scripts / "floorsim", "--version"), "installs, opens, plays a lesson and renders it.")


if __name__ == "__main__":
    main(from_git=sys.argv[1:] == ["git"])
