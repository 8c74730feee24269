"""Icarus Verilog and GHDL, as judges of what Weft says about hardware."""

import subprocess


def simulate(folder, *files):
    """What the last of the files prints, whose top is `weft_testbench`."""
    if files[0].suffix == ".vhd":
        command = [
            "ghdl",
            "-c",
            "--std=08",
            *files,
            "-r",
            "weft_testbench",
            "--ieee-asserts=disable",
        ]
    else:
        subprocess.run(
            ["iverilog", "-g2005", "-s", "weft_testbench", *files], cwd=folder, check=True
        )
        command = ["vvp", "-n", "a.out"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    return done.stdout + done.stderr
