"""Conditions that change in time."""

import numpy as np
import pytest
from support import STILL, assert_same_fields, bare, case, column, fields, refusal, run, summary, thermolb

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


def capacity_of(result):
    return result["reference"]["density"] * result["reference"]["heat_capacity"] * 1e-4


def test_short_late_pulse_is_waited_for_and_spreads(tmp_path):
    flux = "(t < 1 ? 10 : 0) + (t > 50 && t < 50.05 ? 1000 : 0)"
    result = run(tmp_path, *bare(*BOX, f"walls.left.heat_flux={flux}", "run.end_time=60 s"))
    for name in ("mean_temperature", "min_temperature", "max_temperature"):
        assert result[name] == pytest.approx(293.15 + 0.6 / capacity_of(result), abs=2e-3)
    assert column(tmp_path / "history.csv", "integral.heat_flow.left")[-1] == pytest.approx(0.6, rel=1e-5)


def test_insulated_bar_is_not_steady_until_its_profile_is(tmp_path):
    result = run(tmp_path, *bare(*BOX, "walls.left.heat_flux=26", "walls.right.heat_flux=-26"))
    assert result["status"] == "steady"
    assert result["max_temperature"] - result["min_temperature"] == pytest.approx(10 * 15 / 16, rel=1e-3)


def test_pulse_in_a_temperature_heats_alike_whenever_it_comes(tmp_path):
    def hottest(start):
        wall = f"walls.left.temperature=300 + 50 * (t > {start} && t < {start + 0.02})"
        words = bare(*BOX, wall, "reference.temperature=300", f"run.end_time={start + 0.02} s")
        return run(tmp_path / str(start), *words)["max_temperature"]

    assert hottest(9.98) > 320 and hottest(9.98 + 0.03) > 320


@pytest.mark.parametrize(
    ("drive", "share"),
    [
        (["walls.left.heat_flux=sin(pi * t) > 0.95 ? 100 : 0"], np.arccos(0.95) / np.pi),
        (["walls.left.heat_flux=t < 0.013 ? 100 : 0", "run.period=2 s"], 0.0065),
    ],
    ids=["found", "stated"],
)
def test_mean_of_a_pulsed_heater_is_of_every_step(tmp_path, drive, share):
    text = thermolb("run", *bare(*BOX, *drive, "walls.right.temperature=300"), "--output", tmp_path).stdout
    flows = summary(tmp_path)["statistics"]["heat_flow"]
    assert summary(tmp_path)["flow"] == "periodic" and f"heat in    left {share:.4g}"[:-1] in text
    assert flows["left"]["min"] < flows["left"]["mean"] < flows["left"]["max"]
    assert share > 0.01 or any("too far apart" in text for text in summary(tmp_path)["warnings"])
    assert share > 0.01 or "sampling" in summary(tmp_path)["warning_kinds"]
    assert [flows["left"]["mean"], -flows["right"]["mean"]] == pytest.approx([share, share], rel=1e-3)


def test_stated_period_repeats_a_table(tmp_path):
    (tmp_path / "day.csv").write_text("flux,time (ms)\n0,0\n100,500\n0,1000\n")
    words = bare(*BOX, f"walls.left.heat_flux={tmp_path / 'day.csv'}", "walls.right.temperature=300")
    result = run(tmp_path / "run", *words, "--set", "run.period=2")
    assert result["statistics"]["heat_flow"]["left"]["mean"] == pytest.approx(0.25, rel=1e-4)
    assert "run.period" in refusal(*words, "--set", "run.period=0.7")
    assert "column 2 'time (ms)': the time in ms, from 0 to 1 s in 3 rows" in thermolb("check", *words).stdout


def test_stated_step_that_gives_way_to_the_period_says_so():
    words = bare(*BOX, "walls.left.temperature=300 + sin(3 * t)", "numerics.tau=0.6")
    assert "shorter than numerics.tau asks" in thermolb("check", *words).stderr
