"""The `tdes` command, which `python -m tdes` runs too."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    """Runs the command as the Rust executable would."""
    # Python's handler only leaves a note for the interpreter, which does not run again. An inherited "ignore" stays.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Otherwise a file that tdes opens could take the number of a closed stream, and be printed into.
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if stream is None:
            os.open(os.devnull, os.O_RDWR)
    # Work that overran a limit may still be running, so the interpreter is not taken apart under it.
    os._exit(_native.run_command_line(sys.argv))


if __name__ == "__main__":
    main()
