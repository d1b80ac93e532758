/*
 * What a page shows of a run. All its memory is taken at the start, and does not grow with the
 * run's length: the whole run is averaged into bins, and only a close-up keeps single subframes.
 */
#ifndef CLI_REPORT_RECORDING_H
#define CLI_REPORT_RECORDING_H

#include "cli/report/probe.h"
#include "sim/checker/prbs.h"
#include "sim/ue/cqi.h"

enum {
    RECORDING_MAX_LINKS = 256,
    RECORDING_BINS = 200,
    RECORDING_CQI_TABLES = 2
};

typedef struct mean {
    double sum;
    uint64_t count;
} mean;

typedef enum recorded_series {
    /* Sampled. */
    SERIES_SINR_DB = 0,
    SERIES_CQI,
    SERIES_RI,
    /* Of each new block on the first codeword: what the CQI of its RBGs promised, what the block
     * met, and what its MCS needed. */
    SERIES_CQI_DB,
    SERIES_BLOCK_DB,
    SERIES_MCS_DB,
    SERIES_MCS,
    /* Of all grants. Only these are kept for a cell too. The last two are sums. */
    SERIES_LAYERS,
    SERIES_BLER,
    SERIES_DELAY_MS,
    SERIES_BYTES,
    SERIES_PRBS,
    N_SERIES
} recorded_series;

typedef enum recorded_map {
    MAP_SINR_DB = 0,
    MAP_CQI,
    N_MAPS
} recorded_map;

/* A stretch of time in bins; the last may be shorter. The more links there are, the more bins share
 * a column of a heat map. */
typedef struct time_span {
    ltecsi_tti start, end;
    uint32_t bin_ms, n_bins;
    uint32_t column_bins, n_columns;
    uint32_t sample_ms;
    mean (*series)[N_SERIES][RECORDING_BINS]; /* by link, and after them by cell */
    mean (*maps)[N_MAPS][LTECSI_MAX_RBGS];    /* by link * n_columns + column */
} time_span;

/* The new blocks that were sent, at the reported rank, on RBGs of one mean CQI. */
typedef struct cqi_class {
    uint64_t blocks, failures;
    double cqi_db, block_db, block_db_squared, mcs_db, mcs; /* sums */
} cqi_class;

/* The two UEs of a pair are drawn side by side. */
typedef enum recorded_side {
    SIDE_ALONE = 0,
    SIDE_LEFT,
    SIDE_RIGHT
} recorded_side;

typedef struct recorded_grant {
    checker_prbs prbs;
    recorded_side side;
    uint32_t ue, rbgs;
    uint8_t cell, subframe; /* of the close-up */
    uint8_t layers, mcs;    /* of its first block */
    bool repeated, failed;  /* any of its blocks */
} recorded_grant;

typedef struct ue_baseline {
    uint64_t delay_ms, packets; /* as far as they have been put into bins */
    ltecsi_csi_counters csi;    /* at the end of the warm-up */
} ue_baseline;

typedef struct recording {
    probe view;
    time_span whole, close_up;
    cqi_class (*classes)[LTECSI_MAX_CQI + 1]; /* by link */
    recorded_grant *grants;                   /* of the close-up, to all UEs */
    uint32_t n_grants;
    ue_baseline *baselines;
    cqi_scale scales[LTECSI_MAX_CELLS][RECORDING_CQI_TABLES];
} recording;

/* For a run that has not started. The close-up starts at `close_up`, or as near as it fits; with
 * LTECSI_NEVER it is in the middle. NULL, with the reason, on failure. */
recording *recording_create(const simulation *run, probe_choice choice, ltecsi_tti close_up,
                            scenario_error *error);
void recording_destroy(recording *kept);

/* Takes in the subframe that was last run. */
void recording_add(recording *kept);

#endif
