/*
 * How a PDSCH is sent, and the configuration that decides its resource elements and its power.
 * The configuration structs are parts of those in config.h, and follow TS 36.331 as they do.
 */
#ifndef LTECSI_PDSCH_H
#define LTECSI_PDSCH_H

#include "ltecsi/base.h"

LTECSI_BEGIN_DECLS

/* The transmission schemes of TS 36.213 7.1.1 to 7.1.5B. */
typedef enum ltecsi_scheme {
    LTECSI_SCHEME_PORT_0 = 0, /* the cell's only CRS port */
    LTECSI_SCHEME_DIVERSITY,
    LTECSI_SCHEME_LARGE_DELAY_CDD,
    LTECSI_SCHEME_CLOSED_LOOP, /* TM4, and TM6 at one layer */
    LTECSI_SCHEME_MULTI_USER,  /* TM5 */
    LTECSI_SCHEME_PORT_5,      /* TM7 */
    LTECSI_SCHEME_DMRS         /* TM8-10: ports 7 to 14 */
} ltecsi_scheme;

/* The antenna side of one PDSCH. What a scheme does not use is 0. */
typedef struct ltecsi_mimo {
    ltecsi_scheme scheme;
    uint8_t layers; /* of both codewords; transmit diversity counts as 1 */
    /* Closed loop and multi-user: the PMI as a UE reports it. With two layers on two ports, PMI n
     * is index n + 1 of TS 36.211 Table 6.3.4.2.3-1. */
    uint8_t pmi;
    bool reported_pmi;      /* closed loop: not `pmi`, but the PMIs of the last PUSCH report */
    bool second_column;     /* with them, one layer on two ports: of a report at rank 2 */
    bool half_power;        /* multi-user: 3 dB below P_A */
    bool port_8;            /* DM-RS, one layer: not port 7 */
    bool scrambling_id;     /* DM-RS, one layer per codeword: n_SCID is 1 */
    uint8_t re_mapping_set; /* DM-RS in TM10: 0-3 */
} ltecsi_mimo;

enum {
    LTECSI_MAX_MBSFN_PATTERNS = 8,
    LTECSI_MAX_CSI_RS = 24,
    LTECSI_MAX_ZERO_POWER_CSI_RS = 4,
    LTECSI_MAX_RE_MAPPING_SETS = 4
};

/* MBSFN-SubframeConfig. A list of them ends at the first whose period is 0. */
typedef struct ltecsi_mbsfn_pattern {
    uint8_t period;      /* radioframeAllocationPeriod: 1, 2, 4, 8, 16 or 32 */
    uint8_t offset;      /* radioframeAllocationOffset: 0-7 */
    bool four_frames;    /* subframeAllocation has 24 bits, not 6 */
    uint32_t allocation; /* subframeAllocation as a number, so its first bit is bit 5 or 23 */
} ltecsi_mbsfn_pattern;

/* nB of PCCH-Config. A PCell has no CSI-RS in paging subframes. */
typedef enum ltecsi_paging_density {
    LTECSI_PAGING_UNKNOWN = 0, /* no subframe counts as one */
    LTECSI_PAGING_4T,
    LTECSI_PAGING_2T,
    LTECSI_PAGING_1T,
    LTECSI_PAGING_HALF_T,
    LTECSI_PAGING_QUARTER_T,
    LTECSI_PAGING_8TH_T,
    LTECSI_PAGING_16TH_T,
    LTECSI_PAGING_32ND_T
} ltecsi_paging_density;

/* What all PDSCHs of a cell share. */
typedef struct ltecsi_cell_pdsch_config {
    uint8_t p_b;            /* p-b: 0-3 */
    int8_t csi_rs_power_db; /* the EPRE of CSI-RS over that of CRS, as the PHY sends it: +-15 */
    ltecsi_paging_density paging;
    ltecsi_mbsfn_pattern mbsfn[LTECSI_MAX_MBSFN_PATTERNS]; /* mbsfn-SubframeConfigList */
} ltecsi_cell_pdsch_config;

/* p-a */
typedef enum ltecsi_p_a {
    LTECSI_P_A_0_DB = 0,
    LTECSI_P_A_MINUS_6_DB,
    LTECSI_P_A_MINUS_4_77_DB,
    LTECSI_P_A_MINUS_3_DB,
    LTECSI_P_A_MINUS_1_77_DB,
    LTECSI_P_A_1_DB,
    LTECSI_P_A_2_DB,
    LTECSI_P_A_3_DB
} ltecsi_p_a;

/* cdmType: over how many REs each port of an aggregated CSI-RS is spread. It moves no RE, but
 * limits the configurations that can be aggregated. */
typedef enum ltecsi_cdm_type {
    LTECSI_CDM_2 = 0,
    LTECSI_CDM_4,
    LTECSI_CDM_8
} ltecsi_cdm_type;

/* Where a non-zero-power CSI-RS is. One of over 8 ports takes an entry for each of its parts. */
typedef struct ltecsi_csi_rs {
    uint8_t ports;           /* antennaPortsCount: 1, 2, 4 or 8 */
    uint8_t resource_config; /* resourceConfig: 0-31 */
    uint8_t subframe_config; /* subframeConfig: 0-154 */
    /* frequencyDensity and transmissionComb, with eMIMO-Type: it is in the PRBs whose number is
     * `comb` modulo `density`, which is 1, 2 or 3; default 1. */
    uint8_t density, comb;
} ltecsi_csi_rs;

typedef struct ltecsi_zero_power_csi_rs {
    uint16_t resource_configs; /* resourceConfigList as a number, so its first bit is bit 15 */
    uint8_t subframe_config;   /* subframeConfig: 0-154 */
} ltecsi_zero_power_csi_rs;

/* The CSI-RS that a UE knows of. Each list ends at the first entry whose first field is 0. */
typedef struct ltecsi_csi_rs_config {
    ltecsi_csi_rs non_zero_power[LTECSI_MAX_CSI_RS];                   /* TM9 and TM10 */
    ltecsi_zero_power_csi_rs zero_power[LTECSI_MAX_ZERO_POWER_CSI_RS]; /* by rising id */
    bool in_dwpts; /* the UE has csi-RS-EnhancementsTDD; older ones assume none in a DwPTS */
} ltecsi_csi_rs_config;

/* PDSCH-RE-MappingQCL-Config: the REs and the transmission point of a PDSCH in TM10. */
typedef struct ltecsi_re_mapping_set {
    uint8_t crs_ports;      /* crs-PortsCount; 0: this and the next three are the serving cell's */
    uint8_t crs_freq_shift; /* crs-FreqShift: 0-5 */
    uint8_t pdsch_start;    /* pdsch-Start: 1-4; 0 for `assigned`, after the control region */
    ltecsi_mbsfn_pattern mbsfn[LTECSI_MAX_MBSFN_PATTERNS];
    uint8_t zero_power_id; /* csi-RS-ConfigZPId, counted in the UE's list from 1; default 1 */
    uint8_t process_id;    /* the CSI process that measures qcl-CSI-RS-ConfigNZPId; 0: the first */
} ltecsi_re_mapping_set;

/* The PDSCH of one UE on one serving cell, and what sizes the DCIs for it. */
typedef struct ltecsi_pdsch_config {
    ltecsi_p_a p_a;
    int8_t nominal_offset;  /* nomPDSCH-RS-EPRE-Offset: -1 to 6, in steps of 2 dB */
    bool carrier_indicator; /* cif-Presence */
    bool aperiodic_srs;     /* soundingRS-UL-ConfigDedicatedAperiodic for DCI 0 or 1A/2B/2C/2D */
    bool no_uplink;         /* an SCell without ul-Configuration */
    uint8_t sps_processes;  /* numberOfConfSPS-Processes: 0-8; grants keep off these */
    ltecsi_csi_rs_config csi_rs;
    uint8_t n_re_mapping_sets; /* TM10: 0-4. With none, the serving cell's values hold */
    ltecsi_re_mapping_set re_mapping_sets[LTECSI_MAX_RE_MAPPING_SETS];
} ltecsi_pdsch_config;

LTECSI_END_DECLS

#endif
