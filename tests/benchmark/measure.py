"""Runs a process, and reports its wall time and its peak memory."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TDES = ROOT / "target" / "release" / "tdes"
LIMIT_REACHED = 4


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    status: int
    output: str

    @property
    def gave_up(self) -> bool:
        return self.status == LIMIT_REACHED

    def field(self, name: str) -> Any:
        return json.loads(self.output)[name]

    def __str__(self) -> str:
        if self.gave_up:
            return "gives up"
        digits = 3 if self.seconds < 1 else 1 if self.seconds >= 10 else 2
        return f"{self.seconds:.{digits}f} s, {self.megabytes:.0f} MB"


def once(command: Sequence[object]) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in (0, 3, LIMIT_REACHED):
            raise RuntimeError(f"{command} exits {process.returncode}: {errors.read()}")
        return Run(seconds, usage.ru_maxrss / 1024, process.returncode, output.read())


def tdes(*arguments: object) -> Run:
    """The fastest of up to seven runs, which stop once they have taken three seconds in all."""
    runs = [once([TDES, *arguments])]
    while len(runs) < 7 and sum(run.seconds for run in runs) < 3:
        runs.append(once([TDES, *arguments]))
    return min(runs, key=lambda run: run.seconds)


def settings(**constants: int) -> list[str]:
    return [f"--set={name}={value}" for name, value in constants.items()]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")
