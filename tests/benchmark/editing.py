"""How soon the language server's diagnostics follow an edit to a long model."""

import json
import pathlib
import statistics
import subprocess
import tempfile
import time
from typing import IO, Any

LINES = 5000
EDITS = 21
# A key every 100 ms is fast typing.
PAUSE_SECONDS = 0.1


def long_model() -> list[str]:
    """A line of machines and buffers, written out without templates or loops."""
    lines = ["tick = 500 ms;"]
    machine = 0
    while len(lines) < LINES:
        machine += 1
        lines += [
            f"// Machine {machine} and the buffer before it.",
            f"event start{machine} in [1, inf] prohibitible forcible;",
            f"event finish{machine} in [500 ms, 2 s];",
            f"plant M{machine} {{",
            f"    activity Idle initial marked {{ start{machine} -> Busy; }}",
            f"    activity Busy {{ finish{machine} -> Idle; }}",
            "}",
            f"require finish{machine} within 10 s after start{machine};",
        ]
        if machine > 1:
            lines += [
                f"spec B{machine} {{",
                f"    state Empty initial marked {{ finish{machine - 1} -> Full; }}",
                f"    state Full {{ start{machine} -> Empty; }}",
                "}",
            ]
    return lines


def send(pipe: IO[bytes], message: dict[str, object]) -> None:
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    pipe.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    pipe.flush()


def count_errors(pipe: IO[bytes], version: int) -> int:
    """Waits for the diagnostics of that version of the model."""
    while header := pipe.readline():
        pipe.readline()
        message: dict[str, Any] = json.loads(pipe.read(int(header.split(b":")[1])))
        if message.get("params", {}).get("version") == version:
            return sum(found["severity"] == 1 for found in message["params"]["diagnostics"])
    raise RuntimeError("the language server ended")


def edit_latency(tdes: pathlib.Path) -> float:
    """The median seconds from an edit to its diagnostics. The edits make and mend a typo in turn."""
    lines = long_model()
    line = next(n for n in range(LINES // 2, LINES) if "-> Idle" in lines[n])
    column = lines[line].index("Idle")
    span = {
        "start": {"line": line, "character": column},
        "end": {"line": line, "character": column + len("Idle")},
    }
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen([tdes, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server,
    ):
        assert server.stdin is not None and server.stdout is not None
        uri = pathlib.Path(folder, "models", "long.tdes").as_uri()
        item = {"uri": uri, "languageId": "tdes", "version": 0, "text": "\n".join(lines)}
        send(server.stdin, {"id": 1, "method": "initialize", "params": {"capabilities": {}}})
        send(server.stdin, {"method": "textDocument/didOpen", "params": {"textDocument": item}})
        count_errors(server.stdout, 0)
        seconds = []
        for version in range(1, EDITS + 1):
            typos = version % 2
            edit = {
                "textDocument": {"uri": uri, "version": version},
                "contentChanges": [{"range": span, "text": "Idel" if typos else "Idle"}],
            }
            time.sleep(PAUSE_SECONDS)
            started = time.perf_counter()
            send(server.stdin, {"method": "textDocument/didChange", "params": edit})
            errors = count_errors(server.stdout, version)
            seconds.append(time.perf_counter() - started)
            if errors != typos:
                raise RuntimeError(f"edit {version} gave {errors} errors, not {typos}")
    return statistics.median(seconds)
