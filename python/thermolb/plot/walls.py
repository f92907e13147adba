"""Curved walls as they are, between the nodes."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .layout import SOLID, nodes_of
from .results import Array, Fields, Run


def wall_distance(run: Run, fields: Fields) -> Array:
    """At the nodes near a curved wall: from the tangent at its nearest known point, and negative within the solid.
    It is NaN at all other nodes."""
    distance = np.full((len(fields.y), len(fields.x)), np.nan)
    points, normals = (vectors[:, ["xyz".index(axis) for axis in fields.axes]] for vectors in run.curved_walls)
    place = fields.place or 0
    if len(points) and fields.place is not None:
        depths = run.nodes(fields.axes[2])
        is_near = np.abs(points[:, 2] - place) <= np.interp(place, depths, np.gradient(depths))
        points, normals = points[is_near], normals[is_near]
    if not len(points):
        return distance
    column, row = np.searchsorted(fields.x, points[:, 0]), np.searchsorted(fields.y, points[:, 1])
    around = np.array(list(itertools.product(range(-3, 3), repeat=2)))
    columns = np.clip(column[:, None] + around[:, 0], 0, len(fields.x) - 1)
    rows = np.clip(row[:, None] + around[:, 1], 0, len(fields.y) - 1)
    arms = np.stack([fields.x[columns], fields.y[rows], np.full(rows.shape, place)], -1) - points[:, None]
    by_nearness = np.argsort(np.linalg.norm(arms, axis=-1), axis=None)
    nodes, nearest = np.unique((rows * len(fields.x) + columns).ravel()[by_nearness], return_index=True)
    distance.flat[nodes] = np.einsum("pna,pa->pn", arms, normals).ravel()[by_nearness[nearest]]
    return distance


def around_each(values: Array) -> Array:
    """The nine values around each node, along a new first axis."""
    rows, columns = values.shape
    padded = np.pad(values, 1, mode="edge")
    return np.array([padded[i : i + rows, j : j + columns] for i, j in itertools.product(range(3), repeat=2)])


def up_to_wall(values: Array, distance: Array) -> Array:
    """The solid nodes beside a curved wall get the mean of their neighbours, for a part of their cells is fluid."""
    if np.isnan(distance).all():
        return values
    around = around_each(values)
    count = np.isfinite(around).sum(0)
    is_cut = np.isnan(values) & (count > 0) & np.isfinite(distance)
    is_cut &= np.nanmin(np.nan_to_num(around_each(distance), nan=np.inf), 0) < 0
    return np.where(is_cut, np.nansum(around, 0) / np.maximum(count, 1), values)


def to_edges(values: Array) -> Array:
    """Goes on by half a step beyond both ends of each axis, as the outer cells of a map do."""
    for _ in range(values.ndim):
        values = np.concatenate([1.5 * values[:1] - values[1:2] / 2, values, 1.5 * values[-1:] - values[-2:-1] / 2]).T
    return values


def draw_solids(axes: Axes, run: Run, fields: Fields, values: Array, distance: Array) -> None:
    """Covers the curved solids in which `values` are NaN, and outlines all solids."""
    if min(values.shape) < 2:
        return
    x, y = nodes_of(run, fields)
    line: dict[str, Any] = {"colors": "0.25", "linewidths": 1, "zorder": 3}
    halo = line | {"colors": "white", "linewidths": 2.2, "zorder": 2}  # so that a conductor shows among dark colours
    if np.nanmin(distance, initial=0) < 0 < np.nanmax(distance, initial=0):
        hidden = np.where((distance < 0) & np.isfinite(values), np.nan, distance)
        if np.nanmin(hidden, initial=0) < 0:
            axes.contourf(*map(to_edges, (x, y, hidden)), [4 * np.nanmin(hidden), 0], colors=SOLID, zorder=2.5)
        for style in (halo, line) if np.isfinite(values[distance < 0]).any() else (line,):
            axes.contour(*map(to_edges, (x, y, distance)), [0], **style)
    solid = np.isnan(fields.values.get("density", np.zeros_like(values)))
    stairs = np.where(np.nan_to_num(distance, nan=np.inf) < 0, np.nan, solid)
    if np.nanmin(stairs, initial=1) < np.nanmax(stairs, initial=0):
        for style in (halo, line) if np.isfinite(values[stairs == 1]).any() else (line,):
            axes.contour(x, y, stairs, [0.5], corner_mask=False, **style)
