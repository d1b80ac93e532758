#include "sim/ue/drx.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_PROCESSES = LTECSI_MAX_SERVING_CELLS * 16,
    CSI_NOTICE = 5,
    CSI_MEMORY = 64
};

/* A HARQ process whose data was not decoded. The HARQ RTT timers of the others have no effect. */
typedef struct failed_process {
    uint8_t cell, process;
    uint16_t round_trip, retransmission;
} failed_process;

/* Each timer holds what it has left to run, with the present subframe. */
typedef struct timers {
    ltecsi_tti tti;
    uint32_t on_duration, inactivity, short_cycle;
    bool inactivity_running; /* it expires in the subframe after it has counted down */
    bool sr_pending;
    uint32_t n_failed;
    failed_process failed[MAX_PROCESSES];
} timers;

struct ue_drx {
    ltecsi_drx_config config;
    bool has_pdcch[LTECSI_SUBFRAMES_PER_FRAME];
    bool active;
    /* What the present subframe has brought, which acts at its end. */
    bool new_transmission, command, long_command;
    bool sends_csi[CSI_MEMORY]; /* by subframe */
    timers now;
};

static void add_pdcch_subframes(ue_drx *drx, const ltecsi_cell_config *cell)
{
    /* The subframes that are not uplink ones in TS 36.211 Table 4.2-2. */
    static const char *const downlink[] = {"0156",     "014569",    "01345689", "0156789",
                                           "01456789", "013456789", "01569"};
    const char *digit =
        cell->duplex == LTECSI_FDD ? "0123456789" : downlink[cell->subframe_assignment];
    for (; *digit; digit++) {
        drx->has_pdcch[*digit - '0'] = true;
    }
}

static bool in_active_time(const timers *t)
{
    bool active = t->on_duration > 0 || t->inactivity > 0 || t->sr_pending;
    for (uint32_t i = 0; i < t->n_failed; i++) {
        active = active || t->failed[i].retransmission > 0;
    }
    return active;
}

static void start_cycle_if_due(const ltecsi_drx_config *config, timers *t)
{
    const uint32_t number = 10 * ltecsi_tti_sfn(t->tti) + ltecsi_tti_subframe(t->tti);
    const uint32_t cycle = t->short_cycle > 0 ? config->short_cycle : config->long_cycle;
    if (number % cycle == config->start_offset % cycle) {
        t->on_duration = config->on_duration_timer;
    }
}

static void count_down_processes(const ue_drx *drx, timers *t, bool had_pdcch)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < t->n_failed; i++) {
        failed_process process = t->failed[i];
        if (process.round_trip == 0) {
            process.retransmission = (uint16_t)(process.retransmission - had_pdcch);
        } else if (--process.round_trip == 0) {
            process.retransmission = drx->config.retransmission_timer;
        }
        if (process.round_trip > 0 || process.retransmission > 0) {
            t->failed[kept++] = process;
        }
    }
    t->n_failed = kept;
}

static void end_subframe(const ue_drx *drx, timers *t)
{
    const bool had_pdcch = drx->has_pdcch[ltecsi_tti_subframe(t->tti)];
    t->on_duration -= had_pdcch && t->on_duration > 0;
    t->inactivity -= had_pdcch && t->inactivity > 0;
    t->short_cycle -= t->short_cycle > 0;
    count_down_processes(drx, t, had_pdcch);
}

static void begin_subframe(const ue_drx *drx, timers *t)
{
    t->tti++;
    if (t->inactivity_running && t->inactivity == 0) {
        t->inactivity_running = false;
        t->short_cycle = (uint32_t)drx->config.short_cycle * drx->config.short_cycle_timer;
    }
    start_cycle_if_due(&drx->config, t);
}

/* Decides on the CSI of a later subframe, by running a copy of the timers with no more input. */
static void decide_csi(ue_drx *drx, uint32_t subframes_ahead)
{
    timers ahead;
    memcpy(&ahead, &drx->now,
           offsetof(timers, failed) + drx->now.n_failed * sizeof ahead.failed[0]);
    for (uint32_t step = 0; step < subframes_ahead; step++) {
        end_subframe(drx, &ahead);
        begin_subframe(drx, &ahead);
    }
    drx->sends_csi[ahead.tti % CSI_MEMORY] =
        drx->config.cqi_mask ? ahead.on_duration > 0 : in_active_time(&ahead);
}

ue_drx *ue_drx_create(const ltecsi_ue_config *config, const ltecsi_cell_config *cells,
                      ltecsi_tti first)
{
    ue_drx *drx = calloc(1, sizeof *drx);
    if (!drx) {
        return NULL;
    }
    drx->config = config->drx;
    add_pdcch_subframes(drx, &cells[config->pcell.cell]);
    for (uint32_t i = 0; i < config->n_scells; i++) {
        add_pdcch_subframes(drx, &cells[config->scells[i].cell]);
    }
    drx->now.tti = first;
    start_cycle_if_due(&drx->config, &drx->now);
    drx->active = in_active_time(&drx->now);
    for (uint32_t ahead = 0; ahead < CSI_NOTICE; ahead++) {
        decide_csi(drx, ahead);
    }
    return drx;
}

void ue_drx_destroy(ue_drx *drx)
{
    free(drx);
}

void ue_drx_step(ue_drx *drx)
{
    timers *t = &drx->now;
    if (drx->command || drx->long_command) {
        t->on_duration = t->inactivity = 0;
        t->inactivity_running = drx->new_transmission = false;
        t->short_cycle = drx->long_command
                             ? 0
                             : (uint32_t)drx->config.short_cycle * drx->config.short_cycle_timer;
    }
    end_subframe(drx, t);
    if (drx->new_transmission) {
        t->inactivity = drx->config.inactivity_timer;
        t->inactivity_running = true;
    }
    drx->new_transmission = drx->command = drx->long_command = false;
    begin_subframe(drx, t);
    drx->active = in_active_time(t);
    decide_csi(drx, CSI_NOTICE - 1);
}

bool ue_drx_is_active(const ue_drx *drx)
{
    return drx->active;
}

bool ue_drx_sends_csi(const ue_drx *drx, ltecsi_tti tti)
{
    return drx->sends_csi[tti % CSI_MEMORY];
}

void ue_drx_assignment(ue_drx *drx, uint32_t cell, uint32_t process, bool new_data, bool decoded,
                       uint32_t feedback_delay)
{
    timers *t = &drx->now;
    for (uint32_t i = 0; i < t->n_failed; i++) {
        if (t->failed[i].cell == cell && t->failed[i].process == process) {
            t->failed[i] = t->failed[--t->n_failed];
        }
    }
    if (!decoded && t->n_failed < MAX_PROCESSES) {
        t->failed[t->n_failed++] = (failed_process){.cell = (uint8_t)cell,
                                                    .process = (uint8_t)process,
                                                    .round_trip = (uint16_t)(feedback_delay + 4)};
    }
    drx->new_transmission = drx->new_transmission || new_data;
}

void ue_drx_uplink_grant(ue_drx *drx)
{
    drx->new_transmission = true;
    drx->now.sr_pending = false;
}

void ue_drx_scheduling_request(ue_drx *drx)
{
    drx->now.sr_pending = true;
}

void ue_drx_command(ue_drx *drx, bool long_cycle)
{
    drx->long_command = drx->long_command || long_cycle;
    drx->command = true;
}
