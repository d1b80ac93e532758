/*
 * A UE's configuration once it is validated: defaults filled in, indices turned into periods,
 * codebooks chosen. It is one block of memory, never changed, and all that later layers read.
 */
#ifndef CONFIG_PROFILE_H
#define CONFIG_PROFILE_H

#include "ltecsi/report.h"
#include "spec/codebook.h"
#include "spec/dci.h"
#include "spec/periodicity.h"
#include "spec/re.h"

/* The antenna ports that one CRI stands for: a CSI-RS resource, or the CRS where there is none. */
typedef struct resource_profile {
    ltecsi_codebook codebook; /* for its ports, also when no PMI is reported */
    /* By subframe set. The second entry repeats the first unless the set has its own bitmap. */
    codebook_restriction restriction[LTECSI_MAX_SETS];
    uint8_t max_rank; /* the highest RI with a meaning: ports and UE layers allow it */
    uint8_t allowed_ranks[LTECSI_MAX_SETS]; /* bit r - 1: up to max_rank, and not restricted */
} resource_profile;

/* What a process reports beside CQI, which picks the column of TS 36.213 Table 7.2.2-3. */
typedef enum feedback_kind {
    FEEDBACK_CQI_ONLY = 0, /* TM1, TM2, TM7; TM8-10 without PMI/RI reporting, or on one port */
    FEEDBACK_OPEN_LOOP,    /* TM3: RI, and one CQI at every rank */
    FEEDBACK_PMI_ONLY,     /* TM5, TM6: PMI at rank 1 */
    FEEDBACK_PMI_RI,       /* TM4; TM8-10 with PMI/RI reporting */
    FEEDBACK_WITHOUT_PMI   /* class B "without PMI": RI, and two CQIs above rank 1 */
} feedback_kind;

typedef struct set_profile {
    uint8_t cqi_table; /* 1 to 3 */
    int8_t p_c_db;
    ltecsi_aperiodic_mode aperiodic_mode;
    /* Bit v is set if request value v triggers this set, in a field of 2 or 3 bits. The value 1
     * holds only when the PUSCH is on this serving cell, and also serves the 1-bit field.
     * Release 10 sets have the same bits, since the CSI reference subframe picks the set. */
    uint8_t triggers, triggers_3bit;
    cqi_timing cqi; /* period 0: no periodic reports */
    ri_timing ri;   /* multiple 0: no periodic RI */
    /* The next two also time the first PMI of a hybrid source, whose `cqi` and `ri` are those of
     * its main one. */
    uint8_t cri_multiple; /* M_CRI; 0: no periodic CRI */
    uint8_t cri_lead;     /* subframes before the CQI occasion, for a CRI without RI */
} set_profile;

typedef enum subframe_sets_kind {
    SETS_NONE = 0,
    SETS_REL10,
    SETS_REL12
} subframe_sets_kind;

typedef struct process_profile process_profile;
typedef struct serving_profile serving_profile;

struct process_profile {
    const serving_profile *serving;
    const process_profile *ri_reference; /* or NULL */
    const resource_profile *resources;
    uint8_t n_resources;
    uint8_t n_cris;                 /* the values of the CRI on the air; 1 if there is none */
    uint8_t csi_rs_mode;            /* an ltecsi_csi_rs_mode */
    uint8_t n_active, first_active; /* unless periodic: how many resources, and at first which */
    uint8_t id;
    uint8_t position; /* in ue_profile.processes; of a companion, that of its main process */
    uint8_t kind;     /* an ltecsi_source_kind */
    bool on_csi_rs;   /* the CQI is measured on a CSI-RS, not on the CRS: TS 36.213 7.2.3 */
    feedback_kind feedback;
    ltecsi_emimo_type emimo_type;
    uint8_t ri_layers; /* 1, 2, 4 or 8: the layers that set the width of the RI field */
    ltecsi_periodic_format format;
    uint8_t submode, k, periodicity_factor, periodicity_factor_wb; /* 0 where they do not apply */
    subframe_sets_kind sets_kind;
    uint8_t n_sets;
    set_profile sets[LTECSI_MAX_SETS];
    ltecsi_bits set_patterns[LTECSI_MAX_SETS]; /* read them with profile_set_has_subframe() */
};

struct serving_profile {
    const struct ue_profile *ue;
    const ltecsi_cell_config *cell;   /* in the array that profile_build() was given */
    const process_profile *processes; /* by rising id; none in TM10 without CSI processes */
    uint8_t n_processes;
    uint8_t cell_index;
    uint8_t serv_cell_index;
    uint8_t transmission_mode;
    uint8_t max_layers; /* that the UE can receive here, in this transmission mode */
    bool qam256;        /* altCQI-Table is configured, so grants use the 256QAM MCS table */
    uint16_t pucch_resource;
    ltecsi_p_a p_a;
    int8_t nominal_offset; /* nomPDSCH-RS-EPRE-Offset, in steps of 2 dB */
    uint8_t sps_processes;
    uint8_t configured_layers; /* maxLayersMIMO, or 0 */
    re_config re;
    ltecsi_dci_context dci;
};

/* What a CSI request that names resources asks of one process, as LTECSI_TRIGGER() bits. */
typedef struct request_map {
    uint32_t by_resource[LTECSI_MAX_ACTIVE_RESOURCES];
    uint32_t second_set, first_type; /* the other values ask for the first set, and eMIMO-Type2 */
} request_map;

typedef struct ue_profile {
    const serving_profile *serving; /* by rising ServCellIndex, so the PCell is first */
    /* Of all serving cells, by ServCellIndex, then id. After them, in the same order, come their
     * companions: the hybrid and short-TTI sources, each described as a process of its own. */
    const process_profile *processes;
    const request_map *resource_requests; /* by position, in place of the sets' triggers; or NULL */
    uint8_t n_serving, n_processes, n_companions;
    uint16_t rnti;
    uint8_t category, category_dl; /* as category_limits() takes them */
    bool simultaneous_ack_and_cqi;
    ltecsi_pucch_config pucch; /* with the format that multi-CSI implies */
    ltecsi_multi_csi_config multi_csi;
    ltecsi_measurement_gaps gaps;
    bool has_drx;    /* read it with profile_drx() */
    uint8_t ce_mode; /* an ltecsi_ce_mode */
    uint8_t csi_repetitions;
    bool repeats_format_1, repeats_format_2; /* a BL/CE UE, on the PUCCH */
    uint16_t narrowbands;
    bool has_harq_ack;        /* read it with profile_harq_ack() */
    uint8_t n_ack_indicators; /* the values of the TPC field that name a PUCCH resource */
    bool limits_windows;      /* see harq_ack_limits_windows() */
    uint8_t ack_obstacle;     /* an ack_obstacle */
} ue_profile;

/* Both take a configuration that ltecsi_ue_config_check() accepts. `memory` has profile_size()
 * bytes, aligned for any type. `cells` must outlive the profile; `ue` need not. */
size_t profile_size(const ltecsi_ue_config *ue);
const ue_profile *profile_build(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                                void *memory);

/* For a profile that has DRX. It follows the struct, so that other UEs have no memory for it. */
static inline const ltecsi_drx_config *profile_drx(const ue_profile *ue)
{
    return (const ltecsi_drx_config *)(const void *)(ue + 1);
}

/* Likewise after that, for a profile in which it is not all zero. */
static inline const ltecsi_harq_ack_config *profile_harq_ack(const ue_profile *ue)
{
    static const ltecsi_harq_ack_config none = {0};
    return ue->has_harq_ack ? (const void *)(profile_drx(ue) + ue->has_drx) : &none;
}

enum {
    GAP_SUBFRAMES = 6 /* TS 36.331 5.5.2.9 */
};

/* Whether `tti` is within `length` subframes of the start of a configured measurement gap. */
static inline bool profile_in_gap(const ue_profile *ue, ltecsi_tti tti, uint32_t length)
{
    const ltecsi_measurement_gaps *gaps = &ue->gaps;
    return gaps->period != 0 &&
           (tti % gaps->period + gaps->period - gaps->offset) % gaps->period < length;
}

enum {
    PROFILE_NOT_REQUESTED = LTECSI_MAX_ACTIVE_RESOURCES
};

/* The half of the next function that is for a UE with `resource_requests`. */
uint32_t profile_requested_resource(const process_profile *process, uint32_t set, uint32_t request);

/* Which activated resource of a set a CSI request of so many bits asks for, which is 0 where it
 * cannot choose; or PROFILE_NOT_REQUESTED. */
static inline uint32_t profile_requested(const process_profile *process, uint32_t set,
                                         uint32_t request, uint32_t bits)
{
    if (process->serving->ue->resource_requests) {
        return profile_requested_resource(process, set, request);
    }
    const set_profile *of_set = &process->sets[set];
    const uint32_t triggers = bits > 2 ? of_set->triggers_3bit : of_set->triggers;
    return triggers >> request & 1 ? 0 : PROFILE_NOT_REQUESTED;
}

/* Whether downlink subframe `tti` belongs to the set. Without sets, all belong to set 0. */
bool profile_set_has_subframe(const process_profile *process, uint32_t set, ltecsi_tti tti);

#endif
