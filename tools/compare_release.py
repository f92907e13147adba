"""Holds a change that should alter no result against an earlier commit: every shipped case on a small grid, file by
file and number by number."""

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np
from program import DEFAULT_PROGRAM, SOURCE, call

STEPS = 200
# What the clock, the machine or the wording of a message decides.
UNCOMPARED = {"mlups", "seconds", "memory", "version", "hardware", "message", "warnings"}

# The cases whose own grids are not small, with the Rayleigh or Reynolds numbers that the small ones can hold.
SMALL_GRIDS = {
    "cavity-1e8-4096": "domain.cells=64 flow.rayleigh=1e5",
    "cavity-1e8": "domain.cells=48 flow.rayleigh=1e5",
    "cube": "domain.cells=[24,24,24] flow.rayleigh=1e4",
    "layer-2d": "domain.cells=[64,32] flow.rayleigh=1e5",
    "layer": "domain.cells=[32,16,32] flow.rayleigh=1e4",
    "paper/cavity-1e5": "domain.cells=64 flow.rayleigh=1e3",
    "paper/cavity-1e6": "domain.cells=64 flow.rayleigh=1e3",
    "paper/cavity-1e7": "domain.cells=64 flow.rayleigh=1e3",
    "paper/cavity-1e8": "domain.cells=64 flow.rayleigh=1e3",
}
MEANS = "output.mean_fields=true run.average_from=0 output.history_steps=4 output.probes=[[0.001,0.002],[0.02,0.0135]]"
DRIVES = (
    "domain.cells=[45,30] walls.left.stretches.1.velocity=[0.03*cos(20*t),0.01] flow.heat_source=1e4*x*cos(20*t) "
    "walls.top.ambient_temperature=280+5*sin(20*t) walls.top.emissivity=0.9 walls.left.heat_flux=30*sin(20*t) "
    "obstacles.1.shape=circle obstacles.1.center=[0.02,0.02] obstacles.1.radius=0.007 obstacles.1.heat_flux=20 "
    "obstacles.1.angular_velocity=3 obstacles.2.shape=circle obstacles.2.center=[0.045,0.006] obstacles.2.radius=0.009 "
    "obstacles.2.conductivity=1 obstacles.2.heat_capacity=1e4 obstacles.2.heat_source=1e5 obstacles.2.heat_flux=7"
)
DUCT = "domain.cells=[15,15,15] flow.gravity=1 walls.back.velocity=[0,0,0.02] walls.front.outlet=true"


class Trial(NamedTuple):
    name: str
    case: str
    overrides: str = ""
    flags: str = f"--steps {STEPS}"
    command: str = "run"


# What no shipped case reaches in a few steps.
FURTHER_TRIALS = (
    Trial("drives, means and probes", "ventilated-room", f"{DRIVES} {MEANS}"),
    Trial("a mesh in a duct", "mesh", f"{DUCT} {MEANS}"),
    Trial(
        "a layer's means", "layer", f"{SMALL_GRIDS['layer']} {MEANS} output.slices.1.axis=x output.slices.1.steps=50"
    ),
    Trial("the paper's means", "paper/cavity-1e3", f"domain.cells=32 {MEANS} output.snapshot_steps=50 output.stride=3"),
    Trial("steady", "cavity", "domain.cells=24 flow.rayleigh=1e4", ""),
    Trial("steady solids", "conducting-block", "domain.cells=24 flow.rayleigh=1e4", ""),
    Trial("periodic", "thermal-wave", "domain.cells=[32,4]", ""),
    Trial("grid sequencing", "cavity", "domain.cells=64 flow.rayleigh=1e4", ""),
    Trial("converge", "cavity", "flow.rayleigh=1e4", "--tolerance 1e-3", "converge"),
    Trial("converge, solids", "layered-slab", "", "--tolerance 1e-2", "converge"),
    Trial("sweep", "tilted-box", "domain.cells=[48,24]", f"--steps {STEPS} --vary flow.tilt=0,40", "sweep"),
)


def build_release(commit: str) -> Path:
    """For the CPU alone, once, in the build folder."""
    folder = SOURCE / "build" / f"release-{commit}"
    if not (folder / "build" / "thermolb").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(["git", "-C", SOURCE, "archive", commit], check=True, stdout=subprocess.PIPE).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        options = (f"-DTHERMOLB_{name}=OFF" for name in ("CUDA", "MPI", "TESTS", "MODULE"))
        subprocess.run(["cmake", "-G", "Ninja", "-S", folder, "-B", folder / "build", *options], check=True)
        subprocess.run(["cmake", "--build", folder / "build", "--target", "thermolb_program"], check=True)
    return folder / "build" / "thermolb"


def shipped_trials(cases: Path) -> Iterator[Trial]:
    for path in sorted(cases.rglob("*.toml")):
        if (name := str(path.relative_to(cases).with_suffix(""))) != "validation":
            yield Trial(name, name, SMALL_GRIDS.get(name, ""))


def json_entries(value: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in UNCOMPARED:
                yield from json_entries(item, f"{place}/{key}")
    else:
        yield place, [math.nan if value is None else value]


def entries(path: Path) -> dict[str, Any]:
    """The arrays, the columns or the values of a file of results."""
    if path.suffix == ".json":
        return dict(json_entries(json.loads(path.read_text())))
    if path.suffix == ".csv":
        with path.open(newline="") as file:
            columns = zip(*csv.reader(file), strict=True)
            return {name: [cell or math.nan for cell in cells] for name, *cells in columns if name not in UNCOMPARED}
    with h5py.File(path) as file:
        return {name: file[name][...] for name in file}


def difference(released: Any, ours: Any, least_scale: float) -> float:
    """The largest, over the largest value. It is infinite if text differs, or only one of the two is a number."""
    try:
        a, b = np.asarray(released, float), np.asarray(ours, float)
    except ValueError:
        return 0 if released == ours else math.inf
    if np.array_equal(a, b, equal_nan=True):
        return 0
    if a.shape != b.shape or not np.array_equal(np.isnan(a), np.isnan(b)):
        return math.inf
    return float(np.nanmax(np.abs(a - b)) / max(np.nanmax(np.abs(a)), np.nanmax(np.abs(b)), least_scale))


def largest_difference(released: Path, ours: Path, patterns: tuple[str, ...]) -> tuple[float, str]:
    """With its place. We may write more than the release did, but not less."""
    found = [(0.0, "")]
    for path in (path for pattern in patterns for path in released.rglob(pattern)):
        name = path.relative_to(released)
        own = entries(ours / name) if (ours / name).exists() else {}
        for key, values in entries(path).items():
            least_scale = float(key.endswith(("mass_drift", "imbalance")))  # these are relative already
            found.append((difference(values, own[key], least_scale) if key in own else math.inf, f"{name} {key}"))
    return max(found, key=lambda pair: pair[0])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--commit", default="main", help="the commit to build and compare with")
    parser.add_argument("--released", type=Path, help="a program of a build folder, in the place of --commit")
    parser.add_argument("--device", default="cpu")
    parser.add_argument("--tolerance", type=float, default=1e-9, help="of a relative difference")
    parser.add_argument("--only", default="", help="the trials whose names hold this text")
    options = parser.parse_args()
    released = options.released or build_release(options.commit)
    cases = (released.parent / "cases").resolve()  # as they were released, for those must go on running

    def compare(trial: Trial, precision: str) -> bool:
        words = [word for text in trial.overrides.split() for word in ("--set", text)] + trial.flags.split()
        words += ["--precision", precision, "--device", options.device, "--threads", "1"]
        with tempfile.TemporaryDirectory() as scratch:
            folders = Path(scratch) / "released", Path(scratch) / "ours"
            for program, folder in zip((released, options.program), folders, strict=True):
                call([program, trial.command, cases / f"{trial.case}.toml", *words, "--output", folder], allowed=(0,))
            found = [largest_difference(*folders, kind) for kind in (("*fields.h5", "step-*.h5"), ("*.json", "*.csv"))]
        texts = (f"{gap:.1e} in {place}" if gap else "the same bits" for gap, place in found)
        print("{:<26} {:<7} fields: {}; numbers: {}".format(trial.name, precision, *texts), flush=True)
        return all(gap <= options.tolerance for gap, _ in found)

    trials = [trial for trial in (*shipped_trials(cases), *FURTHER_TRIALS) if options.only in trial.name]
    with ThreadPoolExecutor(2) as pool:
        passed = [*pool.map(compare, 2 * trials, len(trials) * ["single"] + len(trials) * ["double"])]
    print(f"{sum(passed)} of {len(passed)} runs agree within {options.tolerance:g}")
    return int(not (passed and all(passed)))


if __name__ == "__main__":
    sys.exit(main())
