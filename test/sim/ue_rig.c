#include "sim/ue_rig.h"

#include "support/suite.h"

#include <math.h>
#include <string.h>

void rig_use_codebook(ltecsi_process_config *process, const ltecsi_codebook *codebook)
{
    process->pmi_ri_report = true;
    process->alternative_codebook_4tx = codebook->kind == LTECSI_CODEBOOK_4TX_DUAL;
    if (codebook->kind == LTECSI_CODEBOOK_CLASS_A) {
        process->emimo_type = LTECSI_EMIMO_CLASS_A;
        process->panel = codebook->panel;
        return;
    }
    process->csi_rs_ports[0] = codebook->ports;
    if (codebook->kind == LTECSI_CODEBOOK_CLASS_B) {
        process->emimo_type = LTECSI_EMIMO_CLASS_B;
        process->alternative_codebook_beamformed = true;
    }
}

static ltecsi_enb *enb_with(const ltecsi_cell_config *cells, uint32_t n_cells,
                            const ltecsi_ue_config *config)
{
    const ltecsi_enb_config enb_config = {.cells = cells, .n_cells = n_cells, .max_ues = 1};
    ltecsi_enb *enb;
    ltecsi_error error = {0};
    if (ltecsi_enb_create(&enb_config, &enb, &error) != LTECSI_OK ||
        ltecsi_ue_add(enb, config, &error) != LTECSI_OK) {
        ck_abort_msg("%s: %s", error.field, error.reason);
    }
    for (uint32_t n = 0; n < config->n_scells; n++) {
        ck_assert_int_eq(
            ltecsi_ue_activate_scell(enb, config->rnti, config->scells[n].scell_index, true, 0),
            LTECSI_OK);
    }
    return enb;
}

void ue_rig_start(ue_rig *rig, const ltecsi_cell_config *cells, uint32_t n_cells,
                  const ltecsi_ue_config *config, const ue_options *options, ue_radio radio)
{
    const ue_options exact = {0};
    rig->receiver = enb_with(cells, n_cells, config);
    rig->memory = enb_with(cells, n_cells, config);
    rig->ue = ue_csi_create(rig->memory, config, cells, options ? options : &exact);
    ck_assert_ptr_nonnull(rig->ue);
    rig->rnti = config->rnti;
    rig->radio = radio;
    rig->now = 100;
}

void rig_stop(ue_rig *rig)
{
    ue_csi_destroy(rig->ue);
    ltecsi_enb_destroy(rig->memory);
    ltecsi_enb_destroy(rig->receiver);
}

ltecsi_status ue_rig_step(ue_rig *rig, const ltecsi_uplink *uplink)
{
    ltecsi_payload payload;
    rig->heard.n_reports = 0;
    const ltecsi_status sent =
        ue_csi_report(rig->ue, ++rig->now, uplink, &rig->radio, &payload, NULL);
    if (sent == LTECSI_OK) {
        const ltecsi_indication bits = ue_csi_indication(rig->rnti, rig->now, uplink, &payload);
        const ltecsi_status received = ltecsi_csi_receive(rig->receiver, &bits, &rig->heard);
        if (received != LTECSI_OK) {
            ck_abort_msg("the receiver says %s", ltecsi_status_name(received));
        }
    }
    return sent;
}

ltecsi_report rig_request(ue_rig *rig)
{
    const ltecsi_uplink request = {.pusch = true, .csi_request = 1};
    ck_assert_int_eq(ue_rig_step(rig, &request), LTECSI_OK);
    return rig->heard.reports[0];
}

ltecsi_report rig_await(ue_rig *rig, ltecsi_report_type type)
{
    for (uint32_t waited = 0; waited < LTECSI_SUBFRAMES_PER_CYCLE; waited++) {
        if (ue_rig_step(rig, NULL) == LTECSI_OK && rig->heard.reports[0].type == type) {
            return rig->heard.reports[0];
        }
    }
    ck_abort_msg("no type %s came", ltecsi_report_type_name(type));
    return (ltecsi_report){0};
}

void plant_nothing(planted_channel *channel, uint32_t n_prbs, uint32_t n_tx, uint32_t n_rx,
                   float snr_db)
{
    memset(channel->gains, 0, sizeof channel->gains);
    channel->matrix =
        (fading_matrix){.n_tx = n_tx, .n_rx = n_rx, .n_prbs = n_prbs, .gains = channel->gains};
    channel->snr = powf(10, snr_db / 10);
}

static complex_lanes *gains_at(planted_channel *channel, uint32_t prb, uint32_t rx)
{
    return &channel->gains[(prb / LANES * channel->matrix.n_rx + rx) * channel->matrix.n_tx];
}

void plant_precoder(planted_channel *channel, const ltecsi_codebook *codebook, uint32_t rank,
                    ltecsi_pmi pmi, uint32_t first_prb, uint32_t n_prbs, float gain_db)
{
    ltecsi_precoder w;
    ck_assert_int_eq(ltecsi_codebook_precoder(codebook, rank, pmi, &w), LTECSI_OK);
    const float scale = (float)rank * powf(10, gain_db / 20);
    for (uint32_t prb = first_prb; prb < first_prb + n_prbs; prb++) {
        for (uint32_t n = 0; n < rank * w.ports; n++) {
            complex_lanes *gain = &gains_at(channel, prb, n / w.ports)[n % w.ports];
            gain->re[prb % LANES] = scale * w.weights[n / w.ports][n % w.ports].re;
            gain->im[prb % LANES] = -scale * w.weights[n / w.ports][n % w.ports].im;
        }
    }
}

void plant_antenna_gain(planted_channel *channel, uint32_t rx, float gain_db)
{
    for (uint32_t prb = 0; prb < channel->matrix.n_prbs; prb += LANES) {
        complex_lanes *gains = gains_at(channel, prb, rx);
        for (uint32_t tx = 0; tx < channel->matrix.n_tx; tx++) {
            gains[tx] = lanes_scale(gains[tx], lanes_of(powf(10, gain_db / 20)));
        }
    }
}

static ue_measurement measure_planted(void *context, ltecsi_csi_source source, uint32_t cri,
                                      ltecsi_tti report_tti)
{
    (void)report_tti;
    const planted_channel *channel =
        (planted_channel *)context + cri + (source.process - 1) + source.set;
    return (ue_measurement){&channel->matrix, channel->snr};
}

ue_radio planted_radio(planted_channel *channels)
{
    return (ue_radio){measure_planted, channels};
}
