import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import thermolb

SOURCE = Path(__file__).resolve().parents[2]
pytestmark = pytest.mark.filterwarnings("ignore::thermolb.RunWarning")


def shipped(name, **keys):
    return thermolb.Case.load(thermolb.CASES / f"{name}.toml").set("", keys)


def test_dictionary_says_what_a_file_does():
    text = """
        title = "1e3"
        domain = { cells = [32, 16], size = "5 cm", periodic = ["x"] }
        walls.top = { slip = true, temperature = "300 + x" }
        obstacles = [{ shape = "circle", center = [0.01, 0.01], radius = 0.004 }, { shape = "mask", file = "a b.png" }]
    """
    tables = {
        "title": "1e3",
        "domain": {"cells": np.array([32, 16]), "size": "5 cm", "periodic": ("x",)},
        "walls.top": {"slip": np.True_, "temperature": "300 + x"},
        "obstacles": [
            {"shape": "circle", "center": ["1 cm", np.float64(0.01)], "radius": np.float64(0.004)},
            {"shape": "mask", "file": Path("a b.png")},
        ],
    }
    assert thermolb.Case.from_dict(tables).to_toml() == thermolb.Case.parse(text).to_toml()


def test_refused_change_leaves_the_case_and_its_copies_alone(cavity):
    before = cavity.to_toml()
    with pytest.raises(thermolb.BadInput, match="Did you mean 'fluid.prandtl'"):
        cavity.set("fluid", {"gamma": 1.3, "prandt": 1})
    assert "rayleigh" not in cavity.copy().set("flow.rayleigh", None).to_toml()
    assert cavity.to_toml() == before


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda case: thermolb.Case.load("no such file.toml"), "cannot read .*no such file.toml"),
        (lambda case: case.set("flow.rayleigh", float("nan")), "flow.rayleigh must be a finite number"),
        (lambda case: case.set("flow.rayleigh", object()), "flow.rayleigh cannot be .*object"),
        (lambda case: thermolb.Simulation(thermolb.Case()), "domain.cells is missing"),
        (lambda case: thermolb.Simulation(case, device="abacus"), "device cannot be 'abacus'"),
        (lambda case: thermolb.Simulation(case, precision="half"), "precision cannot be 'half'"),
        (lambda case: thermolb.Simulation(case, threads=-1), "threads must be a whole number .* not -1"),
        (lambda case: thermolb.Simulation(case).step(-1), "steps must be a whole number .* not -1"),
        (lambda case: thermolb.Simulation(case).step(1.5), "steps must be a whole number .* not 1.5"),
        (lambda case: thermolb.Simulation(case).field("vorticity"), "no field 'vorticity'.*temperature"),
        (lambda case: thermolb.Simulation(case).field("velocity_z"), "two dimensions has no velocity_z"),
    ],
)
def test_bad_input(cavity, call, message):
    with pytest.raises(thermolb.BadInput, match=message):
        call(cavity)


def test_cavity_reaches_its_benchmark(cavity):
    simulation = thermolb.Simulation(cavity.set("domain.cells", 32))
    assert simulation.run_to_steady_state(1e6)
    assert simulation.summary()["nusselt"]["mean"] == pytest.approx(1.1077, abs=0.005)
    assert simulation.time == pytest.approx(simulation.summary()["time"])
    simulation.set_field("temperature", np.full(simulation.shape, 600))
    assert not simulation.run_to_steady_state(0)


def test_arrays_are_indexed_z_y_x(cavity):
    keys = {"domain.cells": [10, 9, 8], "domain.size": 0.01, "initial.temperature": "500 + 1e3 * x + 1e4 * z"}
    simulation = thermolb.Simulation(cavity.set("", keys), precision="double")
    z, _, x = np.meshgrid(*(simulation.coordinates[axis] for axis in "zyx"), indexing="ij")
    np.testing.assert_allclose(simulation.field("temperature"), 500 + 1e3 * x + 1e4 * z)
    assert simulation.field("velocity").shape == (8, 9, 10, 3)


CASES = {
    "cavity": {"domain.cells": [24, 20], "flow.rayleigh": 1e3},
    "paper/cavity-1e3": {"domain.cells": [30, 27]},
    "cube": {"domain.cells": [10, 9, 8], "flow.rayleigh": 1e3},
    "heat-sink": {"domain.cells": [48, 32]},
    "ventilated-room": {"domain.cells": [48, 32]},
    "lid-driven": {"domain.cells": 24},
    "cold-water": {"domain.cells": 32},
}


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("name", CASES)
def test_field_reads_back_as_it_was_set(name, precision):
    simulation = thermolb.Simulation(shipped(name, **CASES[name]), precision=precision)
    simulation.step(50)
    random = np.random.default_rng(1)
    temperature = simulation.field("temperature")
    temperature = 0.5 * (temperature + np.nanmean(temperature)) + random.uniform(-0.2, 0.2, simulation.shape)
    velocity = simulation.field("velocity") + 1e-4 * random.uniform(-1, 1, len(simulation.shape))
    simulation.set_field("velocity", velocity)
    simulation.set_field("temperature", temperature)
    digits = 1e-6 if precision == "single" else 1e-11
    inner = np.s_[1:-1, 1:-1] if "paper" in name else ...  # its outer nodes are the walls
    np.testing.assert_allclose(simulation.field("temperature")[inner], temperature[inner], rtol=digits)
    fastest = np.nanmax(abs(velocity))
    np.testing.assert_allclose(simulation.field("velocity")[inner], velocity[inner], atol=100 * digits * fastest)
    assert name in ("ventilated-room", "paper/cavity-1e3") or simulation.summary()["mass_drift"] < digits


def test_setting_a_field_to_itself_changes_no_result(cavity):
    plain, touched = (thermolb.Simulation(cavity, precision="double") for _ in range(2))
    for name in ("temperature", "velocity", "pressure"):
        plain.step(40)
        touched.step(40)
        touched.set_field(name, touched.field(name))
    np.testing.assert_allclose(touched.field("heat_flux"), plain.field("heat_flux"), rtol=1e-6, atol=1e-4)


def test_mode_set_in_an_unheated_fluid_decays_at_its_rate():
    keys = {"domain.cells": [32, 4], "domain.size": 0.01, "domain.periodic": ["x", "y"], "flow.buoyancy": "boussinesq"}
    simulation = thermolb.Simulation(thermolb.Case.from_dict(keys))
    mode = np.broadcast_to(np.sin(200 * np.pi * simulation.coordinates["x"]), simulation.shape)
    simulation.set_field("temperature", 293.15 + mode)
    simulation.step(500)
    fluid = simulation.summary()["reference"]
    rate = fluid["conductivity"] / fluid["density"] / fluid["heat_capacity"] * (200 * np.pi) ** 2
    np.testing.assert_allclose(
        simulation.field("temperature") - 293.15, mode * np.exp(-rate * simulation.time), atol=4e-3
    )


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        ("temperature", lambda a: a.T, r"shape \(24, 20\), but needs \(20, 24\)"),
        ("temperature", lambda a: np.where(a == a[3, 5], np.nan, a), r"nan at the node \(5, 3\)"),
        ("temperature", lambda a: a - 600, "This run takes"),
        ("temperature", lambda a: a + 1j, "real numbers"),
        ("velocity", lambda a: a + [1e-3, np.inf], "velocity_y is inf"),
        ("density", lambda a: a, "follows from the other fields"),
    ],
)
def test_refused_array_changes_nothing(cavity, name, spoil, message):
    simulation = thermolb.Simulation(cavity, precision="double")
    simulation.step(100)
    before = simulation.field(name)
    with pytest.raises(thermolb.BadInput, match=message):
        simulation.set_field(name, spoil(before))
    np.testing.assert_array_equal(simulation.field(name), before)


def test_ctrl_c_from_a_thread_that_runs_meanwhile_leaves_the_simulation_usable(cavity):
    simulation = thermolb.Simulation(cavity)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.step(1e12)
    simulation.step(7)
    straight = thermolb.Simulation(cavity)
    straight.step(simulation.steps)
    np.testing.assert_array_equal(simulation.field("temperature"), straight.field("temperature"))


def test_divergence_is_raised(cavity):
    cavity.set("numerics", {"scheme": "paper", "tau": 0.504, "allow_unstable": True})
    with pytest.warns(thermolb.RunWarning, match="likely to diverge"), pytest.raises(thermolb.Diverged):
        thermolb.Simulation(cavity).step(5000)


def test_summary_has_the_doubts_of_a_run_and_allows_what_was_set(cavity):
    block = {"shape": "rectangle", "from": [0.01, 0.006], "to": [0.014, 0.01], "temperature": 350}
    walls = {"left": {"velocity": [0.4, 0], "temperature": 300}, "right": {"outlet": True}}
    keys = {"domain": {"cells": [24, 16], "size": 0.024}, "flow": {"gravity": 0, "buoyancy": "boussinesq"}}
    coarse = thermolb.Simulation(thermolb.Case.from_dict(keys | {"walls": walls, "obstacles": [block]}))
    coarse.step(2000)
    assert "allow no less than 300 K" in coarse.summary()["doubts"][0]

    simulation = thermolb.Simulation(cavity)
    simulation.set_field("temperature", simulation.field("temperature") + 500 * np.eye(*simulation.shape))
    assert simulation.summary()["doubts"] == []


def test_broken_field_is_raised_once_and_can_then_be_looked_at(cavity):
    """The steps look for divergence only now and then, and first after 16."""
    simulation = thermolb.Simulation(cavity.set("numerics", {"scheme": "paper", "tau": 0.504, "allow_unstable": True}))
    simulation.step(15)
    with pytest.raises(thermolb.Diverged, match="at step 15:"):
        simulation.field("temperature")
    assert np.isnan(simulation.field("temperature")).any() and simulation.steps == 15
    with pytest.raises(thermolb.Diverged):
        simulation.step(0)


@pytest.mark.parametrize("goal", [None, "transient", "steady"])
def test_solids_have_their_own_heat_capacity_unless_the_goal_is_steady(goal):
    """In five steps, the middle of the pane has not yet felt its surfaces."""
    keys = {"walls.left.temperature": 300, "walls.right.temperature": 300, "obstacles.1.heat_source": 1e5}
    simulation = thermolb.Simulation(shipped("layered-slab", **keys).set("run.goal", goal), precision="double")
    simulation.step(5)
    capacity = 1e5 * simulation.time / (simulation.field("temperature")[0, 32] - 300)
    assert capacity < 2.1e4 if goal == "steady" else capacity == pytest.approx(2.1e6, rel=1e-6)


def test_feedback_example_stops_the_convection():
    text = subprocess.check_output([sys.executable, SOURCE / "examples" / "feedback.py"], text=True)
    nusselt = [float(line.split()[-1]) for line in text.splitlines()]
    assert nusselt[0] > 1.5 and nusselt[-1] == pytest.approx(1, abs=1e-3)


def test_pickled_case_keeps_its_name_its_files_and_its_shape(tmp_path, monkeypatch):
    tall = thermolb.Case.parse("domain = {cells = [16, 32], size = 0.01}").set("domain.cells", "auto")
    masked = shipped("obstacles", title="a = b")
    monkeypatch.chdir(tmp_path)
    for case in (tall, masked, thermolb.Case()):
        twin = pickle.loads(pickle.dumps(case))
        assert (twin.to_toml(), twin._core.name()) == (case.to_toml(), case._core.name())
    x, y = thermolb.Simulation(pickle.loads(pickle.dumps(tall))).cell_widths.values()
    assert y.sum() == pytest.approx(2 * x.sum())


def test_process_pool_takes_cases_and_returns_results_and_errors(tmp_path, cavity):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(thermolb.run, cavity, output=tmp_path, steps=5, quiet=True).result().summary["steps"] == 5
        with pytest.raises(thermolb.BadInput, match="already holds"):
            pool.submit(thermolb.run, cavity, output=tmp_path, quiet=True).result()


def test_threads_write_their_runs_at_once(tmp_path, cavity):
    cavity.set("output.snapshot_steps", 1)
    with ThreadPoolExecutor(4) as pool:
        results = [*pool.map(lambda i: thermolb.run(cavity, output=tmp_path / str(i), steps=30, quiet=True), range(4))]
    assert all(result.snapshots.temperature.equals(results[0].snapshots.temperature) for result in results[1:])


def test_lists_of_tables_are_replaced_and_tables_taken_out():
    balls = [{"shape": "circle", "radius": radius} for radius in (1, 2, 3)]
    case = thermolb.Case.from_dict({"obstacles": balls, "walls.left.patches": [{"slip": True}, {"outlet": True}]})

    def says(case, **tables):
        return case.to_toml() == thermolb.Case.from_dict(tables).to_toml()

    assert says(case.set("walls.left", None), obstacles=balls)
    assert says(case.copy().set("obstacles", [{"shape": "box"}]), obstacles=[{"shape": "box"}])
    assert says(case.copy().set("obstacles.1", None), obstacles=balls[1:])
    assert says(case.copy().set("obstacles", None)) and says(case.set("obstacles", []))
    with pytest.raises(thermolb.BadInput, match="unknown key"):
        case.set("obstacle", None)


def test_unheated_water_takes_a_temperature_and_its_properties():
    """A wave decays with the conductivity and the heat capacity at 60 C, and the reference density."""
    keys = {"domain": {"cells": [32, 4], "size": 1e-3, "periodic": ["x", "y"]}, "fluid.name": "water"}
    simulation = thermolb.Simulation(thermolb.Case.from_dict(keys), precision="double")
    wave = np.tile(np.sin(2e3 * np.pi * simulation.coordinates["x"]), (4, 1))
    simulation.set_field("temperature", 333.15 + wave)
    np.testing.assert_allclose(simulation.field("temperature"), 333.15 + wave, atol=1e-3)
    simulation.step(0.1 / simulation.time_step // 1)
    decay = np.exp(-0.651 / (998.2 * 4185) * (2e3 * np.pi) ** 2 * simulation.time)
    np.testing.assert_allclose(simulation.field("temperature"), 333.15 + decay * wave, atol=0.01)
    with pytest.raises(thermolb.BadInput, match="fluid.table"):
        simulation.set_field("temperature", 400 + wave)
