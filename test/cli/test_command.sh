#!/usr/bin/env bash
# The command line, exit statuses and error messages, as a user meets them.
source test/support/command.sh

example=conf/csi-periodic.yaml

run 0 --version
has "$out" "ltecsi $(sed -n 's/^#define LTECSI_VERSION "\(.*\)"/\1/p' include/ltecsi/base.h)"
run 0 --help
has "$out" replay
run 0 plan --help
has "$out" '--from VALUE'
run 2
has "$err" 'Usage: ltecsi'
run 2 repaly "$example"
has "$err" 'repaly: unknown command'
run 2 replay
has "$err" 'needs a scenario file'
run 2 replay "$example" "$example"
has "$err" 'one argument too many'
run 2 replay --jsno "$example"
has "$err" '--jsno: unknown option; did you mean --json?'
run 2 plan --form 10 "$example"
has "$err" 'did you mean --from?'
run 2 plan "$example" --to
has "$err" '--to: needs a value'
run 2 plan "$example" --to=soon
has "$err" '--to: "soon" is not allowed; it takes an integer'
run 2 plan "$example" --from 10 --to 5
has "$err" '--to: comes before --from'
run 2 plan "$example" --rnti 70,99
has "$err" 'no UE has RNTI 99'
run 2 check "$scratch/none.yaml"
has "$err" 'none.yaml: No such file or directory'
run 2 check conf
has "$err" 'conf: Is a directory'
run 2 check "$BUILD/ltecsi"
has "$err" 'is this a text file?'
truncate -s 257M "$scratch/huge.yaml"
run 2 check "$scratch/huge.yaml"
has "$err" 'larger than the limit of 256 MiB'
if "$BUILD/ltecsi" check "$example" >/dev/full 2>"$err"; then
    fail "a full disk goes unnoticed"
fi
has "$err" 'cannot write the output'

# TS 36.213 Tables 7.2.2-1A and -1B: 5 ms, and an RI with every wideband report of 1 + 3 parts.
run 0 check --json - <"$example"
json_is '.[0].ues[0].csi[0] | [.periodic_mode, .cqi_period, .ri_period, .resources]' \
    '["2-1",5,20,[{"codebook":"2tx","ports":2,"ranks":[1,2]}]]'
run 0 check --json conf/csi-aperiodic.yaml
json_is '[.[0].ues[].csi[0].aperiodic_mode]' '["3-0","1-2","2-0","3-1"]'
run 0 check conf/csi-subframe-sets.yaml
has "$out" '   70     0        1    1   3  1-0           10     20'

# --set changes one item or all, adds and removes keys, and leaves an anchor's other uses alone.
run 0 check --json "$example" --set 'ues[1].cqi-ReportPeriodic.cqi-pmi-ConfigIndex=17'
json_is '[.[0].ues[].csi[0].cqi_period]' '[5,20]'
run 0 check --json "$example" --set ues.cqi-ReportPeriodic=release --set name=quiet
json_is '[.[0].name, .[0].ues[].csi[0].cqi_period]' '["quiet",0,0]'
cat >"$scratch/shared.yaml" <<'YAML'
cells: {dl-Bandwidth: 6, antennaPortsCount: 1}
ues:
  - {rnti: 70, transmissionMode: 1, cqi-ReportPeriodic: &reports {cqi-pmi-ConfigIndex: 2}}
  - {rnti: 71, transmissionMode: 1, cqi-ReportPeriodic: *reports}
YAML
run 0 check --json "$scratch/shared.yaml" --set 'ues[0].cqi-ReportPeriodic.cqi-pmi-ConfigIndex=7'
json_is '[.[0].ues[].csi[0].cqi_period]' '[10,5]'
run 2 check "$example" --set 'ues[2].rnti=80'
has "$err" 'the list has no such item'
run 2 check "$example" --set ues.transmissionMode=11
has "$err" "$example: ues[0].transmissionMode: \"11\" is not allowed"
run 2 check "$example" --set seed
has "$err" 'write KEY=VALUE'

# Users' text comes back whole in JSON, and cannot steer a terminal.
name='"a\"b\\c\n\e[31m\u009b\u202e é 基"'
run 0 check --json "$example" --set "ues.name=$name"
json_is '.[0].ues[0].name == "a\"b\\c\n\u001b[31m\u009b\u202e é 基"' true
run 0 check "$example" --set "ues.name=$name"
has "$out" 'a"b\c\x0a\x1b[31m\u009b\u202e é 基'
run 2 check - <<<'"\e]0;title\a%s%n": 1'
has "$err" '<stdin>:1: \x1b]0;title\x07%s%n: unknown key'
