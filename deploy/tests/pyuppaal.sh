#!/usr/bin/env bash
# Has pyuppaal, as PyPI has it, verify the examples through `verifyta` and read their traces.
# Given some models, it compares only their traces.
set -euo pipefail
models=()
for model; do models+=("$(realpath "$model")"); done
cd "$(dirname "$0")/../.."
. deploy/tests/common.sh

python3 -m venv target/pyuppaal
PATH=$PWD/target/pyuppaal/bin:$PATH
pip install --quiet --disable-pip-version-check pyuppaal==1.2.0 mypy ruff
# Its wheel leaves the tracer without the right to be run.
chmod +x target/pyuppaal/lib/*/site-packages/pyuppaal/utap/tracer_*

client=deploy/tests/pyuppaal_client.py
ruff check --no-cache --quiet $client
ruff format --no-cache --check --quiet $client
mypy --cache-dir=target/mypy --strict --ignore-missing-imports $client
python $client "${models[@]}"
