/* Whether a UE is certain to be ready for a grant: it listens, has data, and has a process. */
#include "ltecsi/drx.h"
#include "service/checker_state.h"
#include "sim/checker/frame.h"

enum {
    GAP_SUBFRAMES = 6,
    HARQ_TURNAROUND = 4, /* subframes from a result to the next use of its process */
    /* Results time out by subframe, so one may wait for another UE's longer feedback delay. */
    LONGEST_FEEDBACK_DELAY = 13
};

static bool in_gap(ltecsi_measurement_gaps gaps, ltecsi_tti tti, uint32_t length)
{
    return gaps.period != 0 && (tti + gaps.period - gaps.offset) % gaps.period < length;
}

static const ltecsi_cell_config *pcell_of(const service_run *run, const service_ue *ue)
{
    return &run->check->cells[ue->profile->carriers[0].cell].config;
}

/* The UE cannot answer in a gap, nor in the uplink subframe after it. */
static bool gap_is_in_the_way(const service_run *run, const service_ue *ue)
{
    const ltecsi_measurement_gaps gaps = ue->profile->gaps;
    const ltecsi_tti tti = run->subframe->tti;
    return gaps.period != 0 &&
           (in_gap(gaps, tti, GAP_SUBFRAMES) ||
            in_gap(gaps, tti + checker_harq_delay(pcell_of(run, ue), &run->cell->config, tti),
                   GAP_SUBFRAMES + 1));
}

static bool in_active_time(const service_run *run, const service_ue *ue)
{
    ltecsi_drx_state drx;
    return !ue->profile->has_drx || (ltecsi_drx_get_state(run->check->enb, ue->rnti,
                                                          run->subframe->tti, &drx) == LTECSI_OK &&
                                     drx.active);
}

bool service_listens(const service_run *run, const service_ue *ue, const service_carrier *carrier)
{
    const ltecsi_subframe *subframe = run->subframe;
    const ltecsi_tti tti = subframe->tti;
    if ((tti >= ue->sleep_from && tti < ue->sleep_until) || tti < carrier->active_from ||
        tti >= carrier->active_until || gap_is_in_the_way(run, ue) || !in_active_time(run, ue) ||
        service_window_is_full(run, ue, carrier)) {
        return false;
    }
    for (uint32_t i = 0; i < subframe->n_unavailable; i++) {
        if (subframe->unavailable[i] == ue->rnti) {
            return false;
        }
    }
    /* During a reconfiguration only the common search space is safe, and an SCell has none. */
    return !ue->waiting || carrier->scell_index == 0 || run->check->options.host_pdcch;
}

uint32_t service_withheld_bearers(const service_run *run, const service_ue *ue)
{
    const service_exemptions *exemptions = &run->check->exemptions;
    return exemptions->withheld_bearers
               ? exemptions->withheld_bearers(exemptions->context, ue->rnti, run->subframe)
               : 0;
}

/* The QoS policy may hold packets back within their delay budget. */
uint32_t service_owed_bearers(const service_run *run, const service_ue *ue)
{
    uint32_t owed = ue->with_data ? ue->with_data & ~service_withheld_bearers(run, ue) : 0;
    for (uint32_t left = owed & ~SERVICE_SIGNALLING; left; left &= left - 1) {
        const uint32_t bearer = __builtin_ctz(left);
        const service_bearer *queue = &ue->bearers[bearer];
        if (queue->qos.delay_budget_ms != 0 &&
            run->check->keeps_qos[service_slice_of(ue, bearer)] &&
            run->subframe->tti - queue->touched < queue->qos.delay_budget_ms) {
            owed &= ~(1U << bearer);
        }
    }
    return owed;
}

uint32_t service_bearers_in_range(const service_run *run, const service_ue *ue, uint32_t bearers)
{
    ltecsi_link_state link;
    if (bearers == 0 || ltecsi_link_get_state(run->check->enb, ue->rnti, run->subframe->cell,
                                              run->subframe->tti, &link) != LTECSI_OK) {
        return 0;
    }
    const bool barred = link.out_of_range && !run->check->options.serve_out_of_range;
    return barred ? bearers & SERVICE_SIGNALLING : bearers;
}

static bool is_settled(const service_run *run, const service_process *process)
{
    const uint32_t patience =
        process->awaits_feedback ? run->check->longest_timeout + LONGEST_FEEDBACK_DELAY : 0;
    return run->subframe->tti >= process->feedback_tti + patience + HARQ_TURNAROUND;
}

bool service_has_free_process(const service_run *run, const service_ue *ue,
                              const service_carrier *carrier)
{
    const uint32_t count = checker_harq_processes(pcell_of(run, ue), &run->cell->config);
    for (uint32_t id = carrier->first_process; id < count; id++) {
        const service_process *process = &carrier->processes[id];
        if (!process->used || (!process->open && is_settled(run, process))) {
            return true;
        }
    }
    return false;
}

/* The scheduler may drop a block that finds no room for long, and then counts it. */
bool service_awaits_retransmission(const service_run *run, const service_ue *ue,
                                   const service_process *process)
{
    ltecsi_sched_counters counters;
    return process->open && (process->open & ~process->nacked) == 0 && is_settled(run, process) &&
           ltecsi_sched_get_counters(run->check->enb, ue->rnti, &counters) == LTECSI_OK &&
           counters.dropped_blocks == process->dropped_blocks;
}
