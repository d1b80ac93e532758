/* A host's clock that has gone back by whole SFN cycles. */
#ifndef SPEC_TIME_SLIP_H
#define SPEC_TIME_SLIP_H

#include "ltecsi/base.h"

typedef struct time_slip {
    ltecsi_tti to;     /* the host's present subframe */
    ltecsi_tti beyond; /* times after this one are in the old count */
    ltecsi_tti by;
} time_slip;

/* A time in the new count. One that is near the present, or before it, can stay as it is. */
static inline ltecsi_tti slipped(time_slip slip, ltecsi_tti tti)
{
    if (tti <= slip.beyond) {
        return tti;
    }
    return tti > slip.by ? tti - slip.by : 0;
}

#endif
