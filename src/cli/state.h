/* What the receiver knows about each UE, for replay --state. */
#ifndef CLI_STATE_H
#define CLI_STATE_H

#include "scenario/scenario.h"

/* Prints every view that holds anything, and the usable one in any case. Ages count to `now`. */
void state_print(const scenario *loaded, const ltecsi_enb *enb, ltecsi_tti now, bool as_json);

#endif
