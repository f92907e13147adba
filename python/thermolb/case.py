"""A case: what a case file says."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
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


def as_typed(key: str, value: Any) -> str:
    """On the command line, where text needs no quotes."""
    return value if isinstance(value, str) else _literal(key, value)


def _assignments(key: str, value: Any) -> Iterator[tuple[str, str]]:
    """As --set takes them."""
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _assignments(f"{key}.{name}" if key else name, item)
    elif isinstance(value, Sequence) and value and all(isinstance(item, Mapping) for item in value):
        yield key, ""
        yield from _assignments(key, dict(enumerate(value, 1)))
    else:
        yield key, "" if value is None else as_typed(key, value)


class Case:
    """The keys are those of a case file. An unknown key or an impossible value raises BadInput."""

    def __init__(self) -> None:
        self._core = _core.Case()
        # A pickle makes the case again from these. Its text alone would lose its name, and the shape of the domain
        # where only cells that were since replaced gave that.
        self._source = ("", Path("case"))
        self._changes: tuple[tuple[str, str], ...] = ()

    @classmethod
    def _made(cls, source: tuple[str, Path], changes: Iterable[tuple[str, str]] = ()) -> "Case":
        case = cls()
        case._core, case._source = _core.Case.parse_as(*source), source
        return case._apply(changes)

    def _apply(self, changes: Iterable[tuple[str, str]]) -> "Case":
        changes, changed = tuple(changes), _core.Case(self._core)
        for assignment in changes:
            changed.set(*assignment)
        self._core, self._changes = changed, self._changes + changes
        return self

    @classmethod
    def load(cls, file: str | os.PathLike[str]) -> "Case":
        case, path = cls(), Path(file).absolute()
        case._core = _core.Case.load(path)
        case._source = (case.to_toml(), path)
        return case

    @classmethod
    def parse(cls, toml: str) -> "Case":
        return cls._made((toml, Path("case")))

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any]) -> "Case":
        """From nested dictionaries as in a case file, from keys with dots, or from both."""
        return cls().set("", tables)

    def set(self, key: str, value: Any) -> "Case":
        """Changes this case and returns it. None takes the key or the table out. A dictionary sets several keys below
        it, and a list of dictionaries replaces a list of tables, such as the obstacles."""
        return self._apply(_assignments(key, value))

    def copy(self) -> "Case":
        twin = type(self)()
        vars(twin).update(vars(self))  # no part is ever changed in place
        return twin

    def __copy__(self) -> "Case":
        return self.copy()

    def __deepcopy__(self, memo: object) -> "Case":
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return self._made, (self._source, self._changes)

    def to_toml(self) -> str:
        return self._core.to_toml()

    def __repr__(self) -> str:
        return f"thermolb.Case.parse({self.to_toml()!r})"


CaseLike = Case | str | os.PathLike[str]


def core_of(case: CaseLike) -> _core.Case:
    return (case if isinstance(case, Case) else Case.load(case))._core
