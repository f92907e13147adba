"""Reading what thermolb writes, with h5py alone."""

import csv
import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import folders
from ..errors import BadInput
from .units import METRES, Units, choose_units

Array = NDArray[np.float64]
Record = dict[str, Any]

PLANE_AXES = {"x": ("z", "y"), "y": ("x", "z"), "z": ("x", "y")}  # across and up, in a plane across each axis
LEAST_VARIATION = {"pressure": 1e-13, "density": 1e-4}  # relative, for a map to be worth drawing
QUANTITIES = (
    "temperature",
    "velocity",
    "density",
    "pressure",
    "heat_flux",
    "temperature_variance",
    "velocity_variance",
)
LENGTH_NAMES = {"x": "width", "y": "height", "z": "depth"}
PROFILES = {"x": "horizontal", "y": "vertical", "z": "depth"}


def plain(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics, or leaving it out of a legend."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def read_records(path: Path) -> list[Record]:
    with path.open(newline="", encoding="utf-8") as file:
        # The last row of a file that is growing may lack cells.
        return [{name: cell and folders.unguarded(cell) for name, cell in row.items()} for row in csv.DictReader(file)]


def column(records: list[Record], name: str) -> Array:
    return np.array([float(record[name]) if record[name] not in ("", None) else np.nan for record in records])


def grouped(records: list[Record], name: str) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(record[name], []).append(record)
    return groups


class Cut(NamedTuple):
    """A plane across an axis, at a position or else in the middle. Without a unit, the position is over L."""

    axis: str
    position: float | None = None
    unit: str = ""

    @staticmethod
    def parse(text: str) -> "Cut":
        found = re.fullmatch(rf"\s*([xyz])\s*(?:=(.+?)({'|'.join(METRES)})?)?\s*", text.lower())
        try:
            if found:
                return Cut(found[1], float(found[2]) if found[2] else None, found[3] or "")
        except ValueError:
            pass
        raise BadInput(
            f"--slice cannot be '{text}'. Write an axis and a position over L or with a unit: z=0.25, z=5mm."
        )

    def between(self, nodes: Array, extent: float, length: float) -> tuple[dict[int, float], float]:
        """The planes of nodes with their weights, and the place. Only graded cells are wide enough to need two."""
        nearest = self.nearest(nodes, extent, length)
        if len(nodes) < 3 or np.allclose(np.diff(nodes) / (nodes[1] - nodes[0]), 1):
            return {nearest: 1}, nodes[nearest]
        wanted = extent / 2 if self.position is None else self.position * METRES.get(self.unit, length)
        place = float(np.clip(wanted, nodes[0], nodes[-1]))
        lower, share = divmod(np.interp(place, nodes, np.arange(len(nodes))), 1)
        return {int(lower) + i: weight for i, weight in enumerate((1 - share, share)) if weight > 0}, place

    def nearest(self, nodes: Array, extent: float, length: float) -> int:
        if self.position is None:
            return len(nodes) // 2
        unit = METRES.get(self.unit, length)
        if not 0 <= self.position * unit <= extent * (1 + 1e-9):
            raise BadInput(
                f"{self.axis}={self.position:g}{self.unit} is outside the domain, which reaches from 0 to "
                f"{extent / unit:g}{self.unit}."
            )
        return int(np.argmin(np.abs(nodes - self.position * unit)))


def extra_compressibility(attributes: Record) -> float:
    """It is exact for an ideal gas, whose bulk modulus is its pressure. Earlier formats do not have it."""
    if "simulated_bulk_modulus" not in attributes:
        return 0.0
    modulus = attributes["simulated_bulk_modulus"] * attributes["mean_pressure"] / attributes["reference_pressure"]
    return float((1 - attributes["pressure_share"]) / modulus) if modulus > 0 else 0.0


@dataclass(frozen=True)
class Fields:
    """A plane, in SI units. Vectors go across, up and through."""

    x: Array
    y: Array
    values: dict[str, Array]
    time: float
    resting_speed: float  # below which the fluid counts as still
    axes: str = "xyz"  # the names of what runs across, up and through
    place: float | None = None  # of a plane in three dimensions
    extra_compressibility: float = 0.0  # 1/Pa, of the simulated fluid over the real one

    @staticmethod
    def read(path: Path, most_points: int = 1024, cut: Cut | None = None) -> "Fields":
        """Without a cut, a volume gives its middle plane across z."""
        with folders.open_field_file(path) as file:
            nodes = {axis: file[axis][...] for axis in "zyx" if axis in file}
            cut = cut or Cut(next((axis for axis in nodes if len(nodes[axis]) == 1 and "z" in nodes), "z"))
            across, up = PLANE_AXES[cut.axis]
            every = slice(None, None, -(-max(len(nodes[across]), len(nodes[up])) // most_points))
            picks: dict[str, slice | int] = dict.fromkeys(nodes, every)
            if min(len(nodes[across][every]), len(nodes[up][every])) < 2:
                picks[min(across, up, key=lambda axis: len(nodes[axis]))] = slice(None)
            place = None
            weights: dict[int, float] = {0: 1}
            if cut.axis in nodes:
                extent, length = file.attrs[LENGTH_NAMES[cut.axis]], file.attrs["reference_length"]
                weights, place = cut.between(nodes[cut.axis], extent, length)
            values = {}
            for name in QUANTITIES:
                if name in file:
                    keys = (tuple(i if axis == cut.axis else picks[axis] for axis in nodes) for i in weights)
                    plane = np.average([file[name][key].astype(float) for key in keys], 0, list(weights.values()))
                    plane = plane.swapaxes(0, 1) if across > up else plane
                    parts = ["xyz".index(axis) for axis in (across, up, cut.axis)]
                    values[name] = plane[..., parts] if plane.ndim == 3 else plane
            x, y = nodes[across][picks[across]], nodes[up][picks[up]]
            still = 1e-3 * file.attrs["reference_velocity"]
            extra = extra_compressibility(file.attrs)
            return Fields(x, y, values, file.attrs["time"], still, across + up + cut.axis, place, extra)

    def picture(self, name: str) -> Array:
        """A scalar, or a vector's size."""
        values = self.values[name]
        return np.asarray(np.linalg.norm(values, axis=2)) if values.ndim == 3 else values

    def varies(self, name: str) -> bool:
        values = self.picture(name)[np.isfinite(self.picture(name))]
        if name == "velocity":
            return bool(values.max(initial=0) > self.resting_speed)
        return values.size > 0 and bool(np.ptp(values) > LEAST_VARIATION.get(name, 1e-6) * np.abs(values).max())

    @property
    def leading(self) -> str:
        """The first quantity that varies."""
        return next((name for name in self.values if self.varies(name)), next(iter(self.values)))


@dataclass(frozen=True)
class Run:
    folder: Path
    summary: Record
    system: str = "case"

    def table(self, name: str) -> list[Record]:
        path = self.folder / name
        return read_records(path) if path.exists() else []

    def nodes(self, axis: str) -> Array:
        """All of the grid's along an axis, in metres, which the profiles list whatever the stride of the fields."""
        return column(self.table(f"profile-{PROFILES[axis]}.csv"), axis)

    @cached_property
    def curved_walls(self) -> tuple[Array, Array]:
        """Points on them and the normals there, each as rows of x, y and z."""
        rows = self.table("curved-walls.csv")

        def vectors(prefix: str) -> Array:
            return np.array([[float(row.get(prefix + axis, 0)) for axis in "xyz"] for row in rows]).reshape(-1, 3)

        return vectors(""), vectors("normal_")

    @cached_property
    def units(self) -> Units:
        typed = self.summary.get("case_units")
        if typed is None:  # earlier releases did not keep them
            case = self.folder / "resolved-case.toml"
            has_size = case.exists() and "domain.size =" in case.read_text(encoding="utf-8")
            typed = {"length": "m" if has_size else "", "temperature": "K"}
        return choose_units(self.system, self.summary.get("reference", {}), typed)

    @property
    def is_volume(self) -> bool:
        return len(self.summary.get("cells", ())) == 3

    @property
    def title(self) -> str:
        rayleigh = self.summary.get("rayleigh", 0)
        name = plain(self.summary.get("title", self.folder.name))
        return name + (f", Ra = {rayleigh:.3g}" if rayleigh else "")


def find_runs(folder: Path, system: str) -> list[Run]:
    """The run in a folder, the finest grid of a convergence study, or every point of a sweep."""
    if (folder / "sweep.csv").exists():
        points = (folder / row["folder"] for row in read_records(folder / "sweep.csv"))
        return [run for point in points if (point / "summary.json").exists() for run in find_runs(point, system)]
    finest = folders.last_run(folder, folders.read_summary(folder))
    return [Run(finest, folders.read_summary(finest), system)]


def read_bench(path: Path) -> list[Record]:
    try:
        records = read_records(path) if path.suffix == ".csv" else json.loads(path.read_text("utf-8"))["records"]
        column(records, "mlups")
    except (KeyError, TypeError, ValueError) as error:
        raise BadInput(f"{path} is not a file from thermolb bench. For a run, name its folder.") from error
    return list(records)
