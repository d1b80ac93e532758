#!/usr/bin/env bash
# usage: run.sh FOLDER TARGET SECONDS [LIBFUZZER_FLAG...]
# Runs FOLDER/fuzzer on one target. What it learns stays in FOLDER/corpus/TARGET for the next run,
# and an input that breaks a promise in FOLDER/findings.
set -euo pipefail

folder=$1 target=$2 seconds=$3
shift 3
corpus=$folder/corpus/$target
inputs=test/fuzz/inputs/$target
[ -d "$inputs" ] || inputs=
mkdir -p "$corpus" "$folder/findings"

case $target in
decoder | api)
    # Any bytes are a sequence of steps, and mutations alone are slow to make long ones.
    head -c 200000 /dev/urandom | split -b 400 - "$corpus/random."
    flags=(-max_len=1024)
    ;;
scenario)
    cp conf/*.yaml "$corpus"
    find test/vectors -name "*.yaml" -size -5k -exec cp -f {} "$corpus" ";"
    { cat conf/playback.yaml && printf '\f' && cat conf/playback.csv; } >"$corpus/playback.yaml"
    {
        grep -oP '^\| \x60([^\x60]*\.)?\K[\w-]+(?=\x60)' docs/scenarios.md | sed 's/.*/"&: "/'
        grep -hoP '\{"\K[\w-]+(?=",)' src/scenario/*.c | sed 's/.*/"&"/'
    } | sort -u >"$folder/$target.dict"
    flags=(-max_len=4096 -dict="$folder/$target.dict")
    ;;
import)
    for capture in test/import/*.json; do
        name=$corpus/$(basename "$capture")
        { cat "$capture" && printf '\f\1'; } >"$name"
        grep '^{' "$capture" | sed 's/,$//; s/.*/[&]\f\x00\x00\x00\x00/' | split -l 1 - "$name."
    done
    grep -hoP '"[a-z_][\w.-]+"(?=:)' test/import/*.json | sort -u >"$folder/$target.dict"
    flags=(-max_len=24000 -dict="$folder/$target.dict")
    ;;
*)
    echo "There is no target '$target'. Choose from decoder, api, scenario and import." >&2
    exit 2
    ;;
esac

echo "Fuzzing $target for $seconds s of CPU time; the log is $folder/$target.log"
TIMEFORMAT="$target: %0U s of user time and %0S s of system time"
status=0
time UBSAN_OPTIONS=print_stacktrace=1 "$folder/fuzzer" --target="$target" "${flags[@]}" \
    --cpu-seconds="$seconds" -timeout=60 -rss_limit_mb=4096 -print_final_stats=1 -print_funcs=0 \
    -artifact_prefix="$folder/findings/$target-" "$@" "$corpus" ${inputs:+"$inputs"} \
    >"$folder/$target.log" 2>&1 || status=$?
if [ "$status" = 0 ]; then
    grep -E ' cov: ' "$folder/$target.log" | tail -n 1
    grep executed_units "$folder/$target.log"
else
    grep -vE '^#[0-9]+\s' "$folder/$target.log" | tail -n 60
fi
exit "$status"
