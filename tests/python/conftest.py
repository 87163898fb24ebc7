"""`tests/python/run` starts these tests, with the installed `tdes` first on the PATH."""

import shutil
import subprocess
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def among_examples(tmp_path, monkeypatch):
    shutil.copytree(PROJECT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs `tdes`, checks its exit status, and gives what it printed."""

    def run(*arguments, exits=0, stdin=b""):
        done = subprocess.run(["tdes", *arguments], input=stdin, capture_output=True, timeout=120)
        assert done.returncode == exits, done.stderr
        assert exits or not done.stderr
        return (done.stdout + done.stderr).decode()

    return run
