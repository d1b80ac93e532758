/*
 * Holds the slices' counters against the grants, and follows the shares with token buckets of PRBs.
 *
 * Shallow buckets that pay for everything never hold more than the scheduler's, so a slice is owed
 * RBGs while they have tokens. A deep one that pays only for plain new data never holds less, so a
 * slice that empties it has passed its maximum.
 */
#include "ltecsi/tables.h"
#include "sim/checker/frame.h"
#include "soak/soak.h"

#include <math.h>

enum {
    /* In subframes of the whole cell. */
    SHALLOW = 2,
    DEEP = 10,
    MOST_DEBT = 50
};

/* What a call has added to the counters. */
typedef struct change {
    int64_t prbs, bytes, grants; /* of all slices */
    struct slice_change {
        int64_t offered, prbs, bytes, noticed_bytes, noticed_prbs;
    } of[SOAK_SLICE_IDS];
} change;

uint32_t soak_prbs_in(const ltecsi_cell_config *cell, uint32_t rbgs)
{
    const uint32_t count = checker_rbg_count(cell);
    const uint32_t size = checker_rbg_size(cell);
    return __builtin_popcount(rbgs) * size -
           (rbgs >> (count - 1) & 1) * (count * size - cell->n_prbs);
}

static change read_counters(soak_world *world)
{
    change added = {0};
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        soak_slice *slice = &world->slices[id];
        ltecsi_slice_counters now;
        if (!slice->exists ||
            !SOAK_CALL(world, ltecsi_sched_get_slice_counters(world->enb, id, &now))) {
            continue;
        }
        added.of[id] =
            (struct slice_change){(int64_t)(now.offered_prbs - slice->counters.offered_prbs),
                                  (int64_t)(now.granted_prbs - slice->counters.granted_prbs),
                                  (int64_t)(now.granted_bytes - slice->counters.granted_bytes),
                                  slice->noticed_bytes, slice->noticed_prbs};
        added.prbs += added.of[id].prbs;
        added.bytes += added.of[id].bytes;
        added.grants += (int64_t)(now.grants - slice->counters.grants);
        if ((now.granted_prbs | now.granted_bytes | now.grants) > INT64_MAX) {
            soak_report(world, SOAK_SLICE_COUNTERS, "a counter of slice %u is below 0", id);
        }
        slice->counters = now;
        slice->noticed_bytes = slice->noticed_prbs = 0;
    }
    return added;
}

static void require_within(soak_world *world, soak_fault fault, const char *what, int64_t value,
                           int64_t least, int64_t most)
{
    if (value < least || value > most) {
        soak_report(world, fault, "%s: %lld, and not %lld to %lld", what, (long long)value,
                    (long long)least, (long long)most);
    }
}

static void require(soak_world *world, const char *what, int64_t value, int64_t expected)
{
    require_within(world, SOAK_SLICE_COUNTERS, what, value, expected, expected);
}

static void use_prbs(soak_world *world, uint32_t cell, const change *added)
{
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        world->shares[cell].of[id].used += added->of[id].prbs;
    }
}

static double dedicated_part(const soak_world *world)
{
    double percent = 0;
    for (const soak_slice *slice = world->slices; slice < world->slices + SOAK_SLICE_IDS; slice++) {
        percent += slice->exists ? slice->terms.dedicated_percent : 0;
    }
    return percent / 100;
}

static double refill(double tokens, double added, double depth, double cell_prbs)
{
    return fmax(fmin(tokens + added, depth * cell_prbs), -MOST_DEBT * cell_prbs);
}

static void open_subframe(soak_world *world, uint32_t cell, double offered)
{
    soak_shares *shares = &world->shares[cell];
    const double whole = world->cells[cell].n_prbs;
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        const ltecsi_slice *terms = &world->slices[id].terms;
        struct soak_share *share = &shares->of[id];
        if (!world->slices[id].exists) {
            continue;
        }
        const double used = (double)share->used;
        const double own = fmin(used, share->dedicated);
        const double allowed = offered * terms->max_percent / 100;
        shares->shared -= used - own;
        share->used = 0;
        share->dedicated = terms->dedicated_percent == 0
                               ? 0
                               : refill(share->dedicated - own,
                                        offered * terms->dedicated_percent / 100, SHALLOW, whole);
        share->least_allowance = terms->max_percent == 100 ? 0
                                                           : refill(share->least_allowance - used,
                                                                    allowed, SHALLOW, whole);
        share->most_allowance = refill(share->most_allowance, allowed, DEEP, whole);
    }
    const double dedicated = dedicated_part(world);
    shares->shared = dedicated > 0
                         ? refill(shares->shared, offered * (1 - dedicated), SHALLOW, whole)
                         : fmin(shares->shared + offered, 0);
}

bool soak_slice_is_capped(const soak_world *world, uint32_t cell, uint32_t slice, uint32_t prbs)
{
    const soak_shares *shares = &world->shares[cell];
    const struct soak_share *share = &shares->of[slice];
    /* The scheduler counts whole PRBs, and its floats round. */
    const double wanted = prbs + 0.01;
    if (world->slices[slice].terms.max_percent < 100 &&
        share->least_allowance - (double)share->used < wanted) {
        return true;
    }
    if (dedicated_part(world) == 0 || share->dedicated - (double)share->used >= wanted) {
        return false;
    }
    double shared = shares->shared;
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        const struct soak_share *other = &shares->of[id];
        shared -=
            world->slices[id].exists
                ? fmax((double)other->used - floor(other->dedicated - 0.01), 0) * (other->used > 0)
                : 0;
    }
    return shared < wanted;
}

float soak_assured_part(const soak_world *world, uint32_t slice)
{
    float unpromised = 100;
    float count = 0;
    for (const soak_slice *other = world->slices; other < world->slices + SOAK_SLICE_IDS; other++) {
        unpromised -= other->exists ? other->terms.min_percent : 0;
        count += (float)other->exists;
    }
    const ltecsi_slice *terms = &world->slices[slice].terms;
    return fminf(fmaxf(terms->min_percent, unpromised / count), terms->max_percent) / 100;
}

void soak_count_new_slices(soak_world *world)
{
    const change added = read_counters(world);
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        require(world, "new slices change a counter",
                added.of[id].offered | added.of[id].prbs | added.of[id].bytes, 0);
        for (uint32_t cell = 0; cell < world->n_cells; cell++) {
            world->shares[cell].of[id].most_allowance = DEEP * world->cells[cell].n_prbs;
            world->shares[cell].shared = fmin(world->shares[cell].shared, 0);
        }
    }
}

static uint32_t offered_prbs(const ltecsi_cell_config *cell, const ltecsi_subframe *subframe)
{
    uint32_t rbgs = ((1U << checker_rbg_count(cell)) - 1) & ~subframe->reserved_rbgs;
    for (uint32_t prb = 0; prb < cell->n_prbs; prb++) {
        rbgs &= ~((uint32_t)(subframe->reserved_prbs[prb / 64] >> prb % 64 & 1)
                  << prb / checker_rbg_size(cell));
    }
    /* A DwPTS of three symbols carries no PDSCH: TS 36.213 7.1.7. */
    return subframe->blank || checker_downlink_symbols(cell, subframe->tti) <= 3
               ? 0
               : soak_prbs_in(cell, rbgs);
}

/* Signalling and retransmissions heed no share, and the second of a pair takes no PRBs. */
static void hold_to_maximum(soak_world *world, const soak_ue *ue, const ltecsi_grant *grant)
{
    const uint32_t *waiting = ue->ledger.waiting;
    const uint32_t id = ue->qos.slice;
    if (world->slices[id].terms.max_percent == 100 || soak_slices_of(ue) != 1U << id ||
        (waiting[0] | waiting[1] | waiting[2]) != 0 || grant->transmission.half_power ||
        grant->contents[0].attempt > 1 || grant->contents[1].attempt > 1) {
        return;
    }
    double *allowance = &world->shares[grant->transmission.cell].of[id].most_allowance;
    *allowance -= grant->transmission.n_prbs;
    if (*allowance < 0) {
        soak_report(world, SOAK_OVER_SHARE, "RNTI %u takes slice %u past its %g%%", ue->rnti, id,
                    world->slices[id].terms.max_percent);
    }
}

static soak_charge charge_of(soak_world *world, const soak_ue *ue, const ltecsi_grant *grant)
{
    soak_charge charge = {.run = world->runs};
    uint32_t slices = 0;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const uint32_t bytes =
            grant->contents[0].bearer_bytes[bearer] + grant->contents[1].bearer_bytes[bearer];
        charge.bytes[soak_slice_of(ue, bearer)] += bytes;
        slices |= (uint32_t)(bytes != 0) << soak_slice_of(ue, bearer);
    }
    world->result->seen[SEEN_SLICES_IN_ONE_GRANT] += __builtin_popcount(slices) > 1;
    return charge;
}

void soak_count_run(soak_world *world, const ltecsi_subframe *subframe,
                    const ltecsi_schedule *schedule, soak_charge charges[LTECSI_MAX_GRANTS])
{
    const ltecsi_cell_config *cell = &world->cells[subframe->cell];
    const bool opens = subframe->tti != world->shares[subframe->cell].last_run &&
                       ltecsi_has_downlink(cell, subframe->tti);
    const uint32_t offered = opens ? offered_prbs(cell, subframe) : 0;
    world->shares[subframe->cell].last_run = subframe->tti;
    if (opens) {
        open_subframe(world, subframe->cell, offered);
    }
    const change added = read_counters(world);
    use_prbs(world, subframe->cell, &added);
    int64_t bytes[SOAK_SLICE_IDS] = {0};
    int64_t prbs = 0;
    int64_t paired_prbs = 0;
    for (uint32_t i = 0; i < schedule->n_grants; i++) {
        const ltecsi_grant *grant = &schedule->grants[i];
        const soak_ue *ue = soak_find_ue(world, grant->transmission.rnti);
        charges[i] = charge_of(world, ue, grant);
        for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
            bytes[id] += charges[i].bytes[id];
        }
        *(grant->paired_rnti ? &paired_prbs : &prbs) += grant->transmission.n_prbs;
        hold_to_maximum(world, ue, grant);
    }
    require(world, "the slices' PRBs in a run", added.prbs, prbs + paired_prbs / 2);
    require_within(world, SOAK_SLICE_COUNTERS, "the slices' grants in a run", added.grants,
                   schedule->n_grants, (int64_t)schedule->n_grants * SOAK_SLICE_IDS);
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        const struct slice_change *its = &added.of[id];
        require(world, "a slice's offered PRBs in a run", its->offered,
                world->slices[id].exists ? offered : 0);
        require(world, "a slice's bytes in a run", its->bytes, bytes[id]);
        if (world->slices[id].terms.policy_ops) {
            require_within(world, SOAK_POLICY_CALLS, "bytes in a run's notices", its->noticed_bytes,
                           its->bytes, its->bytes);
            require_within(world, SOAK_POLICY_CALLS, "PRBs in a run's notices", its->noticed_prbs,
                           its->prbs, its->prbs + paired_prbs / 2);
        }
    }
}

/* A slice that was made since the grant has not been charged for it. */
static int64_t refund_of(const soak_world *world, const soak_charge *charge, uint32_t id)
{
    return world->slices[id].exists && world->slices[id].made_after < charge->run
               ? charge->bytes[id]
               : 0;
}

void soak_count_refusal(soak_world *world, const ltecsi_grant *grant, const soak_charge *charge)
{
    const uint32_t cell = grant->transmission.cell;
    const change added = read_counters(world);
    use_prbs(world, cell, &added);
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        require(world, "a slice's bytes in a refusal", added.of[id].bytes,
                -refund_of(world, charge, id));
        world->shares[cell].of[id].most_allowance -= (double)added.of[id].prbs;
    }
    const bool all_exist = world->slices_changed_after < charge->run;
    const int64_t prbs = grant->transmission.n_prbs;
    require_within(world, SOAK_SLICE_COUNTERS, "the slices' PRBs in a refusal", -added.prbs,
                   all_exist && !grant->paired_rnti ? prbs : 0, prbs);
}

void soak_count_amendment(soak_world *world, const ltecsi_grant *grant, const soak_charge *charge,
                          uint32_t bytes)
{
    const change added = read_counters(world);
    use_prbs(world, grant->transmission.cell, &added);
    int64_t refund = 0;
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        refund += refund_of(world, charge, id);
    }
    require(world, "the slices' bytes in an amendment", added.bytes, bytes - refund);
}
