"""Walls and obstacles are built as they were drawn."""

import struct
import zlib

import matplotlib.image
import numpy as np
import pytest
from support import bare, case, fields, obstacle, plates, run, summary, thermolb

BOX = ("domain.cells=32", "domain.size=0.01", *plates(330, 270))


ADAM7 = ((0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1))


def mask(path, greys, bits=8, interlaced=False):
    """`greys` run from 0 to 1."""

    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    passes = [greys[top::down, left::across] for top, left, down, across in ADAM7] if interlaced else [greys]
    rows = b"".join(
        b"\0" + np.round(row * (2**bits - 1)).astype(f">u{bits // 8}").tobytes() for part in passes for row in part
    )
    header = struct.pack(">IIBBBBB", *greys.shape[::-1], bits, 0, 0, 0, interlaced)
    path.write_bytes(
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
    )
    return obstacle(shape="mask", file=path)


def solids(folder, *assignments):
    run(folder, *bare(*assignments), "--steps", 0)
    return np.isnan(fields(folder)["density"])


@pytest.mark.parametrize(("pixels", "cells"), [(32, "32"), (200, "32"), (32, "[32,32,4]")])
def test_neither_heat_nor_gas_passes_a_diagonal_line(tmp_path, pixels, cells):
    words = bare(*BOX, f"domain.cells={cells}", "flow.gravity=9.81", *mask(tmp_path / "a.png", 1 - np.eye(pixels)))
    words += ["--set", "domain.periodic=[z]"] if "," in cells else []
    assert "in 2 sealed parts" in thermolb("check", *words).stdout
    result = run(tmp_path, *words, "--precision", "double")
    assert result["status"] == "steady" and abs(result["nusselt"]["hot"]) < 1e-4 and result["mass_drift"] < 1e-12
    # Each side keeps its mass, so its pressure follows its wall's temperature.
    pressure = fields(tmp_path)["pressure"].reshape(-1, 32, 32)[0]
    assert [pressure[2, 2], pressure[-3, -3]] == pytest.approx([1.1 * 101325, 0.9 * 101325], rel=0.01)


def test_shape_goes_on_across_a_periodic_side(tmp_path):
    layer = ("domain.cells=32", "domain.periodic=[x]", "flow.rayleigh=1e3", "walls.top.temperature=290")
    flows = []
    for x in (0.5, 0.0):
        pipe = obstacle(name="pipe", shape="circle", center=f"[{x},0.5]", radius=0.2, temperature=310)
        flows.append(run(tmp_path / str(x), *bare(*layer, "walls.bottom.temperature=290", *pipe))["heat_flow"]["pipe"])
    assert flows[1] == pytest.approx(flows[0], rel=1e-4)
    block = solids(
        tmp_path / "block", *layer, *obstacle(shape="rectangle", from_="[0.875,0]", to="[1.25,0.5]", temperature=310)
    )
    assert block[0].tolist() == [x < 8 or x >= 28 for x in range(32)]


def test_fin_thinner_than_a_cell_fills_one_and_is_warned_of(tmp_path):
    picture = np.ones((320, 320))
    picture[280:], picture[100:, 161:163] = 0, 0  # a base, and a fin between two rows of centres
    drawn = solids(tmp_path / "mask", *BOX, *mask(tmp_path / "a.png", picture))
    assert drawn[:4].all() and np.argwhere(drawn[4:]).tolist() == [[y, 16] for y in range(18)]
    boxed = solids(tmp_path / "box", *BOX, *obstacle(shape="rectangle", from_="[0.00501,0]", to="[0.00507,0.005]"))
    assert np.argwhere(boxed).tolist() == [[y, 16] for y in range(16)]
    for name in ("mask", "box"):
        assert any("thinner than a cell" in warning for warning in summary(tmp_path / name)["warnings"])


def test_fine_picture_of_a_circle_gives_the_circles_cells(tmp_path):
    x = (np.arange(32 * 21) + 0.5) / (32 * 21)
    for radius in (0.2, 0.235, 0.266):  # the last two graze a row of centres
        picture = (np.hypot(x[:, None] - 0.5, x - 0.5) >= radius).astype(float)
        drawn = solids(tmp_path / f"mask{radius}", *BOX, *mask(tmp_path / "a.png", picture))
        circle = obstacle(shape="circle", center="[0.005,0.005]", radius=radius / 100)
        np.testing.assert_array_equal(drawn, solids(tmp_path / f"circle{radius}", *BOX, *circle))


@pytest.mark.parametrize("bits", [8, 16])
def test_mask_is_solid_below_half_grey_at_any_depth(tmp_path, bits):
    ramp = np.tile((np.arange(32) + 0.5) / 32, (32, 1))
    np.testing.assert_array_equal(solids(tmp_path, *BOX, *mask(tmp_path / "a.png", ramp, bits)), ramp < 0.5)


@pytest.mark.parametrize("bits", [8, 16])
def test_interlaced_mask_keeps_all_its_lines(tmp_path, bits):
    greys = np.tile((np.arange(32) + 0.5) / 32, (32, 1))
    greys[8:24:2, 20:] = 0
    drawn = solids(tmp_path, *BOX, *mask(tmp_path / "a.png", greys, bits, interlaced=True))
    np.testing.assert_array_equal(drawn[::-1], greys < 0.5)


def test_check_lists_and_draws_what_was_built(tmp_path):
    block = obstacle(name="chip", shape="rectangle", from_="[0.01,0.01]", to="[0.0151,0.02]", temperature=340)
    text = thermolb(
        "check", *case("tilted-box", "domain.cells=[100,50]", *block), "--picture", tmp_path / "a.png"
    ).stdout
    assert "chip: 340 K; 200 cells, x from 0.01 to 0.015, y from 0.01 to 0.02" in text
    assert "bottom.stretches.1: 40 W/m^2; 25 faces, x from 0.0125 to 0.025" in text
    assert "top: adiabatic, free slip; 100 faces" in text
    picture = matplotlib.image.imread(tmp_path / "a.png")[::-1]
    assert picture.shape == (432, 832, 3)
    chip, cold_wall, fluid = picture[16 + 240, 16 + 200], picture[200, -2], picture[200, 600]
    assert np.argmax(chip) == 0 and np.argmax(cold_wall) == 2 and min(fluid) > 0.9


def test_mask_is_the_right_way_up(tmp_path):
    run(tmp_path, *case("obstacles"), "--steps", 0)
    solid = np.isnan(fields(tmp_path)["density"])[::-1, :48]
    picture = matplotlib.image.imread(case("obstacles")[0].with_name("fins.png"))
    np.testing.assert_array_equal(solid, picture[:, :48] < 0.5)


def test_oversized_mask_is_refused(tmp_path):
    matplotlib.image.imsave(tmp_path / "wide.png", np.zeros((1, 8193)))
    words = case("obstacles", f"obstacles.1.file={tmp_path / 'wide.png'}")
    assert "limit is 8192" in thermolb("check", *words, status=2).stderr


@pytest.mark.parametrize("depth", [[], [8]], ids=["2D", "3D"])
def test_fluid_beside_a_wide_solid_flows_as_beside_a_wall(tmp_path, depth):
    """The sweep passes over the inside of the solid."""

    def flow(name, columns, *words):
        cells = f"domain.cells={[columns, 16, *depth]}"
        words = bare(cells, f"domain.size={columns / 1e3}", "flow.gravity=9.81", "numerics.tau=0.52", *words)
        hot = ("--set", "walls.right.temperature=310", "--set", "reference.temperature=300")
        same = ("--set", "numerics.transverse_weight=0.15", "--set", "numerics.capacity_ratio=0.3")
        start = ("--set", "initial.perturbation=0", "--set", "flow.buoyancy=boussinesq")
        run(tmp_path / name, *words, *hot, *same, *start, "--steps", 200, "--precision", "double")
        return fields(tmp_path / name)["velocity"][..., -21:, :]

    block = obstacle(shape="rectangle", from_="[0,0]", to="[0.07,0.016]", temperature=290)
    plain = flow("plain", 21, "walls.left.temperature=290")
    np.testing.assert_allclose(flow("blocked", 91, *block), plain, atol=1e-9 * np.abs(plain).max())
