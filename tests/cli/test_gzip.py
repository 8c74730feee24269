"""Networks and circuits in gzipped files."""

import gzip

import pytest
from shell import ROOT, SORT4, build, line, refusal, weft

DATA = ROOT / "tests" / "cli" / "data"


@pytest.mark.parametrize("file", [SORT4, DATA / "vote3.aag", DATA / "vote3.blif"])
def test_it_reads_as_what_it_holds(tmp_path, file):
    plain = weft("convert", file, "--to", "weft", text=False).stdout
    data = file.read_bytes()
    members = gzip.compress(data[:9]) + gzip.compress(data[9:]) + bytes(100)
    for packed in (gzip.compress(data), members):
        (tmp_path / "any").write_bytes(packed)
        assert weft("convert", tmp_path / "any", "--to", "weft", text=False).stdout == plain
        assert weft("convert", "-", "--to", "weft", input=packed, text=False).stdout == plain


def test_a_name_that_ends_in_gz_is_written_so(tmp_path):
    plain = build(tmp_path / "big.json", "sorter", "-n", 2000)
    packed = build(tmp_path / "big.json.gz", "sorter", "-n", 2000)
    assert gzip.decompress(packed.read_bytes()) == plain.read_bytes()
    assert line("info", packed)["size"] == line("info", plain)["size"]


def test_damage_is_refused(tmp_path):
    packed = gzip.compress(SORT4.read_bytes())
    wrong_checksum = packed[:-8] + bytes([packed[-8] ^ 1]) + packed[-7:]
    for data, message in [
        (packed[:-1], "cut short"),
        (packed[:2], "cut short"),
        (wrong_checksum, "damaged"),
        (packed + b"0:1\n", "damaged"),
        (gzip.compress(bytes(1 << 20)), "not a text file"),
        (gzip.compress(b""), "empty"),
    ]:
        (tmp_path / "bad.gz").write_bytes(data)
        assert message in refusal("verify", tmp_path / "bad.gz")
