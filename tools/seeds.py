"""Holds the standard error of a time mean against the scatter of the means over many seeds of a chaotic layer."""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from program import DEFAULT_PROGRAM, SOURCE, call

LAYER = ("domain.cells=[64,32]", "flow.rayleigh=3e6")


def mean_and_error(program: Path, seed: int, overrides: list[str]) -> tuple[float, float]:
    words = [word for text in (*LAYER, *overrides, f"initial.seed={seed}") for word in ("--set", text)]
    with tempfile.TemporaryDirectory() as folder:
        call([program, "run", SOURCE / "cases" / "layer-2d.toml", *words, "--output", folder], allowed=(0,))
        nusselt = json.loads((Path(folder) / "summary.json").read_text())["statistics"]["nusselt"]
    return nusselt["mean"], nusselt["standard_error"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    runs = [mean_and_error(options.program, seed, options.set) for seed in range(1, options.count + 1)]
    means, errors = zip(*runs, strict=True)
    overall = statistics.mean(means)
    within = sum(abs(mean - overall) <= 2 * error for mean, error in runs)
    print(f"Nu {overall:.4g}: {within} of {len(runs)} means lie within two of their standard errors")
    print(f"the means scatter by {statistics.stdev(means):.3g}; the median error is {statistics.median(errors):.3g}")


if __name__ == "__main__":
    main()
