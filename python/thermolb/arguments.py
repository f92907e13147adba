"""The arguments that several calls share."""

import os
import sys
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from typing import Literal

from . import _core
from .errors import BadInput

Folder = str | os.PathLike[str] | None
Precision = Literal["auto", "single", "double"]


def count(name: str, value: float, least: int = 0, most: int = 10**15) -> int:
    """A whole number, which may be written as 1e6."""
    if not isinstance(value, Real) or not least <= value <= most or value != int(value):
        raise BadInput(f"{name} must be a whole number from {least} to {most:g}, not {value!r}.")
    return int(value)


def options(device: str, precision: Precision, threads: int | None) -> _core.Options:
    if precision not in _core.Precision.__members__:
        raise BadInput(f"precision cannot be {precision!r}. Choose 'auto', 'single' or 'double'.")
    team = 0 if threads is None else count("threads", threads, 1, 1024)
    return _core.Options(device, _core.Precision[precision], team)


def printer(quiet: bool) -> Callable[[bool, bytes], None]:
    def show(is_progress: bool, text: bytes) -> None:
        if not quiet:
            print(text.decode(errors="replace"), end="", file=sys.stderr if is_progress else sys.stdout, flush=True)

    return show


def folder_for(output: Folder, name: str) -> Path:
    return (Path("results", name) if output is None else Path(output)).absolute()
