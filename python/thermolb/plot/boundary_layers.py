"""Mean and r.m.s. profiles across the boundary layers of the hot and the cold wall, in wall units."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from .layout import curve_panels
from .results import Array, Fields, Run, column, grouped

WALLS = {"left": ("x", 0), "right": ("x", 1), "bottom": ("y", 0), "top": ("y", 1)}  # the normal, and which end of it


class Line(NamedTuple):
    """Time means and variances across the domain, in SI units. The speed is along the wall."""

    place: Array
    temperature: Array
    temperature_variance: Array
    speed: Array
    speed_variance: Array


@dataclass(frozen=True)
class BoundaryLayer:
    wall: str
    line: Line  # from the wall to the middle, with temperatures as their distance from the wall's
    viscosity: float
    prandtl: float

    def gradient(self, values: Array) -> float:
        """At the wall, where the values are zero, from the parabola through the first two nodes."""
        (near, far), slopes = self.line.place[:2], values[:2] / self.line.place[:2]
        return float((far * slopes[0] - near * slopes[1]) / (far - near))

    @property
    def total_speed(self) -> Array:
        return np.asarray(np.sqrt(self.line.speed**2 + self.line.speed_variance))

    @property
    def friction_velocity(self) -> float:
        return float(np.sqrt(self.viscosity * self.gradient(self.total_speed)))

    @property
    def friction_temperature(self) -> float:
        return self.viscosity / self.prandtl * self.gradient(self.line.temperature) / self.friction_velocity

    @property
    def is_sheared(self) -> bool:
        """Whether the fluid moves, and sticks to a wall at rest."""
        speed, place = self.total_speed, self.line.place
        return bool(speed[0] < np.sqrt(place[0] / place[1]) * speed[1] and self.gradient(self.line.temperature) > 0)


def line_across(run: Run, axis: str) -> Line | None:
    """Of a layer, the means over its level planes. Otherwise the mid-line, of the mean fields or the steady ones."""
    rows = run.table("mean-profiles.csv")
    if axis == "y" and rows and "mean_velocity" not in run.summary:
        variance = sum(column(rows, name) for name in ("velocity_variance_x", "velocity_variance_z") if name in rows[0])
        place = column(rows, "y")
        return Line(
            place, column(rows, "temperature"), column(rows, "temperature_variance"), 0 * place, variance + 0 * place
        )
    path = run.folder / ("fields.h5" if run.summary.get("flow") == "steady" else "mean-fields.h5")
    if not path.exists():
        return None
    fields = Fields.read(path, most_points=8192)
    along = fields.y if axis == "x" else fields.x
    lower, share = divmod(np.interp((along[0] + along[-1]) / 2, along, np.arange(len(along))), 1)
    components = [1, 2] if axis == "x" else [0, 2]

    def middle(name: str) -> Array:
        values = fields.values.get(name, 0 * fields.values[name.removesuffix("_variance")])
        return np.asarray(
            np.average(
                values.take([int(lower), int(lower) + 1], "xy".index(axis)), "xy".index(axis), [1 - share, share]
            )
        )

    return Line(
        fields.x if axis == "x" else fields.y,
        middle("temperature"),
        np.abs(middle("temperature_variance")),
        np.linalg.norm(middle("velocity")[:, components], axis=1),
        np.abs(middle("velocity_variance")[:, components]).sum(1),
    )


def boundary_layers(run: Run) -> list[BoundaryLayer]:
    """Of the whole walls that have one temperature."""
    layers = []
    reference = run.summary["reference"]
    for wall, rows in grouped(run.table("local-nusselt.csv"), "wall").items():
        if wall not in WALLS or "temperature" not in rows[0]:
            continue
        temperatures, (axis, end) = column(rows, "temperature"), WALLS[wall]
        if np.ptp(temperatures) > 1e-4 * reference["temperature_difference"] or not (line := line_across(run, axis)):
            continue
        size = run.summary["size"]["xy".index(axis)]
        line = line._replace(
            place=np.abs(line.place - end * size), temperature=np.abs(line.temperature - temperatures[0])
        )
        nodes = np.argsort(line.place)
        nodes = nodes[(line.place[nodes] > 1e-9 * size) & (line.place[nodes] <= size / 2)]
        layer = BoundaryLayer(
            wall,
            Line(*(values[nodes] for values in line)),
            reference["viscosity"] / reference["density"],
            run.summary["prandtl"],
        )
        if len(nodes) > 3 and layer.total_speed[1] > 1e-4 * reference["velocity"] and layer.is_sheared:
            layers.append(layer)
    return layers


def draw_wall_units(run: Run) -> Figure | None:
    if "reference" not in run.summary or not (layers := boundary_layers(run)):
        return None
    fluctuates = any(np.any(layer.line.temperature_variance > 0) for layer in layers)
    figure = curve_panels(run, 4 if fluctuates else 2)
    for layer in layers:
        u_tau, t_tau, line = layer.friction_velocity, layer.friction_temperature, layer.line
        curves = [line.temperature / t_tau, layer.total_speed / u_tau]
        curves += [np.sqrt(line.temperature_variance) / t_tau, np.sqrt(line.speed_variance) / u_tau]
        label = f"{layer.wall}: u_τ = {u_tau:.3g} m/s, T_τ = {t_tau:.3g} K"
        for axes, values in zip(figure.axes, curves, strict=False):
            axes.semilogx(line.place * u_tau / layer.viscosity, values, ".-", markersize=3, label=label)
    labels = ["mean T⁺ = |T − T_wall| / T_τ", "u⁺ = r.m.s. speed along the wall / u_τ"]
    labels += ["r.m.s. fluctuation of T⁺", "r.m.s. fluctuation of u⁺"]
    for axes, label in zip(figure.axes, labels, strict=False):
        axes.set(xlabel="y⁺ = distance from the wall × u_τ / ν0", ylabel=label, ylim=(0, axes.get_ylim()[1]))
    for axes, slope, law in zip(figure.axes, (layers[0].prandtl, 1), ("T⁺ = Pr y⁺", "u⁺ = y⁺"), strict=False):
        sublayer = np.geomspace(*axes.get_xlim())
        (guide,) = axes.plot(sublayer, slope * sublayer, "k:", label=law, scalex=False)
        axes.legend(handles=axes.lines[:] if axes is figure.axes[0] else [guide], fontsize="small")
    return figure
