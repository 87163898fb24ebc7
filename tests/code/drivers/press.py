"""As press.c."""

import sys

import sup

s = sup.Supervisor()
for following in map(int, sys.stdin):
    if following < 0:
        s.set_input("guard", following == -1)
    else:
        assert s.step(sup.EVENTS[following])
    shown = [
        s.activity("Press") == "Loaded",
        s.variable("Press.strokes"),
        s.variable("Press.mode") == "Auto",
        s.variable("guard") is True,
        s.slack("cleared"),
    ]
    reasons = [sup.REASONS[s.refusal(event)] for event in sup.EVENTS]
    print(" ".join(str(int(value)) for value in shown), *reasons, sep="|")
