"""Measures what a snapshot every two seconds costs a run on one thread, with a core to spare for the writer."""

import argparse
import statistics
from pathlib import Path
from typing import Any

from program import DEFAULT_PROGRAM, run_cavity


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--cells", type=int, default=1024)
    options = parser.parse_args()

    def run(steps: int, *overrides: str) -> Any:
        flags = ("--device", "cpu", "--threads", 1, "--steps", steps)
        return run_cavity([options.program], [f"domain.cells={options.cells}", *overrides], *flags)

    interval = 16 * max(1, round(2e6 * run(128)["mlups"] / options.cells**2 / 16))
    steps = 3 * interval - 16  # so that three snapshots are taken, with the one at step 0
    pairs = [(run(steps)["seconds"], run(steps, f"output.snapshot_steps={interval}")["seconds"]) for _ in range(3)]
    print(f"{options.cells} cells, a snapshot every {interval} steps")
    for name, costs in (
        (
            "share of the run spent on snapshots",
            [(busy["output"] - idle["output"]) / busy["total"] for idle, busy in pairs],
        ),
        (
            "loss in the overall rate, with the machine's noise",
            [1 - idle["total"] / busy["total"] for idle, busy in pairs],
        ),
    ):
        print(f"{name}: median {statistics.median(costs):.1%} of", ", ".join(f"{cost:.1%}" for cost in costs))


if __name__ == "__main__":
    main()
