"""Figures of whole fields."""

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .results import Array, Fields, Run

MOST_FRAMES = 200


def stream_function(fields: Fields) -> Array:
    """The integral of the mass flux, along the bottom row and then up each column."""
    flux = np.nan_to_num(fields.values["density"][..., None] * fields.values["velocity"])
    bottom = -(np.cumsum(flux[0, :, 1]) - flux[0, :, 1] / 2)
    psi = bottom + np.cumsum(flux[..., 0], axis=0) - flux[..., 0] / 2
    return np.where(np.isnan(fields.values["density"]), np.nan, psi)


def frame(axes: Axes, title: str, fields: Fields) -> None:
    axes.set(
        title=title, xlabel=f"{fields.axes[0]} / L", ylabel=f"{fields.axes[1]} / L", aspect="equal", facecolor="0.6"
    )


def draw_fields(run: Run) -> Figure | None:
    if not (run.folder / "fields.h5").exists():
        return None
    fields = Fields.read(run.folder / "fields.h5")
    height = float(np.clip(np.ptp(fields.y) / np.ptp(fields.x), 0.3, 2))
    figure = Figure(figsize=(15, 4 * height + 0.9), layout="constrained")
    streamlines, isotherms, density = figure.subplots(1, 3)
    figure.suptitle(run.title)

    psi = stream_function(fields)
    streamlines.contourf(fields.x, fields.y, psi * 0, [-1, 1], colors="white")
    if np.nanmax(np.abs(fields.values["velocity"])) > 1e-3:
        levels = np.linspace(np.nanmin(psi), np.nanmax(psi), 22)[1:-1]
        streamlines.contour(fields.x, fields.y, psi, levels, colors="black", linewidths=0.7, linestyles="solid")
    frame(streamlines, "Streamlines", fields)
    for axes, name, title, colours in (
        (isotherms, "temperature", "Isotherms, T / T0", "RdBu_r"),
        (density, "density", "Density, ρ / ρ0", "viridis"),
    ):
        filled = axes.contourf(fields.x, fields.y, fields.values[name], 20, cmap=colours)
        axes.contour(filled, colors="black", linewidths=0.3)
        figure.colorbar(filled, ax=axes)
        frame(axes, title, fields)
    return figure


def write_animation(run: Run, snapshots: list[Path], path: Path) -> bool:
    """A GIF of the files' temperature, or of the first quantity that they hold."""
    if len(snapshots) < 2:
        return False
    series = [Fields.read(file, 512) for file in snapshots[:: -(-len(snapshots) // MOST_FRAMES)]]
    name = next((name for name in ("temperature", *series[0].values) if all(name in f.values for f in series)), None)
    if name is None:
        return False
    pictures = [fields.picture(name) for fields in series]

    figure = Figure(figsize=(6, 5), layout="constrained")
    axes = figure.subplots()
    x, y = series[0].x, series[0].y
    image = axes.imshow(pictures[0], origin="lower", extent=(x[0], x[-1], y[0], y[-1]), cmap="RdBu_r")
    image.set_clim(min(np.nanmin(p) for p in pictures), max(np.nanmax(p) for p in pictures))
    figure.colorbar(image, label=f"{name} over its reference value")
    writer = PillowWriter(fps=10)
    path.parent.mkdir(parents=True, exist_ok=True)
    with writer.saving(figure, str(path), dpi=90):
        for fields, picture in zip(series, pictures, strict=True):
            image.set_data(picture)
            frame(axes, f"{run.title}, t* = {fields.time:.1f}", fields)
            writer.grab_frame()
    return True
