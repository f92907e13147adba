"""Counts what the model of a card needs of each stepping kernel, and prints the table of src/solver/card_model.cpp.
It needs the CUDA toolkit's cuobjdump and nvdisasm."""

import argparse
import itertools
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from gpu_counts import BAND, GRADED, PAPER, RARER, Counts, Emulated, Setting
from program import SOURCE

KERNELS = {"lean": (), "graded_lean": GRADED, "general": RARER, "graded_general": GRADED + RARER}
Instruction = tuple[int, str]  # its address and its text


def machine_code(program: Path) -> dict[str, list[Instruction]]:
    def output(*words: object, text: str = "") -> str:
        return subprocess.run(list(map(str, words)), input=text, capture_output=True, text=True, check=True).stdout

    parts = re.split(r"Function : (\S+)", output("cuobjdump", "--dump-sass", program))[1:]
    names = output("c++filt", text="\n".join(parts[::2])).splitlines()
    lines = (re.findall(r"/\*([0-9a-f]{4,5})\*/ +(.*?) *;", code) for code in parts[1::2])
    return {name: [(int(at, 16), text) for at, text in code] for name, code in zip(names, lines, strict=True)}


def shortest_way(code: list[Instruction]) -> list[str]:
    """Through one turn of the march, to its last store. That is the way of a warp which has no walls."""

    def target(text: str) -> int | None:
        branch = re.search(r"\bBRA\b.*0x([0-9a-f]+)$", text)
        return int(branch[1], 16) if branch else None

    stores = [at for at, text in code if "STG" in text]
    loops = [(to, at) for at, text in code if (to := target(text)) is not None and to < stores[0] < at]
    start, end = min(loops, default=(0, stores[-1]), key=lambda loop: (loop[0], loop[1]))
    last = max(at for at in stores if at <= end)
    ways: dict[int, list[str]] = {start: []}
    for (at, text), (after, _) in itertools.pairwise(code):
        if at not in ways or at >= last:
            continue
        way = [*ways[at], text]
        goes_on = not re.fullmatch(r"BRA 0x\w+|EXIT", text)
        for to in (target(text), after if goes_on else None):
            if to is not None and to > at and (to not in ways or len(way) < len(ways[to])):
                ways[to] = way
    return ways[last]


def settings() -> Iterator[tuple[str, Setting]]:
    for axes, precision in itertools.product((2, 3), ("single", "double")):
        deepest = {(2, "single"): 4, (2, "double"): 2, (3, "single"): 2}.get((axes, precision), 1)
        for kernel, overrides in (KERNELS | ({"paper": PAPER} if axes == 2 else {})).items():
            for depth in (1, 2, 4)[: (deepest if "lean" in kernel else 1).bit_length()]:
                yield kernel, Setting(kernel, precision, depth, 0, 0, 0, 0, 0, overrides, axes=axes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("softgpu", type=Path, help="the emulator's run script")
    parser.add_argument("--program", type=Path, default=SOURCE / "build" / "softgpu" / "thermolb")
    options = parser.parse_args()
    code = machine_code(options.program)
    for kernel, setting in settings():
        counts = Counts(Emulated(options.softgpu, options.program), setting)
        sectors = "warp_" if setting.depth > 1 else ""  # the rims of a deep pass need not be in the cache
        traffic = 32 * counts.per_update(f"{sectors}load_sectors", f"{sectors}store_sectors")
        turns = 1 if kernel == "paper" else BAND[setting.axes] + 2 * setting.depth
        each = counts.main["threads"] / counts.main["launches"] * turns / counts.nodes / setting.depth
        way = shortest_way(code[counts.main["name"]])
        is_single = setting.precision == "single"
        arithmetic = sum(bool(re.search(rf"\b{'F' if is_single else 'D'}(ADD|MUL|FMA)\b", text)) for text in way)
        row = (setting.axes, str(is_single).lower(), f"Kernel::{kernel}", setting.depth, f"{traffic:.1f}")
        print(
            f"KernelCounts{{{', '.join(map(str, row))}, {each * len(way):.0f}, {each * arithmetic:.0f}}},", flush=True
        )


if __name__ == "__main__":
    main()
