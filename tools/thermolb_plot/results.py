"""Reading what thermolb writes."""

import csv
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Record = dict[str, Any]

FIELD_FORMAT_VERSION = 3
PLANE_AXES = {"x": ("z", "y"), "y": ("x", "z"), "z": ("x", "y")}  # across and up, in a plane across each axis
LENGTH_NAMES = {"x": "width", "y": "height", "z": "depth"}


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


class Cut(NamedTuple):
    """A plane across an axis, at a position over L or else in the middle."""

    axis: str
    position: float | None = None

    @staticmethod
    def parse(text: str) -> "Cut":
        axis, equals, position = (part.strip() for part in text.lower().partition("="))
        try:
            if axis in PLANE_AXES:
                return Cut(axis, float(position) if equals else None)
        except ValueError:
            pass
        raise BadSource(f"--slice cannot be '{text}'. Write an axis and a position over L, as in z=0.25.")

    def nearest(self, nodes: Array, length: float) -> int:
        if self.position is None:
            return len(nodes) // 2
        if not 0 <= self.position <= length * (1 + 1e-9):
            raise BadSource(f"{self.axis}={self.position:g} is outside the domain, which reaches from 0 to {length:g}.")
        return int(np.argmin(np.abs(nodes - self.position)))


@dataclass(frozen=True)
class Fields:
    """A plane. Lengths are over L, and the rest over its reference value. Vectors go across, up and through."""

    x: Array
    y: Array
    values: dict[str, Array]
    time: float
    axes: str = "xy"  # the names of what runs across and up
    place: str = ""  # of a plane in three dimensions

    @staticmethod
    def read(path: Path, most_points: int = 1024, cut: Cut | None = None) -> "Fields":
        """Without a cut, a volume gives its middle plane across z."""
        with h5py.File(path) as file:
            if file.attrs["format_version"] > FIELD_FORMAT_VERSION:
                raise BadSource(f"{path} needs a newer thermolb")
            length = file.attrs["reference_length"]
            nodes = {axis: file[axis][...] / length for axis in "zyx" if axis in file}
            cut = cut or Cut(next((axis for axis in nodes if len(nodes[axis]) == 1 and "z" in nodes), "z"))
            across, up = PLANE_AXES[cut.axis]
            every = slice(None, None, -(-max(len(nodes[across]), len(nodes[up])) // most_points))
            picks: dict[str, slice | int] = dict.fromkeys(nodes, every)
            place = ""
            if cut.axis in nodes:
                picks[cut.axis] = cut.nearest(nodes[cut.axis], file.attrs[LENGTH_NAMES[cut.axis]] / length)
                place = f"{cut.axis} / L = {nodes[cut.axis][picks[cut.axis]]:.4g}"
            values = {}
            for name in ("density", "velocity", "temperature", "pressure"):
                if name in file:
                    plane = file[name][tuple(picks.values())].astype(float) / file.attrs[f"reference_{name}"]
                    plane = plane.swapaxes(0, 1) if across > up else plane
                    parts = ["xyz".index(axis) for axis in (across, up, cut.axis)]
                    values[name] = plane[..., parts] if plane.ndim == 3 else plane
            return Fields(nodes[across][every], nodes[up][every], values, file.attrs["time_star"], across + up, place)

    def picture(self, name: str) -> Array:
        """A scalar, or a vector's size."""
        values = self.values[name]
        return np.asarray(np.linalg.norm(values, axis=2)) if values.ndim == 3 else values


@dataclass(frozen=True)
class Run:
    folder: Path
    summary: Record

    def table(self, name: str) -> list[Record]:
        path = self.folder / name
        return read_records(path) if path.exists() else []

    def snapshots(self) -> list[Path]:
        return sorted((self.folder / "snapshots").glob("step-*.h5"))

    def slices(self) -> dict[str, list[Path]]:
        series = {folder.name: sorted(folder.glob("step-*.h5")) for folder in sorted(self.folder.glob("slices/*"))}
        return {name: files for name, files in series.items() if files}

    @property
    def is_volume(self) -> bool:
        return len(self.summary.get("cells", ())) == 3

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
