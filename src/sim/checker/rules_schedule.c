/* The rules of a subframe as a whole, and between its grants: who, which PRBs and which CCEs. */
#include "sim/checker/frame.h"
#include "sim/checker/review.h"

enum {
    MAX_CCES = 128,
    GAP_SUBFRAMES = 6
};

/* What the grants of one run are held against. */
typedef struct room {
    uint32_t n_cces; /* 0 if the host places the DCIs */
    uint32_t reserved_rbgs;
    checker_cce_set taken;
} room;

static checker_cce_set cces_at(ltecsi_cce_location location)
{
    checker_cce_set cces = {{0}};
    const uint32_t end = (uint32_t)location.first_cce + location.aggregation;
    for (uint32_t cce = location.first_cce; cce < end && cce < MAX_CCES; cce++) {
        cces.words[cce / 64] |= UINT64_C(1) << cce % 64;
    }
    return cces;
}

static void add_cces(checker_cce_set *set, checker_cce_set more)
{
    set->words[0] |= more.words[0];
    set->words[1] |= more.words[1];
}

static checker_cce_set place_dci(checker_review *review, room *left, checker_search_space space,
                                 ltecsi_cce_location location)
{
    const checker_cce_set cces = cces_at(location);
    if (!checker_is_candidate(space, review->subframe->tti, left->n_cces, location)) {
        checker_fault(review, CHECKER_SEARCH_SPACE,
                      "level %u at CCE %u of %u is not in the %s search space of RNTI %u "
                      "(TS 36.213 9.1.1)",
                      location.aggregation, location.first_cce, left->n_cces,
                      space.common ? "common" : "UE-specific", space.rnti);
    }
    if ((cces.words[0] & left->taken.words[0]) || (cces.words[1] & left->taken.words[1])) {
        checker_fault(review, CHECKER_CCE_OVERLAP,
                      "level %u at CCE %u, for RNTI %u, is reserved or holds another DCI",
                      location.aggregation, location.first_cce, space.rnti);
    }
    add_cces(&left->taken, cces);
    return cces;
}

static checker_search_space space_of(const checker_carrier *carrier, uint16_t rnti, bool common)
{
    const bool indicated = carrier && carrier->config.pdsch.carrier_indicator;
    return (checker_search_space){common, rnti, indicated ? carrier->config.scell_index : 0};
}

static void review_host_dcis(checker_review *review, const ltecsi_schedule *schedule, room *left)
{
    const ltecsi_subframe *subframe = review->subframe;
    for (uint32_t i = 0; i < subframe->n_dcis && i < LTECSI_MAX_HOST_DCIS; i++) {
        const ltecsi_host_dci *asked = &subframe->dcis[i];
        const ltecsi_cce_location location = schedule->host_dcis[i];
        if (location.aggregation == 0) {
            continue;
        }
        if (location.aggregation < asked->aggregation) {
            checker_fault(review, CHECKER_SEARCH_SPACE,
                          "the host's DCI %u has level %u, below its %u", i, location.aggregation,
                          asked->aggregation);
        }
        const checker_ue *ue = review->check->ues[asked->rnti];
        const checker_carrier *carrier =
            ue ? checker_carrier_on(ue->profile, subframe->cell) : NULL;
        const checker_search_space space = space_of(carrier, asked->rnti, asked->common);
        add_cces(&review->cell->host_cces, place_dci(review, left, space, location));
    }
}

static uint32_t cces_needed(const ltecsi_subframe *subframe)
{
    const uint32_t word = subframe->reserved_cces[1] != 0;
    const uint64_t cces = subframe->reserved_cces[word];
    return cces ? 64 * (word + 1) - (uint32_t)__builtin_clzll(cces) : 0;
}

/* False if nothing else can be judged. */
static bool review_cfi(checker_review *review, bool again)
{
    const ltecsi_subframe *subframe = review->subframe;
    const ltecsi_cell_config *cell = &review->cell->config;
    const checker_range range = checker_cfi_range(cell, subframe->tti);
    const uint32_t cfi = review->cfi;
    if (cfi < range.min || cfi > range.max) {
        checker_fault(review, CHECKER_CFI,
                      "CFI %u is outside %u-%u (TS 36.211 Tables 6.7-1 and 6.9.3-1)", cfi,
                      range.min, range.max);
        return cfi >= 1 && cfi <= 3;
    }
    const bool hosts = review->check->options.host_pdcch;
    if (again && !hosts) {
        if (cfi != review->cell->cfi && cfi != subframe->cfi) {
            checker_fault(review, CHECKER_CFI, "CFI %u was %u when the subframe was first run", cfi,
                          review->cell->cfi);
        }
    } else if (subframe->cfi >= range.min && subframe->cfi <= range.max) {
        if (cfi != subframe->cfi) {
            checker_fault(review, CHECKER_CFI, "CFI %u is not the host's %u", cfi, subframe->cfi);
        }
    } else if (!hosts && cfi < range.max &&
               (cfi < subframe->min_cfi ||
                checker_cce_count(cell, subframe->tti, cfi) < cces_needed(subframe))) {
        checker_fault(review, CHECKER_CFI, "CFI %u is too small for what the host asked", cfi);
    }
    return true;
}

static room room_of(const checker_review *review)
{
    const ltecsi_subframe *subframe = review->subframe;
    const checker_cell *cell = review->cell;
    room left = {.reserved_rbgs = subframe->reserved_rbgs, .taken = cell->host_cces};
    for (uint32_t word = 0; word < 2; word++) {
        for (uint64_t prbs = subframe->reserved_prbs[word]; prbs; prbs &= prbs - 1) {
            const uint32_t prb = 64 * word + (uint32_t)__builtin_ctzll(prbs);
            if (prb < cell->config.n_prbs) {
                left.reserved_rbgs |= 1U << prb / checker_rbg_size(&cell->config);
            }
        }
        left.taken.words[word] |= subframe->reserved_cces[word];
    }
    for (uint32_t i = 0; i < cell->n_grants; i++) {
        if (!cell->grants[i].refused) {
            add_cces(&left.taken, cell->grants[i].cces);
        }
    }
    if (!review->check->options.host_pdcch) {
        left.n_cces = checker_cce_count(&cell->config, subframe->tti, review->cfi);
    }
    return left;
}

static bool find_ue(checker_review *review)
{
    const ltecsi_transmission *sent = &review->grant->transmission;
    review->ue = review->check->ues[sent->rnti];
    review->carrier =
        review->ue ? checker_carrier_on(review->ue->profile, review->subframe->cell) : NULL;
    if (!review->carrier) {
        checker_fault(review, CHECKER_UE, "this cell serves no such UE");
        return false;
    }
    review->pcell = &review->check->cells[review->ue->profile->carriers[0].config.cell].config;
    if (sent->cell != review->subframe->cell || sent->tti != review->subframe->tti) {
        checker_fault(review, CHECKER_SUBFRAME, "the grant names cell %u and TTI %lld", sent->cell,
                      (long long)sent->tti);
    }
    for (uint32_t i = 0; i < review->cell->n_grants; i++) {
        if (review->cell->grants[i].rnti == sent->rnti) {
            checker_fault(review, CHECKER_UE, "it has had a grant in this subframe already");
        }
    }
    return true;
}

static bool is_active(const checker_carrier *carrier, ltecsi_tti tti)
{
    if (carrier->config.scell_index == 0) {
        return true;
    }
    for (uint32_t i = 0; i < CHECKER_ACTIVATIONS; i++) {
        if (carrier->history.activations[i].from <= tti) {
            return carrier->history.activations[i].active;
        }
    }
    return false;
}

static void review_listening(checker_review *review)
{
    const ltecsi_subframe *subframe = review->subframe;
    const ltecsi_tti tti = subframe->tti;
    const checker_ue *ue = review->ue;
    const ltecsi_measurement_gaps gaps = ue->profile->gaps;
    if (gaps.period && (tti + gaps.period - gaps.offset) % gaps.period < GAP_SUBFRAMES) {
        checker_fault(review, CHECKER_NOT_LISTENING, "in a measurement gap (TS 36.331 5.5.2.9)");
    }
    if (tti >= ue->sleep_from && tti < ue->sleep_until) {
        checker_fault(review, CHECKER_NOT_LISTENING, "outside Active Time (TS 36.321 5.7)");
    }
    if (!is_active(review->carrier, tti)) {
        checker_fault(review, CHECKER_NOT_LISTENING, "the SCell is not active (TS 36.321 5.13)");
    }
    for (uint32_t i = 0; i < subframe->n_unavailable; i++) {
        if (subframe->unavailable[i] == review->grant->transmission.rnti) {
            checker_fault(review, CHECKER_NOT_LISTENING, "the host named the UE as unavailable");
        }
    }
}

/* Whether two UEs can tell their signals apart: TS 36.213 7.1.5 and TS 36.211 6.10.3. */
static bool are_separable(const ltecsi_mimo *one, const ltecsi_mimo *other)
{
    if (one->scheme != other->scheme) {
        return false;
    }
    if (one->scheme == LTECSI_SCHEME_MULTI_USER) {
        return one->half_power && other->half_power && one->pmi != other->pmi;
    }
    const bool other_port = one->layers == 1 && other->layers == 1 && one->port_8 != other->port_8;
    return one->scheme == LTECSI_SCHEME_DMRS && one->layers <= 2 && other->layers <= 2 &&
           (other_port || one->scrambling_id != other->scrambling_id);
}

static bool is_paired_in(const ltecsi_schedule *schedule, const ltecsi_grant *grant)
{
    for (uint32_t i = 0; i < schedule->n_grants; i++) {
        const ltecsi_grant *other = &schedule->grants[i];
        if (other != grant && other->transmission.rnti == grant->paired_rnti &&
            other->paired_rnti == grant->transmission.rnti && other->rbgs == grant->rbgs) {
            return true;
        }
    }
    return false;
}

static void review_partner(checker_review *review, const checker_standing *partner)
{
    if (!checker_same_prbs(&review->prbs, &partner->prbs)) {
        checker_fault(review, CHECKER_PRB_OVERLAP, "its partner, RNTI %u, is on other PRBs",
                      partner->rnti);
    } else if (!are_separable(&review->mimo, &partner->mimo)) {
        checker_fault(review, CHECKER_PRB_OVERLAP,
                      "its partner, RNTI %u, needs another DM-RS, or in TM5 another precoder "
                      "and half power (TS 36.213 7.1.5)",
                      partner->rnti);
    }
}

static void review_overlap(checker_review *review, const checker_standing *other)
{
    uint32_t slot = 0, prb = 0;
    if (review->grant->paired_rnti && other->rnti == review->grant->paired_rnti) {
        review_partner(review, other);
    } else if (checker_find_common_prb(&review->prbs, &other->prbs, &slot, &prb)) {
        checker_fault(review, CHECKER_PRB_OVERLAP, "RNTI %u has PRB %u in slot %u too", other->rnti,
                      prb, slot);
    }
}

static void review_prbs(checker_review *review, const ltecsi_schedule *schedule, const room *left)
{
    const ltecsi_grant *grant = review->grant;
    if (grant->rbgs & left->reserved_rbgs) {
        checker_fault(review, CHECKER_RESERVED_PRB, "the host reserved PRBs in RBGs %#x",
                      grant->rbgs & left->reserved_rbgs);
    }
    if (review->carrier && grant->rbgs & review->carrier->host_barred_rbgs) {
        checker_fault(review, CHECKER_RESERVED_PRB, "the host barred the UE from RBGs %#x",
                      grant->rbgs & review->carrier->host_barred_rbgs);
    }
    if (grant->paired_rnti &&
        !(review->check->options.multi_user && is_paired_in(schedule, grant))) {
        checker_fault(review, CHECKER_PRB_OVERLAP,
                      "pairing is off, or RNTI %u is not its partner on the same RBGs",
                      grant->paired_rnti);
    }
    for (uint32_t i = 0; i < review->cell->n_grants; i++) {
        if (!review->cell->grants[i].refused) {
            review_overlap(review, &review->cell->grants[i]);
        }
    }
}

static void review_grant(checker_review *review, const ltecsi_schedule *schedule, room *left)
{
    const ltecsi_grant *grant = review->grant;
    checker_standing standing = {.rnti = grant->transmission.rnti};
    review->prbs = checker_prbs_of_rbgs(&review->cell->config, grant->rbgs);
    if (review->subframe->blank) {
        checker_fault(review, CHECKER_SUBFRAME, "the host left the subframe blank");
    }
    if (find_ue(review)) {
        review_listening(review);
        checker_review_drx(review);
        if (checker_review_dci(review) && checker_review_mimo(review) &&
            checker_review_pdsch(review)) {
            checker_review_blocks(review);
            checker_review_harq(review, &standing);
            standing.bits =
                grant->transmission.blocks[0].tbs_bits + grant->transmission.blocks[1].tbs_bits;
        }
    }
    standing.mimo = review->mimo;
    standing.prbs = review->prbs;
    review_prbs(review, schedule, left);
    if (!review->check->options.host_pdcch) {
        const checker_search_space space =
            space_of(review->carrier, standing.rnti, grant->dci.common_search_space);
        standing.cces = place_dci(review, left, space, grant->pdcch);
        if (review->carrier) {
            checker_review_next_cce(review, schedule);
        }
    }
    if (review->cell->n_grants < CHECKER_MAX_STANDING) {
        review->cell->grants[review->cell->n_grants++] = standing;
    }
}

static void review_cce_books(checker_review *review, const ltecsi_schedule *schedule,
                             const room *left)
{
    if (schedule->n_cces != left->n_cces) {
        checker_fault(review, CHECKER_CFI, "CFI %u gives %u CCEs, not %u (TS 36.211 6.8.1)",
                      review->cfi, left->n_cces, schedule->n_cces);
    }
    /* A host places its uplink grants by this map. */
    const checker_cce_set existing = cces_at((ltecsi_cce_location){0, (uint8_t)left->n_cces});
    for (uint32_t word = 0; word < 2; word++) {
        if (left->taken.words[word] & existing.words[word] & ~schedule->used_cces[word]) {
            checker_fault(review, CHECKER_CCE_OVERLAP, "used_cces leaves out a CCE that is taken");
        }
    }
}

static void review_downlink(checker_review *whole, const ltecsi_schedule *schedule)
{
    const ltecsi_sched_options *options = &whole->check->options;
    room left = room_of(whole);
    if (!options->host_pdcch) {
        review_host_dcis(whole, schedule, &left);
    }
    for (uint32_t i = 0; i < schedule->n_grants; i++) {
        checker_review one = *whole;
        one.grant = &schedule->grants[i];
        one.causes = 0;
        review_grant(&one, schedule, &left);
    }
    if (!options->host_pdcch) {
        review_cce_books(whole, schedule, &left);
    }
    const uint32_t limit =
        whole->subframe->max_grants ? whole->subframe->max_grants : options->max_grants;
    if (schedule->n_grants > limit) {
        checker_fault(whole, CHECKER_GRANT_COUNT, "%u grants, where the host allows %u",
                      schedule->n_grants, limit);
    }
}

static void review_subframe(checker_review *whole, const ltecsi_schedule *schedule)
{
    checker_cell *cell = whole->cell;
    const bool again = cell->tti == whole->subframe->tti;
    if (!again) {
        cell->tti = whole->subframe->tti;
        cell->n_grants = 0;
        cell->host_cces = (checker_cce_set){{0}};
    }
    if (schedule->n_grants > LTECSI_MAX_GRANTS) {
        checker_fault(whole, CHECKER_GRANT_COUNT, "%u grants do not fit in a schedule",
                      schedule->n_grants);
    } else if (checker_subframe_at(&cell->config, cell->tti) == CHECKER_UPLINK) {
        if (schedule->n_grants || schedule->cfi) {
            checker_fault(whole, CHECKER_SUBFRAME, "it is an uplink subframe (TS 36.211 4.2)");
        }
    } else if (review_cfi(whole, again)) {
        review_downlink(whole, schedule);
    }
    cell->cfi = schedule->cfi;
}

uint32_t checker_schedule(checker *check, const ltecsi_subframe *subframe,
                          const ltecsi_schedule *schedule)
{
    const uint64_t before = check->findings.illegal;
    checker_review whole = {.check = check, .subframe = subframe, .cfi = schedule->cfi};
    check->findings.grants += schedule->n_grants;
    if (subframe->cell < check->n_cells && subframe->tti >= 0) {
        whole.cell = &check->cells[subframe->cell];
        review_subframe(&whole, schedule);
    } else {
        checker_fault(&whole, CHECKER_SUBFRAME, "there is no such cell or time");
    }
    return (uint32_t)(check->findings.illegal - before);
}
