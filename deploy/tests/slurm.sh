#!/usr/bin/env bash
# Both sbatch scripts, on a real slurmctld and two slurmd. It needs root, for it runs in network, process
# and host-name namespaces of its own: nothing can reach the daemons, and they all end with it.
set -euo pipefail
[ "${1:-}" = inside ] || exec unshare --net --pid --uts --fork --kill-child --mount-proc "$0" inside
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap '[ $? = 0 ] || tail -n 20 "$scratch"/*.log; rm -rf "$scratch"' EXIT
. deploy/tests/common.sh
scripts=$PWD/deploy/slurm
cd "$scratch"

hostname localhost
ip link set lo up
# Slurm's resolver finds no IPv4 address for anything until the host has one besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
export SLURM_CONF=$scratch/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
StateSaveLocation=$scratch
SlurmdSpoolDir=$scratch/%n
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/%n.pid
SlurmctldLogFile=$scratch/slurmctld.log
SlurmdLogFile=$scratch/%n.log
NodeName=node[1-2] NodeHostname=localhost Port=[17001-17002] CPUs=1
PartitionName=all Nodes=ALL Default=YES
CONF
mungekey --create --keyfile munge.key
munged --force --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" --pid-file "$scratch/munge.pid" \
    --log-file "$scratch/munge.log" --seed-file "$scratch/munge.seed" 2>/dev/null
slurmctld
slurmd -N node1
slurmd -N node2
eventually sh -c '[ "$(sinfo --noheader --states=idle --format=%D)" = 2 ]'

batch() { timeout 120 sbatch --quiet --nodes=2 --error=job.log "$@"; }
no_servers() { ! pgrep --exact driftzone; }

"$DRIFTZONE" generate fischer 8 >model.xml
batch --wait --output=answer.json "$scripts/run.sbatch" check model.xml --json
expect "a check in an allocation" "not-satisfied 25080 2" "$(summary answer.json)"
eventually no_servers

"$DRIFTZONE" generate fischer 11 >large.xml
batch --output=/dev/null "$scripts/run.sbatch" check large.xml --reduce none --json
eventually sh -c 'ls driftzone-checkpoints/*/lock'
scancel --batch --signal=USR1 --name=driftzone
eventually sh -c 'ls driftzone-checkpoints/*/*.manifest'
scancel --full --signal=KILL --name=driftzone
eventually sh -c '[ -z "$(squeue --noheader)" ]'
batch --wait --nodes=1 --output=answer.json "$scripts/run.sbatch" check large.xml --reduce none --json
expect "a check that is submitted again" "not-satisfied 837949 1" "$(summary answer.json)"
expect "goes on from its checkpoint" 1 "$(grep -c 'states from a checkpoint' job.log)"
expect "and leaves none" "" "$(ls driftzone-checkpoints 2>/dev/null)"
eventually no_servers

printf '[[runs]]\ngenerate = "csma"\nsizes = "2..5"\nexpect = "satisfied"\n' >campaign.toml
expect "a campaign's exit status" 1 "$(batch --wait --output=summary "$scripts/run.sbatch" campaign run campaign.toml --out out || echo $?)"
expect "a campaign in an allocation" "4 runs: 4 with a verdict, 0 without" "$(sed -n 1p summary)"
eventually no_servers

echo a-token-for-the-test >token
"$DRIFTZONE" coordinator --listen 0.0.0.0:7411 --state state --token-file token >/dev/null 2>coordinator.log &
export DRIFTZONE_TOKEN=a-token-for-the-test
eventually "$DRIFTZONE" jobs
job=$("$DRIFTZONE" submit model.xml --use-workers 2)
DRIFTZONE_TOKEN='' batch --output=workers.log "$scripts/workers.sbatch" http://localhost:7411 --token-file token
timeout 120 "$DRIFTZONE" wait "$job" --json >answer.json 2>/dev/null
expect "workers for a standing coordinator" "not-satisfied 25080 2" "$(summary answer.json)"
scancel --name=driftzone-workers
eventually sh -c '[ "$("$DRIFTZONE" workers | wc -l)" = 1 ]'
echo "ok: the workers leave with their allocation"
