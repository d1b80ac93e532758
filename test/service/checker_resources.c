/* Whether a UE's window is full, because other UEs hold every PUCCH resource that a further DCI
 * could name, or because its answer could not count more: TS 36.213 7.3.2.1, 10.1.2.2 and 10.1.3.2.
 */
#include "ltecsi/csi.h"
#include "service/checker_state.h"
#include "sim/checker/frame.h"

/* The earliest of the carrier's grants that are answered in `uplink` and were sent after `after`.
 */
static const service_process *first_in_window(const service_carrier *carrier, ltecsi_tti uplink,
                                              ltecsi_tti after)
{
    const service_process *first = NULL;
    for (uint32_t id = 0; id < SERVICE_PROCESSES; id++) {
        const service_process *process = &carrier->processes[id];
        if (process->used && process->feedback_tti == uplink && process->sent > after &&
            (!first || process->sent < first->sent)) {
            first = process;
        }
    }
    return first;
}

/* A grant whose TPC field has named the UE's resource, or NULL. On the PCell, that of the first
 * is a power command, and with channel selection that of all. */
static const service_process *naming_grant(const service_profile *profile, ltecsi_tti uplink)
{
    const service_process *naming = first_in_window(&profile->carriers[0], uplink, LTECSI_NEVER);
    naming = naming && profile->harq_ack.n_format3 != 0
                 ? first_in_window(&profile->carriers[0], uplink, naming->sent)
                 : NULL;
    for (uint32_t i = 1; !naming && i < profile->n_carriers; i++) {
        naming = first_in_window(&profile->carriers[i], uplink, LTECSI_NEVER);
    }
    return naming;
}

static bool share_a_resource(const ltecsi_harq_ack_config *one, uint32_t i,
                             const ltecsi_harq_ack_config *other, uint32_t j)
{
    bool shared =
        i < one->n_format3 && j < other->n_format3 && one->format3[i] == other->format3[j];
    for (uint32_t pair = 0;
         pair < 4 && i < one->n_channel_selection && j < other->n_channel_selection; pair++) {
        shared |= one->channel_selection[pair / 2][i] == other->channel_selection[pair % 2][j] &&
                  (pair == 0 || one->channel_selection[pair / 2][i] != 0);
    }
    if (i < one->n_format45 && j < other->n_format45) {
        const ltecsi_wide_resource a = one->format45[i];
        const ltecsi_wide_resource b = other->format45[j];
        shared |= a.first_prb < b.first_prb + b.n_prbs + (b.n_prbs == 0) &&
                  b.first_prb < a.first_prb + a.n_prbs + (a.n_prbs == 0);
    }
    return shared;
}

static bool is_held(const service_checker *check, const service_profile *own, uint32_t indicator,
                    ltecsi_tti uplink)
{
    for (uint32_t i = 0; i < check->n_ues; i++) {
        const service_profile *other = check->list[i]->profile;
        const service_process *naming =
            other->carriers[0].cell == own->carriers[0].cell ? naming_grant(other, uplink) : NULL;
        if (naming && share_a_resource(&own->harq_ack, indicator, &other->harq_ack, naming->tpc)) {
            return true;
        }
    }
    return false;
}

/* Table 7.3-1 tells three ACKs apart. */
static bool is_counted_out(const service_run *run, const service_ue *ue, ltecsi_tti uplink)
{
    uint32_t grants = 0;
    for (const service_process *process =
             first_in_window(ue->profile->carriers, uplink, LTECSI_NEVER);
         process; process = first_in_window(ue->profile->carriers, uplink, process->sent)) {
        grants++;
    }
    const ltecsi_uplink answer = {.harq_ack_bits = 2, .harq_ack_scope = LTECSI_ACK_PCELL_SEVERAL};
    ltecsi_expectation csi;
    return (grants >= 3 || run->check->options.host_harq) &&
           ltecsi_csi_expect(run->check->enb, ue->rnti, uplink, &answer, &csi) == LTECSI_OK &&
           csi.pucch_format >= LTECSI_PUCCH_2 && csi.pucch_format <= LTECSI_PUCCH_2B;
}

static bool lacks_a_resource(const service_run *run, const service_ue *ue,
                             const service_carrier *carrier, ltecsi_tti uplink)
{
    const service_profile *own = ue->profile;
    const ltecsi_harq_ack_config *lists = &own->harq_ack;
    uint32_t indicators = lists->n_channel_selection + lists->n_format3;
    indicators =
        lists->n_format45 != 0 && lists->n_format45 < indicators ? lists->n_format45 : indicators;
    /* The checker does not follow the processes of a host that runs HARQ. */
    if (indicators == 0 || run->check->options.host_harq) {
        return indicators != 0;
    }
    const bool needs_one =
        carrier->scell_index != 0 ||
        (lists->n_format3 != 0 && first_in_window(carrier, uplink, LTECSI_NEVER));
    if (!needs_one || naming_grant(own, uplink)) {
        return false;
    }
    for (uint32_t indicator = 0; indicator < indicators; indicator++) {
        if (!is_held(run->check, own, indicator, uplink)) {
            return false;
        }
    }
    return true;
}

bool service_window_is_full(const service_run *run, const service_ue *ue,
                            const service_carrier *carrier)
{
    const ltecsi_harq_ack_config *lists = &ue->profile->harq_ack;
    const ltecsi_cell_config *pcell = &run->check->cells[ue->profile->carriers[0].cell].config;
    if (pcell->n1_pucch_an == 0 && !lists->tdd_multiplexing && lists->n_channel_selection == 0 &&
        lists->n_format3 == 0) {
        return false;
    }
    const ltecsi_tti tti = run->subframe->tti;
    const ltecsi_tti uplink = tti + checker_harq_delay(pcell, &run->cell->config, tti);
    return lacks_a_resource(run, ue, carrier, uplink) ||
           (carrier->scell_index == 0 && pcell->duplex == LTECSI_TDD &&
            is_counted_out(run, ue, uplink));
}
