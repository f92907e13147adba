"""Each of a run's checks on itself can fire, and is then heard."""

import re

import h5py
import pytest
from support import SMALL, STILL, bare, case, obstacle, run, summary, table, thermolb


def doubt_of(folder, kind, *words):
    report = thermolb("run", *words, "--output", folder, "--device", "cpu").stdout
    result = summary(folder)
    text = result["warnings"][result["warning_kinds"].index(kind)]
    assert text.startswith("do not trust this run") and text in result["doubts"]
    assert report.endswith("".join(f"{doubt}\n" for doubt in result["doubts"])) and result["status"] != "steady"
    return text


def test_sound_run_has_no_doubts(tmp_path):
    report = thermolb("run", *case("cavity", "domain.cells=32", "flow.rayleigh=1e4"), "--output", tmp_path).stdout
    assert "trust" not in report and summary(tmp_path)["doubts"] == [] and summary(tmp_path)["status"] == "steady"


def test_mass_that_a_closed_domain_has_gained_is_doubted(tmp_path):
    run(tmp_path, *SMALL, "--steps", 10, "--precision", "double")
    with h5py.File(tmp_path / "checkpoint.h5", "r+") as file:
        file["moments"][:, 0] += 1e-3
    assert "closed domain" in doubt_of(tmp_path, "imbalance", *SMALL, "--steps", 20, "--resume")


def test_mode_that_flips_at_every_step_is_no_steady_state(tmp_path):
    """The paper's scheme does not damp this one."""
    words = ["domain.cells=16", "domain.periodic=[x,y]", "flow.mach=0.01", "numerics.scheme=paper"]
    words += ["initial.velocity=[sin(16*pi*x+1),0]", "run.end_time=300"]
    assert "odd and even" in doubt_of(tmp_path, "alternation", *bare(*words))


def test_temperature_beyond_the_walls_is_reported_with_its_place(tmp_path):
    words = ["domain.cells=[24,16]", "domain.size=0.024", "walls.left.velocity=[0.4,0]", "walls.left.temperature=300"]
    block = obstacle(shape="rectangle", from_="[0.01,0.006]", to="[0.014,0.01]", temperature=350)
    text = doubt_of(tmp_path, "overshoot", *bare(*words, *STILL, "walls.right.outlet=true", *block), "--steps", 2000)
    assert re.search(r"reaches [\d.]+ K at x = [\d.]+, y = [\d.]+", text)


def test_means_that_do_not_balance_are_doubted(tmp_path):
    """A block that never warms up takes heat from a chaotic layer."""
    block = obstacle(shape="rectangle", from_="[0.4,0]", to="[0.6,0.3]", conductivity_ratio=100, heat_capacity=1e15)
    words = case(
        "layer-2d",
        "domain.cells=[48,48]",
        "flow.rayleigh=2e6",
        *block,
        "run.end_time=400",
        "run.statistics_tolerance=0",
    )
    assert "mean flows of heat" in doubt_of(tmp_path, "imbalance", *words)


def test_level_flows_that_do_not_balance_are_no_steady_state(tmp_path):
    """A fault is planted in the history of a settled run, whose test for a level history has just passed."""
    steps = run(tmp_path, *SMALL)["steps"]
    columns = list(table(tmp_path / "history.csv")[0])
    with h5py.File(tmp_path / "checkpoint.h5", "r+") as file:
        file["history"][:, columns.index("heat_flow.left")] *= 1.05
        file["history"][-1, columns.index("residual")] = 1e-5
    assert "hardly change, but are 4.76 % out" in doubt_of(tmp_path, "imbalance", *SMALL, "--resume", "--steps", steps)


def test_run_that_ends_unsettled_says_so_unless_that_moment_is_wanted(tmp_path):
    assert "had not settled" in doubt_of(tmp_path / "a", "unsettled", *SMALL, "--set", "run.end_time=8")
    assert not run(tmp_path / "b", *SMALL, "--set", "run.end_time=8", "--set", "run.goal=transient")["doubts"]


def test_means_that_are_hardly_known_are_doubted(tmp_path):
    words = case("layer-2d", "domain.cells=[48,48]", "flow.rayleigh=5e6", "run.end_time=250", "run.spin_up=false")
    assert "known only to" in doubt_of(tmp_path, "unsettled", *words)


def test_uniform_stream_into_a_colder_room_is_not_doubted(tmp_path):
    words = [
        "domain.cells=20",
        "domain.size=0.02",
        *STILL[:1],
        "walls.left.velocity=[0.02,0]",
        "walls.right.outlet=true",
    ]
    block = obstacle(shape="rectangle", from_="[0.008,0.006]", to="[0.012,0.014]")
    temperatures = ("walls.left.temperature=80 C", "walls.right.ambient_temperature=20 C")
    assert not run(tmp_path, *bare(*words, *block, *temperatures))["doubts"]


def test_sweep_marks_its_doubtful_points(tmp_path):
    report = thermolb("sweep", *SMALL, "--vary", "run.end_time=8,500", "--output", tmp_path, "--device", "cpu").stdout
    assert ["do not trust this run" in row["doubts"] for row in table(tmp_path / "sweep.csv")] == [True, False]
    assert report.count("do not trust this") == 1


@pytest.mark.parametrize("back", [0, 1, 2])
def test_run_that_is_split_at_its_last_check_ends_where_a_straight_one_does(tmp_path, back):
    words = [*SMALL, "--set", "run.spin_up=false"]
    steps = run(tmp_path / "straight", *words)["steps"]
    run(tmp_path / "split", *words, "--steps", steps - back)
    assert run(tmp_path / "split", *words, "--resume")["steps"] == steps
