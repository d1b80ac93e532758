#!/usr/bin/env bash
# Past a limit the command says which, within a cap on its memory. Below, a long replay fits the cap.
source test/support/command.sh

file=$scratch/large.yaml
cell='cells: [{dl-Bandwidth: 50, antennaPortsCount: 2}]'

# A sanitizer reserves terabytes of addresses, so it gets a cap of its own on resident memory.
if grep -q __asan_init "$BUILD/ltecsi"; then
    capped() { ASAN_OPTIONS=hard_rss_limit_mb=512 run "$@"; }
else
    capped() { (ulimit -v $((96 * 1024)) && run "$@"); }
    echo "$cell
ues: {rnti: 1, count: 65523, transmissionMode: 2}" >"$file"
    capped 2 check "$file"
    has "$err" 'out of memory'
fi

refused() { # TEXT
    capped 2 check "$file"
    has "$err" "$1"
}

repeat() { # COUNT FORMAT: the format gets the numbers from 1, and each one less
    awk -v count="$1" -v format="$2" \
        'BEGIN { for (i = 1; i <= count; i++) printf format, i, i - 1, i - 1 }'
}

truncate -s 257M "$file"
refused 'larger than the limit of 256 MiB'

mv "$file" "$scratch/large.csv"
echo "$cell
ues: {rnti: 70, transmissionMode: 2, channel: {trace: {file: large.csv}}}" >"$file"
refused 'large.csv: the file is larger than the limit of 256 MiB'

printf 'cqi\n9\n' >"$scratch/small.csv"
{
    echo "$cell
ues:"
    repeat 4097 '- {rnti: %d, transmissionMode: 2, channel: {trace: {file: small.csv, step_ms: 1%d}}}\n'
} >"$file"
refused 'ues[4096].channel.trace.file: more than the limit of 4096 different traces'

repeat 200000 '[' >"$file"
refused 'nested deeper than the limit of 32 levels'

{ echo '- &a0 x' && repeat 60 '- &a%d [*a%d, *a%d]\n'; } >"$file"
refused 'expand to more than the limit of 20000000 values'

repeat 100000 'xxxxxxxxxx' >"$file"
refused 'longer than the limit of 16384 bytes'

repeat 20000 'key%d: 0\n' >"$file"
refused 'more than the limit of 256 keys'

{ echo 'cells:' && repeat 33 '- {dl-Bandwidth: 50, antennaPortsCount: 2, physCellId: %d}\n'; } >"$file"
refused 'up to 32'

{
    echo "$cell
ues: {rnti: 70, transmissionMode: 2, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7}}
events:"
    repeat 20000 '- {tti: %d0, rnti: 70, pucch: "1001"}\n'
} >"$file"
capped 0 replay "$file"
has "$out" 'Reports accepted: 20000. Events refused: 0'
