"""Obstacles from STL files."""

import re
import struct

import numpy as np
import pytest
from support import CASES, case, fields, refusal, run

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
