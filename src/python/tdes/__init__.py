"""Supervisor synthesis for timed discrete-event systems.

    model = tdes.load("line.tdes", set={"N": 20})
    supervisor = model.synthesise(timeout=10)
    print(supervisor.states, supervisor.emit("c"))

Every call that can take long lets other threads run, stops at Ctrl-C, and takes the keywords `engine` ("auto",
"explicit", "symbolic" or "zones"), `timeout` (seconds), `max_states`, `max_memory` (bytes) and `threads`.
"""

from . import report
from ._errors import Error, LimitError, ModelError
from ._model import Model, compile, load
from ._native import __version__ as __version__
from ._simulator import Simulator
from ._supervisor import Supervisor

__all__ = ["Error", "LimitError", "Model", "ModelError", "Simulator", "Supervisor", "compile", "load", "report"]

# Tracebacks and pickles then use the public names.
for _class in (Error, LimitError, Model, ModelError, Simulator, Supervisor):
    _class.__module__ = __name__
