"""Times the low-Mach scheme on the CPU against another build (against, converge, sliced), over grid sizes (sizes),
with radiation or rotation (physics), and beside other work (crowded). A shared machine's speed drifts, so the sides of
a ratio take turns, and the median counts."""

import argparse
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from program import DEFAULT_PROGRAM, SOURCE, bench, call, run_cavity

PRECISIONS = ("single", "double")
STUDIES = (("cavity.toml", "1e6", 5e-4), ("boussinesq.toml", "1e7", 1e-3))


def rates(program: Path, grids: Sequence[int], precision: str, threads: int, *others: object) -> dict[int, float]:
    flags = ("--cells", ",".join(map(str, grids)), "--precision", precision, "--threads", threads, *others)
    records = bench(program, "--device", "cpu", "--seconds", 0.3, "--repeats", 1, *flags)
    return {record["cells"]: record["mlups"] for record in records}


def report(label: str, pairs: Sequence[tuple[float, float]]) -> None:
    ratios = [a / b for a, b in pairs]
    a, b = (statistics.median(side) for side in zip(*pairs, strict=True))
    spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
    print(f"{label}: {a:.4g} / {b:.4g}, ratio {statistics.median(ratios):.2f} ({spread})", flush=True)


def compare(label: str, ours: Callable[[], float], other: Callable[[], float], rounds: int) -> None:
    report(label, [(ours(), other()) for _ in range(rounds)])


def converge_seconds(program: Path, case: str, *flags: object) -> float:
    """Of one thread, so that it is the CPU's time too."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        call(
            [
                program,
                "converge",
                SOURCE / "cases" / case,
                *flags,
                "--device",
                "cpu",
                "--threads",
                1,
                "--output",
                folder,
            ]
        )
        return time.perf_counter() - start


def studies(program: Path, other: Path, rounds: int) -> None:
    """This build plans its grids, and the other takes the case's equal cells."""
    for case, rayleigh, tolerance in STUDIES:
        words = (case, "--set", f"flow.rayleigh={rayleigh}", "--tolerance", tolerance)
        ours = partial(converge_seconds, program, *words, "--set", "domain.cells=auto")
        compare(f"seconds for {case} at Ra = {rayleigh}", ours, partial(converge_seconds, other, *words), rounds)


def against(program: Path, other: Path, rounds: int, axes: int) -> None:
    grids, precisions = ((256, 4096), PRECISIONS) if axes == 2 else ((64, 256), PRECISIONS[:1])
    shape = ("--dimensions", axes)
    sides = ((program, *shape), (program, *shape, "--grading", 4), (other, *shape))
    for precision, threads in itertools.product(precisions, (1, 2)):
        runs = [[rates(side, grids, precision, threads, *flags) for side, *flags in sides] for _ in range(rounds)]
        for cells, (i, kind) in itertools.product(grids, enumerate(("equal", "graded"))):
            pairs = [(run[i][cells], run[-1][cells]) for run in runs]
            report(f"MLUPS on {cells} {kind} cells, {precision}, {threads} threads", pairs)


def user_seconds(sides: Sequence[Sequence[object]], cells: int, steps: int) -> list[float]:
    """Of cubes that run at once. Each side is a program and its further flags."""
    settings = (f"domain.cells={[cells] * 3}", "flow.rayleigh=1e5", f"output.history_steps={steps}")
    words = ["run", SOURCE / "cases" / "cube.toml", *(word for text in settings for word in ("--set", text))]
    words += ["--device", "cpu", "--threads", 1, "--precision", "single", "--steps", steps]
    with tempfile.TemporaryDirectory() as folder:
        commands = ([side, *words, *flags, "--output", f"{folder}/{i}"] for i, (side, *flags) in enumerate(sides))
        quiet = subprocess.DEVNULL
        runs = [subprocess.Popen(list(map(str, command)), stdout=quiet, stderr=quiet) for command in commands]
        ends = [os.wait4(run.pid, 0) for run in runs]
    if any(status != 0 for _, status, _ in ends):
        raise RuntimeError(f"a run of {cells} cells a side failed")
    return [usage.ru_utime for _, _, usage in ends]


def sliced_rates(sides: Sequence[Sequence[object]], cells: int, steps: int, rounds: int) -> list[list[float]]:
    """The sides share one core in time slices, so they see the same machine however fast its speed drifts."""
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    runs = [
        zip(user_seconds(sides, cells, 2 + steps), user_seconds(sides, cells, 2), strict=True) for _ in range(rounds)
    ]
    return [[cells**3 * steps / (busy - idle) / 1e6 for busy, idle in run] for run in runs]


def sliced(program: Path, other: Path, rounds: int) -> None:
    sides = ((program,), (program, "--set", "domain.grading=4"), (other,))
    for cells, steps in ((64, 1000), (192, 60)):
        mlups = sliced_rates(sides, cells, steps, rounds)
        for i, kind in enumerate(("equal", "graded")):
            report(f"MLUPS on a cube of {cells} {kind} cells", [(run[i], run[-1]) for run in mlups])


def physics(program: Path, rounds: int) -> None:
    settings = ("radiation.emissivity=0.8", "flow.ekman=1e-2")
    mlups = sliced_rates([*((program, "--set", setting) for setting in settings), (program,)], 128, 1000, rounds)
    for i, setting in enumerate(settings):
        report(f"MLUPS on a cube of 128 cells with {setting}", [(run[i], run[-1]) for run in mlups])


def sizes(program: Path, rounds: int, axes: int) -> None:
    grids = (128, 256, 512, 1024, 4096, 8192) if axes == 2 else (32, 48, 64, 96, 128, 192, 256, 384)
    large, largest = grids[-2:]
    for precision in PRECISIONS:
        runs = [rates(program, grids, precision, 2, "--dimensions", axes) for _ in range(rounds)]
        medians = {cells: statistics.median(run[cells] for run in runs) for cells in grids}
        print(
            f"{precision}, MLUPS of two threads:", ", ".join(f"{cells}: {rate:.0f}" for cells, rate in medians.items())
        )
        for cells, other in ((large, max(medians, key=medians.__getitem__)), (largest, large)):
            report(f"  {cells} over {other}", [(run[cells], run[other]) for run in runs])


def crowded(program: Path, rounds: int) -> None:
    """It is meant for a machine, or an affinity mask, of two cores."""

    def run(threads: int) -> float:
        summary = run_cavity([program], [], "--device", "cpu", "--threads", threads, "--steps", 16000)
        return float(summary["node_updates"] / summary["seconds"]["total"] / 1e6)

    def beside_busy_process(threads: int) -> float:
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
            try:
                return run(threads)
            finally:
                busy.kill()

    def side_by_side() -> float:
        with ThreadPoolExecutor(2) as pool:
            return min(pool.map(run, (2, 2)))

    busy = "MLUPS beside a busy process, two threads over one"
    compare(busy, partial(beside_busy_process, 2), partial(beside_busy_process, 1), rounds)
    compare(
        "MLUPS of the slower of two runs of two threads, over one thread alone", side_by_side, partial(run, 1), rounds
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("against", "converge", "sliced", "physics", "sizes", "crowded"))
    parser.add_argument("other", type=Path, nargs="?", help="the other build's program")
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--dimensions", type=int, choices=(2, 3), default=2, help="of against and sizes")
    options = parser.parse_args()
    if (options.what in ("against", "converge", "sliced")) != (options.other is not None):
        parser.error("against, converge and sliced need the other build's program, and the other modes take none")
    if options.what == "against":
        against(options.program, options.other, options.rounds, options.dimensions)
    elif options.what == "converge":
        studies(options.program, options.other, options.rounds)
    elif options.what == "sliced":
        sliced(options.program, options.other, options.rounds)
    elif options.what == "physics":
        physics(options.program, options.rounds)
    elif options.what == "sizes":
        sizes(options.program, options.rounds, options.dimensions)
    else:
        crowded(options.program, options.rounds)


if __name__ == "__main__":
    main()
