"""A study passes on what its runs warn of."""

from support import bare, case, obstacle, summary, table, thermolb

# Conduction takes the hot wall to 450 K, far beyond the table of water.
BOILING = bare(
    *("domain.cells=[16,16]", "domain.size=0.002", "fluid.name=water", "flow.gravity=0"),
    *("walls.left.heat_flux=5e4", "walls.right.temperature=300"),
)


def converge(folder, *words):
    return thermolb("converge", *words, "--tolerance", 0.1, "--device", "cpu", "--output", folder).stderr


def test_converge_passes_on_that_a_liquid_left_its_table(tmp_path):
    assert converge(tmp_path, *BOILING).count("do not trust this run") == 1
    result = summary(tmp_path)
    assert result["warning_kinds"] == ["property_range"]
    assert result["warnings"][0].startswith(f"on {result['grids'][-1]['folder']}, do not trust this run")
    assert "do not trust this run" in converge(tmp_path, *BOILING, "--resume")


def test_converge_passes_on_the_geometry_but_not_the_resolution(tmp_path):
    block = obstacle(1, shape="rectangle", from_="[0.25,0.25]", to="[0.5,0.5]")
    foil = obstacle(2, shape="rectangle", from_="[0.7,0.25]", to="[0.701,0.5]")
    converge(
        tmp_path, *case("cavity", "domain.cells=24", "flow.rayleigh=1e5", "output.probes=[[0.4,0.4]]", *block, *foil)
    )
    assert "resolution" in summary(tmp_path / summary(tmp_path)["grids"][0]["folder"])["warning_kinds"]
    assert sorted(summary(tmp_path)["warning_kinds"]) == ["buried_probe", "thin_obstacle"]


def test_a_sweep_has_the_warnings_in_its_table(tmp_path):
    thermolb("sweep", *BOILING, "--vary", "walls.left.heat_flux=1e3,5e4", "--device", "cpu", "--output", tmp_path)
    assert ["do not trust" in row["warnings"] for row in table(tmp_path / "sweep.csv")] == [False, True]
