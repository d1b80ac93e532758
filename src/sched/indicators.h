/*
 * The fields of a DCI that concern its HARQ-ACK: the DAI, and the resource indicator that takes the
 * place of the power command (TS 36.213 10.1.2.2 and 10.1.3.2). All of a UE's DCIs in one window
 * have the same indicator, and no other UE of its PCell gets one that names the same resource.
 */
#ifndef SCHED_INDICATORS_H
#define SCHED_INDICATORS_H

#include "sched/state.h"

enum {
    TPC_KEEP_POWER = 1,
    INDICATOR_NOT_NEEDED = -1,
    INDICATOR_NONE_FREE = -2
};

/* Most UEs have no lists of resources, and only indicators_dai() concerns them. */
static inline bool indicators_apply(const sched_carrier *carrier)
{
    return carrier->ue->csi->profile->n_ack_indicators != 0;
}

bool indicators_search_room(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti);

/* Whether the UE could answer a grant in `tti`: it finds a resource, and its window has room. */
static inline bool indicators_have_room(const scheduler *sched, const sched_carrier *carrier,
                                        ltecsi_tti tti)
{
    return !(indicators_apply(carrier) || carrier->ue->csi->profile->limits_windows) ||
           indicators_search_room(sched, carrier, tti);
}

/* The DAI field of an assignment in `tti`. */
uint8_t indicators_dai(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti);

/* The indicator for a DCI in `tti`, which holds it until indicators_release(); or one of the two
 * values above. */
int32_t indicators_claim(scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti);
void indicators_release(scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti);

/* 1 where the UE may answer on the resource of the CCE after its first, which must then be its own
 * too; otherwise 0. */
uint32_t indicators_least_level(const scheduler *sched, const sched_carrier *carrier,
                                ltecsi_tti tti);

/* Strikes the UE's assignment of a subframe, if it has one, or all its assignments, off the log. */
void indicators_take_back(scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti);
void indicators_forget(scheduler *sched, const sched_carrier *carrier);

/* The UE's DCIs on this cell before `tti` in the same window, and whether the window has a PDSCH
 * without one. */
uint32_t indicators_earlier_dcis(const scheduler *sched, const sched_carrier *carrier,
                                 ltecsi_tti tti, bool *has_sps);

#endif
