/* A grant meets the channel of its own PRBs, slot by slot. */
#include "sim/propagation.h"
#include "sim/radio/mimo.h"
#include "support/suite.h"

#include <math.h>

enum {
    QM = 6
};

static const sim_channel selective = {
    .model = SIM_MODEL_ETU, .snr_db = 5, .doppler_hz = 70, .rx_antennas = 1};
static const ltecsi_serving_cell_config tm1 = {.transmission_mode = 1};
static const ltecsi_cell_config fdd = {.n_prbs = 50, .crs_ports = 1};

static propagation air_of(const ltecsi_cell_config *cell)
{
    propagation air;
    ck_assert(propagation_init(&air, cell, &tm1, &selective, 0.0, 3));
    return air;
}

static float received(const propagation *air, ltecsi_tti tti, ltecsi_dci dci)
{
    const ltecsi_grant grant = {
        .transmission = {.tti = tti,
                         .layers = 1,
                         .blocks = {{.tbs_bits = 56, .modulation_order = QM}}},
        .first_symbol = 2,
        .dci = dci};
    float information[LTECSI_MAX_CODEWORDS];
    propagation_receive(air, &grant, NULL, information);
    return information[0];
}

/* Straight from the fading, without an allocation. */
static float on_prb(const propagation *air, ltecsi_tti tti, uint32_t prb)
{
    const mimo_signal signal = {.ports = 1, .rank = 1, .snr = air->crs_snr};
    mimo_sinrs sinrs;
    mimo_receive(fading_at(air->paths[0][0].channel, tti), &signal, 0, air->cell->n_prbs, &sinrs);
    return mimo_information(&sinrs, (mimo_layers){0, 1}, QM, prb, 1);
}

/* VRB 1 of 50 PRBs is on PRB 12 and then on PRB 39. */
static const ltecsi_dci hopping = {
    .allocation = LTECSI_ALLOCATION_DISTRIBUTED, .first_prb = 1, .n_prbs = 1};

START_TEST(a_grant_gets_the_mean_of_its_prbs)
{
    const ltecsi_dci run = {.first_prb = 4, .n_prbs = 3};
    const ltecsi_dci type_1 = {LTECSI_DCI_1, .allocation = LTECSI_ALLOCATION_TYPE_1_SHIFTED,
                               .rbg_subset = 1, .rbgs = 0x2001};
    const ltecsi_dci type_0 = {LTECSI_DCI_1, .rbgs = 1 << 16};
    propagation air = air_of(&fdd);
    for (ltecsi_tti tti = 0; tti < 50; tti += 7) {
        float at[LTECSI_MAX_PRBS];
        for (uint32_t prb = 0; prb < fdd.n_prbs; prb++) {
            at[prb] = on_prb(&air, tti, prb);
        }
        ck_assert_float_eq_tol(received(&air, tti, run), (at[4] + at[5] + at[6]) / 3, 1e-4);
        ck_assert_float_eq_tol(received(&air, tti, type_1), (at[12] + at[49]) / 2, 1e-4);
        ck_assert_float_eq_tol(received(&air, tti, type_0), (at[48] + at[49]) / 2, 1e-4);
        /* After two control symbols, the first slot has five symbols and the second seven. */
        ck_assert_float_eq_tol(received(&air, tti, hopping), (5 * at[12] + 7 * at[39]) / 12, 1e-4);
    }
    propagation_release(&air);
}
END_TEST

/* Special subframe 1 has a DwPTS of 9 symbols, and 9 one of 6: TS 36.211 Table 4.2-1. */
START_TEST(a_dwpts_cuts_off_the_second_slot)
{
    const ltecsi_cell_config tdd = {
        .n_prbs = 50, .crs_ports = 1, .duplex = LTECSI_TDD, .special_subframe_pattern = _i ? 9 : 1};
    propagation air = air_of(&tdd);
    const float first = on_prb(&air, 1, 12), second = on_prb(&air, 1, 39);
    ck_assert_float_gt(fabsf(first - second), 0.05);
    ck_assert_float_eq_tol(received(&air, 1, hopping), _i ? first : (5 * first + 2 * second) / 7,
                           1e-4);
    propagation_release(&air);
}
END_TEST

/* A Rayleigh channel is 10 dB down for a tenth of the time, and two at once far more rarely. */
START_TEST(a_distributed_block_meets_fewer_deep_fades)
{
    const float faded = 0.4F;
    propagation air = air_of(&fdd);
    int localized_fades = 0, distributed_fades = 0;
    for (ltecsi_tti tti = 0; tti < 6000; tti += 3) {
        localized_fades += received(&air, tti, (ltecsi_dci){.first_prb = 12, .n_prbs = 1}) < faded;
        distributed_fades += received(&air, tti, hopping) < faded;
    }
    ck_assert_int_gt(localized_fades, 120);
    ck_assert_int_lt(distributed_fades, localized_fades / 3);
    propagation_release(&air);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_grant_gets_the_mean_of_its_prbs);
    tcase_add_loop_test(tests, a_dwpts_cuts_off_the_second_slot, 0, 2);
    tcase_add_test(tests, a_distributed_block_meets_fewer_deep_fades);
}
