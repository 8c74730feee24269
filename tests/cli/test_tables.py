"""Tables as pandas, R and spreadsheets write them."""

import csv
from pathlib import Path

import pytest
from shell import refusal, weft

TABLES = Path(__file__).parent / "tables"
CASES = list(csv.DictReader((TABLES / "EXPECTED.tsv").read_text().splitlines(), delimiter="\t"))
LABELS = {
    "index_pandas.csv": ["0", "1", "2"],
    "index_pandas_numeric_header.csv": ["0", "1", "2"],
    "label_column.csv": ["north", "south"],
}
MESSAGES = {
    **dict.fromkeys(LABELS, "row labels"),
    "numeric_header.csv": ":1: this line is read as a row; if it is a header",
    "all_missing_row.csv": ":3: rows of empty cells are passed over (--keep-empty",
    "hash_cells.csv": ":3:1: cell 1 is '#NV'",
    "first_row_below_limit.csv": ":2:1: cell 1 is '<0.1'",
    "one_column.txt": "--axis 0",
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['command']}")
def test_expected(case):
    refused = case["numbers"] == "error"
    done = weft(*case["command"].split(), TABLES / case["file"], code=2 if refused else 0)
    assert MESSAGES.get(case["file"], "") in done.stderr
    if refused:
        assert "--skip" not in done.stderr
        return
    rows = [line.replace(",", " ").split() for line in done.stdout.splitlines()]
    if case["file"] in LABELS:
        assert [row.pop(0) for row in rows] == LABELS[case["file"]]
    assert [cell for row in rows for cell in row] == case["numbers"].split()


@pytest.mark.parametrize(
    ("text", "args", "output"),
    [
        ('"","a","b"\n"1",4,2\n"2",NA,7\n', "", "1,2,4\n2,7,nan\n"),
        ('"a" "b"\n"1" 4 2\n"2" 9 7\n', "", "1 2 4\n2 7 9\n"),
        ("   a  b\n0  4  2\n1  9  7\n", "", "0 2 4\n1 7 9\n"),
        ("\ta\tb\n7\t4\t2\n", "", "7\t2\t4\n"),
        (",2019,2020\nnorth,4,2\n", "", "north,2,4\n"),
        ("north 4\nsouth 2\n", "", "north 4\nsouth 2\n"),
        (
            "day;a;b;who\n01.02.2024;4,5;2;Al\n02.02.2024;9;7;\n",
            "",
            "01.02.2024,Al,2,4.5\n02.02.2024,,7,9\n",
        ),
        ("name,a,b\nnorth,,\nsouth,9,7\n", "", "north\nsouth,7,9\n"),
        ("a,b\nNA,NA\n2,1\n", "", "nan,nan\n1,2\n"),
        ("a,b\nmm,mm\n2,1\n", "--columns b", "1\n"),
        (",5,4\n3,2,1\n", "", "4,5,nan\n1,2,3\n"),
        ("a,b,c\n,,\n3,1,\n6,5,4\n", "--keep-empty", "nan,nan,nan\n1,3,nan\n4,5,6\n"),
        ("n,a,b,c\nx,3,2,1\ny,9,8,\n", "--columns 3-4", "x,1,2\ny,8,nan\n"),
        ("n,a,b\nx;y\tz,2,1\nw,4,3\n", "", '"x;y\tz",1,2\nw,3,4\n'),
        ("Run two\n2,1\n4,3\n", "", "1,2\n3,4\n"),
        ("#2,1\n#seed,42\n#####\n4,3\n", "", "3,4\n"),
        (
            '=1+1,2,1\n"a, ""b""c",4,3\n5" disk,6,5\n',
            "",
            '\'=1+1,1,2\n"a, ""b""c",3,4\n"5"" disk",5,6\n',
        ),
    ],
)
def test_rows_and_labels(text, args, output):
    assert weft("sort", "-", *args.split(), input=text).stdout == output


@pytest.mark.parametrize(
    ("text", "args", "message"),
    [
        ("<0.1,<0.1\n2,1\n", "", "input:1:1: cell 1"),
        ("a,b\nn.d.,n.d.\n2,1\n", "", "input:2:1: cell 1"),
        ("n,a,b\nx,<1,<1\ny,2,1\n", "", "input:2:3: cell 2"),
        ("a,b\n#DIV/0!,#DIV/0!\n2,1\n", "", "input:2:1: cell 1"),
        ("1,2\n#####,3\n", "", "input:2:1: cell 1"),
        ("1,x,3\n4,5,6\n", "", "input:1:3: cell 2"),
        ('a,b\n"1,234.5",2\n', "", "input:2:2: cell 1"),
        ("1,2\n3,4,x\n", "", "input:2:5: cell 3"),
        ('n,a\nx,1\n"y\nz",2\n', "", "input:3:1: the quote is not closed"),
        ('n,a\n"y\nz",2\nx,1\n', "", "input:2:1: the quote is not closed"),
        ("n,a\nx,1\nThe end\n", "", "input:3:1: 'The end' is no row"),
        ("a,b\n1,2\n", "--columns c", "column 'c'"),
        ("a,b\n1,2\n", "--columns 0", "count from 1 to 2"),
        ("a,b\n1,2\n", "--columns a,1", "chosen twice"),
        ("1,2\n3\n", "--columns 2", "input:2: the row ends before column 2"),
    ],
)
def test_no_row_is_lost_and_no_hint_would_lose_one(text, args, message):
    error = refusal("sort", "-", *args.split(), input=text)
    assert message in error
    assert "--skip" not in error


def test_a_labelled_row_without_values_has_no_median():
    assert weft("median", "-", input="n,a,b\nx,,\ny,1,2\n").stdout == "x,nan\ny,1.5\n"


@pytest.mark.parametrize(
    ("text", "output"),
    [
        (",2019,2020\n0,10,20\n1,30,50\n", "0,15\n1,40\n"),
        ("a\tb\n1\t10\t20\n2\t30\t50\n", "1\t15\n2\t40\n"),
        ("name,a,b\nNan,1,3\nBob,3,5\n", "Nan,2\nBob,4\n"),
        ('name,a,b\n"#f00",1,3\n# x,7,7\nred,3,5\n', '"#f00",2\nred,4\n'),
    ],
)
def test_labels_that_look_like_something_else(text, output):
    assert weft("median", "-", input=text).stdout == output


@pytest.mark.parametrize("rows", ["#f00,1,3\nred,3,5\n", "red,3,5\n#f00,1,3\n"])
def test_a_label_with_a_number_sign_is_not_lost(rows):
    assert "a comment or a row" in refusal("median", "-", input="name,a,b\n" + rows)


def test_a_stack_keeps_its_labels_and_holds_to_them(tmp_path):
    texts = ["x,1,2\ny,3,4\n", "x,11,20\ny,31,40\n", "y,31,40\nx,11,20\n"]
    files = [tmp_path / f"{i}.csv" for i in range(3)]
    for file, text in zip(files, texts, strict=True):
        file.write_text("name,a,b\n" + text)
    assert weft("median", *files[:2]).stdout == "x,6,11\ny,17,22\n"
    assert "2.csv:2: this row's label" in refusal("median", files[0], files[2])
