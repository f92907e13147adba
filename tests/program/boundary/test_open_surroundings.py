"""Outlets to still air."""

import numpy as np
import pytest
from support import bare, case, fields, run


def outlets(*sides, ambient=293.15):
    return [f"walls.{side}.{key}" for side in sides for key in ("outlet=true", f"ambient_temperature={ambient}")]


CHIMNEY = ("domain.cells=[10,100]", "domain.size=0.002", "flow.gravity=9.81", *outlets("bottom", "top"))
WARM = ("walls.left.temperature=313.15", "walls.right.temperature=313.15")
CORNER = ("domain.size=0.01", "flow.gravity=9.81", "walls.left.temperature=303.15")


@pytest.mark.parametrize("grid", ["domain.cells=16", "domain.cells=16 domain.grading=2", "domain.cells=[10,10,10]"])
def test_outlets_may_meet_at_a_corner(tmp_path, grid):
    sides = ("right", "top", "front") if "[" in grid else ("right", "top")
    result = run(tmp_path, *bare(*grid.split(), *CORNER, *outlets(*sides)))
    assert result["status"] == "steady" and result["mass_flow"]["right"] > 0 > result["mass_flow"]["top"]


def test_chimney_draws_its_developed_flow_whatever_the_reference(tmp_path):
    """The air takes a little of the height to warm up."""
    leak = [
        "walls.left.patches.1." + key for key in ("from=0.01", "to=0.011", "velocity=[1e-5,0]", "temperature=313.15")
    ]
    result = run(tmp_path / "a", *bare(*CHIMNEY, *WARM, *leak, "flow.buoyancy=boussinesq"))
    air = result["reference"]
    developed = air["density"] ** 2 * 9.81 * 20 / 293.15 * 0.002**3 / (12 * air["viscosity"])
    assert 0.96 < result["mass_flow"]["bottom"] / developed < 1
    flows = [
        run(tmp_path / str(t), *bare(*CHIMNEY, *WARM, f"reference.temperature={t}"))["mass_flow"]["bottom"]
        for t in (273, 293.15, 330)
    ]
    assert flows == pytest.approx([flows[1]] * 3, rel=5e-3)


@pytest.mark.parametrize("ambient", ["293.15+1e-3*y", "293.15+500*y"])
def test_air_like_that_outside_stays_at_rest(tmp_path, ambient):
    walls = [
        *outlets("left", ambient=ambient),
        "walls.right.outlet=true",
        f"initial.temperature={ambient}",
        "reference.temperature=320",
    ]
    walls += [f"walls.{side}.temperature={ambient}" for side in ("bottom", "top")]
    run(
        tmp_path,
        *bare("domain.cells=16", "domain.size=0.01", "flow.gravity=9.81", "flow.buoyancy=boussinesq", *walls),
        "--steps",
        4000,
    )
    assert np.abs(fields(tmp_path)["velocity"]).max() < 2e-3 * np.sqrt(9.81 * 5 / 293 * 0.01)


def test_cold_side_pushes_air_in_below_and_draws_it_out_above(tmp_path):
    walls = [*outlets("left", ambient=283.15), *outlets("right")]
    run(tmp_path, *bare("domain.cells=16", "domain.size=0.01", "flow.gravity=9.81", *walls))
    across = fields(tmp_path)["velocity"][:, 8, 0]
    assert across[3] > 1e-3 and across[12] < -1e-3


def test_flow_through_a_narrow_outlet_does_not_depend_on_the_step(tmp_path):
    slot = ["walls.top.patches.1." + key for key in ("from=0.0015", "to=0.0035", "outlet=true")]
    words = [
        "domain.cells=[20,16]",
        "domain.size=0.005",
        "flow.gravity=9.81",
        "walls.left.temperature=303",
        *outlets("bottom"),
        *slot,
    ]
    flows = [
        run(tmp_path / tau, *bare(*words, f"numerics.tau={tau}"))["mass_flow"]["bottom"] for tau in ("0.54", "0.62")
    ]
    assert flows[0] == pytest.approx(flows[1], rel=0.08)


def test_extracting_fan_grows_no_zigzag(tmp_path):
    words = [
        "domain.cells=[32,16]",
        "domain.size=0.02",
        "flow.gravity=0",
        *outlets("left"),
        "walls.right.velocity=[0.05,0]",
    ]
    run(tmp_path, *bare(*words, "walls.bottom.heat_flux=10", "run.end_time=10 s", "run.steady_tolerance=0"))
    along = fields(tmp_path)["velocity"][:, -1, 1]
    assert np.abs(along).max() < 0.025 and np.count_nonzero(np.diff(np.sign(along))) == 1


def test_pipe_in_open_air_has_the_handbooks_numbers(tmp_path):
    """Morgan's correlation, Nu = 0.85 Ra^0.188."""
    result = run(
        tmp_path, *case("open-air-pipe", "domain.cells=[60,80]", "domain.grading=1", "run.steady_tolerance=1e-2")
    )
    pipe = result["obstacle"]["pipe"]
    assert pipe["length"] == pytest.approx(0.01) and pipe["rayleigh"] == pytest.approx(3.05e3, rel=0.01)
    assert pipe["nusselt"] == pytest.approx(0.85 * pipe["rayleigh"] ** 0.188, rel=0.05)


def test_short_chimney_of_gas_draws_as_at_a_far_lower_mach_number(tmp_path):
    words = ["domain.cells=[8,40]", "domain.size=0.006", "flow.gravity=9.81", *outlets("bottom", "top"), *WARM]
    planned = run(tmp_path / "planned", *bare(*words))
    slow = run(tmp_path / "slow", *bare(*words, f"numerics.tau={0.5 + (planned['tau'] - 0.5) / 3}"))
    assert planned["heat_flow"]["left"] == pytest.approx(slow["heat_flow"]["left"], rel=0.015)


def test_fan_extracts_its_flow_rate(tmp_path):
    words = ["domain.cells=[32,16]", "domain.size=0.02", *outlets("left"), "walls.right.flow_rate=-4e-3 m^2/s"]
    result = run(tmp_path, *bare(*words))
    assert result["mass_flow"]["right"] == pytest.approx(-4e-3 * result["reference"]["density"], rel=5e-3)
