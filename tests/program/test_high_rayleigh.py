"""Spin-up, time means, and the verdict on a grid."""

import re
import signal

import h5py
import numpy as np
import pytest
from support import case, fields, launch, run, summary, table, thermolb, wait_for

CAVITY = case("cavity", "domain.cells=64", "flow.rayleigh=3e4")
CHAOS = case("layer-2d", "domain.cells=[48,48]", "flow.rayleigh=3e6", "run.statistics_tolerance=0.03")
ROLLS = case("layer-2d", "domain.cells=[64,32]", "flow.rayleigh=2e4")


def test_spin_up_reaches_the_same_state_sooner(tmp_path):
    plain = run(tmp_path / "plain", *CAVITY, "--set", "run.spin_up=false")
    result = thermolb("run", *CAVITY, "--device", "cpu", "--output", tmp_path / "spun")
    spun = summary(tmp_path / "spun")
    assert "first on 16x16, then 32x32 cells" in result.stdout and "spin-up 2 of 2" in result.stderr
    assert spun["status"] == "steady" and spun["nusselt"]["mean"] == pytest.approx(plain["nusselt"]["mean"], rel=2e-5)
    assert spun["node_updates"] == 64**2 * spun["steps"] + spun["spin_up"]["node_updates"] < 0.7 * plain["node_updates"]
    assert table(tmp_path / "spun" / "history.csv")[0]["step"] == "0" and not (tmp_path / "spun" / "spin-up").exists()
    assert run(tmp_path / "spun", *CAVITY, "--resume")["node_updates"] == spun["node_updates"]


def test_acceleration_leaves_nothing_that_alternates_from_step_to_step(tmp_path):
    words = [*case("cavity", "domain.cells=64", "flow.rayleigh=1e6", "run.steady_tolerance=1e-3"), "--resume"]
    steps = run(tmp_path, *words)["steps"]
    before, between, after = (run(tmp_path, *words, "--steps", steps + more)["nusselt"]["hot"] for more in (1, 2, 3))
    assert between == pytest.approx((before + after) / 2, rel=1e-5)


def test_papers_scheme_spins_up_where_a_fall_from_rest_breaks_it(tmp_path):
    words = case("paper/cavity-1e3", "domain.cells=192", "flow.rayleigh=6e5", "fluid.bulk_viscosity_ratio=4")
    words += ["--set", "run.end_time=1.5", "--precision", "single", "--device", "cpu"]
    assert "weight" in thermolb("run", *words, "--output", tmp_path / "rest", status=3).stderr
    result = run(tmp_path / "spun", *words, "--set", "run.spin_up=true")
    assert result["scheme"] == "paper" and result["spin_up"]["stages"] > 0 and not result["warnings"]
    # Without the pressure that bears its weight, the gas would fall and swing.
    energy = [float(row["kinetic_energy"]) for row in table(tmp_path / "spun" / "history.csv")]
    assert max(energy) < 1.2 * energy[0]


def test_papers_cavity_at_1e7_is_warned_of_only_from_rest():
    words = ["check", *case("paper/cavity-1e7"), "--precision", "single", "--set", "run.steady_tolerance=1e-4"]
    assert "warning" not in thermolb(*words).stderr
    assert "bulk_viscosity_ratio = 4 would hold" in thermolb(*words, "--set", "run.spin_up=false").stderr


@pytest.mark.parametrize("key", ["run.end_time=50", "initial.temperature=500", "output.snapshot_steps=99999", ""])
def test_transient_is_not_spun_up_unless_told(key):
    words = [*CAVITY, *(["--set", key] if key else ["--steps", 100])]
    assert "spin-up" not in thermolb("check", *words).stdout
    assert "spin-up" in thermolb("check", *words, "--set", "run.spin_up=true").stdout


@pytest.mark.parametrize("stage", ["spin-up/cells-24x24", "spin-up/cells-48x48", "."])
def test_run_resumes_in_any_stage(tmp_path, stage):
    words = [*CAVITY, "--set", "domain.cells=96"]
    with launch(tmp_path, *words) as process:
        wait_for((tmp_path / stage / "history.csv").exists)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 4 and summary(tmp_path)["status"] == "interrupted"
    assert "already holds" in thermolb("run", *words, "--output", tmp_path, status=2).stderr
    result = run(tmp_path, *words, "--resume")
    assert result["status"] == "steady" and result["spin_up"]["stages"] == 2
    assert result["resolution"]["nusselt"]["thermal"] == pytest.approx(result["nusselt"]["mean"], rel=5e-3)


def test_means_find_their_start_and_a_split_run_finds_the_same(tmp_path):
    words = [*CHAOS, "--set", "output.mean_fields=true", "--set", "run.spin_up=false"]
    result = run(tmp_path / "straight", *words)
    statistics = result["statistics"]
    assert result["flow"] == "unsteady" and 0 < statistics["from"] <= statistics["to"] / 2
    with h5py.File(tmp_path / "straight" / "mean-fields.h5") as file:
        assert file.attrs["time_star_from"] >= statistics["from"] and 3 * file.attrs["samples"] >= statistics["samples"]
    run(tmp_path / "split", *words, "--steps", result["steps"] // 2 + 1)
    run(tmp_path / "split", *words, "--resume")
    assert table(tmp_path / "split" / "mean-profiles.csv") == table(tmp_path / "straight" / "mean-profiles.csv")


def test_fluctuations_are_those_of_the_snapshots(tmp_path):
    extras = ("output.snapshot_steps=50", "output.history_steps=50", "output.mean_fields=true", "run.average_from=0")
    words = [*CHAOS, *case("", *extras, "initial.perturbation=5")[1:], "--precision", "double", "--steps", 2000]
    reference = run(tmp_path, *words)["reference"]
    snapshots = [fields(path) for path in sorted((tmp_path / "snapshots").iterdir())]
    temperature, velocity = (np.array([one[name] for one in snapshots]) for name in ("temperature", "velocity"))
    covariance = np.mean((velocity - velocity.mean(0)) * (temperature - temperature.mean(0))[..., None], axis=0)
    flux = reference["density"] * reference["heat_capacity"] * covariance
    with h5py.File(tmp_path / "mean-fields.h5") as file:
        np.testing.assert_allclose(file["temperature_variance"], temperature.var(0), atol=1e-8)
        np.testing.assert_allclose(file["velocity_variance"], velocity.var(0), atol=1e-12)
        np.testing.assert_allclose(file["turbulent_heat_flux"], flux, atol=1e-5 * np.abs(flux).max())
    profile = [float(row["temperature_variance"]) for row in table(tmp_path / "mean-profiles.csv")]
    np.testing.assert_allclose(profile, temperature.var(axis=(0, 2)), atol=1e-8)


def test_steady_rolls_obey_the_exact_relations(tmp_path):
    result = run(tmp_path, *ROLLS, "--set", "output.mean_fields=true")
    nusselt, reference = result["nusselt"]["mean"], result["reference"]
    assert [*result["resolution"]["nusselt"].values()] == pytest.approx([nusselt] * 4, rel=0.01) and not result[
        "warnings"
    ]
    kolmogorov = (result["prandtl"] ** 2 / (result["rayleigh"] * (nusselt - 1))) ** 0.25
    assert result["resolution"]["cell_over_kolmogorov"] == pytest.approx(1 / 32 / kolmogorov, rel=0.01)
    flux = nusselt * reference["conductivity"] * reference["temperature_difference"] / reference["length"]
    for row in table(tmp_path / "mean-profiles.csv"):
        assert float(row["heat_flux"]) + float(row["turbulent_heat_flux"]) == pytest.approx(flux, rel=0.01)


def test_coarse_grid_is_not_trusted_and_the_named_one_is(tmp_path):
    words = case("boussinesq", "flow.rayleigh=1e6")
    warning = run(tmp_path / "coarse", *words, "--set", "domain.cells=24")["warnings"][-1]
    assert "do not trust this grid" in warning
    assert not run(tmp_path / "named", *words, "--set", re.search(r"domain.cells = \[.*\]", warning)[0])["warnings"]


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
    assert result["converged"] != ("not met" in result["message"])


def test_converge_starts_again_if_its_first_grid_diverges(tmp_path):
    words = [*case("cavity", "flow.rayleigh=1e5", "numerics.tau=0.68"), "--allow-unstable", "--tolerance", 0.05]
    thermolb("converge", *words, "--device", "cpu", "--output", tmp_path)
    result = summary(tmp_path)
    assert [grid["status"] for grid in result["grids"]] == ["diverged", "steady", "steady", "steady"]
    assert result["nusselt"]["mean"] == pytest.approx(4.480, rel=2e-3)
    thermolb("converge", *words, "--device", "cpu", "--output", tmp_path, "--resume")
    assert summary(tmp_path)["nusselt"]["mean"] == result["nusselt"]["mean"]


def test_check_foresees_the_time():
    assert re.search(r"time +about .* if it settles by t\* = ", thermolb("check", *CAVITY).stdout)
    assert re.search(r"time +about .* to t\* = 7,", thermolb("check", *CAVITY, "--set", "run.end_time=7").stdout)
