"""What can go wrong, other than a bad argument."""

from collections.abc import Iterable

from .report import Diagnostic


class Error(Exception):
    """The base of the errors of tdes."""


class ModelError(Error):
    """The model has mistakes. The message is what `tdes check` prints."""

    diagnostics: tuple[Diagnostic, ...]
    """Its errors and warnings."""

    def __init__(self, message: str, diagnostics: Iterable[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = tuple(diagnostics)


class LimitError(Error):
    """A limit on time, states, memory or size was reached before there was an answer."""
