#include "cli/state.h"

#include "cli/sources.h"
#include "cli/table.h"
#include "scenario/text.h"

static const char *const view_names[] = {
    [LTECSI_VIEW_USABLE] = "usable",
    [LTECSI_VIEW_PERIODIC] = "periodic",
    [LTECSI_VIEW_APERIODIC] = "aperiodic",
};

typedef struct known_value {
    const char *name;
    ltecsi_stamp stamp;
    uint32_t value;
} known_value;

/* One view of one source. */
typedef struct snapshot {
    uint16_t rnti;
    ltecsi_csi_source source;
    ltecsi_csi_view view;
    ltecsi_tti now;
    ltecsi_csi_state state;
    uint32_t first_index;
    size_t n_values;
    known_value values[8]; /* all but the CQI, under the names that records have */
} snapshot;

static bool is_known(ltecsi_stamp stamp)
{
    return stamp.received != LTECSI_NEVER;
}

static void add_value(snapshot *shot, const char *name, ltecsi_stamp stamp, uint32_t value)
{
    if (is_known(stamp)) {
        shot->values[shot->n_values++] = (known_value){name, stamp, value};
    }
}

static void list_values(snapshot *shot, const ltecsi_process_info *info)
{
    const ltecsi_csi_state *state = &shot->state;
    ltecsi_codebook_kind kind = info->codebooks[state->cri].kind;
    bool dual = kind == LTECSI_CODEBOOK_4TX_DUAL || kind == LTECSI_CODEBOOK_8TX;
    bool two_beams = info->codebooks[state->cri].advanced && state->rank <= 2;
    bool class_a = kind == LTECSI_CODEBOOK_CLASS_A || two_beams;
    shot->first_index = sources_first_index(info, state->cri, state->rank);
    add_value(shot, "cri", state->cri_stamp, state->cri);
    add_value(shot, "ri", state->rank_stamp, state->rank);
    add_value(shot, "pti", state->pti_stamp, state->pti);
    if (dual || class_a) {
        add_value(shot, class_a ? "i11" : "i1", state->i1_stamp, state->pmi.i1);
    }
    if (class_a) {
        add_value(shot, "i12", state->i1_stamp, state->pmi.i12);
    }
    if (two_beams) {
        add_value(shot, "i13", state->i1_stamp, state->pmi.i13);
        add_value(shot, "rpi", state->rank_stamp, state->pmi.rpi);
    }
    if (info->reports_pmi && !info->codebooks[state->cri].semi_open_loop) {
        add_value(shot, dual || class_a ? "i2" : "pmi", state->i2_stamp,
                  shot->first_index + state->pmi.i2);
    }
}

static bool has_own_value(const ltecsi_rbg_state *rbg)
{
    return rbg->has_cqi || rbg->has_i2;
}

static bool has_subbands(const ltecsi_csi_state *state)
{
    for (size_t rbg = 0; rbg < state->n_rbgs; rbg++) {
        if (has_own_value(&state->rbgs[rbg])) {
            return true;
        }
    }
    return false;
}

static void write_stamp(json *out, const snapshot *shot, ltecsi_stamp stamp)
{
    json_integer(out, "age", shot->now - stamp.received);
    json_integer(out, "reference_tti", stamp.reference);
}

static void write_cqis(json *out, const char *key, const snapshot *shot, const uint8_t *cqis)
{
    json_begin_array(out, key);
    for (size_t codeword = 0; codeword < shot->state.n_codewords; codeword++) {
        json_integer(out, NULL, cqis[codeword]);
    }
    json_end_array(out);
}

static void write_rbgs(json *out, const snapshot *shot)
{
    json_begin_array(out, "rbgs");
    for (uint8_t index = 0; index < shot->state.n_rbgs; index++) {
        const ltecsi_rbg_state *rbg = &shot->state.rbgs[index];
        if (!has_own_value(rbg)) {
            continue;
        }
        json_begin_object(out, NULL);
        json_integer(out, "rbg", index);
        if (rbg->has_cqi) {
            write_cqis(out, "cqi", shot, rbg->cqi);
        }
        if (rbg->has_i2) {
            json_integer(out, "pmi", shot->first_index + rbg->i2);
        }
        write_stamp(out, shot, rbg->stamp);
        json_end_object(out);
    }
    json_end_array(out);
}

static void print_json(const snapshot *shot)
{
    json out = {.file = stdout};
    json_begin_object(&out, NULL);
    json_text(&out, "state", view_names[shot->view]);
    json_integer(&out, "tti", shot->now);
    json_integer(&out, "rnti", shot->rnti);
    sources_write_json(&out, shot->source);
    json_bool(&out, "uncertain", shot->state.uncertain);
    json_integer(&out, "cqi_table", shot->state.cqi_table);
    for (size_t i = 0; i < shot->n_values; i++) {
        json_begin_object(&out, shot->values[i].name);
        json_integer(&out, "value", shot->values[i].value);
        write_stamp(&out, shot, shot->values[i].stamp);
        json_end_object(&out);
    }
    if (is_known(shot->state.cqi_stamp)) {
        json_begin_object(&out, "cqi");
        write_cqis(&out, "value", shot, shot->state.cqi);
        write_stamp(&out, shot, shot->state.cqi_stamp);
        json_end_object(&out);
    }
    write_rbgs(&out, shot);
    json_end_object(&out);
}

static void add_cqis(text_buffer *text, const snapshot *shot, const uint8_t *cqis)
{
    for (size_t codeword = 0; codeword < shot->state.n_codewords; codeword++) {
        text_add(text, "%s%u", codeword > 0 ? "/" : "", cqis[codeword]);
    }
}

static void add_age(text_buffer *text, const snapshot *shot, ltecsi_stamp stamp)
{
    text_add(text, " (%lld)", (long long)(shot->now - stamp.received));
}

static void add_rbgs(text_buffer *text, const snapshot *shot)
{
    const ltecsi_csi_state *state = &shot->state;
    text_add(text, "cqi:pmi by RBG");
    for (size_t index = 0; index < state->n_rbgs; index++) {
        const ltecsi_rbg_state *rbg = &state->rbgs[index];
        text_add(text, rbg->has_cqi ? " " : " -");
        if (rbg->has_cqi) {
            add_cqis(text, shot, rbg->cqi);
        }
        if (rbg->has_i2) {
            text_add(text, ":%u", shot->first_index + rbg->i2);
        }
        /* One age stands for the run of RBGs before it. */
        bool run_goes_on = index + 1 < state->n_rbgs && has_own_value(&rbg[1]) &&
                           rbg[1].stamp.received == rbg->stamp.received;
        if (has_own_value(rbg) && !run_goes_on) {
            add_age(text, shot, rbg->stamp);
        }
    }
}

static const table_column columns[] = {
    {"RNTI", .width = 5},
    SOURCE_COLUMNS,
    {"view", 9, .left = true},
    {"values (ages)", 0, .left = true},
};

static void print_rows(table *out, const snapshot *shot)
{
    char storage[1024];
    text_buffer text = text_begin(storage, sizeof storage);
    for (size_t i = 0; i < shot->n_values; i++) {
        text_add(&text, "%s%s %u", i > 0 ? ", " : "", shot->values[i].name, shot->values[i].value);
        add_age(&text, shot, shot->values[i].stamp);
    }
    if (is_known(shot->state.cqi_stamp)) {
        text_add(&text, "%scqi ", text.length > 0 ? ", " : "");
        add_cqis(&text, shot, shot->state.cqi);
        add_age(&text, shot, shot->state.cqi_stamp);
    }
    table_cell(out, "%u", shot->rnti);
    sources_print_cells(out, shot->source);
    table_cell(out, "%s", view_names[shot->view]);
    table_cell(out, "%s%s", text.length > 0 ? storage : "none",
               shot->state.uncertain ? "; an RI was missed" : "");
    if (has_subbands(&shot->state)) {
        text_cut(&text, 0);
        add_rbgs(&text, shot);
        table_skip_to_last(out);
        table_cell(out, "%s", storage);
    }
}

/* `out` is NULL for JSON. */
static void print_source(table *out, const ltecsi_enb *enb, snapshot shot)
{
    ltecsi_process_info info;
    if (ltecsi_csi_get_process_info(enb, shot.rnti, shot.source, &info) != LTECSI_OK) {
        return;
    }
    for (shot.view = LTECSI_VIEW_USABLE; shot.view <= LTECSI_VIEW_APERIODIC; shot.view++) {
        if (ltecsi_csi_get_state(enb, shot.rnti, shot.source, shot.view, &shot.state) !=
            LTECSI_OK) {
            continue;
        }
        shot.n_values = 0;
        list_values(&shot, &info);
        bool empty = shot.n_values == 0 && !is_known(shot.state.cqi_stamp) && !shot.state.uncertain;
        if (empty && shot.view != LTECSI_VIEW_USABLE) {
            continue;
        }
        if (out) {
            print_rows(out, &shot);
        } else {
            print_json(&shot);
        }
    }
}

void state_print(const scenario *loaded, const ltecsi_enb *enb, ltecsi_tti now, bool as_json)
{
    table out;
    if (!as_json) {
        printf("\nCSI at TTI %lld, with ages in subframes:\n\n", (long long)now);
        out = TABLE_BEGIN(columns);
    }
    for (uint32_t i = 0; i < loaded->n_ues; i++) {
        snapshot shot = {.rnti = loaded->ues[i].config.rnti, .now = now};
        source_list sources;
        sources_list(enb, shot.rnti, &sources);
        for (size_t n = 0; n < sources.count; n++) {
            shot.source = sources.items[n];
            print_source(as_json ? NULL : &out, enb, shot);
        }
    }
}
