/* The calls of sched.h, one at a time or as a host makes them, with every grant checked. */
#include "fuzz/api.h"

#include <math.h>

enum {
    MOST_TTIS = 12,
    MOST_LISTED = 4
};

void api_take_results(api_host *h, ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    for (uint32_t i = 0; i < LTECSI_MAX_CODEWORDS; i++) {
        results[i] = (uint32_t)take_number(
            &h->in, (h->all_calls ? LTECSI_HARQ_NACK_OR_DTX : LTECSI_HARQ_NACK) + 1);
    }
}

uint32_t api_take_bytes(api_host *h)
{
    return take_number(&h->in, take_one_in(&h->in, 2) ? 65536 : 240);
}

ltecsi_bearer_qos api_take_qos(api_host *h)
{
    ltecsi_bearer_qos qos = {.priority = take_below(&h->in, 17)};
    qos.guaranteed_kbps = take_number(&h->in, 200);
    qos.delay_budget_ms = take_number(&h->in, 200);
    if (h->all_calls) {
        const ltecsi_ue_qos limits = api_take_ue_qos(h);
        qos.max_kbps = limits.max_kbps;
        qos.slice = limits.slice;
    }
    DAMAGE(&h->in, qos);
    return qos;
}

static void weigh(void *context, const ltecsi_contenders *contenders, float *weights)
{
    const api_host *h = context;
    for (uint32_t i = 0; i < contenders->count; i++) {
        REQUIRE(isfinite(contenders->bits_per_re[i]) && isfinite(contenders->average_bits[i]));
        weights[i] = h->weights[contenders->rnti[i] % COUNT_OF(h->weights)];
    }
}

static void configure(api_host *h)
{
    static const float weights[] = {1, 2, 0, -1, 1e-44F, 1e-30F, 1e30F, 3e38F, INFINITY, NAN};
    ltecsi_sched_options options = {.policy = take_below(&h->in, LTECSI_POLICY_CUSTOM + 1)};
    const uint32_t flags = take_byte(&h->in);
    options.fairness = (float)take_below(&h->in, 17) / 2;
    DAMAGE(&h->in, options);
    options.weigh = options.policy == LTECSI_POLICY_CUSTOM ? ARG(h, 3, weigh) : NULL;
    options.weigh_context = options.policy_context = h;
    options.policy_ops = NULL;
    ltecsi_policy_ops ops;
    if (h->all_calls && flags & 128) {
        api_take_policy(h, &ops);
        options.policy_ops = &ops;
        options.policy = take_one_in(&h->in, 8) ? options.policy : LTECSI_POLICY_CUSTOM;
        options.weigh = take_one_in(&h->in, 8) ? options.weigh : NULL;
    }
    options.host_pdcch = flags & 1;
    options.host_harq = flags & 2;
    options.retransmit_alone = flags & 4;
    options.retransmit_in_full = flags & 8;
    options.serve_out_of_range = flags & 16;
    options.multi_user = flags & 32;
    options.small_grants = flags & 64;
    for (uint32_t i = 0; options.weigh && i < COUNT_OF(h->weights); i++) {
        h->weights[i] = weights[take_below(&h->in, COUNT_OF(weights))];
    }
    if (EXPLAINED(h, ltecsi_sched_configure(ENB(h), ARG(h, 2, &options), &h->error))) {
        checker_configure(h->check, &options);
    }
}

static void run(api_host *h, const ltecsi_subframe *asked)
{
    ltecsi_schedule schedule;
    if (!CALL(h, ltecsi_sched_run(ENB(h), ARG(h, 2, asked), ARG(h, 3, &schedule)))) {
        return;
    }
    REQUIRE(schedule.n_grants <= LTECSI_MAX_GRANTS);
    if (h->checked && checker_schedule(h->check, asked, &schedule) > 0) {
        const checker_findings *findings = checker_get_findings(h->check);
        for (uint32_t cause = 0; cause < CHECKER_CAUSES; cause++) {
            if (findings->by_cause[cause] > 0 && !(h->drx_told && cause == CHECKER_NOT_LISTENING)) {
                FAIL("%s", findings->first_by_cause[cause]);
            }
        }
    }
    for (uint32_t i = 0; i < schedule.n_grants; i++) {
        h->granted = schedule.grants[i];
        h->sent[h->n_sent++ % API_MAX_SENT] = (struct api_sent){
            h->granted.transmission.rnti, asked->cell, asked->tti, h->granted.feedback_tti};
    }
    h->now = asked->tti > h->now ? asked->tti : h->now;
}

static void run_any_subframe(api_host *h)
{
    ltecsi_subframe asked = {.cell = api_take_cell(h)};
    asked.tti = api_take_tti(h);
    asked.cfi = take_below(&h->in, 4);
    take_damage(&h->in, &asked, offsetof(ltecsi_subframe, unavailable));
    MEND_BOOL(asked.blank);
    uint16_t unavailable[MOST_LISTED];
    ltecsi_host_dci dcis[LTECSI_MAX_HOST_DCIS + 1];
    asked.unavailable = ARG(h, 4, unavailable);
    asked.dcis = ARG(h, 4, dcis);
    asked.n_unavailable = take_below(&h->in, MOST_LISTED + 1);
    asked.n_dcis = take_below(&h->in, take_one_in(&h->in, 8) ? COUNT_OF(dcis) + 1 : MOST_LISTED);
    for (uint32_t i = 0; i < asked.n_unavailable; i++) {
        unavailable[i] = api_take_rnti(h);
    }
    for (uint32_t i = 0; i < asked.n_dcis; i++) {
        const uint32_t kind = take_byte(&h->in);
        dcis[i] = (ltecsi_host_dci){api_take_rnti(h), kind & 16, kind < 128 ? 0 : kind % 16};
    }
    run(h, &asked);
}

static void answer(api_host *h, uint16_t rnti, uint32_t cell, ltecsi_tti tti)
{
    ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
    api_take_results(h, results);
    if (CALL(h, ltecsi_sched_feedback(ENB(h), rnti, cell, tti, ARG(h, 2, results)))) {
        checker_feedback(h->check, rnti, cell, tti, results);
    }
}

static void answer_any_grant(api_host *h)
{
    struct api_sent sent = h->sent[(h->n_sent - 1 - take_byte(&h->in)) % API_MAX_SENT];
    DAMAGE(&h->in, sent);
    answer(h, sent.rnti, sent.cell, sent.tti);
}

void api_step_ttis(api_host *h)
{
    for (uint32_t count = 1 + take_below(&h->in, MOST_TTIS); count > 0; count--) {
        uint16_t due[API_MAX_UES];
        const size_t n_due = ltecsi_csi_due(h->enb, h->now, due, COUNT_OF(due));
        for (size_t i = 0; i < n_due; i++) {
            api_receive(h, due[i], h->now);
        }
        for (struct api_sent *sent = h->sent; sent < h->sent + API_MAX_SENT; sent++) {
            if (sent->rnti != 0 && sent->feedback_tti == h->now) {
                answer(h, sent->rnti, sent->cell, sent->tti);
            }
        }
        h->now++;
        for (uint32_t cell = 0; cell < h->n_cells; cell++) {
            run(h, &(ltecsi_subframe){.cell = cell, .tti = h->now});
        }
    }
}

static void take_back(api_host *h)
{
    const bool last = !take_one_in(&h->in, 4);
    const uint16_t rnti = last ? h->granted.transmission.rnti : api_take_rnti(h);
    const uint32_t cell = last ? h->granted.transmission.cell : api_take_cell(h);
    const ltecsi_block *blocks = h->granted.transmission.blocks;
    ltecsi_amendment sent = {.blocks = {{blocks[0].tbs_bits / 2, blocks[0].mcs}}};
    DAMAGE(&h->in, sent);
    if (take_one_in(&h->in, 2) ? CALL(h, ltecsi_sched_amend(ENB(h), rnti, cell, ARG(h, 2, &sent)))
                               : CALL(h, ltecsi_sched_refuse(ENB(h), rnti, cell))) {
        checker_refuse(h->check, rnti, cell);
    }
}

static void fill_bearer(api_host *h)
{
    const uint16_t rnti = api_take_rnti(h);
    const uint32_t bearer = take_number(&h->in, LTECSI_MAX_BEARERS);
    const uint32_t bytes = api_take_bytes(h);
    const ltecsi_tti oldest = take_one_in(&h->in, 2) ? api_take_tti(h) : LTECSI_NEVER;
    CALL(h, ltecsi_sched_set_buffer(ENB(h), rnti, bearer, bytes, oldest));
    if (take_one_in(&h->in, 2)) {
        const ltecsi_bearer_qos qos = api_take_qos(h);
        EXPLAINED(h, ltecsi_sched_set_qos(ENB(h), rnti, bearer, ARG(h, 2, &qos), &h->error));
    }
}

static void hold_back(api_host *h)
{
    const uint16_t rnti = api_take_rnti(h);
    const uint32_t kind = take_below(&h->in, 4);
    if (kind == 0) {
        const ltecsi_tti from = api_take_tti(h);
        const ltecsi_tti until = api_take_tti(h);
        if (CALL(h, ltecsi_sched_set_sleep(ENB(h), rnti, from, until))) {
            checker_sleep(h->check, rnti, from, until);
        }
    } else if (kind == 1) {
        const uint32_t cell = api_take_cell(h);
        const uint32_t rbgs = take_bytes(&h->in, 4);
        if (CALL(h, ltecsi_sched_bar_rbgs(ENB(h), rnti, cell, rbgs))) {
            checker_bar_rbgs(h->check, rnti, cell, rbgs);
        }
    } else if (CALL(h, ltecsi_sched_set_fallback(ENB(h), rnti, kind == 2))) {
        checker_fallback(h->check, rnti, kind == 2);
    }
}

static void ask(api_host *h)
{
    const uint32_t cell = api_take_cell(h);
    const ltecsi_tti tti = api_take_tti(h);
    ltecsi_csi_wish wishes[2];
    const size_t budget = take_below(&h->in, COUNT_OF(wishes) + 1);
    REQUIRE(ltecsi_sched_csi_wanted(ENB(h), cell, tti, ARG(h, 2, wishes), budget) <= budget);

    ltecsi_periodic_need need = {.cell = cell, .period_ms = 5 << take_below(&h->in, 6)};
    need.ri_multiple = (1 << take_below(&h->in, 7)) / 2;
    need.n_resources = take_below(&h->in, 4);
    if (h->all_calls) {
        const ltecsi_drx_config drx =
            take_one_in(&h->in, 2) ? api_take_drx(h) : (ltecsi_drx_config){0};
        need.drx_cycle = drx.long_cycle;
        need.drx_start_offset = drx.start_offset;
        need.drx_on_duration = drx.on_duration_timer;
        need.gaps.period = 40 * take_below(&h->in, 3);
        need.gaps.offset = take_below(&h->in, need.gaps.period + 1U);
    }
    DAMAGE(&h->in, need);
    ltecsi_periodic_offer offer;
    EXPLAINED(h,
              ltecsi_sched_offer_periodic(ENB(h), ARG(h, 2, &need), ARG(h, 3, &offer), &h->error));
    const uint16_t rnti = api_take_rnti(h);
    ltecsi_sched_counters counters;
    CALL(h, ltecsi_sched_get_counters(ENB(h), rnti, ARG(h, 2, &counters)));
}

void api_step_sched(api_host *h)
{
    static api_step *const steps[] = {fill_bearer,      run_any_subframe, configure, take_back,
                                      answer_any_grant, hold_back,        ask};
    steps[take_below(&h->in, COUNT_OF(steps))](h);
}
