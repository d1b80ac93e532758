/*
 * The library's one object: a group of cells, and the UEs that they serve.
 *
 * Cells that are aggregated for some UE must be in one ltecsi_enb, and an RNTI is unique within
 * it. Objects share nothing, so each may have its own thread. Of the calls on an eNB, only those
 * in this header allocate or free memory.
 */
#ifndef LTECSI_ENB_H
#define LTECSI_ENB_H

#include "ltecsi/config.h"

LTECSI_BEGIN_DECLS

typedef struct ltecsi_enb ltecsi_enb;

enum {
    LTECSI_DEFAULT_MAX_UES = 256,
    LTECSI_MAX_UES = 65523 /* the C-RNTIs, TS 36.321 Table 7.1-1 */
};

/* The instruction sets for a TTI's vector work. All give the same grants. */
typedef enum ltecsi_simd {
    LTECSI_SIMD_BEST = 0, /* of those that this CPU has */
    LTECSI_SIMD_PORTABLE,
    LTECSI_SIMD_AVX2,
    LTECSI_SIMD_AVX512,
    LTECSI_SIMD_NEON
} ltecsi_simd;

/* Whether this build has it and this CPU runs it. */
LTECSI_API bool ltecsi_simd_available(ltecsi_simd simd);

/* A short fixed name, such as "avx2". Never NULL. */
LTECSI_API const char *ltecsi_simd_name(ltecsi_simd simd);

/* How much of the library a host uses. It pays for no more, in memory or in time, and the calls of
 * a higher level answer LTECSI_ERR_STATE. */
typedef enum ltecsi_level {
    LTECSI_LEVEL_DEFAULT = 0, /* all three */
    LTECSI_LEVEL_CSI,         /* csi.h */
    LTECSI_LEVEL_LINK,        /* and link.h */
    LTECSI_LEVEL_SCHEDULER    /* and sched.h */
} ltecsi_level;

typedef struct ltecsi_enb_config {
    const ltecsi_cell_config *cells;
    uint32_t n_cells;           /* 1 to LTECSI_MAX_CELLS */
    uint32_t max_ues;           /* at one time; default LTECSI_DEFAULT_MAX_UES */
    ltecsi_allocator allocator; /* default: the C library's */
    ltecsi_simd simd;           /* one that this CPU lacks is refused */
    uint64_t spare[6];
    ltecsi_level level;
    /* The room for a policy's state for each UE (policy.h): up to 65536; default 16. */
    uint32_t policy_state_bytes;
    /* The bearers that may name a slice of their own at one time: up to 8 for each UE; default 64
     * plus an eighth of max_ues. A whole UE in a slice needs none. */
    uint32_t max_sliced_bearers;
} ltecsi_enb_config;

/* The bytes that the allocator will be asked for. */
typedef struct ltecsi_footprint {
    size_t enb_bytes; /* at creation, with the tables for max_ues UEs */
    size_t ue_bytes;  /* for each such UE, and once more while it waits for a reconfiguration */
    uint64_t spare[4];
} ltecsi_footprint;

/* Needs no eNB, but borrows one UE's memory for a moment. `ue` may be NULL. */
LTECSI_API ltecsi_status ltecsi_enb_footprint(const ltecsi_enb_config *config,
                                              const ltecsi_ue_config *ue,
                                              ltecsi_footprint *footprint, ltecsi_error *error);

/* On failure *enb is NULL. */
LTECSI_API ltecsi_status ltecsi_enb_create(const ltecsi_enb_config *config, ltecsi_enb **enb,
                                           ltecsi_error *error);

/* Frees the object and its UEs. NULL is allowed. */
LTECSI_API void ltecsi_enb_destroy(ltecsi_enb *enb);

/* The instruction set that it uses; LTECSI_SIMD_BEST only for NULL. */
LTECSI_API ltecsi_simd ltecsi_enb_get_simd(const ltecsi_enb *enb);

/* The UE starts with no CSI and no data, also when its RNTI was used before.
 * LTECSI_ERR_EXISTS if a UE has the RNTI; LTECSI_ERR_FULL at max_ues. */
LTECSI_API ltecsi_status ltecsi_ue_add(ltecsi_enb *enb, const ltecsi_ue_config *config,
                                       ltecsi_error *error);

/*
 * Call this when the RRC sends a reconfiguration to the UE that `config` names. The old
 * configuration holds until ltecsi_ue_confirm(), because the UE may be using either. A second
 * call replaces a configuration that is still waiting.
 */
LTECSI_API ltecsi_status ltecsi_ue_reconfigure(ltecsi_enb *enb, const ltecsi_ue_config *config,
                                               ltecsi_error *error);

/* Puts the waiting configuration in force, on RRCConnectionReconfigurationComplete. CSI that means
 * the same under it is kept. LTECSI_ERR_STATE if none is waiting; it cannot run out of memory. */
LTECSI_API ltecsi_status ltecsi_ue_confirm(ltecsi_enb *enb, uint16_t rnti);

/* Discards the waiting configuration. LTECSI_ERR_STATE if there is none. */
LTECSI_API ltecsi_status ltecsi_ue_cancel(ltecsi_enb *enb, uint16_t rnti);

/* The SCell is active, or not, from subframe `from` on: 8 subframes after the MAC control element
 * (TS 36.213 4.3). A deactivated SCell reports no CSI and gets no grants. A change of PCell
 * deactivates all. LTECSI_ERR_ARGUMENT if the configuration in force has no such SCell. */
LTECSI_API ltecsi_status ltecsi_ue_activate_scell(ltecsi_enb *enb, uint16_t rnti,
                                                  uint32_t scell_index, bool active,
                                                  ltecsi_tti from);

/* Forgets the UE with its buffers and HARQ processes. The RNTI is free at once. */
LTECSI_API ltecsi_status ltecsi_ue_remove(ltecsi_enb *enb, uint16_t rnti);

LTECSI_END_DECLS

#endif
