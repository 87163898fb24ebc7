"""Reads first values for s0.py, s1.py and so on, and prints what is enabled after each."""

import importlib
import json
import sys

for line in sys.stdin:
    number, values = json.loads(line)
    module = importlib.import_module(f"s{number}")
    supervisor = module.Supervisor()
    assert supervisor.enabled() == []
    assert not supervisor.must_force()
    for name in getattr(module, "INPUTS", []):
        if name in values:
            supervisor.set_input(name, values.pop(name))
    if values:
        assert supervisor.start(values) == supervisor.started()
    run = []
    while (enabled := sorted(supervisor.enabled())) and len(run) < 30:
        run.append(enabled)
        supervisor.step(enabled[len(run) % len(enabled)])
    print(json.dumps([supervisor.started(), run]))
