"""Solids that conduct, and curved surfaces."""

import numpy as np
import pytest
from support import STILL, bare, case, column, fields, obstacle, plates, refusal, run

DOUBLE = ("--precision", "double")
TIGHT = "run.steady_tolerance=1e-11"


@pytest.mark.parametrize("cells", ["[40,4]", "[40,4,4]"])
def test_temperature_in_a_layered_slab_is_exact(tmp_path, cells):
    periodic = "domain.periodic=[y,z]" if cells.count(",") == 2 else "domain.periodic=[y]"
    run(tmp_path, *case("layered-slab", f"domain.cells={cells}", periodic, TIGHT))
    x = (np.arange(40) + 0.5) * 0.25e-3
    flux = 20 / (0.006 / 0.026 + 0.004)
    exact = np.where(x < 0.006, 310 - flux * x / 0.026, 290 + flux * (0.01 - x))
    temperature = fields(tmp_path)["temperature"]
    np.testing.assert_allclose(temperature, np.broadcast_to(exact, temperature.shape), rtol=0, atol=1e-9)


def two_layer_series(x, time, layers):
    """The share left of a uniform start, between walls at 0. A layer is (thickness, conductivity, heat capacity)."""
    (a, k1, c1), (b, k2, c2) = layers
    s1, s2 = np.sqrt(c1 / k1), np.sqrt(c2 / k2)

    def mismatch(w):
        return k1 * s1 * np.cos(w * s1 * a) * np.sin(w * s2 * b) + k2 * s2 * np.sin(w * s1 * a) * np.cos(w * s2 * b)

    def mode(w, x):
        return np.where(
            x < a, np.sin(w * s1 * x) / np.sin(w * s1 * a), np.sin(w * s2 * (a + b - x)) / np.sin(w * s2 * b)
        )

    grid = np.linspace(1e-6, np.sqrt(30 / time), 400_000)
    fine = (np.arange(20_000) + 0.5) * (a + b) / 20_000
    capacity = np.where(fine < a, c1, c2)
    total = 0
    for w in grid[:-1][np.diff(np.sign(mismatch(grid))) != 0]:
        weight = np.sum(capacity * mode(w, fine)) / np.sum(capacity * mode(w, fine) ** 2)
        total += weight * mode(w, x) * np.exp(-w * w * time)
    return total


def test_transient_in_two_layers_follows_its_series(tmp_path):
    pane = obstacle(conductivity=0.2, heat_capacity=4e4)
    start = ("reference.temperature=300", "initial.temperature=310", "run.end_time=0.5 s")
    result = run(tmp_path, *case("layered-slab", "domain.cells=[80,8]", *plates(300, 300), *pane, *start))
    air = result["reference"]["density"] * result["reference"]["heat_capacity"]
    exact = two_layer_series((np.arange(80) + 0.5) / 8000, result["time"], ((0.006, 0.026, air), (0.004, 0.2, 4e4)))
    np.testing.assert_allclose((fields(tmp_path)["temperature"][0] - 300) / 10, exact, atol=1.2e-3)


def test_heat_capacity_does_not_delay_a_steady_state(tmp_path):
    steps = [run(tmp_path / str(c), *case("layered-slab", *obstacle(heat_capacity=c)))["steps"] for c in (1e3, 3.4e6)]
    assert steps[1] < 1.5 * steps[0]


def rise_by_finite_volumes(conductivity, power):
    """Of square cells under a cold lid and between cold sides. The power is each cell's, in W/m."""
    index = np.arange(power.size).reshape(power.shape)
    matrix = np.zeros((power.size, power.size))
    for a, b in ((index[1:], index[:-1]), (index[:, 1:], index[:, :-1])):
        conductance = 2 / (1 / conductivity.flat[a] + 1 / conductivity.flat[b])
        for row, other in ((a, b), (b, a)):
            matrix[row, row] += conductance
            matrix[row, other] -= conductance
    for edge in (index[:, 0], index[:, -1], index[-1]):
        matrix[edge, edge] += 2 * conductivity.flat[edge]
    return np.linalg.solve(matrix, power.ravel())


def test_chip_in_still_air_is_as_warm_as_finite_volumes_say(tmp_path):
    result = run(tmp_path, *case("heat-sink", "domain.cells=[48,32]", *STILL))
    conductivity = np.where(np.isnan(fields(tmp_path)["density"]), 237, 0.026)
    power = np.zeros(conductivity.shape)
    conductivity[:2, 20:28], power[:2, 20:28] = 150, 3 / 16
    # The chip is two cells thick here. The two methods differ by a tenth, and by under 3 % on twice the cells.
    rise = rise_by_finite_volumes(conductivity, power).max()
    assert result["solid_temperature"]["chip"]["max"] - 293.15 == pytest.approx(rise, rel=0.12)


def test_heat_of_a_chip_leaves_through_the_walls(tmp_path):
    result = run(tmp_path, *case("heat-sink", "domain.cells=[48,32]"))
    assert sum(result["heat_flow"][side] for side in ("left", "right", "top")) == pytest.approx(-3, rel=1e-4)
    rise = result["solid_temperature"]["chip"]["max"] - 293.15
    # The scale is q L^2 / (2 lambda) of still air alone, with the chip's power spread over the box.
    scale = 3 / (0.048 * 0.032) * 0.048**2 / (2 * result["reference"]["conductivity"])
    assert result["reference"]["temperature_difference"] == pytest.approx(scale)
    assert 0.1 * scale < rise < 28  # the flow can only cool the chip, which in still air gets 28 K warmer


def test_annulus_with_a_temperature_or_a_flux(tmp_path):
    words = case("annulus", "domain.cells=48", *STILL)
    assert run(tmp_path / "a", *words, *DOUBLE)["heat_flow"]["core"] == pytest.approx(7.541848, rel=1e-3)
    words = case("annulus", "domain.cells=48", *STILL, *obstacle(temperature="", heat_flux=60))
    assert run(tmp_path / "b", *words, *DOUBLE)["heat_flow"]["core"] == pytest.approx(60 * 0.04 * np.pi, rel=3e-3)
    x = (np.arange(48) + 0.5) / 480 - 0.05
    exact = 280 + 60 * 0.02 / 0.026 * np.log(0.04756828 / np.hypot(*np.meshgrid(x, x)))
    assert np.nanmax(np.abs(fields(tmp_path / "b")["temperature"] - exact)) < 0.005 * 40


def test_heat_bends_around_an_insulated_circle(tmp_path):
    """The walls hold the exact dipole field, which spans 11 K."""
    exact = "300 + 100 * (x - 0.0503) * (1 + 0.0004 / ((x - 0.0503)^2 + (y - 0.0489)^2))"
    walls = [f"walls.{side}.temperature={exact}" for side in ("left", "right", "bottom", "top")]
    circle = obstacle(shape="circle", center="[0.0503,0.0489]", radius=0.02)
    run(tmp_path, *bare("domain.cells=48", "domain.size=0.1", *STILL, *walls, *circle), *DOUBLE)
    centres = (np.arange(48) + 0.5) / 480
    x, y = np.meshgrid(centres - 0.0503, centres - 0.0489)
    miss = fields(tmp_path)["temperature"] - 300 - 100 * x * (1 + 0.0004 / (x * x + y * y))
    assert np.sqrt(np.nanmean(miss**2)) < 0.008


def test_turning_cylinder_feels_the_exact_torque_and_loses_no_mass(tmp_path):
    result = run(tmp_path, *case("circular-couette", "domain.cells=48"), *DOUBLE)
    assert result["torque"]["rotor"] == pytest.approx(-1.099068e-9, rel=1e-3)
    assert result["torque"]["shell"] == pytest.approx(1.099068e-9, rel=1e-3)
    assert result["mass_drift"] < 1e-15


def test_obstacles_take_the_whole_body_force(tmp_path):
    sphere = obstacle(name="ball", shape="sphere", center="[0.0052,0.0047,0.005]", radius=0.003)
    words = bare("domain.cells=[12,12,12]", "domain.size=0.01", "domain.periodic=[x,y,z]", *STILL, *sphere)
    result = run(tmp_path, *words, "--set", "flow.body_force=[0.01,0.02,-0.03]", *DOUBLE)
    volume = np.mean(np.isfinite(fields(tmp_path)["density"])) * 1e-6
    np.testing.assert_allclose(result["force"]["ball"], volume * np.array([0.01, 0.02, -0.03]), rtol=1e-4)


@pytest.mark.parametrize("tau", [0.502, 0.55, 0.62, 1.2])
@pytest.mark.parametrize("seed", range(3))
def test_noise_between_random_circles_dies_down(tmp_path, seed, tau):
    random = np.random.default_rng(seed)
    words = ["domain.cells=32", "flow.rayleigh=1", "flow.buoyancy=boussinesq", f"numerics.tau={tau}"]
    words += [f"fluid.prandtl={(0.02, 0.7, 7)[seed]}", "initial.perturbation=100"]
    words += ["initial.velocity=[0.1*sin(1e4*x*y),0.1*sin(7e3*x*y)]"]
    for number, (x, y) in enumerate(
        [(0.3, 0.3), (0.7, 0.3), (0.3, 0.7), (0.7, 0.7)] + random.uniform(-0.08, 0.08, (4, 2))
    ):
        heat = {"temperature": 600} if number % 2 else {}
        words += obstacle(number + 1, shape="circle", center=f"[{x},{y}]", radius=random.uniform(0.12, 0.25), **heat)
    run(tmp_path, *case("cavity", *words), *DOUBLE, "--allow-unstable", "--steps", 4000)
    energy = column(tmp_path / "history.csv", "kinetic_energy")
    assert energy[-1] < energy[0]


@pytest.mark.parametrize(
    ("difference", "rayleigh", "center", "radius"),
    [(60, 3.4e6, [0.745, 0.113], 0.0917), (60, 6.8e5, [0.745, 0.113], 0.0917), (180, 4.4e6, [0.851, 0.329], 0.2212)],
)
def test_fast_flow_past_an_insulated_circle_holds(tmp_path, difference, rayleigh, center, radius):
    """No temperature can pass the walls', but for the wiggles of so coarse a grid."""
    words = ["domain.cells=32", f"flow.rayleigh={rayleigh}", *plates(600 + difference, 600 - difference)]
    run(tmp_path, *case("cavity", *words, *obstacle(shape="circle", center=center, radius=radius)), "--steps", 12000)
    assert np.nanmax(np.abs(fields(tmp_path)["temperature"] - 600)) < 1.3 * difference


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("obstacles.1.temperature=300", "cannot be combined with conductivity"),
        ("obstacles.1.conductivity_ratio=2", "cannot be combined with conductivity"),
        ("obstacles.1.conductivity=", "needs a solid that conducts"),
        ("numerics.scheme=paper", "needs the low-Mach scheme"),
    ],
)
def test_what_a_conductor_cannot_be_is_refused(assignment, message):
    assert message in refusal(*case("layered-slab", assignment))
