#include "sched/pairing.h"

#include "link/belief.h"
#include "sched/indicators.h"

/* The share of a beam's power that reaches a UE whose PMI is orthogonal to it, because a PMI only
 * roughly describes the channel. Each UE's pair_margin_db learns how far off this is. */
#define LEAKAGE 0.015F
#define REQUIRED_GAIN 1.05F /* for a second DCI, and the greater uncertainty */
#define MAX_OVERLAP 0.6F

enum {
    MAX_CANDIDATES = 12
};

/* A UE as one half of a pair. */
typedef struct sharer {
    round_pick pick; /* on one layer */
    re_counts counts;
    ltecsi_weight beam[LTECSI_MAX_PORTS];
    uint8_t ports;
    bool dual;
    bool paired;
} sharer;

static bool may_share(const round_pick *pick)
{
    const ltecsi_scheme scheme = pick->plan.mimo.scheme;
    return (scheme == LTECSI_SCHEME_MULTI_USER || scheme == LTECSI_SCHEME_DMRS) &&
           !pick->plan.carrier->serving->re.semi_open_loop;
}

/* False if the UE has reported no precoder. */
static bool describe(sharer *half, sched_round *round, const round_pick *pick)
{
    ltecsi_transmission alone;
    ltecsi_precoder precoder;
    half->paired = false;
    half->pick = *pick;
    plan_set_layers(&half->pick.plan, 1, 1);
    half->counts = round_count_res(round, &half->pick);
    plan_describe(&half->pick.plan, &alone);
    alone.rbg_i2[0] = alone.pmi.i2;
    if (alone.pmi_rank == 0 || plan_precoder(&alone, 0, &precoder) != LTECSI_OK) {
        return false;
    }
    half->ports = precoder.ports;
    half->dual = codebook_indexing_of(&alone.codebook) >= INDEXING_DUAL;
    for (uint32_t port = 0; port < precoder.ports; port++) {
        half->beam[port] = precoder.weights[0][port];
    }
    return true;
}

/* Precoders compare only on the same antennas. */
static bool is_compatible(const sharer *first, const sharer *second, uint32_t rbgs)
{
    return first->pick.plan.mimo.scheme == second->pick.plan.mimo.scheme &&
           first->ports == second->ports && first->pick.plan.cri == second->pick.plan.cri &&
           first->pick.plan.track->process->id == second->pick.plan.track->process->id &&
           first->pick.plan.track->process->on_csi_rs ==
               second->pick.plan.track->process->on_csi_rs &&
           (rbgs & ~second->counts.usable_rbgs) == 0;
}

static float correlation(const sharer *first, const sharer *second, uint32_t from, uint32_t to)
{
    float re = 0;
    float im = 0;
    for (uint32_t port = from; port < to; port++) {
        const ltecsi_weight a = first->beam[port];
        const ltecsi_weight b = second->beam[port];
        re += a.re * b.re + a.im * b.im;
        im += a.re * b.im - a.im * b.re;
    }
    return re * re + im * im;
}

/* 0 for orthogonal precoders, 1 for the same. In a dual codebook the phase between the two
 * polarisations changes across the band, so it keeps two UEs apart only in part. */
static float overlap_of(const sharer *first, const sharer *second)
{
    const uint32_t ports = first->ports;
    const float whole = correlation(first, second, 0, ports);
    if (!first->dual) {
        return whole;
    }
    const float of_beams =
        correlation(first, second, 0, ports / 2) + correlation(first, second, ports / 2, ports);
    return max_f(whole, of_beams);
}

/* Half the power, and what the other half adds to the noise. */
static float loss_db(const sharer *half, float overlap)
{
    const float signal = from_decibels(half->pick.plan.outlook.sinr_db[0]) / 2;
    const float loss = decibels(2 * (1 + signal * (overlap + LEAKAGE)));
    return max_f(loss + half->pick.carrier->pair_margin_db, DB_PER_OCTAVE);
}

static float worth_of(const sharer *half, uint32_t rbgs, float bits_per_re)
{
    return half->pick.weight *
           min_f(bits_per_re * (float)re_in_rbgs(&half->counts, rbgs), 8 * (float)half->pick.bytes);
}

static float shared_worth(const sharer *half, uint32_t rbgs, float overlap)
{
    const link_plan *plan = &half->pick.plan;
    const float sinr_db = plan_sinr_db(plan, 0, rbgs) - loss_db(half, overlap);
    return worth_of(half, rbgs, min_f(belief_bits(sinr_db), plan->track->top_bits));
}

static float worth_alone(const sharer *half, const round_pick *pick)
{
    float bits[RBG_LANES];
    float sum = 0;
    track_rbg_bits(pick->plan.track, pick->plan.settings, &pick->plan.outlook, bits);
    for (uint32_t left = pick->rbgs; left != 0; left &= left - 1) {
        sum += bits[__builtin_ctz(left)];
    }
    return worth_of(half, pick->rbgs, sum / (float)__builtin_popcount(pick->rbgs));
}

/* The highest ranked of those who lost, as far as they can share. */
static uint32_t list_candidates(sched_round *round, ranking *ranks, uint32_t slice,
                                sharer candidates[MAX_CANDIDATES])
{
    const row_filter any = {.free_rbgs = round->prbs.offered_rbgs};
    uint32_t count = 0;
    ranking_rewind(ranks);
    for (uint32_t tries = 0; tries < 2 * MAX_CANDIDATES && count < MAX_CANDIDATES;) {
        const int32_t row = ranking_next(ranks, &any);
        if (row == NO_ROW) {
            break;
        }
        sched_carrier *carrier =
            round->cell->carriers[round->sched->flows.flows[ranks->flow[row]].slot];
        if (!round_can_reach(round, carrier) || round_find_pick(round, carrier)) {
            continue;
        }
        tries++;
        re_counts counts;
        round_pick *pick = round_try_new(round, carrier, slice, false, &counts);
        if (pick && may_share(pick)) {
            pick->weight = ranks->rows.weight[row];
            pick->bytes = ranks->rows.bytes[row];
            count += describe(&candidates[count], round, pick);
        }
    }
    return count;
}

static bool join(sched_round *round, round_pick *host, const sharer *first, const sharer *second)
{
    const float overlap = overlap_of(first, second);
    round_pick *guest = &round->picks[round->n_picks];
    *guest = second->pick;
    guest->rbgs = host->rbgs;
    guest->guest = true;
    guest->paired_rnti = first->pick.carrier->link->rnti;
    plan_share(&guest->plan, loss_db(second, overlap), true);
    /* Since it was planned, another guest may have taken its last free PUCCH resource. */
    if (!indicators_have_room(round->sched, guest->carrier, round->tti) ||
        !round_keep(round, guest, false, PDCCH_MAX_CFI)) {
        return false;
    }
    plan_share(&host->plan, loss_db(first, overlap), false);
    host->paired_rnti = second->pick.carrier->link->rnti;
    return true;
}

static void find_partner(sched_round *round, round_pick *pick, sharer *candidates,
                         uint32_t n_candidates)
{
    sharer first;
    if (!describe(&first, round, pick)) {
        return;
    }
    sharer *best = NULL;
    float best_worth = REQUIRED_GAIN * worth_alone(&first, pick);
    for (sharer *second = candidates; second < candidates + n_candidates; second++) {
        if (!second->paired && is_compatible(&first, second, pick->rbgs)) {
            const float overlap = overlap_of(&first, second);
            const float worth = overlap > MAX_OVERLAP
                                    ? 0
                                    : shared_worth(&first, pick->rbgs, overlap) +
                                          shared_worth(second, pick->rbgs, overlap);
            best = worth > best_worth ? second : best;
            best_worth = max_f(worth, best_worth);
        }
    }
    if (best && join(round, pick, &first, best)) {
        best->paired = true;
    }
}

/* Weights compare only within a slice, and so a pair is always of one slice. */
static void pair_within(sched_round *round, ranking *ranks, uint32_t slice)
{
    sharer candidates[MAX_CANDIDATES];
    uint32_t n_candidates = 0;
    bool listed = false;
    const uint32_t n_alone = round->n_picks;
    for (uint32_t index = 0; index < n_alone && !round_is_full(round); index++) {
        round_pick *pick = &round->picks[index];
        if (pick->rbgs != 0 && pick->resent == 0 && pick->reason == PICK_BY_POLICY &&
            !pick->small && pick->slices == 1U << slice && may_share(pick)) {
            n_candidates = listed ? n_candidates : list_candidates(round, ranks, slice, candidates);
            listed = true;
            find_partner(round, pick, candidates, n_candidates);
        }
    }
}

void pairing_run(sched_round *round, weighed_groups *groups)
{
    for (uint32_t left = round->sched->terms.defined; left != 0; left &= left - 1) {
        const uint32_t slice = (uint32_t)__builtin_ctz(left);
        if (groups->weighed >> group_ready(slice) & 1) {
            pair_within(round, &groups->of[group_ready(slice)], slice);
        }
    }
}
