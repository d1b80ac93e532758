/* Link adaptation for one serving cell of one UE: a track for each process and subframe set. */
#ifndef LINK_CARRIER_H
#define LINK_CARRIER_H

#include "csi/ue.h"
#include "link/track.h"
#include "spec/cqi.h"

typedef struct link_carrier {
    const serving_profile *serving;
    link_track *tracks; /* by process, then set; there is at least one */
    uint8_t n_tracks;
    uint16_t rnti;
    ltecsi_dci_format format;      /* of the transmission mode */
    uint32_t block_bits, tti_bits; /* the limits of the category and of its soft buffer */
    /* The last aperiodic report that the UE sent, whether or not it arrived. */
    ltecsi_tti last_pusch_report;
} link_carrier;

/* The i2 of each RBG for a track with the advanced codebook, whose 12 bits the digest has no room
 * for. They follow the tracks in memory, and only where a process needs them. */
static inline uint16_t *carrier_wide_i2(const link_carrier *carrier, const link_track *track)
{
    return (uint16_t *)(carrier->tracks + carrier->n_tracks) +
           (track - carrier->tracks) * LTECSI_MAX_RBGS;
}

/* The soft bits that the UE has for one transport block on this serving cell. */
uint32_t carrier_soft_bits(const serving_profile *serving);

/* The memory for its tracks, which carrier_init() takes aligned for any type. */
size_t carrier_tracks_size(const serving_profile *serving);
void carrier_init(link_carrier *carrier, const ue_profile *profile, const serving_profile *serving,
                  void *tracks, const link_settings *settings);

/* After a reconfiguration: reads the CSI that `csi` has kept, and keeps what HARQ taught of it. */
void carrier_carry_over(link_carrier *carrier, const link_carrier *old, const csi_ue *csi,
                        const link_settings *settings);

/* After the options have changed. */
void carrier_apply_settings(link_carrier *carrier, const link_settings *settings, bool forget,
                            ltecsi_tti tti);

/* Whether link adaptation rests on this CSI. The next three calls take no other. */
static inline bool carrier_uses(const csi_source *source)
{
    return source->kind == LTECSI_SOURCE_MAIN && source->process->sets[0].cqi_table != CQI_TABLE_CE;
}

void carrier_take_csi(link_carrier *carrier, const csi_source *source,
                      const link_settings *settings);

/* The same after a report, whose CQI may be set aside unless it is `checked` by a CRC.
 * `cqi_received` is its subframe, or LTECSI_NEVER if it has no wideband CQI. */
void carrier_take_report(link_carrier *carrier, const csi_source *source, ltecsi_tti cqi_received,
                         bool checked, const link_settings *settings);

/* The UE sent an aperiodic report in `tti`: for `source`, or NULL if it was lost or is of no
 * use for a subframe's PDSCH. */
void carrier_note_aperiodic(link_carrier *carrier, const csi_source *source, ltecsi_tti tti);

/* The adapter has an `on_sent`. */
void carrier_notify_sent(link_carrier *carrier, const link_settings *settings,
                         const ltecsi_transmission *sent, uint32_t new_blocks);

/* Tells the adapter of a PDSCH, if it has new data. `new_blocks` has bit b set unless block b is a
 * retransmission. The tracks' rates stay as they are, so a scheduler need not read them again. */
static inline void carrier_note_sent(link_carrier *carrier, const link_settings *settings,
                                     const ltecsi_transmission *sent, uint32_t new_blocks)
{
    if (settings->ops.on_sent) {
        carrier_notify_sent(carrier, settings, sent, new_blocks);
    }
}

/* The results of the blocks of `sent` whose tbs_bits is not 0. */
typedef struct link_results {
    ltecsi_tti sent;
    const ltecsi_block *blocks;
    const ltecsi_harq_result *results;
    float target_bler;
    uint8_t process, set, layers;
    uint8_t bundled_blocks; /* as in ltecsi_adapter_result; 0 stands for 1 */
} link_results;

void carrier_take_results(link_carrier *carrier, const link_results *results,
                          const link_settings *settings);

/* A grant that rested on this CSI has had a block arrive at its first attempt, or has had none
 * arrive, be it for a NACK or for silence. That may confirm a CQI that was set aside. */
void carrier_note_outcome(link_carrier *carrier, uint32_t process, uint32_t set, bool arrived,
                          const link_settings *settings);

const link_track *carrier_search_tracks(const link_carrier *carrier, const link_settings *settings,
                                        ltecsi_tti tti, bool first_point);

/* The track to send on in this subframe: the subframe's set, and the best transmission point. */
static inline const link_track *carrier_track(const link_carrier *carrier,
                                              const link_settings *settings, ltecsi_tti tti)
{
    return carrier->n_tracks == 1
               ? carrier->tracks
               : carrier_search_tracks(carrier, settings, tti, settings->options.first_point_only);
}

#endif
