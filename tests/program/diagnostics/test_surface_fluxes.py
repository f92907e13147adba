"""The local heat flux on obstacles."""

import numpy as np
from support import case, column, run, table


def test_local_flux_around_concentric_circles_is_uniform_and_signed(tmp_path):
    run(tmp_path, *case("annulus", "domain.cells=48", "flow.buoyancy=boussinesq"))
    path = tmp_path / "obstacle-nusselt.csv"
    radius = np.hypot(column(path, "x") - 0.05, column(path, "y") - 0.05)
    sign = np.array([1 if row["obstacle"] == "core" else -1 for row in table(path)])
    np.testing.assert_allclose(radius, np.where(sign > 0, 0.02, 0.04756828), rtol=0.02)
    np.testing.assert_allclose(column(path, "heat_flux"), sign * 7.541848 / (2 * np.pi * radius), rtol=0.05)
