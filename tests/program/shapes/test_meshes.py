"""Obstacles from STL files."""

import re
import struct

import numpy as np
import pytest
from support import CASES, bare, case, fields, obstacle, refusal, run

TEXT = (CASES / "octahedron.stl").read_text()
CORNERS = np.array(re.findall(r"vertex (\S+) (\S+) (\S+)", TEXT), float).reshape(-1, 3, 3)


def binary_stl(triangles):
    facets = b"".join(struct.pack("<12fH", 0, 0, 0, *corners.flat, 0) for corners in triangles)
    return b"solid, as some exporters begin".ljust(80) + struct.pack("<I", len(triangles)) + facets


def mesh_case(path, contents):
    path.write_bytes(contents)
    return case("mesh", "domain.cells=[20,20,20]", "flow.gravity=1", f"obstacles.1.file={path}")


@pytest.mark.parametrize(
    "contents",
    [TEXT.encode(), TEXT.upper().replace("\n", "\r\n").encode(), binary_stl(CORNERS), binary_stl(CORNERS[:, ::-1])],
    ids=["text", "capitals", "binary", "inside out"],
)
def test_mesh_fills_the_cells_inside_it(tmp_path, contents):
    run(tmp_path / "run", *mesh_case(tmp_path / "a.stl", contents), "--steps", 0)
    z, y, x = np.meshgrid(*[(np.arange(20) + 0.5) * 1.5] * 3, indexing="ij")
    assert np.array_equal(np.isnan(fields(tmp_path / "run")["density"]), abs(x - 15) + abs(y - 12) + abs(z - 15) < 8)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (binary_stl(CORNERS[1:]), r"not closed.*edge from .*8"),
        (binary_stl(CORNERS)[:-30], "cut short"),
        (b"", "no STL"),
    ],
    ids=["open", "cut short", "empty"],
)
def test_broken_mesh_is_refused(tmp_path, contents, message):
    assert re.search(message, refusal(*mesh_case(tmp_path / "a.stl", contents)))


def box(low, high):
    """Its triangles face outward."""
    corners = np.array([[(low, high)[i >> axis & 1][axis] for axis in range(3)] for i in range(8)], float)
    sides = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
    return corners[[triangle for a, b, c, d in sides for triangle in ((a, b, c), (a, c, d))]]


def built(folder, *shells):
    (folder / "a.stl").write_bytes(binary_stl(np.concatenate(shells)))
    part = obstacle(shape="mesh", file=folder / "a.stl", scale=0.001)
    result = run(folder / "run", *bare("domain.cells=[16,16,16]", "domain.size=0.016", *part), "--steps", 0)
    return np.isnan(fields(folder / "run")["density"]), bool({"thin_obstacle", "input"} & {*result["warning_kinds"]})


CUBE = box((2, 2, 2), (10, 10, 10))


@pytest.mark.parametrize(
    ("other", "cells"),
    [
        (box((6, 2, 2), (14, 10, 10)), 768),
        (box((6, 6, 6), (14, 14, 14))[:, ::-1], 960),
        (box((4, 4, 4), (8, 8, 8)), 512),
        (box((4, 4, 4), (8, 8, 8))[:, ::-1], 448),
        (box((2, 2, 2), (12, 4, 4)), 520),
    ],
    ids=["overlapping", "overlapping and inside out", "within", "cavity", "sharing a corner"],
)
def test_shells_are_their_union(tmp_path, other, cells):
    solid, is_warned = built(tmp_path, CUBE, other)
    assert solid.sum() == cells and is_warned == (cells == 512)


@pytest.mark.parametrize("start", [11.6, 11.7, 12.6, 15.6])
def test_plate_that_is_thinner_than_a_cell_fills_one(tmp_path, start):
    solid, is_warned = built(tmp_path, CUBE, box((start, -1, -1), (min(start + 0.6, 15.9), 17, 17)))
    assert np.all(solid[:, :, 10:].sum(axis=2) == 1) and is_warned


def test_rod_that_is_thinner_than_a_cell_stays_on_its_body(tmp_path):
    solid, is_warned = built(tmp_path, CUBE, box((9, 5.1, 5.1), (15, 5.4, 5.4)))
    assert solid[5, 5, 2:15].all() and solid.sum() == 517 and is_warned
