"""tools/slurm.sh, with stand-ins for Slurm's commands."""

import os
import signal
import subprocess

import pytest
from support import SOURCE, wait_for

SCRIPT = SOURCE / "tools" / "slurm.sh"
JOB = {"SLURM_JOB_ID": "7", "SLURM_JOB_PARTITION": "gpu", "SLURM_MEM_PER_NODE": "900", "SLURM_GPUS_PER_NODE": "2"}


def start(folder, mpirun, left="1-00:08:09", may_requeue=True):
    commands = {
        "mpirun": mpirun,
        "squeue": f'case "$*" in *%l) echo 2-00:00:00;; *) echo {left};; esac',
        "scontrol": 'echo scontrol "$@"' if may_requeue else "exit 1",
        "sbatch": 'echo sbatch "$@"',
    }
    for name, body in commands.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    job = JOB | {"PATH": f"{folder}:{os.environ['PATH']}"}
    return subprocess.Popen(["bash", SCRIPT, "a.toml", "out"], env=job, stdout=subprocess.PIPE, text=True, cwd=folder)


@pytest.mark.parametrize(
    ("left", "flag"), [("1-00:08:09", " --wall-time 86589"), ("10:00", " --wall-time 540"), ("UNLIMITED", "")]
)
def test_run_ends_before_the_job_does(tmp_path, left, flag):
    job = start(tmp_path, 'echo "$@"; exit 3', left)
    assert job.communicate()[0].endswith(f"--resume{flag}\n") and job.returncode == 3


def test_signal_reaches_the_ranks_and_the_job_is_requeued(tmp_path):
    job = start(tmp_path, "trap 'sleep 0.1; exit 4' USR1; touch started; for i in $(seq 600); do sleep 0.05; done")
    wait_for((tmp_path / "started").exists)
    job.send_signal(signal.SIGUSR1)
    assert job.communicate()[0] == "scontrol requeue 7\n" and job.returncode == 0


def test_job_that_cannot_be_requeued_is_submitted_with_its_flags(tmp_path):
    flags = "--partition=gpu --gpus-per-node=2 --mem=900 --time=2-00:00:00"
    assert start(tmp_path, "exit 4", may_requeue=False).communicate()[0] == f"sbatch {flags} {SCRIPT} a.toml out\n"
