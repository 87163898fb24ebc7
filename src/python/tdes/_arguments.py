"""Checks what the caller passes, so that the extension module sees only plain, valid values."""

import numbers
import operator
from collections.abc import Mapping, Sequence
from typing import Literal, SupportsIndex, TypedDict, get_args

Engine = Literal["auto", "explicit", "symbolic", "zones"]
Plc = Literal["st", "plcopen"]
Code = Literal["c", "rust", "python", Plc]
Automaton = Literal["json", "dot", "gen", "ads"]
Format = Literal[Code, Automaton, "rules", "html"]
Value = bool | SupportsIndex | str

MOST_THREADS = 1024
# A century: longer is no limit, and would overflow some clocks.
MOST_SECONDS = 3e9


class Limits(TypedDict, total=False):
    """The keywords of every call that can take long."""

    engine: Engine
    timeout: float | None
    """Seconds."""
    max_states: int | None
    """The most states to store one by one."""
    max_memory: int | None
    """The most bytes by which the process may grow."""
    threads: int | None


def checked(given: Limits) -> Limits:
    """The same limits, with every key present."""
    for name in given:
        if name not in Limits.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}; the limits are {', '.join(Limits.__annotations__)}")
    engine = given.get("engine", "auto")
    expect_one_of("engine", engine, get_args(Engine))
    return Limits(
        engine=engine,
        timeout=_seconds(given.get("timeout")),
        max_states=_limit("max_states", given.get("max_states")),
        max_memory=_limit("max_memory", given.get("max_memory")),
        threads=_limit("threads", given.get("threads"), most=MOST_THREADS),
    )


def settings(given: Mapping[str, Value] | None) -> list[tuple[str, str]]:
    """Each constant with its value, as `--set` takes them."""
    if given is None:
        return []
    if not isinstance(given, Mapping):
        raise wrong_type("set", "a dict, as in {'N': 20}", given)
    return [(text("a key of set", name), _written(name, value)) for name, value in given.items()]


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "a str", value)
    return value


def whole(name: str, value: object, least: int, most: int = 2**63 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise wrong_type(name, "an int", value)
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} must be {f'at least {least}' if number < least else f'at most {most}'}, not {number}")
    return number


def expect_one_of(name: str, value: object, choices: Sequence[str]) -> None:
    if text(name, value) not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def _limit(name: str, value: object, most: int = 2**63 - 1) -> int | None:
    return None if value is None else whole(name, value, 1, most)


def _seconds(value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type("timeout", "a number of seconds", value)
    seconds = float(value)
    if not seconds > 0:
        raise ValueError(f"timeout must be above 0, not {value}")
    return seconds if seconds < MOST_SECONDS else None


def _written(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, SupportsIndex):
        return str(operator.index(value))
    if isinstance(value, str):
        return value
    raise wrong_type(f"set[{name!r}]", "an int, a bool, or a str such as '1.5 s'", value)
