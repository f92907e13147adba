"""Figures of one run's profiles and history."""

import math

import numpy as np
from matplotlib.figure import Figure

from .results import Record, Run, column, plain

# Vierendeels, Merci and Dick (2003), as Huang, Wu and Adams quote them: |u| max, its y, |v| max, its x.
BENCHMARK_PEAKS = {
    1e3: (0.1649, 0.1618, 0.1926, 0.9036),
    1e4: (0.2363, 0.7821, 0.2863, 0.9270),
    1e5: (0.1946, 0.8364, 0.3166, 0.0948),
    1e6: (0.1193, 0.8541, 0.3203, 0.0537),
    1e7: (0.0749, 0.8260, 0.3229, 0.0305),
}


def benchmark_peaks(summary: Record) -> tuple[float, float, float, float] | None:
    """Only for the very case of the benchmark."""
    reference = summary["reference"]
    heated = [name for name, flow in summary["heat_flow"].items() if flow]
    is_benchmark = (
        summary["eos"] == "ideal-gas"
        and not summary["boussinesq"]
        and summary["cells"] == [summary["cells"][0]] * 2
        and len(summary["heat_flow"]) == 4
        and heated == ["left", "right"]
        and math.isclose(summary["prandtl"], 0.71)
        and (reference["temperature"], reference["temperature_difference"]) == (600, 720)
    )
    return BENCHMARK_PEAKS.get(summary["rayleigh"]) if is_benchmark else None


def panels(run: Run, count: int) -> Figure:
    figure = Figure(figsize=(4.6 * count, 4.2), layout="constrained")
    figure.subplots(1, count)
    figure.suptitle(run.title)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        axes.locator_params(axis="x", nbins=6)
    return figure


def draw_profiles(run: Run) -> Figure | None:
    vertical, horizontal = run.table("profile-vertical.csv"), run.table("profile-horizontal.csv")
    if not vertical or "reference" not in run.summary or "error" in run.summary:
        return None
    length, speed = run.summary["reference"]["length"], run.summary["reference"]["velocity"]
    y, u = column(vertical, "y") / length, column(vertical, "velocity_x") / speed
    x, v = column(horizontal, "x") / length, column(horizontal, "velocity_y") / speed
    figure = panels(run, 2)
    left, right = figure.axes
    left.plot(u, y, label="thermolb")
    left.set(title="Vertical mid-line", xlabel="u / U_ref", ylabel="y / L")
    right.plot(x, v)
    right.set(title="Horizontal mid-line", xlabel="x / L", ylabel="v / U_ref")
    if peaks := benchmark_peaks(run.summary):
        u_max, at_y, v_max, at_x = peaks
        left.plot(math.copysign(u_max, np.interp(at_y, y, u)), at_y, "ko", mfc="none", label="Vierendeels et al.")
        right.plot(at_x, math.copysign(v_max, np.interp(at_x, x, v)), "ko", mfc="none")
        left.legend()
    return figure


def draw_channel(run: Run) -> Figure | None:
    for name, axis in (("profile-vertical.csv", "y"), ("profile-horizontal.csv", "x"), ("profile-depth.csv", "z")):
        line = run.table(name)
        if not line or "exact_velocity" not in line[0] or "error" not in run.summary:
            continue
        reference = run.summary["reference"]
        place = column(line, axis) / reference["length"]
        figure = panels(run, 3)
        labels = {"velocity": "u / U_ref", "temperature": "T / T0", "density": "ρ / ρ0"}
        for axes, (quantity, label) in zip(figure.axes, labels.items(), strict=True):
            ours = column(line, "velocity_x" if quantity == "velocity" else quantity) / reference[quantity]
            axes.plot(place, column(line, f"exact_{quantity}") / reference[quantity], "k-", label="exact")
            axes.plot(place, ours, "o", mfc="none", markevery=max(1, len(place) // 24), label="thermolb")
            axes.set(xlabel=f"{axis} / L", ylabel=label, title=f"error {run.summary['error'][quantity] or 0:.2g}")
            axes.ticklabel_format(useOffset=False)
        figure.axes[0].legend()
        return figure
    return None


def draw_nusselt(run: Run) -> Figure | None:
    rows = run.table("local-nusselt.csv")
    if not rows or "reference" not in run.summary:
        return None
    figure = panels(run, 1)
    axes = figure.axes[0]
    for wall in dict.fromkeys(row["wall"] for row in rows):
        nodes = [row for row in rows if row["wall"] == wall]
        along = column(nodes, "y" if wall in ("left", "right") else "x") / run.summary["reference"]["length"]
        axes.plot(along, np.abs(column(nodes, "nusselt")), label=f"{wall} wall")
    axes.set(xlabel="distance along the wall / L", ylabel="local |Nu|")
    axes.set_ylim(bottom=0)
    axes.legend()
    return figure


def draw_history(run: Run) -> Figure | None:
    rows = run.table("history.csv")
    if len(rows) < 2:
        return None
    time = column(rows, "time_star")
    figure = panels(run, 4)
    heat, pressure, energy, residual = figure.axes
    has_nusselt = rows[0]["nusselt_hot"] != ""
    names = [
        name for name in rows[0] if name.startswith(("nusselt_hot", "nusselt_cold") if has_nusselt else "heat_flow.")
    ]
    for name in names:
        heat.plot(time, column(rows, name), label=plain(name.replace("_", " ").replace(".", " ")))
    if names:
        heat.legend()
        # The abrupt start would dwarf all that follows.
        later = np.array([column(rows, name)[len(rows) // 50 + 1 :] for name in names])
        if margin := 0.1 * np.ptp(later):
            heat.set_ylim(later.min() - margin, later.max() + margin)
    heat.set(ylabel="Nu" if has_nusselt else "heat flow, W/m")
    for axes, name, label in (
        (pressure, "pressure_ratio", "p / p0"),
        (energy, "kinetic_energy", "kinetic energy"),
        (residual, "residual", "residual"),
    ):
        axes.plot(time, column(rows, name))
        axes.set(ylabel=label)
    if np.any(column(rows, "residual") > 0):
        residual.set_yscale("log")
    for axes in figure.axes:
        axes.set(xlabel="t*")
    return figure
