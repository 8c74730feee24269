import pickle

import pytest
import weft


def test_a_call_into_code(tmp_path):
    file = tmp_path / "code.c"
    file.write_text("short f(short *v) { return v[0] < v[1] ? v[0] : v[1]; }")
    verdict = weft.verify_code(file, "f(x)", 2, type="int16")
    assert verdict and verdict.property == "select:0" and verdict.compiler.startswith("clang")
    fault = weft.verify_code(file, "f(x)", (2, 3), "select:0", type="int16").fault
    assert int(fault.results[0]) > min(map(int, fault.keys))
    assert weft.load_code(file, "f(x)", 2, type="int16").layers == [[[0, 1]]]
    with pytest.raises(weft.Error, match="undeclared"):
        weft.verify_code(file, "f(y)", 2)


def test_source_code_is_read_with_its_assumptions():
    code = "void a(int *k) { cx(k[1], k[0]); }\nvoid b(int *k) { cx(k[0], k[1]); }"
    with pytest.raises(weft.Error, match="one of: a, b"):
        weft.from_text(code)
    verdict = weft.verify(weft.from_text(code, function="a"))
    assert verdict.holds_instead == "sorts-descending"
    assert "cx is not defined" in verdict.assumptions[0]
    typed = weft.from_text(code, function="b").to_text("c", type="float32", name="two")
    assert weft.verify(weft.from_text(typed))


def test_a_title_in_any_script():
    with pytest.warns(UserWarning, match="title"):
        assert weft.from_text("x" + "\u0416" * 30 + "\n0:1").size == 1


def test_build_verify_save_and_load(tmp_path):
    network = weft.build("sorter", 25, 5)
    assert (network.inputs, network.depth, network.arity, network.property) == (25, 5, 5, "sorts")
    assert weft.verify(network).verdict == "proved"
    network.save(tmp_path / "n.json")
    assert weft.load(tmp_path / "n.json").layers == network.layers
    assert pickle.loads(pickle.dumps(network)).layers == network.layers
    assert weft.sort([*range(25, 0, -1)], network=network).tolist() == [*range(1, 26)]


def test_only_a_proof_is_true():
    network = weft.Network.from_comparators(4, [(0, 1), (2, 3), (0, 2), (1, 3)])
    assert weft.verify(network, "median")
    assert not weft.verify(network, "median", method="random")
    verdict = weft.verify(network)
    assert not verdict
    assert verdict.counterexample.output == "0101"


def test_circuits():
    circuit = weft.Circuit(3, [(3, [0, 1, 2, True, False])], [3])
    assert circuit.gates == [(3, [0, 1, 2, True, False])]
    assert weft.verify(circuit)
    assert isinstance(weft.build("valiant", 5, proved=True), weft.Circuit)


def test_errors_and_notes():
    with pytest.raises(weft.Error, match="overlap"):
        weft.Network(3, [[(0, 1), (1, 2)]])
    with pytest.raises(ValueError, match="cannot open"):
        weft.load("/nonexistent")
    with pytest.warns(UserWarning, match="counting from 1"):
        assert weft.from_text("1:2").inputs == 2
    with pytest.warns(UserWarning, match="REFUTED"):
        assert "REFUTED" in weft.from_text("0:1,1:2").to_text("c")


def test_a_network_shows_itself_in_a_notebook():
    assert weft.build("sorter", 4)._repr_svg_().count("<circle") == 10
    assert weft.build("bitonic", 1000)._repr_svg_() is None
