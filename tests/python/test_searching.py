import itertools
import signal

import pytest
import weft
from shell import apply


def test_search_gives_a_proved_network(tmp_path):
    file = tmp_path / "median.json"
    result = weft.search("median", 7, minimize="size", fresh=True, target=13, output=file)
    assert result.reached
    assert result.network.size == 13
    assert weft.load(file).layers == result.network.layers
    comparators = [wires for layer in result.network.layers for wires in layer]
    assert all(apply(comparators, order)[3] == 3 for order in itertools.permutations(range(7)))


def test_start_prefix_and_errors():
    assert weft.search("sorter", start=weft.build("transposition", 6)).network.size == 12
    prefix = weft.Network(6, [[(0, 2, 5)]])
    assert [0, 2, 5] in weft.search("sorter", 6, prefix=prefix, steps=10_000).network.layers[0]
    with pytest.raises(weft.Error, match="refuted"):
        weft.search("sorter", start=prefix)


def test_progress_can_stop_it_and_so_can_ctrl_c(tmp_path):
    seen = []

    def until_three(so_far):
        seen.append(so_far.steps)
        return len(seen) < 3

    assert weft.search("sorter", 24, time_limit=0, on_progress=until_three).steps >= seen[2]

    def interrupt(so_far):
        if so_far.network:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        weft.search("sorter", 24, time_limit=0, output=tmp_path / "n.json", on_progress=interrupt)
    assert weft.verify(weft.load(tmp_path / "n.json"))
