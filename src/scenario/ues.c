#include "scenario/ues.h"

#include "scenario/keys.h"
#include "scenario/text.h"

#include <strings.h>

/* The profile has been merged in by the time that the entry is read. */
static bool parse_profile_name(option_reader *reader, const option *self, const node *value,
                               void *field)
{
    (void)self;
    (void)field;
    if (reader->partial) {
        return option_fail(reader, value, NULL,
                           "a profile cannot name another; merge it with <<: *anchor");
    }
    return true;
}

static const option entry_options[] = {
    {"rnti", OPTION_INTEGER, FIELD(ue_entry, first.config.rnti), .min = 1, .max = LTECSI_MAX_UES,
     .required = true, .help = "the C-RNTI"},
    {"name", OPTION_TEXT, FIELD(ue_entry, first.name), .help = "a label for the output"},
    {"profile", OPTION_CUSTOM, NOT_STORED, .parse = parse_profile_name,
     .allowed = "a name in profiles", .help = "gives the keys that this entry leaves out"},
    {"count", OPTION_INTEGER, FIELD(ue_entry, count), .min = 1, .max = LTECSI_MAX_UES,
     .preset = "1", .help = "makes this many UEs, whose RNTIs count up"},
    {"stagger", OPTION_INTEGER, FIELD(ue_entry, stagger), .min = 1, .max = 160, .preset = "1",
     .help = "the nth of them, from 0, adds n modulo this to every cqi-pmi-ConfigIndex"},
    {NULL, OPTION_INLINE, FIELD(ue_entry, first.config), .table = &ue_config_table},
    {NULL, OPTION_INLINE, FIELD(ue_entry, first.sim), .table = &sim_ue_options_table},
};
const option_table ue_entry_table = {"A UE", OPTIONS(entry_options)};

/* Letter case makes no difference, but a suffix does: phone-r10 is not phone-r12. */
static const node_pair *find_profile(const node *profiles, const char *name)
{
    for (uint32_t i = 0; profiles && profiles->kind == NODE_MAPPING && i < profiles->count; i++) {
        if (strcasecmp(profiles->pairs[i].key.text, name) == 0) {
            return &profiles->pairs[i];
        }
    }
    return NULL;
}

bool ues_parse_profiles(option_reader *reader, const option *self, const node *value, void *field)
{
    (void)field;
    if (value->kind != NODE_MAPPING) {
        return node_is_blank(value) || reader_refuse_value(reader, self, value);
    }
    for (uint32_t i = 0; i < value->count; i++) {
        const node_pair *profile = &value->pairs[i];
        const node_pair *first = find_profile(value, profile->key.text);
        if (first != profile) {
            return option_fail(reader, &profile->key, profile->key.text,
                               "duplicate key; it is also on line %u", first->key.line);
        }
        ue_entry scratch = {0};
        reader_enter(reader, profile->key.text);
        if (!reader_check_part(reader, &ue_entry_table, &profile->value, &scratch)) {
            return false;
        }
        reader_leave(reader);
    }
    return true;
}

static bool refuse_profile(option_reader *reader, const node *entry, const node *profiles)
{
    char storage[512];
    text_buffer names = text_begin(storage, sizeof storage);
    for (uint32_t i = 0; profiles && profiles->kind == NODE_MAPPING && i < profiles->count; i++) {
        text_add(&names, "%s%s", i > 0 ? ", " : "", profiles->pairs[i].key.text);
    }
    return option_fail(reader, entry, "profile", "no such profile; the file has %s",
                       names.length > 0 ? storage : "none");
}

static bool merge_profile(option_reader *reader, node *entry)
{
    const node *name = node_get(entry, "profile");
    if (!name) {
        return true;
    }
    const node *profiles = node_get(reader->root, "profiles");
    const node_pair *profile = node_is_scalar(name) ? find_profile(profiles, name->text) : NULL;
    if (!profile) {
        return refuse_profile(reader, entry, profiles);
    }
    /* A profile that is no mapping is refused where it stands. */
    return profile->value.kind != NODE_MAPPING ||
           node_merge(reader->memory, entry, &profile->value) ||
           scenario_error_no_memory(reader->error, reader->file);
}

bool ues_parse_entry(option_reader *reader, const option *self, const node *value, void *field)
{
    if (value->kind != NODE_MAPPING) {
        return reader_refuse_value(reader, self, value);
    }
    node *merged = reader_allocate(reader, 1, sizeof *merged);
    if (!merged) {
        return false;
    }
    *merged = *value;
    ue_entry *entry = field;
    entry->first.source = merged;
    return merge_profile(reader, merged) && reader_read(reader, &ue_entry_table, merged, entry);
}

static void shift_reports(ltecsi_serving_cell_config *cell, uint32_t shift)
{
    for (size_t process = 0; process < LTECSI_MAX_PROCESSES; process++) {
        for (size_t set = 0; set < LTECSI_MAX_SETS; set++) {
            ltecsi_optional *index = &cell->processes[process].periodic.indices[set].cqi_pmi;
            index->value = (uint16_t)(index->value + (index->present ? shift : 0));
        }
    }
}

static bool stagger(option_reader *reader, ltecsi_ue_config *config, uint32_t shift)
{
    ltecsi_serving_cell_config *scells = reader_allocate(reader, config->n_scells, sizeof *scells);
    if (!scells) {
        return false;
    }
    shift_reports(&config->pcell, shift);
    for (size_t i = 0; i < config->n_scells; i++) {
        scells[i] = config->scells[i];
        shift_reports(&scells[i], shift);
    }
    config->scells = scells;
    return true;
}

bool ues_check(option_reader *reader, const scenario *loaded, const ltecsi_ue_config *config,
               const node *source)
{
    ltecsi_error refusal;
    return ltecsi_ue_config_check(config, loaded->cells, loaded->n_cells, &refusal) == LTECSI_OK ||
           option_fail(reader, source, refusal.field, "%s", refusal.reason);
}

static bool stamp_entry(option_reader *reader, const ue_entry *entry, uint32_t index,
                        uint16_t *numbers, scenario *out)
{
    const node *source = entry->first.source;
    if (entry->first.config.rnti + entry->count - 1 > LTECSI_MAX_UES) {
        return option_fail(reader, source, "count", "the RNTIs would run past the last, %d",
                           LTECSI_MAX_UES);
    }
    for (uint32_t copy = 0; copy < entry->count; copy++) {
        uint16_t rnti = (uint16_t)(entry->first.config.rnti + copy);
        if (numbers[rnti]) {
            const scenario_ue *other = &out->ues[numbers[rnti] - 1];
            return option_fail(reader, source, "rnti", "%u is taken by ues[%u], on line %u", rnti,
                               other->entry, other->source->line);
        }
        scenario_ue *ue = &out->ues[out->n_ues++];
        *ue = copy < entry->stagger ? entry->first : *(ue - entry->stagger);
        ue->config.rnti = rnti;
        ue->entry = index;
        ue->shift = copy % entry->stagger;
        numbers[rnti] = (uint16_t)out->n_ues;
        if (copy < entry->stagger && ((copy > 0 && !stagger(reader, &ue->config, copy)) ||
                                      !ues_check(reader, out, &ue->config, source))) {
            return false;
        }
    }
    return true;
}

bool ues_stamp(option_reader *reader, const ue_entry *entries, uint32_t n_entries, scenario *out)
{
    uint64_t total = 0;
    for (uint32_t i = 0; i < n_entries; i++) {
        total += entries[i].count;
    }
    if (total > LTECSI_MAX_UES) {
        return option_fail(reader, reader->root, "ues", "more than the %d UEs that have a C-RNTI",
                           LTECSI_MAX_UES);
    }
    uint16_t *numbers = reader_allocate(reader, UINT16_MAX + 1, sizeof *numbers);
    out->ues = reader_allocate(reader, (size_t)total, sizeof *out->ues);
    out->ue_numbers = numbers;
    if (!numbers || !out->ues) {
        return false;
    }
    reader_enter(reader, "ues");
    for (uint32_t i = 0; i < n_entries; i++) {
        reader_enter_item(reader, i);
        if (!stamp_entry(reader, &entries[i], i, numbers, out)) {
            return false;
        }
        reader_leave(reader);
    }
    reader_leave(reader);
    return true;
}
