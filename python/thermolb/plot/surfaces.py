"""Figures of the local Nusselt number, which is positive where heat leaves a surface."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .layout import SOLID, curve_panels, map_panels
from .results import PLANE_AXES, Array, Fields, Record, Run, column, grouped, plain
from .walls import draw_solids, up_to_wall, wall_distance

WALL_NORMALS = {"left": "x", "right": "x", "bottom": "y", "top": "y", "back": "z", "front": "z"}
MOST_OBSTACLES = 6


@dataclass(frozen=True)
class Flux:
    """A column of the tables."""

    name: str
    label: str


CONDUCTED = Flux("nusselt", "local Nu, into the fluid")
RADIATED = Flux("radiated_nusselt", "local Nu, radiated away")


def colours(rows: list[Record], flux: Flux) -> Record:
    reach = np.nanmax(np.abs(column(rows, flux.name))) or 1
    return {"cmap": "coolwarm", "vmin": -reach, "vmax": reach}


def faces_along(run: Run, axis: str) -> Array:
    """They lie halfway between the nodes."""
    nodes = run.nodes(axis)
    return np.concatenate(([0], (nodes[1:] + nodes[:-1]) / 2, [run.summary["size"]["xyz".index(axis)]]))


def cells_of(run: Run, rows: list[Record], axis: str) -> NDArray[np.intp]:
    return np.searchsorted(faces_along(run, axis)[1:-1], column(rows, axis))


def draw_along_walls(axes: Axes, run: Run, rows: list[Record], flux: Flux) -> None:
    length = run.units["length"]
    for wall, nodes in grouped(rows, "wall").items():
        axis = "y" if WALL_NORMALS[wall] == "x" else "x"
        along, nusselt = column(nodes, axis), column(nodes, flux.name)
        gaps = np.flatnonzero(np.diff(cells_of(run, nodes, axis)) > 1) + 1
        axes.plot(length(np.insert(along, gaps, np.nan)), np.insert(nusselt, gaps, np.nan), label=f"{wall} wall")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(xlabel=length.label("distance along the wall"), ylabel=flux.label)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncol=2, frameon=False)


def angle_about_middle(nodes: list[Record], first: str, second: str) -> Array:
    a, b = (
        column(nodes, axis) - (column(nodes, axis).min() + column(nodes, axis).max()) / 2 for axis in (first, second)
    )
    return np.asarray(np.degrees(np.arctan2(b, a)) % 360)


def draw_around_obstacles(around: Axes, outline: Axes, run: Run, rows: list[Record], flux: Flux) -> None:
    for name, nodes in grouped(rows, "obstacle").items():
        around.plot(angle_about_middle(nodes, "x", "y"), column(nodes, flux.name), ".", markersize=4, label=plain(name))
    around.axhline(0, color="black", linewidth=0.6)
    around.set(
        xlabel="angle about its middle, from +x toward +y (degrees)", ylabel=flux.label, xticks=range(0, 361, 90)
    )
    around.legend()

    length = run.units["length"]
    dots = outline.scatter(
        length(column(rows, "x")), length(column(rows, "y")), 10, column(rows, flux.name), **colours(rows, flux)
    )
    outline.figure.colorbar(dots, ax=outline, label=flux.label)
    width, height = length(run.summary["size"])
    outline.set(xlabel=length.label("x"), ylabel=length.label("y"), xlim=(0, width), ylim=(0, height), aspect="equal")


def draw_wall_map(axes: Axes, run: Run, wall: str, nodes: list[Record], flux: Flux) -> None:
    across, up = PLANE_AXES[WALL_NORMALS[wall]]
    columns, lines = (run.summary["cells"]["xyz".index(axis)] for axis in (across, up))
    nusselt = np.full((lines, columns), np.nan)  # what passes no heat stays grey
    nusselt[cells_of(run, nodes, up), cells_of(run, nodes, across)] = column(nodes, flux.name)
    length = run.units["length"]
    faces = (length(faces_along(run, axis)) for axis in (across, up))
    normal = WALL_NORMALS[wall]
    beside = run.nodes(normal)[-1 if wall in ("right", "top", "front") else 0]
    plane = Fields(run.nodes(across), run.nodes(up), {}, 0, 0, across + up + normal, beside)
    distance = wall_distance(run, plane)
    image = axes.pcolormesh(*faces, up_to_wall(nusselt, distance), rasterized=True, **colours(nodes, flux))
    draw_solids(axes, run, plane, nusselt, distance)
    axes.set_aspect("equal")
    axes.figure.colorbar(image, ax=axes, label=flux.label)
    axes.set(title=f"{wall} wall", xlabel=length.label(across), ylabel=length.label(up), facecolor=SOLID)


def draw_obstacle_map(axes: Axes, name: str, nodes: list[Record], flux: Flux) -> None:
    """As seen from its middle."""
    x, y, z = (column(nodes, axis) - (column(nodes, axis).min() + column(nodes, axis).max()) / 2 for axis in "xyz")
    elevation = np.degrees(np.arctan2(y, np.hypot(x, z)))
    dots = axes.scatter(
        angle_about_middle(nodes, "x", "z"), elevation, 14, column(nodes, flux.name), **colours(nodes, flux)
    )
    axes.figure.colorbar(dots, ax=axes, label=flux.label)
    axes.set(title=plain(name), xlabel="angle from +x toward +z (degrees)", ylabel="elevation toward +y (degrees)")
    axes.set_box_aspect(1)


def draw_nusselt(run: Run) -> Figure | None:
    walls, obstacles = run.table("local-nusselt.csv"), run.table("obstacle-nusselt.csv")
    if not (walls or obstacles) or "reference" not in run.summary:
        return None
    fluxes = [flux for flux in (CONDUCTED, RADIATED) if flux.name in (walls or obstacles)[0]]
    if run.is_volume:
        sides, solids = grouped(walls, "wall"), list(grouped(obstacles, "obstacle").items())[:MOST_OBSTACLES]
        figure, maps = map_panels(run, len(fluxes) * (len(sides) + len(solids)))
        panels = iter(maps)
        for flux in fluxes:
            for wall, nodes in sides.items():
                draw_wall_map(next(panels), run, wall, nodes, flux)
            for name, nodes in solids:
                draw_obstacle_map(next(panels), name, nodes, flux)
        return figure
    figure = curve_panels(run, len(fluxes) * (bool(walls) + 2 * bool(obstacles)))
    panels = iter(list(figure.axes))
    for flux in fluxes:
        if walls:
            draw_along_walls(next(panels), run, walls, flux)
        if obstacles:
            draw_around_obstacles(next(panels), next(panels), run, obstacles, flux)
    return figure
