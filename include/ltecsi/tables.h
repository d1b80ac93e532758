/*
 * The downlink tables of TS 36.213 and TS 36.306, as the scheduler reads them. All are pure
 * functions, safe from any thread. One that returns a count gives 0 for arguments out of range.
 */
#ifndef LTECSI_TABLES_H
#define LTECSI_TABLES_H

#include "ltecsi/base.h"

LTECSI_BEGIN_DECLS

/* The PRBs in a resource block group, and the groups in a cell of 6 to 110 PRBs (7.1.6.1). */
LTECSI_API uint32_t ltecsi_rbg_size(uint32_t cell_prbs);
LTECSI_API uint32_t ltecsi_rbg_count(uint32_t cell_prbs);

typedef struct ltecsi_cqi_entry {
    uint8_t modulation_order; /* bits per symbol; 0 for CQI 0, which means out of range */
    uint16_t code_rate_x1024;
    float efficiency; /* information bits per RE and layer */
} ltecsi_cqi_entry;

/* `cqi_table` is 1 (up to 64QAM) or 2 (up to 256QAM): Tables 7.2.3-1 and 7.2.3-2. */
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
 * -1 for CQI 0, if no MCS is left, or for arguments out of range. */
LTECSI_API int32_t ltecsi_cqi_to_mcs(uint32_t cqi_table, uint32_t cqi, ltecsi_mcs_table mcs_table,
                                     ltecsi_block_shape shape);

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
