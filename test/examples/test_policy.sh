#!/usr/bin/env bash
# Under the example's policy the longest wait of a frame is shorter than under proportional fair.
# The policy learns that the last of eight UEs loses every fourth block, and the others none.
set -euo pipefail

output=$("$BUILD/examples/policy")
awk '/^proportional-fair/ { fair = $7 }
     /^custom/ { own = $7 }
     /^UE/ { if ($3 + 0 == 100) lossless++; last = $3 + 0 }
     END { exit !(own > 0 && own < fair && lossless == 7 && last >= 70 && last <= 80) }' \
    <<<"$output" || {
    echo "$0: unexpected output: $output" >&2
    exit 1
}
echo "$0: passed"
