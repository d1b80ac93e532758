/* A policy and a link adapter of the host's own, which answer with any numbers at all. */
#include "fuzz/api.h"

#include <math.h>
#include <string.h>

static void take_wild(api_host *h)
{
    static const float values[] = {1,      2,     12,    0,      -1,       40,        1e-44F,
                                   1e-30F, 1e30F, 3e38F, -3e38F, INFINITY, -INFINITY, NAN};
    for (uint32_t i = 0; i < COUNT_OF(h->wild); i++) {
        h->wild[i] = values[take_below(&h->in, COUNT_OF(values))];
    }
}

static void weigh(void *context, const ltecsi_candidates *ues, float *weights, uint32_t *bytes)
{
    const api_host *h = context;
    REQUIRE(!ltecsi_candidate_state(ues, ues->count));
    for (uint32_t i = 0; i < ues->count; i++) {
        float rates[LTECSI_MAX_RBGS];
        ltecsi_bearer_state bearer;
        REQUIRE(ues->bearers[i] != 0 && ues->bytes[i] != 0 && ltecsi_candidate_state(ues, i));
        REQUIRE(isfinite(ues->bits_per_re[i]) && isfinite(ues->average_bits[i]) &&
                ues->waited_ms[i] >= 0 && ues->head_delay_ms[i] >= 0);
        REQUIRE(ltecsi_candidate_bearer(ues, i, __builtin_ctz(ues->bearers[i]), &bearer) ==
                    LTECSI_OK &&
                isfinite(bearer.lag_bytes));
        REQUIRE(ltecsi_candidate_rbg_rates(ues, i, rates) == LTECSI_OK && isfinite(rates[0]));
        weights[i] = h->wild[ues->rnti[i] % COUNT_OF(h->wild)];
        if (ues->tti % 2 != 0) {
            memcpy(&bytes[i], &h->wild[ues->tti / 2 % COUNT_OF(h->wild)], sizeof *bytes);
        }
    }
}

static void start_ue(void *context, void *state, uint16_t rnti)
{
    REQUIRE(*(uint16_t *)state == 0);
    *(uint16_t *)state = rnti;
    ((api_host *)context)->started++;
}

static void stop_ue(void *context, void *state, uint16_t rnti)
{
    REQUIRE(*(uint16_t *)state == rnti);
    *(uint16_t *)state = 0;
    ((api_host *)context)->started--;
}

static void take_notice(void *context, void *state, const ltecsi_policy_notice *notice)
{
    (void)context;
    REQUIRE(*(uint16_t *)state == notice->rnti && notice->n_prbs <= LTECSI_MAX_PRBS);
}

void api_take_policy(api_host *h, ltecsi_policy_ops *ops)
{
    const uint32_t flags = take_byte(&h->in);
    const uint32_t state_bytes = take_number(&h->in, 16);
    *ops = (ltecsi_policy_ops){
        .ue_state_bytes = state_bytes > sizeof(uint16_t) ? state_bytes : sizeof(uint16_t),
        .weighs_prbs = flags & 1,
        .keeps_qos = flags & 2,
        .restarts_averages = flags & 4,
        .weigh = ARG(h, 4, weigh),
        .start_ue = start_ue,
        .stop_ue = stop_ue,
        .granted = flags & 8 ? NULL : take_notice,
        .taken_back = flags & 16 ? NULL : take_notice,
        .result = flags & 32 ? NULL : take_notice,
        .spare = {flags == 0xFF},
    };
    take_wild(h);
}

static const float *wild_of(const ltecsi_link_options *options)
{
    return ((const api_host *)options->adapter_context)->wild;
}

/* It fills all of its state, so that the sanitizer or a later call finds a lack of room. */
static void on_csi(void *state, const ltecsi_link_options *options, const ltecsi_adapter_link *link)
{
    const ltecsi_adapter_csi csi = ltecsi_adapter_get_csi(link);
    REQUIRE(csi.has_csi && isfinite(csi.sinr_db[0]));
    const api_host *h = options->adapter_context;
    if (h->adapter_bytes != 0) {
        memset(state, 0xFF, h->adapter_bytes);
    }
}

static void forecast(const void *state, const ltecsi_link_options *options,
                     const ltecsi_adapter_link *link, ltecsi_adapter_forecast *answer)
{
    (void)state;
    (void)link;
    answer->subband_trust = wild_of(options)[0];
    answer->subband_variance = wild_of(options)[1];
}

static void estimate(const void *state, const ltecsi_link_options *options,
                     const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                     ltecsi_adapter_estimate *answer)
{
    (void)state;
    const float *wild = wild_of(options);
    answer->sinr_db = ltecsi_adapter_reported_db(link, query) + wild[query->codeword];
    answer->offset_db = wild[1];
    answer->variance = wild[2];
    answer->margin_db = wild[3];
}

static ltecsi_adapter_mcs pick(const void *state, const ltecsi_link_options *options,
                               const ltecsi_adapter_link *link,
                               const ltecsi_adapter_request *request)
{
    (void)state;
    (void)link;
    const float *wild = wild_of(options);
    ltecsi_adapter_mcs picked = ltecsi_adapter_highest_mcs(request, wild[2]);
    REQUIRE(picked.mcs < 0 ||
            ltecsi_adapter_mcs_at(request, picked.mcs).tbs_bits == picked.tbs_bits);
    if (!(wild[3] > 0)) {
        memcpy(&picked.mcs, &wild[0], sizeof picked.mcs);
    }
    return picked;
}

static void set_adapter(api_host *h)
{
    const uint32_t flags = take_byte(&h->in);
    take_wild(h);
    const ltecsi_adapter_ops own = {
        .state_bytes = take_number(&h->in, LTECSI_MAX_ADAPTER_STATE_BYTES + 2),
        .single_layer_advantage = flags & 1 ? h->wild[0] : 0,
        .tries_diversity = flags & 2,
        .on_csi = flags & 4 ? NULL : on_csi,
        .forecast = flags & 8 ? NULL : forecast,
        .estimate = flags & 16 ? NULL : estimate,
        .pick = flags & 32 ? NULL : pick,
        .spare = {flags == 0x7F},
    };
    const ltecsi_adapter_ops *ops =
        flags & 128 ? ltecsi_adapter_builtin(take_number(&h->in, LTECSI_ADAPTER_CUSTOM + 1)) : &own;
    const ltecsi_link_options options = {
        .adapter = LTECSI_ADAPTER_CUSTOM, .adapter_ops = ARG(h, 3, ops), .adapter_context = h};
    /* The call shows the new adapter each UE's last CQI. */
    const uint32_t before = h->adapter_bytes;
    h->adapter_bytes = own.state_bytes;
    if (!EXPLAINED(h, ltecsi_link_configure(ENB(h), ARG(h, 2, &options), &h->error))) {
        h->adapter_bytes = before;
    }
}

static void set_policy(api_host *h)
{
    ltecsi_policy_ops ops;
    api_take_policy(h, &ops);
    const ltecsi_sched_options options = {.policy = LTECSI_POLICY_CUSTOM,
                                          .policy_ops = ARG(h, 3, &ops),
                                          .policy_context = h,
                                          .small_grants = take_one_in(&h->in, 2)};
    if (EXPLAINED(h, ltecsi_sched_configure(ENB(h), ARG(h, 2, &options), &h->error))) {
        checker_configure(h->check, &options);
    }
}

static void tell_sent(api_host *h)
{
    ltecsi_transmission sent = h->chosen;
    sent.rnti = api_take_rnti(h);
    sent.cell = api_take_cell(h);
    CALL(h, ltecsi_link_sent(ENB(h), ARG(h, 2, &sent)));
}

void api_step_tables(api_host *h)
{
    static api_step *const steps[] = {set_policy, set_adapter, tell_sent};
    steps[take_below(&h->in, COUNT_OF(steps))](h);
}
