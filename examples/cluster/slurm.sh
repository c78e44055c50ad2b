#!/usr/bin/env bash
#SBATCH --job-name=vasco
#SBATCH --requeue
# sbatch --array=1-N slurm.sh LIST RESULTS [OPTIONS OF vasco batch]
# Each task of the array runs one shard, and resumes it if the whole array is submitted again. Afterwards:
#   vasco merge RESULTS.*-of-N -o RESULTS
set -eu
list=$1 results=$2
shift 2
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))
exec vasco batch "$list" --shard "$shard/$SLURM_ARRAY_TASK_COUNT" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  -o "$results.$shard-of-$SLURM_ARRAY_TASK_COUNT" "$@"
