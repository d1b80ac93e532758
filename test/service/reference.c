#include "service/reference.h"

#include <math.h>
#include <stdlib.h>

#define FIRST_AVERAGE_BITS 1e-3

typedef struct reference_ue {
    ltecsi_link_state link;
    double average_bits; /* per TTI */
    ltecsi_tti served;
    uint32_t rbgs; /* in this subframe */
} reference_ue;

static double ask_callback(const crowd *host, const ltecsi_sched_options *options,
                           const reference_ue *ue, uint16_t rnti)
{
    const float average_bits = (float)ue->average_bits;
    const float waited_ms = (float)(host->tti - ue->served);
    const uint32_t bytes = LTECSI_FULL_BUFFER;
    const ltecsi_contenders one = {.tti = host->tti,
                                   .count = 1,
                                   .rnti = &rnti,
                                   .bits_per_re = &ue->link.bits_per_re,
                                   .average_bits = &average_bits,
                                   .waited_ms = &waited_ms,
                                   .bytes = &bytes};
    float weight = 0;
    options->weigh(options->weigh_context, &one, &weight);
    return weight;
}

static double weight_of(const crowd *host, const ltecsi_sched_options *options,
                        const reference_ue *ue, uint16_t rnti)
{
    switch (options->policy) {
    case LTECSI_POLICY_ROUND_ROBIN:
        return 1 + (double)(host->tti - ue->served);
    case LTECSI_POLICY_MAX_THROUGHPUT:
        return 1;
    case LTECSI_POLICY_CUSTOM:
        return ask_callback(host, options, ue, rnti);
    default:
        return options->fairness == 1 ? 1 / ue->average_bits
                                      : pow(ue->average_bits, -options->fairness);
    }
}

/* Round robin looks at no channel, so the UE that has waited longest gets every RBG. */
static void share_rbgs(const crowd *host, const ltecsi_sched_options *options, reference_ue *ues)
{
    const uint32_t n_rbgs = ltecsi_rbg_count(host->cells[0].n_prbs);
    const bool blind = options->policy == LTECSI_POLICY_ROUND_ROBIN;
    double best[LTECSI_MAX_RBGS] = {0};
    reference_ue *owners[LTECSI_MAX_RBGS] = {NULL};
    for (uint32_t i = 0; i < host->n_ues; i++) {
        const double weight = weight_of(host, options, &ues[i], host->ues[i].is.rnti);
        for (uint32_t rbg = 0; rbg < n_rbgs; rbg++) {
            const double worth = blind ? weight : weight * ues[i].link.rbg_bits_per_re[rbg];
            if (worth > best[rbg]) {
                best[rbg] = worth;
                owners[rbg] = &ues[i];
            }
        }
    }
    for (uint32_t rbg = 0; rbg < n_rbgs; rbg++) {
        if (owners[rbg]) {
            owners[rbg]->rbgs |= 1U << rbg;
        }
    }
}

/* One grant with one MCS on all of the UE's RBGs. Returns its bits. */
static uint32_t grant(const crowd *host, crowd_ue *ue, uint32_t rbgs)
{
    const ltecsi_link_request request = {
        .rnti = ue->is.rnti, .tti = host->tti, .cfi = host->subframe.cfi, .rbgs = rbgs};
    ltecsi_transmission sent;
    crowd_ok(ltecsi_link_choose(host->enb, &request, &sent));
    const uint32_t bits = sent.blocks[0].tbs_bits + sent.blocks[1].tbs_bits;
    ue->had.grants++;
    ue->had.prbs += sent.n_prbs;
    ue->had.bytes += bits / 8;
    return bits;
}

/* With the crowd's link adapter, a UE's rates change only when it reports. */
static void take_reports(crowd *host, reference_ue *ues)
{
    for (uint32_t i = 0; i < host->n_ues; i++) {
        crowd_ue *ue = &host->ues[i];
        const bool reports = host->tti == ue->next_report;
        if (reports) {
            crowd_report(host, ue);
        }
        if (reports || !ues[i].link.has_csi) {
            crowd_ok(ltecsi_link_get_state(host->enb, ue->is.rnti, 0, host->tti, &ues[i].link));
        }
    }
}

void reference_run(crowd *host, const ltecsi_sched_options *options, uint32_t warm_up,
                   uint32_t ttis)
{
    reference_ue *ues = calloc(CROWD_MAX_UES, sizeof *ues);
    ck_assert_ptr_nonnull(ues);
    for (uint32_t i = 0; i < host->n_ues; i++) {
        ues[i].average_bits = FIRST_AVERAGE_BITS;
        ues[i].served = -1;
    }
    const double step = 1.0 / options->window_ms;
    for (; host->tti < ttis; host->tti++) {
        if (host->tti == warm_up) {
            crowd_clear_tallies(host);
        }
        take_reports(host, ues);
        share_rbgs(host, options, ues);
        for (uint32_t i = 0; i < host->n_ues; i++) {
            reference_ue *ue = &ues[i];
            const uint32_t bits = ue->rbgs ? grant(host, &host->ues[i], ue->rbgs) : 0;
            ue->average_bits += step * (bits - ue->average_bits);
            ue->served = ue->rbgs ? host->tti : ue->served;
            ue->rbgs = 0;
        }
    }
    free(ues);
}
