import os
import pty
import re
import signal
import subprocess

import pytest
from shell import SORT4, WEFT, refusal, weft

COMMANDS = re.findall(r"^  (\w+)  ", weft("--help").stdout, re.MULTILINE)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_examples(command):
    assert re.search(r"Examples:\n.*weft .*", weft(command, "--help").stdout)


def test_version_names_the_kernels():
    assert re.fullmatch(r"weft [\d.]+ \((sse2|avx2|avx512|neon), .*\)\n", weft("--version").stdout)
    assert "layer kernels" in weft("--version", env={"WEFT_JIT": "0"}).stdout


def test_mistyped_names_get_a_suggestion():
    assert "did you mean 'verify'" in refusal("verfy")
    assert "did you mean '--threads'" in refusal("verify", SORT4, "--thread", 1)
    assert "did you mean 'bitonic'" in refusal("build", "bitonik", "-n", 4)
    assert "FILE is required" in refusal("verify")


@pytest.mark.parametrize(("variables", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_only_on_a_terminal(variables, coloured):
    screen, terminal = pty.openpty()
    environment = {**os.environ, "NO_COLOR": "", "TERM": "xterm", **variables}
    subprocess.run([WEFT, "verify", SORT4], stdout=terminal, env=environment, check=True)
    assert (b"\x1b[" in os.read(screen, 1000)) == coloured
    assert "\x1b" not in weft("verify", SORT4).stdout


def test_a_closed_pipe_ends_quietly():
    command = [WEFT, "build", "bitonic", "-n", "5000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.read(10)
        run.stdout.close()
        assert run.stderr.read() == b""
    assert run.returncode == -signal.SIGPIPE


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("ver", "verify"),
        ("verify x --meth", "--method"),
        ("verify --method se", "sets"),
        ("build bit", "bitonic"),
        ("verify x", ""),
    ],
)
def test_bash_completion(words, offered):
    script = weft("completion", "bash").stdout
    script += (
        f"COMP_WORDS=(weft {words}); COMP_CWORD={len(words.split())}; _weft; echo ${{COMPREPLY[*]}}"
    )
    assert subprocess.check_output(["bash", "-c", script], text=True).strip() == offered
