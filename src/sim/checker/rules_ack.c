/* Whether the UE can answer an assignment: its DAI, its PUCCH resource and its format's capacity.
 */
#include "sim/checker/frame.h"
#include "sim/checker/review.h"

#include <string.h>

enum {
    SELECTION_SUBFRAMES = 4, /* of one cell */
    FORMAT_3_ASSIGNMENTS = 21
};

static bool has_two_blocks(const checker_carrier *carrier)
{
    const uint32_t mode = carrier->config.transmission_mode;
    return mode == 3 || mode == 4 || mode >= 8;
}

static checker_answers *answers_in(const checker_review *review, ltecsi_tti feedback_tti)
{
    checker_cell *pcell = &review->check->cells[review->ue->profile->carriers[0].config.cell];
    checker_answers *answers = &pcell->answers[feedback_tti % CHECKER_ANSWER_TTIS];
    if (answers->tti != feedback_tti) {
        answers->tti = feedback_tti;
        answers->count = 0;
    }
    return answers;
}

/* TS 36.213 Table 10.1.2.2.1-2: the second list serves an SCell with two responses or more. */
static uint32_t lists_in_use(const checker *check, const checker_profile *profile, ltecsi_tti tti)
{
    if (profile->harq_ack.n_channel_selection == 0 || profile->n_carriers < 2) {
        return 0;
    }
    const ltecsi_cell_config *pcell = &check->cells[profile->carriers[0].config.cell].config;
    const uint8_t *set = checker_association_set(pcell, pcell, tti);
    return has_two_blocks(&profile->carriers[1]) || (set[0] && set[1]) ? 2 : 1;
}

/* Two UEs with format 5 may share a PRB under different cover codes. */
static bool share_prbs(ltecsi_wide_resource one, ltecsi_wide_resource other)
{
    if (one.n_prbs == 0 && other.n_prbs == 0) {
        return one.first_prb == other.first_prb && one.cdm_index == other.cdm_index;
    }
    const int one_last = one.first_prb + (one.n_prbs ? one.n_prbs - 1 : 0);
    const int other_last = other.first_prb + (other.n_prbs ? other.n_prbs - 1 : 0);
    return one_last >= other.first_prb && other_last >= one.first_prb;
}

static bool collides(const checker_review *review, uint32_t tpc, const checker_answer *other,
                     ltecsi_tti tti)
{
    const checker_profile *my_profile = review->ue->profile;
    const checker_profile *its_profile = review->check->ues[other->rnti]->profile;
    const ltecsi_harq_ack_config *mine = &my_profile->harq_ack, *its = &its_profile->harq_ack;
    bool shared =
        (mine->n_format3 && its->n_format3 && mine->format3[tpc] == its->format3[other->tpc]) ||
        (mine->n_format45 && its->n_format45 &&
         share_prbs(mine->format45[tpc], its->format45[other->tpc]));
    for (uint32_t i = 0; i < lists_in_use(review->check, my_profile, tti); i++) {
        for (uint32_t j = 0; j < lists_in_use(review->check, its_profile, tti); j++) {
            shared =
                shared || mine->channel_selection[i][tpc] == its->channel_selection[j][other->tpc];
        }
    }
    return shared;
}

/* TS 36.213 10.1.2.2 and 10.1.3.2 */
static void review_indicator(checker_review *review, const checker_answer *added,
                             const checker_answers *answers)
{
    const ltecsi_harq_ack_config *lists = &review->ue->profile->harq_ack;
    const uint32_t count = lists->n_channel_selection + lists->n_format3;
    if (added->tpc >= count) {
        checker_fault(review, CHECKER_HARQ_RESOURCE,
                      "the TPC field names resource %u of the UE's %u (TS 36.213 10.1.2.2)",
                      added->tpc + 1, count);
        return;
    }
    for (const checker_answer *other = answers->of; other < answers->of + answers->count; other++) {
        if (other->names_resource && other->rnti == added->rnti && other->tpc != added->tpc) {
            checker_fault(review, CHECKER_HARQ_RESOURCE,
                          "the TPC field is %u, but was %u in the same window (TS 36.213 10.1.3.2)",
                          added->tpc, other->tpc);
        } else if (other->names_resource && other->rnti != added->rnti &&
                   collides(review, added->tpc, other, answers->tti)) {
            checker_fault(review, CHECKER_HARQ_RESOURCE,
                          "RNTI %u answers on the same PUCCH resource in TTI %lld", other->rnti,
                          (long long)answers->tti);
        }
    }
}

/* Even with spatial bundling, each assignment takes a response. */
static void review_capacity(checker_review *review, const checker_answer *added,
                            const checker_answers *answers)
{
    const checker_profile *profile = review->ue->profile;
    uint32_t on_cell = 1;
    uint32_t on_all = 1;
    for (const checker_answer *other = answers->of; other < answers->of + answers->count; other++) {
        on_all += other->rnti == added->rnti;
        on_cell += other->rnti == added->rnti && other->cell == added->cell;
    }
    if (profile->harq_ack.n_channel_selection != 0 && on_cell > SELECTION_SUBFRAMES) {
        checker_fault(review, CHECKER_HARQ_RESOURCE,
                      "channel selection cannot answer %u subframes of a cell (TS 36.213 10.1.3.2)",
                      on_cell);
    } else if (profile->harq_ack.n_format3 != 0 && profile->harq_ack.n_format45 == 0 &&
               on_all > FORMAT_3_ASSIGNMENTS) {
        checker_fault(review, CHECKER_HARQ_RESOURCE,
                      "format 3 cannot answer %u assignments (TS 36.212 5.2.3.1)", on_all);
    }
}

/* TS 36.213 7.3.2.1 and Table 7.3-X. Returns how many DCIs came before it in its window. */
static uint32_t review_dai(checker_review *review, uint32_t dai, ltecsi_tti feedback_tti)
{
    checker_window *window = &review->carrier->history.window;
    if (window->feedback_tti != feedback_tti) {
        *window = (checker_window){.feedback_tti = feedback_tti};
    }
    if (checker_dai_applies(review->pcell, &review->cell->config) &&
        dai != window->assignments % 4) {
        checker_fault(review, CHECKER_HARQ_TIMING,
                      "assignment %u of its window has DAI field %u (TS 36.213 Table 7.3-X)",
                      window->assignments + 1, dai);
    }
    return window->assignments++;
}

void checker_review_answer(checker_review *review, uint16_t rnti, uint32_t dai, uint32_t tpc,
                           ltecsi_tti feedback_tti)
{
    const ltecsi_harq_ack_config *lists = &review->ue->profile->harq_ack;
    const uint32_t earlier = review_dai(review, dai, feedback_tti);
    /* Without a list of resources, the TPC field is the host's to fill in. */
    if (lists->n_channel_selection == 0 && lists->n_format3 == 0) {
        return;
    }
    const checker_answer added = {
        .rnti = rnti,
        .cell = review->subframe->cell,
        .sent = review->subframe->tti,
        .tpc = (uint8_t)tpc,
        .names_resource =
            review->carrier->config.scell_index != 0 || (lists->n_format3 != 0 && earlier > 0),
    };
    checker_answers *answers = answers_in(review, feedback_tti);
    review_capacity(review, &added, answers);
    if (added.names_resource) {
        review_indicator(review, &added, answers);
    }
    if (answers->count < CHECKER_MAX_ANSWERS) {
        answers->of[answers->count++] = added;
    }
}

/* TS 36.213 10.1.2.2.1 and 10.1.3.2.1 */
void checker_review_next_cce(checker_review *review, const ltecsi_schedule *schedule)
{
    const checker_profile *profile = review->ue->profile;
    const ltecsi_grant *grant = review->grant;
    if (profile->harq_ack.n_channel_selection == 0 || profile->n_carriers != 2 ||
        review->carrier != profile->carriers || !has_two_blocks(review->carrier)) {
        return;
    }
    const ltecsi_cell_config *scell =
        &review->check->cells[profile->carriers[1].config.cell].config;
    const uint8_t *primary =
        checker_association_set(review->pcell, review->pcell, grant->feedback_tti);
    const uint8_t *secondary = checker_association_set(review->pcell, scell, grant->feedback_tti);
    if (strlen((const char *)primary) > 1 || strlen((const char *)secondary) > 1 ||
        (review->pcell->duplex == LTECSI_FDD && scell->duplex == LTECSI_TDD &&
         checker_subframe_at(scell, review->subframe->tti) != CHECKER_DOWNLINK)) {
        return;
    }
    for (const ltecsi_grant *other = schedule->grants;
         other < schedule->grants + schedule->n_grants; other++) {
        if (other->pdcch.first_cce == grant->pdcch.first_cce + 1) {
            checker_fault(review, CHECKER_HARQ_RESOURCE,
                          "it may answer on the resource of CCE %u, where the DCI of RNTI %u "
                          "starts (TS 36.213 10.1.2.2.1)",
                          other->pdcch.first_cce, other->transmission.rnti);
        }
    }
}

void checker_forget_answers(checker *check, uint16_t rnti, uint32_t cell, ltecsi_tti sent)
{
    const checker_profile *profile = check->ues[rnti]->profile;
    checker_answers *ring = check->cells[profile->carriers[0].config.cell].answers;
    for (checker_answers *answers = ring; answers < ring + CHECKER_ANSWER_TTIS; answers++) {
        uint32_t kept = 0;
        for (const checker_answer *each = answers->of; each < answers->of + answers->count;
             each++) {
            if (each->rnti != rnti ||
                (sent != LTECSI_NEVER && (each->cell != cell || each->sent != sent))) {
                answers->of[kept++] = *each;
            }
        }
        answers->count = kept;
    }
}

uint32_t checker_assign(checker *check, const ltecsi_assignment *assignment,
                        const ltecsi_assignment_fields *fields)
{
    const uint64_t before = check->findings.illegal;
    const ltecsi_subframe subframe = {.cell = assignment->cell, .tti = assignment->tti};
    checker_review review = {
        .check = check, .subframe = &subframe, .ue = check->ues[assignment->rnti]};
    review.carrier = review.ue ? checker_carrier_on(review.ue->profile, assignment->cell) : NULL;
    if (!review.carrier) {
        return 0;
    }
    review.cell = &check->cells[assignment->cell];
    review.pcell = &check->cells[review.ue->profile->carriers[0].config.cell].config;
    review.carrier->history.assigned_until = assignment->tti + 1;
    if (assignment->kind != LTECSI_ASSIGN_SPS_PDSCH) {
        const uint32_t delay =
            checker_harq_delay(review.pcell, &review.cell->config, assignment->tti);
        checker_review_answer(&review, assignment->rnti, fields->dai, fields->tpc,
                              assignment->tti + delay);
    }
    return (uint32_t)(check->findings.illegal - before);
}
