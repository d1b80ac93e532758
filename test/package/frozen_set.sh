#!/usr/bin/env bash
# scripts/frozen-set allows new facts, and names each that a build no longer yields.
source test/support/package.sh

set=$scratch/1.0

passes scripts/frozen-set make "$set"
refuses 'never changes' scripts/frozen-set make "$set"

sed -i 1d "$set"/*.txt
sed -i 's/^sim \.illegal_grants number/sim .illegal_grants string/' "$set/fields.txt"
sed -i 's/^\(csi-periodic.yaml\[0\]\.cqi\) = \[9\]/\1 = [8]/' "$set/records.txt"
sed -i 's/RI: %s/Rank: %s/' "$set/examples/minimal.c"
refuses 'sim .illegal_grants string' scripts/frozen-set check "$set"
has "$err" 'csi-periodic.yaml[0].cqi = [8]'
has "$err" 'minimal.c 1 RI: ok'
[ "$(grep -c '^No longer true' "$err")" = 3 ] || fail "other facts count as lost: $(<"$err")"

echo 'withdrawn: 1' >>"$set/conf/csi-32-ports.yaml"
refuses 'withdrawn: unknown key' scripts/frozen-set check "$set"
sed -i 's/ltecsi_sched_run/ltecsi_withdrawn/' "$set/examples/minimal.c"
refuses ltecsi_withdrawn scripts/frozen-set check "$set"
