"""Mean and r.m.s. profiles across the boundary layers of the hot and the cold wall, in wall units."""

import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from .. import folders
from .layout import curve_panels, log_ticks
from .results import Array, Run, column, grouped

ROWS_AT_ONCE = 64
WALLS = {"left": ("x", 0), "right": ("x", 1), "bottom": ("y", 0), "top": ("y", 1)}  # the normal, and which end of it


class Line(NamedTuple):
    """Time means and variances across the domain, in SI units. The speed is along the wall."""

    place: Array
    temperature: Array
    temperature_variance: Array
    speed: Array
    speed_variance: Array
    normal_variance: Array  # of the velocity across the wall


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


def weights_along(nodes: Array, is_averaged: bool) -> Array:
    """Those of the mean over all the nodes, or of the value in the middle."""
    if is_averaged:
        return np.asarray(np.gradient(nodes))
    middle = np.interp((nodes[0] + nodes[-1]) / 2, nodes, np.arange(len(nodes)))
    return np.asarray(np.maximum(0, 1 - np.abs(np.arange(len(nodes)) - middle)))


def line_across(path: Path, axis: str, over_planes: bool) -> Line:
    """The means over the planes parallel to the wall, or else the line through its middle. The file is read in parts,
    for it may be as large as the memory."""
    other = "xy".replace(axis, "")
    with folders.open_field_file(path) as file:
        place, weights = file[axis][...], weights_along(file[other][...], over_planes)
        depths = weights_along(file["z"][...], over_planes) if "z" in file else np.ones(1)
        sums = np.zeros((13, len(place)))  # the weight, and three moments of T and of each component of the velocity
        for k, i in itertools.product(np.flatnonzero(depths), range(0, len(weights), ROWS_AT_ONCE)):
            part = slice(i, i + ROWS_AT_ONCE)
            if not weights[part].any():
                continue
            key = (*[k] * ("z" in file), *((part, slice(None)) if axis == "x" else (slice(None), part)))
            values = np.dstack([file[name][key] for name in ("temperature", "velocity")]).astype(float)
            names = ("temperature_variance", "velocity_variance")
            in_time = np.dstack([file[name][key] for name in names]) if names[0] in file else 0 * values
            terms = np.dstack([np.isfinite(values[..., 1]), values, values**2, in_time])
            terms = np.nan_to_num(terms) * terms[..., :1]
            sums += depths[k] * np.tensordot(weights[part], terms, (0, "xy".index(axis))).T
    mean, square, variance = np.split(sums[1:] / np.where(sums[0] > 0, sums[0], np.nan), 3)
    # Over a plane, what varies along the wall counts as a fluctuation.
    variance = np.abs(variance + (square - mean**2) * over_planes)
    tangents = [1 + "xyz".index(other), 3]
    speed = np.linalg.norm(mean[tangents], axis=0)
    return Line(place, mean[0], variance[0], speed, variance[tangents].sum(0), variance[1 + "xyz".index(axis)])


def boundary_layers(run: Run) -> list[BoundaryLayer]:
    """Of the whole walls that have one temperature."""
    layers: list[BoundaryLayer] = []
    path = run.folder / ("fields.h5" if run.summary.get("flow") == "steady" else "mean-fields.h5")
    if not path.exists():
        return layers
    reference = run.summary["reference"]
    for wall, rows in grouped(run.table("local-nusselt.csv"), "wall").items():
        if wall not in WALLS or "temperature" not in rows[0]:
            continue
        temperatures, (axis, end) = column(rows, "temperature"), WALLS[wall]
        if np.ptp(temperatures) > 1e-4 * reference["temperature_difference"]:
            continue
        line = line_across(path, axis, over_planes=axis == "y")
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
    fluctuates = any(
        np.any(layer.line.temperature_variance > (1e-3 * layer.friction_temperature) ** 2) for layer in layers
    )
    figure = curve_panels(run, 4 if fluctuates else 2)
    for layer in layers:
        u_tau, t_tau, line = layer.friction_velocity, layer.friction_temperature, layer.line
        curves = [line.temperature / t_tau, layer.total_speed / u_tau]
        curves += [np.sqrt(line.temperature_variance) / t_tau, np.sqrt(line.normal_variance) / u_tau]
        where = "planes" if WALLS[layer.wall][0] == "y" else "mid-line"
        label = f"{layer.wall} ({where}): u_τ = {u_tau:.3g} m/s, T_τ = {t_tau:.3g} K"
        for axes, values in zip(figure.axes, curves, strict=False):
            axes.semilogx(line.place * u_tau / layer.viscosity, values, ".-", markersize=3, label=label)
        if fluctuates and line.speed.max() > 0.1 * layer.total_speed.max():  # or the second panel has it
            axes.plot(
                axes.lines[-1].get_xdata(), np.sqrt(line.speed_variance) / u_tau, "--", color=axes.lines[-1].get_color()
            )
            axes.set_title("dashed: along the wall", fontsize="small")
    labels = ["mean T⁺ = |T − T_wall| / T_τ", "u⁺ = r.m.s. speed along the wall / u_τ"]
    labels += ["r.m.s. fluctuation of T⁺", "r.m.s. fluctuation of the normal velocity / u_τ"]
    for axes, label in zip(figure.axes, labels, strict=False):
        axes.set(xlabel="y⁺ = distance from the wall × u_τ / ν0", ylabel=label, ylim=(0, axes.get_ylim()[1]))
        log_ticks(axes.xaxis)
    for axes, slope, law in zip(figure.axes, (layers[0].prandtl, 1), ("T⁺ = Pr y⁺", "u⁺ = y⁺"), strict=False):
        sublayer = np.geomspace(*axes.get_xlim())
        (guide,) = axes.plot(sublayer, slope * sublayer, "k:", label=law, scalex=False)
        axes.legend(handles=axes.lines[:] if axes is figure.axes[0] else [guide], fontsize="small")
    return figure
