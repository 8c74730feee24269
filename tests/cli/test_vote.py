import numpy as np
import pytest
from shell import build, line, refusal, weft

RNG = np.random.default_rng(2)


def counted(rows, threshold):
    bits = np.unpackbits(np.ascontiguousarray(rows).view(np.uint8), axis=1)
    return np.packbits(bits.sum(0) >= threshold).view(rows.dtype)


@pytest.mark.parametrize(("dtype", "order"), [("u1", "C"), (">u2", "F"), ("<u8", "C")])
def test_npy_rows(tmp_path, dtype, order):
    rows = np.array(RNG.integers(0, 2**64, (6, 270_001), np.uint64).astype(dtype), order=order)
    np.save(tmp_path / "in.npy", rows)
    for options, threshold in [((), 4), (("--ties", "one"), 3), (("--threshold", 2), 2)]:
        weft("vote", tmp_path / "in.npy", "-o", tmp_path / "out.npy", *options)
        np.testing.assert_array_equal(
            np.load(tmp_path / "out.npy"), counted(rows, threshold), strict=True
        )


def test_raw_files_and_a_circuit(tmp_path):
    rows = RNG.integers(0, 256, (5, 600_001), np.uint8)
    files = [tmp_path / f"copy{i}" for i in range(5)]
    for row, file in zip(rows, files, strict=True):
        row.tofile(file)
    circuit = build(tmp_path / "c.json", "valiant", "-n", 5, "--proved")
    for options in [(), ("--circuit", circuit)]:
        assert (
            weft("vote", *files, "-o", "-", *options, text=False).stdout
            == counted(rows, 3).tobytes()
        )

    out = tmp_path / "out"
    assert "has 5 inputs" in refusal("vote", *files[:3], "-o", out, "--circuit", circuit)
    assert "more than the 5 vectors" in refusal("vote", *files, "-o", out, "--threshold", 6)
    assert "standard input is shorter" in refusal(
        "vote", *files, "-", "-o", out, input="x" * 300_000
    )
    files[1].write_bytes(b"short")
    assert "copy1 is shorter" in refusal("vote", *files, "-o", out)
    assert not out.exists()


def test_network_to_circuit(tmp_path):
    network = build(tmp_path / "n.json", "sorter", "-n", 12, "-k", 4)
    circuit = weft("convert", network, "--to", "circuit", "--gates", "majority").stdout
    info = line("info", "-", input=circuit)
    assert (info["kind"], info["threshold_fan_in"], info["majority_fan_in"]) == ("circuit", 4, 7)
    assert line("verify", "-", input=circuit)["verdict"] == "proved"


def test_several_npy_files_are_a_vector_each(tmp_path):
    arrays = RNG.random((3, 4, 5)) < 0.5
    files = [tmp_path / f"{i}.npy" for i in range(3)]
    for array, file in zip(arrays, files, strict=True):
        np.save(file, array)
    for threshold in (0, 2):
        weft("vote", *files, "-o", tmp_path / "out.npy", "--threshold", threshold)
        assert np.load(tmp_path / "out.npy").tobytes() == (arrays.sum(0) >= threshold).tobytes()
    np.save(files[1], np.asfortranarray(arrays[1]))
    assert "differ in type, shape or order" in refusal("vote", *files, "-o", tmp_path / "out.npy")


def test_a_vote_on_signs(tmp_path):
    signs = np.random.default_rng(0).choice([-1, 1], (6, 200_000)).astype(">i2")
    np.save(tmp_path / "in.npy", signs)
    weft("vote", tmp_path / "in.npy", "-o", tmp_path / "out.npy")
    assert (np.load(tmp_path / "out.npy") == np.sign(signs.sum(0))).all()
    signs[2, -1] = 256
    np.save(tmp_path / "in.npy", signs)
    assert "item 199999 of vector 2" in refusal("vote", tmp_path / "in.npy", "-o", tmp_path / "o")
