"""The plant, run one event or one wait at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _arguments, _native, _pictures
from ._arguments import Limits, checked
from ._records import read
from .report import Decision, Stretch

if TYPE_CHECKING:
    from typing_extensions import Unpack

MOST_RANDOM = 10_000_000


class Simulator:
    """A run. `Supervisor.simulator` and `Model.simulator` start one, and `str` says where it stands."""

    def __init__(self, native: _native.Simulator) -> None:
        self._native = native

    @property
    def trace(self) -> list[str]:
        """The events taken so far. Past 10,000,000 of them, `ValueError` points to `compact_trace`."""
        names = self._native.trace()
        if not names and self._native.compact_trace():
            raise ValueError("the run has too many events to list; `compact_trace` has them all")
        return names

    @property
    def compact_trace(self) -> list[Stretch]:
        """As `trace`, at any length."""
        return [Stretch(event=event, times=times) for event, times in self._native.compact_trace()]

    def enabled(self) -> list[str]:
        """The events that can happen now and are allowed, `tick` among them."""
        return self._native.enabled()

    def forced(self) -> list[str]:
        """The events of which one must be issued before the next tick; mostly none."""
        return self._native.forced()

    def next_command(self, **limits: Unpack[Limits]) -> str | None:
        """The command that the supervisor's policy issues now; mostly none."""
        return self._native.next_command(checked(limits))

    def step(self, event: str) -> None:
        """Takes one event. Where it is not enabled, `ValueError` says why and the run stays as it was."""
        self._native.step(_arguments.text("event", event))

    def run(self, events: str) -> None:
        """Takes events as in `start tick*4500`. At the first that is not enabled, `ValueError` says why."""
        self._native.run(_arguments.text("events", events))

    def random(self, count: int, *, seed: int = 0) -> None:
        """Takes `count` events, each drawn evenly from those enabled, or fewer where none is."""
        self._native.random(_arguments.whole("count", count, 0, MOST_RANDOM), _arguments.whole("seed", seed, 0))

    def restart(self, start: str = "") -> None:
        """Starts again, in the least first state that has these values, as in `"Gate=Shut level=3"`."""
        self._native.restart(_arguments.text("start", start))

    def undo(self, count: int = 1) -> None:
        """Takes back the last `count` events, or all where there are fewer."""
        self._native.undo(_arguments.whole("count", count, 0))

    def why(self, event: str, **limits: Unpack[Limits]) -> Decision:
        """Why the event is allowed, refused or forced where the run stands."""
        return read(Decision, *self._native.why(_arguments.text("event", event), checked(limits)))

    def __copy__(self) -> Simulator:
        return Simulator(self._native.copy())

    def __deepcopy__(self, memo: object) -> Simulator:
        return self.__copy__()

    def __str__(self) -> str:
        return self._native.text().rstrip()

    def __repr__(self) -> str:
        events = sum(stretch.times for stretch in self.compact_trace)
        return f"<tdes.Simulator after {events} event{'' if events == 1 else 's'}>"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return _pictures.bundle(str(self), self._native.chart)
