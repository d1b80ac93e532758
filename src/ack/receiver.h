/* The two questions that a host asks about a window, answered from its layouts. */
#ifndef ACK_RECEIVER_H
#define ACK_RECEIVER_H

#include "ack/window.h"

void ack_expect(ack_window *window, const ltecsi_uplink *uplink,
                ltecsi_ack_expectation *expectation);

/* Writes a result for each item of the window, or returns an error of ltecsi_harq_ack_receive(). */
ltecsi_status ack_receive(ack_window *window, const ltecsi_ack_indication *indication,
                          ltecsi_ack_results *decoded);

#endif
