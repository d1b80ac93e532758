/* The CSI state as a user reads it: one value per RBG, whatever grids the reports had. */
#ifndef CSI_VIEW_H
#define CSI_VIEW_H

#include "csi/ue.h"

void view_build(const csi_source *source, ltecsi_csi_view which, ltecsi_csi_state *view);

#endif
