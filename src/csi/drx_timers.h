/*
 * The DRX cycles and the timers that a UE has one of: TS 36.321 5.7, with the first and last
 * subframes that its Annex C gives. A timer is kept as the subframe in which it has run out, so any
 * later subframe can be judged without stepping through those between.
 */
#ifndef CSI_DRX_TIMERS_H
#define CSI_DRX_TIMERS_H

#include "config/profile.h"

/* A DRX-Config, and the subframes that its timers count. */
typedef struct drx_rules {
    ltecsi_drx_config config;
    uint16_t pdcch_subframes; /* bit n: subframe n of a frame is a PDCCH-subframe */
} drx_rules;

/* TS 36.321 3.1: a subframe counts if any serving cell has a PDCCH in it. */
uint16_t drx_pdcch_subframes(const ltecsi_cell_config *cell);
drx_rules drx_rules_of(const ue_profile *profile);

/* The subframe after the last of a timer that runs for `length` PDCCH-subframes from `first`. */
ltecsi_tti drx_timer_end(const drx_rules *rules, ltecsi_tti first, uint32_t length);

/* Whether `tti` is in the on-duration of a long cycle. */
bool drx_in_long_on_duration(const drx_rules *rules, ltecsi_tti tti);

/* Whether it is in one of either cycle, if the UE uses the short one whenever it can. */
bool drx_in_any_on_duration(const drx_rules *rules, ltecsi_tti tti);

/* The timers after some subframe. They answer only for later ones. All zero is a UE that has had no
 * event. */
typedef struct drx_timers {
    ltecsi_tti inactivity_end;          /* drx-InactivityTimer expires here; 0 if it is stopped */
    ltecsi_tti short_from, short_until; /* drxShortCycleTimer's run, before that expiry */
    ltecsi_tti on_duration_end;         /* of one that an earlier run of short cycles started */
    ltecsi_tti cycles_from;             /* a command has stopped on-durations that began earlier */
    bool sr_pending, in_random_access;
} drx_timers;

/* The UE heard a PDCCH for a new transmission in `tti`. */
void drx_timers_restart_inactivity(drx_timers *timers, const drx_rules *rules, ltecsi_tti tti);

/* The PDSCH of `tti` carried a DRX Command or a Long DRX Command. */
void drx_timers_command(drx_timers *timers, const drx_rules *rules, ltecsi_tti tti,
                        bool long_cycle);

/* The end of the last on-duration that has begun by `tti`. It is running if that is later. */
ltecsi_tti drx_timers_on_duration_end(const drx_timers *timers, const drx_rules *rules,
                                      ltecsi_tti tti);

/* The first subframe after `tti` in which an on-duration begins. */
ltecsi_tti drx_timers_next_cycle(const drx_timers *timers, const drx_rules *rules, ltecsi_tti tti);

#endif
