#include "fuzz/configs.h"

#include "fuzz/features.h"
#include "support/suite.h"

#include <string.h>

enum {
    MOST_STRINGS = 64,
    LONGEST_STRING_BYTES = 128,
    STRIDE = 61 /* a prime, so that it meets every byte of a struct */
};

/* The bit strings of one struct. */
typedef struct strings {
    uint32_t count;
    ltecsi_bits *each[MOST_STRINGS];
} strings;

static void list_strings(strings *list, ltecsi_bits *first, size_t size)
{
    for (size_t i = 0; i < size / sizeof *first; i++) {
        list->each[list->count++] = &first[i];
    }
}

#define LIST(list, member) list_strings(list, (ltecsi_bits *)&(member), sizeof(member))

static bool is_in_a_string(const strings *list, const uint8_t *byte)
{
    for (uint32_t i = 0; i < list->count; i++) {
        if ((uintptr_t)byte - (uintptr_t)list->each[i] < sizeof(ltecsi_bits)) {
            return true;
        }
    }
    return false;
}

static void damage_byte(input *in, void *object, size_t size, const strings *spared)
{
    uint8_t *bytes = object;
    size_t offset = take_below(in, size);
    while (spared && is_in_a_string(spared, &bytes[offset])) {
        offset = (offset + STRIDE) % size;
    }
    bytes[offset] = take_one_in(in, 4) ? take_byte(in) : take_below(in, 11);
}

/* The new string ends with the array, and may have lost its bytes. */
static void replace_string(input *in, random_config *config, const strings *list)
{
    ltecsi_bits *string = list->each[take_below(in, list->count)];
    const uint32_t n_bits = take_below(in, take_one_in(in, 4) ? 8 * LONGEST_STRING_BYTES : 128);
    uint8_t *bytes = config->bytes + sizeof config->bytes - (n_bits + 7) / 8;
    memset(bytes, ~take_byte(in), (n_bits + 7) / 8);
    *string = (ltecsi_bits){take_one_in(in, 32) ? NULL : bytes, n_bits};
}

static void damage_byte_or_string(input *in, random_config *config, void *object, size_t size,
                                  const strings *list)
{
    if (take_one_in(in, 4)) {
        replace_string(in, config, list);
    } else {
        damage_byte(in, object, size, list);
    }
}

static void mend_mbsfn(ltecsi_mbsfn_pattern *patterns)
{
    for (uint32_t i = 0; i < LTECSI_MAX_MBSFN_PATTERNS; i++) {
        MEND_BOOL(patterns[i].four_frames);
    }
}

void configs_damage_cell(input *in, ltecsi_cell_config *cell)
{
    const size_t first_pattern_end = offsetof(ltecsi_cell_config, pdsch.mbsfn[1]);
    damage_byte(in, cell, take_one_in(in, 4) ? sizeof *cell : first_pattern_end, NULL);
    MEND_BOOL(cell->extended_cp);
    MEND_BOOL(cell->phich_extended_duration);
    mend_mbsfn(cell->pdsch.mbsfn);
}

static void damage_process(input *in, random_config *config, ltecsi_process_config *process)
{
    strings list = {0};
    LIST(&list, process->restriction);
    LIST(&list, process->restriction1);
    LIST(&list, process->restriction2);
    LIST(&list, process->restriction3);
    LIST(&list, process->restriction4);
    LIST(&list, process->restriction_set2);
    LIST(&list, process->restriction1_set2);
    LIST(&list, process->restriction2_set2);
    LIST(&list, process->restriction3_set2);
    LIST(&list, process->restriction4_set2);
    LIST(&list, process->subframe_sets);
    LIST(&list, process->hybrid.restriction);
    LIST(&list, process->hybrid.restriction3);
    LIST(&list, process->hybrid.restriction_set2);
    LIST(&list, process->hybrid.restriction3_set2);
    damage_byte_or_string(in, config, process, sizeof *process, &list);
    MEND_BOOL(process->pmi_ri_report);
    MEND_BOOL(process->alternative_codebook_4tx);
    MEND_BOOL(process->alternative_codebook_beamformed);
    MEND_BOOL(process->advanced_codebook);
    MEND_BOOL(process->semi_open_loop);
    MEND_BOOL(process->hybrid.alternative_codebook_beamformed);
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        MEND_BOOL(process->hybrid.periodicity_offset[set].present);
        MEND_BOOL(process->periodic.indices[set].cqi_pmi.present);
        MEND_BOOL(process->periodic.indices[set].ri.present);
        MEND_BOOL(process->periodic.indices[set].cri.present);
    }
}

static void damage_pdsch(input *in, ltecsi_pdsch_config *pdsch)
{
    if (take_one_in(in, 4)) {
        pdsch->csi_rs.non_zero_power[take_below(in, 4)] =
            (ltecsi_csi_rs){.ports = 1 << take_below(in, 4),
                            .resource_config = take_below(in, 32),
                            .subframe_config = take_below(in, 155)};
        return;
    }
    damage_byte(in, pdsch, sizeof *pdsch, NULL);
    MEND_BOOL(pdsch->carrier_indicator);
    MEND_BOOL(pdsch->aperiodic_srs);
    MEND_BOOL(pdsch->no_uplink);
    MEND_BOOL(pdsch->csi_rs.in_dwpts);
    for (uint32_t i = 0; i < LTECSI_MAX_RE_MAPPING_SETS; i++) {
        mend_mbsfn(pdsch->re_mapping_sets[i].mbsfn);
    }
}

/* The members after the pointer to the SCells. */
static void damage_tail(input *in, random_config *config)
{
    ltecsi_ue_config *ue = &config->ue;
    strings list = {0};
    LIST(&list, ue->triggers);
    LIST(&list, ue->triggers_3bit);
    LIST(&list, ue->set_indicators);
    LIST(&list, ue->set_indicators_3bit);
    const size_t start = offsetof(ltecsi_ue_config, n_scells);
    damage_byte_or_string(in, config, (char *)ue + start, sizeof *ue - start, &list);
    ue->n_scells %= COUNT_OF(config->scells) + 1;
    MEND_BOOL(ue->simultaneous_ack_and_cqi);
    MEND_BOOL(ue->pucch.simultaneous_format3);
    MEND_BOOL(ue->pucch.simultaneous_format45);
    MEND_BOOL(ue->pucch.simultaneous_pusch);
    MEND_BOOL(ue->harq_ack.tdd_multiplexing);
    MEND_BOOL(ue->harq_ack.spatial_bundling_pucch);
    MEND_BOOL(ue->harq_ack.spatial_bundling_pusch);
    MEND_BOOL(ue->harq_ack.codebook_by_dai);
}

static void damage_short_tti(input *in, random_config *config, ltecsi_short_tti_config *short_tti)
{
    strings list = {0};
    LIST(&list, short_tti->restriction);
    damage_byte_or_string(in, config, short_tti, sizeof *short_tti, &list);
}

void configs_damage_ue(input *in, random_config *config)
{
    const uint32_t n = take_below(in, config->ue.n_scells + 1U);
    ltecsi_serving_cell_config *serving = n == 0 ? &config->ue.pcell : &config->scells[n - 1];
    switch (take_below(in, 13)) {
    case 0:
        damage_byte(in, &config->ue, offsetof(ltecsi_ue_config, pcell), NULL);
        break;
    case 1:
        damage_tail(in, config);
        break;
    case 2:
        damage_byte(in, serving, offsetof(ltecsi_serving_cell_config, processes), NULL);
        MEND_BOOL(serving->trigger_second_set);
        break;
    case 3:
        damage_pdsch(in, &serving->pdsch);
        break;
    case 4:
        damage_byte(in, config->bytes, config->n_bytes + 1, NULL);
        break;
    case 5:
        damage_process(in, config, &serving->processes[take_below(in, LTECSI_MAX_PROCESSES)]);
        break;
    case 6:
        damage_short_tti(in, config, &serving->short_tti);
        break;
    case 7:
    case 8:
    case 9:
    case 10:
        features_add(in, &config->ue, serving);
        break;
    default:
        damage_process(in, config, &serving->processes[0]);
    }
}

void configs_take_legal(input *in, random_config *config)
{
    const config_family family = take_below(in, CONFIG_FAMILIES);
    uint64_t state = take_bytes(in, 3) * UINT64_C(0x9e3779b97f4a7c15);
    random_config_of_family(config, family, &state);
}

void configs_require_reason(ltecsi_status status, const ltecsi_error *error)
{
    if (status != LTECSI_OK) {
        REQUIRE(memchr(error->field, '\0', sizeof error->field));
        REQUIRE(memchr(error->reason, '\0', sizeof error->reason) && error->reason[0] != '\0');
    }
}

bool configs_are_accepted(const random_config *config)
{
    ltecsi_error error;
    memset(&error, 'x', sizeof error);
    ltecsi_status status = LTECSI_OK;
    for (uint32_t i = 0; i < config->n_cells && status == LTECSI_OK; i++) {
        status = ltecsi_cell_config_check(&config->cells[i], &error);
    }
    if (status == LTECSI_OK) {
        status = ltecsi_ue_config_check(&config->ue, config->cells, config->n_cells, &error);
    }
    configs_require_reason(status, &error);
    return status == LTECSI_OK;
}
