/*
 * A link adapter of the host's own: an outer loop whose steps start large and shrink, so that a new
 * UE settles quickly, and which keeps a wider margin as the CQI grows old.
 */
#include <ltecsi/ltecsi.h>
#include <math.h>
#include <stdio.h>

/* The library keeps one for each UE, and starts it at zero. */
typedef struct loop {
    float offset_db;
    float results;
} loop;

static void learn(void *state, const ltecsi_link_options *options, const ltecsi_adapter_link *link,
                  const ltecsi_adapter_result *result)
{
    (void)link;
    loop *ue = state;
    const float step_db = fmaxf(2 / sqrtf(++ue->results), options->step_db);
    /* At either end of the MCS range a step would change nothing, and would pile up. */
    if (result->ack && !result->block->at_highest_mcs) {
        ue->offset_db += step_db * result->target_bler / (1 - result->target_bler);
    } else if (!result->ack && !result->block->at_lowest_mcs) {
        ue->offset_db -= step_db;
    }
}

static void predict(const void *state, const ltecsi_link_options *options,
                    const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                    ltecsi_adapter_estimate *estimate)
{
    (void)options;
    const loop *ue = state;
    const ltecsi_adapter_csi csi = ltecsi_adapter_get_csi(link);
    const ltecsi_tti age_ms = csi.has_csi ? query->forecast->tti - csi.stamp.reference : 0;
    estimate->offset_db = ue->offset_db;
    estimate->sinr_db = ltecsi_adapter_reported_db(link, query) + ue->offset_db;
    estimate->margin_db = fminf(0.02F * (float)age_ms, 3);
}

static const ltecsi_adapter_ops adapter = {
    .state_bytes = sizeof(loop),
    .on_result = learn,
    .estimate = predict,
};

/* The UE always reports CQI 12, but decodes nothing above MCS 14. */
static ltecsi_status run(ltecsi_enb *enb, uint16_t rnti)
{
    const ltecsi_report report = {
        .type = LTECSI_MODE_1_0, .fields = LTECSI_FIELD_CQI, .n_codewords = 1, .cqi = {12}};
    int nacks = 0;
    for (ltecsi_tti tti = 10; tti < 2010; tti++) {
        const ltecsi_link_request request = {.rnti = rnti, .tti = tti, .cfi = 1, .n_prbs = 50};
        ltecsi_transmission sent;
        ltecsi_status status =
            tti % 10 == 0 ? ltecsi_csi_submit(enb, rnti, tti, &report) : LTECSI_OK;
        status = status ? status : ltecsi_link_choose(enb, &request, &sent);
        if (status) {
            return status;
        }
        const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS] = {
            sent.blocks[0].mcs > 14 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK};
        nacks += results[0] == LTECSI_HARQ_NACK;
        if (tti < 18) {
            printf("subframe %d: MCS %u\n", (int)tti, sent.blocks[0].mcs);
        }
        status = ltecsi_link_feedback(enb, &sent, results);
        if (status) {
            return status;
        }
    }
    printf("BLER: %.0f%%\n", nacks / 20.0);
    return LTECSI_OK;
}

int main(void)
{
    const ltecsi_cell_config cell = {.n_prbs = 50, .crs_ports = 2};
    const ltecsi_ue_config ue = {.rnti = 70, .category = 4, .pcell.transmission_mode = 2};
    const ltecsi_link_options options = {.adapter = LTECSI_ADAPTER_CUSTOM, .adapter_ops = &adapter};

    ltecsi_enb *enb = NULL;
    ltecsi_error error;
    if (ltecsi_enb_create(&(ltecsi_enb_config){.cells = &cell, .n_cells = 1}, &enb, &error) ||
        ltecsi_link_configure(enb, &options, &error) || ltecsi_ue_add(enb, &ue, &error)) {
        printf("%s: %s\n", error.field, error.reason);
        ltecsi_enb_destroy(enb);
        return 1;
    }
    const ltecsi_status status = run(enb, ue.rnti);
    if (status) {
        printf("%s\n", ltecsi_status_name(status));
    }
    ltecsi_enb_destroy(enb);
    return status ? 1 : 0;
}
