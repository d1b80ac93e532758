#!/usr/bin/env bash
# ltecsi sim: its output for programs and for people, its flags, and the manual's example.
source test/support/command.sh

run 0 sim conf/demo.yaml --json --duration 0.3 --seed 7
json_is 'map([.seed, .duration_s, .illegal_grants, (.ues | length)])' '[[7,0.3,0,12]]'
json_is '.[0] | .first_tx_bler > 0 and .csi_reports > 0 and .cell_goodput_mbps > 0' true
json_is '.[0] | ([.ues[].goodput_mbps] | add) - .cell_goodput_mbps | fabs < 0.001' true
json_is '.[0] | ([.ues[].csi_reports] | add) == .csi_reports' true
for key in $(jq -r '[paths[] | strings] | unique[]' "$out"); do
    case $key in
    name | seed | duration_s | rnti | lcid) ;;
    *) has docs/simulator.md "$key\`" ;;
    esac
done

# A report that is not sent in DRX has collided with nothing.
run 0 sim conf/drx.yaml --json --duration 1 --set 'ues.traffic={model: idle}' \
    --set ues.cqi-ReportPeriodic.cqi-pmi-ConfigIndex=2
json_is '.[0] | [.csi_dropped, .csi_dropped_drx > 0]' '[0,true]'
run 0 sim conf/drx.yaml --duration 1
has "$out" " in DRX, "

run 0 sim conf/gain-carriers.yaml --duration 0.05
has "$out" "Goodput"
has "$out" " cell "

# A run in which nothing happens has no ratios, and a user's text stays text.
cat >"$scratch/idle.yaml" <<'END'
cells: [{dl-Bandwidth: 6, antennaPortsCount: 1}]
ues: [{rnti: 1, name: "a\"\e[31m", transmissionMode: 1, traffic: {model: idle}}]
END
run 0 sim "$scratch/idle.yaml" --json --duration 0.001
json_is '.[0] | [.cell_goodput_mbps, .first_tx_bler, .worst_ue_mbps]' '[0,null,null]'
json_is '.[0].ues[0].name' '"a\"\u001b[31m"'
run 0 sim "$scratch/idle.yaml" --duration 0.001
[[ $(<"$out") != *nan* && $(<"$out") != *$'\e'* ]] || fail "unprintable output: $(<"$out")"

run 2 sim conf/demo.yaml --duration 0
has "$err" duration
run 2 sim conf/demo.yaml --set scheduler.host_harq=true
has "$err" scheduler.host_harq

awk '/^```$/ { on = 0 } on { print } /^```yaml$/ { on = 1 }' docs/simulator.md >"$scratch/manual.yaml"
run 0 sim "$scratch/manual.yaml" --json --duration 0.2
json_is '.[0].ues[0].bearers | map(has("p95_delay_ms"))' '[true,false]'
