/* The checker's own reading of frames, the control region and HARQ timing. */
#ifndef SIM_CHECKER_FRAME_H
#define SIM_CHECKER_FRAME_H

#include "ltecsi/sched.h"

typedef enum checker_subframe_kind {
    CHECKER_DOWNLINK,
    CHECKER_SPECIAL,
    CHECKER_UPLINK
} checker_subframe_kind;

typedef struct checker_range {
    uint32_t min, max;
} checker_range;

checker_subframe_kind checker_subframe_at(const ltecsi_cell_config *cell, ltecsi_tti tti);
bool checker_is_mbsfn(const ltecsi_cell_config *cell,
                      const ltecsi_mbsfn_pattern patterns[LTECSI_MAX_MBSFN_PATTERNS],
                      ltecsi_tti tti);

/* Subframes 1 and 6 of a TDD cell, which hold its primary synchronisation signal. */
bool checker_has_tdd_pss(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* The OFDM symbols of the subframe, or of its DwPTS. */
uint32_t checker_downlink_symbols(const ltecsi_cell_config *cell, ltecsi_tti tti);

uint32_t checker_rbg_size(const ltecsi_cell_config *cell);
uint32_t checker_rbg_count(const ltecsi_cell_config *cell);

uint32_t checker_control_symbols(const ltecsi_cell_config *cell, uint32_t cfi);
checker_range checker_cfi_range(const ltecsi_cell_config *cell, ltecsi_tti tti);
uint32_t checker_cce_count(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t cfi);

typedef struct checker_search_space {
    bool common;
    uint16_t rnti;
    uint8_t carrier; /* the carrier indicator, or 0 without one */
} checker_search_space;

bool checker_is_candidate(checker_search_space space, ltecsi_tti tti, uint32_t n_cces,
                          ltecsi_cce_location location);

/* Of a PDSCH on `cell` for a UE whose PCell is `pcell`. The delay is 0 if there is no HARQ-ACK. */
uint32_t checker_harq_processes(const ltecsi_cell_config *pcell, const ltecsi_cell_config *cell);
uint32_t checker_harq_delay(const ltecsi_cell_config *pcell, const ltecsi_cell_config *cell,
                            ltecsi_tti tti);
bool checker_dai_applies(const ltecsi_cell_config *pcell, const ltecsi_cell_config *cell);

/* The set K of an uplink subframe, ended by 0: it answers the cell's subframes tti - k. */
const uint8_t *checker_association_set(const ltecsi_cell_config *pcell,
                                       const ltecsi_cell_config *cell, ltecsi_tti tti);

#endif
