"""Runs seeded, plausible cases, and judges each by what needs no reference. A case fails if it diverges, or if it is
wrong without saying so."""

import argparse
import collections
import itertools
import json
import math
import shlex
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from plausible_cases import Drawing, Keys, write_inputs
from program import DEFAULT_PROGRAM, Refused, call

MIRRORED = {"left": "right", "right": "left"}


def as_flags(keys: Keys) -> list[str]:
    return [word for key, value in keys.items() for word in ("--set", f"{key}={json.dumps(value)}")]


def differ(ours: dict[str, float], theirs: dict[str, float], share: float, least: float) -> bool:
    """By over a share of the largest."""
    largest = max([least, *map(abs, ours.values())])
    return any(abs(value - theirs[name]) > share * largest for name, value in ours.items())


def temperatures(summary: Any) -> dict[str, float]:
    solids = {name: solid["mean"] for name, solid in summary.get("solid_temperature", {}).items()}
    return {"fluid": summary["mean_temperature"], **solids}


class Trial:
    def __init__(self, program: Path, seed: int, folder: Path, updates: float) -> None:
        self.program, self.seed, self.folder = program, seed, folder
        self.case = Drawing(seed, folder)
        self.keys = self.case.keys
        first = self.run(self.keys, "--steps", 1)
        is_steady = not self.case.varies and "initial.temperature" not in self.keys
        goal = {"run.goal": "steady" if is_steady else "transient", "run.spin_up": False}
        if is_steady:
            first = self.run(self.keys | goal, "--steps", 1)
        self.keys = self.keys | goal | {"run.end_time": f"{first['time'] * updates / first['node_updates']:.4g} s"}
        self.result = self.run(self.keys)
        reference = self.result["reference"]
        depth = reference["length"] if self.case.axes == 3 else 1
        self.least_heat = 0.1 * reference["conductivity"] * self.case.difference * depth
        self.least_mass = 0.1 * reference["density"] * reference["velocity"] * math.prod(self.case.size[1:])
        self.checks: list[str] = []  # that it was put to

    def run(self, keys: Keys, *flags: object, existing: str = "--overwrite") -> Any:
        output = self.folder / "results"
        words = (*as_flags(keys), *flags, "--device", "cpu", "--threads", 1, "--output", output, existing)
        call([self.program, "run", self.folder / "empty.toml", *words])
        return json.loads((output / "summary.json").read_text())

    def warns(self) -> bool:
        return bool(self.result["doubts"] or {"resolution", "thin_obstacle"} & {*self.result["warning_kinds"]})

    def disagrees_with(self, other: Any, share: float) -> bool:
        """A heat flow is infinite where two fixed temperatures meet, so this compares temperatures and vents."""
        ours, theirs = temperatures(self.result), temperatures(other)
        scale = max(self.case.difference, *(value - self.case.base for value in ours.values()))
        vents = (result.get("mass_flow", {}) for result in (self.result, other))
        is_off = any(abs(ours[name] - theirs[name]) > share * scale for name in ours)
        return is_off or (
            self.result["status"] == "steady" and differ(next(vents), next(vents), 3 * share, self.least_mass)
        )

    def faults_beside_others(self) -> Iterator[str]:
        """A steady state is compared with theirs, and a transient with theirs at the same time."""
        changes: dict[str, tuple[Keys, float]] = {
            "a finer grid": ({"domain.cells": [count * 3 // 2 for count in self.case.cells]}, 0.05)
        }
        if self.case.layout != "closed" and not (self.case.is_liquid() or self.result["boussinesq"]):
            keys = {"reference.temperature": self.case.base + self.case.difference}
            changes["another reference temperature"] = (keys, 0.02)
        for name, (change, share) in changes.items():
            try:
                other = self.run(self.keys | change)
            except Refused:
                continue
            if other["status"] == "diverged":
                yield f"it diverges with {name}"
            elif other["flow"] == self.result["flow"] and not other["doubts"]:
                self.checks.append(name)
                if self.disagrees_with(other, share):
                    yield f"{name} disagrees"

    def faults_of_steady_state(self) -> Iterator[str]:
        result = self.result
        passed_on = result.get("solid_temperature", {})
        flows = [flow for name, flow in result["heat_flow"].items() if name not in passed_on]
        flows += result.get("heat_source", {}).values()
        if abs(sum(flows)) > 3e-3 * max(self.least_heat, *map(abs, flows)):
            yield "its heat does not balance"
        flows = [*result.get("mass_flow", {}).values()]
        if flows and abs(sum(flows)) > 3e-3 * max(self.least_mass, *map(abs, flows)):
            yield "its mass does not balance"
        later = self.run(self.keys, "--steps", result["steps"] + 1, existing="--resume")
        if differ(result["heat_flow"], later["heat_flow"], 3e-3, self.least_heat):
            yield "it differs between odd and even steps"

    def faults(self) -> Iterator[str]:
        result, case = self.result, self.case
        if result["status"] == "diverged":
            yield result["message"]
            return
        if result["status"] == "steady":
            self.checks.append("balances and odd steps")
            yield from self.faults_of_steady_state()
        if not self.warns():
            yield from self.faults_beside_others()
        # The pressure of a sealed gas changes its temperature too.
        is_bounded = result["boussinesq"] or case.layout != "closed" or result["status"] == "steady"
        is_heated = any(key.endswith(("power", "heat_flux")) for key in case.keys)
        excess = max(
            case.base - result["min_temperature"],
            0 if is_heated else result["max_temperature"] - case.base - case.difference,
        )
        if (
            is_bounded
            and not result["doubts"]
            and excess > 0.04 * max(case.difference, result["max_temperature"] - case.base)
        ):
            yield "a temperature is out of bounds"

        briefly = ("--set", "initial.perturbation=0", "--steps", 200, "--precision", "double")
        ours, theirs = (self.run(Drawing(self.seed, self.folder, way).keys, *briefly) for way in (False, True))
        image = {MIRRORED.get(name, name): flow for name, flow in theirs.get("heat_flow", {}).items()}
        # A graded grid gives faces to edges from left to right, so its image may have other cells.
        has_same_cells = all(map(math.isclose, (ours["time"], *ours["grading"]), (theirs["time"], *theirs["grading"])))
        if has_same_cells:
            self.checks.append("its mirror image")
            if differ(ours["heat_flow"], image, 1e-2, self.least_heat):
                yield "its mirror image differs"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--count", type=int, default=500, help="of accepted cases")
    parser.add_argument("--first", type=int, default=1, help="the first seed")
    parser.add_argument("--updates", type=float, default=3e7, help="the most node updates of a case's own run")
    parser.add_argument("--inputs", type=Path, help="a folder in which to keep the table and the mesh that cases read")
    options = parser.parse_args()
    outcomes: collections.Counter[str] = collections.Counter()
    checks: collections.Counter[str] = collections.Counter()
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.inputs or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        write_inputs(folder)
        (folder / "empty.toml").touch()
        for seed in itertools.count(options.first):
            try:
                trial = Trial(options.program, seed, folder, options.updates)
            except Refused as refusal:
                print(f"{seed}: refused: {str(refusal).strip()[-150:]}", flush=True)
                continue
            faults = list(trial.faults())
            outcome = trial.result.get("flow", "diverged") + (", with a warning" if trial.warns() else "")
            print(f"{seed}: {trial.case.layout}, {trial.case.fluid}: {outcome}", flush=True)
            if faults:
                print(f"  FAILED: {'; '.join(faults)}\n  {shlex.join(as_flags(trial.keys))}", flush=True)
            failures += bool(faults)
            outcomes[outcome] += 1
            checks.update(trial.checks)
            if outcomes.total() == options.count:
                break
    print("; ".join(f"{count} {outcome}" for outcome, count in sorted(outcomes.items())))
    print("judged by " + "; ".join(f"{check}: {count}" for check, count in sorted(checks.items())))
    print(f"{options.count - failures} passed, {failures} failed")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
