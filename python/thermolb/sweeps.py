"""One case at many values, as a table."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import pandas as pd

from . import _core
from .arguments import Folder, Precision, count, folder_for, options, printer
from .case import CaseLike, as_typed, core_of
from .errors import BadInput, RunWarning
from .results import Result


def _lists(vary: Mapping[str, Iterable[Any]]) -> list[tuple[str, list[str]]]:
    if not isinstance(vary, Mapping) or not vary:
        raise BadInput('a sweep needs keys and their values, as in {"flow.rayleigh": [1e4, 1e5, 1e6]}.')
    for key, values in vary.items():
        if not isinstance(key, str) or isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise BadInput(f"each key of a sweep needs a list of values, and {key!r} has {values!r}.")
    return [(key, [as_typed(key, value) for value in values]) for key, values in vary.items()]


def _groups(pair: Sequence[str] | Sequence[Sequence[str]]) -> list[list[str]]:
    if isinstance(pair, str):
        return [pair.split(",")]
    keys = [key for key in pair if isinstance(key, str)]
    if keys and len(keys) < len(pair):
        raise BadInput(f"pair must be a list of keys, or a list of such lists, not {pair!r}.")
    return [keys] if keys else [list(group) for group in pair]


def sweep(
    case: CaseLike,
    vary: Mapping[str, Iterable[Any]],
    output: Folder = None,
    *,
    pair: Sequence[str] | Sequence[Sequence[str]] = (),
    converge: bool = False,
    tolerance: float | None = None,
    max_cells: int | None = None,
    jobs: int | Literal["auto"] = 1,
    from_rest: bool = False,
    steps: float | None = None,
    resume: bool = False,
    overwrite: bool = False,
    wall_time: float | None = None,
    device: str = "auto",
    precision: Precision = "auto",
    threads: int | None = None,
    quiet: bool = False,
) -> pd.DataFrame:
    """As `thermolb sweep`. It returns sweep.csv, and warns if a point is missing or not to be trusted. The table's
    attrs hold its "folder", and under "scaling" the rows of sweep-laws.csv."""
    if not converge and (tolerance is not None or max_cells is not None):
        raise BadInput("tolerance and max_cells belong to a convergence study. Add converge=True, or take them out.")
    core = core_of(case)
    folder = folder_for(output, core.name() + "-sweep")
    points = _core.SweepOptions(
        _lists(vary),
        _groups(pair),
        (5e-4 if tolerance is None else tolerance) if converge else None,
        None if max_cells is None else count("max_cells", max_cells, 8, 32768),
        0 if jobs == "auto" else count("jobs", jobs, 1, 1024),
        from_rest,
        None if steps is None else count("steps", steps),
    )
    how = _core.RunOptions(folder, options(device, precision, threads), resume, overwrite, wall_time)
    is_whole = _core.sweep(core, how, printer(quiet), points)

    result = Result(folder)
    table = result.table("sweep")
    laws = result.table("sweep-laws").to_dict("records") if (folder / "sweep-laws.csv").exists() else []
    table.attrs.update(folder=str(folder), scaling=laws)
    if not is_whole:
        warnings.warn("the sweep stopped early. Repeat it with resume=True to go on.", RunWarning, stacklevel=2)
    elif doubtful := list(table["folder"][~table["trusted"]]):
        text = f"do not trust {'; '.join(doubtful)}. The columns 'doubts' and 'message' say why."
        warnings.warn(text, RunWarning, stacklevel=2)
    return table
