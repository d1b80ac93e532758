/* HARQ timing, against the tables of TS 36.213 as they are printed: by uplink subframe. */
#include "ltecsi/tables.h"
#include "spec/harq_timing.h"
#include "support/suite.h"

enum {
    MAX_ASSOCIATED = 10
};

typedef uint8_t association_sets[LTECSI_SUBFRAMES_PER_FRAME][MAX_ASSOCIATED];

/* Table 10.1.3.1-1, each set in falling order. */
static const association_sets tdd_sets[] = {
    {[2] = {6}, [4] = {4}, [7] = {6}, [9] = {4}},
    {[2] = {7, 6}, [3] = {4}, [7] = {7, 6}, [8] = {4}},
    {[2] = {8, 7, 6, 4}, [7] = {8, 7, 6, 4}},
    {[2] = {11, 7, 6}, [3] = {6, 5}, [4] = {5, 4}},
    {[2] = {12, 11, 8, 7}, [3] = {7, 6, 5, 4}},
    {[2] = {13, 12, 11, 9, 8, 7, 6, 5, 4}},
    {[2] = {7}, [3] = {7}, [4] = {5}, [7] = {7}, [8] = {7}},
};

/* Table 10.1.3A-1. */
static const association_sets fdd_scell_sets[] = {
    {[2] = {6, 5}, [3] = {5, 4}, [4] = {4}, [7] = {6, 5}, [8] = {5, 4}, [9] = {4}},
    {[2] = {7, 6}, [3] = {6, 5, 4}, [7] = {7, 6}, [8] = {6, 5, 4}},
    {[2] = {8, 7, 6, 5, 4}, [7] = {8, 7, 6, 5, 4}},
    {[2] = {11, 10, 9, 8, 7, 6}, [3] = {6, 5}, [4] = {5, 4}},
    {[2] = {12, 11, 10, 9, 8, 7}, [3] = {7, 6, 5, 4}},
    {[2] = {13, 12, 11, 10, 9, 8, 7, 6, 5, 4}},
    {[2] = {8, 7}, [3] = {7, 6}, [4] = {6, 5}, [7] = {7}, [8] = {7, 6, 5}},
};

static const ltecsi_cell_config fdd = {.n_prbs = 50, .crs_ports = 1};

static ltecsi_cell_config tdd(int configuration)
{
    return (ltecsi_cell_config){
        .n_prbs = 50, .crs_ports = 1, .duplex = LTECSI_TDD, .subframe_assignment = configuration};
}

static void assert_sets(const harq_timing *timing, const association_sets expected)
{
    for (uint32_t subframe = 0; subframe < LTECSI_SUBFRAMES_PER_FRAME; subframe++) {
        uint8_t delays[MAX_ASSOCIATED] = {0};
        uint32_t count = 0;
        for (uint8_t delay = HARQ_MAX_DELAY; delay > 0; delay--) {
            if (timing->delay[(subframe + 20 - delay) % 10] == delay) {
                delays[count++] = delay;
            }
        }
        ck_assert_mem_eq(delays, expected[subframe], sizeof delays);
    }
}

START_TEST(an_fdd_pcell_answers_after_four_subframes)
{
    const harq_timing timing = harq_timing_of(&fdd, &fdd);
    ck_assert(timing.n_processes == 8 && harq_timing_dai(&timing, 1) == 0);
    const ltecsi_cell_config scell = tdd(5);
    for (ltecsi_tti tti = 0; tti < 10; tti++) {
        ck_assert_uint_eq(ltecsi_harq_delay(&fdd, &fdd, tti), 4);
        ck_assert_uint_eq(ltecsi_harq_delay(&fdd, &scell, tti), tti == 2 ? 0 : 4);
    }
}
END_TEST

START_TEST(each_tdd_configuration)
{
    static const uint8_t processes[] = {4, 7, 10, 9, 12, 15, 6};
    const ltecsi_cell_config cell = tdd(_i);
    const harq_timing timing = harq_timing_of(&cell, &cell);
    assert_sets(&timing, tdd_sets[_i]);
    ck_assert_uint_eq(timing.n_processes, processes[_i]);
    ck_assert_uint_eq(harq_timing_dai(&timing, 0), 0);
    ck_assert_uint_eq(harq_timing_dai(&timing, 6), _i == 0 ? 0 : 2);
}
END_TEST

START_TEST(an_fdd_scell_of_each_tdd_pcell)
{
    static const uint8_t processes[] = {10, 11, 12, 15, 16, 16, 12};
    const ltecsi_cell_config pcell = tdd(_i);
    const harq_timing timing = harq_timing_of(&pcell, &fdd);
    assert_sets(&timing, fdd_scell_sets[_i]);
    ck_assert_uint_eq(timing.n_processes, processes[_i]);
}
END_TEST

static uint32_t downlink_subframes(int configuration)
{
    const ltecsi_cell_config cell = tdd(configuration);
    uint32_t mask = 0;
    for (ltecsi_tti tti = 0; tti < 10; tti++) {
        mask |= (uint32_t)ltecsi_has_downlink(&cell, tti) << tti;
    }
    return mask;
}

/* Table 10.2-1 always names the configuration whose downlink is that of both cells together. */
START_TEST(a_tdd_scell_follows_its_reference_configuration)
{
    const ltecsi_cell_config pcell = tdd(_i);
    for (int secondary = 0; secondary < 7; secondary++) {
        const uint32_t own = downlink_subframes(secondary);
        int reference = 0;
        while (reference < 6 && downlink_subframes(reference) != (downlink_subframes(_i) | own)) {
            reference++;
        }
        const ltecsi_cell_config scell = tdd(secondary);
        const ltecsi_cell_config model = tdd(reference);
        for (ltecsi_tti tti = 0; tti < 10; tti++) {
            const uint32_t delay = ltecsi_harq_delay(&pcell, &scell, tti);
            ck_assert_uint_eq(delay, (own >> tti) & 1 ? ltecsi_harq_delay(&model, &model, tti) : 0);
            ck_assert(!delay || ltecsi_has_uplink(&pcell, tti + delay));
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_fdd_pcell_answers_after_four_subframes);
    tcase_add_loop_test(tests, each_tdd_configuration, 0, 7);
    tcase_add_loop_test(tests, an_fdd_scell_of_each_tdd_pcell, 0, 7);
    tcase_add_loop_test(tests, a_tdd_scell_follows_its_reference_configuration, 0, 7);
}
