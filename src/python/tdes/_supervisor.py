"""A supervisor, and what can be made of it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, get_args

from . import _arguments, _native, _pictures
from ._arguments import Automaton, Format, Limits, Plc, checked
from ._records import count
from ._simulator import Simulator

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Supervisor:
    """The most permissive supervisor of a model. `Model.synthesise` makes one."""

    def __init__(self, native: _native.Supervisor) -> None:
        self._native = native

    @property
    def states(self) -> int:
        """The number of states under supervision, without the deadlines' counters. The first use counts them."""
        return self.count_states()

    def count_states(self, **limits: Unpack[Limits]) -> int:
        """`states`, within limits. Counting can take longer than synthesis."""
        return count(self._native.count_states(checked(limits)))

    def emit(
        self,
        format: Format,
        *,
        name: str = "sup",
        minimize: bool = False,
        program: bool = False,
        count_clock: bool = False,
        **limits: Unpack[Limits],
    ) -> str:
        """The text that `tdes synth --emit` prints.

        "c", "rust", "python", "st" and "plcopen" are code. `program` and `count_clock` apply to the last two.
        "json", "dot", "gen" and "ads" are automata, which `minimize` shrinks.
        "rules" is the conditions that it adds to the model, and "html" a page to try it on.
        """
        _arguments.expect_one_of("format", format, get_args(Format))
        if minimize and format not in get_args(Automaton):
            kind = {"rules": "a list of conditions", "html": "a page"}.get(format, "code")
            raise ValueError(f"minimize applies to an automaton, and {format!r} is {kind}")
        plc = (bool(program), bool(count_clock))
        if any(plc) and format not in get_args(Plc):
            raise ValueError(f"program and count_clock apply to 'st' and 'plcopen', not to {format!r}")
        return self._native.emit(format, _arguments.text("name", name), bool(minimize), plc, checked(limits))

    def with_policy(self, policy: Literal["lazy", "eager"]) -> Supervisor:
        """The same supervisor, whose code and simulator give the commands of this policy. The default is "lazy"."""
        return Supervisor(self._native.with_policy(_arguments.text("policy", policy)))

    def simulator(self) -> Simulator:
        """A new run of the supervised plant, from the least first state that it keeps."""
        return Simulator(self._native.simulator())

    def __str__(self) -> str:
        return self._native.text().rstrip()

    def __repr__(self) -> str:
        states = self._native.states_if_cheap()
        if states is None:
            return "<tdes.Supervisor>"
        return f"<tdes.Supervisor with {states} state{'' if states == '1' else 's'}>"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return _pictures.bundle(str(self), lambda: _pictures.lay_out(self.emit("dot", **_pictures.LIMITS)))
