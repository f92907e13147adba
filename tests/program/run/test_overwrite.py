"""No command removes results before it has read all its input."""

import shutil
import signal
import subprocess
import time

import pytest
from support import assert_same_fields, case, command, run, summary, thermolb


def cavity(cells, *overrides):
    return case("cavity", f"domain.cells={cells}", "flow.rayleigh=1e4", *overrides)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name != ".lock"}


def interrupt_once_cleared(folder, words):
    with subprocess.Popen(command("run", *words, "--overwrite", "--device", "cpu", "--output", folder)) as process:
        while (folder / "fields.h5").exists() and process.poll() is None:
            time.sleep(0.001)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 4


@pytest.fixture
def earlier(tmp_path):
    """A run, and a copy of it that nothing overwrites."""
    run(tmp_path / "own", *cavity(24), "--steps", 300)
    return tmp_path / "own", shutil.copytree(tmp_path / "own", tmp_path / "copy")


def test_a_spin_up_starts_from_the_run_that_it_overwrites(tmp_path, earlier):
    own, copy = earlier
    assert run(own, *cavity(32, "run.spin_up=true", f"initial.from={own}"), "--overwrite")["spin_up"]["stages"] == 1
    run(tmp_path / "apart", *cavity(32, "run.spin_up=true", f"initial.from={copy}"))
    assert_same_fields(own, tmp_path / "apart")
    assert {path.name for path in own.iterdir()} == {path.name for path in (tmp_path / "apart").iterdir()}


def test_such_a_spin_up_resumes_after_the_old_fields_are_gone(earlier):
    own, _ = earlier
    words = cavity(256, "run.spin_up=true", f"initial.from={own}", "run.steady_tolerance=1e-2")
    interrupt_once_cleared(own, words)
    assert summary(own)["steps"] == 0 and not (own / "fields.h5").exists()
    assert run(own, *words, "--resume", "--steps", 1)["steps"] == 1
    assert not (own / "kept-start").exists()


def test_converge_starts_from_the_run_that_it_overwrites(tmp_path, earlier):
    for start, folder in zip(earlier, (earlier[0], tmp_path / "apart"), strict=True):
        words = cavity(24, f"initial.from={start}")
        thermolb("converge", *words, "--tolerance", 0.05, "--device", "cpu", "--overwrite", "--output", folder)
    assert summary(earlier[0])["grids"] == summary(tmp_path / "apart")["grids"]


def test_every_point_of_a_sweep_starts_from_the_point_as_it_was(tmp_path):
    flags = ("--vary", "fluid.prandtl=0.7,0.8", "--steps", 50, "--device", "cpu", "--overwrite")
    thermolb("sweep", *cavity(24), *flags, "--output", tmp_path / "own")
    copy = shutil.copytree(tmp_path / "own" / "fluid.prandtl=0.7", tmp_path / "copy")
    for start, folder in ((tmp_path / "own" / "fluid.prandtl=0.7", "own"), (copy, "apart")):
        thermolb("sweep", *cavity(24, f"initial.from={start}"), *flags, "--output", tmp_path / folder)
    assert_same_fields(tmp_path / "own" / "fluid.prandtl=0.8", tmp_path / "apart" / "fluid.prandtl=0.8")


@pytest.mark.parametrize("command, fault", [("run", "start"), ("converge", "start"), ("converge", "mask")])
def test_a_refusal_changes_nothing(earlier, command, fault):
    own, _ = earlier
    before = contents(own)
    mask = ("obstacles.1.shape=mask", f"obstacles.1.file={own / 'quick-look.png'}")
    # It is finite at the 65 places at which the case is checked, and at few of the nodes.
    gap = ("initial.temperature=600+sqrt(abs(sin(64*pi*x))<0.1?0:-1)",)
    words = cavity(48, "flow.rayleigh=1e5", "run.spin_up=true", *(mask if fault == "mask" else gap))
    thermolb(command, *words, "--overwrite", "--device", "cpu", "--output", own, status=2)
    assert contents(own) == before


def test_the_same_command_finds_the_start_that_it_kept(earlier):
    own, _ = earlier
    words = cavity(256, "run.spin_up=true", f"initial.from={own}", "run.steady_tolerance=1e-2")
    interrupt_once_cleared(own, words)
    assert run(own, *words, "--overwrite", "--steps", 1)["steps"] == 1
    assert not (own / "kept-start").exists()


@pytest.fixture
def swept(tmp_path):
    flags = ("--vary", "fluid.prandtl=0.7", "--steps", 400, "--device", "cpu", "--overwrite", "--output", tmp_path)
    thermolb("sweep", *cavity(24), *flags)
    return flags


def test_a_sweep_that_fails_keeps_its_start(tmp_path, swept):
    start = tmp_path / "fluid.prandtl=0.7"
    before = (start / "fields.h5").read_bytes()
    wild = cavity(24, f"initial.from={start}", "flow.rayleigh=1e9", "numerics.tau=0.6")
    thermolb("sweep", *wild, "--allow-unstable", *swept, status=1)
    assert (tmp_path / "kept-start" / start.name / "fields.h5").read_bytes() == before


@pytest.mark.parametrize("fault", ["walls.left.temperature=missing.csv", 'initial.from=""'])
def test_a_sweep_that_is_refused_keeps_its_table(tmp_path, swept, fault):
    before = contents(tmp_path)
    assert "refused" in thermolb("sweep", *cavity(24, fault), *swept, status=1).stdout
    assert contents(tmp_path) == before


def test_an_input_may_have_a_results_name_in_a_folder_of_its_own(tmp_path):
    table = tmp_path / "inputs" / "history.csv"
    table.parent.mkdir()
    table.write_text("time,temperature\n0,900\n10,960\n")
    flags = ("--vary", "fluid.prandtl=0.7", "--steps", 10, "--device", "cpu", "--overwrite", "--output", tmp_path)
    thermolb("sweep", *cavity(24, f"walls.left.temperature={table}"), *flags)
    assert table.exists() and summary(tmp_path / "fluid.prandtl=0.7")["steps"] == 10


def test_a_run_that_diverges_keeps_its_start(earlier):
    own, copy = earlier
    wild = cavity(24, f"initial.from={own}", "flow.rayleigh=1e9", "numerics.tau=0.6")
    run(own, *wild, "--allow-unstable", "--overwrite", status=3)
    assert (own / "kept-start" / "fields.h5").read_bytes() == (copy / "fields.h5").read_bytes()


def test_the_case_file_is_no_result_to_remove(earlier):
    own, _ = earlier
    thermolb("converge", own / "resolved-case.toml", "--tolerance", 0.05, "--overwrite", "--output", own)
    assert (own / "resolved-case.toml").exists()


@pytest.mark.parametrize("command", [("sweep", "--vary", "fluid.prandtl=0.7,0.8"), ("converge", "--tolerance", 0.05)])
def test_an_interrupted_study_resumes_none_of_what_it_replaces(tmp_path, command):
    flags = (*command[1:], "--device", "cpu", "--output", tmp_path)
    thermolb(command[0], *cavity(24), *flags)
    assert len(list(tmp_path.glob("*/checkpoint.h5"))) > 1
    changed = cavity(24, "walls.left.temperature=900")
    thermolb(command[0], *changed, *flags, "--overwrite", "--wall-time", 0.01, status=1)
    thermolb(command[0], *changed, *flags, "--resume")


def test_a_steady_goal_warns_of_its_state_at_an_end_time(tmp_path):
    words = case("heat-sink", "domain.cells=[48,32]", "run.end_time=0.5")
    assert "cuts the way short" in " ".join(run(tmp_path / "a", *words, "--set", "run.goal=steady")["warnings"])
    assert "cuts the way short" not in " ".join(run(tmp_path / "b", *words)["warnings"])
