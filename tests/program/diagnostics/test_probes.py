"""Probes allow for walls and obstacles."""

import numpy as np
import pytest
from support import bare, case, obstacle, plates, run

BOX = ("domain.cells=32", "domain.size=0.01", *plates(330, 270))


def test_probes_on_a_surface_read_it_and_one_inside_is_warned_of(tmp_path):
    block = obstacle(shape="rectangle", from_="[0.0025,0.0025]", to="[0.005,0.005]", temperature=320)
    probes = "output.probes=[[0.0025,0.004],[0.005,0.004],[0.005,0.005],[0,0.007],[0.004,0.004]]"
    result = run(tmp_path, *bare(*BOX, "flow.gravity=9.81", *block, probes))
    *touching, inside = result["probes"]
    assert [probe["temperature"] for probe in touching] == pytest.approx([320, 320, 320, 330], abs=1e-9)
    for probe in touching:
        assert probe["velocity"] == pytest.approx([0, 0], abs=1e-12)
        assert probe["pressure"] == pytest.approx(probe["density"] * 287 * probe["temperature"])
    assert inside["temperature"] is None and "probe 5 lies inside an obstacle" in result["warnings"][0]


def test_probes_are_linear_up_to_a_wall_and_across_a_periodic_side(tmp_path):
    slab = ("domain.cells=[16,8]", "domain.size=0.016", "domain.periodic=[y]", "flow.buoyancy=boussinesq")
    start = "initial.temperature=316 - 1000 * x + sin(2 * pi * y / height)"
    words = bare(*slab, *plates(316, 300), start, "output.probes=[[0.0002,0],[0.0075,0],[0.0075,0.008]]")
    probes = run(tmp_path, *words, "--steps", 0, "--precision", "double")["probes"]
    assert [probe["temperature"] for probe in probes] == pytest.approx([315.8, 308.5, 308.5], abs=1e-9)


def test_probes_see_a_curved_wall_where_it_is(tmp_path):
    radii, angles = np.array([0.0201, 0.0205, 0.0209, 0.0213, 0.0468, 0.0474]), np.array([0.2, 0.8, 0, 2, 3.5, 5])
    points = np.transpose([0.05 + radii * np.cos(angles), 0.05 + radii * np.sin(angles)]).tolist()
    result = run(tmp_path, *case("annulus", "domain.cells=48", "flow.buoyancy=boussinesq", f"output.probes={points}"))
    exact = 280 + 40 * np.log(radii / 0.04756828) / np.log(0.02 / 0.04756828)
    np.testing.assert_allclose([probe["temperature"] for probe in result["probes"]], exact, atol=0.005 * 40)
