#!/usr/bin/env bash
# wheel.sh [release|dev]
# Lints all Python and tests the package. Then builds a wheel in that profile, by default release, and runs the README's
# example from it, in a fresh virtual environment outside the checkout.
set -euo pipefail
cd "$(dirname "$0")/../.."
profile=${1:-release}
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
. deploy/tests/common.sh

python3 -m venv target/python
tools=$PWD/target/python/bin
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1
"$tools"/pip install maturin mypy pytest ruff

"$tools"/ruff check --no-cache --quiet
"$tools"/ruff format --no-cache --check --quiet
"$tools"/mypy --cache-dir=target/mypy-wheel --strict python/driftzone
MYPYPATH=python "$tools"/mypy --cache-dir=target/mypy-wheel --strict python/tests

"$tools"/maturin build --profile "$profile" --color never --out "$scratch" 2>"$scratch/log" || { cat "$scratch/log"; exit 1; }
if [ "$profile" = dev ]; then
    # There is no time in CI for a second build. One would follow if a dev-dependency gave a shared crate another feature.
    expect "the wheel reuses the build of \`cargo test\`" "" "$(grep Compiling "$scratch/log")"
fi
python3 -m venv "$scratch/venv"
before=$(ls "$scratch/venv/bin")
"$scratch"/venv/bin/pip install --no-index "$scratch"/driftzone-*.whl
expect "the wheel's commands" driftzone "$(ls "$scratch/venv/bin" | grep -vxF "$before")"

DRIFTZONE=$scratch/venv/bin/driftzone "$tools"/pytest --quiet -p no:cacheprovider

unset DRIFTZONE PYTHONPATH
cp -r examples "$scratch"
cd "$scratch"

# The README's first check, and the output that it shows up to the `...`. Only the time may differ.
arguments=$(sed -nE 's/^(cargo run --release --|driftzone) (check .*)/\2/p' "$checkout/README.md" | sed -n 1p)
shown=$(awk '/^```text/ { inside = 1; next } inside && /^(\.\.\.|```)$/ { exit } inside' "$checkout/README.md")
[ -n "$arguments" ] && [ -n "$shown" ] || { echo "FAILED: the README has no example" >&2; exit 1; }
untimed() { sed -E -e 's/[0-9.]+ s$//' -e "$(wc -l <<<"$shown")q" <<<"$1"; }
printed=$(PATH=$scratch/venv/bin:$PATH bash -c "driftzone $arguments")
expect "the README's example" "$(untimed "$shown")" "$(untimed "$printed")"

# These find the wheel's command although the environment is not on PATH.
printed=$(bash -c "venv/bin/python -m driftzone $arguments")
expect "python -m driftzone" "$(untimed "$shown")" "$(untimed "$printed")"
expect "the installed package" "$(realpath venv/bin/driftzone) 5/2" "$(venv/bin/python -c 'import driftzone, os
print(os.path.realpath(driftzone.find_command()), driftzone.margin("examples/handshake.xml")[0].margin)')"
expect "its types" "Success: no issues found in 1 source file" \
    "$("$tools"/mypy --strict --python-executable venv/bin/python -c 'import driftzone; driftzone.check("m", threads=1)')"
