#include "sim/feedback.h"

#include "ltecsi/harq_ack.h"
#include "sim/ack_path.h"
#include "sim/checker/dci_reader.h"

#include <stdlib.h>

enum {
    /* More than the longest HARQ delay, 13 subframes, and SIM_MAX_ENB_DELAY together. */
    SUBFRAMES = 32,
    /* The most downlink subframes that one uplink subframe answers: an FDD SCell of a PCell with
     * TDD configuration 5, TS 36.213 Table 10.1.3A-1. */
    LARGEST_WINDOW = 10,
    LONGEST_PUSCH_DELAY = 7 /* TS 36.213 Table 8-2 */
};

typedef struct answer {
    terminal *ue;
    ack_path_pdsch pdsch;
} answer;

typedef struct subframe {
    answer *answers;
    uint32_t n_answers;
    uint16_t *requested; /* the RNTIs with a CSI request */
    uint32_t n_requested;
} subframe;

/* What one UE sends beside CSI in `tti`. An entry with another `tti` is left over. */
typedef struct ue_subframe {
    ltecsi_tti tti;
    ltecsi_uplink contents;
    /* The eNB expects a PUSCH, but the UE missed or slept through its grant in this subframe. */
    bool missed_grant;
    ltecsi_tti granted;
    uint8_t uplink_dai;           /* of that grant */
    ack_path_pdsch *first, *last; /* that it answers */
} ue_subframe;

struct feedback {
    ltecsi_enb *enb, *ue_memory;
    checker *check;
    terminal *ues;
    const scenario *setup;
    uint32_t max_answers; /* of one subframe */
    subframe subframes[SUBFRAMES];
    ue_subframe (*ue_subframes)[SUBFRAMES];
    uint16_t *due;
};

feedback *feedback_create(const scenario *setup, ltecsi_enb *enb, ltecsi_enb *ue_memory,
                          checker *check, terminal *ues)
{
    const uint32_t n_ues = setup->n_ues;
    feedback *uplink = calloc(1, sizeof *uplink);
    if (!uplink) {
        return NULL;
    }
    uplink->enb = enb;
    uplink->ue_memory = ue_memory;
    uplink->check = check;
    uplink->ues = ues;
    uplink->setup = setup;
    uplink->max_answers = setup->n_cells * LTECSI_MAX_GRANTS * LARGEST_WINDOW;
    uplink->ue_subframes = calloc(n_ues, sizeof *uplink->ue_subframes);
    uplink->due = calloc(n_ues, sizeof *uplink->due);
    bool complete = uplink->ue_subframes && uplink->due;
    for (subframe *slot = uplink->subframes; slot < uplink->subframes + SUBFRAMES; slot++) {
        slot->answers = calloc(uplink->max_answers, sizeof *slot->answers);
        slot->requested = calloc(n_ues, sizeof *slot->requested);
        complete = complete && slot->answers && slot->requested;
    }
    if (!complete) {
        feedback_destroy(uplink);
        return NULL;
    }
    return uplink;
}

void feedback_destroy(feedback *uplink)
{
    if (!uplink) {
        return;
    }
    for (uint32_t i = 0; i < SUBFRAMES; i++) {
        free(uplink->subframes[i].answers);
        free(uplink->subframes[i].requested);
    }
    free(uplink->ue_subframes);
    free(uplink->due);
    free(uplink);
}

terminal *feedback_find_ue(const feedback *uplink, uint16_t rnti)
{
    const scenario_ue *found = scenario_find_ue(uplink->setup, rnti);
    return found ? &uplink->ues[found - uplink->setup->ues] : NULL;
}

/* A UE sends nothing in the 6 subframes of a gap, nor in the one after them. */
static bool is_in_gap(const terminal *ue, ltecsi_tti tti)
{
    const ltecsi_measurement_gaps gaps = ue->setup->config.gaps;
    return gaps.period != 0 && (tti + gaps.period - gaps.offset) % gaps.period < 7;
}

static ue_subframe *entry_of(const feedback *uplink, const terminal *ue, ltecsi_tti tti)
{
    return &uplink->ue_subframes[ue - uplink->ues][(uint64_t)tti % SUBFRAMES];
}

static ltecsi_uplink *contents_of(feedback *uplink, const terminal *ue, ltecsi_tti tti)
{
    ue_subframe *entry = entry_of(uplink, ue, tti);
    if (entry->tti != tti) {
        *entry = (ue_subframe){.tti = tti};
    }
    entry->contents.measurement_gap = is_in_gap(ue, tti);
    return &entry->contents;
}

static void add_harq_ack(ltecsi_uplink *contents, const ltecsi_ue_config *config,
                         const ltecsi_transmission *sent)
{
    if (sent->cell != config->pcell.cell) {
        contents->harq_ack_scope = LTECSI_ACK_SCELL;
    } else if (contents->harq_ack_bits > 0 && contents->harq_ack_scope != LTECSI_ACK_SCELL) {
        contents->harq_ack_scope = LTECSI_ACK_PCELL_SEVERAL;
    }
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (sent->blocks[b].tbs_bits) {
            contents->harq_ack_bits++;
        }
    }
    contents->harq_ack_bundled_bits++;
}

void feedback_acknowledge(feedback *uplink, terminal *ue, const ltecsi_grant *grant,
                          const reception *heard, downlink_tally *cell_tally)
{
    const ltecsi_transmission *sent = &grant->transmission;
    subframe *slot = &uplink->subframes[(uint64_t)grant->feedback_tti % SUBFRAMES];
    /* Only grants with an illegal timing can fill it. */
    if (slot->n_answers == uplink->max_answers) {
        return;
    }
    answer *added = &slot->answers[slot->n_answers++];
    added->ue = ue;
    added->pdsch = (ack_path_pdsch){.sent = sent->tti,
                                    .cell = sent->cell,
                                    .first_cce = grant->pdcch.first_cce,
                                    .dci = grant->dci,
                                    .found = heard->found,
                                    .results = {heard->results[0], heard->results[1]},
                                    .cell_tally = cell_tally};
    add_harq_ack(contents_of(uplink, ue, grant->feedback_tti), &ue->setup->config, sent);
    ue_subframe *entry = entry_of(uplink, ue, grant->feedback_tti);
    if (entry->last) {
        entry->last->next = &added->pdsch;
    } else {
        entry->first = &added->pdsch;
    }
    entry->last = &added->pdsch;
}

static void tell_drx(const feedback *uplink, const terminal *ue, ltecsi_drx_event_kind kind,
                     ltecsi_tti tti)
{
    const ltecsi_drx_event event = {.kind = kind, .rnti = ue->setup->config.rnti, .tti = tti};
    if (ltecsi_drx_notify(uplink->enb, &event) == LTECSI_OK) {
        checker_drx(uplink->check, &event);
    }
}

/* Format 0 is as long as format 1A. */
static uint32_t uplink_grant_bits(const feedback *uplink, const terminal *ue,
                                  const ltecsi_serving_cell_config *serving,
                                  const ltecsi_csi_wish *wish)
{
    const ltecsi_cell_config *cells = uplink->setup->cells;
    const checker_dci_layout layout = {
        .cell = &cells[serving->cell],
        .ue = &serving->pdsch,
        .tdd_pcell = cells[ue->setup->config.pcell.cell].duplex == LTECSI_TDD,
        .csi_request_bits = wish->csi_request_bits,
    };
    return checker_dci_size(&layout, LTECSI_DCI_1A, false);
}

void feedback_request(feedback *uplink, terminal *ue, uint32_t cell, uint32_t cces,
                      const ltecsi_csi_wish *wish, ltecsi_tti granted, ltecsi_tti tti)
{
    const ltecsi_serving_cell_config *serving = terminal_serving_cell(ue, cell);
    if (!serving) {
        return;
    }
    const terminal_dci dci = {true, (uint8_t)cell, granted,
                              uplink_grant_bits(uplink, ue, serving, wish), cces};
    const bool found = terminal_listens(ue) && terminal_finds(ue, &dci);
    ue->reports.missed_requests += terminal_listens(ue) && !found;
    tell_drx(uplink, ue, LTECSI_DRX_UPLINK_GRANT, granted);
    if (ue->drx && found) {
        ue_drx_uplink_grant(ue->drx);
    }
    ltecsi_uplink *contents = contents_of(uplink, ue, tti);
    if (contents->pusch) {
        return;
    }
    entry_of(uplink, ue, tti)->missed_grant = !found;
    entry_of(uplink, ue, tti)->granted = granted;
    contents->pusch = true;
    contents->pusch_serving_cell = serving->scell_index;
    contents->csi_request = wish->csi_request;
    contents->csi_request_bits = wish->csi_request_bits;
    subframe *slot = &uplink->subframes[tti % SUBFRAMES];
    slot->requested[slot->n_requested++] = wish->rnti;
}

static bool is_lost(const terminal *ue, terminal_stream stream, double share, ltecsi_tti tti)
{
    return share > 0.0 && terminal_draw(ue, stream, (uint64_t)tti) < share;
}

void feedback_complete_grants(feedback *uplink, ltecsi_tti granted)
{
    for (ltecsi_tti tti = granted + 1; tti <= granted + LONGEST_PUSCH_DELAY; tti++) {
        const subframe *slot = &uplink->subframes[tti % SUBFRAMES];
        for (uint32_t i = 0; i < slot->n_requested; i++) {
            const uint16_t rnti = slot->requested[i];
            ue_subframe *entry = entry_of(uplink, feedback_find_ue(uplink, rnti), tti);
            ltecsi_ack_expectation expected;
            if (entry->granted == granted &&
                ltecsi_harq_ack_expect(uplink->enb, rnti, tti, &entry->contents, &expected, NULL) ==
                    LTECSI_OK) {
                entry->uplink_dai = expected.uplink_dai;
            }
        }
    }
}

/* All that a UE answers in the subframe goes with the first. */
static void deliver_answer(const feedback *uplink, const answer *sent, ltecsi_tti tti)
{
    ue_subframe *entry = entry_of(uplink, sent->ue, tti);
    if (entry->first == &sent->pdsch) {
        const ack_path_subframe due = {.enb = uplink->enb,
                                       .ue_memory = uplink->ue_memory,
                                       .check = uplink->check,
                                       .cells = uplink->setup->cells,
                                       .ue = sent->ue,
                                       .tti = tti,
                                       .first = entry->first,
                                       .missed_grant = entry->missed_grant,
                                       .uplink_dai = entry->uplink_dai};
        ack_path_deliver(&due, &entry->contents);
    }
}

static bool send_csi(const feedback *uplink, terminal *ue, const ltecsi_uplink *contents,
                     ltecsi_tti tti, ltecsi_payload *payload)
{
    const ue_subframe *entry = entry_of(uplink, ue, tti);
    if (entry->missed_grant) {
        tell_drx(uplink, ue, LTECSI_DRX_UPLINK_MISSED, entry->granted);
        return false;
    }
    ltecsi_uplink as_the_ue_sees_it = *contents;
    as_the_ue_sees_it.drx_inactive = ue->drx && !ue_drx_sends_csi(ue->drx, tti);
    ltecsi_reports sent;
    if (terminal_report(ue, tti, &as_the_ue_sees_it, payload, &sent) != LTECSI_OK) {
        return false;
    }
    for (uint32_t i = 0; i < sent.n_reports; i++) {
        checker_report(uplink->check, ue->setup->config.rnti, tti, &sent.reports[i]);
    }
    return true;
}

/* The draw that picks a report also picks its bit. */
static void spoil_pucch(const terminal *ue, const ltecsi_expectation *expected, ltecsi_tti tti,
                        ltecsi_payload *payload)
{
    const double share = ue->setup->sim.feedback.pucch_errors;
    if (share == 0.0 || expected->channel != LTECSI_CHANNEL_PUCCH ||
        expected->pucch_format >= LTECSI_PUCCH_3) {
        return;
    }
    const double bit =
        terminal_draw(ue, STREAM_PUCCH_ERRORS, (uint64_t)tti) / share * payload->cqi_bits;
    if (bit < payload->cqi_bits) {
        payload->cqi[(uint32_t)bit / 8] ^= (uint8_t)(0x80U >> (uint32_t)bit % 8);
    }
}

static void deliver_csi(const feedback *uplink, terminal *ue, const ltecsi_uplink *contents,
                        ltecsi_tti tti)
{
    const uint16_t rnti = ue->setup->config.rnti;
    ltecsi_expectation expected;
    if (ltecsi_csi_expect(uplink->enb, rnti, tti, contents, &expected) != LTECSI_OK) {
        ue->reports.refused++;
        return;
    }
    for (uint32_t i = 0; i < expected.n_dropped; i++) {
        ue->reports.dropped += expected.dropped[i].reason != LTECSI_DROP_DRX;
        ue->reports.dropped_for[expected.dropped[i].reason % TALLY_DROP_REASONS]++;
    }
    ltecsi_payload payload;
    if (expected.n_reports == 0) {
        /* A UE that the eNB wrongly takes to be asleep reports unheard. */
        if (ue->drx) {
            (void)send_csi(uplink, ue, contents, tti, &payload);
        }
        return;
    }
    if (!send_csi(uplink, ue, contents, tti, &payload) ||
        is_lost(ue, STREAM_CSI_LOSS, ue->setup->sim.feedback.csi_loss, tti)) {
        ue->reports.lost += expected.n_reports;
    } else {
        spoil_pucch(ue, &expected, tti, &payload);
        const ltecsi_indication heard = ue_csi_indication(rnti, tti, contents, &payload);
        if (ltecsi_csi_receive(uplink->enb, &heard, NULL) == LTECSI_OK) {
            ue->reports.accepted += expected.n_reports;
            ue->reports.aperiodic += contents->csi_request ? expected.n_reports : 0;
            return;
        }
        ue->reports.refused += expected.n_reports;
    }
    (void)ltecsi_csi_missed(uplink->enb, rnti, tti, contents);
}

void feedback_deliver(feedback *uplink, ltecsi_tti tti)
{
    subframe *slot = &uplink->subframes[tti % SUBFRAMES];
    for (uint32_t i = 0; i < slot->n_answers; i++) {
        deliver_answer(uplink, &slot->answers[i], tti);
    }
    for (uint32_t i = 0; i < slot->n_requested; i++) {
        terminal *ue = feedback_find_ue(uplink, slot->requested[i]);
        deliver_csi(uplink, ue, contents_of(uplink, ue, tti), tti);
    }
    slot->n_answers = slot->n_requested = 0;

    const size_t n_due = ltecsi_csi_due(uplink->enb, tti, uplink->due, uplink->setup->n_ues);
    for (size_t i = 0; i < n_due; i++) {
        terminal *ue = feedback_find_ue(uplink, uplink->due[i]);
        const ltecsi_uplink *contents = contents_of(uplink, ue, tti);
        if (!contents->pusch) {
            deliver_csi(uplink, ue, contents, tti);
        }
    }
}
