#include "csi/recovery.h"

#include <stdlib.h>

typedef struct length_search {
    const csi_ue *ue;
    ltecsi_tti tti;
    const ltecsi_uplink *uplink;
    void (*visit)(void *context, const plan_assumption *assumption, uint32_t cqi_bits);
    void *context;
} length_search;

static void try_assumption(const length_search *search, const plan_assumption *assumption)
{
    csi_plan plan;
    plan_subframe(search->ue, search->tti, search->uplink, assumption, &plan);
    if (plan.n_sent > 0) {
        search->visit(search->context, assumption, plan.cqi_bits);
    }
}

static void try_resource(const length_search *search, csi_source *source, uint8_t cri)
{
    const periodic_types types = format_periodic_types(source->process, cri);
    const uint8_t last_pti = source->state.pti;
    for (uint8_t rank = 1; rank <= source->process->resources[cri].max_rank; rank++) {
        if (csi_source_check_rank(source, cri, rank) != LTECSI_OK) {
            continue;
        }
        try_assumption(search, &(plan_assumption){source, {cri, rank, last_pti}});
        if (types.ri == LTECSI_TYPE_6) {
            try_assumption(search, &(plan_assumption){source, {cri, rank, !last_pti}});
        }
    }
}

/* Resources with the same ports have the same lengths, so one of each is enough. */
static void try_source(const length_search *search, csi_source *source)
{
    const process_profile *process = source->process;
    const uint8_t last_cri = state_condition(&source->state).cri;
    try_resource(search, source, last_cri);
    if (!(source->state.doubts & DOUBT_CRI)) {
        return;
    }
    uint64_t ports_tried = UINT64_C(1) << process->resources[last_cri].codebook.ports;
    for (uint8_t cri = 0; cri < process->n_resources; cri++) {
        const uint64_t ports = UINT64_C(1) << process->resources[cri].codebook.ports;
        if (!(ports_tried & ports)) {
            ports_tried |= ports;
            try_resource(search, source, cri);
        }
    }
}

/* One source is varied at a time: two unseen changes within one payload are not recovered. */
static void try_doubtful_sources(const length_search *search)
{
    for (uint32_t index = 0; index < search->ue->n_sources; index++) {
        csi_source *source = &search->ue->sources[index];
        occasion occasions[OCCASIONS_AT_ONCE];
        if ((source->state.doubts & DOUBT_RANK) &&
            occasion_list(&source->timing, search->tti, false, occasions) > 0) {
            try_source(search, source);
        }
    }
}

static void add_candidate(void *context, const plan_assumption *assumption, uint32_t cqi_bits)
{
    (void)assumption;
    ltecsi_expectation *expectation = context;
    /* The expected length stays first, also when it is that of sending nothing. */
    if (expectation->n_candidates == 0) {
        expectation->n_candidates = 1;
    }
    for (uint32_t index = 0; index < expectation->n_candidates; index++) {
        if (expectation->candidates[index] == cqi_bits) {
            return;
        }
    }
    if (expectation->n_candidates < LTECSI_MAX_CANDIDATES) {
        expectation->candidates[expectation->n_candidates++] = (uint16_t)cqi_bits;
    }
}

void recovery_list_candidates(const csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                              ltecsi_expectation *expectation)
{
    try_doubtful_sources(&(length_search){ue, tti, uplink, add_candidate, expectation});
}

typedef struct best_fit {
    uint32_t cqi_bits;
    recovery found;
} best_fit;

static int rank_change(const plan_assumption *assumption)
{
    return abs(assumption->condition.rank - state_condition(&assumption->source->state).rank);
}

static void consider_fit(void *context, const plan_assumption *assumption, uint32_t cqi_bits)
{
    best_fit *best = context;
    plan_assumption *found = &best->found.assumption;
    if (cqi_bits != best->cqi_bits) {
        return;
    }
    if (!found->source) {
        *found = *assumption;
        return;
    }
    best->found.guessed = true;
    if (rank_change(assumption) < rank_change(found)) {
        *found = *assumption;
    }
}

recovery recovery_explain_length(const csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                                 uint32_t cqi_bits)
{
    best_fit best = {.cqi_bits = cqi_bits};
    try_doubtful_sources(&(length_search){ue, tti, uplink, consider_fit, &best});
    return best.found;
}
