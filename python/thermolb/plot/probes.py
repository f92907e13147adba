"""The probes' signals, and their spectra."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .layout import curve_panels, time_axis
from .results import Array, Run, column

SYMBOLS = {"temperature": "T", "velocity_x": "u", "velocity_y": "v", "velocity_z": "w", "pressure": "p"}
MOST_PROBES = 8
FEWEST_SAMPLES = 32  # of a spectrum


def power_spectrum(values: Array, interval: float) -> tuple[Array, Array]:
    """Frequencies and the one-sided density, whose integral is the variance. It is Welch's estimate, from Hann windows
    that overlap by half: seven of them, or one on a short signal."""
    length = len(values) // 4 if len(values) >= 512 else len(values)
    window = np.hanning(length)
    segments = np.lib.stride_tricks.sliding_window_view(values, length)[:: length // 2]
    power = np.abs(np.fft.rfft((segments - segments.mean(1, keepdims=True)) * window)) ** 2
    density = 2 * interval * power.mean(0) / np.sum(window**2)
    return np.fft.rfftfreq(length, interval)[1:].astype(float), density[1:]


def settled_rows(run: Run, steps: Array, time_star: Array) -> NDArray[np.intp]:
    """Those of the time means, or else the later half. The last row may follow its predecessor too soon."""
    start = run.summary.get("statistics", {}).get("from", time_star[-1] / 2)
    rows = np.flatnonzero(time_star >= start)
    is_uneven = len(rows) > 2 and steps[-1] - steps[-2] != steps[-2] - steps[-3]
    return np.asarray(rows[:-1] if is_uneven else rows)


def draw_spectrum(axes: Axes, run: Run, seconds: Array, signals: list[Array], symbol: str) -> None:
    unit = run.units["frequency"]
    for values in signals:
        frequencies, density = power_spectrum(values, (seconds[1] - seconds[0]) * unit.size)
        axes.plot(frequencies, np.where(density > 0, density, np.nan), linewidth=0.9)
    axes.set(xscale="log", yscale="log", ylabel=f"spectral density: [{symbol}]² per unit of f")
    time_axis(axes, run, "frequency")


def probe_labels(run: Run, count: int) -> list[str]:
    """With the places, which a run that has not ended and earlier releases do not give."""
    labels = [f"probe {number + 1}" for number in range(count)]
    unit = run.units["length"]
    for index, probe in enumerate(run.summary.get("probes", [])[:count]):
        if "position" in probe:
            labels[index] += ": " + ", ".join(map(unit.equation, "xyz", probe["position"]))
    return labels


def draw_probes(run: Run) -> Figure | None:
    """A row for each quantity that changes. A flow that has not come to rest also gets the spectra."""
    rows = run.table("probes.csv")
    if len(rows) < 3:
        return None
    probes = list(dict.fromkeys(name.split(".")[0] for name in rows[0] if name.startswith("probe_")))[:MOST_PROBES]
    speed = run.summary.get("reference", {}).get("velocity", 0)
    shown = []
    for name, symbol in SYMBOLS.items():
        if f"probe_1.{name}" not in rows[0]:
            continue
        signals = np.array([column(rows, f"{probe}.{name}") for probe in probes])
        known = signals[np.isfinite(signals).all(1)]
        least = 1e-4 * speed if name.startswith("velocity") else 1e-6 * np.abs(known).max(initial=0)
        if known.size and np.ptp(known, axis=1).max() > least:
            unit = run.units[name.split("_")[0]]
            shown.append((unit(signals), unit.label(symbol)))
    if not shown:
        return None

    seconds = column(rows, "time")
    late = settled_rows(run, column(rows, "step"), column(rows, "time_star"))
    has_spectra = run.summary.get("flow") != "steady" and len(late) >= FEWEST_SAMPLES
    columns = 2 if has_spectra else None
    figure = curve_panels(run, len(shown) * (columns or 1), columns)
    panels = iter(list(figure.axes))
    for signals, label in shown:
        axes = next(panels)
        for name, values in zip(probe_labels(run, len(probes)), signals, strict=True):
            axes.plot(run.units["time"](seconds), values, linewidth=0.9, label=name)
        axes.set(ylabel=label)
        axes.ticklabel_format(axis="y", style="plain")
        time_axis(axes, run)
        if has_spectra:
            draw_spectrum(next(panels), run, seconds[late], [values[late] for values in signals], label)
    figure.axes[0].legend(fontsize="small")
    return figure
