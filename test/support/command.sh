# shellcheck shell=bash
# What the scripts that test the command share. They run from the top of the repository.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
out=$scratch/out
err=$scratch/err

fail() {
    echo "$0:${BASH_LINENO[-2]}: $1" >&2
    exit 1
}

run() { # STATUS ARGUMENT...: leaves the output in $out and $err
    local wanted=$1 status=0
    shift
    "$BUILD/ltecsi" "$@" >"$out" 2>"$err" || status=$?
    [ "$status" = "$wanted" ] || fail "ltecsi $* exits with $status, not $wanted: $(<"$err")"
}

has() { # FILE TEXT
    [[ $(<"$1") == *"$2"* ]] || fail "no '$2' in: $(head -c 2000 "$1")"
}

json_is() { # FILTER VALUE: the filter gets the lines of $out as one array
    local actual
    actual=$(jq -cs "$1" "$out")
    [ "$actual" = "$2" ] || fail "$1 is $actual, not $2"
}

replays_as_expected() { # FILE
    local count=0 line
    while IFS= read -r line; do
        [[ $line != *expect:* ]] || count=$((count + 1))
    done <"$1"
    run 0 replay "$1"
    has "$out" "As expected: $count of $count."
}
