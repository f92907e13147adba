"""Figures of planes and walls in three dimensions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .maps import frame
from .results import PLANE_AXES, Cut, Fields, Run, column, plain

MOST_PANELS = 12
WALL_NORMALS = {"left": "x", "right": "x", "bottom": "y", "top": "y", "back": "z", "front": "z"}


def panel_grid(run: Run, count: int) -> tuple[Figure, list[Axes]]:
    columns = min(count, 3)
    rows = -(-count // columns)
    figure = Figure(figsize=(5.2 * columns, 4.2 * rows + 0.4), layout="constrained")
    figure.suptitle(run.title)
    return figure, [figure.add_subplot(rows, columns, number + 1) for number in range(count)]


def draw_planes(run: Run, planes: list[tuple[str, Fields]]) -> Figure:
    """The temperature, or else the first quantity that a plane holds, with arrows for the flow within it."""
    figure, panels = panel_grid(run, len(planes))
    for axes, (label, fields) in zip(panels, planes, strict=True):
        frame(axes, f"{label}{fields.place}", fields)
        name = next((name for name in ("temperature", *fields.values) if name in fields.values), None)
        if name is None:
            continue
        mesh = axes.pcolormesh(fields.x, fields.y, fields.picture(name), cmap="RdBu_r")
        figure.colorbar(mesh, ax=axes, label=f"{name} over its reference value", shrink=0.8)
        if "velocity" in fields.values:
            step = -(-max(len(fields.x), len(fields.y)) // 24)
            every = slice(step // 2, None, step)
            flow = np.nan_to_num(fields.values["velocity"][every, every])
            if np.abs(flow[..., :2]).max(initial=0) > 1e-3:
                axes.quiver(fields.x[every], fields.y[every], flow[..., 0], flow[..., 1], alpha=0.6)
    return figure


def draw_cuts(run: Run, cuts: list[Cut]) -> Figure | None:
    path = run.folder / "fields.h5"
    if not path.exists():
        return None
    return draw_planes(run, [("", Fields.read(path, cut=cut)) for cut in cuts or [Cut(axis) for axis in "zxy"]])


def draw_slices(run: Run) -> Figure | None:
    """The last file of each slice that the run wrote."""
    planes = [(f"{plain(name)}: ", Fields.read(files[-1])) for name, files in run.slices().items()]
    return draw_planes(run, planes[:MOST_PANELS]) if planes else None


def draw_wall_maps(run: Run) -> Figure | None:
    rows = run.table("local-nusselt.csv")
    if not rows:
        return None
    walls = list(dict.fromkeys(row["wall"] for row in rows))
    figure, panels = panel_grid(run, len(walls))
    cell = run.summary["size"][0] / run.summary["cells"][0]
    for axes, wall in zip(panels, walls, strict=True):
        nodes = [row for row in rows if row["wall"] == wall]
        across, up = PLANE_AXES[WALL_NORMALS[wall]]
        columns, lines = (run.summary["cells"]["xyz".index(axis)] for axis in (across, up))
        nusselt = np.full((lines, columns), np.nan)  # what passes no heat stays grey
        places = tuple((column(nodes, axis) / cell).astype(int) for axis in (up, across))
        nusselt[places] = np.abs(column(nodes, "nusselt"))
        step = cell / run.summary["reference"]["length"]
        image = axes.imshow(nusselt, origin="lower", extent=(0, columns * step, 0, lines * step), cmap="inferno")
        figure.colorbar(image, ax=axes, label="local |Nu|", shrink=0.8)
        axes.set(title=f"{wall} wall", xlabel=f"{across} / L", ylabel=f"{up} / L", facecolor="0.6")
    return figure
