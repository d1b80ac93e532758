/* No block is larger than the UE's soft buffer can hold at a code rate of 0.93. */
#include "link/carrier.h"
#include "sched/rig.h"
#include "sim/checker/soft_bits.h"
#include "spec/soft_buffer.h"
#include "spec/tbs.h"

#include <stdlib.h>

static uint32_t soft_bits_of(const ltecsi_ue_config *ue, const ltecsi_cell_config *cell)
{
    void *memory = malloc(profile_size(ue));
    const uint32_t bits = carrier_soft_bits(profile_build(ue, cell, memory)->serving);
    free(memory);
    return bits;
}

/* N_IR = N_soft / (K_C x K_MIMO x min(M_DL_HARQ, 8)), by TS 36.212 5.1.4.1.2. */
START_TEST(the_soft_bits_follow_the_category_that_the_features_call_for)
{
    static const struct {
        uint8_t category, category_dl, mode, max_layers;
        bool qam256;
        uint32_t soft_bits;
    } rows[] = {
        {3, 0, 2, 0, false, 1237248 / 8},         {3, 0, 3, 0, false, 1237248 / 16},
        {6, 0, 4, 0, false, 1827072 / 16},        {6, 0, 4, 4, false, 3654144 / 16},
        {9, 0, 9, 0, false, 3654144 / 2 / 16},    {8, 0, 4, 0, false, 3667200 / 16},
        {8, 0, 9, 0, false, 35982720 / 5 / 16},   {11, 0, 2, 0, false, 1827072 / 8},
        {11, 0, 4, 0, true, 7308288 / 3 / 16},    {4, 16, 9, 4, true, 7308288 / 3 * 2 / 16},
        {6, 13, 4, 0, true, 1827072 / 16},        {8, 14, 9, 0, true, 47431680 / 5 / 16},
        {8, 17, 9, 8, true, 303562752 / 32 / 16}, {11, 19, 9, 8, true, 19488768 / 2 / 16},
        {11, 18, 9, 8, false, 14616576 / 2 / 16}, {0, LTECSI_CATEGORY_DL_0, 2, 0, false, 25344 / 8},
    };
    const ltecsi_cell_config cell = air_fdd(100, 4);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const ltecsi_ue_config ue = {
            .category = rows[i].category,
            .category_dl = rows[i].category_dl,
            .pcell = {.transmission_mode = rows[i].mode,
                      .max_layers = rows[i].max_layers,
                      .alt_cqi_table = (ltecsi_alt_cqi_table)rows[i].qam256}};
        ck_assert_msg(soft_bits_of(&ue, &cell) == rows[i].soft_bits, "row %zu", i);
        ck_assert_uint_eq(checker_soft_bits_of(&ue, &ue.pcell, &cell, &cell).coded,
                          rows[i].soft_bits);
    }
}
END_TEST

START_TEST(the_library_and_the_checker_agree_on_any_ue)
{
    uint64_t random = 1;
    uint32_t legal = 0;
    for (int i = 0; i < 20000; i++) {
        const uint32_t frame = random_below(&random, 8);
        const ltecsi_cell_config cell = frame == 7 ? air_fdd(50, 4) : air_tdd(50, 4, (int)frame, 7);
        const uint32_t downlink = random_below(&random, 40);
        const ltecsi_ue_config ue = {
            .rnti = 1,
            .category = (uint8_t)random_below(&random, 13),
            .category_dl = (uint8_t)(downlink < 27   ? downlink
                                     : downlink < 29 ? 73 + downlink
                                                     : 0),
            .pcell = {.transmission_mode = (uint8_t)(1 + random_below(&random, 9)),
                      .max_layers = (uint8_t)(2U << random_below(&random, 5) & 15),
                      .alt_cqi_table = (ltecsi_alt_cqi_table)random_below(&random, 2)}};
        if (ltecsi_ue_config_check(&ue, &cell, 1, NULL) != LTECSI_OK) {
            continue;
        }
        legal++;
        if (soft_bits_of(&ue, &cell) != checker_soft_bits_of(&ue, &ue.pcell, &cell, &cell).coded) {
            ck_abort_msg("category %u, DL %u, TM%u, %u layers, table %d", ue.category,
                         ue.category_dl, ue.pcell.transmission_mode, ue.pcell.max_layers,
                         ue.pcell.alt_cqi_table);
        }
    }
    ck_assert_uint_gt(legal, 2000);
}
END_TEST

/* TS 36.213 7.1.8 shares the whole buffer among the cells, but only for what is stored. */
START_TEST(aggregation_shrinks_only_what_is_kept_of_a_failed_block)
{
    const ltecsi_cell_config cell = air_fdd(100, 2);
    const ltecsi_serving_cell_config scells[] = {{.scell_index = 1}, {.scell_index = 2}};
    const ltecsi_ue_config ue = {
        .category = 6, .pcell.transmission_mode = 4, .scells = scells, .n_scells = 2};
    const checker_soft_bits bits = checker_soft_bits_of(&ue, &ue.pcell, &cell, &cell);
    ck_assert_uint_eq(bits.coded, 1827072 / 16);
    ck_assert_uint_eq(bits.kept, 3654144 / 3 / 16);
}
END_TEST

START_TEST(the_largest_block_is_within_the_rate_and_close_to_it)
{
    for (uint32_t soft_bits = 1584; soft_bits < 700000; soft_bits += 997) {
        const uint32_t bits = soft_buffer_block_bits(soft_bits);
        if (!tbs_is_decodable(bits, soft_bits) || tbs_is_decodable(bits + 49, soft_bits)) {
            ck_abort_msg("%u bits in %u", bits, soft_bits);
        }
    }
}
END_TEST

/* In TM3 category 3 has 77328 soft bits a block, in which MCS 28's 75376 bits would be at 0.98.
 * TM2 has twice as many, and so has TDD configuration 0 with its four processes. */
START_TEST(one_layer_of_category_3_stops_below_the_top_mcs)
{
    static const struct {
        int mode;
        bool tdd;
        uint32_t bits;
    } rows[] = {{3, false, 63776}, {2, false, 75376}, {3, true, 75376}};
    rig *enb = rig_start(rows[_i].tdd ? air_tdd(100, 2, 0, 7) : air_fdd(100, 2),
                         (ltecsi_sched_options){0});
    ltecsi_ue_config ue = rig_ue(1, rows[_i].mode);
    ue.category = 3;
    rig_add(enb, ue, -1, 0);
    const ltecsi_report report = rig_wideband(15);
    ck_ok(ltecsi_csi_submit(enb->enb, 1, 12, &report));
    const ltecsi_link_request request = {.rnti = 1, .tti = 15, .cfi = 1, .n_prbs = 100};
    ltecsi_transmission sent;
    ck_ok(ltecsi_link_choose(enb->enb, &request, &sent));
    ck_assert_uint_eq(sent.blocks[0].tbs_bits, rows[_i].bits);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_soft_bits_follow_the_category_that_the_features_call_for);
    tcase_add_test(tests, the_library_and_the_checker_agree_on_any_ue);
    tcase_add_test(tests, aggregation_shrinks_only_what_is_kept_of_a_failed_block);
    tcase_add_test(tests, the_largest_block_is_within_the_rate_and_close_to_it);
    tcase_add_loop_test(tests, one_layer_of_category_3_stops_below_the_top_mcs, 0, 3);
}
