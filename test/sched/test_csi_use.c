/* What each kind of CSI does to a grant. */
#include "sched/rig.h"

static const ltecsi_sched_options usual = {0};

/* For 50 PRBs: nine subbands of two RBGs. */
static ltecsi_report with_subbands(ltecsi_report report, const int cqis[9])
{
    report.type = LTECSI_MODE_3_0;
    report.fields |= LTECSI_FIELD_SUBBAND_CQI;
    report.subband_prbs = 6;
    report.n_subbands = 9;
    for (int subband = 0; subband < 9; subband++) {
        report.subband_cqi[0][subband] = cqis[subband];
    }
    return report;
}

START_TEST(each_mode_has_its_format_after_the_first_report)
{
    /* TS 36.213 Table 7.1-5, on four ports. */
    static const struct {
        ltecsi_dci_format format;
        ltecsi_scheme scheme;
        int rank;
        bool pmi;
    } modes[] = {
        [2] = {LTECSI_DCI_1, LTECSI_SCHEME_DIVERSITY, 1, false},
        [3] = {LTECSI_DCI_2A, LTECSI_SCHEME_LARGE_DELAY_CDD, 2, false},
        [4] = {LTECSI_DCI_2, LTECSI_SCHEME_CLOSED_LOOP, 2, true},
        [5] = {LTECSI_DCI_1D, LTECSI_SCHEME_MULTI_USER, 1, true},
        [6] = {LTECSI_DCI_1B, LTECSI_SCHEME_CLOSED_LOOP, 1, true},
        [7] = {LTECSI_DCI_1, LTECSI_SCHEME_PORT_5, 1, false},
        [8] = {LTECSI_DCI_2B, LTECSI_SCHEME_DMRS, 2, true},
        [9] = {LTECSI_DCI_2C, LTECSI_SCHEME_DMRS, 2, true},
        [10] = {LTECSI_DCI_2D, LTECSI_SCHEME_DMRS, 2, true},
    };
    rig *host = rig_start(air_fdd(50, 4), usual);
    rig_add(host, rig_ue(1, _i), -1, LTECSI_FULL_BUFFER);
    ck_assert_int_eq(rig_only_grant(host)->dci.format, LTECSI_DCI_1A);

    ltecsi_report report = modes[_i].pmi ? rig_precoded(modes[_i].rank, 10, 6) : rig_wideband(10);
    report.rank = modes[_i].rank;
    report.fields |= report.rank > 1 ? LTECSI_FIELD_RI : 0;
    rig_submit(host, 1, report);
    const ltecsi_grant *grant = rig_only_grant(host);
    ck_assert_int_eq(grant->transmission.scheme, modes[_i].scheme);
    ck_assert_uint_eq(grant->transmission.rbg_i2[0], modes[_i].pmi ? 6 : 0);

    const ltecsi_dci_context context = {.n_prbs = 50, .crs_ports = 4, .transmission_mode = _i};
    ltecsi_dci read;
    ltecsi_mimo mimo;
    ck_ok(ltecsi_dci_unpack(&context, modes[_i].format, false,
                            (ltecsi_bits){grant->dci_bytes, grant->dci_bits}, &read));
    ck_ok(ltecsi_dci_get_mimo(&context, &read, false, &mimo));
    ck_assert_int_eq(mimo.scheme, modes[_i].scheme);
    ck_assert_int_eq(mimo.layers, modes[_i].rank);
    ck_assert_uint_eq(read.blocks[0].mcs, grant->transmission.blocks[0].mcs);
}
END_TEST

START_TEST(eight_layers_split_evenly_and_keep_off_the_pbch)
{
    rig *host = rig_start(air_fdd(100, 2), usual);
    ltecsi_ue_config ue = rig_ue(1, 9);
    ue.category = 8;
    ue.pcell.processes[0].csi_rs_ports[0] = 8;
    rig_add(host, ue, -1, LTECSI_FULL_BUFFER);
    ltecsi_report report = rig_precoded(8, 12, 0);
    report.fields = LTECSI_FIELD_CQI | LTECSI_FIELD_RI | LTECSI_FIELD_I1 | LTECSI_FIELD_I2;
    host->tti = 10;
    rig_submit(host, 1, report);
    const ltecsi_grant *grant = rig_only_grant(host);
    ck_assert_uint_eq(grant->dci.antenna_ports, 7); /* TS 36.212 Table 5.3.3.1.5C-1 */
    ck_assert_uint_eq(grant->transmission.blocks[1].layers, 4);
    ck_assert_uint_eq(grant->rbgs, 0x1ffffff & ~(7 << 11));
}
END_TEST

START_TEST(a_cqi_without_its_precoder_leaves_the_ue_in_fallback)
{
    rig *host = rig_start(air_fdd(50, 2), usual);
    rig_add(host, rig_ue(1, 9), 12, LTECSI_FULL_BUFFER);
    ck_assert_int_eq(rig_only_grant(host)->dci.format, LTECSI_DCI_1A);
}
END_TEST

START_TEST(ues_get_the_subbands_that_they_like)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    rig_add(host, rig_ue(1, 1), -1, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(2, 1), -1, LTECSI_FULL_BUFFER);
    rig_submit(host, 1, with_subbands(rig_wideband(9), (int[]){11, 11, 8, 8, 8, 8, 8, 11, 11}));
    rig_submit(host, 2, with_subbands(rig_wideband(9), (int[]){8, 8, 11, 11, 11, 11, 11, 8, 8}));
    rig_step(host);
    ck_assert_uint_eq(rig_grant_of(host, 1)->rbgs, 0x1c00f);
    ck_assert_uint_eq(rig_grant_of(host, 2)->rbgs, 0x03ff0);
    ck_assert_uint_eq(rig_grant_of(host, 2)->transmission.blocks[0].modulation_order, 6);
}
END_TEST

START_TEST(a_small_packet_takes_one_of_the_best_rbgs)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    rig_add(host, rig_ue(1, 1), -1, 100);
    rig_submit(host, 1, with_subbands(rig_wideband(10), (int[]){9, 11, 11, 12, 11, 9, 9, 9, 10}));
    const uint32_t rbgs = rig_only_grant(host)->rbgs;
    ck_assert(rbgs == 1 << 6 || rbgs == 1 << 7);
}
END_TEST

START_TEST(subband_precoders_are_confirmed_only_for_a_report_that_both_sides_hold)
{
    rig *host = rig_start(air_fdd(25, 2), usual);
    ltecsi_ue_config ue = rig_ue(AIR_RNTI, 6);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM12;
    rig_add(host, ue, -1, LTECSI_FULL_BUFFER);
    air_pusch(host->enb, 8, "", "1010 00 01 10 11 11 11 11");
    host->tti = 11;
    ck_assert(!rig_only_grant(host)->dci.pmi_confirmation);
    ck_assert_uint_eq(host->schedules[0].grants[0].dci.precoding_info, 3);
    const ltecsi_grant *grant = rig_only_grant(host);
    ck_assert(grant->dci.pmi_confirmation);
    ck_assert_uint_eq(grant->transmission.rbg_i2[2], 1);
    const ltecsi_uplink asked = {.pusch = true, .csi_request = 1};
    ck_ok(ltecsi_csi_missed(host->enb, AIR_RNTI, 9, &asked));
    ck_assert(!rig_only_grant(host)->dci.pmi_confirmation);
}
END_TEST

START_TEST(a_report_on_a_short_pusch_ends_the_confirmation)
{
    rig *host = rig_start(air_fdd(25, 2), usual);
    ltecsi_ue_config ue = rig_ue(AIR_RNTI, 6);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM12;
    ue.pcell.short_tti.length = LTECSI_SHORT_TTI_SUBSLOT;
    rig_add(host, ue, -1, LTECSI_FULL_BUFFER);
    air_pusch(host->enb, 8, "", "1010 00 01 10 11 11 11 11");
    host->tti = 14;
    ck_assert(rig_only_grant(host)->dci.pmi_confirmation);
    const ltecsi_indication heard = {
        .rnti = AIR_RNTI,
        .tti = 10,
        .uplink = {.pusch = true, .csi_request = 1, .short_tti = true},
        .cqi = air_bits("1010 11 10 01"),
    };
    ck_ok(_i == 0 ? ltecsi_csi_receive(host->enb, &heard, NULL)
                  : ltecsi_csi_missed(host->enb, AIR_RNTI, heard.tti, &heard.uplink));
    ck_assert(!rig_only_grant(host)->dci.pmi_confirmation);
}
END_TEST

START_TEST(the_cri_picks_the_beam)
{
    rig *host = rig_start(air_fdd(50, 2), usual);
    ltecsi_ue_config ue = rig_ue(1, 9);
    ue.pcell.processes[0].emimo_type = LTECSI_EMIMO_CLASS_B;
    ue.pcell.processes[0].csi_rs_ports[1] = 2;
    rig_add(host, ue, -1, LTECSI_FULL_BUFFER);
    ltecsi_report report = rig_precoded(1, 9, 3);
    report.fields |= LTECSI_FIELD_CRI;
    report.cri = 1;
    rig_submit(host, 1, report);
    const ltecsi_transmission *sent = &rig_only_grant(host)->transmission;
    ck_assert(sent->cri == 1 && sent->codebook.ports == 2 && sent->pmi.i2 == 3);
}
END_TEST

START_TEST(the_best_process_picks_the_point_and_its_re_mapping)
{
    rig *host = rig_start(air_fdd(50, 2), usual);
    ltecsi_ue_config ue = rig_ue(1, 10);
    ue.pcell.n_processes = 3;
    for (int index = 1; index < 3; index++) {
        ue.pcell.processes[index] = ue.pcell.processes[0];
        ue.pcell.processes[index].id = index + 1;
    }
    ue.pcell.pdsch.n_re_mapping_sets = 2;
    ue.pcell.pdsch.re_mapping_sets[1] =
        (ltecsi_re_mapping_set){.crs_ports = 1, .pdsch_start = 3, .process_id = 2};
    rig_add(host, ue, -1, LTECSI_FULL_BUFFER);
    for (int id = 1; id <= 3; id++) {
        /* The third is best, but no set says where its PDSCH would be. */
        ltecsi_report report = rig_precoded(1, 4 * id, 0);
        report.source.process = id;
        rig_submit(host, 1, report);
    }
    const ltecsi_grant *grant = rig_only_grant(host);
    ck_assert_uint_eq(grant->transmission.process, 2);
    ck_assert_uint_eq(grant->dci.re_mapping_set, 1);
    ck_assert_uint_eq(grant->first_symbol, 3);
}
END_TEST

START_TEST(a_victim_is_served_in_the_protected_subframes)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    ltecsi_ue_config victim = rig_ue(1, 1);
    victim.pcell.processes[0].subframe_sets = (ltecsi_subframe_sets){
        .set1 = air_bits("10101010 10101010 10101010 10101010 10101010"),
        .set2 = air_bits("01010101 01010101 01010101 01010101 01010101"),
    };
    rig_add(host, victim, 12, LTECSI_FULL_BUFFER);
    ltecsi_report jammed = rig_wideband(2);
    jammed.source.set = 1;
    rig_submit(host, 1, jammed);
    rig_add(host, rig_ue(2, 1), 12, LTECSI_FULL_BUFFER);
    rig_run(host, 51);
    for (int tti = 52; tti < 100; tti++) {
        ck_assert_uint_eq(rig_only_grant(host)->transmission.rnti, tti % 2 ? 2 : 1);
    }
}
END_TEST

static rig *aggregated(int category, uint32_t bytes)
{
    rig *host = rig_start(air_fdd(100, 1), usual);
    ltecsi_ue_config ue = rig_ue(1, 1);
    ue.category = category;
    ue.scells = &(ltecsi_serving_cell_config){.scell_index = 1, .cell = 1, .transmission_mode = 1};
    ue.n_scells = 1;
    rig_add(host, ue, 15, bytes);
    ck_ok(ltecsi_ue_activate_scell(host->enb, 1, 1, true, 0));
    ltecsi_report report = rig_wideband(15);
    report.source.serving_cell = 1;
    rig_submit(host, 1, report);
    host->n_cells = 2;
    return host;
}

START_TEST(carriers_share_the_buffer_and_the_category)
{
    rig *host = aggregated(3, 30000);
    rig_step(host);
    ck_assert_uint_gt(host->new_bytes[1], 75376 / 8);
    ck_assert_uint_le(host->new_bytes[1], 102048 / 8);
    ck_ok(ltecsi_ue_activate_scell(host->enb, 1, 1, false, 2));
    rig_step(host);
    ck_assert_uint_eq(host->schedules[1].n_grants, 0);
    rig_run(host, 20);
    ck_assert_uint_eq(rig_counters(host, 1).delivered_bytes, 30000);
}
END_TEST

START_TEST(what_a_ue_gets_on_one_carrier_counts_on_the_other)
{
    rig *host = aggregated(6, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(2, 1), 15, LTECSI_FULL_BUFFER);
    rig_run(host, 1000);
    ck_assert_double_eq_tol((double)host->new_bytes[1] / (double)host->new_bytes[2], 1, 0.03);
}
END_TEST

/* With two ports, PMIs 0 and 1 are orthogonal. */
static rig *two_users(int mode, int second_pmi)
{
    rig *host = rig_start(air_fdd(50, 2), (ltecsi_sched_options){.multi_user = true});
    for (int rnti = 1; rnti <= 2; rnti++) {
        rig_add(host, rig_ue(rnti, mode), -1, LTECSI_FULL_BUFFER);
        rig_submit(host, rnti, rig_precoded(1, 11, rnti == 1 ? 0 : second_pmi));
    }
    return host;
}

START_TEST(only_ues_with_precoders_apart_are_paired)
{
    const int mode = _i ? 8 : 5;
    ck_assert_uint_eq(rig_only_grant(two_users(mode, 0))->paired_rnti, 0);
    const ltecsi_schedule *schedule = rig_step(two_users(mode, 1));
    const ltecsi_grant *first = &schedule->grants[0], *second = &schedule->grants[1];
    ck_assert_uint_eq(schedule->n_grants, 2);
    ck_assert_uint_eq(first->rbgs, second->rbgs);
    ck_assert_uint_eq(first->paired_rnti, second->transmission.rnti);
    ck_assert(first->transmission.half_power && second->transmission.half_power);
    /* Format 2B names port 8 in the NDI of the disabled block: TS 36.212 Table 5.3.3.1.5B-1. */
    ck_assert(mode == 5 ? !first->dci.full_power && !second->dci.full_power
                        : !first->dci.blocks[1].ndi && second->dci.blocks[1].ndi);
}
END_TEST

static bool pairs_fail(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    return grant->paired_rnti == 0 || rig_all_nack(grant, results);
}

START_TEST(pairing_that_fails_is_given_up)
{
    rig *host = two_users(5, 1);
    host->answer = pairs_fail;
    rig_run(host, 2000);
    ck_assert_uint_lt(rig_counters(host, 0).first_nacks, 200);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_mode_has_its_format_after_the_first_report, 2, 11);
    tcase_add_test(tests, eight_layers_split_evenly_and_keep_off_the_pbch);
    tcase_add_test(tests, a_cqi_without_its_precoder_leaves_the_ue_in_fallback);
    tcase_add_test(tests, ues_get_the_subbands_that_they_like);
    tcase_add_test(tests, a_small_packet_takes_one_of_the_best_rbgs);
    tcase_add_test(tests, subband_precoders_are_confirmed_only_for_a_report_that_both_sides_hold);
    tcase_add_loop_test(tests, a_report_on_a_short_pusch_ends_the_confirmation, 0, 2);
    tcase_add_test(tests, the_cri_picks_the_beam);
    tcase_add_test(tests, the_best_process_picks_the_point_and_its_re_mapping);
    tcase_add_test(tests, a_victim_is_served_in_the_protected_subframes);
    tcase_add_test(tests, carriers_share_the_buffer_and_the_category);
    tcase_add_test(tests, what_a_ue_gets_on_one_carrier_counts_on_the_other);
    tcase_add_loop_test(tests, only_ues_with_precoders_apart_are_paired, 0, 2);
    tcase_add_test(tests, pairing_that_fails_is_given_up);
}
