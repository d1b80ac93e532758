#include "spec/frame.h"

/* TS 36.211 Table 4.2-2. */
static const char tdd_patterns[][LTECSI_SUBFRAMES_PER_FRAME + 1] = {
    "DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD", "DSUUUDDDDD",
    "DSUUDDDDDD", "DSUDDDDDDD", "DSUUUDSUUD",
};

static char tdd_direction(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return tdd_patterns[cell->subframe_assignment][ltecsi_tti_subframe(tti)];
}

bool frame_has_downlink(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return cell->duplex == LTECSI_FDD || tdd_direction(cell, tti) != 'U';
}

bool frame_has_uplink(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return cell->duplex == LTECSI_FDD || tdd_direction(cell, tti) == 'U';
}

bool frame_is_special(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return cell->duplex == LTECSI_TDD && tdd_direction(cell, tti) == 'S';
}
