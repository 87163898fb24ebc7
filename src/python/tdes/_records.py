"""Builds the reports from the JSON that the extension module gives."""

import json
from dataclasses import fields
from decimal import Decimal
from typing import Any, TypeVar

from . import report

Report = TypeVar("Report", report.Bounds, report.Decision, report.Diagnostic, report.Explanation, report.Verification)

# The class of the objects under each key.
_CLASSES: dict[str, Any] = {
    "broken": report.Declaration,
    "checks": report.Check,
    "compact_loop": report.Stretch,
    "compact_trace": report.Stretch,
    "conflict": report.Declaration,
    "deadline": report.Declaration,
    "deadlines": report.Deadline,
    "forced_by": report.Declaration,
    "remedies": report.Remedy,
    "story": report.Story,
}


def read(kind: type[Report], data: str, text: str) -> Report:
    """A report from its JSON and its wording."""
    return kind(**_fields(kind, json.loads(data)), _text=text.rstrip())


def count(digits: str) -> int:
    """A number of states. `int` alone refuses a string of more than 4,300 digits."""
    return int(Decimal(digits))


def _fields(kind: Any, data: dict[str, Any]) -> dict[str, Any]:
    return {field.name: _value(field.name, data[field.name]) for field in fields(kind) if field.name in data}


def _value(key: str, data: Any) -> Any:
    if isinstance(data, list):
        return tuple(_value(key, item) for item in data)
    if isinstance(data, dict):
        return _CLASSES[key](**_fields(_CLASSES[key], data))
    return count(data) if key == "states" and data is not None else data
