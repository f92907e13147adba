"""Reading what thermolb writes."""

import csv
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Record = dict[str, Any]

FIELD_FORMAT_VERSION = 1


class BadSource(Exception):
    """Something that the user can put right."""


def plain(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def read_records(path: Path) -> list[Record]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(records: list[Record], name: str) -> Array:
    return np.array([float(record[name]) if record[name] not in ("", None) else np.nan for record in records])


@dataclass(frozen=True)
class Fields:
    """Lengths are over L, and the rest over its reference value."""

    x: Array
    y: Array
    values: dict[str, Array]
    time: float

    @staticmethod
    def read(path: Path, most_points: int = 1024) -> "Fields":
        with h5py.File(path) as file:
            if file.attrs["format_version"] > FIELD_FORMAT_VERSION:
                raise BadSource(f"{path} needs a newer thermolb")
            every = slice(None, None, -(-max(len(file["x"]), len(file["y"])) // most_points))
            length = file.attrs["reference_length"]
            values = {
                name: file[name][every, every].astype(float) / file.attrs[f"reference_{name}"]
                for name in ("density", "velocity", "temperature", "pressure")
                if name in file
            }
            return Fields(file["x"][every] / length, file["y"][every] / length, values, file.attrs["time_star"])


@dataclass(frozen=True)
class Run:
    folder: Path
    summary: Record

    def table(self, name: str) -> list[Record]:
        path = self.folder / name
        return read_records(path) if path.exists() else []

    def snapshots(self) -> list[Path]:
        return sorted((self.folder / "snapshots").glob("step-*.h5"))

    @property
    def title(self) -> str:
        rayleigh = self.summary.get("rayleigh", 0)
        name = plain(self.summary.get("title", self.folder.name))
        return name + (f", Ra = {rayleigh:.3g}" if rayleigh else "")


def find_runs(folder: Path) -> list[Run]:
    """The run in a folder, the finest grid of a convergence study, or every point of a sweep."""
    if (folder / "sweep.csv").exists():
        points = (folder / row["folder"] for row in read_records(folder / "sweep.csv"))
        return [run for point in points if (point / "summary.json").exists() for run in find_runs(point)]
    if (folder / "summary.json").exists():
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        return find_runs(folder / summary["grids"][-1]["folder"]) if "grids" in summary else [Run(folder, summary)]
    if (folder / "history.csv").exists():
        return [Run(folder, {})]  # still running
    raise BadSource(f"{folder} holds no results. Name a folder that thermolb wrote, or a file from thermolb bench.")


def read_bench(path: Path) -> list[Record]:
    try:
        records = read_records(path) if path.suffix == ".csv" else json.loads(path.read_text("utf-8"))["records"]
        column(records, "mlups")
    except (KeyError, TypeError, ValueError) as error:
        raise BadSource(f"{path} is not a file from thermolb bench. For a run, name its folder.") from error
    return list(records)
