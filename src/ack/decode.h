/* What a UE's answer says about each block of a window. */
#ifndef ACK_DECODE_H
#define ACK_DECODE_H

#include "ack/layout.h"

/* `resource` is one of the layout's, and `bits` have its length; or there are none, and the PHY has
 * detected nothing. Writes a result for each item of the window. */
void ack_decode(ack_window *window, const ack_layout *layout, uint32_t resource, ltecsi_bits bits,
                ltecsi_ack_result *results);

#endif
