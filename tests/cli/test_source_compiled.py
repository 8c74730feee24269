"""Random networks, right and broken, as source in many styles. Weft's verdict on the text must be
what the compiled code does on every input of zeros and ones."""

import ctypes
import itertools
import json
import os
import random
import subprocess

import pytest
from shell import WEFT

# A comparator on the lvalues {a} and {b}, with the definitions that it needs.
RIGHT = [
    ("", "if ({a} > {b}) std::swap({a}, {b});"),
    ("", "if (!({a} <= {b})) {{ int t = {a}; {a} = {b}; {b} = t; }}"),
    ("", "{{ int t = std::min({a}, {b}); {b} = std::max({a}, {b}); {a} = t; }}"),
    ("", "{{ const int x = {a}, y = {b}; {a} = y < x ? y : x; {b} = y < x ? x : y; }}"),
    ("", "{{ int d = ({a} ^ {b}) & -({b} < {a}); {a} ^= d; {b} ^= d; }}"),
    ("", "{{ int t = {a} < {b} ? {a} : {b}; {b} ^= {a} ^ t; {a} = t; }}"),
    ("", "if ({b} < {a}) {a} ^= {b}, {b} ^= {a}, {a} ^= {b};"),
    ("", "std::tie({a}, {b}) = std::minmax({{{a}, {b}}});"),
    (
        "#define SW@(x, y) {{ int t = (x); (x) = (y); (y) = t; }}\n"
        "#define CX@(x, y) do {{ \\\n  if ((x) > (y)) SW@(x, y) \\\n}} while (0)\n",
        "CX@({a}, {b});",
    ),
    (
        "static inline int lo@(int x, int y) {{ if (x < y) return x; return y; }}\n"
        "static void cx@(int *x, int *y) {{ int t = lo@(*x, *y);"
        " *y = *x > *y ? *x : *y; *x = t; }}\n",
        "cx@(&{a}, &{b});",
    ),
    (
        "template <class T> void cx@(T& x, T& y) {{ if (x <= y) return; std::swap(x, y); }}\n",
        "cx@({a}, {b});",
    ),
    (
        "#define CMP@(x, y) ((x) < (y) ? -1 : (y) < (x) ? 1 : 0)\n",
        "if (CMP@({a}, {b}) > 0) std::iter_swap(&{a}, &{b});",
    ),
    (
        "static const auto cx@ = [](int& x, int& y) {{ auto s = y < x; int t = s ? y : x;\n"
        "  y = s ? x : y; x = t; }};\n",
        "cx@({a}, {b});",
    ),
]
WRONG = [
    "{a} = std::min({a}, {b}); {b} = std::max({a}, {b});",
    "{b} = std::max({a}, {b});",
    "{a} = {b};",
    "std::swap({a}, {b});",
    "if ({a} > {b}) {{ int t = {a}; {a} = {b}; {b} = {a}; (void)t; }}",
    "if ({a} > {b}) {a} = {b}; else {b} = {a};",
    "if ({a} == {b}) std::swap({a}, {b});",
    "[](int x, int y) {{ if (x > y) std::swap(x, y); }}({a}, {b});",
    "{{ const int& t = std::min({a}, {b}); {b} = std::max({a}, {b}); {a} = t; }}",
    "std::tie({a}, {b}) = std::minmax({a}, {b});",
    "if ({a} > {b}) return RESULT;",
    "{a} = 0;",
]
PYTHON = [
    "{a}, {b} = min({a}, {b}), max({a}, {b})",
    "if {a} > {b}: {a}, {b} = {b}, {a}",
    "{a}, {b} = ({a}, {b}) if {a} < {b} else ({b}, {a})",
    "if not {a} < {b}:\n        t = {a}\n        {a} = {b}\n        {b} = t",
    "{a}, {b} = sorted([{a}, {b}])",
]
CASES = int(os.environ.get("WEFT_CASES", 300))


def random_network(rng, n):
    """A few random comparators and then a bubble sort, or half of the time a mutant of that."""
    pairs = [tuple(rng.sample(range(n), 2)) for _ in range(rng.randrange(3))]
    pairs += [(i, i + 1) for end in range(n - 1, 0, -1) for i in range(end)]
    if rng.random() < 0.5:
        at = rng.randrange(len(pairs))
        pairs[at : at + 1] = rng.choice([[], [pairs[at][::-1]], [tuple(rng.sample(range(n), 2))]])
    return pairs


def cpp_case(rng, number):
    n = rng.choice([3, 5, 7]) if (median := rng.random() < 0.4) else rng.randrange(3, 8)
    head, wire, call = rng.choice(
        [
            (f"int k[{n}]", "k[{}]", "v"),
            (f"int (&k)[{n}]", "(*(k + {}))", f"*(int(*)[{n}])v"),
            (f"std::array<int, {n}>& k", "k.at({})", f"*(std::array<int, {n}>*)v"),
            (
                ", ".join(f"int& r{i}" for i in range(n)),
                "r{}",
                ",".join(f"v[{i}]" for i in range(n)),
            ),
            (
                ", ".join(f"int* p{i}" for i in range(n)),
                "(*p{})",
                ",".join(f"v+{i}" for i in range(n)),
            ),
        ]
    )
    definitions, style = rng.choice(RIGHT)
    pairs = random_network(rng, n)
    styles = [style] * len(pairs)
    if is_network := rng.random() < 0.7:
        styles[rng.randrange(len(pairs))] = rng.choice(RIGHT[:8])[1]
    else:
        styles[rng.randrange(len(pairs))] = rng.choice(WRONG)
    result = wire.format(n // 2) if median else ""
    body = "\n  ".join(
        text.format(a=wire.format(a), b=wire.format(b)).replace("RESULT", result)
        for text, (a, b) in zip(styles, pairs, strict=True)
    )
    kind = "int" if median else "void"
    text = f"{definitions.format()}{kind} f@({head}) {{\n  {body}\n  return {result};\n}}\n"
    runner = f'extern "C" void run@(int *v) {{ {"v[0] = " * median}f@({call}); }}\n'
    return n, median, is_network, text.replace("@", str(number)), runner.replace("@", str(number))


def check(files, cases):
    """A case is the inputs, whether it is a median, whether it must be read, and its code."""
    done = subprocess.run(
        [WEFT, "verify", "--json", "--from", "source", *files], capture_output=True, text=True
    )
    verdicts = [json.loads(line) for line in done.stdout.splitlines()]
    counts = {"proved": 0, "refuted": 0, None: 0}
    for file, verdict, (n, median, is_network, run) in zip(files, verdicts, cases, strict=True):

        def is_right(bits, n=n, median=median, run=run):
            return run(bits)[0] == sorted(bits)[n // 2] if median else run(bits) == sorted(bits)

        context = file.read_text(), verdict
        counts[verdict.get("verdict")] += 1
        if "error" in verdict:
            assert not is_network, context
        elif verdict["verdict"] == "proved":
            assert all(map(is_right, itertools.product([0, 1], repeat=n))), context
        else:
            assert not is_right([int(bit) for bit in verdict["counterexample"]["input"]]), context
    assert min(counts["proved"], counts["refuted"]) > len(files) // 6, counts


@pytest.mark.skipif("WEFT_SANITIZED" in os.environ, reason="the compiler takes most of its time")
def test_cpp(tmp_path):
    rng = random.Random(11)
    made = [cpp_case(rng, number) for number in range(CASES)]
    files = [tmp_path / f"{number}.cpp" for number in range(CASES)]
    for file, case in zip(files, made, strict=True):
        file.write_text(case[3])
    headers = "#include <algorithm>\n#include <array>\n#include <tuple>\n"
    (tmp_path / "all.cc").write_text(headers + "".join(case[3] + case[4] for case in made))
    subprocess.run(["c++", "-shared", "-fPIC", "all.cc", "-o", "all.so"], cwd=tmp_path, check=True)
    library = ctypes.CDLL(str(tmp_path / "all.so"))

    def runner(number):
        def run(bits):
            values = (ctypes.c_int * len(bits))(*bits)
            getattr(library, f"run{number}")(values)
            return list(values)

        return run

    check(files, [(*case[:3], runner(number)) for number, case in enumerate(made)])


def test_python(tmp_path):
    rng = random.Random(12)
    files, cases = [], []
    for number in range(CASES):
        n = rng.choice([3, 5, 7])
        median = rng.random() < 0.4
        names = [f"x{i}" for i in range(n)]
        order = names if rng.random() < 0.8 else rng.sample(names, n)
        head, start = rng.choice([(", ".join(names), ""), ("v", f"    {', '.join(names)} = v\n")])
        body = "".join(
            f"    {rng.choice(PYTHON).format(a=names[a], b=names[b])}\n"
            for a, b in random_network(rng, n)
        )
        result = order[n // 2] if median else ", ".join(order)
        text = f"def f({head}):\n{start}{body}    return {result}\n"
        scope = {}
        exec(text, scope)

        def run(bits, f=scope["f"], packed=head == "v", median=median):
            result = f(bits) if packed else f(*bits)
            return [result] if median else list(result)

        files.append(tmp_path / f"{number}.txt")
        files[-1].write_text(text)
        cases.append((n, median, True, run))
    check(files, cases)
