"""The units in which figures are drawn."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

SYSTEMS = ("case", "si", "scaled")
METRES = {"m": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "in": 0.0254, "ft": 0.3048}
DEGREES = {"K": ("K", 1.0, 0.0), "C": ("°C", 1.0, 273.15), "F": ("°F", 5 / 9, 459.67 * 5 / 9)}
SYMBOLS = {"temperature": "T", "density": "ρ", "pressure": "p"}


@dataclass(frozen=True)
class Unit:
    suffix: str  # of a label
    size: float = 1.0
    zero: float = 0.0

    def __call__(self, si: ArrayLike) -> NDArray[np.float64]:
        return (np.asarray(si, np.float64) - self.zero) / self.size

    def label(self, symbol: str) -> str:
        return symbol + self.suffix

    def equation(self, symbol: str, si: float) -> str:
        if self.suffix.startswith(" ("):
            return f"{symbol} = {self(si):.4g} {self.suffix[2:-1]}"
        return f"{self.label(symbol)} = {self(si):.4g}"


@dataclass(frozen=True)
class Units:
    of: dict[str, Unit]  # by quantity
    note: str = ""  # the values of the references that the labels name

    def __getitem__(self, quantity: str) -> Unit:
        return self.of[quantity]

    def label(self, quantity: str) -> str:
        return self[quantity].label(SYMBOLS.get(quantity, "speed" if quantity == "velocity" else quantity))


def choose_units(system: str, reference: dict[str, Any], typed: dict[str, str]) -> Units:
    """`typed` has the units of the case's size and temperatures. A case without a size has no length of its own."""
    if system == "si" or not reference:
        system, typed = "si", {"length": "m", "temperature": "K"}
    name, size, zero = DEGREES[typed["temperature"]]
    length = typed["length"] or "m"
    units = {
        "length": Unit(f" ({length.replace('um', 'µm')})", METRES[length]),
        "velocity": Unit(" (m/s)"),
        "time": Unit(" (s)"),
        "frequency": Unit(" (1/s)"),
        "temperature": Unit(f" ({name})", size, zero),
        "density": Unit(" (kg/m³)"),
        "pressure": Unit(" (Pa)"),
        "heat_flux": Unit(" (W/m²)"),
    }
    notes = []

    def scale(quantity: str, symbol: str, unit: str) -> None:
        units[quantity] = Unit(f" / {symbol}", reference[quantity])
        notes.append(f"{symbol} = {reference[quantity]:.5g} {unit}")

    if system == "scaled" or not typed["length"]:
        scale("length", "L", "m")
        scale("velocity", "U_ref", "m/s")
        units["time"] = Unit(" U_ref / L", reference["length"] / reference["velocity"])
        units["frequency"] = Unit(" L / U_ref", reference["velocity"] / reference["length"])
    if system == "scaled":
        scale("temperature", "T0", "K")
        scale("density", "ρ0", "kg/m³")
        scale("pressure", "p0", "Pa")
    return Units(units, ", ".join(notes))
