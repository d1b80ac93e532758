#include "sim/ue/cqi.h"

#include "ltecsi/tables.h"
#include "sim/radio/decoder.h"
#include "sim/radio/information.h"

#include <math.h>

enum {
    /* Three control symbols and two CRS ports. The count only sets the block's size, on which a
     * threshold hardly depends, so one scale serves every rank and subband. */
    REFERENCE_RES_PER_PRB = 120,
    CRC_BITS = 24
};

static const double target_bler = 0.1;

bool cqi_scale_init(cqi_scale *scale, uint32_t cqi_table, uint32_t repetitions, uint32_t cell_prbs)
{
    for (uint32_t cqi = 1; cqi <= LTECSI_MAX_CQI; cqi++) {
        ltecsi_cqi_entry entry;
        if (ltecsi_cqi_lookup(cqi_table, cqi, &entry) != LTECSI_OK) {
            if (cqi == 1) {
                return false;
            }
            scale->qm[cqi] = scale->qm[cqi - 1]; /* the table has ended */
            scale->threshold_db[cqi] = INFINITY;
            continue;
        }
        const uint32_t channel_bits = cell_prbs * REFERENCE_RES_PER_PRB * entry.modulation_order;
        const uint32_t with_crcs = channel_bits * entry.code_rate_x1024 / 1024;
        const uint32_t blocks = ltecsi_code_blocks(with_crcs - CRC_BITS);
        const uint32_t tbs = with_crcs - CRC_BITS * (blocks > 1 ? blocks + 1 : 1);
        scale->qm[cqi] = entry.modulation_order;
        scale->threshold_db[cqi] =
            (float)decoder_threshold_db(entry.modulation_order, tbs, channel_bits, target_bler) -
            10 * log10f((float)repetitions);
    }
    return true;
}

static float effective_sinr_db(const mimo_sinrs *sinrs, mimo_layers layers, uint32_t qm,
                               subband_grid grid, uint32_t subbands)
{
    float bits = 0.0F;
    uint32_t n_prbs = 0;
    while (subbands != 0) {
        const prb_range prbs = grid_prbs(grid, take_lowest(&subbands));
        bits += mimo_information(sinrs, layers, qm, prbs.first, prbs.count);
        n_prbs += prbs.count;
    }
    return information_sinr_db(qm, bits / (float)n_prbs);
}

uint8_t cqi_of_codeword(const cqi_scale *scale, const mimo_sinrs *sinrs, mimo_layers layers,
                        subband_grid grid, uint32_t subbands, float offset_db)
{
    uint32_t qm = 0;
    float sinr_db = 0.0F;
    for (uint8_t cqi = LTECSI_MAX_CQI; cqi > 0; cqi--) {
        if (scale->qm[cqi] != qm) {
            qm = scale->qm[cqi];
            sinr_db = effective_sinr_db(sinrs, layers, qm, grid, subbands) + offset_db;
        }
        if (sinr_db >= scale->threshold_db[cqi]) {
            return cqi;
        }
    }
    return 0;
}
