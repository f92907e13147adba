"""Measures where the low-Mach scheme diverges (map), and tries the planner on cavities with no numerical setting: a
seeded sample of its range (sample), that range's extremes (corners), and the hardest cases that it accepts (edge)."""

import argparse
import itertools
import math
import random
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from program import DEFAULT_PROGRAM, Refused, run_cavity

CPU = ("--device", "cpu", "--threads", 1)

CHEAP_UPDATES = 2e9  # a few seconds, in which most small cases settle


def peak_speed(prandtl: float) -> float:
    """Of a boundary layer, over U_ref, as the planner estimates it."""
    return 0.3 / math.sqrt(prandtl * (prandtl + 0.25))


class Cavity(NamedTuple):
    rayleigh: float
    eps: float
    prandtl: float
    cells: int
    axes: int = 2

    def overrides(self) -> list[str]:
        walls = [f"walls.left.temperature={600 * (1 + self.eps)}", f"walls.right.temperature={600 * (1 - self.eps)}"]
        cells = f"domain.cells={[self.cells] * self.axes}"
        return [f"flow.rayleigh={self.rayleigh}", f"fluid.prandtl={self.prandtl}", cells, *walls]

    def turnover(self) -> float:
        """In t*: the time to cross the cavity, or a twentieth of the diffusion time if that is less."""
        return min(1 / peak_speed(self.prandtl), math.sqrt(self.rayleigh) * self.prandtl / 20)

    def __str__(self) -> str:
        return f"Ra {self.rayleigh:<8.2g} eps {self.eps:<5.2g} Pr {self.prandtl:<5.2g} {self.cells:>3} cells"


def measure_map(program: Path, turnovers: float, axes: int) -> int:
    cells, numbers = (48, [32, 64, 128, 256]) if axes == 2 else (32, [64, 128, 256])
    print(f"Pr    eps   the larger of the cell Reynolds and Peclet numbers, on {cells} cells a side")
    for prandtl, eps in itertools.product((0.1, 0.71, 10), (0.1, 0.6, 0.8)):
        outcomes = []
        for number in numbers:
            cavity = Cavity((cells * number / (peak_speed(prandtl) * max(1, prandtl))) ** 2, eps, prandtl, cells, axes)
            overrides = [*cavity.overrides(), f"run.end_time={turnovers * cavity.turnover()}"]
            status = run_cavity([program], overrides, *CPU, "--allow-unstable")["status"]
            outcomes.append(f"{number}: {'diverged' if status == 'diverged' else 'held'}")
        print(f"{prandtl:<5} {eps:<5} {', '.join(outcomes)}", flush=True)
    return 0


def sample(count: int) -> Iterator[Cavity]:
    draw = random.Random(1809)
    for _ in range(count):
        rayleigh, prandtl = 10 ** draw.uniform(2, 8), 10 ** draw.uniform(-1, 1)
        eps, cells = draw.choice([0.01, 0.8, draw.uniform(0.01, 0.8)]), draw.choice([24, 32, 48, 64, 96])
        yield Cavity(rayleigh, eps, prandtl, cells)


def corners() -> Iterator[Cavity]:
    for eps, rayleigh, prandtl in itertools.product((0.8, 0.01), (1e2, 1e8), (0.1, 10)):
        yield Cavity(rayleigh, eps, prandtl, 32)


def edge(count: int) -> Iterator[Cavity]:
    """Fast flows of dense, cold gas, each on the coarsest grid that is not refused."""
    draw = random.Random(8683)
    for _ in range(count):
        rayleigh, prandtl = 10 ** draw.uniform(6.5, 8), 10 ** draw.uniform(-1, 0)
        eps = draw.choice([0.8, draw.uniform(0.3, 0.8)])
        most_cell_reynolds = 160 / (2 * eps)  # as in src/plan/correlations.hpp
        cells = max(16, math.ceil(peak_speed(prandtl) * math.sqrt(rayleigh) / most_cell_reynolds))
        yield Cavity(rayleigh, eps, prandtl, cells)


def run_out(program: Path, overrides: list[str], least_time: float, most_updates: float) -> Any:
    """Runs until the flow settles, or else for `least_time` and for as long as it is cheap."""
    first_step = run_cavity([program], overrides, *CPU, "--steps", 1)
    time_per_update = first_step["time_star"] / first_step["node_updates"]
    end_time = min(max(least_time, CHEAP_UPDATES * time_per_update), most_updates * time_per_update)
    return run_cavity([program], [*overrides, f"run.end_time={end_time}"], *CPU)


def try_planner(program: Path, cavities: Iterable[Cavity], turnovers: float, updates: float) -> int:
    outcomes = []
    for cavity in cavities:
        advice = []
        try:
            summary = run_out(program, cavity.overrides(), turnovers * cavity.turnover(), updates)
        except Refused as refusal:
            advice = re.findall(r"--set (\S+)", str(refusal).partition("stable with")[2])
            summary = run_out(program, cavity.overrides() + advice, turnovers * cavity.turnover(), updates)
        outcomes.append(summary.get("flow", "diverged"))
        print(
            f"{cavity}: {outcomes[-1]} after {summary['time_star'] / cavity.turnover():.0f} turnovers"
            + (f", with the advice {' '.join(advice)}" if advice else ""),
            flush=True,
        )
    print(", ".join(f"{outcomes.count(name)} {name}" for name in ("steady", "unsteady", "developing")))
    failures = outcomes.count("diverged")
    print(f"{len(outcomes) - failures} passed, {failures} failed")
    return int(failures > 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("map", "sample", "corners", "edge"))
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--count", type=int, default=60, help="of cases in the sample or on the edge")
    parser.add_argument("--turnovers", type=float, default=30, help="the least that a case runs, unless it settles")
    parser.add_argument(
        "--updates", type=float, default=math.inf, help="the most node updates for one case, but not of the map"
    )
    parser.add_argument("--dimensions", type=int, choices=(2, 3), default=2, help="of the map")
    options = parser.parse_args()
    if options.what == "map":
        return measure_map(options.program, options.turnovers, options.dimensions)
    cavities = {"sample": sample(options.count), "corners": corners(), "edge": edge(options.count)}[options.what]
    return try_planner(options.program, cavities, options.turnovers, options.updates)


if __name__ == "__main__":
    sys.exit(main())
