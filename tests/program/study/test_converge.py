"""Convergence studies."""

import numpy as np
import pytest
from support import CHAOS, STILL, bare, case, plates, summary, thermolb


def test_converge_meets_its_tolerance_and_resumes(tmp_path):
    words = ["converge", *case("cavity", "flow.rayleigh=1e4"), "--device", "cpu", "--output", tmp_path]
    assert "not met" in thermolb(*words, "--tolerance", 1e-4, "--max-cells", 30, status=1).stderr
    assert "observed order" in thermolb(*words, "--tolerance", 1e-4, "--resume").stdout
    result = summary(tmp_path)
    assert result["node_updates"] == sum(grid["node_updates"] for grid in result["grids"])
    assert result["pressure_ratio"] == pytest.approx(0.91463, rel=2 * result["uncertainty"]["pressure_ratio"])
    assert result["converged"] and result["uncertainty"]["nusselt"] <= 1e-4


def test_resumed_converge_keeps_the_step_that_it_began_with(tmp_path):
    words = ["converge", *case("cavity", "flow.rayleigh=1e3"), "--device", "cpu", "--output", tmp_path]
    thermolb(*words, "--set", "numerics.tau=0.59", "--set", "run.end_time=1", status=1)
    assert "resuming from step" in thermolb(*words, "--resume").stderr
    assert summary(tmp_path)["tau"] == pytest.approx(0.59)
    assert "but it was 1000" in thermolb(*words, "--resume", "--set", "flow.rayleigh=1e5", status=2).stderr


def test_stated_step_is_not_pushed_past_max_cells(tmp_path):
    words = case("cavity", "fluid.prandtl=0.1", "numerics.tau=0.5158", "run.end_time=0.01")
    thermolb("converge", *words, "--max-cells", 144, "--device", "cpu", "--output", tmp_path, status=1)
    assert summary(tmp_path)["tau"] == pytest.approx(0.5158)


def test_converge_extrapolates_time_means_or_says_that_it_could_not(tmp_path):
    words = [
        "converge",
        *CHAOS,
        "--set",
        "flow.rayleigh=1e6",
        "--set",
        "fluid.prandtl=0.3",
        "--device",
        "cpu",
        "--output",
        tmp_path,
    ]
    assert "Nu " in thermolb(*words, "--tolerance", 0.1, "--max-cells", 140).stdout
    result = summary(tmp_path)
    means = [grid["statistics"]["nusselt"] for grid in result["grids"]]
    assert result["flow"] == "unsteady" and len(means) >= 3
    assert result["uncertainty"]["nusselt"] > 2 * means[-1]["standard_error"] / means[-1]["mean"]
    assert result["converged"] and result["uncertainty"]["nusselt"] <= 0.1 and "not met" not in result["message"]

    # The grids are past this end, so they take no more steps, and the uncertainty stays above the new tolerance.
    words += ["--set", "run.end_time=1", "--max-cells", result["cells"][0], "--resume"]
    assert "not met" in thermolb(*words, "--tolerance", result["uncertainty"]["nusselt"] / 2).stderr
    missed = summary(tmp_path)
    assert not missed["converged"] and "not met" in missed["message"]
    assert missed["nusselt"]["mean"] == result["nusselt"]["mean"]


def test_converge_starts_again_if_its_first_grid_diverges(tmp_path):
    words = [*case("cavity", "flow.rayleigh=1e5", "numerics.tau=0.68"), "--allow-unstable", "--tolerance", 0.05]
    thermolb("converge", *words, "--device", "cpu", "--output", tmp_path)
    result = summary(tmp_path)
    assert [grid["status"] for grid in result["grids"]] == ["diverged", "steady", "steady", "steady"]
    assert result["nusselt"]["mean"] == pytest.approx(4.480, rel=2e-3)
    thermolb("converge", *words, "--device", "cpu", "--output", tmp_path, "--resume")
    assert summary(tmp_path)["nusselt"]["mean"] == result["nusselt"]["mean"]


def test_converge_balances_a_wall_that_loses_heat(tmp_path):
    thermolb("converge", *case("window", "domain.size=0.012"), "--tolerance", 5e-3, "--output", tmp_path)
    result = summary(tmp_path)
    assert result["converged"] and result["heat_flow"]["left"] == pytest.approx(-result["heat_flow"]["right"], rel=1e-4)


def test_converge_extrapolates_a_case_without_plates(tmp_path):
    """A source q sin(pi x / L) warms a slab by q (L / pi)^2 sin(pi x / L) / lambda."""
    slab = ("domain.cells=[16,8]", "domain.size=0.01", "domain.periodic=[y]", *STILL, *plates(300, 300))
    words = bare(*slab, "flow.heat_source=2e4 * sin(pi * x / width)")
    thermolb("converge", *words, "--tolerance", 2e-4, "--device", "cpu", "--output", tmp_path)
    result = summary(tmp_path)
    assert result["converged"]
    for name, read, exact in (
        ("heat_flow.left", lambda of: of["heat_flow"]["left"], -2e4 * 0.01 * 0.005 / np.pi),
        ("mean_temperature", lambda of: of["mean_temperature"] - 300, 2e4 * 0.01**2 / 0.026 * 2 / np.pi**3),
    ):
        error, of_last_grid = (abs(read(of) / exact - 1) for of in (result, result["grids"][-1]))
        assert error < result["uncertainty"][name] <= 2e-4 < of_last_grid
        assert result["observed_order"][name] == pytest.approx(2, abs=0.1)
