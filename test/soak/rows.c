/*
 * The scheduler keeps its candidates by events. This looks inside it, has every UE reviewed afresh,
 * and requires that to change nothing. The review would mend a fault before the other checks met
 * it, so half of the episodes do without.
 */
#include "runtime/enb.h"
#include "sched/eligibility.h"
#include "sched/listening.h"
#include "soak/soak.h"

#include <math.h>
#include <stdlib.h>

#define ROUNDING 0.001 /* of floats that are aged step by step */

typedef struct listed_row {
    uint32_t group_after; /* the group plus one, or 0 if the flow has no row */
    candidate row;
} listed_row;

/* By flow. */
static listed_row *list_rows(const scheduler *sched, const candidate_table *table)
{
    listed_row *rows = calloc(sched->flows.capacity, sizeof *rows);
    if (!rows) {
        abort();
    }
    for (uint32_t group = 0; group < table->n_groups; group++) {
        for (uint32_t at = table->start[group]; at < table->start[group + 1]; at++) {
            rows[table->flow[at]] = (listed_row){group + 1,
                                                 {.bytes = table->bytes[at],
                                                  .needs = table->needs[at],
                                                  .bits_per_re = table->bits_per_re[at],
                                                  .peak_bits_per_re = table->peak_bits_per_re[at],
                                                  .average_bits = table->average_bits[at],
                                                  .waited_ms = table->waited_ms[at],
                                                  .head_delay_ms = table->head_delay_ms[at],
                                                  .rnti = table->rnti[at],
                                                  .bearers = table->bearers[at],
                                                  .qos_bearers = table->qos_bearers[at]}};
        }
    }
    return rows;
}

static void require_near(soak_world *world, uint16_t rnti, const char *column, double kept,
                         double fresh, double below, double above)
{
    if (!(kept >= fresh - below && kept <= fresh + above)) {
        soak_report(world, SOAK_STALE_ROW, "RNTI %u has %s %.10g, but %.10g after a review", rnti,
                    column, kept, fresh);
    }
}

#define REQUIRE_SAME(column) require_near(world, rnti, #column, kept->column, fresh->column, 0, 0)

/*
 * Three columns are allowed to lag. What a maximum rate allows is brought up to date every few
 * subframes. A wait or a delay that starts in a subframe to come is counted from the review. And
 * the rows with signalling go by their waits alone, so their averages do not age.
 */
static void compare(soak_world *world, const sched_carrier *carrier, const listed_row *kept,
                    const listed_row *fresh)
{
    enum {
        MOST_MS_AHEAD = 16
    };
    const sched_ue *ue = carrier->ue;
    const bool rationed = is_rationed(carrier, world->tti);
    const uint16_t rnti = sched_ue_rnti(ue);
    /* Whether a packet is held back hangs on how long its UE is sure to listen, which may have
     * become longer without an event. */
    const bool may_be_held =
        (fresh->row.bearers & ue->traffic.waiting.with_budget) != 0 && !rationed &&
        fresh->group_after == group_deferred(group_slice(fresh->group_after - 1)) + 1;
    require_near(world, rnti, "group_after", kept->group_after, fresh->group_after, may_be_held, 0);
    REQUIRE_SAME(row.rnti);
    REQUIRE_SAME(row.bearers);
    REQUIRE_SAME(row.qos_bearers);
    REQUIRE_SAME(row.needs);
    REQUIRE_SAME(row.bits_per_re);
    REQUIRE_SAME(row.peak_bits_per_re);
    const candidate *was = &kept->row;
    const candidate *is = &fresh->row;
    require_near(world, rnti, "bytes", was->bytes, is->bytes,
                 ue->traffic.waiting.limited & is->bearers ? is->bytes : 0, 0);
    require_near(world, rnti, "waited_ms", was->waited_ms, is->waited_ms, ROUNDING * is->waited_ms,
                 ROUNDING * is->waited_ms + MOST_MS_AHEAD);
    require_near(world, rnti, "head_delay_ms", was->head_delay_ms, is->head_delay_ms,
                 ROUNDING * is->head_delay_ms, ROUNDING * is->head_delay_ms + MOST_MS_AHEAD);
    if (fresh->group_after != GROUP_SIGNALLING + 1) {
        const double rounding = ROUNDING * is->average_bits + 1e-9;
        require_near(world, rnti, "average_bits", was->average_bits, is->average_bits, rounding,
                     rounding);
    }
    world->result->seen[SEEN_ROW]++;
}

static void require_queued(soak_world *world, const sched_cell *cell, const sched_carrier *carrier)
{
    const ltecsi_tti tti = world->tti;
    const slot_queue *queue = is_rationed(carrier, tti) ? &cell->rationed : &cell->retransmitting;
    if (carrier->harq.failed != 0 && !queue->queued[carrier->ue->slot] &&
        listening_in(carrier, tti, harq_delay(&carrier->harq, tti))) {
        soak_report(world, SOAK_STALE_ROW,
                    "RNTI %u listens and has a failed block, but is in no queue",
                    carrier->link->rnti);
    }
}

void soak_check_rows(soak_world *world, uint32_t cell)
{
    scheduler *sched = world->enb->sched;
    const sched_cell *its = &sched->cells[cell];
    listed_row *kept = list_rows(sched, &its->candidates);
    for (uint32_t slot = 0; slot < sched->max_ues; slot++) {
        if (its->carriers[slot]) {
            require_queued(world, its, its->carriers[slot]);
            eligibility_review_watched(sched, its->carriers[slot]);
        }
    }
    listed_row *fresh = list_rows(sched, &its->candidates);
    for (uint32_t id = 0; id < sched->flows.capacity; id++) {
        const sched_flow *flow = &sched->flows.flows[id];
        if (kept[id].group_after == 0 && fresh[id].group_after == 0) {
            continue;
        }
        if (flow->in_use && its->carriers[flow->slot]) {
            compare(world, its->carriers[flow->slot], &kept[id], &fresh[id]);
        } else {
            soak_report(world, SOAK_STALE_ROW, "RNTI %u has left cell %u, but not its row",
                        kept[id].row.rnti, cell);
        }
    }
    free(kept);
    free(fresh);
}
