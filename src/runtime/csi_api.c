/* The calls of ltecsi/csi.h and ltecsi/encode.h: argument checks and counters. */
#include "csi/activation.h"
#include "csi/encoder.h"
#include "csi/plan.h"
#include "csi/view.h"
#include "runtime/enb.h"

static const ltecsi_uplink NOTHING_ELSE = {0};

static ltecsi_status require_subframe(const ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                      const ltecsi_uplink *uplink, enb_ue **ue)
{
    const ltecsi_status status = enb_require_ue(enb, rnti, ue);
    if (status != LTECSI_OK) {
        return status;
    }
    const bool valid = tti >= 0 && tti <= LATEST_TTI && SPARE_IS_ZERO(uplink) &&
                       plan_uplink_is_valid((*ue)->current->csi, uplink);
    return valid ? LTECSI_OK : LTECSI_ERR_ARGUMENT;
}

static ltecsi_status require_indication(const ltecsi_enb *enb, const ltecsi_indication *indication,
                                        enb_ue **ue)
{
    if (!indication_is_readable(indication)) {
        return LTECSI_ERR_ARGUMENT;
    }
    return require_subframe(enb, indication->rnti, indication->tti, &indication->uplink, ue);
}

static ltecsi_status require_source(const ltecsi_enb *enb, uint16_t rnti, ltecsi_csi_source name,
                                    const csi_source **source)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue(enb, rnti, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    *source = csi_ue_find_source(ue->current->csi, name);
    return *source ? LTECSI_OK : LTECSI_ERR_ARGUMENT;
}

static void count_in(csi_counters *counters, ltecsi_status status)
{
    SHARED_ADD(counters->not_due, status == LTECSI_ERR_NOT_DUE);
    SHARED_ADD(counters->bad_length, status == LTECSI_ERR_BAD_LENGTH);
    SHARED_ADD(counters->reserved, status == LTECSI_ERR_RESERVED);
    SHARED_ADD(counters->restricted, status == LTECSI_ERR_RESTRICTED);
    SHARED_ADD(counters->stale, status == LTECSI_ERR_STALE);
    SHARED_ADD(counters->unknown_ue, status == LTECSI_ERR_UNKNOWN_UE);
}

/* `enb` and `ue` may be NULL. */
static ltecsi_status refuse(ltecsi_enb *enb, enb_ue *ue, ltecsi_status status)
{
    if (enb) {
        count_in(&enb->csi_counters, status);
    }
    if (ue) {
        count_in(&ue->csi_counters, status);
    }
    return status;
}

static time_verdict judge_time(ltecsi_enb *enb, enb_ue *ue, ltecsi_tti tti)
{
    if (timeline_is_usual(&ue->timeline, enb->ran, tti)) {
        return TIME_PLAUSIBLE;
    }
    const time_verdict verdict = timeline_judge(&enb->timeline, &ue->timeline, enb->ran, tti);
    timeline_note(&enb->timeline, &ue->timeline, enb->ran, tti, verdict);
    return verdict;
}

static ltecsi_status status_of_time(time_verdict verdict)
{
    if (verdict == TIME_IN_FUTURE) {
        return LTECSI_ERR_NOT_DUE;
    }
    return verdict == TIME_BEFORE_UE ? LTECSI_ERR_STALE : LTECSI_OK;
}

static void accept_time(ltecsi_enb *enb, enb_ue *ue, ltecsi_tti tti, time_verdict verdict)
{
    timeline_accept(&ue->timeline, tti, verdict);
    if (verdict == TIME_CORRECTS) {
        enb_note_backdating(enb, ue);
    }
}

size_t ltecsi_csi_due(const ltecsi_enb *enb, ltecsi_tti tti, uint16_t *rntis, size_t capacity)
{
    if (!enb || tti < 0) {
        return 0;
    }
    const size_t room = rntis ? capacity : 0;
    const size_t count = calendar_due(&enb->calendar, tti, rntis, room);
    /* The host asks about these next. */
    for (size_t index = 0; index < count && index < room; index++) {
        setup_prefetch(enb_find_ue(enb, rntis[index])->current);
    }
    return count;
}

ltecsi_status ltecsi_csi_expect(const ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                const ltecsi_uplink *uplink, ltecsi_expectation *expectation)
{
    uplink = uplink ? uplink : &NOTHING_ELSE;
    enb_ue *ue = NULL;
    const ltecsi_status status =
        expectation ? require_subframe(enb, rnti, tti, uplink, &ue) : LTECSI_ERR_ARGUMENT;
    if (status == LTECSI_OK) {
        receiver_expect(ue->current->csi, tti, uplink, expectation);
    }
    return status;
}

ltecsi_status ltecsi_csi_cqi_length(const ltecsi_enb *enb, const ltecsi_indication *indication,
                                    uint32_t *n_bits)
{
    enb_ue *ue = NULL;
    const ltecsi_status status =
        n_bits ? require_indication(enb, indication, &ue) : LTECSI_ERR_ARGUMENT;
    if (status != LTECSI_OK) {
        return status;
    }
    const time_verdict verdict =
        timeline_judge(&enb->timeline, &ue->timeline, enb->ran, indication->tti);
    return receiver_cqi_length(ue->current->csi, indication, verdict == TIME_CORRECTS, n_bits);
}

ltecsi_status ltecsi_csi_receive(ltecsi_enb *enb, const ltecsi_indication *indication,
                                 ltecsi_reports *decoded)
{
    if (decoded) {
        decoded->n_reports = 0;
    }
    enb_ue *ue = NULL;
    ltecsi_status status = require_indication(enb, indication, &ue);
    if (status != LTECSI_OK) {
        return refuse(enb, ue, status);
    }
    /* Again, since a PHY answers some subframes after ltecsi_csi_due(), and a request skips it. */
    setup_prefetch(ue->current);
    decoded = decoded ? decoded : &enb->decoded;
    csi_update update;
    const time_verdict verdict = judge_time(enb, ue, indication->tti);
    status = status_of_time(verdict);
    if (status == LTECSI_OK) {
        status = receiver_receive(ue->current->csi, indication, verdict == TIME_CORRECTS, decoded,
                                  &update);
    }
    if (status != LTECSI_OK) {
        return refuse(enb, ue, status);
    }
    accept_time(enb, ue, indication->tti, verdict);
    for (uint32_t index = 0; index < decoded->n_reports; index++) {
        enb_report_accepted(enb, ue, update.source[index], &decoded->reports[index],
                            update.stamp[index], update.checked);
    }
    return LTECSI_OK;
}

ltecsi_status ltecsi_csi_missed(ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                const ltecsi_uplink *uplink)
{
    uplink = uplink ? uplink : &NOTHING_ELSE;
    enb_ue *ue = NULL;
    ltecsi_status status = require_subframe(enb, rnti, tti, uplink, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    status = status_of_time(judge_time(enb, ue, tti));
    if (status != LTECSI_OK) {
        return refuse(enb, ue, status);
    }
    status = receiver_missed(ue->current->csi, tti, uplink);
    if (status == LTECSI_OK) {
        /* A miss leaves its time in the state too. */
        timeline_accept(&ue->timeline, tti, TIME_PLAUSIBLE);
        SHARED_ADD(enb->csi_counters.missed, 1);
        SHARED_ADD(ue->csi_counters.missed, 1);
        enb_report_missed(ue, tti, uplink);
    }
    return status;
}

ltecsi_status ltecsi_csi_submit(ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                const ltecsi_report *report)
{
    enb_ue *ue = NULL;
    ltecsi_status status = report && SPARE_IS_ZERO(report)
                               ? require_subframe(enb, rnti, tti, &NOTHING_ELSE, &ue)
                               : LTECSI_ERR_ARGUMENT;
    if (status != LTECSI_OK) {
        return refuse(enb, ue, status);
    }
    ltecsi_report taken;
    csi_update update;
    const time_verdict verdict = judge_time(enb, ue, tti);
    status = status_of_time(verdict);
    if (status == LTECSI_OK) {
        status = receiver_submit(ue->current->csi, tti, report, verdict == TIME_CORRECTS, &taken,
                                 &update);
    }
    if (status != LTECSI_OK) {
        return refuse(enb, ue, status);
    }
    accept_time(enb, ue, tti, verdict);
    enb_report_accepted(enb, ue, update.source[0], &taken, update.stamp[0], update.checked);
    return LTECSI_OK;
}

ltecsi_status ltecsi_csi_activate_resources(ltecsi_enb *enb, uint16_t rnti,
                                            ltecsi_csi_source source, uint32_t resources,
                                            ltecsi_tti from)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = require_subframe(enb, rnti, from, &NOTHING_ELSE, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    const csi_source *found = csi_ue_find_source(ue->current->csi, source);
    return found ? activation_set(ue->current->csi, found->process, resources, from)
                 : LTECSI_ERR_ARGUMENT;
}

ltecsi_status ltecsi_csi_get_state(const ltecsi_enb *enb, uint16_t rnti, ltecsi_csi_source source,
                                   ltecsi_csi_view view, ltecsi_csi_state *state)
{
    if (!state || (uint32_t)view > LTECSI_VIEW_APERIODIC) {
        return LTECSI_ERR_ARGUMENT;
    }
    const csi_source *found = NULL;
    const ltecsi_status status = require_source(enb, rnti, source, &found);
    if (status == LTECSI_OK) {
        view_build(found, view, state);
    }
    return status;
}

ltecsi_status ltecsi_csi_get_counters(const ltecsi_enb *enb, uint16_t rnti,
                                      ltecsi_csi_counters *counters)
{
    if (!enb || !counters) {
        return LTECSI_ERR_ARGUMENT;
    }
    const int32_t slot = enb_shared_slot(enb, rnti);
    if (slot < 0 && rnti != 0) {
        return LTECSI_ERR_UNKNOWN_UE;
    }
    _Static_assert(sizeof(csi_counters) == offsetof(ltecsi_csi_counters, spare),
                   "the same members");
    *counters = (ltecsi_csi_counters){0};
    counters_copy(counters, slot < 0 ? &enb->csi_counters : &enb->ues[slot].csi_counters,
                  sizeof(csi_counters));
    return LTECSI_OK;
}

static ltecsi_process_info describe_process(const csi_source *source)
{
    const process_profile *process = source->process;
    ltecsi_process_info info = {
        .id = process->id,
        .n_sets = process->n_sets,
        .n_resources = process->n_resources,
        .reports_pmi = process_reports_pmi(process),
        .reports_ri = format_reports_ri(process),
        .csi_repetitions = process->serving->ue->csi_repetitions,
    };
    for (uint32_t set = 0; set < process->n_sets; set++) {
        const occasion_timing timing = occasion_timing_of(process, set);
        info.cqi_table[set] = process->sets[set].cqi_table;
        const bool hybrid = process->kind == LTECSI_SOURCE_HYBRID;
        info.cqi_period[set] = hybrid ? 0 : timing.period;
        info.ri_period[set] = hybrid ? timing.cri_period : timing.ri_period;
    }
    for (uint32_t cri = 0; cri < process->n_resources; cri++) {
        info.codebooks[cri] = process->resources[cri].codebook;
        info.allowed_ranks[cri] = process->resources[cri].allowed_ranks[source->set];
    }
    return info;
}

ltecsi_status ltecsi_csi_get_process_info(const ltecsi_enb *enb, uint16_t rnti,
                                          ltecsi_csi_source source, ltecsi_process_info *info)
{
    const csi_source *found = NULL;
    const ltecsi_status status =
        info ? require_source(enb, rnti, source, &found) : LTECSI_ERR_ARGUMENT;
    if (status == LTECSI_OK) {
        *info = describe_process(found);
    }
    return status;
}

ltecsi_status ltecsi_csi_check_precoder(const ltecsi_enb *enb, uint16_t rnti,
                                        ltecsi_csi_source source, uint32_t cri, uint32_t rank,
                                        ltecsi_pmi pmi)
{
    const csi_source *found = NULL;
    const ltecsi_status status = require_source(enb, rnti, source, &found);
    return status == LTECSI_OK ? csi_source_check_precoder(found, cri, rank, pmi) : status;
}

ltecsi_status ltecsi_csi_get_shape(const ltecsi_enb *enb, uint16_t rnti,
                                   const ltecsi_expected_report *report, ltecsi_report_shape *shape)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = report && shape && SPARE_IS_ZERO(report)
                                     ? enb_require_ue(enb, rnti, &ue)
                                     : LTECSI_ERR_ARGUMENT;
    return status == LTECSI_OK ? encoder_shape(ue->current->csi, report, shape) : status;
}

ltecsi_status ltecsi_csi_encode(const ltecsi_enb *enb, uint16_t rnti,
                                const ltecsi_expectation *expectation, const ltecsi_report *reports,
                                ltecsi_payload *payload)
{
    if (!expectation || !reports || !payload || expectation->n_reports > LTECSI_MAX_REPORTS) {
        return LTECSI_ERR_ARGUMENT;
    }
    for (uint32_t index = 0; index < expectation->n_reports; index++) {
        if (!SPARE_IS_ZERO(&reports[index])) {
            return LTECSI_ERR_ARGUMENT;
        }
    }
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue(enb, rnti, &ue);
    return status == LTECSI_OK ? encoder_encode(ue->current->csi, expectation, reports, payload)
                               : status;
}
