/* Each of the checker's rules on the DCI, the antennas, the blocks and HARQ can fail. */
#include "sim/checker_trial.h"

static const scene one = {0};
static const scene two_layers = {.mode = 4, .rank = 2};
static const scene resent = {.after = 8, .answer = rig_all_nack};

static void put_in_fallback(trial *t)
{
    t->dci->format = t->sent->format = LTECSI_DCI_1A;
    t->dci->n_prbs = t->cell.n_prbs;
    trial_repack(t);
}

START_TEST(the_format_must_be_one_that_the_ue_looks_for)
{
    CAUGHT(one, DCI_FORMAT, "TM2 has no", t->dci->format = LTECSI_DCI_2A);
    CAUGHT(one, DCI_FORMAT, "another format", t->sent->format = LTECSI_DCI_1A);
    CAUGHT(one, DCI_FORMAT, "fallback", checker_fallback(t->check, AIR_RNTI, true));
    CAUGHT(one, DCI_FORMAT, "reconfiguration", checker_reconfigure(t->check, &t->ue));
    CAUGHT(one, DCI_FORMAT, "29 bits for 27", put_in_fallback(t);
           t->ue.pcell.pdsch.carrier_indicator = true; checker_reconfigure(t->check, &t->ue));
}
END_TEST

/* Whatever the mode, no bit can change unnoticed, but for the NDI of a disabled block. */
START_TEST(every_bit_of_every_format_is_read)
{
    static const int ranks[] = {[4] = 2, [5] = 1, [6] = 1, [8] = 1, [9] = 2, [10] = 2};
    const int mode = _i;
    const scene setting = {.cell = air_tdd(15, mode == 1 ? 1 : 4, 1, 4),
                           .mode = mode,
                           .rank = ranks[mode],
                           .pdsch = {.carrier_indicator = true, .aperiodic_srs = true},
                           .after = 3};
    const uint32_t n_bits = trial_begin(&setting)->grant->dci_bits;
    uint32_t unnoticed = 0;
    for (uint32_t bit = 0; bit < n_bits; bit++) {
        trial *t = trial_begin(&setting);
        t->grant->dci_bytes[bit / 8] ^= 0x80 >> bit % 8;
        checker_schedule(t->check, &t->subframe, &t->schedule);
        unnoticed += checker_get_findings(t->check)->by_cause[CHECKER_DCI_BITS] == 0;
    }
    ck_assert_uint_eq(unnoticed, mode == 3);
}
END_TEST

START_TEST(the_bits_must_be_for_this_carrier_and_these_blocks)
{
    const scene indicated = {.pdsch.carrier_indicator = true};
    const scene hosts = {.mode = 4, .rank = 2, .options.host_harq = true};
    CAUGHT(one, DCI_BITS, "32 bits, not 31", t->grant->dci_bits++);
    CAUGHT(indicated, DCI_BITS, "ServCellIndex", t->dci->carrier = 1; trial_repack(t));
    CAUGHT(two_layers, DCI_BITS, "finds block 1 disabled", t->dci->blocks[1].enabled = false;
           trial_repack(t));
    CAUGHT(hosts, DCI_BITS, "both", t->dci->blocks[0].enabled = t->dci->blocks[1].enabled = false);
}
END_TEST

START_TEST(layers_and_ports_must_be_those_of_the_dci)
{
    const scene dmrs = {.mode = 9, .rank = 1};
    const scene open_loop = {.cell.crs_ports = 4, .mode = 3};
    const scene extended = {.cell.extended_cp = true, .mode = 9, .rank = 2, .category = 8};
    CAUGHT(two_layers, MIMO, "reserved", t->dci->precoding_info = 3; trial_repack(t));
    CAUGHT(dmrs, MIMO, "reserved", t->dci->antenna_ports = 7; trial_repack(t));
    CAUGHT(open_loop, MIMO, "reserved", t->dci->precoding_info = 2; trial_repack(t));
    CAUGHT(one, MIMO, "reads scheme", t->sent->scheme = LTECSI_SCHEME_PORT_0);
    CAUGHT(dmrs, MIMO, "port 8 1", t->dci->antenna_ports = 2; trial_repack(t));
    CAUGHT(two_layers, MIMO, "of codeword 1", t->dci->swap = true; trial_repack(t));
    CAUGHT(two_layers, MIMO, "the UE has 1", t->ue.category = 1; trial_replace_ue(t));
    CAUGHT(dmrs, MIMO, "lone block", t->dci->antenna_ports = 4;
           t->sent->layers = t->sent->blocks[0].layers = 2; trial_repack(t));
    CAUGHT(extended, MIMO, "ports 9-14", t->dci->antenna_ports = 2; t->sent->layers = 3;
           trial_repack(t));
}
END_TEST

START_TEST(the_precoder_must_be_the_one_that_the_ue_assumes)
{
    const scene dmrs = {.mode = 9, .rank = 1};
    const scene reported = {
        .cell.n_prbs = 25, .mode = _i ? 4 : 6, .pusch = "1010 00 01 10 11 11 11 11", .after = 6};
    const ltecsi_report later = rig_precoded(1, 10, 3);
    const ltecsi_report without_pmi = rig_wideband(10);
    CAUGHT(two_layers, MIMO, "from the DCI", t->sent->rbg_i2[16] ^= 1);
    CAUGHT(two_layers, MIMO, "2 CRS ports", t->sent->codebook.kind = LTECSI_CODEBOOK_4TX);
    CAUGHT(reported, MIMO, "RBG 2 has PMI 0, but the UE takes 1", t->sent->rbg_i2[2] = 0);
    CAUGHT(reported, MIMO, "last PUSCH report", checker_report(t->check, AIR_RNTI, 3, &later));
    CAUGHT(reported, MIMO, "has no PMI", checker_report(t->check, AIR_RNTI, 3, &without_pmi));
    CAUGHT(dmrs, MIMO, "for 8 ports, on 4", t->sent->codebook.ports = 8);
    CAUGHT(dmrs, MIMO, "has no precoder", t->sent->rbg_i2[3] = 16);

    /* A report of three subframes ago does not count yet. */
    trial *t = trial_begin(&reported);
    checker_report(t->check, AIR_RNTI, 4, &later);
    ck_assert_uint_eq(checker_schedule(t->check, &t->subframe, &t->schedule), 0);
}
END_TEST

START_TEST(tm10_must_map_and_send_as_its_set_says)
{
    const scene tm10 = {.mode = 10,
                        .rank = 1,
                        .pdsch = {.n_re_mapping_sets = 1, .re_mapping_sets = {{.process_id = 1}}}};
    CAUGHT(tm10, MIMO, "names 1 of the UE's 1",
           t->dci->re_mapping_set = t->sent->re_mapping_set = 1;
           trial_repack(t));
    CAUGHT(tm10, MIMO, "with process 2", t->ue.pcell.pdsch.re_mapping_sets[0].process_id = 2;
           trial_replace_ue(t));
    CAUGHT(tm10, CFI, "starts in symbol 1", t->schedule.cfi = 2; t->schedule.n_cces = 26;
           t->ue.pcell.pdsch.re_mapping_sets[0] =
               (ltecsi_re_mapping_set){.crs_ports = 2, .pdsch_start = 1};
           trial_replace_ue(t));
    /* 50 PRBs of 13 symbols, less 12 for the CRS, 12 for the DM-RS and 4 that are muted. */
    CAUGHT(tm10, RESOURCE_ELEMENTS, "have 6400 REs",
           t->ue.pcell.pdsch.csi_rs.zero_power[0] = (ltecsi_zero_power_csi_rs){0x8000, 1};
           trial_replace_ue(t));
}
END_TEST

START_TEST(a_block_must_have_its_size_and_fit)
{
    const scene wide = {.cell.n_prbs = 100, .scell = true};
    CAUGHT(one, RESOURCE_ELEMENTS, "have 7200 REs", t->sent->n_res++);
    CAUGHT(one, RESOURCE_ELEMENTS, "from symbol 1", t->grant->first_symbol++);
    CAUGHT(one, MCS, "256QAM table", t->ue.pcell.alt_cqi_table = LTECSI_ALT_CQI_ALL_SUBFRAMES;
           trial_replace_ue(t));
    CAUGHT(one, MCS, "64QAM table", t->ue.pcell.alt_cqi_table = LTECSI_ALT_CQI_ALL_SUBFRAMES;
           trial_replace_ue(t); put_in_fallback(t); t->sent->qam256 = true);
    CAUGHT(one, MCS, "8 bits a symbol", t->sent->blocks[0].modulation_order = 8);
    CAUGHT(one, MCS, "on 50 PRBs", t->sent->blocks[0].tbs_bits += 8);
    CAUGHT(one, MCS, "no size", t->dci->blocks[0].mcs = t->sent->blocks[0].mcs = 31;
           trial_repack(t));
    /* MCS 28 puts 36696 bits and 7 CRCs in 6000 REs. */
    CAUGHT(one, CODE_RATE, "36864 bits with CRCs in 36000", t->schedule.cfi = 3;
           t->dci->blocks[0].mcs = t->sent->blocks[0].mcs = 28; t->sent->blocks[0].tbs_bits = 36696;
           trial_repack(t));
    const scene small_buffer = {.cell.n_prbs = 100, .mode = 3, .category = 3};
    CAUGHT(small_buffer, CODE_RATE, "75712 bits with CRCs in a soft buffer of 77328",
           t->dci->blocks[0].mcs = t->sent->blocks[0].mcs = 28;
           t->sent->blocks[0].tbs_bits = 75376; trial_repack(t));
    CAUGHT(one, CATEGORY, "a block of", t->ue.category = 1; trial_replace_ue(t));
    CAUGHT(one, CONTENTS, "holds", t->grant->contents[0].bytes++;
           t->grant->contents[0].bearer_bytes[1]++);
    CAUGHT(one, CONTENTS, "add up", t->grant->contents[0].bearer_bytes[RIG_BEARER]--);
    /* That is all that category 4 takes in a TTI, and the PCell has had a block already. */
    CAUGHT(wide, CATEGORY, "in the TTI", t->sent->blocks[0].tbs_bits = 75376;
           t->sent->blocks[1].tbs_bits = 75376);
}
END_TEST

START_TEST(a_process_must_be_free_and_answered_in_its_subframe)
{
    const scene busy = {.after = 3};
    const scene tdd = {.cell = air_tdd(50, 2, 2, 4), .after = 4};
    CAUGHT(busy, HARQ_PROCESS, "feedback on TTI 1", t->dci->harq_process = 0; trial_repack(t));
    CAUGHT(tdd, HARQ_PROCESS, "UE's 10", t->dci->harq_process = 10; trial_repack(t));
    CAUGHT(one, HARQ_TIMING, "in TTI 5", t->grant->feedback_tti++);
    CAUGHT(tdd, HARQ_TIMING, "in TTI 12", t->grant->feedback_tti = 9);
    CAUGHT(tdd, HARQ_TIMING, "assignment 2 of", t->dci->dai = 0; trial_repack(t));
}
END_TEST

static bool nack_first_block(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    (void)grant;
    results[0] = LTECSI_HARQ_NACK;
    results[1] = LTECSI_HARQ_ACK;
    return true;
}

START_TEST(new_data_and_retransmissions_must_look_like_what_they_are)
{
    const scene reused = {.after = 8};
    const scene hosts = {.options.host_harq = true};
    const scene unheard = {.after = 13, .answer = rig_silence};
    const scene once = {.after = 8, .answer = rig_all_nack, .options.max_transmissions = 1};
    CAUGHT(reused, HARQ_BLOCK, "keeps the NDI", t->dci->blocks[0].ndi ^= 1; trial_repack(t));
    CAUGHT(one, HARQ_BLOCK, "RV 2", t->dci->blocks[0].rv = 2; trial_repack(t));
    CAUGHT(reused, HARQ_BLOCK, "acknowledged", t->grant->contents[0].attempt = 2);
    CAUGHT(once, HARQ_BLOCK, "last attempt", t->grant->contents[0].attempt = 2);
    CAUGHT(resent, HARQ_BLOCK, "toggles", t->dci->blocks[0].ndi ^= 1; trial_repack(t));
    CAUGHT(resent, HARQ_BLOCK, "sent again as", t->sent->blocks[0].tbs_bits += 8);
    CAUGHT(resent, HARQ_BLOCK, "3 follows attempt 1", t->grant->contents[0].attempt = 3);
    CAUGHT(resent, HARQ_BLOCK, "2 of 2 is not marked",
           checker_configure(t->check, &(ltecsi_sched_options){.max_transmissions = 2}));
    const scene mixed = {.mode = 4, .rank = 2, .after = 8, .answer = nack_first_block};
    CAUGHT(mixed, HARQ_BLOCK, "forbade",
           checker_configure(t->check, &(ltecsi_sched_options){.retransmit_alone = true}));
    CAUGHT(hosts, HARQ_BLOCK, "host's", t->grant->contents[0].attempt = 2);
    CAUGHT(unheard, MCS, "no size", t->dci->blocks[0].mcs = t->sent->blocks[0].mcs = 31;
           trial_repack(t));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_format_must_be_one_that_the_ue_looks_for);
    tcase_add_loop_test(tests, every_bit_of_every_format_is_read, 1, 11);
    tcase_add_test(tests, the_bits_must_be_for_this_carrier_and_these_blocks);
    tcase_add_test(tests, layers_and_ports_must_be_those_of_the_dci);
    tcase_add_loop_test(tests, the_precoder_must_be_the_one_that_the_ue_assumes, 0, 2);
    tcase_add_test(tests, tm10_must_map_and_send_as_its_set_says);
    tcase_add_test(tests, a_block_must_have_its_size_and_fit);
    tcase_add_test(tests, a_process_must_be_free_and_answered_in_its_subframe);
    tcase_add_test(tests, new_data_and_retransmissions_must_look_like_what_they_are);
}
