"""`check` names the bound on the time step that holds."""

import pytest
from support import SOURCE, case, run, thermolb

BOUNDS = {
    "the viscous relaxation time": case("lid-driven"),
    "the thermal relaxation time": case("annulus"),
    "the Mach number": case("lid-driven", "flow.reynolds=1000"),
    "the fluid's weight": case("window"),
    "compression heating": case("lid-driven", "walls.bottom.temperature=294", "walls.top.temperature=293"),
    "the jets": case("layer-2d", "domain.cells=[176,88]"),
    "the pressure drop": case("heated-channel"),
    "the period": case("thermal-wave", "walls.left.temperature=300 + 5 * sin(100 * pi * t)"),
    "the sound of the start": case("conduction-sutherland", "run.end_time=0.03"),
}


@pytest.mark.parametrize("name", BOUNDS)
def test_check_names_the_bound_as_the_manual_does(name):
    assert f"limited by {name}\n" in thermolb("check", *BOUNDS[name], "--device", "cpu", "--steps", 1).stdout
    assert f"\n| {name} |" in (SOURCE / "docs" / "planner.md").read_text()


def test_resumed_run_is_limited_by_its_checkpoint(tmp_path):
    words = [*case("window", "domain.cells=16"), "--steps"]
    run(tmp_path, *words, 1)
    assert (
        "limited by the checkpoint"
        in thermolb("run", *words, 2, "--resume", "--device", "cpu", "--output", tmp_path).stdout
    )
