#include "sim/terminal.h"

#include "ltecsi/tables.h"
#include "sim/checker/soft_bits.h"
#include "sim/radio/control_decoder.h"
#include "sim/radio/decoder.h"
#include "sim/random.h"

#include <stdlib.h>

enum {
    HARQ_PROCESSES = 16 /* all that a DCI can name */
};

typedef enum block_state {
    BLOCK_EMPTY = 0,
    BLOCK_PENDING,
    BLOCK_DECODED
} block_state;

typedef struct harq_block {
    block_state state;
    bool heard;      /* the UE has had a DCI for it, so that another is no new transmission */
    bool knows_size; /* one of those DCIs had an MCS that states it */
    decoder_buffer gathered;
    /* The block is decoded once its error rate is below this. One draw serves all attempts, since
     * the rate after combining already includes that the earlier ones failed. */
    double luck;
    traffic_range contents[SIM_MAX_FLOWS];
} harq_block;

struct terminal_cell {
    propagation air;
    checker_soft_bits soft_bits;
    harq_block blocks[HARQ_PROCESSES][LTECSI_MAX_CODEWORDS];
};

static uint64_t stream_seed(const terminal *ue, terminal_stream stream, uint64_t occasion)
{
    return random_derive(random_derive(ue->seed, stream), occasion);
}

double terminal_draw(const terminal *ue, terminal_stream stream, uint64_t occasion)
{
    uint64_t state = stream_seed(ue, stream, occasion);
    return random_uniform(&state);
}

static bool init_cells(terminal *ue, const scenario *loaded)
{
    const ltecsi_ue_config *config = &ue->setup->config;
    const sim_channel *channel = &ue->setup->sim.channel;
    ue->cells = calloc(1U + config->n_scells, sizeof *ue->cells);
    if (!ue->cells) {
        return false;
    }
    ue->n_cells = 1U + config->n_scells;
    for (uint32_t i = 0; i < ue->n_cells; i++) {
        const ltecsi_serving_cell_config *serving = terminal_nth_cell(config, i);
        ue->cells[i].soft_bits = checker_soft_bits_of(
            config, serving, &loaded->cells[config->pcell.cell], &loaded->cells[serving->cell]);
        if (!propagation_init(&ue->cells[i].air, &loaded->cells[serving->cell], serving, channel,
                              i ? channel->scell_gain_db[i - 1] : 0.0,
                              stream_seed(ue, STREAM_FADING, serving->cell))) {
            return false;
        }
    }
    return true;
}

static bool init_bearers(terminal *ue)
{
    const sim_ue_options *options = &ue->setup->sim;
    const sim_flow full_buffer = {.model = SIM_FULL_BUFFER};
    const uint32_t count = options->n_flows ? options->n_flows : 1;
    ue->bearers = calloc(count, sizeof *ue->bearers);
    if (!ue->bearers) {
        return false;
    }
    /* A BL/CE UE only reports: this host has no MPDCCH. */
    ue->n_bearers = ue->setup->config.ce.mode == LTECSI_CE_OFF ? count : options->n_flows;
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        traffic_init(&ue->bearers[i], options->n_flows ? &options->flows[i] : &full_buffer,
                     stream_seed(ue, STREAM_TRAFFIC, i));
    }
    return true;
}

bool terminal_init(terminal *ue, const scenario *loaded, const scenario_ue *setup,
                   ltecsi_enb *memory)
{
    *ue = (terminal){.setup = setup, .seed = random_derive(loaded->sim.seed, setup->config.rnti)};
    const ue_options options = {.cqi_bias_db = setup->sim.feedback.cqi_bias_db,
                                .cqi_noise_db = setup->sim.feedback.cqi_noise_db,
                                .seed = stream_seed(ue, STREAM_CQI_NOISE, 0)};
    ue->csi = ue_csi_create(memory, &setup->config, loaded->cells, &options);
    const bool has_drx = setup->config.drx.long_cycle != 0;
    ue->drx = has_drx ? ue_drx_create(&setup->config, loaded->cells, 0) : NULL;
    return ue->csi && (ue->drx || !has_drx) && init_cells(ue, loaded) && init_bearers(ue);
}

void terminal_release(terminal *ue)
{
    for (uint32_t i = 0; i < ue->n_cells; i++) {
        propagation_release(&ue->cells[i].air);
    }
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        traffic_release(&ue->bearers[i]);
    }
    free(ue->cells);
    free(ue->bearers);
    ue_csi_destroy(ue->csi);
    ue_drx_destroy(ue->drx);
}

static terminal_cell *find_cell(const terminal *ue, uint32_t cell)
{
    for (uint32_t i = 0; i < ue->n_cells; i++) {
        if (ue->cells[i].air.config->cell == cell) {
            return &ue->cells[i];
        }
    }
    return NULL;
}

const ltecsi_serving_cell_config *terminal_serving_cell(const terminal *ue, uint32_t cell)
{
    const terminal_cell *found = find_cell(ue, cell);
    return found ? found->air.config : NULL;
}

uint32_t terminal_bearer_slice(const terminal *ue, uint32_t bearer)
{
    const uint32_t own = ue->bearers[bearer].flow.qos.slice;
    return own != 0 ? own : ue->setup->sim.qos.slice;
}

uint32_t terminal_slices(const terminal *ue)
{
    uint32_t slices = 0;
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        slices |= 1U << terminal_bearer_slice(ue, i);
    }
    return slices;
}

const propagation *terminal_air(const terminal *ue, uint32_t n)
{
    return &ue->cells[n].air;
}

bool terminal_finds(const terminal *ue, const terminal_dci *dci)
{
    const terminal_cell *cell = find_cell(ue, dci->cell);
    if (!cell) {
        return false;
    }
    const sim_feedback *options = &ue->setup->sim.feedback;
    const double too_weak =
        options->perfect_pdcch
            ? 0.0
            : control_decoder_miss_rate(dci->bits, dci->cces,
                                        propagation_control_sinr_db(&cell->air, dci->tti));
    const double luck = terminal_draw(ue, dci->uplink ? STREAM_UPLINK_GRANTS : STREAM_ASSIGNMENTS,
                                      (uint64_t)dci->tti * LTECSI_MAX_CELLS + dci->cell);
    return luck < (1.0 - too_weak) * (1.0 - options->dci_loss);
}

static void settle(terminal *ue, harq_block *block, bool decoded, ltecsi_tti tti,
                   downlink_tally *tally)
{
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        traffic_settle(&ue->bearers[i], block->contents[i], decoded, tti);
        tally->delivered_bytes += decoded ? block->contents[i].bytes : 0;
    }
    tally->lost_blocks += !decoded;
    block->state = decoded ? BLOCK_DECODED : BLOCK_EMPTY;
}

static void start_block(terminal *ue, harq_block *block, const ltecsi_grant *grant, uint32_t index,
                        downlink_tally *tally)
{
    const ltecsi_transmission *sent = &grant->transmission;
    if (block->state == BLOCK_PENDING) {
        settle(ue, block, false, sent->tti, tally);
    }
    const uint64_t occasion =
        ((uint64_t)sent->tti * LTECSI_MAX_CELLS + sent->cell) * LTECSI_MAX_CODEWORDS + index;
    block->state = BLOCK_PENDING;
    block->heard = block->knows_size = false;
    const checker_soft_bits soft_bits = find_cell(ue, sent->cell)->soft_bits;
    block->gathered = (decoder_buffer){.coded_bits = soft_bits.coded, .kept_bits = soft_bits.kept};
    block->luck = terminal_draw(ue, STREAM_DECODING, occasion);
    const uint16_t *bytes = &grant->contents[index].bearer_bytes[LTECSI_FIRST_DATA_BEARER];
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        block->contents[i] = traffic_take(&ue->bearers[i], bytes[i]);
    }
    tally->new_blocks++;
    tally->mcs += sent->blocks[index].mcs;
}

/* The highest MCS values name only a modulation, so they are of no use to a UE that has missed
 * every DCI with the block's size: TS 36.213 7.1.7.2. */
static bool decode(harq_block *block, const ltecsi_transmission *sent, uint32_t index,
                   float information)
{
    const ltecsi_block *coding = &sent->blocks[index];
    ltecsi_mcs_entry entry;
    if (ltecsi_mcs_lookup(sent->qam256 ? LTECSI_MCS_256QAM : LTECSI_MCS_64QAM, coding->mcs,
                          &entry) == LTECSI_OK &&
        !entry.retransmission_only) {
        block->knows_size = true;
    }
    const uint32_t channel_bits = sent->n_res * coding->modulation_order * coding->layers;
    return block->knows_size &&
           decoder_combine(&block->gathered, coding->modulation_order, coding->tbs_bits,
                           channel_bits, information) < block->luck;
}

static void receive_block(terminal *ue, harq_block *block, const ltecsi_grant *grant,
                          uint32_t index, reception *heard)
{
    const ltecsi_transmission *sent = &grant->transmission;
    downlink_tally *tally = &heard->tally;
    const bool is_new = grant->contents[index].attempt == 1;
    if (is_new) {
        start_block(ue, block, grant, index, tally);
    } else {
        tally->retransmitted_blocks++;
    }
    /* A block that was decoded before, but whose ACK was lost, is only acknowledged again. */
    if (block->state == BLOCK_PENDING) {
        const bool decoded = heard->found && decode(block, sent, index, heard->information[index]);
        tally->first_failures += is_new && !decoded;
        if (decoded || grant->contents[index].last) {
            settle(ue, block, decoded, sent->tti, tally);
        }
    }
    if (heard->found) {
        heard->results[index] = block->state == BLOCK_DECODED ? LTECSI_HARQ_ACK : LTECSI_HARQ_NACK;
    }
}

static void start_drx_timers(terminal *ue, harq_block *blocks, const ltecsi_grant *grant,
                             const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    const ltecsi_transmission *sent = &grant->transmission;
    bool new_data = false;
    bool decoded = true;
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (sent->blocks[b].tbs_bits) {
            new_data = new_data || !blocks[b].heard;
            decoded = decoded && results[b] == LTECSI_HARQ_ACK;
            blocks[b].heard = true;
        }
    }
    ue_drx_assignment(ue->drx, sent->cell, grant->dci.harq_process, new_data, decoded,
                      (uint32_t)(grant->feedback_tti - sent->tti));
}

reception terminal_receive(terminal *ue, const ltecsi_grant *grant, const ltecsi_grant *paired)
{
    const ltecsi_transmission *sent = &grant->transmission;
    reception heard = {
        .ue = ue,
        .results = {LTECSI_HARQ_DTX, LTECSI_HARQ_DTX},
        .tally = {.grants = 1,
                  .paired_grants = paired != NULL,
                  .prbs = sent->n_prbs,
                  .layers = sent->layers},
    };
    terminal_cell *cell = find_cell(ue, sent->cell);
    if (!cell) {
        return heard;
    }
    const terminal_dci dci = {.cell = sent->cell,
                              .tti = sent->tti,
                              .bits = grant->dci_bits,
                              .cces = grant->pdcch.aggregation};
    heard.found = terminal_listens(ue) && terminal_finds(ue, &dci);
    heard.tally.missed_dcis = terminal_listens(ue) && !heard.found;
    propagation_receive(&cell->air, grant, paired, heard.information);
    harq_block *blocks = cell->blocks[grant->dci.harq_process % HARQ_PROCESSES];
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (sent->blocks[b].tbs_bits) {
            receive_block(ue, &blocks[b], grant, b, &heard);
        }
    }
    if (ue->drx && heard.found) {
        start_drx_timers(ue, blocks, grant, heard.results);
    }
    return heard;
}

static ue_measurement measure(void *context, ltecsi_csi_source source, uint32_t cri,
                              ltecsi_tti report_tti)
{
    const terminal *ue = context;
    uint32_t i = ue->n_cells - 1;
    while (i > 0 && ue->cells[i].air.config->scell_index != source.serving_cell) {
        i--;
    }
    return propagation_measure(&ue->cells[i].air, source, cri, report_tti);
}

ltecsi_status terminal_report(terminal *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                              ltecsi_payload *payload, ltecsi_reports *sent)
{
    const ue_radio radio = {measure, ue};
    return ue_csi_report(ue->csi, tti, uplink, &radio, payload, sent);
}
