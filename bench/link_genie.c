#include "link_genie.h"

#include "link_replay.h"
#include "require.h"

#include <math.h>

enum {
    SUBFRAMES = 10,
    SAMPLE_MS = 7 /* with a full buffer; prime to the frame */
};

typedef struct genie {
    const link_trace *trace;
    ltecsi_block blocks[TRACE_MCS_COUNT];
    uint32_t n_res[SUBFRAMES];
} genie;

static void prepare(genie *seer)
{
    for (uint32_t mcs = 0; mcs < TRACE_MCS_COUNT; mcs++) {
        ltecsi_mcs_entry entry;
        require_ok(ltecsi_mcs_lookup(LTECSI_MCS_64QAM, mcs, &entry), "ltecsi_mcs_lookup");
        seer->blocks[mcs] = (ltecsi_block){.tbs_bits = ltecsi_tbs(entry.tbs_index, TRACE_PRBS, 1),
                                           .mcs = (uint8_t)mcs,
                                           .modulation_order = entry.modulation_order};
    }
    const ltecsi_cell_config *cell = seer->trace->loaded.cells;
    ltecsi_pdsch pdsch = {
        .control_symbols = REPLAY_CFI,
        .mimo = {.scheme = cell->crs_ports == 1 ? LTECSI_SCHEME_PORT_0 : LTECSI_SCHEME_DIVERSITY,
                 .layers = 1}};
    for (uint32_t prb = 0; prb < TRACE_PRBS; prb++) {
        pdsch.prbs[prb] = true;
    }
    for (pdsch.tti = 0; pdsch.tti < SUBFRAMES; pdsch.tti++) {
        ltecsi_block_shape shape;
        require_ok(ltecsi_pdsch_shape(cell, &pdsch, &shape, NULL), "ltecsi_pdsch_shape");
        seer->n_res[pdsch.tti] = shape.n_res;
    }
}

static double best_bits(const genie *seer, ltecsi_tti tti, uint32_t stream)
{
    const uint32_t n_res = seer->n_res[tti % SUBFRAMES];
    double best = 0;
    for (uint32_t mcs = TRACE_MCS_COUNT; mcs > 0 && seer->blocks[mcs - 1].tbs_bits > best; mcs--) {
        const ltecsi_block *block = &seer->blocks[mcs - 1];
        const uint32_t channel_bits = n_res * block->modulation_order;
        const float information =
            trace_information(seer->trace, tti, stream, block->modulation_order);
        /* No decoder comes near the first bound, so that saves asking. */
        if (block->tbs_bits < 1.2 * information * n_res &&
            ltecsi_code_rate(block->tbs_bits, channel_bits) <= LTECSI_MAX_CODE_RATE) {
            const double bler = trace_bler(seer->trace, block, channel_bits, information);
            best = fmax(best, block->tbs_bits * (1 - bler));
        }
    }
    return best;
}

static double best_way(const genie *seer, ltecsi_tti tti)
{
    const uint32_t singles = trace_single_streams(seer->trace);
    double best = 0;
    for (uint32_t stream = 0; stream < singles; stream++) {
        best = fmax(best, best_bits(seer, tti, stream));
    }
    for (uint32_t stream = singles; stream < seer->trace->n_streams; stream += 2) {
        best = fmax(best, best_bits(seer, tti, stream) + best_bits(seer, tti, stream + 1));
    }
    return best;
}

double genie_goodput(const link_trace *trace)
{
    genie seer = {.trace = trace};
    prepare(&seer);
    const link_traffic traffic = trace->setup.scenario->traffic;
    const ltecsi_tti step = traffic == TRAFFIC_FULL ? SAMPLE_MS : 1;
    replay_tally tally = {0};
    for (ltecsi_tti tti = TRACE_ENB_DELAY; tti < trace->setup.duration_ms; tti += step) {
        if (replay_has_data(trace, traffic, tti)) {
            tally.delivered_bits += best_way(&seer, tti);
            tally.subframes++;
        }
    }
    return replay_goodput(&tally);
}
