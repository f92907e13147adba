"""What is written is the real fluid's, whatever the Mach number that is run."""

import shutil

import h5py
import numpy as np
import pytest
from support import SOURCE, bare, case, fields, run, table, thermolb

LID = ("domain.cells=48", "flow.reynolds=100", "walls.top.velocity=[1,0]")


# As it is run, the gas is squeezed by its own weight.
@pytest.mark.parametrize(("limit", "allowed"), [("density", 0.05), ("boussinesq", 0.02)])
def test_pressure_of_a_warm_layer_is_its_weight(tmp_path, limit, allowed):
    layer = ("domain.cells=[4,32]", "domain.size=0.00125", "domain.periodic=[x]", "flow.gravity=9.81")
    extras = ("output.probes=[[0,0.00015625],[0,0.00984375]]", "output.mean_fields=true", "run.average_from=100")
    heating = ("walls.bottom.temperature=280", "walls.top.temperature=340", f"flow.buoyancy={limit}")
    ends = ("run.end_time=150", "run.steady_tolerance=0", "initial.perturbation=0")
    result = run(tmp_path, *bare(*layer, *heating, *extras, *ends), "--precision", "single")
    assert result["mach"] > 100 * result["true_mach"]
    for name in ("mean-fields.h5", "fields.h5"):
        values = fields(tmp_path / name)
        temperature, pressure, reference = values["temperature"][:, 0], values["pressure"][:, 0], result["reference"]
        rho = reference["density"] * (2 - temperature / 310) if limit == "boussinesq" else pressure / 287 / temperature
        excess = rho - reference["density"]
        exact = -9.81 * 0.01 / 32 * np.cumsum([0, *(excess[1:] + excess[:-1]) / 2])
        np.testing.assert_allclose(pressure - pressure[0], exact, atol=allowed * np.ptp(exact))
        np.testing.assert_allclose(
            values["density"][:, 0], reference["density"] if limit == "boussinesq" else rho, 1e-6
        )
    np.testing.assert_allclose([probe["pressure"] for probe in result["probes"]], pressure[[0, -1]], rtol=1e-12)
    profile = [float(row["pressure"]) for row in table(tmp_path / "profile-vertical.csv")]
    np.testing.assert_allclose(profile, pressure, rtol=1e-12)


@pytest.mark.parametrize("scheme", ["low-mach", "paper"])
def test_unheated_gas_keeps_its_temperature(tmp_path, scheme):
    for steps in (500, 5000):
        result = run(
            tmp_path, *bare(*LID, f"numerics.scheme={scheme}", "flow.reynolds=60"), "--steps", steps, "--resume"
        )
        values = fields(tmp_path)
        assert np.abs(values["temperature"] - 293.15).max() < 0.1 and result["mean_temperature"] == pytest.approx(
            293.15, abs=0.1
        )
        assert 0.3 < np.ptp(values["pressure"]) / result["reference"]["density"] < 30  # of the order of rho U^2


def test_small_difference_in_a_forced_flow_is_not_swamped(tmp_path):
    words = bare(*LID, "walls.bottom.temperature=294", "initial.temperature=293", "run.end_time=1")
    run(tmp_path / "gas", *words)
    run(tmp_path / "limit", *words, "--set", "flow.buoyancy=boussinesq")
    difference = fields(tmp_path / "gas")["temperature"] - fields(tmp_path / "limit")["temperature"]
    assert np.percentile(np.abs(difference), 99) < 0.1
    assert "heats itself" in thermolb("check", *words, "--set", "numerics.tau=0.56").stderr


def test_initial_pressure_and_that_of_another_run_read_back(tmp_path):
    words = [*bare(*LID), "--steps", 0, "--precision", "double"]
    run(tmp_path / "a", *words, "--set", "initial.pressure=101325 + cos(2 * pi * x)")
    run(tmp_path / "b", *words, "--set", f"initial.from={tmp_path / 'a'}")
    for name in "ab":
        exact = np.cos(2 * np.pi * (np.arange(48) + 0.5) / 48)
        np.testing.assert_allclose(fields(tmp_path / name)["pressure"][7] - 101325, exact, atol=1e-5)


def test_probes_of_an_older_checkpoint_are_made_real(tmp_path):
    """Format 3 has the same run, with its probes real."""
    for name, sample in (("old", "format-2-probes"), ("new", "format-3")):
        folder = shutil.copytree(SOURCE / "tests" / "data" / sample, tmp_path / name)
        with h5py.File(folder / "fields.h5") as file:
            steps = file.attrs["step"]
        run(folder, folder / "resolved-case.toml", "--steps", steps, "--resume")
    for name, allowed in (("probe_1.pressure", 2e-5), ("probe_1.density", 1e-9)):
        old, new = ([float(row[name]) for row in table(place / "probes.csv")] for place in (tmp_path / "old", folder))
        np.testing.assert_allclose(old, new, rtol=0, atol=allowed)


def test_pressure_at_the_true_mach_number_is_left_alone(tmp_path):
    run(tmp_path, *case("sound"), "--steps", 10)
    with h5py.File(tmp_path / "fields.h5") as file:
        assert file.attrs["pressure_share"] == 1


def test_unheated_run_is_scaled_back_from_an_earlier_one_too(tmp_path):
    words = bare(*LID[1:], "domain.cells=32", "domain.size=", "run.spin_up=false")
    first = run(tmp_path / "first", *words)
    second = run(tmp_path / "second", *words, "--set", f"initial.from={tmp_path / 'first'}")
    spans = [result["max_temperature"] - result["min_temperature"] for result in (first, second)]
    assert first["mach"] > 10 * first["true_mach"] and spans[1] < 2 * spans[0]
