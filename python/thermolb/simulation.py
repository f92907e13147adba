"""A case in memory, stepped by its caller."""

import json
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .arguments import Precision, count, options
from .case import CaseLike, core_of
from .errors import BadInput, RunWarning

Array = NDArray[np.float64]
VECTORS = ("velocity", "heat_flux")


class Simulation:
    """It writes no files. Arrays are in SI units, indexed [y, x] or [z, y, x], and NaN inside obstacles."""

    def __init__(
        self, case: CaseLike, device: str = "auto", precision: Precision = "auto", threads: int | None = None
    ) -> None:
        self._core = _core.Simulation(core_of(case), options(device, precision, threads))
        self._busy = threading.Lock()
        self.coordinates: dict[str, Array] = dict(zip("xyz", map(np.array, self._core.coordinates()), strict=False))
        """Of the nodes along each axis, in metres."""
        self.cell_widths: dict[str, Array] = dict(zip("xyz", map(np.array, self._core.cell_widths()), strict=False))
        """Along each axis, in metres."""
        self.shape = tuple(len(nodes) for nodes in reversed(self.coordinates.values()))
        self.time_step = self._core.time_step()
        """In seconds."""
        for text in self._core.warnings():
            warnings.warn(text, RunWarning, stacklevel=2)

    @contextmanager
    def _alone(self) -> Iterator[_core.Simulation]:
        """Other threads run while this one steps, and must wait their turn here."""
        with self._busy:
            yield self._core

    @property
    def steps(self) -> int:
        with self._alone() as core:
            return core.steps()

    @property
    def time(self) -> float:
        """In seconds."""
        return self.steps * self.time_step

    def step(self, steps: float = 1) -> None:
        """Raises Diverged if the solution breaks. After Ctrl-C the simulation can go on from where it stopped."""
        with self._alone() as core:
            core.step(count("steps", steps))

    def run_to_steady_state(self, most_steps: float) -> bool:
        """Steps until the flow has settled or that many more steps have passed. Returns whether it is steady."""
        with self._alone() as core:
            return core.run_to_steady_state(count("most_steps", most_steps))

    def summary(self) -> dict[str, Any]:
        """The present state, with the keys of summary.json."""
        with self._alone() as core:
            return dict(json.loads(core.summary_json()))

    def _parts(self, name: str) -> list[_core.Field]:
        names = [f"{name}_{axis}" for axis in self.coordinates] if name in VECTORS else [name]
        if names[0] not in _core.Field.__members__:
            known = ", ".join(sorted([*VECTORS, *_core.Field.__members__]))
            raise BadInput(f"there is no field {name!r}. Choose from {known}.")
        return [_core.Field[part] for part in names]

    def field(self, name: str) -> Array:
        """A copy. "velocity" and "heat_flux" have a last index for their part along x, y and perhaps z."""
        with self._alone() as core:
            parts = [core.field(part).reshape(self.shape) for part in self._parts(name)]
        return np.stack(parts, axis=-1) if name in VECTORS else parts[0]

    def set_field(self, name: str, values: ArrayLike) -> None:
        """Sets the temperature, the pressure, the velocity or a part of it. If it raises BadInput, nothing changes."""
        fields = self._parts(name)
        array = self._checked_array(name, values)
        parts = [np.ascontiguousarray(array[..., i] if name in VECTORS else array) for i in range(len(fields))]
        with self._alone() as core:
            for field, part in zip(fields, parts, strict=True):
                core.check_field(field, part)
            for field, part in zip(fields, parts, strict=True):
                core.set_field(field, part)

    def _checked_array(self, name: str, values: ArrayLike) -> Array:
        try:
            array = np.ma.filled(np.ma.asarray(values).astype(np.float64, casting="same_kind"), np.nan)
        except (TypeError, ValueError) as error:
            raise BadInput(f"the {name} must be an array of real numbers: {error}.") from None
        shape = (*self.shape, len(self.shape)) if name in VECTORS else self.shape
        if name in VECTORS and array.shape == (*self.shape, 3) and not np.nan_to_num(array[..., shape[-1] :]).any():
            array = array[..., : shape[-1]]  # field files give a plane's vectors a third part of 0
        if array.shape != shape:
            order = ", ".join([*reversed(self.coordinates), *(["part"] if name in VECTORS else [])])
            raise BadInput(f"the {name} has the shape {array.shape}, but needs {shape}, indexed [{order}].")
        return np.asarray(array)
