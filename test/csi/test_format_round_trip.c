/* Seeded properties of the encoder and the decoder, over random legal configurations. */
#include "csi/format_fixture.h"
#include "spec/subband.h"
#include "support/random_config.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_OFFSET = 70,
    MAX_BYTES = 48,
    FIRST_PMI = LTECSI_FIELD_I1 | LTECSI_FIELD_I11
};

static uint64_t types_accepted;
static uint32_t statuses_seen;

/* Check logs every assertion that holds, which is too slow for loops this long. */
#define REQUIRE(condition, report)                                                                 \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            ck_abort_msg("%s at rank %u: %s", ltecsi_report_type_name((report)->type),             \
                         (report)->rank, #condition);                                              \
        }                                                                                          \
    } while (0)

static uint16_t random_index(uint64_t *random, uint32_t count, uint32_t mask)
{
    for (;;) {
        const uint32_t index = random_below(random, count);
        if (mask == UINT32_MAX || (mask >> index & 1)) {
            return (uint16_t)index;
        }
    }
}

/* A CQI within [lowest, highest] of `base`; the range always holds one. */
static uint8_t random_cqi_near(uint64_t *random, int base, int lowest, int highest)
{
    const int cqi = base + lowest + (int)random_below(random, (uint32_t)(highest - lowest + 1));
    return (uint8_t)(cqi < 0 ? 0 : cqi > 15 ? 15 : cqi);
}

static void choose_cqis(uint64_t *random, uint32_t n_cqis, ltecsi_report *report)
{
    const bool aperiodic = report->type >= LTECSI_MODE_1_0;
    for (uint32_t codeword = 0; codeword < LTECSI_MAX_CODEWORDS; codeword++) {
        const uint8_t cqi = aperiodic || codeword == 0
                                ? (uint8_t)random_below(random, n_cqis)
                                : random_cqi_near(random, report->cqi[0], -3, 4);
        report->cqi[codeword] = cqi;
        report->selected_cqi[codeword] = aperiodic ? random_cqi_near(random, cqi, 1, 4) : cqi;
        for (uint32_t subband = 0; subband < report->n_subbands; subband++) {
            report->subband_cqi[codeword][subband] = random_cqi_near(random, cqi, -1, 2);
        }
    }
}

/* TS 36.213 7.2.1: CQI table 3 ends at 10, and a lone narrowband has the wideband CQI. */
static void choose_ce_cqis(uint64_t *random, uint32_t narrowbands, ltecsi_report *report)
{
    choose_cqis(random, 11, report);
    const uint8_t highest = __builtin_popcount(narrowbands) == 1 ? report->cqi[0] : 10;
    report->selected_cqi[0] = report->selected_cqi[0] < highest ? report->selected_cqi[0] : highest;
}

/* Identity and conditioning: all that a receiver knows before it decodes. */
static ltecsi_report random_identity(const process_profile *process, uint64_t *random)
{
    ltecsi_report_type types[FIXTURE_MAX_TYPES];
    ltecsi_report report = {0};
    if (process->csi_rs_mode != LTECSI_CSI_RS_PERIODIC) {
        report.active_resources = random_resources(random, process->n_resources, process->n_cris);
    }
    report.cri = random_index(random, process->n_resources,
                              report.active_resources ? report.active_resources : UINT32_MAX);
    const uint32_t n_parts = subband_part_count(process->serving->cell->n_prbs);
    const uint32_t n_types = (uint32_t)fixture_types(process, report.cri, types);
    report.source.set = (uint8_t)random_below(random, process->n_sets);
    report.type = types[random_below(random, n_types)];
    report.rank = (uint8_t)(1 + random_below(random, process->resources[report.cri].max_rank));
    if (process->kind == LTECSI_SOURCE_HYBRID) {
        report.rank = report.rank >= 3 && format_reports_ri(process) ? 3 : 1;
    }
    report.part = n_parts == 0 ? 0 : (uint8_t)random_below(random, n_parts);
    return report;
}

static ltecsi_report random_report(const process_profile *process, const csi_format *format,
                                   uint64_t *random)
{
    ltecsi_report report = random_identity(process, random);
    const ltecsi_codebook *codebook = &process->resources[report.cri].codebook;
    const ltecsi_pmi counts = codebook_counts(codebook, report.rank);
    const ltecsi_report_shape shape = format_shape(format, &report);
    report.fields = shape.fields;
    report.n_codewords = shape.n_codewords;
    report.n_subbands = shape.n_subbands;
    if (process->serving->ue->ce_mode != LTECSI_CE_OFF) {
        choose_ce_cqis(random, process->serving->ue->narrowbands, &report);
    } else {
        choose_cqis(random, 16, &report);
    }
    while ((uint32_t)__builtin_popcount(report.selected) < shape.n_selected) {
        report.selected |= 1U << random_index(random, shape.n_subbands, shape.selectable);
    }
    if (counts.i1 > 1 || codebook->kind == LTECSI_CODEBOOK_8TX) {
        report.pti = (uint8_t)random_below(random, 2);
    } else {
        report.pti = codebook->kind == LTECSI_CODEBOOK_4TX_DUAL;
    }
    report.pmi.i1 = random_index(random, counts.i1, shape.i1_values);
    report.pmi.i12 = random_index(random, counts.i12, UINT32_MAX);
    report.pmi.i13 = random_index(random, counts.i13, UINT32_MAX);
    report.pmi.rpi = random_index(random, counts.rpi, UINT32_MAX);
    report.pmi.i2 = shape.n_listed_i2 > 0 ? shape.listed_i2[random_below(random, shape.n_listed_i2)]
                                          : random_index(random, counts.i2, shape.i2_values);
    report.selected_pmi = random_index(random, counts.i2, shape.selected_pmi_values);
    for (uint32_t subband = 0; subband < report.n_subbands; subband++) {
        report.subband_pmi[subband] = random_index(random, counts.i2, UINT32_MAX);
    }
    REQUIRE((counts.i2 & (counts.i2 - 1)) == 0, &report); /* as the decoder takes for granted */
    return report;
}

/* Whether the restriction allows all that a report says, given its first PMI. */
static bool is_allowed(const process_profile *process, const ltecsi_report *report)
{
    const resource_profile *resource = &process->resources[report->cri];
    const codebook_restriction *restriction = &resource->restriction[report->source.set];
    const ltecsi_report_type type = report->type;
    uint16_t seconds[LTECSI_MAX_SUBBANDS];
    size_t count = 0;

    if (!(resource->allowed_ranks[report->source.set] >> (report->rank - 1) & 1)) {
        return false;
    }
    const bool hybrid_pmi = process->kind == LTECSI_SOURCE_HYBRID && process->n_resources == 1;
    if (type == LTECSI_TYPE_2A || type == LTECSI_TYPE_5 || type == LTECSI_TYPE_8 || hybrid_pmi) {
        return codebook_allows_i1(&resource->codebook, restriction, report->rank, report->pmi);
    }
    if (type == LTECSI_MODE_1_2 || type == LTECSI_MODE_3_2) {
        count = report->n_subbands;
        memcpy(seconds, report->subband_pmi, sizeof seconds);
    }
    if (type == LTECSI_TYPE_1A || type == LTECSI_MODE_2_2) {
        seconds[count++] = report->selected_pmi;
    }
    if (type == LTECSI_TYPE_2 || type == LTECSI_TYPE_2B || type == LTECSI_TYPE_2C ||
        type == LTECSI_MODE_1_1 || type == LTECSI_MODE_2_2 || type == LTECSI_MODE_3_1) {
        seconds[count++] = report->pmi.i2;
    }
    while (count-- > 0) {
        const ltecsi_pmi pmi = codebook_with_i2(report->pmi, seconds[count]);
        if (!codebook_allows(&resource->codebook, restriction, report->rank, pmi)) {
            return false;
        }
    }
    return true;
}

/* From memory that ends with the last bit, so that the sanitizers see a read beyond it. */
static ltecsi_status decode_part(const csi_format *format, bool ri_part, const uint8_t *bytes,
                                 uint32_t offset, ltecsi_report *report)
{
    const uint32_t n_bits =
        offset + (ri_part ? format_ri_bits(format, report->type, report->cri)
                          : format_cqi_bits(format, report->type, report->cri, report->rank));
    uint8_t *copy = n_bits == 0 ? NULL : malloc((n_bits + 7) / 8);
    if (copy != NULL) {
        memcpy(copy, bytes, (n_bits + 7) / 8);
    }
    const ltecsi_bits bits = {copy, n_bits};
    const ltecsi_status status = ri_part ? format_decode_ri(format, bits, offset, report)
                                         : format_decode_cqi(format, bits, offset, true, report);
    free(copy);
    return status;
}

static ltecsi_status decode(const csi_format *format, const uint8_t *ri, const uint8_t *cqi,
                            uint32_t offset, ltecsi_report *report)
{
    const ltecsi_status status = decode_part(format, true, ri, offset, report);
    return status != LTECSI_OK ? status : decode_part(format, false, cqi, offset, report);
}

static ltecsi_status encode_and_decode(const csi_format *format, const ltecsi_report *sent,
                                       uint32_t offset, ltecsi_report *received)
{
    uint8_t ri[MAX_BYTES] = {0};
    uint8_t cqi[MAX_BYTES] = {0};
    REQUIRE(format_encode_ri(format, sent, ri, offset) == LTECSI_OK, sent);
    REQUIRE(format_encode_cqi(format, sent, cqi, offset) == LTECSI_OK, sent);
    *received = (ltecsi_report){.source = sent->source,
                                .type = sent->type,
                                .part = sent->part,
                                .active_resources = sent->active_resources,
                                .cri = sent->fields & LTECSI_FIELD_CRI ? 0 : sent->cri,
                                .rank = sent->fields & LTECSI_FIELD_RI ? 1 : sent->rank};
    if (!(sent->fields & FIRST_PMI)) {
        received->pmi = codebook_with_i2(sent->pmi, 0);
    }
    received->pmi.rpi = sent->fields & LTECSI_FIELD_RPI ? 0 : sent->pmi.rpi;
    return decode(format, ri, cqi, offset, received);
}

static void require_same(const ltecsi_report *received, const ltecsi_report *sent)
{
    const char *difference = fixture_difference(received, sent);
    if (difference != NULL) {
        ck_abort_msg("%s at rank %u: %s differs", ltecsi_report_type_name(sent->type), sent->rank,
                     difference);
    }
}

static void check_values(const process_profile *process, const csi_format *format, uint64_t seed)
{
    uint64_t *random = &seed;
    for (int n = 0; n < 30; n++) {
        const ltecsi_report sent = random_report(process, format, random);
        const uint8_t ranks = process->resources[sent.cri].allowed_ranks[sent.source.set];
        if (!(sent.fields & LTECSI_FIELD_RI) && !(ranks >> (sent.rank - 1) & 1)) {
            continue; /* nothing is ever conditioned on a rank that was refused */
        }
        ltecsi_report received;
        const ltecsi_status status =
            encode_and_decode(format, &sent, random_below(random, MAX_OFFSET), &received);
        REQUIRE(status == (is_allowed(process, &sent) ? LTECSI_OK : LTECSI_ERR_RESTRICTED), &sent);
        statuses_seen |= 1U << status;
        if (status == LTECSI_OK) {
            require_same(&received, &sent);
            types_accepted |= 1ULL << sent.type;
        }
    }
}

START_TEST(encode_then_decode_is_the_identity)
{
    fixture_visit_random(2, 1000, check_values);
    ck_assert_uint_eq(types_accepted, FIXTURE_ALL_TYPES);
    ck_assert_uint_eq(statuses_seen, 1U << LTECSI_OK | 1U << LTECSI_ERR_RESTRICTED);
}
END_TEST

static void check_bits(const process_profile *process, const csi_format *format, uint64_t seed)
{
    uint64_t *random = &seed;
    for (int n = 0; n < 30; n++) {
        uint8_t bytes[2 * MAX_BYTES];
        for (size_t byte = 0; byte < sizeof bytes; byte++) {
            bytes[byte] = (uint8_t)random_below(random, 256);
        }
        ltecsi_report report = random_identity(process, random);
        const ltecsi_status status =
            decode(format, bytes, bytes + MAX_BYTES, random_below(random, MAX_OFFSET), &report);
        statuses_seen |= 1U << status;
        if (status == LTECSI_OK) {
            /* The encoder takes only values that have a meaning. */
            ltecsi_report again;
            REQUIRE(report.fields == format_shape(format, &report).fields, &report);
            REQUIRE(encode_and_decode(format, &report, 0, &again) == LTECSI_OK, &report);
            require_same(&again, &report);
        }
    }
}

START_TEST(random_bits_are_refused_or_mean_something)
{
    fixture_visit_random(3, 1000, check_bits);
    ck_assert_uint_eq(statuses_seen,
                      1U << LTECSI_OK | 1U << LTECSI_ERR_RESERVED | 1U << LTECSI_ERR_RESTRICTED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, encode_then_decode_is_the_identity);
    tcase_add_test(tests, random_bits_are_refused_or_mean_something);
}
