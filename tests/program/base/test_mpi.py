import json
import os
import shutil
import signal
from pathlib import Path

import pytest
from support import (
    ACROSS_SLABS,
    SMALL,
    SMALL_PAPER,
    SMALL_VOLUME,
    SOURCE,
    assert_fields_as_stored,
    assert_ranks_agree,
    assert_same_fields,
    has,
    launch,
    run,
    summary,
    thermolb,
    wait_for,
)

pytestmark = pytest.mark.skipif(not has("mpi"), reason="built without MPI")
TALL = ACROSS_SLABS["plain"]


@pytest.mark.parametrize("name", ACROSS_SLABS)
def test_fields_are_the_same_on_one_two_and_three_ranks(tmp_path, name):
    assert_ranks_agree(tmp_path, ACROSS_SLABS[name], 75, "cpu")


@pytest.mark.parametrize("name", ["volume", "graded-volume"])
def test_volumes_take_two_steps_a_pass_across_ranks(tmp_path, name):
    words = [*ACROSS_SLABS[name], "--pass", 2]
    said = thermolb("run", *words, "--steps", 0, "--device", "cpu", "--output", tmp_path / "plan", ranks=2)
    assert "2 steps at a time" in said.stdout + said.stderr
    assert_ranks_agree(tmp_path, words, 75, "cpu", "single")


@pytest.mark.parametrize("name", ["obstacles", "periodic-volume"])
def test_remainders_cross_between_ranks(tmp_path, name):
    assert_ranks_agree(tmp_path, ACROSS_SLABS[name], 75, "cpu", "single")


@pytest.mark.parametrize(
    ("source", "target"), [(SMALL, TALL), (SMALL_VOLUME, ACROSS_SLABS["volume"])], ids=["2D", "3D"]
)
def test_checkpoints_and_starting_fields_cross_rank_counts(tmp_path, source, target):
    run(tmp_path / "source", *source, "--steps", 300)
    words = [*target, "--set", f"initial.from={tmp_path / 'source'}", "--set", "output.mean_fields=true"]
    words += ["--set", "run.average_from=0"]
    run(tmp_path / "straight", *words, "--steps", 300)
    for steps, ranks in ((70, 3), (150, 2), (220, 1), (300, 3)):
        run(tmp_path / "split", *words, "--steps", steps, "--resume", ranks=ranks)
    for name in ("fields.h5", "mean-fields.h5"):
        assert_same_fields(tmp_path / "straight" / name, tmp_path / "split" / name)


def test_checkpoint_of_format_1_opens_on_two_ranks(tmp_path):
    stored = SOURCE / "tests" / "data" / "format-1-walls"
    folder = shutil.copytree(stored, tmp_path / "old")
    run(folder, stored / "resolved-case.toml", "--steps", 100, "--resume", ranks=2)
    assert_fields_as_stored(folder, stored, 1e-10)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ([*TALL, "--set", "fluid.prandt=1"], 2, "unknown key"),
        (SMALL, 2, "too few for 3 ranks"),
        ([*TALL, "--set", "initial.temperature=abs(y - 2.5) < 0.001 ? 0/0 : 600"], 2, "must be finite"),
        ([*SMALL_PAPER, "--set", "numerics.tau=0.51", "--allow-unstable"], 3, "diverged at step"),
        ([*TALL, "--steps", "1e9", "--set", "output.snapshot_steps=100"], 1, "cannot write"),
    ],
)
def test_trouble_ends_all_ranks_with_one_message(tmp_path, words, status, message):
    (tmp_path / "snapshots" / "step-000000000200.h5").mkdir(parents=True)  # in the way of a write
    result = thermolb("run", *words, "--resume", "--device", "cpu", "--output", tmp_path, ranks=3, status=status)
    assert result.stderr.count("thermolb: ") == 1 and message in result.stderr


def test_signal_to_one_rank_stops_all_with_a_checkpoint(tmp_path):
    with launch(tmp_path, *TALL, "--steps", "1e9", ranks=2) as launcher:
        wait_for((tmp_path / "history.csv").exists)
        children = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
        os.kill(int(children[-1]), signal.SIGUSR1)
        assert launcher.wait(60) == 4
    assert summary(tmp_path)["status"] == "interrupted" and (tmp_path / "checkpoint.h5").exists()


def test_bench_reports_strong_and_weak_scaling(tmp_path):
    words = ["--cells", 32, "--precision", "single", "--device", "cpu", "--seconds", 0.001]
    thermolb("bench", *words, "--json", tmp_path / "b.json", ranks=2)
    records = json.loads((tmp_path / "b.json").read_text())["records"]
    shapes = [(record["scaling"], record["ranks"], record["rows"]) for record in records]
    assert shapes == [("alone", 1, 32), ("strong", 2, 32), ("weak", 2, 64)]
