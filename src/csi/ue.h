/* The CSI receiver's record of one UE under one configuration, in one block of memory. */
#ifndef CSI_UE_H
#define CSI_UE_H

#include "csi/format.h"
#include "csi/occasion.h"
#include "csi/state.h"
#include "spec/time_slip.h"

/* One kind of CSI of one process and subframe set. */
typedef struct csi_source {
    const process_profile *process;
    const csi_format *format;
    occasion_timing timing;
    uint8_t set;
    uint8_t kind, csi_rs_mode; /* the process's, at hand */
    csi_state state;
} csi_source;

/* An SCell is `active` from subframe `from` on. Several changes may be pending at once, so bit n
 * of `before` is its state in subframe from - 1 - n, and the top bit that of all earlier ones. */
typedef struct scell_activity {
    ltecsi_tti from;
    uint32_t before;
    bool active;
} scell_activity;

typedef struct csi_ue {
    const ue_profile *profile;
    csi_source *sources;      /* by ServCellIndex, then process id, kind and set */
    scell_activity *activity; /* beside profile->serving */
    uint32_t n_sources;
    uint32_t drx_offset; /* from this struct to the history of csi/drx.h; 0 without DRX */
} csi_ue;

enum {
    /* Of the main kind; there may be as many companions. */
    CSI_MAX_SOURCES = LTECSI_MAX_SERVING_CELLS * LTECSI_MAX_PROCESSES * LTECSI_MAX_SETS
};

/* `memory` has csi_ue_size() bytes, aligned for any type. `profile` must outlive the record. */
size_t csi_ue_size(const ue_profile *profile);
csi_ue *csi_ue_build(const ue_profile *profile, void *memory);

/* Takes over from the same UE's record under its earlier configuration. */
void csi_ue_carry_over(csi_ue *ue, const csi_ue *old);

/* As state_backdate(), for every source. */
void csi_ue_backdate(csi_ue *ue, ltecsi_tti tti);

/* Moves activations into the host's new count of time, and stops the DRX timers. */
void csi_ue_rewind(csi_ue *ue, time_slip slip);

/* NULL if the UE has no such source or serving cell. */
csi_source *csi_ue_find_source(const csi_ue *ue, ltecsi_csi_source name);
const serving_profile *csi_ue_find_serving(const csi_ue *ue, uint32_t serv_cell_index);

ltecsi_csi_source csi_source_name(const csi_source *source);

/* `serving` is one of the UE's own. The PCell is always active. */
bool csi_ue_cell_active(const csi_ue *ue, const serving_profile *serving, ltecsi_tti tti);
void csi_ue_activate(csi_ue *ue, const serving_profile *serving, bool active, ltecsi_tti from);

/* Whether a configuration index puts a report of an active cell in `tti`. */
bool csi_ue_has_occasion(const csi_ue *ue, ltecsi_tti tti);

/* LTECSI_OK if the source may report this precoder, else LTECSI_ERR_RESERVED or _RESTRICTED. */
ltecsi_status csi_source_check_rank(const csi_source *source, uint32_t cri, uint32_t rank);
ltecsi_status csi_source_check_precoder(const csi_source *source, uint32_t cri, uint32_t rank,
                                        ltecsi_pmi pmi);

#endif
