#include "sched/policy.h"

#include "sched/settings.h"
#include "simd/fastmath.h"

#define LEAST_WEIGHT 1e-20F
#define GREATEST_WEIGHT 1e20F

#define SIGNALLING_FACTOR 4096.0F
/* Large, but finite: a bearer that asks for more than the cell has does not silence the others. */
#define URGENCY_OCTAVES 6.0F
#define OCTAVES_PER_PRIORITY 0.5F
#define OCTAVES_PER_DELAY_BUDGET 4.0F

/* A wait is overdue past this, which is well above a fair turn in a crowd of any size. */
#define PATIENCE_MS 400.0F
#define PATIENCE_MS_PER_UE 4.0F
#define OVERDUE_MS_PER_OCTAVE 8.0F

static float waited_ms(const scheduler *sched, uint16_t slot, ltecsi_tti tti)
{
    return max_f((float)(tti - sched->roster.waiting_since[slot]), 0);
}

static void weigh_by_wait(contenders *field, const scheduler *sched, ltecsi_tti tti)
{
    for (uint32_t index = 0; index < field->count; index++) {
        field->weight[index] = 1 + waited_ms(sched, field->slot[index], tti);
    }
}

static void weigh_equally(contenders *field)
{
    for (uint32_t index = 0; index < field->count; index++) {
        field->weight[index] = 1;
    }
}

/* A UE whose rate has fallen by a factor f would otherwise wait the window times ln f for its
 * average to follow, which can be seconds. That is rare, so each run looks at one contender. */
static void weigh_fairly(contenders *field, const scheduler *sched, const sched_cell *cell,
                         ltecsi_tti tti)
{
    kernels_of(sched)->weigh_fairly(field, sched->options.fairness);
    if (field->count == 0) {
        return;
    }
    const uint32_t index = cell->runs % field->count;
    const float overdue_ms = waited_ms(sched, field->slot[index], tti) - PATIENCE_MS -
                             PATIENCE_MS_PER_UE * (float)cell->waiting.count;
    if (overdue_ms > 0) {
        const float octaves = fast_log2(field->weight[index]) + overdue_ms / OVERDUE_MS_PER_OCTAVE;
        field->weight[index] = fast_exp2(min_f(octaves, WEIGHT_OCTAVES));
    }
}

static float bearer_octaves(const bearer_queue *one, ltecsi_tti tti)
{
    float octaves = OCTAVES_PER_PRIORITY * (float)(DEFAULT_PRIORITY - one->qos.priority);
    if (one->qos.delay_budget_ms != 0) {
        const float spent = (float)(tti - one->oldest) / (float)one->qos.delay_budget_ms;
        octaves += OCTAVES_PER_DELAY_BUDGET * clamp_f(spent, 0, 1);
    }
    return octaves;
}

/* A UE bids with its most pressing bearer. If some bytes are urgent, it bids for those alone, so
 * that a voice packet does not carry a download to the front with it. */
static void bend_by_qos(contenders *field, uint32_t index, backlog *waiting, ltecsi_tti tti)
{
    float usual = -WEIGHT_OCTAVES;
    float urgent = -WEIGHT_OCTAVES;
    uint64_t urgent_bytes = 0;
    backlog_accrue(waiting, tti);
    for (uint32_t left = waiting->with_data; left != 0; left &= left - 1) {
        const bearer_queue *one = &waiting->bearers[__builtin_ctz(left)];
        const uint32_t bytes = backlog_urgent_bytes(one, tti);
        const float octaves = bearer_octaves(one, tti);
        usual = max_f(usual, octaves);
        urgent = bytes != 0 ? max_f(urgent, octaves + URGENCY_OCTAVES) : urgent;
        urgent_bytes += bytes;
    }
    field->weight[index] *= fast_exp2(max_f(usual, urgent));
    if (urgent > usual && urgent_bytes < field->bytes[index]) {
        field->bytes[index] = (uint32_t)urgent_bytes;
    }
}

static void weigh_qos(contenders *field, scheduler *sched, ltecsi_tti tti)
{
    for (uint32_t index = 0; field->any_flags & ROSTER_QOS && index < field->count; index++) {
        const uint16_t slot = field->slot[index];
        if (sched->roster.flags[slot] & ROSTER_QOS) {
            bend_by_qos(field, index, &sched->roster.ue[slot]->books.waiting, tti);
        }
    }
}

static void weigh_by_callback(contenders *field, const scheduler *sched, const sched_cell *cell,
                              ltecsi_tti tti)
{
    uint16_t rnti[LTECSI_MAX_CONTENDERS];
    float average_bits[LTECSI_MAX_CONTENDERS];
    float waited[LTECSI_MAX_CONTENDERS];
    for (uint32_t index = 0; index < field->count; index++) {
        rnti[index] = cell->carrier[field->slot[index]]->link.rnti;
        average_bits[index] = fast_exp2(max_f(field->log_average[index], -WEIGHT_OCTAVES));
        waited[index] = waited_ms(sched, field->slot[index], tti);
        field->weight[index] = 0;
    }
    const ltecsi_contenders view = {
        .tti = tti,
        .cell = (uint32_t)(cell - sched->cells),
        .count = field->count,
        .rnti = rnti,
        .bits_per_re = field->bits_per_re,
        .average_bits = average_bits,
        .waited_ms = waited,
        .bytes = field->bytes,
    };
    sched->options.weigh(sched->options.weigh_context, &view, field->weight);
    for (uint32_t index = 0; index < field->count; index++) {
        const float weight = field->weight[index];
        /* NaN fails the test too. */
        field->weight[index] = weight > 0 ? clamp_f(weight, LEAST_WEIGHT, GREATEST_WEIGHT) : 0;
    }
}

/* Among themselves, UEs with signalling go by how long they have waited. */
static void put_signalling_first(contenders *field, const scheduler *sched, ltecsi_tti tti)
{
    float greatest = LEAST_WEIGHT;
    for (uint32_t index = 0; index < field->count; index++) {
        greatest = max_f(greatest, field->weight[index]);
    }
    for (uint32_t index = 0; index < field->count; index++) {
        const uint16_t slot = field->slot[index];
        if (sched->roster.flags[slot] & ROSTER_SIGNALLING) {
            field->weight[index] =
                greatest * SIGNALLING_FACTOR * (1 + min_f(waited_ms(sched, slot, tti), 1000));
            field->bytes[index] =
                backlog_bytes(&sched->roster.ue[slot]->books.waiting, SIGNALLING_BEARERS);
        }
    }
}

void policy_weigh(contenders *field, scheduler *sched, const sched_cell *cell, ltecsi_tti tti)
{
    switch (sched->options.policy) {
    case LTECSI_POLICY_PROPORTIONAL_FAIR:
        weigh_fairly(field, sched, cell, tti);
        break;
    case LTECSI_POLICY_ROUND_ROBIN:
        weigh_by_wait(field, sched, tti);
        break;
    case LTECSI_POLICY_MAX_THROUGHPUT:
        weigh_equally(field);
        break;
    case LTECSI_POLICY_QOS:
        weigh_fairly(field, sched, cell, tti);
        weigh_qos(field, sched, tti);
        break;
    case LTECSI_POLICY_CUSTOM:
        weigh_by_callback(field, sched, cell, tti);
        break;
    }
    if (field->any_flags & ROSTER_SIGNALLING) {
        put_signalling_first(field, sched, tti);
    }
}
