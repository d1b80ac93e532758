#!/usr/bin/env bash
# usage: run.sh FOLDER TARGET SECONDS [LIBFUZZER_FLAG...]
# Runs FOLDER/fuzzer on one target. What it learns stays in FOLDER/corpus/TARGET for the next run,
# and an input that breaks a promise in FOLDER/findings.
set -euo pipefail

folder=$1 target=$2 seconds=$3
shift 3
corpus=$folder/corpus/$target
inputs=test/fuzz/inputs/$target
[ -d "$inputs" ] || {
    echo "There is no target '$target'. Choose from: $(cd test/fuzz/inputs && echo *)" >&2
    exit 2
}
mkdir -p "$corpus" "$folder/findings"

flags=(-max_len=2048)
case $target in
scenario)
    cp conf/*.yaml "$corpus"
    find test/vectors -name "*.yaml" -size -5k -exec cp -f {} "$corpus" ";"
    { cat conf/playback.yaml && printf '\f' && cat conf/playback.csv; } >"$corpus/playback.yaml"
    {
        grep -oP '^\| `([^`]*\.)?\K[\w-]+(?=`)' docs/scenarios.md | sed 's/.*/"&: "/'
        grep -hoP '\{"\K[\w-]+(?=",)' src/scenario/*.c | sed 's/.*/"&"/'
    } | sort -u >"$folder/$target.dict"
    flags=(-max_len=4096 -dict="$folder/$target.dict")
    ;;
esac

echo "Fuzzing $target for $seconds s; the log is $folder/$target.log"
TIMEFORMAT="$target: %0U s of user time and %0S s of system time"
status=0
time UBSAN_OPTIONS=print_stacktrace=1 "$folder/fuzzer" --target="$target" "${flags[@]}" \
    -max_total_time="$seconds" -timeout=60 -rss_limit_mb=4096 -print_final_stats=1 \
    -artifact_prefix="$folder/findings/$target-" "$@" "$corpus" "$inputs" \
    >"$folder/$target.log" 2>&1 || status=$?
if [ "$status" = 0 ]; then
    grep -E 'DONE|executed_units' "$folder/$target.log"
else
    grep -vE '^#[0-9]+\s' "$folder/$target.log" | tail -n 60
fi
exit "$status"
