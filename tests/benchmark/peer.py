"""Solves the production line with libFAUDES, and prints the seconds and the states as JSON.

libFAUDES has no lowering, so it starts from each machine's tick automaton, and reading the files is not timed.
"""

import json
import sys
import time
from pathlib import Path

import faudes

Edges = list[tuple[int, str, int]]


def generator(edges: Edges, marked: list[int]) -> faudes.Generator:
    """State 0 is initial. libFAUDES counts from 1."""
    built = faudes.Generator()
    for state in sorted({state for source, _, target in edges for state in (source, target)}):
        built.InsState(state + 1)
    for source, event, target in edges:
        built.SetTransition(source + 1, built.InsEvent(event), target + 1)
    built.SetInitState(1)
    for state in marked:
        built.SetMarkedState(state + 1)
    return built


def event_set(names: list[str]) -> faudes.EventSet:
    built = faudes.EventSet()
    for name in names:
        built.Insert(name)
    return built


def compose(parts: list[faudes.Generator]) -> faudes.Generator:
    product = parts[0]
    for part in parts[1:]:
        product = faudes.Parallel(product, part)
    return product


def main(machine_file: Path, machines: int, capacity: int) -> None:
    faudes.StateNamesOff()
    # SupTcon is only right if `tick` is the first event that the library hears of.
    clock = event_set(["tick"])
    machine = json.loads(machine_file.read_text())
    plants, specs = [], []
    for i in range(machines):
        renamed = {"tick": "tick", "M[1].start": f"start{i}", "M[1].finish": f"finish{i}"}
        plants.append(generator([(x, renamed[e], y) for x, e, y in machine["transitions"]], machine["marked"]))
    for i in range(machines - 1):
        puts = [(level, f"finish{i}", level + 1) for level in range(capacity)]
        takes = [(level + 1, f"start{i + 1}", level) for level in range(capacity)]
        specs.append(generator(puts + takes, [0]))
    starts, supervisor = event_set([f"start{i}" for i in range(machines)]), faudes.Generator()
    began = time.perf_counter()
    plant, spec = compose(plants), compose(specs)
    faudes.InvProject(spec, plant.Alphabet())
    faudes.SupTcon(plant, starts, starts, clock, spec, supervisor)
    print(json.dumps({"seconds": time.perf_counter() - began, "states": supervisor.Size()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
