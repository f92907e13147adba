"""Figures of whole fields."""

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from .layout import aspect_of, frame, map_panels, nodes_of
from .results import Array, Fields, Run

MOST_FRAMES = 200
COLOURS = {"temperature": "RdBu_r", "velocity": "magma_r", "heat_flux": "magma_r"}


def draw_map(axes: Axes, run: Run, fields: Fields, name: str) -> QuadMesh:
    """With its colour bar. A quantity that does not vary gets one colour, and not those of its round-off."""
    values = run.units[name](fields.picture(name))
    mesh = axes.pcolormesh(*nodes_of(run, fields), values, cmap=COLOURS.get(name, "viridis"), rasterized=True)
    if name == "velocity":
        mesh.set_clim(0, max(np.nanmax(values, initial=0), float(run.units[name](fields.resting_speed))))
    elif not fields.varies(name) and np.isfinite(values).any():
        level, margin = np.nanmean(values), 0.01 * np.nanmax(fields.picture(name)) / run.units[name].size
        mesh.set_clim(level - margin, level + margin)
    bar = axes.figure.colorbar(
        mesh, ax=axes, label=run.units.label(name), aspect=20 * np.clip(aspect_of(fields), 0.4, 1.5)
    )
    bar.ax.ticklabel_format(useOffset=name == "pressure")
    return mesh


def outline_solids(axes: Axes, run: Run, fields: Fields) -> None:
    """Those that conduct are coloured like the fluid."""
    solid = np.isnan(fields.values.get("density", np.zeros(1)))
    if solid.any() and not solid.all():
        axes.contour(*nodes_of(run, fields), solid, [0.5], colors="0.25", linewidths=1)


def running_integral(values: Array, places: Array) -> Array:
    """Along the first index, by the trapezoidal rule."""
    parts = (values[1:] + values[:-1]).T / 2 * np.diff(places)
    return np.asarray(np.insert(np.cumsum(parts, axis=-1), 0, 0, axis=-1).T)


def stream_function(fields: Fields) -> Array:
    """The integral of the mass flux, along the bottom row and then up each column."""
    density = fields.values["density"]
    flux = np.nan_to_num(density[..., None] * fields.values["velocity"])
    psi = running_integral(flux[..., 0], fields.y) - running_integral(flux[0, :, 1], fields.x)
    return np.where(np.isnan(density), np.nan, psi)


def draw_streamlines(axes: Axes, run: Run, fields: Fields) -> None:
    x, y = nodes_of(run, fields)
    psi = stream_function(fields)
    axes.pcolormesh(x, y, psi * 0, cmap="Greys", vmin=0, vmax=1, rasterized=True)
    if not fields.varies("velocity"):
        axes.text(0.5, 0.5, "at rest", ha="center", va="center", transform=axes.transAxes)
        return
    levels = np.linspace(np.nanmin(psi), np.nanmax(psi), 22 if aspect_of(fields) > 0.35 else 12)[1:-1]
    lines = axes.contour(x, y, psi, levels, colors="black", linewidths=0.7, linestyles="solid")
    for number, line in enumerate(line for level in lines.allsegs for line in level if len(line) > 3):
        for share in (0.1, 0.6):  # staggered, so that neighbours' arrows do not touch
            i = int((share + 0.17 * number) % 1 * (len(line) - 1))
            start, end = line[i], line[i + 1]
            flow = fields.values["velocity"][np.argmin(np.abs(y - start[1])), np.argmin(np.abs(x - start[0])), :2]
            if along := np.nan_to_num(flow) @ (end - start):
                arrow = {"arrowstyle": "-|>", "color": "black", "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
                axes.annotate(
                    "", tuple(start), tuple(start - np.sign(along) * (end - start)), arrowprops=arrow, size=11
                )


def draw_gravity(axes: Axes, run: Run, fields: Fields) -> None:
    """Only where it does not point down the page."""
    down = [*run.summary.get("down", (0, -1)), 0]
    way = np.array([down["xyz".index(axis)] for axis in fields.axes[:2]])
    if not run.summary.get("gravity") or down[1] < -1 + 1e-9 or np.hypot(*way) < 1e-6:
        return
    arrow = {"arrowstyle": "-|>", "color": "darkgreen", "linewidth": 2, "mutation_scale": 18}
    box = {"boxstyle": "circle", "facecolor": "white", "edgecolor": "darkgreen"}
    tail = tuple(-48 * way / np.hypot(*way))
    axes.annotate("g", (0.5, 0.5), tail, "axes fraction", "offset points", arrow, ha="center", va="center", bbox=box)


def draw_fields(run: Run) -> Figure | None:
    if not (run.folder / "fields.h5").exists():
        return None
    fields = Fields.read(run.folder / "fields.h5")
    names = [name for name in ("velocity", "temperature", "density", "pressure") if fields.varies(name)][:3]
    figure, panels = map_panels(run, 1 + len(names), aspect_of(fields))
    draw_streamlines(panels[0], run, fields)
    draw_gravity(panels[0], run, fields)
    frame(panels[0], run, fields, "Streamlines")
    for axes, name in zip(panels[1:], names, strict=True):
        draw_map(axes, run, fields, name)
        if name == "temperature":
            axes.contour(*nodes_of(run, fields), fields.values[name], 16, colors="black", linewidths=0.3)
            outline_solids(axes, run, fields)
        frame(axes, run, fields, "Speed" if name == "velocity" else name.capitalize())
    return figure


def write_animation(run: Run, snapshots: list[Path], path: Path) -> bool:
    """A GIF of the first quantity that varies in the last of the files."""
    if len(snapshots) < 2:
        return False
    series = [Fields.read(file, 512) for file in snapshots[:: -(-len(snapshots) // MOST_FRAMES)]]
    last = series[-1]
    name = last.leading
    series = [
        fields for fields in series if name in fields.values and fields.values[name].shape == last.values[name].shape
    ]
    pictures = [run.units[name](fields.picture(name)) for fields in series]

    figure, (axes,) = map_panels(run, 1, aspect_of(last))
    mesh = draw_map(axes, run, last, name)
    if last.varies(name):
        mesh.set_clim(min(np.nanmin(p) for p in pictures), max(np.nanmax(p) for p in pictures))
    writer = PillowWriter(fps=10)
    path.parent.mkdir(parents=True, exist_ok=True)
    with writer.saving(figure, str(path), dpi=90):
        for fields, picture in zip(series, pictures, strict=True):
            mesh.set_array(picture)
            time = run.units["time"].equation("t", fields.time)
            frame(axes, run, fields, time + ("" if fields.place is None else ", "))
            writer.grab_frame()
            figure.set_layout_engine("none")  # or the frame would move with its title
    return True
