import pytest
from shell import line, refusal, weft


@pytest.mark.parametrize("kind", ["sorter", "median", "majority", "hypercube", "blocks"])
@pytest.mark.parametrize(("n", "k"), [(1, 4), (37, 5), (1000, 64), (20_002, 4), (123_457, 100)])
def test_plan_and_build_agree(kind, n, k):
    plan = line("plan", kind, "-n", n, "-k", k)
    built = line("build", kind, "-n", n, "-k", k, "-o", "/dev/null")
    assert built["construction"]["built_by"] == plan["chosen"]
    assert built["depth"] == plan["depth"] >= plan["lower_bound"]
    assert built["size"] <= plan["size"]


def test_plan_shows_steps_and_reference_lines():
    text = weft("plan", "sorter", "-n", "1e9", "-k", 1000).stdout
    for part in ("parker-parberry", "hypercube", "displacement", "2 log_k^2 n = 18.0", "= 36.0"):
        assert part in text


def test_the_k_used_is_reported():
    assert "k = 72" in weft("build", "cube", "-n", 216).stderr
    assert "-k 72" in refusal("build", "cube", "-n", 216, "-k", 50)


def test_plan_of_the_pipeline_at_astronomic_sizes():
    small, huge = (line("plan", "sub-log-squared", "-n", n) for n in ("1e400", "2^1e20"))
    assert small["steps"][-1]["depth"] > small["batcher_depth"]
    assert huge["steps"][-1]["depth"] < huge["batcher_depth"]
    assert [step["random_bits"] > 0 for step in huge["steps"]] == [True, True, False, False]


def test_a_proof_that_runs_out_of_time_is_undecided():
    assert (
        weft("build", "pairwise", "-n", 1024, "--proved", "--time-limit", 0.1, code=3).stdout == ""
    )
