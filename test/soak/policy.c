/* A policy with state for each UE, which gives wild answers and checks all that it is told. */
#include "soak/soak.h"

#include <math.h>

enum {
    MOST_WEIGHINGS = 2, /* of one slice in one run */
    OVERDUE_MS = 400,
    WILD_ODDS = 8
};

/* It fills the room that an eNB has by default. */
typedef struct ue_state {
    uint32_t rnti, slice;
    int64_t granted_bytes; /* less those that were taken back */
} ue_state;

static void require(const soak_policy *policy, bool holds, uint16_t rnti, const char *fault)
{
    if (!holds) {
        soak_report(policy->world, SOAK_POLICY_CALLS, "RNTI %u in slice %u: %s", rnti,
                    policy->slice, fault);
    }
}

/* The UE that an operation is about. */
static soak_ue *require_started(const soak_policy *policy, const ue_state *state, uint16_t rnti)
{
    soak_ue *ue = soak_find_ue(policy->world, rnti);
    if (!ue || !state) {
        ck_abort_msg("the policy is told of RNTI %u, which has left or has no state", rnti);
        __builtin_unreachable();
    }
    require(policy, ue->notices.started[policy->slice] == policy, rnti, "it was not started");
    require(policy, state->rnti == rnti && state->slice == policy->slice, rnti,
            "the state is another's");
    return ue;
}

static void start_ue(void *context, void *memory, uint16_t rnti)
{
    const soak_policy *policy = context;
    ue_state *state = memory;
    const soak_policy **started =
        &soak_find_ue(policy->world, rnti)->notices.started[policy->slice];
    require(policy, !*started, rnti, "it is started twice");
    require(policy, !state->rnti && !state->slice && !state->granted_bytes, rnti,
            "the state is not zeroed");
    *started = policy;
    *state = (ue_state){.rnti = rnti, .slice = policy->slice};
}

static void stop_ue(void *context, void *state, uint16_t rnti)
{
    const soak_policy *policy = context;
    soak_notices *notices = &require_started(policy, state, rnti)->notices;
    notices->started[policy->slice] = NULL;
    notices->partial |= notices->unanswered_bytes != 0 && !notices->leaving;
}

static void count_grant(const soak_policy *policy, ue_state *state,
                        const ltecsi_policy_notice *notice, int64_t sign)
{
    soak_ue *ue = require_started(policy, state, notice->rnti);
    soak_slice *slice = &policy->world->slices[policy->slice];
    const int64_t bytes = sign * (notice->new_bytes + notice->resent_bytes);
    slice->noticed_bytes += sign * notice->new_bytes;
    slice->noticed_prbs += sign * notice->n_prbs;
    ue->notices.unanswered_bytes += bytes;
    state->granted_bytes += bytes;
    require(policy, notice->slice == policy->slice, ue->rnti, "a notice names another slice");
    require(policy, notice->tti == policy->world->running, ue->rnti,
            "a notice names another subframe");
    require(policy, state->granted_bytes >= 0, ue->rnti, "more is taken back than was granted");
}

static void granted(void *context, void *state, const ltecsi_policy_notice *notice)
{
    count_grant(context, state, notice, 1);
}

static void taken_back(void *context, void *state, const ltecsi_policy_notice *notice)
{
    count_grant(context, state, notice, -1);
}

static void result(void *context, void *state, const ltecsi_policy_notice *notice)
{
    soak_notices *notices = &require_started(context, state, notice->rnti)->notices;
    notices->unanswered_bytes -= notice->acknowledged_bytes + notice->failed_bytes;
    notices->acknowledged_bytes += notice->acknowledged_bytes;
}

static void check_candidate(const soak_policy *policy, const ltecsi_candidates *ues, uint32_t i,
                            const soak_ue *ue)
{
    uint64_t waiting = 0;
    for (uint32_t left = ues->bearers[i]; left != 0; left &= left - 1) {
        const uint32_t bearer = __builtin_ctz(left);
        ltecsi_bearer_state state;
        waiting += ue->ledger.waiting[bearer];
        require(policy,
                ltecsi_candidate_bearer(ues, i, bearer, &state) == LTECSI_OK &&
                    ue->ledger.waiting[bearer] != 0 && state.bytes <= ue->ledger.waiting[bearer] &&
                    soak_slice_of(ue, bearer) == policy->slice,
                ue->rnti, "a bearer is empty, or in another slice");
    }
    require(policy, ues->bytes[i] != 0 && ues->bytes[i] <= waiting, ue->rnti,
            "it does not have these bytes");
    require(policy,
            isfinite(ues->bits_per_re[i] + ues->average_bits[i] + ues->waited_ms[i] +
                     ues->head_delay_ms[i]) &&
                ues->average_bits[i] > 0 && ues->waited_ms[i] >= 0,
            ue->rnti, "a column is out of range");
}

/* A UE competes with its signalling alone, so that takes its data along. */
void soak_leave_out(soak_world *world, soak_ue *ue, uint32_t bearers)
{
    ue->left_out = ue->left_out_in == world->runs ? ue->left_out : 0;
    ue->left_out |= bearers & SERVICE_SIGNALLING ? SERVICE_ALL_BEARERS : bearers;
    ue->left_out_in = world->runs;
}

static void weigh(void *context, const ltecsi_candidates *ues, float *weights, uint32_t *bytes)
{
    static const float wild[] = {NAN, INFINITY, -INFINITY, 0, -1, 1e-44F, 1e-30F, 1e30F, 3e38F};
    const soak_policy *policy = context;
    soak_world *world = policy->world;
    soak_slice *slice = &world->slices[policy->slice];
    slice->weighings = slice->weighed_in == world->runs ? slice->weighings + 1 : 1;
    slice->weighed_in = world->runs;
    require(policy, ues->slice == policy->slice && slice->weighings <= MOST_WEIGHINGS, 0,
            "a call to weigh is not due");
    /* Beside the wild weights no plain one would ever win, so they pause for a UE that is overdue.
     */
    bool overdue = false;
    for (uint32_t i = 0; i < ues->count; i++) {
        overdue |= ues->waited_ms[i] > OVERDUE_MS;
    }
    for (uint32_t i = 0; i < ues->count; i++) {
        soak_ue *ue = require_started(policy, ltecsi_candidate_state(ues, i), ues->rnti[i]);
        check_candidate(policy, ues, i, ue);
        weights[i] = (1 + ues->waited_ms[i]) /
                     (slice->terms.policy_ops->weighs_prbs ? 1 : 0.1F + ues->bits_per_re[i]);
        if (!overdue && soak_one_in(world, WILD_ODDS)) {
            weights[i] = wild[soak_below(world, COUNT_OF(wild))];
            world->result->seen[SEEN_WILD_WEIGHT]++;
        }
        if (soak_one_in(world, WILD_ODDS)) {
            bytes[i] = SOAK_PICK(world, 0, 1, 100, UINT32_MAX);
        }
        if (!(weights[i] > 0) || bytes[i] == 0) {
            soak_leave_out(world, ue, ues->bearers[i]);
        }
    }
}

#define OPERATIONS                                                                                 \
    .ue_state_bytes = sizeof(ue_state), .weigh = weigh, .start_ue = start_ue, .stop_ue = stop_ue,  \
    .granted = granted, .taken_back = taken_back, .result = result

void soak_draw_policy(soak_world *world, uint32_t slice, ltecsi_slice *terms)
{
    static const ltecsi_policy_ops tables[] = {
        {OPERATIONS},
        {OPERATIONS, .weighs_prbs = true},
        {OPERATIONS, .keeps_qos = true, .restarts_averages = true}};
    soak_policy *policy = &world->slices[slice].policies[soak_below(world, 2)];
    *policy = (soak_policy){world, slice};
    terms->policy = soak_one_in(world, 3)
                        ? SOAK_PICK(world, LTECSI_POLICY_PROPORTIONAL_FAIR, LTECSI_POLICY_CUSTOM)
                        : soak_below(world, LTECSI_POLICY_CUSTOM + 1);
    terms->policy_ops =
        terms->policy == LTECSI_POLICY_CUSTOM ? &tables[soak_below(world, COUNT_OF(tables))] : NULL;
    terms->policy_context = policy;
}

void soak_note_policies_of_grant(const soak_world *world, soak_ue *ue)
{
    for (uint32_t left = soak_slices_of(ue); left != 0; left &= left - 1) {
        ue->notices.partial |= !world->slices[__builtin_ctz(left)].terms.policy_ops;
    }
}

void soak_audit_policies(soak_world *world, const soak_ue *ue)
{
    const uint32_t slices = soak_slices_of(ue);
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        const ltecsi_slice *terms = &world->slices[id].terms;
        const void *due = slices >> id & 1 && terms->policy_ops ? terms->policy_context : NULL;
        if (ue->notices.started[id] != due) {
            soak_report(world, SOAK_POLICY_CALLS,
                        "RNTI %u is not under the policy of slice %u, or has not left it", ue->rnti,
                        id);
        }
    }
}

void soak_close_notices(soak_world *world, const soak_ue *ue, uint64_t delivered_bytes)
{
    const soak_notices *notices = &ue->notices;
    for (uint32_t id = 0; id < SOAK_SLICE_IDS; id++) {
        if (notices->started[id]) {
            soak_report(world, SOAK_POLICY_CALLS, "RNTI %u has gone, and slice %u was not told",
                        ue->rnti, id);
        }
    }
    if (notices->partial) {
        return;
    }
    world->result->seen[SEEN_NOTICES_BALANCED] += delivered_bytes != 0;
    if (notices->unanswered_bytes != 0 || notices->acknowledged_bytes != delivered_bytes) {
        soak_report(world, SOAK_POLICY_CALLS,
                    "the notices of RNTI %u leave %lld bytes without a result, and acknowledge "
                    "%llu of the %llu delivered",
                    ue->rnti, (long long)notices->unanswered_bytes,
                    (unsigned long long)notices->acknowledged_bytes,
                    (unsigned long long)delivered_bytes);
    }
}
