/* The sequence of HARQ-ACK bits of all serving cells, as formats 3 to 5 and the PUSCH carry it:
 * TS 36.212 5.2.2.6 and 5.2.3.1, and TS 36.213 7.3.2. */
#ifndef ACK_CODEBOOK_H
#define ACK_CODEBOOK_H

#include "ack/window.h"

#define WHOLE_WINDOW UINT32_MAX

/* Each cell has bits for `subframes` at most, which an uplink grant's DAI tells the UE. */
uint32_t ack_codebook_bits(const ack_window *window, uint32_t subframes, bool bundled);

/* Also gives each block its bit. */
uint32_t ack_codebook_map(ack_window *window, uint32_t subframes, bool bundled);

/* Whether the UE bundles the two codewords of each PDSCH. `other_bits` are those of the SR and the
 * CSI when format 3 carries CSI, and otherwise 0. */
bool ack_codebook_bundled_on_pucch(const ack_window *window, uint32_t other_bits);
bool ack_codebook_bundled_on_pusch(const ack_window *window, uint32_t subframes);

enum {
    FORMAT_3_PAYLOAD_BITS = 22
};

#endif
