/* Follows the host's calls, so that the rules know what each UE has been told. */
#include "sim/checker/frame.h"
#include "sim/checker/state.h"

#include <stdlib.h>
#include <string.h>

checker *checker_create(const ltecsi_cell_config *cells, uint32_t n_cells)
{
    checker *check = calloc(1, sizeof *check + n_cells * sizeof check->cells[0]);
    if (!check) {
        return NULL;
    }
    check->n_cells = n_cells;
    for (uint32_t i = 0; i < n_cells; i++) {
        check->cells[i].config = cells[i];
        check->cells[i].tti = LTECSI_NEVER;
    }
    checker_configure(check, &(ltecsi_sched_options){0});
    return check;
}

void checker_destroy(checker *check)
{
    for (uint32_t rnti = 0; check && rnti <= UINT16_MAX; rnti++) {
        checker_remove_ue(check, (uint16_t)rnti);
    }
    free(check);
}

void checker_configure(checker *check, const ltecsi_sched_options *options)
{
    check->options = *options;
    check->options.max_grants = options->max_grants ? options->max_grants : LTECSI_MAX_GRANTS;
    check->options.max_transmissions = options->max_transmissions ? options->max_transmissions : 4;
    check->options.feedback_timeout = options->feedback_timeout ? options->feedback_timeout : 8;
}

const checker_findings *checker_get_findings(const checker *check)
{
    return &check->findings;
}

static bool has_several_aperiodic_resources(const ltecsi_serving_cell_config *serving)
{
    bool found = false;
    for (uint32_t i = 0; i < LTECSI_MAX_PROCESSES; i++) {
        const ltecsi_activation_config *activation = &serving->processes[i].activation;
        found |= activation->mode == LTECSI_CSI_RS_APERIODIC && activation->n_active > 1;
    }
    return found;
}

/* TS 36.212 5.3.3.1.1 */
static uint32_t csi_request_bits(const ltecsi_ue_config *config)
{
    bool wide = has_several_aperiodic_resources(&config->pcell);
    for (uint32_t i = 0; i < config->n_scells; i++) {
        wide |= has_several_aperiodic_resources(&config->scells[i]);
    }
    const uint32_t shortest = wide ? 3 : 1;
    if (config->n_scells > 0) {
        return shortest + (config->n_scells + 1 > 5 ? 2 : 1);
    }
    const bool has_sets = config->pcell.processes[0].subframe_sets.sets.n_bits > 0;
    return shortest + (config->pcell.n_processes > 1 || has_sets);
}

static checker_profile *create_profile(const checker *check, const ltecsi_ue_config *config)
{
    const uint32_t n_carriers = 1U + config->n_scells;
    checker_profile *profile = calloc(1, sizeof *profile + n_carriers * sizeof(checker_carrier));
    if (!profile) {
        return NULL;
    }
    /* It knows every category that a legal configuration can have. */
    (void)ltecsi_category_lookup(config->category ? config->category : 4, config->category_dl,
                                 &profile->limits);
    profile->gaps = config->gaps;
    profile->drx = config->drx;
    profile->harq_ack = config->harq_ack;
    profile->csi_request_bits = csi_request_bits(config);
    profile->n_carriers = n_carriers;
    for (uint32_t i = 0; i < n_carriers; i++) {
        checker_carrier *carrier = &profile->carriers[i];
        carrier->config = i == 0 ? config->pcell : config->scells[i - 1];
        carrier->soft_bits =
            checker_soft_bits_of(config, &carrier->config, &check->cells[config->pcell.cell].config,
                                 &check->cells[carrier->config.cell].config);
    }
    return profile;
}

checker_carrier *checker_carrier_on(checker_profile *profile, uint32_t cell)
{
    for (uint32_t i = 0; profile && i < profile->n_carriers; i++) {
        if (profile->carriers[i].config.cell == cell) {
            return &profile->carriers[i];
        }
    }
    return NULL;
}

static checker_carrier *carrier_with_index(const checker_ue *ue, uint32_t serving_cell)
{
    for (uint32_t i = 0; ue && i < ue->profile->n_carriers; i++) {
        if (ue->profile->carriers[i].config.scell_index == serving_cell) {
            return &ue->profile->carriers[i];
        }
    }
    return NULL;
}

bool checker_add_ue(checker *check, const ltecsi_ue_config *config)
{
    checker_ue *ue = calloc(1, sizeof *ue);
    checker_profile *profile = create_profile(check, config);
    if (!ue || !profile) {
        free(ue);
        free(profile);
        return false;
    }
    ue->profile = profile;
    ue->drx = checker_drx_start();
    checker_remove_ue(check, config->rnti);
    check->ues[config->rnti] = ue;
    return true;
}

bool checker_reconfigure(checker *check, const ltecsi_ue_config *config)
{
    checker_ue *ue = check->ues[config->rnti];
    if (!ue) {
        return true;
    }
    checker_profile *profile = create_profile(check, config);
    if (profile) {
        free(ue->waiting);
        ue->waiting = profile;
    }
    return profile != NULL;
}

/* A new PCell is a handover, which resets the MAC (TS 36.331 5.3.5.4). */
void checker_confirm(checker *check, uint16_t rnti)
{
    checker_ue *ue = check->ues[rnti];
    if (!ue || !ue->waiting) {
        return;
    }
    checker_drx_confirm(check, ue);
    checker_profile *next = ue->waiting;
    const bool handover = next->carriers[0].config.cell != ue->profile->carriers[0].config.cell;
    for (uint32_t i = 0; i < next->n_carriers; i++) {
        checker_carrier *carrier = &next->carriers[i];
        const checker_carrier *before = checker_carrier_on(ue->profile, carrier->config.cell);
        carrier->host_barred_rbgs = before ? before->host_barred_rbgs : 0;
        if (before && !handover && before->config.scell_index == carrier->config.scell_index) {
            carrier->history = before->history;
        }
    }
    checker_forget_answers(check, rnti, 0, LTECSI_NEVER);
    free(ue->profile);
    ue->profile = next;
    ue->waiting = NULL;
}

void checker_cancel(checker *check, uint16_t rnti)
{
    checker_ue *ue = check->ues[rnti];
    if (ue) {
        free(ue->waiting);
        ue->waiting = NULL;
    }
}

void checker_remove_ue(checker *check, uint16_t rnti)
{
    checker_ue *ue = check->ues[rnti];
    if (ue) {
        checker_forget_answers(check, rnti, 0, LTECSI_NEVER);
        free(ue->profile);
        free(ue->waiting);
        free(ue);
        check->ues[rnti] = NULL;
    }
}

void checker_activate_scell(checker *check, uint16_t rnti, uint32_t scell_index, bool active,
                            ltecsi_tti from)
{
    checker_carrier *carrier = carrier_with_index(check->ues[rnti], scell_index);
    if (!carrier) {
        return;
    }
    struct checker_activation *changes = carrier->history.activations;
    /* A repeat changes nothing, and must not push the change that holds now out of the list. */
    if (changes[0].active != active || from < changes[0].from) {
        memmove(changes + 1, changes, (CHECKER_ACTIVATIONS - 1) * sizeof *changes);
        changes[0] = (struct checker_activation){from, active};
    }
}

void checker_sleep(checker *check, uint16_t rnti, ltecsi_tti from, ltecsi_tti until)
{
    checker_ue *ue = check->ues[rnti];
    if (ue) {
        ue->sleep_from = from;
        ue->sleep_until = until == LTECSI_NEVER ? INT64_MAX : until;
    }
}

void checker_fallback(checker *check, uint16_t rnti, bool on)
{
    if (check->ues[rnti]) {
        check->ues[rnti]->fallback = on;
    }
}

void checker_bar_rbgs(checker *check, uint16_t rnti, uint32_t cell, uint32_t rbgs)
{
    const checker_ue *ue = check->ues[rnti];
    checker_carrier *carrier = ue ? checker_carrier_on(ue->profile, cell) : NULL;
    if (carrier) {
        carrier->host_barred_rbgs = rbgs;
    }
}

static uint16_t reported_pmi(const ltecsi_report *report, uint32_t prb)
{
    const uint32_t subband = report->subband_prbs ? prb / report->subband_prbs : 0;
    if (report->fields & LTECSI_FIELD_SUBBAND_PMI) {
        return report->subband_pmi[subband];
    }
    const bool selected =
        (report->fields & LTECSI_FIELD_SELECTED_PMI) && (report->selected >> subband & 1);
    return selected ? report->selected_pmi : report->pmi.i2;
}

void checker_report(checker *check, uint16_t rnti, ltecsi_tti tti, const ltecsi_report *report)
{
    checker_carrier *carrier = carrier_with_index(check->ues[rnti], report->source.serving_cell);
    if (!carrier || report->type < LTECSI_MODE_1_0) {
        return;
    }
    checker_pmi_report *reports = carrier->history.reports;
    /* A short TTI has a state of its own, so its report is accepted also behind a later one. */
    if (report->source.kind == LTECSI_SOURCE_SHORT_TTI && tti <= reports[0].tti) {
        return;
    }
    memmove(reports + 1, reports, (CHECKER_REPORTS - 1) * sizeof *reports);
    reports[0] = (checker_pmi_report){.tti = tti};
    if (report->fields & (LTECSI_FIELD_PMI | LTECSI_FIELD_SUBBAND_PMI)) {
        const ltecsi_cell_config *cell = &check->cells[carrier->config.cell].config;
        reports[0].rank = report->rank ? report->rank : 1;
        for (uint32_t rbg = 0; rbg < checker_rbg_count(cell); rbg++) {
            reports[0].rbg_pmi[rbg] = (uint8_t)reported_pmi(report, rbg * checker_rbg_size(cell));
        }
    }
}

void checker_refuse(checker *check, uint16_t rnti, uint32_t cell)
{
    checker_ue *ue = check->ues[rnti];
    checker_carrier *carrier = ue ? checker_carrier_on(ue->profile, cell) : NULL;
    for (uint32_t i = 0; carrier && i < check->cells[cell].n_grants; i++) {
        checker_standing *grant = &check->cells[cell].grants[i];
        if (grant->rnti != rnti || grant->refused) {
            continue;
        }
        grant->refused = true;
        struct checker_load *load = &ue->load[check->cells[cell].tti % CHECKER_RECENT_TTIS];
        load->bits -= load->bits < grant->bits ? load->bits : grant->bits;
        if (grant->used_harq) {
            carrier->history.processes[grant->process] = grant->process_before;
            carrier->history.window = grant->window_before;
            checker_forget_answers(check, rnti, cell, check->cells[cell].tti);
        }
    }
}

static ltecsi_tti latest_tti(const checker *check)
{
    ltecsi_tti latest = LTECSI_NEVER;
    for (uint32_t i = 0; i < check->n_cells; i++) {
        latest = check->cells[i].tti > latest ? check->cells[i].tti : latest;
    }
    return latest;
}

void checker_feedback(checker *check, uint16_t rnti, uint32_t cell, ltecsi_tti sent,
                      const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    checker_ue *ue = check->ues[rnti];
    checker_carrier *carrier = ue ? checker_carrier_on(ue->profile, cell) : NULL;
    for (uint32_t i = 0; carrier && i < CHECKER_HARQ_PROCESSES; i++) {
        checker_process *process = &carrier->history.processes[i];
        if (!process->awaits_feedback || process->sent != sent) {
            continue;
        }
        process->awaits_feedback = false;
        /* After the timeout the scheduler is free to ignore an ACK. */
        const bool in_time = latest_tti(check) < checker_deadline(check, process);
        checker_drx_feedback(check, ue, carrier, process, results, in_time);
        for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
            checker_block *block = &process->blocks[b];
            if (block->in_last_grant && results[b] != LTECSI_HARQ_DTX) {
                block->size_known |= results[b] != LTECSI_HARQ_NACK_OR_DTX;
                if (results[b] == LTECSI_HARQ_ACK && in_time) {
                    block->state = CHECKER_BLOCK_CLOSED;
                }
            }
        }
    }
}

ltecsi_tti checker_deadline(const checker *check, const checker_process *process)
{
    const uint32_t timeout = check->options.feedback_timeout;
    return process->feedback_tti + (timeout < process->timeout ? timeout : process->timeout);
}
