#!/usr/bin/env bash
# parallel.sh LIST RESULTS SHARDS [OPTIONS OF vasco batch]
# Runs the shards of a list side by side under GNU parallel, and merges them. Run it again to resume.
set -u
list=$1 results=$2 shards=$3
shift 3
seq "$shards" | parallel --quote --jobs "$shards" \
  vasco batch "$list" --shard "{}/$shards" --threads 1 -o "$results.{}-of-$shards" "$@"
unfinished=$?
vasco merge "$results".*-of-"$shards" -o "$results" && ((unfinished == 0))
