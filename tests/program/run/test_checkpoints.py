import fcntl
import os
import random
import resource
import shutil
import signal
import time

import h5py
import pytest
from support import (
    DRIVEN_ROOM,
    SMALL,
    SMALL_PAPER,
    SOURCE,
    assert_fields_as_stored,
    assert_same_fields,
    assert_same_run,
    assert_split_equals_straight,
    case,
    fields,
    launch,
    run,
    summary,
    table,
    thermolb,
    wait_for,
)

FOR_EVER = ("--steps", "1e9")


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("words", [SMALL, SMALL_PAPER, DRIVEN_ROOM], ids=["low-mach", "paper", "driven"])
def test_split_run_equals_straight_run(tmp_path, words, precision):
    assert_split_equals_straight(tmp_path, [*words, "--precision", precision], 403, "cpu")


def test_split_run_becomes_steady_at_the_same_step(tmp_path):
    assert run(tmp_path / "straight", *SMALL)["status"] == "steady"
    run(tmp_path / "split", *SMALL, "--steps", 5001)
    run(tmp_path / "split", *SMALL, "--resume")
    assert_same_run(tmp_path / "straight", tmp_path / "split")


def test_mean_fields_start_again_only_past_the_checkpoint(tmp_path):
    words = [*SMALL, "--set", "output.mean_fields=true", "--set", "output.history_steps=10", "--set"]
    time_star = run(tmp_path / "moved", *words, "run.average_from=0", "--steps", 200)["time_star"]
    resume = ["--steps", 600, "--resume", "--device", "cpu", "--output", tmp_path / "moved"]
    message = thermolb("run", *words, f"run.average_from={time_star / 2}", *resume, status=2).stderr
    assert f"past the checkpoint's t* = {time_star:.6g}" in message
    later = f"run.average_from={1.5 * time_star}"
    assert "without their 21 samples" in thermolb("run", *words, later, *resume).stderr
    run(tmp_path / "straight", *words, later, "--steps", 600)
    assert_same_run(tmp_path / "straight", tmp_path / "moved")


def test_fifty_kills_lose_nothing(tmp_path):
    # Output is so dense that most kills fall within a write.
    words = [*SMALL, "--steps", 1000, "--set", "output.snapshot_steps=250", "--set", "output.checkpoint_interval=1e-4"]
    duration = run(tmp_path / "straight", *words)["seconds"]["total"]
    names = sorted(path.name for path in (tmp_path / "straight" / "snapshots").iterdir())
    moments = random.Random(50)
    kills = within_writes = 0
    while kills < 50:
        folder = tmp_path / "killed"
        with launch(folder, *words) as process:
            wait_for((folder / ".lock").exists)
            time.sleep(moments.uniform(0, duration))
            process.kill()
        kills += process.returncode == -signal.SIGKILL
        within_writes += any(folder.rglob("*.partial"))
        for snapshot in folder.glob("snapshots/*.h5"):
            assert_same_fields(snapshot, tmp_path / "straight" / "snapshots" / snapshot.name)
        run(folder, *words, "--resume")
        assert_same_run(tmp_path / "straight", folder)
        assert indexed_snapshots(folder) == names
        assert not any(folder.rglob("*.partial"))
        shutil.rmtree(folder)
    assert within_writes > 0


def indexed_snapshots(folder):
    text = (folder / "fields.xdmf").read_text()
    return [part.split(":")[0] for part in text.split(">snapshots/")[1:] if part.split("<")[0].endswith("/density")]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1])
def test_signal_leaves_a_checkpoint(tmp_path, number):
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests themselves may run under nohup
    with launch(tmp_path / "a", *SMALL, *FOR_EVER) as process:
        wait_for((tmp_path / "a" / "history.csv").exists)
        assert "in use" in thermolb("run", *SMALL, "--output", tmp_path / "a", "--overwrite", status=2).stderr
        process.send_signal(number)
        assert process.wait(60) == 4
    assert summary(tmp_path / "a")["status"] == "interrupted"
    steps = summary(tmp_path / "a")["steps"] + 100
    run(tmp_path / "a", *SMALL, "--steps", steps, "--resume")
    run(tmp_path / "b", *SMALL, "--steps", steps)
    assert_same_run(tmp_path / "a", tmp_path / "b")


def test_wall_time_stops_with_a_checkpoint(tmp_path):
    assert run(tmp_path, *SMALL, *FOR_EVER, "--wall-time", "00:00:03", status=4)["status"] == "interrupted"
    assert (tmp_path / "checkpoint.h5").exists()


def test_wall_time_without_a_step_is_a_failure(tmp_path):
    words = ["run", *SMALL, "--wall-time", 0.1, "--device", "cpu", "--output", tmp_path]
    assert "leaves no time for a step" in thermolb(*words, status=1).stderr


def test_resume_that_takes_no_step_keeps_a_steady_run_steady(tmp_path):
    steady = run(tmp_path, *SMALL)
    assert steady["status"] == "steady" and run(tmp_path, *SMALL, "--resume", "--steps", 100) == steady


def lose_last_chunk(path, name):
    with h5py.File(path, "r+") as file:
        values = file[name][...]
        del file[name]
        dataset = file.create_dataset(name, values.shape, values.dtype, chunks=(4, *values.shape[1:]), fletcher32=True)
        dataset[:20] = values[:20]


def test_chunks_that_were_never_written_are_damage(tmp_path):
    for steps in (100, 200):
        run(tmp_path, *SMALL, "--steps", steps, "--resume")
    lose_last_chunk(tmp_path / "fields.h5", "temperature")
    start = ["--set", f"initial.from={tmp_path}", "--device", "cpu", "--output", tmp_path / "next"]
    assert "never written" in thermolb("run", *SMALL, *start, status=1).stderr
    lose_last_chunk(tmp_path / "checkpoint.h5", "moments")
    message = thermolb("run", *SMALL, "--steps", 300, "--resume", "--device", "cpu", "--output", tmp_path).stderr
    assert "never written" in message and "from step 100" in message


def test_checkpoint_that_is_locked_or_cannot_be_opened_is_not_damaged(tmp_path):
    run(tmp_path, *SMALL, "--steps", 100)
    words = ["run", *SMALL, "--steps", 200, "--resume", "--device", "cpu", "--output", tmp_path]
    with (tmp_path / "checkpoint.h5").open("rb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert "from step 100" in thermolb(*words).stderr
    (tmp_path / "checkpoint.h5").unlink()
    (tmp_path / "checkpoint.h5").mkdir()  # unlike a permission, this stops root too
    assert "Is a directory" in thermolb(*words, status=2).stderr
    assert not (tmp_path / "checkpoint-damaged.h5").exists()


def test_resume_crosses_precisions(tmp_path):
    run(tmp_path / "straight", *SMALL, "--steps", 400, "--precision", "double")
    for steps, precision in ((100, "double"), (200, "single"), (300, "double")):
        run(tmp_path / "mixed", *SMALL, "--steps", steps, "--precision", precision, "--resume")
    assert run(tmp_path / "mixed", *SMALL, "--steps", 400, "--resume")["precision"] == "double"
    assert_same_fields(tmp_path / "straight", tmp_path / "mixed", 1e-4)


def test_results_are_kept_unless_told_otherwise(tmp_path):
    run(tmp_path, *SMALL, "--steps", 50)
    (tmp_path / "notes.txt").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    words = ["run", *SMALL, "--output", tmp_path]
    assert "--overwrite" in thermolb(*words, status=2).stderr
    message = thermolb(*words, "--resume", "--set", "fluid.prandtl=0.8", status=2).stderr
    assert "fluid.prandtl is 0.8, but it was 0.71" in message
    thermolb(*words, "--overwrite", "--set", "fluid.prandtl=-1", status=2)
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}
    (tmp_path / "figures").mkdir()
    for name in ("fields.png", "animation.gif", "mine.png"):
        (tmp_path / "figures" / name).touch()
    assert run(tmp_path, *SMALL, "--steps", 10, "--overwrite")["steps"] == 10
    assert (tmp_path / "notes.txt").exists() and [*(tmp_path / "figures").iterdir()] == [tmp_path / "figures/mine.png"]


def test_damaged_checkpoint_falls_back_or_is_harmless(tmp_path):
    run(tmp_path / "straight", *SMALL, "--steps", 300)
    for steps in (100, 200):
        run(tmp_path / "good", *SMALL, "--steps", steps, "--resume")
    whole = (tmp_path / "good" / "checkpoint.h5").read_bytes()
    places = random.Random(1)
    damaged = [whole[:0], whole[: len(whole) // 2], whole[:-1]]
    for place in [*places.sample(range(4096), 16), *places.sample(range(len(whole)), 6)]:
        damaged.append(whole[:place] + bytes([whole[place] ^ 1 << places.randrange(8)]) + whole[place + 1 :])
    fallbacks = 0
    for number, content in enumerate(damaged):
        folder = shutil.copytree(tmp_path / "good", tmp_path / str(number))
        (folder / "checkpoint.h5").write_bytes(content)
        message = thermolb("run", *SMALL, "--steps", 300, "--resume", "--device", "cpu", "--output", folder).stderr
        fallbacks += "damaged" in message and "from step 100" in message
        assert_same_run(tmp_path / "straight", folder)
    assert fallbacks >= 12

    for name in ("checkpoint.h5", "checkpoint-previous.h5"):
        (tmp_path / "good" / name).write_bytes(whole[:1000])
    assert "every checkpoint" in thermolb("run", *SMALL, "--resume", "--output", tmp_path / "good", status=1).stderr


def test_full_disk_loses_nothing_written_before(tmp_path):
    run(tmp_path / "straight", *SMALL, "--steps", 200)
    run(tmp_path / "full", *SMALL, "--steps", 100)
    kept = {name: (tmp_path / "full" / name).read_bytes() for name in ("checkpoint.h5", "fields.h5", "summary.json")}
    words = ["run", *SMALL, "--steps", 200, "--resume", "--device", "cpu", "--output", tmp_path / "full"]
    result = thermolb(*words, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)))
    assert "cannot write" in result.stderr and "free some space" in result.stderr
    assert kept == {name: (tmp_path / "full" / name).read_bytes() for name in kept}
    assert not any((tmp_path / "full").glob("*.partial"))
    thermolb(*words)
    assert_same_run(tmp_path / "straight", tmp_path / "full")


def test_unwritable_folder_is_named(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "locked").mkdir(mode=0o555)
    for folder in ["file/results", *(["locked"] if os.geteuid() != 0 else [])]:
        message = thermolb("run", *SMALL, "--output", tmp_path / folder, status=1).stderr
        assert folder in message and "--output" in message


def test_start_from_another_grid_and_rayleigh_number(tmp_path):
    run(tmp_path / "coarse", *case("cavity", "domain.cells=25", "flow.rayleigh=9e3"))
    finer = case("cavity", "domain.cells=32", "flow.rayleigh=1e4")
    cold = run(tmp_path / "cold", *finer)
    warm = run(tmp_path / "warm", *finer, "--set", f"initial.from={tmp_path / 'coarse'}")
    assert warm["steps"] < 0.8 * cold["steps"]
    assert warm["nusselt"]["mean"] == pytest.approx(cold["nusselt"]["mean"], rel=3e-5)


@pytest.mark.parametrize("stored", sorted((SOURCE / "tests" / "data").glob("format-*")), ids=lambda path: path.name)
def test_files_of_every_released_format_still_open(tmp_path, stored):
    folder = shutil.copytree(stored, tmp_path / "old")
    resolved = stored / "resolved-case.toml"
    with h5py.File(stored / "fields.h5") as file:
        steps = file.attrs["step"]
        tolerance = 1e-10 if file["density"].dtype == "f8" else 1e-5
    run(folder, resolved, "--steps", steps, "--resume")
    assert_fields_as_stored(folder, stored, tolerance)
    assert [row["step"] for row in table(folder / "history.csv")] == [
        row["step"] for row in table(stored / "history.csv")
    ]
    run(tmp_path / "new", resolved, "--steps", 0, "--set", f"initial.from={stored}")
    assert fields(tmp_path / "new")["temperature"] == pytest.approx(fields(stored)["temperature"], rel=0.1, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "precision"),
    [
        ("format-1", "single"),
        ("format-1", "double"),
        ("format-1-channel", "double"),
        ("format-2", "double"),
        ("format-3", "single"),
        ("format-3-volume", "double"),
    ],
)
def test_low_mach_run_of_an_older_format_ends_where_a_fresh_one_does(tmp_path, name, precision):
    folder = shutil.copytree(SOURCE / "tests" / "data" / name, tmp_path / "old")
    words = [folder / "resolved-case.toml", "--precision", precision, "--set", "run.steady_tolerance=1e-6"]
    resumed = run(folder, *words, "--resume")
    fresh = run(tmp_path / "fresh", *words, "--set", f"numerics.tau={resumed['tau']}")
    assert resumed["status"] == fresh["status"] == "steady"
    assert resumed["heat_flow"] == pytest.approx(fresh["heat_flow"], rel=1e-4)
    assert resumed["pressure_ratio"] == pytest.approx(fresh["pressure_ratio"], rel=1e-5)
    with h5py.File(folder / "checkpoint.h5") as file:
        assert file.attrs["format_version"] == 4


def test_papers_scheme_keeps_the_bits_of_format_1(tmp_path):
    stored = SOURCE / "tests" / "data" / "format-1-paper"
    plain = os.environ | {"THERMOLB_INSTRUCTION_SET": "baseline"}  # as the sample was made: it fuses nothing
    run(tmp_path, stored / "resolved-case.toml", "--steps", 100, env=plain)
    with h5py.File(stored / "checkpoint.h5") as then, h5py.File(tmp_path / "checkpoint.h5") as now:
        assert then["populations"][...].tobytes() == now["populations"][...].tobytes()


def test_newer_format_is_refused_and_left_alone(tmp_path):
    run(tmp_path, *SMALL, "--steps", 10)
    with h5py.File(tmp_path / "checkpoint.h5", "r+") as file:
        file.attrs["format_version"] = 99
    assert "newer" in thermolb("run", *SMALL, "--resume", "--output", tmp_path, status=2).stderr
    assert (tmp_path / "checkpoint.h5").exists()


def test_resumed_run_keeps_the_gas_that_it_began_with(tmp_path):
    folder = shutil.copytree(SOURCE / "tests" / "data" / "format-3-solids", tmp_path / "old")
    words = [folder / "resolved-case.toml"]
    then = run(tmp_path / "then", *words, "--set", "fluid.properties=benchmark", "--steps", 0)["reference"]
    assert run(tmp_path / "now", *words, "--steps", 0)["reference"]["conductivity"] > 1.02 * then["conductivity"]
    for steps, more in ((1000, []), (1100, []), (1200, ["--set", "fluid.properties=benchmark"])):
        assert run(folder, *words, *more, "--resume", "--steps", steps)["reference"] == then
