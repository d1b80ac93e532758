/* Link adaptation for one UE under one configuration, in one block of memory. */
#ifndef LINK_UE_H
#define LINK_UE_H

#include "link/carrier.h"

typedef struct link_ue {
    uint8_t n_carriers;
    bool reconfiguring; /* it may be using this configuration or the next */
    bool host_fallback; /* the host has asked for format 1A */
    /* On the PCell, the DCI of its transmission mode is as long as format 1A in the common search
     * space. */
    bool sizes_coincide;
    link_carrier carriers[]; /* beside its profile's serving cells, so the PCell is first */
} link_ue;

/* `memory` is zeroed, has link_ue_size() bytes, and is aligned for any type. */
size_t link_ue_size(const ue_profile *profile);
link_ue *link_ue_build(const ue_profile *profile, const link_settings *settings, void *memory);

/* Takes over from the same UE's record under its earlier configuration. `csi` is the new one's. */
void link_ue_carry_over(link_ue *ue, link_ue *old, const csi_ue *csi, const link_settings *settings,
                        ltecsi_tti now);

/* Forgets all that it has learnt, and reads the CSI again. */
void link_ue_restart(link_ue *ue, const csi_ue *csi, const link_settings *settings);

/* NULL if that cell of the eNB does not serve the UE. */
link_carrier *link_ue_find_carrier(link_ue *ue, uint32_t cell);

/* Whether the carrier's grants are in format 1A. A host that places the DCIs knows best when a UE
 * needs that format, so then `host_decides`. */
bool link_ue_in_fallback(const link_ue *ue, const link_carrier *carrier, const link_track *track,
                         bool host_decides);

#endif
