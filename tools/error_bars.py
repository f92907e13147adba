"""Runs converge on the benchmarks at several tolerances, and holds each error bar against the published value.

It needs Python 3.11.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import tomllib
from program import DEFAULT_PROGRAM, SOURCE, call


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tolerances", type=float, nargs="+")
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--skip", action="append", default=[], help="leave out the benchmarks with this in their name")
    parser.add_argument("--only", default="", help="take only those with this in their name")
    options = parser.parse_args()
    benchmarks = tomllib.loads((SOURCE / "cases" / "validation.toml").read_text(encoding="utf-8"))["benchmark"]
    shares = []
    for benchmark in benchmarks:
        if "converge" not in benchmark or any(text in benchmark["name"] for text in options.skip):
            continue
        if options.only not in benchmark["name"]:
            continue
        case = [SOURCE / "cases" / benchmark["case"], *(word for text in benchmark["set"] for word in ("--set", text))]
        with tempfile.TemporaryDirectory() as folder:
            for tolerance in options.tolerances:
                call(
                    [options.program, "converge", *case, "--tolerance", tolerance, "--output", folder, "--overwrite"],
                    allowed=(0, 1),
                )
                summary = json.loads((Path(folder) / "summary.json").read_text())
                for check in (check for check in benchmark["checks"] if "uncertainty" in check):
                    name = check["uncertainty"].removeprefix("uncertainty.")
                    ours = summary["nusselt"]["mean"] if name == "nusselt" else summary[name]
                    error = max(abs(ours - check["reference"]) - check.get("rounding", 0), 0) / ours
                    bar = summary["uncertainty"][name]
                    shares.append(error / bar)
                    print(
                        f"{benchmark['name']}, {tolerance:g}, {check['label']}: error {error:.1e}, bar {bar:.1e}",
                        flush=True,
                    )
    missed = sum(share > 1 for share in shares)
    print(f"the largest error is {max(shares):.2f} of its bar\n{len(shares) - missed} passed, {missed} failed")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
