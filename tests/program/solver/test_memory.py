"""The memory that a run foresees is at least its peak, and at most 5 % more."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from support import PROGRAM, case, command, run, summary, thermolb

PLANE = case("cavity", "domain.cells=2048", "output.history_steps=1")
MEANS = ["--set", "output.mean_fields=true", "--set", "run.average_from=0"]
RUNS = {
    "plain": PLANE,
    "two-threads": [*PLANE, "--threads", 2],
    "means": [*PLANE, *MEANS],
    "snapshots": [*PLANE, "--set", "output.snapshot_steps=1", "--precision", "double"],
    "paper": [*PLANE, "--set", "numerics.scheme=paper", "--precision", "single"],
    "volume": [*case("cube", "domain.cells=[160,160,160]", "output.history_steps=1"), *MEANS],
    "deep-volume": [*case("cube", "domain.cells=[160,160,160]", "output.history_steps=1"), "--pass", 2],
}


def peak_of(*words):
    if b"__asan_init" in Path(PROGRAM).read_bytes():
        pytest.skip("the sanitizer takes memory of its own")
    process = subprocess.Popen(command(*words, "--device", "cpu"), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return 1024 * os.wait4(process.pid, 0)[2].ru_maxrss


@pytest.mark.parametrize("name", RUNS)
def test_estimate_holds(tmp_path, name):
    peak = peak_of("run", *RUNS[name], "--steps", 2, "--output", tmp_path)
    assert 1 <= summary(tmp_path)["memory"] / peak <= 1.05
    for path in tmp_path.rglob("*.h5"):
        path.unlink()


def test_estimate_allows_for_the_run_that_it_starts_from(tmp_path):
    run(tmp_path / "a", *PLANE, "--steps", 0)
    peak = peak_of("run", *PLANE, "--set", f"initial.from={tmp_path / 'a'}", "--steps", 0, "--output", tmp_path / "b")
    assert 1 <= summary(tmp_path / "b")["memory"] / peak <= 1.05
    for path in tmp_path.rglob("*.h5"):
        path.unlink()


def test_estimate_allows_for_the_acceleration_after_a_spin_up():
    words = case("cavity", "domain.cells=256")
    foreseen = re.search(r"memory +([\d.]+) MiB", thermolb("check", *words, "--device", "cpu").stdout)[1]
    assert float(foreseen) * 2**20 > 256**2 * 8 * (3 * 4 + 30 * 8)  # three states, and two vectors in each of 30 places
