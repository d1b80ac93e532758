/*
 * Bit patterns worked out from TS 36.212's tables, mostly for what the conformance vectors leave
 * out. A pattern is the RI part and then the CQI/PMI part, with a space between fields.
 */
#include "csi/format_fixture.h"
#include "support/suite.h"

#define CLASS_B(...) .emimo_type = LTECSI_EMIMO_CLASS_B, .csi_rs_ports = {__VA_ARGS__}
#define PMI .pmi_ri_report = true
#define SUBBANDS .periodic = {.format = LTECSI_SUBBAND_CQI}
#define MODE(name) .aperiodic_mode = LTECSI_APERIODIC_##name
#define PORT_SELECTION .alternative_codebook_beamformed = true
#define DUAL_4TX .alternative_codebook_4tx = true

enum {
    CRI = LTECSI_FIELD_CRI,
    RI = LTECSI_FIELD_RI,
    PTI = LTECSI_FIELD_PTI,
    CQI = LTECSI_FIELD_CQI,
    ONLY_PMI = LTECSI_FIELD_PMI,
    I1 = LTECSI_FIELD_I1,
    I11 = LTECSI_FIELD_I11,
    I12 = LTECSI_FIELD_I12,
    I2 = LTECSI_FIELD_I2,
    SUBBAND_CQI = LTECSI_FIELD_SUBBAND_CQI,
    SUBBAND_PMI = LTECSI_FIELD_SUBBAND_PMI,
    SELECTED = LTECSI_FIELD_SELECTED,
    SELECTED_PMI = LTECSI_FIELD_SELECTED_PMI
};

static const format_setup tm2_rm20 = {15, 2, 2, 0, {MODE(RM20), SUBBANDS}};
static const format_setup tm3_rm30 = {100, 2, 3, 0, {MODE(RM30), SUBBANDS}};
static const format_setup tm4_rm22 = {15, 2, 4, 0, {MODE(RM22)}};
static const format_setup tm4_rm32 = {100, 4, 4, 4, {MODE(RM32)}};
static const format_setup eight_joint = {15, 2, 9, 8, {PMI, .csi_rs_ports = {8}}};
static const format_setup eight_joint_4_layers = {15, 2, 9, 4, {PMI, .csi_rs_ports = {8}}};
static const format_setup eight_subbands = {50, 2, 9, 8, {PMI, .csi_rs_ports = {8}, SUBBANDS}};
static const format_setup four_subbands = {
    50, 2, 9, 4, {PMI, .csi_rs_ports = {4}, DUAL_4TX, SUBBANDS}};
static const format_setup class_a = {
    15, 2, 9, 8, {PMI, .emimo_type = LTECSI_EMIMO_CLASS_A, .panel = {3, 2, 4, 4, 1}}};
static const format_setup b_rel8 = {15, 2, 9, 4, {PMI, CLASS_B(4)}};
static const format_setup b_selection_2 = {15, 2, 9, 2, {PMI, CLASS_B(2), PORT_SELECTION}};
static const format_setup b_selection_8_rm12 = {
    15, 2, 9, 8, {PMI, CLASS_B(8), PORT_SELECTION, MODE(RM12)}};
static const format_setup b_selection_4_rm22 = {
    15, 2, 9, 4, {PMI, CLASS_B(4), PORT_SELECTION, MODE(RM22)}};
static const format_setup b_selection_4_rm32 = {
    15, 2, 9, 4, {PMI, CLASS_B(4), PORT_SELECTION, MODE(RM32)}};
static const format_setup b_two_layers = {15, 2, 9, 2, {PMI, CLASS_B(4, 4, 4), SUBBANDS}};
static const format_setup b_without_pmi = {15, 2, 9, 8, {CLASS_B(8, 8), SUBBANDS}};
static const format_setup b_mixed_joint = {15, 2, 9, 8, {PMI, CLASS_B(2, 8, 4), DUAL_4TX}};
static const format_setup b_mixed_subbands = {15, 2, 9, 8, {PMI, CLASS_B(2, 8), SUBBANDS}};

/* clang-format off */
static const struct {
    const char *about;
    const format_setup *setup;
    const char *bits;
    ltecsi_report report;
} patterns[] = {
    {"TM3 has one CQI at rank 2, and the last part starts at subband 10", &tm3_rm30, "1001 10",
     {.type = LTECSI_TYPE_1, .fields = SELECTED, .rank = 2, .n_codewords = 1, .n_subbands = 13,
      .part = 3, .selected = 1 << 12, .selected_cqi = {9}}},
    {"subband offsets are 0, +1, +2 and -1", &tm3_rm30,
     "1 1000 00 01 10 11 11 10 01 00 01 01 10 11 10",
     {.type = LTECSI_MODE_3_0, .fields = RI | CQI | SUBBAND_CQI, .rank = 2, .n_codewords = 1,
      .n_subbands = 13, .cqi = {8}, .subband_cqi = {{8, 9, 10, 7, 7, 10, 9, 8, 9, 9, 10, 7, 10}}}},
    {"index 24 is subbands 1, 4 and 6 of 8, and offset value 2 is +3", &tm2_rm20, "0111 10 011000",
     {.type = LTECSI_MODE_2_0, .fields = CQI | SELECTED, .rank = 1, .n_codewords = 1,
      .n_subbands = 8, .cqi = {7}, .selected = 0x52, .selected_cqi = {10}}},
    {"in mode 2-2 the wideband PMI comes first", &tm4_rm22, "1 0111 00 0101 11 000000 1 0",
     {.type = LTECSI_MODE_2_2, .fields = RI | CQI | SELECTED | ONLY_PMI | SELECTED_PMI, .rank = 2,
      .n_codewords = 2, .n_subbands = 8, .cqi = {7, 5}, .selected = 0xE0, .selected_cqi = {8, 9},
      .pmi = {.i2 = 1}, .selected_pmi = 0}},
    {"the longest report of Release 12 spans two windows", &tm4_rm32,
     "10 1100 01 00 00 00 00 00 00 00 00 00 00 00 11 0011 11 00 00 00 00 00 00 00 00 00 00 00 10 "
     "0001 0010 0011 0100 0101 0110 0111 1000 1001 1010 1011 1100 1111",
     {.type = LTECSI_MODE_3_2, .fields = RI | CQI | SUBBAND_CQI | SUBBAND_PMI, .rank = 3,
      .n_codewords = 2, .n_subbands = 13, .cqi = {12, 3},
      .subband_cqi = {{13, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 11},
                      {2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 5}},
      .subband_pmi = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15}}},
    {"joint value 23 is rank 6 and i1 = 2", &eight_joint, "10111",
     {.type = LTECSI_TYPE_5, .fields = RI | I1, .rank = 6, .pmi = {.i1 = 2}}},
    {"type 2a has no bits at rank 8", &eight_subbands, "",
     {.type = LTECSI_TYPE_2A, .rank = 8}},
    {"type 1a is CQI, spatial offset, i2, label", &eight_subbands, "0110 101 10 01",
     {.type = LTECSI_TYPE_1A, .fields = SELECTED | SELECTED_PMI, .rank = 3, .n_codewords = 2,
      .n_subbands = 9, .part = 1, .selected = 1 << 4, .selected_cqi = {6, 9}, .selected_pmi = 10}},
    {"class A at rank 3 has 2 N1 O1 = 24 values of i11", &class_a, "10111 101",
     {.type = LTECSI_TYPE_2A, .fields = I11 | I12, .rank = 3, .pmi = {.i1 = 23, .i12 = 5}}},

    /* Where the standard is unclear */
    {"class B on the Release 8 codebook has a 4-bit PMI", &b_rel8, "1010 001 1101",
     {.type = LTECSI_TYPE_2, .fields = CQI | ONLY_PMI, .rank = 4, .n_codewords = 2, .cqi = {10, 9},
      .pmi = {.i2 = 13}}},
    {"port selection on 2 ports gives the PMI as it is reported", &b_selection_2, "1010 000 1",
     {.type = LTECSI_TYPE_2, .fields = CQI | ONLY_PMI, .rank = 2, .n_codewords = 2, .cqi = {10, 10},
      .pmi = {.i2 = 1}}},
    {"port selection, mode 1-2: rank 3 has two CQIs", &b_selection_8_rm12,
     "010 1001 0110 0001 0010 0100 1000",
     {.type = LTECSI_MODE_1_2, .fields = RI | CQI | SUBBAND_PMI, .rank = 3, .n_codewords = 2,
      .n_subbands = 4, .cqi = {9, 6}, .subband_pmi = {1, 2, 4, 8}}},
    {"port selection, mode 2-2: rank 1 has one differential CQI", &b_selection_4_rm22,
     "00 1001 01 110111 101 010",
     {.type = LTECSI_MODE_2_2, .fields = RI | CQI | SELECTED | ONLY_PMI | SELECTED_PMI, .rank = 1,
      .n_codewords = 1, .n_subbands = 8, .cqi = {9}, .selected = 0x07, .selected_cqi = {11},
      .pmi = {.i2 = 5}, .selected_pmi = 2}},
    {"port selection, mode 3-2: rank 1 has one row of subband CQIs", &b_selection_4_rm32,
     "00 1001 00 01 10 11 111 000 011 100",
     {.type = LTECSI_MODE_3_2, .fields = RI | CQI | SUBBAND_CQI | SUBBAND_PMI, .rank = 1,
      .n_codewords = 1, .n_subbands = 4, .cqi = {9}, .subband_cqi = {{9, 10, 11, 8}},
      .subband_pmi = {7, 0, 3, 4}}},
    {"type 7 in mode 2-1 has one RI bit for two layers", &b_two_layers, "10 1",
     {.type = LTECSI_TYPE_7, .fields = CRI | RI, .cri = 2, .rank = 2}},
    {"type 7 in mode 2-0 has three RI bits for eight layers", &b_without_pmi, "1 110",
     {.type = LTECSI_TYPE_7, .fields = CRI | RI, .cri = 1, .rank = 7}},
    {"type 8 for 2 ports uses the largest resource's table", &b_mixed_joint, "00 01000",
     {.type = LTECSI_TYPE_8, .fields = CRI | RI, .cri = 0, .rank = 2}},
    {"type 8 for 8 ports uses Table 7.2.2-1E", &b_mixed_joint, "01 01011",
     {.type = LTECSI_TYPE_8, .fields = CRI | RI | I1, .cri = 1, .rank = 2, .pmi = {.i1 = 6}}},
    {"type 8 for 4 ports uses Table 7.2.2-1H", &b_mixed_joint, "10 01011",
     {.type = LTECSI_TYPE_8, .fields = CRI | RI | I1, .cri = 2, .rank = 2, .pmi = {.i1 = 3}}},
    {"an RI without a CRI is as wide as the chosen resource needs", &b_mixed_joint, "1",
     {.type = LTECSI_TYPE_3, .fields = RI, .cri = 0, .rank = 2}},
    {"type 9 for 2 ports has PTI 0", &b_mixed_subbands, "0 001 0",
     {.type = LTECSI_TYPE_9, .fields = CRI | RI | PTI, .cri = 0, .rank = 2}},
};

static const struct {
    const char *about;
    const format_setup *setup;
    const char *bits;
    ltecsi_report given;
} reserved[] = {
    {"label 3 in a part of three", &tm3_rm30, "1001 11", {.type = LTECSI_TYPE_1, .rank = 1, .part = 1}},
    {"index 56 of 56", &tm2_rm20, "0111 10 111000", {.type = LTECSI_MODE_2_0, .rank = 1}},
    {"joint value 27", &eight_joint, "11011", {.type = LTECSI_TYPE_5, .rank = 1}},
    {"rank 5 of four layers", &eight_joint_4_layers, "10100", {.type = LTECSI_TYPE_5, .rank = 1}},
    {"PTI 0 at rank 3 on 4 ports", &four_subbands, "10 0", {.type = LTECSI_TYPE_6, .rank = 1}},
    {"i11 = 24 of 24", &class_a, "11000 000", {.type = LTECSI_TYPE_2A, .rank = 3}},
    {"CRI 3 of 3", &b_two_layers, "11 0", {.type = LTECSI_TYPE_7, .rank = 1}},
    {"rank 3 on 2 ports", &b_mixed_joint, "00 10000", {.type = LTECSI_TYPE_8, .rank = 1}},
    {"a first PMI on 2 ports", &b_mixed_joint, "00 00001", {.type = LTECSI_TYPE_8, .rank = 1}},
    {"PTI 1 on 2 ports", &b_mixed_subbands, "0 000 1", {.type = LTECSI_TYPE_9, .rank = 1}},
};

static const struct {
    const char *about;
    const format_setup *setup;
    ltecsi_report report;
} impossible[] = {
    {"CQI 16", &tm4_rm22, {.type = LTECSI_TYPE_2, .rank = 2, .cqi = {15, 16}}},
    {"PMI 2 at rank 2", &tm4_rm22, {.type = LTECSI_TYPE_2, .rank = 2, .pmi = {.i2 = 2}}},
    {"rank 0", &tm4_rm22, {.type = LTECSI_TYPE_3}},
    {"rank 3 on 2 ports", &tm4_rm22, {.type = LTECSI_TYPE_3, .rank = 3}},
    {"two subbands of three", &tm2_rm20, {.type = LTECSI_MODE_2_0, .rank = 1, .selected = 0x03}},
    {"subband 8 of 8", &tm2_rm20, {.type = LTECSI_MODE_2_0, .rank = 1, .selected = 0x103}},
    {"a subband of another part", &tm2_rm20, {.type = LTECSI_TYPE_1, .rank = 1, .selected = 0x04}},
    {"part 4", &tm3_rm30, {.type = LTECSI_TYPE_1, .rank = 1, .part = 4, .selected = 1}},
    {"an odd i1", &eight_joint, {.type = LTECSI_TYPE_5, .rank = 1, .pmi = {.i1 = 1}}},
    {"an i2 that is left out", &eight_subbands,
     {.type = LTECSI_TYPE_1A, .rank = 2, .selected = 1, .selected_pmi = 1}},
    {"PTI 0 at rank 3 on 4 ports", &four_subbands, {.type = LTECSI_TYPE_6, .rank = 3}},
    {"CRI 3 of 3", &b_two_layers, {.type = LTECSI_TYPE_7, .cri = 3, .rank = 1}},
};
/* clang-format on */

START_TEST(a_pattern_decodes_and_encodes)
{
    const ltecsi_report *expected = &patterns[_i].report;
    format_fixture f;
    fixture_open(&f, patterns[_i].setup);
    ltecsi_report report = {.type = expected->type,
                            .part = expected->part,
                            .cri = expected->fields & CRI ? 0 : expected->cri,
                            .rank = expected->fields & RI ? 1 : expected->rank};
    const ltecsi_status status = fixture_decode(f.format, patterns[_i].bits, &report);
    ck_assert_msg(status == LTECSI_OK, "%s: %s", patterns[_i].about, ltecsi_status_name(status));
    const char *difference = fixture_difference(&report, expected);
    ck_assert_msg(difference == NULL, "%s: %s differs", patterns[_i].about, difference);
    fixture_assert_encodes(f.format, expected, patterns[_i].bits);
    fixture_close(&f);
}
END_TEST

START_TEST(a_reserved_value_is_refused)
{
    format_fixture f;
    fixture_open(&f, reserved[_i].setup);
    ltecsi_report report = reserved[_i].given;
    ck_assert_msg(fixture_decode(f.format, reserved[_i].bits, &report) == LTECSI_ERR_RESERVED, "%s",
                  reserved[_i].about);
    fixture_close(&f);
}
END_TEST

START_TEST(a_value_that_cannot_be_carried_is_not_encoded)
{
    format_fixture f;
    fixture_open(&f, impossible[_i].setup);
    uint8_t bytes[8] = {0};
    ck_assert_msg(
        format_encode_ri(f.format, &impossible[_i].report, bytes, 0) == LTECSI_ERR_RESERVED ||
            format_encode_cqi(f.format, &impossible[_i].report, bytes, 0) == LTECSI_ERR_RESERVED,
        "%s", impossible[_i].about);
    fixture_close(&f);
}
END_TEST

static uint8_t clamped(int cqi)
{
    return (uint8_t)(cqi < 0 ? 0 : cqi > 15 ? 15 : cqi);
}

/* The loop index is the wideband CQI. Tables 7.2.1-2, 7.2.1-4 and 7.2-2 of TS 36.213. */
START_TEST(differential_cqis_are_clamped_to_the_cqi_range)
{
    static const int subband_offsets[] = {0, 1, 2, -1};
    static const int spatial_offsets[] = {0, 1, 2, 3, -4, -3, -2, -1};
    format_fixture f;
    fixture_open(&f, &tm3_rm30);
    const uint8_t subbands[] = {(uint8_t)(_i << 4 | 0x01), 0xB1, 0xB1, 0xB0}; /* 0 1 2 3 0 1 ... */
    ltecsi_report report = {.type = LTECSI_MODE_3_0, .rank = 1};
    ck_assert(format_decode_cqi(f.format, (ltecsi_bits){subbands, 30}, 0, false, &report) == 0);
    for (int subband = 0; subband < 13; subband++) {
        ck_assert_uint_eq(report.subband_cqi[0][subband],
                          clamped(_i + subband_offsets[subband % 4]));
    }
    fixture_close(&f);

    fixture_open(&f, &tm4_rm22);
    for (int value = 0; value < 8; value++) {
        const uint8_t bytes[] = {(uint8_t)(_i << 4 | value << 1), 0};
        report = (ltecsi_report){.type = LTECSI_TYPE_2, .rank = 2};
        ck_assert(format_decode_cqi(f.format, (ltecsi_bits){bytes, 8}, 0, false, &report) == 0);
        ck_assert_uint_eq(report.cqi[1], clamped(_i - spatial_offsets[value]));
        report = (ltecsi_report){.type = LTECSI_MODE_2_2, .rank = 1};
        ck_assert(format_decode_cqi(f.format, (ltecsi_bits){bytes, 16}, 0, false, &report) == 0);
        ck_assert_uint_eq(report.selected_cqi[0], clamped(_i + 1 + value / 2));
    }
    fixture_close(&f);
}
END_TEST

START_TEST(the_encoder_limits_offsets_to_those_that_exist)
{
    format_fixture f;
    fixture_open(&f, &tm4_rm22);
    fixture_assert_encodes(
        f.format, &(ltecsi_report){.type = LTECSI_TYPE_2, .rank = 2, .cqi = {15, 1}}, "1111 011 0");
    fixture_assert_encodes(
        f.format, &(ltecsi_report){.type = LTECSI_TYPE_2, .rank = 2, .cqi = {1, 15}}, "0001 100 0");
    const ltecsi_report selected = {.type = LTECSI_MODE_2_2,
                                    .rank = 2,
                                    .cqi = {7, 7},
                                    .selected = 0xE0,
                                    .selected_cqi = {2, 15}};
    fixture_assert_encodes(f.format, &selected, "1 0111 00 0111 11 000000 0 0");
    fixture_close(&f);

    fixture_open(&f, &b_selection_4_rm32);
    const ltecsi_report subbands = {
        .type = LTECSI_MODE_3_2, .rank = 1, .cqi = {8}, .subband_cqi = {{0, 15, 8, 8}}};
    fixture_assert_encodes(f.format, &subbands, "00 1000 11 10 00 00 000 000 000 000");
    fixture_close(&f);
}
END_TEST

static ltecsi_status status_of(const format_fixture *f, ltecsi_report_type type, const char *bits)
{
    ltecsi_report report = {.type = type, .rank = 1};
    return fixture_decode(f->format, bits, &report);
}

START_TEST(every_pmi_of_a_report_meets_the_restriction)
{
    /* 001011: rank 1 without index 2, and nothing of rank 2. */
    static const uint8_t bitmap[] = {0x2C};
    format_fixture f;
    fixture_open(&f, &(format_setup){15, 2, 4, 0, {MODE(RM12), .restriction = {{bitmap, 6}}}});
    ck_assert_int_eq(status_of(&f, LTECSI_MODE_1_2, "0 1000 00 01 11 11"), LTECSI_OK);
    ck_assert_int_eq(status_of(&f, LTECSI_MODE_1_2, "0 1000 00 01 11 10"), LTECSI_ERR_RESTRICTED);
    ck_assert_int_eq(status_of(&f, LTECSI_TYPE_2, "1000 10"), LTECSI_ERR_RESTRICTED);
    ck_assert_int_eq(status_of(&f, LTECSI_TYPE_3, "1"), LTECSI_ERR_RESTRICTED);
    fixture_close(&f);

    fixture_open(&f, &(format_setup){15, 2, 4, 0, {MODE(RM22), .restriction = {{bitmap, 6}}}});
    ck_assert_int_eq(status_of(&f, LTECSI_MODE_2_2, "0 1000 00 000000 01 11"), LTECSI_OK);
    ck_assert_int_eq(status_of(&f, LTECSI_MODE_2_2, "0 1000 00 000000 10 11"),
                     LTECSI_ERR_RESTRICTED);
    ck_assert_int_eq(status_of(&f, LTECSI_MODE_2_2, "0 1000 00 000000 01 10"),
                     LTECSI_ERR_RESTRICTED);
    fixture_close(&f);
}
END_TEST

START_TEST(the_shape_names_what_the_pucch_leaves)
{
    format_fixture f;
    fixture_open(&f, &eight_joint);
    ltecsi_report_shape shape =
        format_shape(f.format, &(ltecsi_report){.type = LTECSI_TYPE_2B, .rank = 2});
    ck_assert_uint_eq(shape.fields, CQI | I2);
    ck_assert_uint_eq(shape.i1_values, 0x5555); /* what type 5 can carry */
    ck_assert_uint_eq(shape.i2_values, UINT32_MAX);
    fixture_close(&f);

    fixture_open(&f, &eight_subbands);
    shape = format_shape(f.format, &(ltecsi_report){.type = LTECSI_TYPE_1A, .rank = 3, .part = 2});
    ck_assert_uint_eq(shape.selected_pmi_values, 1 << 2 | 1 << 3 | 1 << 10 | 1 << 11);
    ck_assert_uint_eq(shape.i2_values, UINT32_MAX);
    ck_assert_uint_eq(shape.selectable, 0x1C0);
    ck_assert_uint_eq(shape.subband_prbs, 6);
    shape = format_shape(f.format, &(ltecsi_report){.type = LTECSI_TYPE_2B, .rank = 9});
    ck_assert_uint_eq(shape.fields, 0);
    fixture_close(&f);
}
END_TEST

START_TEST(the_format_of_a_release_8_ue_is_small)
{
    format_fixture f;
    fixture_open(&f, &(format_setup){100, 4, 4, 4, {MODE(RM22), SUBBANDS}});
    ck_assert_uint_le(format_size(f.process), 400);
    fixture_close(&f);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_pattern_decodes_and_encodes, 0, COUNT_OF(patterns));
    tcase_add_loop_test(tests, a_reserved_value_is_refused, 0, COUNT_OF(reserved));
    tcase_add_loop_test(tests, a_value_that_cannot_be_carried_is_not_encoded, 0,
                        COUNT_OF(impossible));
    tcase_add_loop_test(tests, differential_cqis_are_clamped_to_the_cqi_range, 0, 16);
    tcase_add_test(tests, the_encoder_limits_offsets_to_those_that_exist);
    tcase_add_test(tests, every_pmi_of_a_report_meets_the_restriction);
    tcase_add_test(tests, the_shape_names_what_the_pucch_leaves);
    tcase_add_test(tests, the_format_of_a_release_8_ue_is_small);
}
