"""What the figures say, read from their SVG files, which keep each label as a comment."""

import pytest
from support import SMALL, case, run, thermolb


def drawn(folder, figure, *flags):
    thermolb("plot", folder, "--figure", figure, "--format", "svg", *flags)
    return (folder / "figures" / f"{figure}.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "labels"),
    [
        ([], ["x (mm)", "T (°C)"]),
        (["--units", "si"], ["x (m)", "T (K)"]),
        (["--units", "scaled"], ["T / T0", "L = 0.04 m"]),
    ],
)
def test_figures_are_in_the_cases_own_units(tmp_path, flags, labels):
    run(tmp_path, *case("window", "domain.cells=32"), "--steps", 50)
    text = drawn(tmp_path, "fields", *flags)
    assert all(label in text for label in labels) and "<!-- g -->" not in text


@pytest.mark.parametrize(("aspect", "title"), [("[1,1]", "Streamlines"), ("[1,1,1]", "z / L = 0.5")])
def test_graded_run_has_its_figures(tmp_path, aspect, title):
    run(tmp_path, *case("cube", "domain.cells=auto", f"domain.aspect={aspect}", "flow.rayleigh=1e5"), "--steps", 200)
    assert "left wall" in drawn(tmp_path, "nusselt") and f"<!-- {title} -->" in drawn(tmp_path, "fields")


def test_tilted_box_shows_gravity(tmp_path):
    run(tmp_path, *SMALL, "--set", "flow.tilt=30", "--steps", 50)
    assert "<!-- g -->" in drawn(tmp_path, "fields")


def test_sweep_is_drawn_against_what_it_varied(tmp_path):
    words = ["--vary", "flow.rayleigh=1e2,1e3,1e4", "--vary", "fluid.prandtl=0.5,1", "--output", tmp_path]
    thermolb("sweep", *SMALL, *words, "--steps", 50)
    text = drawn(tmp_path, "sweep")
    assert "<!-- flow.rayleigh -->" in text and "fluid.prandtl = 0.5" in text


def test_study_is_drawn_with_its_limit(tmp_path):
    thermolb("converge", *case("cavity", "flow.rayleigh=1e3"), "--tolerance", 2e-3, "--output", tmp_path)
    assert "extrapolated: 1.10" in drawn(tmp_path, "converge")


def test_local_flux_is_drawn_for_each_obstacle(tmp_path):
    run(tmp_path, *case("annulus", "domain.cells=48", "flow.buoyancy=boussinesq"), "--steps", 50)
    assert "<!-- shell -->" in drawn(tmp_path, "nusselt")
