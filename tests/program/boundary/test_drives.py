"""Conditions that change in time."""

import numpy as np
import pytest
from support import STILL, assert_same_fields, bare, case, fields, refusal, run, thermolb

BOX = ("domain.cells=16", "domain.size=0.01", *STILL)


def test_periodic_drive_is_called_periodic_and_averaged_over_whole_periods(tmp_path):
    result = run(tmp_path, *case("thermal-wave", "domain.cells=[64,4]"))
    assert (result["status"], result["flow"]) == ("finished", "periodic")
    assert result["statistics"]["frequency_hz"] == pytest.approx(0.5)
    heat = result["statistics"]["heat_flow"]["left"]
    amplitude = 0.0236425 * 5 * np.sqrt(2) / 3.568248e-3 * 0.002
    assert (
        heat["fluctuation"] == pytest.approx(amplitude / np.sqrt(2), rel=0.01) and abs(heat["mean"]) < 1e-3 * amplitude
    )


def test_run_is_not_steady_before_a_late_change(tmp_path):
    result = run(tmp_path, *bare(*BOX, "walls.left.temperature=t < 100 ? 300 : 320", "walls.right.temperature=290"))
    assert result["status"] == "steady" and result["heat_flow"]["left"] == pytest.approx(0.026 * 30, rel=1e-4)


@pytest.mark.parametrize(
    ("assignment", "joules"),
    [("flow.heat_source=3e6 * x * t", 3e6 * 0.005 * 1e-4 / 2), ("walls.left.heat_flux=40 * t", 40 * 0.01 / 2)],
)
def test_closed_box_keeps_the_integral_of_what_it_is_given(tmp_path, assignment, joules):
    result = run(tmp_path, *bare(*BOX, assignment, "run.end_time=1 s"), "--precision", "double")
    capacity = result["reference"]["density"] * result["reference"]["heat_capacity"] * 1e-4
    assert result["time"] == pytest.approx(1, rel=1e-3)
    assert capacity * (result["mean_temperature"] - 293.15) == pytest.approx(joules * result["time"] ** 2, rel=1e-6)


@pytest.mark.parametrize(
    "text",
    ["0,300\n2,320\n", "time (min);T (C)\r\n0;26,85\r\n0,0333333333333333;46,85\r\n", "# t\tT\n0\t300\n1\t310\n2\t320"],
)
def test_table_acts_as_its_formula(tmp_path, text):
    (tmp_path / "wall.csv").write_text(text)
    for name, value in (("table", tmp_path / "wall.csv"), ("formula", "300 + 10 * min(t, 2)")):
        words = bare(
            *BOX, f"walls.left.temperature={value}", "walls.right.temperature=290", "reference.temperature=300"
        )
        run(tmp_path / name, *words, "--steps", 1000, "--precision", "double")
    assert np.ptp(fields(tmp_path / "table")["temperature"]) > 10
    assert_same_fields(tmp_path / "table", tmp_path / "formula", 1e-9)


def test_resume_refuses_a_changed_table(tmp_path):
    words = bare(*BOX, f"walls.left.temperature={tmp_path / 'wall.csv'}")
    (tmp_path / "wall.csv").write_text("0,300\n2,320\n")
    run(tmp_path / "run", *words, "--steps", 10)
    (tmp_path / "wall.csv").write_text("0,300\n2,330\n")
    assert (
        "walls.left.temperature" in thermolb("run", *words, "--output", tmp_path / "run", "--resume", status=2).stderr
    )


@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        (["walls.left.temperature=300 + t"], "no bound in time"),
        (["walls.left.temperature=300 + sin(t)", "domain.size="], "needs a size"),
        (["initial.temperature=300 + t"], "initial.temperature"),
    ],
)
def test_refusals(assignments, message):
    assert message in refusal(*bare(*BOX, *assignments))
