#include "csi/state.h"

#include "ltecsi/tables.h"
#include "spec/bits.h"
#include "spec/rbg.h"

#include <string.h>

static const uint32_t CQI_FIELDS = LTECSI_FIELD_CQI | LTECSI_FIELD_SELECTED;

/* The masks change nothing: times stay below 2^48, and a reference lies a few frames back at most.
 */
static csi_stamp packed(ltecsi_stamp stamp)
{
    return (csi_stamp){stamp.received & (((int64_t)1 << 49) - 1),
                       (stamp.received - stamp.reference) & 0x1FFF};
}

static wideband_csi empty_wideband(uint32_t cri, uint32_t rank)
{
    return (wideband_csi){
        .cri = (uint8_t)cri,
        .rank = (uint8_t)rank,
        .cri_stamp = STAMP_NEVER,
        .rank_stamp = STAMP_NEVER,
        .i1_stamp = STAMP_NEVER,
        .i2_stamp = STAMP_NEVER,
        .cqi_stamp = STAMP_NEVER,
    };
}

/* TS 36.213 7.2.2: before the first report, the lowest CRI and its lowest allowed rank. The
 * standard names no PTI; 1 is the sequence that it gives for a PTI that is not transmitted. */
void state_init(csi_state *state, const process_profile *process, uint32_t set)
{
    const uint32_t ranks = process->resources[0].allowed_ranks[set];
    const wideband_csi empty = empty_wideband(0, ranks ? (uint32_t)__builtin_ffs((int)ranks) : 1);
    *state = (csi_state){
        .latest.wideband = empty,
        .held.wideband = empty,
        .aperiodic.wideband = empty,
        .pti_stamp = STAMP_NEVER,
        .changed_at = LTECSI_NEVER,
        .pti = 1,
    };
}

csi_condition state_condition(const csi_state *state)
{
    return (csi_condition){state->latest.wideband.cri, state->latest.wideband.rank, state->pti};
}

static ltecsi_pmi index_counts(const wideband_csi *wideband, const process_profile *process)
{
    return codebook_counts(&process->resources[wideband->cri].codebook, wideband->rank);
}

/* An index with a single value is never reported, and always known. */
static bool knows_i1(const wideband_csi *wideband, const process_profile *process)
{
    if (stamp_known(wideband->i1_stamp) || !process_reports_pmi(process)) {
        return true;
    }
    const ltecsi_pmi counts = index_counts(wideband, process);
    return counts.i1 == 1 && counts.i12 == 1;
}

static bool latest_is_complete(const csi_state *state, const process_profile *process)
{
    return stamp_known(state->latest.wideband.cqi_stamp) &&
           !(state->doubts & (DOUBT_CRI | DOUBT_RANK_GUESSED)) &&
           knows_i1(&state->latest.wideband, process);
}

const periodic_csi *state_usable_periodic(const csi_state *state, const process_profile *process)
{
    const bool has_held = stamp_known(state->held.wideband.cqi_stamp);
    return has_held && !latest_is_complete(state, process) ? &state->held : &state->latest;
}

bool state_is_stale(const csi_state *state, bool aperiodic, uint32_t fields, ltecsi_tti tti)
{
    if (aperiodic) {
        return tti < state->aperiodic.wideband.cqi_stamp.received;
    }
    const wideband_csi *latest = &state->latest.wideband;
    return tti < state->changed_at ||
           ((fields & LTECSI_FIELD_CRI) && tti < latest->cri_stamp.received) ||
           ((fields & LTECSI_FIELD_RI) && tti < latest->rank_stamp.received) ||
           ((fields & FIRST_PMI_FIELDS) && tti < latest->i1_stamp.received) ||
           ((fields & CQI_FIELDS) && tti < latest->cqi_stamp.received);
}

/* Those after `tti` rest on a report that has come late, and were filed under the one before. */
static void drop_picks_after(periodic_csi *csi, ltecsi_tti tti)
{
    for (uint32_t part = 0; part < SUBBAND_MAX_PARTS; part++) {
        if (csi->picks[part].stamp.received > tti) {
            csi->picks[part] = (subband_pick){0};
        }
    }
}

/* Empties all that was conditioned on something which changed in `tti`. */
static void retire_cqi(csi_state *state, const process_profile *process, ltecsi_tti tti)
{
    wideband_csi *latest = &state->latest.wideband;
    /* A CQI from after a change that arrives late was filed under the wrong condition. */
    if (latest_is_complete(state, process) && latest->cqi_stamp.received <= tti) {
        state->held = state->latest;
        drop_picks_after(&state->held, tti);
    }
    latest->n_codewords = 0;
    latest->assumed = false;
    memset(latest->cqi, 0, sizeof(latest->cqi));
    latest->pmi.i2 = 0;
    latest->cqi_stamp = latest->i2_stamp = STAMP_NEVER;
    memset(state->latest.picks, 0, sizeof(state->latest.picks));
}

/* The RPI stays: it comes with the RI, not with the first PMI. */
static void retire_precoder(csi_state *state, const process_profile *process, ltecsi_tti tti)
{
    retire_cqi(state, process, tti);
    state->latest.wideband.pmi = (ltecsi_pmi){.rpi = state->latest.wideband.pmi.rpi};
    state->latest.wideband.i1_stamp = STAMP_NEVER;
}

/* `settled` are the doubts that this knowledge ends. */
static void move_to(csi_state *state, const process_profile *process, csi_condition condition,
                    uint32_t settled, ltecsi_tti tti)
{
    wideband_csi *latest = &state->latest.wideband;
    const bool changed = condition.cri != latest->cri || condition.rank != latest->rank;
    if (changed || (state->doubts & settled & (DOUBT_CRI | DOUBT_RANK_GUESSED))) {
        retire_precoder(state, process, tti);
    }
    if (changed || condition.pti != state->pti) {
        state->changed_at = tti;
    }
    latest->cri = condition.cri;
    latest->rank = condition.rank;
    latest->pmi.rpi = condition.rank <= 2 ? latest->pmi.rpi : 0;
    state->pti = condition.pti;
    state->doubts &= (uint8_t)~settled;
}

static void take_condition(csi_state *state, const process_profile *process,
                           const ltecsi_report *report, csi_stamp stamp)
{
    const bool has_cri = report->fields & LTECSI_FIELD_CRI;
    const bool has_rank = report->fields & LTECSI_FIELD_RI;
    const bool has_pti = report->fields & LTECSI_FIELD_PTI;
    const csi_condition condition = {report->cri, report->rank, has_pti ? report->pti : state->pti};
    const uint32_t rank_doubts = DOUBT_RANK | DOUBT_RANK_GUESSED;
    move_to(state, process, condition, (has_cri ? DOUBT_CRI : 0) | rank_doubts, stamp.received);
    if (has_cri) {
        state->latest.wideband.cri_stamp = stamp;
    }
    if (has_rank) {
        state->latest.wideband.rank_stamp = stamp;
    }
    if (has_pti) {
        state->pti_stamp = stamp;
    }
}

static void take_rpi(csi_state *state, const process_profile *process, uint8_t rpi, ltecsi_tti tti)
{
    if (rpi != state->latest.wideband.pmi.rpi) {
        retire_cqi(state, process, tti);
        state->changed_at = tti;
        state->latest.wideband.pmi.rpi = rpi;
    }
}

static void take_first_pmi(csi_state *state, const process_profile *process, ltecsi_pmi pmi,
                           csi_stamp stamp)
{
    wideband_csi *latest = &state->latest.wideband;
    if (!stamp_known(latest->i1_stamp) || !codebook_same_first(pmi, latest->pmi)) {
        retire_cqi(state, process, stamp.received);
        state->changed_at = stamp.received;
    }
    latest->pmi = codebook_with_i2(pmi, latest->pmi.i2);
    latest->i1_stamp = stamp;
}

static void take_wideband_cqi(wideband_csi *wideband, const process_profile *process,
                              const ltecsi_report *report, csi_stamp stamp)
{
    wideband->n_codewords = report->n_codewords;
    wideband->cqi[0] = report->cqi[0];
    wideband->cqi[1] = report->n_codewords > 1 ? report->cqi[1] : 0;
    wideband->cqi_stamp = stamp;
    const bool carried = report->fields & (LTECSI_FIELD_PMI | LTECSI_FIELD_I2);
    if (process_reports_pmi(process) && knows_i1(wideband, process) &&
        (carried || (report->fields & LTECSI_FIELD_SUBBAND_PMI) ||
         index_counts(wideband, process).i2 == 1)) {
        wideband->pmi.i2 = carried ? report->pmi.i2 : 0;
        wideband->i2_stamp = stamp;
    }
}

/* The subband that holds the middle of an RBG. On the standard's grids it holds all of it. */
typedef struct rbg_subbands {
    uint32_t n_rbgs;
    uint8_t subband[LTECSI_MAX_RBGS];
} rbg_subbands;

static void map_rbgs(const ltecsi_report *report, uint32_t n_prbs, rbg_subbands *map)
{
    const uint32_t size = rbg_size(n_prbs);
    /* Exact for PRBs below 256, and far quicker than a division for each RBG. */
    const uint32_t reciprocal = ceil_div(1U << 16, report->subband_prbs);
    map->n_rbgs = rbg_count(n_prbs);
    for (uint32_t rbg = 0; rbg < map->n_rbgs; rbg++) {
        map->subband[rbg] =
            (uint8_t)(min_u32(rbg * size + size / 2, n_prbs - 1) * reciprocal >> 16);
    }
}

/* Those whose middle lies in a selected narrowband. */
static uint32_t narrowband_rbgs(uint32_t selected, uint32_t n_prbs)
{
    const uint32_t size = rbg_size(n_prbs);
    uint32_t rbgs = 0;
    for (; selected != 0; selected &= selected - 1) {
        const uint32_t first =
            ltecsi_narrowband_first_prb(n_prbs, (uint32_t)__builtin_ctz(selected));
        for (uint32_t prb = first; prb < first + NARROWBAND_PRBS; prb++) {
            rbgs |= (uint32_t)(prb % size == size / 2) << prb / size;
        }
    }
    return rbgs;
}

static uint32_t selected_rbgs(const ltecsi_report *report, uint32_t n_prbs)
{
    rbg_subbands map;
    map_rbgs(report, n_prbs, &map);
    uint32_t rbgs = 0;
    for (uint32_t rbg = map.n_rbgs; rbg > 0; rbg--) {
        rbgs = rbgs << 1 | (report->selected >> map.subband[rbg - 1] & 1U);
    }
    return rbgs;
}

static void take_pick(csi_state *state, const process_profile *process, const ltecsi_report *report,
                      csi_stamp stamp)
{
    const wideband_csi *wideband = &state->latest.wideband;
    const bool has_i2 = report->fields & LTECSI_FIELD_SELECTED_PMI;
    const bool wideband_pmi_known = stamp_known(wideband->i2_stamp) && !(state->doubts & DOUBT_PMI);
    const bool precoder_known = has_i2 ? knows_i1(wideband, process) : wideband_pmi_known;
    if (process_reports_pmi(process) && !precoder_known) {
        return;
    }
    subband_pick *pick = &state->latest.picks[report->part];
    *pick = (subband_pick){
        .rbgs = selected_rbgs(report, process->serving->cell->n_prbs),
        .values.i2 = has_i2 ? report->selected_pmi : wideband->pmi.i2,
        .has_i2 = has_i2,
        .stamp = stamp,
    };
    for (uint32_t codeword = 0; codeword < report->n_codewords; codeword++) {
        pick->values.cqi[codeword] = report->selected_cqi[codeword];
        if (stamp_known(wideband->cqi_stamp)) {
            pick->cqi_offset[codeword] =
                (int8_t)(report->selected_cqi[codeword] - wideband->cqi[codeword]);
        }
    }
}

/* Whether no other allowed rank has as many CQIs, so that a report's length shows this one. */
static bool length_shows_rank(const wideband_csi *wideband, const process_profile *process)
{
    const uint8_t *by_set = process->resources[wideband->cri].allowed_ranks;
    uint32_t alike = (uint32_t)by_set[0] | by_set[1];
    if (process->feedback != FEEDBACK_OPEN_LOOP) {
        alike &= wideband->rank == 1 ? 1U : ~1U;
    }
    return (alike & (alike - 1)) == 0;
}

void state_take_periodic(csi_state *state, const process_profile *process,
                         const ltecsi_report *report, ltecsi_stamp when)
{
    const csi_stamp stamp = packed(when);
    if (report->fields & (LTECSI_FIELD_CRI | LTECSI_FIELD_RI)) {
        take_condition(state, process, report, stamp);
    }
    if (report->fields & LTECSI_FIELD_RPI) {
        take_rpi(state, process, report->pmi.rpi, stamp.received);
    }
    if (report->fields & FIRST_PMI_FIELDS) {
        take_first_pmi(state, process, report->pmi, stamp);
    }
    if (report->fields & LTECSI_FIELD_CQI) {
        wideband_csi *latest = &state->latest.wideband;
        take_wideband_cqi(latest, process, report, stamp);
        latest->assumed = (state->doubts & DOUBT_CRI) ||
                          ((state->doubts & DOUBT_RANK) && !length_shows_rank(latest, process));
        drop_picks_after(&state->latest, stamp.received);
        state->doubts &= (uint8_t)~DOUBT_PMI;
    }
    if (report->fields & LTECSI_FIELD_SELECTED) {
        take_pick(state, process, report, stamp);
    }
}

static uint16_t commonest_subband_pmi(const ltecsi_report *report)
{
    uint16_t best = 0;
    uint32_t best_count = 0;
    for (uint32_t first = 0; first + best_count < report->n_subbands; first++) {
        uint32_t count = 0;
        for (uint32_t other = first; other < report->n_subbands; other++) {
            count += report->subband_pmi[other] == report->subband_pmi[first];
        }
        if (count > best_count) {
            best = report->subband_pmi[first];
            best_count = count;
        }
    }
    return best;
}

static void take_subbands(aperiodic_csi *csi, const ltecsi_report *report, uint32_t n_prbs)
{
    rbg_subbands map;
    map_rbgs(report, n_prbs, &map);
    if (report->fields & LTECSI_FIELD_SUBBAND_CQI) {
        csi->cqi_rbgs = rbg_mask_all(n_prbs);
        for (uint32_t codeword = 0; codeword < report->n_codewords; codeword++) {
            for (uint32_t rbg = 0; rbg < map.n_rbgs; rbg++) {
                csi->cqi[codeword][rbg] = report->subband_cqi[codeword][map.subband[rbg]];
            }
        }
    }
    if (report->fields & LTECSI_FIELD_SUBBAND_PMI) {
        csi->i2_rbgs = rbg_mask_all(n_prbs);
        for (uint32_t rbg = 0; rbg < map.n_rbgs; rbg++) {
            csi->i2[rbg] = report->subband_pmi[map.subband[rbg]];
        }
    }
}

static void take_selected(aperiodic_csi *csi, const ltecsi_report *report, uint32_t n_prbs)
{
    const uint32_t rbgs = report->fields & LTECSI_FIELD_NARROWBAND
                              ? narrowband_rbgs(report->selected, n_prbs)
                              : selected_rbgs(report, n_prbs);
    const bool has_i2 = report->fields & LTECSI_FIELD_SELECTED_PMI;
    csi->cqi_rbgs |= rbgs;
    csi->i2_rbgs |= has_i2 ? rbgs : 0;
    for (uint32_t left = rbgs; left != 0; left &= left - 1) {
        const int rbg = __builtin_ctz(left);
        for (uint32_t codeword = 0; codeword < report->n_codewords; codeword++) {
            csi->cqi[codeword][rbg] = report->selected_cqi[codeword];
        }
        csi->i2[rbg] = has_i2 ? report->selected_pmi : csi->i2[rbg];
    }
}

void state_take_aperiodic(csi_state *state, const process_profile *process,
                          const ltecsi_report *report, ltecsi_stamp when)
{
    if (process->kind == LTECSI_SOURCE_HYBRID) {
        state_take_periodic(state, process, report, when);
        return;
    }
    const csi_stamp stamp = packed(when);
    aperiodic_csi *csi = &state->aperiodic;
    wideband_csi *wideband = &csi->wideband;
    *wideband = empty_wideband(report->cri, report->rank);
    wideband->cri_stamp = report->fields & LTECSI_FIELD_CRI ? stamp : STAMP_NEVER;
    wideband->rank_stamp = report->fields & LTECSI_FIELD_RI ? stamp : STAMP_NEVER;
    if (report->fields & FIRST_PMI_FIELDS) {
        wideband->pmi = codebook_with_i2(report->pmi, 0);
        wideband->i1_stamp = stamp;
    }
    take_wideband_cqi(wideband, process, report, stamp);
    if (report->fields & LTECSI_FIELD_SUBBAND_PMI) {
        wideband->pmi.i2 = commonest_subband_pmi(report);
    }

    const uint32_t n_prbs = process->serving->cell->n_prbs;
    csi->cqi_rbgs = csi->i2_rbgs = 0;
    memset(csi->cqi[0], wideband->cqi[0], sizeof csi->cqi[0]);
    memset(csi->cqi[1], wideband->cqi[1], sizeof csi->cqi[1]);
    for (uint32_t rbg = 0; rbg < LTECSI_MAX_RBGS; rbg++) {
        csi->i2[rbg] = wideband->pmi.i2;
    }
    if (report->fields & (LTECSI_FIELD_SUBBAND_CQI | LTECSI_FIELD_SUBBAND_PMI)) {
        take_subbands(csi, report, n_prbs);
    }
    if (report->fields & LTECSI_FIELD_SELECTED) {
        take_selected(csi, report, n_prbs);
    }
}

/* The last RI changed the rank, and no CQI has yet shown by its length that the UE meant it. */
static bool rank_is_unconfirmed(const csi_state *state)
{
    const wideband_csi *latest = &state->latest.wideband;
    return !stamp_known(latest->cqi_stamp) && stamp_known(state->held.wideband.cqi_stamp) &&
           latest->rank != state->held.wideband.rank;
}

/*
 * No length reveals a change of beam or first PMI, so later CQIs wait until those are reported
 * again. A rank is assumed unchanged while the lengths agree: RI periods reach seconds, and
 * freezing the CQI for that long would cost more than the rare wrong guess.
 */
void state_miss(csi_state *state, const process_profile *process, uint32_t fields, ltecsi_tti tti)
{
    if (fields & (LTECSI_FIELD_CRI | FIRST_PMI_FIELDS)) {
        retire_precoder(state, process, tti);
        state->changed_at = tti;
    }
    if (fields & LTECSI_FIELD_CRI) {
        state->doubts |= DOUBT_CRI;
    }
    /* An RI has no CRC, and after a wrong one every CQI has an unexpected length. */
    if ((fields & LTECSI_FIELD_RI) || ((fields & LTECSI_FIELD_CQI) && rank_is_unconfirmed(state))) {
        state->doubts |= DOUBT_RANK;
    }
    if (fields & (LTECSI_FIELD_PMI | LTECSI_FIELD_I2)) {
        state->doubts |= DOUBT_PMI;
    }
}

void state_infer(csi_state *state, const process_profile *process, csi_condition condition,
                 bool guessed, ltecsi_tti tti)
{
    const bool new_rank = condition.rank != state->latest.wideband.rank;
    move_to(state, process, condition, new_rank ? DOUBT_RANK_GUESSED : 0, tti);
    if (new_rank) {
        state->latest.wideband.rank_stamp = STAMP_NEVER;
    }
    if (guessed) {
        retire_cqi(state, process, tti);
        state->doubts |= DOUBT_RANK_GUESSED;
    }
}
