"""The Coriolis force, and what the planner does about it. The Ekman spiral and the onset are in the validation."""

import re

import numpy as np
import pytest
from support import bare, case, column, refusal, run, thermolb


@pytest.mark.parametrize(
    ("grid", "rotation"),
    [
        (["domain.cells=[4,4]", "domain.periodic=[x,y]"], [0, 0, 2]),
        (["domain.cells=[4,4,4]", "domain.periodic=[x,y,z]", "flow.buoyancy=boussinesq"], [0, -2, 0]),
        (["domain.cells=[4,4,4]", "domain.periodic=[x,y,z]", "fluid.properties=benchmark"], [0, 1.2, 1.6]),
    ],
)
def test_an_inertial_oscillation_keeps_its_amplitude_and_turns_against_the_frame(tmp_path, grid, rotation):
    start = ("domain.size=0.1", "initial.velocity=[0.001,0]", f"flow.rotation={rotation}", "run.end_time=3.2 s")
    result = run(tmp_path, *bare(*grid, *start, "output.probes=[[0.05,0.05]]", "output.history_steps=16"))
    time = column(tmp_path / "probes.csv", "time")
    assert result["status"] == "finished"
    assert time[-1] > np.pi  # two periods
    exact = np.outer(np.cos(4 * time), [1, 0, 0]) - np.outer(np.sin(4 * time), np.cross(rotation, [0.5, 0, 0]))
    for axis, part in zip("xyz"[: len(result["cells"])], exact.T, strict=False):
        np.testing.assert_allclose(column(tmp_path / "probes.csv", f"probe_1.velocity_{axis}") / 0.001, part, atol=5e-3)


def test_the_numbers_of_a_rotating_layer(tmp_path):
    result = run(tmp_path, *case("rotating-layer", "domain.cells=[32,16,32]", "flow.rayleigh=1e5"), "--steps", 0)
    reference = result["reference"]
    rate = reference["viscosity"] / reference["density"] / (2 * 1e-3 * reference["length"] ** 2)
    assert result["rotation"] == pytest.approx([0, rate, 0])
    assert (result["ekman"], result["rossby"]) == pytest.approx((1e-3, 1e-3 * np.sqrt(1e5 / 4.38)))


def test_the_planned_grid_follows_the_ekman_layer():
    for ekman in (1e-3, 1e-4):
        text = thermolb("check", *case("rotating-layer", "domain.aspect=[1,4,1]", f"flow.ekman={ekman}")).stdout
        height = float(re.search(r"cells, \S+ x (\S+) x", text)[1])
        narrowest = float(re.search(r"(\S+) to \S+ m along y", text)[1])
        assert 4 < height * np.sqrt(2 * ekman) / narrowest < 8


@pytest.mark.parametrize(
    "words",
    [
        case("rayleigh-benard-onset"),
        case("rayleigh-benard-onset", "domain.grading=[1,2]", "domain.aspect=[2,1]"),
        case("cavity", "domain.cells=auto", "flow.rayleigh=1e4"),
        case("template", "domain.cells=auto", "domain.size=[0.02,0.04]"),
    ],
)
def test_a_plane_that_turns_about_its_vertical_is_sent_to_a_volume_that_works(words):
    words = [*words, "--set", "flow.ekman=0.1"]
    remedy = case("", *re.findall(r"domain.\w+ = \[.*?\]", refusal(*words)))[1:]
    assert re.search(r"domain +\d+ x \d+ x [48] cells", thermolb("check", *words, *remedy).stdout)


def test_the_rotation_bounds_the_step_and_a_longer_one_is_warned_of(tmp_path):
    grid = ("domain.cells=[8,8,8]", "domain.periodic=[x,y,z]", "domain.size=0.1", "flow.rotation=50")
    words = bare(*grid, "flow.body_force=[1e-3,0,0]")
    planned = run(tmp_path / "planned", *words, "--steps", 1)
    assert 2 * 50 * planned["time"] == pytest.approx(0.01)
    assert planned["reference"]["velocity"] == pytest.approx(1e-3 / (2 * 50 * planned["reference"]["density"]))
    longer = 0.5 + 5 * (planned["tau"] - 0.5)
    assert "as long as the rotation allows" in thermolb("check", *words, "--set", f"numerics.tau={longer}").stderr


@pytest.mark.parametrize(("side", "warns"), [("front", True), ("top", False)])
def test_a_slip_wall_along_the_axis_is_no_plane_of_symmetry(side, warns):
    words = case("cube", "domain.cells=[16,16,16]", "flow.rayleigh=1e4", "flow.ekman=0.05", f"walls.{side}.slip=true")
    assert ("no plane of symmetry" in thermolb("check", *words).stderr) == warns


@pytest.mark.parametrize(("rate", "warns"), [("10 rpm", False), ("100 rpm", True)])
def test_the_centrifugal_force_is_warned_of_where_it_matters(tmp_path, rate, warns):
    words = case("template", "domain.cells=[24,24,24]", f"flow.rotation={rate}")
    assert ("centrifugal_force" in run(tmp_path, *words, "--steps", 0)["warning_kinds"]) == warns


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (case("rotating-layer", "flow.rotation=1"), "each fix the other"),
        (case("paper/cavity-1e3", "flow.rotation=[0,0,1]"), "flow.rotation needs the low-Mach scheme"),
        (bare("domain.cells=[8,8,8]", "flow.rotation=1"), "domain.size"),
    ],
)
def test_refusals(words, cause):
    assert cause in refusal(*words)
