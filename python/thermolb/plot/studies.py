"""Figures across several runs."""

import itertools

import numpy as np
from matplotlib.figure import Figure

from .results import Record, Run, column


def draw_mach(runs: list[Run], over_lattice_sound: bool = False) -> Figure | None:
    """The errors against the exact solution, over the Mach number. The lattice's sound is the isothermal one."""

    def mach(summary: Record) -> float:
        return float(summary["lattice_velocity"] * np.sqrt(3) if over_lattice_sound else summary["mach"])

    summaries = sorted((run.summary for run in runs if "error" in run.summary), key=mach)
    if len(set(map(mach, summaries))) < 2:
        return None
    figure = Figure(figsize=(13.8, 4.2), layout="constrained")
    label = "lattice Mach number, U0 / c_s" if over_lattice_sound else "Mach number, U_ref over the speed of sound"
    for axes, quantity in zip(figure.subplots(1, 3), ("velocity", "temperature", "density"), strict=True):
        kinds = dict.fromkeys((summary["eos"], summary["scheme"]) for summary in summaries)
        for (eos, scheme), marker in zip(kinds, itertools.cycle("o^xsv+")):
            group = [summary for summary in summaries if (summary["eos"], summary["scheme"]) == (eos, scheme)]
            errors = [summary["error"][quantity] for summary in group]
            name = eos if len({kind[1] for kind in kinds}) == 1 else f"{eos}, {scheme} scheme"
            axes.loglog(list(map(mach, group)), errors, marker=marker, mfc="none", label=name)
        ends = np.array([mach(summaries[0]), mach(summaries[-1])])
        for order, style in ((2, "k:"), (4, "k--")):
            guide = summaries[-1]["error"][quantity] * (ends / ends[1]) ** order
            axes.loglog(ends, guide, style, linewidth=0.8, label=f"order {order}")
        axes.set(xlabel=label, ylabel=f"relative error of {quantity}")
    figure.axes[0].legend()
    return figure


def series_name(record: Record) -> str:
    name = f"{record['scheme']}, {record['precision']}, {record['device']}"
    if str(record.get("dimensions")) == "3":
        name += ", 3D"
    if float(record.get("grading", 1)) > 1:
        name += ", graded"
    if record["device"] == "cpu":
        name += f" x {record['threads']}"
    return name + (f", {record['scaling']} on {record['ranks']}" if record.get("scaling") else "")


def draw_bench(records: list[Record]) -> Figure:
    figure = Figure(figsize=(11, 4.5), layout="constrained")
    speed, share = figure.subplots(1, 2)
    figure.suptitle("; ".join(dict.fromkeys(record["hardware"] for record in records)))
    for name in dict.fromkeys(map(series_name, records)):
        group = sorted((record for record in records if series_name(record) == name), key=lambda r: int(r["cells"]))
        cells, median = column(group, "cells"), column(group, "mlups")
        spread = [median - column(group, "mlups_min"), column(group, "mlups_max") - median]
        speed.errorbar(cells, median, spread, marker="o", capsize=3, label=name)
        share.plot(cells, 100 * column(group, "share_of_copy"), marker="o")
    share.axhline(100, color="black", linewidth=0.8)
    sizes = np.unique(column(records, "cells"))
    for axes, label in ((speed, "million node updates a second"), (share, "% of the copy bandwidth")):
        axes.set(xscale="log", xlabel="cells along a side", ylabel=label)
        axes.set_xticks(sizes, [f"{size:.0f}" for size in sizes])
        axes.minorticks_off()
        axes.set_ylim(bottom=0)
        axes.grid(alpha=0.3)
    speed.legend(fontsize="small")
    return figure
