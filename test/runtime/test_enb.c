/* The UE table, and memory. */
#include "support/air.h"
#include "support/ledger.h"
#include "support/suite.h"

static ltecsi_status create(ledger *books, ltecsi_enb **enb)
{
    const ltecsi_cell_config cell = air_fdd(100, 2);
    const ltecsi_enb_config config = {
        .cells = &cell, .n_cells = 1, .max_ues = 64, .allocator = ledger_allocator(books)};
    return ltecsi_enb_create(&config, enb, NULL);
}

START_TEST(the_table_holds_as_many_ues_as_it_says_for_ever)
{
    ledger books = {0};
    ltecsi_enb *enb = NULL;
    ck_assert_int_eq(create(&books, &enb), LTECSI_OK);
    ltecsi_ue_config ue = air_ue(2, 7, -1);
    for (int count = 0; count < 10000; count++) {
        if (count >= 64) {
            ck_assert_int_eq(ltecsi_ue_remove(enb, 100 + count - 64), LTECSI_OK);
        }
        ue.rnti = 100 + count;
        ck_assert_int_eq(ltecsi_ue_add(enb, &ue, NULL), LTECSI_OK);
    }
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_ue_add(enb, &ue, &error), LTECSI_ERR_EXISTS);
    ck_assert_str_eq(error.field, "rnti");
    ue.rnti = AIR_RNTI;
    ck_assert_int_eq(ltecsi_ue_add(enb, &ue, &error), LTECSI_ERR_FULL);
    ck_assert_uint_eq(ltecsi_csi_due(enb, 0, NULL, 0), 64);
    ltecsi_enb_destroy(enb);
    ck_assert_int_eq(books.bytes, 0);
}
END_TEST

START_TEST(a_reused_rnti_starts_clean)
{
    const ltecsi_ue_config ue = air_ue(4, 7, 1);
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);
    air_pucch(enb, 9, "1");
    air_pucch(enb, 10, "1001 001 1");
    ck_assert_int_eq(ltecsi_ue_remove(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_remove(enb, AIR_RNTI), LTECSI_ERR_UNKNOWN_UE);
    ck_assert_int_eq(ltecsi_ue_add(enb, &ue, NULL), LTECSI_OK);
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 1 && state.n_codewords == 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_bad_cell_is_named)
{
    const ltecsi_cell_config cells[] = {air_fdd(50, 2), air_fdd(51, 2)};
    ltecsi_enb *enb = NULL;
    ltecsi_error error;
    ck_assert_int_eq(
        ltecsi_enb_create(&(ltecsi_enb_config){.cells = cells, .n_cells = 2}, &enb, &error),
        LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "cells[1].dl-Bandwidth");
    ck_assert_ptr_null(enb);
}
END_TEST

START_TEST(null_pointers_and_impossible_times_are_refused)
{
    const ltecsi_ue_config ue = air_ue(2, 7, -1);
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);
    ltecsi_expectation expectation;
    const ltecsi_indication no_bytes = {.rnti = AIR_RNTI, .cqi = {NULL, 4}};
    ck_assert_int_eq(ltecsi_enb_create(NULL, NULL, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_ue_add(enb, NULL, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_ue_remove(NULL, AIR_RNTI), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_csi_expect(enb, AIR_RNTI, 0, NULL, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_csi_expect(enb, AIR_RNTI, -1, NULL, &expectation), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(air_try_pucch(enb, INT64_MAX, "0101"), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_csi_receive(enb, NULL, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_csi_receive(NULL, &no_bytes, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_csi_receive(enb, &no_bytes, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_uint_eq(ltecsi_csi_due(enb, -10, NULL, 0), 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_table_holds_as_many_ues_as_it_says_for_ever);
    tcase_add_test(tests, a_reused_rnti_starts_clean);
    tcase_add_test(tests, a_bad_cell_is_named);
    tcase_add_test(tests, null_pointers_and_impossible_times_are_refused);
}
