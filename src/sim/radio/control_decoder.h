/* How often the simulated UE misses a PDCCH. The library never sees these curves. */
#ifndef SIM_RADIO_CONTROL_DECODER_H
#define SIM_RADIO_CONTROL_DECODER_H

#include <stdint.h>

/* What a real receiver loses to its channel estimate and to errors in the PCFICH. */
#define CONTROL_DECODER_LOSS_DB 1.0

/* The share of the DCIs of `dci_bits`, without their CRC, on `cces` CCEs that are missed at this
 * effective SINR of the control region. */
double control_decoder_miss_rate(uint32_t dci_bits, uint32_t cces, double sinr_db);

#endif
