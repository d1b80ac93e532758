/* How often the simulated UE's turbo decoder fails. The library never sees these curves. */
#ifndef SIM_RADIO_DECODER_H
#define SIM_RADIO_DECODER_H

#include <stdint.h>

/* The error rate of a transport block of `tbs` bits that is sent in `channel_bits` bits, at this
 * effective SINR. */
double decoder_bler(uint32_t qm, uint32_t tbs, uint32_t channel_bits, double sinr_db);

/* The effective SINR at which that rate is `bler`. It is slow: call it at set-up. */
double decoder_threshold_db(uint32_t qm, uint32_t tbs, uint32_t channel_bits, double bler);

/* What the UE has gathered of one transport block. All zero is empty, and has no limits. */
typedef struct decoder_buffer {
    uint32_t coded_bits; /* the different bits that rate matching can send, or 0 */
    uint32_t kept_bits;  /* the most that the UE stores for a retransmission, or 0 */
    uint32_t channel_bits;
    double information_bits;
} decoder_buffer;

/* Adds a transmission whose symbols carry `information` bits each on average, and returns the
 * error rate of all that has been gathered (incremental redundancy). Bits beyond coded_bits repeat
 * earlier ones, which is worth less. */
double decoder_combine(decoder_buffer *buffer, uint32_t qm, uint32_t tbs, uint32_t channel_bits,
                       float information);

#endif
