/* Which uplink channel carries periodic CSI, and how much of it: TS 36.213 7.2.2, 7.3 and 10.1. */
#ifndef CSI_CHANNEL_H
#define CSI_CHANNEL_H

#include "config/profile.h"
#include "ltecsi/uplink.h"

typedef struct channel_choice {
    ltecsi_channel channel;
    ltecsi_pucch_format pucch_format;
    uint8_t multi_csi_resource; /* format 4: which multi-CSI resource; 0 on a HARQ-ACK resource */
    uint8_t n_sent;             /* how many of the reports, from the first */
    /* Why the others are not sent. LTECSI_DROP_NONE if the channel takes one report only, so
     * that they lose by their priority. */
    ltecsi_drop_reason reason;
} channel_choice;

/* For a subframe with no aperiodic report and n_reports >= 1 periodic ones, whose lengths are in
 * `report_bits`, highest priority first. It covers every member of `uplink` but the request. */
channel_choice channel_choose(const ue_profile *ue, const ltecsi_uplink *uplink,
                              const uint8_t *report_bits, uint32_t n_reports);

/* Why the PUCCH takes the place of a PUSCH with an aperiodic report, or LTECSI_DROP_NONE. */
ltecsi_drop_reason channel_displaces_request(const ue_profile *ue, const ltecsi_uplink *uplink);

#endif
