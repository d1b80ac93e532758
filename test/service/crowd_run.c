/* One TTI of a crowd: HARQ results, reports, packets and DRX, and then a run of each cell. */
#include "service/crowd.h"

enum {
    MOST_RUNS = 4 /* of one subframe */
};

static uint8_t cqi_near(crowd *host, int cqi, int below, int above)
{
    const int drawn = cqi - below + (int)random_below(&host->channel_random, below + above + 1);
    return drawn < 1 ? 1 : (drawn > LTECSI_MAX_CQI ? LTECSI_MAX_CQI : drawn);
}

static ltecsi_report draw_report(crowd *host, const crowd_traits *is, uint32_t cell)
{
    ltecsi_report report = {.source.serving_cell = cell,
                            .type = LTECSI_TYPE_4,
                            .fields = LTECSI_FIELD_CQI,
                            .n_codewords = 1,
                            .cqi = {is->cqi}};
    if (is->channel == CROWD_FADING) {
        report.cqi[0] = cqi_near(host, is->cqi, 3, 3);
    } else if (is->channel == CROWD_SELECTIVE) {
        const uint32_t n_prbs = host->cells[cell].n_prbs;
        report.type = LTECSI_MODE_3_0;
        report.fields |= LTECSI_FIELD_SUBBAND_CQI;
        report.cqi[0] = cqi_near(host, is->cqi, 1, 1);
        report.subband_prbs = 2 * ltecsi_rbg_size(n_prbs);
        report.n_subbands = (n_prbs + report.subband_prbs - 1) / report.subband_prbs;
        for (uint32_t subband = 0; subband < report.n_subbands; subband++) {
            report.subband_cqi[0][subband] = cqi_near(host, report.cqi[0], 1, 2);
        }
    }
    return report;
}

void crowd_report(crowd *host, crowd_ue *ue)
{
    for (uint32_t cell = 0; cell <= ue->is.aggregated; cell++) {
        const ltecsi_report report = draw_report(host, &ue->is, cell);
        crowd_ok(ltecsi_csi_submit(host->enb, ue->is.rnti, host->tti, &report));
    }
    ue->next_report = host->tti + CROWD_REPORT_PERIOD;
}

static void live(crowd *host, crowd_ue *ue)
{
    const crowd_traits *is = &ue->is;
    if (host->tti == ue->next_report) {
        crowd_report(host, ue);
    }
    if (host->tti == ue->next_packet) {
        crowd_set_buffer(host, ue, CROWD_BEARER, ue->waiting[CROWD_BEARER] + is->packets.bytes);
        ue->next_packet += is->packets.period;
    }
    if (host->tti == ue->next_sleep) {
        crowd_sleep(host, ue, host->tti, host->tti + is->drx.cycle - is->drx.on_duration);
        ue->next_sleep += is->drx.cycle;
    }
}

static void answer(crowd *host, const crowd_ue *ue, const ltecsi_grant *grant)
{
    struct crowd_uplink *uplink = &host->uplinks[grant->feedback_tti % CROWD_HORIZON];
    struct crowd_result result = {ue->is.rnti, grant->transmission.cell, host->tti, {0}};
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS && ue->is.answer == CROWD_ANSWERS; b++) {
        const bool lost = random_below(&host->random, 100) < ue->is.loss_percent;
        result.results[b] = lost ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    }
    if (ue->is.answer != CROWD_SILENT) {
        uplink->results[uplink->count++] = result;
    }
}

static void deliver_results(crowd *host)
{
    struct crowd_uplink *uplink = &host->uplinks[(host->tti + CROWD_HORIZON - 1) % CROWD_HORIZON];
    for (uint32_t i = 0; i < uplink->count; i++) {
        const struct crowd_result *one = &uplink->results[i];
        crowd_ok(ltecsi_sched_feedback(host->enb, one->rnti, one->cell, one->sent, one->results));
        service_feedback(host->check, one->rnti, one->cell, one->sent, one->results);
    }
    uplink->count = 0;
}

static void take_new_block(const crowd *host, crowd_ue *ue, const ltecsi_contents *contents)
{
    bool has_more = false;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const uint32_t bytes = contents->bearer_bytes[bearer];
        ue->waiting[bearer] -= ue->waiting[bearer] == LTECSI_FULL_BUFFER ? 0 : bytes;
        ue->had.bearer_bytes[bearer] += bytes;
        has_more |= ue->waiting[bearer] != 0;
    }
    const ltecsi_tti wait = ue->waiting_since == LTECSI_NEVER ? 0 : host->tti - ue->waiting_since;
    ue->had.longest_wait = wait > ue->had.longest_wait ? wait : ue->had.longest_wait;
    ue->had.bytes += contents->bytes;
    ue->waiting_since = has_more ? host->tti : LTECSI_NEVER;
}

static void send(crowd *host, const ltecsi_grant *grant)
{
    crowd_ue *ue = host->by_rnti[grant->transmission.rnti];
    ue->had.grants++;
    ue->had.prbs += grant->transmission.n_prbs;
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (grant->contents[b].attempt == 1) {
            take_new_block(host, ue, &grant->contents[b]);
        }
    }
    answer(host, ue, grant);
}

/* Returns whether it refused a grant. */
static bool run_once(crowd *host, const ltecsi_subframe *subframe)
{
    crowd_ok(ltecsi_sched_run(host->enb, subframe, &host->schedule));
    if (host->spoil) {
        host->spoil(&host->schedule);
    }
    service_schedule(host->check, subframe, &host->schedule);
    bool refused = false;
    for (uint32_t i = 0; i < host->schedule.n_grants; i++) {
        const ltecsi_grant *grant = &host->schedule.grants[i];
        if (random_below(&host->random, 100) < host->refusal_percent) {
            crowd_ok(ltecsi_sched_refuse(host->enb, grant->transmission.rnti, subframe->cell));
            service_refuse(host->check, grant->transmission.rnti, subframe->cell);
            refused = true;
        } else {
            send(host, grant);
        }
    }
    return refused;
}

void crowd_run(crowd *host, uint32_t ttis)
{
    for (const ltecsi_tti end = host->tti + ttis; host->tti < end; host->tti++) {
        deliver_results(host);
        for (uint32_t i = 0; i < host->n_ues; i++) {
            live(host, &host->ues[i]);
        }
        ltecsi_subframe subframe = host->subframe;
        subframe.tti = host->tti;
        for (subframe.cell = 0; subframe.cell < host->n_cells; subframe.cell++) {
            uint32_t runs = 1;
            while (run_once(host, &subframe) && runs < MOST_RUNS) {
                runs++;
            }
        }
    }
}
