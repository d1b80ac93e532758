/* For BL/CE UEs: where the narrowbands lie, and the PDSCH that a CQI stands for. */
#include "spec/cqi.h"
#include "spec/subband.h"

enum {
    MOST_REPETITIONS = 32 /* in CE mode A, TS 36.213 Table 7.1.11-1 */
};

/* The MCS closest to a CQI may lie above it by about this much. */
#define RATE_TOLERANCE 1.25

uint32_t ltecsi_narrowband_count(uint32_t cell_prbs)
{
    return ltecsi_rbg_count(cell_prbs) != 0 ? cell_prbs / NARROWBAND_PRBS : 0;
}

/* They are centred on the carrier, and leave out the middle PRB of an odd bandwidth. */
uint32_t ltecsi_narrowband_first_prb(uint32_t cell_prbs, uint32_t narrowband)
{
    const uint32_t count = ltecsi_narrowband_count(cell_prbs);
    if (narrowband >= count) {
        return 0;
    }
    const uint32_t lowest = cell_prbs / 2 - NARROWBAND_PRBS * count / 2;
    return lowest + NARROWBAND_PRBS * narrowband + (cell_prbs % 2 == 1 && 2 * narrowband >= count);
}

static uint32_t tbs_of(uint32_t mcs, ltecsi_block_shape shape)
{
    ltecsi_mcs_entry entry = {0};
    (void)ltecsi_mcs_lookup(LTECSI_MCS_64QAM, mcs, &entry);
    return ltecsi_tbs(entry.tbs_index, shape.n_prbs, 1);
}

ltecsi_status ltecsi_ce_choose(uint32_t cqi, uint32_t csi_repetitions, ltecsi_block_shape shape,
                               uint32_t max_tbs, ltecsi_ce_choice *choice)
{
    const bool valid_repetitions =
        __builtin_popcount(csi_repetitions) == 1 && csi_repetitions <= MOST_REPETITIONS;
    /* CQI 1 gives MCS 0 in any shape that can carry a block at all. */
    const int32_t closest =
        ltecsi_cqi_to_mcs(CQI_TABLE_CE, cqi == 0 ? 1 : cqi, LTECSI_MCS_64QAM, shape);
    if (!choice || !valid_repetitions || shape.layers != 1 || closest < 0 ||
        (max_tbs != 0 && max_tbs < tbs_of(0, shape))) {
        return LTECSI_ERR_ARGUMENT;
    }
    uint32_t mcs = cqi == 0 ? 0 : (uint32_t)closest;
    while (max_tbs != 0 && tbs_of(mcs, shape) > max_tbs) {
        mcs--;
    }
    const double bits_per_re = ltecsi_code_rate(tbs_of(mcs, shape), shape.n_res);
    const double assumed = (double)cqi_entry(CQI_TABLE_CE, cqi)->efficiency / csi_repetitions;
    uint32_t repetitions = csi_repetitions;
    while (repetitions < MOST_REPETITIONS && bits_per_re / repetitions > RATE_TOLERANCE * assumed) {
        repetitions *= 2;
    }
    *choice = (ltecsi_ce_choice){(uint8_t)mcs, (uint8_t)repetitions, tbs_of(mcs, shape)};
    return LTECSI_OK;
}
