/*
 * The configuration of cells and UEs. Fields follow TS 36.331, whose names the comments give,
 * and hold plain numbers where ASN.1 has enumerators: 50 PRBs, not n50.
 *
 * Start from a zeroed struct and set what the RRC sets. The library copies what it needs.
 */
#ifndef LTECSI_CONFIG_H
#define LTECSI_CONFIG_H

#include "ltecsi/pdsch.h"

LTECSI_BEGIN_DECLS

typedef enum ltecsi_duplex {
    LTECSI_FDD = 0,
    LTECSI_TDD
} ltecsi_duplex;

typedef enum ltecsi_phich_resource {
    LTECSI_PHICH_ONE_SIXTH = 0,
    LTECSI_PHICH_HALF,
    LTECSI_PHICH_ONE,
    LTECSI_PHICH_TWO
} ltecsi_phich_resource;

typedef struct ltecsi_cell_config {
    uint8_t n_prbs;    /* dl-Bandwidth: 6, 15, 25, 50, 75 or 100 */
    uint8_t crs_ports; /* antennaPortsCount: 1, 2 or 4 */
    uint16_t phys_cell_id;
    ltecsi_duplex duplex;
    uint8_t subframe_assignment;      /* TDD: 0-6 */
    uint8_t special_subframe_pattern; /* TDD: 0-10 */
    bool extended_cp;                 /* in both directions */
    ltecsi_phich_resource phich_resource;
    bool phich_extended_duration;
    uint8_t ul_prbs; /* ul-Bandwidth; default: as the downlink */
    ltecsi_cell_pdsch_config pdsch;
    uint64_t spare[15];
    uint16_t n1_pucch_an; /* n1PUCCH-AN: 0-2047, the HARQ-ACK resource of CCE 0 */
} ltecsi_cell_config;

/* cqi-ReportModeAperiodic */
typedef enum ltecsi_aperiodic_mode {
    LTECSI_APERIODIC_OFF = 0,
    LTECSI_APERIODIC_RM10,
    LTECSI_APERIODIC_RM11,
    LTECSI_APERIODIC_RM12,
    LTECSI_APERIODIC_RM20,
    LTECSI_APERIODIC_RM22,
    LTECSI_APERIODIC_RM30,
    LTECSI_APERIODIC_RM31,
    LTECSI_APERIODIC_RM32
} ltecsi_aperiodic_mode;

/* When the periodic reports of one subframe set are due. */
typedef struct ltecsi_periodic_indices {
    ltecsi_optional cqi_pmi; /* cqi-pmi-ConfigIndex; absent: no periodic reports */
    ltecsi_optional ri;      /* ri-ConfigIndex */
    ltecsi_optional cri;     /* cri-ConfigIndex */
} ltecsi_periodic_indices;

/* cqi-FormatIndicatorPeriodic */
typedef enum ltecsi_periodic_format {
    LTECSI_WIDEBAND_CQI = 0, /* modes 1-0 and 1-1 */
    LTECSI_SUBBAND_CQI       /* modes 2-0 and 2-1 */
} ltecsi_periodic_format;

/* cqi-ReportPeriodic */
typedef struct ltecsi_periodic_config {
    ltecsi_periodic_indices indices[LTECSI_MAX_SETS]; /* [1] holds cqi-pmi-ConfigIndex2 and so on */
    ltecsi_periodic_format format;
    uint8_t submode;               /* widebandCQI's csi-ReportMode: 1 or 2; default 1 */
    uint8_t k;                     /* subbandCQI's k: 1-4 */
    uint8_t periodicity_factor;    /* subbandCQI's periodicityFactor: 2 or 4; default 2 */
    uint8_t periodicity_factor_wb; /* periodicityFactorWB: 2 or 4; default 2 */
} ltecsi_periodic_config;

/* eMIMO-Type */
typedef enum ltecsi_emimo_type {
    LTECSI_EMIMO_OFF = 0,
    LTECSI_EMIMO_CLASS_A, /* nonPrecoded */
    LTECSI_EMIMO_CLASS_B  /* beamformed */
} ltecsi_emimo_type;

/* The antenna panel and beam grid of class A, TS 36.213 Table 7.2.4-9. */
typedef struct ltecsi_panel {
    uint8_t n1, n2; /* codebookConfigN1, codebookConfigN2 */
    uint8_t o1, o2; /* codebookOverSamplingRateConfig-O1, -O2; o2 may be 0 when n2 is 1 */
    uint8_t config; /* codebookConfig: 1-4 */
} ltecsi_panel;

/* csi-SubframePatternConfig. Give either the pair of Release 10 or the string of Release 12. */
typedef struct ltecsi_subframe_sets {
    ltecsi_bits set1, set2; /* csi-MeasSubframeSet1, csi-MeasSubframeSet2 */
    ltecsi_bits sets;       /* csi-MeasSubframeSets: 10 bits, 1 for the second set */
} ltecsi_subframe_sets;

/* The bit of a CSI request value in `triggers` below: LTECSI_TRIGGER(2) is trigger10. */
#define LTECSI_TRIGGER(request) (1U << (request))

/* csi-RS-NZP-mode */
typedef enum ltecsi_csi_rs_mode {
    LTECSI_CSI_RS_PERIODIC = 0,
    LTECSI_CSI_RS_MULTI_SHOT, /* semiPersistent: the CRI chooses among the activated resources */
    LTECSI_CSI_RS_APERIODIC   /* the CSI request does, and there are no periodic reports */
} ltecsi_csi_rs_mode;

/* csi-RS-NZP-Activation. A class B process's resources are then those of csi-RS-ConfigNZP-ApList,
 * and ltecsi_csi_activate_resources() says which of them are activated. */
typedef struct ltecsi_activation_config {
    ltecsi_csi_rs_mode mode;
    uint8_t n_active; /* activatedResources: 1-4 */
    /* Bit k for each resource that is activated from the start. Default: none, but the first
     * `n_active` of an aperiodic list that TS 36.213 7.2.8 gives no command. */
    uint32_t active;
} ltecsi_activation_config;

/* eMIMO-Hybrid. The process's own eMIMO-Type, class A or class B with several resources, then
 * reports only a first PMI or a CRI, and its modes and indices for CQI and RI go to this one
 * beamformed resource, eMIMO-Type2. */
typedef struct ltecsi_hybrid_config {
    uint8_t csi_rs_ports; /* 1, 2, 4 or 8; 0: the process is not hybrid */
    bool alternative_codebook_beamformed;
    ltecsi_bits restriction, restriction3, restriction_set2, restriction3_set2; /* as below */
    /* periodicityOffsetIndex and ...2: when class A's first PMI is due, by subframe set. */
    ltecsi_optional periodicity_offset[LTECSI_MAX_SETS];
    /* cqi-ReportAperiodicHybrid, as LTECSI_TRIGGER() bits: of the request values that trigger the
     * process, those that ask for eMIMO-Type. The others ask for eMIMO-Type2. */
    uint32_t first_type_requests;
} ltecsi_hybrid_config;

/* One CSI process in TM10, or the CSI configuration of a serving cell in TM1-9. */
typedef struct ltecsi_process_config {
    uint8_t id;         /* csi-ProcessId: 1-4; in TM1-9, 0 or 1 */
    bool pmi_ri_report; /* pmi-RI-Report, TM8-10 */
    /* csi-RS-Ports, TM9 and TM10: one entry, or one per class B resource, or none in class A. */
    uint8_t csi_rs_ports[LTECSI_MAX_RESOURCES];
    bool alternative_codebook_4tx; /* alternativeCodebookEnabledFor4TX */
    ltecsi_emimo_type emimo_type;
    ltecsi_panel panel;                   /* class A */
    ltecsi_cdm_type cdm_type;             /* class A with more than 8 ports */
    bool alternative_codebook_beamformed; /* class B: alternativeCodebookEnabledBeamformed */
    bool advanced_codebook;               /* advancedCodebookEnabled */
    bool semi_open_loop; /* semiOpenLoop; in TM10 of all processes of a cell, or of none */
    /* codebookSubsetRestriction, one per resource; the last bit is a0. Absent allows all. */
    ltecsi_bits restriction[LTECSI_MAX_RESOURCES];
    ltecsi_bits restriction1, restriction2; /* class A: beams and ranks; i2 */
    ltecsi_bits restriction3;               /* class B with the alternative codebook */
    ltecsi_bits restriction4; /* class A with the advanced codebook, in place of restriction1 */
    /* TM10 with subframe sets: codebookSubsetRestriction-Set2, codebookSubsetRestriction1-Set2 and
     * so on, the second entry of P-C-AndCBSR-Pair. Absent: the first set's restriction holds. */
    ltecsi_bits restriction_set2[LTECSI_MAX_RESOURCES];
    ltecsi_bits restriction1_set2, restriction2_set2, restriction3_set2, restriction4_set2;
    int8_t p_c[LTECSI_MAX_SETS]; /* p-C and, in TM10, p-C-Set2: -8 to 15 dB */
    uint8_t ri_reference_id;     /* ri-Ref-CSI-ProcessId */
    ltecsi_subframe_sets subframe_sets;
    ltecsi_aperiodic_mode aperiodic_mode; /* cqi-ReportModeAperiodic, of both subframe sets */
    uint8_t triggers;                     /* TM10: trigger01, trigger10, trigger11 */
    uint8_t triggers_3bit;                /* TM10: trigger001 to trigger111 */
    /* TM10 with Release 12 sets: the same keys in cqi-ReportAperiodicProc2. These trigger the
     * second set, and the two members above the first. */
    uint8_t second_set_triggers, second_set_triggers_3bit;
    ltecsi_periodic_config periodic;
    ltecsi_hybrid_config hybrid;
    ltecsi_activation_config activation;
    /* A UE with several activated aperiodic resources in some process has a CSI request of 3 to 5
     * bits (TS 36.213 Tables 7.2.1-1F, -1H and -1J). In each of its processes these replace all
     * other triggers: as LTECSI_TRIGGER() bits, the values that ask for the nth activated resource.
     * A process without aperiodic CSI-RS has only the first. */
    uint32_t resource_requests[LTECSI_MAX_ACTIVE_RESOURCES];
    /* With Release 12 sets, those of these values that ask for the second set (Tables 7.2.1-1G,
     * -1I and -1K). The others ask for the first. */
    uint32_t second_set_requests;
    uint64_t spare[16];
} ltecsi_process_config;

/* altCQI-Table: where the 256QAM CQI table applies. */
typedef enum ltecsi_alt_cqi_table {
    LTECSI_ALT_CQI_OFF = 0,
    LTECSI_ALT_CQI_ALL_SUBFRAMES,
    LTECSI_ALT_CQI_SET1,
    LTECSI_ALT_CQI_SET2
} ltecsi_alt_cqi_table;

/* ul-STTI-Length */
typedef enum ltecsi_short_tti_length {
    LTECSI_SHORT_TTI_OFF = 0,
    LTECSI_SHORT_TTI_SLOT,
    LTECSI_SHORT_TTI_SUBSLOT
} ltecsi_short_tti_length;

/* What differs in the CSI that DCI format 7-0A or 7-0B asks for. Every process without eMIMO-Type,
 * the advanced codebook and semiOpenLoop has it, in its aperiodic mode and with its triggers. */
typedef struct ltecsi_short_tti_config {
    ltecsi_short_tti_length length;
    uint8_t max_layers;                 /* maxLayersMIMO-STTI: 2 or 4 */
    ltecsi_alt_cqi_table alt_cqi_table; /* altCQI-TableSTTI */
    ltecsi_bits restriction;            /* codebookSubsetRestriction of AntennaInfoDedicatedSTTI */
} ltecsi_short_tti_config;

typedef struct ltecsi_serving_cell_config {
    uint8_t scell_index;       /* sCellIndex: 1-31; 0 for the PCell */
    uint8_t cell;              /* index into the eNB's cells */
    uint8_t transmission_mode; /* 1-10 */
    uint8_t max_layers;        /* maxLayersMIMO: 2, 4 or 8 */
    /* supportedMIMO-CapabilityDL for this band: 2, 4 or 8. It counts in TM9 and TM10 without
     * maxLayersMIMO. Default: the layers that every UE of the category has. */
    uint8_t supported_layers;
    ltecsi_alt_cqi_table alt_cqi_table;
    /* TM1-9 with Release 12 sets: trigger-SubframeSetIndicator is s2, so that a CSI request of 1
     * triggers the second set. */
    bool trigger_second_set;
    uint16_t pucch_resource; /* cqi-PUCCH-ResourceIndex: 0-1185 */
    uint8_t n_processes;     /* TM10: csi-Processes, 0-4. TM1-9 use processes[0], and leave it 0 */
    ltecsi_process_config processes[LTECSI_MAX_PROCESSES];
    ltecsi_pdsch_config pdsch;
    ltecsi_short_tti_config short_tti; /* shortTTI */
    uint64_t spare[16];
} ltecsi_serving_cell_config;

/* The PUCCH resources for several periodic reports at once, TS 36.213 10.1.1. */
typedef struct ltecsi_multi_csi_config {
    uint8_t format;    /* 4 or 5 */
    uint8_t n_prbs[2]; /* format 4: numberOfPRB of one or two resources, as counts */
    /* maximumPayloadCoderate: the index, 0-6. It also bounds the HARQ-ACK resources of formats 4
     * and 5, and may be given without a format. */
    uint8_t max_code_rate;
} ltecsi_multi_csi_config;

/* pucch-Format: how the UE sends the HARQ-ACK of several PDSCHs. */
typedef enum ltecsi_harq_ack_format {
    /* The format of multiCSI if there is one. Otherwise formats 1a and 1b, with bundling or
     * multiplexing in TDD. */
    LTECSI_HARQ_ACK_DEFAULT = 0,
    LTECSI_HARQ_ACK_CHANNEL_SELECTION, /* channelSelection */
    LTECSI_HARQ_ACK_FORMAT_3,          /* format3 */
    LTECSI_HARQ_ACK_FORMAT_4,          /* format4 */
    LTECSI_HARQ_ACK_FORMAT_5           /* format5 */
} ltecsi_harq_ack_format;

/* What may share a subframe with periodic CSI. In a scenario these keys are the UE's own. */
typedef struct ltecsi_pucch_config {
    ltecsi_harq_ack_format harq_ack_format; /* pucch-Format */
    bool simultaneous_format3;              /* simultaneousAckNackAndCQI-Format3 */
    bool simultaneous_format45;             /* simultaneousAckNackAndCQI-Format4-Format5 */
    bool simultaneous_pusch;                /* simultaneousPUCCH-PUSCH */
} ltecsi_pucch_config;

enum {
    LTECSI_ACK_INDICATORS = 4 /* the values of the TPC field, where it names a PUCCH resource */
};

/* Format4-resource or Format5-resource */
typedef struct ltecsi_wide_resource {
    uint8_t first_prb; /* startingPRB */
    uint8_t n_prbs;    /* format 4: numberOfPRB as a count, 1-6 or 8 */
    uint8_t cdm_index; /* format 5: cdm-index, 0 or 1 */
} ltecsi_wide_resource;

/* The rest of PUCCH-ConfigDedicated, for ltecsi/harq_ack.h. In a scenario these keys are the UE's
 * own. With a list of resources, the scheduler names one in the TPC field; without, that is 1. */
typedef struct ltecsi_harq_ack_config {
    bool tdd_multiplexing;       /* tdd-AckNackFeedbackMode is multiplexing, and not bundling */
    bool spatial_bundling_pucch; /* spatialBundlingPUCCH */
    bool spatial_bundling_pusch; /* spatialBundlingPUSCH */
    bool codebook_by_dai; /* codebooksizeDetermination is dai, whose answers cannot be read */
    uint8_t n_channel_selection, n_format3, n_format45; /* the lengths of the lists below */
    uint8_t spare[5];
    /* n1PUCCH-AN-CS-List: 0-2047. The second list is for an SCell with two blocks, or in TDD. */
    uint16_t channel_selection[2][LTECSI_ACK_INDICATORS];
    /* n3PUCCH-AN-List: 0-549. Formats 4 and 5 need it too, for payloads of up to 22 bits. */
    uint16_t format3[LTECSI_ACK_INDICATORS];
    /* format4-resourceConfiguration or format5-resourceConfiguration */
    ltecsi_wide_resource format45[LTECSI_ACK_INDICATORS];
} ltecsi_harq_ack_config;

/* measGapConfig: 6 subframes from each one that is `offset` modulo `period`. The UE gets
 * no grant in them, and sends no CSI. */
typedef struct ltecsi_measurement_gaps {
    uint8_t period; /* 40 for gp0, 80 for gp1 */
    uint8_t offset; /* the value of gp0 or gp1: below the period */
} ltecsi_measurement_gaps;

/* drx-Config, which ltecsi/drx.h puts to work. The three timers count PDCCH-subframes, and the
 * cycles subframes. The values of DRX-Config-v1130, -v1310 and -r13 go in the same members. */
typedef struct ltecsi_drx_config {
    uint16_t long_cycle, start_offset; /* longDRX-CycleStartOffset; a cycle of 0 means no DRX */
    uint16_t on_duration_timer;        /* onDurationTimer */
    uint16_t inactivity_timer;         /* drx-InactivityTimer; 0 is psf0 */
    uint16_t retransmission_timer;     /* drx-RetransmissionTimer; 0 is psf0 */
    uint16_t short_cycle;              /* shortDRX-Cycle; default: no short cycle */
    uint8_t short_cycle_timer;         /* drxShortCycleTimer: 1-16 short cycles */
    bool cqi_mask; /* cqi-Mask: with DRX, periodic CSI goes on the PUCCH only in on-durations */
    uint64_t spare[1];
} ltecsi_drx_config;

/* ce-Mode */
typedef enum ltecsi_ce_mode {
    LTECSI_CE_OFF = 0,
    LTECSI_CE_MODE_A,
    LTECSI_CE_MODE_B /* reports no CSI */
} ltecsi_ce_mode;

/* A BL/CE UE. The library takes its CSI, and ltecsi_ce_choose() turns that into an MCS and
 * repetitions. Its MPDCCH and PDSCH are the host's to schedule, so
 * ltecsi_sched_set_buffer() and ltecsi_link_choose() answer LTECSI_ERR_STATE. So does a
 * reconfiguration into or out of coverage enhancement: remove the UE and add it again. */
typedef struct ltecsi_ce_config {
    ltecsi_ce_mode mode;
    uint8_t csi_repetitions; /* csi-NumRepetitionCE: 1, 2, 4, 8, 16 or 32; default 1 */
    /* Bit n for each narrowband in which it monitors the MPDCCH: one, or with hopping 2 or 4.
     * Default: narrowband 0. */
    uint32_t narrowbands;
    /* pucch-NumRepetitionCE-format1 and -format2, in CE mode A: 1, 2, 4 or 8; default 1. The
     * subframe of a repeated report is that of its first transmission. */
    uint8_t pucch_format1_repetitions, pucch_format2_repetitions;
} ltecsi_ce_config;

enum {
    LTECSI_TRIGGER_SETS = 2,     /* of a 2-bit CSI request */
    LTECSI_TRIGGER_SETS_3BIT = 6 /* of a 3-bit CSI request */
};

typedef struct ltecsi_ue_config {
    uint16_t rnti;       /* C-RNTI */
    uint8_t category;    /* ue-Category: 1-12; default 4 */
    uint8_t category_dl; /* ue-CategoryDL, as ltecsi_category_lookup() takes it */
    ltecsi_serving_cell_config pcell;
    const ltecsi_serving_cell_config *scells; /* sCells; a new one starts deactivated */
    uint8_t n_scells;
    /* aperiodicCSI-Trigger's trigger1 and trigger2: 8 bits, the first for ServCellIndex 0. */
    ltecsi_bits triggers[LTECSI_TRIGGER_SETS];
    /* aperiodicCSI-Trigger-v1310's trigger1 to trigger6: 32 bits, for the 3-bit request. */
    ltecsi_bits triggers_3bit[LTECSI_TRIGGER_SETS_3BIT];
    /* trigger1-SubframeSetIndicator and so on, beside each trigger and as long. A 1 picks the
     * second set of a TM1-9 cell with Release 12 sets. */
    ltecsi_bits set_indicators[LTECSI_TRIGGER_SETS];
    ltecsi_bits set_indicators_3bit[LTECSI_TRIGGER_SETS_3BIT];
    bool simultaneous_ack_and_cqi; /* simultaneousAckNackAndCQI */
    ltecsi_pucch_config pucch;
    ltecsi_multi_csi_config multi_csi;
    ltecsi_measurement_gaps gaps;
    ltecsi_ce_config ce;
    ltecsi_drx_config drx;
    uint64_t spare[7];
    ltecsi_harq_ack_config harq_ack;
} ltecsi_ue_config;

/* LTECSI_OK, or LTECSI_ERR_CONFIG with the field and the reason in `error`. ltecsi_enb_create()
 * and ltecsi_ue_add() make the same checks; these two need no eNB. */
LTECSI_API ltecsi_status ltecsi_cell_config_check(const ltecsi_cell_config *cell,
                                                  ltecsi_error *error);
LTECSI_API ltecsi_status ltecsi_ue_config_check(const ltecsi_ue_config *ue,
                                                const ltecsi_cell_config *cells, uint32_t n_cells,
                                                ltecsi_error *error);

LTECSI_END_DECLS

#endif
