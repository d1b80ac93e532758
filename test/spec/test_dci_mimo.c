/* Precoding information and antenna ports, against the tables of TS 36.212 5.3.3.1. */
#include "ltecsi/tables.h"
#include "spec/dci.h"
#include "support/suite.h"

#define CLOSED LTECSI_SCHEME_CLOSED_LOOP
#define CDD LTECSI_SCHEME_LARGE_DELAY_CDD
#define DMRS LTECSI_SCHEME_DMRS

enum {
    REFUSED = -1
};

typedef struct row {
    uint8_t mode, ports, codewords;
    ltecsi_mimo mimo;
    int value;
} row;

static const row rows[] = {
    {4, 2, 1, {LTECSI_SCHEME_DIVERSITY, .layers = 1}, 0},
    {4, 2, 1, {CLOSED, 1, .pmi = 3}, 4},
    {4, 2, 1, {CLOSED, 1, .reported_pmi = true}, 5},
    {4, 2, 1, {CLOSED, 1, .reported_pmi = true, .second_column = true}, 6},
    {4, 2, 2, {CLOSED, 2, .pmi = 1}, 1},
    {4, 2, 2, {CLOSED, 2, .reported_pmi = true}, 2},
    {4, 2, 2, {CLOSED, 2, .pmi = 2}, REFUSED},
    {4, 2, 1, {CLOSED, 2, .pmi = 0}, REFUSED},
    {4, 4, 1, {CLOSED, 1, .pmi = 6}, 7},
    {4, 4, 1, {CLOSED, 1, .reported_pmi = true}, 17},
    {4, 4, 1, {CLOSED, 2, .pmi = 15}, 33},
    {4, 4, 2, {CLOSED, 2, .reported_pmi = true}, 16},
    {4, 4, 2, {CLOSED, 3, .pmi = 0}, 17},
    {4, 4, 2, {CLOSED, 4, .pmi = 15}, 49},
    {4, 4, 2, {CLOSED, 1, .pmi = 0}, REFUSED},
    {4, 4, 1, {CLOSED, 1, .pmi = 16}, REFUSED},
    {3, 2, 2, {CDD, .layers = 2}, 0},
    {3, 2, 1, {CDD, .layers = 2}, REFUSED},
    {3, 4, 1, {CDD, .layers = 2}, 1},
    {3, 4, 2, {CDD, .layers = 4}, 2},
    {3, 4, 2, {LTECSI_SCHEME_DIVERSITY, .layers = 1}, REFUSED},
    {5, 4, 1, {LTECSI_SCHEME_MULTI_USER, 1, .pmi = 9, .half_power = true}, 9},
    {6, 2, 1, {CLOSED, 1, .pmi = 2}, 2},
    {6, 2, 1, {CLOSED, 1, .pmi = 4}, REFUSED},
    {7, 1, 1, {LTECSI_SCHEME_PORT_5, .layers = 1}, 0},
    {8, 1, 2, {DMRS, .layers = 3}, REFUSED},
    {9, 1, 1, {DMRS, 1, .port_8 = true}, 2},
    {9, 1, 1, {DMRS, 1, .scrambling_id = true}, 1},
    {9, 1, 1, {DMRS, .layers = 4}, 6},
    {9, 1, 2, {DMRS, 2, .scrambling_id = true}, 1},
    {9, 1, 2, {DMRS, .layers = 3}, 2},
    {9, 1, 2, {DMRS, 4, .scrambling_id = true}, REFUSED},
    {9, 1, 1, {DMRS, 1, .re_mapping_set = 1}, REFUSED},
    {10, 2, 2, {DMRS, 8, .re_mapping_set = 3}, 7},
};

static ltecsi_dci_context context_of(uint8_t mode, uint8_t ports)
{
    return (ltecsi_dci_context){.n_prbs = 50, .crs_ports = ports, .transmission_mode = mode};
}

static ltecsi_dci dci_of(uint8_t mode, uint8_t codewords)
{
    return (ltecsi_dci){ltecsi_dci_format_of_mode(mode),
                        .blocks = {{.enabled = true}, {.enabled = codewords == 2}}};
}

START_TEST(a_transmission_gets_the_value_of_the_table)
{
    const row *given = &rows[_i];
    const ltecsi_dci_context context = context_of(given->mode, given->ports);
    ltecsi_dci dci = dci_of(given->mode, given->codewords);
    const ltecsi_status status = ltecsi_dci_set_mimo(&context, &given->mimo, &dci);
    ck_assert_int_eq(status, given->value == REFUSED ? LTECSI_ERR_ARGUMENT : LTECSI_OK);
    ck_assert_int_eq(given->mode >= 9 ? dci.antenna_ports : dci.precoding_info,
                     given->value == REFUSED ? 0 : given->value);
    ck_assert(!dci.full_power && !dci.pmi_confirmation);
}
END_TEST

START_TEST(each_value_is_reserved_or_can_be_written)
{
    /* Mode, ports, codewords, and the values that have a meaning. */
    static const uint8_t tables[][4] = {{4, 2, 1, 7}, {4, 2, 2, 3}, {4, 4, 1, 35}, {4, 4, 2, 51},
                                        {3, 4, 1, 2}, {3, 4, 2, 3}, {9, 2, 1, 7},  {10, 2, 2, 8}};
    const uint8_t *table = tables[_i];
    const ltecsi_dci_context context = context_of(table[0], table[1]);
    for (uint8_t value = 0; value < 64; value++) {
        ltecsi_dci dci = dci_of(table[0], table[2]);
        uint8_t *field = table[0] >= 9 ? &dci.antenna_ports : &dci.precoding_info;
        *field = value;
        ltecsi_mimo mimo;
        const ltecsi_status status = ltecsi_dci_get_mimo(&context, &dci, false, &mimo);
        ck_assert_int_eq(status, value < table[3] ? LTECSI_OK : LTECSI_ERR_RESERVED);
        *field = UINT8_MAX;
        ck_assert(status || (!ltecsi_dci_set_mimo(&context, &mimo, &dci) && *field == value));
    }
}
END_TEST

START_TEST(format_2b_picks_the_port_with_the_ndi_of_the_disabled_block)
{
    const ltecsi_dci_context context = context_of(8, 2);
    ltecsi_dci dci = {.format = LTECSI_DCI_2B};
    dci.blocks[_i].enabled = true;
    ck_assert(!ltecsi_dci_set_mimo(&context, &(ltecsi_mimo){DMRS, 1, .port_8 = true}, &dci));
    ck_assert(dci.blocks[1 - _i].ndi && !dci.blocks[_i].ndi);
}
END_TEST

START_TEST(the_scheme_of_format_1a_follows_the_cell_and_the_subframe)
{
    static const uint8_t cases[][4] = {
        {1, 1, false, LTECSI_SCHEME_PORT_0},    {4, 2, false, LTECSI_SCHEME_DIVERSITY},
        {7, 1, false, LTECSI_SCHEME_PORT_0},    {7, 4, false, LTECSI_SCHEME_DIVERSITY},
        {9, 2, false, LTECSI_SCHEME_DIVERSITY}, {9, 2, true, DMRS},
    };
    const ltecsi_dci_context context = context_of(cases[_i][0], cases[_i][1]);
    const ltecsi_dci dci = dci_of(0, 1);
    ltecsi_mimo mimo;
    ck_assert_int_eq(ltecsi_dci_get_mimo(&context, &dci, cases[_i][2], &mimo), LTECSI_OK);
    ck_assert(mimo.scheme == cases[_i][3] && mimo.layers == 1 && !mimo.port_8);
}
END_TEST

START_TEST(layers_and_precoding_groups)
{
    static const uint8_t of_two[][2] = {{1, 1}, {1, 2}, {2, 2}, {2, 3}, {3, 3}, {3, 4}, {4, 4}};
    for (uint32_t layers = 2; layers <= 8; layers++) {
        ck_assert_uint_eq(dci_codeword_layers(layers, 2, 0), of_two[layers - 2][0]);
        ck_assert_uint_eq(dci_codeword_layers(layers, 2, 1), of_two[layers - 2][1]);
    }
    ck_assert_uint_eq(dci_codeword_layers(3, 1, 0), 3);
}
END_TEST

/* A precoder is chosen per RBG, and a UE takes it to be constant over the groups of TS 36.213
 * Table 7.1.6.5-1. */
START_TEST(an_rbg_is_whole_precoding_groups)
{
    static const uint32_t group_sizes[][2] = {{6, 1}, {15, 2}, {25, 2}, {50, 3}, {75, 2}, {100, 2}};
    for (size_t i = 0; i < COUNT_OF(group_sizes); i++) {
        ck_assert_uint_eq(ltecsi_rbg_size(group_sizes[i][0]) % group_sizes[i][1], 0);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_transmission_gets_the_value_of_the_table, 0, COUNT_OF(rows));
    tcase_add_loop_test(tests, each_value_is_reserved_or_can_be_written, 0, 8);
    tcase_add_loop_test(tests, format_2b_picks_the_port_with_the_ndi_of_the_disabled_block, 0, 2);
    tcase_add_loop_test(tests, the_scheme_of_format_1a_follows_the_cell_and_the_subframe, 0, 6);
    tcase_add_test(tests, layers_and_precoding_groups);
    tcase_add_test(tests, an_rbg_is_whole_precoding_groups);
}
