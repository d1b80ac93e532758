#include "csi/format_fixture.h"

#include "support/random_config.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

/* In memory of exactly its size, so that the sanitizers see a write beyond it. */
static csi_format *build_format(const process_profile *process)
{
    csi_format *format = malloc(format_size(process));
    ck_assert(format != NULL && format_build(process, format) == format);
    return format;
}

void fixture_open(format_fixture *fixture, const format_setup *setup)
{
    fixture->cell = (ltecsi_cell_config){.n_prbs = setup->n_prbs, .crs_ports = setup->crs_ports};
    ltecsi_ue_config ue = {.rnti = 70,
                           .category = setup->max_layers > 2 ? 8 : 4,
                           .pcell = {.transmission_mode = setup->transmission_mode,
                                     .max_layers = setup->max_layers > 2 ? setup->max_layers : 0,
                                     .processes = {setup->process}}};
    ltecsi_periodic_config *periodic = &ue.pcell.processes[0].periodic;
    periodic->indices[0].cqi_pmi = (ltecsi_optional){true, 7};
    periodic->k = periodic->format == LTECSI_SUBBAND_CQI ? 1 : 0;

    ltecsi_error error;
    const ltecsi_status status = ltecsi_ue_config_check(&ue, &fixture->cell, 1, &error);
    ck_assert_msg(status == LTECSI_OK, "%s: %s", error.field, error.reason);
    fixture->profile_memory = malloc(profile_size(&ue));
    fixture->process = profile_build(&ue, &fixture->cell, fixture->profile_memory)->processes;
    fixture->format = build_format(fixture->process);
}

void fixture_close(format_fixture *fixture)
{
    free(fixture->format);
    free(fixture->profile_memory);
}

ltecsi_bits fixture_bits(const char *text, uint8_t bytes[FIXTURE_MAX_BYTES])
{
    uint32_t n_bits = 0;
    memset(bytes, 0, FIXTURE_MAX_BYTES);
    for (; *text != '\0' && n_bits < 8 * FIXTURE_MAX_BYTES; text++) {
        if (*text != ' ') {
            bytes[n_bits / 8] |= (*text == '1') << (7 - n_bits % 8);
            n_bits++;
        }
    }
    return (ltecsi_bits){bytes, n_bits};
}

ltecsi_status fixture_decode(const csi_format *format, const char *text, ltecsi_report *report)
{
    uint8_t bytes[FIXTURE_MAX_BYTES];
    const ltecsi_bits bits = fixture_bits(text, bytes);
    const uint32_t ri_bits = format_ri_bits(format, report->type, report->cri);
    if (bits.n_bits < ri_bits) {
        return LTECSI_ERR_BAD_LENGTH;
    }
    const ltecsi_status status = format_decode_ri(format, bits, 0, report);
    if (status != LTECSI_OK) {
        return status;
    }
    if (bits.n_bits != ri_bits + format_cqi_bits(format, report->type, report->cri, report->rank)) {
        return LTECSI_ERR_BAD_LENGTH;
    }
    return format_decode_cqi(format, bits, ri_bits, false, report);
}

void fixture_assert_encodes(const csi_format *format, const ltecsi_report *report, const char *text)
{
    uint8_t expected[FIXTURE_MAX_BYTES];
    uint8_t bytes[FIXTURE_MAX_BYTES] = {0};
    fixture_bits(text, expected);
    const uint32_t ri_bits = format_ri_bits(format, report->type, report->cri);
    ck_assert_int_eq(format_encode_ri(format, report, bytes, 0), LTECSI_OK);
    ck_assert_int_eq(format_encode_cqi(format, report, bytes, ri_bits), LTECSI_OK);
    ck_assert_msg(memcmp(bytes, expected, sizeof bytes) == 0, "does not encode to %s", text);
}

const char *fixture_difference(const ltecsi_report *actual, const ltecsi_report *expected)
{
#define MEMBER(flags, name, size)                                                                  \
    {                                                                                              \
        flags, #name, offsetof(ltecsi_report, name), size                                          \
    }
    const uint32_t always = UINT32_MAX;
    const size_t n = expected->n_subbands;
    const struct {
        uint32_t flags;
        const char *name;
        size_t offset, size;
    } members[] = {
        MEMBER(always, fields, 4),
        MEMBER(always, cri, 1),
        MEMBER(always, rank, 1),
        MEMBER(always, n_codewords, 1),
        MEMBER(always, n_subbands, 1),
        MEMBER(LTECSI_FIELD_PTI, pti, 1),
        MEMBER(LTECSI_FIELD_CQI, cqi, expected->n_codewords),
        MEMBER(LTECSI_FIELD_I1 | LTECSI_FIELD_I11, pmi.i1, 2),
        MEMBER(LTECSI_FIELD_I12, pmi.i12, 2),
        MEMBER(LTECSI_FIELD_I13, pmi.i13, 1),
        MEMBER(LTECSI_FIELD_RPI, pmi.rpi, 1),
        MEMBER(LTECSI_FIELD_PMI | LTECSI_FIELD_I2, pmi.i2, 2),
        MEMBER(LTECSI_FIELD_SUBBAND_CQI, subband_cqi[0], n),
        MEMBER(LTECSI_FIELD_SUBBAND_CQI, subband_cqi[1], expected->n_codewords == 2 ? n : 0),
        MEMBER(LTECSI_FIELD_SUBBAND_PMI, subband_pmi, 2 * n),
        MEMBER(LTECSI_FIELD_SELECTED, selected, 4),
        MEMBER(LTECSI_FIELD_SELECTED, selected_cqi, expected->n_codewords),
        MEMBER(LTECSI_FIELD_SELECTED_PMI, selected_pmi, 2),
    };
#undef MEMBER
    for (size_t m = 0; m < COUNT_OF(members); m++) {
        const bool counts = members[m].flags == always || (members[m].flags & expected->fields);
        if (counts && memcmp((const char *)actual + members[m].offset,
                             (const char *)expected + members[m].offset, members[m].size) != 0) {
            return members[m].name;
        }
    }
    return NULL;
}

size_t fixture_types(const process_profile *process, uint32_t cri,
                     ltecsi_report_type types[FIXTURE_MAX_TYPES])
{
    const periodic_types periodic = process->kind == LTECSI_SOURCE_SHORT_TTI
                                        ? (periodic_types){0}
                                        : format_periodic_types(process, cri);
    const ltecsi_report_type all[FIXTURE_MAX_TYPES] = {
        periodic.cri,      periodic.ri,      periodic.first_pmi,
        periodic.wideband, periodic.subband, format_aperiodic_type(process->sets[0].aperiodic_mode),
    };
    size_t count = 0;
    for (size_t n = 0; n < FIXTURE_MAX_TYPES; n++) {
        if (all[n] != LTECSI_REPORT_NONE) {
            types[count++] = all[n];
        }
    }
    return count;
}

void fixture_visit_random(uint64_t seed, uint32_t n_ues, fixture_visitor *visit)
{
    for (uint32_t n = 0; n < n_ues; n++) {
        random_config config;
        random_config_of_family(&config, n % CSI_FAMILIES, &seed);
        void *memory = malloc(profile_size(&config.ue));
        const ue_profile *ue = profile_build(&config.ue, config.cells, memory);
        for (uint32_t position = 0; position < (uint32_t)ue->n_processes + ue->n_companions;
             position++) {
            csi_format *format = build_format(&ue->processes[position]);
            visit(&ue->processes[position], format, random_below(&seed, UINT32_MAX));
            free(format);
        }
        free(memory);
    }
}
