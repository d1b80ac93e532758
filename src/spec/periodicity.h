/* From the configuration indices of periodic CSI to periods and offsets, TS 36.213 7.2.2. */
#ifndef SPEC_PERIODICITY_H
#define SPEC_PERIODICITY_H

#include "ltecsi/config.h"

typedef struct cqi_timing {
    uint16_t period; /* N_pd; 0 for a reserved index */
    uint16_t offset; /* N_OFFSET,CQI */
} cqi_timing;

typedef struct ri_timing {
    uint8_t multiple; /* M_RI; 0 for a reserved index */
    uint8_t lead;     /* -N_OFFSET,RI: subframes before the CQI occasion */
} ri_timing;

/* Tables 7.2.2-1A and -1C, chosen by the PCell's duplex mode. */
cqi_timing periodicity_of_cqi_index(ltecsi_duplex duplex, uint32_t index);

/* Whether a PCell with this TDD configuration allows the period. */
bool periodicity_fits_tdd(uint32_t period, uint32_t subframe_assignment);

/* Table 7.2.2-1B, and the identical Table 7.2.2-1K for a CRI without RI. */
ri_timing periodicity_of_ri_index(uint32_t index);

/* M_CRI for a CRI with RI, or 0 for a reserved index: Table 7.2.2-1J. */
uint32_t periodicity_of_cri_index(uint32_t index);

#endif
