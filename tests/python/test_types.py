"""The installed package's types."""

import subprocess
import sys
from pathlib import Path

USE = """
import tdes

model = tdes.load("line.tdes", set={"N": 20})
supervisor = model.synthesise(engine="auto", timeout=10)
assert supervisor is not None
states: int = supervisor.states
tightest: int | None = model.bounds().deadlines[0].tightest
supervisor.emit("java")  # type: ignore[arg-type]
model.verify(timeot=1)  # type: ignore[call-arg]
model.synthesise().states  # type: ignore[union-attr]
"""


def test_the_stubs_match_the_extension_module():
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "tdes._native"], check=True)


def test_a_type_checker_finds_a_users_mistakes():
    # In strict mode an `ignore` that hides no mistake is an error.
    Path("use.py").write_text(USE)
    subprocess.run([sys.executable, "-m", "mypy", "--strict", "use.py"], check=True)
