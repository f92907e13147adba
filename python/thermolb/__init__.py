"""Coupled thermo-hydrodynamic flows by the lattice Boltzmann method. docs/python.md is the guide."""

from importlib import import_module
from pathlib import Path

# Each name is imported when it is first used. The figures thus work without the compiled module or xarray.
_MODULES = {
    "BadInput": "errors",
    "Case": "case",
    "Diverged": "errors",
    "Result": "results",
    "RunWarning": "errors",
    "Simulation": "simulation",
    "converge": "runs",
    "open": "results",
    "run": "runs",
    "sweep": "sweeps",
}
__all__ = ["CASES", *(name for name in _MODULES if name != "open")]

CASES = Path(__file__).parent / "cases"


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _MODULES:
        raise AttributeError(f"module 'thermolb' has no attribute '{name}'")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return ["CASES", *_MODULES]
