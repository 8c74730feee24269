"""`weft bench`: what it measures, never how fast."""

from shell import SORT4, lines, weft


def test_files_are_measured_on_bits_keys_and_threads(tmp_path):
    circuit = tmp_path / "vote.json"
    weft("build", "majority", "-n", 5, "--gates", "majority", "-k", 3, "-o", circuit)
    network, voter = lines("bench", SORT4, circuit, "--seconds", 0.001, "--threads", 2)
    assert [network["file"], voter["file"]] == [str(SORT4), str(circuit)]
    types = [row["type"] for row in network["keys"]]
    assert len(set(types)) == 10 and {"int8", "uint64", "float32"} < set(types)
    assert all(row["rows_per_second"] > 0 for row in network["keys"]) and not voter["keys"]
    for measured in (network, voter):
        assert measured["threads"][0]["threads"] == 1
        assert all(row["inputs_per_second"] > 0 for row in measured["threads"])

    table = weft("bench", SORT4, circuit, "--seconds", 0.001).stdout.splitlines()
    assert any("sort4.cn" in row and "vote.json" in row for row in table)
    assert any(row.split()[:1] == ["float64"] for row in table)
