#!/usr/bin/env bash
#SBATCH --job-name=driftzone-workers
#SBATCH --ntasks-per-node=1
#SBATCH --export=ALL
#SBATCH --no-kill
#SBATCH --signal=TERM@60
#
# Lends a worker for each task to a standing coordinator, until the allocation ends:
#
#     sbatch --nodes=4 --cpus-per-task=16 --time=8:00:00 deploy/slurm/workers.sbatch http://head:7411 --token-file ~/token
#
# The options after the URL go to the workers. They get SIGTERM, and hand their shards on, a minute before the time is up.
# For a large search, allow more with `sbatch --signal=TERM@600`.
# $DRIFTZONE is the binary, if it is not on PATH; every node must have it.
set -euo pipefail
[ $# -gt 0 ] || { echo "usage: sbatch workers.sbatch URL [OPTION]..." >&2; exit 2; }

export DRIFTZONE_DRAIN_TIMEOUT=${DRIFTZONE_DRAIN_TIMEOUT:-1h}
exec srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --export=ALL --no-kill --kill-on-bad-exit=0 --wait=0 \
    "${DRIFTZONE:-driftzone}" worker --listen 0.0.0.0:0 --threads "${SLURM_CPUS_PER_TASK:-1}" --coordinator "$@"
