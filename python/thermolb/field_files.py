"""Field files of any format version as xarray datasets, which read values only when they are used."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from .errors import BadInput
from .folders import open_field_file

OF_ONE_TIME = ("step", "time", "time_star", "mean_pressure")


@dataclass(frozen=True)
class Header:
    path: Path
    attributes: dict[str, Any]
    coordinates: dict[str, NDArray[np.float64]]
    bounds: dict[str, NDArray[np.float64]]  # the two faces of each cell along an axis
    variables: dict[str, tuple[tuple[int, ...], np.dtype[Any], str]]  # the shape, type and unit of each

    @staticmethod
    def read(path: Path) -> "Header":
        with open_field_file(path) as file:
            coordinates = {axis: file[axis][...] for axis in "zyx" if axis in file}
            bounds = {axis: file[f"{axis}_bounds"][...] for axis in coordinates if f"{axis}_bounds" in file}
            variables = {
                name: (data.shape, data.dtype, np.asarray(data.attrs["units"], str).item())
                for name, data in file.items()
                if data.ndim > 1 and not name.endswith("_bounds")
            }
            attributes = {name: value for name, value in file.attrs.items() if name != "coordinates"}
            return Header(path, attributes, coordinates, bounds, variables)

    def values(self, name: str, key: tuple[Any, ...]) -> NDArray[Any]:
        with open_field_file(self.path) as file:
            if any(file.attrs[mark] != self.attributes[mark] for mark in ("step", "case")):
                raise BadInput(f"a later run has replaced {self.path}. Open its results again.")
            return np.asarray(file[name][key])


class Series(BackendArray):
    """One variable, with the files along its first dimension. A file that lacks it gives NaN."""

    def __init__(self, headers: list[Header], name: str) -> None:
        self.headers, self.name = headers, name
        held = [header.variables[name] for header in headers if name in header.variables]
        self.shape = (len(headers), *held[0][0])
        self.dtype = np.result_type(*(dtype for _, dtype, _ in held))
        self.units = held[0][2]

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, self._read)

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        values = np.broadcast_to(np.array(np.nan, self.dtype), self.shape)[key].copy()
        several = isinstance(key[0], slice)
        for i, header in enumerate(self.headers[key[0]] if several else [self.headers[key[0]]]):
            if self.name in header.variables:
                values = np.asarray(values)
                values[i if several else ...] = header.values(self.name, key[1:])
        return np.asarray(values)


def open_series(paths: list[Path]) -> xr.Dataset:
    """With the dimension `time`, in seconds."""
    headers = [Header.read(path) for path in paths]
    nodes = headers[-1].coordinates
    for header in headers:
        if any(not np.array_equal(header.coordinates[axis], nodes[axis]) for axis in nodes):
            raise BadInput(
                f"{header.path} and {paths[-1]} hold different nodes, as the stride or the slice was changed on a "
                "resume. Open them one by one with xarray.open_dataset."
            )

    def along_time(name: str) -> list[Any]:
        return [header.attributes[name] for header in headers]

    coordinates: dict[str, Any] = {axis: (axis, values, {"units": "m"}) for axis, values in nodes.items()}
    for axis, faces in headers[-1].bounds.items():
        coordinates[axis][2]["bounds"] = f"{axis}_bounds"
        coordinates[f"{axis}_bounds"] = ((axis, "face"), faces, {"units": "m"})
    coordinates["time"] = ("time", along_time("time"), {"units": "s"})
    coordinates |= {name: ("time", along_time(name)) for name in ("step", "time_star")}
    variables = {}
    for name in dict.fromkeys(name for header in headers for name in header.variables):
        series = Series(headers, name)
        dimensions = ("time", *nodes, "component")[: len(series.shape)]
        variables[name] = xr.Variable(dimensions, indexing.LazilyIndexedArray(series), {"units": series.units})
        if "component" in dimensions:
            coordinates["component"] = ["x", "y", "z"]
    shared = {name: value for name, value in headers[-1].attributes.items() if name not in OF_ONE_TIME}
    return xr.Dataset(variables, coordinates, shared)


def open_file(path: Path) -> xr.Dataset:
    return open_series([path]).isel(time=0).assign_attrs(Header.read(path).attributes)
