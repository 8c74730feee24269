"""Runs the examples in the manual.

In a `console` block, each line after `$ ` is a command, and what follows is its output; times may
differ, and `...` stands for any text. `python` blocks must run, and `cpp` blocks compile and run.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from shell import ROOT, WEFT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def pages_with(language):
    found = {
        page.name: re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
        for page in PAGES
    }
    return [pytest.param(blocks, id=name) for name, blocks in found.items() if blocks]


def without_times(text):
    return re.sub(r"[\d.]+ m?s\)|\"seconds\":[\d.e-]+", "TIME", text)


@pytest.mark.parametrize("blocks", pages_with("console"))
def test_commands(tmp_path, blocks):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = {**os.environ, "PATH": f"{Path(WEFT).parent}:{os.environ['PATH']}"}
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks), re.M):
        script = "exec 2>&1; " + command.replace("./run ", "weft ")
        done = subprocess.run(
            ["bash", "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        pattern = ".*".join(map(re.escape, without_times(shown).split("...")))
        assert re.fullmatch(pattern, without_times(done.stdout), re.S), (command, done.stdout)


@pytest.mark.skipif("WEFT_SANITIZED" in os.environ, reason="uses the plain build")
@pytest.mark.parametrize("blocks", pages_with("python"))
def test_python(tmp_path, blocks):
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "build" / "python")}
    subprocess.run(
        [sys.executable, "-c", "".join(blocks)], cwd=tmp_path, env=environment, check=True
    )


@pytest.mark.skipif("WEFT_SANITIZED" in os.environ, reason="uses the plain build")
@pytest.mark.parametrize("blocks", pages_with("cpp"))
def test_cpp(tmp_path, blocks):
    libraries = [
        ROOT / "build" / "libweft.a",
        "-lcadical",
        "-lz",
        "-ltbb",
        "-lfmt",
        "-lhwy_contrib",
        "-lhwy",
    ]
    for block in blocks:
        (tmp_path / "example.cpp").write_text(block)
        subprocess.run(
            ["c++", "-std=c++20", f"-I{ROOT}/include", "example.cpp", *libraries],
            cwd=tmp_path,
            check=True,
        )
        subprocess.run(["./a.out"], cwd=tmp_path, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text()):
        assert (page.parent / target).exists(), target
