# What the deployment tests share.

export DRIFTZONE=${DRIFTZONE:-$PWD/target/release/driftzone}

# expect WHAT WANTED GOT
expect() {
    [ "$2" = "$3" ] || { echo "FAILED: $1: expected '$2', got '$3'" >&2; exit 1; }
    echo "ok: $1"
}

# Repeats a command until it succeeds, for up to a minute.
eventually() {
    local deadline=$((SECONDS + 60))
    until "$@" >/dev/null 2>&1; do
        [ $SECONDS -lt $deadline ] || { echo "FAILED: never succeeded: $*" >&2; exit 1; }
        sleep 0.05
    done
}

# The verdict, the discrete states and the number of workers in a check's JSON.
summary() {
    python3 -c 'import json, sys
result = json.load(open(sys.argv[1]))["results"][0]
print(result["verdict"], result["discrete_states"], len(result["workers"]))' "$1"
}
