#!/usr/bin/env bash
# usage: ns3.sh SEED SECONDS [NS-3 ARGUMENT...]
# Runs three schedulers on two fading traces, prints a table, and writes $BUILD/bench/ns3.json.
set -euo pipefail

seed=$1 seconds=$2
shift 2
programs=${BUILD:-build}/ns3
result=${BUILD:-build}/bench/ns3.json
runs=$(mktemp -d)
trap 'rm -rf "$runs"' EXIT
mkdir -p "$(dirname "$result")"
rm -f "$result"

traces=(pedestrian vehicular)
schedulers=(Ltecsi Pf Pss)

run() { # TRACE SCHEDULER [NS-3 ARGUMENT...]
    "$programs/run" --trace="$runs/$1.trace" --scheduler="ns3::$2FfMacScheduler" \
        --RngRun="$seed" --seconds="$seconds" "${@:3}" |
        jq --arg trace "$1" --arg scheduler "$2" \
            '{$trace, scheduler: $scheduler | ascii_downcase} + .' >"$runs/$1-$2.json"
}

for trace in "${traces[@]}"; do
    "$programs/trace" "$trace" "$seed" >"$runs/$trace.trace"
done

# The two traces run side by side, so that each scheduler is timed under the same load.
for scheduler in "${schedulers[@]}"; do
    echo "Running ${scheduler}FfMacScheduler for $seconds simulated seconds on each trace" >&2
    started=()
    for trace in "${traces[@]}"; do
        run "$trace" "$scheduler" "$@" &
        started+=($!)
    done
    failed=0
    for process in "${started[@]}"; do
        wait "$process" || failed=1
    done
    [ "$failed" = 0 ] || exit 1
done

jq --slurp --argjson seed "$seed" --argjson seconds "$seconds" --arg arguments "$*" '
    def rounded: . * 1e4 | round / 1e4;
    def geomean: map(log) | add / length | exp;
    def of($name): [.[] | select(.scheduler == $name) | .ue_mbps[]] | geomean;
    if any(.[].ue_mbps[]; . == 0) then error("a UE received nothing")
    elif group_by(.trace) | any(map(.fading_checksum) | unique | length > 1)
    then error("the schedulers did not meet the same fading")
    else {
        $seed, $seconds, $arguments,
        vs_ns3_pf: (of("ltecsi") / of("pf") | rounded),
        vs_ns3_pss: (of("ltecsi") / of("pss") | rounded),
        runs: map(del(.fading_checksum) + (.ue_mbps | {
            cell_mbps: add, worst_ue_mbps: min, geomean_ue_mbps: geomean} | map_values(rounded)))
    } end' "$runs"/*.json >"$runs/result"
mv "$runs/result" "$result"

printf '\n%-11s %-9s %11s %9s %8s %7s %11s %7s\n' \
    trace scheduler 'cell Mbit/s' 'worst UE' geomean BLER 'TTI p50 us' p99
jq -r '.runs[] | [.trace, .scheduler, .cell_mbps, .worst_ue_mbps, .geomean_ue_mbps,
                  .first_tx_bler, .tti_p50_us, .tti_p99_us] | @tsv' "$result" |
    awk '{ printf "%-11s %-9s %11.2f %9.2f %8.2f %7.3f %11.1f %7.1f\n", $1, $2, $3, $4, $5, $6, $7, $8 }'
jq -r '"\nGeometric-mean UE throughput: \(.vs_ns3_pf) times Pf, \(.vs_ns3_pss) times Pss"' "$result"
echo "Written to $result"
