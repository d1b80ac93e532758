#include "spec/cqi.h"

#include "spec/mcs.h"
#include "spec/tbs.h"

#include <math.h>

/* clang-format off */
#define ENTRY(order, rate_x1024) {order, rate_x1024, (order) * (rate_x1024) / 1024.0F}
/* clang-format on */

const ltecsi_cqi_entry cqi_entries[CQI_TABLES][LTECSI_MAX_CQI + 1] = {
    /* Table 7.2.3-1 */
    {ENTRY(0, 0), ENTRY(2, 78), ENTRY(2, 120), ENTRY(2, 193), ENTRY(2, 308), ENTRY(2, 449),
     ENTRY(2, 602), ENTRY(4, 378), ENTRY(4, 490), ENTRY(4, 616), ENTRY(6, 466), ENTRY(6, 567),
     ENTRY(6, 666), ENTRY(6, 772), ENTRY(6, 873), ENTRY(6, 948)},
    /* Table 7.2.3-2 */
    {ENTRY(0, 0), ENTRY(2, 78), ENTRY(2, 193), ENTRY(2, 449), ENTRY(4, 378), ENTRY(4, 490),
     ENTRY(4, 616), ENTRY(6, 466), ENTRY(6, 567), ENTRY(6, 666), ENTRY(6, 772), ENTRY(6, 873),
     ENTRY(8, 711), ENTRY(8, 797), ENTRY(8, 885), ENTRY(8, 948)},
    /* Table 7.2.3-3 */
    {ENTRY(0, 0), ENTRY(2, 40), ENTRY(2, 78), ENTRY(2, 120), ENTRY(2, 193), ENTRY(2, 308),
     ENTRY(2, 449), ENTRY(2, 602), ENTRY(4, 378), ENTRY(4, 490), ENTRY(4, 616)},
};

int32_t cqi_to_mcs(uint32_t cqi_table, uint32_t cqi, ltecsi_mcs_table mcs_table,
                   ltecsi_block_shape shape)
{
    const ltecsi_cqi_entry *entry = cqi_entry(cqi_table, cqi);
    int32_t best = -1;
    double best_distance = INFINITY;
    const uint32_t count =
        cqi_table == CQI_TABLE_CE ? 16 : mcs_count(mcs_table); /* DCI 6-1A has 4 bits */
    for (uint32_t mcs = 0; mcs < count; mcs++) {
        const uint32_t order = mcs_modulation_order(mcs_table, mcs);
        if (order > entry->modulation_order) {
            break;
        }
        const uint32_t tbs = tbs_for_mcs(mcs_table, mcs, shape.n_prbs, shape.layers);
        const uint32_t channel_bits = shape.n_res * shape.layers * order;
        if (!tbs_is_decodable(tbs, channel_bits)) {
            continue;
        }
        const double distance =
            fabs(tbs_code_rate(tbs, channel_bits) - entry->code_rate_x1024 / 1024.0);
        if (order < entry->modulation_order) {
            best = (int32_t)mcs;
        } else if (distance < best_distance) {
            best = (int32_t)mcs;
            best_distance = distance;
        }
    }
    return best;
}
