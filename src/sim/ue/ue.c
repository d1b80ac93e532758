#include "sim/ue/ue.h"

#include "sim/random.h"
#include "sim/ue/values.h"

#include <stdlib.h>

typedef struct ue_process {
    uint8_t n_sets;
    rank_memory last;
    ue_source sets[LTECSI_MAX_SETS];
} ue_process;

struct ue_csi {
    ltecsi_enb *memory;
    uint16_t rnti;
    ue_options options;
    uint32_t n_processes;
    ue_process processes[]; /* of all serving cells */
};

static const ltecsi_serving_cell_config *serving_at(const ltecsi_ue_config *config, uint32_t n)
{
    return n == 0 ? &config->pcell : &config->scells[n - 1];
}

static uint32_t processes_of(const ltecsi_serving_cell_config *serving)
{
    return serving->transmission_mode == 10 ? serving->n_processes : 1;
}

static ue_process *find_process(ue_csi *ue, uint32_t serving_cell, uint32_t id, uint32_t kind)
{
    for (uint32_t n = 0; n < ue->n_processes; n++) {
        const ltecsi_csi_source name = ue->processes[n].sets[0].name;
        if (name.serving_cell == serving_cell && name.process == id && name.kind == kind) {
            return &ue->processes[n];
        }
    }
    return NULL;
}

static bool add_process(ue_csi *ue, const ltecsi_serving_cell_config *serving, uint8_t id,
                        uint8_t kind, uint8_t cell_prbs)
{
    ltecsi_process_info info;
    const ltecsi_csi_source name = {
        .serving_cell = serving->scell_index, .process = id, .kind = kind};
    if (ltecsi_csi_get_process_info(ue->memory, ue->rnti, name, &info) != LTECSI_OK) {
        return kind != LTECSI_SOURCE_MAIN; /* most processes have no other */
    }
    ue_process *process = &ue->processes[ue->n_processes++];
    process->n_sets = info.n_sets;
    process->last.process = info.id;
    for (uint8_t set = 0; set < info.n_sets; set++) {
        ue_source *source = &process->sets[set];
        source->name = (ltecsi_csi_source){serving->scell_index, info.id, set, kind};
        source->cell_prbs = cell_prbs;
        source->last = &process->last;
        if (!source_init(source, ue->memory, ue->rnti, serving->transmission_mode)) {
            return false;
        }
    }
    return true;
}

static void follow_reference(ue_csi *ue, uint32_t serving_cell, const ltecsi_process_config *config,
                             uint32_t kind)
{
    ue_process *follower = find_process(ue, serving_cell, config->id, kind);
    const ue_process *reference = find_process(ue, serving_cell, config->ri_reference_id, kind);
    for (uint32_t set = 0; follower && reference && set < follower->n_sets; set++) {
        follower->sets[set].reference = &reference->last;
    }
}

static bool add_serving_cell(ue_csi *ue, const ltecsi_serving_cell_config *serving,
                             const ltecsi_cell_config *cells)
{
    for (uint32_t n = 0; n < processes_of(serving); n++) {
        for (uint32_t kind = 0; kind <= LTECSI_SOURCE_SHORT_TTI; kind++) {
            if (!add_process(ue, serving, serving->processes[n].id, (uint8_t)kind,
                             cells[serving->cell].n_prbs)) {
                return false;
            }
        }
    }
    for (uint32_t n = 0; n < processes_of(serving); n++) {
        follow_reference(ue, serving->scell_index, &serving->processes[n], LTECSI_SOURCE_MAIN);
        follow_reference(ue, serving->scell_index, &serving->processes[n], LTECSI_SOURCE_SHORT_TTI);
    }
    return true;
}

ue_csi *ue_csi_create(ltecsi_enb *memory, const ltecsi_ue_config *config,
                      const ltecsi_cell_config *cells, const ue_options *options)
{
    size_t n_processes = 0;
    for (uint32_t n = 0; n <= config->n_scells; n++) {
        n_processes += 2 * (size_t)processes_of(serving_at(config, n)); /* with their companions */
    }
    ue_csi *ue = calloc(1, sizeof *ue + n_processes * sizeof ue->processes[0]);
    if (!ue) {
        return NULL;
    }
    ue->memory = memory;
    ue->rnti = config->rnti;
    ue->options = *options;
    for (uint32_t n = 0; n <= config->n_scells; n++) {
        if (!add_serving_cell(ue, serving_at(config, n), cells)) {
            ue_csi_destroy(ue);
            return NULL;
        }
    }
    return ue;
}

void ue_csi_destroy(ue_csi *ue)
{
    for (uint32_t n = 0; ue && n < ue->n_processes; n++) {
        for (uint32_t set = 0; set < ue->processes[n].n_sets; set++) {
            source_free(&ue->processes[n].sets[set]);
        }
    }
    free(ue);
}

static void remember_rank(const occasion *due, uint32_t fields, const ltecsi_report *report)
{
    rank_memory *last = due->source->last;
    if (fields & LTECSI_FIELD_RI) {
        last->rank = report->rank;
    }
    if (fields & LTECSI_FIELD_PTI) {
        last->pti = report->pti;
    }
    if (due->expected->type == LTECSI_TYPE_5) {
        last->first_pmi = report->pmi;
        last->first_pmi_rank = report->rank;
    }
}

static ltecsi_status compose(const occasion *due, ltecsi_report *report)
{
    choice chosen;
    const ltecsi_status status = choice_make(due, &chosen);
    if (status != LTECSI_OK) {
        return status;
    }
    /* The errors depend on whose report it is and when, but not on what else was asked for. */
    const ltecsi_csi_source name = due->source->name;
    const uint32_t label = (uint32_t)name.kind << 24 | (uint32_t)name.serving_cell << 16 |
                           (uint32_t)name.process << 8 | name.set;
    uint64_t noise = random_derive(random_derive(due->options->seed, (uint64_t)due->tti), label);
    values_fill(due, &chosen, &noise, report);
    remember_rank(due, chosen.shape.fields, report);
    return LTECSI_OK;
}

/* Composes the reports of the processes that have an RI reference, or of those that have none. */
static ltecsi_status compose_some(ue_csi *ue, occasion *due, bool with_reference,
                                  ltecsi_report *reports)
{
    const ltecsi_expectation *expectation = due->expectation;
    ltecsi_status status = LTECSI_OK;
    for (uint32_t n = 0; status == LTECSI_OK && n < expectation->n_reports; n++) {
        const ltecsi_csi_source name = expectation->reports[n].source;
        const ue_process *process = find_process(ue, name.serving_cell, name.process, name.kind);
        if (!process || name.set >= process->n_sets) {
            return LTECSI_ERR_STATE;
        }
        due->source = &process->sets[name.set];
        due->expected = &expectation->reports[n];
        if ((due->source->reference != NULL) == with_reference) {
            status = compose(due, &reports[n]);
        }
    }
    return status;
}

ltecsi_status ue_csi_report(ue_csi *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                            const ue_radio *radio, ltecsi_payload *payload, ltecsi_reports *sent)
{
    ltecsi_expectation expectation;
    ltecsi_status status = ltecsi_csi_expect(ue->memory, ue->rnti, tti, uplink, &expectation);
    if (status != LTECSI_OK) {
        return status;
    }
    if (expectation.n_reports == 0) {
        return LTECSI_ERR_NOT_DUE;
    }
    occasion due = {.memory = ue->memory,
                    .rnti = ue->rnti,
                    .tti = tti,
                    .radio = radio,
                    .options = &ue->options,
                    .expectation = &expectation};
    ltecsi_report reports[LTECSI_MAX_REPORTS];
    status = compose_some(ue, &due, false, reports);
    if (status == LTECSI_OK) {
        status = compose_some(ue, &due, true, reports);
    }
    if (status == LTECSI_OK) {
        status = ltecsi_csi_encode(ue->memory, ue->rnti, &expectation, reports, payload);
    }
    if (status != LTECSI_OK) {
        return status;
    }
    const ltecsi_indication bits = ue_csi_indication(ue->rnti, tti, uplink, payload);
    return ltecsi_csi_receive(ue->memory, &bits, sent);
}

ltecsi_indication ue_csi_indication(uint16_t rnti, ltecsi_tti tti, const ltecsi_uplink *uplink,
                                    const ltecsi_payload *payload)
{
    return (ltecsi_indication){
        .rnti = rnti,
        .tti = tti,
        .uplink = uplink ? *uplink : (ltecsi_uplink){0},
        .ri = {payload->ri, payload->ri_bits},
        .cqi = {payload->cqi, payload->cqi_bits},
    };
}
