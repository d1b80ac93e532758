#include "sched/contenders.h"

#include "sched/harq.h"
#include "sched/roster.h"

enum {
    FAVOURED_PER_TTI = 32,
    /* UEs that turn out to be idle or asleep take time too, so their number is bounded. */
    VISITS_PER_TTI = 2 * LTECSI_MAX_CONTENDERS
};

/* The arrays by slot are named here once, so that they stay in registers. */
typedef struct gathering {
    contenders *field;
    const scheduler *sched;
    const sched_cell *cell;
    sched_roster roster;
    ltecsi_tti tti;
    uint32_t run;
    uint32_t count;
} gathering;

static inline bool has_data_here(const gathering *from, uint16_t slot)
{
    return from->roster.bytes[slot] != 0 && from->cell->carrier[slot] != NULL;
}

/* Fills in the rates of a contender from the UE's own record; false if it cannot be served. */
static __attribute__((noinline)) bool look_closely(const scheduler *sched,
                                                   const sched_carrier *carrier, ltecsi_tti tti,
                                                   contenders *field, uint32_t index)
{
    if (!roster_listens(carrier, tti, harq_delay(carrier, tti))) {
        return false;
    }
    const link_track *track = carrier_track(&carrier->link, &sched->link, tti);
    field->bits_per_re[index] = track->bits_per_re;
    field->peak_bits_per_re[index] = track->peak_bits_per_re;
    if (roster_rate_of(sched, track) == 0) {
        field->bytes[index] = backlog_bytes(&carrier->ue->books.waiting, SIGNALLING_BEARERS);
    }
    field->any_flags |= field->bytes[index] != 0 ? sched->roster.flags[carrier->ue->slot] : 0U;
    return field->bytes[index] != 0;
}

static inline __attribute__((always_inline)) void consider(gathering *from, uint16_t slot)
{
    const sched_cell *cell = from->cell;
    contenders *field = from->field;
    const uint32_t next = from->count;
    if (cell->seen_in[slot] == from->run || cell->busy_at[slot] == from->tti) {
        return;
    }
    cell->seen_in[slot] = from->run;
    field->slot[next] = slot;
    field->bytes[next] = from->roster.bytes[slot];
    field->log_average[next] = roster_log_average(from->sched, slot);
    if (from->roster.flags[slot] != 0) {
        from->count += look_closely(from->sched, cell->carrier[slot], from->tti, field, next);
    } else {
        field->bits_per_re[next] = cell->bits_per_re[slot];
        field->peak_bits_per_re[next] = cell->peak_bits_per_re[slot];
        from->count += field->bits_per_re[next] > 0;
    }
}

/* A slot goes to the back of the queue again if it has data and, unless that is 0, one of `keep`.
 */
static inline __attribute__((always_inline)) void visit_in_turn(gathering *from, slot_queue *kept,
                                                                uint32_t visits, uint32_t keep)
{
    slot_queue queue = *kept;
    for (visits = min_u32(visits, queue.count); visits > 0 && from->count < LTECSI_MAX_CONTENDERS;
         visits--) {
        const uint16_t slot = queue_front(&queue);
        const bool has_data = has_data_here(from, slot);
        if (has_data) {
            consider(from, slot);
        }
        if (has_data && (keep == 0 || from->roster.flags[slot] & keep)) {
            queue_rotate(&queue);
        } else {
            queue_pop(&queue);
        }
    }
    *kept = queue;
}

void contenders_gather(contenders *field, scheduler *sched, sched_cell *cell, ltecsi_tti tti)
{
    gathering from = {field, sched, cell, sched->roster, tti, ++cell->runs, 0};
    field->any_flags = 0;
    for (uint32_t index = 0; index < cell->n_incumbents; index++) {
        if (has_data_here(&from, cell->incumbents[index])) {
            consider(&from, cell->incumbents[index]);
        }
    }
    const bool qos = sched->options.policy == LTECSI_POLICY_QOS;
    visit_in_turn(&from, &cell->favoured, FAVOURED_PER_TTI,
                  ROSTER_SIGNALLING | (qos ? ROSTER_QOS : 0));
    visit_in_turn(&from, &cell->waiting, VISITS_PER_TTI, 0);
    field->count = from.count;
    for (uint32_t index = field->count; index % CONTENDER_CHUNK != 0; index++) {
        field->bits_per_re[index] = field->peak_bits_per_re[index] = field->log_average[index] = 0;
        field->weight[index] = 0;
        field->bytes[index] = 0;
    }
}

/* The winner of each of INCUMBENTS heats. Last time's come first, and so fall in different heats.
 */
void contenders_keep_best(const contenders *field, const scheduler *sched, sched_cell *cell)
{
    cell->n_incumbents = 0;
    if (cell->waiting.count <= LTECSI_MAX_CONTENDERS || field->count == 0) {
        return;
    }
    uint32_t winners[INCUMBENTS];
    kernels_of(sched)->run_heats(field, winners);
    uint32_t count = 0;
    for (uint32_t heat = 0; heat < INCUMBENTS; heat++) {
        if (field->rank[winners[heat]] > 0) {
            cell->incumbents[count++] = field->slot[winners[heat]];
        }
    }
    cell->n_incumbents = count;
}
