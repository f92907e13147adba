"""Radiation between surfaces, against exact solutions."""

import numpy as np
import pytest
from matplotlib.image import imsave
from support import (
    ACROSS_SLABS,
    CASES,
    STILL,
    assert_same_fields,
    assert_split_equals_straight,
    bare,
    case,
    column,
    fields,
    has,
    obstacle,
    plates,
    refusal,
    run,
    summary,
    table,
    thermolb,
)

pytestmark = pytest.mark.skipif(not has("rays"), reason="this build has no Embree")

SIGMA = 5.670374419e-8
CONDUCTIVITY = 0.026


def view_factors(folder, *words):
    run(folder, *words, "--set", "radiation.emissivity=0.5", "--steps", 0)
    return {(row["from"], row["to"]): float(row["view_factor"]) for row in table(folder / "view-factors.csv")}


def root(function, low, high):
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low


def between_plates(hot, cold, first, second):
    return SIGMA * (hot**4 - cold**4) / (1 / first + 1 / second - 1)


def slab(width, *more):
    """It is endless along y."""
    return bare("domain.cells=[20,4]", f"domain.size={width}", "domain.periodic=[y]", *STILL, *more)


def test_view_factors_of_the_cube(tmp_path):
    found = view_factors(tmp_path, *bare("domain.cells=[8,8,8]", "domain.size=0.1", *STILL, *plates(310, 290)))
    for (one, other), value in found.items():
        is_opposite = {one, other} in ({"left", "right"}, {"bottom", "top"}, {"back", "front"})
        assert value == pytest.approx(0 if one == other else 0.199825 if is_opposite else 0.200044, rel=5e-3, abs=1e-6)
    assert len(found) == 36


@pytest.mark.parametrize(
    "grid",
    [
        ["domain.cells=[40,40]"],
        ["domain.cells=[40,40]", "domain.grading=3"],
        ["domain.cells=[32,32,4]", "domain.periodic=[z]"],
        ["domain.cells=[32,32,8]", "walls.back.slip=true", "walls.front.slip=true"],
    ],
    ids=["plane", "graded", "periodic", "mirrors"],
)
def test_a_pipe_shades_two_walls_from_each_other_as_the_crossed_strings_say(tmp_path, grid):
    pipe = obstacle(shape="circle", center="[0.5,0.5]", radius=0.2, name="pipe")
    found = view_factors(tmp_path, *bare(*grid, "domain.size=1", *STILL, *plates(310, 290), *pipe))
    strings = 2 * np.sqrt(0.5 - 0.2**2) + 0.2 * (np.pi / 2 - 2 * np.arccos(0.2 / np.sqrt(0.5))) - 1
    assert found["left", "right"] == pytest.approx(strings, rel=5e-3)
    assert found["pipe", "top"] == pytest.approx(0.25, rel=5e-3)


def test_a_pane_between_two_walls_hides_them_from_each_other(tmp_path):
    pane = obstacle(shape="box", from_="[0.4,0,0]", to="[0.6,1,1]", name="pane")
    found = view_factors(tmp_path, *bare("domain.cells=[10,10,10]", "domain.size=1", *STILL, *plates(310, 290), *pane))
    # Two unit squares at a distance of 0.4 (Hamilton and Morgan, 1952).
    x = 2.5
    r = np.hypot(1, x)
    exact = 2 / (np.pi * x**2) * (np.log(r**2 / np.sqrt(1 + 2 * x**2)) + 2 * x * (r * np.arctan(x / r) - np.arctan(x)))
    assert found["left", "right"] == 0
    assert found["left", "pane"] == pytest.approx(exact, rel=5e-3)


def test_concentric_spheres(tmp_path):
    found = view_factors(tmp_path, *case("spheres", "domain.cells=[24,24,24]", "obstacles.2.emissivity=0.1"))
    assert found["core", "shell"] == pytest.approx(1, rel=5e-3)
    assert found["shell", "core"] == pytest.approx((20 / 48) ** 2, rel=5e-3)
    exact = 4 * np.pi * 0.02**2 * SIGMA * (320**4 - 280**4) / (1 / 0.5 + (20 / 48) ** 2 * (1 / 0.1 - 1))
    assert column(tmp_path / "history.csv", "radiated_heat_flow.core")[-1] == pytest.approx(exact, rel=5e-3)


@pytest.mark.parametrize(
    ("shape", "area", "tolerance"),
    [
        (obstacle(shape="box", from_="[0.2,0.31,0.3]", to="[0.53,0.6,0.66]"), 2 * (0.33 * 0.29 + 0.62 * 0.36), 1e-6),
        (obstacle(shape="cylinder", center="[0.5,0.47,0.5]", radius=0.2, length=0.43), 0.4 * np.pi * 0.63, 0.015),
        (
            obstacle(shape="mesh", file=CASES / "octahedron.stl", scale=0.04, offset="[0.5,0.5,0.5]"),
            4 * 3**0.5 * 0.32**2,
            0.015,
        ),
    ],
    ids=["box", "cylinder", "mesh"],
)
def test_a_body_with_edges_radiates_from_the_area_that_was_drawn(tmp_path, shape, area, tolerance):
    walls = [f"walls.{side}.temperature=300" for side in ("left", "right", "bottom", "top", "back", "front")]
    words = bare("domain.cells=[26,26,26]", "domain.size=1", *STILL, *walls, *shape, *obstacle(temperature=400))
    result = run(tmp_path, *words, "--set", "radiation.emissivity=1", "--steps", 0)
    assert result["radiated_heat_flow"]["obstacle_1"] == pytest.approx(
        area * SIGMA * (400**4 - 300**4), rel=max(tolerance, 1e-4)
    )


CLUTTER = (
    *obstacle(1, shape="circle", center="[0.03,0.03]", radius=0.015, emissivity=0.3),
    *obstacle(2, shape="rectangle", from_="[0.06,0]", to="[0.08,0.05]", conductivity=400, heat_capacity=3.4e6),
)


def test_an_enclosure_at_one_temperature_exchanges_nothing(tmp_path):
    same = (*plates(500, 500), "initial.temperature=500", "reference.temperature=450", "radiation.emissivity=0.8")
    words = bare("domain.cells=[30,24]", "domain.size=0.1", *STILL, *same, *CLUTTER)
    flows = run(tmp_path, *words, "--steps", 100, "--precision", "double")["radiated_heat_flow"]
    assert len(flows) == 6
    assert np.abs([*flows.values()]).max() < 1e-12 * SIGMA * 500**4 * 0.1


def test_what_one_surface_radiates_the_others_absorb_at_every_row(tmp_path):
    words = bare(
        "domain.cells=[30,24]", "domain.size=0.1", *STILL, *plates(900, 300), "radiation.emissivity=0.8", *CLUTTER
    )
    result = run(tmp_path, *words, "--set", "output.history_steps=7", "--steps", 100, "--precision", "double")
    flows = np.array([column(tmp_path / "history.csv", f"radiated_heat_flow.{name}") for name in result["heat_flow"]])
    assert flows[0].min() > 100
    assert np.abs(flows.sum(axis=0)).max() < 1e-12 * flows.max()
    for adiabatic in ("top", "obstacle_1"):
        assert result["heat_flow"][adiabatic] == pytest.approx(-result["radiated_heat_flow"][adiabatic], rel=1e-6)


@pytest.mark.parametrize("width", [0.01, 3])
def test_a_wall_with_a_flux_or_a_loss_finds_its_temperature_from_its_whole_balance(tmp_path, width):
    """In the wide one, radiation is a thousand times as strong as conduction."""
    walls = (
        *(f"walls.left.{key}" for key in ("heat_flux=5", "inner_emissivity=0.9")),
        *(
            f"walls.right.{key}"
            for key in ("ambient_temperature=300", "heat_transfer_coefficient=2", "inner_emissivity=0.4")
        ),
    )
    result = run(tmp_path, *slab(width, "radiation.emissivity=1", *walls), "--precision", "double")
    cold = 300 + 5 / 2
    hot = root(lambda t: between_plates(t, cold, 0.9, 0.4) + CONDUCTIVITY * (t - cold) / width - 5, cold, 900)
    assert result["status"] == "steady"
    assert result["heat_flow"]["left"] / (width / 5) == pytest.approx(CONDUCTIVITY * (hot - cold) / width, rel=2e-3)
    assert column(tmp_path / "local-nusselt.csv", "radiated_heat_flux")[0] == pytest.approx(
        between_plates(hot, cold, 0.9, 0.4), rel=2e-3
    )


@pytest.mark.parametrize(("conductivity", "width"), [(400, 0.02), (400, 1), (0.03, 0.02), (0.03, 1)])
def test_a_shield_of_copper_or_foam_between_a_furnace_and_a_room(tmp_path, conductivity, width):
    shield = obstacle(
        shape="rectangle", from_=f"[{0.4 * width},0]", to=f"[{0.6 * width},{width}]", conductivity=conductivity
    )
    result = run(tmp_path, *slab(width, *plates(1000, 300), "radiation.emissivity=0.8", *shield))

    def across_gap(hot, cold):
        return between_plates(hot, cold, 0.8, 0.8) + CONDUCTIVITY * (hot - cold) / (0.4 * width)

    def far_side(near):
        return max(1.0, near - across_gap(1000, near) * 0.2 * width / conductivity)

    near = root(lambda t: across_gap(1000, t) - across_gap(far_side(t), 300), 300, 1000)
    assert (result["status"], result["doubts"]) == ("steady", [])
    lost = -(result["heat_flow"]["right"] + result["radiated_heat_flow"]["right"]) / (width / 5)
    assert lost == pytest.approx(across_gap(1000, near), rel=2e-3)


def test_a_copper_foil_cools_by_radiation_at_its_true_rate(tmp_path):
    foil = obstacle(shape="rectangle", from_="[0.0004,0]", to="[0.0006,0.001]", conductivity=400, heat_capacity=3.4e6)
    dark = (
        "flow.buoyancy=boussinesq",
        "flow.gravity=0",
        "fluid.thermal_conductivity=1e-5",
        "fluid.dynamic_viscosity=1e-8",
    )
    start = ("initial.temperature=abs(x-0.0005)<0.0001 ? 1500 : 300", "run.end_time=0.004 s", "radiation.emissivity=1")
    words = bare(
        "domain.cells=[10,4]", "domain.size=0.001", "domain.periodic=[y]", *dark, *plates(300, 300), *start, *foil
    )
    result = run(tmp_path, *words, "--precision", "double")
    rate = 2 * SIGMA / (3.4e6 * 2e-4)
    exact = (1500**-3 + 3 * rate * (1 - (300 / 1500) ** 4) * result["time"]) ** (-1 / 3)
    assert 1500 - result["solid_temperature"]["obstacle_1"]["mean"] == pytest.approx(1500 - exact, rel=5e-3)


@pytest.mark.parametrize(("flux", "width"), [(500, 0.1), (5000, 0.1), (1000, 3)])
def test_a_heater_goes_straight_to_the_temperature_at_which_it_radiates_all_its_heat(tmp_path, flux, width):
    """Its gas could carry that flux only at thousands of kelvin."""
    words = bare("domain.cells=[20,4]", f"domain.size={width}", "domain.periodic=[y]", "flow.gravity=0")
    walls = (f"walls.left.heat_flux={flux}", "walls.right.temperature=300", "radiation.emissivity=0.9")
    probe = (f"output.probes=[[{width / 40},0]]", "output.history_steps=4")
    result = run(tmp_path, *words, *case("", *walls, *probe)[1:], "--steps", 400)
    hottest = root(lambda t: between_plates(t, 300, 0.9, 0.9) - flux, 300, 2000)
    beside = column(tmp_path / "probes.csv", "probe_1.temperature")
    assert 300 + 0.7 * (hottest - 300) < beside[-1] < hottest
    assert beside.max() < 300 + 1.1 * (hottest - 300)  # as docs/radiation.md allows
    assert result["reference"]["temperature_difference"] < 3 * (hottest - 300)


def test_a_heater_that_swings_radiates_its_flux_as_it_comes(tmp_path):
    walls = ("walls.left.heat_flux=250*(1+sin(2*pi*t/60))", "walls.right.temperature=300", "radiation.emissivity=0.9")
    result = run(tmp_path, *slab(0.1, *walls))
    heaters = [
        root(lambda t, q=q: between_plates(t, 300, 0.9, 0.9) - q, 299, 900)
        for q in 250 * (1 + np.sin(np.arange(36) * np.pi / 18))
    ]
    assert result["flow"] == "periodic"
    # The gas takes about a hundredth of the flux.
    assert result["statistics"]["mean_temperature"]["mean"] - 300 == pytest.approx(
        (np.mean(heaters) - 300) / 2, rel=0.03
    )


@pytest.mark.parametrize(("width", "flux"), [(0.12, 1e4), (1.2, 500), (1.2, 5000)])
def test_a_powered_copper_block_settles_where_it_radiates_its_heat(tmp_path, width, flux):
    corners = {"from_": [width / 3] * 2, "to": [2 * width / 3] * 2}
    block = obstacle(shape="rectangle", **corners, conductivity=400, heat_source=12 * flux / width)
    walls = [
        f"walls.{side}.{key}"
        for side in ("left", "right", "bottom", "top")
        for key in ("temperature=300", "inner_emissivity=1")
    ]
    result = run(
        tmp_path,
        *bare("domain.cells=24", f"domain.size={width}", "flow.gravity=0", "radiation.emissivity=0.9", *walls, *block),
    )
    radiated = result["radiated_heat_flow"]["obstacle_1"] / (4 * width / 3)
    assert (result["status"], result["doubts"]) == ("steady", [])
    assert 0.93 * flux < radiated < flux
    assert result["solid_temperature"]["obstacle_1"]["mean"] == pytest.approx(
        (300**4 + radiated / (0.9 * SIGMA)) ** 0.25, rel=2e-3
    )
    assert (
        column(tmp_path / "history.csv", "solid_temperature.obstacle_1").max()
        < 1.02 * result["solid_temperature"]["obstacle_1"]["max"]
    )


@pytest.mark.parametrize(("width", "conductivity", "flux"), [(1, 200, 1000), (0.1, 0.03, 500), (0.1, 200, -50)])
def test_a_heater_or_a_cooler_behind_a_pane(tmp_path, width, conductivity, flux):
    pane = obstacle(shape="rectangle", from_=[0.4 * width, 0], to=[0.8 * width, width], conductivity=conductivity)
    walls = (f"walls.left.heat_flux={flux}", "walls.right.temperature=300", "radiation.emissivity=0.9")
    result = run(
        tmp_path,
        *bare("domain.cells=[20,4]", f"domain.size={width}", "domain.periodic=[y]", "flow.gravity=0", *walls, *pane),
    )
    assert (result["status"], result["doubts"]) == ("steady", [])
    assert result["heat_flow"]["right"] + result["radiated_heat_flow"]["right"] == pytest.approx(
        -flux * width / 5, rel=1e-3
    )


def test_a_resumed_run_may_end_later(tmp_path):
    chip = obstacle(
        shape="rectangle", from_="[0.005,0.005]", to="[0.015,0.015]", conductivity=1, heat_capacity=1e5, heat_source=1e5
    )
    words = bare(
        "domain.cells=[24,24]",
        "domain.size=0.02",
        *STILL,
        "radiation.emissivity=0.9",
        "walls.left.temperature=300",
        *chip,
    )
    for folder, ends in (("straight", [4]), ("split", [2, 4])):
        for end in ends:
            run(tmp_path / folder, *words, "--set", f"run.end_time={end} s", "--resume")
    assert_same_fields(tmp_path / "straight", tmp_path / "split")


def test_a_heated_pipe_in_a_pipe(tmp_path):
    inner = obstacle(1, shape="circle", center="[0.05,0.05]", radius=0.02, heat_flux=100, name="inner")
    outer = obstacle(
        2, shape="circle", center="[0.05,0.05]", radius=0.048, invert="true", temperature=300, emissivity=0.2
    )
    result = run(
        tmp_path, *bare("domain.cells=[48,48]", "domain.size=0.1", *STILL, "radiation.emissivity=0.6", *inner, *outer)
    )

    def conducted(hot):
        return CONDUCTIVITY * (hot - 300) / (0.02 * np.log(2.4))

    hot = root(lambda t: SIGMA * (t**4 - 300**4) / (1 / 0.6 + (1 / 0.2 - 1) / 2.4) + conducted(t) - 100, 300, 900)
    assert result["heat_flow"]["inner"] == pytest.approx(2 * np.pi * 0.02 * conducted(hot), rel=5e-3)
    assert result["obstacle"]["inner"]["nusselt"] == pytest.approx(2 / np.log(2.4), rel=2e-2)


def test_a_mirror_plane_stands_for_the_other_half(tmp_path):
    shared = ("domain.size=0.1", *STILL, *plates(600, 300), "radiation.emissivity=0.6")
    whole = run(tmp_path / "whole", *bare("domain.cells=[16,16]", *shared))
    half = run(tmp_path / "half", *bare("domain.cells=[16,8]", "walls.top.slip=true", *shared))
    for flow in ("heat_flow", "radiated_heat_flow"):
        assert 2 * half[flow]["left"] == pytest.approx(whole[flow]["left"], rel=2e-3)
    np.testing.assert_allclose(
        fields(tmp_path / "half")["temperature"], fields(tmp_path / "whole")["temperature"][:8], atol=0.5
    )


def test_vents_are_black_at_their_own_temperature(tmp_path):
    sides = [f"walls.{side}.outlet=true" for side in ("left", "right", "bottom", "top")]
    sides.append("walls.left.ambient_temperature=280")
    pipe = obstacle(shape="circle", center="[0.05,0.05]", radius=0.02, temperature=400, name="pipe")
    result = run(
        tmp_path,
        *bare("domain.cells=[32,32]", "domain.size=0.1", *STILL, "radiation.emissivity=0.3", *sides, *pipe),
        "--steps",
        0,
    )
    assert result["radiated_heat_flow"]["pipe"] == pytest.approx(
        2 * np.pi * 0.02 * 0.3 * SIGMA * (400**4 - 280**4), rel=5e-3
    )


def test_the_mean_of_a_swinging_plate_follows_the_fourth_power(tmp_path):
    swing = ("walls.left.temperature=400+100*sin(2*pi*t)", "walls.right.temperature=300", "radiation.emissivity=1")
    result = run(tmp_path, *slab(0.005, *swing))
    exact = SIGMA * (400**4 + 3 * 400**2 * 100**2 + 3 / 8 * 100**4 - 300**4)
    assert result["statistics"]["radiated_heat_flow"]["left"]["mean"] / 0.001 == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("name", ["radiating-room", "radiating-rotating-volume"])
def test_split_run_equals_straight_run(tmp_path, name):
    assert_split_equals_straight(tmp_path, ACROSS_SLABS[name], 135, "cpu")


@pytest.mark.parametrize("grid", [["domain.cells=[70,40]"], ["domain.cells=[40,9,20]", "domain.grading=2"]])
def test_deep_passes_and_threads_change_no_bit(tmp_path, grid):
    words = [*case("cavity", *grid, "flow.rayleigh=1e4", "radiation.emissivity=0.8"), "--steps", 50]
    run(tmp_path / "plain", *words, "--pass", 1, "--threads", 1)
    run(tmp_path / "deep", *words, "--pass", 7, "--threads", 2)
    assert_same_fields(tmp_path / "plain", tmp_path / "deep")


def test_the_figures_show_the_radiated_heat(tmp_path):
    run(tmp_path, *ACROSS_SLABS["radiating-room"], "--set", "output.history_steps=4", "--steps", 20)
    thermolb("plot", tmp_path, "--figure", "nusselt,history", "--format", "svg")
    for name in ("nusselt", "history"):
        assert "radiated away" in (tmp_path / "figures" / f"{name}.svg").read_text()


def test_a_real_gas_without_radiation_says_what_it_leaves_out():
    lines = [line for line in thermolb("check", *case("template")).stdout.splitlines() if "left out" in line]
    assert len(lines) == 1
    assert f"{SIGMA * (340**4 - 280**4):.0f} W/m^2" in lines[0]
    for words in (case("template", "radiation.emissivity=0.9"), case("cavity"), case("cold-water")):
        assert "left out" not in thermolb("check", *words).stdout


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (case("cold-water"), "liquids absorb"),
        (case("obstacles"), "staircase"),
        (case("double-glazing", "walls.left.inner_emissivity=0.05"), "obstacles cover walls.left"),
    ],
)
def test_warnings(words, warning):
    assert warning in thermolb("check", *words, "--set", "radiation.emissivity=0.9").stderr


def test_shapes_with_too_many_sides_are_refused(tmp_path):
    pins = np.ones((132, 132))
    pins[1::4, 1::4] = 0
    imsave(tmp_path / "pins.png", pins, cmap="gray")
    words = bare(
        "domain.cells=132",
        "domain.size=0.1",
        *STILL,
        *plates(310, 290),
        *obstacle(shape="mask", file=tmp_path / "pins.png"),
    )
    assert "4360 separate sides" in refusal(*words, "--set", "radiation.emissivity=0.9")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (case("template", "walls.top.inner_emissivity=0.5"), "radiation.emissivity"),
        (case("ventilated-room", "radiation.emissivity=1", "walls.left.patches.1.inner_emissivity=0.5"), "black"),
        (case("paper/cavity-1e3", "radiation.emissivity=0.5"), "radiation.emissivity needs the low-Mach scheme"),
        (case("conduction-flux", "radiation.emissivity=0.5"), "no radiation"),
        (case("radiating-cavity", "walls.top.emissivity=0.05"), "write walls.top.inner_emissivity"),
        (case("spheres", "obstacles.2.inner_emissivity=0.05"), "'obstacles.2.emissivity'"),
        (bare("domain.cells=8", *plates(310, 290), "radiation.emissivity=0.5"), "domain.size"),
    ],
)
def test_refusals(words, cause):
    assert cause in refusal(*words)


def test_the_error_bar_covers_the_corner_between_a_hot_wall_and_a_radiating_floor(tmp_path):
    """The grids of docs/validation.md, up to 256 cells, rise toward 5.543."""
    words = case("cavity", "domain.cells=auto", "radiation.emissivity=0.8")
    thermolb("converge", *words, "--tolerance", 1e-2, "--output", tmp_path, "--device", "cpu")
    result = summary(tmp_path)
    assert result["converged"]
    assert result["nusselt"]["hot"] == pytest.approx(5.543, rel=result["uncertainty"]["nusselt_hot"])
