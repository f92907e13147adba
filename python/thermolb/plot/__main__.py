"""Draw figures from result folders, sweeps and bench files."""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from .. import folders
from ..errors import BadInput
from . import boundary_layers, curves, maps, paper, probes, series, studies, surfaces, volumes
from .results import Cut, Run, find_runs, read_bench
from .units import SYSTEMS

RUN_FIGURES: dict[str, Callable[[Run], Figure | None]] = {
    "fields": maps.draw_fields,
    "profiles": curves.draw_profiles,
    "wall-units": boundary_layers.draw_wall_units,
    "channel": curves.draw_channel,
    "sections": curves.draw_sections,
    "nusselt": surfaces.draw_nusselt,
    "history": curves.draw_history,
    "probes": probes.draw_probes,
    "slices": volumes.draw_slices,
}
PLANE_FIGURES = {"vorticity": maps.draw_vorticity, "means": maps.draw_means}
FIGURES = [*RUN_FIGURES, *PLANE_FIGURES, "animation", "sweep", "converge", "mach", "paper", "bench"]


def drawings_of(run: Run, cuts: list[Cut]) -> dict[str, Callable[[], Figure | None]]:
    if cuts and not run.is_volume:
        raise BadInput(f"--slice needs a finished run in three dimensions, and {run.folder} holds none.")
    figures = RUN_FIGURES | ({"fields": partial(volumes.draw_cuts, cuts=cuts)} if run.is_volume else {})
    figures |= {name: partial(draw_figure, cuts=cuts) for name, draw_figure in PLANE_FIGURES.items()}
    return {name: partial(draw_figure, run) for name, draw_figure in figures.items()}


def draw(options: argparse.Namespace, wanted: list[str]) -> Iterator[Path]:
    def save(folder: Path, drawings: dict[str, Callable[[], Figure | None]], group: str = "") -> Iterator[Path]:
        for name, drawing in drawings.items():
            if (group or name) in wanted and (figure := drawing()) is not None:
                folder.mkdir(parents=True, exist_ok=True)
                figure.savefig(
                    folder / f"{name}.{options.format}",
                    dpi=120 if options.format == "png" else 300,
                    bbox_inches="tight",
                )
                yield folder / f"{name}.{options.format}"

    def folder_for(own: Path, number: int, count: int) -> Path:
        if options.output is None:
            return own / "figures"
        return Path(options.output if count == 1 else options.output / f"{number}-{own.name}")

    cuts = [Cut.parse(text) for text in options.slice]
    papers = [source for source in options.sources if (source / "paper-table.csv").exists()]
    for number, source in enumerate(papers, 1):
        yield from save(folder_for(source, number, len(papers)), paper.drawings_of(source), "paper")

    others = [source for source in options.sources if not source.is_file() and source not in papers]
    found = {source: find_runs(source, options.units) for source in others}
    runs = [run for own in found.values() for run in own]
    for number, run in enumerate(runs, 1):
        folder = folder_for(run.folder, number, len(runs))
        yield from save(folder, drawings_of(run, cuts))
        films = {f"animation-{name}": files for name, files in folders.slice_files(run.folder).items()}
        for name, files in ({"animation": folders.step_files(run.folder / "snapshots")} | films).items():
            if "animation" in wanted and maps.write_animation(run, files, folder / f"{name}.gif"):
                yield folder / f"{name}.gif"

    for number, (source, own) in enumerate(found.items(), 1):
        of_series: dict[str, Callable[[], Figure | None]] = {
            "sweep": partial(series.draw_sweep, source, own),
            "converge": partial(series.draw_converge, source),
        }
        yield from save(folder_for(source, number, len(found)), of_series)

    first = options.sources[0]
    records = [record for source in options.sources if source.is_file() for record in read_bench(source)]
    yield from save(
        folder_for(first.parent if first.is_file() else first, 1, 1),
        {"mach": partial(studies.draw_mach, runs), "bench": lambda: studies.draw_bench(records) if records else None},
    )


def main() -> int:
    parser = argparse.ArgumentParser("thermolb-plot", description=__doc__, epilog="Example: %(prog)s results/cavity")
    parser.add_argument("sources", nargs="+", type=Path, help="result folders, or files from thermolb bench")
    parser.add_argument("--figure", default=",".join(FIGURES), help=f"some of {', '.join(FIGURES)}")
    parser.add_argument("--output", type=Path, help="default: figures/ in each source's folder")
    parser.add_argument("--slice", action="append", default=[], help="a plane of a 3D run: z=0.25 over L, or z=5mm")
    parser.add_argument("--units", type=str.lower, choices=SYSTEMS, default="case", help="default: the case's own")
    parser.add_argument("--format", type=str.lower, choices=("png", "pdf", "svg"), default="png")
    options = parser.parse_args()
    wanted = options.figure.lower().split(",")
    if unknown := [name for name in wanted if name not in FIGURES]:
        parser.error(f"there is no figure '{unknown[0]}'. Choose from {', '.join(FIGURES)}.")

    try:
        paths = list(draw(options, wanted))
        if not paths:
            raise BadInput(f"these results have nothing for: {', '.join(wanted)}. Leave out --figure to see what fits.")
    except (BadInput, OSError) as error:
        print(f"thermolb-plot: {error}", file=sys.stderr)
        return 2 if isinstance(error, BadInput) else 1
    print(*paths, sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
