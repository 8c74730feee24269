"""A pytest plugin: weft.numpy takes the place of NumPy's functions, for arrays of any size."""

import numpy as np
import weft.numpy
from weft import _stand_in

calls = 0
run = _stand_in.run


def counted(*args, **options):
    global calls
    calls += 1
    return run(*args, **options)


_stand_in.run = counted
_stand_in.SMALLEST_SORT = _stand_in.SMALLEST_LONG_SORT = 0
for name in weft.numpy.__all__:
    setattr(np, name, getattr(weft.numpy, name))


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"Weft took {calls} calls")
