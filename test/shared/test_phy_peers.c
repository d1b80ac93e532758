/* DCI sizes, CCEs, REs and search spaces against what srsRAN 4G computes. */
#include "ltecsi/dci.h"
#include "ltecsi/tables.h"
#include "spec/pdcch.h"
#include "spec/re.h"
#include "support/suite.h"
#include "support/tsv.h"

#include <stdio.h>

/* Format 0 always has the size of 1A. Format 1C carries no grant for a UE. */
static bool format_in(const tsv *table, ltecsi_dci_format *format)
{
    for (*format = LTECSI_DCI_2D; *format > LTECSI_DCI_1A; (*format)--) {
        if (tsv_is(table, "format", ltecsi_dci_format_name(*format))) {
            return true;
        }
    }
    return tsv_is(table, "format", "1A") || tsv_is(table, "format", "0");
}

START_TEST(dci_sizes)
{
    tsv *table = tsv_open("peers/dci_size.tsv");
    int rows = 0;
    while (tsv_next(table)) {
        ltecsi_dci_format format;
        if (!format_in(table, &format)) {
            ck_assert(tsv_is(table, "format", "1C"));
            continue;
        }
        const bool tdd = tsv_is(table, "duplex", "TDD");
        const ltecsi_dci_context context = {.n_prbs = tsv_int(table, "nof_prb"),
                                            .crs_ports = tsv_int(table, "ports"),
                                            .tdd = tdd,
                                            .tdd_pcell = tdd,
                                            .subframe_assignment = 1};
        const int bits = (int)ltecsi_dci_size(&context, format, false);
        ck_assert_msg(bits == tsv_int(table, "bits"), "line %d: %d bits", tsv_line(table), bits);
        rows++;
    }
    tsv_close(table);
    printf("%d DCI sizes agree\n", rows);
}
END_TEST

START_TEST(cce_counts)
{
    static const char *const resources[] = {"1/6", "1/2", "1", "2"};
    tsv *table = tsv_open("peers/nof_cce.tsv");
    while (tsv_next(table)) {
        ltecsi_cell_config cell = {.n_prbs = tsv_int(table, "nof_prb"),
                                   .crs_ports = tsv_int(table, "ports")};
        while (cell.phich_resource < LTECSI_PHICH_TWO &&
               !tsv_is(table, "ng", resources[cell.phich_resource])) {
            cell.phich_resource++;
        }
        const int cces = (int)ltecsi_cce_count(&cell, 0, tsv_int(table, "cfi"));
        ck_assert_msg(cces == tsv_int(table, "nof_cce"), "line %d: %d", tsv_line(table), cces);
    }
    tsv_close(table);
}
END_TEST

START_TEST(re_counts_on_crs)
{
    tsv *table = tsv_open("peers/nof_re.tsv");
    int rows = 0;
    while (tsv_next(table)) {
        const ltecsi_cell_config cell = {
            .n_prbs = tsv_int(table, "nof_prb"),
            .crs_ports = tsv_int(table, "ports"),
            .duplex = tsv_is(table, "duplex", "TDD") ? LTECSI_TDD : LTECSI_FDD,
            .subframe_assignment = 2,
            .special_subframe_pattern = tsv_int_or(table, "special_cfg", 0),
            .extended_cp = tsv_is(table, "cp", "ext"),
        };
        const re_counts counts = re_count(&cell, tsv_int(table, "subframe"),
                                          pdcch_control_symbols(cell.n_prbs, tsv_int(table, "cfi")),
                                          NULL, &(ltecsi_mimo){.layers = 1});
        const char *mask = tsv_text(table, "prb_mask");
        int res = 0;
        for (uint32_t prb = 0; mask[prb]; prb++) {
            res += mask[prb] == '1' ? (int)re_in_prb(&counts, prb) : 0;
        }
        /* Where it deviates, the peer takes off the CRS of the fourth control symbol again. */
        const int taken_twice =
            tsv_int(table, "deviates") * tsv_int(table, "n_alloc") * (cell.crs_ports == 1 ? 2 : 4);
        ck_assert_msg(res == tsv_int(table, "nof_re") + taken_twice, "line %d: %d REs",
                      tsv_line(table), res);
        rows += !taken_twice;
    }
    tsv_close(table);
    printf("%d RE counts agree\n", rows);
}
END_TEST

START_TEST(search_spaces)
{
    static const char *const columns[PDCCH_LEVELS] = {"L1", "L2", "L4", "L8"};
    tsv *table = tsv_open("peers/pdcch_candidates.tsv");
    while (tsv_next(table)) {
        const uint32_t n_cces = tsv_int(table, "nof_cce");
        const uint32_t hash =
            pdcch_hash(tsv_int_or(table, "rnti", 0), tsv_int_or(table, "subframe", 0));
        for (uint32_t level = 0; level < PDCCH_LEVELS; level++) {
            uint8_t ours[PDCCH_MAX_CANDIDATES];
            int theirs[PDCCH_MAX_CANDIDATES];
            const int count = (int)(tsv_is(table, "space", "ue")
                                        ? pdcch_ue_candidates(hash, 0, level, n_cces, ours)
                                        : pdcch_common_candidates(level, n_cces, ours));
            bool same = count == tsv_ints(table, columns[level], theirs, PDCCH_MAX_CANDIDATES);
            for (int i = 0; same && i < count; i++) {
                same = ours[i] == theirs[i];
            }
            ck_assert_msg(same, "line %d, %s", tsv_line(table), columns[level]);
        }
    }
    tsv_close(table);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, dci_sizes);
    tcase_add_test(tests, cce_counts);
    tcase_add_test(tests, re_counts_on_crs);
    tcase_add_test(tests, search_spaces);
}
