"""Walls that lose heat."""

import pytest
from support import STILL, bare, case, refusal, run


def test_wall_loses_by_convection_and_radiation_what_reaches_it(tmp_path):
    flux = (
        run(tmp_path, *case("window", "domain.cells=12", *STILL, "run.steady_tolerance=1e-11"))["heat_flow"]["left"]
        / 0.04
    )
    wall = 293.15 - flux * 0.04 / 0.026
    assert flux == pytest.approx(8 * (wall - 263.15) + 0.84 * 5.670374419e-8 * (wall**4 - 263.15**4), rel=1e-8)


@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        (["walls.left.emissivity=0.5"], "ambient_temperature"),
        (["walls.left.ambient_temperature=280"], "no way to lose heat"),
        (["walls.left.emissivity=0.5", "walls.left.temperature=280"], "cannot be combined"),
    ],
)
def test_refusals(assignments, message):
    assert message in refusal(*bare("domain.cells=16", "domain.size=0.01", *STILL, *assignments))
