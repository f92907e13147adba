"""Runs the thermolb program for the scripts in this folder."""

import json
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[1]
DEFAULT_PROGRAM = SOURCE / "build" / "release" / "thermolb"


class Refused(Exception):
    """Exit status 2, with the program's message."""


def call(command: Sequence[object], allowed: Sequence[int] = (0, 3)) -> None:
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    if result.returncode == 2:
        raise Refused(result.stderr)
    if result.returncode not in allowed:
        raise RuntimeError(result.stderr)


def run_cavity(program: Sequence[object], overrides: Iterable[str], *flags: object) -> Any:
    """The summary of a run of cases/cavity.toml, which may have diverged."""
    settings = [word for override in overrides for word in ("--set", override)]
    with tempfile.TemporaryDirectory() as folder:
        call([*program, "run", SOURCE / "cases" / "cavity.toml", *settings, *flags, "--output", folder])
        return json.loads((Path(folder) / "summary.json").read_text())


def bench(program: Path, *flags: object) -> Any:
    """The records of thermolb bench."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bench.json"
        call([program, "bench", *flags, "--json", path])
        return json.loads(path.read_text())["records"]
