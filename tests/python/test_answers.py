"""The module gives the answers that the command gives."""

import copy
import json
import pickle
import re
from pathlib import Path

import pytest

import tdes


def agrees(value, printed):
    """Whether a record holds what the command's JSON does, in each field that both have."""
    if isinstance(printed, dict):
        return all(agrees(getattr(value, name), item) for name, item in printed.items() if hasattr(value, name))
    if isinstance(printed, list):
        return len(value) == len(printed) and all(map(agrees, value, printed))
    return value == printed or (type(value) is int and str(value) == printed)


def test_the_manual_runs():
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert blocks
    names = {}
    for block in blocks:
        exec(block, names)


def test_a_line_of_twenty_machines(command):
    model = tdes.load("line.tdes", set={"N": 20})
    supervisor = model.synthesise(engine="auto", timeout=120)
    printed = json.loads(command("synth", "line.tdes", "--set", "N=20", "--json"))
    assert supervisor.states == int(printed["states"]) > 2**32
    run = supervisor.simulator()
    assert run.enabled() == ["tick"]
    run.step("tick")
    assert run.enabled() == ["tick", "M[1].start"]


@pytest.mark.parametrize("format", ["c", "rust", "python", "st", "plcopen", "html", "json", "dot", "gen", "ads"])
def test_emit(command, format):
    assert tdes.load("vehicle.tdes").synthesise().emit(format) == command("synth", "vehicle.tdes", "--emit", format)


def test_the_options_for_a_plc(command):
    supervisor = tdes.load("line.tdes").synthesise()
    assert supervisor.emit("st", program=True) == command("synth", "line.tdes", "--emit", "st", "--program")
    counting = command("synth", "line.tdes", "--emit", "plcopen", "--count-clock")
    assert supervisor.emit("plcopen", count_clock=True) == counting
    with pytest.raises(ValueError, match="not to 'c'"):
        supervisor.emit("c", program=True)


@pytest.mark.parametrize("engine", ["explicit", "symbolic", "zones"])
def test_each_report_has_the_fields_and_the_text_of_its_command(command, engine):
    model = tdes.load("shared_tool.tdes", set={"PATIENCE": "4 ticks"})
    assert model.synthesise(engine=engine) is None
    for report, arguments, exits in [
        (model.verify(engine=engine), ["verify"], 3),
        (model.bounds(front=True, engine=engine), ["bounds", "--front"], 3),
        (model.explain(engine=engine), ["explain"], 3),
    ]:
        arguments += ["shared_tool.tdes", "--set", "PATIENCE=4 ticks", "--engine", engine]
        assert agrees(report, json.loads(command(*arguments, "--json", exits=exits)))
        assert str(report) == command(*arguments, exits=exits).rstrip()
        assert pickle.loads(pickle.dumps(report)) == report


def test_the_values_in_reports():
    vehicle = tdes.load("vehicle.tdes")
    assert vehicle.verify().holds is False and not vehicle.verify()
    assert [deadline.tightest for deadline in vehicle.bounds().deadlines] == [0, 3, 2]
    assert vehicle.bounds().front is None
    assert vehicle.explain().conflict == ()
    why = tdes.load("shared_tool.tdes", set={"N": 4}).explain()
    assert ("require", "one_tool") in [(member.kind, member.name) for member in why.conflict]
    assert why.story.broken.kind == "cover" and "tick" in why.story.trace
    assert why.remedies[0].text in str(why)


def test_one_decision_is_explained(command):
    vehicle = tdes.load("vehicle.tdes")
    run = vehicle.synthesise().simulator()
    assert run.why("tick").allowed
    for event in ["tick", "leave_01", "tick", "arrive_01", "leave_14", "tick", "arrive_14"]:
        run.step(event)
    refused = run.why("leave_41")
    assert (refused.allowed, refused.conflict[0].kind) == (False, "require")
    asked = ["explain", "vehicle.tdes", "--after", " ".join(run.trace), "--event", "leave_41"]
    assert str(refused) == command(*asked, exits=3).rstrip()


def test_a_minimal_supervisor_verifies(command):
    vehicle = tdes.load("vehicle.tdes")
    supervisor = vehicle.synthesise()
    assert str(supervisor) == command("synth", "vehicle.tdes").rstrip()
    minimal = supervisor.emit("json", minimize=True)
    assert minimal == command("synth", "vehicle.tdes", "--emit", "json", "--minimize")
    assert vehicle.verify(supervisor=minimal).holds
    assert "van_step" in supervisor.emit("c", name="van")


def test_a_run_follows_the_emitted_automaton():
    supervisor = tdes.load("vehicle.tdes").synthesise()
    automaton = json.loads(supervisor.emit("json"))
    run, state = supervisor.simulator(), automaton["initial"]
    for seed in range(200):
        moves = {event: target for source, event, target in automaton["transitions"] if source == state}
        assert sorted(run.enabled()) == sorted(moves)
        assert not (run.forced() and "tick" in moves)
        run.random(1, seed=seed)
        state = moves[run.trace[-1]]
    run.undo(199)
    assert run.trace == ["tick"]
    assert supervisor.simulator().trace == []


@pytest.mark.parametrize("copied", [copy.copy, copy.deepcopy])
def test_a_copy_of_a_run_goes_its_own_way(copied):
    run = tdes.load("vehicle.tdes").simulator()
    run.step("tick")
    branch = copied(run)
    branch.step("leave_01")
    assert (run.trace, branch.trace) == (["tick"], ["tick", "leave_01"])


def test_a_policy_holds_for_code_and_runs(command):
    supervisor = tdes.load("vehicle.tdes").synthesise()
    eager = supervisor.with_policy("eager")
    assert eager.emit("c") == command("synth", "vehicle.tdes", "--policy", "eager", "--emit", "c")
    assert eager.emit("c") != supervisor.emit("c")
    runs = [supervisor.simulator(), eager.simulator()]
    for run in runs:
        run.restart()
        run.step("tick")
    assert [run.next_command() for run in runs] == [None, "leave_01"]
    with pytest.raises(ValueError, match="the policies are lazy, eager"):
        supervisor.with_policy("keen")


def test_only_the_supervisor_keeps_a_deadline():
    vehicle = tdes.load("vehicle.tdes")
    free, supervised = vehicle.simulator(), vehicle.synthesise().simulator()
    for _ in range(20):
        free.step("tick")
    while not supervised.forced():
        supervised.step("tick")
    before = supervised.trace
    with pytest.raises(ValueError, match="`tick` is refused"):
        supervised.step("tick")
    assert supervised.trace == before


def test_includes_are_read_from_beside_the_path():
    Path("parts").mkdir()
    Path("line.tdes").rename("parts/line.tdes")
    model = tdes.compile('include "line.tdes";', path=Path("parts/main.tdes"))
    assert model.synthesise().states == tdes.load("parts/line.tdes").synthesise().states


def test_a_name_with_a_space_is_one_event():
    model = tdes.compile("event `go on` in [1, 1]; plant P { activity A initial marked { `go on` -> A; } }")
    run = model.simulator()
    run.step("tick")
    run.step("go on")
    assert run.trace == ["tick", "go on"]


def test_rules_are_verified_and_simulated() -> None:
    model = tdes.compile(
        """event start in [1, inf] prohibitible forcible;
        plant Press { activity Idle initial { start -> Busy; } activity Busy marked {} }
        require output: reach Press.Busy within 5 ticks;"""
    )
    rules = "force when waited(output) >= 2 ticks;"
    assert model.verify(supervisor=rules).checks[2].worst == 2
    run = model.simulator(supervisor=rules)
    run.step("tick")
    run.step("tick")
    assert list(run.forced()) == ["start"]
    with pytest.raises(ValueError, match="E0201"):
        model.verify(supervisor="force when Press.Idel;")
