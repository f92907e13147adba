"""Nu against Ra, with the power laws that a sweep has fitted."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from .layout import log_ticks
from .results import Array, Record, column, plain, read_records

MOST_NAMED = 10  # laws in the legend


def draw_points(axes: Axes, rows: list[Record], divisor: Array, colour: str) -> None:
    rayleigh, nusselt = column(rows, "rayleigh"), column(rows, "nusselt.estimate") / divisor
    error = np.nan_to_num(column(rows, "nusselt.error")) / divisor
    trusted = np.array([row["trusted"] == "true" and row["flow"] not in ("developing", "driven") for row in rows])
    axes.errorbar(
        rayleigh[trusted],
        nusselt[trusted],
        error[trusted],
        fmt="o",
        color=colour,
        capsize=2 * bool(error.any()),
        markersize=5,
    )
    if not trusted.all():
        axes.plot(
            rayleigh[~trusted],
            nusselt[~trusted],
            "x",
            color=colour,
            markersize=8,
            label="not to be trusted, or not settled",
        )


def draw_scaling(plain_axes: Axes, compensated: Axes, folder: Path) -> None:
    """The compensated plot divides by the first law's power of Ra, so that its points lie about a level."""
    laws = read_records(folder / "sweep-laws.csv")
    rows = [row for row in read_records(folder / "sweep.csv") if row["nusselt.estimate"] and float(row["rayleigh"]) > 0]
    radiates = any(name.startswith("radiated_") for row in rows[:1] for name in row)
    held = list(laws[0])[: list(laws[0]).index("coefficient")]
    power = next((float(law["exponent"]) for law in laws if law["exponent"]), 0.25)
    for number, law in enumerate(laws):
        own = [row for row in rows if all(row[key] == law[key] for key in held)]
        name = [plain(f"{key} = {law[key]}") for key in held]
        coefficient, exponent, uncertainty, first, last = (
            column([law], key)[0] for key in ("coefficient", "exponent", "uncertainty", "rayleigh_from", "rayleigh_to")
        )
        fit = f"Nu = {coefficient:.3g} Ra^β, β = {exponent:.4f} ± {uncertainty:.2g}" if law["exponent"] else "no fit"
        ends = np.array([first, last])
        for axes, divided in ((plain_axes, 0), (compensated, power)):
            axes.plot(
                ends,
                coefficient * ends ** (exponent - divided),
                "--",
                color=f"C{number}",
                label=": ".join([", ".join(name), fit]).removeprefix(": "),
            )
            draw_points(axes, own, column(own, "rayleigh") ** divided, f"C{number}")
    plain_axes.set(
        xscale="log", yscale="log", xlabel="Ra", ylabel="Nu, without the radiated heat" if radiates else "Nu"
    )
    plain_axes.margins(y=0.2)  # room for the legend
    plain_axes.grid(which="minor", axis="y", alpha=0.15)
    compensated.set(xscale="log", xlabel="Ra", ylabel=f"compensated: Nu / Ra^{power:.4f}")
    for axis in (plain_axes.xaxis, plain_axes.yaxis, compensated.xaxis):
        log_ticks(axis)
    handles = dict(zip(*reversed(plain_axes.get_legend_handles_labels()), strict=True))
    if len(laws) <= MOST_NAMED:
        plain_axes.legend(handles.values(), handles, fontsize="x-small" if held else "small")
    else:
        plain_axes.set_title(f"{len(laws)} series: sweep-laws.csv has their laws")
