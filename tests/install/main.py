"""Proves each network named on the command line, with the installed package."""

import sys
from importlib.resources import files

import weft

assert all(weft.verify(weft.load(path)) for path in sys.argv[1:])
assert weft.sort([[3, 1, 2]]).tolist() == [[1, 2, 3]]
assert (files("weft") / "py.typed").is_file() and (files("weft") / "_core.pyi").is_file()
print(f"  Python: {len(sys.argv) - 1} proved")
