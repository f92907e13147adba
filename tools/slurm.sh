#!/usr/bin/env bash
# A Slurm job that goes back into the queue until its run is done:  sbatch slurm.sh CASE.toml FOLDER
# Flags of sbatch override the lines below. `scancel --batch --signal=USR1 JOB` ends a turn early, with a checkpoint.
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -u
case_file=$1
folder=$2

# Slurm writes a time as [[days-]hours:]minutes:seconds. The run leaves a tenth of it, or five minutes at most.
limit=$(squeue --noheader --jobs="${SLURM_JOB_ID-}" --format=%l)
left=$(squeue --noheader --jobs="${SLURM_JOB_ID-}" --format=%L)
wall_time=()
if [[ $left =~ ^((([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  part=("${BASH_REMATCH[@]}")
  seconds=$((((10#0${part[3]} * 24 + 10#0${part[4]}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
  wall_time=(--wall-time $((seconds - (seconds < 3000 ? seconds / 10 : 300))))
fi

# Slurm signals this shell alone, and a shell runs its trap only while it waits, so mpirun runs in the background.
# With no checkpoint yet, --resume starts from the beginning.
trap 'was_signalled=1; kill -USR1 $!' USR1
mpirun thermolb run "$case_file" --output "$folder" --device cuda --resume "${wall_time[@]}" &
was_signalled=1
while ((was_signalled)); do
  was_signalled=0
  wait $!
  status=$?
done
((status == 4)) || exit "$status"

# A requeued job keeps all its flags. Where the site forbids that, a new one gets those that Slurm tells a job.
scontrol requeue "${SLURM_JOB_ID-}" && exit
flags=()
for flag in "partition=${SLURM_JOB_PARTITION-}" "account=${SLURM_JOB_ACCOUNT-}" "qos=${SLURM_JOB_QOS-}" \
  "reservation=${SLURM_JOB_RESERVATION-}" "nodes=${SLURM_JOB_NUM_NODES-}" "ntasks-per-node=${SLURM_NTASKS_PER_NODE-}" \
  "cpus-per-task=${SLURM_CPUS_PER_TASK-}" "gpus-per-node=${SLURM_GPUS_PER_NODE-}" "mem=${SLURM_MEM_PER_NODE-}" \
  "mem-per-cpu=${SLURM_MEM_PER_CPU-}" "mem-per-gpu=${SLURM_MEM_PER_GPU-}" "time=$limit"; do
  [[ $flag == *= ]] || flags+=("--$flag")
done
exec sbatch "${flags[@]}" "$0" "$case_file" "$folder"
