/*
 * The mutual information of Gray-mapped QAM with bit-interleaved coding. A block that sees many
 * SINRs behaves as on a flat channel with the same mean information, its effective SINR.
 */
#ifndef SIM_RADIO_INFORMATION_H
#define SIM_RADIO_INFORMATION_H

#include <stdint.h>

/* In bits per symbol, summed over `count` linear SINRs. `qm` is 2, 4, 6 or 8. */
float information_sum(uint32_t qm, const float *sinrs, uint32_t count);

/* The inverse: the SINR in dB at which a symbol carries `bits`, between -24 and 36 dB. */
float information_sinr_db(uint32_t qm, float bits);

#endif
