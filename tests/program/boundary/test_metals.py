"""Solids that conduct far better than the fluid, or far worse."""

import numpy as np
import pytest
from support import STILL, bare, case, column, fields, obstacle, run, thermolb

RATIOS = [0.01, 30, 1.5e4, 1e5]
GRIDS = [["domain.cells=[32,8]"], ["domain.cells=[32,8]", "domain.grading=2"], ["domain.cells=[32,8,8]"]]


# Air behind an insulator takes long to warm.
COARSE = ["domain.cells=[16,4]", "domain.periodic=[y]", "run.steady_tolerance=1e-3"]


def slab(ratio, **keys):
    block = obstacle(
        name="slab", shape="rectangle", from_="[0,0]", to="[0.024,0.008]", conductivity=0.026 * ratio, **keys
    )
    return ["domain.size=0.032", *STILL, *block]


@pytest.mark.parametrize("ratio", RATIOS)
def test_spreader_passes_the_heat_of_laplaces_solution(tmp_path, ratio):
    """The air above it is a second layer of that solution."""
    block = obstacle(shape="rectangle", from_="[0,0]", to="[0.032,0.016]", conductivity=0.026 * ratio)
    walls = [
        "walls.left.temperature=300",
        "walls.right.temperature=300",
        "walls.bottom.temperature=300+10*sin(pi*x/width)",
    ]
    result = run(tmp_path, *bare("domain.cells=[32,24]", "domain.size=0.032", *STILL, *block, *walls))
    own, above = np.tanh(np.pi / 2), np.tanh(np.pi / 4) / ratio
    exact = 20 * 0.026 * ratio * (own + above) / (1 + own * above)
    assert result["status"] == "steady" and result["heat_flow"]["bottom"] == pytest.approx(exact, rel=5e-3)


@pytest.mark.parametrize(
    ("ratio", "grid"),
    [(0.01, COARSE), *((ratio, GRIDS[0]) for ratio in RATIOS[1:]), *((1.5e4, grid) for grid in GRIDS[1:])],
)
def test_source_in_a_slab_gives_the_parabola(tmp_path, ratio, grid):
    result = run(tmp_path, *bare(*grid, *slab(ratio, heat_source=100 * ratio), "walls.left.temperature=300"))
    assert result["solid_temperature"]["slab"]["max"] - 300 == pytest.approx(100 * 0.024**2 / (2 * 0.026), rel=5e-3)


@pytest.mark.parametrize(("ratio", "grid"), [(1e3, GRIDS[0]), (1e5, GRIDS[0]), *((1.5e4, grid) for grid in GRIDS)])
def test_slab_warms_as_fouriers_series_says(tmp_path, ratio, grid):
    start = ["walls.left.temperature=350", "initial.temperature=300", f"run.end_time={3e4 / ratio} s"]
    result = run(tmp_path, *bare(*grid, *slab(ratio, heat_capacity=3.45e6), *start))
    waves = (2 * np.arange(50) + 1) * np.pi / 2
    fourier = 0.026 * ratio / 3.45e6 * result["time"] / 0.024**2
    exact = 50 * (1 - np.sum(2 / waves**2 * np.exp(-(waves**2) * fourier)))
    assert result["solid_temperature"]["slab"]["mean"] - 300 == pytest.approx(exact, rel=5e-3)
    assert not result["warnings"]


def test_step_that_is_too_long_for_a_metal_is_warned_of():
    words = bare(*GRIDS[0], *slab(1e5, heat_capacity=3.45e6), "walls.left.temperature=350", "numerics.tau=0.6")
    assert "too long for obstacles.1" in thermolb("check", *words, "--steps", 9).stderr


def test_pin_fin_follows_the_fin_equation(tmp_path):
    """A square steel pin lies along the corner of two walls that lose heat. The air beside it is a dead end."""
    pin = obstacle(name="pin", shape="box", from_="[0,0,0]", to="[0.04,0.002,0.002]", conductivity=16)
    losses = [
        f"walls.{side}.{key}"
        for side in ("bottom", "back")
        for key in (
            "patches.1.from=[0,0]",
            "patches.1.to=[0.04,0.002]",
            "patches.1.heat_transfer_coefficient=40",
            "patches.1.ambient_temperature=300",
        )
    ]
    root = [
        "walls.left.patches.1.from=[0,0]",
        "walls.left.patches.1.to=[0.002,0.002]",
        "walls.left.patches.1.temperature=350",
    ]
    result = run(tmp_path, *bare("domain.cells=[40,8,8]", "domain.size=0.04", *STILL, *pin, *losses, *root))
    m = np.sqrt(40 * 0.004 / (16 * 0.002**2))
    assert result["heat_flow"]["left"] == pytest.approx(16 * 0.002**2 * m * 50 * np.tanh(0.04 * m), rel=0.01)
    assert result["solid_temperature"]["pin"]["min"] - 300 == pytest.approx(50 / np.cosh(0.04 * m), rel=0.02)


def test_heat_sink_that_only_air_cools_settles_as_soon_as_one_of_fixed_temperature(tmp_path):
    words = case("heat-sink", "domain.cells=[48,32]", "run.spin_up=false")
    floating = run(tmp_path / "floating", *words)
    reached = floating["solid_temperature"]["sink"]["mean"]
    fixed = [
        word
        for n in (1, 2)
        for word in obstacle(n, conductivity="", heat_capacity="", heat_source="", temperature=reached)
    ]
    held = run(
        tmp_path / "held", *words, *bare(*fixed, f"numerics.tau={floating['tau']}", "reference.temperature=293.15")[1:]
    )
    assert floating["status"] == held["status"] == "steady" and floating["steps"] < 3 * held["steps"]
    assert held["heat_flow"]["chip"] + held["heat_flow"]["sink"] == pytest.approx(3, rel=5e-3)


def test_copper_on_a_board_settles_with_it(tmp_path):
    board = obstacle(1, shape="rectangle", from_="[0.003,0.004]", to="[0.013,0.006]", conductivity=0.3)
    copper = obstacle(2, shape="rectangle", from_="[0.006,0.006]", to="[0.01,0.01]", conductivity=400, power=1)
    result = run(
        tmp_path, *bare("domain.cells=16", "domain.size=0.016", *STILL, *board, *copper, "walls.top.temperature=300")
    )
    assert result["status"] == "steady" and result["time_star"] < 30
    assert result["heat_flow"]["top"] == pytest.approx(-1, rel=1e-3)


@pytest.mark.parametrize("goal", ["steady", "transient"])
def test_closed_box_warms_at_its_true_rate(tmp_path, goal):
    """The block does not lie on the faces of the cells. The air takes a thousandth of the heat at most."""
    block = obstacle(
        name="block",
        shape="rectangle",
        from_="[0.0023,0.0023]",
        to="[0.0071,0.0071]",
        conductivity=1,
        heat_capacity=1.66e6,
        heat_source=1e6,
    )
    words = bare(
        "domain.cells=16", "domain.size=0.01", "flow.gravity=0", *block, f"run.goal={goal}", "run.end_time=2 s"
    )
    result = run(tmp_path, *words)
    assert result["solid_temperature"]["block"]["mean"] - 293.15 == pytest.approx(1e6 / 1.66e6 * 2, rel=5e-3)
    assert np.all(np.diff(column(tmp_path / "history.csv", "solid_temperature.block")) > 0)


def test_probe_on_a_metals_face_reads_the_metal(tmp_path):
    walls = [
        "walls.left.temperature=350",
        "walls.right.temperature=300",
        "output.probes=[[0.024,0.004],[0.02425,0.004]]",
    ]
    result = run(tmp_path, *bare(*GRIDS[0], *slab(1e5), *walls))
    assert [probe["temperature"] for probe in result["probes"]] == pytest.approx([350, 350 - 50 / 32], abs=0.01)
    assert np.nanmax(fields(tmp_path)["temperature"]) < 350.001


@pytest.mark.parametrize(("top", "is_doubted"), [(0.005, False), (0.0041, True)])
def test_bar_between_plates_is_doubted_only_if_it_is_thinner_than_a_cell(tmp_path, top, is_doubted):
    bar = obstacle(shape="rectangle", from_="[0,0.004]", to=f"[0.016,{top}]", conductivity=400)
    walls = ["walls.left.temperature=310", "walls.right.temperature=300"]
    assert (
        bool(run(tmp_path, *bare("domain.cells=[16,8]", "domain.size=0.016", *STILL, *bar, *walls))["doubts"])
        == is_doubted
    )


def test_specific_heat_in_the_place_of_a_heat_capacity_is_questioned():
    words = bare(*GRIDS[0], *slab(1e4, heat_capacity=385), "walls.left.temperature=350")
    assert "multiply it by the density" in thermolb("check", *words).stderr


def copper(top, **keys):
    return obstacle(name="part", shape="rectangle", from_="[0,0]", to=f"[0.02,{top}]", conductivity=400, **keys)


@pytest.mark.parametrize(
    ("words", "rise"),
    [
        (
            [
                *copper(0.016),
                *(f"walls.left.patches.1.{key}" for key in ("from=0", "to=0.016", "power=1000")),
                "walls.right.temperature=20 C",
            ],
            1000 / 400 / 0.8 / 2,
        ),
        (
            [
                *copper(0.016, power=300),
                "walls.bottom.heat_transfer_coefficient=500",
                "walls.bottom.ambient_temperature=20 C",
            ],
            30 + 300 * 0.8 / 400 / 3,
        ),
        ([*copper(0.01, power="t < 1 ? 3450 : 0", heat_capacity=3.45e6), "run.end_time=1.5 s"], 5),
    ],
    ids=["flux from a wall", "on a cold plate", "pulse"],
)
def test_metal_takes_far_more_heat_than_the_air_could(tmp_path, words, rise):
    result = run(tmp_path, *bare("domain.cells=20", "domain.size=0.02", "flow.gravity=0", *words))
    assert result["solid_temperature"]["part"]["mean"] - 293.15 == pytest.approx(rise, rel=0.005)
    assert result["reference"]["temperature_difference"] < 20 * rise and not result["doubts"]
