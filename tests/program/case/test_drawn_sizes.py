"""Totals are those of the sizes that were typed, wherever the cells' faces lie."""

import numpy as np
import pytest
from support import STILL, bare, obstacle, refusal, run

BOX = ("domain.cells=24", "domain.size=0.024", *STILL, "walls.top.temperature=300")
CHIP = obstacle(name="chip", shape="rectangle", from_="[0.0096,0]", to="[0.0144,0.0014]")
BALL = obstacle(name="chip", shape="circle", center="[0.0101,0.0123]", radius=0.0022)
PATCH = ("walls.left.patches.1.name=part", "walls.left.patches.1.from=0.0096", "walls.left.patches.1.to=0.0124")


def first_step(folder, *assignments):
    return run(folder, *bare(*assignments), "--steps", 1, "--precision", "double")


@pytest.mark.parametrize(
    ("words", "total", "tolerance"),
    [
        ([*CHIP, *obstacle(heat_source=1e5)], 0.672, 1e-9),
        ([*CHIP, *obstacle(heat_source=1e5), "domain.cells=[24,24,12]"], 0.672 * 0.012, 1e-9),
        (
            [*CHIP, *obstacle(heat_source=1e5), *obstacle(2, shape="rectangle", from_="[0.012,0]", to="[0.02,0.01]")],
            0.336,
            1e-9,
        ),
        ([*BALL, *obstacle(heat_source=1e5)], 1e5 * np.pi * 0.0022**2, 1e-3),
        ([*BALL, *obstacle(power="250 mW")], 0.25, 1e-9),
        ([*BALL, *obstacle(power="2*(1+t)"), "domain.grading=2", "run.end_time=1 s"], 2, 1e-2),
    ],
)
def test_source_keeps_its_power(tmp_path, words, total, tolerance):
    result = first_step(tmp_path, *BOX, *words, *obstacle(conductivity=1, heat_capacity=1e6))
    assert result["heat_source"]["chip"] == pytest.approx(total, rel=tolerance)


@pytest.mark.parametrize(("shape", "area", "tolerance"), [(CHIP, 0.0076, 1e-6), (BALL, 0.0044 * np.pi, 2e-3)])
def test_obstacle_gives_off_its_flux_over_its_drawn_area(tmp_path, shape, area, tolerance):
    result = first_step(tmp_path, *BOX, *shape, *obstacle(heat_flux=100))
    assert result["heat_flow"]["chip"] == pytest.approx(100 * area, rel=tolerance)


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        (obstacle(shape="circle", center="[0.0019,0.0123]", radius=0.0022), 0.0044 * np.pi),
        (obstacle(shape="circle", center="[0.0218,0.0123]", radius=0.0022), 0.0044 * np.pi),
        (obstacle(shape="rectangle", from_="[0.0002,0.0043]", to="[0.0026,0.0098]"), 0.0158),
        (obstacle(shape="rectangle", from_="[0,0.0043]", to="[0.0026,0.0098]"), 0.0162),
        (obstacle(shape="rectangle", from_="[-0.002,0.008]", to="[0.010,0.016]"), 0.04),
        (obstacle(shape="rectangle", from_="[-0.0002,0.0043]", to="[0.0026,0.0098]"), 0.0166),
        (obstacle(shape="rectangle", from_="[0.02,0.0043]", to="[0.0247,0.0098]"), 0.0204),
        (obstacle(shape="rectangle", from_="[-1,0.0043]", to="[1,0.0098]"), 0.048),
    ],
)
def test_flux_passes_a_periodic_side_too(tmp_path, shape, area):
    result = first_step(tmp_path, *BOX, "domain.periodic=[x]", *shape, *obstacle(name="chip", heat_flux=100))
    assert result["heat_flow"]["chip"] == pytest.approx(100 * area, rel=2e-3)


def test_box_across_a_periodic_side_has_the_results_of_one_in_the_middle(tmp_path):
    def results(left):
        box = obstacle(name="chip", shape="rectangle", from_=f"[{left},0.008]", to=f"[{left + 0.0116},0.016]")
        words = ("domain.periodic=[x]", "radiation.emissivity=0.9", *box, *obstacle(temperature=350))
        found = first_step(tmp_path / str(left), *BOX, *words)
        return [found["radiated_heat_flow"]["chip"], found["obstacle"]["chip"]["length"]]

    assert results(-0.002) == pytest.approx(results(0.006), rel=3e-3)


@pytest.mark.parametrize(("key", "total"), [("heat_flux=100", 0.28), ("power=2 W", 2)])
def test_patch_keeps_its_power(tmp_path, key, total):
    result = first_step(tmp_path, *BOX, *PATCH, f"walls.left.patches.1.{key}")
    assert result["heat_flow"]["part"] == pytest.approx(total, rel=1e-9)


@pytest.mark.parametrize(
    ("side", "key", "flow"),
    [
        ("left", "velocity=[0.01,0]", 2.8e-5),
        ("right", "flow_rate=1.8 L/min", 3e-5),
        ("right", "flow_rate=-2e-5", -2e-5),
    ],
)
def test_vent_keeps_its_flow(tmp_path, side, key, flow):
    words = [word.replace("left", side) for word in (*PATCH, f"walls.left.patches.1.{key}")]
    result = first_step(tmp_path, *BOX, *words, "walls.bottom.outlet=true")
    assert result["mass_flow"]["part"] == pytest.approx(result["reference"]["density"] * flow, rel=1e-6)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([*CHIP, *obstacle(power=1)], "needs a solid that conducts"),
        ([*CHIP, *obstacle(conductivity=1, power=1, heat_source=1)], "cannot be combined with power"),
        ([*CHIP, *obstacle(conductivity=1, power="x")], "may vary only in time"),
        (["walls.left.power=1", "domain.size="], "needs a size"),
        (["walls.left.power=1 W/m", "domain.cells=[8,8,8]"], "three dimensions"),
        (["walls.left.flow_rate=1e-5"], "there is no outlet"),
        (["walls.left.flow_rate=1e-5", "walls.left.velocity=[0,1]"], "cannot be combined with flow_rate"),
    ],
)
def test_refusals(words, message):
    assert message in refusal(*bare(*BOX, *words))


def test_power_is_exact_on_many_cells(tmp_path):
    words = [
        "domain.cells=[1400,8]",
        "domain.size=1.4",
        *obstacle(name="rod", shape="circle", center="[0.7,-99.997]", radius=100, conductivity=1, power=0.01),
    ]
    assert first_step(tmp_path, *BOX, *words)["heat_source"]["rod"] == pytest.approx(0.01, rel=1e-9)


def test_patch_that_gains_and_loses_heat_finds_its_own_temperature(tmp_path):
    keys = ("from=0.0037", "to=0.0061", "heat_flux=100", "heat_transfer_coefficient=10", "ambient_temperature=300")
    words = bare("domain.cells=12", "domain.size=0.012", *STILL, *(f"walls.left.patches.1.{key}" for key in keys))
    assert run(tmp_path, *words)["mean_temperature"] == pytest.approx(310, abs=0.01)


def test_flux_that_the_cells_crowd_into_a_corner_is_doubted(tmp_path):
    block = obstacle(shape="rectangle", from_="[0.001,0.0004]", to="[0.023,0.01]", temperature=300)
    closed, crowded = first_step(tmp_path, *BOX, *block, "walls.bottom.heat_flux=10")["doubts"]
    assert "close the gap" in closed and "0.083 times the open area" in crowded


def test_wire_with_a_flux_has_the_nusselt_number_of_concentric_circles(tmp_path):
    wire = obstacle(name="wire", shape="circle", center="[0.012,0.012]", radius=0.004, heat_flux=10)
    shell = obstacle(2, shape="circle", center="[0.012,0.012]", radius=0.011, invert="true", temperature=300)
    result = run(tmp_path, *bare("domain.cells=48", "domain.size=0.024", *STILL, *wire, *shell))
    assert result["obstacle"]["wire"]["nusselt"] == pytest.approx(2 / np.log(11 / 4), rel=0.01)


def test_conductor_that_the_cells_thicken_is_warned_of_with_a_cure(tmp_path):
    bar = obstacle(shape="rectangle", from_="[0,0.0054]", to="[0.024,0.0136]", conductivity=400)
    assert "10 % longer along y" in first_step(tmp_path / "equal", *BOX, *bar)["warnings"][0]
    assert not first_step(tmp_path / "fitted", *BOX, *bar, "domain.grading=1")["warnings"]


def test_shapes_that_the_cells_miss_are_warned_of(tmp_path):
    for shape, reason in ((CHIP, "too few for its size"), (BALL, "too few for its shape")):
        assert any(reason in text for text in first_step(tmp_path / reason, *BOX, *shape)["warnings"])


@pytest.mark.parametrize(
    ("words", "area", "length"),
    [
        (obstacle(shape="rectangle", from_="[0.0083,0.0083]", to="[0.0157,0.0157]"), 0.0296, 0.0074),
        (obstacle(shape="rectangle", from_="[0.0083,0.0002]", to="[0.0157,0.0076]"), 0.0222, 0.0074),
        (BALL, 0.0044 * np.pi, 0.0044),
        (
            [
                *obstacle(shape="cylinder", axis="y", center="[0.012,0.0123,0.012]", radius=0.005, length=0.0117),
                "domain.cells=[24,24,24]",
            ],
            2 * np.pi * 0.005 * 0.0167,
            0.01,
        ),
    ],
    ids=["snapped", "over a closed gap", "circle", "cylinder"],
)
def test_own_nusselt_number_is_based_on_the_drawn_area(tmp_path, words, area, length):
    result = first_step(tmp_path, *BOX, *words, *obstacle(name="chip", temperature=310))
    expected = result["heat_flow"]["chip"] / area * length / (0.026 * 10)
    assert result["obstacle"]["chip"]["nusselt"] == pytest.approx(expected, rel=5e-3)


def test_closed_gap_above_a_thin_board_adds_no_area(tmp_path):
    def nusselt(low):
        box = obstacle(name="chip", shape="rectangle", from_=f"[0.008,{low}]", to="[0.016,0.016]", temperature=310)
        board = obstacle(2, shape="rectangle", from_="[0.004,0.0081]", to="[0.02,0.0082]")
        return first_step(tmp_path / str(low), *BOX, *box, *board)["obstacle"]["chip"]["nusselt"]

    assert nusselt(0.008201) == pytest.approx(nusselt(0.0082), rel=1e-3)


@pytest.mark.parametrize("grid", [[], ["domain.grading=2"]], ids=["equal", "graded"])
def test_box_keeps_the_total_of_a_flux_that_varies(tmp_path, grid):
    box = obstacle(name="chip", shape="rectangle", from_="[0.0083,0.0083]", to="[0.0157,0.0157]")
    result = first_step(tmp_path, *BOX, *grid, *box, *obstacle(heat_flux="100*exp((y-0.012)/0.002)"))
    total = 100 * (0.0074 * 2 * np.cosh(1.85) + 2 * 0.002 * 2 * np.sinh(1.85))
    assert result["heat_flow"]["chip"] == pytest.approx(total, rel=5e-3)
