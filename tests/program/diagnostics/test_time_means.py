"""Means and fluctuations in time."""

import h5py
import numpy as np
from support import CHAOS, SMALL, case, fields, run, table

UNSTEADY = case("rayleigh-benard", "domain.cells=[24,64]", "flow.rayleigh=2e7", "run.statistics_tolerance=0.03")


def test_unsteady_flow_is_reported_with_means_and_a_frequency(tmp_path):
    result = run(tmp_path, *UNSTEADY)
    assert (result["status"], result["flow"]) == ("finished", "unsteady")
    nusselt = result["statistics"]["nusselt"]
    assert 0 < nusselt["standard_error"] < nusselt["fluctuation"] and result["statistics"]["frequency"] > 0


def test_mean_fields_are_the_mean_of_the_history_steps(tmp_path):
    overrides = ("output.snapshot_steps=20", "output.history_steps=20", "output.mean_fields=true", "run.average_from=0")
    run(tmp_path, *SMALL, *case("", *overrides)[1:], "--steps", 100, "--precision", "double")
    expected = np.mean([fields(path)["temperature"] for path in (tmp_path / "snapshots").iterdir()], axis=0)
    np.testing.assert_allclose(fields(tmp_path / "mean-fields.h5")["temperature"], expected)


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
