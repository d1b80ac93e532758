/* Which reports a UE sends in one subframe, and which it drops: TS 36.213 7.2, 7.2.1, 7.2.2. */
#ifndef CSI_PLAN_H
#define CSI_PLAN_H

#include "csi/channel.h"
#include "csi/ue.h"

static inline bool report_is_aperiodic(ltecsi_report_type type)
{
    return type >= LTECSI_MODE_1_0;
}

typedef struct planned_report {
    csi_source *source;
    ltecsi_report_type type;
    ltecsi_drop_reason dropped; /* LTECSI_DROP_NONE if it is sent */
    occasion occasion;          /* periodic only */
    csi_condition condition;
    uint8_t active_resources; /* as in ltecsi_report */
    uint8_t ri_bits;
    uint16_t cqi_bits; /* at `condition` */
} planned_report;

typedef struct csi_plan {
    bool aperiodic;
    ltecsi_channel channel;
    ltecsi_pucch_format pucch_format;
    uint16_t pucch_resource;
    ltecsi_tti request;         /* aperiodic: the subframe of the CSI request */
    uint32_t ri_bits, cqi_bits; /* of the two parts, with everything in the second on the PUCCH */
    uint32_t n_sent, n_reports;
    planned_report *sent[LTECSI_MAX_REPORTS]; /* in the payload's order */
    /* Each source's periodic occasions and aperiodic report, sent or not, and one occasion of its
     * companion. */
    planned_report reports[CSI_MAX_SOURCES * (OCCASIONS_AT_ONCE + 2)];
} csi_plan;

/* A condition to assume for one source in place of its last reported one. */
typedef struct plan_assumption {
    csi_source *source;
    csi_condition condition;
} plan_assumption;

/* Whether the host's description of the subframe is one that this UE can have. */
bool plan_uplink_is_valid(const csi_ue *ue, const ltecsi_uplink *uplink);

/* `assumption` may be NULL. */
void plan_subframe(const csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                   const plan_assumption *assumption, csi_plan *plan);

/* A report that holds only its identity and what it is conditioned on, ready for its values. */
void plan_start_report(const planned_report *planned, ltecsi_report *report);

#endif
