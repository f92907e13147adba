"""Measures where the low-Mach scheme diverges (map), and tries the planner on a seeded sample of cavities (sample)."""

import argparse
import itertools
import math
import random
import re
import sys
from pathlib import Path
from typing import Any

from program import DEFAULT_PROGRAM, Refused, run_cavity

CPU = ("--device", "cpu", "--threads", 1)


def cavity(rayleigh: float, eps: float, prandtl: float, cells: int) -> list[str]:
    walls = [f"walls.left.temperature={600 * (1 + eps)}", f"walls.right.temperature={600 * (1 - eps)}"]
    return [f"flow.rayleigh={rayleigh}", f"fluid.prandtl={prandtl}", f"domain.cells={cells}", *walls]


def peak_speed(prandtl: float) -> float:
    """Over U_ref, as the planner estimates it."""
    return 0.3 / math.sqrt(prandtl * (prandtl + 0.25))


def measure_map(program: Path) -> int:
    print("Pr    eps   the larger of the cell Reynolds and Peclet numbers, on 48 x 48 cells for 30 turnovers")
    for prandtl, eps in itertools.product((0.1, 0.71, 10), (0.1, 0.6, 0.8)):
        outcomes = []
        for number in (16, 32, 64, 128):
            rayleigh = (48 * number / (peak_speed(prandtl) * max(1, prandtl))) ** 2
            overrides = [*cavity(rayleigh, eps, prandtl, 48), f"run.end_time={30 / peak_speed(prandtl)}"]
            status = run_cavity([program], overrides, *CPU, "--allow-unstable")["status"]
            outcomes.append(f"{number}: {'diverged' if status == 'diverged' else 'held'}")
        print(f"{prandtl:<5} {eps:<5} {', '.join(outcomes)}", flush=True)
    return 0


def run_within(program: Path, overrides: list[str], updates: float) -> Any:
    cells = run_cavity([program], overrides, *CPU, "--steps", 0)["cells"]
    return run_cavity([program], overrides, *CPU, "--steps", int(min(updates / math.prod(cells), 1e5)))


def try_sample(program: Path, count: int, updates: float) -> int:
    draw = random.Random(1809)
    failures = 0
    for _ in range(count):
        rayleigh, prandtl = 10 ** draw.uniform(2, 8), 10 ** draw.uniform(-1, 1)
        eps, cells = draw.choice([0.01, 0.8, draw.uniform(0.01, 0.8)]), draw.choice([24, 32, 48, 64, 96])
        overrides, advice = cavity(rayleigh, eps, prandtl, cells), []
        try:
            summary = run_within(program, overrides, updates)
        except Refused as refusal:
            advice = re.findall(r"--set (\S+)", str(refusal).partition("stable with")[2])
            summary = run_within(program, overrides + advice, updates)
        failures += summary["status"] == "diverged"
        print(
            f"Ra {rayleigh:<8.2g} eps {eps:<5.2g} Pr {prandtl:<5.2g} {cells:>3} cells: {summary['status']}",
            f"at t* = {summary['time_star']:.3g}" + (f", after the advice {' '.join(advice)}" if advice else ""),
            flush=True,
        )
    print(f"{count - failures} passed, {failures} failed")
    return int(failures > 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("map", "sample"))
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--count", type=int, default=60, help="of cases in the sample")
    parser.add_argument("--updates", type=float, default=2e8, help="the most node updates for one case of the sample")
    options = parser.parse_args()
    if options.what == "map":
        return measure_map(options.program)
    return try_sample(options.program, options.count, options.updates)


if __name__ == "__main__":
    sys.exit(main())
