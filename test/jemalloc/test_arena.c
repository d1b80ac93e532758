#include "ltecsi/jemalloc.h"
#include "support/air.h"
#include "support/suite.h"

#include <jemalloc/jemalloc.h>
#include <sys/resource.h>

enum {
    UES = 2000
};

static long page_faults(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_minflt;
}

/* Fills and empties the table four times, with one purge of all arenas in between. */
static long faults_of_churn(bool reserve)
{
    const ltecsi_cell_config cell = air_fdd(100, 2);
    ltecsi_enb_config config = {.cells = &cell, .n_cells = 1, .max_ues = UES};
    ltecsi_ue_config ue = air_ue(4, 7, 1);
    ltecsi_footprint footprint;
    ck_assert_int_eq(ltecsi_enb_footprint(&config, &ue, &footprint, NULL), LTECSI_OK);
    const size_t bytes = footprint.enb_bytes + UES * footprint.ue_bytes;
    ck_assert_int_eq(ltecsi_jemalloc_create(reserve ? bytes : 0, &config.allocator), LTECSI_OK);
    ltecsi_enb *enb = NULL;
    ck_assert_int_eq(ltecsi_enb_create(&config, &enb, NULL), LTECSI_OK);

    int failures = 0;
    const long before = page_faults();
    for (int round = 0; round < 4; round++) {
        for (ue.rnti = 100; ue.rnti < 100 + UES; ue.rnti++) {
            failures += ltecsi_ue_add(enb, &ue, NULL) != LTECSI_OK;
        }
        for (ue.rnti = 100; ue.rnti < 100 + UES; ue.rnti++) {
            failures += ltecsi_ue_remove(enb, ue.rnti) != LTECSI_OK;
        }
        failures += round == 2 && mallctl("arena.4096.purge", NULL, NULL, NULL, 0) != 0;
    }
    const long faults = page_faults() - before;
    ck_assert_int_eq(failures, 0);
    ltecsi_enb_destroy(enb);
    ltecsi_jemalloc_destroy(&config.allocator);
    ck_assert(!config.allocator.allocate);
    return faults;
}

/* What remains is jemalloc's own bookkeeping and, under a sanitizer, its shadow memory. */
START_TEST(a_reserve_takes_the_page_faults_in_advance)
{
    const long pages_of_ues = UES * 3000L / 4096;
    ck_assert_int_lt(faults_of_churn(true), pages_of_ues / 2);
}
END_TEST

START_TEST(an_arena_grows_past_its_reserve_and_keeps_its_pages)
{
    const long pages_of_ues = UES * 5000L / 4096;
    ck_assert_int_lt(faults_of_churn(false), pages_of_ues * 5 / 4);
}
END_TEST

START_TEST(an_impossible_reserve_is_refused)
{
    ltecsi_allocator allocator;
    ck_assert_int_eq(ltecsi_jemalloc_create(SIZE_MAX, &allocator), LTECSI_ERR_NO_MEMORY);
    ck_assert(!allocator.allocate);
    ltecsi_jemalloc_destroy(&allocator);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_reserve_takes_the_page_faults_in_advance);
    tcase_add_test(tests, an_arena_grows_past_its_reserve_and_keeps_its_pages);
    tcase_add_test(tests, an_impossible_reserve_is_refused);
}
