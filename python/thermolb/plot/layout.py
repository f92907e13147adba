"""The frames that the figures share."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from .. import folders
from .results import Array, Fields, Run

SOLID = "0.6"


def titled(run: Run, width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height + 0.5), layout="compressed")
    figure.suptitle("\n".join(filter(None, (run.title, run.units.note))), fontsize="medium")
    return figure


def curve_panels(run: Run, count: int, columns: int | None = None) -> Figure:
    columns = columns or (2 if count == 4 else min(count, 3))
    rows = -(-count // columns)
    figure = titled(run, max(4.6 * columns, 6), 3.7 * rows)
    figure.set_layout_engine("constrained")
    for number in range(count):
        axes = figure.add_subplot(rows, columns, number + 1)
        axes.grid(alpha=0.3)
        axes.locator_params(axis="x", nbins=6)
        axes.ticklabel_format(useOffset=False)
    return figure


def log_ticks(axis: Axis) -> None:
    """Plain numbers on a short logarithmic axis, whose usual labels would overlap."""
    decades = np.ptp(np.log10(axis.get_view_interval()))
    if decades < 2:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if decades > 0.7 else MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda x, _: re.sub(r"e\+0?", "e", f"{x:.4g}"))
        axis.set_minor_formatter("")


def time_axis(axes: Axes, run: Run, quantity: str = "time") -> None:
    """Labels the x axis as a time or a frequency. A buoyant flow gets a second scale on top, in free-fall times."""
    unit = run.units[quantity]
    axes.set_xlabel(unit.label("t" if quantity == "time" else "f"))
    if seconds := folders.free_fall_time(run.summary):
        factor = unit.size / seconds if quantity == "time" else unit.size * seconds
        top = axes.secondary_xaxis("top", functions=(lambda x: np.multiply(x, factor), lambda x: np.divide(x, factor)))
        top.set_xlabel("free-fall times" if quantity == "time" else "cycles per free-fall time")


def aspect_of(fields: Fields) -> float:
    """The height over the width."""
    return float((np.ptp(fields.y) or 1) / (np.ptp(fields.x) or 1))


def map_panels(run: Run, count: int, aspect: float = 1) -> tuple[Figure, list[Axes]]:
    """Wide domains lie one above another."""
    columns = 1 if aspect < 0.35 else 2 if count == 4 and aspect < 2 else min(count, 4 if aspect >= 2 else 3)
    rows = -(-count // columns)
    width = 8.5 if aspect < 0.35 else min(3.8, 6 / aspect)
    figure = titled(run, max(columns * (max(width, 0.8) + 1.8), 6), rows * (max(width * aspect, 1.0) + 0.95))
    return figure, [figure.add_subplot(rows, columns, number + 1) for number in range(count)]


def nodes_of(run: Run, fields: Fields) -> tuple[Array, Array]:
    return run.units["length"](fields.x), run.units["length"](fields.y)


def frame(axes: Axes, run: Run, fields: Fields, title: str) -> None:
    """A sliver of a domain is stretched to be seen."""
    length = run.units["length"]
    if fields.place is not None:
        title += length.equation(fields.axes[2], fields.place)
    axes.set(title=title, xlabel=length.label(fields.axes[0]), ylabel=length.label(fields.axes[1]), facecolor=SOLID)
    axes.locator_params(nbins=5)
    axes.set_box_aspect(float(np.clip(aspect_of(fields), 0.1, 8)))
