/* Keys reach the right fields. The vectors show that for the keys that they use. */
#include "scenario/describe.h"
#include "scenario/event.h"
#include "scenario/keys.h"
#include "scenario/loading.h"
#include "support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool fits(const option *row)
{
    size_t size = row->field.size;
    switch (row->kind) {
    case OPTION_BOOL:
        return size <= sizeof(bool);
    case OPTION_FLAG:
        return row->mask > 0 && row->mask < ldexp(1, 8 * (int)size);
    case OPTION_INTEGER:
        return size == 0 || row->max < ldexp(1, 8 * (int)size - (row->min < 0));
    case OPTION_OPTIONAL:
        return size == sizeof(ltecsi_optional);
    case OPTION_REAL:
        return size == sizeof(float) || size == sizeof(double);
    case OPTION_BITS:
        return size == sizeof(ltecsi_bits);
    default:
        return true;
    }
}

/* `whole` is the table of the mapping in which the rows stand. */
static void check_table(const option_table *whole, const option_table *table)
{
    for (size_t i = 0; i < table->n_options; i++) {
        const option *row = &table->options[i];
        if (row->table) {
            check_table(row->kind == OPTION_INLINE ? whole : row->table, row->table);
        }
        if (row->kind != OPTION_INLINE) {
            size_t offset = 0;
            ck_assert_msg(describe_find(whole, row->name, &offset) == row, "%s is there twice",
                          row->name);
            ck_assert_msg(row->help, "%s has no help", row->name);
            ck_assert_msg(fits(row), "%s does not fit its field", row->name);
        }
    }
}

START_TEST(every_key_is_unique_explained_and_fits_its_field)
{
    check_table(&scenario_table, &scenario_table);
}
END_TEST

START_TEST(a_cell_gets_its_channels)
{
    scenario loaded = must_load(
        "cells:\n"
        "- {dl-Bandwidth: 50, ul-Bandwidth: n25, antennaPortsCount: 4, physCellId: 503, p-b: 2,\n"
        "   csi-RS-Power: -3, nB: halfT, cyclicPrefix: extended,\n"
        "   phich-Config: {phich-Duration: extended, phich-Resource: one},\n"
        "   mbsfn-SubframeConfigList: [\n"
        "     {radioframeAllocationPeriod: n2, subframeAllocation: 100001},\n"
        "     {radioframeAllocationPeriod: 8, radioframeAllocationOffset: 3,\n"
        "      subframeAllocation: {fourFrames: 0xC00001}}]}\n");
    const ltecsi_cell_config *cell = loaded.cells;
    ck_assert(cell->ul_prbs == 25 && cell->phys_cell_id == 503 && cell->extended_cp);
    ck_assert(cell->phich_extended_duration && cell->phich_resource == LTECSI_PHICH_ONE);
    ck_assert(cell->pdsch.p_b == 2 && cell->pdsch.csi_rs_power_db == -3);
    ck_assert_int_eq(cell->pdsch.paging, LTECSI_PAGING_HALF_T);
    const ltecsi_mbsfn_pattern *mbsfn = cell->pdsch.mbsfn;
    ck_assert(mbsfn[0].period == 2 && !mbsfn[0].four_frames && mbsfn[0].allocation == 0x21);
    ck_assert(mbsfn[1].offset == 3 && mbsfn[1].four_frames && mbsfn[1].allocation == 0xC00001);
    scenario_free(&loaded);
}
END_TEST

START_TEST(a_ue_gets_its_pdsch_and_pucch)
{
    scenario loaded = must_load(
        ONE_CELL
        "ues:\n"
        "- {rnti: 70, transmissionMode: 10, p-a: dB-4dot77, nomPDSCH-RS-EPRE-Offset: -1,\n"
        "   measGapConfig: {gp1: 79}, pucch-Format: format3, simultaneousPUCCH-PUSCH: true,\n"
        "   csi-RS-ConfigNZP: {antennaPortsCount: an2, resourceConfig: 5, subframeConfig: 7},\n"
        "   csi-RS-ConfigZP: {resourceConfigList: 0x2040, subframeConfig: 8},\n"
        "   re-MappingQCLConfig: {crs-PortsCount: n4, crs-FreqShift: 5, pdsch-Start: n3},\n"
        "   csi-Processes: {csi-ProcessId: 2, csi-RS-Ports: 2, p-C: -8, trigger01: on,\n"
        "     trigger11: on, trigger10: off, cqi-ReportModeAperiodic: rm30,\n"
        "     cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 0, cqi-PUCCH-ResourceIndex: 1185,\n"
        "                          simultaneousAckNackAndCQI: true}}}\n");
    const ltecsi_ue_config *ue = &loaded.ues[0].config;
    ck_assert(ue->category == 4 && ue->gaps.period == 80 && ue->gaps.offset == 79);
    ck_assert_int_eq(ue->pucch.harq_ack_format, LTECSI_HARQ_ACK_FORMAT_3);
    ck_assert(ue->pucch.simultaneous_pusch && ue->simultaneous_ack_and_cqi);
    ck_assert_uint_eq(ue->pcell.pucch_resource, 1185);
    const ltecsi_process_config *process = ue->pcell.processes;
    ck_assert_uint_eq(process->triggers, LTECSI_TRIGGER(1) | LTECSI_TRIGGER(3));
    ck_assert(process->id == 2 && process->p_c[0] == -8);
    const ltecsi_pdsch_config *pdsch = &ue->pcell.pdsch;
    ck_assert(pdsch->p_a == LTECSI_P_A_MINUS_4_77_DB && pdsch->nominal_offset == -1);
    ck_assert(!pdsch->no_uplink);
    ck_assert_uint_eq(pdsch->csi_rs.non_zero_power[0].resource_config, 5);
    ck_assert_uint_eq(pdsch->csi_rs.zero_power[0].resource_configs, 0x2040);
    ck_assert(pdsch->n_re_mapping_sets == 1 && pdsch->re_mapping_sets[0].pdsch_start == 3);
    scenario_free(&loaded);
}
END_TEST

START_TEST(a_ue_gets_its_harq_ack_resources)
{
    scenario loaded = must_load(
        "cells:\n"
        "- {dl-Bandwidth: 50, antennaPortsCount: 2, n1PUCCH-AN: 36,\n"
        "   tdd-Config: {subframeAssignment: 2, specialSubframePatterns: 7}}\n"
        "ues:\n"
        "- {rnti: 70, transmissionMode: 2, tdd-AckNackFeedbackMode: multiplexing}\n"
        "- {rnti: 71, transmissionMode: 2, pucch-Format: channelSelection,\n"
        "   n1PUCCH-AN-CS-List-r10: [[1, 2], [3, 2047]]}\n"
        "- {rnti: 72, transmissionMode: 2, pucch-Format: format5, n3PUCCH-AN-List: [549],\n"
        "   resourceConfiguration: [{startingPRB: 49, cdm-index: 1}], spatialBundlingPUSCH: "
        "true}\n");
    ck_assert(loaded.cells->n1_pucch_an == 36 && loaded.ues[0].config.harq_ack.tdd_multiplexing);
    const ltecsi_harq_ack_config *lists = &loaded.ues[1].config.harq_ack;
    ck_assert(lists->n_channel_selection == 2 && lists->channel_selection[0][1] == 2 &&
              lists->channel_selection[1][1] == 2047);
    lists = &loaded.ues[2].config.harq_ack;
    ck_assert(lists->n_format3 == 1 && lists->format3[0] == 549 && lists->spatial_bundling_pusch);
    ck_assert(lists->n_format45 == 1 && lists->format45[0].first_prb == 49 &&
              lists->format45[0].cdm_index == 1);
    scenario_free(&loaded);
}
END_TEST

START_TEST(the_two_kinds_of_trigger_differ_only_by_suffix)
{
    scenario loaded = must_load(
        ONE_CELL "ues:\n"
                 "- {rnti: 70, transmissionMode: 2, cqi-ReportModeAperiodic: rm30,\n"
                 "   aperiodicCSI-Trigger-r10: {trigger1-r10: 0x80, trigger2-r10: 0x00}}\n"
                 "- {rnti: 71, transmissionMode: 2, cqi-ReportModeAperiodic: rm30,\n"
                 "   aperiodicCSI-Trigger-v1310: {trigger6-r13: 0x80000000}}\n");
    ck_assert_uint_eq(loaded.ues[0].config.triggers[0].n_bits, 8);
    ck_assert_uint_eq(loaded.ues[1].config.triggers_3bit[5].n_bits, 32);
    scenario_free(&loaded);
}
END_TEST

START_TEST(one_entry_stamps_out_staggered_ues)
{
    scenario loaded = must_load(
        "cells: [&cell {dl-Bandwidth: 50, antennaPortsCount: 2}, *cell]\n"
        "ues:\n"
        "- {rnti: 100, count: 7, stagger: 3, name: phone, ue-Category: 6, transmissionMode: 2,\n"
        "   cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7},\n"
        "   sCells: {sCellIndex: 1, cell: 1, transmissionMode: 2, ul-Configuration: false,\n"
        "            cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 12}}}\n");
    ck_assert_uint_eq(loaded.n_ues, 7);
    for (uint16_t n = 0; n < 7; n++) {
        const scenario_ue *ue = scenario_find_ue(&loaded, 100 + n);
        ck_assert_ptr_eq(ue, &loaded.ues[n]);
        ck_assert_str_eq(ue->name, "phone");
        const ltecsi_ue_config *config = &ue->config;
        ck_assert_uint_eq(config->pcell.processes[0].periodic.indices[0].cqi_pmi.value, 7 + n % 3);
        ck_assert_uint_eq(config->scells->processes[0].periodic.indices[0].cqi_pmi.value,
                          12 + n % 3);
        ck_assert(config->scells->pdsch.no_uplink);
    }
    ck_assert_ptr_null(scenario_find_ue(&loaded, 107));
    scenario_free(&loaded);
}
END_TEST

START_TEST(a_reconfiguration_builds_on_the_last_confirmed_one)
{
    scenario loaded = must_load(
        ONE_CELL "ues: {rnti: 70, count: 2, transmissionMode: 2, cqi-ReportModeAperiodic: rm30}\n"
                 "events:\n"
                 "- {tti: 1, rnti: 71, reconfigure: {transmissionMode: 3}, confirm: true}\n"
                 "- {tti: 2, rnti: 71, reconfigure: {ue-Category: 2}, cancel: true}\n"
                 "- {tti: 3, rnti: 71, reconfigure: {cqi-ReportModeAperiodic: release}}\n");
    const ltecsi_ue_config *last = loaded.events[2].config;
    ck_assert(last->rnti == 71 && last->pcell.transmission_mode == 3 && last->category == 4);
    ck_assert_int_eq(last->pcell.processes[0].aperiodic_mode, LTECSI_APERIODIC_OFF);
    ck_assert_uint_eq(loaded.ues[1].config.pcell.transmission_mode, 2);
    scenario_free(&loaded);
}
END_TEST

static bool load_policy(const char *text, policy *out, scenario_error *error)
{
    char path[] = "/tmp/ltecsi-policy-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    ck_assert_ptr_nonnull(file);
    fputs(text, file);
    fclose(file);
    bool valid = policy_load(path, out, error);
    unlink(path);
    return valid;
}

START_TEST(a_policy_file_loads_alone)
{
    policy loaded;
    scenario_error error;
    ck_assert(load_policy("scheduler: {policy: qos, fairness: 0.5, max_grants: 8}\n"
                          "link: {adapter: cqi-table, wideband_only: yes}\n",
                          &loaded, &error));
    ck_assert(loaded.sched.policy == LTECSI_POLICY_QOS && loaded.sched.max_grants == 8);
    ck_assert_float_eq(loaded.sched.fairness, 0.5F);
    ck_assert(!loaded.sched.small_grants);
    ck_assert(loaded.link.adapter == LTECSI_ADAPTER_CQI_TABLE && loaded.link.wideband_only);

    ck_assert(!load_policy("scheduler:\n  max_grants: 2\n  fairness: 9\n", &loaded, &error));
    ck_assert_uint_eq(error.line, 3);
    ck_assert_uint_eq(loaded.sched.max_grants, 8);
}
END_TEST

static ltecsi_enb *create_with(const char *section, const char *key, double value)
{
    char text[256];
    snprintf(text, sizeof text, ONE_CELL "%s: {%s: %g}\n", section, key, value);
    scenario loaded = must_load(text);
    ltecsi_enb *enb;
    scenario_error error;
    bool created = scenario_create_enb(&loaded, &enb, &error);
    ck_assert_msg(created, "%s", error.message);
    scenario_free(&loaded);
    return enb;
}

START_TEST(the_library_takes_the_whole_range_of_each_policy_key)
{
    const option *section = &policy_table.options[_i];
    for (size_t i = 0; i < section->table->n_options; i++) {
        const option *row = &section->table->options[i];
        if (row->kind == OPTION_INTEGER || row->kind == OPTION_REAL) {
            ltecsi_enb_destroy(create_with(section->name, row->name, row->min));
            ltecsi_enb_destroy(create_with(section->name, row->name, row->max));
        }
        for (const option_choice *choice = row->choices; choice && choice->name; choice++) {
            ck_assert_str_eq(choice->name, _i == 0 ? ltecsi_policy_name(choice->value)
                                                   : ltecsi_adapter_name(choice->value));
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_key_is_unique_explained_and_fits_its_field);
    tcase_add_test(tests, a_cell_gets_its_channels);
    tcase_add_test(tests, a_ue_gets_its_pdsch_and_pucch);
    tcase_add_test(tests, a_ue_gets_its_harq_ack_resources);
    tcase_add_test(tests, the_two_kinds_of_trigger_differ_only_by_suffix);
    tcase_add_test(tests, one_entry_stamps_out_staggered_ues);
    tcase_add_test(tests, a_reconfiguration_builds_on_the_last_confirmed_one);
    tcase_add_test(tests, a_policy_file_loads_alone);
    tcase_add_loop_test(tests, the_library_takes_the_whole_range_of_each_policy_key, 0, 2);
}
