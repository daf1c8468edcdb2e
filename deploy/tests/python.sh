#!/usr/bin/env bash
# Lints the Python client, and has it run a job; validates the Kubernetes manifests against their schemas.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
servers=()
trap 'kill "${servers[@]}" 2>/dev/null; wait; rm -rf "$scratch"' EXIT
. deploy/tests/common.sh

python3 -m venv target/python
PATH=$PWD/target/python/bin:$PATH
pip install --quiet --disable-pip-version-check grpcio-tools grpcio-reflection mypy types-grpcio types-protobuf ruff kubernetes-validate

kubernetes-validate --strict deploy/kubernetes/*.yaml >"$scratch/validation" || { cat "$scratch/validation"; exit 1; }
expect "the Kubernetes manifests" 4 "$(grep -c 'passed for resource' "$scratch/validation")"

python -m grpc_tools.protoc -I proto --python_out="$scratch" --pyi_out="$scratch" --grpc_python_out="$scratch" proto/driftzone/v1/*.proto
ruff check --no-cache --quiet examples/python
ruff format --no-cache --check --quiet examples/python
MYPYPATH=$scratch mypy --cache-dir=target/mypy --config-file=examples/python/pyproject.toml examples/python/submit.py

export DRIFTZONE_TOKEN=a-token-for-the-test DRIFTZONE_LOG=error PYTHONPATH=$scratch
"$DRIFTZONE" coordinator --listen 127.0.0.1:0 --state "$scratch/state" >/dev/null &
servers+=($!)
eventually test -s "$scratch/state/url"
address=$(sed 's|http://||' "$scratch/state/url")
"$DRIFTZONE" worker --coordinator "$address" &
servers+=($!)
expect "the Python client" "A[] unread <= 1: satisfied with exact clocks, not satisfied under drift" \
    "$(python examples/python/submit.py "$address" examples/sampler.xml 'A[] unread <= 1' | sed -n 2p)"
expect "reflection" "driftzone.v1.Coordinator grpc.health.v1.Health" "$(python -c 'import grpc, os, sys
from grpc_reflection.v1alpha import reflection_pb2 as messages, reflection_pb2_grpc as service
stub = service.ServerReflectionStub(grpc.insecure_channel(sys.argv[1]))
token = [("authorization", "Bearer " + os.environ["DRIFTZONE_TOKEN"])]
reply = next(stub.ServerReflectionInfo(iter([messages.ServerReflectionRequest(list_services="")]), metadata=token))
print(*sorted(service.name for service in reply.list_services_response.service))' "$address")"
