"""Grid sequencing, and the acceleration that goes with it."""

import signal

import pytest
from support import case, launch, run, summary, table, thermolb, wait_for

CAVITY = case("cavity", "domain.cells=64", "flow.rayleigh=3e4")


def test_spin_up_reaches_the_same_state_sooner(tmp_path):
    plain = run(tmp_path / "plain", *CAVITY, "--set", "run.spin_up=false")
    result = thermolb("run", *CAVITY, "--device", "cpu", "--output", tmp_path / "spun")
    spun = summary(tmp_path / "spun")
    assert "first on 16x16, then 32x32 cells" in result.stdout and "spin-up 2 of 2" in result.stderr
    assert spun["status"] == "steady" and spun["nusselt"]["mean"] == pytest.approx(plain["nusselt"]["mean"], rel=2e-5)
    assert spun["node_updates"] == 64**2 * spun["steps"] + spun["spin_up"]["node_updates"] < 0.7 * plain["node_updates"]
    assert table(tmp_path / "spun" / "history.csv")[0]["step"] == "0" and not (tmp_path / "spun" / "spin-up").exists()
    assert run(tmp_path / "spun", *CAVITY, "--resume")["node_updates"] == spun["node_updates"]


def test_acceleration_leaves_nothing_that_alternates_from_step_to_step(tmp_path):
    words = [*case("cavity", "domain.cells=64", "flow.rayleigh=1e6", "run.steady_tolerance=1e-3"), "--resume"]
    steps = run(tmp_path, *words)["steps"]
    before, between, after = (run(tmp_path, *words, "--steps", steps + more)["nusselt"]["hot"] for more in (1, 2, 3))
    assert between == pytest.approx((before + after) / 2, rel=1e-5)


def test_papers_scheme_spins_up_where_a_fall_from_rest_breaks_it(tmp_path):
    words = case("paper/cavity-1e3", "domain.cells=192", "flow.rayleigh=6e5", "fluid.bulk_viscosity_ratio=4")
    words += ["--set", "run.end_time=1.5", "--precision", "single", "--device", "cpu"]
    assert "weight" in thermolb("run", *words, "--output", tmp_path / "rest", status=3).stderr
    result = run(tmp_path / "spun", *words, "--set", "run.spin_up=true")
    assert result["scheme"] == "paper" and result["spin_up"]["stages"] > 0 and not result["warnings"]
    # Without the pressure that bears its weight, the gas would fall and swing.
    energy = [float(row["kinetic_energy"]) for row in table(tmp_path / "spun" / "history.csv")]
    assert max(energy) < 1.2 * energy[0]


def test_papers_cavity_at_1e7_is_warned_of_only_from_rest():
    words = ["check", *case("paper/cavity-1e7"), "--precision", "single", "--set", "run.steady_tolerance=1e-4"]
    assert "warning" not in thermolb(*words).stderr
    assert "bulk_viscosity_ratio = 4 would damp" in thermolb(*words, "--set", "run.spin_up=false").stderr


@pytest.mark.parametrize("key", ["run.end_time=50", "initial.temperature=500", "output.snapshot_steps=99999", ""])
def test_transient_is_not_spun_up_unless_told(key):
    words = [*CAVITY, *(["--set", key] if key else ["--steps", 100])]
    assert "spin-up" not in thermolb("check", *words).stdout
    assert "spin-up" in thermolb("check", *words, "--set", "run.spin_up=true").stdout


@pytest.mark.parametrize("stage", ["spin-up/cells-24x24", "spin-up/cells-48x48", "."])
def test_run_resumes_in_any_stage(tmp_path, stage):
    words = [*CAVITY, "--set", "domain.cells=96"]
    with launch(tmp_path, *words) as process:
        wait_for((tmp_path / stage / "history.csv").exists)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 4 and summary(tmp_path)["status"] == "interrupted"
    assert "already holds" in thermolb("run", *words, "--output", tmp_path, status=2).stderr
    result = run(tmp_path, *words, "--resume")
    assert result["status"] == "steady" and result["spin_up"]["stages"] == 2
    assert result["resolution"]["nusselt"]["thermal"] == pytest.approx(result["nusselt"]["mean"], rel=5e-3)


@pytest.mark.parametrize(("rayleigh", "weakened"), [(1e8, False), (1e10, True)])
def test_stages_lower_the_rayleigh_number_only_where_no_coarser_grid_holds(rayleigh, weakened):
    plan = thermolb("check", *case("cavity", "domain.cells=auto", f"flow.rayleigh={rayleigh}")).stdout
    assert ("from Ra / 64 upward" in plan) == weakened
