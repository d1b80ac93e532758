#include "sched/rig.h"

#include <string.h>

rig *rig_start(ltecsi_cell_config cell, ltecsi_sched_options options)
{
    static rig host;
    ltecsi_enb_destroy(host.enb);
    memset(&host, 0, sizeof host);
    const ltecsi_cell_config cells[RIG_CELLS] = {cell, cell};
    const ltecsi_enb_config config = {.cells = cells, .n_cells = RIG_CELLS, .max_ues = RIG_UES};
    ltecsi_error error;
    ck_assert_msg(ltecsi_enb_create(&config, &host.enb, &error) == LTECSI_OK, "%s", error.reason);
    ck_ok(ltecsi_sched_configure(host.enb, &options, NULL));
    /* The tests know what this adapter makes of a CQI. */
    const ltecsi_link_options link = {.adapter = LTECSI_ADAPTER_OUTER_LOOP};
    ck_ok(ltecsi_link_configure(host.enb, &link, NULL));
    host.tti = 1;
    host.n_cells = 1;
    return &host;
}

ltecsi_ue_config rig_ue(int rnti, int transmission_mode)
{
    ltecsi_ue_config ue = {.rnti = rnti, .pcell.transmission_mode = transmission_mode};
    ltecsi_process_config *process = &ue.pcell.processes[0];
    process->pmi_ri_report = transmission_mode >= 8;
    process->csi_rs_ports[0] = transmission_mode >= 9 ? 4 : 0;
    process->id = transmission_mode == 10;
    ue.pcell.n_processes = transmission_mode == 10;
    return ue;
}

void rig_add(rig *host, ltecsi_ue_config ue, int cqi, uint32_t bytes)
{
    ltecsi_error error;
    ck_assert_msg(ltecsi_ue_add(host->enb, &ue, &error) == LTECSI_OK, "%s: %s", error.field,
                  error.reason);
    if (cqi >= 0) {
        rig_submit(host, ue.rnti, rig_wideband(cqi));
    }
    rig_buffer(host, ue.rnti, RIG_BEARER, bytes);
}

ltecsi_report rig_wideband(int cqi)
{
    return (ltecsi_report){
        .type = LTECSI_MODE_1_0, .fields = LTECSI_FIELD_CQI, .n_codewords = 1, .cqi = {cqi}};
}

ltecsi_report rig_precoded(int rank, int cqi, int pmi)
{
    return (ltecsi_report){
        .type = LTECSI_MODE_1_1,
        .fields = LTECSI_FIELD_CQI | LTECSI_FIELD_PMI | (rank > 1 ? LTECSI_FIELD_RI : 0),
        .rank = rank,
        .n_codewords = rank > 1 ? 2 : 1,
        .cqi = {cqi, cqi},
        .pmi.i2 = pmi,
    };
}

void rig_submit(rig *host, int rnti, ltecsi_report report)
{
    ck_ok(ltecsi_csi_submit(host->enb, rnti, host->tti, &report));
}

void rig_buffer(rig *host, int rnti, int bearer, uint32_t bytes)
{
    ck_ok(ltecsi_sched_set_buffer(host->enb, rnti, bearer, bytes, LTECSI_NEVER));
}

static void answer_grants(rig *host)
{
    struct rig_pending *due = &host->pending[host->tti % RIG_DELAYS];
    for (uint32_t index = 0; index < due->count; index++) {
        const ltecsi_transmission *sent = &due->grants[index].transmission;
        ltecsi_harq_result results[2] = {LTECSI_HARQ_ACK, LTECSI_HARQ_ACK};
        if (!host->answer || host->answer(&due->grants[index], results)) {
            ltecsi_sched_feedback(host->enb, sent->rnti, sent->cell, sent->tti, results);
        }
    }
    due->count = 0;
}

static void send_grants(rig *host, const ltecsi_schedule *schedule)
{
    for (uint32_t index = 0; index < schedule->n_grants; index++) {
        const ltecsi_grant *grant = &schedule->grants[index];
        struct rig_pending *due = &host->pending[(grant->feedback_tti + 4) % RIG_DELAYS];
        if (due->count == COUNT_OF(due->grants)) {
            ck_abort_msg("too many grants wait for one subframe");
        }
        due->grants[due->count++] = *grant;
        for (int block = 0; block < 2; block++) {
            const ltecsi_contents *contents = &grant->contents[block];
            host->new_bytes[grant->transmission.rnti] +=
                contents->attempt == 1 ? contents->bytes : 0;
        }
    }
}

const ltecsi_schedule *rig_step(rig *host)
{
    answer_grants(host);
    for (uint32_t cell = 0; cell < host->n_cells; cell++) {
        host->subframe.cell = cell;
        host->subframe.tti = host->tti;
        const ltecsi_status status =
            ltecsi_sched_run(host->enb, &host->subframe, &host->schedules[cell]);
        if (status != LTECSI_OK) {
            ck_abort_msg("the run was refused: %s", ltecsi_status_name(status));
        }
        send_grants(host, &host->schedules[cell]);
    }
    host->tti++;
    return &host->schedules[0];
}

void rig_run(rig *host, int ttis)
{
    while (ttis-- > 0) {
        rig_step(host);
    }
}

const ltecsi_grant *rig_only_grant(rig *host)
{
    ck_assert_uint_eq(rig_step(host)->n_grants, 1);
    return &host->schedules[0].grants[0];
}

const ltecsi_grant *rig_grant_of(const rig *host, int rnti)
{
    for (uint32_t index = 0; index < host->schedules[0].n_grants; index++) {
        if (host->schedules[0].grants[index].transmission.rnti == rnti) {
            return &host->schedules[0].grants[index];
        }
    }
    return NULL;
}

ltecsi_sched_counters rig_counters(const rig *host, int rnti)
{
    ltecsi_sched_counters counters;
    ck_ok(ltecsi_sched_get_counters(host->enb, rnti, &counters));
    return counters;
}

bool rig_all_nack(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    (void)grant;
    results[0] = results[1] = LTECSI_HARQ_NACK;
    return true;
}

bool rig_silence(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    (void)grant;
    results[0] = results[1] = LTECSI_HARQ_DTX;
    return false;
}
