/* When a bearer's QoS makes its bytes urgent, and until when they may be held back. */
#ifndef SCHED_URGENCY_H
#define SCHED_URGENCY_H

#include "ltecsi/base.h"

/* A bearer may fall this far behind its guaranteed rate, so that it is served in bursts that are
 * worth a DCI. */
#define URGENT_LAG_MS 5.0F

/* All of a bearer's bytes are urgent from half of its delay budget. Before that, only those by
 * which it lags its guaranteed rate. */
static inline uint32_t urgent_bytes(uint32_t bytes, float head_delay_ms, uint32_t delay_budget_ms,
                                    float lag_bytes, uint32_t guaranteed_kbps)
{
    if (delay_budget_ms != 0 && 2 * head_delay_ms >= (float)delay_budget_ms) {
        return bytes;
    }
    if (lag_bytes <= (float)guaranteed_kbps / 8 * URGENT_LAG_MS) {
        return 0;
    }
    return lag_bytes < (float)bytes ? (uint32_t)lag_bytes : bytes;
}

#endif
