#include "cli/record.h"

#include "cli/sources.h"
#include "scenario/scalar.h"

#include <inttypes.h>

static text_buffer add_field(record *out, const char *group, const char *name, bool is_text)
{
    record_field *field = &out->fields[out->count++];
    field->group = group;
    field->name = name;
    field->is_text = is_text;
    return text_begin(field->value, sizeof field->value);
}

static void add_number(record *out, const char *group, const char *name, int64_t value)
{
    text_buffer text = add_field(out, group, name, false);
    text_add(&text, "%" PRId64, value);
}

static void add_text(record *out, const char *name, const char *value)
{
    text_buffer text = add_field(out, NULL, name, true);
    text_add(&text, "%s", value);
}

static void append_list(text_buffer *text, const uint8_t *values, size_t count)
{
    text_add(text, "[");
    for (size_t i = 0; i < count; i++) {
        text_add(text, "%s%u", i > 0 ? "," : "", values[i]);
    }
    text_add(text, "]");
}

static void add_list(record *out, const char *group, const char *name, const uint8_t *values,
                     size_t count)
{
    text_buffer text = add_field(out, group, name, false);
    append_list(&text, values, count);
}

void record_add_number(record *out, const char *name, int64_t value)
{
    add_number(out, NULL, name, value);
}

void record_begin(record *out, const ltecsi_indication *indication, const char *status)
{
    out->count = 0;
    record_add_number(out, "tti", indication->tti);
    record_add_number(out, "rnti", indication->rnti);
    add_text(out, "status", status);
}

static void add_carried(record *out, const ltecsi_report *report, ltecsi_field field,
                        const char *name, int64_t value)
{
    if (report->fields & field) {
        record_add_number(out, name, value);
    }
}

static void add_selection(record *out, const ltecsi_report *report, uint32_t first_index)
{
    uint8_t subbands[LTECSI_MAX_SUBBANDS] = {0};
    size_t count = 0;
    for (uint32_t subband = 0; subband < LTECSI_MAX_SUBBANDS; subband++) {
        if (report->selected >> subband & 1) {
            subbands[count++] = (uint8_t)subband;
        }
    }
    bool periodic = report->type < LTECSI_MODE_1_0;
    const char *group = periodic ? "subband" : "selected";
    if (periodic) {
        add_number(out, group, "part", report->part);
        add_number(out, group, "index", subbands[0]);
    } else {
        add_list(out, group, "subbands", subbands, count);
    }
    add_list(out, group, "cqi", report->selected_cqi, report->n_codewords);
    if (report->fields & LTECSI_FIELD_SELECTED_PMI) {
        add_number(out, group, periodic ? "i2" : "pmi", first_index + report->selected_pmi);
    }
}

static void add_subband_cqi(record *out, const ltecsi_report *report)
{
    text_buffer text = add_field(out, NULL, "subband_cqi", false);
    for (size_t codeword = 0; codeword < report->n_codewords; codeword++) {
        text_add(&text, codeword > 0 ? "," : "[");
        append_list(&text, report->subband_cqi[codeword], report->n_subbands);
    }
    text_add(&text, "]");
}

static void add_subband_pmi(record *out, const ltecsi_report *report, uint32_t first_index)
{
    text_buffer text = add_field(out, NULL, "subband_pmi", false);
    for (size_t subband = 0; subband < report->n_subbands; subband++) {
        text_add(&text, "%s%u", subband > 0 ? "," : "[",
                 first_index + report->subband_pmi[subband]);
    }
    text_add(&text, "]");
}

void record_add_report(record *out, const ltecsi_report *report, const ltecsi_process_info *info)
{
    uint32_t first_index = sources_first_index(info, report->cri, report->rank);
    record_add_number(out, "serving_cell", report->source.serving_cell);
    record_add_number(out, "process", report->source.process);
    record_add_number(out, "set", report->source.set);
    add_text(out, "report", ltecsi_report_type_name(report->type));
    if (sources_kind_name(report->source)) {
        add_text(out, "kind", sources_kind_name(report->source));
    }
    if (report->fields & LTECSI_FIELD_CRI) {
        const uint32_t among =
            report->active_resources != 0 ? report->active_resources : UINT32_MAX;
        record_add_number(out, "cri",
                          (uint32_t)__builtin_popcount(among & ((1U << report->cri) - 1)));
    }
    if (report->active_resources != 0) {
        record_add_number(out, "resource", report->cri);
    }
    const bool hybrid = report->source.kind == LTECSI_SOURCE_HYBRID;
    if (hybrid ? info->reports_pmi : report->type != LTECSI_TYPE_10) {
        record_add_number(out, "ri", report->rank);
    }
    add_carried(out, report, LTECSI_FIELD_PTI, "pti", report->pti);
    if (report->fields & LTECSI_FIELD_CQI) {
        add_list(out, NULL, "cqi", report->cqi, report->n_codewords);
    }
    add_carried(out, report, LTECSI_FIELD_PMI, "pmi", first_index + report->pmi.i2);
    add_carried(out, report, LTECSI_FIELD_I1, "i1", report->pmi.i1);
    add_carried(out, report, LTECSI_FIELD_I11, "i11", report->pmi.i1);
    add_carried(out, report, LTECSI_FIELD_I12, "i12", report->pmi.i12);
    add_carried(out, report, LTECSI_FIELD_I13, "i13", report->pmi.i13);
    add_carried(out, report, LTECSI_FIELD_RPI, "rpi", report->pmi.rpi);
    add_carried(out, report, LTECSI_FIELD_I2, "i2", report->pmi.i2);
    if (report->fields & LTECSI_FIELD_SUBBAND_CQI) {
        add_subband_cqi(out, report);
    }
    if (report->fields & LTECSI_FIELD_SUBBAND_PMI) {
        add_subband_pmi(out, report, first_index);
    }
    if (report->fields & LTECSI_FIELD_SELECTED) {
        add_selection(out, report, first_index);
    }
}

static bool same_group(const char *one, const char *other)
{
    return one && other ? node_same_name(one, other) : one == other;
}

const char *record_get(const record *in, const char *group, const char *name)
{
    for (size_t i = 0; i < in->count; i++) {
        if (node_same_name(in->fields[i].name, name) && same_group(in->fields[i].group, group)) {
            return in->fields[i].value;
        }
    }
    return NULL;
}

void record_write_json(const record *in, json *out)
{
    json_begin_object(out, NULL);
    for (size_t i = 0; i < in->count; i++) {
        const record_field *field = &in->fields[i];
        if (field->group && (i == 0 || !same_group(field->group, in->fields[i - 1].group))) {
            json_begin_object(out, field->group);
        }
        (field->is_text ? json_text : json_literal)(out, field->name, field->value);
        if (field->group &&
            (i + 1 == in->count || !same_group(field->group, in->fields[i + 1].group))) {
            json_end_object(out);
        }
    }
    json_end_object(out);
}

static void append_name(text_buffer *out, const char *group, const char *name)
{
    text_add(out, "%s%s%s", group ? group : "", group ? "." : "", name);
}

void record_describe(const record *in, size_t first, text_buffer *out)
{
    for (size_t i = first; i < in->count; i++) {
        text_add(out, "%s", i > first ? ", " : "");
        append_name(out, in->fields[i].group, in->fields[i].name);
        text_add(out, " %s", in->fields[i].value);
    }
}

/* Spells a scalar or a list as a record would. */
static void append_expected(text_buffer *out, const node *value)
{
    int64_t number;
    if (value->kind == NODE_LIST) {
        text_add(out, "[");
        for (uint32_t i = 0; i < value->count; i++) {
            text_add(out, "%s", i > 0 ? "," : "");
            append_expected(out, &value->items[i]);
        }
        text_add(out, "]");
    } else if (scalar_integer(value->text, &number)) {
        text_add(out, "%" PRId64, number);
    } else {
        text_add(out, "%s", value->text);
    }
}

static bool field_matches(const record *in, const char *group, const char *name, const node *value,
                          text_buffer *difference)
{
    const char *actual = record_get(in, group, name);
    bool one_for_a_list = actual && *actual == '[' && node_is_scalar(value);
    node list = {.kind = NODE_LIST, .count = 1, .items = value};
    char storage[RECORD_VALUE_BYTES];
    text_buffer wanted = text_begin(storage, sizeof storage);
    bool absent = node_is_null(value);
    if (!absent) {
        append_expected(&wanted, one_for_a_list ? &list : value);
    }
    if (actual ? node_same_name(storage, actual) : absent) {
        return true;
    }
    append_name(difference, group, name);
    text_add(difference, ": expected %s, got %s", absent ? "none" : storage,
             actual ? actual : "none");
    return false;
}

static bool has_group(const record *in, const char *group)
{
    for (size_t i = 0; i < in->count; i++) {
        if (same_group(in->fields[i].group, group)) {
            return true;
        }
    }
    return false;
}

static bool group_matches(const record *in, const char *group, const node *expected,
                          text_buffer *difference)
{
    for (uint32_t i = 0; expected->kind == NODE_MAPPING && i < expected->count; i++) {
        const char *name = expected->pairs[i].key.text;
        const node *value = node_unwrap(&expected->pairs[i].value);
        bool wants_group = value->kind == NODE_MAPPING && !node_is_null(value);
        if (wants_group != has_group(in, name)) {
            text_add(difference, "%s: expected %s", name, wants_group ? "one, got none" : "none");
            return false;
        }
        if (wants_group ? !group_matches(in, name, value, difference)
                        : !field_matches(in, group, name, value, difference)) {
            return false;
        }
    }
    return true;
}

bool record_matches(const record *in, const node *expected, text_buffer *difference)
{
    return group_matches(in, NULL, expected, difference);
}
