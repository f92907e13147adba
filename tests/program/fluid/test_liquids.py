"""Water, and liquids from a table."""

import numpy as np
import pytest
from support import bare, case, column, plates, refusal, run

# By CoolProp at one atmosphere, between the rows of the program's own table: density, viscosity, conductivity and Cp.
WATER = {
    1: (999.9018, 1.73102e-3, 0.55818, 4216.1),
    4: (999.9749, 1.56729e-3, 0.56547, 4207.5),
    12: (999.5003, 1.23404e-3, 0.58289, 4192.2),
    23: (997.5414, 9.32126e-4, 0.60319, 4182.2),
    45: (990.2129, 5.95769e-4, 0.63478, 4180.1),
    66: (980.0047, 4.26749e-4, 0.65644, 4187.8),
    88: (966.6449, 3.21504e-4, 0.67174, 4203.4),
    99: (959.0661, 2.84565e-4, 0.67683, 4214.5),
}
SLAB = ("domain.cells=[32,4]", "domain.size=0.001", "domain.periodic=[y]", "flow.gravity=0")


def reference_of(folder, *assignments):
    reference = run(folder, *bare(*SLAB, *assignments), "--steps", 0)["reference"]
    return [reference[name] for name in ("density", "viscosity", "conductivity", "heat_capacity")]


def table_of(folder, text):
    (folder / "liquid.csv").write_text(text)
    return f"fluid.table={folder / 'liquid.csv'}"


@pytest.mark.parametrize("celsius", WATER)
def test_water_has_its_properties(tmp_path, celsius):
    ours = reference_of(tmp_path, "fluid.name=water", f"reference.temperature={celsius} C")
    np.testing.assert_allclose(ours, WATER[celsius], rtol=5e-4)


@pytest.mark.parametrize(
    "text",
    [
        "280,900,0.004,0.2,2000\n320,880,0.001,0.1,2200\n",
        "T (C);Cp (kJ/(kg K));rho (g/cm3);k (mW/(m K));mu (cP)\n46,85;2,2;0,88;100;1\n6,85;2;0,9;200;4\n",
        "Temperature (K)\tPressure (MPa)\tDensity (kg/m3)\tCv (J/g*K)\tCp (J/g*K)\t"
        "Viscosity (uPa*s)\tTherm. Cond. (W/m*K)\tPhase\n"
        "280\t0.1\t900\t1\t2\t4000\t0.2\tliquid\n320\t0.1\t880\t1\t2.2\t1000\t0.1\tliquid\n",
        ",T,D,V,L,C\n0,280,900,0.004,0.2,2000\n1,320,880,0.001,0.1,2200\n",
        "T,rho,mu,k,cp,notes\n280,900,0.004,0.2,2000,\n320,880,0.001,0.1,2200,\n",
    ],
    ids=["bare", "spreadsheet", "property program", "pandas", "empty last column"],
)
def test_table_is_read_as_it_was_saved(tmp_path, text):
    ours = reference_of(tmp_path / "run", table_of(tmp_path, text), "reference.temperature=300")
    np.testing.assert_allclose(ours, [890, 0.002, 0.15, 2100])


def test_conductivity_and_viscosity_follow_the_temperature(tmp_path):
    """lambda is linear in T, so its integral is linear in x; and the shear stress is the same everywhere."""
    liquid = table_of(tmp_path, "280,900,0.0004,0.2,2000\n320,880,0.0001,0.1,2000\n")
    run(tmp_path, *bare(*SLAB, liquid, *plates(320, 280), "walls.right.velocity=[0,1e-4]"), "--resume")
    x = np.linspace(0, 1, 4001)
    temperature = 280 + (0.2 - np.sqrt(0.01 + 0.03 * x)) / 0.0025
    fluidity = np.cumsum(4 ** ((temperature - 280) / 40))
    profile = tmp_path / "profile-horizontal.csv"
    at = column(profile, "x") / 0.001
    np.testing.assert_allclose(column(profile, "temperature"), np.interp(at, x, temperature), atol=0.03)
    np.testing.assert_allclose(
        column(profile, "velocity_y") / 1e-4, np.interp(at, x, fluidity / fluidity[-1]), atol=2e-3
    )


def test_water_at_a_small_difference_is_a_boussinesq_fluid(tmp_path):
    words = bare("domain.cells=24", "flow.rayleigh=1e4", "fluid.name=water", *plates(313.25, 313.05))
    limit = run(tmp_path / "limit", *words, "--set", "flow.buoyancy=boussinesq")["nusselt"]["mean"]
    assert run(tmp_path / "water", *words)["nusselt"]["mean"] == pytest.approx(limit, rel=2e-4)


def test_water_rises_on_both_sides_of_its_greatest_density(tmp_path):
    run(tmp_path, *case("cold-water", "domain.cells=24", "domain.size=0.01", "output.probes=", *plates("8 C", "0 C")))
    upward = column(tmp_path / "profile-horizontal.csv", "velocity_y")
    assert upward[1] > 0 and upward[-2] > 0 > upward[12]


@pytest.mark.parametrize(("prandtl", "cells"), [(0.02, 24), (1000, 12)])
def test_extreme_prandtl_numbers_settle(tmp_path, prandtl, cells):
    viscosity = prandtl * 0.1 / 2000
    liquid = table_of(tmp_path, f"280,900,{viscosity},0.1,2000\n320,880,{viscosity},0.1,2000\n")
    result = run(tmp_path / "run", *bare(f"domain.cells={cells}", "flow.rayleigh=1e3", liquid, *plates(310, 290)))
    assert result["status"] == "steady" and result["prandtl"] == pytest.approx(prandtl)
    assert result["nusselt"]["mean"] == pytest.approx(1.118, rel=0.02)  # de Vahl Davis (1983); Pr matters little here


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("walls.left.temperature=120 C", "known only from 273.15 to 373.15 K"),
        ("initial.temperature=260", "known only from"),
        ("fluid.prandtl=3", "cannot be combined with a liquid"),
        ("numerics.scheme=paper", "needs the low-Mach scheme"),
    ],
)
def test_refusals(assignment, message):
    assert message in refusal(*case("cold-water", assignment))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("280,900,0.004,0.2\n320,880,0.001,0.1\n", "has five"),
        ("280,900,0.004,0.2,2000\n320,880,n/a,0.1,2200\n", "liquid.csv:2"),
        ("280,900,0.004,0.2,2000\n280,880,0.001,0.1,2200\n", "two rows are at 280 K"),
        ("T,rho,mu,k,cp\n280,900,0.004,0.2,\n320,880,0.001,0.1,\n", "no column is the heat capacity"),
        ("T,rho,mu (furlongs),k,cp\n280,900,0.004,0.2,2000\n320,880,0.001,0.1,2200\n", "furlongs"),
    ],
)
def test_bad_table_is_refused(tmp_path, text, message):
    assert message in refusal(*bare(*SLAB, table_of(tmp_path, text)))


def test_heat_capacity_follows_the_table(tmp_path):
    """With Cp = 1600 + 4 (T - 20 C), the 186 kJ/kg that the oil takes warm it by 103 K."""
    (tmp_path / "oil.csv").write_text(
        "".join(f"{273.15 + t},860,0.01,0.13,{1520 + 4 * t}\n" for t in range(0, 201, 20))
    )
    words = ["domain.cells=[64,8]", "domain.size=0.008", f"fluid.table={tmp_path / 'oil.csv'}", "flow.gravity=0"]
    words += ["walls.left.velocity=[0.001,0]", "walls.left.temperature=20 C", "walls.right.outlet=true"]
    run(
        tmp_path / "run",
        *bare(*words, "walls.bottom.heat_flux=1e4", "walls.top.heat_flux=1e4", "run.steady_tolerance=1e-4"),
    )
    assert column(tmp_path / "run" / "sections.csv", "bulk_temperature")[-1] == pytest.approx(396.2, abs=0.3)


@pytest.mark.parametrize(("celsius", "is_doubted"), [(range(10, 51), False), (range(22, 29), True)])
def test_rounded_densities_give_their_slope_or_a_doubt(tmp_path, celsius, is_doubted):
    def rayleigh_of(digits):
        rows = (f"{t},{1000.35 - 0.0045 * t * t - 0.03 * t:.{digits}f},0.001,0.6,4180\n" for t in celsius)
        liquid = table_of(tmp_path, "T (C),rho,mu,k,cp\n" + "".join(rows))
        words = bare("domain.cells=16", "domain.size=0.003", "flow.gravity=9.81", *plates("27 C", "23 C"), liquid)
        return run(tmp_path / str(digits), *words, "--steps", 0)

    rounded, exact = rayleigh_of(0), rayleigh_of(5)
    assert any("too few digits" in text for text in rounded["warnings"]) == is_doubted and not exact["warnings"]
    assert is_doubted or rounded["rayleigh"] == pytest.approx(exact["rayleigh"], rel=0.03)
