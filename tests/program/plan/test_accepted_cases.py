"""Cases that the planner accepts hold, and its advice can be typed back."""

import re

import pytest
from support import bare, case, obstacle, plates, refusal, run, thermolb

LOSSES = [
    f"walls.{side}.{key}"
    for side in ("left", "right", "top")
    for key in ("ambient_temperature=20 C", "heat_transfer_coefficient=10")
]
TANK = ("fluid.name=water", "flow.gravity=9.81", "initial.temperature=60 C", *LOSSES)


def test_tall_gap_holds(tmp_path):
    words = ["domain.cells=[8,500]", "domain.size=0.016", "flow.gravity=9.81", *plates("17.5 C", "2.5 C")]
    assert run(tmp_path, *bare(*words, "run.end_time=4 s"))["nusselt"]["mean"] == pytest.approx(1.15, rel=0.1)


def test_hot_gas_between_circles_holds(tmp_path):
    circles = obstacle(1, shape="circle", center="[0.5077,0.6068]", radius=0.2142)
    circles += obstacle(2, shape="circle", center="[0.2202,0.2518]", radius=0.2189)
    words = case("cavity", "domain.cells=32", "flow.rayleigh=2.618e5", "fluid.prandtl=3", *circles)
    result = run(tmp_path, *words, "--steps", 60000)
    assert 235 < result["min_temperature"] < result["max_temperature"] < 965


def circle(number, x, y, radius, **keys):
    return obstacle(number, shape="circle", center=f"[{x},{y}]", radius=radius, **keys)


CROWDED_BOX = [
    *("domain.cells=16", "domain.size=0.02234", "walls.left.velocity=[0.01473,0]", "walls.bottom.temperature=350"),
    *(f"walls.right.patches.1.{key}" for key in ("from=0.00713", "to=0.01737", "outlet=true")),
    *circle(1, 0.0182, 0.01196, 0.00298),
    *circle(2, 0.009044, 0.018889, 0.004221, heat_flux=34.9),
    *circle(3, 0.005924, 0.005406, 0.002406, temperature=290),
]
CROWDED_DUCT = [
    *("domain.cells=[16,24]", "domain.size=0.005888", "walls.left.velocity=[0.01297,0]", "walls.right.outlet=true"),
    *("walls.bottom.temperature=490", "fluid.prandtl=0.1"),
    *obstacle(1, shape="rectangle", from_="[0.003858,0.005641]", to="[0.005401,0.006875]"),
    *circle(2, 0.001274, 0.00701, 0.000788, conductivity=237, heat_source=1.78e7),
    *obstacle(3, shape="rectangle", from_="[0.001826,0.002864]", to="[0.003537,0.004451]"),
]


@pytest.mark.parametrize("words", [CROWDED_BOX, CROWDED_DUCT], ids=["box", "duct"])
def test_flow_between_crowded_obstacles_settles(tmp_path, words):
    result = run(tmp_path, *bare(*words, "flow.gravity=9.81", "walls.left.temperature=290"))
    assert result["status"] == "steady" and result["heat_imbalance"] < 1e-3


def test_liquid_that_a_fan_draws_along_a_wall_gets_a_grid_that_holds(tmp_path):
    fan = (f"walls.bottom.patches.1.{key}" for key in ("from=0.023", "to=0.148", "flow_rate=-7.74e-5"))
    walls = ("walls.right.outlet=true", "walls.left.temperature=320", "walls.right.ambient_temperature=319")
    words = bare("domain.cells=[32,16]", "domain.size=0.2255", "fluid.name=water", "flow.gravity=0", *fan, *walls)
    advice = re.findall(r"--set \S+", refusal(*words).partition("stable with")[2])
    result = run(tmp_path, *words, *" ".join(advice).split(), "--steps", 20000)
    assert advice and 318.9 < result["min_temperature"] < result["max_temperature"] < 320.1


def test_water_that_only_cools_gets_no_warmer(tmp_path):
    words = bare("domain.cells=[50,100]", "domain.size=0.03", *TANK, "run.end_time=30 s")
    report = thermolb("run", *words, "--output", tmp_path, "--device", "cpu").stdout
    mean, hottest = map(
        float, re.search(r"MLUPS\n  fluid +mean temperature (\S+) C, from \S+ C to (\S+) C", report).groups()
    )
    assert 60 - mean == pytest.approx(10 * 39 * 0.15 * 30 / (0.0018 * 983 * 4185), rel=0.03) and hottest < 60.1
    assert "Kolmogorov" not in report and "trust" not in report


def test_advised_cells_fill_the_sizes_that_were_typed():
    words = [
        "domain.cells=[10,24,10]",
        "domain.size=[0.025,0.06,0.025]",
        "fluid.name=water",
        "flow.gravity=9.81",
        *plates(350, 290),
    ]
    advice = re.findall(r"--set (\S+)", refusal(*bare(*words)).partition("stable with")[2])
    assert advice and "under-resolved" not in thermolb("check", *bare(*words, *advice), "--precision", "single").stderr


@pytest.mark.parametrize("size", [[], ["domain.size=0.05"]])
def test_reference_length_renames_the_scales_and_keeps_the_flow(tmp_path, size):
    words = ["domain.cells=24", "run.spin_up=false", *size]
    whole = run(tmp_path / "a", *case("cavity", *words, "flow.rayleigh=8e3"))
    half = run(
        tmp_path / "b", *case("cavity", *words, "flow.rayleigh=1e3", f"reference.length={0.025 if size else 0.5}")
    )
    assert half["reference"]["length"] == pytest.approx(whole["reference"]["length"] / 2)
    assert half["nusselt"]["mean"] == pytest.approx(whole["nusselt"]["mean"] / 2, rel=1e-4)
    assert half["tau"] == pytest.approx(whole["tau"]) and half["warnings"] == whole["warnings"]
    for kind in ("volume", "thermal"):
        assert half["resolution"]["nusselt"][kind] == pytest.approx(whole["resolution"]["nusselt"][kind] / 2, rel=1e-4)
