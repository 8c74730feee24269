"""A pytest plugin: weft.numpy takes the place of NumPy's functions, for arrays of any size."""

import collections
import os

import numpy as np
import pytest
import weft.numpy
from weft import _stand_in

calls = 0
run = _stand_in.run


def counted(*args, **options):
    global calls
    calls += 1
    return run(*args, **options)


_stand_in.run = counted
for name in weft.numpy.__all__:
    setattr(np, name, getattr(weft.numpy, name))


@pytest.fixture(autouse=True)
def any_size(request, monkeypatch):
    # This one also compares the order within each part with that of the method ndarray.partition.
    if request.node.name != "test_partition_iterative":
        for limit in ("SMALLEST_SORT", "SMALLEST_LONG_SORT", "SMALLEST_MEDIAN"):
            monkeypatch.setattr(_stand_in, limit, 0)


def pytest_collection_modifyitems(items):
    """Six tests of sorting run once for each length up to 512. A seventh of those is enough."""
    runs = collections.Counter(item.originalname for item in items)
    if "WEFT_ALL_NUMPY_TESTS" not in os.environ:
        items[:] = [
            item for i, item in enumerate(items) if runs[item.originalname] < 1000 or i % 7 == 0
        ]


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"Weft took {calls} calls")
