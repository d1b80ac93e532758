/* The calls of slices.h, and those that put UEs and bearers in slices and limit their rates. */
#include "fuzz/api.h"

#include <string.h>

enum {
    USUAL_SLICES = 4
};

ltecsi_ue_qos api_take_ue_qos(api_host *h)
{
    ltecsi_ue_qos qos = {.max_kbps = take_one_in(&h->in, 2) ? take_number(&h->in, 4000) : 0};
    qos.slice = take_number(&h->in, USUAL_SLICES);
    DAMAGE(&h->in, qos);
    return qos;
}

static void take_slice(api_host *h, ltecsi_slice *slice, const ltecsi_policy_ops *ops)
{
    *slice = (ltecsi_slice){.policy = take_below(&h->in, LTECSI_POLICY_CUSTOM + 1)};
    const uint32_t parts = take_byte(&h->in);
    slice->dedicated_percent = parts & 1 ? (float)take_below(&h->in, 51) : 0;
    slice->min_percent = parts & 2 ? slice->dedicated_percent + (float)take_below(&h->in, 51) : 0;
    slice->max_percent = parts & 4 ? slice->min_percent + (float)take_below(&h->in, 51) : 0;
    slice->id = parts & 8 ? take_number(&h->in, LTECSI_MAX_SLICES + 1) : 0;
    if (parts >= 0xF0) {
        memset(slice->name, '%', take_below(&h->in, sizeof slice->name + 1));
    }
    DAMAGE(&h->in, *slice);
    slice->policy_ops = slice->policy == LTECSI_POLICY_CUSTOM ? ARG(h, 3, ops) : NULL;
    slice->policy_context = h;
}

/* A list that the check refuses is not taken either. */
static void set_slices(api_host *h)
{
    ltecsi_slice slices[LTECSI_MAX_SLICES + 1];
    ltecsi_policy_ops ops;
    api_take_policy(h, &ops);
    const uint32_t count =
        take_below(&h->in, take_one_in(&h->in, 8) ? COUNT_OF(slices) + 1 : USUAL_SLICES + 1);
    for (uint32_t i = 0; i < count; i++) {
        take_slice(h, &slices[i], &ops);
    }
    const bool valid = EXPLAINED(h, ltecsi_slices_check(ARG(h, 2, slices), count, &h->error));
    const bool taken =
        EXPLAINED(h, ltecsi_sched_set_slices(ENB(h), ARG(h, 2, slices), count, &h->error));
    REQUIRE(valid || !taken);
}

static void set_ue_qos(api_host *h)
{
    const uint16_t rnti = api_take_rnti(h);
    const ltecsi_ue_qos qos = api_take_ue_qos(h);
    EXPLAINED(h, ltecsi_sched_set_ue_qos(ENB(h), rnti, ARG(h, 2, &qos), &h->error));
}

static void move_bearer(api_host *h)
{
    const uint16_t rnti = api_take_rnti(h);
    const uint32_t bearer = LTECSI_FIRST_DATA_BEARER + take_below(&h->in, 3);
    const ltecsi_bearer_qos qos = {.slice = take_number(&h->in, USUAL_SLICES)};
    EXPLAINED(h, ltecsi_sched_set_qos(ENB(h), rnti, bearer, ARG(h, 2, &qos), &h->error));
    CALL(h, ltecsi_sched_set_buffer(ENB(h), rnti, bearer, api_take_bytes(h), LTECSI_NEVER));
}

void api_step_slices(api_host *h)
{
    static api_step *const steps[] = {set_slices, set_ue_qos, move_bearer};
    steps[take_below(&h->in, COUNT_OF(steps))](h);
    const uint32_t id = take_number(&h->in, USUAL_SLICES);
    ltecsi_slice_counters counters;
    CALL(h, ltecsi_sched_get_slice_counters(ENB(h), id, ARG(h, 2, &counters)));
}
