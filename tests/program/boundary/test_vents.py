"""Inlets and outlets."""

import numpy as np
import pytest
from support import bare, case, column, obstacle, refusal, run

CHANNEL = ("domain.cells=[96,16]", "domain.size=0.06")


def test_channel_has_poiseuilles_pressure_and_its_nusselt_number(tmp_path):
    inlet = "walls.left.velocity=[0.03*6*y/height*(1-y/height),0]"
    result = run(tmp_path, *case("heated-channel", *CHANNEL, inlet))
    assert result["mass_flow"]["left"] == pytest.approx(result["reference"]["density"] * 0.03 * 0.01, rel=1e-4)
    x, pressure, nusselt = (column(tmp_path / "sections.csv", name) for name in ("x", "pressure", "nusselt"))
    gradient = 12 * result["reference"]["viscosity"] * 0.03 / 0.01**2
    np.testing.assert_allclose(pressure - 101325, gradient * (0.06 - x), atol=0.015 * gradient * 0.06)
    assert nusselt[60] == pytest.approx(140 / 17, rel=0.015)


@pytest.mark.parametrize(("fluid", "speed"), [("air", 0.01), ("water", 0.002)])
def test_enthalpy_that_leaves_a_volume_is_the_heat_that_it_takes(tmp_path, fluid, speed):
    words = ["domain.cells=[10,10,10]", "domain.size=0.002", "flow.gravity=9.81", f"fluid.name={fluid}"]
    words += ["walls.left.patches.1.from=[0.0004,0.0004]", "walls.left.patches.1.to=[0.0016,0.0016]"]
    words += [
        "walls.left.patches.1.name=jet",
        f"walls.left.patches.1.velocity=[{speed},0,0]",
        "walls.right.outlet=true",
    ]
    result = run(tmp_path, *bare(*words, "walls.bottom.heat_flux=10"), "--precision", "double")
    assert result["mass_flow"]["jet"] == pytest.approx(result["reference"]["density"] * speed * 0.0012**2, rel=1e-6)
    assert result["mass_flow"]["right"] == pytest.approx(-result["mass_flow"]["jet"], rel=1e-4)
    assert sum(result["enthalpy_flow"].values()) == pytest.approx(-10 * 0.002**2, rel=1e-4)


def test_sound_of_a_sudden_start_leaves_at_the_outlet(tmp_path):
    """Between slip walls only the outlet can damp it. It takes 350 steps to cross."""
    words = ["domain.cells=[200,8]", "domain.size=0.1", "flow.buoyancy=boussinesq", "walls.left.velocity=[0.2,0]"]
    words += ["walls.right.outlet=true", "walls.top.slip=true", "walls.bottom.slip=true", "output.history_steps=10"]
    run(tmp_path, *bare(*words), "--steps", 2000)
    ratio = -column(tmp_path / "history.csv", "mass_flow.right") / column(tmp_path / "history.csv", "mass_flow.left")
    assert np.abs(ratio[76:] - 1).max() < 0.02


def test_vortices_that_cross_the_outlet_do_not_end_the_run(tmp_path):
    words = [
        "domain.cells=[60,41]",
        "domain.size=0.6",
        "fluid.dynamic_viscosity=1.5e-4",
        "obstacles.1.center=[0.42,0.2]",
    ]
    result = run(tmp_path, *case("cylinder", *words, "output.probes=[[0.595,0.2]]"), "--steps", 12000)
    assert result["status"] == "finished" and column(tmp_path / "probes.csv", "probe_1.velocity_x").min() < -0.01


def test_heater_draws_air_through_an_open_top(tmp_path):
    words = ["domain.cells=32", "domain.size=0.02", "flow.gravity=9.81", "walls.left.temperature=320"]
    result = run(tmp_path, *bare(*words, "walls.top.outlet=true", "walls.top.ambient_temperature=290"))
    assert result["status"] == "steady" and result["heat_imbalance"] < 1e-4
    upward = column(tmp_path / "profile-horizontal.csv", "velocity_y")
    assert upward.max() > 0.01 and upward.min() < -0.001


@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        (["walls.right.outlet=false"], "there is no outlet"),
        (["walls.right.temperature=300"], "cannot be combined with outlet"),
        (["walls.left.heat_flux=3", "walls.left.temperature="], "makes an inlet"),
        (["numerics.viscous_heating=true", "flow.buoyancy="], "cannot be combined with numerics.viscous_heating"),
        (obstacle(shape="rectangle", from_="[0.02,0]", to="[0.03,0.01]"), "no outlet can be reached"),
    ],
)
def test_refusals(assignments, message):
    assert message in refusal(*case("heated-channel", *CHANNEL, *assignments))
