"""Curved walls and vents feed a momentum that changes its sign at every step, unless the scheme damps it."""

import pytest
from support import bare, obstacle, run

BOX = ("domain.size=0.02", "run.steady_tolerance=1e-5")
TURNING = bare(
    *(*BOX, "flow.gravity=0", "walls.bottom.temperature=350", "walls.top.temperature=290"),
    *obstacle(name="c", shape="circle", center="[0.0083,0.0028]", radius=0.0024, angular_velocity=7),
)
OUTLET = bare(
    *(*BOX, "flow.gravity=9.81", "walls.bottom.temperature=310"),
    *("walls.left.velocity=[0.0025,0]", "walls.left.temperature=290"),
    *("walls.top.patches.1.from=0.008", "walls.top.patches.1.to=0.016", "walls.top.patches.1.outlet=true"),
    *obstacle(name="c", shape="circle", center="[0.0108,0.0173]", radius=0.0021, conductivity=0.03, heat_source=36000),
)


def settled_heat_flows(folder, words):
    """They must be the same one step later."""
    first = run(folder, *words)
    assert first["status"] == "steady"
    second = run(folder, *words, "--resume", "--steps", first["steps"] + 1)
    assert second["heat_flow"] == pytest.approx(first["heat_flow"], rel=1e-4)
    return first


@pytest.mark.parametrize("cells", [20, 40, "auto"])
def test_turning_cylinder_above_a_floor(tmp_path, cells):
    flows = settled_heat_flows(tmp_path, [*TURNING, "--set", f"domain.cells={cells}"])["heat_flow"]
    assert flows["bottom"] == pytest.approx(-flows["top"], rel=1e-4)


@pytest.mark.parametrize("cells", [20, "auto"])
def test_conducting_cylinder_near_an_outlet(tmp_path, cells):
    result = settled_heat_flows(tmp_path, [*OUTLET, "--set", f"domain.cells={cells}"])
    assert result["heat_flow"]["c"] == pytest.approx(result["heat_source"]["c"], rel=1e-3)
