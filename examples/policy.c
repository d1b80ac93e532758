/*
 * A scheduling policy of the host's own, for video: the UE whose frame has waited longest goes
 * first, unless its bits are much dearer than the others' or are often lost.
 */
#include <ltecsi/ltecsi.h>
#include <stdio.h>

/* The library keeps one for each UE. */
typedef struct viewer {
    float delivered; /* the part of its recent bytes that were acknowledged */
} viewer;

static void start(void *context, void *state, uint16_t rnti)
{
    (void)context;
    (void)rnti;
    ((viewer *)state)->delivered = 1;
}

static void learn(void *context, void *state, const ltecsi_policy_notice *notice)
{
    (void)context;
    viewer *ue = state;
    const float outcome = notice->acknowledged_bytes > notice->failed_bytes ? 1 : 0;
    ue->delivered += 0.02F * (outcome - ue->delivered);
}

/* The scheduler multiplies each weight by the UE's rate. The floor keeps every UE in the race. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the table gives `bytes` its type */
static void weigh(void *context, const ltecsi_candidates *ues, float *weights, uint32_t *bytes)
{
    (void)context;
    (void)bytes;
    for (uint32_t index = 0; index < ues->count; index++) {
        const viewer *ue = ltecsi_candidate_state(ues, index);
        const float delay_ms = 1 + ues->head_delay_ms[index];
        weights[index] = delay_ms * delay_ms * (0.1F + ue->delivered);
    }
}

static void stop(void *context, void *state, uint16_t rnti)
{
    (void)context;
    printf("UE %u: %.0f%% delivered\n", rnti, 100 * (double)((viewer *)state)->delivered);
}

static const ltecsi_policy_ops policy = {
    .ue_state_bytes = sizeof(viewer),
    .weigh = weigh,
    .start_ue = start,
    .stop_ue = stop,
    .result = learn,
};

enum {
    UES = 8,
    FIRST_RNTI = 70,
    BEARER = LTECSI_FIRST_DATA_BEARER,
    FRAME_MS = 40
};

typedef struct stream {
    uint32_t blocks;
    ltecsi_tti arrived;
} stream;

/* The first UE has eight times the others' frames. A frame replaces what is left of the last. */
static ltecsi_status feed(ltecsi_enb *enb, stream *streams, ltecsi_tti tti)
{
    const ltecsi_report report = {
        .type = LTECSI_MODE_1_0, .fields = LTECSI_FIELD_CQI, .n_codewords = 1, .cqi = {12}};
    const ltecsi_tti ue = tti % FRAME_MS / 2;
    if (tti % 2 != 0 || ue >= UES) {
        return LTECSI_OK;
    }
    const uint16_t rnti = (uint16_t)(FIRST_RNTI + ue);
    const uint32_t bytes = ue == 0 ? 40000 : 5000;
    streams[ue].arrived = tti;
    const ltecsi_status status = ltecsi_csi_submit(enb, rnti, tti, &report);
    return status ? status : ltecsi_sched_set_buffer(enb, rnti, BEARER, bytes, tti);
}

/* The last UE loses every fourth block. To keep this short, results come at once. */
static ltecsi_status run(ltecsi_enb *enb, ltecsi_tti *longest_wait)
{
    static ltecsi_schedule schedule;
    stream streams[UES] = {0};
    ltecsi_status status = LTECSI_OK;
    for (ltecsi_tti tti = FRAME_MS; tti < 4000 && !status; tti++) {
        status = feed(enb, streams, tti);
        status = status ? status : ltecsi_sched_run(enb, &(ltecsi_subframe){.tti = tti}, &schedule);
        for (uint32_t index = 0; index < schedule.n_grants && !status; index++) {
            const ltecsi_grant *grant = &schedule.grants[index];
            const uint16_t rnti = grant->transmission.rnti;
            stream *one = &streams[rnti - FIRST_RNTI];
            if (grant->contents[0].attempt == 1 && tti - one->arrived > *longest_wait) {
                *longest_wait = tti - one->arrived;
            }
            const bool lost = rnti == FIRST_RNTI + UES - 1 && ++one->blocks % 4 == 0;
            const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS] = {lost ? LTECSI_HARQ_DTX
                                                                           : LTECSI_HARQ_ACK};
            status = ltecsi_sched_feedback(enb, rnti, 0, tti, results);
        }
    }
    return status;
}

static bool try_policy(const ltecsi_sched_options *options)
{
    const ltecsi_cell_config cell = {.n_prbs = 50, .crs_ports = 2};
    ltecsi_ue_config ue = {.category = 4, .pcell.transmission_mode = 2};
    ltecsi_enb *enb = NULL;
    ltecsi_error error = {0};
    ltecsi_status status =
        ltecsi_enb_create(&(ltecsi_enb_config){.cells = &cell, .n_cells = 1}, &enb, &error);
    status = status ? status : ltecsi_sched_configure(enb, options, &error);
    for (ue.rnti = FIRST_RNTI; ue.rnti < FIRST_RNTI + UES && !status; ue.rnti++) {
        status = ltecsi_ue_add(enb, &ue, &error);
    }
    ltecsi_tti longest_wait = 0;
    status = status ? status : run(enb, &longest_wait);
    if (status) {
        printf("%s %s %s\n", ltecsi_status_name(status), error.field, error.reason);
    } else {
        printf("%s: a frame waits up to %d ms\n", ltecsi_policy_name(options->policy),
               (int)longest_wait);
    }
    ltecsi_enb_destroy(enb);
    return !status;
}

int main(void)
{
    const ltecsi_sched_options fair = {.policy = LTECSI_POLICY_PROPORTIONAL_FAIR};
    const ltecsi_sched_options own = {.policy = LTECSI_POLICY_CUSTOM, .policy_ops = &policy};
    return try_policy(&fair) && try_policy(&own) ? 0 : 1;
}
