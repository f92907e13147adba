"""What lies where in a folder of results."""

import json
import re
from pathlib import Path
from typing import Any

import h5py

from .errors import BadInput

SUMMARY_FORMAT_VERSION = 1
FIELD_FORMAT_VERSION = 4


def read_summary(folder: Path) -> dict[str, Any]:
    """Empty for a sweep, and for a run that has not ended yet."""
    path = folder / "summary.json"
    if not path.is_file():
        if any((folder / name).exists() for name in ("history.csv", "sweep.csv")):
            return {}
        raise BadInput(f"{folder} holds no results. Name a folder that thermolb wrote.")
    try:
        summary = dict(json.loads(path.read_text(encoding="utf-8")))
    except (TypeError, ValueError) as error:
        raise BadInput(f"{path} is no summary of thermolb's ({error}). Run again with --resume to write it.") from None
    if summary.get("format_version", 1) > SUMMARY_FORMAT_VERSION:
        raise BadInput(f"{path} needs a newer thermolb.")
    return summary


def free_fall_time(summary: dict[str, Any]) -> float | None:
    """In seconds, if the flow is buoyant. Earlier releases did not write it."""
    if not summary.get("rayleigh") or "reference" not in summary:
        return None
    reference = summary["reference"]
    viscous_time = reference["length"] ** 2 * reference["density"] / reference["viscosity"]
    return float(viscous_time * (summary["prandtl"] / summary["rayleigh"]) ** 0.5)


def unguarded(text: str) -> str:
    """A cell of a table, without the apostrophe that keeps a spreadsheet from reading it as a formula."""
    return re.sub(r"\A'(?=[-=+@\t\r])", "", text)


def last_run(folder: Path, summary: dict[str, Any]) -> Path:
    """The folder itself, or in a convergence study that of its finest grid."""
    return folder / str(summary["grids"][-1]["folder"]) if summary.get("grids") else folder


def step_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("step-*.h5"))


def slice_files(folder: Path) -> dict[str, list[Path]]:
    series = {place.name: step_files(place) for place in sorted(folder.glob("slices/*"))}
    return {name: files for name, files in series.items() if files}


def open_field_file(path: Path) -> h5py.File:
    file = h5py.File(path)
    if file.attrs["format_version"] > FIELD_FORMAT_VERSION:
        file.close()
        raise BadInput(f"{path} needs a newer thermolb.")
    return file
