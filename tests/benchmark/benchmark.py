"""Prints the tables of docs/performance.md."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from editing import edit_latency
from measure import ROOT, TDES, compared, once, row, settings, share_of_bound, table, tdes

HERE = Path(__file__).parent
LINE = ROOT / "examples" / "line.tdes"
VEHICLE = ROOT / "examples" / "vehicle.tdes"
THROUGHPUT = HERE / "models" / "throughput.tdes"
PLANTS = HERE / "models" / "plants"
EXPLICIT = ("--engine", "explicit", "--json")
LIMITS = ("--timeout", 10, "--max-memory", "4G")

# Each family at a small size, near the crossing of the engines, and where one of them gives up.
FAMILIES: dict[str, list[int]] = {
    "line": [4, 6, 7, 20],
    "throughput": [4, 6, 7, 10],
    "tool": [4, 6, 7, 8],
    "cluster": [4, 6, 8, 10],
    "tasks": [4, 6, 8, 10],
    "philosophers": [8, 14, 18, 100],
}

# Each family with real times at a usual size, and at one that is hard for zones.
TIMED: dict[str, tuple[int, int]] = {
    "batch": (4, 5),
    "belt": (6, 8),
    "cluster": (3, 4),
    "crossing": (4, 5),
    "junction": (3, 4),
    "tasks": (3, 4),
}


def line(machines: int) -> list[object]:
    return [LINE, *settings(N=machines, CAPACITY=2)]


def examples_and_plants() -> list[Path]:
    return [*sorted((ROOT / "examples").glob("*.tdes")), *sorted(PLANTS.glob("*.tdes"))]


def cif_files() -> list[str]:
    return [name for name in os.environ.get("TDES_CIF", "").split(":") if name]


def write(scratch: Path, name: str, text: str) -> Path:
    (scratch / name).write_text(text)
    return scratch / name


def magnitude(count: str) -> str:
    return f"{int(count):,}" if len(count) <= 12 else f"{count[0]}.{count[1]}e{len(count) - 1}"


def peer(scratch: Path) -> None:
    table("Beside libFAUDES", "line of 6", "time and memory")
    machine = scratch / "machine.json"
    once([TDES, "lower", *line(1), "-o", machine])
    theirs = once([sys.executable, HERE / "peer.py", machine, 6, 2])
    row("libFAUDES", f"{theirs.field('seconds'):.1f} s, {theirs.megabytes:.0f} MB")
    for label, flags in (
        ("tdes, explicit, 1 thread", (*EXPLICIT, "--threads", 1)),
        ("tdes, explicit, 2 threads", (*EXPLICIT, "--threads", 2)),
        ("tdes, symbolic", ("--engine", "symbolic", "--json")),
    ):
        ours = tdes("synth", *line(6), *flags)
        if int(ours.field("states")) != theirs.field("states"):
            raise RuntimeError(f"{label} and libFAUDES disagree")
        row(label, ours)


def flat_line(machines: int) -> str:
    """The line without templates or variables."""
    text = ""
    for i in range(machines):
        text += f"event start{i} in [1, inf] prohibitible forcible; event finish{i} in [1, 2];\n"
        text += f"plant M{i} {{ activity Idle initial marked {{ start{i} -> Busy; }}"
        text += f" activity Busy {{ finish{i} -> Idle; }} }}\n"
    for i in range(machines - 1):
        put, take = f"finish{i}", f"start{i + 1}"
        text += f"spec B{i} {{ state L0 initial marked {{ {put} -> L1; }}"
        text += f" state L1 {{ {put} -> L2; {take} -> L0; }} state L2 {{ {take} -> L1; }} }}\n"
    return text


def growth(scratch: Path) -> None:
    table("The explicit engine", "model", "states", "1 thread", "2 threads", "gain")
    # Timers that never run take room and change nothing.
    idle = "plant Idle[i] { event e in [1000000, inf]; activity A initial { e when false -> A; } }"
    wide = write(scratch, "wide.tdes", f"{LINE.read_text()}for i in 1..3 {{ {idle} }}\n")
    models: dict[str, list[object]] = {
        "line of 6": line(6),
        "line of 7": line(7),
        "line of 7, without templates": [write(scratch, "flat.tdes", flat_line(7))],
        "line of 7, padded past 64 bits": [wide, *line(7)[1:]],
        "line of 7, with a deadline": [THROUGHPUT, *settings(N=7)],
    }
    for label, model in models.items():
        one, two = compared(*(["synth", *model, *EXPLICIT, "--threads", threads] for threads in (1, 2)))
        row(label, magnitude(one.field("states")), one, two, f"{one.seconds / two.seconds:.2f}")


def deadlines(scratch: Path) -> None:
    table("The size of a bound", "model", "within 100 ticks", "within 1,000,000 ticks")
    row("vehicle", *(tdes("synth", vehicle_within(scratch, ticks), "--json") for ticks in (100, 10**6)))
    for engine in ("explicit", "symbolic"):
        command = ("synth", THROUGHPUT, "--json", "--engine", engine)
        row(f"line of 6, {engine}", *compared(*([*command, *settings(N=6, DEADLINE=n)] for n in (100, 10**6))))


def vehicle_within(scratch: Path, ticks: int) -> Path:
    text = VEHICLE.read_text().replace("within 5 ticks", f"within {ticks} ticks")
    return write(scratch, "vehicle.tdes", text.replace("within 9 ticks", f"within {ticks} ticks"))


def commands(scratch: Path) -> None:
    table("Other commands, explicit engine", "line of 6 with one cover", "time and memory", "ratio to synth")
    model = write(scratch, "covered.tdes", f"{LINE.read_text()}cover rest: M[N].Idle within 40 ticks;\n")
    names = ("synth", "verify", "bounds")
    runs = compared(*([name, model, *line(6)[1:], *EXPLICIT] for name in names))
    for name, run in zip(names, runs, strict=True):
        row(f"`{name}`", run, f"{run.seconds / runs[0].seconds:.1f}")
    table("The front end and the outputs", "job", "time and memory")
    for size in (10_000, 100_000):
        ring = "".join(f"activity A{i} {'initial ' * (i == 0)}{{ go -> A{(i + 1) % size}; }}\n" for i in range(size))
        model = write(scratch, "ring.tdes", f"event go in [1, 2];\nplant Ring {{\n{ring}}}\n")
        row(f"`check`, {size:,} activities", tdes("check", model))
    row("`synth --minimize`, line of 6", tdes("synth", *line(6), "--minimize", "-o", scratch / "minimal.json"))
    row("diagnostics after an edit, 5,000 lines", f"{edit_latency(TDES):.3f} s")


def engines(_: Path) -> None:
    table("The engines", "family", "N", "states", "explicit", "symbolic", "zones", "auto", "of its bound")
    for family, sizes in FAMILIES.items():
        for size in sizes:
            model = line(size) if family == "line" else [HERE / "models" / f"{family}.tdes", *settings(N=size)]
            names = ("explicit", "symbolic", "zones", "auto")
            runs = compared(*(["synth", *model, "--json", "--engine", name, *LIMITS] for name in names))
            counts = {run.field("states") for run in runs if not run.gave_up}
            if len(counts) > 1:
                raise RuntimeError(f"the engines disagree on {family} {size}")
            row(family, size, "".join(map(magnitude, counts)), *runs, share_of_bound(runs[-1], runs[:-1]))


def cif(scratch: Path) -> None:
    """The files that `TDES_CIF` lists, with colons between them. Each goes from its text to the answer."""
    table("Models of CIF", "model", "states", "import", "explicit", "symbolic", "auto", "of its bound", "to C")
    model = scratch / "imported.tdes"
    for name in cif_files():
        imported = tdes("import", name, "-o", model)
        synth = ("synth", model, "--json", "--max-memory", "4G")
        symbolic, auto, to_c = compared(
            [*synth, "--engine", "symbolic", "--timeout", 20],
            [*synth, "--timeout", 20],
            [*synth, "--timeout", 20, "--no-count", "-o", scratch / "sup.c"],
        )
        # Past this it cannot be the best.
        explicit = tdes(*synth, "--engine", "explicit", "--timeout", f"{symbolic.seconds + 0.1:.2f}")
        states = "" if auto.gave_up else magnitude(auto.field("states"))
        cells = (imported, "slower" if explicit.gave_up else explicit, symbolic, auto)
        row("/".join(Path(name).parts[-2:]), states, *cells, share_of_bound(auto, [explicit, symbolic]), to_c)


def plants(_: Path) -> None:
    table("Plants with many deadlines", "plant", "supervisor", "time and memory")
    lift, tool = PLANTS / "lift.tdes", HERE / "models" / "tool.tdes"
    for label, model, kind in (
        ("lock", [PLANTS / "lock.tdes"], "exact"),
        ("lift, 6 floors, 400 s", [lift, "--set=F=6", "--set=MAX_WAIT=400s"], "exact"),
        ("tool, N=10", [tool, "--set=N=10"], "exact"),
        ("junction8", [PLANTS / "junction8.tdes", "--sufficient"], "sufficient"),
        ("lift, 8 floors, 15 min", [lift, "--set=F=8", "--set=MAX_WAIT=15min", "--sufficient"], "sufficient"),
        ("tool, N=30", [tool, "--set=N=30", "--sufficient"], "sufficient"),
    ):
        row(label, kind, tdes("synth", *model, "--no-count", "--timeout", 90, "--max-memory", "4G"))


def questions(_: Path) -> None:
    """Each time as a share of what the command may take, which is ten times `synth` and a second."""
    table("The other commands", "model", "synth", "verify", "bounds", "explain")
    for model in examples_and_plants():
        synth = once([TDES, "synth", model, "--timeout", 10])
        if synth.gave_up:
            continue
        allowed = 10 * synth.seconds + 1
        limit = f"{min(3 * allowed, allowed + 10):.2f}"
        runs = [once([TDES, name, model, "--timeout", limit]) for name in ("verify", "bounds", "explain")]
        shares = ("gives up" if run.gave_up else f"{run.seconds / allowed:.2f}" for run in runs)
        row(f"{model.parent.name}/{model.stem}", f"{synth.seconds:.3f} s", *shares)


def rules(scratch: Path) -> None:
    """The last figure is the share of what writing and verifying may take: ten times `synth`, and a second."""
    table("Rules", "model", "rules", "characters", "synth", "to rules", "verify", "share")
    models = {f"{path.parent.name}/{path.stem}": path for path in examples_and_plants()}
    for number, name in enumerate(cif_files()):
        model = models["/".join(Path(name).parts[-2:])] = scratch / f"{number}.tdes"
        once([TDES, "import", name, "-o", model])
    written = scratch / "sup.rules"
    for name, model in models.items():
        synth = once([TDES, "synth", model, "--json", "--no-count", "--timeout", 10])
        if synth.gave_up:
            continue
        allowed = 10 * synth.seconds + 1
        limit = ("--json", "--no-count", "--timeout", f"{allowed + 20:.2f}")
        writing = once([TDES, "synth", model, "-o", written, *limit])
        if writing.gave_up:
            row(name, "", "", f"{synth.seconds:.2f} s", "gives up", "", "")
            continue
        verify = once([TDES, "verify", model, "--supervisor", written, *limit])
        assert verify.gave_up or verify.field("holds"), f"the rules of {name} do not hold"
        text = re.sub(r"//.*|version 1;", "", written.read_text())
        sizes = len(re.findall(r"^(?:allow|force|initially)\b", text, re.MULTILINE)), len(" ".join(text.split()))
        times = ("gives up" if run.gave_up else f"{run.seconds:.2f} s" for run in (synth, writing, verify))
        share = "" if verify.gave_up else f"{(writing.seconds + verify.seconds) / allowed:.2f}"
        row(name, sizes[0], f"{sizes[1]:,}", *times, share)


def reach(_: Path) -> None:
    table("How far the line goes", "N", "states", "time and memory")
    for machines in (20, 30, 100, 200):
        run = tdes("synth", *line(machines), "--json", "--timeout", 60)
        row(machines, "" if run.gave_up else magnitude(run.field("states")), run)


def object_bytes(source: Path) -> int:
    built = source.with_suffix(".o")
    subprocess.run(["gcc", "-Os", "-c", source, "-o", built], check=True)
    return int(once(["size", built]).output.splitlines()[1].split()[3])


def ticks(scratch: Path) -> None:
    def to_c(family: str, size: int, tick: str) -> list[object]:
        model = HERE / "models" / "timed" / f"{family}.tdes"
        return ["synth", model, *settings(N=size), f"--set=TICK={tick}", "-o", scratch / f"{tick}.c"]

    table("The length of a tick", "family", "N", "100 ms", "1 ms", "ratio of times", "of memory", "of object code")
    for family, (size, _) in TIMED.items():
        coarse, fine = compared(to_c(family, size, "100ms"), to_c(family, size, "1ms"))
        if coarse.status or fine.status:
            raise RuntimeError(f"{family} has no supervisor")
        growth = object_bytes(scratch / "1ms.c") / object_bytes(scratch / "100ms.c")
        ratios = (fine.seconds / coarse.seconds, fine.megabytes / coarse.megabytes, growth)
        row(family, size, coarse, fine, *(f"{ratio:.2f}" for ratio in ratios))
    table("Larger plants at 1 ms", "family", "N", "time and memory")
    for family, (_, size) in TIMED.items():
        row(family, size, tdes(*to_c(family, size, "1ms"), "--timeout", 60, "--max-memory", "4G"))
    table("The examples", "example", "time and memory", "object, `gcc -Os`")
    for name in ("level_crossing", "traffic_lights", "junction", "lift", "sorter", "lock"):
        run = tdes("synth", ROOT / "examples" / f"{name}.tdes", "-o", scratch / "sup.c")
        row(name, run, f"{object_bytes(scratch / 'sup.c'):,} bytes")


def inputs(scratch: Path) -> None:
    """Each machine of a line starts only while a signal is on: an input, or a bit that starts at any value."""
    table("The cost of an input", "line of", "no signals", "a bit for each machine", "an input for each")
    bit = "plant S[i] { var on: bool = any; activity A initial {} }"
    signals = ("let on[i] = true;", f"{bit} let on[i] = S[i].on;", "input on[i]: bool = false;")
    texts = (f"for i in 1..N {{ {signal} require M[i].start only when on[i]; }}" for signal in signals)
    models = [write(scratch, f"{n}.tdes", LINE.read_text() + text) for n, text in enumerate(texts)]
    for machines in (20, 40):
        flags = (*line(machines)[1:], "--engine", "symbolic", "--json", *LIMITS)
        row(machines, *compared(*(["synth", model, *flags] for model in models)))


def code(scratch: Path) -> None:
    table("Generated C", "model", "object, `gcc -Os`", "one step, `gcc -O2`")
    models: dict[str, Callable[[], list[object]]] = {
        "vehicle": lambda: [VEHICLE],
        "vehicle, within 1,000 ticks": lambda: [vehicle_within(scratch, 1000)],
        "vehicle, within 1,000,000 ticks": lambda: [vehicle_within(scratch, 10**6)],
        "line of 6": lambda: line(6),
        "line of 20": lambda: line(20),
    }
    source = scratch / "sup.c"
    for label, model in models.items():
        once([TDES, "synth", *model(), "--name", "sup", "-o", source])
        size = object_bytes(source)
        row(label, f"{size:,} bytes", f"{nanoseconds(source, 'step.c'):.0f} ns")


def nanoseconds(source: Path, driver: str) -> float:
    built = source.with_name("built")
    flags = ["-DHAS_INPUTS"] if "sup_started" in source.read_text() and "sup_set_input" in source.read_text() else []
    subprocess.run(["gcc", "-O2", *flags, "-I", source.parent, source, HERE / driver, "-o", built], check=True)
    return float(once([built]).output.split()[0])


def without_commands(source: Path) -> Path:
    """A copy that lacks `sup_next_command`, and the rows and the differences that only it reads."""
    text = re.sub(r"^.*/\* \d+: to command: .*\n", "", source.read_text(), flags=re.M)
    text = re.sub(r"^int sup_next_command\(.*?^}\n", "", text, flags=re.M | re.S)
    differences = re.search(r"sup_differences\[\] = \{\n(.*?)^};", text, flags=re.M | re.S)
    for row_, note in re.findall(r"^(.*/\* \d+(: .*)\n)", differences[1] if differences else "", flags=re.M):
        if text.count(note) == 1:
            text = text.replace(row_, "")
    copy = source.with_name("without.c")
    copy.write_text(text)
    return copy


def policies(scratch: Path) -> None:
    table("The next command", "example", "one step", "lazy", "eager", "object without it", "lazy", "eager")
    source = scratch / "sup.c"
    for model in sorted((ROOT / "examples").glob("*.tdes")):
        times: list[float] = []
        sizes: list[int] = []
        for policy in ("eager", "lazy"):
            once([TDES, "synth", model, "--policy", policy, "--no-count", "-o", source])
            times.insert(0, nanoseconds(source, "command.c"))
            sizes.insert(0, object_bytes(source))
        step, bare = nanoseconds(source, "step.c"), object_bytes(without_commands(source))
        steps, factors = [f"{time / step:.1f}" for time in times], [f"{size / bare:.2f}" for size in sizes]
        row(model.stem, f"{step:.0f} ns", *steps, f"{bare:,} bytes", *factors)


SECTIONS = {
    section.__name__: section
    for section in (
        ticks,
        peer,
        growth,
        deadlines,
        commands,
        engines,
        cif,
        plants,
        questions,
        rules,
        reach,
        inputs,
        code,
        policies,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"{', '.join(SECTIONS)}; all of them by default")
    chosen = parser.parse_args().sections or list(SECTIONS)
    if unknown := [name for name in chosen if name not in SECTIONS]:
        parser.error(f"no such section: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in chosen:
            SECTIONS[name](Path(scratch))


if __name__ == "__main__":
    main()
