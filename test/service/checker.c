/* Follows the host's calls between subframes, and keeps the findings. */
#include "ltecsi/policy.h"
#include "service/checker_state.h"
#include "support/suite.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_CATEGORY = 4,
    DEFAULT_TIMEOUT = 8,
    DEFAULT_PRIORITY = 9
};

const char *service_fault_name(service_fault fault)
{
    static const char *const names[SERVICE_FAULTS] = {
        [SERVICE_PASSED_OVER] = "passed-over",       [SERVICE_CUT_SHORT] = "cut-short",
        [SERVICE_NOT_RESENT] = "not-resent",         [SERVICE_LONG_WAIT] = "long-wait",
        [SERVICE_UNEQUAL_BEARER] = "unequal-bearer", [SERVICE_TINY_SHARE] = "tiny-share",
        [SERVICE_GRANT_COUNT] = "grant-count",
    };
    return names[fault];
}

void service_report(const service_run *run, service_fault fault, const char *format, ...)
{
    service_findings *findings = &run->check->findings;
    findings->faults++;
    if (findings->by_fault[fault]++ > 0) {
        return;
    }
    char *text = findings->first_by_fault[fault];
    const int length =
        snprintf(text, SERVICE_TEXT, "%s in TTI %lld of cell %u: ", service_fault_name(fault),
                 (long long)run->subframe->tti, run->subframe->cell);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + length, SERVICE_TEXT - length, format, arguments);
    va_end(arguments);
    for (uint32_t i = 0; findings->faults == 1 && i < SERVICE_TEXT; i++) {
        findings->first[i] = text[i];
    }
}

const service_findings *service_get_findings(const service_checker *check)
{
    return &check->findings;
}

static void *allocate(size_t bytes)
{
    void *memory = calloc(1, bytes);
    if (!memory) {
        ck_abort_msg("the service checker is out of memory");
    }
    return memory;
}

service_checker *service_create(const ltecsi_enb *enb, const ltecsi_cell_config *cells,
                                uint32_t n_cells)
{
    service_checker *check = allocate(sizeof *check + n_cells * sizeof check->cells[0]);
    check->enb = enb;
    check->now = LTECSI_NEVER;
    for (uint32_t i = 0; i < n_cells; i++) {
        check->cells[i].config = cells[i];
        check->cells[i].tti = LTECSI_NEVER;
    }
    service_configure(check, &(ltecsi_sched_options){0});
    return check;
}

void service_destroy(service_checker *check)
{
    for (uint32_t rnti = 0; check && rnti <= UINT16_MAX; rnti++) {
        service_remove_ue(check, (uint16_t)rnti);
    }
    free(check);
}

void service_exempt(service_checker *check, service_exemptions exemptions)
{
    check->exemptions = exemptions;
}

void service_limit_waits(service_checker *check, uint32_t subframes)
{
    check->wait_limit = subframes;
}

static bool keeps_qos(ltecsi_policy policy, const ltecsi_policy_ops *ops)
{
    return ops ? ops->keeps_qos : policy == LTECSI_POLICY_QOS;
}

void service_set_slices(service_checker *check, const ltecsi_slice *slices, uint32_t n_slices)
{
    for (uint32_t i = 0; i < n_slices; i++) {
        check->keeps_qos[slices[i].id ? slices[i].id : i + 1] =
            keeps_qos(slices[i].policy, slices[i].policy_ops);
    }
}

void service_configure(service_checker *check, const ltecsi_sched_options *options)
{
    const uint32_t timeout =
        options->feedback_timeout ? options->feedback_timeout : DEFAULT_TIMEOUT;
    check->options = *options;
    check->keeps_qos[0] = keeps_qos(options->policy, options->policy_ops);
    check->options.max_grants = options->max_grants ? options->max_grants : LTECSI_MAX_GRANTS;
    check->longest_timeout = timeout > check->longest_timeout ? timeout : check->longest_timeout;
}

static void describe_carrier(service_carrier *carrier, const ltecsi_serving_cell_config *config)
{
    const ltecsi_subframe_sets *sets = &config->processes[0].subframe_sets;
    carrier->cell = config->cell;
    carrier->scell_index = config->scell_index;
    carrier->indicator = config->pdsch.carrier_indicator ? config->scell_index : 0;
    carrier->first_process = config->pdsch.sps_processes;
    carrier->one_estimate = config->n_processes <= 1 && !sets->set1.n_bits && !sets->sets.n_bits;
    carrier->active_until = config->scell_index == 0 ? INT64_MAX : 0;
    carrier->semi_open_loop = config->processes[0].semi_open_loop;
    carrier->offered = LTECSI_NEVER;
    for (uint32_t i = 0; i < config->pdsch.n_re_mapping_sets; i++) {
        memcpy(carrier->mbsfn[i], config->pdsch.re_mapping_sets[i].mbsfn, sizeof carrier->mbsfn[i]);
        const uint8_t start = config->pdsch.re_mapping_sets[i].pdsch_start;
        if (start != 0 && (carrier->earliest_symbol == 0 || start < carrier->earliest_symbol)) {
            carrier->earliest_symbol = start;
        }
    }
}

static service_profile *create_profile(const ltecsi_ue_config *config)
{
    const uint32_t n_carriers = 1U + config->n_scells;
    service_profile *profile = allocate(sizeof *profile + n_carriers * sizeof(service_carrier));
    /* It knows every category that a legal configuration can have. */
    (void)ltecsi_category_lookup(config->category ? config->category : DEFAULT_CATEGORY,
                                 config->category_dl, &profile->limits);
    profile->gaps = config->gaps;
    profile->harq_ack = config->harq_ack;
    profile->has_drx = config->drx.long_cycle != 0;
    profile->n_carriers = n_carriers;
    for (uint32_t i = 0; i < n_carriers; i++) {
        describe_carrier(&profile->carriers[i], i == 0 ? &config->pcell : &config->scells[i - 1]);
    }
    return profile;
}

service_carrier *service_carrier_on(const service_ue *ue, uint32_t cell)
{
    for (uint32_t i = 0; ue && i < ue->profile->n_carriers; i++) {
        if (ue->profile->carriers[i].cell == cell) {
            return &ue->profile->carriers[i];
        }
    }
    return NULL;
}

void service_add_ue(service_checker *check, const ltecsi_ue_config *config)
{
    service_ue *ue = allocate(sizeof *ue);
    ue->rnti = config->rnti;
    ue->profile = create_profile(config);
    ue->load_tti = LTECSI_NEVER;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        ue->bearers[bearer].qos.priority = DEFAULT_PRIORITY;
    }
    ue->place = check->n_ues++;
    check->list[ue->place] = check->by_rnti[ue->rnti] = ue;
}

void service_remove_ue(service_checker *check, uint16_t rnti)
{
    service_ue *ue = check->by_rnti[rnti];
    if (!ue) {
        return;
    }
    check->list[ue->place] = check->list[--check->n_ues];
    check->list[ue->place]->place = ue->place;
    check->by_rnti[rnti] = NULL;
    free(ue->profile);
    free(ue->waiting);
    free(ue);
}

void service_cancel(service_checker *check, uint16_t rnti)
{
    service_ue *ue = check->by_rnti[rnti];
    if (ue) {
        free(ue->waiting);
        ue->waiting = NULL;
    }
}

void service_reconfigure(service_checker *check, const ltecsi_ue_config *config)
{
    service_cancel(check, config->rnti);
    if (check->by_rnti[config->rnti]) {
        check->by_rnti[config->rnti]->waiting = create_profile(config);
    }
}

/* The scheduler may or may not keep the blocks of a carrier whose configuration changes. So their
 * processes still count as busy, but no retransmission is demanded. */
static void carry_over(service_carrier *carrier, const service_carrier *before)
{
    carrier->active_from = before->active_from;
    carrier->active_until = before->active_until;
    carrier->offered = before->offered;
    for (uint32_t id = 0; id < SERVICE_PROCESSES; id++) {
        carrier->processes[id] = before->processes[id];
        carrier->processes[id].n_res = UINT32_MAX;
    }
}

/* A new PCell is a handover, which resets the MAC (TS 36.331 5.3.5.4). */
void service_confirm(service_checker *check, uint16_t rnti)
{
    service_ue *ue = check->by_rnti[rnti];
    if (!ue || !ue->waiting) {
        return;
    }
    service_profile *next = ue->waiting;
    const bool handover = next->carriers[0].cell != ue->profile->carriers[0].cell;
    for (uint32_t i = 0; i < next->n_carriers; i++) {
        service_carrier *carrier = &next->carriers[i];
        const service_carrier *before = service_carrier_on(ue, carrier->cell);
        carrier->barred_rbgs = before ? before->barred_rbgs : 0;
        if (before && !handover && before->scell_index == carrier->scell_index) {
            carry_over(carrier, before);
        }
    }
    free(ue->profile);
    ue->profile = next;
    ue->waiting = NULL;
}

/* Only one span of activity is kept, so an SCell that is activated again while its deactivation is
 * still to come counts as inactive until then. */
void service_activate_scell(service_checker *check, uint16_t rnti, uint32_t scell_index,
                            bool active, ltecsi_tti from)
{
    const service_ue *ue = check->by_rnti[rnti];
    for (uint32_t i = 1; ue && i < ue->profile->n_carriers; i++) {
        service_carrier *carrier = &ue->profile->carriers[i];
        if (carrier->scell_index != scell_index) {
            continue;
        }
        if (!active) {
            carrier->active_until = from < carrier->active_until ? from : carrier->active_until;
        } else if (carrier->active_until != INT64_MAX) {
            carrier->active_from = from;
            carrier->active_until = INT64_MAX;
        }
    }
}

void service_sleep(service_checker *check, uint16_t rnti, ltecsi_tti from, ltecsi_tti until)
{
    service_ue *ue = check->by_rnti[rnti];
    if (ue) {
        ue->sleep_from = from;
        ue->sleep_until = until == LTECSI_NEVER ? INT64_MAX : until;
    }
}

void service_fallback(service_checker *check, uint16_t rnti, bool on)
{
    if (check->by_rnti[rnti]) {
        check->by_rnti[rnti]->fallback = on;
    }
}

void service_bar_rbgs(service_checker *check, uint16_t rnti, uint32_t cell, uint32_t rbgs)
{
    service_carrier *carrier = service_carrier_on(check->by_rnti[rnti], cell);
    if (carrier) {
        carrier->barred_rbgs = rbgs;
    }
}

void service_set_qos(service_checker *check, uint16_t rnti, uint32_t bearer,
                     const ltecsi_bearer_qos *qos)
{
    service_ue *ue = check->by_rnti[rnti];
    if (ue) {
        ue->bearers[bearer].qos = *qos;
        ue->bearers[bearer].qos.priority = qos->priority ? qos->priority : DEFAULT_PRIORITY;
    }
}

void service_set_ue_qos(service_checker *check, uint16_t rnti, const ltecsi_ue_qos *qos)
{
    if (check->by_rnti[rnti]) {
        check->by_rnti[rnti]->slice = qos->slice;
    }
}

void service_set_bytes(service_ue *ue, uint32_t bearer, uint32_t bytes)
{
    ue->bearers[bearer].bytes = bytes;
    ue->with_data = (ue->with_data & ~(1U << bearer)) | (bytes != 0) << bearer;
}

void service_set_buffer(service_checker *check, uint16_t rnti, uint32_t bearer, uint32_t bytes)
{
    service_ue *ue = check->by_rnti[rnti];
    if (!ue) {
        return;
    }
    service_bearer *queue = &ue->bearers[bearer];
    if (queue->bytes == 0) {
        queue->touched = check->now + 1;
        queue->passed_blocks = queue->passed_bytes = 0;
    }
    ue->waited = ue->with_data ? ue->waited : 0;
    service_set_bytes(ue, bearer, bytes);
}
