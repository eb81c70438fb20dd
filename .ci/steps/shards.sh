# Shards under GNU parallel with local workers. One worker of each campaign is killed and retried,
# and the merged result must equal the unsharded one.
need parallel parallel
cd "$SCRATCH"
export PARALLEL_HOME="$SCRATCH/.parallel" PARALLEL_SHELL=bash

# The first attempt at shard 2 dies as soon as it has written something.
worker() {
    local shard=$1 campaign=$2
    local command=("$LAPCHECK" "${@:2}" --shard "$shard/3" --out "$campaign/$shard")
    if [ "$shard" = 2 ] && [ ! -e "$campaign.killed" ]; then
        "${command[@]}" &
        while kill -0 $! && [ -z "$(ls "$campaign/2" 2>/dev/null)" ]; do sleep 0.005; done
        kill -KILL $!
        wait $!
        echo $? >"$campaign.killed"
        return "$(cat "$campaign.killed")"
    fi
    "${command[@]}"
}
export -f worker

# Drops what depends on the clock or on the folder.
steady() {
    python3 -c '
import json, sys
def keep(fields): return {key: value for key, value in fields.items() if not key.endswith(("seconds", "second", "claims"))}
json.dump(json.load(sys.stdin, object_hook=keep), sys.stdout, indent=1)'
}

campaign() {
    parallel --jobs 2 --retries 2 worker {} "$@" ::: 1 2 3 >/dev/null
    [ "$(cat "$1.killed")" = 137 ] || { echo "$1: no worker was killed" >&2; exit 1; }
    "$LAPCHECK" merge "$1"/* --out "$1.merged" --json | steady >merged.json
    "$LAPCHECK" "$@" --out "$1.whole" --json | steady >whole.json
    diff whole.json merged.json
    if "$LAPCHECK" merge "$1/1" "$1/3" --out "$1.short" 2>refusal; then exit 1; fi
    grep "shard 2/3 is missing" refusal
    echo "$1: three shards, one of them killed and retried, equal the whole run"
}

campaign fuzz --seed 7 --cases 3000
campaign prove --cells missing,0,1
campaign experiment --quick --sizes 100,200
