#!/usr/bin/env bash
# Type-checks the gRPC client, and has it run a job, generated from today's .proto files and from the released ones.
# Validates the Kubernetes manifests against their schemas.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
servers=()
trap 'kill "${servers[@]}" 2>/dev/null; wait; rm -rf "$scratch"' EXIT
. deploy/tests/common.sh

python3 -m venv target/python
PATH=$PWD/target/python/bin:$PATH
pip install --quiet --disable-pip-version-check grpcio-tools grpcio-reflection mypy types-grpcio types-protobuf kubernetes-validate

kubernetes-validate --strict deploy/kubernetes/*.yaml >"$scratch/validation" || { cat "$scratch/validation"; exit 1; }
expect "the Kubernetes manifests" 4 "$(grep -c 'passed for resource' "$scratch/validation")"

# generate FROM TO
generate() {
    mkdir -p "$2"
    python -m grpc_tools.protoc -I "$1" --python_out="$2" --pyi_out="$2" --grpc_python_out="$2" "$1"/driftzone/v1/*.proto
}
generate proto "$scratch/current"
generate cli/tests/released/3c60204 "$scratch/released"
sources=(examples/python/submit.py cli/tests/released/write_api.py)
MYPYPATH=$scratch/current mypy --cache-dir=target/mypy --config-file=examples/python/pyproject.toml "${sources[@]}"

export DRIFTZONE_TOKEN=a-token-for-the-test DRIFTZONE_LOG=error
"$DRIFTZONE" coordinator --listen 127.0.0.1:0 --state "$scratch/state" >/dev/null &
servers+=($!)
eventually test -s "$scratch/state/url"
address=$(sed 's|http://||' "$scratch/state/url")
"$DRIFTZONE" worker --coordinator "$address" &
servers+=($!)
# client WHAT PYTHONPATH
client() {
    expect "the Python client $1" "A[] unread <= 1: satisfied with exact clocks, not satisfied under drift" \
        "$(PYTHONPATH=$2 python examples/python/submit.py "$address" examples/sampler.xml 'A[] unread <= 1' | sed -n 2p)"
}
client "of the current protocol" "$scratch/current"
client "of the released protocol" "$scratch/released"
client "beside the wheel's package, which has the same name" "$scratch/current:python"
expect "reflection" "driftzone.v1.Coordinator grpc.health.v1.Health" "$(python -c 'import grpc, os, sys
from grpc_reflection.v1alpha import reflection_pb2 as messages, reflection_pb2_grpc as service
stub = service.ServerReflectionStub(grpc.insecure_channel(sys.argv[1]))
token = [("authorization", "Bearer " + os.environ["DRIFTZONE_TOKEN"])]
reply = next(stub.ServerReflectionInfo(iter([messages.ServerReflectionRequest(list_services="")]), metadata=token))
print(*sorted(service.name for service in reply.list_services_response.service))' "$address")"
