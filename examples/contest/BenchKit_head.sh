#!/usr/bin/env bash
# vasco's entry to the Model Checking Contest. BenchKit runs it in a model's folder, with the examination in BK_EXAMINATION.
# It looks for vasco in BK_BIN_PATH, then beside itself, then on the PATH.
set -uo pipefail
PATH=${BK_BIN_PATH:+$BK_BIN_PATH:}$(dirname "$0"):$PATH

examination=${BK_EXAMINATION:-}
case $examination in
  ReachabilityCardinality | ReachabilityFireability) question=(reach model.pnml "$examination.xml") ;;
  UpperBounds) question=(bounds model.pnml UpperBounds.xml) ;;
  ReachabilityDeadlock) question=(reach model.pnml --deadlock) ;;
  QuasiLiveness) question=(analyse model.pnml --property quasi-live) ;;
  StableMarking) question=(analyse model.pnml --property stable-place) ;;
  OneSafe) question=(analyse model.pnml --property safe) ;;
  Liveness) question=(analyse model.pnml --property live) ;;
  StateSpace) question=(states model.pnml) ;;
  CTL* | LTL*)
    echo DO_NOT_COMPETE
    exit 0
    ;;
  *)
    echo "$0: BK_EXAMINATION names no examination: '$examination'" >&2
    exit 2
    ;;
esac

# vasco stops a little before BenchKit would end it, and leaves some memory to the system. The units are seconds and MiB.
seconds=${BK_TIME_CONFINEMENT:-3600}
limits=(--timeout "$((seconds - seconds / 50))")
if [[ -n ${BK_MEMORY_CONFINEMENT:-} ]]; then
  limits+=(--memory "$((BK_MEMORY_CONFINEMENT * 3 / 4))M")
fi

# Each answer is passed on at once. The contest wants no line for an open question, and one word if all are open.
vasco "${question[@]}" --mcc "${limits[@]}" | grep --line-buffered -v 'CANNOT_COMPUTE$'
if ((PIPESTATUS[1] != 0)); then
  echo CANNOT_COMPUTE
fi
