"""A checked model, and the questions that it answers."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from . import _arguments, _native, _pictures
from ._arguments import Limits, Value, checked
from ._errors import ModelError
from ._records import read
from ._simulator import Simulator
from ._supervisor import Supervisor
from .report import Bounds, Diagnostic, Explanation, Verification

if TYPE_CHECKING:
    from typing_extensions import Unpack


def load(path: str | os.PathLike[str], *, set: Mapping[str, Value] | None = None, **limits: Unpack[Limits]) -> Model:
    """Reads and checks a model. Raises `ModelError` where it has mistakes.

    `set` gives constants other values, as in `{"N": 20, "WARNING": "8 s"}`.
    """
    file = _path(path)
    file.stat()  # Raises `FileNotFoundError` and its kin.
    return _check(file, None, set, limits)


def compile(
    text: str,
    *,
    path: str | os.PathLike[str] = "model.tdes",
    set: Mapping[str, Value] | None = None,
    **limits: Unpack[Limits],
) -> Model:
    """As `load`, for the text of a model. Messages call it `path`, and its includes are read from beside that."""
    return _check(_path(path), _arguments.text("text", text), set, limits)


class Model:
    """A model that has passed every check. `load` and `compile` make one."""

    def __init__(self, native: _native.Model, path: Path, warnings: tuple[Diagnostic, ...]) -> None:
        self._native = native
        self._path = path
        self._warnings = warnings

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What `tdes check` warns of."""
        return self._warnings

    def synthesise(self, **limits: Unpack[Limits]) -> Supervisor | None:
        """The most permissive supervisor, or None where there is none. `explain` then says why."""
        found = self._native.synthesise(checked(limits))
        return None if found is None else Supervisor(found)

    def verify(self, *, supervisor: str | None = None, **limits: Unpack[Limits]) -> Verification:
        """Checks every property of the plant under its specs, and under `supervisor`: rules, or JSON."""
        return read(Verification, *self._native.verify(_supervisor(supervisor), checked(limits)))

    def bounds(self, *, front: bool = False, **limits: Unpack[Limits]) -> Bounds:
        """The tightest bound of each deadline, and with `front` the trade-offs between them."""
        return read(Bounds, *self._native.bounds(bool(front), checked(limits)))

    def explain(self, **limits: Unpack[Limits]) -> Explanation:
        """Why no supervisor exists, and what would help. `Simulator.why` asks about one event."""
        return read(Explanation, *self._native.explain(checked(limits)))

    def simulator(self, *, supervisor: str | None = None) -> Simulator:
        """A new run of what `verify` checks. Requirements are only watched."""
        return Simulator(self._native.simulator(_supervisor(supervisor)))

    def __repr__(self) -> str:
        return f"<tdes.Model {str(self._path)!r}>"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return _pictures.bundle(repr(self), lambda: _pictures.lay_out(self._native.activity_graph(_pictures.LIMITS)))


def _supervisor(text: str | None) -> str | None:
    return None if text is None else _arguments.text("supervisor", text)


def _path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise _arguments.wrong_type("path", "a str or a path", path)
    return Path(path)


def _check(path: Path, text: str | None, settings: Mapping[str, Value] | None, limits: Limits) -> Model:
    native, reports = _native.compile(path, text, _arguments.settings(settings), checked(limits))
    diagnostics = tuple(read(Diagnostic, *report) for report in reports)
    if native is None:
        raise ModelError("\n\n".join(map(str, diagnostics)), diagnostics)
    return Model(native, path, diagnostics)
