/* The vector loop that rates MCS values, against the ladder and the formula in double precision. */
#include "link/kernels.h"
#include "sim/random.h"
#include "spec/mcs.h"
#include "support/suite.h"

#include <math.h>

static double risk(double required_db, double sinr_db, double deviation_db)
{
    return 1 / (1 + pow(2, LOGISTIC_OCTAVES * (sinr_db - required_db) / deviation_db));
}

static double worth_of(const prospect *ahead, ladder_rung rung)
{
    const double further = fmax((double)rung.tbs / ahead->interfered_bits - 1.5, 0);
    const double clear = risk(rung.required_db, ahead->clear_db, ahead->clear_deviation_db);
    const double interfered =
        risk(rung.required_db, ahead->interfered_db, ahead->interfered_deviation_db);
    return rung.tbs - (1 - ahead->interference) * ahead->price * clear -
           ahead->interference * (ahead->price + further * ahead->usual_bits) * interfered;
}

static ladder random_ladder(uint64_t *random)
{
    const ltecsi_mcs_table table = (ltecsi_mcs_table)random_below(random, MCS_TABLES);
    const uint8_t n_prbs = (uint8_t)(1 + random_below(random, 100));
    return (ladder){
        .table = table,
        .shape = {n_prbs * (40 + random_below(random, 120)), n_prbs,
                  (uint8_t)(1 + random_below(random, 4))},
        .top_mcs = mcs_count(table) - 1 - random_below(random, 6),
        .max_bits = random_below(random, 2) ? UINT32_MAX : random_below(random, 100000),
    };
}

static void check_choice(const link_kernels *kernels, const prospect *ahead, uint32_t first)
{
    prospect_choice best = {.worth = WORTHLESS / 2};
    kernels->improve(ahead, first, &best);
    double greatest = -INFINITY;
    for (uint32_t mcs = first; mcs < first + PROSPECT_LANES && mcs <= ahead->steps->top_mcs;
         mcs++) {
        const ladder_rung rung = ladder_at(ahead->steps, mcs);
        if (rung.tbs != 0 && rung.required_db <= ahead->highest_db) {
            greatest = fmax(greatest, worth_of(ahead, rung));
        }
    }
    ck_assert_int_eq(best.rung.tbs != 0, isfinite(greatest) != 0);
    if (best.rung.tbs != 0) {
        const ladder_rung rung = ladder_at(ahead->steps, best.rung.mcs);
        ck_assert_uint_eq(best.rung.tbs, rung.tbs);
        ck_assert_float_eq_tol(best.rung.required_db, rung.required_db, 1e-3);
        ck_assert_double_eq_tol(worth_of(ahead, rung), greatest, 1e-3 * ahead->price);
    }
}

START_TEST(it_finds_the_allowed_mcs_of_the_greatest_worth)
{
    static const int16_t no_excess[MCS_MAX_COUNT];
    static const uint16_t no_precision[MCS_MAX_COUNT];
    const link_kernels *kernels =
        _i ? SIMD_SELECT(link_kernels, simd_resolve(LTECSI_SIMD_BEST)) : &link_kernels_portable;
    uint64_t random = 3;
    for (int trial = 0; trial < 3000; trial++) {
        const ladder steps = random_ladder(&random);
        const float clear_db = (float)(35 * random_uniform(&random) - 5);
        const float usual_bits = (float)(3 * steps.shape.n_res * steps.shape.layers);
        const prospect ahead = {
            .steps = &steps,
            .mcs_excess = no_excess,
            .mcs_precision = no_precision,
            .clear_db = clear_db,
            .clear_deviation_db = 1.5F,
            .interfered_db = clear_db - 8,
            .interfered_deviation_db = 2.5F,
            .interference = (float)random_uniform(&random),
            .highest_db = clear_db - 0.5F,
            .price = 2 * usual_bits,
            .interfered_bits = usual_bits / 2,
            .usual_bits = usual_bits,
        };
        check_choice(kernels, &ahead,
                     random_below(&random, mcs_count(steps.table) - PROSPECT_LANES + 1));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, it_finds_the_allowed_mcs_of_the_greatest_worth, 0, 2);
}
