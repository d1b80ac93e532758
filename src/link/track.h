/* One CSI process and subframe set: what it reported, what HARQ taught, and what follows. */
#ifndef LINK_TRACK_H
#define LINK_TRACK_H

#include "config/profile.h"
#include "link/doubt.h"
#include "link/settings.h"

/* The channel as it would be with some number of layers. Arrays are by codeword. */
typedef struct link_outlook {
    adapter_forecast forecast;
    adapter_estimate estimates[LTECSI_MAX_CODEWORDS];
    float sinr_db[LTECSI_MAX_CODEWORDS];       /* wideband, per layer, less the estimate's margin */
    uint8_t reported_as[LTECSI_MAX_CODEWORDS]; /* the codeword of the CSI that it follows */
    uint8_t basis;                             /* of the first codeword */
    uint8_t layers;
    float bits_per_re; /* of all layers */
    float merit; /* the same, where a way that has long gone untried has the benefit of the doubt */
} link_outlook;

typedef struct link_track {
    /* These four are redone when anything below changes. */
    float bits_per_re;      /* of the way of sending that delivers most */
    float peak_bits_per_re; /* no RBG has more than this */
    float control_db;       /* the SINR of the PDCCH */
    uint8_t layers;         /* of that way */
    uint8_t cell;
    uint16_t rnti;
    csi_digest csi;
    adapter_state adapter;
    ltecsi_tti first_csi; /* earlier blocks were sent on a guess */

    ltecsi_tti last_aperiodic;

    report_doubt doubt;
    uint8_t fresh_variance;   /* of the estimate just after the last CQI, in SPREAD_UNITS */
    const csi_source *source; /* NULL until it has reported */

    const process_profile *process; /* NULL in TM10 without CSI processes */
    float top_bits;                 /* per RE and layer, at the top of the MCS table */
    float pdsch_db, crs_db; /* from the power that a CQI assumes to that of the PDSCH and CRS */
    uint8_t set;
    uint8_t re_mapping_set; /* TM10: the RE-mapping set of this process's transmission point */
    bool reachable;         /* TM10: there is such a set */
    uint8_t subband_trust;  /* redone with the first four: the forecast's, in 255ths */
} link_track;

/* The handle that an adapter's operations get. It is made anew for each call. */
struct ltecsi_adapter_link {
    const link_track *track;
    const link_settings *settings;
};

void track_init(link_track *track, const serving_profile *serving, const process_profile *process,
                uint32_t set, const link_settings *settings);

/* CSI without a CQI changes nothing. */
void track_take_csi(link_track *track, const csi_selection *csi, const link_settings *settings);

void track_take_result(link_track *track, const ltecsi_adapter_result *result,
                       const link_settings *settings);

/* Zeroes the adapter's state, and shows it the last CQI again. */
void track_restart_adapter(link_track *track, const link_settings *settings);

/* Asks the adapter for an MCS. No rung if all are too risky. */
static inline ladder_rung track_pick(const link_track *track, const link_settings *settings,
                                     const ltecsi_adapter_request *request)
{
    const ltecsi_adapter_link link = {track, settings};
    const ltecsi_adapter_mcs picked =
        settings->ops.pick(&track->adapter, &settings->options, &link, request);
    return (ladder_rung){picked.tbs_bits != 0 ? (uint32_t)picked.mcs : 0, picked.tbs_bits,
                         picked.required_db};
}

/* Redoes `bits_per_re`, `peak_bits_per_re` and `control_db`, for the first subframe in which what
 * has been seen of subframe `observed` can be used. */
void track_refresh(link_track *track, const link_settings *settings, ltecsi_tti observed);

/* The way of sending that delivers most in `tti`. */
link_outlook track_best(const link_track *track, const link_settings *settings, ltecsi_tti tti);

/* The same, with the best way on one layer, which the search has had to work out too. */
void track_best_and_single(const link_track *track, const link_settings *settings, ltecsi_tti tti,
                           link_outlook *best, link_outlook *single);

/* The best way with so many layers. */
link_outlook track_outlook(const link_track *track, const link_settings *settings,
                           const adapter_forecast *forecast, uint32_t layers);

/* One layer without a precoder, as format 1A sends it. */
link_outlook track_plain_outlook(const link_track *track, const link_settings *settings,
                                 ltecsi_tti tti);

/* The CSI-RS resource to send on. */
uint32_t track_beam(const link_track *track, const link_settings *settings);

/* That the UE can receive on that resource. The track has a process. */
uint32_t track_max_layers(const link_track *track, uint32_t cri);

/* The variance, in dB squared, that a report which is asked for in `tti` would take from the
 * estimate. It is small both for a channel that stands still and for one that no report predicts.
 */
float track_report_gain(const link_track *track, const link_settings *settings, ltecsi_tti tti);

/* Whether its RBGs differ. */
static inline bool track_is_selective(const link_track *track, const link_settings *settings)
{
    return track->csi.subband_cqi && !settings->options.wideband_only;
}

/* The part of its rate that a UE loses to the wider margin of an allocation with this share of the
 * band. It is 0 for an adapter that keeps no margin. */
float track_narrow_loss(const link_outlook *outlook, float share);

/* As the next call, but from the last refresh and so without running the adapter. Its trust in the
 * subbands is that of fresh CSI. */
void track_rough_rbg_bits(const link_track *track, const link_settings *settings,
                          float bits[RBG_LANES]);

/* The bits per RE of all layers on each RBG; the lanes past the last RBG hold the wideband value.
 */
void track_rbg_bits(const link_track *track, const link_settings *settings,
                    const link_outlook *outlook, float bits[RBG_LANES]);

#endif
