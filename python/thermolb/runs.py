"""Whole runs and convergence studies, into a folder of results."""

import json
import warnings
from pathlib import Path

from . import _core
from .arguments import Folder, Precision, count, folder_for, options, printer
from .case import CaseLike, core_of
from .errors import Diverged, RunWarning
from .results import Result


def _result(folder: Path, text: str, quiet: bool) -> Result:
    summary = json.loads(text)
    if summary["status"] == "diverged":
        raise Diverged(summary["message"])
    for text in [*(summary.get("warnings", []) if quiet else []), *filter(None, [summary.get("message")])]:
        warnings.warn(text, RunWarning, stacklevel=3)
    return Result(folder)


def run(
    case: CaseLike,
    output: Folder = None,
    *,
    steps: float | None = None,
    resume: bool = False,
    overwrite: bool = False,
    wall_time: float | None = None,
    device: str = "auto",
    precision: Precision = "auto",
    threads: int | None = None,
    quiet: bool = False,
) -> Result:
    """As `thermolb run`. Ctrl-C saves a checkpoint before it raises KeyboardInterrupt."""
    core = core_of(case)
    folder = folder_for(output, core.name())
    how = _core.RunOptions(folder, options(device, precision, threads), resume, overwrite, wall_time)
    last_step = None if steps is None else count("steps", steps)
    return _result(folder, _core.run(core, how, printer(quiet), last_step), quiet)


def converge(
    case: CaseLike,
    output: Folder = None,
    *,
    tolerance: float = 5e-4,
    max_cells: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    wall_time: float | None = None,
    device: str = "auto",
    precision: Precision = "auto",
    threads: int | None = None,
    quiet: bool = False,
) -> Result:
    """As `thermolb converge`. If it misses the tolerance, it warns, and summary["converged"] is false."""
    core = core_of(case)
    folder = folder_for(output, core.name() + "-converge")
    how = _core.RunOptions(folder, options(device, precision, threads), resume, overwrite, wall_time)
    cells = None if max_cells is None else count("max_cells", max_cells, 8, 32768)
    return _result(folder, _core.converge(core, how, printer(quiet), tolerance, cells), quiet)
