#!/usr/bin/env bash
# `ltecsi tbs` against reference channels of TS 36.101 Annex A.3, and what it refuses.
set -euo pipefail

# The first five arguments are bandwidth, ports, control symbols, subframe and PRBs.
tbs() {
    "$BUILD/ltecsi" tbs --bandwidth "$1" --ports "$2" --control-symbols "$3" --subframe "$4" \
        --prbs "$5" --mcs "${@:6}"
}

fail() {
    echo "test_tbs.sh: $*" >&2
    exit 1
}

# The TBS, code blocks and channel bits, then the arguments of tbs().
gives() {
    local actual
    actual=$(tbs "${@:2}" --json | jq -r '"\(.tbs) \(.code_blocks) \(.channel_bits)"')
    [[ $actual == "$1" ]] || fail "${*:2} gives $actual, not $1"
}

# The start of the message, then the arguments of tbs().
refuses() {
    local message status=0
    message=$(tbs "${@:2}" 2>&1) || status=$?
    [[ $status == 2 && $message == "ltecsi: $1"* ]] || fail "${*:2} ends with $status: $message"
}

gives '152 1 528' 6 1 4 0 0-5 0
gives '12960 3 26400' 50 2 2 1 0-49 14
gives '12960 3 24768' 50 2 2 0 0-49 14
gives '9528 2 21312' 50 2 2 1 0-49 14 --tdd 1,4

gives '10680 2 21648' 50 2 2 0 0-20,30-48,49 14
gives '195816 32 217600' 100 4 1 1 0-99 27 --layers 2 --256qam
tbs 100 2 3 1 0-99 28 --json | jq -e '.decodable == false and (.code_rate - 1.05 | fabs) < 0.005' \
    >/dev/null || fail 'MCS 28 in 12000 REs should have a code rate of 1.05'
[[ $(tbs 100 2 3 1 0-99 28) == *75376*'may skip'* ]] || fail 'the table lacks the size or warning'

refuses '--bandwidth: 51' 51 2 2 0 0 0
refuses '--ports: 3' 50 3 2 0 0 0
refuses '--control-symbols: 1' 6 2 1 0 0 0
refuses '--control-symbols: 3' 50 2 3 6 0 0 --tdd 1,7
refuses '--subframe: subframe 2' 50 2 2 2 0 0 --tdd 1,7
refuses '--subframe: subframe 1' 50 2 2 1 0 0 --tdd 1,0
refuses '--prbs: the cell has PRBs 0 to 49' 50 2 2 0 40-50 0
for prbs in 5-2 '1,' 1-2-3 x 100 99999999999999999999; do
    refuses '--prbs: must be' 100 2 2 0 "$prbs" 0
done
refuses '--mcs: 28' 50 2 2 0 0 28 --256qam
refuses '--tdd: must be' 50 2 2 0 0 0 --tdd 7,1
