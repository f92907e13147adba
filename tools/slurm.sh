#!/usr/bin/env bash
# A Slurm job that resubmits itself until its run is done:  sbatch slurm.sh CASE.toml FOLDER
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --time=12:00:00
set -u
case_file=$1
folder=$2

# With no checkpoint yet, --resume starts from the beginning. Keep --wall-time a little under --time.
mpirun thermolb run "$case_file" --output "$folder" --device cuda --resume --wall-time 11:55:00
status=$?

if ((status == 4)); then
  # The next job gets the place, the account and the nodes that this one was given.
  exec sbatch ${SLURM_JOB_PARTITION:+"--partition=$SLURM_JOB_PARTITION"} ${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} \
    ${SLURM_JOB_QOS:+"--qos=$SLURM_JOB_QOS"} ${SLURM_JOB_NUM_NODES:+"--nodes=$SLURM_JOB_NUM_NODES"} "$0" "$case_file" "$folder"
fi
exit "$status"
