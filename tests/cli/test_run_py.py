"""run.py decides what to set up. The environment and pip are stood in for here, since the real ones need a network."""

import importlib.util
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

from tests.paths import ROOT


def load():
    spec = importlib.util.spec_from_file_location("run", ROOT / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def run(tmp_path, monkeypatch):
    module = load()
    (tmp_path / "pyproject.toml").write_text("one")
    module.ROOT, module.VENV = tmp_path, tmp_path / ".venv"
    module.STAMP, module.PYTHON = module.VENV / "stamp", module.VENV / "python"
    module.done, module.pip_fails = [], False

    def make_environment():
        module.VENV.mkdir(exist_ok=True)
        module.PYTHON.touch()
        module.done.append("venv")

    def call(command, **_):
        if "install" in command:
            module.done.append(f"pip {command[-1]}")
            return module.pip_fails
        return not module.PYTHON.exists()

    module.make_environment = make_environment
    module.start = lambda arguments, _: module.done.append(" ".join(arguments))
    monkeypatch.setattr(module.subprocess, "call", call)
    monkeypatch.chdir(tmp_path)
    return module


def steps(run, *arguments):
    run.done.clear()
    run.main(list(arguments))
    return [step.partition(" --numprocesses")[0] for step in run.done]


def test_it_installs_once_and_again_when_the_requirements_change(run):
    assert steps(run, "run", "a.floor") == ["venv", "pip .", "floorsim run a.floor"]
    assert steps(run, "--version") == ["floorsim --version"]
    assert steps(run, "test") == ["pip .[test,lint]", "pytest"]
    assert steps(run, "test") == ["pytest"]
    assert steps(run, "--version") == ["floorsim --version"]
    (run.ROOT / "pyproject.toml").write_text("two")
    assert steps(run, "--version") == ["pip .", "floorsim --version"]


def test_it_recovers_from_a_failed_install_and_from_a_broken_environment(run):
    run.pip_fails = True
    with pytest.raises(run.SetupError, match="pip could not"):
        steps(run, "--version")
    run.pip_fails = False
    assert steps(run, "--version") == ["pip .", "floorsim --version"]
    run.PYTHON.unlink()
    assert steps(run, "--version") == ["venv", "pip .", "floorsim --version"]


def test_an_old_python_is_told_so(run):
    with pytest.raises(run.SetupError, match=r"needs Python 3\.11 or later, and this is Python 3\.8"):
        run.check_python((3, 8, 10), 2**63 - 1)


def test_a_32_bit_python_is_told_so(run):
    with pytest.raises(run.SetupError, match="needs a 64-bit Python"):
        run.check_python((3, 13, 0), 2**31 - 1)


@pytest.mark.parametrize("system", ["linux", "darwin", "win32"])
def test_only_linux_is_told_to_use_apt(system, tmp_path, monkeypatch):
    run = load()
    (tmp_path / "a file").touch()
    run.VENV = tmp_path / "a file" / ".venv"
    monkeypatch.setattr(run, "sys", SimpleNamespace(platform=system, executable=sys.executable))
    with pytest.raises(run.SetupError, match="could not make an environment") as raised:
        run.make_environment()
    assert ("apt-get" in str(raised.value)) == (system == "linux")


def test_on_windows_ctrl_c_is_left_to_floorsim_whose_exit_code_is_passed_on(monkeypatch):
    def interrupted(command, env):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            return "killed"
        return 130

    run, usual = load(), signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(run, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(run.subprocess, "call", interrupted)
    try:
        assert run.start(["floorsim"], {}) == 130
    finally:
        signal.signal(signal.SIGINT, usual)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Qt's wheels need nothing")
def test_on_a_bare_python_missing_libraries_are_named_before_the_tests_are_set_up():
    code = "import ctypes, run; ctypes.CDLL = open; run.install = None; run.main(['test'])"  # so none loads
    done = subprocess.run([sys.executable, "-BES", "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert "sudo apt-get install libdbus-1-3 libegl1 " in done.stderr
