"""Starts the `weft` program that a wheel puts beside this file.

It is a package of its own so that the command does not wait for NumPy to load.
"""

import os
import signal
import sys


def main() -> None:
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    # The extra `yosys` lies beside this Python, whose environment need not be active.
    folders = [os.environ.get("PATH", os.defpath), os.path.dirname(sys.executable)]
    os.environ["PATH"] = os.pathsep.join(folders)
    os.execv(os.path.join(os.path.dirname(__file__), "weft"), ["weft", *sys.argv[1:]])
