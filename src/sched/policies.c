#include "sched/policies.h"

#include "sched/urgency.h"
#include "simd/fastmath.h"
#include "spec/bits.h"

/* Large, but finite: a bearer that asks for more than the cell has does not silence the others. */
#define URGENCY_OCTAVES 6.0F
#define OCTAVES_PER_PRIORITY 0.5F
#define OCTAVES_PER_DELAY_BUDGET 4.0F
#define NEUTRAL_PRIORITY 9.0F
#define NO_OCTAVES (-100.0F)

/* These policies leave `bytes` as they are, but the table gives them its type. */
/* NOLINTBEGIN(readability-non-const-parameter) */

/*
 * A bit is worth 1 / average^fairness, times two factors for waiting:
 *  - A UE with a packet and little history gains the square of its wait in ms, plus one, and its
 *    packet counts in its average already. Such UEs all get what they ask for in the end, so the
 * order among them decides only their delays, and should not hang on which was served before.
 *  - A UE whose rate has fallen by a factor f would wait the window times ln f for its average to
 *    follow, which can be seconds. Once its wait is overdue, its weight rises steeply.
 */
static void weigh_fairly(void *context, const ltecsi_candidates *ues, float *weights,
                         uint32_t *bytes)
{
    (void)bytes;
    const builtin_context *builtin = context;
    builtin->kernels->weigh_fairly(ues, weights);
}

static void weigh_by_wait(void *context, const ltecsi_candidates *ues, float *weights,
                          uint32_t *bytes)
{
    (void)context;
    (void)bytes;
    for (uint32_t index = 0; index < ues->count; index++) {
        weights[index] = 1 + ues->waited_ms[index];
    }
}

static void weigh_equally(void *context, const ltecsi_candidates *ues, float *weights,
                          uint32_t *bytes)
{
    (void)context;
    (void)bytes;
    for (uint32_t index = 0; index < ues->count; index++) {
        weights[index] = 1;
    }
}

static void weigh_by_callback(void *context, const ltecsi_candidates *ues, float *weights,
                              uint32_t *bytes)
{
    (void)bytes;
    const builtin_context *builtin = context;
    for (uint32_t first = 0; first < ues->count; first += LTECSI_MAX_CONTENDERS) {
        const ltecsi_contenders some = {
            .tti = ues->tti,
            .cell = ues->cell,
            .count = min_u32(ues->count - first, LTECSI_MAX_CONTENDERS),
            .rnti = ues->rnti + first,
            .bits_per_re = ues->bits_per_re + first,
            .average_bits = ues->average_bits + first,
            .waited_ms = ues->waited_ms + first,
            .bytes = ues->bytes + first,
        };
        builtin->weigh(builtin->weigh_context, &some, weights + first);
    }
}

/* NOLINTEND(readability-non-const-parameter) */

static float bearer_octaves(const ltecsi_bearer_state *bearer)
{
    float octaves = OCTAVES_PER_PRIORITY * (NEUTRAL_PRIORITY - (float)bearer->qos.priority);
    if (bearer->qos.delay_budget_ms != 0) {
        const float spent = bearer->head_delay_ms / (float)bearer->qos.delay_budget_ms;
        octaves += OCTAVES_PER_DELAY_BUDGET * min_f(spent, 1);
    }
    return octaves;
}

/* A UE bids with its most pressing bearer. If some bytes are urgent, it bids for those alone, so
 * that a voice packet does not carry a download to the front with it. */
static void bend_by_qos(const ltecsi_candidates *ues, uint32_t index, float *weight,
                        uint32_t *bytes)
{
    float usual = ues->bearers[index] != ues->qos_bearers[index] ? 0 : NO_OCTAVES;
    float urgent = NO_OCTAVES;
    uint64_t all_urgent = 0;
    for (uint32_t left = ues->qos_bearers[index]; left != 0; left &= left - 1) {
        ltecsi_bearer_state bearer;
        if (ltecsi_candidate_bearer(ues, index, (uint32_t)__builtin_ctz(left), &bearer) !=
            LTECSI_OK) {
            continue;
        }
        const uint32_t own =
            urgent_bytes(bearer.bytes, bearer.head_delay_ms, bearer.qos.delay_budget_ms,
                         bearer.lag_bytes, bearer.qos.guaranteed_kbps);
        const float octaves = bearer_octaves(&bearer);
        usual = max_f(usual, octaves);
        urgent = own != 0 ? max_f(urgent, octaves + URGENCY_OCTAVES) : urgent;
        all_urgent += own;
    }
    *weight *= fast_exp2(max_f(usual, urgent));
    if (urgent > usual && all_urgent < *bytes) {
        *bytes = (uint32_t)all_urgent;
    }
}

static void weigh_by_qos(void *context, const ltecsi_candidates *ues, float *weights,
                         uint32_t *bytes)
{
    weigh_fairly(context, ues, weights, bytes);
    for (uint32_t index = 0; index < ues->count; index++) {
        if (ues->qos_bearers[index] != 0) {
            bend_by_qos(ues, index, &weights[index], &bytes[index]);
        }
    }
}

const ltecsi_policy_ops *policies_find(ltecsi_policy policy)
{
    static const ltecsi_policy_ops policies[] = {
        [LTECSI_POLICY_PROPORTIONAL_FAIR] = {.weigh = weigh_fairly, .restarts_averages = true},
        [LTECSI_POLICY_ROUND_ROBIN] = {.weigh = weigh_by_wait, .weighs_prbs = true},
        [LTECSI_POLICY_MAX_THROUGHPUT] = {.weigh = weigh_equally},
        [LTECSI_POLICY_QOS] = {.weigh = weigh_by_qos, .keeps_qos = true, .restarts_averages = true},
        [LTECSI_POLICY_CUSTOM] = {.weigh = weigh_by_callback},
    };
    return &policies[policy];
}
