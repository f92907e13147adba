"""`check` names the bound on the time step that holds."""

import re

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


@pytest.mark.parametrize("precision", [[], ["--precision", "single"]], ids=["planned", "single"])
def test_a_viscous_gas_settles_despite_round_off(tmp_path, precision):
    words = case("cavity", "domain.cells=auto", "flow.rayleigh=1e5", "fluid.prandtl=30", "run.end_time=9000")
    result = run(tmp_path, *words, "--set", "run.goal=steady", *precision)
    assert result["status"] == "steady" and ("precision" in result["warning_kinds"]) == bool(precision)


def test_time_to_settle_allows_for_an_adiabatic_wall(tmp_path):
    """Its slowest mode is a quarter wave, which takes four times as long as that between two plates."""
    words = case("paper/couette", "domain.cells=[4,16]", "fluid.prandtl=1.5", "run.steady_tolerance=1e-6")
    expected = float(re.search(r"settles by t\* = ([\d.e+]+)", thermolb("check", *words).stdout)[1])
    assert run(tmp_path, *words)["time_star"] == pytest.approx(expected, rel=0.35)
