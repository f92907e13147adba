"""Draws cases as an engineer might write them: real materials, 1 mm to 1 m, vents, shapes and conditions in time."""

import itertools
import math
import random
from pathlib import Path
from typing import Any

Keys = dict[str, Any]

SIDES = ("left", "right", "bottom", "top", "back", "front")
# The conductivity in W/(m K) and the heat capacity in J/(m^3 K): copper, aluminium, steel, glass, plastic and foam.
SOLIDS = ((400, 3.45e6), (237, 2.42e6), (16, 3.9e6), (1, 2e6), (0.2, 1.6e6), (0.03, 4e4))
# Roughly: the conductivity, the lesser diffusivity, the kinematic viscosity and the expansion coefficient.
FLUIDS = {
    "air": (0.026, 1.5e-5, 1.5e-5, 3.3e-3),
    "argon": (0.018, 1.4e-5, 1.4e-5, 3.3e-3),
    "co2": (0.017, 8e-6, 8e-6, 3.3e-3),
    "helium": (0.15, 1.2e-4, 1.2e-4, 3.3e-3),
    "water": (0.6, 1.5e-7, 8e-7, 3e-4),
    "oil": (0.13, 9e-8, 1e-5, 7e-4),
}


def write_inputs(folder: Path) -> None:
    """The oil's table, and a mesh of two octahedra that overlap within the unit sphere."""
    rows = [
        f"{t},{860 - 0.6 * t},{0.012 * math.exp(-t / 60)},{0.135 - t / 1e4},{1800 + 4 * t}" for t in range(0, 201, 10)
    ]
    (folder / "oil.csv").write_text("\n".join(["T (C),rho (kg/m3),mu (Pa s),k (W/(m K)),cp (J/(kg K))", *rows]))
    lines = ["solid part"]
    for lift, signs in itertools.product((-0.2, 0.2), itertools.product((-1, 1), repeat=3)):
        corners = [[0.8 * signs[a] * (a == axis) + lift * (a == 1) for a in range(3)] for axis in range(3)]
        vertices = [f"vertex {x} {y} {z}" for x, y, z in corners[:: math.prod(signs)]]
        lines += ["facet normal 0 0 0", "outer loop", *vertices, "endloop", "endfacet"]
    (folder / "part.stl").write_text("\n".join([*lines, "endsolid part", ""]))


class Drawing:
    """One case. The same seed gives the same keys, or their mirror image in x."""

    def __init__(self, seed: int, inputs: Path, mirrored: bool = False) -> None:
        self.draw = draw = random.Random(seed)
        self.inputs, self.mirrored = inputs, mirrored
        self.axes = 3 if draw.random() < 0.2 else 2
        self.cells = [draw.choice((16, 24, 32, 40) if self.axes == 2 else (12, 16)) for _ in range(self.axes)]
        width = self.between(1e-3, 1)
        self.size = [width * count / self.cells[0] for count in self.cells]
        self.fluid = draw.choice(("air", "air", "air", "air", "water", "water", "oil", "argon", "co2", "helium"))
        self.conductivity, self.diffusivity, viscosity, expansion = FLUIDS[self.fluid]
        self.base = draw.uniform(288, 320)
        # A large domain gets a small difference, or no grid of these would hold it.
        at_most = 2e7 * self.diffusivity * viscosity / (9.81 * expansion * max(self.size) ** 3)
        self.difference = max(0.05, min(self.between(1, 45 if self.is_liquid() else 300), at_most))
        self.varies = draw.random() < 0.2

        self.keys: Keys = {"domain.cells": self.cells, "domain.size": self.size}
        self.keys |= {"fluid.table": str(inputs / "oil.csv")} if self.fluid == "oil" else {"fluid.name": self.fluid}
        self.keys["flow.gravity"] = 9.81 if draw.random() < 0.9 else 0
        if draw.random() < 0.2:
            self.keys["flow.buoyancy"] = "boussinesq"
        if draw.random() < 0.3:
            self.keys["domain.grading"] = draw.choice((2, 3))
        if draw.random() < 0.15:
            self.keys["initial.temperature"] = self.temperature()
        self.layout = draw.choice(("closed", "closed", "ventilated", "open"))
        self.add_walls()
        for number in range(1, 1 + draw.choice((0, 1, 1, 2, 3))):
            self.keys |= {f"obstacles.{number}.{key}": value for key, value in (self.shape() | self.solid()).items()}

    def is_liquid(self) -> bool:
        return self.fluid in ("water", "oil")

    def between(self, low: float, high: float) -> float:
        return math.exp(self.draw.uniform(math.log(low), math.log(high)))

    def side(self, index: int) -> str:
        return "walls." + SIDES[index ^ 1 if self.mirrored and index < 2 else index]

    def placed(self, axis: int, share: float) -> float:
        return self.size[axis] * (1 - share if self.mirrored and axis == 0 else share)

    def temperature(self) -> float:
        return self.base + self.difference * self.draw.random()

    def in_time(self, value: float, start: float = 0) -> float | str:
        if not self.varies:
            return value
        time = self.between(0.003, 0.1) * self.size[0] ** 2 / self.diffusivity
        course = self.draw.choice((f"min(1, t / {time:.3g})", f"(0.5 + 0.5 * sin(t / {time:.3g}))"))
        return f"{start} + {value - start} * {course}"

    def flux(self) -> float:
        return self.between(0.2, 3) * self.conductivity * self.difference / self.size[0]

    def patch(self, index: int) -> tuple[str, float]:
        """Its key and its area."""
        along = [axis for axis in range(self.axes) if axis != index // 2]
        shares = [(self.draw.uniform(0.05, 0.4), self.draw.uniform(0.6, 0.95)) for _ in along]
        ends = [sorted(self.placed(axis, share) for share in pair) for axis, pair in zip(along, shares, strict=True)]
        key = f"{self.side(index)}.patches.1"
        for word, corner in zip(("from", "to"), zip(*ends, strict=True), strict=True):
            self.keys[f"{key}.{word}"] = list(corner) if self.axes == 3 else corner[0]
        self.keys[f"{key}.name"] = f"patch_{index}"
        return key, math.prod(high - low for low, high in ends)

    def add_walls(self) -> None:
        free = self.draw.sample(range(2 * self.axes), 2 * self.axes)
        outlets = {"closed": 0, "ventilated": 1, "open": self.draw.randint(1, 2 * self.axes - 1)}[self.layout]
        for index in (free.pop() for _ in range(outlets)):
            key = self.patch(index)[0] if self.draw.random() < 0.3 else self.side(index)
            self.keys |= {f"{key}.outlet": True, f"{key}.ambient_temperature": self.base}
        if self.layout == "ventilated":
            key, area = self.patch(free.pop())
            speed = self.between(5, 600) * min(FLUIDS[self.fluid][2], 5 * self.diffusivity) / self.size[0]
            self.keys[f"{key}.flow_rate"] = self.in_time(speed * area * self.draw.choice((1, 1, -1)))
            self.keys[f"{key}.temperature"] = self.temperature()
        self.keys[f"{self.side(free.pop())}.temperature"] = self.in_time(self.base + self.difference, self.base)
        for index in free:
            kind = self.draw.choice(("adiabatic", "adiabatic", "fixed", "loses", "heater"))
            if kind == "fixed":
                self.keys[f"{self.patch(index)[0]}.temperature"] = self.base
            elif kind == "loses":
                transfer = self.between(0.3, 30) * self.conductivity / self.size[0]
                self.keys[f"{self.side(index)}.heat_transfer_coefficient"] = transfer
                self.keys[f"{self.side(index)}.ambient_temperature"] = self.base
            elif kind == "heater":
                key, area = self.patch(index)
                self.keys[f"{key}.power"] = self.flux() * area

    def shape(self) -> Keys:
        middle = [self.draw.uniform(0.12, 0.88) for _ in range(self.axes)]
        centre = [self.placed(axis, share) for axis, share in enumerate(middle)]
        radius = self.draw.uniform(0.08, 0.24) * min(self.size)
        kind = self.draw.choice(("round", "box") if self.axes == 2 else ("round", "box", "mesh"))
        if kind == "mesh":
            return {"shape": "mesh", "file": str(self.inputs / "part.stl"), "scale": 1.5 * radius, "offset": centre}
        if kind == "round":
            return {"shape": "circle" if self.axes == 2 else "sphere", "center": centre, "radius": radius}
        halves = [self.draw.uniform(0.03, 0.22) * length for length in self.size]
        low, high = ([at + way * half for at, half in zip(centre, halves, strict=True)] for way in (-1, 1))
        return {"shape": "rectangle" if self.axes == 2 else "box", "from": low, "to": high}

    def solid(self) -> Keys:
        kind = self.draw.choice(("adiabatic", "fixed", "flux", "conducts", "conducts", "chip"))
        if kind in ("adiabatic", "fixed", "flux"):
            return {"adiabatic": {}, "fixed": {"temperature": self.temperature()}, "flux": {"heat_flux": self.flux()}}[
                kind
            ]
        conductivity, heat_capacity = self.draw.choice(SOLIDS[:4] if kind == "chip" else SOLIDS)
        power = {"power": self.in_time(self.flux() * self.size[0] ** (self.axes - 1))} if kind == "chip" else {}
        return {"conductivity": conductivity, "heat_capacity": heat_capacity, **power}
