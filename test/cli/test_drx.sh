#!/usr/bin/env bash
# DRX and measurement gaps in scenarios: their keys, `plan`, `replay` and the warnings of `check`.
source test/support/command.sh

file=$scratch/ue.yaml
timers='onDurationTimer: psf4, drx-InactivityTimer: psf20, drx-RetransmissionTimer: psf2'
drx="drx-Config: {$timers, longDRX-CycleStartOffset: {sf80: 10}}"

scenario() { # CQI_INDEX KEYS [EVENT]...
    {
        echo 'cells: [{dl-Bandwidth: 25, antennaPortsCount: 2}]'
        echo "ues: [{rnti: 70, transmissionMode: 2, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: $1}, $2}]"
        [ $# = 2 ] || printf 'events:\n'
        [ $# = 2 ] || printf '  - {rnti: 70, %s}\n' "${@:3}"
    } >"$file"
}

sent_in() { # TTIS: of those before 100
    run 0 plan "$file" --to 99 --json
    json_is '[.[] | select(.reports != []) | .tti]' "$1"
}

# Index 9 is subframe 2 of every 10.
scenario 9 "$drx"
sent_in '[12,92]'
run 0 plan "$file" --to 9
has "$out" drx
scenario 9 "drx-Config: {setup: {onDurationTimer: 4, drx-InactivityTimer: 0, drx-RetransmissionTimer: 2,
    longDRX-CycleStartOffset: {sf80: 10}, shortDRX: {shortDRX-Cycle: sf20, drxShortCycleTimer: 2}}}" \
    'tti: 11, drx: {uplink_grant: true}'
sent_in '[12,32,52,92]'
scenario 9 "$drx" 'tti: 13, drx: {assignment: true}'
sent_in '[12,22,32,92]'
scenario 9 "$drx, cqi-Mask: setup" 'tti: 13, drx: {assignment: true}'
sent_in '[12,92]'
scenario 9 "$drx" 'tti: 13, drx: {retransmission: true, nack: true}' 'tti: 50, drx: {sr: true}' \
    'tti: 60, drx: {uplink_grant: true}' 'tti: 62, drx: {assignment: true, command: true}'
sent_in '[12,22,62,92]'
scenario 9 "$drx" 'tti: 70, reconfigure: {drx-Config: release}, confirm: true'
sent_in '[12,72,82,92]'

scenario 9 "$drx" 'tti: 22, pucch: "1001", expect: [{status: not-due}]' 'tti: 25, drx: {sr: true}' \
    'tti: 32, pucch: "1001", expect: [{status: ok}]'
replays_as_expected "$file"

scenario 9 "${drx/psf20/psf7}"
run 2 check "$file"
has "$err" 'ue.yaml:2: ues[0].drx-Config.drx-InactivityTimer: 7 is not one of 0, 1, 2,'
scenario 9 "${drx/sf80/sf90}"
run 2 check "$file"
has "$err" 'such as {sf320: 17}'
scenario 9 "drx-Config: {$timers}"
run 2 check "$file"
has "$err" 'longDRX-CycleStartOffset: missing'
scenario 9 "$drx" 'tti: 13, drx: {assignment: true, serving_cell: 1}'
run 2 check "$file"
has "$err" 'drx.serving_cell: the UE has no sCellIndex 1'

# Index 37 is subframe 0 of every 40, and 44 the first after a gap from 0 and the subframe it costs.
scenario 37 'measGapConfig: {gp0: 0}'
run 0 check "$file"
has "$out" 'The scenario is valid.'
has "$err" 'warning: '
has "$err" 'ue.yaml:2: ues[0].cqi-ReportPeriodic.cqi-pmi-ConfigIndex: RNTI 70: '
has "$err" 'use cqi-pmi-ConfigIndex 44'
run 0 check "$file" --json
json_is '.[0] | [.valid, (.warnings[] | .rnti, .key)]' '[true,70,"cqi-ReportPeriodic.cqi-pmi-ConfigIndex"]'
scenario 44 'measGapConfig: {gp0: 0}'
run 0 check "$file" --json
json_is '.[0].warnings' '[]'
