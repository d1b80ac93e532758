#include "link/host.h"

link_host host_start(int transmission_mode, ltecsi_report report, int top_mcs)
{
    rig *enb = rig_start(air_fdd(HOST_PRBS, 2), (ltecsi_sched_options){0});
    ck_ok(ltecsi_link_configure(enb->enb, &(ltecsi_link_options){0}, NULL));
    rig_add(enb, rig_ue(1, transmission_mode), -1, 0);
    enb->tti = 10;
    return (link_host){.enb = enb, .report = report, .top_mcs = top_mcs, .top_layers = 2};
}

void host_reconnect(link_host *host, int transmission_mode)
{
    for (int index = 0; index < HOST_DELAY; index++) {
        const ltecsi_tti slot = (host->enb->tti + index) % HOST_DELAY;
        if (host->sent[slot].rnti != 0) {
            ck_ok(ltecsi_link_feedback(host->enb->enb, &host->sent[slot], host->results[slot]));
        }
        host->sent[slot].rnti = 0;
    }
    ck_ok(ltecsi_ue_remove(host->enb->enb, 1));
    rig_add(host->enb, rig_ue(1, transmission_mode), -1, 0);
    host->enb->tti += 10;
    ck_ok(ltecsi_csi_submit(host->enb->enb, 1, host->enb->tti - 4, &host->report));
}

/* Moves the interferer on by one subframe, and returns whether it is on. */
static bool step_interferer(link_host *host, ltecsi_tti tti)
{
    const bool before = host->interfered[(tti - 1) % HOST_DELAY];
    return host->interfered[tti % HOST_DELAY] =
               host->spell_ms != 0 && before != (random_below(&host->random, host->spell_ms) == 0);
}

static void decode(link_host *host, const ltecsi_transmission *sent, ltecsi_harq_result results[2])
{
    const bool precoded = host->precoded_top_mcs != 0 && sent->pmi_rank > 0;
    const int top_mcs = (precoded ? host->precoded_top_mcs : host->top_mcs) -
                        (int)random_below(&host->random, host->jitter + 1) -
                        SPELL_MCS * host->interfered[sent->tti % HOST_DELAY];
    const bool missed = (int)random_below(&host->random, 100) < host->blind_percent;
    const bool jammed =
        host->jammed_percent != 0 && (int)random_below(&host->random, 100) < host->jammed_percent;
    for (int block = 0; block < 2; block++) {
        const bool fails = missed || (block == 1 && host->second_dead) ||
                           sent->layers > host->top_layers ||
                           sent->blocks[block].mcs > (jammed ? 4 : top_mcs);
        results[block] = fails ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    }
}

/* Check's assertions are too slow for every subframe. */
static void expect_ok(ltecsi_status status)
{
    if (status != LTECSI_OK) {
        ck_abort_msg("%s", ltecsi_status_name(status));
    }
}

link_counts host_run(link_host *host, int ttis)
{
    rig *enb = host->enb;
    link_counts counts = {.lowest_mcs = 31};
    int n_clear = 0;
    for (const ltecsi_tti end = enb->tti + ttis; enb->tti < end; enb->tti++) {
        ltecsi_transmission *sent = &host->sent[enb->tti % HOST_DELAY];
        ltecsi_harq_result *results = host->results[enb->tti % HOST_DELAY];
        if (sent->rnti != 0) {
            expect_ok(ltecsi_link_feedback(enb->enb, sent, results));
        }
        if (enb->tti % 10 == 0 && host->report.fields != 0) {
            ltecsi_report report = host->report;
            report.cqi[0] -=
                SPELL_CQIS * (host->spells_seen && host->interfered[enb->tti % HOST_DELAY]);
            expect_ok(ltecsi_csi_submit(enb->enb, 1, enb->tti - 4, &report));
        }
        const bool clear = !step_interferer(host, enb->tti);
        const ltecsi_link_request request = {.rnti = 1,
                                             .tti = enb->tti,
                                             .cfi = 1,
                                             .n_prbs = HOST_PRBS,
                                             .target_bler = host->target_bler};
        expect_ok(ltecsi_link_choose(enb->enb, &request, sent));
        decode(host, sent, results);
        const int mcs = sent->blocks[0].mcs;
        counts.bler += (results[0] == LTECSI_HARQ_NACK) / (double)ttis;
        counts.mean_mcs += mcs / (double)ttis;
        n_clear += clear;
        counts.clear_mcs += clear ? (mcs - counts.clear_mcs) / n_clear : 0;
        counts.multilayer += (sent->layers > 1) / (double)ttis;
        counts.diversity += (sent->scheme == LTECSI_SCHEME_DIVERSITY) / (double)ttis;
        counts.lowest_mcs = mcs < counts.lowest_mcs ? mcs : counts.lowest_mcs;
        counts.highest_mcs = mcs > counts.highest_mcs ? mcs : counts.highest_mcs;
    }
    return counts;
}

ltecsi_link_state host_state(const link_host *host, int ttis_ahead)
{
    ltecsi_link_state state;
    ck_ok(ltecsi_link_get_state(host->enb->enb, 1, 0, host->enb->tti + ttis_ahead, &state));
    return state;
}
