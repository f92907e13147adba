"""Measures what a snapshot every two seconds costs a run on one thread, with a core to spare for the writer."""

import argparse
import statistics
from pathlib import Path

from program import DEFAULT_PROGRAM, run_cavity


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--cells", type=int, default=1024)
    options = parser.parse_args()

    def steps_a_second(steps: int, *overrides: str) -> float:
        flags = ("--device", "cpu", "--threads", 1, "--steps", steps)
        summary = run_cavity([options.program], [f"domain.cells={options.cells}", *overrides], *flags)
        return float(steps / summary["seconds"]["total"])

    flags = ("--device", "cpu", "--threads", 1, "--steps", 128)
    mlups = run_cavity([options.program], [f"domain.cells={options.cells}"], *flags)["mlups"]
    interval = 16 * max(1, round(2e6 * mlups / options.cells**2 / 16))
    steps = 3 * interval - 16  # so that three snapshots are taken, with the one at step 0
    costs = [1 - steps_a_second(steps, f"output.snapshot_steps={interval}") / steps_a_second(steps) for _ in range(3)]
    print(
        f"{options.cells} cells, a snapshot every {interval} steps: median cost {100 * statistics.median(costs):.1f} %"
    )
    print("each pair of runs:", ", ".join(f"{100 * cost:.1f} %" for cost in costs))


if __name__ == "__main__":
    main()
