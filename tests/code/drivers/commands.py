"""Each line names a module, and a tree of moves from its first state. Prints the command in each state."""

import copy
import importlib
import json
import sys

for line in sys.stdin:
    name, moves = json.loads(line)
    module = importlib.import_module(name)
    states = [module.Supervisor()]
    for source, event in moves:
        states.append(copy.copy(states[source]))
        assert states[-1].step(event)
    commands = [state.next_command() for state in states]
    print(json.dumps([None if command is None else module.EVENTS.index(command) for command in commands]))
