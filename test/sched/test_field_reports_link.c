/* Faults of link adaptation and HARQ that users of other eNBs have hit. Sizes are those of
 * TS 36.213 Table 7.1.7.2.1-1, and every schedule also passes the grant checker. */
#include "sched/checked_rig.h"

static const ltecsi_sched_options usual = {0};

static const ltecsi_block *first_block(const ltecsi_grant *grant)
{
    return &grant->transmission.blocks[0];
}

static void limit_mcs(rig *host, int max_mcs)
{
    const ltecsi_link_options options = {.adapter = LTECSI_ADAPTER_CQI_TABLE, .max_mcs = max_mcs};
    ck_ok(ltecsi_link_configure(host->enb, &options, NULL));
}

/* The library's own choice of adapter, where the rig names one. */
static void use_default_adapter(rig *host)
{
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){0}, NULL));
}

static void keep_only_rbgs(rig *host, int first, int count)
{
    host->subframe.reserved_rbgs = ~(((1U << count) - 1) << first) & ((1U << 25) - 1);
}

/* For each modulation, on fewer, as many and more PRBs than the first transmission had. */
START_TEST(a_retransmission_on_other_prbs_keeps_its_size_and_ndi)
{
    static const struct {
        int mcs, tbs;       /* on 24 PRBs */
        int mcs_on_20_prbs; /* where only the first size exists */
    } firsts[] = {{5, 2088, 6}, {13, 5544, 30}, {20, 9528, 31}};
    for (int n_rbgs = 5; n_rbgs <= 10; n_rbgs++) {
        rig *host = checked_start(air_fdd(100, 1), usual, rig_all_nack);
        limit_mcs(host, firsts[_i].mcs);
        checked_add(host, rig_ue(AIR_RNTI, 1), 15, LTECSI_FULL_BUFFER);
        keep_only_rbgs(host, 0, 6);
        const ltecsi_grant first = *checked_only_grant(host);
        ck_assert_uint_eq(first_block(&first)->tbs_bits, firsts[_i].tbs);
        limit_mcs(host, 0);
        rig_buffer(host, AIR_RNTI, RIG_BEARER, 0);
        checked_run(host, 7);
        keep_only_rbgs(host, 15, n_rbgs);
        const ltecsi_grant *again = checked_only_grant(host);
        ck_assert_uint_eq(again->contents[0].attempt, 2);
        ck_assert_uint_eq(first_block(again)->tbs_bits, firsts[_i].tbs);
        ck_assert_uint_eq(again->dci.harq_process, first.dci.harq_process);
        ck_assert(again->dci.blocks[0].ndi == first.dci.blocks[0].ndi);
        ck_assert(n_rbgs > 5 || again->dci.blocks[0].mcs == firsts[_i].mcs_on_20_prbs);
    }
}
END_TEST

START_TEST(each_mode_with_two_codewords_reaches_the_peak_of_category_4)
{
    const int mode = 3 + _i;
    rig *host = checked_start(air_fdd(100, 2), usual, NULL);
    ltecsi_ue_config ue = rig_ue(AIR_RNTI, mode);
    ue.pcell.processes[0].periodic = air_periodic(7, 1);
    checked_add(host, ue, -1, LTECSI_FULL_BUFFER);
    air_pucch(host->enb, 9, "1");
    air_pucch(host->enb, 10, mode == 3 ? "1111" : "1111 000 0");
    host->tti = 21;
    const ltecsi_grant *grant = checked_only_grant(host);
    ck_assert_uint_eq(host->schedules[0].cfi, 1);
    ck_assert_int_eq(grant->dci.format, mode == 3 ? LTECSI_DCI_2A : LTECSI_DCI_2);
    ck_assert_uint_eq(grant->transmission.blocks[0].tbs_bits, 75376);
    ck_assert_uint_eq(grant->transmission.blocks[1].tbs_bits, 75376);
}
END_TEST

START_TEST(every_precoder_of_four_ports_has_its_precoding_information)
{
    /* TS 36.212 Table 5.3.3.1.5-5: the value of TPMI 0. So rank 1 with PMI 6 is 7. */
    static const int first_value[] = {[1] = 1, [2] = 0, [3] = 17, [4] = 34};
    const int rank = _i;
    for (int pmi = 0; pmi < 16; pmi++) {
        rig *host = checked_start(air_fdd(50, 4), usual, NULL);
        ltecsi_ue_config ue = rig_ue(AIR_RNTI, 4);
        ue.category = 5;
        checked_add(host, ue, -1, LTECSI_FULL_BUFFER);
        rig_submit(host, AIR_RNTI, rig_precoded(rank, 12, pmi));
        const ltecsi_grant *grant = checked_only_grant(host);
        ck_assert_uint_eq(grant->dci.precoding_info, first_value[rank] + pmi);
        ck_assert(grant->dci.blocks[1].enabled == (rank > 1));
    }
}
END_TEST

static int highest_decodable_mcs;

static bool decode_up_to_an_mcs(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    const bool too_high =
        grant->contents[0].attempt == 1 && first_block(grant)->mcs > highest_decodable_mcs;
    results[0] = too_high ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    return true;
}

/* The TTIs until new data goes at MCS 10 or below, while the UE goes on reporting CQI 15. */
static int time_to_descend(rig *host, int good_ttis)
{
    for (int tti = -good_ttis; tti < 1000; tti++) {
        highest_decodable_mcs = tti < 0 ? 28 : 10;
        if (tti % 10 == 0) {
            rig_submit(host, AIR_RNTI, rig_wideband(15));
        }
        const ltecsi_grant *grant = checked_step(host)->grants;
        if (grant->contents[0].attempt == 1 && first_block(grant)->mcs <= 10) {
            return tti;
        }
    }
    ck_abort_msg("the MCS did not fall");
}

static rig *overconfident_ue(int adapter)
{
    rig *host = checked_start(air_fdd(50, 1), usual, decode_up_to_an_mcs);
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){.adapter = adapter}, NULL));
    checked_add(host, rig_ue(AIR_RNTI, 1), 15, LTECSI_FULL_BUFFER);
    return host;
}

START_TEST(the_mcs_falls_under_a_stuck_cqi_however_long_all_went_well)
{
    const int after_few_acks = time_to_descend(overconfident_ue(_i), 100);
    rig *host = overconfident_ue(_i);
    ck_assert_int_le(time_to_descend(host, 10000), after_few_acks + after_few_acks / 4 + 16);
    const ltecsi_sched_counters before = rig_counters(host, AIR_RNTI);
    for (int round = 0; round < 200; round++) {
        rig_submit(host, AIR_RNTI, rig_wideband(15));
        checked_run(host, 10);
    }
    const ltecsi_sched_counters after = rig_counters(host, AIR_RNTI);
    ck_assert_uint_gt(after.first_acks - before.first_acks,
                      4 * (after.first_nacks - before.first_nacks));
}
END_TEST

static int next_new_mcs(rig *host)
{
    for (int tti = 0; tti < 200; tti++) {
        const ltecsi_schedule *schedule = checked_step(host);
        if (schedule->n_grants > 0 && schedule->grants[0].contents[0].attempt == 1) {
            return first_block(&schedule->grants[0])->mcs;
        }
    }
    ck_abort_msg("no process came free");
}

/* In FDD, and in each TDD configuration. */
START_TEST(without_any_harq_feedback_the_mcs_follows_the_cqi)
{
    const ltecsi_cell_config cell = _i == 7 ? air_fdd(50, 1) : air_tdd(50, 1, _i, 0);
    rig *host = checked_start(cell, usual, rig_silence);
    use_default_adapter(host);
    checked_add(host, rig_ue(AIR_RNTI, 1), 15, LTECSI_FULL_BUFFER);
    ck_assert_int_ge(next_new_mcs(host), 26);
    for (int round = 0; round < 60; round++) {
        rig_submit(host, AIR_RNTI, rig_wideband(4));
        checked_run(host, 10);
    }
    /* CQI 4 is QPSK at 0.60 bits an RE; MCS 3 to 5 lie around that. */
    const int mcs = next_new_mcs(host);
    ck_assert(mcs >= 2 && mcs <= 5);
    const ltecsi_sched_counters counters = rig_counters(host, AIR_RNTI);
    ck_assert_uint_gt(counters.new_blocks, 16);
    ck_assert_uint_ge(counters.timeouts + 16, counters.grants);
}
END_TEST

static bool two_layers_work;

static bool decode_by_layers(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    const bool decoded = grant->transmission.layers == 1 || two_layers_work;
    results[0] = results[1] = decoded ? LTECSI_HARQ_ACK : LTECSI_HARQ_NACK;
    return true;
}

static int ttis_on_two_layers(rig *host, int mode, int ttis)
{
    ltecsi_report report = rig_precoded(2, 12, 0);
    if (mode == 3) {
        report = rig_wideband(12);
        report.fields |= LTECSI_FIELD_RI;
        report.rank = 2;
    }
    int count = 0;
    for (int tti = 0; tti < ttis; tti++) {
        if (tti % 10 == 0) {
            rig_submit(host, AIR_RNTI, report);
        }
        const ltecsi_schedule *schedule = checked_step(host);
        count += schedule->n_grants > 0 && schedule->grants[0].transmission.layers == 2;
    }
    return count;
}

START_TEST(a_reported_rank_that_never_works_is_left_and_probed_again)
{
    static const int modes[] = {3, 4, 8, 9};
    rig *host = checked_start(air_fdd(50, 2), usual, decode_by_layers);
    use_default_adapter(host);
    checked_add(host, rig_ue(AIR_RNTI, modes[_i]), -1, LTECSI_FULL_BUFFER);
    two_layers_work = false;
    ck_assert_int_eq(ttis_on_two_layers(host, modes[_i], 1), 1);
    ttis_on_two_layers(host, modes[_i], 1000);
    const int probes = ttis_on_two_layers(host, modes[_i], 3000);
    ck_assert_int_gt(probes, 0);
    ck_assert_int_lt(probes, 600);
    two_layers_work = true;
    ttis_on_two_layers(host, modes[_i], 4000);
    ck_assert_int_gt(ttis_on_two_layers(host, modes[_i], 500), 450);
}
END_TEST

static rig *best_cqi_in(ltecsi_cell_config cell, ltecsi_tti tti, int cfi, uint32_t bytes)
{
    rig *host = checked_start(cell, usual, NULL);
    checked_add(host, rig_ue(AIR_RNTI, cell.crs_ports), 15, bytes);
    host->tti = tti;
    host->subframe.cfi = cfi;
    return host;
}

START_TEST(the_reported_cases_of_a_code_rate_above_the_limit)
{
    const ltecsi_grant *grant = checked_only_grant(best_cqi_in(air_fdd(6, 1), 10, 2, 160));
    ck_assert_uint_eq(grant->transmission.n_res, 336);
    ck_assert_uint_eq(first_block(grant)->mcs, 17);
    grant = checked_only_grant(best_cqi_in(air_fdd(100, 2), 1, 3, LTECSI_FULL_BUFFER));
    ck_assert_uint_eq(grant->transmission.n_res, 12000);
    ck_assert_uint_eq(first_block(grant)->mcs, 27);
    ck_assert_uint_eq(first_block(grant)->tbs_bits, 63776);
}
END_TEST

/* The checker holds each to 0.93. A buffer of every length meets the subframes with fewest REs. */
START_TEST(no_buffer_length_lowers_the_mcs_into_a_higher_code_rate)
{
    const ltecsi_cell_config cells[] = {air_fdd(6, 1), air_fdd(15, 2), air_tdd(6, 2, 1, 9),
                                        air_tdd(15, 1, 0, 1)};
    rig *host = best_cqi_in(cells[_i], 10, cells[_i].duplex == LTECSI_FDD ? 2 : 1, 0);
    for (uint32_t bytes = 1; bytes <= 400; bytes++) {
        for (int subframe = 0; subframe < 10; subframe++) {
            rig_buffer(host, AIR_RNTI, RIG_BEARER, bytes);
            const uint32_t n_grants = checked_step(host)->n_grants;
            ck_assert(subframe != 0 || n_grants == 1);
        }
    }
}
END_TEST

static ltecsi_ue_config ue_with_256qam(void)
{
    ltecsi_ue_config ue = rig_ue(AIR_RNTI, 1);
    ue.category = 11;
    ue.pcell.alt_cqi_table = LTECSI_ALT_CQI_ALL_SUBFRAMES;
    return ue;
}

START_TEST(the_256qam_table_reaches_its_top_and_spares_format_1a)
{
    rig *host = checked_start(air_fdd(100, 1), usual, NULL);
    checked_add(host, ue_with_256qam(), 15, LTECSI_FULL_BUFFER);
    const ltecsi_grant *grant = checked_only_grant(host);
    ck_assert(grant->dci.format == LTECSI_DCI_1 && first_block(grant)->mcs == 27);
    ck_assert_uint_eq(first_block(grant)->tbs_bits, 97896);
    ck_ok(ltecsi_sched_set_fallback(host->enb, AIR_RNTI, true));
    grant = checked_only_grant(host);
    ck_assert(grant->dci.format == LTECSI_DCI_1A && first_block(grant)->mcs == 28);
    ck_assert_uint_eq(first_block(grant)->tbs_bits, 75376);
    limit_mcs(host, 27);
    ck_assert_uint_eq(first_block(checked_only_grant(host))->tbs_bits, 63776);
}
END_TEST

static bool fail_at_99_and_128(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    const ltecsi_tti tti = grant->transmission.tti;
    results[0] = tti == 99 || tti == 128 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    return true;
}

/* Switching 256QAM on, and off. A block crosses each end of the reconfiguration. */
START_TEST(a_new_mcs_table_waits_for_the_ue_and_blocks_keep_their_size)
{
    ltecsi_ue_config configs[] = {ue_with_256qam(), ue_with_256qam()};
    configs[_i].pcell.alt_cqi_table = LTECSI_ALT_CQI_OFF;
    rig *host = checked_start(air_fdd(100, 1), usual, fail_at_99_and_128);
    checked_add(host, configs[0], 11, LTECSI_FULL_BUFFER);
    host->tti = 99;
    const uint32_t before = first_block(checked_only_grant(host))->tbs_bits;
    ck_ok(ltecsi_ue_reconfigure(host->enb, &configs[1], NULL));
    ck_assert(checker_reconfigure(checked_checker(), &configs[1]));
    ltecsi_grant grants[140];
    while (host->tti < 140) {
        if (host->tti == 130) {
            ck_ok(ltecsi_ue_confirm(host->enb, AIR_RNTI));
            checker_confirm(checked_checker(), AIR_RNTI);
            rig_submit(host, AIR_RNTI, rig_wideband(11));
        }
        const ltecsi_grant *grant = checked_only_grant(host);
        grants[grant->transmission.tti] = *grant;
        ck_assert(grant->transmission.qam256 == (_i == 0 && grant->transmission.tti >= 130));
    }
    ck_assert_uint_eq(grants[107].contents[0].attempt, 2);
    ck_assert_uint_eq(first_block(&grants[107])->tbs_bits, before);
    ck_assert_uint_eq(grants[136].contents[0].attempt, 2);
    ck_assert_uint_eq(first_block(&grants[136])->tbs_bits, first_block(&grants[128])->tbs_bits);
}
END_TEST

static bool nack_what_was_not_sent(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    for (int block = 0; block < 2; block++) {
        results[block] = grant->contents[block].attempt ? LTECSI_HARQ_ACK : LTECSI_HARQ_NACK;
    }
    return true;
}

START_TEST(a_nack_for_the_unused_codeword_means_nothing)
{
    static const int modes[] = {2, 3, 4, 8, 9, 10};
    rig *host = checked_start(air_fdd(50, 2), usual, nack_what_was_not_sent);
    checked_add(host, rig_ue(AIR_RNTI, modes[_i]), -1, LTECSI_FULL_BUFFER);
    rig_submit(host, AIR_RNTI, modes[_i] < 4 ? rig_wideband(9) : rig_precoded(1, 9, 0));
    checked_run(host, 40);
    const ltecsi_sched_counters counters = rig_counters(host, AIR_RNTI);
    ck_assert(counters.new_blocks == 40 && counters.first_acks == 32);
    ck_assert(counters.first_nacks == 0 && counters.retransmitted_blocks == 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_retransmission_on_other_prbs_keeps_its_size_and_ndi, 0, 3);
    tcase_add_loop_test(tests, each_mode_with_two_codewords_reaches_the_peak_of_category_4, 0, 2);
    tcase_add_loop_test(tests, every_precoder_of_four_ports_has_its_precoding_information, 1, 5);
    tcase_add_loop_test(tests, the_mcs_falls_under_a_stuck_cqi_however_long_all_went_well,
                        LTECSI_ADAPTER_DEFAULT, LTECSI_ADAPTER_OUTER_LOOP + 1);
    tcase_add_loop_test(tests, without_any_harq_feedback_the_mcs_follows_the_cqi, 0, 8);
    tcase_add_loop_test(tests, a_reported_rank_that_never_works_is_left_and_probed_again, 0, 4);
    tcase_add_test(tests, the_reported_cases_of_a_code_rate_above_the_limit);
    tcase_add_loop_test(tests, no_buffer_length_lowers_the_mcs_into_a_higher_code_rate, 0, 4);
    tcase_add_test(tests, the_256qam_table_reaches_its_top_and_spares_format_1a);
    tcase_add_loop_test(tests, a_new_mcs_table_waits_for_the_ue_and_blocks_keep_their_size, 0, 2);
    tcase_add_loop_test(tests, a_nack_for_the_unused_codeword_means_nothing, 0, 6);
}
