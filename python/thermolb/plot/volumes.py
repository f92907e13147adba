"""Figures of planes through a volume."""

import numpy as np
from matplotlib.figure import Figure

from .. import folders
from .layout import frame, map_panels, nodes_of
from .maps import draw_gravity, draw_map
from .results import Array, Cut, Fields, Run, plain

MOST_PANELS = 12
ARROWS_ALONG = 24


def evenly_spread(nodes: Array, apart: float) -> list[int]:
    """The nodes that are nearest to places so far apart."""
    count = max(1, round(np.ptp(nodes) / (apart or 1)))
    places = nodes[0] + np.ptp(nodes) * (np.arange(count) + 0.5) / count
    return sorted({int(np.argmin(np.abs(nodes - place))) for place in places})


def draw_planes(run: Run, planes: list[tuple[str, Fields]]) -> Figure:
    """The first quantity that varies, with arrows for the flow within each plane. Planes share their colours."""
    figure, panels = map_panels(run, len(planes))
    shown = []
    leading = [fields.leading for _, fields in planes if fields.varies(fields.leading)]
    for axes, (label, fields) in zip(panels, planes, strict=True):
        name = next((name for name in fields.values if name in leading), fields.leading)
        shown.append((name, draw_map(axes, run, fields, name), run.units[name](fields.picture(name))))
        if "velocity" in fields.values:
            apart = max(np.ptp(fields.x), np.ptp(fields.y)) / ARROWS_ALONG
            columns, rows = evenly_spread(fields.x, apart), evenly_spread(fields.y, apart)
            flow = np.nan_to_num(fields.values["velocity"][np.ix_(rows, columns)][..., :2])
            if (fastest := np.abs(flow).max(initial=0)) > fields.resting_speed:
                x, y = nodes_of(run, fields)
                axes.quiver(x[columns], y[rows], flow[..., 0], flow[..., 1], alpha=0.6, scale=14 * fastest)
        draw_gravity(axes, run, fields)
        frame(axes, run, fields, label)
    for name, mesh, _ in shown:
        if name in leading:
            values = np.concatenate([picture.ravel() for other, _, picture in shown if other == name])
            mesh.set_clim(np.nanmin(values), np.nanmax(values))
    return figure


def draw_cuts(run: Run, cuts: list[Cut]) -> Figure | None:
    path = run.folder / "fields.h5"
    if not path.exists():
        return None
    return draw_planes(run, [("", Fields.read(path, cut=cut)) for cut in cuts or [Cut(axis) for axis in "zxy"]])


def draw_slices(run: Run) -> Figure | None:
    """The last file of each slice that the run wrote."""
    planes = [(f"{plain(name)}: ", Fields.read(files[-1])) for name, files in folders.slice_files(run.folder).items()]
    return draw_planes(run, planes[:MOST_PANELS]) if planes else None
