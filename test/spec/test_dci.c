/* DCI sizes and bits. The strings follow the lists of TS 36.212 5.3.3.1, a field to a word. */
#include "spec/dci.h"
#include "support/suite.h"

#include <string.h>

typedef struct example {
    ltecsi_dci_context context;
    ltecsi_dci dci;
    const char *bits;
} example;

static const example examples[] = {
    {{.n_prbs = 50, .crs_ports = 1},
     {LTECSI_DCI_1A, .first_prb = 10, .n_prbs = 20, .blocks = {{true, 14, 2, true}},
      .harq_process = 5, .tpc = 1},
     "1 0 01111000000 01110 101 1 10 01 0"},
    {{.n_prbs = 6, .crs_ports = 1, .carrier_indicator = true, .aperiodic_srs = true},
     {LTECSI_DCI_1A, .first_prb = 1, .n_prbs = 5, .blocks = {{true, 0, 1, false}}, .carrier = 6,
      .srs_request = true},
     "110 1 0 10000 00000 000 0 01 00 1 0"},
    {{.n_prbs = 6, .crs_ports = 1},
     {LTECSI_DCI_1, .rbgs = 0x03, .blocks = {{true, 28, 3, false}}, .harq_process = 1},
     "110000 11100 001 0 11 00"},
    {{.n_prbs = 25, .crs_ports = 4, .tdd = true, .tdd_pcell = true},
     {LTECSI_DCI_1B, .n_prbs = 25, .blocks = {{true, 1, 0, true}}, .harq_process = 9, .tpc = 2,
      .dai = 1, .precoding_info = 12, .pmi_confirmation = true},
     "0 000110001 00001 1001 1 00 10 01 1100 1"},
    {{.n_prbs = 50, .crs_ports = 2},
     {LTECSI_DCI_1D, .first_prb = 49, .n_prbs = 1, .blocks = {{true, 3, 0, false}},
      .precoding_info = 2, .full_power = true},
     "0 00000110001 00011 000 0 00 00 10 1"},
    {{.n_prbs = 25, .crs_ports = 4},
     {LTECSI_DCI_2, .rbgs = 0x1003, .blocks = {{true, 20, 0, true}}, .harq_process = 2, .tpc = 1,
      .precoding_info = 7},
     "0 1100000000001 01 010 0 10100 1 00 00000 0 01 000111"},
    {{.n_prbs = 15, .crs_ports = 2},
     {LTECSI_DCI_2A, .rbgs = 0x10, .blocks = {{true, 0, 0, false}, {true, 31, 1, true}},
      .swap = true},
     "0 00001000 00 000 1 00000 0 00 11111 1 01"},
    {{.n_prbs = 15, .crs_ports = 1, .aperiodic_srs = true},
     {LTECSI_DCI_2B, .rbgs = 0xFF, .blocks = {{.ndi = true}, {true, 9, 0, false}},
      .scrambling_id = true},
     "0 11111111 00 000 1 00000 1 01 01001 0 00"},
    {{.n_prbs = 25, .crs_ports = 2},
     {LTECSI_DCI_2C, .rbgs = 0x2, .blocks = {{true, 5, 0, true}}, .antenna_ports = 3},
     "0 0100000000000 00 000 011 00101 1 00 00000 0 01"},
    {{.n_prbs = 15,
      .crs_ports = 2,
      .tdd = true,
      .tdd_pcell = true,
      .carrier_indicator = true,
      .aperiodic_srs = true},
     {LTECSI_DCI_2D, .rbgs = 0x80, .blocks = {{true, 27, 2, false}, {true, 1, 3, true}},
      .carrier = 3, .harq_process = 12, .tpc = 1, .dai = 2, .srs_request = true, .antenna_ports = 4,
      .re_mapping_set = 2},
     "011 0 00000001 01 10 1100 100 1 11011 0 10 00001 1 11 10"},
    {{.n_prbs = 50, .crs_ports = 1, .all_allocations = true},
     {LTECSI_DCI_1, .allocation = LTECSI_ALLOCATION_TYPE_1_SHIFTED, .rbg_subset = 2, .rbgs = 0x2005,
      .blocks = {{true, 4, 0, true}}},
     "1 10 1 10100000000001 00100 000 1 00 00"},
    {{.n_prbs = 15, .crs_ports = 2, .all_allocations = true},
     {LTECSI_DCI_2A, .allocation = LTECSI_ALLOCATION_TYPE_1, .rbg_subset = 1, .rbgs = 0x02,
      .blocks = {{true, 7, 0, false}}},
     "1 1 0 010000 00 000 0 00111 0 00 00000 0 01"},
    {{.n_prbs = 50, .crs_ports = 1, .all_allocations = true},
     {LTECSI_DCI_1A, .allocation = LTECSI_ALLOCATION_DISTRIBUTED_GAP_2, .first_prb = 20,
      .n_prbs = 16, .blocks = {{true, 14, 2, true}}, .harq_process = 5, .tpc = 1},
     "1 1 1 1100000010 01110 101 1 10 01 0"},
    {{.n_prbs = 25, .crs_ports = 2, .all_allocations = true},
     {LTECSI_DCI_1B, .allocation = LTECSI_ALLOCATION_DISTRIBUTED, .n_prbs = 24,
      .blocks = {{true, 1, 0, true}}, .precoding_info = 3},
     "1 001001010 00001 000 1 00 00 11 0 0"},
};

static ltecsi_bits bits_of(const char *text, uint8_t bytes[LTECSI_MAX_DCI_BYTES])
{
    uint32_t count = 0;
    memset(bytes, 0, LTECSI_MAX_DCI_BYTES);
    for (; *text; text++) {
        bytes[count / 8] |= (*text == '1') << (7 - count % 8);
        count += *text != ' ';
    }
    return (ltecsi_bits){bytes, count};
}

static void assert_packs_to(const ltecsi_dci_context *context, const ltecsi_dci *dci,
                            ltecsi_bits expected)
{
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    uint8_t n_bits = 0;
    ck_assert_int_eq(ltecsi_dci_pack(context, dci, bytes, &n_bits), LTECSI_OK);
    ck_assert_uint_eq(n_bits, expected.n_bits);
    ck_assert_mem_eq(bytes, expected.bytes, sizeof bytes);
}

START_TEST(each_format_has_its_fields_in_order)
{
    const example *given = &examples[_i];
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    const ltecsi_bits bits = bits_of(given->bits, bytes);
    assert_packs_to(&given->context, &given->dci, bits);

    ltecsi_dci read;
    ck_assert_int_eq(ltecsi_dci_unpack(&given->context, given->dci.format, false, bits, &read), 0);
    assert_packs_to(&given->context, &read, bits);
}
END_TEST

START_TEST(every_run_of_prbs_has_its_own_value)
{
    static const uint8_t bandwidths[] = {6, 15, 25, 50, 75, 100};
    const ltecsi_dci_context context = {.n_prbs = bandwidths[_i], .crs_ports = 1};
    const uint32_t prbs = context.n_prbs;
    for (uint32_t first = 0; first < prbs; first++) {
        for (uint32_t count = 1; first + count <= prbs; count++) {
            const ltecsi_dci dci = {
                .first_prb = first, .n_prbs = count, .blocks = {{.enabled = true}}};
            uint8_t bytes[LTECSI_MAX_DCI_BYTES];
            uint8_t n_bits = 0;
            ltecsi_dci read;
            if (ltecsi_dci_pack(&context, &dci, bytes, &n_bits) ||
                ltecsi_dci_unpack(&context, dci.format, false, (ltecsi_bits){bytes, n_bits},
                                  &read) ||
                read.first_prb != first || read.n_prbs != count) {
                ck_abort_msg("%u PRBs from %u", count, first);
            }
        }
    }
}
END_TEST

START_TEST(the_allocation_field_is_the_one_on_the_air)
{
    ck_assert_uint_eq(ltecsi_dci_allocation_field(&examples[0].context, &examples[0].dci), 960);
    ck_assert_uint_eq(ltecsi_dci_allocation_field(&examples[5].context, &examples[5].dci), 0x1801);
    ck_assert_uint_eq(ltecsi_dci_allocation_field(&examples[2].context, &examples[2].dci), 0x30);
    ck_assert_uint_eq(ltecsi_dci_allocation_field(&examples[10].context, &examples[10].dci),
                      2 << 15 | 1 << 14 | 0x2801);
    ck_assert_uint_eq(ltecsi_dci_allocation_field(&examples[12].context, &examples[12].dci),
                      1 << 10 | (50 * 15 + 20));
    ck_assert_uint_eq(ltecsi_dci_allocation_field(&examples[13].context, &examples[13].dci), 74);
}
END_TEST

START_TEST(only_a_caller_who_asks_is_given_type_1_or_distributed_blocks)
{
    const example *given = &examples[_i];
    ltecsi_dci_context context = given->context;
    context.all_allocations = false;
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    const ltecsi_bits bits = bits_of(given->bits, bytes);
    assert_packs_to(&context, &given->dci, bits);
    ltecsi_dci read;
    ck_assert_int_eq(ltecsi_dci_unpack(&context, given->dci.format, false, bits, &read),
                     given->dci.allocation ? LTECSI_ERR_RESERVED : LTECSI_OK);
}
END_TEST

START_TEST(allocations_that_the_standard_lacks_are_not_read)
{
    static const struct {
        ltecsi_dci_format format;
        const char *bits;
    } lacking[] = {
        {LTECSI_DCI_1, "1 11 0 10000000000000 00100 000 1 00 00"}, /* a fourth subset of three */
        {LTECSI_DCI_1, "1 10 1 00000000000000 00100 000 1 00 00"}, /* no PRB */
        {LTECSI_DCI_1A, "1 1 0 1100100000 01110 101 1 10 01 0"},   /* 17 VRBs */
        {LTECSI_DCI_1A, "1 1 0 0000101110 01110 101 1 10 01 0"},   /* VRB 46 of 46 */
        {LTECSI_DCI_1A, "1 1 1 0000100100 01110 101 1 10 01 0"},   /* VRB 36 of 36 */
    };
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    const ltecsi_bits bits = bits_of(lacking[_i].bits, bytes);
    ltecsi_dci dci;
    ck_assert_int_eq(
        ltecsi_dci_unpack(&examples[10].context, lacking[_i].format, false, bits, &dci),
        LTECSI_ERR_RESERVED);
}
END_TEST

START_TEST(format_1a_is_as_long_as_format_0)
{
    ltecsi_dci_context context = {.n_prbs = 100, .crs_ports = 2};
    ck_assert_uint_eq(ltecsi_dci_size(&context, LTECSI_DCI_1A, false), 28);
    context.csi_request_bits = 2;
    ck_assert_uint_eq(ltecsi_dci_size(&context, LTECSI_DCI_1A, false), 29);
    context.carrier_indicator = true;
    ck_assert_uint_eq(ltecsi_dci_size(&context, LTECSI_DCI_1A, false), 32 + 1);
    ck_assert_uint_eq(ltecsi_dci_size(&context, LTECSI_DCI_1A, true), 28);
    context.no_uplink = true;
    ck_assert_uint_eq(ltecsi_dci_size(&context, LTECSI_DCI_1A, false), 31);

    /* A wider uplink has 13 bits of allocation, but no bit for its type. */
    const ltecsi_dci_context wider = {.n_prbs = 25, .ul_prbs = 100, .crs_ports = 2};
    ck_assert_uint_eq(ltecsi_dci_size(&wider, LTECSI_DCI_1A, false), 27);
    ck_assert_uint_eq(ltecsi_dci_size(&wider, LTECSI_DCI_1, false), 27 + 1);
}
END_TEST

START_TEST(the_context_follows_the_configuration)
{
    const ltecsi_cell_config cells[] = {{.n_prbs = 50, .crs_ports = 2, .duplex = LTECSI_TDD},
                                        {.n_prbs = 100, .crs_ports = 4}};
    const ltecsi_serving_cell_config scells[5] = {{.cell = 1, .transmission_mode = 9}};
    ltecsi_ue_config ue = {.pcell = {.transmission_mode = 4}, .scells = scells};
    ck_assert_uint_eq(dci_context_of(&ue, &ue.pcell, cells).csi_request_bits, 1);
    ue.n_scells = 4;
    const ltecsi_dci_context context = dci_context_of(&ue, &scells[0], cells);
    ck_assert_uint_eq(context.csi_request_bits, 2);
    /* An FDD SCell of a TDD PCell has the DAI and the fourth bit of the HARQ process. */
    ck_assert_uint_eq(ltecsi_dci_size(&context, ltecsi_dci_format_of_mode(9), false), 50 + 3);
    ue.n_scells = 5;
    ck_assert_uint_eq(dci_context_of(&ue, &ue.pcell, cells).csi_request_bits, 3);
}
END_TEST

START_TEST(what_does_not_fit_is_not_packed)
{
    const example *two = &examples[5];
    ltecsi_dci bad[] = {two->dci, two->dci, two->dci, two->dci,
                        two->dci, two->dci, two->dci, examples[0].dci};
    bad[0].rbgs = 0;
    bad[1].rbgs = 1 << 13 | 1;
    bad[2].harq_process = 8;
    bad[3].blocks[0].enabled = false;
    bad[4].blocks[1] = (ltecsi_dci_block){.enabled = true, .mcs = 0, .rv = 1};
    bad[5].common_search_space = true;
    bad[6].format = (ltecsi_dci_format)9;
    bad[7].first_prb = 6;
    uint8_t bytes[LTECSI_MAX_DCI_BYTES] = {0};
    uint8_t n_bits = 0;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_msg(ltecsi_dci_pack(&two->context, &bad[i], bytes, &n_bits), "case %zu", i);
    }
    ck_assert_int_eq(ltecsi_dci_pack(NULL, &two->dci, bytes, &n_bits), LTECSI_ERR_ARGUMENT);
    ck_assert(n_bits == 0 && bytes[0] == 0);
    ck_assert_uint_eq(ltecsi_dci_size(&examples[0].context, LTECSI_DCI_2, false), 0);
}
END_TEST

START_TEST(other_uses_of_format_1a_are_not_read_as_grants)
{
    static const char *const others[] = {
        "0 0 01111000000 01110 101 1 10 01 0", /* format 0 */
        "1 1 01111000000 01110 101 1 10 01 0", /* distributed */
        "1 0 11111111111 00000 000 0 00 00 0", /* a PDCCH order */
        "1 0 01111000000 01110 101 1 10 01 1", /* padding */
    };
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    ltecsi_bits bits = bits_of(others[_i], bytes);
    ltecsi_dci dci;
    const ltecsi_dci_context *context = &examples[0].context;
    ck_assert_int_eq(ltecsi_dci_unpack(context, LTECSI_DCI_1A, false, bits, &dci),
                     LTECSI_ERR_RESERVED);
    bits.n_bits--;
    ck_assert_int_eq(ltecsi_dci_unpack(context, LTECSI_DCI_1A, false, bits, &dci),
                     LTECSI_ERR_BAD_LENGTH);
}
END_TEST

START_TEST(random_bits_that_unpack_pack_again)
{
    uint64_t seed = 7;
    int accepted = 0;
    for (int i = 0; i < 4000; i++) {
        const uint32_t options = random_below(&seed, 128);
        const ltecsi_dci_context context = {.n_prbs = 6 + random_below(&seed, 95),
                                            .crs_ports = options & 1 ? 2 : 4,
                                            .tdd = options & 2,
                                            .tdd_pcell = options & 4,
                                            .carrier_indicator = options & 8,
                                            .aperiodic_srs = options & 16,
                                            .no_uplink = options & 32,
                                            .all_allocations = options & 64};
        const ltecsi_dci_format format = random_below(&seed, LTECSI_DCI_2D + 1);
        uint8_t bytes[LTECSI_MAX_DCI_BYTES] = {0};
        const ltecsi_bits bits = {bytes, ltecsi_dci_size(&context, format, false)};
        for (uint32_t bit = 0; bit < bits.n_bits; bit++) {
            bytes[bit / 8] |= random_below(&seed, 2) << (7 - bit % 8);
        }
        ltecsi_dci dci;
        if (ltecsi_dci_unpack(&context, format, false, bits, &dci) == LTECSI_OK) {
            assert_packs_to(&context, &dci, bits);
            accepted++;
        }
    }
    ck_assert_int_gt(accepted, 1000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_format_has_its_fields_in_order, 0, COUNT_OF(examples));
    tcase_add_loop_test(tests, every_run_of_prbs_has_its_own_value, 0, 6);
    tcase_add_test(tests, the_allocation_field_is_the_one_on_the_air);
    tcase_add_loop_test(tests, only_a_caller_who_asks_is_given_type_1_or_distributed_blocks, 0,
                        COUNT_OF(examples));
    tcase_add_loop_test(tests, allocations_that_the_standard_lacks_are_not_read, 0, 5);
    tcase_add_test(tests, format_1a_is_as_long_as_format_0);
    tcase_add_test(tests, the_context_follows_the_configuration);
    tcase_add_test(tests, what_does_not_fit_is_not_packed);
    tcase_add_loop_test(tests, other_uses_of_format_1a_are_not_read_as_grants, 0, 4);
    tcase_add_test(tests, random_bits_that_unpack_pack_again);
}
