"""The figures of Huang, Wu and Adams, drawn from the results of `thermolb paper`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .layout import frame, nodes_of
from .maps import draw_streamlines
from .results import Array, Fields, Record, Run, column, find_runs, read_records
from .studies import draw_mach

MARKERS = {"decoupling": "o", "ideal-gas": "^", "carnahan-starling": "x"}


class Channel:
    """One run's profiles across the channel, in the paper's scaling."""

    def __init__(self, run: Run) -> None:
        self.eos, self.reference = run.summary["eos"], run.summary["reference"]
        self.rows = run.table("profile-vertical.csv")
        self.place = column(self.rows, "y") / run.summary["size"][1]
        exact = column(self.rows, "exact_temperature")
        self.is_couette = bool(column(self.rows, "exact_velocity")[-1] > self.reference["velocity"] / 2)
        self.datum = 0.0 if self.is_couette else float(exact[0])
        self.span = float(self.reference["temperature"] if self.is_couette else exact[-1] - exact[0])
        eckert = self.reference["velocity"] ** 2 / (self.reference["heat_capacity"] * self.span)
        self.speed_name = "Ma_e" if self.is_couette else "Ec"
        self.numbers = {"Pr": run.summary["prandtl"], self.speed_name: np.sqrt(eckert) if self.is_couette else eckert}
        self.numbers = {name: float(f"{value:.3g}") for name, value in self.numbers.items()}

    def has(self, numbers: dict[str, float]) -> bool:
        return numbers.items() <= self.numbers.items()

    def scaled(self, quantity: str, is_exact: bool) -> Array:
        own = "velocity_x" if quantity == "velocity" else quantity
        values = column(self.rows, f"exact_{quantity}" if is_exact else own)
        return np.asarray(
            (values - self.datum) / self.span if quantity == "temperature" else values / self.reference[quantity]
        )

    def label(self, quantity: str) -> str:
        temperature = "T / T0" if self.is_couette else "(T − Tc) / (Th − Tc)"
        return {"velocity": "u / U0", "temperature": temperature, "density": "ρ / ρ0"}[quantity]

    def draw(self, axes: Axes, quantity: str, colour: str, label: str | None) -> None:
        """The exact solution as a line, and ours as the marker of its equation of state."""
        stagger = 2 * list(MARKERS).index(self.eos)
        axes.plot(self.place, self.scaled(quantity, True), color=colour, linewidth=0.9, label=label)
        ours = self.scaled(quantity, False)
        axes.plot(self.place, ours, MARKERS[self.eos], color=colour, mfc="none", markersize=5, markevery=(stagger, 6))
        axes.set(xlabel="y / W", ylabel=self.label(quantity), xlim=(0, 1))
        axes.ticklabel_format(useOffset=False)


def runs_of(folder: Path, pattern: str) -> list[Run]:
    sweeps = [table.parent for table in sorted(folder.glob(f"{pattern}/sweep.csv"))]
    return [run for sweep in sweeps for run in find_runs(sweep, "scaled") if "error" in run.summary]


def channels_of(folder: Path, flow: str) -> list[Channel]:
    return [Channel(run) for run in runs_of(folder, f"{flow}-*") if run.folder.parent.name != f"{flow}-mach"]


def titled(title: str, width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    figure.suptitle(title)
    return figure


def naming(numbers: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in numbers.items())


def draw_channel_profiles(folder: Path, flow: str, held: list[dict[str, float]]) -> Figure | None:
    """A row of panels for each number that is held, with a colour for each value of the other."""
    if not (channels := channels_of(folder, flow)):
        return None
    legend = "lines: exact; ○ decoupling, △ ideal gas, × Carnahan-Starling"
    figure = titled(f"Thermal {flow.capitalize()} flow\n{legend}", 10, 8)
    for panels, numbers in zip(figure.subplots(2, 2), held, strict=True):
        own = [channel for channel in channels if channel.has(numbers)]
        varied = next(name for name in channels[0].numbers if name not in numbers)
        for number, value in enumerate(sorted({channel.numbers[varied] for channel in own})):
            for i, channel in enumerate(channel for channel in own if channel.numbers[varied] == value):
                for axes, quantity in zip(panels, ("velocity", "temperature"), strict=True):
                    channel.draw(axes, quantity, f"C{number}", None if i else naming({varied: value}))
                    axes.set_title(naming(numbers))
        panels[0].legend(fontsize="small")
    return figure


def draw_channel_density(folder: Path, flow: str, cases: list[dict[str, float]]) -> Figure | None:
    if not (channels := channels_of(folder, flow)):
        return None
    figure = titled(f"Thermal {flow.capitalize()} flow\nlines: exact; symbols: thermolb", 10, 4.4)
    for axes, numbers in zip(figure.subplots(1, 2), cases, strict=True):
        for channel in channels:
            if channel.has(numbers):
                channel.draw(axes, "density", f"C{list(MARKERS).index(channel.eos)}", channel.eos)
        axes.set_title(naming(numbers))
    figure.axes[0].legend(fontsize="small")
    return figure


def draw_channel_errors(folder: Path, flow: str) -> Figure | None:
    figure = draw_mach(runs_of(folder, f"{flow}-mach"), over_lattice_sound=True)
    if figure:
        figure.suptitle(f"Thermal {flow.capitalize()} flow, Pr = 0.71")
    return figure


def cavities_of(folder: Path) -> list[tuple[Run, list[Record]]]:
    """Each with the published rows of the table."""
    rows = read_records(folder / "paper-table.csv")
    return [
        (
            find_runs(folder / ours["folder"], "case")[0],
            [row for row in rows if row["rayleigh"] == ours["rayleigh"] and not row["folder"]],
        )
        for ours in rows
        if ours["folder"]
    ]


def rayleigh_of(run: Run) -> str:
    return f"Ra = $10^{np.log10(run.summary['rayleigh']):.0f}$"


def draw_cavity_fields(folder: Path) -> Figure:
    cavities = [run for run, _ in cavities_of(folder)]
    figure = titled("Natural convection in a square cavity, between 960 K and 240 K", 12.5, 0.4 + 3.6 * len(cavities))
    for panels, run in zip(figure.subplots(len(cavities), 3, squeeze=False), cavities, strict=True):
        fields = Fields.read(run.folder / "fields.h5", 1025)
        draw_streamlines(panels[0], run, fields)
        for axes, name, levels, colours in (
            (panels[1], "temperature", np.linspace(240, 960, 21), "RdBu_r"),
            (panels[2], "density", np.linspace(0.3, 1.4, 23), "viridis"),
        ):
            filled = axes.contourf(*nodes_of(run, fields), fields.values[name], levels, cmap=colours, extend="both")
            axes.contour(filled, colors="black", linewidths=0.3)
            figure.colorbar(filled, ax=axes, label=run.units.label(name), shrink=0.9)
        for axes, title in zip(panels, ("Streamlines", "Isotherms", "Density"), strict=True):
            frame(axes, run, fields, f"{title}, {rayleigh_of(run)}")
            axes.set_ylabel(axes.get_ylabel() if axes is panels[0] else "")
    return figure


def draw_cavity_profiles(folder: Path) -> Figure:
    """The published peaks are sizes, and take the sign of our profile."""
    cavities = cavities_of(folder)
    columns = min(len(cavities), 3 if len(cavities) > 4 else 2)
    rows = -(-len(cavities) // columns)
    figure = titled(
        "Velocities on the mid-lines of the cavity; symbols are published peaks",
        max(4.8 * columns, 7),
        0.4 + 3.8 * rows,
    )
    for number, (run, published) in enumerate(cavities, 1):
        axes = figure.add_subplot(rows, columns, number)
        for table, axis, name, peak, label in (
            ("vertical", "y", "velocity_x", "u_max", "u* against y*, at x* = 0.5"),
            ("horizontal", "x", "velocity_y", "v_max", "v* against x*, at y* = 0.5"),
        ):
            line = run.table(f"profile-{table}.csv")
            place, speed = run.units["length"](column(line, axis)), run.units["velocity"](column(line, name))
            axes.plot(place, speed, label=label)
            for row, marker in zip(published, ("k+", "ko"), strict=False):
                at = float(row[f"{peak}_{axis}"])
                size = np.copysign(float(row[peak]), np.interp(at, place, speed))
                axes.plot(at, size, marker, mfc="none", markersize=8, label=row["source"] if axis == "x" else None)
        instant = "" if run.summary["flow"] == "steady" else ", an instant"
        axes.set(title=rayleigh_of(run) + instant, xlabel="x* or y*", ylabel="velocity / U_ref", xlim=(0, 1))
        axes.grid(alpha=0.3)
    figure.axes[-1].legend(fontsize="small")
    return figure


def drawings_of(folder: Path) -> dict[str, Callable[[], Figure | None]]:
    return {
        "poiseuille-profiles": partial(draw_channel_profiles, folder, "poiseuille", [{"Pr": 0.71}, {"Ec": 10}]),
        "poiseuille-density": partial(
            draw_channel_density, folder, "poiseuille", [{"Pr": 0.71, "Ec": 20}, {"Pr": 1, "Ec": 10}]
        ),
        "poiseuille-errors": partial(draw_channel_errors, folder, "poiseuille"),
        "couette-profiles": partial(draw_channel_profiles, folder, "couette", [{"Pr": 0.71}, {"Ma_e": 0.1}]),
        "couette-density": partial(
            draw_channel_density, folder, "couette", [{"Pr": 0.71, "Ma_e": 0.15}, {"Pr": 20, "Ma_e": 0.1}]
        ),
        "couette-errors": partial(draw_channel_errors, folder, "couette"),
        "cavity-fields": partial(draw_cavity_fields, folder),
        "cavity-profiles": partial(draw_cavity_profiles, folder),
    }
