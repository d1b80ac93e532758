/* The checker's and the simulated UE's own reading of the size of the soft buffer. */
#ifndef SIM_CHECKER_SOFT_BITS_H
#define SIM_CHECKER_SOFT_BITS_H

#include "ltecsi/config.h"

/* Both are for one transport block. */
typedef struct checker_soft_bits {
    uint32_t coded; /* the different bits that rate matching can send: TS 36.212 5.1.4.1.2 */
    uint32_t kept;  /* those that the UE must store if it fails to decode: TS 36.213 7.1.8 */
} checker_soft_bits;

checker_soft_bits checker_soft_bits_of(const ltecsi_ue_config *ue,
                                       const ltecsi_serving_cell_config *serving,
                                       const ltecsi_cell_config *pcell,
                                       const ltecsi_cell_config *cell);

#endif
