"""The pins, the launcher, and the wheel as a user gets it."""

import importlib.util
import json
import os
import re
import subprocess
import sys
import time
import tomllib
import venv
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
import yaml

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_every_dependency_is_pinned():
    extras = [pin for pins in PROJECT["optional-dependencies"].values() for pin in pins]
    loose = [pin for pin in PROJECT["dependencies"] + extras if not re.fullmatch(r"[\w-]+==[\d.]+", pin)]
    assert all(pin.startswith(PROJECT["name"]) for pin in loose)


def test_the_conda_environment_has_the_same_pins():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    assert listed[0] == f"python{PROJECT['requires-python']}"
    assert listed[-1]["pip"] == [*PROJECT["dependencies"], "--editable ."]


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """run.py in an empty project, with pip's calls recorded instead of made."""
    for name in ("run.py", "pyproject.toml"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("launcher", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.calls, module.pip_exits = [], 0
    monkeypatch.setattr(venv, "create", lambda folder, **options: folder.mkdir(exist_ok=True))
    monkeypatch.setattr(module, "succeeds", lambda *arguments: True)
    monkeypatch.setattr(
        subprocess, "call", lambda command, **_: module.calls.append(command) or module.pip_exits
    )
    monkeypatch.setattr(module, "hand_over", lambda *arguments: arguments)
    return module


def test_a_second_start_installs_nothing_until_the_pins_change(launcher):
    launcher.main([])
    assert launcher.main(["--port", "9000"])[-2:] == ("--port", "9000")
    assert len(launcher.calls) == 1
    (launcher.ROOT / "pyproject.toml").write_text("changed")
    launcher.main([])
    assert len(launcher.calls) == 2


def test_a_broken_install_is_done_again_in_full(launcher):
    launcher.pip_exits = 1
    with pytest.raises(SystemExit, match="did not finish"):
        launcher.main([])
    launcher.pip_exits = 0
    launcher.main([])
    assert ["--ignore-installed" in call for call in launcher.calls] == [False, True]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder of commands of a new environment that holds the wheel and what it asks for, and no more."""
    home = tmp_path_factory.mktemp("installed")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--outdir", home, ROOT], check=True)
    venv.create(home / "env")
    commands = home / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip = [sys.executable, "-m", "pip", "--python", home / "env", "install", "--quiet", "--no-compile"]
    subprocess.run([*pip, *home.glob("*.whl")], check=True)
    return commands


@pytest.mark.network
def test_the_wheel_runs_a_lesson_without_the_checkout_or_scikit_learn(installed, tmp_path):
    subprocess.run([installed / "clustering-course", "copy"], cwd=tmp_path, check=True)
    assert len(list(tmp_path.glob("clustering-course/*.ipynb"))) == len(list(ROOT.glob("notebooks/*.ipynb")))
    code = """
import importlib.util, pathlib, tutorial_lib as tl
from tutorial_lib.publish.notebooks import executed
assert "site-packages" in tl.__file__ and not importlib.util.find_spec("sklearn")
assert all(getattr(tl, name) for name in tl.__all__)
assert len(tl.study.results()) and tl.datasets.photograph().shape == (200, 300, 3)
executed(pathlib.Path("clustering-course/00_start_here.ipynb"))
"""
    subprocess.run([installed / "python", "-c", code], cwd=tmp_path, check=True)


@pytest.mark.network
def test_the_installed_command_opens_lesson_00_behind_a_token(installed, tmp_path):
    log, fetch = tmp_path / "log", build_opener(ProxyHandler({})).open
    command = [installed / "clustering-course", "--no-browser", "--ip=127.0.0.1"]
    with log.open("w") as output:
        server = subprocess.Popen(command, cwd=tmp_path, stdout=output, stderr=output)
    try:
        pattern = r"(http://127\.0\.0\.1:\d+)/lab/tree/00_start_here\.ipynb\?(token=\w+)"
        for _ in range(600):
            if (found := re.search(pattern, log.read_text())) or server.poll() is not None:
                break
            time.sleep(0.3)
        assert found, log.read_text()
        address = f"{found[1]}/api/contents/00_start_here.ipynb"
        assert json.load(fetch(f"{address}?{found[2]}"))["type"] == "notebook"
        with pytest.raises(HTTPError, match="403"):
            fetch(address)
    finally:
        server.terminate()
        server.wait(60)
