/* The calls of ltecsi/csi.h for one UE, with arguments that the runtime has checked. */
#ifndef CSI_RECEIVER_H
#define CSI_RECEIVER_H

#include "csi/ue.h"

/* The reports that one call took into the state, for the layers above. */
typedef struct csi_update {
    csi_source *source[LTECSI_MAX_REPORTS];
    ltecsi_stamp stamp[LTECSI_MAX_REPORTS];
    bool checked; /* they are aperiodic, or came with a CRC */
} csi_update;

void receiver_expect(const csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                     ltecsi_expectation *expectation);

/* With `corrects`, in this call and below, the UE's stamps after the report's subframe are known to
 * be wrong. They do not make it stale, and they are backdated if it is accepted. */
ltecsi_status receiver_cqi_length(const csi_ue *ue, const ltecsi_indication *indication,
                                  bool corrects, uint32_t *n_bits);

/* On success `update` has an entry beside each of `decoded`. */
ltecsi_status receiver_receive(csi_ue *ue, const ltecsi_indication *indication, bool corrects,
                               ltecsi_reports *decoded, csi_update *update);

ltecsi_status receiver_missed(csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink);

/* On success `taken` is the report with what it is conditioned on, and `update` has one entry. */
ltecsi_status receiver_submit(csi_ue *ue, ltecsi_tti tti, const ltecsi_report *report,
                              bool corrects, ltecsi_report *taken, csi_update *update);

#endif
