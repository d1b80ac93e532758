#!/usr/bin/env bash
# A UE's channel from a recorded trace, seen through ltecsi sim --trace.
source test/support/command.sh

cell=$scratch/cell.yaml
cat >"$cell" <<'END'
cells: [{dl-Bandwidth: 15, antennaPortsCount: 2}]
ues:
  - rnti: 70
    transmissionMode: 2
    simultaneousAckNackAndCQI: true
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 0}
    traffic: {model: idle}
    channel: {trace: {file: in.csv}}
END

column_is() { # NAME VALUES
    local actual
    actual=$(awk -F, -v name="$1" 'NR == 1 { while (at < NF && $at != name) at++; next }
        { printf "%s%s", (NR > 2 ? " " : ""), $at }' at=1 "$out")
    [ "$actual" = "$2" ] || fail "$1 is $actual, not $2"
}

# Each row holds until the next, and the trace repeats.
printf 'time_s,sinr_0,sinr_1\n5,20,-4.5\n5.02,3,3\n' >"$scratch/in.csv"
run 0 sim "$cell" --duration 0.05 --trace - --trace-step 10
column_is sinr_db_3 '20.00 20.00 3.00 3.00 20.00'
column_is sinr_db_4 '-4.50 -4.50 3.00 3.00 -4.50'
run 0 sim "$cell" --duration 0.02 --trace - --trace-step 10 --set ues.channel.trace.start_ms=30 \
    --set ues.channel.rx_antennas=4
column_is sinr_db_0 '3.00 20.00'

# The UE reports each recorded CQI again, from either table.
{ echo cqi && seq 0 15; } >"$scratch/in.csv"
steps=(--duration 0.33 --trace - --trace-step 20 --set ues.channel.trace.step_ms=20)
run 0 sim "$cell" "${steps[@]}"
column_is cqi " $(seq -s ' ' 0 15)"
run 0 sim "$cell" "${steps[@]}" --set ues.channel.trace.cqi_table=2 \
    --set ues.ue-Category=11 --set ues.altCQI-Table=allSubframes
column_is cqi " $(seq -s ' ' 0 15)"

# Blocks meet the recorded channel too, and not only the reports.
printf 'tti,sinr\n0,6\n' >"$scratch/in.csv"
busy=(--json --duration 0.2 --set ues.traffic.model=full-buffer --set ues.channel.rx_antennas=1)
run 0 sim "$cell" "${busy[@]}"
mv "$out" "$scratch/played"
run 0 sim "$cell" "${busy[@]}" --set 'ues.channel={model: static, snr_db: 6, rx_antennas: 1}'
cat "$scratch/played" >>"$out"
json_is 'map(.cell_goodput_mbps) | [.[0] > 1, (.[0] / .[1] - 1 | fabs < 0.01)]' '[true,true]'

# What --trace writes can be played.
run 0 sim "$cell" --duration 0.03 --trace - --set 'ues.channel={model: ETU, doppler_hz: 70}'
mv "$out" "$scratch/in.csv"
run 0 sim "$cell" --duration 0.03 --trace -
cmp <(cut -d, -f22-29 "$out") <(cut -d, -f22-29 "$scratch/in.csv") || fail "the SINRs differ"

refused() { # TEXT ARGUMENT...
    run 2 sim "$cell" "${@:2}"
    has "$err" "$1"
}
refused 'snr_db: not allowed with a trace' --set ues.channel.snr_db=3
refused "$scratch/none.csv: No such file" --set ues.channel.trace.file=none.csv
refused 'has no values for RNTI 9' --set ues.channel.trace.rnti=9
refused 'which this run reads' --trace "$scratch/./in.csv"
printf 'tti,cqi\n0,3\n1,33\n' >"$scratch/in.csv"
refused "cell.yaml:8: ues[0].channel.trace.file: $scratch/in.csv:3: cqi"

run 0 sim conf/playback.yaml --json --duration 0.1
json_is '.[0].ues | map(.goodput_mbps > 0)' '[true,true,true]'
