"""The `tdes` command that the wheel installs."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import tdes


def test_it_is_the_installed_package_that_is_tested():
    assert Path(shutil.which("tdes")).is_relative_to(sys.prefix)
    assert Path(tdes.__file__).is_relative_to(sys.prefix)
    assert not Path(sys.prefix).is_relative_to(Path(__file__).parents[2])


def test_synth_writes_code(command):
    assert command("synth", "vehicle.tdes", "-o", "sup.c").startswith("A supervisor exists.")
    assert "sup_step" in Path("sup.h").read_text()


def test_each_exit_status(command):
    assert command("--version") == f"tdes {tdes.__version__}\n"
    assert "error[E" in command("check", "-", stdin=b"plant {", exits=1)
    assert "Usage: tdes synth" in command("synth", exits=2)
    assert "no supervisor exists" in command("synth", "shared_tool.tdes", "--set", "N=4", exits=3)
    assert "limit" in command("synth", "line.tdes", "--engine", "explicit", "--max-states", "3", exits=4)


def test_python_dash_m_is_the_same_command(command):
    printed = subprocess.check_output([sys.executable, "-m", "tdes", "synth", "line.tdes"], text=True)
    assert printed == command("synth", "line.tdes")


def test_a_file_name_need_not_be_unicode(command):
    name = os.fsdecode(b"caf\xe9.tdes")
    shutil.copy("line.tdes", name)
    assert command("check", name) == ""
    assert tdes.load(name).synthesise().states > 0


def test_the_language_server(command):
    messages = [
        {"id": 1, "method": "initialize", "params": {"capabilities": {}}},
        {"method": "initialized", "params": {}},
        {"id": 2, "method": "shutdown"},
        {"method": "exit"},
    ]
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in messages]
    session = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies)
    assert "hoverProvider" in command("lsp", stdin=session.encode())


# `synth` is at work with its own handler in place; `fmt` waits for the rest of its input, with none.
@pytest.mark.parametrize("arguments", ["synth - --set N=40 --engine explicit", "fmt -"])
def test_ctrl_c_ends_it_by_the_signal_and_without_a_traceback(arguments):
    with subprocess.Popen(
        ["tdes", *arguments.split()],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            # More than a pipe holds, so the write ends only once the command is reading.
            process.stdin.write(Path("line.tdes").read_bytes() + b"//" + b" " * 200_000)
            process.stdin.flush()
            if arguments.startswith("synth"):
                process.stdin.close()
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.5)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == -signal.SIGINT
            assert process.stderr.read() == b""
        finally:
            process.kill()
