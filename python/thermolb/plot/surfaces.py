"""Figures of the local Nusselt number, which is positive where heat enters the fluid."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .layout import SOLID, curve_panels, map_panels
from .results import PLANE_AXES, Array, Record, Run, column, grouped, plain

WALL_NORMALS = {"left": "x", "right": "x", "bottom": "y", "top": "y", "back": "z", "front": "z"}
LABEL = "local Nu, into the fluid"
MOST_OBSTACLES = 6


def colours(rows: list[Record]) -> Record:
    reach = np.nanmax(np.abs(column(rows, "nusselt"))) or 1
    return {"cmap": "coolwarm", "vmin": -reach, "vmax": reach}


def faces_along(run: Run, axis: str) -> Array:
    """They lie halfway between the nodes."""
    nodes = run.nodes(axis)
    return np.concatenate(([0], (nodes[1:] + nodes[:-1]) / 2, [run.summary["size"]["xyz".index(axis)]]))


def cells_of(run: Run, rows: list[Record], axis: str) -> NDArray[np.intp]:
    return np.searchsorted(faces_along(run, axis)[1:-1], column(rows, axis))


def draw_along_walls(axes: Axes, run: Run, rows: list[Record]) -> None:
    length = run.units["length"]
    for wall, nodes in grouped(rows, "wall").items():
        axis = "y" if WALL_NORMALS[wall] == "x" else "x"
        along, nusselt = column(nodes, axis), column(nodes, "nusselt")
        gaps = np.flatnonzero(np.diff(cells_of(run, nodes, axis)) > 1) + 1
        axes.plot(length(np.insert(along, gaps, np.nan)), np.insert(nusselt, gaps, np.nan), label=f"{wall} wall")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(xlabel=length.label("distance along the wall"), ylabel=LABEL)
    axes.legend()


def angle_about_middle(nodes: list[Record], first: str, second: str) -> Array:
    a, b = (
        column(nodes, axis) - (column(nodes, axis).min() + column(nodes, axis).max()) / 2 for axis in (first, second)
    )
    return np.asarray(np.degrees(np.arctan2(b, a)) % 360)


def draw_around_obstacles(around: Axes, outline: Axes, run: Run, rows: list[Record]) -> None:
    for name, nodes in grouped(rows, "obstacle").items():
        around.plot(angle_about_middle(nodes, "x", "y"), column(nodes, "nusselt"), ".", markersize=4, label=plain(name))
    around.axhline(0, color="black", linewidth=0.6)
    around.set(xlabel="angle about its middle, from +x toward +y (degrees)", ylabel=LABEL, xticks=range(0, 361, 90))
    around.legend()

    length = run.units["length"]
    dots = outline.scatter(
        length(column(rows, "x")), length(column(rows, "y")), 10, column(rows, "nusselt"), **colours(rows)
    )
    outline.figure.colorbar(dots, ax=outline, label=LABEL)
    width, height = length(run.summary["size"])
    outline.set(xlabel=length.label("x"), ylabel=length.label("y"), xlim=(0, width), ylim=(0, height), aspect="equal")


def draw_wall_map(axes: Axes, run: Run, wall: str, nodes: list[Record]) -> None:
    across, up = PLANE_AXES[WALL_NORMALS[wall]]
    columns, lines = (run.summary["cells"]["xyz".index(axis)] for axis in (across, up))
    nusselt = np.full((lines, columns), np.nan)  # what passes no heat stays grey
    nusselt[cells_of(run, nodes, up), cells_of(run, nodes, across)] = column(nodes, "nusselt")
    length = run.units["length"]
    faces = (length(faces_along(run, axis)) for axis in (across, up))
    image = axes.pcolormesh(*faces, nusselt, rasterized=True, **colours(nodes))
    axes.set_aspect("equal")
    axes.figure.colorbar(image, ax=axes, label=LABEL)
    axes.set(title=f"{wall} wall", xlabel=length.label(across), ylabel=length.label(up), facecolor=SOLID)


def draw_obstacle_map(axes: Axes, name: str, nodes: list[Record]) -> None:
    """As seen from its middle."""
    x, y, z = (column(nodes, axis) - (column(nodes, axis).min() + column(nodes, axis).max()) / 2 for axis in "xyz")
    elevation = np.degrees(np.arctan2(y, np.hypot(x, z)))
    dots = axes.scatter(angle_about_middle(nodes, "x", "z"), elevation, 14, column(nodes, "nusselt"), **colours(nodes))
    axes.figure.colorbar(dots, ax=axes, label=LABEL)
    axes.set(title=plain(name), xlabel="angle from +x toward +z (degrees)", ylabel="elevation toward +y (degrees)")
    axes.set_box_aspect(1)


def draw_nusselt(run: Run) -> Figure | None:
    walls, obstacles = run.table("local-nusselt.csv"), run.table("obstacle-nusselt.csv")
    if not (walls or obstacles) or "reference" not in run.summary:
        return None
    if run.is_volume:
        sides, solids = grouped(walls, "wall"), list(grouped(obstacles, "obstacle").items())[:MOST_OBSTACLES]
        figure, panels = map_panels(run, len(sides) + len(solids))
        for axes, (wall, nodes) in zip(panels, sides.items(), strict=False):
            draw_wall_map(axes, run, wall, nodes)
        for axes, (name, nodes) in zip(panels[len(sides) :], solids, strict=True):
            draw_obstacle_map(axes, name, nodes)
        return figure
    figure = curve_panels(run, bool(walls) + 2 * bool(obstacles))
    panels = list(figure.axes)
    if walls:
        draw_along_walls(panels[0], run, walls)
    if obstacles:
        draw_around_obstacles(panels[-2], panels[-1], run, obstacles)
    return figure
