"""Draw figures from result folders, sweeps and bench files."""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from . import curves, maps, studies, volumes
from .results import BadSource, Cut, Run, find_runs, read_bench

RUN_FIGURES: dict[str, Callable[[Run], Figure | None]] = {
    "fields": maps.draw_fields,
    "profiles": curves.draw_profiles,
    "channel": curves.draw_channel,
    "nusselt": curves.draw_nusselt,
    "history": curves.draw_history,
    "slices": volumes.draw_slices,
}
FIGURES = [*RUN_FIGURES, "animation", "mach", "bench"]


def save(figure: Figure | None, path: Path) -> Iterator[Path]:
    if figure is not None:
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, dpi=120)
        yield path


def draw(sources: list[Path], wanted: list[str], output: Path | None, cuts: list[Cut]) -> Iterator[Path]:
    runs = [run for source in sources if not source.is_file() for run in find_runs(source)]
    for number, run in enumerate(runs, 1):
        folder = run.folder / "figures"
        if output is not None:
            folder = output if len(runs) == 1 else output / f"{number}-{run.folder.name}"
        if cuts and not run.is_volume:
            raise BadSource(f"--slice needs a finished run in three dimensions, and {run.folder} holds none.")
        figures = dict(RUN_FIGURES)
        if run.is_volume:
            figures.update(fields=partial(volumes.draw_cuts, cuts=cuts), nusselt=volumes.draw_wall_maps)
        for name, draw_figure in figures.items():
            if name in wanted:
                yield from save(draw_figure(run), folder / f"{name}.png")
        films = {"animation": run.snapshots()} | {f"animation-{name}": files for name, files in run.slices().items()}
        for name, files in films.items():
            if "animation" in wanted and maps.write_animation(run, files, folder / f"{name}.gif"):
                yield folder / f"{name}.gif"

    folder = output or (sources[0].parent if sources[0].is_file() else sources[0]) / "figures"
    if "mach" in wanted:
        yield from save(studies.draw_mach(runs), folder / "mach.png")
    records = [record for source in sources if source.is_file() for record in read_bench(source)]
    if "bench" in wanted and records:
        yield from save(studies.draw_bench(records), folder / "bench.png")


def main() -> int:
    parser = argparse.ArgumentParser("thermolb-plot", description=__doc__, epilog="Example: %(prog)s results/cavity")
    parser.add_argument("sources", nargs="+", type=Path, help="result folders, or files from thermolb bench")
    parser.add_argument("--figure", default=",".join(FIGURES), help=f"some of {', '.join(FIGURES)}")
    parser.add_argument("--output", type=Path, help="default: figures/ in each source's folder")
    parser.add_argument("--slice", action="append", default=[], help="a plane of a 3D run, as in z=0.25, over L")
    options = parser.parse_args()
    wanted = options.figure.lower().split(",")
    if unknown := [name for name in wanted if name not in FIGURES]:
        parser.error(f"there is no figure '{unknown[0]}'. Choose from {', '.join(FIGURES)}.")

    try:
        paths = list(draw(options.sources, wanted, options.output, [Cut.parse(text) for text in options.slice]))
        if not paths:
            raise BadSource(
                f"these results have nothing for: {', '.join(wanted)}. Leave out --figure to see what fits."
            )
    except (BadSource, OSError) as error:
        print(f"thermolb-plot: {error}", file=sys.stderr)
        return 2 if isinstance(error, BadSource) else 1
    print(*paths, sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
