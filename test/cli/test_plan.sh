#!/usr/bin/env bash
# What plan lists. Periods are from TS 36.213 Table 7.2.2-1A, and lengths from Table 7.2.2-3.
source test/support/command.sh

run 0 plan --json conf/csi-periodic.yaml --to 20
json_is 'map([.tti, .rnti, .reports[0].report])' \
    '[[0,70,"2"],[2,71,"4"],[5,70,"1"],[10,70,"1"],[12,71,"4"],[15,70,"1"],[19,70,"3"],[20,70,"2"]]'
json_is '.[0] | [.channel, .pucch_format, .reports[0].cqi_bits_by_rank]' '["pucch","2",[6,8]]'
json_is 'map(.reports[0].part | values)' '[0,1,2]'

# The RI at 19 counts although the range starts later, also after the SFN has wrapped.
run 0 plan --json conf/csi-periodic.yaml --from 10240 --to 10245 --rnti 0x46
json_is 'map([.tti, .sfn, .subframe, .cqi_bits])' '[[10240,0,0,8],[10245,0,5,9]]'
run 0 plan --json conf/csi-periodic.yaml --rnti 71
json_is '[length, .[-1].tti]' '[16,152]'

run 0 plan --json conf/csi-collisions.yaml --to 60 --rnti 70
json_is 'map([.channel, .dropped[].reason])' \
    '[["none","harq-ack"],["pusch"],["none","sr"],["pusch","aperiodic"],["none","tti-bundling"],["none","drx"],["none","measurement-gap"]]'
run 0 plan conf/csi-collisions.yaml --to 0
has "$out" '      0     0.0     70     0        1    0  4          dropped         harq-ack'
has "$out" '      0     0.0     71     0        1    0  4          PUCCH 2a     4'

run 0 plan --json conf/csi-aggregation.yaml --from 10 --to 30 --rnti 71
json_is 'map([.tti, .pucch_format, .dropped[].reason])' \
    '[[10,"5"],[15,"2"],[20,"2","scell-inactive"],[25,"2"],[30,"5"]]'

run 0 plan --json conf/csi-recovery.yaml --from 21 --to 50
json_is '[map(.tti), .[0].candidates]' '[[21,31,44,45],[6,8]]'

# Events need not be in order, and a request shows also where no periodic report is due.
run 0 plan --json conf/csi-aperiodic.yaml --set 'events=[
    {tti: 9, rnti: 71, uplink: {csi_request: 1}}, {tti: 3, rnti: 70, uplink: {csi_request: 1}}]'
json_is 'map([.tti, .ri_bits, .reports[0].cqi_bits_by_rank])' '[[3,1,[18,18]],[9,1,[18,15]]]'
