"""Steady means steady, and a transient is right or says that it is not."""

import numpy as np
import pytest
from support import bare, case, plates, run, summary, thermolb

SLENDER = bare("domain.cells=[240,12]", "flow.rayleigh=8e5", "flow.buoyancy=boussinesq", *plates(305, 295))
TRAPPED = bare("domain.size=0.02", "reference.temperature=300", "flow.gravity=9.81", "walls.bottom.heat_flux=10")
SLAB = bare(
    "domain.cells=[32,4]", "domain.size=0.01", "domain.periodic=[y]", "fluid.viscosity=constant", *plates(301, 299)
)


def test_slender_box_reaches_the_shallow_cavitys_series(tmp_path):
    result = run(tmp_path / "default", *SLENDER)
    assert result["status"] == "steady" and not result["warnings"]
    assert result["nusselt"]["mean"] == pytest.approx(1 + 5**2 / 362880, abs=5e-5)
    single = run(tmp_path / "single", *SLENDER, "--precision", "single", "--set", "run.steady_tolerance=1e-6")
    assert "single precision can show a steady state here only to" in single["warnings"][0]
    assert single["nusselt"]["mean"] == pytest.approx(result["nusselt"]["mean"], abs=3e-4)


def test_channel_does_not_stop_short_in_the_default_precision(tmp_path):
    words = case("duct", "domain.cells=[4,64]", "domain.size=0.000625", "flow.body_force=[0.02,0]")
    assert run(tmp_path, *words)["mean_velocity"][0] == pytest.approx(2 / 3, rel=2e-4)


def test_slow_mode_of_a_dead_end_is_waited_for(tmp_path):
    patch = [f"walls.left.patches.1.{key}" for key in ("from=0", "to=0.01", "temperature=310")]
    words = bare("domain.cells=[8,80]", "domain.size=0.01", "flow.gravity=0", "flow.buoyancy=boussinesq", *patch)
    result = run(
        tmp_path, *words, *bare("initial.temperature=300", "run.end_time=1e4", "run.steady_tolerance=1e-3")[1:]
    )
    assert result["status"] == "steady" and result["mean_temperature"] == pytest.approx(310, abs=1e-3 * 10)


@pytest.mark.parametrize("cells", [16, 32])
def test_heat_with_no_way_out_is_foretold_and_never_steady(tmp_path, cells):
    words = [*TRAPPED, "--set", f"domain.cells={cells}"]
    message = thermolb("check", *words).stderr
    assert "no steady state" in message and "0.592 K/s" in message and "run.end_time" in message
    result = run(tmp_path, *words)
    assert (result["status"], result["flow"]) == ("finished", "developing")
    gas = result["reference"]
    rate = 10 / result["size"][0] / (gas["density"] * (gas["heat_capacity"] - 287))
    assert result["pressure_ratio"] == pytest.approx(1 + rate * result["time"] / 300, rel=1e-4)
    assert "no steady state" not in thermolb("check", *words, "--set", "walls.top.heat_flux=-10").stderr


def test_leaving_the_range_of_temperatures_is_not_blamed_on_the_grid(tmp_path):
    words = [*TRAPPED, "--set", "domain.cells=16", "--steps", "1e7", "--device", "cpu", "--output", tmp_path]
    message = thermolb("run", *words, status=3).stderr.splitlines()[-1]
    assert "mean temperature had reached" in message and "cells" not in message


@pytest.mark.parametrize("end", [0.01, 0.03, 0.1])
def test_early_transient_follows_its_series(tmp_path, end):
    result = run(tmp_path, *SLAB, "--set", f"run.end_time={end}")
    exact = 1 + 2 * np.exp(-4 * np.arange(1, 50) ** 2 * np.pi**2 * end).sum()
    assert result["nusselt"]["mean"] == pytest.approx(exact, rel=0.01) and not result["warnings"]


@pytest.mark.parametrize(
    "words",
    [
        ["--steps", 545],
        ["--set", "output.snapshot_interval=0.03"],
        ["--set", "run.end_time=0.03", "--set", "numerics.tau=0.62"],
    ],
)
def test_transient_that_rings_is_warned_of(tmp_path, words):
    run(tmp_path, *SLAB, *words)
    assert "rings with the slowed sound" in summary(tmp_path)["warnings"][0]
    assert "rings" not in thermolb("check", *SLAB, *words, "--set", "flow.buoyancy=boussinesq").stderr
