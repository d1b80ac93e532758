#!/usr/bin/env bash
# Slices in the command: its tables and JSON, --set, compare, and the refusals of check and sim.
# shellcheck disable=SC2016
source test/support/command.sh

cell=$scratch/cell.yaml
cat >"$cell" <<'END'
warmup_s: 0.2
duration_s: 0.5
scheduler:
  policy: qos
  slices:
    - {name: "a\"\e[31m", dedicated_percent: 12.5, min_percent: 60, policy: round-robin}
    - {name: iron, max_percent: 10}
cells: [{dl-Bandwidth: 25, antennaPortsCount: 1}]
profiles: {p: {transmissionMode: 1, cqi-ReportModeAperiodic: rm30}}
ues:
  - {rnti: 1, profile: p, count: 2, slice: "a\"\e[31m"}
  - {rnti: 3, profile: p, traffic: [{}, {slice: iron, model: constant, rate_kbps: 3000}]}
END

run 0 sim "$cell" --json
json_is '.[0].slices | map([.name, .dedicated_percent, .min_percent, .max_percent, .policy, .ues])' \
    '[["a\"\u001b[31m",12.5,60,100,"round-robin",2],["iron",0,0,10,"qos",1],[null,0,0,100,"qos",1]]'
json_is '.[0].slices | map(.prb_percent / 5 | round * 5)' '[60,10,30]'
json_is '.[0] | ([.slices[].goodput_mbps] | add) - .cell_goodput_mbps | fabs < 0.001' true
json_is '.[0] | .slices[0].grants == .ues[0].grants + .ues[1].grants' true
json_is '.[0].ues[1:] | map([.slice, .bearers[].slice] | map(.[:1]))' '[["a","a"],[null,null,"i"]]'
for key in $(jq -r '.slices[0] | keys[]' "$out"); do
    has docs/simulator.md "$key\`"
done

run 0 sim "$cell"
has "$out" 'dedicated %'
[[ $(<"$out") != *$'\e'* ]] || fail "a slice's name reaches the terminal raw"
run 0 sim conf/peak-2x2.yaml --duration 0.01
[[ $(<"$out") != *slice* ]] || fail "a run without slices speaks of them"

run 0 sim "$cell" --json --set 'scheduler.slices[1].max_percent=20'
json_is '.[0].slices | map(.prb_percent / 5 | round * 5)' '[60,20,20]'
run 0 compare "$cell" --json --seeds 1 --vary 'scheduler.slices.max_percent=100,20' \
    --set 'scheduler.slices[0].min_percent=20'
json_is '.[1].worst_ue_mbps.change < -0.2' true

for command in check sim; do
    run 2 $command "$cell" --set 'scheduler.slices[1]={name: iron, min_percent: 50}'
    has "$err" '60%, "iron" 50%'
    run 2 $command "$cell" --set 'scheduler.slices[1].name=lead'
    has "$err" 'cell.yaml:12: ues[1].traffic[1].slice: no slice is named "iron"'
done
run 2 sim "$cell" --set fixed_slice_bands=true --set 'scheduler.slices[1].max_percent=1'
has "$err" 'fixed_slice_bands: cell 0 has no RBG for the 1% of slice "iron"'
run 2 sim conf/peak-2x2.yaml --set fixed_slice_bands=true
has "$err" 'fixed_slice_bands: needs scheduler.slices'
