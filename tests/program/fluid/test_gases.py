"""The properties of named gases."""

import numpy as np
import pytest
from support import bare, plates, run

TEMPERATURES = (250, 400, 600, 1000)
# CoolProp 8.1 at one atmosphere: the viscosity in uPa s, and the conductivity in mW/(m K).
MEASURED = {
    "air": ((16.04, 23.06, 30.77, 43.28), (22.56, 33.45, 46.01, 67.68)),
    "nitrogen": ((15.46, 22.13, 29.42, 41.47), (22.32, 32.66, 45.11, 69.41)),
    "helium": ((17.60, 24.29, 32.22, 46.16), (137.5, 190.4, 252.4, 360.6)),
    "argon": ((19.48, 28.70, 39.00, 55.69), (15.28, 22.52, 30.57, 43.58)),
    "co2": ((12.58, 19.64, 27.88, 41.18), (13.05, 24.72, 40.96, 70.78)),
}


def reference(folder, *assignments):
    return run(folder, *bare("domain.cells=8", *assignments), "--steps", 0, "--overwrite")["reference"]


@pytest.mark.parametrize("name", MEASURED)
def test_gas_of_a_real_size_has_its_measured_properties(tmp_path, name):
    for temperature, viscosity, conductivity in zip(TEMPERATURES, *MEASURED[name], strict=True):
        gas = reference(tmp_path, "domain.size=0.01", f"fluid.name={name}", f"reference.temperature={temperature}")
        assert (1e6 * gas["viscosity"], 1e3 * gas["conductivity"]) == pytest.approx((viscosity, conductivity), rel=0.02)


@pytest.mark.parametrize("name", ["air", "nitrogen", "co2"])
def test_conductivity_follows_the_temperature_within_a_run(tmp_path, name):
    words = ["domain.cells=[32,4]", "domain.periodic=[y]", "domain.size=0.01", f"fluid.name={name}", *plates(1000, 250)]
    mean = np.polyval(np.polyfit(TEMPERATURES, MEASURED[name][1], 3), np.linspace(250, 1000, 999)).mean() / 1e3
    assert run(tmp_path, *bare(*words))["heat_flow"]["left"] == pytest.approx(mean * 750 / 8, rel=0.02)


@pytest.mark.parametrize("words", [[], ["domain.size=0.01", "fluid.properties=benchmark"]])
def test_benchmark_keeps_its_constants(tmp_path, words):
    gas = reference(tmp_path, "reference.temperature=273", *words)
    assert (gas["viscosity"], gas["conductivity"]) == pytest.approx((1.68e-5, 1.68e-5 * 1004.5 / 0.71))


@pytest.mark.parametrize(("name", "temperature", "cp"), [("air", 1000, 1141), ("co2", 600, 1075), ("argon", 600, 520)])
def test_heat_capacity_is_that_of_the_reference_temperature(tmp_path, name, temperature, cp):
    gas = reference(tmp_path, "domain.size=0.01", f"fluid.name={name}", f"reference.temperature={temperature}")
    assert gas["heat_capacity"] == pytest.approx(cp, rel=0.01)


def test_sealed_gas_that_starts_at_another_pressure_says_so(tmp_path):
    words = bare("domain.cells=8", "domain.size=0.01", "walls.left.temperature=200 C", "initial.temperature=20 C")
    assert any("starts at 6.278e+04 Pa" in text for text in run(tmp_path, *words, "--steps", 0)["warnings"])


def test_stated_prandtl_number_holds(tmp_path):
    gas = reference(tmp_path, "domain.size=0.01", "fluid.prandtl=2")
    assert gas["viscosity"] * gas["heat_capacity"] / gas["conductivity"] == pytest.approx(2)
