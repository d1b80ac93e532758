#include "sim/simulation.h"

#include "ltecsi/tables.h"
#include "sim/bands.h"

#include <math.h>
#include <stdlib.h>

static bool out_of_memory(const scenario *setup, scenario_error *error)
{
    return scenario_refuse(setup, NULL, NULL, error, "not enough memory to simulate this");
}

/* A gain for something that the UE does not have would silently do nothing. */
static bool check_gains(const scenario *setup, const scenario_ue *ue, scenario_error *error)
{
    uint32_t points = 1;
    uint32_t beams = 1;
    for (uint32_t i = 0; i <= ue->config.n_scells; i++) {
        const ltecsi_serving_cell_config *serving = terminal_nth_cell(&ue->config, i);
        for (uint32_t point = 0; point < propagation_points(serving); point++) {
            const uint32_t here = propagation_beams(&serving->processes[point]);
            beams = here > beams ? here : beams;
            points = point + 1 > points ? point + 1 : points;
        }
    }
    const sim_channel *channel = &ue->sim.channel;
    const struct {
        const char *key, *subject;
        uint32_t given, allowed;
    } lists[] = {
        {"channel.scell_gain_db", "SCells", channel->n_scell_gains, ue->config.n_scells},
        {"channel.point_gain_db", "CSI processes", channel->n_point_gains, points},
        {"channel.beam_gain_db", "CSI-RS resources", channel->n_beam_gains, beams},
    };
    for (size_t i = 0; i < sizeof lists / sizeof lists[0]; i++) {
        if (lists[i].given > lists[i].allowed) {
            return scenario_refuse(setup, ue, lists[i].key, error,
                                   "has more entries than the UE has %s (%u)", lists[i].subject,
                                   lists[i].allowed);
        }
    }
    return true;
}

static bool can_simulate(const scenario *setup, scenario_error *error)
{
    if (setup->n_ues == 0) {
        return scenario_refuse(setup, NULL, "ues", error, "a simulation needs at least one UE");
    }
    if (setup->policy.sched.host_harq || setup->policy.sched.host_pdcch) {
        return scenario_refuse(
            setup, NULL,
            setup->policy.sched.host_harq ? "scheduler.host_harq" : "scheduler.host_pdcch", error,
            "must be false: the simulator leaves HARQ and the PDCCH to the library");
    }
    for (uint32_t i = 0; i < setup->n_ues; i++) {
        if (!check_gains(setup, &setup->ues[i], error)) {
            return false;
        }
    }
    return true;
}

static ltecsi_status report_buffer(const simulation *run, const terminal *ue, uint32_t bearer)
{
    ltecsi_tti oldest;
    const uint32_t bytes = traffic_waiting(&ue->bearers[bearer], &oldest);
    return ltecsi_sched_set_buffer(run->enb, ue->setup->config.rnti,
                                   LTECSI_FIRST_DATA_BEARER + bearer, bytes, oldest);
}

static bool set_up_bearers(const simulation *run, const terminal *ue, scenario_error *error)
{
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        ltecsi_error why = {0};
        if (ltecsi_sched_set_qos(run->enb, ue->setup->config.rnti, LTECSI_FIRST_DATA_BEARER + i,
                                 &ue->bearers[i].flow.qos, &why) != LTECSI_OK ||
            report_buffer(run, ue, i) != LTECSI_OK) {
            return scenario_refuse(run->setup, ue->setup, "traffic", error,
                                   "the scheduler refuses entry %u: %s", i, why.reason);
        }
    }
    return true;
}

/* The SCells exist, so no call can fail. */
static void activate_scells(const simulation *run, const ltecsi_ue_config *config, bool active)
{
    for (uint32_t i = 0; i < config->n_scells; i++) {
        const uint32_t index = config->scells[i].scell_index;
        (void)ltecsi_ue_activate_scell(run->enb, config->rnti, index, active, 0);
        (void)ltecsi_ue_activate_scell(run->ue_memory, config->rnti, index, active, 0);
        checker_activate_scell(run->check, config->rnti, index, active, 0);
    }
}

/* The UEs' memory of their own reports has no DRX, since each UE runs its own timers. */
static bool leave_drx_to_ue(const simulation *run, ltecsi_ue_config config)
{
    if (config.drx.long_cycle == 0) {
        return true;
    }
    config.drx = (ltecsi_drx_config){0};
    return ltecsi_ue_reconfigure(run->ue_memory, &config, NULL) == LTECSI_OK &&
           ltecsi_ue_confirm(run->ue_memory, config.rnti) == LTECSI_OK;
}

static bool set_up(simulation *run, scenario_error *error)
{
    const scenario *setup = run->setup;
    if (!scenario_create_enb(setup, &run->enb, error) ||
        !scenario_create_csi_enb(setup, &run->ue_memory, error)) {
        return false;
    }
    run->cells = calloc(setup->n_cells, sizeof *run->cells);
    run->ues = calloc(setup->n_ues, sizeof *run->ues);
    run->check = checker_create(setup->cells, setup->n_cells);
    if (!run->cells || !run->ues || !run->check) {
        return out_of_memory(setup, error);
    }
    checker_configure(run->check, &setup->policy.sched);
    for (uint32_t i = 0; i < setup->n_ues; i++) {
        run->n_ues++;
        if (!leave_drx_to_ue(run, setup->ues[i].config) ||
            !terminal_init(&run->ues[i], setup, &setup->ues[i], run->ue_memory) ||
            !checker_add_ue(run->check, &setup->ues[i].config)) {
            return out_of_memory(setup, error);
        }
        if (!set_up_bearers(run, &run->ues[i], error)) {
            return false;
        }
        activate_scells(run, &setup->ues[i].config, setup->sim.activate_scells);
    }
    if (setup->sim.fixed_slice_bands && !bands_fix(run, error)) {
        return false;
    }
    run->uplink = feedback_create(setup, run->enb, run->ue_memory, run->check, run->ues);
    return run->uplink || out_of_memory(setup, error);
}

simulation *simulation_create(const scenario *setup, scenario_error *error)
{
    if (!can_simulate(setup, error)) {
        return NULL;
    }
    simulation *run = calloc(1, sizeof *run);
    if (!run) {
        out_of_memory(setup, error);
        return NULL;
    }
    run->setup = setup;
    run->start = llround(setup->sim.warmup_s * 1000.0);
    run->end = run->start + llround(setup->sim.duration_s * 1000.0);
    if (!set_up(run, error)) {
        simulation_destroy(run);
        return NULL;
    }
    return run;
}

void simulation_destroy(simulation *run)
{
    if (!run) {
        return;
    }
    feedback_destroy(run->uplink);
    for (uint32_t i = 0; i < run->n_ues; i++) {
        terminal_release(&run->ues[i]);
    }
    checker_destroy(run->check);
    free(run->ues);
    free(run->cells);
    ltecsi_enb_destroy(run->ue_memory);
    ltecsi_enb_destroy(run->enb);
    free(run);
}

static void forget_warm_up(simulation *run)
{
    for (uint32_t id = 0; id <= run->setup->policy.n_slices; id++) {
        (void)ltecsi_sched_get_slice_counters(run->enb, id, &run->slices_at_start[id]);
    }
    for (uint32_t i = 0; i < run->setup->n_cells; i++) {
        run->cells[i].downlink = (downlink_tally){0};
    }
    for (terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        ue->downlink = (downlink_tally){0};
        ue->reports = (csi_tally){0};
        for (uint32_t i = 0; i < ue->n_bearers; i++) {
            ue->bearers[i].counters = (traffic_counters){0};
        }
    }
}

static bool offer_traffic(simulation *run, scenario_error *error)
{
    for (terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        for (uint32_t i = 0; i < ue->n_bearers; i++) {
            if (!traffic_is_due(&ue->bearers[i], run->tti)) {
                continue;
            }
            if (!traffic_arrive(&ue->bearers[i], run->tti)) {
                return out_of_memory(run->setup, error);
            }
            (void)report_buffer(run, ue, i); /* it took this bearer at set-up */
        }
    }
    return true;
}

static const ltecsi_grant *paired_grant(const ltecsi_schedule *schedule, const ltecsi_grant *grant)
{
    for (uint32_t i = 0; grant->paired_rnti && i < schedule->n_grants; i++) {
        if (schedule->grants[i].transmission.rnti == grant->paired_rnti) {
            return &schedule->grants[i];
        }
    }
    return NULL;
}

static void send_grant(simulation *run, struct simulated_cell *cell, uint32_t index)
{
    const ltecsi_grant *grant = &cell->schedule.grants[index];
    reception *heard = &cell->receptions[index];
    terminal *ue = feedback_find_ue(run->uplink, grant->transmission.rnti);
    if (!ue) {
        *heard = (reception){0};
        return;
    }
    *heard = terminal_receive(ue, grant, paired_grant(&cell->schedule, grant));
    tally_add_downlink(&ue->downlink, &heard->tally);
    tally_add_downlink(&cell->downlink, &heard->tally);
    feedback_acknowledge(run->uplink, ue, grant, heard, &cell->downlink);
    /* As an RLC would, so that the scheduler knows the age of the packet that is now first. */
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        if (ue->bearers[i].flow.qos.delay_budget_ms) {
            (void)report_buffer(run, ue, i);
        }
    }
}

/* Each CSI request is an uplink grant, whose DCI competes for the PDCCH. */
static bool run_cell(simulation *run, uint32_t index, scenario_error *error)
{
    struct simulated_cell *cell = &run->cells[index];
    const uint32_t pusch_delay = ltecsi_pusch_delay(&run->setup->cells[index], run->tti);
    ltecsi_csi_wish wishes[LTECSI_MAX_HOST_DCIS];
    ltecsi_host_dci dcis[LTECSI_MAX_HOST_DCIS];
    ltecsi_subframe subframe = {.cell = (uint8_t)index, .tti = run->tti, .dcis = dcis};
    if (pusch_delay > 0) {
        subframe.n_dcis = (uint32_t)ltecsi_sched_csi_wanted(run->enb, index, run->tti, wishes,
                                                            run->setup->sim.csi_requests);
    }
    for (uint32_t i = 0; i < subframe.n_dcis; i++) {
        dcis[i] = (ltecsi_host_dci){.rnti = wishes[i].rnti};
    }
    const ltecsi_status status = ltecsi_sched_run(run->enb, &subframe, &cell->schedule);
    if (status != LTECSI_OK) {
        return scenario_refuse(run->setup, NULL, NULL, error,
                               "the scheduler failed in TTI %lld of cell %u: %s",
                               (long long)run->tti, index, ltecsi_status_name(status));
    }
    checker_schedule(run->check, &subframe, &cell->schedule);
    for (uint32_t i = 0; i < subframe.n_dcis; i++) {
        terminal *ue = feedback_find_ue(run->uplink, wishes[i].rnti);
        const uint32_t cces = cell->schedule.host_dcis[i].aggregation;
        if (ue && cces > 0) {
            feedback_request(run->uplink, ue, index, cces, &wishes[i], run->tti,
                             run->tti + pusch_delay);
        }
    }
    for (uint32_t i = 0; i < cell->schedule.n_grants; i++) {
        send_grant(run, cell, i);
    }
    return true;
}

bool simulation_step(simulation *run, scenario_error *error)
{
    if (run->tti == run->start) {
        forget_warm_up(run);
    }
    if (run->tti >= run->setup->sim.enb_delay_ms) {
        feedback_deliver(run->uplink, run->tti - run->setup->sim.enb_delay_ms);
    }
    if (!offer_traffic(run, error)) {
        return false;
    }
    for (uint32_t i = 0; i < run->setup->n_cells; i++) {
        if (!run_cell(run, i, error)) {
            return false;
        }
    }
    feedback_complete_grants(run->uplink, run->tti);
    for (terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        if (ue->drx) {
            ue_drx_step(ue->drx);
        }
    }
    run->tti++;
    return true;
}

bool simulation_finish(simulation *run, scenario_error *error)
{
    while (run->tti < run->end) {
        if (!simulation_step(run, error)) {
            return false;
        }
    }
    return true;
}
