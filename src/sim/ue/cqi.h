/* From SINRs to the highest CQI whose block fails at most one time in ten, TS 36.213 7.2.3. */
#ifndef SIM_UE_CQI_H
#define SIM_UE_CQI_H

#include "sim/radio/mimo.h"
#include "sim/ue/grid.h"

/* One CQI table as this UE's decoder sees it, by CQI. */
typedef struct cqi_scale {
    uint8_t qm[LTECSI_MAX_CQI + 1];
    float threshold_db[LTECSI_MAX_CQI + 1]; /* of the effective SINR */
} cqi_scale;

/* False if there is no such table. */
bool cqi_scale_init(cqi_scale *scale, uint32_t cqi_table, uint32_t repetitions, uint32_t cell_prbs);

/* Of a codeword on these layers and subbands, if its effective SINR were `offset_db` higher. */
uint8_t cqi_of_codeword(const cqi_scale *scale, const mimo_sinrs *sinrs, mimo_layers layers,
                        subband_grid grid, uint32_t subbands, float offset_db);

#endif
