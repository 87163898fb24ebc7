"""Mistakes, limits and interruptions."""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import tdes

TYPO = "event start in [1, inf] prohibitible;\nplant Pump { activity Off initial marked { start -> Of; } }\n"


@pytest.fixture
def endless():
    """The explicit engine never finishes this."""
    return tdes.load("line.tdes", set={"N": 40})


def test_a_mistake_comes_with_its_diagnostics(command):
    with pytest.raises(tdes.ModelError) as caught:
        tdes.compile(TYPO, path="typo.tdes")
    error = pickle.loads(pickle.dumps(caught.value))
    (found,) = error.diagnostics
    assert (found.severity, found.code, found.help) == ("error", "E0201", "did you mean `Off`?")
    assert (found.file, found.line, found.column) == ("typo.tdes", 2, 53)
    Path("typo.tdes").write_text(TYPO)
    assert str(error) == command("check", "typo.tdes", exits=1).rstrip()


def test_warnings_stay_with_the_model():
    (warning,) = tdes.compile("event unused;\n" + TYPO.replace("Of;", "Off;")).warnings
    assert (warning.severity, warning.line) == ("warning", 1)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda _: tdes.load("absent.tdes"), FileNotFoundError, "absent.tdes"),
        (lambda _: tdes.load("deploy"), OSError, "directory"),
        (lambda _: tdes.load(3), TypeError, "path must be"),
        (lambda _: tdes.compile(Path("line.tdes")), TypeError, "text must be a str"),
        (lambda _: tdes.compile("const N = " + "(" * 100_000), tdes.Error, "error"),
        (lambda _: tdes.load("line.tdes", set=["N=3"]), TypeError, "set must be a dict"),
        (lambda _: tdes.load("line.tdes", set={"N": 2.5}), TypeError, r"set\['N'\] must be an int"),
        (lambda _: tdes.load("line.tdes", set={"NN": 2}), ValueError, "`NN`"),
        (lambda _: tdes.load("line.tdes", set={"N": True}), ValueError, "`N`"),
        (lambda _: tdes.load("line.tdes", set={"N": ""}), ValueError, "`N`"),
        (lambda model: model.synthesise(engine="fast"), ValueError, "'explicit'"),
        (lambda model: model.synthesise(timeot=1), TypeError, "'timeot'"),
        (lambda model: model.verify(timeout=-1), ValueError, "timeout must be above 0"),
        (lambda model: model.verify(timeout=float("nan")), ValueError, "timeout must be above 0"),
        (lambda model: model.verify(timeout="1"), TypeError, "timeout must be a number"),
        (lambda model: model.bounds(max_states=0), ValueError, "max_states must be at least 1"),
        (lambda model: model.bounds(threads=10**6), ValueError, "threads must be at most"),
        (lambda model: model.verify(supervisor="{"), ValueError, "cannot read the supervisor"),
        (lambda model: model.verify(supervisor=model.synthesise()), TypeError, "supervisor must be a str"),
        (lambda model: model.synthesise().simulator().why("leave_1"), ValueError, "leave_1"),
        (lambda model: model.synthesise().simulator().why(""), ValueError, "event"),
        (lambda model: model.synthesise().emit("c", name="a b"), ValueError, "name"),
        (lambda model: model.synthesise().emit("c", minimize=True), ValueError, "is code"),
        (lambda model: model.synthesise().emit("html", minimize=True), ValueError, "is a page"),
        (lambda model: model.synthesise().emit("java"), ValueError, "'rust'"),
        (lambda model: model.simulator().step("tock"), ValueError, "tock"),
        (lambda model: model.simulator().step("tick tick"), ValueError, "tick tick"),
        (lambda model: model.simulator().step("arrive_01"), ValueError, "arrive_01"),
        (lambda model: model.simulator().undo(-1), ValueError, "count must be at least 0"),
    ],
)
def test_a_bad_argument_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call(tdes.load("vehicle.tdes"))


@pytest.mark.parametrize("question", ["synthesise", "verify", "explain"])
@pytest.mark.parametrize(
    ("limit", "words"),
    [({"timeout": 0.1}, "time limit"), ({"max_states": 99}, "99 states"), ({"max_memory": 2**20}, "memory limit")],
)
def test_limits(endless, question, limit, words):
    with pytest.raises(tdes.LimitError, match=words):
        getattr(endless, question)(engine="explicit", **{"timeout": 60, **limit})


def test_ctrl_c_from_another_thread_stops_a_call_and_leaves_the_model_usable(endless):
    # The timer is Python code, so it runs only if the call has released the GIL.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        endless.synthesise(engine="explicit", timeout=60)
    signal.signal(signal.SIGINT, previous)
    assert caught.value.__context__ is None
    # No work goes on behind the caller's back.
    before = time.process_time()
    time.sleep(0.3)
    assert time.process_time() - before < 0.1
    assert endless.synthesise(engine="symbolic").states > 10**20


def test_python_runs_during_a_call(endless):
    with ThreadPoolExecutor() as pool:
        call = pool.submit(endless.synthesise, engine="explicit", timeout=1)
        turns = 0
        while not call.done():
            turns += 1
            time.sleep(0.001)
    assert isinstance(call.exception(), tdes.LimitError)
    assert turns > 10


def states_of_line(machines):
    return tdes.load("line.tdes", set={"N": machines}).synthesise().states


def test_a_sweep_on_threads_or_forked_processes():
    sizes = range(2, 7)
    expected = list(map(states_of_line, sizes))
    with ThreadPoolExecutor() as threads:
        assert list(threads.map(states_of_line, sizes)) == expected
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map_async(states_of_line, sizes).get(120) == expected
