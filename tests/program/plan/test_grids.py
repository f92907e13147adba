"""Graded grids, and those that the planner chooses."""

import re

import h5py
import numpy as np
import pytest
from support import (
    STILL,
    assert_same_fields,
    assert_split_equals_straight,
    bare,
    case,
    column,
    fields,
    obstacle,
    plates,
    refusal,
    run,
    summary,
    thermolb,
)

AUTO = "domain.cells=auto"


def bounds(folder, axis):
    with h5py.File(folder / "fields.h5") as file:
        return file[f"{axis}_bounds"][...]


def widths(folder, axis):
    return np.ptp(bounds(folder, axis), axis=1)


def chosen_keys(words):
    line = re.search(r"chosen as (.*)", thermolb("check", *words).stdout)[1]
    return [f"{key}={value}" for key, value in re.findall(r"(domain\.\w+) = (\[.*?\])", line)]


@pytest.mark.parametrize(
    "words",
    [
        case("cavity", AUTO),
        case("cavity", "domain.cells=[48,40]", "domain.grading=auto", "domain.aspect=[1,1.5]"),
        case("ventilated-room", AUTO, "domain.size=[0.06,0.04]"),
        case("layer", AUTO, "domain.aspect=[2,1,2]", "flow.rayleigh=1e6"),
    ],
)
def test_printed_keys_give_the_same_run(tmp_path, words):
    run(tmp_path / "planned", *words, "--steps", 20)
    run(tmp_path / "typed", *words, *case("", *chosen_keys(words))[1:], "--steps", 20)
    assert max(summary(tmp_path / "typed")["grading"]) > 1.4
    assert_same_fields(tmp_path / "planned", tmp_path / "typed")


def test_planned_cavity_is_within_one_per_cent_and_has_no_warning(tmp_path):
    result = run(tmp_path, *case("cavity", AUTO, "flow.rayleigh=1e7"))
    assert result["status"] == "steady" and not result["warnings"]
    assert result["nusselt"]["mean"] == pytest.approx(16.241, rel=0.01)
    assert result["pressure_ratio"] == pytest.approx(0.92263, rel=0.002)
    assert np.prod(result["cells"]) < 64**2


def test_faces_lie_on_edges_so_totals_are_as_typed(tmp_path):
    chip = obstacle(shape="rectangle", from_="[0.0413,0]", to="[0.0487,0.0021]", conductivity=1, heat_source=1e5)
    vent = ("walls.left.patches.1.from=0.0053", "walls.left.patches.1.to=0.0139")
    result = run(tmp_path, *case("ventilated-room", AUTO, "domain.aspect=[3,2]", *chip, *vent), "--steps", 4)
    assert sum(result["heat_source"].values()) == pytest.approx(1e5 * 0.0074 * 0.0021, rel=1e-6)
    for axis, edges in (("x", (0.025, 0.035, 0.0413, 0.0487)), ("y", (0.0021, 0.0053, 0.0139, 0.03, 0.035))):
        assert all(np.abs(bounds(tmp_path, axis) - edge).min() < 1e-12 for edge in edges)


def test_cylindrical_cell_is_graded_toward_its_plates_alone(tmp_path):
    wall = obstacle(shape="cylinder", axis="y", center="[0.5,0.5,0.5]", radius=0.5, invert="true")
    heating = ("walls.bottom.temperature=310", "walls.top.temperature=290", "flow.buoyancy=boussinesq")
    result = run(tmp_path, *bare(AUTO, "domain.aspect=[1,1,1]", "flow.rayleigh=1e6", *heating, *wall), "--steps", 20)
    assert result["grading"][0] == result["grading"][2] == pytest.approx(1) and result["grading"][1] > 1.4


def test_cylindrical_cell_conducts_through_its_own_cross_section(tmp_path):
    wall = obstacle(shape="cylinder", axis="y", center="[0.005,0.002,0.005]", radius=0.005, invert="true")
    grid = ("domain.cells=[20,10,20]", "domain.grading=[1,2.5,1]", "domain.size=[0.01,0.004,0.01]")
    result = run(tmp_path, *bare(*grid, *STILL, *wall, "walls.bottom.temperature=310", "walls.top.temperature=290"))
    assert result["heat_flow"]["bottom"] == pytest.approx(0.026 * 20 / 0.004 * np.pi * 0.005**2, rel=0.01)
    assert result["heat_imbalance"] < 1e-4


def test_conduction_is_exact_and_is_read_where_the_nodes_are(tmp_path):
    words = bare("domain.cells=[16,8]", "domain.grading=[4,2]", "domain.size=[0.01,0.02]", *plates(320, 280), *STILL)
    extras = ("output.probes=[[0.0013,0.007]]", "run.steady_tolerance=1e-10")
    result = run(tmp_path, *words, *case("", *extras)[1:], "--precision", "double")
    assert result["heat_flow"]["left"] == pytest.approx(0.026 * 40 * 2, rel=1e-8)
    assert result["probes"][0]["temperature"] == pytest.approx(320 - 40 * 0.13, abs=1e-6)
    profile = tmp_path / "profile-horizontal.csv"
    np.testing.assert_allclose(column(profile, "temperature"), 320 - 4000 * column(profile, "x"), atol=1e-6)
    np.testing.assert_allclose(fields(tmp_path)["heat_flux"][..., 0], 0.026 * 4000, rtol=1e-7)


def test_bounds_of_the_cells_weigh_a_mean(tmp_path):
    words = case("cavity", "domain.cells=[24,20]", "domain.grading=[5,3]", "flow.rayleigh=1e4")
    result = run(tmp_path, *words, "--steps", 500, "--precision", "double")
    areas = np.outer(widths(tmp_path, "y"), widths(tmp_path, "x"))
    assert areas.sum() == pytest.approx(np.prod(result["size"]), rel=1e-12)
    assert np.average(fields(tmp_path)["temperature"], weights=areas) == pytest.approx(result["mean_temperature"])


def test_split_run_equals_a_straight_one(tmp_path):
    assert_split_equals_straight(tmp_path, case("cavity", AUTO, "flow.rayleigh=1e5"), 100, "cpu")


def test_study_keeps_one_mapping(tmp_path):
    thermolb("converge", *case("cavity", AUTO, "flow.rayleigh=1e5"), "--output", tmp_path, "--device", "cpu")
    grids = [tmp_path / grid["folder"] for grid in summary(tmp_path)["grids"]]
    places = [(np.linspace(0, 1, len(faces) + 1), [0, *faces[:, 1]]) for faces in (bounds(grid, "x") for grid in grids)]
    for shares, faces in places[:-1]:
        np.testing.assert_allclose(np.interp(shares, *places[-1]), faces, atol=0.003 * faces[-1])


def test_too_few_cells_along_a_heated_wall_are_warned_of():
    words = case("cavity", "flow.rayleigh=1e8", "domain.grading=[7,2]", "domain.aspect=[1,1]")
    assert "under-resolved" in thermolb("check", *words, "--set", "domain.cells=[88,56]").stderr
    assert "warning" not in thermolb("check", *words, "--set", "domain.cells=[88,112]").stderr


def test_papers_scheme_gets_equal_cells(tmp_path):
    result = run(
        tmp_path,
        *case("paper/cavity-1e3", AUTO, "domain.grading=auto", "domain.aspect=[1,2]", "flow.rayleigh=100"),
        "--steps",
        1,
    )
    assert result["grading"] == [1, 1] and result["cells"][1] == 2 * result["cells"][0] < 200
    assert "flow.reynolds" in refusal(*case("paper/couette", AUTO))


@pytest.mark.parametrize(("name", "shape"), [("heated-channel", [1, 1 / 16]), ("cube", [1, 1, 1]), ("duct", [1, 8, 8])])
def test_auto_keeps_the_shape_of_the_cells_that_it_replaces(tmp_path, name, shape):
    result = run(tmp_path, *case(name, AUTO), "--steps", 1)
    assert np.divide(result["size"], result["size"][0]) == pytest.approx(shape)
    assert np.prod(result["cells"]) < 40000
    thermolb("run", *case(name, AUTO), "--steps", 2, "--resume", "--output", tmp_path)
    other = case(name, AUTO, "domain.aspect=[1,3]")
    assert "has the proportions" in thermolb("run", *other, "--resume", "--output", tmp_path, status=2).stderr


@pytest.mark.parametrize(
    ("source", "power"),
    [
        ("(abs(x-0.025)<0.0015 && abs(y-0.025)<0.0015) ? 1e5 : 0", 0.9),
        ("1e5*exp(-((x-0.025)^2+(y-0.025)^2)/0.002^2)", 0.4 * np.pi),
    ],
)
def test_narrow_source_keeps_its_power_on_wide_cells(tmp_path, source, power):
    result = run(tmp_path, *bare(AUTO, "domain.size=0.05", *STILL, *plates(293, 293), f"flow.heat_source={source}"))
    assert -sum(result["heat_flow"].values()) == pytest.approx(power, rel=0.03)


@pytest.mark.parametrize(
    ("given", "total", "value"),
    [
        ("walls.bottom.heat_flux=abs(x-0.025)<0.0015 ? 100 : 0", "heat_flow", 0.3),
        ("walls.bottom.heat_flux=100*exp(-((x-0.025)/0.001)^2)", "heat_flow", 0.1 * np.pi**0.5),
        ("walls.bottom.heat_flux=100*exp(-((x-0.025-1e-6*t)/0.001)^2)", "heat_flow", 0.1 * np.pi**0.5),
        ("flow.heat_source=1e3*exp(-((x-0.025-1e-6*t)^2+(y-0.025)^2)/0.001^2)", "heat_source", 1e-3 * np.pi),
    ],
)
def test_narrow_or_moving_heating_keeps_its_total(tmp_path, given, total, value):
    words = bare(AUTO, "domain.size=0.05", *STILL, "walls.top.temperature=293", "run.end_time=100 s", given)
    result = run(tmp_path, *words, "--steps", 4)
    assert max(result[total].values()) == pytest.approx(value, rel=2e-3)


def test_formula_is_not_read_beyond_its_patch(tmp_path):
    patch = (f"walls.bottom.patches.1.{text}" for text in ("from=0.0004", "to=0.016", "heat_flux=100*sqrt(x-0.0004)"))
    words = bare(
        "domain.cells=16", "domain.grading=1", "domain.size=0.016", *STILL, "walls.top.temperature=293", *patch
    )
    assert run(tmp_path, *words, "--steps", 1)["heat_flow"]["bottom"] == pytest.approx(200 / 3 * 0.0156**1.5, rel=0.01)


def test_snapped_conductor_is_named_along_a_periodic_axis_too():
    plate = obstacle(shape="rectangle", from_="[0.0052,0.005]", to="[0.0061,0.015]", conductivity=1)
    words = bare("domain.cells=32", "domain.size=0.02", "domain.periodic=[x]", *STILL, *plate)
    assert "39 % longer along x" in thermolb("check", *words, "--set", "walls.top.temperature=300").stderr


def test_narrow_jet_keeps_its_flow(tmp_path):
    vents = ("walls.left.velocity=[0.01*exp(-((y-0.025)/0.001)^2),0]", "walls.right.outlet=true")
    result = run(tmp_path, *bare(AUTO, "domain.size=0.05", *STILL, *vents), "--steps", 4)
    assert result["mass_flow"]["left"] == pytest.approx(
        fields(tmp_path)["density"].mean() * 1e-5 * np.pi**0.5, rel=1e-3
    )


def test_wall_keeps_its_mean_temperature(tmp_path):
    """Between adiabatic sides, the heat flow depends on nothing else."""
    walls = ("walls.top.temperature=293", "walls.bottom.temperature=abs(x-0.025)<0.0015 ? 330 : 293")
    result = run(tmp_path, *bare(AUTO, "domain.size=0.05", *STILL, *walls))
    assert result["heat_flow"]["bottom"] == pytest.approx(0.026 * 37 * 0.003 / 0.05, rel=5e-3)


def test_linear_wall_temperature_is_exact(tmp_path):
    walls = (f"walls.{side}.temperature=300+1000*y" for side in ("left", "right", "bottom", "top"))
    words = bare("domain.cells=12", "domain.grading=4", "domain.size=0.01", *STILL, *walls)
    run(tmp_path, *words, "--set", "run.steady_tolerance=1e-10", "--precision", "double")
    profile = tmp_path / "profile-vertical.csv"
    np.testing.assert_allclose(column(profile, "temperature"), 300 + 1000 * column(profile, "y"), atol=1e-6)


def test_probe_on_a_heated_wall_is_extrapolated_by_true_distances(tmp_path):
    grid = ("domain.cells=[16,8]", "domain.grading=[4,1]", "domain.size=[0.01,0.02]", "output.probes=[[0,0.007]]")
    words = bare(*grid, *STILL, "walls.left.heat_flux=104", "walls.right.temperature=280", "run.steady_tolerance=1e-9")
    assert run(tmp_path, *words, "--precision", "double")["probes"][0]["temperature"] == pytest.approx(320, abs=1e-4)


def test_slot_across_a_periodic_side_gets_the_cells_of_any_other(tmp_path):
    def speed(first, last):
        block = obstacle(shape="rectangle", from_=f"[{first},-1]", to=f"[{last},1]")
        words = bare(AUTO, "domain.size=[0.01,0.01]", "domain.periodic=[x,y]", *STILL, "flow.body_force=[0,1]", *block)
        return run(tmp_path / str(first), *words, "--steps", 2000)["mean_velocity"][1]

    assert speed(0.0001, 0.0099) == pytest.approx(speed(-0.0049, 0.0049), rel=0.03)


def test_thin_wave_is_judged_by_the_cells_across_its_wall():
    words = bare("domain.size=[0.05,0.05]", "domain.grading=1", *STILL, *plates("300+10*sin(2*pi*t/2)", 300))
    assert "reaches only 0.6 cells" in thermolb("check", *words, "--set", "domain.cells=[8,64]").stderr


def test_auto_keeps_a_depth_that_only_the_cells_give(tmp_path):
    words = case("cube", "domain.cells=[16,16,8]", "domain.size=[0.02,0.02]", "flow.rayleigh=", AUTO)
    assert run(tmp_path, *words, "--steps", 1)["size"] == pytest.approx([0.02, 0.02, 0.01])


def test_resumed_run_keeps_the_grid_of_its_checkpoint(tmp_path):
    words = case("cavity", "flow.rayleigh=1e4")
    run(tmp_path, *words, "--set", "domain.cells=[14,14]", "--set", "domain.grading=[2,3]", "--steps", 4)
    thermolb("run", *words, "--set", AUTO, "--steps", 8, "--resume", "--output", tmp_path)
    assert summary(tmp_path)["cells"] == [14, 14] and summary(tmp_path)["grading"] == pytest.approx([2, 3])


def test_study_keeps_the_square_cells_of_the_papers_scheme(tmp_path):
    words = case("paper/cavity-1e3", "domain.cells=[40,24]", "domain.grading=1", "run.end_time=0.1")
    thermolb("converge", *words, "--output", tmp_path, "--device", "cpu", status=1)
    columns, rows = summary(tmp_path)["cells"]
    assert columns * 24 == rows * 40


def layers(*solids):
    """Slabs across a square of 20 mm, each with its ends in mm and its conductivity."""
    words = [AUTO, "domain.size=[0.02,0.02]", "domain.periodic=[y]", *STILL, *plates(303, 293)]
    for number, (first, last, conductivity) in enumerate(solids, 1):
        ends = {"from_": f"[{first / 1000},-1]", "to": f"[{last / 1000},1]"}
        words += obstacle(number, shape="rectangle", **ends, conductivity=conductivity)
    return bare(*words)


@pytest.mark.parametrize("solids", [[(0, 10, 1), (10.1, 20, 1)], [(0.05, 20, 400)], [(5, 5.1, 0.002), (10, 20, 1)]])
def test_thin_layer_keeps_its_thickness(tmp_path, solids):
    result = run(tmp_path, *layers(*solids), "--steps", 1)
    edges = [edge / 1000 for first, last, _ in solids for edge in (first, last)]
    assert all(np.abs(bounds(tmp_path, "x") - edge).min() < 1e-12 for edge in edges)
    assert not result["warnings"]


def test_gap_that_the_cells_close_is_a_doubt_whose_advice_works(tmp_path):
    words = layers((0.004, 10, 400))
    (warning,) = run(tmp_path, *words, "--steps", 1)["warnings"]
    assert "close the gap along x between obstacles.1 and walls.left" in warning and summary(tmp_path)["doubts"]
    advice = [f"{key}={value}" for key, value in re.findall(r"(domain\.\w+) = (\[.*?\])", warning)]
    assert "the gap" not in thermolb("check", *words, *case("", *advice)[1:]).stderr
    assert 'domain.cells = "auto"' in thermolb("check", *layers((0.1, 10, 400)), "--set", "domain.cells=32").stderr


def test_planned_grid_that_does_not_fit_is_refused_with_keys_that_do():
    words = case("cube", AUTO, "flow.rayleigh=1e11", "flow.buoyancy=boussinesq")
    refused = refusal(*words)
    assert "--set domain.cells=auto:" in refused and "domain.grading = [" in refused


def test_bar_covers_an_error_that_three_coarse_grids_hide(tmp_path):
    words = case("boussinesq", "domain.cells=32", "domain.grading=4", "flow.rayleigh=1e6")
    thermolb("converge", *words, "--output", tmp_path, "--device", "cpu")
    result = summary(tmp_path)
    assert result["nusselt"]["mean"] == pytest.approx(8.82513, rel=result["uncertainty"]["nusselt"])


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (["domain.grading=2", "numerics.scheme=paper"], "needs the low-Mach scheme"),
        (["domain.aspect=[1,2]"], "set domain.grading = 1"),
        (["domain.cells=[16,16,16]", "domain.grading=[2,2]"], "Give it a third"),
        ([AUTO, "domain.aspect=[1,2]", "domain.size=[1,1]"], "different proportions"),
        (["domain.grading=0.5"], "domain.grading"),
        (["domain.cells=fine"], "auto"),
        ([AUTO, "flow.rayleigh=1e16"], "would need over"),
    ],
)
def test_bad_grids_are_refused_by_name(overrides, words):
    assert words in refusal(*case("cavity", *overrides))
