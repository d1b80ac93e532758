/* PDSCH REs. The expected counts are worked out from the figures and formulas of TS 36.211 6. */
#include "ltecsi/tables.h"
#include "spec/re.h"
#include "support/suite.h"

static const ltecsi_cell_config fdd = {.n_prbs = 50, .crs_ports = 2};
static const ltecsi_cell_config tdd = {.n_prbs = 50,
                                       .crs_ports = 2,
                                       .duplex = LTECSI_TDD,
                                       .subframe_assignment = 5,
                                       .special_subframe_pattern = 4};

static const ltecsi_mimo crs = {LTECSI_SCHEME_CLOSED_LOOP, .layers = 1};
static const ltecsi_mimo diversity = {LTECSI_SCHEME_DIVERSITY, .layers = 1};
static const ltecsi_mimo port_5 = {LTECSI_SCHEME_PORT_5, .layers = 1};
static const ltecsi_mimo dmrs = {LTECSI_SCHEME_DMRS, .layers = 2};
static const ltecsi_mimo dmrs_3 = {LTECSI_SCHEME_DMRS, .layers = 3};

/* After two control symbols, two CRS ports leave 12 x 12 - 12 REs. */
enum {
    PLAIN = 132
};

static int per_prb(const ltecsi_cell_config *cell, ltecsi_tti tti, const ltecsi_mimo *mimo)
{
    return re_count(cell, tti, 2, NULL, mimo).per_prb;
}

static int with_csi_rs(const ltecsi_cell_config *cell, ltecsi_tti tti, const ltecsi_mimo *mimo,
                       const ltecsi_csi_rs_config *csi_rs)
{
    const re_config ue = {.csi_rs = csi_rs, .transmission_mode = 9};
    return re_count(cell, tti, 2, &ue, mimo).per_prb;
}

START_TEST(control_region_and_crs)
{
    /* By cyclic prefix, 1, 2 and 4 ports, and 1 to 4 control symbols. */
    static const int expected[2][3][4] = {
        {{150, 138, 126, 114}, {144, 132, 120, 108}, {136, 128, 116, 104}},
        {{126, 114, 102, 92}, {120, 108, 96, 88}, {112, 104, 92, 84}},
    };
    for (int i = 0; i < 2 * 3 * 4; i++) {
        const ltecsi_cell_config cell = {
            .n_prbs = 6, .extended_cp = i / 12, .crs_ports = 1 << (i / 4 % 3), .phys_cell_id = _i};
        ck_assert_int_eq(re_count(&cell, 1, 1 + i % 4, NULL, &crs).per_prb,
                         expected[i / 12][i / 4 % 3][i % 4]);
    }
}
END_TEST

START_TEST(ue_specific_reference_signals_never_meet_the_crs)
{
    ltecsi_cell_config cell = {.n_prbs = 6, .crs_ports = 4, .phys_cell_id = _i};
    ck_assert_int_eq(per_prb(&cell, 1, &port_5), 128 - 12);
    ck_assert_int_eq(per_prb(&cell, 1, &dmrs), 128 - 12);
    ck_assert_int_eq(per_prb(&cell, 1, &dmrs_3), 128 - 24);
    ck_assert_int_eq(re_count(&cell, 1, 4, NULL, &port_5).per_prb, 0);
    cell.extended_cp = true;
    ck_assert_int_eq(per_prb(&cell, 1, &port_5), 104 - 12);
    ck_assert_int_eq(per_prb(&cell, 1, &dmrs), 104 - 16);
    ck_assert_int_eq(per_prb(&cell, 1, &dmrs_3), 0);
}
END_TEST

START_TEST(pbch_and_synchronization_take_half_prbs_in_an_odd_bandwidth)
{
    const ltecsi_cell_config cell = {.n_prbs = 25, .crs_ports = 2};
    const re_counts first = re_count(&cell, 0, 2, NULL, &crs);
    const re_counts sixth = re_count(&cell, 5, 2, NULL, &crs);
    for (uint32_t prb = 0; prb < 25; prb++) {
        const int halves = prb < 9 || prb > 15 ? 0 : 2 - (prb == 9 || prb == 15);
        ck_assert_int_eq(re_in_prb(&first, prb), PLAIN - halves * (24 + 44) / 2);
        ck_assert_int_eq(re_in_prb(&sixth, prb), PLAIN - halves * 24 / 2);
    }
    ck_assert_uint_eq(first.usable_rbgs, 0x1FFF);
    ck_assert_int_eq(re_count(&tdd, 0, 2, NULL, &crs).per_central_prb, PLAIN - 44 - 12);
    ck_assert_int_eq(re_count(&tdd, 6, 2, NULL, &crs).per_central_prb, PLAIN - 12);
}
END_TEST

/* PRBs 22 to 27 are in RBGs 7 to 9. */
START_TEST(the_centre_is_closed_to_ue_specific_reference_signals)
{
    const uint32_t all = 0x1FFFF;
    const uint32_t outer = 0x1FC7F;
    ck_assert_uint_eq(re_count(&fdd, 5, 2, NULL, &dmrs).usable_rbgs, outer);
    ck_assert_uint_eq(re_count(&fdd, 5, 2, NULL, &port_5).usable_rbgs, outer);
    ck_assert_uint_eq(re_count(&fdd, 6, 2, NULL, &dmrs).usable_rbgs, all);
    ck_assert_uint_eq(re_count(&tdd, 6, 2, NULL, &dmrs).usable_rbgs, outer);
    ck_assert_uint_eq(re_count(&tdd, 0, 2, NULL, &port_5).usable_rbgs, outer);
    ck_assert_uint_eq(re_count(&tdd, 5, 2, NULL, &port_5).usable_rbgs, all);
    ck_assert_uint_eq(re_count(&tdd, 2, 2, NULL, &crs).usable_rbgs, 0);
    const re_counts counts = re_count(&fdd, 0, 2, NULL, &dmrs);
    ck_assert_uint_eq(re_in_rbgs(&counts, all), 44 * 120);
}
END_TEST

START_TEST(every_special_subframe)
{
    /* By cyclic prefix and pattern: on CRS, on port 5, and on ports 7 and 8. */
    static const int expected[2][3][11] = {
        {{0, 76, 88, 100, 108, 0, 76, 88, 100, 44, 44},
         {0, 70, 79, 91, 99, 0, 70, 79, 91, 0, 0},
         {0, 64, 76, 88, 96, 0, 64, 76, 88, 38, 38}},
        {{0, 64, 76, 84, 0, 64, 76, 32},
         {0, 56, 68, 76, 0, 56, 68, 28},
         {0, 56, 68, 76, 0, 56, 68, 0}},
    };
    ltecsi_cell_config cell = tdd;
    cell.extended_cp = _i;
    for (int pattern = 0; pattern < (_i ? 8 : 11); pattern++) {
        cell.special_subframe_pattern = pattern;
        ck_assert_int_eq(per_prb(&cell, 1, &crs), expected[_i][0][pattern]);
        ck_assert_int_eq(per_prb(&cell, 1, &port_5), expected[_i][1][pattern]);
        ck_assert_int_eq(per_prb(&cell, 1, &dmrs), expected[_i][2][pattern]);
    }
}
END_TEST

START_TEST(mbsfn_subframes_have_no_crs_and_serve_only_tm9_and_tm10)
{
    ltecsi_cell_config cell = fdd;
    cell.pdsch.mbsfn[0] = (ltecsi_mbsfn_pattern){.period = 2, .offset = 1, .allocation = 0x24};
    cell.pdsch.mbsfn[1] = (ltecsi_mbsfn_pattern){8, 7, .four_frames = true, .allocation = 0x400001};
    for (ltecsi_tti tti = 10240; tti < 10400; tti++) {
        const bool marked = tti % 20 == 11 || tti % 20 == 16 || tti % 80 == 72 || tti % 80 == 28;
        ck_assert_msg(ltecsi_is_mbsfn(&cell, tti) == marked, "TTI %d", (int)tti);
    }
    ck_assert_int_eq(per_prb(&cell, 11, &dmrs), 144 - 12);
    ck_assert_int_eq(per_prb(&cell, 11, &crs), 0);
    ck_assert_int_eq(re_count(&cell, 11, 2, &(re_config){.transmission_mode = 8}, &dmrs).per_prb,
                     0);

    /* In TDD the 6th bit is subframe 3 of the second frame, and the 20th is the last in use. */
    cell = tdd;
    cell.subframe_assignment = 5;
    cell.pdsch.mbsfn[0] = (ltecsi_mbsfn_pattern){4, 0, .four_frames = true, .allocation = 0x04001F};
    for (ltecsi_tti tti = 0; tti < 40; tti++) {
        ck_assert_msg(ltecsi_is_mbsfn(&cell, tti) == (tti == 13 || tti == 39), "TTI %d", (int)tti);
    }

    cell.subframe_assignment = 1;
    cell.pdsch.mbsfn[0] = (ltecsi_mbsfn_pattern){.period = 1, .allocation = 0x3F};
    for (ltecsi_tti tti = 0; tti < 10; tti++) {
        ck_assert_int_eq(ltecsi_is_mbsfn(&cell, tti), tti == 4 || tti == 9);
    }
}
END_TEST

/* The configurations of FDD share out the same 40 (or 32) REs, whatever their ports, and leave
 * the CRS and the DM-RS alone. Only TDD has a further 24. */
START_TEST(csi_rs_configurations_tile_their_res)
{
    const int ports = 2 << (_i % 3);
    ltecsi_cell_config cell = tdd;
    cell.extended_cp = _i / 3;
    const int common = cell.extended_cp ? 16 : 20;
    ltecsi_csi_rs_config first = {0};
    ltecsi_csi_rs_config second = {0};
    for (int i = 0; i < 2 * common / ports; i++) {
        ck_assert(re_csi_rs_exists(&cell, ports, i));
        first.non_zero_power[i] =
            (ltecsi_csi_rs){.ports = ports, .resource_config = i, .subframe_config = 3};
    }
    for (int i = 0; i < 24 / ports; i++) {
        ck_assert(re_csi_rs_exists(&cell, ports, common + i));
        second.non_zero_power[i] =
            (ltecsi_csi_rs){.ports = ports, .resource_config = common + i, .subframe_config = 3};
    }
    ck_assert(!re_csi_rs_exists(&cell, ports, common + 24 / ports));
    const ltecsi_mimo *beside = cell.extended_cp ? &dmrs : &dmrs_3;
    ck_assert_int_eq(with_csi_rs(&cell, 3, beside, &first), per_prb(&cell, 3, beside) - 2 * common);
    ck_assert_int_eq(with_csi_rs(&cell, 3, &crs, &second), per_prb(&cell, 3, &crs) - 24);

    /* With the normal cyclic prefix, both kinds fill symbol 10. */
    const int all = cell.extended_cp ? 32 + 24 : 40 + 12;
    first.zero_power[0] = (ltecsi_zero_power_csi_rs){cell.extended_cp ? 0xFFFC : 0xFFFF, 3};
    ck_assert_int_eq(with_csi_rs(&cell, 3, &crs, &first), per_prb(&cell, 3, &crs) - all);
}
END_TEST

START_TEST(csi_rs_come_with_their_period_and_offset)
{
    static const int cases[][3] = {{4, 5, 4},    {6, 10, 1},  {14, 10, 9},  {16, 20, 1},
                                   {34, 20, 19}, {36, 40, 1}, {74, 40, 39}, {154, 80, 79}};
    const ltecsi_csi_rs_config csi_rs = {.non_zero_power = {{1, 0, cases[_i][0], 0, 0}}};
    for (int tti = 10160; tti < 10320; tti++) {
        const bool due = tti % cases[_i][1] == cases[_i][2];
        ck_assert_int_eq(with_csi_rs(&fdd, tti, &crs, &csi_rs), PLAIN - 2 * due);
    }
}
END_TEST

START_TEST(csi_rs_give_way_to_synchronization_pbch_sib1_and_paging)
{
    /* Configuration 0 is in symbols 5 and 6, 1 in 9 and 10, and 4 in 12 and 13. */
    const ltecsi_csi_rs_config three = {
        .non_zero_power = {{2, 0, 0, 0, 0}, {4, 1, 0, 0, 0}, {8, 4, 0, 0, 0}}};
    ck_assert_int_eq(with_csi_rs(&fdd, 0, &crs, &three), PLAIN - 8);
    ck_assert_int_eq(with_csi_rs(&fdd, 5, &crs, &three), PLAIN);
    ck_assert_int_eq(with_csi_rs(&fdd, 15, &crs, &three), PLAIN - 12);
    ck_assert_int_eq(with_csi_rs(&tdd, 0, &crs, &three), PLAIN - 2);

    ltecsi_cell_config cell = fdd;
    cell.pdsch.paging = LTECSI_PAGING_HALF_T;
    const ltecsi_csi_rs_config late = {.zero_power = {{0x8000, 4}}};
    ck_assert_int_eq(with_csi_rs(&cell, 9, &crs, &late), PLAIN);
    ck_assert_int_eq(with_csi_rs(&cell, 4, &crs, &late), PLAIN - 4);
    ck_assert_int_eq(with_csi_rs(&cell, 19, &crs, &late), PLAIN - 4);
    const re_config on_scell = {.csi_rs = &late, .transmission_mode = 4, .scell = true};
    ck_assert_int_eq(re_count(&cell, 9, 2, &on_scell, &crs).per_prb, PLAIN - 4);
    cell.pdsch.paging = LTECSI_PAGING_2T;
    ck_assert_int_eq(with_csi_rs(&cell, 14, &crs, &late), PLAIN);
}
END_TEST

START_TEST(only_a_capable_ue_has_csi_rs_in_a_dwpts)
{
    /* Configuration 1 moves to symbols 5 and 6, 2 stays in 9 and 10, and 4 has no place. */
    ltecsi_csi_rs_config csi_rs = {
        .non_zero_power = {{2, 1, 1, 0, 0}, {4, 2, 1, 0, 0}, {8, 4, 1, 0, 0}}};
    ck_assert_int_eq(with_csi_rs(&tdd, 1, &crs, &csi_rs), 108);
    csi_rs.in_dwpts = true;
    ck_assert_int_eq(with_csi_rs(&tdd, 1, &crs, &csi_rs), 108 - 6);
    ltecsi_cell_config cell = tdd;
    cell.special_subframe_pattern = 9;
    ck_assert_int_eq(with_csi_rs(&cell, 1, &crs, &csi_rs), 44);
}
END_TEST

START_TEST(transmit_diversity_skips_symbols_whose_pairs_are_broken)
{
    const ltecsi_csi_rs_config odd = {.non_zero_power = {{2, 0, 1, 0, 0}}};
    const ltecsi_csi_rs_config single_gaps = {.non_zero_power = {{4, 0, 1, 0, 0}}};
    const ltecsi_csi_rs_config gaps_between_pairs = {.non_zero_power = {{8, 0, 1, 0, 0}}};
    /* Subcarriers 3, 4, 9 and 10 are taken, so that 2 would pair with 5. */
    const ltecsi_csi_rs_config gaps_within_pairs = {.zero_power = {{0x2200, 1}}};
    ck_assert_int_eq(with_csi_rs(&fdd, 1, &diversity, &odd), PLAIN - 24);
    ck_assert_int_eq(with_csi_rs(&fdd, 1, &diversity, &single_gaps), PLAIN - 4);
    ck_assert_int_eq(with_csi_rs(&fdd, 1, &diversity, &gaps_between_pairs), PLAIN - 8);
    ck_assert_int_eq(with_csi_rs(&fdd, 1, &diversity, &gaps_within_pairs), PLAIN - 24);
    ck_assert_int_eq(with_csi_rs(&fdd, 1, &crs, &gaps_within_pairs), PLAIN - 8);
}
END_TEST

START_TEST(each_tm10_set_maps_around_its_own_point)
{
    const ltecsi_csi_rs_config csi_rs = {.zero_power = {{0x8000, 1}, {0x6000, 1}}};
    const ltecsi_re_mapping_set sets[] = {
        {.crs_ports = 0},
        {.crs_ports = 4, .crs_freq_shift = 1, .pdsch_start = 1, .zero_power_id = 2},
        {.crs_ports = 1},
        {.crs_ports = 2, .pdsch_start = 3, .mbsfn = {{.period = 1, .allocation = 0x20}}},
    };
    const int expected[] = {120 - 12 - 4, 136 - 12 - 8, 126 - 12 - 4, 144 - 12 - 4};
    const re_config ue = {&csi_rs, sets, .n_sets = 4, .transmission_mode = 10};
    const ltecsi_mimo mimo = {LTECSI_SCHEME_DMRS, .layers = 1, .re_mapping_set = _i};
    ck_assert_int_eq(re_count(&fdd, 1, 3, &ue, &mimo).per_prb, expected[_i]);
    const int first_symbols[] = {3, 1, 3, 2};
    ck_assert_int_eq(re_count(&fdd, 1, 3, &ue, &mimo).first_symbol, first_symbols[_i]);
    /* Format 1A on CRS knows only the first zero-power resource. */
    ck_assert_int_eq(re_count(&fdd, 1, 3, &ue, &diversity).per_prb, 120 - 4);
}
END_TEST

START_TEST(masks_and_runs_count_what_their_prbs_do)
{
    static const uint8_t bandwidths[] = {6, 15, 25, 50, 75, 100};
    uint64_t seed = 1;
    for (int i = 0; i < 2000; i++) {
        ltecsi_cell_config cell = i % 2 ? fdd : tdd;
        cell.n_prbs = bandwidths[random_below(&seed, 6)];
        cell.crs_ports = 1 << random_below(&seed, 3);
        const re_counts counts =
            re_count(&cell, random_below(&seed, 10), 2, NULL, i % 3 ? &crs : &dmrs);
        const uint32_t mask = random_below(&seed, rbg_mask_all(cell.n_prbs) + 1);
        uint32_t by_prb = 0;
        uint32_t by_rbg = 0;
        for (uint32_t prb = 0; prb < cell.n_prbs; prb++) {
            by_prb += (mask >> (prb / rbg_size(cell.n_prbs))) & 1 ? re_in_prb(&counts, prb) : 0;
        }
        for (uint32_t rbg = 0; rbg < rbg_count(cell.n_prbs); rbg++) {
            by_rbg += (mask >> rbg) & 1 ? re_in_rbg(&counts, rbg) : 0;
        }
        ck_assert(re_in_rbgs(&counts, mask) == by_prb && by_rbg == by_prb);
    }
}
END_TEST

/* 8 ports take 8 REs. Beside 12 of DM-RS, a PRB with none of them has 120. */
START_TEST(a_csi_rs_of_reduced_density_is_only_in_the_prbs_of_its_comb)
{
    const ltecsi_csi_rs_config csi_rs = {
        .non_zero_power = {
            {.ports = 8, .resource_config = 1, .subframe_config = 1, .density = 2, .comb = 1},
            {.ports = 8, .resource_config = 2, .subframe_config = 1, .density = 3, .comb = 0},
            {.ports = 8, .resource_config = 2, .subframe_config = 1, .density = 3, .comb = 2}}};
    const re_config ue = {.csi_rs = &csi_rs, .transmission_mode = 9};
    const re_counts counts = re_count(&fdd, 1, 2, &ue, &dmrs);
    static const uint32_t expected[] = {112, 112, 112, 104, 120, 104};
    for (uint32_t prb = 0; prb < fdd.n_prbs; prb++) {
        ck_assert_uint_eq(re_in_prb(&counts, prb), expected[prb % 6]);
    }
    ck_assert_uint_eq(re_in_prbs(&counts, 3, 3), 328);
    ck_assert_uint_eq(re_in_rbgs(&counts, 1 << 1 | 1 << 16), 328 + 112 + 112);
    const re_counts other_subframe = re_count(&fdd, 2, 2, &ue, &dmrs);
    ck_assert_uint_eq(re_in_prbs(&other_subframe, 0, 6), 6 * 120);
}
END_TEST

/* Configuration 1 has subcarrier 11 of symbols 9 and 10, and configuration 20 that of 8 and 10. */
START_TEST(a_comb_may_share_one_re_with_another_csi_rs)
{
    const ltecsi_csi_rs_config csi_rs = {
        .non_zero_power = {
            {.ports = 2, .resource_config = 20, .subframe_config = 4},
            {.ports = 2, .resource_config = 1, .subframe_config = 4, .density = 2, .comb = 1}}};
    const re_config ue = {.csi_rs = &csi_rs, .transmission_mode = 9};
    const re_counts counts = re_count(&tdd, 4, 2, &ue, &dmrs);
    ck_assert_uint_eq(re_in_prb(&counts, 0), 118);
    ck_assert_uint_eq(re_in_prb(&counts, 1), 117);
}
END_TEST

/* TS 36.211 6.10.5.2. A DwPTS of 11 symbols has 108 REs after two of control, less 8 of CRS and 12
 * of DM-RS; a downlink subframe has 120. The fourth entry is a hybrid's second CSI-RS. */
START_TEST(cdm8_on_24_ports_is_absent_from_a_dwpts)
{
    ltecsi_cell_config cell = tdd;
    cell.special_subframe_pattern = 3;
    ltecsi_serving_cell_config ue = {.transmission_mode = 9};
    ue.processes[0].panel = (ltecsi_panel){3, 4, 8, 4, 1};
    ue.pdsch.csi_rs.in_dwpts = true;
    static const struct {
        ltecsi_cdm_type type;
        uint8_t subframe;
        uint32_t n_res;
    } cases[] = {
        {LTECSI_CDM_4, 1, 88 - 32}, {LTECSI_CDM_8, 1, 88 - 8}, {LTECSI_CDM_8, 4, 120 - 32}};
    ue.processes[0].cdm_type = cases[_i].type;
    for (uint32_t i = 0; i < 4; i++) {
        ue.pdsch.csi_rs.non_zero_power[i] = (ltecsi_csi_rs){
            .ports = 8, .resource_config = (i + 1) % 4, .subframe_config = cases[_i].subframe};
    }
    const ltecsi_pdsch pdsch = {
        .tti = cases[_i].subframe, .control_symbols = 2, .prbs = {true}, .mimo = dmrs, .ue = &ue};
    ltecsi_block_shape shape;
    ck_assert_int_eq(ltecsi_pdsch_shape(&cell, &pdsch, &shape, NULL), LTECSI_OK);
    ck_assert_uint_eq(shape.n_res, cases[_i].n_res);
}
END_TEST

/* Beside DM-RS on subcarriers 1, 6 and 11, subcarrier 10 has no partner, in each of 4 symbols. */
START_TEST(semi_open_loop_sends_one_layer_in_pairs)
{
    const re_config ue = {.transmission_mode = 9, .semi_open_loop = true};
    const ltecsi_mimo one_layer = {LTECSI_SCHEME_DMRS, .layers = 1};
    ck_assert_uint_eq(re_count(&fdd, 1, 2, &ue, &one_layer).per_prb, PLAIN - 12 - 4);
    ck_assert_uint_eq(re_count(&fdd, 1, 2, &ue, &dmrs).per_prb, PLAIN - 12);
}
END_TEST

START_TEST(the_public_count_names_what_it_refuses)
{
    ltecsi_pdsch pdsch = {.tti = 1, .control_symbols = 2, .prbs = {true, true}, .mimo = dmrs_3};
    ltecsi_block_shape shape;
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_pdsch_shape(&tdd, &pdsch, &shape, &error), LTECSI_OK);
    ck_assert(shape.n_res == 2 * (108 - 24) && shape.n_prbs == 1 && shape.layers == 1);
    ck_assert_int_eq(ltecsi_pdsch_shape(NULL, &pdsch, &shape, NULL), LTECSI_ERR_ARGUMENT);

    ltecsi_pdsch bad[] = {pdsch, pdsch, pdsch, pdsch, pdsch};
    const char *const fields[] = {"tti", "control_symbols", "prbs", "layers", "re_mapping_set"};
    bad[0].tti = 2;
    bad[1].control_symbols = 3;
    bad[2].prbs[50] = true;
    bad[3].mimo.scheme = LTECSI_SCHEME_CLOSED_LOOP;
    bad[4].mimo.re_mapping_set = 1;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_int_eq(ltecsi_pdsch_shape(&tdd, &bad[i], &shape, &error), LTECSI_ERR_CONFIG);
        ck_assert_str_eq(error.field, fields[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, control_region_and_crs, 0, 6);
    tcase_add_loop_test(tests, ue_specific_reference_signals_never_meet_the_crs, 0, 6);
    tcase_add_test(tests, pbch_and_synchronization_take_half_prbs_in_an_odd_bandwidth);
    tcase_add_test(tests, the_centre_is_closed_to_ue_specific_reference_signals);
    tcase_add_loop_test(tests, every_special_subframe, 0, 2);
    tcase_add_test(tests, mbsfn_subframes_have_no_crs_and_serve_only_tm9_and_tm10);
    tcase_add_loop_test(tests, csi_rs_configurations_tile_their_res, 0, 6);
    tcase_add_loop_test(tests, csi_rs_come_with_their_period_and_offset, 0, 8);
    tcase_add_test(tests, csi_rs_give_way_to_synchronization_pbch_sib1_and_paging);
    tcase_add_test(tests, only_a_capable_ue_has_csi_rs_in_a_dwpts);
    tcase_add_test(tests, transmit_diversity_skips_symbols_whose_pairs_are_broken);
    tcase_add_loop_test(tests, each_tm10_set_maps_around_its_own_point, 0, 4);
    tcase_add_test(tests, masks_and_runs_count_what_their_prbs_do);
    tcase_add_test(tests, a_csi_rs_of_reduced_density_is_only_in_the_prbs_of_its_comb);
    tcase_add_test(tests, a_comb_may_share_one_re_with_another_csi_rs);
    tcase_add_loop_test(tests, cdm8_on_24_ports_is_absent_from_a_dwpts, 0, 3);
    tcase_add_test(tests, semi_open_loop_sends_one_layer_in_pairs);
    tcase_add_test(tests, the_public_count_names_what_it_refuses);
}
