"""What a notebook shows."""

import subprocess
from collections.abc import Callable

from ._arguments import Limits, checked
from ._errors import LimitError

# Nobody asked for this work, so it gives up early. A larger automaton would not be legible in a cell.
MOST_STATES = 300
SECONDS = 5
LIMITS = checked(Limits(max_states=MOST_STATES, timeout=SECONDS))


def bundle(text: str, draw: Callable[[], str]) -> dict[str, str]:
    """The picture with its text, or else the text and why there is no picture."""
    try:
        return {"text/plain": text, "image/svg+xml": draw()}
    except (LimitError, subprocess.TimeoutExpired):
        reason = "it is too large"
    except FileNotFoundError:
        reason = "the program `dot` of Graphviz (https://graphviz.org) is not on the PATH"
    except (OSError, subprocess.CalledProcessError) as error:
        reason = f"Graphviz failed: {error}"
    return {"text/plain": f"{text}\nNo picture: {reason}."}


def lay_out(graph: str) -> str:
    """A graph in the DOT language, as SVG."""
    drawn = subprocess.run(
        ["dot", "-Tsvg"], input=graph, capture_output=True, encoding="utf-8", timeout=SECONDS, check=True
    )
    return drawn.stdout
