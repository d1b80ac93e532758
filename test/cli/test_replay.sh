#!/usr/bin/env bash
# The records and the state that replay prints, and how it compares them.
source test/support/command.sh

example=conf/csi-periodic.yaml

run 0 replay --json "$example"
json_is 'length' 8
json_is '.[0]' \
    '{"tti":0,"rnti":70,"status":"ok","serving_cell":0,"process":1,"set":0,"report":"2","ri":1,"cqi":[9],"pmi":1}'
json_is '.[2] | [.subband, has("cqi"), has("pmi")]' '[{"part":0,"index":2,"cqi":[11]},false,false]'
json_is '.[6]' '{"tti":26,"rnti":70,"status":"not-due"}'
run 0 replay --json conf/csi-class-b.yaml
json_is '.[] | select(.report == "10") | has("ri")' false

expectation_fails() { # EVENT EXPECTATION MESSAGE
    run 1 replay --json "$example" --set "events[$1].expect=$2"
    has "$err" "events[$1].expect$3"
    json_is 'length' 8
}
expectation_fails 0 '[{cqi: [8]}]' '[0].cqi: expected [8], got [9]'
expectation_fails 0 '[{cqi: [9, 9]}]' '[0].cqi: expected [9,9], got [9]'
expectation_fails 0 '[{report: 2b}]' '[0].report: expected 2b, got 2'
expectation_fails 0 '[{i2: 1}]' '[0].i2: expected 1, got none'
expectation_fails 0 '[{pmi: null}]' '[0].pmi: expected none, got 1'
expectation_fails 0 '[{subband: {}}]' '[0].subband: expected one, got none'
expectation_fails 2 '[{subband: {index: 1}}]' '[0].subband.index: expected 1, got 2'
expectation_fails 6 '[{status: ok}]' '[0].status: expected ok, got not-due'
expectation_fails 0 '[{}, {}]' ': expected 2 records, got 1'
expectation_fails 0 '[]' ': expected 0 records, got 1'
run 0 replay "$example" --set 'events[0].expect=[{STATUS: OK, cqi: 0x9, i2: null}]'
run 1 replay - < <(sed 's/cqi: \[7\]/cqi: [6]/' "$example")
has "$err" "<stdin>:$(grep -n 'cqi: \[7\]' "$example" | cut -d: -f1): events[1].expect[0].cqi"
has "$out" 'As expected: 7 of 8.'
run 2 replay "$example" --set 'events[0].expect=[{pim: 1}]'
has "$err" 'events[0].expect[0].pim: unknown key'

# Bits on the PUCCH are not the report that was due on the PUSCH.
run 0 replay "$example" --set 'events[1].uplink.pusch=yes' --set 'events[1].expect=[{status: not-due}]'

# The last event is at 30. A periodic report describes the subframe 4 before it (TS 36.213 7.2.3).
run 0 replay --json --state "$example"
usable='.[] | select(.state == "usable" and .rnti == 70)'
json_is "$usable | [.ri.value, .ri.age, .pmi.value, .cqi]" \
    '[2,11,2,{"value":[8,7],"age":10,"reference_tti":16}]'
json_is "$usable | [.rbgs[] | [.rbg, .cqi, .age]]" '[[2,[10,10],5],[3,[10,10],5]]'
run 0 replay --state "$example"
has "$out" 'usable     ri 2 (11), pmi 2 (10), cqi 8/7 (10)'
has "$out" 'by RBG - - 10/10 10/10 (5) - -'
run 0 replay --json --state conf/csi-class-a.yaml
json_is '.[] | select(.state == "usable") | [.i11.value, .i12.value, .i2.value]' '[9,3,2]'
run 0 replay --json --state conf/csi-subframe-sets.yaml
json_is 'map(select(.state == "usable") | [.set, .cqi_table, .cqi.value])' '[[0,2,[13]],[1,1,[4]]]'
