"""Follows one line of input with each of s0.py, s1.py and so on. See cases.rs."""

import copy
import importlib
import sys


def wait(supervisor, timed):
    idle, enabled = supervisor.idle_ticks(), supervisor.enabled()
    assert (idle != 0) == ("tick" in enabled) if timed else idle is None
    single, passed = copy.copy(supervisor), 0
    for ticks in range(18 if timed else 2):
        if ticks in (0, 1, 3, 8, 17):
            jumped = copy.copy(supervisor)
            assert (jumped.advance(ticks), vars(jumped)) == (passed, vars(single))
        if idle is not None and ticks == idle - 1:
            assert single.enabled() == enabled
        passed += single.step("tick")


for number, line in enumerate(sys.stdin):
    module = importlib.import_module(f"s{number}")
    events = module.EVENTS
    for name in events:
        print(name.encode().hex())
    supervisor = module.Supervisor()
    for following in map(int, line.split()):
        enabled = supervisor.enabled()
        refused = [name for name in [*events, "no such event"] if name not in enabled]
        assert not any(supervisor.step(name) for name in refused)
        reasons = [supervisor.refusal(name) for name in events]
        assert [it for i, it in enumerate(events) if reasons[i] == 0] == enabled
        commands = supervisor.choose(), supervisor.next_command()
        print(
            "".join("100-"[min(reason, 3)] for reason in reasons),
            int(supervisor.must_force()),
            *(-1 if it is None else events.index(it) for it in commands),
        )
        wait(supervisor, "tick" in events)
        if following < 0:
            supervisor = module.Supervisor()
        else:
            assert supervisor.step(events[following])
