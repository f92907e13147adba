"""Holds the CUDA kernels to their budgets of bytes, flops, registers and waits, as the softgpu emulator counts them."""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from program import SOURCE, call

CELLS = {2: 1024, 3: 128}  # along each side, by the number of axes
BAND = {2: 128, 3: 32}
STEP_KERNELS = ("pass_kernel", "bulk_kernel", "wall_node_kernel", "wrap_kernel")
OUTPUT_KERNELS = ("window_kernel",)  # of snapshots
STEPS_BETWEEN_LOOKS = 256  # the fewest, in a long run on this grid
BLOCK = """[domain]
cells = 1024
[flow]
rayleigh = 1e6
[walls.left]
temperature = 960
[walls.right]
temperature = 240
[[obstacles]]
shape = "rectangle"
from = [0.32, 0.32]
to = [0.68, 0.68]
"""
CYLINDER = """domain.cells = [96, 96, 96]
fluid.name = "water"
flow.rayleigh = 1e5
walls = {bottom.temperature = "45 C", top.temperature = "35 C"}
obstacles = [{shape = "cylinder", axis = "y", center = [0.5, 0.5, 0.5], radius = 0.5, invert = true}]
"""
CONDUCTOR = BLOCK.replace("0.32", "0.21").replace("0.68", "0.79") + "conductivity_ratio = 5\n"
LOCAL = ("stack_bytes", "spill_store_bytes", "spill_load_bytes", "local_load_bytes", "local_store_bytes")

Budget = tuple[str, float, float, float]  # what, count, least, most


class Emulated(NamedTuple):
    emulator: Path
    program: Path

    def profile(self, *words: object, output: Path | None = None) -> Any:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "profile.json"
            tail = ("--device", "cuda", "--output", output or Path(folder) / "results")
            call(
                [self.emulator, "--profile", path, "--", self.program, *words, *tail],
                allowed=(0, 1) if output else (0,),
            )
            return json.loads(path.read_text())


class Setting(NamedTuple):
    """One way to step the cavity, and the most that it may take for each update."""

    name: str
    precision: str
    depth: int
    distinct_bytes: float
    warp_bytes: float
    flops: float
    divisions: float  # and roots
    registers: float
    overrides: tuple[str, ...] = ()
    obstacle: bool = False
    axes: int = 2


RARER = ("fluid.eos=carnahan-starling",)
GRADED = ("domain.grading=4",)
ROTATING = ("flow.ekman=1e-2",)
PAPER = ("numerics.scheme=paper",)
SETTINGS = (
    Setting("4 steps a pass", "single", 4, 19, 26, 290, 5.8, 128),
    Setting("1 step a pass", "single", 1, 76, 97, 230, 4.6, 64),
    Setting("1 step a pass", "double", 1, 136, 154, 220, 4.6, 128),
    Setting("2 steps a pass", "double", 2, 68, 79, 235, 4.9, 168),
    Setting("an obstacle", "single", 1, 1.1 * 76, 101, 230, 4.6, 64, obstacle=True),
    Setting("a rarer fluid", "single", 1, 1.1 * 76, 97, 270, 5.7, 80, RARER),
    Setting("graded, 4 steps", "single", 4, 19, 34, 390, 5.8, 168, GRADED),
    Setting("graded, 1 step", "single", 1, 76, 101, 300, 4.6, 96, GRADED),
    Setting("graded, 2 steps", "double", 2, 68, 87, 315, 4.9, 208, GRADED),
    Setting("paper", "single", 1, 1.15 * 144, 195, 500, 6.3, 80, PAPER),
    Setting("paper", "double", 1, 1.15 * 288, 370, 510, 6.3, 168, PAPER),
    Setting("3D", "single", 1, 122, 170, 600, 6.8, 128, axes=3),
    Setting("3D, 2 steps", "single", 2, 60, 100, 760, 8.6, 168, axes=3),
    Setting("3D, graded, 2 steps", "single", 2, 60, 112, 1070, 8.6, 168, GRADED, axes=3),
    Setting("3D, Boussinesq", "single", 1, 122, 170, 530, 3.4, 128, ("flow.buoyancy=boussinesq",), axes=3),
    Setting("3D, a rarer fluid", "single", 1, 122, 183, 730, 9.3, 128, RARER, axes=3),
    Setting("3D, graded", "single", 1, 122, 177, 850, 6.8, 128, GRADED, axes=3),
    Setting("3D, rotating, graded", "single", 2, 60, 112, 1110, 8.6, 168, (*ROTATING, *GRADED), axes=3),
    Setting("3D", "double", 1, 1.1 * 208, 302, 650, 7.5, 232, axes=3),
)


def cells_of(axes: int) -> str:
    return f"domain.cells={[CELLS[axes]] * axes}"


class Counts:
    """Of all the kernels that a run keeps launching."""

    def __init__(self, emulated: Emulated, setting: Setting) -> None:
        with tempfile.NamedTemporaryFile("w", suffix=".toml") as file:
            print(BLOCK, file=file, flush=True)
            case = file.name if setting.obstacle else SOURCE / "cases" / "cavity.toml"
            overrides = [word for text in (cells_of(setting.axes), *setting.overrides) for word in ("--set", text)]
            flags = (
                "--precision",
                setting.precision,
                "--steps",
                setting.depth,
                "--pass",
                f"{setting.depth}x{BAND[setting.axes]}",
            )
            kernels = emulated.profile("run", case, *overrides, *flags)["kernels"]
        self.kernels = [kernel for kernel in kernels if not any(name in kernel["name"] for name in OUTPUT_KERNELS)]
        (self.main,) = (kernel for kernel in kernels if any(name in kernel["name"] for name in STEP_KERNELS[:2]))
        self.depth = setting.depth
        self.nodes: int = (CELLS[setting.axes] + (setting.name == "paper")) ** setting.axes

    def per_update(self, *names: str) -> float:
        def steps(kernel: Any) -> int:
            return self.depth if any(name in kernel["name"] for name in STEP_KERNELS) else STEPS_BETWEEN_LOOKS

        each = (kernel[name] / kernel["launches"] / steps(kernel) for kernel in self.kernels for name in names)
        return float(sum(each)) / self.nodes


def kernel_budgets(emulated: Emulated, setting: Setting) -> Iterator[Budget]:
    counts = Counts(emulated, setting)
    paper = setting.name == "paper"
    checked = [counts.main] if paper else counts.kernels
    yield "bytes, distinct sectors", 32 * counts.per_update("load_sectors", "store_sectors"), 16, setting.distinct_bytes
    yield (
        "bytes, warp sectors",
        32 * counts.per_update("warp_load_sectors", "warp_store_sectors"),
        16,
        setting.warp_bytes,
    )
    yield "flops", counts.per_update("fp32_flops", "fp64_flops"), 100, setting.flops
    slow = counts.per_update("fp32_div", "fp64_div", "fp32_sqrt", "fp64_sqrt")
    yield "divisions and roots", slow, 1, setting.divisions
    yield "registers", max(kernel["registers"] for kernel in checked), 1, setting.registers
    yield "spilled and local bytes", sum(kernel[name] for kernel in checked for name in LOCAL), 0, 0
    if setting.axes == 3:  # compute capability 8.6 has 99 KiB for a block, of which 48 can be declared
        yield "shared bytes", counts.main["static_shared_bytes"], 1, 48 * 1024
    if paper:
        yield "store coalescing", counts.main["store_coalescing"], 1, 1
    if setting.precision == "single":
        doubles = ("fp64_flops", "fp64_div", "fp64_sqrt")
        yield "double-precision operations", sum(kernel[name] for kernel in checked for name in doubles), 0, 0


def list_budgets(emulated: Emulated, text: str, most_bytes: float) -> Iterator[Budget]:
    """What one more step takes in a case with lists, and its distinct bytes over those without its obstacles."""
    with tempfile.NamedTemporaryFile("w", suffix=".toml") as file:
        print(text, file=file, flush=True)
        words = ("run", file.name, "--precision", "single", "--pass", "1x32")
        shorter, longer = (emulated.profile(*words, "--steps", steps)["kernels"] for steps in (1, 2))
        plain = emulated.profile(*words, "--set", "obstacles=", "--steps", 1)["kernels"]

    def total(kernels: Any, *names: str) -> float:
        return float(sum(kernel[name] for kernel in kernels for name in names))

    sectors = ("load_sectors", "store_sectors")
    of_pass = total([kernel for kernel in plain if "pass_kernel" in kernel["name"]], *sectors)
    yield "launches in a step", total(longer, "launches") - total(shorter, "launches"), 3, 3
    yield "bytes over the plain ones", (total(longer, *sectors) - total(shorter, *sectors)) / of_pass, 0.5, most_bytes
    yield "spilled and local bytes", total(longer, *LOCAL), 0, 0


def radiation_budgets(emulated: Emulated) -> Iterator[Budget]:
    """The start has one exchange. The lists' other kernels count too, which makes it an upper bound."""
    settings = ("--set", cells_of(3), "--set", "radiation.emissivity=0.8", "--precision", "single", "--pass", "2x32")
    kernels = emulated.profile("run", SOURCE / "cases" / "cavity.toml", *settings, "--steps", 2)["kernels"]

    def sectors(name: str) -> float:
        own = (kernel for kernel in kernels if name in kernel["name"])
        return float(
            sum((kernel["warp_load_sectors"] + kernel["warp_store_sectors"]) / kernel["launches"] for kernel in own)
        )

    yield "warp bytes over 16 steps'", sectors("boundary_kernel") / (8 * sectors("pass_kernel")), 0.001, 0.1


def memory_budgets(emulated: Emulated) -> Iterator[Budget]:
    """The card has so many bytes for each node, and a run that needs more fails. In 2D a snapshot takes 28."""
    for axes, room in ((2, 78 + 28), (3, 120)):
        with tempfile.TemporaryDirectory() as folder:
            card = [emulated.emulator, "--memory", room * CELLS[axes] ** axes / 2**30, "--", emulated.program]
            flags = ("--device", "cuda", "--precision", "single", "--pass", "1x128", "--steps", 0, "--output", folder)
            call([*card, "run", SOURCE / "cases" / "cavity.toml", "--set", cells_of(axes), *flags])
            yield f"a {axes}D run in {room} bytes a node", float((Path(folder) / "fields.h5").exists()), 1, 1


def waits(profile: Any) -> int:
    # How many output buffers are made and freed depends on the writer thread's pace.
    calls = profile["blocking_synchronisations"].items()
    return int(sum(count for name, count in calls if "Free" not in name and "Malloc" not in name))


def bytes_copied(profile: Any) -> int:
    return int(sum(copies["bytes"] for copies in profile["copies"].values()))


def waiting_budgets(emulated: Emulated) -> Iterator[Budget]:
    """What a longer run takes beyond a shorter one, with mean fields and probes."""
    extras = ("output.mean_fields=true", "run.average_from=0", "output.probes=[[0.2,0.3],[0.7,0.5]]")
    overrides = ("domain.cells=16", "flow.rayleigh=1e3", "output.history_steps=304", *extras)
    words = [
        "run",
        SOURCE / "cases" / "cavity.toml",
        "--pass",
        "4x16",
        *(w for text in overrides for w in ("--set", text)),
    ]
    # The first run has the kernels translated, which would pass for a card so slow that it needs shorter batches.
    _, shorter, longer = (emulated.profile(*words, "--steps", 304 * rows) for rows in (0, 2, 8))
    # A slow start can still add a wait or two to either run, but each row adds a whole number.
    yield "waits in a row of the history", round((waits(longer) - waits(shorter)) / 6), 1, 1
    yield "bytes copied in a row", (bytes_copied(longer) - bytes_copied(shorter)) / 6, 1, 512


def drive_budgets(emulated: Emulated) -> Iterator[Budget]:
    """A wall that changes in time must not make the card wait for the host."""
    overrides = ("domain.cells=[16,4]", "output.history_steps=304")
    words = ["run", SOURCE / "cases" / "thermal-wave.toml", *(w for text in overrides for w in ("--set", text))]
    runs = (emulated.profile(*words, "--steps", 304 * rows) for rows in (0, 2, 8))
    # The host also waits for events, but only while it is four batches ahead, so the card has work meanwhile.
    _, shorter, longer = (waits(run) - run["blocking_synchronisations"].get("cudaEventSynchronize", 0) for run in runs)
    yield "waits in a row of the history", round((longer - shorter) / 6), 1, 1


def acceleration_budgets(emulated: Emulated) -> Iterator[Budget]:
    """The same for the second grid of a convergence study, on which the acceleration runs."""
    case = [SOURCE / "cases" / "cavity.toml", "--set", "flow.rayleigh=1e3", "--set", "output.history_steps=4"]
    with tempfile.TemporaryDirectory() as folder:
        first = Path(folder) / "first"
        call(
            [emulated.program, "converge", *case, "--device", "cpu", "--max-cells", 30, "--output", first],
            allowed=(0, 1),
        )
        for later in sorted(first.glob("cells-*"))[1:]:
            shutil.rmtree(later)

        def second_grid(end_time: float) -> tuple[Any, int]:
            study = shutil.copytree(first, Path(folder) / str(end_time))
            flags = ("--resume", "--pass", "4x16", "--set", f"run.end_time={end_time}")
            profile = emulated.profile("converge", *case, *flags, output=study)
            return profile, json.loads((study / "summary.json").read_text())["steps"] // 4

        (shorter, few), (longer, many) = second_grid(0.2), second_grid(0.8)
    proposals = sum(kernel["launches"] for kernel in longer["kernels"] if "propose_kernel" in kernel["name"])
    yield "proposals on the card", proposals, 3, math.inf
    yield "waits in an accelerated row", (waits(longer) - waits(shorter)) / (many - few), 0.9, 1
    yield "bytes copied in such a row", (bytes_copied(longer) - bytes_copied(shorter)) / (many - few), 1, 512


def coverage_budgets(emulated: Emulated) -> Iterator[Budget]:
    """The kernels in the program's symbols, beside those that bench --verify launches."""
    symbols = subprocess.run(["nm", "-C", emulated.program], capture_output=True, text=True, check=True).stdout
    names = (line[19:] for line in symbols.splitlines() if line[17] in "TtWw" and "[clone" not in line)
    kernels = {name for name in names if re.match(r"(void )?thermolb::kernels::cuda::[\w() :]*_kernel[<(]", name)}
    with tempfile.NamedTemporaryFile() as file:
        words = ("bench", "--verify", "--device", "cuda", "--cells", 16, "--repeats", 1, "--seconds", 0.001)
        call([emulated.emulator, "--profile", file.name, "--", emulated.program, *words], allowed=(0,))
        profiled = json.loads(Path(file.name).read_text())["kernels"]
    launched = {kernel["name"] for kernel in profiled}
    of_lists = [kernel for kernel in profiled if "boundary_kernel" in kernel["name"]]
    for name in sorted(kernels - launched):
        print("not launched:", name, file=sys.stderr)
    yield "kernels in the program", len(kernels), 1, math.inf
    yield "kernels that it leaves out", len(kernels - launched), 0, 0
    yield "local bytes of all lists", sum(kernel[name] for kernel in of_lists for name in LOCAL), 0, 0
    passes = [kernel for kernel in profiled if "pass_kernel" in kernel["name"]]
    yield "local bytes of all passes", sum(kernel[name] for kernel in passes for name in LOCAL), 0, 0


def print_instructions(emulated: Emulated) -> None:
    """A copy of the emulator that counts a fused multiply-add as one, and so counts instructions for flops."""
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(emulated.emulator.parent, Path(folder) / "softgpu")
        for path in (copy, *copy.rglob("*")):
            path.chmod(path.stat().st_mode | 0o200)
        table = copy / "translator" / "instructions.py"
        if '"flops", 2)' not in table.read_text():
            raise RuntimeError(f"{table.name} no longer says what a fused operation counts")
        table.write_text(table.read_text().replace('"flops", 2)', '"flops", 1)'))
        for setting in SETTINGS:
            if not setting.obstacle and "a rarer fluid" not in setting.name:
                counts = Counts(emulated._replace(emulator=copy / "run"), setting)
                instructions = counts.per_update("fp32_flops", "fp64_flops")
                print(f"{setting.name}, {setting.precision}: {instructions:.1f} arithmetic instructions", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("softgpu", type=Path, help="the emulator's run script")
    parser.add_argument("--program", type=Path, default=SOURCE / "build" / "softgpu" / "thermolb")
    parser.add_argument("--instructions", action="store_true", help="count arithmetic instructions instead")
    options = parser.parse_args()
    emulated = Emulated(options.softgpu, options.program)
    if options.instructions:
        print_instructions(emulated)
        return 0

    groups = {"bench --verify": coverage_budgets(emulated)}
    groups |= {f"{setting.name}, {setting.precision}": kernel_budgets(emulated, setting) for setting in SETTINGS}
    groups |= {
        "a third conductor": list_budgets(emulated, CONDUCTOR, 1.25),
        "a cylindrical cell": list_budgets(emulated, CYLINDER, 1.25),
        "radiation": radiation_budgets(emulated),
        "memory": memory_budgets(emulated),
        "run": waiting_budgets(emulated),
        "driven run": drive_budgets(emulated),
        "converge": acceleration_budgets(emulated),
    }
    failures = 0
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results: Iterator[list[Budget]] = pool.map(list, groups.values())
        for group, budgets in zip(groups, results, strict=True):
            for what, count, least, most in budgets:
                within = least <= count <= most
                failures += not within
                verdict = "ok" if within else "MISSED"
                print(f"{group:<26} {what:<30} {count:>8.4g}  in [{least:g}, {most:g}]  {verdict}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
