"""A case: what a case file says."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from .errors import BadInput


def _literal(key: str, value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        return _literal(key, value.tolist())
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Sequence):
        return "[" + ", ".join(_literal(key, item) for item in value) + "]"
    raise BadInput(f"{key} cannot be of type {type(value).__name__}. Give a number, a flag, text or a list of them.")


def _assignments(key: str, value: Any) -> Iterator[tuple[str, str]]:
    """As --set takes them."""
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _assignments(f"{key}.{name}" if key else name, item)
    elif isinstance(value, Sequence) and value and all(isinstance(item, Mapping) for item in value):
        yield from _assignments(key, dict(enumerate(value, 1)))
    elif isinstance(value, str):
        yield key, value
    else:
        yield key, "" if value is None else _literal(key, value)


class Case:
    """The keys are those of a case file. An unknown key or an impossible value raises BadInput."""

    def __init__(self) -> None:
        self._core = _core.Case()

    @classmethod
    def _holding(cls, core: _core.Case) -> "Case":
        case = cls()
        case._core = core
        return case

    @classmethod
    def load(cls, file: str | os.PathLike[str]) -> "Case":
        return cls._holding(_core.Case.load(Path(file).absolute()))

    @classmethod
    def parse(cls, toml: str) -> "Case":
        return cls._holding(_core.Case.parse(toml))

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any]) -> "Case":
        """From nested dictionaries as in a case file, from keys with dots, or from both."""
        return cls().set("", tables)

    def set(self, key: str, value: Any) -> "Case":
        """Changes this case and returns it. None takes the key out, and a dictionary sets several keys below it."""
        changed = _core.Case(self._core)
        for assignment in _assignments(key, value):
            changed.set(*assignment)
        self._core = changed
        return self

    def copy(self) -> "Case":
        return self._holding(_core.Case(self._core))

    def __deepcopy__(self, memo: object) -> "Case":
        return self.copy()

    def to_toml(self) -> str:
        return self._core.to_toml()

    def __repr__(self) -> str:
        return f"thermolb.Case.parse({self.to_toml()!r})"


CaseLike = Case | str | os.PathLike[str]


def core_of(case: CaseLike) -> _core.Case:
    return (case if isinstance(case, Case) else Case.load(case))._core
