"""Obstacles from STL files."""

import re
import struct

import numpy as np
import pytest
from support import CASES, STILL, bare, case, fields, obstacle, refusal, run, thermolb

TEXT = (CASES / "octahedron.stl").read_text()
CORNERS = np.array(re.findall(r"vertex (\S+) (\S+) (\S+)", TEXT), float).reshape(-1, 3, 3)


def binary_stl(triangles):
    facets = b"".join(struct.pack("<12fH", 0, 0, 0, *corners.flat, 0) for corners in triangles)
    return b"solid, as some exporters begin".ljust(80) + struct.pack("<I", len(triangles)) + facets


def mesh_case(path, contents):
    path.write_bytes(contents)
    return case("mesh", "domain.cells=[20,20,20]", "flow.gravity=1", f"obstacles.1.file={path}")


def text_stl(triangles, digits=".6e"):
    def facet(corners):
        vertices = "".join("vertex " + " ".join(format(part, digits) for part in corner) + "\n" for corner in corners)
        return f"facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n"

    return f"solid part\n{''.join(map(facet, triangles))}endsolid part\n"


DIALECTS = {
    "text": TEXT.encode(),
    "capitals": TEXT.upper().replace("\n", "\r\n").encode(),
    "binary": binary_stl(CORNERS),
    "inside out": binary_stl(CORNERS[:, ::-1]),
    "blank first line": b"\n\n" + TEXT.encode(),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16, big-endian": b"\xfe\xff" + TEXT.encode("utf-16-be"),
    "one line": TEXT.replace("\n", " ").encode(),
    "decimal commas": text_stl(CORNERS).replace(".", ",").encode(),
    "old Windows normals": text_stl(CORNERS).replace("0 0 0", "-1.#IND00e+000 1.#QNAN 1.#INF").encode(),
    "new Windows normals": text_stl(CORNERS).replace("0 0 0", "-nan(ind) -nan(ind) -nan(ind)").encode(),
    "remarks between solids": (
        text_stl(CORNERS[:3]) + "# vertex 1 2 3\nPart 2: the vertex of the Gehäuse\n" + text_stl(CORNERS[3:])
    ).encode(),
    "last digits": text_stl(CORNERS + 1e-4 * np.random.default_rng(1).integers(-1, 2, CORNERS.shape), ".6g").encode(),
    "newline after": binary_stl(CORNERS) + b"\r\n",
    "padded": binary_stl(CORNERS).ljust(1024, b"\0"),
    "no count": binary_stl(CORNERS)[:80] + bytes(4) + binary_stl(CORNERS)[84:],
}


@pytest.mark.parametrize("contents", DIALECTS.values(), ids=DIALECTS)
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
        (binary_stl(CORNERS) + binary_stl(CORNERS + 1), "484 bytes after its 8 triangles"),
        (text_stl(CORNERS).replace("vertex ", "vertex 1.#INF", 1).encode(), r"a.stl:4: '1.#inf"),
        (text_stl([CORNERS[:2].reshape(-1, 3)[:4]]).encode(), "4 vertices"),
    ],
    ids=["open", "cut short", "empty", "two files in one", "no number", "four corners"],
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


@pytest.mark.parametrize("thickness", [1.8, 0.1])
def test_long_mesh_keeps_the_power_of_its_fins(tmp_path, thickness):
    fins = [box((x + 0.6, 4, 2), (x + 0.6 + thickness, 14, 10)) for x in range(3, 28, 4)]
    (tmp_path / "a.stl").write_bytes(binary_stl(np.concatenate(fins)))
    sink = obstacle(name="sink", shape="mesh", file=tmp_path / "a.stl", scale=0.001, conductivity=200, heat_source=1e3)
    words = bare("domain.cells=[32,16,12]", "domain.size=0.032", "walls.top.temperature=300", *sink)
    result = run(tmp_path / "run", *words, "--steps", 1)
    assert result["heat_source"]["sink"] == pytest.approx(7 * thickness * 80e-6, rel=3e-3)


OCTAHEDRON = CORNERS * 0.6 + (8.1, 7.9, 8.2)
FINS = [box((x, 3, 3), (x + 0.1, 12, 11)) for x in (3.3, 7.4, 11.6)]


def in_a_box(folder, shells, *assignments):
    (folder / "a.stl").write_bytes(binary_stl(np.concatenate(shells)))
    part = obstacle(name="part", shape="mesh", file=folder / "a.stl", scale=0.001)
    return bare("domain.cells=[16,16,16]", "domain.size=0.016", "walls.top.temperature=300", *part, *assignments)


@pytest.mark.parametrize(
    ("shells", "more", "area"),
    [
        ([OCTAHEDRON], [], 4 * 3**0.5 * 4.8**2),
        ([OCTAHEDRON], obstacle(conductivity=400), 4 * 3**0.5 * 4.8**2),
        ([OCTAHEDRON - (0, 7.9, 0)], [], 2 * 3**0.5 * 4.8**2),
        ([OCTAHEDRON - (7, 0, 0)], ["domain.periodic=[x]"], 4 * 3**0.5 * 4.8**2),
        ([OCTAHEDRON], obstacle(2, shape="box", from_="[0,0,0]", to="[0.016,0.0079,0.016]"), 2 * 3**0.5 * 4.8**2),
        ([CUBE, box((6, 2, 2), (13.3, 10, 10))], [], 128 + 32 * 11.3),
        ([box((2.2, 0, 2), (9.5, 7.7, 10))], [], 7.3 * 8 + 2 * 7.7 * 15.3),
        ([box((-9, 4, 4), (25, 9.3, 9.3))], ["domain.periodic=[x]"], 4 * 5.3 * 16),
        ([box((-900, -900, -900), (900, 4.3, 900))], [], 256),
        ([box((1.2, 1.2, 1.2), (14.4, 14.4, 14.4))], obstacle(invert="true"), 6 * 13.2**2),
        (FINS, [], 6 * (72 + 1.7)),
    ],
    ids=[
        "free",
        "conductor",
        "cut",
        "periodic",
        "covered",
        "flush",
        "standing",
        "endless",
        "ground",
        "inverted",
        "fins",
    ],
)
def test_mesh_gives_off_its_flux_over_its_open_area(tmp_path, shells, more, area):
    words = in_a_box(tmp_path, shells, *obstacle(heat_flux=10), *more)
    result = run(tmp_path / "run", *words, "--steps", 1, "--precision", "double")
    assert result.get("heat_source", result["heat_flow"])["part"] == pytest.approx(10 * area * 1e-6, rel=2e-3)


@pytest.mark.parametrize("low", [3.7, 4, 4.3])
def test_mesh_keeps_the_total_of_a_flux_that_varies(tmp_path, low):
    words = in_a_box(tmp_path, [box([low] * 3, [16 - low] * 3)], *obstacle(heat_flux="10*exp((y-0.012)/0.002)"))
    side, (bottom, top) = 16 - 2 * low, np.exp((np.array([low, 16 - low]) - 12) / 2)
    total = 1e-5 * (side**2 * (top + bottom) + 4 * side * 2 * (top - bottom))
    assert run(tmp_path / "run", *words, "--steps", 1)["heat_flow"]["part"] == pytest.approx(total, rel=2e-3)


def test_gap_that_the_cells_close_adds_nothing_to_the_area_of_a_nusselt_number(tmp_path):
    def nusselt(gap):
        words = in_a_box(tmp_path, [box((3, gap, 3), (13, 3, 13))], *STILL, *obstacle(temperature=310))
        return run(tmp_path / str(gap), *words, "--steps", 50)["obstacle"]["part"]["nusselt"]

    assert nusselt(0.001) == pytest.approx(nusselt(0), rel=2e-3)


def test_nusselt_number_of_a_mesh_is_based_on_its_true_area(tmp_path):
    result = run(tmp_path / "run", *in_a_box(tmp_path, [OCTAHEDRON], *STILL, *obstacle(temperature=310)))
    flux = result["heat_flow"]["part"] / (4 * 3**0.5 * 0.0048**2)
    assert result["obstacle"]["part"]["nusselt"] == pytest.approx(flux * 0.0096 / (0.026 * 10), rel=1e-3)


def test_thin_pins_are_measured_on_very_many_cells_too(tmp_path):
    pins = [box((x, x, 0.1), (x + 0.01, x + 0.01, 15.9)) for x in (0.1, 15.9)]
    words = in_a_box(tmp_path, pins, *obstacle(heat_flux=10), "domain.cells=[280,280,280]")
    assert "times the open area" in thermolb("check", *words, "--card", "4090").stderr


def test_binary_file_of_many_triangles_may_end_in_a_newline(tmp_path):
    """Its count begins like UTF-16 text. All but twelve of its triangles have no area."""
    triangles = np.concatenate([CUBE, np.broadcast_to(CUBE[0, 0], (65600 - 12, 3, 3))])
    (tmp_path / "a.stl").write_bytes(binary_stl(triangles) + b"\n")
    part = obstacle(shape="mesh", file=tmp_path / "a.stl", scale=0.001)
    run(tmp_path / "run", *bare("domain.cells=[16,16,16]", "domain.size=0.016", *part), "--steps", 0)
    assert np.isnan(fields(tmp_path / "run")["density"]).sum() == 512


def test_rod_that_is_thinner_than_a_cell_stays_on_its_body(tmp_path):
    solid, is_warned = built(tmp_path, CUBE, box((9, 5.1, 5.1), (15, 5.4, 5.4)))
    assert solid[5, 5, 2:15].all() and solid.sum() == 517 and is_warned
