/* Each mistake gets its file, line and key, and what is allowed. */
#include "scenario/loading.h"
#include "support/suite.h"

#define UE(keys) ONE_CELL "ues:\n  - rnti: 70\n    transmissionMode: 4\n    " keys "\n"
#define EVENTS(list) UE("ue-Category: 6") "events:\n" list

static const struct {
    const char *text, *message;
} cases[] = {
    {"", "f: cells: missing"},
    {"- 1\n", "f:1: a list is not allowed; it takes lines of key: value"},
    {"cells: []\n", "f:1: cells: there must be at least one"},
    {"cells: [\n  {a: 1\n", "f:3: not valid YAML"},
    {"cells:\n\t- a\n", "f:2: a tab indents this line"},
    {"```yaml\n" ONE_CELL, "f:1: a Markdown code fence"},
    {ONE_CELL "---\n" ONE_CELL, "f:3: a second YAML document"},
    {ONE_CELL "[a]: 1\n", "f:2: a key must be a name"},
    {ONE_CELL "name: \"a\\0b\"\n", "f:2: a value holds a NUL"},
    {ONE_CELL "ues: *phones\n", "f:2: *phones: no complete &phones comes before it"},
    {ONE_CELL "anchors: &loop [*loop]\n", "f:2: *loop: no complete"},
    {ONE_CELL "profiles: {a: {}, A: {}}\n", "f:2: profiles.A: duplicate key"},
    {ONE_CELL "<<: 5\n", "f:2: <<: takes a mapping"},
    {ONE_CELL "<<: {}\n<<: {}\n", "f:3: <<: duplicate key"},
    {ONE_CELL "link: {step_db: 1,5}\n", "f:2: link.5: a number is no key; a comma ends a value"},
    {"cells:\n  - bandwidth: 50\n",
     "f:2: cells[0].bandwidth: unknown key; did you mean dl-Bandwidth?"},
    {"cells:\n  - dl-Bandwidth: 20\n",
     "f:2: cells[0].dl-Bandwidth: \"20\" is not allowed; it takes 6, 15, 25, 50, 75 or 100 PRBs"},
    {"cells:\n  - dl-Bandwidth: 50\n",
     "f:2: cells[0].antennaPortsCount: missing; it takes 1, 2 or 4"},
    {"cells:\n  - dl-Bandwidth: 50\n    antennaPortsCount: 2\n    cyclicPrefix: extended\n"
     "    tdd-Config:\n      subframeAssignment: sa1\n      specialSubframePatterns: ssp8\n",
     "f:7: cells[0].tdd-Config.specialSubframePatterns: "},

    {UE("cqi-ReportPeriodc: {}"),
     "f:5: ues[0].cqi-ReportPeriodc: unknown key; did you mean cqi-ReportPeriodic?"},
    {UE("ri-ConfigIndex: 1"), "unknown key here; it belongs under cqi-ReportPeriodic"},
    {UE("TransmissionMode-r10: 3"),
     "f:5: ues[0].TransmissionMode-r10: duplicate key; it is also on line 4"},
    {UE("ue-Category:"), "f:5: ues[0].ue-Category: an empty value is not allowed"},
    {UE("ue-Category: 260"), "it takes an integer from 1 to 12"},
    {UE("ue-Category: [4]"), "ue-Category: a list is not allowed"},
    {UE("cqi-ReportModeAperiodic: 31"),
     "it takes rm10, rm11, rm12, rm20, rm22, rm30, rm31 or rm32"},
    {UE("codebookSubsetRestriction: ''"), "codebookSubsetRestriction: has 0 bits"},
    {UE("codebookSubsetRestriction: 3F"), "\"3F\" is not a bit string"},
    {UE("cqi-ReportPeriodic:\n      ri-ConfigIndex: 1"),
     "f:5: ues[0].cqi-ReportPeriodic.cqi-pmi-ConfigIndex: missing"},
    {UE("eMIMO-Type: {nonPrecoded: {}, beamformed: {}}"),
     "it takes one of nonPrecoded or beamformed"},
    {UE("csi-Processes: [{csi-ProcessId: 1}]"), "f:5: ues[0].csi-Processes: only TM10 has them"},
    {ONE_CELL "ues: {rnti: 70, transmissionMode: 10,\n  csi-RS-Ports: 2}",
     "f:3: ues.csi-RS-Ports: in TM10 it goes in"},
    {UE("simultaneousAckNackAndCQI: no\n    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 1, "
        "simultaneousAckNackAndCQI: yes}"),
     "both as true and as false"},

    /* The library's refusals, also of what a profile or an alias brings. */
    {UE("cell: 1"), "f:5: ues[0].cell: "},
    {UE("cqi-ReportPeriodic:\n      setup:\n        CQI-PMI-ConfigIndex-r10: 317"),
     "f:7: ues[0].cqi-ReportPeriodic.cqi-pmi-ConfigIndex: 317 is reserved"},
    {UE("profile: p") "profiles:\n  p:\n    cqi-ReportModeAperiodic: rm30\n",
     "f:8: ues[0].cqi-ReportModeAperiodic: "},
    {UE("count: 3\n    stagger: 3\n    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 315}"),
     "317 is reserved"},

    {UE("profile: q") "profiles: {o: {}, p: {}}\n",
     "f:5: ues[0].profile: no such profile; the file has o, p"},
    {ONE_CELL "profiles:\n  unused: {rtni: 1}\n", "f:3: profiles.unused.rtni: unknown key"},
    {ONE_CELL "profiles:\n  p: {}\n  p: {}\n", "f:4: profiles.p: duplicate key"},
    {ONE_CELL "profiles: {p: {profile: p}}\n", "a profile cannot name another"},
    {UE("count: 3") "  - {rnti: 72, transmissionMode: 2}\n",
     "f:6: ues[1].rnti: 72 is taken by ues[0], on line 3"},
    {UE("count: 65500"), "f:5: ues[0].count: the RNTIs would run past the last"},

    {EVENTS("- {tti: 0, rnti: 71, pucch: 1}"), "f:7: events[0].rnti: no UE has RNTI 71"},
    {EVENTS("- {tti: -1, rnti: 70, pucch: 1}"), "events[0].tti: \"-1\" is not allowed"},
    {EVENTS("- {tti: 0, rnti: 70}"), "events[0]: nothing happens"},
    {EVENTS("- {tti: 0, rnti: 70, pucch: 1, missed: true}"), "give only one of"},
    {EVENTS("- {tti: 0, rnti: 70, confirm: true}"), "no reconfiguration of this UE is waiting"},
    {EVENTS("- {tti: 0, rnti: 70, activate: [2]}"), "activate: the UE has no sCellIndex 2"},
    {EVENTS("- {tti: 0, rnti: 70, uplink: {csi_request: 2, csi_request_bits: 1}}"),
     "needs more bits"},
    {EVENTS("- {tti: 0, rnti: 70, reconfigure: {rnti: 71}}"), "reconfigure.rnti: unknown key"},
    {EVENTS("- tti: 0\n  rnti: 70\n  reconfigure:\n    cqi-ReportModeAperiodic: rm30"),
     "f:10: events[0].reconfigure.cqi-ReportModeAperiodic: "},
    {EVENTS("- {tti: 9, rnti: 70, reconfigure: {}}\n- {tti: 8, rnti: 70, confirm: true}"),
     "f:8: events[1].tti: changes to a UE must come in order"},
};

START_TEST(the_message_names_the_cause)
{
    must_refuse(cases[_i].text, cases[_i].message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_message_names_the_cause, 0, COUNT_OF(cases));
}
