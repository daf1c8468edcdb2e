#!/usr/bin/env bash
# A cluster whose hosts are network namespaces: slow links, addresses, full disks, and the fault rounds of
# cli/tests/faults.rs with partitions. It needs root, for it runs in namespaces of its own, which all end with it.
#
#     deploy/tests/network.sh [FAULT_TEST]    with the path of that test's program, only its rounds
set -euo pipefail
[ "${1:-}" = inside ] || exec unshare --net --pid --fork --kill-child --mount-proc "$0" inside "$@"
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap '[ $? = 0 ] || tail -n 20 "$scratch"/*.log; umount --lazy "$scratch/small" 2>/dev/null || true; rm -rf "$scratch"' EXIT
. deploy/tests/common.sh

mount -t tmpfs none /run
ip link set lo up
ip link add hub type bridge
ip address add 10.77.0.1/24 dev hub
ip link set hub address 02:00:00:00:00:01 up
for host in 0 1 2 3 4; do
    ip netns add host$host
    ip link add name link$host type veth peer name eth0 netns host$host
    ip link set link$host master hub up
    ip -n host$host address add 10.77.0.1$host/24 dev eth0
    ip -n host$host link set eth0 up
    ip -n host$host link set lo up
done
if [ $# -gt 1 ]; then
    DRIFTZONE_NAMESPACES=1 "$2" --nocapture
    exit
fi

cd "$scratch"
export DRIFTZONE_TOKEN=a-token-for-the-test DRIFTZONE_COORDINATOR=10.77.0.10:7411 DRIFTZONE_HEARTBEAT_TIMEOUT=5s
on() { ip netns exec "host$1" "$DRIFTZONE" "${@:2}"; }
says() { "$DRIFTZONE" "${@:2}" 2>&1 | grep -F "$1"; }
restarts() { "$DRIFTZONE" status "$1" --json | python3 -c 'import json, sys; print(json.load(sys.stdin)["restarts"])'; }
mkdir small
mount -t tmpfs -o size=2m none small
"$DRIFTZONE" generate fischer 8 >8.xml
"$DRIFTZONE" generate fischer 11 >11.xml

on 0 coordinator --listen '[::]:7411' --state small/state --checkpoint-every 1s >/dev/null 2>coordinator.log &
on 0 worker --coordinator 127.0.1.1:7411 --listen 0.0.0.0:0 --threads 1 2>near.log &
on 1 worker --listen 0.0.0.0:0 --threads 1 2>far.log &
eventually "$DRIFTZONE" workers --at-least 2
"$DRIFTZONE" check 8.xml --coordinator "$DRIFTZONE_COORDINATOR" --json >answer.json
expect "a worker that has joined over loopback" "not-satisfied 25080 2" "$(summary answer.json)"
expect "a remote worker on loopback" 4 "$(on 2 worker 2>/dev/null || echo $?)"

tc qdisc add dev link1 root tbf rate 1mbit burst 16kb latency 400ms
tc -n host1 qdisc add dev eth0 root tbf rate 1mbit burst 16kb latency 400ms
job=$("$DRIFTZONE" submit 8.xml --reduce none)
"$DRIFTZONE" wait "$job" --json >answer.json
expect "a link of 1 Mbit/s" "not-satisfied 25080 2, 0 restarts" "$(summary answer.json), $(restarts "$job") restarts"
tc qdisc del dev link1 root
tc -n host1 qdisc del dev eth0 root

job=$("$DRIFTZONE" submit 11.xml --reduce none)
eventually says "no checkpoint can be written" status "$job"
cat /dev/zero >small/ballast 2>/dev/null || true
eventually says "a result is waiting to be saved" status "$job"
rm small/ballast
"$DRIFTZONE" wait "$job" --json >answer.json 2>/dev/null
expect "a full disk under the job store" "not-satisfied 837949 2" "$(summary answer.json)"
expect "and the work is done once" 1 "$(grep -c "id=\"$job\".*check started" coordinator.log)"

"$DRIFTZONE" check 11.xml --reduce none --memory-limit 64MiB --spill small >answer && status=0 || status=$?
expect "a full disk under --spill" "3 No space left" "$status $(grep -o -m1 'No space left' answer)"
