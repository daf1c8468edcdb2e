#!/usr/bin/env bash
#SBATCH --job-name=driftzone
#SBATCH --ntasks-per-node=1
#SBATCH --export=ALL
#SBATCH --no-kill
#SBATCH --signal=B:USR1@60
#
# Starts a coordinator, and a worker for each task, runs one driftzone command on them, and cleans up:
#
#     sbatch --nodes=4 --cpus-per-task=16 deploy/slurm/run.sbatch check model.xml
#     sbatch --nodes=4 --cpus-per-task=16 deploy/slurm/run.sbatch campaign run table1 --out results
#
# The same line goes on from the last checkpoint, on any number of nodes. Checkpoints are kept in $DRIFTZONE_CHECKPOINTS,
# by default ./driftzone-checkpoints, and a last one is taken a minute before the time is up. For a large search,
# allow more with `sbatch --signal=B:USR1@600`.
#
# $DRIFTZONE is the binary, if it is not on PATH; every node must have it. $DRIFTZONE_COORDINATOR_OPTIONS and
# $DRIFTZONE_WORKER_OPTIONS go to those.
set -euo pipefail
driftzone=${DRIFTZONE:-driftzone}
[ $# -gt 0 ] || { echo "usage: sbatch run.sbatch check|margin|campaign ..." >&2; exit 2; }
workers=${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES}

# Other users' jobs can reach these nodes, so the cluster has a token of its own.
unset DRIFTZONE_TOKEN_FILE
DRIFTZONE_TOKEN=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
export DRIFTZONE_TOKEN
state=$(mktemp -d)
checkpoints=${DRIFTZONE_CHECKPOINTS:-$PWD/driftzone-checkpoints}
servers=()
clean_up() {
    kill "${servers[@]}" 2>/dev/null || true
    wait
    rm -rf "$state"
    rmdir "$checkpoints" 2>/dev/null || true
}
trap clean_up EXIT
trap '' USR1

# shellcheck disable=SC2086
DRIFTZONE_LOG=${DRIFTZONE_LOG:-warn} "$driftzone" coordinator --listen 0.0.0.0:0 --state "$state" \
    --shared "$checkpoints" --drain-timeout 1h ${DRIFTZONE_COORDINATOR_OPTIONS:-} >/dev/null &
servers+=($!)
until [ -s "$state/url" ]; do
    kill -0 "${servers[0]}"
    sleep 0.1
done
url=$(cat "$state/url")
url=${url/0.0.0.0/${DRIFTZONE_HOST:-$(hostname)}}

# A worker or a node that dies must not take the others with it.
# shellcheck disable=SC2086
DRIFTZONE_LOG=${DRIFTZONE_LOG:-warn} srun --ntasks="$workers" --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
    --export=ALL --no-kill --kill-on-bad-exit=0 --wait=0 --quiet \
    "$driftzone" worker --coordinator "$url" --listen 0.0.0.0:0 --threads "${SLURM_CPUS_PER_TASK:-1}" \
    ${DRIFTZONE_WORKER_OPTIONS:-} &
servers+=($!)
for _ in {1..12}; do
    "$driftzone" workers --at-least "$workers" --coordinator "$url" >/dev/null 2>&1 && break
    kill -0 "${servers[1]}"
done

"$driftzone" "$@" --coordinator "$url" &
client=$!
servers+=("$client")
# A coordinator that drains takes a checkpoint, and lets the check use what time is left. The signal also ends a wait.
trap 'kill "${servers[0]}"; is_signalled=yes' USR1
is_signalled=yes
while [ -n "$is_signalled" ]; do
    is_signalled='' status=0
    wait "$client" || status=$?
done
exit "$status"
