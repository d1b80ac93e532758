#!/usr/bin/env bash
# usage: instructions.sh LATENCY_PROGRAM
# Counts the instructions of each of 2000 TTIs with callgrind, which a busy machine cannot disturb.
set -euo pipefail

counts=$(mktemp)
trap 'rm -f "$counts"' EXIT

printf '%-6s %5s %9s %9s %15s\n' load UEs median worst 'worst / median'
for run in 'plain 16' 'plain 1000' 'heavy 64' 'heavy 256' 'heavy 1000' 'tm10 256'; do
    read -r load ues <<<"$run"
    valgrind --quiet --tool=callgrind --callgrind-out-file="$counts" --combine-dumps=yes \
        --toggle-collect=counted_tti --dump-after=counted_tti "$1" "$load" "$ues" 2000
    awk '$1 == "totals:" && $2 > 0 { print $2 }' "$counts" | sort -n |
        awk -v load="$load" -v ues="$ues" '{ count[NR] = $1 } END {
            if (NR != 2000) { print "callgrind counted " NR " TTIs" > "/dev/stderr"; exit 1 }
            printf "%-6s %5d %9d %9d %15.2f\n", load, ues, count[NR / 2], count[NR],
                count[NR] / count[NR / 2] }'
done
