#!/usr/bin/env bash
#SBATCH --job-name=vasco
#SBATCH --requeue
# sbatch --array=1-N slurm.sh LIST RESULTS [OPTIONS OF vasco batch]
# Each task of the array runs one shard. Submit the array again, or only some of its tasks, to resume them. Afterwards:
#   vasco merge RESULTS.*-of-N -o RESULTS
set -eu
list=$1 results=$2
shift 2

# A later submission may hold only some tasks, so the first one notes its first task, its step and its size.
shape=$results.array
if [[ ! -e $shape ]]; then
  first=$SLURM_ARRAY_TASK_MIN step=${SLURM_ARRAY_TASK_STEP:-1} shards=$SLURM_ARRAY_TASK_COUNT
  for earlier in "$results".*-of-*; do  # shards without a note tell their number by their names
    if [[ -e $earlier && ${earlier##*-of-} =~ ^[0-9]+$ && ${earlier##*-of-} -gt $shards ]]; then
      first=$((first > 0)) step=1 shards=${earlier##*-of-}
    fi
  done
  if ((shards == 1 && first > 1)); then
    echo "$0: $shape is missing, so the number of shards is not known; submit the whole array" >&2
    exit 2
  fi
  draft=$(mktemp "$shape.XXXXXX")
  echo "$first $step $shards" >"$draft"
  mv -n "$draft" "$shape" || true
  rm -f "$draft"
fi
read -r first step shards <"$shape"

shard=$(((SLURM_ARRAY_TASK_ID - first) / step + 1))
if ((SLURM_ARRAY_TASK_ID < first || (SLURM_ARRAY_TASK_ID - first) % step != 0 || shard > shards)); then
  echo "$0: task $SLURM_ARRAY_TASK_ID was not in the array of $shards that $shape records; give other RESULTS" >&2
  exit 2
fi
exec vasco batch "$list" --shard "$shard/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  -o "$results.$shard-of-$shards" "$@"
