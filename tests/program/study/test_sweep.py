"""Scaling studies: continuation, paired lists, error bars, the fitted law, and points side by side."""

import signal
import subprocess

import h5py
import numpy as np
import pytest
from support import (
    SMALL,
    assert_same_fields,
    bare,
    case,
    column,
    command,
    has,
    obstacle,
    plates,
    summary,
    table,
    thermolb,
    wait_for,
)

CAVITY = case("boussinesq", "domain.cells=auto")
HORTMANN = {1e4: 2.24475, 1e5: 4.52164, 1e6: 8.82513}
INSULATED = ("walls=", "flow=", "domain.size=0.01", "walls.left.heat_flux=50", "walls.right.heat_flux=-50")
RAYLEIGH = ("--vary", "flow.rayleigh=1e4,1e5,1e6")


def sweep(folder, *words, **options):
    done = thermolb("sweep", *words, "--device", "cpu", "--output", folder, **options)
    return table(folder / "sweep.csv"), done.stdout


def starts(rows):
    return [row["started_from"] for row in rows]


def test_each_point_has_its_grid_and_starts_from_its_neighbour(tmp_path):
    rows, _ = sweep(tmp_path / "chain", *CAVITY, *RAYLEIGH)
    apart, _ = sweep(tmp_path / "apart", *CAVITY, *RAYLEIGH, "--from-rest")
    assert starts(rows) == ["", "flow.rayleigh=1e4", "flow.rayleigh=1e5"] and starts(apart) == [""] * 3
    assert rows[0]["cells"] != rows[2]["cells"]
    for row, alone, published in zip(rows, apart, HORTMANN.values(), strict=True):
        assert float(row["nusselt.estimate"]) == pytest.approx(published, rel=0.015)
        assert float(row["nusselt.estimate"]) == pytest.approx(float(alone["nusselt.estimate"]), rel=1e-4)
    first_row = [
        column(tmp_path / name / "flow.rayleigh=1e5" / "history.csv", "kinetic_energy")[0]
        for name in ("chain", "apart")
    ]
    assert first_row[0] > 10 * first_row[1]


def test_a_neighbours_temperatures_are_scaled_to_the_points_own(tmp_path):
    water = bare("domain.cells=auto", "domain.size=0.004", "fluid.name=water", "flow.gravity=9.81", *plates(300, 293))
    words = [*water, "--vary", "walls.left.temperature=323,298", "--set", "run.spin_up=false"]
    rows, _ = sweep(tmp_path / "chain", *words)
    apart, _ = sweep(tmp_path / "apart", *words, "--from-rest")
    assert float(rows[1]["heat_flow.left"]) == pytest.approx(float(apart[1]["heat_flow.left"]), rel=1e-4)
    assert (
        starts(rows)[1]
        and 293 < column(tmp_path / "chain" / rows[1]["folder"] / "history.csv", "mean_temperature")[0] < 298
    )


def test_a_heated_point_follows_an_isothermal_one(tmp_path):
    lid = ("walls.top.velocity=[0.01,0]", "walls.top.temperature=293.15", "walls.bottom.temperature=293.15")
    words = [*bare("domain.cells=auto", "domain.size=0.002", "flow.gravity=0", *lid), "--precision", "single"]
    rows, _ = sweep(tmp_path, *words, "--vary", "walls.bottom.temperature=293.15,313.15")
    assert [row["status"] for row in rows] == ["steady", "steady"]


def test_nodes_that_were_solid_start_within_the_points_temperatures(tmp_path):
    pipe = obstacle(shape="circle", center="[0.005,0.005]", radius=0.003)
    words = bare("domain.cells=auto", "domain.size=0.01", "run.spin_up=false", *plates(294, 293), *pipe)
    words += ["--vary", "walls.left.temperature=293.5,333", "--vary", "obstacles.1.radius=0.003,0.002"]
    rows, _ = sweep(tmp_path, *words, "--pair", "walls.left.temperature,obstacles.1.radius")
    assert starts(rows)[1]
    assert 293 < column(tmp_path / rows[1]["folder"] / "history.csv", "mean_temperature")[0] < 333


def test_a_point_that_diverges_from_its_neighbour_starts_again_from_rest(tmp_path):
    """The planted speeds are within the neighbour's limit, but not once they are scaled to the point."""
    words = [*CAVITY, "--set", "run.spin_up=false", "--precision", "double", "--resume"]
    sweep(tmp_path, *words, "--vary", "flow.rayleigh=1e3")
    with h5py.File(tmp_path / "flow.rayleigh=1e3" / "checkpoint.h5", "r+") as file:
        file["moments"][:, 1] *= 60
    done = thermolb("sweep", *words, "--vary", "flow.rayleigh=1e3,1e6", "--device", "cpu", "--output", tmp_path)
    rows = table(tmp_path / "sweep.csv")
    assert "starting again from rest" in done.stderr and starts(rows) == ["", ""]
    assert float(rows[1]["nusselt.estimate"]) == pytest.approx(HORTMANN[1e6], rel=0.015)


def test_nusselt_number_levels_off_at_high_prandtl_numbers(tmp_path):
    words = case("boussinesq", "domain.cells=auto", "flow.rayleigh=1e4", "run.steady_tolerance=1e-3")
    rows, _ = sweep(tmp_path, *words, "--vary", "fluid.prandtl=20,100")
    assert float(rows[1]["nusselt.estimate"]) == pytest.approx(float(rows[0]["nusselt.estimate"]), rel=1e-3)


def test_an_under_resolved_point_is_not_trusted(tmp_path):
    words = case("boussinesq", "flow.rayleigh=1e5")
    rows, report = sweep(tmp_path, *words, "--vary", "domain.cells=24,48", "--steps", 1)
    assert [row["trusted"] for row in rows] == ["false", "true"] and report.count("under-resolved") == 1


def test_forces_have_a_column_for_each_component_and_are_drawn(tmp_path):
    words = case("heat-sink", "domain.cells=[48,32]")
    rows, report = sweep(tmp_path, *words, "--vary", "obstacles.1.heat_source=1e5,2e5", "--steps", 20)
    assert float(rows[1]["force.sink.y"]) == summary(tmp_path / rows[1]["folder"])["force"]["sink"][1]
    assert "sweep.png" in thermolb("plot", tmp_path, "--figure", "sweep").stdout and "hottest solid" in report


def test_a_resume_that_is_refused_keeps_the_table(tmp_path):
    words = [*SMALL, "--vary", "flow.rayleigh=1e3,2e3", "--steps", 5]
    before, _ = sweep(tmp_path, *words)
    assert sweep(tmp_path, *words, "--set", "fluid.prandtl=2", "--resume", status=1)[0] == before


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_sweep_without_time_for_a_step_stops_at_once(tmp_path, jobs):
    words = [*SMALL, "--vary", "flow.rayleigh=1e3,2e3,3e3", "--jobs", jobs, "--wall-time", 0.01, "--output", tmp_path]
    assert "no time for a step" in thermolb("sweep", *words, status=1).stderr
    assert not (tmp_path / "flow.rayleigh=3e3").exists()


def test_a_given_grid_starts_every_point_from_rest(tmp_path):
    rows, _ = sweep(tmp_path, *SMALL, "--vary", "flow.rayleigh=1e3,1e4")
    assert starts(rows) == ["", ""]


def test_a_layer_convects_though_its_neighbour_only_conducted(tmp_path):
    rows, _ = sweep(
        tmp_path, *case("rayleigh-benard", "domain.cells=auto", "initial="), "--vary", "flow.rayleigh=500,1e4"
    )
    assert starts(rows)[1] == "flow.rayleigh=500"
    assert [float(row["nusselt.estimate"]) for row in rows] == pytest.approx([1, 2.158], rel=0.02)


@pytest.mark.parametrize(
    "words",
    [
        ["--set", "flow.rayleigh=1e3", "--vary", "initial.seed=1,2"],
        ["--set", "flow.rayleigh=1e3", "--vary", "domain.aspect=[1,1],[2,1]"],
        [*case("", *INSULATED)[1:], "--vary", "reference.temperature=300,301"],
        ["--set", "run.end_time=200", "--vary", "flow.rayleigh=1e3,2e3"],
    ],
    ids=["seeds", "shapes", "insulated", "transient"],
)
def test_no_point_starts_from_another_kind_of_case(tmp_path, words):
    rows, _ = sweep(tmp_path, *case("cavity", "domain.cells=auto"), *words)
    assert [row["flow"] for row in rows] == ["steady"] * 2 and starts(rows) == ["", ""]


def test_a_resumed_point_remembers_its_start_when_the_list_has_grown(tmp_path):
    sweep(tmp_path, *CAVITY, "--vary", "flow.rayleigh=1e3,1e5")
    rows, _ = sweep(tmp_path, *CAVITY, "--vary", "flow.rayleigh=1e3,-1,1e4,1e5", "--resume", status=1)
    assert starts(rows) == ["", "", "flow.rayleigh=1e3", "flow.rayleigh=1e3"]
    assert [row["trusted"] for row in rows] == ["true", "false", "true", "true"]


def test_converged_points_cover_the_published_values_and_give_their_exponent(tmp_path):
    rows, report = sweep(tmp_path, *CAVITY, *RAYLEIGH, "--converge", "--tolerance", 2e-3)
    assert starts(rows)[2] == "flow.rayleigh=1e5"
    for row, published in zip(rows, HORTMANN.values(), strict=True):
        assert abs(float(row["nusselt.estimate"]) - published) < float(row["nusselt.error"]) < 2e-3 * published
    exponent = np.polyfit(np.log(list(HORTMANN)), np.log(list(HORTMANN.values())), 1)[0]
    (law,) = table(tmp_path / "sweep-laws.csv")
    assert float(law["exponent"]) == pytest.approx(exponent, abs=3e-4)
    assert f"Ra^({float(law['exponent']):.4f} +- " in report
    thermolb("plot", tmp_path, "--figure", "sweep", "--format", "svg")
    figure = (tmp_path / "figures" / "sweep.svg").read_text()
    assert f"β = {float(law['exponent']):.4f} ±" in figure and "compensated: Nu / Ra^0.297" in figure


def test_an_unsteady_point_gives_its_time_mean(tmp_path):
    words = case("layer-2d", "domain.cells=[48,48]", "run.statistics_tolerance=0.03")
    (row,), _ = sweep(tmp_path, *words, "--vary", "flow.rayleigh=3e6")
    means = summary(tmp_path / row["folder"])["statistics"]["nusselt"]
    assert float(row["nusselt.estimate"]) == means["mean"] != float(row["nusselt.mean"])
    assert float(row["nusselt.error"]) == 2 * means["standard_error"]


def test_a_doubtful_point_is_flagged_and_left_out_of_the_law(tmp_path):
    lists = ("--vary", "flow.rayleigh=1e3,3e3,1e4,3e4", "--vary", "run.end_time=500,500,500,2")
    words = case("boussinesq", "domain.cells=32", "run.goal=steady")
    rows, report = sweep(tmp_path, *words, *lists, "--pair", "run.end_time,flow.rayleigh")
    assert [row["trusted"] for row in rows] == ["true"] * 3 + ["false"] and report.count("do not trust") == 1
    (law,) = table(tmp_path / "sweep-laws.csv")
    assert (law["points"], law["rayleigh_to"]) == ("3", "10000")
    thermolb("plot", tmp_path, "--figure", "sweep", "--format", "svg")
    assert "not to be trusted" in (tmp_path / "figures" / "sweep.svg").read_text()


@pytest.mark.parametrize(
    "words", [[*RAYLEIGH, "--steps", 50], ["--vary", "flow.rayleigh=1e3,1e4,1000"]], ids=["early", "twice"]
)
def test_no_law_is_fitted_to_unsettled_or_repeated_points(tmp_path, words):
    _, report = sweep(tmp_path, *CAVITY, *words)
    assert "no power law is fitted" in report and table(tmp_path / "sweep-laws.csv")[0]["exponent"] == ""


def test_single_runs_do_not_replace_studies(tmp_path):
    words = [*CAVITY, "--vary", "flow.rayleigh=1e3"]
    before, _ = sweep(tmp_path, *words, "--converge", "--tolerance", 0.01)
    assert sweep(tmp_path, *words, "--resume", status=2)[0] == before
    assert "uncertainty" in summary(tmp_path / "flow.rayleigh=1e3")


def test_paired_lists_are_crossed_with_the_others(tmp_path):
    lists = ("flow.rayleigh=1e3,1e4", "fluid.prandtl=0.7,1", "domain.cells=16,24")
    words = [word for text in lists for word in ("--vary", text)]
    rows, _ = sweep(tmp_path, *SMALL, *words, "--pair", "flow.rayleigh,domain.cells", "--steps", 1)
    assert [(row["rayleigh"], row["prandtl"][:3], row["cells"]) for row in rows] == [
        ("1000", "0.7", "16x16"),
        ("1000", "1", "16x16"),
        ("10000", "0.7", "24x24"),
        ("10000", "1", "24x24"),
    ]


@pytest.mark.parametrize(
    ("words", "text"),
    [
        (
            ["--vary", "fluid.prandtl=1,2", "--pair", "flow.rayleigh,fluid.prandtl"],
            "has 3 values and fluid.prandtl has 2",
        ),
        (["--pair", "flow.rayleigh,fluid.prandtl"], "which is not varied"),
        (["--pair", "flow.rayleigh"], "two or more"),
        (["--tolerance", "1e-3"], "Add --converge"),
        (["--converge", "--steps", "5"], "Take --steps out"),
        (["--jobs", "0"], "--jobs must be"),
        (["--vary", "fluid.prandtl=1,1", "--jobs", "2"], "listed twice"),
    ],
)
def test_a_sweep_that_makes_no_sense_is_refused(tmp_path, words, text):
    assert text in thermolb("sweep", *CAVITY, *RAYLEIGH, *words, "--output", tmp_path / "out", status=2).stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(not has("mpi"), reason="no MPI")
def test_ranks_share_each_point(tmp_path):
    words = [*CAVITY, "--vary", "flow.rayleigh=1e3,1e4"]
    assert "Take --jobs out" in thermolb("sweep", *words, "--jobs", 2, cwd=tmp_path, ranks=2, status=2).stderr
    rows, _ = sweep(tmp_path / "out", *words, ranks=2)
    assert starts(rows)[1] == "flow.rayleigh=1e3"
    assert float(rows[1]["nusselt.estimate"]) == pytest.approx(HORTMANN[1e4], rel=0.015)


def test_points_side_by_side_equal_those_in_turn(tmp_path):
    words = [*SMALL, "--vary", "flow.rayleigh=1e4,1e2,1e3,3e3,-1", "--overwrite"]
    sweep(tmp_path / "three", *words, "--steps", 3, status=1)
    together, _ = sweep(tmp_path / "three", *words, "--jobs", 3, status=1)
    in_turn, _ = sweep(tmp_path / "one", *words, status=1)
    assert [row | {"mlups": 0} for row in together] == [row | {"mlups": 0} for row in in_turn]
    assert_same_fields(tmp_path / "three" / "flow.rayleigh=3e3", tmp_path / "one" / "flow.rayleigh=3e3")


def test_side_by_side_a_neighbour_is_as_many_points_back(tmp_path):
    rows, _ = sweep(tmp_path, *CAVITY, "--vary", "flow.rayleigh=1e3,2e3,4e3,8e3", "--jobs", 2)
    assert starts(rows) == ["", "", "flow.rayleigh=1e3", "flow.rayleigh=2e3"]


def test_a_signal_stops_every_point_that_runs(tmp_path):
    words = [*SMALL, "--vary", "fluid.prandtl=0.6,0.7,0.8", "--jobs", 2, "--device", "cpu", "--output", tmp_path]
    with subprocess.Popen(command("sweep", *words, "--steps", 1e10), stderr=subprocess.DEVNULL) as process:
        wait_for(lambda: len(list(tmp_path.glob("*/history.csv"))) == 2)
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 4
    assert [row["status"] for row in table(tmp_path / "sweep.csv")] == ["interrupted"] * 2
    assert thermolb("sweep", *words, "--resume").stderr.count("resuming from step") == 2
    assert [row["status"] for row in table(tmp_path / "sweep.csv")] == ["steady"] * 3


def test_the_figure_has_the_typed_units_and_the_largest_heat_flows(tmp_path):
    words = case("heat-sink", "domain.cells=[48,32]", "obstacles.1.heat_source=")
    sweep(tmp_path, *words, "--vary", "obstacles.1.power=500 mW,900 mW", "--steps", 2000)
    thermolb("plot", tmp_path, "--figure", "sweep", "--format", "svg")
    figure = (tmp_path / "figures" / "sweep.svg").read_text()
    assert all(label in figure for label in ("obstacles.1.power (mW)", "chip.max (°C)", "heat_flow.sink"))
