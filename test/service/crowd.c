/* Sets up the cells and UEs of a crowd, and sums up what they had. */
#include "service/crowd.h"

#include <stdlib.h>

enum {
    FIRST_RNTI = 61,
    /* Both are prime, so the steps visit every RNTI of the range before one comes again. */
    RNTI_STEP = 7919,
    RNTI_RANGE = 60013
};

/* Check logs every assertion that passes, which is too slow for a call in each TTI. */
void crowd_require(ltecsi_status status, const char *call)
{
    if (status != LTECSI_OK) {
        ck_abort_msg("%s: %s", call, ltecsi_status_name(status));
    }
}

crowd *crowd_open_cells(const ltecsi_cell_config *cells, uint32_t n_cells,
                        ltecsi_sched_options options)
{
    crowd *host = calloc(1, sizeof *host);
    ck_assert_ptr_nonnull(host);
    host->random = 1;
    host->channel_random = 2;
    host->n_cells = n_cells;
    for (uint32_t i = 0; i < n_cells; i++) {
        host->cells[i] = cells[i];
    }
    const ltecsi_enb_config config = {.cells = cells, .n_cells = n_cells, .max_ues = CROWD_MAX_UES};
    const ltecsi_link_options link = {.adapter = LTECSI_ADAPTER_CQI_TABLE};
    crowd_ok(ltecsi_enb_create(&config, &host->enb, NULL));
    crowd_ok(ltecsi_link_configure(host->enb, &link, NULL));
    crowd_ok(ltecsi_sched_configure(host->enb, &options, NULL));
    host->check = service_create(host->enb, cells, n_cells);
    service_configure(host->check, &options);
    return host;
}

crowd *crowd_open(uint32_t n_prbs, ltecsi_sched_options options)
{
    return crowd_open_cells(&(ltecsi_cell_config){.n_prbs = n_prbs, .crs_ports = 1}, 1, options);
}

void crowd_discard(crowd *host)
{
    service_destroy(host->check);
    ltecsi_enb_destroy(host->enb);
    free(host);
}

void crowd_close(crowd *host)
{
    const service_findings *found = service_get_findings(host->check);
    ck_assert_msg(found->faults == 0, "%llu faults in %llu runs; the first is %s",
                  (unsigned long long)found->faults, (unsigned long long)found->runs, found->first);
    ck_assert_uint_gt(found->runs, 0);
    crowd_discard(host);
}

static ltecsi_ue_config config_of(const crowd_traits *is, ltecsi_serving_cell_config *scell)
{
    ltecsi_ue_config config = {.rnti = is->rnti, .category = is->category, .gaps = is->gaps};
    config.pcell.transmission_mode = is->transmission_mode ? is->transmission_mode : 1;
    *scell = config.pcell;
    scell->cell = scell->scell_index = 1;
    config.scells = is->aggregated ? scell : NULL;
    config.n_scells = is->aggregated;
    if (is->format3_resources != 0) {
        config.pucch.harq_ack_format = LTECSI_HARQ_ACK_FORMAT_3;
        config.harq_ack =
            (ltecsi_harq_ack_config){.n_format3 = is->format3_resources, .format3 = {0, 1, 2, 3}};
    }
    return config;
}

/* The first TTI from `now` on that is `offset` modulo `period`. */
static ltecsi_tti next_occasion(ltecsi_tti now, uint32_t period, uint32_t offset)
{
    return period ? now + (offset % period + period - now % period) % period : LTECSI_NEVER;
}

static void start_drx(crowd *host, crowd_ue *ue)
{
    const uint32_t cycle = ue->is.drx.cycle;
    const ltecsi_tti wakes = next_occasion(host->tti, cycle, ue->is.drx.offset);
    ue->next_sleep = cycle ? wakes + ue->is.drx.on_duration : LTECSI_NEVER;
    if (cycle) {
        crowd_sleep(host, ue, host->tti, wakes);
    }
}

crowd_ue *crowd_add(crowd *host, crowd_traits traits)
{
    ck_assert_uint_lt(host->n_ues, CROWD_MAX_UES);
    const uint32_t index = host->n_ues++;
    crowd_ue *ue = &host->ues[index];
    traits.rnti = traits.rnti ? traits.rnti : FIRST_RNTI + (index + 1) * RNTI_STEP % RNTI_RANGE;
    *ue = (crowd_ue){.is = traits, .waiting_since = LTECSI_NEVER};
    host->by_rnti[traits.rnti] = ue;

    ltecsi_serving_cell_config scell;
    const ltecsi_ue_config config = config_of(&traits, &scell);
    crowd_ok(ltecsi_ue_add(host->enb, &config, NULL));
    service_add_ue(host->check, &config);
    if (traits.aggregated) {
        crowd_ok(ltecsi_ue_activate_scell(host->enb, traits.rnti, 1, true, host->tti));
        service_activate_scell(host->check, traits.rnti, 1, true, host->tti);
    }
    if (traits.barred_rbgs) {
        crowd_ok(ltecsi_sched_bar_rbgs(host->enb, traits.rnti, 0, traits.barred_rbgs));
        service_bar_rbgs(host->check, traits.rnti, 0, traits.barred_rbgs);
    }
    crowd_report(host, ue);
    ue->next_report = next_occasion(host->tti + 1, CROWD_REPORT_PERIOD, index);
    ue->next_packet = next_occasion(host->tti, traits.packets.period, traits.packets.offset);
    start_drx(host, ue);
    if (traits.downloads) {
        crowd_set_buffer(host, ue, CROWD_BEARER, LTECSI_FULL_BUFFER);
    }
    return ue;
}

crowd_ue *crowd_add_many(crowd *host, uint32_t count, crowd_traits traits)
{
    crowd_ue *first = &host->ues[host->n_ues];
    for (uint32_t i = 0; i < count; i++) {
        crowd_add(host, traits);
    }
    return first;
}

void crowd_set_buffer(crowd *host, crowd_ue *ue, uint32_t bearer, uint32_t bytes)
{
    crowd_ok(ltecsi_sched_set_buffer(host->enb, ue->is.rnti, bearer, bytes, LTECSI_NEVER));
    service_set_buffer(host->check, ue->is.rnti, bearer, bytes);
    ue->waiting[bearer] = bytes;
    if (ue->waiting_since == LTECSI_NEVER && bytes != 0) {
        ue->waiting_since = host->tti;
    }
}

void crowd_set_qos(crowd *host, const crowd_ue *ue, uint32_t bearer, ltecsi_bearer_qos qos)
{
    crowd_ok(ltecsi_sched_set_qos(host->enb, ue->is.rnti, bearer, &qos, NULL));
    service_set_qos(host->check, ue->is.rnti, bearer, &qos);
}

void crowd_sleep(crowd *host, const crowd_ue *ue, ltecsi_tti from, ltecsi_tti until)
{
    crowd_ok(ltecsi_sched_set_sleep(host->enb, ue->is.rnti, from, until));
    service_sleep(host->check, ue->is.rnti, from, until);
}

void crowd_reconfigure(crowd *host, const crowd_ue *ue)
{
    ltecsi_serving_cell_config scell;
    const ltecsi_ue_config config = config_of(&ue->is, &scell);
    crowd_ok(ltecsi_ue_reconfigure(host->enb, &config, NULL));
    service_reconfigure(host->check, &config);
}

void crowd_confirm(crowd *host, const crowd_ue *ue)
{
    crowd_ok(ltecsi_ue_confirm(host->enb, ue->is.rnti));
    service_confirm(host->check, ue->is.rnti);
}

void crowd_clear_tallies(crowd *host)
{
    for (crowd_ue *ue = host->ues; ue < host->ues + host->n_ues; ue++) {
        ue->had = (crowd_tally){0};
        ue->waiting_since = ue->waiting_since == LTECSI_NEVER ? LTECSI_NEVER : host->tti;
    }
}

crowd_tally crowd_total(const crowd *host, const crowd_ue *first, uint32_t count)
{
    crowd_tally total = {0};
    for (const crowd_ue *ue = first; ue < first + count; ue++) {
        const ltecsi_tti open =
            ue->waiting_since == LTECSI_NEVER ? 0 : host->tti - ue->waiting_since;
        const ltecsi_tti wait = open > ue->had.longest_wait ? open : ue->had.longest_wait;
        total.longest_wait = wait > total.longest_wait ? wait : total.longest_wait;
        total.grants += ue->had.grants;
        total.prbs += ue->had.prbs;
        total.bytes += ue->had.bytes;
        for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
            total.bearer_bytes[bearer] += ue->had.bearer_bytes[bearer];
        }
    }
    return total;
}
