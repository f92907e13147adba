import os
import re
import subprocess

import h5py
import pytest
from support import (
    ACROSS_SLABS,
    DRIVEN_ROOM,
    PROGRAM,
    SMALL,
    SMALL_PAPER,
    SMALL_VOLUME,
    assert_ranks_agree,
    assert_same_fields,
    assert_split_equals_straight,
    case,
    command,
    has,
    run,
    summary,
    thermolb,
)

HAS_GPU = subprocess.run(command("check", *SMALL, "--device", "cuda"), capture_output=True).returncode == 0
pytestmark = pytest.mark.skipif(not HAS_GPU and "THERMOLB_REQUIRE_GPU" not in os.environ, reason="no GPU")


@pytest.mark.parametrize(
    "words", [SMALL, SMALL_PAPER, SMALL_VOLUME, DRIVEN_ROOM], ids=["low-mach", "paper", "volume", "driven"]
)
def test_split_run_equals_straight_run(tmp_path, words):
    assert_split_equals_straight(tmp_path, words, 135, "cuda")


def test_snapshots_in_flight_and_checkpoints_agree_with_the_cpu(tmp_path):
    words = [*SMALL, "--precision", "double", "--set", "output.snapshot_steps=3", "--resume"]
    run(tmp_path / "cpu", *words, "--steps", 90)
    for steps, device in ((20, "cpu"), (70, "auto"), (90, "cpu")):
        assert (run(tmp_path / "mixed", *words, "--steps", steps, device=device)["device"] == "cpu") == (
            device == "cpu"
        )
    snapshots = list((tmp_path / "cpu" / "snapshots").iterdir())
    assert len(snapshots) == 31
    for path in snapshots:
        assert_same_fields(path, tmp_path / "mixed" / "snapshots" / path.name, 1e-11)


def test_snapshot_of_a_volume_leaves_nothing_in_its_solids(tmp_path):
    states = []
    for name, more in (("plain", []), ("snapshots", ["--set", "output.snapshot_steps=2"])):
        run(tmp_path / name, *ACROSS_SLABS["periodic-volume"], *more, "--steps", 3, device="cuda")
        with h5py.File(tmp_path / name / "checkpoint.h5") as file:
            states.append(file["moments"][...].tobytes())
    assert states[0] == states[1]


def test_divergence_is_found_on_the_device(tmp_path):
    words = [*SMALL_PAPER, "--set", "numerics.tau=0.504", "--allow-unstable"]
    on_gpu = run(tmp_path / "gpu", *words, device="cuda", status=3)
    assert on_gpu["steps"] == run(tmp_path / "cpu", *words, status=3)["steps"]


def test_pass_is_timed_and_printed_or_fixed(tmp_path):
    words = ["run", *SMALL, "--steps", 9, "--device", "cuda", "--output"]
    assert re.search(r"--pass [124]x\d+", thermolb(*words, tmp_path / "timed").stdout)
    assert "--pass 2x7" in thermolb(*words, tmp_path / "fixed", "--pass", "3x7").stdout
    assert_same_fields(tmp_path / "timed", tmp_path / "fixed")


def test_bench_verifies_the_card():
    words = ["--device", "cuda", "--verify", "--cells", 16, "--precision", "single", "--repeats", 1, "--seconds", 0.001]
    text = thermolb("bench", *words, ranks=2 if has("mpi") else 1).stdout
    assert text.count(": ok") == 45 and "planted NaN: ok" in text


@pytest.mark.skipif(not has("mpi"), reason="built without MPI")
@pytest.mark.parametrize("name", ACROSS_SLABS)
def test_fields_are_the_same_on_one_two_and_three_ranks(tmp_path, name):
    assert_ranks_agree(tmp_path, ACROSS_SLABS[name], 21, "cuda")


STICKY_FAULT = """
#define _GNU_SOURCE
#include <dlfcn.h>
static int waits;
int cudaStreamSynchronize(void* stream) {
  int (*real)(void*) = dlsym(RTLD_NEXT, "cudaStreamSynchronize");
  return real(stream) + (stream && ++waits >= 30 ? 700 : 0);
}
int cudaFree(void* memory) {
  int (*real)(void*) = dlsym(RTLD_NEXT, "cudaFree");
  return waits >= 30 ? 700 : real(memory);
}
"""


@pytest.mark.skipif(b"libcudart" not in subprocess.check_output(["ldd", PROGRAM]), reason="CUDA is linked statically")
def test_fault_of_a_kernel_is_an_ordinary_error(tmp_path):
    """After an illegal address, which is error 700, every call fails."""
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "fault.so"], input=STICKY_FAULT.encode())
    words = ["run", *SMALL, "--set", "output.history_steps=2", "--pass", 1, "--steps", 200, "--device", "cuda"]
    preloaded = {"LD_PRELOAD": f"{tmp_path / 'fault.so'} {os.environ.get('LD_PRELOAD', '')}"}
    text = thermolb(*words, "--output", tmp_path / "run", env=os.environ | preloaded, status=1).stderr
    assert text.count("CUDA failed") == 1 and "CUDA failed to finish its work" in text


def test_jobs_on_one_gpu_divide_its_memory(tmp_path):
    """Two jobs may start at the same moment, when all of it is still free."""
    words = ["sweep", *case("cavity", "domain.cells=32768"), "--vary", "fluid.prandtl=0.6,0.7", "--device", "cuda:0"]
    words += ["--precision", "double", "--steps", 0]
    free = []
    for jobs in (1, 2):
        report = thermolb(*words, "--jobs", jobs, "--output", tmp_path / str(jobs), status=1).stdout
        free.append(float(re.search(r"cuda:0 has ([\d.]+) GiB free", report)[1]))
        assert ("fewer --jobs" in report) == (jobs == 2)
    assert free[1] < 0.6 * free[0]


def test_a_sweep_gives_each_gpu_a_point(tmp_path):
    words = [*SMALL, "--vary", "fluid.prandtl=0.6,0.7,0.8", "--steps", 20, "--precision", "double"]
    thermolb("sweep", *words, "--device", "cpu", "--output", tmp_path / "cpu")
    thermolb("sweep", *words, "--device", "cuda", "--jobs", "auto", "--output", tmp_path / "gpu")
    points = sorted((tmp_path / "gpu").glob("fluid.*"))
    has_third = subprocess.run(command("check", *SMALL, "--device", "cuda:2"), capture_output=True).returncode == 0
    assert not has_third or [summary(point)["device"] for point in points] == ["cuda:0", "cuda:1", "cuda:2"]
    for point in points:
        assert summary(point)["nusselt"] == pytest.approx(summary(tmp_path / "cpu" / point.name)["nusselt"], rel=1e-9)
