"""Runs a process, and reports its wall time and its peak memory."""

import json
import subprocess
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
        # libFAUDES prints warnings first.
        return json.loads(self.output[self.output.index("{") :])[name]

    def __str__(self) -> str:
        if self.gave_up:
            return "gives up"
        digits = 3 if self.seconds < 1 else 1 if self.seconds >= 10 else 2
        return f"{self.seconds:.{digits}f} s, {self.megabytes:.0f} MB"


def once(command: Sequence[object]) -> Run:
    """GNU time starts the process, because a child of Python inherits its parent's peak memory."""
    began = time.perf_counter()
    done = subprocess.run(["time", "--format=%M", *map(str, command)], capture_output=True, text=True)
    seconds = time.perf_counter() - began
    if done.returncode not in (0, 3, LIMIT_REACHED):
        raise RuntimeError(f"{command} exits {done.returncode}: {done.stderr}")
    return Run(seconds, int(done.stderr.split()[-1]) / 1024, done.returncode, done.stdout)


def compared(*commands: Sequence[object]) -> list[Run]:
    """The fastest run of each tdes command. They take turns, so that a slow spell of the machine hits all alike.

    A command runs seven times, or until it has taken nine seconds or given up.
    """
    runs: list[list[Run]] = [[] for _ in commands]
    for _ in range(7):
        for command, own in zip(commands, runs, strict=True):
            if sum(run.seconds for run in own) < 9 and not any(run.gave_up for run in own):
                own.append(once([TDES, *command]))
    return [min(own, key=lambda run: run.seconds) for own in runs]


def tdes(*arguments: object) -> Run:
    return compared(arguments)[0]


def share_of_bound(auto: Run, engines: Sequence[Run]) -> str:
    """`auto` may take twice the time of the best engine, and 50 ms."""
    best = min((run.seconds for run in engines if not run.gave_up), default=None)
    if best is None:
        return ""
    return "gives up" if auto.gave_up else f"{auto.seconds / (2 * best + 0.05):.2f}"


def settings(**constants: int) -> list[str]:
    return [f"--set={name}={value}" for name, value in constants.items()]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")
