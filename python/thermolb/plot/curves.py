"""Figures of one run's profiles and history."""

import math

import numpy as np
from matplotlib.figure import Figure

from .layout import curve_panels, time_axis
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
        and len(summary["size"]) == 2
        and math.isclose(*summary["size"])
        and len(summary["heat_flow"]) == 4
        and "radiated_heat_flow" not in summary
        and "rotation" not in summary
        and heated == ["left", "right"]
        and math.isclose(summary["prandtl"], 0.71)
        and (reference["temperature"], reference["temperature_difference"]) == (600, 720)
    )
    return BENCHMARK_PEAKS.get(summary["rayleigh"]) if is_benchmark else None


def draw_profiles(run: Run) -> Figure | None:
    vertical, horizontal = run.table("profile-vertical.csv"), run.table("profile-horizontal.csv")
    if not vertical or "reference" not in run.summary or "error" in run.summary:
        return None
    length, speed, temperature = (run.units[name] for name in ("length", "velocity", "temperature"))
    y, u = column(vertical, "y"), column(vertical, "velocity_x")
    x, v = column(horizontal, "x"), column(horizontal, "velocity_y")
    w = column(vertical, "velocity_z") if "rotation" in run.summary and run.is_volume else np.zeros_like(u)
    still, even = (
        run.summary["reference"][name] * share for name, share in (("velocity", 1e-4), ("temperature", 1e-6))
    )
    curves = [
        (is_upright, values, unit, symbol)
        for is_upright, values, unit, symbol, least in (
            (True, u, speed, "velocity along x", still),
            (False, v, speed, "velocity along y", still),
            (True, w, speed, "velocity along z", still),
            (True, column(vertical, "temperature"), temperature, "T", even),
            (False, column(horizontal, "temperature"), temperature, "T", even),
        )
        if np.isfinite(values).any() and np.nanmax(values) - np.nanmin(values) > least
    ] or [(True, u, speed, "velocity along x")]
    figure = curve_panels(run, len(curves))
    for axes, (is_upright, values, unit, symbol) in zip(figure.axes, curves, strict=True):
        if is_upright:
            axes.plot(unit(values), length(y), label="thermolb")
            axes.set(title="Vertical mid-line", xlabel=unit.label(symbol), ylabel=length.label("y"))
        else:
            axes.plot(length(x), unit(values))
            axes.set(title="Horizontal mid-line", xlabel=length.label("x"), ylabel=unit.label(symbol))
    if len(curves) == 4 and (peaks := benchmark_peaks(run.summary)):
        left, right = figure.axes[:2]
        reference = run.summary["reference"]
        u_max, at_y, v_max, at_x = np.multiply(peaks, [reference["velocity"], reference["length"]] * 2)
        u_max, v_max = math.copysign(u_max, np.interp(at_y, y, u)), math.copysign(v_max, np.interp(at_x, x, v))
        left.plot(speed(u_max), length(at_y), "ko", mfc="none", label="Vierendeels et al.")
        right.plot(length(at_x), speed(v_max), "ko", mfc="none")
        left.legend()
    return figure


def draw_channel(run: Run) -> Figure | None:
    for name, axis in (("profile-vertical.csv", "y"), ("profile-horizontal.csv", "x"), ("profile-depth.csv", "z")):
        line = run.table(name)
        if not line or "exact_velocity" not in line[0] or "error" not in run.summary:
            continue
        place = run.units["length"](column(line, axis))
        quantities = ["velocity", "temperature", "density"][0 if column(line, "exact_velocity").any() else 1 :]
        figure = curve_panels(run, len(quantities))
        for axes, quantity in zip(figure.axes, quantities, strict=True):
            unit = run.units[quantity]
            ours = unit(column(line, "velocity_x" if quantity == "velocity" else quantity))
            axes.plot(place, unit(column(line, f"exact_{quantity}")), "k-", label="exact")
            axes.plot(place, ours, "o", mfc="none", markevery=max(1, len(place) // 24), label="thermolb")
            axes.set(xlabel=run.units["length"].label(axis), ylabel=run.units.label(quantity))
            axes.set_title(f"relative error {run.summary['error'][quantity] or 0:.2g}")
        figure.axes[0].legend()
        return figure
    return None


def draw_sections(run: Run) -> Figure | None:
    rows = run.table("sections.csv")
    if not rows or "reference" not in run.summary:
        return None
    axis = next(iter(rows[0]))
    place = run.units["length"](column(rows, axis))
    is_heated = np.isfinite(column(rows, "nusselt")).any()
    figure = curve_panels(run, 3 if is_heated else 1)
    figure.axes[0].plot(place, column(rows, "pressure") - run.summary["reference"]["pressure"])
    figure.axes[0].set(ylabel="mean pressure above the outlet's (Pa)")
    if is_heated:
        for name in ("wall", "bulk"):
            figure.axes[1].plot(place, run.units["temperature"](column(rows, f"{name}_temperature")), label=name)
        figure.axes[1].set(ylabel=run.units.label("temperature"))
        figure.axes[1].legend()
        figure.axes[2].plot(place, column(rows, "nusselt"))
        figure.axes[2].set(
            ylabel="Nu on the hydraulic diameter", ylim=(0, 3 * np.nanmedian(np.abs(column(rows, "nusselt"))) or 1)
        )
    for axes in figure.axes:
        axes.set(xlabel=run.units["length"].label(axis))
    return figure


def leading_columns(run: Run, rows: list[Record]) -> tuple[list[str], str]:
    """Of the history, with their label: the Nusselt numbers, or else the heat flows, or else the forces."""
    per_depth = "" if run.is_volume else "/m"
    for prefixes, label in (
        (("nusselt_hot", "nusselt_cold"), "Nu"),
        (("heat_flow.",), f"heat flow into the fluid (W{per_depth})"),
        (("force.",), f"force (N{per_depth})"),
    ):
        if names := [name for name in rows[0] if name.startswith(prefixes) and np.nan_to_num(column(rows, name)).any()]:
            return names, label
    return [], ""


def draw_history(run: Run) -> Figure | None:
    rows = run.table("history.csv")
    if len(rows) < 2:
        return None
    leading, leading_label = leading_columns(run, rows)
    radiated = [name for name in rows[0] if name.startswith("radiated_heat_flow.") and column(rows, name).any()]
    has_residual = np.any(column(rows, "residual") > 0)
    panels = [
        *([(leading, leading_label)] if leading else []),
        *([(radiated, f"heat radiated away (W{'' if run.is_volume else '/m'})")] if radiated else []),
        *([] if run.summary.get("boussinesq") else [(["pressure_ratio"], "mean p / p0")]),
        (["kinetic_energy"], "mean kinetic energy / (ρ0 U_ref²)"),
        *([(["residual"], "residual")] if has_residual else []),
    ]
    time = run.units["time"](column(rows, "time"))
    figure = curve_panels(run, len(panels))
    for axes, (names, label) in zip(figure.axes, panels, strict=True):
        for name in names:
            axes.plot(time, column(rows, name), label=plain(name.removeprefix("nusselt_").split(".", 1)[-1]))
        axes.set(ylabel=label)
        time_axis(axes, run)
    if radiated:
        figure.axes[bool(leading)].legend()
    if has_residual:
        figure.axes[-1].set_yscale("log")
    if leading:
        figure.axes[0].legend()
        # The abrupt start would dwarf all that follows.
        later = np.array([column(rows, name)[len(rows) // 50 + 1 :] for name in leading])
        if margin := 0.1 * np.ptp(later):
            figure.axes[0].set_ylim(later.min() - margin, later.max() + margin)
    return figure
