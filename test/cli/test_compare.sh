#!/usr/bin/env bash
# ltecsi compare: each figure is that of ltecsi sim on the same seed.
source test/support/command.sh

cell=$scratch/cell.yaml
cat >"$cell" <<'END'
duration_s: 0.1
cells: [{dl-Bandwidth: 15, antennaPortsCount: 1}]
link: {max_mcs: 27}
ues: [{rnti: 1, count: 2, transmissionMode: 1, cqi-ReportModeAperiodic: rm30, channel: {snr_db: 9}}]
END

flags=(--json --policies 'round-robin,max-throughput' --vary 'link.max_mcs=5,20' --seed 8 --seeds 3)
run 0 compare "$cell" "${flags[@]}" --jobs 1
cp "$out" "$scratch/one-job"
run 0 compare "$cell" "${flags[@]}" --jobs 3
cmp "$out" "$scratch/one-job" || fail "the results depend on --jobs"
json_is 'map(.variant | join(" "))' \
    '["round-robin 5","round-robin 20","max-throughput 5","max-throughput 20"]'
for key in $(jq -rs '[.[] | del(.variant[]) | paths[] | strings] | unique[]' "$out"); do
    has docs/reports.md "\`$key\`"
done

for policy in round-robin max-throughput; do
    for mcs in 5 20; do
        for seed in 8 9 10; do
            "$BUILD/ltecsi" sim "$cell" --json --seed $seed --set scheduler.policy=$policy \
                --set link.max_mcs=$mcs
        done
    done
done >>"$out"
json_is '[[.[:4][].cell_goodput_mbps.by_seed[]], [.[4:][].cell_goodput_mbps]] | transpose |
    map(.[0] - .[1] | fabs) | [length, max < 0.0001]' '[12,true]'

# Student's t is 4.303 for 2 degrees of freedom.
# shellcheck disable=SC2016
json_is '.[1].cell_goodput_mbps | (.by_seed | add / 3) as $mean |
    (.by_seed | map(pow(. - $mean; 2)) | add / 2 / 3 | sqrt * 4.303) as $margin |
    [$margin > 0.01, ([.mean - $mean, .ci95 - $margin] | map(fabs) | max < 0.001)]' '[true,true]'
json_is '.[:2] | map(.cell_goodput_mbps) | .[1].mean / .[0].mean - 1 - .[1].change | fabs < 0.001' true

# Names change nothing, so paired seeds leave no difference at all.
run 0 compare "$cell" --json --seeds 2 --vary $'name=a,"<b>,\\e"'
json_is '.[1] | [.variant.name, (.cell_goodput_mbps | .ci95 > 0, .change, .change_ci95)]' \
    '["\"<b>,\\e\"",true,0,0]'

run 0 compare "$cell" --seeds 2
for text in outer-loop tracker cqi-table ' ± ' 'seeds 1 to 2, with 95% confidence'; do
    has "$out" "$text"
done
run 0 compare "$cell" --seeds 1 --adapters tracker
has "$out" 'no confidence interval'

refused() { # TEXT ARGUMENT...
    run 2 compare "$cell" "${@:2}"
    has "$err" "$1"
    [ ! -s "$out" ] || fail "results of a failed comparison: $(<"$out")"
}
refused 'round-robin, max-throughput or qos' --policies qos,fastest
refused 'a value is empty' --adapters tracker,
refused 'write KEY=A,B' --vary link.max_mcs
refused 'is varied twice' --adapters tracker --vary link.adapter=cqi-table
refused 'the same seeds' --vary seed=1,2
refused 'give only one' --vary duration_s=1,2 --duration 1
refused 'at most 8 keys and 64 variants' --vary "link.max_mcs=$(seq -s, 9)" --vary "name=$(seq -s, 9)"
refused 'scheduler.host_harq' --vary scheduler.host_harq=false,true
