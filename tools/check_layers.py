"""Checks that includes run one way, that only src/case spells the keys of a case file, and what CUDA 12 cannot read."""

import re
import sys
from collections.abc import Iterator

from program import SOURCE

# Each folder may include itself, those before it, and the public headers' errors and options.
LAYERS = (
    *("src/base", "kernels/common", "kernels/fluids", "kernels", "kernels/low_mach", "kernels/paper"),
    *("kernels/low_mach/boundary", "kernels/backend", "kernels/cpu", "kernels/cuda", "src/fluid", "src/shapes"),
    *("src/case", "src/plan", "src/boundary", "src/io", "src/solver", "src/diagnostics", "src/analysis", "src/run"),
    *("src/study", "src/api", "src/cli", "src/python"),
)
# But these may include only the folders that are named, beside themselves.
ONLY = {
    "kernels/paper": {"src/base", "kernels/common", "kernels/fluids", "kernels"},
    "src/shapes": {"src/base"},
    "src/io": {"src/base"},
    "src/python": set(),
}
NEVER = {"kernels/cuda": {"kernels/cpu"}, "kernels/low_mach/boundary": {"kernels/paper"}}
KEY = re.compile(r"\b(?:domain|fluid|reference|flow|walls|obstacles|initial|numerics|run|output|exact)\.(?!hpp|csv)\w+")
TEXT = re.compile(r'"(?:[^"\\\n]|\\.)*"')


def misplaced_includes() -> Iterator[str]:
    for path in (path for top in ("src", "kernels") for path in (SOURCE / top).rglob("*.[ch]*")):
        name = path.relative_to(SOURCE)
        if path.suffix == ".cmake":
            continue
        if (layer := str(name.parent)) not in LAYERS:
            yield f"{name} is in no layer"
            continue
        allowed = {layer, *ONLY.get(layer, LAYERS[: LAYERS.index(layer)])} - NEVER.get(layer, set())
        for folder in re.findall(r'#include "([\w/]+)/', path.read_text(encoding="utf-8")):
            used = folder if folder.startswith("kernels") else f"src/{folder}"
            if used not in {*allowed, "src/thermolb"}:
                yield f"{name} must not include from {used}/"


def main() -> int:
    offences = [*misplaced_includes()]
    offences += [
        f"{path.relative_to(SOURCE)} spells the key {key}: name it through src/case/keys.hpp"
        for path in (SOURCE / "src").rglob("*.[ch]pp")
        if path.parent.name != "case"
        for text in TEXT.findall(path.read_text(encoding="utf-8"))
        if not text.startswith('"thermolb ')  # an example of a command line
        for key in KEY.findall(text)
    ]
    offences += [
        f"{path.relative_to(SOURCE)} has a lambda with template parameters, which CUDA 12.4 mistranslates"
        for path in (SOURCE / "kernels").rglob("*.[ch]*")
        if path.parent.name != "cpu" and re.search(r"\]<\w", path.read_text(encoding="utf-8"))
    ]
    print(*offences or ["includes run one way, and keys stay in src/case"], sep="\n")
    return int(bool(offences))


if __name__ == "__main__":
    sys.exit(main())
