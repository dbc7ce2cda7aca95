#!/bin/sh
# sbatch, squeue, scancel and scontrol, by the name that it is called with. The cluster is the folder $MOCK_SLURM.
# queue/CLUSTER/ID_INDEX holds a task's state, and commands/CLUSTER/ID its job's arguments, one to a line.
set -eu
cd "$MOCK_SLURM"
name=${0##*/}
echo "$name $*" >> calls
here=${MOCK_CLUSTER:-main}
cluster=${SLURM_CLUSTERS:-$here}
array=0-0
quiet=
for argument; do
  case $argument in
    --clusters=*) cluster=${argument#*=} ;;
    --qui* | -Q | -HQ) quiet=yes ;;
    --array=*) array=${argument#*=} ;;
  esac
done

refuse() {
  for line; do echo "$name: error: $line" >&2; done
  exit 1
}

case $name in
  scontrol)
    printf 'ClusterName             = %s\n%s\n' "$here" "${MOCK_CONFIG:-}"
    ;;
  sbatch)
    # Of several clusters, each job goes to the next.
    case $cluster in *,*) if [ -d "commands/${cluster%,*}" ]; then cluster=${cluster#*,}; else cluster=${cluster%,*}; fi ;; esac
    last=${array%\%*}
    last=${last#*-}
    [ "$last" -lt "${MOCK_MAX_ARRAY:-1001}" ] || refuse "Batch job submission failed: Invalid job array specification"
    queued=$(cat queue/*/* 2> /dev/null | grep -c PENDING || true)
    [ $((queued + last)) -lt "${MOCK_MAX_SUBMIT:-10000}" ] || refuse "${MOCK_LIMIT:-QOSMaxSubmitJobPerUserLimit}" \
      "Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
    mkdir -p "queue/$cluster" "commands/$cluster"
    id=$(($(ls "commands/$cluster" | wc -l) + 1))
    printf '%s\n' "$@" > "commands/$cluster/$id"
    for index in $(seq 0 "$last"); do echo PENDING > "queue/$cluster/${id}_$index"; done
    [ -z "$quiet" ] || exit 0
    if [ "$cluster" = "$here" ]; then echo "$id"; else echo "$id;$cluster"; fi
    ;;
  squeue)
    [ ! -e down ] || refuse "Unable to contact slurm controller (connect failure)"
    [ "$cluster" = "$here" ] || echo "CLUSTER: $cluster"
    [ -z "${SQUEUE_PARTITION:-}${SQUEUE_STATES:-}${SQUEUE_NAMES:-}" ] || exit 0
    for task in "queue/$cluster"/*; do
      element=${task##*/}
      if state=$(cat "$task" 2> /dev/null); then echo "${element%_*} ${element#*_} $state"; fi
    done
    ;;
  scancel)
    [ -z "${SCANCEL_PARTITION:-}" ] || exit 0
    for task in "queue/$cluster/${argument}"_*; do echo CANCELLED > "$task"; done
    ;;
esac
