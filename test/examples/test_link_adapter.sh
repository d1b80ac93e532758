#!/usr/bin/env bash
# The example's adapter starts at the MCS of the CQI, comes down to the UE's limit of MCS 14 within
# eight blocks, and then holds the default target of 10% BLER.
set -euo pipefail

output=$("$BUILD/examples/link_adapter")
awk '/^subframe/ { if (!first) first = $4; last = $4 }
     /^BLER/ { bler = $2 + 0 }
     END { exit !(first >= 20 && last >= 12 && last <= 14 && bler >= 9 && bler <= 11) }' \
    <<<"$output" || {
    echo "$0: unexpected output: $output" >&2
    exit 1
}
echo "$0: passed"
