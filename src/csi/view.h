/* The CSI state as one value per RBG, whatever grids the reports had. */
#ifndef CSI_VIEW_H
#define CSI_VIEW_H

#include "csi/ue.h"

/* Which report speaks for the whole band, and which for each RBG. It points into the state. */
typedef struct csi_selection {
    const wideband_csi *wideband;
    const aperiodic_csi *aperiodic;
    const subband_pick *picks;
    uint32_t aperiodic_rbgs, pick_rbgs[SUBBAND_MAX_PARTS]; /* no RBG is in two of these */
    uint32_t picked_rbgs;                                  /* all of pick_rbgs */
    uint8_t n_rbgs, cqi_table;
    bool from_aperiodic; /* `wideband` is the aperiodic report's */
    bool uncertain;
} csi_selection;

void view_select(const csi_source *source, ltecsi_csi_view which, csi_selection *selection);

void view_build(const csi_source *source, ltecsi_csi_view which, ltecsi_csi_state *view);

#endif
