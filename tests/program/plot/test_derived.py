"""What the figures compute from the results, against exact values."""

import itertools
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import CHAOS, SOURCE, bare, case, column, obstacle, plates, run, thermolb

sys.path.insert(0, str(SOURCE / "python"))
from thermolb.plot import boundary_layers, layout, maps, probes, series, walls
from thermolb.plot.results import Cut, Fields, find_runs, read_records


def opened(folder, cut=None):
    return find_runs(folder, "si")[0], Fields.read(folder / "fields.h5", cut=cut)


@pytest.mark.parametrize(("axis", "expected"), [("z", 6), ("y", 2), ("x", 0)])
def test_vorticity_is_twice_the_rate_of_a_rigid_rotation(tmp_path, axis, expected):
    """The fluid turns at (0, -1, 3) rad/s, and a plane across y is seen from below."""
    spin = 'initial.velocity=["-3*y-z","3*x","x"]'
    words = bare("domain.cells=[12,14,10]", "domain.grading=2", "domain.size=0.01", "flow.buoyancy=boussinesq", spin)
    box = obstacle(shape="box", from_="[0.004,0.004,0.003]", to="[0.007,0.008,0.006]")
    run(tmp_path, *words, *bare(*box)[1:], "--steps", 0, "--precision", "double")
    vorticity = maps.vorticity(opened(tmp_path, Cut(axis))[1])
    assert np.isnan(vorticity).any()
    assert vorticity[np.isfinite(vorticity)] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("samples", [300, 4000])
def test_spectrum_of_a_sine_has_its_frequency_and_its_variance(samples):
    frequencies, density = probes.power_spectrum(7 + 3 * np.sin(2 * np.pi * 1.7 * 0.05 * np.arange(samples)), 0.05)
    assert frequencies[density.argmax()] == pytest.approx(1.7, abs=frequencies[0])
    assert density.sum() * frequencies[0] == pytest.approx(4.5, rel=0.01)


@pytest.mark.parametrize("cells", ["[32,32]", "[32,32,24]"])
def test_a_round_wall_is_drawn_where_it_is(tmp_path, cells):
    shape = "circle" if cells.count(",") == 1 else "sphere"
    ball = obstacle(shape=shape, center="[0.0052,0.0047]", radius=0.0031, temperature=310)
    run(tmp_path, *bare(f"domain.cells={cells}", "domain.size=0.01", "flow.gravity=0", *ball), "--steps", 0)
    result, fields = opened(tmp_path, Cut("z", 5, "mm") if shape == "sphere" else None)
    x, y = np.meshgrid(fields.x, fields.y)
    exact = np.sqrt((x - 0.0052) ** 2 + (y - 0.0047) ** 2 + ((fields.place or 0.00375) - 0.00375) ** 2) - 0.0031
    cell = 0.01 / 32
    near = np.abs(exact) < cell
    assert walls.wall_distance(result, fields)[near] == pytest.approx(exact[near], abs=0.05 * cell)


def test_the_quick_look_of_a_circle_has_no_stairs(tmp_path):
    from matplotlib.image import imread

    ball = obstacle(shape="circle", center="[0.005,0.005]", radius=0.003, temperature=310)
    run(tmp_path, *bare("domain.cells=16", "domain.size=0.01", "flow.gravity=0", *ball), "--steps", 20)
    is_grey = (np.rint(255 * imread(tmp_path / "quick-look.png")[:800, :800, :3]) == 120).all(2)
    radius = np.hypot(*(np.indices((800, 800)) - 399.5))
    assert np.mean(is_grey != (radius < 240)) < 1e-3


def test_wall_units_follow_from_the_walls_own_heat_flux(tmp_path):
    found = run(tmp_path, *case("boussinesq", "domain.cells=[64,64]", "flow.rayleigh=1e5"))
    layers = boundary_layers.boundary_layers(find_runs(tmp_path, "si")[0])
    assert [layer.wall for layer in layers] == ["left", "right"]
    middle = column(tmp_path / "local-nusselt.csv", "heat_flux")[31:33].mean()
    heat = found["reference"]["density"] * found["reference"]["heat_capacity"]
    for layer in layers:
        assert heat * layer.friction_velocity * layer.friction_temperature == pytest.approx(middle, rel=0.01)
    assert layers[0].friction_velocity == pytest.approx(layers[1].friction_velocity, rel=0.01)


@pytest.mark.parametrize("cells", ["[8,32]", "[4,32,4]"])
def test_friction_velocity_of_a_channel_balances_its_force(tmp_path, cells):
    walls = ("walls.bottom.temperature=310", "walls.top.temperature=290", "flow.buoyancy=boussinesq", "flow.gravity=0")
    periodic = "[x]" if cells.count(",") == 1 else "[x,z]"
    found = run(
        tmp_path,
        *bare(
            f"domain.cells={cells}",
            f"domain.periodic={periodic}",
            "domain.size=0.002",
            "flow.body_force=[0.5,0]",
            *walls,
        ),
    )
    exact = np.sqrt(0.5 * found["size"][1] / 2 / found["reference"]["density"])
    layers = boundary_layers.boundary_layers(find_runs(tmp_path, "si")[0])
    assert [layer.friction_velocity for layer in layers] == pytest.approx([exact] * 2, rel=0.01)


def test_a_slice_of_one_nodes_width_may_cut_a_curved_wall(tmp_path):
    cut = ("output.slices.1.axis=x", "output.slices.1.stride=4", "output.slices.1.fields=[temperature]")
    run(tmp_path, *case("annulus", "domain.cells=[16,16,4]", "domain.periodic=[z]", *cut), "--steps", 2)
    assert "slices.png" in thermolb("plot", tmp_path, "--figure", "slices").stdout


def test_an_unsteady_layer_has_its_figures_in_free_fall_units(tmp_path):
    more = ("output.mean_fields=true", "output.probes=[[0.3,0.1]]", "fluid.prandtl=2")
    found = run(tmp_path, *CHAOS, *case("", *more)[1:])
    reference = found["reference"]
    speed = np.sqrt(
        found["gravity"] * reference["temperature_difference"] / reference["temperature"] * reference["length"]
    )
    assert reference["free_fall_time"] == pytest.approx(reference["length"] / speed)
    assert found["time_free_fall"] == pytest.approx(found["time_star"] / np.sqrt(2))
    assert found["statistics"]["frequency_free_fall"] == pytest.approx(found["statistics"]["frequency"] * np.sqrt(2))

    labels = {
        "probes": "cycles per free-fall time",
        "history": "free-fall times",
        "means": "Fluctuation of the temperature",
        "wall-units": "r.m.s. fluctuation of T⁺",
        "vorticity": "ω L / U_ref",
    }
    paths = thermolb("plot", tmp_path, "--figure", ",".join(labels), "--format", "svg").stdout.split()
    assert len(paths) == len(labels) and all(labels[Path(path).stem] in Path(path).read_text() for path in paths)


@pytest.mark.parametrize(
    ("words", "place"),
    [
        (["flow.rayleigh=1e3", "output.probes=[[0.25,0.1]]"], "x / L = 0.25, y / L = 0.1"),
        (["domain.size=10 mm", "output.probes=[[0.0025,0.001]]"], "x = 2.5 mm, y = 1 mm"),
    ],
    ids=["scaled", "sized"],
)
def test_the_legend_says_where_a_probe_is(tmp_path, words, place):
    run(tmp_path, *bare("domain.cells=16", *plates(330, 270), "output.history_steps=10", *words), "--steps", 200)
    thermolb("plot", tmp_path, "--figure", "probes", "--format", "svg")
    assert f"probe 1: {place}" in (tmp_path / "figures" / "probes.svg").read_text()


def test_streamlines_do_not_cross_the_walls_at_a_raised_mach_number(tmp_path):
    """With the real fluid's density, a tenth of the circulating mass would leave through the top."""
    from matplotlib.image import imread

    words = case("paper/cavity-1e5", "domain.cells=128", "run.steady_tolerance=1e-3")
    run(tmp_path, *words, "--precision", "single")
    psi = maps.stream_function(opened(tmp_path)[1])
    assert np.abs(psi[-1]).max() < 0.01 * np.abs(psi).max()
    brightness_along_top = imread(tmp_path / "quick-look.png")[0, 20:780, :3].sum(1)
    assert np.abs(np.diff(brightness_along_top)).max() < 0.3


def test_a_value_that_is_guarded_from_spreadsheets_is_read_as_typed(tmp_path):
    words = [*case("template"), "--vary", "walls.right.temperature=-10 C,5 C", "--steps", 1]
    thermolb("sweep", *words, "--output", tmp_path)
    assert "\n'-10 C," in (tmp_path / "sweep.csv").read_text()
    assert read_records(tmp_path / "sweep.csv")[0]["walls.right.temperature"] == "-10 C"


@pytest.mark.parametrize(
    ("texts", "numbers", "unit"),
    [
        (["1.", "2e3"], [1, 2000], ""),
        (["-10 C", "'5 C'"], [-10, 5], "C"),
        (['"1e5 W/m3"', "2e5 W/m3"], [1e5, 2e5], "W/m3"),
        (["[64,32]", "[96,48]"], [64, 96], ""),
        (["-10 C", "280"], None, ""),
        (["air", "argon"], None, ""),
    ],
)
def test_swept_values_are_numbers_if_they_share_a_unit(texts, numbers, unit):
    found, shared = series.leading_numbers(texts)
    assert (None if found is None else list(found), shared) == (numbers, unit)


@pytest.mark.parametrize("limits", [(7e4, 2.7e5), (1e4, 9e5), (4, 6.2)])
def test_ticks_on_a_short_logarithmic_axis_do_not_overprint(limits):
    axes = Figure(figsize=(4, 3)).subplots()
    axes.set(xscale="log", xlim=limits)
    layout.log_ticks(axes.xaxis)
    axes.figure.draw_without_rendering()
    shown = [label for label in axes.get_xticklabels() if limits[0] <= label.get_position()[0] <= limits[1]]
    boxes = [label.get_window_extent() for label in shown]
    assert len(boxes) >= 2 and all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))
