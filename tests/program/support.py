"""Drives the program that the THERMOLB variable names, as a user would."""

import csv
import json
import os
import re
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np

PROGRAM = os.environ["THERMOLB"]
SOURCE = Path(__file__).resolve().parents[2]
CASES = SOURCE / "cases"
QUANTITIES = ("density", "velocity", "temperature", "pressure", "heat_flux")


def case(name, *overrides):
    return [CASES / f"{name}.toml", *(word for override in overrides for word in ("--set", override))]


def bare(*assignments):
    """A case that says no more than this."""
    return [os.devnull, *case("", *assignments)[1:]]


def obstacle(number=1, **keys):
    return [f"obstacles.{number}.{key.rstrip('_')}={value}" for key, value in keys.items()]


def plates(hot, cold):
    return f"walls.left.temperature={hot}", f"walls.right.temperature={cold}"


SMALL = case("cavity", "domain.cells=[24,21]", "flow.rayleigh=1e4")
SMALL_PAPER = case("paper/cavity-1e3", "domain.cells=[30,27]")
SPHERE = ("obstacles.1.shape=sphere", "obstacles.1.center=[0.45,0.3,0.25]", "obstacles.1.radius=0.13")
SMALL_VOLUME = case("cube", "domain.cells=[19,14,11]", "flow.rayleigh=1e4", *SPHERE)
CHAOS = case("layer-2d", "domain.cells=[48,48]", "flow.rayleigh=3e6", "run.statistics_tolerance=0.03")
STILL = ("flow.buoyancy=boussinesq", "flow.gravity=0", "fluid.thermal_conductivity=0.026")

DRIVEN_ROOM = case(
    "ventilated-room",
    *(
        "domain.cells=[45,30]",
        "walls.left.patches.1.velocity=[0.03*cos(20*t),0.01]",
        "flow.heat_source=1e4*x*cos(20*t)",
    ),
    *("walls.top.ambient_temperature=280+5*sin(20*t)", "walls.top.emissivity=0.9"),
    *obstacle(1, shape="circle", center="[0.02,0.02]", radius=0.007, angular_velocity=3, heat_flux=20),
    *obstacle(
        2, shape="circle", center="[0.045,0.008]", radius=0.009, conductivity=1, heat_capacity=1e4, heat_source=1e5
    ),
)

# Between them: both schemes, every wall kind, vents, obstacles and periodic directions, on uneven slabs.
ACROSS_SLABS = {
    "plain": case("cavity", "domain.cells=[21,53]", "flow.rayleigh=1e3"),
    "paper": case("paper/cavity-1e3", "domain.cells=[30,28]"),
    "paper-couette": case("paper/couette", "domain.cells=[9,28]", "initial.perturbation=1"),
    "paper-periodic": case("sound", "domain.cells=[18,25]", "initial.perturbation=0.1"),
    "walls": case("tilted-box", "domain.cells=[58,29]", "walls.right.slip=true", "walls.right.temperature="),
    "obstacles": case("obstacles", "domain.cells=[51,34]", "domain.periodic=[x,y]", "walls.top.temperature="),
    "room": DRIVEN_ROOM,
    "graded-room": [*DRIVEN_ROOM, "--set", "domain.grading=3"],
    "graded-volume": case(
        "cube",
        "domain.cells=[13,10,26]",
        "domain.grading=[2,2,4]",
        "flow.rayleigh=1e3",
        "domain.periodic=[z]",
        "initial.perturbation=1",
    ),
    "volume": case(
        "cube", "domain.cells=[13,10,26]", "flow.rayleigh=1e3", "walls.front.slip=true", "walls.top.slip=true"
    ),
    "periodic-volume": case(
        "spheres",
        *("domain.cells=[14,12,25]", "domain.periodic=[x,y,z]", "flow.gravity=0.001", "initial.perturbation=1"),
        *("obstacles.2.invert=false", "obstacles.2.center=[0.02,0.03,0.13]", "obstacles.2.radius=0.03"),
    ),
}


def command(*words, ranks=1):
    launcher = ["mpirun", "--oversubscribe", "--allow-run-as-root", "--mca", "btl", "self,vader", "-n", ranks]
    return [str(word) for word in (*(launcher if ranks > 1 else []), PROGRAM, *words)]


def thermolb(*words, status=0, ranks=1, **options):
    result = subprocess.run(command(*words, ranks=ranks), capture_output=True, text=True, timeout=900, **options)
    assert result.returncode == status, result.stdout + result.stderr
    return result


def run(folder, *words, device="cpu", **options):
    thermolb("run", *words, "--output", folder, "--device", device, **options)
    return summary(folder)


def launch(folder, *words, ranks=1):
    words = command("run", *words, "--output", folder, "--device", "cpu", ranks=ranks)
    return subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def has(feature):
    return f"{feature:<6}not built in" not in thermolb("--version").stdout


if has("rays"):
    ACROSS_SLABS |= {
        "radiating-room": [*ACROSS_SLABS["graded-room"], "--set", "radiation.emissivity=0.8"],
        "radiating-rotating-volume": case(
            "cube",
            *("domain.cells=[9,8,26]", "flow.rayleigh=1e3", "domain.periodic=[z]", "initial.perturbation=1"),
            *("radiation.emissivity=0.8", "flow.ekman=0.05"),
        ),
    }


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def column(path, name):
    return np.array([float(row[name]) for row in table(path)])


def refusal(*words):
    return thermolb("check", *words, status=2).stderr


def fields(path):
    with h5py.File(path / "fields.h5" if path.is_dir() else path) as file:
        return {name: file[name][...] for name in QUANTITIES if name in file}


def assert_same_fields(a, b, tolerance=0.0):
    ours, theirs = fields(a), fields(b)
    assert ours and ours.keys() == theirs.keys()
    for name, values in ours.items():
        np.testing.assert_allclose(values, theirs[name], rtol=0, atol=tolerance * np.nanmax(np.abs(values)))


def assert_fields_as_stored(folder, stored, tolerance):
    then, now = fields(stored), fields(folder)
    with h5py.File(stored / "fields.h5") as old, h5py.File(folder / "fields.h5") as new:
        if "pressure_share" not in old.attrs:  # the pressure as it was run, and the density at that pressure
            mean = old.attrs["mean_pressure"]
            real = mean + new.attrs["pressure_share"] * (then["pressure"] - mean)
            then |= {"pressure": real, "density": then["density"] * real / then["pressure"]}
    for name, values in then.items():
        np.testing.assert_allclose(now[name], values, rtol=0, atol=tolerance * np.nanmax(np.abs(values)))


def assert_same_run(a, b):
    for name in ("fields.h5", "mean-fields.h5"):
        if (a / name).exists():
            assert_same_fields(a / name, b / name)
    for path in a.glob("*.csv"):
        assert path.read_text() == (b / path.name).read_text()
    timings = {"mlups": 0, "seconds": 0, "memory": 0}
    assert summary(a) | timings == summary(b) | timings


def assert_split_equals_straight(folder, words, steps, device):
    extras = case("", "output.history_steps=4", "output.probes=[[0.02,0.03]]", "output.mean_fields=true")[1:]
    words = [*words, *extras, "--set", "run.average_from=0.001"]
    assert "statistics" in run(folder / "straight", *words, "--steps", steps, device=device)
    for stop in (steps // 3, steps // 2 + 1, steps):
        run(folder / "split", *words, "--steps", stop, "--resume", device=device)
    assert_same_run(folder / "straight", folder / "split")


def assert_ranks_agree(folder, words, steps, device, precision="double"):
    words = [*words, "--set", "output.snapshot_steps=10", "--set", "output.stride=3", "--steps", steps]
    words += ["--set", "output.probes=[[0.01,0.0125],[0.04,0.02]]"]
    is_volume = any(re.fullmatch(r"domain.cells=\[\d+,\d+,\d+\]", str(word)) for word in words)
    series = ["snapshots", *(["slices/slice_1", "slices/slice_2"] if is_volume else [])]
    if is_volume:
        words += case("", *(f"output.slices.{key}" for key in ("1.axis=x", "1.steps=10", "2.axis=z", "2.steps=10")))[1:]
    alone = run(folder / "1", *words, "--precision", precision, device=device)
    for ranks in (2, 3):
        shared = run(folder / str(ranks), *words, "--precision", precision, device=device, ranks=ranks)
        assert shared["ranks"] == ranks
        for name in ("fields.h5", *(f"{name}/step-000000000010.h5" for name in series)):
            assert_same_fields(folder / "1" / name, folder / str(ranks) / name)
        for path in (*(folder / "1").glob("[pl]*.csv"), folder / "1" / "quick-look.png"):
            assert path.read_bytes() == (folder / str(ranks) / path.name).read_bytes()
        np.testing.assert_allclose([*shared["heat_flow"].values()], [*alone["heat_flow"].values()], 1e-10, 1e-10)
        ours, theirs = (table(folder / name / "history.csv")[-1] for name in (str(ranks), "1"))
        for name in (name for name in ours if name.startswith("integral.")):
            np.testing.assert_allclose(float(ours[name]), float(theirs[name]), 1e-9, 1e-12)
        np.testing.assert_allclose(shared["pressure_ratio"], alone["pressure_ratio"], 1e-13)
