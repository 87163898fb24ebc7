"""What the analyses answer. The fields are those of the commands' JSON, and `str` gives a command's text.

Times are in ticks, or in steps for an untimed model.
"""

from dataclasses import dataclass, field

__all__ = [
    "Bounds",
    "Check",
    "Deadline",
    "Decision",
    "Declaration",
    "Diagnostic",
    "Explanation",
    "Remedy",
    "Story",
    "Stretch",
    "Verification",
]


@dataclass(frozen=True, kw_only=True)
class _Worded:
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return {"text/plain": self._text}


@dataclass(frozen=True, kw_only=True)
class Diagnostic(_Worded):
    """An error or a warning. Lines and columns count from 1."""

    severity: str
    code: str
    message: str
    file: str
    line: int
    column: int
    help: str | None


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """A spec, a requirement, a cover or a property, and where it is written."""

    kind: str
    """One of `spec`, `require` and `cover`; or `controllable` or `nonblocking`, which have no file or line."""
    name: str
    file: str | None
    line: int | None


@dataclass(frozen=True, kw_only=True)
class Stretch:
    """One event, so many times in a row. A run made of these does not grow with its waits."""

    event: str
    times: int


@dataclass(frozen=True, kw_only=True)
class Check(Declaration):
    """One property that `Model.verify` checked."""

    holds: bool
    worst: int | None = None
    """For a deadline: the longest that any run waits, unless some run never meets it."""
    start: str | None = None
    """For a failure of a model with several first states: the one that the run leaves."""
    trace: tuple[str, ...] | None = None
    """For a failure: a run that shows it, unless that has more than 10,000,000 events."""
    loop: tuple[str, ...] | None = None
    """What can repeat for ever after the trace, with the same limit."""
    compact_trace: tuple[Stretch, ...] | None = None
    """As `trace`, at any length."""
    compact_loop: tuple[Stretch, ...] | None = None
    """As `loop`, at any length."""
    refused: str | None = None
    """The event that breaks controllability."""


@dataclass(frozen=True, kw_only=True)
class Verification(_Worded):
    """What `Model.verify` found. It is true where every check holds."""

    holds: bool
    states: int | None
    """How many are reachable. None where counting them would take longer than the checks."""
    checks: tuple[Check, ...]

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True, kw_only=True)
class Deadline(Declaration):
    """A deadline's bounds."""

    bound: int
    """As written."""
    tightest: int | None
    """The least that has a supervisor while the other deadlines stay as written. None where no bound helps."""


@dataclass(frozen=True, kw_only=True)
class Bounds(_Worded):
    """What `Model.bounds` found."""

    solvable: bool
    deadlines: tuple[Deadline, ...]
    front: tuple[tuple[int, ...], ...] | None = None
    """With `front=True`: the minimal vectors of bounds that have a supervisor, in the order of `deadlines`."""


@dataclass(frozen=True, kw_only=True)
class Story:
    """One run in which the plant plays to win, and every choice of the controller loses."""

    start: str | None = None
    """For a model with several first states: the one that the run leaves."""
    trace: tuple[str, ...] = ()
    """The run from the start. Empty where it has more than 10,000,000 events."""
    loop: tuple[str, ...] = ()
    """What then repeats for ever, with the same limit."""
    compact_trace: tuple[Stretch, ...] = ()
    """As `trace`, at any length."""
    compact_loop: tuple[Stretch, ...] = ()
    """As `loop`, at any length."""
    ending: str
    broken: Declaration | None


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """A change to a deadline or an event that has been tried on the whole model."""

    kind: str
    text: str
    deadline: Declaration | None
    bound: int | None
    event: str | None
    event_bounds: tuple[int, int | None] | None


@dataclass(frozen=True, kw_only=True)
class Explanation(_Worded):
    """What `Model.explain` found."""

    solvable: bool
    conflict: tuple[Declaration, ...]
    """A minimal set that has no supervisor. Empty where there is one, or the plant alone is at fault."""
    minimal: bool = True
    """False where some members of the conflict may not be needed, which took too long to tell."""
    story: Story | None
    remedies: tuple[Remedy, ...]
    incomplete: str | None
    """The limit that ended the work before the story and the remedies were found."""


@dataclass(frozen=True, kw_only=True)
class Decision(_Worded):
    """What `Simulator.why` found."""

    event: str
    allowed: bool
    conflict: tuple[Declaration, ...]
    """A minimal set that refuses the event."""
    forced: bool
    forced_by: tuple[Declaration, ...]
    """For a forced event: a minimal set that refuses `tick`."""
    minimal: bool = True
    """False where some of those members may not be needed, which took too long to tell."""
    story: Story | None
    """What would follow the move that is refused."""
