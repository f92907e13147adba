import os
import re
import shutil
import subprocess

import pytest
from support import SMALL, SMALL_PAPER, SOURCE, assert_same_run, case, command, run, summary, thermolb

SUBCOMMANDS = ("run", "check", "converge", "sweep", "bench", "validate", "init", "plot", "paper")


def test_check_prints_the_plan_and_writes_nothing(tmp_path):
    text = thermolb("check", *SMALL, cwd=tmp_path).stdout
    assert all(word in text for word in ("tau", "Mach", "memory"))
    assert "no GPU is used: " in text or "cuda:0" in text
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--set", "fluid.prandt=1"], "Did you mean 'fluid.prandtl'?"),
        (["--set", "rayleigh=1"], "Did you mean 'flow.rayleigh'?"),
        (["--device", "tpu"], "Choose from auto"),
        (["--device", "cuda:99"], "Use --device cpu"),
        (["--precision", "half"], "single or double"),
        (["--steps", "-3"], "--steps"),
        (["--threads", "0"], "--threads"),
        (["--wall-time", "soon"], "HH:MM:SS"),
        (["--resume", "--overwrite"], "Choose one"),
        (["--frobnicate"], "--frobnicate"),
        (["--ouptut", "a"], "Did you mean '--output'?"),
        (case("", "obstacles.1.shape=circle", "obstacles.1.center=[9,9]", "obstacles.1.radius=1")[1:], "no node"),
    ],
)
def test_bad_input_is_refused_before_any_work(tmp_path, words, message):
    assert message in thermolb("run", *SMALL, *words, status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())


def test_mistyped_command_gets_a_suggestion():
    assert "Did you mean 'converge'?" in thermolb("convrege", *SMALL, status=2).stderr
    assert "'thermolb run a.toml'" in thermolb("a.toml", status=2).stderr


def test_divergence_names_field_place_and_step_and_keeps_the_checkpoint(tmp_path):
    words = [*SMALL_PAPER, "--set", "numerics.tau=0.55", "--allow-unstable", "--output", tmp_path, "--device", "cpu"]
    thermolb("run", *words, "--steps", 2)
    good = (tmp_path / "checkpoint.h5").read_bytes()
    message = thermolb("run", *words, "--resume", status=3).stderr
    assert re.search(r"at step \d+: .*(density|temperature|velocity).* node \(\d+, \d+\)", message)
    assert summary(tmp_path)["status"] == "diverged" and summary(tmp_path)["steps"] < 200
    assert (tmp_path / "checkpoint.h5").read_bytes() == good


def test_pass_is_printed_and_can_be_fixed(tmp_path):
    words = ["run", *SMALL, "--steps", 50, "--device", "cpu", "--output"]
    assert "(--pass 8)" in thermolb(*words, tmp_path / "chosen").stdout
    assert "(--pass 3)" in thermolb(*words, tmp_path / "fixed", "--pass", 3).stdout
    assert_same_run(tmp_path / "chosen", tmp_path / "fixed")
    for text in ("0", "9", "4x", "4x8x2", "deep"):
        assert "--pass" in thermolb(*words, tmp_path / "bad", "--pass", text, status=2).stderr


def test_check_foresees_a_folder_that_run_would_refuse(tmp_path):
    folder = tmp_path / "results" / "cavity"
    run(folder, *SMALL, "--steps", 1)
    assert "already holds" in thermolb("check", *SMALL, "--output", folder, status=2).stderr
    assert "warning: results/cavity already holds" in thermolb("check", *SMALL, cwd=tmp_path).stderr
    thermolb("check", *SMALL, "--output", folder, "--resume")
    assert "Not a directory" in thermolb("check", *SMALL, "--output", folder / "fields.h5" / "a", status=1).stderr


def test_processes_that_mpi_does_not_join_are_refused():
    for name in ("SLURM_STEP_NUM_TASKS", "PMI_SIZE"):
        assert name in thermolb("check", *SMALL, env=os.environ | {name: "4"}, status=2).stderr
        thermolb("check", *SMALL, env=os.environ | {name: "4", "THERMOLB_ALONE": "1"})
        thermolb("check", *SMALL, env=os.environ | {name: "1"})


def test_copy_of_the_program_can_init(tmp_path):
    subprocess.run([shutil.copy(command()[0], tmp_path), "init", "mine"], cwd=tmp_path, check=True)
    assert (tmp_path / "mine.toml").read_text() == (SOURCE / "src" / "cli" / "new_case.toml").read_text()


def test_init_writes_a_case_that_checks_and_never_overwrites(tmp_path):
    thermolb("init", "mine", cwd=tmp_path)
    assert "warning" not in thermolb("check", "mine.toml", cwd=tmp_path).stderr
    assert "exists already" in thermolb("init", "mine", cwd=tmp_path, status=2).stderr


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_help_has_an_example_and_the_manual_every_flag(name):
    text = thermolb(name, "--help").stdout
    assert f"Example:\n  thermolb {name}" in text
    pages = ("commands.md", "paper.md") if name == "paper" else ("commands.md",)
    manual = "".join((SOURCE / "docs" / page).read_text() for page in pages)
    assert [flag for flag in re.findall(r"--[a-z-]+", text) if flag not in manual] == []


def test_a_closed_pipe_does_not_end_a_run(tmp_path):
    words = command("run", *SMALL, "--steps", 100, "--device", "cpu", "--output", tmp_path)
    with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert process.returncode == 0 and summary(tmp_path)["steps"] == 100
