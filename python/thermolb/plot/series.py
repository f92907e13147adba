"""Figures of a sweep's points and of a convergence study's grids."""

import re
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import folders
from .layout import curve_panels
from .results import Array, Record, Run, column, plain, read_records
from .scaling import draw_scaling
from .units import Unit

MOST_PANELS = 6
LABELS = {
    "nusselt": "Nu",
    "nusselt.mean": "Nu",
    "nusselt_hot": "Nu of the hot wall",
    "nusselt_cold": "Nu of the cold wall",
    "pressure_ratio": "mean p / p0",
    "u_max": "u max / U_ref",
    "v_max": "v max / U_ref",
}
UNITS = {"heat_flow": "W", "radiated_heat_flow": "W", "force": "N", "torque": "N m"}


def label_of(name: str, is_volume: bool) -> str:
    if name in LABELS:
        return LABELS[name]
    if unit := UNITS.get(name.split(".")[0]):
        return plain(f"{name} ({unit}{'' if is_volume else ' per m'})")
    return plain(name) + (" (K)" if "temperature" in name and not name.startswith("error") else "")


def leading_numbers(texts: list[str]) -> tuple[Array | None, str]:
    """Of values such as 1e5, 20 C or [64,64], if they differ in that number and share their unit; and that unit."""
    pattern = r"""['"\[\s]*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(?:,.*|([a-z/°%][\w/°^() ]*)?)['"\]]*"""
    parts = [match for text in texts if (match := re.fullmatch(pattern, text, re.I))]
    units = {match[2] or "" for match in parts}
    if len(parts) < len(texts) or len(units) > 1:
        return None, ""
    numbers = np.array([float(match[1]) for match in parts])
    return (numbers, units.pop()) if len(set(numbers)) == len(set(texts)) else (None, "")


def swept_results(rows: list[Record]) -> list[str]:
    patterns = ["nusselt.mean", "pressure_ratio", r"error\..*", "u_max", "v_max"]
    if "nusselt.mean" not in rows[0]:
        patterns[:1] = [r"solid_temperature\..*\.max", r"heat_flow\..*", r"(force|torque)\..*\.[xyz]"]
    elif "flow.rayleigh" not in rows[0]:
        patterns.insert(1, r"heat_flow\..*")
    patterns.insert(1, r"radiated_heat_flow\..*")
    names = [name for pattern in patterns for name in rows[0] if re.fullmatch(pattern, name)]
    values = {name: column(rows, name)[np.isfinite(column(rows, name))] for name in names}
    varying = [name for name, v in values.items() if v.size and np.ptp(v) > 1e-6 * np.abs(v).max() > 1e-26]
    flows = [name for name in varying if name.startswith("heat_flow.")]
    largest_first = iter(sorted(flows, key=lambda name: -float(f"{np.abs(values[name]).max():.2g}")))
    varying = [next(largest_first) if name in flows else name for name in varying]
    return (varying or names[:1])[:MOST_PANELS]


def draw_swept(
    axes: Axes, rows: list[Record], places: Array, name: str, lines: list[str], unit: Unit, style: str
) -> None:
    """An unsteady point shows its time mean, with two standard errors."""
    values, errors = column(rows, name), np.zeros(len(rows))
    of_means = "statistics." + name.removesuffix(".mean")
    if name == "nusselt.mean" and "nusselt.estimate" in rows[0]:
        values, errors = column(rows, "nusselt.estimate"), np.nan_to_num(column(rows, "nusselt.error"))
    elif "converged" in rows[0]:
        errors = (
            np.nan_to_num(column(rows, f"uncertainty.{name}") * np.abs(values))
            if name == "pressure_ratio" and f"uncertainty.{name}" in rows[0]
            else errors
        )
    elif f"{of_means}.mean" in rows[0]:
        averaged = np.array([row["flow"] in ("unsteady", "periodic") for row in rows])
        values = np.where(averaged, column(rows, f"{of_means}.mean"), values)
        errors = np.where(averaged, 2 * column(rows, f"{of_means}.standard_error"), 0)
    values, errors = unit(values), errors / unit.size
    for line in dict.fromkeys(lines):
        own = sorted((i for i in range(len(rows)) if lines[i] == line), key=lambda i: places[i])
        axes.errorbar(
            places[own], values[own], errors[own], fmt=style, capsize=2 if errors.any() else 0, label=plain(line)
        )
    doubtful = np.array([bool(row.get("doubts")) or row.get("trusted") == "false" for row in rows])
    if doubtful.any():
        axes.plot(places[doubtful], values[doubtful], "kx", markersize=11, label="not to be trusted")


def draw_sweep(folder: Path, runs: list[Run]) -> Figure | None:
    """Against the key that took the most values, with a line for each combination of the others."""
    if not (folder / "sweep.csv").exists() or not runs:
        return None
    rows = read_records(folder / "sweep.csv")
    names = swept_results(rows)
    if not names:
        return None
    keys = list(rows[0])[: list(rows[0]).index("status")]
    key = max(keys, key=lambda key: len({row[key] for row in rows}))
    texts = [row[key] for row in rows]
    # A list that is paired with that key's makes no lines of its own.
    crossed = [other for other in keys if len({(row[key], row[other]) for row in rows}) > len(set(texts))]
    lines = [", ".join(f"{other} = {row[other]}" for other in crossed) for row in rows]
    (numbers, typed_unit), choices = leading_numbers(texts), list(dict.fromkeys(texts))
    places = np.array([choices.index(text) for text in texts], float) if numbers is None else numbers

    first = 2 if (folder / "sweep-laws.csv").exists() else 0
    if first:  # an unsteady flow's peak speeds are those of an instant
        is_steady = all(run.summary.get("flow") == "steady" for run in runs)
        left_out = ["nusselt.mean"] * (key == "flow.rayleigh") + [*([] if is_steady else ["u_max", "v_max"])]
        left_out += ["pressure_ratio"] if all(run.summary["boussinesq"] for run in runs) else []
        names = [name for name in names if name not in left_out][: MOST_PANELS - first]
    figure = curve_panels(Run(folder, {"title": runs[0].summary["title"]}), first + len(names))
    if first:
        draw_scaling(figure.axes[0], figure.axes[1], folder)
    for axes, name in zip(figure.axes[first:], names, strict=True):
        # The points need not share a reference temperature.
        has_degrees = name.startswith("solid_temperature.") and runs[0].system != "scaled"
        unit = runs[0].units["temperature"] if has_degrees else Unit("")
        # A line through names, or through mixed units, would show a trend that is not there.
        draw_swept(axes, rows, places, name, lines, unit, "o" if numbers is None else "o-")
        if numbers is not None and numbers.max() >= 50 * numbers.min() > 0:
            axes.set_xscale("log")
        elif numbers is None or any("," in text for text in texts):
            axes.set_xticks([places[texts.index(text)] for text in choices], [plain(text) for text in choices])
        axes.set(
            xlabel=plain(f"{key} ({typed_unit})" if typed_unit else key),
            ylabel=unit.label(plain(name)) if unit.suffix else label_of(name, runs[0].is_volume),
        )
    if names and (len(set(lines)) > 1 or any(row.get("doubts") or row.get("trusted") == "false" for row in rows)):
        figure.axes[first].legend(fontsize="small")
    return figure


def value_in(summary: Record, name: str) -> float:
    """Of a name in the summary's `uncertainty`. A surface's own name may hold dots."""
    path = {"nusselt": "nusselt.mean", "nusselt_hot": "nusselt.hot", "nusselt_cold": "nusselt.cold"}.get(name, name)

    def flattened(prefix: str, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict | list):
            return {prefix[:-1]: value}
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return reduce(lambda found, item: found | flattened(f"{prefix}{item[0]}.", item[1]), items, dict[str, Any]())

    value = flattened("", summary).get(path)
    return np.nan if value is None else float(value)


def draw_converge(folder: Path) -> Figure | None:
    """Against the square of the cell size, so that an error of second order is a straight line."""
    summary = folders.read_summary(folder)
    grids = [grid for grid in summary.get("grids", []) if grid.get("pressure_ratio") is not None]
    if not grids or "uncertainty" not in summary:
        return None
    names = [name for name in summary["uncertainty"] if name != "pressure_ratio" or not summary["boussinesq"]]
    names = names[:MOST_PANELS] or ["pressure_ratio"]
    squares = np.array(
        [(summary["size"][0] / grid["cells"][0] / summary["reference"]["length"]) ** 2 for grid in grids]
    )
    figure = curve_panels(Run(folder, {name: summary[name] for name in ("title", "rayleigh")}), len(names))
    for axes, name in zip(figure.axes, names, strict=True):
        values, limit = [value_in(grid, name) for grid in grids], value_in(summary, name)
        datum = summary["reference"]["temperature"] if name.startswith(("mean_temp", "solid_temp")) else 0
        error = abs(limit - datum) * (summary["uncertainty"][name] or 0)
        axes.plot(squares, values, "o-", mfc="white", label="grids")
        axes.plot([0, squares[-1]], [limit, values[-1]], ":", color="C0")
        axes.errorbar(0, limit, error, fmt="s", color="C3", capsize=4, label=f"extrapolated: {limit:.6g} ± {error:.2g}")
        for square, value, grid in zip(squares, values, grids, strict=True):
            cells = "×".join(map(str, grid["cells"]))
            axes.annotate(cells, (square, value), (4, 4), textcoords="offset points", fontsize="x-small")
        axes.margins(0.12)
        axes.ticklabel_format(axis="x", scilimits=(0, 0))
        axes.set(xlabel="(mean cell size / L)²", ylabel=label_of(name, len(summary["cells"]) == 3))
        axes.legend(fontsize="small")
    return figure
