/* One simulated UE: its carriers, its HARQ buffers, its CSI and the traffic that is meant for it.
 */
#ifndef SIM_TERMINAL_H
#define SIM_TERMINAL_H

#include "scenario/scenario.h"
#include "sim/propagation.h"
#include "sim/tally.h"
#include "sim/traffic.h"
#include "sim/ue/drx.h"

/* The random streams of a UE. */
typedef enum terminal_stream {
    STREAM_FADING = 0,
    STREAM_TRAFFIC,
    STREAM_CQI_NOISE,
    STREAM_DECODING,
    STREAM_CSI_LOSS,
    STREAM_HARQ_LOSS,
    STREAM_PUCCH_ERRORS,
    STREAM_ASSIGNMENTS,
    STREAM_UPLINK_GRANTS,
    STREAM_HARQ_ERRORS,
    STREAM_FALSE_ALARMS
} terminal_stream;

typedef struct terminal_cell terminal_cell;

typedef struct terminal {
    const scenario_ue *setup;
    uint64_t seed;
    ue_csi *csi;
    ue_drx *drx;          /* NULL without a DRX-Config */
    terminal_cell *cells; /* the PCell, then the SCells */
    uint32_t n_cells;
    traffic *bearers; /* from LTECSI_FIRST_DATA_BEARER */
    uint32_t n_bearers;
    downlink_tally downlink;
    csi_tally reports;
} terminal;

/* The PCell for 0, and then the SCells. */
static inline const ltecsi_serving_cell_config *terminal_nth_cell(const ltecsi_ue_config *config,
                                                                  uint32_t n)
{
    return n ? &config->scells[n - 1] : &config->pcell;
}

/* `memory` is as for ue_csi_create(). False if memory runs out; release it either way. */
bool terminal_init(terminal *ue, const scenario *loaded, const scenario_ue *setup,
                   ltecsi_enb *memory);
void terminal_release(terminal *ue);

/* Its configuration on one of the eNB's cells, or NULL if that cell does not serve it. */
const ltecsi_serving_cell_config *terminal_serving_cell(const terminal *ue, uint32_t cell);

/* The id of the slice that serves one of its bearers: the bearer's own, or else the UE's. */
uint32_t terminal_bearer_slice(const terminal *ue, uint32_t bearer);

/* Bit `id` is set for each slice that serves one of its bearers. */
uint32_t terminal_slices(const terminal *ue);

/* A number in (0, 1) that depends only on the seed, the UE, the stream and `occasion`. */
double terminal_draw(const terminal *ue, terminal_stream stream, uint64_t occasion);

/* The air of its nth serving cell, as terminal_nth_cell() counts. */
const propagation *terminal_air(const terminal *ue, uint32_t n);

/* Whether it monitors the PDCCH in the subframe that its DRX has reached. */
static inline bool terminal_listens(const terminal *ue)
{
    return !ue->drx || ue_drx_is_active(ue->drx);
}

/* A DCI for this UE in the control region of one of the eNB's cells. */
typedef struct terminal_dci {
    bool uplink; /* a grant, not an assignment */
    uint8_t cell;
    ltecsi_tti tti;
    uint32_t bits, cces;
} terminal_dci;

/* Whether the UE decodes it, provided that it listens. */
bool terminal_finds(const terminal *ue, const terminal_dci *dci);

/* What became of one grant. The arrays go by transport block. */
typedef struct reception {
    const terminal *ue;
    bool found; /* the UE decoded the DCI */
    ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
    float information[LTECSI_MAX_CODEWORDS]; /* as from propagation_receive() */
    downlink_tally tally;                    /* to add to the UE's and the cell's */
} reception;

/* Fills the grant's new blocks from the bearers, and tries to decode each block. `paired` is as for
 * propagation_receive(). A UE that is asleep or misses the DCI decodes nothing, and its results are
 * DTX. */
reception terminal_receive(terminal *ue, const ltecsi_grant *grant, const ltecsi_grant *paired);

/* As ue_csi_report(), on the UE's own carriers. */
ltecsi_status terminal_report(terminal *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                              ltecsi_payload *payload, ltecsi_reports *sent);

#endif
