#include "link/belief.h"

#include "spec/cqi.h"
#include "spec/tbs.h"

/*
 * The SINR in dB for 10% BLER of a long block in AWGN, by modulation, at code rates 0, 1/16 ...
 * 15/16. Over the rates of the CQI tables these are the mean of the published curves of the Vienna
 * link-level simulator and ns-3, and for 256QAM the BICM limit plus 1.3 dB. Other rates, which
 * arise only where a subframe has few REs, are extrapolated.
 */
const float belief_curves_db[4 * BELIEF_RATE_STEPS] = {
    /* QPSK */
    -13.0F,
    -8.0F,
    -5.1F,
    -3.3F,
    -2.1F,
    -1.2F,
    -0.2F,
    0.7F,
    1.5F,
    2.3F,
    3.1F,
    3.9F,
    4.7F,
    5.6F,
    6.6F,
    8.1F,
    /* 16QAM */
    -9.0F,
    -3.8F,
    -1.2F,
    0.7F,
    2.2F,
    3.5F,
    4.7F,
    5.8F,
    6.8F,
    7.8F,
    8.8F,
    9.8F,
    10.8F,
    11.9F,
    13.1F,
    14.7F,
    /* 64QAM */
    -6.0F,
    -1.3F,
    1.6F,
    3.8F,
    5.6F,
    7.2F,
    8.6F,
    9.95F,
    11.2F,
    12.4F,
    13.65F,
    14.8F,
    15.85F,
    17.0F,
    18.35F,
    20.1F,
    /* 256QAM */
    -4.0F,
    1.0F,
    4.0F,
    6.4F,
    8.4F,
    10.2F,
    11.8F,
    13.3F,
    14.8F,
    16.2F,
    17.6F,
    19.05F,
    20.5F,
    22.1F,
    23.8F,
    25.7F,
};

/* A CQI names the floor of a bin about 2 dB wide. Reading it a little higher picks the MCS that is
 * nearest to its code rate, not the one below. */
#define CQI_ROUNDING_DB 0.4F
/* CQI 15 has no upper edge, and must reach the top MCS with any block size. */
#define TOP_CQI_HEADROOM_DB 1.5F
#define OUT_OF_RANGE_DB (-9.0F)

float belief_long_block_db(float code_rate, uint32_t modulation_order)
{
    const float *curve = &belief_curves_db[(size_t)(modulation_order / 2 - 1) * BELIEF_RATE_STEPS];
    const float position = code_rate * BELIEF_RATE_STEPS;
    const uint32_t step = min_u32((uint32_t)position, BELIEF_RATE_STEPS - 2);
    return curve[step] + (position - (float)step) * (curve[step + 1] - curve[step]);
}

float belief_required_db(uint32_t tbs, uint32_t channel_bits, uint32_t modulation_order)
{
    const float code_rate = (float)tbs_with_crcs(tbs) / (float)channel_bits;
    return belief_long_block_db(code_rate, modulation_order) + belief_short_block_db((float)tbs);
}

float belief_cqi_db(uint32_t cqi_table, uint32_t cqi)
{
    if (cqi == 0) {
        return OUT_OF_RANGE_DB;
    }
    const ltecsi_cqi_entry *entry = cqi_entry(cqi_table, cqi);
    return belief_long_block_db((float)entry->code_rate_x1024 / 1024.0F, entry->modulation_order) +
           (cqi == LTECSI_MAX_CQI ? TOP_CQI_HEADROOM_DB : CQI_ROUNDING_DB);
}
