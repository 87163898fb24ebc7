"""Obeys a script for pump.tdes, and prints what the supervisor says after each line."""

import sys

from sup import EVENTS, INPUTS, Supervisor

s = Supervisor()
for line in sys.stdin:
    verb, *numbers = line.split()
    a, b = map(int, numbers)
    answer = 0
    if verb == "r":
        s = Supervisor()
    elif verb == "f":
        answer = s.start({"Pump": ["Off", "Ramping", "On"][a], "Pump.worn": b})
    elif verb == "i":
        s.set_input(INPUTS[a], b)
    elif verb == "e":
        answer = s.step(EVENTS[a])
    elif verb == "a":
        answer = s.advance(a)
    else:
        answer = s.take_due()
    print(
        int(answer),
        "".join(str(int(event in s.enabled())) for event in EVENTS),
        int(s.started()),
        int(s.must_force()),
        ["Stopped", "Slow", "Fast"].index(s.output("speed")),
        int(s.output("pressed") is True),
        s.output("seen"),
    )
