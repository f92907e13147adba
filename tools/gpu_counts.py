"""Holds the CUDA kernels to their budgets of bytes, flops and registers, as the softgpu emulator counts them."""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from program import SOURCE, run_cavity

CELLS = 1024
STEPS = 2
STEP_KERNELS = ("bulk_kernel", "link_kernel", "wall_node_kernel", "wrap_kernel")

Budget = tuple[str, float, float, float]  # what, count, least, most


def profile(program: list[str], overrides: list[str], precision: str, steps: int) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "profile.json"
        emulator, binary = program
        flags = ("--device", "cuda", "--precision", precision, "--steps", steps)
        run_cavity([emulator, "--profile", path, "--", binary], overrides, *flags)
        return json.loads(path.read_text())


def kernel_budgets(program: list[str], scheme: str, precision: str) -> Iterator[Budget]:
    counts = profile(program, [f"domain.cells={CELLS}", f"numerics.scheme={scheme}"], precision, STEPS)
    kernels = [kernel for kernel in counts["kernels"] if any(name in kernel["name"] for name in STEP_KERNELS)]
    (bulk,) = (kernel for kernel in kernels if "bulk_kernel" in kernel["name"])
    low_mach, single = scheme == "low-mach", precision == "single"
    nodes = (CELLS if low_mach else CELLS + 1) ** 2

    def per_update(*names: str) -> float:
        return float(sum(kernel[name] / kernel["launches"] for kernel in kernels for name in names)) / nodes

    floor = 144 if single else 288
    unlimited = float("inf")
    yield (
        "bytes an update",
        32 * per_update("load_sectors", "store_sectors"),
        floor,
        floor * (1.03 if low_mach else 1.15),
    )
    yield "flops an update", per_update("fp32_flops", "fp64_flops"), 1, 300 if low_mach else unlimited
    slow = per_update("fp32_div", "fp64_div", "fp32_sqrt", "fp64_sqrt")
    yield "divisions and roots", slow, 1, 3 if low_mach else unlimited
    yield "registers", bulk["registers"], 1, (80 if single else 128) if low_mach else unlimited
    local = ("stack_bytes", "spill_store_bytes", "spill_load_bytes", "local_load_bytes", "local_store_bytes")
    yield "spilled and local bytes", sum(bulk[name] for name in local), 0, 0
    yield "store coalescing", bulk["store_coalescing"], 1, 1
    yield "load coalescing", bulk["load_coalescing"], 0.85 if low_mach else 0, 1
    if single:
        yield "double-precision operations", bulk["fp64_flops"] + bulk["fp64_div"] + bulk["fp64_sqrt"], 0, 0


def blocking_budget(program: list[str]) -> Budget:
    """Both runs end between the same two diagnostics, so the longer one must not block or copy more."""

    def calls(steps: int) -> int:
        counts = profile(program, ["domain.cells=32", "output.history_steps=1000"], "single", steps)
        # How many output buffers are freed at the end depends on the writer thread's pace.
        blocking = [count for name, count in counts["blocking_synchronisations"].items() if "Free" not in name]
        return int(sum(blocking) + sum(copies["count"] for copies in counts["copies"].values()))

    return "blocking calls and copies in 200 more steps", calls(500) - calls(300), 0, 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("softgpu", help="the emulator's run script")
    parser.add_argument("--program", default=str(SOURCE / "build" / "softgpu" / "thermolb"))
    options = parser.parse_args()
    program = [options.softgpu, options.program]
    groups = {
        f"{scheme}, {precision}": list(kernel_budgets(program, scheme, precision))
        for scheme in ("low-mach", "paper")
        for precision in ("single", "double")
    }
    groups["small grid"] = [blocking_budget(program)]
    failures = 0
    for group, budgets in groups.items():
        for what, count, least, most in budgets:
            within = least <= count <= most
            failures += not within
            print(f"{group:<17} {what:<44} {count:>8.4g}  in [{least:g}, {most:g}]  {'ok' if within else 'MISSED'}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
