/* Conversions between the TTI that never wraps and the SFN that does. */
#include "ltecsi/base.h"

static ltecsi_tti position_in_cycle(ltecsi_tti tti)
{
    const ltecsi_tti position = tti % LTECSI_SUBFRAMES_PER_CYCLE;
    return position < 0 ? position + LTECSI_SUBFRAMES_PER_CYCLE : position;
}

ltecsi_tti ltecsi_tti_from_sfn(ltecsi_tti near, uint32_t sfn, uint32_t subframe)
{
    const ltecsi_tti cycle = LTECSI_SUBFRAMES_PER_CYCLE;
    if (sfn >= cycle / LTECSI_SUBFRAMES_PER_FRAME || subframe >= LTECSI_SUBFRAMES_PER_FRAME ||
        near < 0 || near > INT64_MAX - cycle) {
        return LTECSI_NEVER;
    }
    const ltecsi_tti position = (ltecsi_tti)sfn * LTECSI_SUBFRAMES_PER_FRAME + subframe;
    const ltecsi_tti ahead = position_in_cycle(position - near);
    const bool earlier_is_closer = ahead > cycle / 2 && near + ahead >= cycle;
    return near + ahead - (earlier_is_closer ? cycle : 0);
}

uint32_t ltecsi_tti_sfn(ltecsi_tti tti)
{
    return (uint32_t)(position_in_cycle(tti) / LTECSI_SUBFRAMES_PER_FRAME);
}

uint32_t ltecsi_tti_subframe(ltecsi_tti tti)
{
    return (uint32_t)(position_in_cycle(tti) % LTECSI_SUBFRAMES_PER_FRAME);
}
