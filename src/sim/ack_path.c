#include "sim/ack_path.h"

#include "sim/ue/harq_ack.h"

#include <string.h>

static uint16_t rnti_of(const ack_path_subframe *subframe)
{
    return subframe->ue->setup->config.rnti;
}

static bool happens(const terminal *ue, terminal_stream stream, double share, uint64_t occasion)
{
    return share > 0.0 && terminal_draw(ue, stream, occasion) < share;
}

/* The result of a block as the uplink conveys it. An error strikes the block and not a bit on the
 * air, so that one rate means the same in every format. */
static bool conveys_ack(const terminal *ue, const ack_path_pdsch *pdsch, uint32_t block)
{
    const sim_feedback *options = &ue->setup->sim.feedback;
    const bool ack = pdsch->results[block] == LTECSI_HARQ_ACK;
    const uint64_t occasion =
        ((uint64_t)pdsch->sent * LTECSI_MAX_CELLS + pdsch->cell) * LTECSI_MAX_CODEWORDS + block;
    return ack != happens(ue, STREAM_HARQ_ERRORS, ack ? options->ack_to_nack : options->nack_to_ack,
                          occasion);
}

static bool is_lost(const ack_path_subframe *subframe, const ltecsi_uplink *contents)
{
    const terminal *ue = subframe->ue;
    return contents->measurement_gap ||
           happens(ue, STREAM_HARQ_LOSS, ue->setup->sim.feedback.harq_loss,
                   (uint64_t)subframe->tti);
}

static bool takes_noise_for_ack(const ack_path_subframe *subframe)
{
    const terminal *ue = subframe->ue;
    return happens(ue, STREAM_FALSE_ALARMS, ue->setup->sim.feedback.dtx_to_ack,
                   (uint64_t)subframe->tti);
}

static bool has_a_failure(const ack_path_subframe *subframe)
{
    bool failed = false;
    for (const ack_path_pdsch *pdsch = subframe->first; pdsch; pdsch = pdsch->next) {
        for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
            failed =
                failed || (pdsch->dci.blocks[b].enabled && pdsch->results[b] != LTECSI_HARQ_ACK);
        }
    }
    return failed;
}

/* Counts where the eNB's view differs from the truth, and tells the checker of that view. */
static void note_results(const ack_path_subframe *subframe, const ack_path_pdsch *pdsch,
                         const ltecsi_harq_result heard[LTECSI_MAX_CODEWORDS], bool hidden)
{
    downlink_tally wrong = {0};
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (!pdsch->dci.blocks[b].enabled) {
            continue;
        }
        const bool decoded = pdsch->results[b] == LTECSI_HARQ_ACK;
        if (decoded && heard[b] != LTECSI_HARQ_ACK) {
            const bool intact = conveys_ack(subframe->ue, pdsch, b);
            ++*(hidden && intact ? &wrong.bundled_acks : &wrong.lost_acks);
        }
        wrong.false_acks += !decoded && heard[b] == LTECSI_HARQ_ACK;
        wrong.false_nacks += !pdsch->found && heard[b] == LTECSI_HARQ_NACK;
    }
    tally_add_downlink(&subframe->ue->downlink, &wrong);
    tally_add_downlink(pdsch->cell_tally, &wrong);
    checker_feedback(subframe->check, rnti_of(subframe), pdsch->cell, pdsch->sent, heard);
}

static void deliver_by_grant(const ack_path_subframe *subframe, const ltecsi_uplink *contents)
{
    const bool lost = is_lost(subframe, contents);
    for (const ack_path_pdsch *pdsch = subframe->first; pdsch; pdsch = pdsch->next) {
        ltecsi_harq_result heard[LTECSI_MAX_CODEWORDS] = {LTECSI_HARQ_DTX, LTECSI_HARQ_DTX};
        for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
            if (pdsch->dci.blocks[b].enabled && pdsch->found && !lost) {
                heard[b] = conveys_ack(subframe->ue, pdsch, b) ? LTECSI_HARQ_ACK : LTECSI_HARQ_NACK;
            } else if (pdsch->dci.blocks[b].enabled && takes_noise_for_ack(subframe)) {
                heard[b] = LTECSI_HARQ_ACK;
            }
        }
        /* It refuses a result that it has stopped waiting for, which is no fault. */
        (void)ltecsi_sched_feedback(subframe->enb, rnti_of(subframe), pdsch->cell, pdsch->sent,
                                    heard);
        note_results(subframe, pdsch, heard, false);
    }
}

/* The UE decides by what it has received, and by its own memory of its CSI. */
static ue_ack_occasion occasion_of(const ack_path_subframe *subframe, const ue_window *window,
                                   ltecsi_uplink contents)
{
    const terminal *ue = subframe->ue;
    const ltecsi_ue_config *config = &ue->setup->config;
    ue_ack_occasion occasion = {.uplink_dai = subframe->uplink_dai};
    /* With simultaneousPUCCH-PUSCH the HARQ-ACK stays on the PUCCH: TS 36.213 10.1. */
    if (contents.pusch && !config->pucch.simultaneous_pusch) {
        for (uint32_t i = 0; i <= config->n_scells; i++) {
            const ltecsi_serving_cell_config *serving = terminal_nth_cell(config, i);
            if (serving->scell_index == contents.pusch_serving_cell) {
                occasion.pusch = &subframe->cells[serving->cell];
            }
        }
        return occasion;
    }
    ue_describe_harq_ack(window, &contents);
    contents.drx_inactive = ue->drx && !ue_drx_sends_csi(ue->drx, subframe->tti);
    ltecsi_expectation csi;
    if (ltecsi_csi_expect(subframe->ue_memory, config->rnti, subframe->tti, &contents, &csi) ==
            LTECSI_OK &&
        csi.channel == LTECSI_CHANNEL_PUCCH) {
        occasion.csi_format = csi.pucch_format;
        occasion.csi_bits = csi.cqi_bits;
    }
    return occasion;
}

/* If `failed` is not NULL, the UE answers as if it had not decoded that PDSCH. */
static void form_answer(const ack_path_subframe *subframe, const ltecsi_uplink *contents,
                        const ack_path_pdsch *failed, ue_answer *sent)
{
    const terminal *ue = subframe->ue;
    ue_window window;
    ue_window_open(&window, &ue->setup->config, subframe->cells, subframe->tti);
    for (const ack_path_pdsch *pdsch = subframe->first; pdsch; pdsch = pdsch->next) {
        if (pdsch->found) {
            const bool acks[] = {pdsch != failed && conveys_ack(ue, pdsch, 0),
                                 pdsch != failed && conveys_ack(ue, pdsch, 1)};
            ue_window_add(&window, pdsch->cell, pdsch->sent, &pdsch->dci, pdsch->first_cce, acks);
        }
    }
    const ue_ack_occasion occasion = occasion_of(subframe, &window, *contents);
    ue_answer_window(&window, &occasion, sent);
}

/* Whether the format hides the PDSCH's ACK. It may share its result with a block that failed, and
 * Table 10.1.3-4 of TS 36.213 even has one answer for several outcomes. */
static bool is_hidden(const ack_path_subframe *subframe, const ltecsi_uplink *contents,
                      const ack_path_pdsch *pdsch, const ltecsi_ack_result *result)
{
    if (result->results[0] == pdsch->results[0] && result->results[1] == pdsch->results[1]) {
        return false;
    }
    if (result->bundled_blocks > 1 && has_a_failure(subframe)) {
        return true;
    }
    ue_answer sent, otherwise;
    form_answer(subframe, contents, NULL, &sent);
    form_answer(subframe, contents, pdsch, &otherwise);
    return sent.index == otherwise.index && sent.n_bits == otherwise.n_bits &&
           memcmp(sent.bits, otherwise.bits, sent.n_bits * sizeof sent.bits[0]) == 0;
}

static bool is_format_1(ltecsi_pucch_format format)
{
    return format == LTECSI_PUCCH_1A || format == LTECSI_PUCCH_1B;
}

/* Whether a PHY that listens here detects the answer. Formats 1a and 1b share their resources, and
 * one bit is sent as two equal ones would be. The same holds for formats 2a and 2b. */
static bool detects(const ltecsi_ack_expectation *expected, const ltecsi_ack_resource *resource,
                    const ue_answer *sent)
{
    if (sent->place == LTECSI_ACK_NOWHERE || sent->place != resource->place) {
        return false;
    }
    if (sent->place == LTECSI_ACK_ON_PUSCH) {
        return sent->n_bits == resource->n_bits && sent->n_bundled % 4 == expected->n_bundled % 4U;
    }
    if (sent->place == LTECSI_ACK_ON_CSI && resource->n_bits <= 2) {
        return resource->format < LTECSI_PUCCH_3 ? sent->format < LTECSI_PUCCH_3
                                                 : sent->format == resource->format;
    }
    if (sent->place == LTECSI_ACK_ON_PUCCH && sent->index != resource->index) {
        return false;
    }
    return is_format_1(sent->format)
               ? is_format_1(resource->format)
               : sent->format == resource->format && sent->n_bits == resource->n_bits;
}

/* Fills in the resource and the bits, which go into `bytes`. */
static void listen(const ack_path_subframe *subframe, const ltecsi_ack_expectation *expected,
                   ltecsi_ack_indication *heard, uint8_t bytes[LTECSI_MAX_ACK_BYTES])
{
    ue_answer sent;
    form_answer(subframe, &heard->uplink, NULL, &sent);
    const bool lost = is_lost(subframe, &heard->uplink);
    uint32_t at = 0;
    while (at < expected->n_resources &&
           (lost || !detects(expected, &expected->resources[at], &sent))) {
        at++;
    }
    if (at == expected->n_resources) {
        if (!takes_noise_for_ack(subframe)) {
            return;
        }
        at = 0;
        while (at + 1 < expected->n_resources &&
               expected->resources[at].place == LTECSI_ACK_NOWHERE) {
            at++;
        }
        sent.n_bits = 1;
        sent.bits[0] = true;
    }
    heard->resource = (uint8_t)at;
    heard->bits = (ltecsi_bits){.bytes = bytes, .n_bits = expected->resources[at].n_bits};
    for (uint32_t i = 0; i < heard->bits.n_bits; i++) {
        bytes[i / 8] |= (uint8_t)(sent.bits[i % sent.n_bits] << (7 - i % 8));
    }
}

/* False if the library cannot read this UE's bits. */
static bool deliver_raw(const ack_path_subframe *subframe, ltecsi_uplink *contents)
{
    ltecsi_ack_indication heard = {
        .rnti = rnti_of(subframe), .tti = subframe->tti, .uplink = *contents};
    /* A PHY that finds no PUSCH looks at the PUCCH. */
    if (subframe->missed_grant) {
        heard.uplink = (ltecsi_uplink){.measurement_gap = contents->measurement_gap};
    }
    ltecsi_ack_expectation expected;
    if (ltecsi_harq_ack_expect(subframe->enb, heard.rnti, heard.tti, &heard.uplink, &expected,
                               NULL) != LTECSI_OK) {
        return false;
    }
    if (!subframe->missed_grant) {
        *contents = expected.uplink;
    }
    uint8_t bytes[LTECSI_MAX_ACK_BYTES] = {0};
    ltecsi_ack_results decoded;
    if (expected.n_resources > 0) {
        listen(subframe, &expected, &heard, bytes);
    }
    if (ltecsi_harq_ack_receive(subframe->enb, &heard, &decoded) != LTECSI_OK) {
        decoded.n_results = 0;
    }
    for (const ack_path_pdsch *pdsch = subframe->first; pdsch; pdsch = pdsch->next) {
        ltecsi_ack_result result = {.results = {LTECSI_HARQ_DTX, LTECSI_HARQ_DTX}};
        for (uint32_t i = 0; i < decoded.n_results; i++) {
            if (decoded.results[i].cell == pdsch->cell && decoded.results[i].sent == pdsch->sent) {
                result = decoded.results[i];
            }
        }
        note_results(subframe, pdsch, result.results,
                     is_hidden(subframe, &heard.uplink, pdsch, &result));
    }
    return true;
}

void ack_path_deliver(const ack_path_subframe *subframe, ltecsi_uplink *contents)
{
    if (subframe->ue->setup->sim.feedback.per_grant || !deliver_raw(subframe, contents)) {
        deliver_by_grant(subframe, contents);
    }
}
