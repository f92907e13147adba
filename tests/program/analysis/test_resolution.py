"""The verdict on a grid."""

import re

import pytest
from support import case, run, table

ROLLS = case("layer-2d", "domain.cells=[64,32]", "flow.rayleigh=2e4")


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


def test_planned_grid_of_a_layer_is_trusted(tmp_path):
    result = run(tmp_path, *case("layer-2d", "domain.cells=auto", "flow.rayleigh=1e5"))
    assert result["status"] == "steady" and not result["warnings"]


def test_coarse_grid_is_not_trusted_and_the_named_one_is(tmp_path):
    words = case("boussinesq", "flow.rayleigh=1e6")
    warning = run(tmp_path / "coarse", *words, "--set", "domain.cells=24")["warnings"][-1]
    assert "do not trust this grid" in warning
    assert not run(tmp_path / "named", *words, "--set", re.search(r"domain.cells = \[.*\]", warning)[0])["warnings"]
