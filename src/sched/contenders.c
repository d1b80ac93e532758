#include "sched/contenders.h"

#include "sched/harq.h"
#include "sched/roster.h"

enum {
    FAVOURED_PER_TTI = 32,
    /* UEs that turn out to be idle or asleep take time too, so their number is bounded. */
    VISITS_PER_TTI = 2 * LTECSI_MAX_CONTENDERS
};

typedef struct gathering {
    contenders *field;
    const scheduler *sched;
    sched_cell *cell;
    ltecsi_tti tti;
} gathering;

static bool has_data_here(const gathering *from, uint16_t slot)
{
    return from->sched->roster.bytes[slot] != 0 && from->cell->carrier[slot] != NULL;
}

/* Fills in the rates of the next contender from the UE's own record; false if it is not there. */
static bool look_closely(const gathering *from, uint16_t slot)
{
    const sched_carrier *carrier = from->cell->carrier[slot];
    contenders *field = from->field;
    if (!roster_listens(carrier, from->tti, harq_delay(carrier, from->tti))) {
        return false;
    }
    const link_track *track = carrier_track(&carrier->link, &from->sched->link, from->tti);
    field->bits_per_re[field->count] = track->bits_per_re;
    field->peak_bits_per_re[field->count] = track->peak_bits_per_re;
    if (roster_rate_of(from->sched, track) == 0) {
        field->bytes[field->count] = backlog_bytes(&carrier->ue->books.waiting, SIGNALLING_BEARERS);
    }
    return field->bytes[field->count] != 0;
}

static inline void consider(const gathering *from, uint16_t slot)
{
    sched_cell *cell = from->cell;
    contenders *field = from->field;
    const uint32_t flags = from->sched->roster.flags[slot];
    const uint32_t next = field->count;
    if (cell->seen_in[slot] == cell->runs || cell->busy_at[slot] == from->tti) {
        return;
    }
    cell->seen_in[slot] = cell->runs;
    field->slot[next] = slot;
    field->bytes[next] = from->sched->roster.bytes[slot];
    field->bits_per_re[next] = cell->bits_per_re[slot];
    field->peak_bits_per_re[next] = cell->peak_bits_per_re[slot];
    field->log_average[next] = roster_log_average(from->sched, slot);
    if (flags & (ROSTER_CONDITIONAL | ROSTER_SIGNALLING) ? look_closely(from, slot)
                                                         : cell->bits_per_re[slot] > 0) {
        field->any_flags |= flags;
        field->count++;
    }
}

/* A slot goes to the back of the queue again if it has data and, unless that is 0, one of `keep`.
 */
static void visit_in_turn(const gathering *from, slot_queue *queue, uint32_t visits, uint32_t keep)
{
    for (visits = min_u32(visits, queue->count);
         visits > 0 && from->field->count < LTECSI_MAX_CONTENDERS; visits--) {
        const uint16_t slot = queue_pop(queue);
        if (has_data_here(from, slot)) {
            consider(from, slot);
            if (keep == 0 || from->sched->roster.flags[slot] & keep) {
                queue_push(queue, slot);
            }
        }
    }
}

void contenders_gather(contenders *field, scheduler *sched, sched_cell *cell, ltecsi_tti tti)
{
    const gathering from = {field, sched, cell, tti};
    field->count = 0;
    field->any_flags = 0;
    cell->runs++;
    for (uint32_t index = 0; index < cell->n_incumbents; index++) {
        if (has_data_here(&from, cell->incumbents[index])) {
            consider(&from, cell->incumbents[index]);
        }
    }
    const bool qos = sched->options.policy == LTECSI_POLICY_QOS;
    visit_in_turn(&from, &cell->favoured, FAVOURED_PER_TTI,
                  ROSTER_SIGNALLING | (qos ? ROSTER_QOS : 0));
    visit_in_turn(&from, &cell->waiting, VISITS_PER_TTI, 0);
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
