#!/usr/bin/env bash
# The smallest host gets category 4's peak: two blocks of I_TBS 26 (TS 36.213 Table 7.1.7.2.1-1).
set -euo pipefail

diff - <("$BUILD/examples/minimal") <<'END'
RI: ok
CQI: ok
RNTI 70: 100 PRBs, 2 layers, 75376 + 75376 bits
END
echo "$0: passed"
