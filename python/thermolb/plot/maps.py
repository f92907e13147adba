"""Figures of whole fields."""

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from .layout import aspect_of, frame, map_panels, nodes_of
from .results import Array, Cut, Fields, Run
from .walls import draw_solids, up_to_wall, wall_distance

MOST_FRAMES = 200
COLOURS = {"temperature": "RdBu_r", "velocity": "magma_r", "heat_flux": "magma_r"}


def draw_values(
    axes: Axes, run: Run, fields: Fields, values: Array, colours: str, label: str, extend: str = "neither"
) -> QuadMesh:
    """A map with its solids and its colour bar."""
    distance = wall_distance(run, fields)
    mesh = axes.pcolormesh(*nodes_of(run, fields), up_to_wall(values, distance), cmap=colours, rasterized=True)
    draw_solids(axes, run, fields, values, distance)
    bar = axes.figure.colorbar(
        mesh, ax=axes, label=label, extend=extend, aspect=20 * np.clip(aspect_of(fields), 0.4, 1.5)
    )
    bar.ax.ticklabel_format(useOffset=False)
    return mesh


def draw_map(axes: Axes, run: Run, fields: Fields, name: str) -> QuadMesh:
    """A quantity that does not vary gets one colour, and not those of its round-off."""
    values = run.units[name](fields.picture(name))
    mesh = draw_values(axes, run, fields, values, COLOURS.get(name, "viridis"), run.units.label(name))
    if name == "velocity":
        mesh.set_clim(0, max(np.nanmax(values, initial=0), float(run.units[name](fields.resting_speed))))
    elif not fields.varies(name) and np.isfinite(values).any():
        level, margin = np.nanmean(values), 0.01 * np.nanmax(fields.picture(name)) / run.units[name].size
        mesh.set_clim(level - margin, level + margin)
    if name == "pressure" and mesh.colorbar:
        mesh.colorbar.ax.ticklabel_format(useOffset=True)
    return mesh


def running_integral(values: Array, places: Array) -> Array:
    """Along the first index, by the trapezoidal rule."""
    parts = (values[1:] + values[:-1]).T / 2 * np.diff(places)
    return np.asarray(np.insert(np.cumsum(parts, axis=-1), 0, 0, axis=-1).T)


def simulated_density(fields: Fields) -> Array:
    """At a raised Mach number the fluid is more compressed than the real one in the file. Only with that density has
    its mass flux no divergence."""
    variation = fields.values["pressure"] - np.nanmean(fields.values["pressure"])
    return np.asarray(fields.values["density"] * (1 + fields.extra_compressibility * variation))


def stream_function(fields: Fields) -> Array:
    """The integral of the mass flux, along the bottom row and then up each column."""
    density = simulated_density(fields) if fields.extra_compressibility else fields.values["density"]
    flux = np.nan_to_num(density[..., None] * fields.values["velocity"])
    psi = running_integral(flux[..., 0], fields.y) - running_integral(flux[0, :, 1], fields.x)
    return np.where(np.isnan(density), np.nan, psi)


def draw_streamlines(axes: Axes, run: Run, fields: Fields) -> None:
    x, y = nodes_of(run, fields)
    psi = stream_function(fields)
    distance = wall_distance(run, fields)
    axes.pcolormesh(x, y, up_to_wall(psi * 0, distance), cmap="Greys", vmin=0, vmax=1, rasterized=True)
    draw_solids(axes, run, fields, psi, distance)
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
        frame(axes, run, fields, "Speed" if name == "velocity" else name.capitalize())
    return figure


def vorticity(fields: Fields) -> Array:
    """Its component out of the page, in 1/s. Beside a solid the difference is one-sided."""

    def derivative(values: Array, places: Array) -> Array:
        """Along the first index."""
        steps = np.diff(places)[:, None]
        slopes = np.pad(np.diff(values, axis=0) / steps, ((1, 1), (0, 0)), constant_values=np.nan)
        weights = np.pad(1 / steps, ((1, 1), (0, 0))) * np.isfinite(slopes)
        terms = np.nan_to_num(slopes) * weights
        total = weights[1:] + weights[:-1]
        return np.where(np.isnan(values), np.nan, (terms[1:] + terms[:-1]) / np.where(total > 0, total, 1))

    velocity = fields.values["velocity"]
    return derivative(velocity[..., 1].T, fields.x).T - derivative(velocity[..., 0], fields.y)


def planes_of(run: Run, name: str, cuts: list[Cut]) -> list[Fields]:
    """Of a field file: the whole of a run in two dimensions, or else the cuts, or the mid-plane across z."""
    path = run.folder / name
    return [Fields.read(path, cut=cut) for cut in cuts or [Cut("z")]] if path.exists() else []


def draw_vorticity(run: Run, cuts: list[Cut]) -> Figure | None:
    planes = [fields for fields in planes_of(run, "fields.h5", cuts) if fields.varies("velocity")]
    if not planes:
        return None
    unit = run.units["frequency"]
    figure, panels = map_panels(run, len(planes), aspect_of(planes[0]))
    for axes, fields in zip(panels, planes, strict=True):
        values = unit(vorticity(fields))
        mesh = draw_values(axes, run, fields, values, "PuOr_r", unit.label("ω") + ", anticlockwise", "both")
        # The walls' own vorticity would hide all the rest.
        most = np.nanpercentile(np.abs(values), 98) or np.nanmax(np.abs(values)) or 1
        mesh.set_clim(-most, most)
        frame(axes, run, fields, "Vorticity" + ("" if fields.place is None else ", "))
    return figure


def draw_means(run: Run, cuts: list[Cut]) -> Figure | None:
    """The time means and the r.m.s. fluctuations about them, on the first of the planes."""
    planes = planes_of(run, "mean-fields.h5", cuts[:1])
    if not planes:
        return None
    fields = planes[0]
    names = [name for name in ("temperature", "velocity") if fields.varies(name) or name == "velocity"]
    fluctuating = [name for name in names if np.isfinite(fields.values.get(f"{name}_variance", np.nan)).any()]
    figure, panels = map_panels(run, len(names) + len(fluctuating), aspect_of(fields))
    after = "" if fields.place is None else ", "
    for axes, name in zip(panels, names, strict=False):
        draw_map(axes, run, fields, name)
        if name == "velocity" and fields.place is None and fields.varies(name):
            psi = stream_function(fields)
            axes.contour(*nodes_of(run, fields), psi, 14, colors="0.4", linewidths=0.5, linestyles="solid")
        frame(axes, run, fields, f"Mean {name}{after}")
    for axes, name in zip(panels[len(names) :], fluctuating, strict=True):
        variance = fields.values[f"{name}_variance"]
        rms = np.sqrt(np.abs(variance.sum(2) if variance.ndim == 3 else variance)) / run.units[name].size
        draw_values(axes, run, fields, rms, "magma_r", "r.m.s. " + run.units.label(name)).set_clim(0)
        frame(axes, run, fields, f"Fluctuation of the {name}{after}")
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
    distance = wall_distance(run, last)
    pictures = [up_to_wall(run.units[name](fields.picture(name)), distance) for fields in series]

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
