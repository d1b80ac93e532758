/*
 * The downlink tables and formulas of TS 36.211, 36.213 and 36.306, as the scheduler reads them.
 * All are pure functions, safe from any thread. One that returns a count gives 0 for arguments out
 * of range.
 */
#ifndef LTECSI_TABLES_H
#define LTECSI_TABLES_H

#include "ltecsi/config.h"

LTECSI_BEGIN_DECLS

/* The PRBs in a resource block group, and the groups in a cell of 6 to 110 PRBs (7.1.6.1). */
LTECSI_API uint32_t ltecsi_rbg_size(uint32_t cell_prbs);
LTECSI_API uint32_t ltecsi_rbg_count(uint32_t cell_prbs);

typedef struct ltecsi_cqi_entry {
    uint8_t modulation_order; /* bits per symbol; 0 for CQI 0, which means out of range */
    uint16_t code_rate_x1024;
    float efficiency; /* information bits per RE and layer */
} ltecsi_cqi_entry;

/* `cqi_table` is 1 (up to 64QAM), 2 (up to 256QAM) or 3 (BL/CE UEs): Tables 7.2.3-1 to 7.2.3-3.
 * Table 3 ends at CQI 10, and its rates are those of one of csi-NumRepetitionCE subframes. */
LTECSI_API ltecsi_status ltecsi_cqi_lookup(uint32_t cqi_table, uint32_t cqi,
                                           ltecsi_cqi_entry *entry);

typedef enum ltecsi_mcs_table {
    LTECSI_MCS_64QAM = 0, /* Table 7.1.7.1-1: MCS 0-28, and 29-31 for retransmissions */
    LTECSI_MCS_256QAM     /* Table 7.1.7.1-1A: MCS 0-27, and 28-31 for retransmissions */
} ltecsi_mcs_table;

typedef struct ltecsi_mcs_entry {
    uint8_t modulation_order;
    uint8_t tbs_index;        /* I_TBS; 0 if retransmission_only */
    bool retransmission_only; /* the block keeps the size that it was first sent with */
} ltecsi_mcs_entry;

LTECSI_API ltecsi_status ltecsi_mcs_lookup(ltecsi_mcs_table table, uint32_t mcs,
                                           ltecsi_mcs_entry *entry);

/* The transport block size in bits (7.1.7.2) for I_TBS 0-37, 1-110 PRBs, and the 1-4 layers of
 * one codeword. In a DwPTS, `n_prbs` is the scaled number. */
LTECSI_API uint32_t ltecsi_tbs(uint32_t tbs_index, uint32_t n_prbs, uint32_t layers);

/* The turbo code blocks of a transport block, TS 36.212 5.1.2. */
LTECSI_API uint32_t ltecsi_code_blocks(uint32_t tbs);

/* A UE may skip a first transmission whose code rate is above this (7.1.7). */
#define LTECSI_MAX_CODE_RATE 0.93

/* The block with all its CRCs, over the channel bits (REs x modulation order x layers). */
LTECSI_API double ltecsi_code_rate(uint32_t tbs, uint32_t channel_bits);

/* The room that one codeword has. */
typedef struct ltecsi_block_shape {
    uint32_t n_res; /* PDSCH REs of one layer */
    uint8_t n_prbs; /* that select the TBS: in a DwPTS, the scaled number */
    uint8_t layers; /* 1-4 */
} ltecsi_block_shape;

/* The MCS with the CQI's modulation whose code rate is closest to the CQI's, among those of at
 * most 0.93. If that modulation has none, the highest MCS below it that has such a rate.
 * CQI table 3 has MCS 0-15. -1 for CQI 0, if no MCS is left, or for arguments out of range. */
LTECSI_API int32_t ltecsi_cqi_to_mcs(uint32_t cqi_table, uint32_t cqi, ltecsi_mcs_table mcs_table,
                                     ltecsi_block_shape shape);

/* The narrowbands of 6 PRBs in a cell (TS 36.211 6.2.7), and where one starts; 0 if there is none.
 */
LTECSI_API uint32_t ltecsi_narrowband_count(uint32_t cell_prbs);
LTECSI_API uint32_t ltecsi_narrowband_first_prb(uint32_t cell_prbs, uint32_t narrowband);

typedef struct ltecsi_ce_choice {
    uint8_t mcs;         /* 0-15 */
    uint8_t repetitions; /* 1, 2, 4, 8, 16 or 32 */
    uint32_t tbs_bits;
} ltecsi_ce_choice;

/*
 * The PDSCH that a CQI of a UE in CE mode A stands for, in the `shape` of one subframe: the MCS of
 * ltecsi_cqi_to_mcs(), lowered until the block has at most `max_tbs` bits (0: no limit). The UE's
 * `csi_repetitions` are doubled while that MCS has over 1.25 times the CQI's bits per RE. CQI 0
 * gets MCS 0 and 32. The host rounds the repetitions up to a level of
 * pdsch-maxNumRepetitionCEmodeA.
 */
LTECSI_API ltecsi_status ltecsi_ce_choose(uint32_t cqi, uint32_t csi_repetitions,
                                          ltecsi_block_shape shape, uint32_t max_tbs,
                                          ltecsi_ce_choice *choice);

/* The functions below return false or 0 for a cell that ltecsi_cell_config_check() refuses. */

/* In FDD every subframe has both. A special subframe counts as downlink, and not as uplink. */
LTECSI_API bool ltecsi_has_downlink(const ltecsi_cell_config *cell, ltecsi_tti tti);
LTECSI_API bool ltecsi_has_uplink(const ltecsi_cell_config *cell, ltecsi_tti tti);
LTECSI_API bool ltecsi_is_mbsfn(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* The subframes from an uplink grant in `tti` to its PUSCH (Table 8-2); 0 if it can carry none. */
LTECSI_API uint32_t ltecsi_pusch_delay(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* The subframes from a PDSCH on `cell` to its HARQ-ACK (10.2). For a PCell, pass it twice. */
LTECSI_API uint32_t ltecsi_harq_delay(const ltecsi_cell_config *pcell,
                                      const ltecsi_cell_config *cell, ltecsi_tti tti);

/* The CCEs of the PDCCH; 0 if the subframe may not have this CFI. */
LTECSI_API uint32_t ltecsi_cce_count(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t cfi);

/* One PDSCH, as far as it decides the room for a transport block. */
typedef struct ltecsi_pdsch {
    ltecsi_tti tti;
    uint8_t control_symbols; /* the CFI, plus 1 at 6 PRBs */
    bool prbs[LTECSI_MAX_PRBS];
    ltecsi_mimo mimo;
    const ltecsi_serving_cell_config *ue; /* for its CSI-RS and RE-mapping sets; may be NULL */
    uint64_t spare[2];
} ltecsi_pdsch;

/* Counts the REs (TS 36.211 6.4) and the PRBs that select the TBS. The shape's layers are those of
 * the first codeword. LTECSI_ERR_CONFIG, with the reason, if the subframe cannot carry this. */
LTECSI_API ltecsi_status ltecsi_pdsch_shape(const ltecsi_cell_config *cell,
                                            const ltecsi_pdsch *pdsch, ltecsi_block_shape *shape,
                                            ltecsi_error *error);

/* Values of ue-CategoryDL beside 4, 6, 7 and 9-26, which stand for themselves. */
enum {
    LTECSI_CATEGORY_DL_0 = 100,
    LTECSI_CATEGORY_DL_1BIS,
    LTECSI_CATEGORY_DL_M1,
    LTECSI_CATEGORY_DL_M2
};

/* TS 36.306 Tables 4.1-1 and 4.1A-1. Of a range, what every UE of the category can do. */
typedef struct ltecsi_category_limits {
    uint32_t tti_bits;   /* of all transport blocks in one TTI, over all serving cells */
    uint32_t block_bits; /* of one transport block, with the most layers */
    uint32_t soft_bits;
    uint8_t min_layers, max_layers; /* they differ where the UE's band capability decides */
    bool qam256;                    /* the category has limits for 256QAM */
} ltecsi_category_limits;

/* `category_dl` (ue-CategoryDL) decides unless it is 0; then `category` (ue-Category, 1-12). */
LTECSI_API ltecsi_status ltecsi_category_lookup(uint32_t category, uint32_t category_dl,
                                                ltecsi_category_limits *limits);

LTECSI_END_DECLS

#endif
