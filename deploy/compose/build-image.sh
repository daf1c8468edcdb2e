#!/usr/bin/env bash
# Builds the image `driftzone`, or the one that is named, from a release build (or the binary at
# $DRIFTZONE) and the C libraries that it links. It needs Linux, and no base image.
set -euo pipefail
cd "$(dirname "$0")/../.."

[ -n "${DRIFTZONE:-}" ] || cargo build --release
binary=$(command -v "${DRIFTZONE:-${CARGO_TARGET_DIR:-target}/release/driftzone}")
context=$(mktemp -d)
trap 'rm -rf "$context"' EXIT
umask 022
mkdir -p "$context"/root "$context"/writable/{state,tmp}
install -s "$binary" "$context"/root/driftzone
ldd "$binary" | grep -o '/[^ ]*' | xargs cp --parents --dereference -t "$context"/root
cp deploy/compose/Dockerfile "$context"
docker build --quiet --tag "${1:-driftzone}" "$context"
