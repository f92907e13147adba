"""A steady goal may cut the way short, and a transient one may not."""

import pytest
from support import assert_same_fields, case, fields, obstacle, plates, run, summary, thermolb

HEATED_PANE = case("layered-slab", *plates(300, 300), *obstacle(heat_source=1e5))


@pytest.mark.parametrize(
    ("goal", "flags", "is_steady"),
    [
        ("", [], True),
        ("", ["--steps", 9], False),
        ("transient", [], False),
        ("steady", ["--set", "run.end_time=50"], True),
    ],
)
def test_only_a_steady_goal_spins_up_and_lightens_the_solids(goal, flags, is_steady):
    text = thermolb("check", *case("conducting-block", f"run.goal={goal}"), *flags, "--device", "cpu").stdout
    assert ("spin-up" in text) == ("hold little heat" in text) == is_steady


def test_solid_warms_with_its_own_heat_capacity_in_a_transient(tmp_path):
    """In five steps, the middle of the pane has not yet felt its surfaces."""
    result = run(tmp_path, *HEATED_PANE, "--set", "run.goal=transient", "--steps", 5, "--precision", "double")
    assert fields(tmp_path)["temperature"][0, 32] - 300 == pytest.approx(1e5 * result["time"] / 2.1e6, rel=1e-6)


@pytest.mark.parametrize("first", ["steady", "transient"])
@pytest.mark.parametrize("second", ["steady", "transient"])
def test_resumed_transient_warns_of_the_light_solids_that_it_keeps(tmp_path, first, second):
    words = [*HEATED_PANE, "--resume", "--set"]
    run(tmp_path / "straight", *words, f"run.goal={first}", "--steps", 20)
    run(tmp_path / "split", *words, f"run.goal={first}", "--steps", 10)
    text = thermolb(
        "run", *words, f"run.goal={second}", "--steps", 20, "--device", "cpu", "--output", tmp_path / "split"
    ).stderr
    is_warned = (first, second) == ("steady", "transient")
    assert ("the checkpoint's solids hold little heat" in text) == is_warned
    assert ("heat_capacity" in summary(tmp_path / "split")["warning_kinds"]) == is_warned
    assert_same_fields(tmp_path / "straight", tmp_path / "split")
