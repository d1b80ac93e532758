#!/usr/bin/env bash
# The examples and the manual are true.
source test/support/command.sh

for file in conf/csi-*.yaml; do
    replays_as_expected "$file"
    run 0 replay --json "$file"
    cat "$out" >>"$scratch/records"
    run 0 plan "$file"
    run 0 check "$file"
    run 0 sim --json "$file" --set duration_s=0.1
    json_is '.[0] | [.illegal_grants, .cell_goodput_mbps > 0, .csi_reports > 0]' '[0,true,true]'
done
mv "$scratch/records" "$out"
json_is '["1", "1a", "2", "2a", "2b", "2c", "3", "4", "5", "6", "7", "8", "9", "10", "11"] - map(.report)' '[]'

scripts/write-reference "$BUILD/ltecsi" <docs/scenarios.md >"$out"
diff docs/scenarios.md "$out" || fail "docs/scenarios.md is out of date; run make reference"

awk -v to="$scratch/example" '/^```$/ { file = "" } file { print >file }
    /^```yaml$/ { n++; file = to n ".yaml" }' docs/scenarios.md
for file in "$scratch"/example*.yaml; do
    run 0 replay "$file"
done
