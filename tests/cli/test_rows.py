import io
import resource
import signal
import subprocess
import time

import numpy as np
import pytest
from shell import BROKEN5, WEFT, build, refusal, weft, write_network

RNG = np.random.default_rng(1)


def through(tmp_path, array, *args):
    np.save(tmp_path / "in.npy", array)
    weft(args[0], tmp_path / "in.npy", "-o", tmp_path / "out.npy", *args[1:])
    return np.load(tmp_path / "out.npy")


def on_text(text, *args):
    return weft(args[0], "-", *args[1:], input=text).stdout


@pytest.mark.parametrize("dtype", ["<i2", ">u4", "<f4", ">f8"])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_npy_matches_numpy(tmp_path, dtype, order, axis):
    a = np.array(RNG.integers(0, 99, (5, 18, 7)), dtype, order=order)
    ordered = np.sort(a, axis)
    expected = {
        ("sort",): ordered,
        ("sort", "--descending"): np.flip(ordered, axis),
        ("argsort",): np.argsort(a, axis, kind="stable"),
        ("median",): np.median(a, axis),
        ("median", "--middle", "high"): ordered.take(a.shape[axis] // 2, axis),
        ("select", "--rank", 3): ordered.take(3, axis),
        ("select", "--rank", "-1,0"): ordered.take([-1, 0], axis),
        ("topk", "-k", 2): ordered.take([-1, -2], axis),
        ("topk", "-k", 2, "--indices"): np.argsort(99 - a, axis, kind="stable").take([0, 1], axis),
        ("quantile", "-q", 0.25): np.quantile(a, 0.25, axis),
        ("quantile", "-q", "0.3,1", "--method", "higher"): np.moveaxis(
            np.quantile(a, [0.3, 1], axis, method="higher"), 0, axis
        ),
    }
    for command, wanted in expected.items():
        result = through(tmp_path, a, *command, "--axis", axis)
        np.testing.assert_array_equal(
            result, wanted.astype(wanted.dtype.newbyteorder("=")), strict=True
        )


@pytest.mark.parametrize("shape", [(0, 5), (5, 0), (3, 1), (7,), (2, 0, 3)])
def test_degenerate_shapes(tmp_path, shape):
    a = RNG.standard_normal(shape)
    np.testing.assert_array_equal(through(tmp_path, a, "sort"), np.sort(a), strict=True)
    assert through(tmp_path, a, "median").shape == shape[:-1]


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_npy_versions_through_pipes(version):
    a = RNG.standard_normal((9, 4))
    file = io.BytesIO()
    np.lib.format.write_array(file, a, version)
    output = weft("sort", "-", input=file.getvalue(), text=False).stdout
    np.testing.assert_array_equal(np.load(io.BytesIO(output)), np.sort(a))


@pytest.mark.parametrize("axis", [0, 1, 2])
def test_large_files_go_in_parts(tmp_path, axis):
    a = RNG.integers(0, 2**31, (2, 5, 1_000_003), np.int32)
    assert (through(tmp_path, a, "sort", "--axis", axis) == np.sort(a, axis)).all()
    assert (through(tmp_path, a, "median", "--axis", axis) == np.median(a, axis)).all()


@pytest.mark.parametrize("shape", [(30, 7), (600, 500)])
@pytest.mark.parametrize("order", "CF")
def test_several_files_are_a_stack(tmp_path, shape, order):
    stack = RNG.standard_normal((5, *shape))
    stack[1, ::3] = np.nan
    files = [tmp_path / f"frame {i}.npy" for i in range(5)]
    for i, file in enumerate(files):
        np.save(file, np.array(stack[i], "<>"[i % 2] + "f8", order=order if i == 2 else "C"))

    def on_stack(*args):
        weft(args[0], *files, *args[1:], "-o", tmp_path / "out.npy")
        return np.load(tmp_path / "out.npy")

    np.testing.assert_array_equal(on_stack("median"), np.median(stack, 0))
    np.testing.assert_array_equal(on_stack("sort", "--axis", 1), np.sort(stack, 1))
    np.testing.assert_array_equal(
        on_stack("quantile", "-q", "0.1,0.7"), np.quantile(stack, [0.1, 0.7], 0)
    )
    trimmed = on_stack("trimmed-mean", "-p", 0.25, "--skip-nan")
    np.testing.assert_allclose(trimmed[::3], np.nanmedian(stack, 0)[::3])
    np.testing.assert_allclose(trimmed[1::3], np.sort(stack, 0)[1:4, 1::3].mean(0))
    np.save(files[3], stack[3, 1:])
    assert f"frame 3.npy is float64 of the shape ({shape[0] - 1}," in refusal("median", *files)


def test_text_and_raw_frames(tmp_path):
    files = [tmp_path / f"{i}.csv" for i in range(3)]
    for file, text in zip(files, ["1,9\n5,5\n", "2.5,8\n6,NA\n", "3,7\n4,3\n"], strict=True):
        file.write_text(text)
    assert weft("median", *files, "--skip-nan").stdout == "2.5,8\n5,4\n"
    for i, file in enumerate(files):
        file.write_bytes(bytes([i, 9 - i]))
    raw = ("--dtype", "uint8", "--row-length", 2)
    assert weft("select", *files, "--rank", -1, *raw, text=False).stdout == bytes([2, 9])


@pytest.mark.parametrize("dtype", ["?", "f2", ">f2", "m8[ms]", "M8[D]"])
def test_booleans_half_floats_and_times(tmp_path, dtype):
    a = RNG.integers(-2, 3, (40, 6)).astype(dtype)
    if dtype != "?":
        a[3, 1] = "nan" if "f" in dtype else "NaT"
    expected = np.sort(a).astype(a.dtype.newbyteorder("="))
    np.testing.assert_array_equal(through(tmp_path, a, "sort"), expected, strict=True)
    if dtype[0] in "mM":
        assert "cannot hold times" in refusal("sort", tmp_path / "in.npy", "-o", tmp_path / "o.csv")
    else:
        weft("median", tmp_path / "in.npy", "-o", tmp_path / "o.csv")
        np.testing.assert_array_equal(np.loadtxt(tmp_path / "o.csv"), np.median(a, 1))


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("quantile", "--quantile is required"),
        ("quantile -q 50", "from 0 to 1, not 50"),
        ("quantile -q 0.5,", "takes a number"),
        ("quantile -q 0.5 --method hasen", "hazen"),
        ("trimmed-mean -p 0,1", "takes one number"),
        ("select --rank 0,-4", "input:1: rank -4 does not exist"),
    ],
)
def test_bad_parameters_are_refused(args, message):
    assert message in refusal(*args.split(), "-", input="1,2,3\n")


def test_raw_binary_and_changes_of_format(tmp_path):
    a = RNG.integers(0, 256, (33, 6), np.uint8)
    a.tofile(tmp_path / "in")
    weft("sort", tmp_path / "in", "-o", tmp_path / "in", "--dtype", "uint8", "--row-length", 6)
    assert (tmp_path / "in").read_bytes() == np.sort(a).tobytes()
    assert "no whole number of rows" in refusal(
        "sort", tmp_path / "in", "--dtype", "int32", "--row-length", 6
    )
    np.save(tmp_path / "f.npy", np.asfortranarray(a))
    weft("sort", tmp_path / "f.npy", "-o", tmp_path / "out.tsv")
    weft("sort", tmp_path / "out.tsv", "--axis", 0, "-o", tmp_path / "out.npy")
    np.testing.assert_array_equal(np.load(tmp_path / "out.npy"), np.sort(np.sort(a), 0))


@pytest.mark.parametrize(
    "text",
    [
        "3,1.5,2\n9,8,-7\n",
        "a,b,c\r\n3,1.5,2\r\n\r\n9,8,-7",
        "\ufeffResults of run 2\n\na;b;c\n3;1,5;2\n;;\n9;8;-7;\n",
        '# hi! note\n"3", "1.5" ,+2\n9,8,\u22127\n',
    ],
)
def test_text_as_people_save_it(text):
    assert on_text(text, "sort") == "1.5,2,3\n-7,8,9\n"
    assert weft("sort", "-", input=text.encode("utf-16"), text=False).stdout == b"1.5,2,3\n-7,8,9\n"


def test_text_rows_may_be_ragged_and_integers_stay_exact():
    text = "18446744073709551615 0 9223372036854775808\n2.5 nan -inf\n9007199254740993 -1\n4\n"
    assert on_text(text, "sort") == (
        "0 9223372036854775808 18446744073709551615\n-inf 2.5 nan\n-1 9007199254740993\n4\n"
    )
    assert on_text("4,nan,nan,inf\n1,2\n", "median") == "nan\n1.5\n"
    assert on_text("4,nan,nan,inf\n", "median", "--skip-nan") == "inf\n"
    assert on_text("1\t9\n5\t3\n2\t4\n", "median", "--axis", 0) == "2\t4\n"


def test_long_text_goes_in_pieces(tmp_path):
    a = RNG.integers(-(10**12), 10**12, (100_000, 8))
    text = "".join(",".join(map(str, row)) + "\n" for row in a.tolist())
    assert (
        np.loadtxt(io.StringIO(on_text(text, "sort")), np.int64, delimiter=",") == np.sort(a)
    ).all()
    assert "input:100001:3: cell 2 is 'x'" in refusal(
        "sort", "-", "-o", tmp_path / "o", input=text + "1,x\n"
    )


@pytest.mark.parametrize(
    ("text", "args", "message"),
    [
        ("1,2\n3,four\n", (), "input:2:3: cell 2 is 'four'"),
        ("x,2,3\n1,2,3\n", (), "input:1:1: cell 1 is 'x'"),
        ("1,,3\n", ("--dtype", "int8"), "input:1:3: a missing value does not fit int8"),
        ("1,2\n#N/A,3\n", (), "input:2:1"),
        ("1,234\t5\n", (), "--decimal"),
        ("9007199254740993,0.5\n", (), "rounding an integer"),
        ("1,300\n", ("--dtype", "uint8"), "does not fit uint8"),
        ("1,2\n3\n", ("--axis", 0), "input:2: this row has 1 values"),
        ("1st,2nd\n5,6\n", (), "pass --skip 1"),
        ("only words\n", (), "no rows of numbers"),
    ],
)
def test_bad_text_is_refused_with_its_place(text, args, message):
    assert message in refusal("sort", "-", *args, input=text)


@pytest.mark.parametrize("descr", ["'f4'", "'float32'", "u'<f4'", "'=f'", "'>f'"])
def test_npy_headers_of_other_writers(descr):
    header = f"{{'descr': {descr}, 'fortran_order': False, 'shape': (2L, 3L), }}\n".encode()
    a = np.array([[3, 1, 2], [9, 7, 8]], ">f4" if ">" in descr else "<f4")
    file = b"\x93NUMPY\1\0" + len(header).to_bytes(2, "little") + header + a.tobytes()
    output = weft("sort", "-", input=file, text=False).stdout
    assert np.load(io.BytesIO(output)).tolist() == [[1, 2, 3], [7, 8, 9]]


def test_bad_npy_is_refused(tmp_path):
    file = tmp_path / "in.npy"
    np.save(file, np.zeros(3, np.complex64))
    assert "'<c8' is not supported" in refusal("sort", file)
    np.save(file, np.zeros((4, 4)))
    assert "axis 2 does not exist" in refusal("sort", file, "--axis", 2)
    assert "rank 4 does not exist" in refusal("select", file, "--rank", 4)
    file.write_bytes(file.read_bytes()[:-1])
    assert "cut short" in refusal("sort", file)


def test_offsets_and_values(tmp_path):
    np.save(tmp_path / "offsets.npy", [0, 3, 3, 5])
    np.save(tmp_path / "values.npy", np.arange(5, dtype=np.uint8))
    keys = np.array([2.0, 1, 2, 9, 0])
    ragged = ("--offsets", tmp_path / "offsets.npy")
    np.testing.assert_array_equal(through(tmp_path, keys, "median", *ragged), [2, np.nan, 4.5])
    quantiles = through(tmp_path, keys, "quantile", "-q", "0,1", *ragged)
    np.testing.assert_array_equal(quantiles, [[1, 2], [np.nan, np.nan], [0, 9]])
    moving = ("--values", tmp_path / "values.npy", "--values-output", tmp_path / "moved.npy")
    assert through(tmp_path, keys, "sort", *ragged, *moving).tolist() == [1, 2, 2, 0, 9]
    assert np.load(tmp_path / "moved.npy").tolist() == [1, 0, 2, 4, 3]
    assert "cannot both go" in refusal("sort", "in.npy", *moving, "-o", "./moved.npy", cwd=tmp_path)


def test_a_users_network_is_verified_first(tmp_path):
    sorter = build(tmp_path / "k3.json", "sorter", "-n", 5, "-k", 3)
    assert on_text("5,3,4,1,2\n", "sort", "--network", sorter) == "1,2,3,4,5\n"
    assert "refuted" in refusal("sort", "-", "--network", BROKEN5, "--trust", input="5,3,4,1,2\n")
    assert "input:1: the network has 5 inputs" in refusal(
        "sort", "-", "--network", sorter, input="1,2\n"
    )
    top = write_network(tmp_path / "top.json", 3, [(0, 1), (0, 2)])
    assert on_text("1,3,2\n", "topk", "-k", 2, "--network", top) == "3,2\n"


def test_a_full_disk_leaves_the_old_file_whole(tmp_path):
    file = tmp_path / "data.npy"
    np.save(file, RNG.standard_normal((1000, 16)))
    before = file.read_bytes()

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    assert "cannot write" in refusal("sort", file, "-o", file, preexec_fn=little_room)
    assert file.read_bytes() == before
    assert list(tmp_path.iterdir()) == [file]
    assert "No space left" in refusal("sort", file, "-o", "/dev/full")


def test_a_kill_leaves_the_old_file_whole(tmp_path):
    file = tmp_path / "out.csv"
    file.write_text("old")
    with subprocess.Popen([WEFT, "sort", "-", "-o", file], stdin=subprocess.PIPE) as run:
        run.stdin.write(b"3,2,1\n" * 3_000_000)
        time.sleep(0.1)
        run.kill()
    assert (run.returncode, file.read_text()) == (-signal.SIGKILL, "old")
