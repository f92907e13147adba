"""A folder of results, as dictionaries, xarray datasets and pandas tables."""

import os
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from . import field_files, folders
from .errors import BadInput

TEXT_COLUMNS = ("wall", "obstacle", "folder", "message", "doubts", "started_from")


class Result:
    """Of a run, a convergence study or a sweep. A study's fields and tables are those of its finest grid."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).absolute()
        self.summary: dict[str, Any] = folders.read_summary(self.folder)
        """summary.json; empty for a sweep, and while a run goes on."""
        self._run = folders.last_run(self.folder, self.summary)

    def __repr__(self) -> str:
        return f"thermolb.open({str(self.folder)!r})"

    def _file(self, name: str, way_out: str) -> Path:
        if not (self._run / name).exists():
            raise BadInput(f"{self._run} has no {name}. {way_out}")
        return self._run / name

    @property
    def fields(self) -> xr.Dataset:
        """At the last step."""
        return field_files.open_file(self._file("fields.h5", "A run writes it when it ends or stops."))

    @property
    def mean_fields(self) -> xr.Dataset:
        return field_files.open_file(self._file("mean-fields.h5", "Run with output.mean_fields = true."))

    @property
    def snapshots(self) -> xr.Dataset:
        """Along `time`. Only the values that are used are read."""
        if files := folders.step_files(self._run / "snapshots"):
            return field_files.open_series(files)
        raise BadInput(f"{self._run} has no snapshots. Run with output.snapshot_interval.")

    @property
    def slices(self) -> dict[str, xr.Dataset]:
        """By their names, each along `time` and without the axis across it."""
        series = {name: field_files.open_series(files) for name, files in folders.slice_files(self._run).items()}
        return {name: data.squeeze([a for a in "xyz" if data.sizes[a] == 1]) for name, data in series.items()}

    @property
    def history(self) -> pd.DataFrame:
        return self._in_time("history")

    @property
    def probes(self) -> pd.DataFrame:
        """A row for each moment, and a column for each quantity at each probe."""
        self._file("probes.csv", "Run with output.probes. A sweep's are those of its parts.")
        return self._in_time("probes")

    def _in_time(self, name: str) -> pd.DataFrame:
        table = self.table(name)
        if unit := folders.free_fall_time(self.summary):
            table["time_free_fall"] = table["time"] / unit
        return table

    def table(self, name: str) -> pd.DataFrame:
        """One of the CSV files, such as "probes", "local-nusselt" or "sweep"."""
        known = ", ".join(sorted(path.stem for path in self._run.glob("*.csv")))
        path = self._file(name.removesuffix(".csv") + ".csv", f"Its tables are: {known}.")
        as_text = dict.fromkeys(TEXT_COLUMNS, str)
        table = pd.read_csv(path, dtype=as_text, keep_default_na=False, na_values=[""])
        for column in table.select_dtypes(exclude=["number", "bool"]):
            table[column] = table[column].map(lambda cell: folders.unguarded(cell) if isinstance(cell, str) else cell)
        return table

    @property
    def parts(self) -> list["Result"]:
        """The grids of a convergence study, or the points of a sweep that have results."""
        is_sweep = (self.folder / "sweep.csv").exists()
        names = (
            self.table("sweep")["folder"] if is_sweep else [grid["folder"] for grid in self.summary.get("grids", [])]
        )
        return [Result(self.folder / name) for name in names if (self.folder / name / "summary.json").exists()]


def open(folder: str | os.PathLike[str]) -> Result:
    """The results that the program or this package wrote to a folder, with this version or an earlier one."""
    return Result(folder)
