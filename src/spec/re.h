/*
 * The resource elements that a PDSCH gets, per layer: TS 36.211 6.3.5 and 6.4.
 *
 * re_count() looks at one subframe, and the functions below it then answer for any allocation in
 * constant time. Its result holds for every PDSCH with the same arguments; for UEs without CSI-RS
 * and RE-mapping sets, it holds for all CRS schemes alike.
 */
#ifndef SPEC_RE_H
#define SPEC_RE_H

#include "ltecsi/config.h"
#include "spec/rbg.h"

enum {
    RE_ZERO_POWER_BITS = 16,
    RE_DENSITY_CYCLE = 6,   /* PRBs after which CSI-RS of every density repeat */
    RE_ZERO_POWER_PORTS = 4 /* that each bit stands for */
};

/* The part of a UE's configuration that moves its REs. */
typedef struct re_config {
    const ltecsi_csi_rs_config *csi_rs; /* NULL if it has none */
    const ltecsi_re_mapping_set *sets;  /* TM10; NULL if it has none */
    uint8_t n_sets;
    uint8_t transmission_mode;
    bool scell;
    bool semi_open_loop; /* one layer on DM-RS is transmit diversity */
    bool cdm8_on_24_ports;
} re_config;

typedef struct re_counts {
    uint8_t per_prb; /* 0: the subframe cannot carry this PDSCH */
    /* PRBs first_central to last_central meet the 72 subcarriers of PBCH, PSS and SSS, and have
     * fewer REs in some subframes. In an odd bandwidth these two do so only by half. */
    uint8_t first_central, last_central;
    uint8_t per_central_prb, per_first_prb, per_last_prb;
    uint8_t first_symbol; /* l_DataStart, TS 36.213 7.1.6.4 */
    /* With CSI-RS of reduced density, the counts above are for PRB 0, and these are `per_prb` for
     * the next five PRBs. Otherwise they are 0. */
    uint8_t by_comb[RE_DENSITY_CYCLE - 1];
    /* The RBGs that may be granted. It leaves out those with a PRB that carries no UE-specific
     * reference signal because of PBCH, PSS or SSS: a UE may skip such a grant (TS 36.213 7.1). */
    uint32_t usable_rbgs;
} re_counts;

/* `ue` may be NULL. Of `mimo`, the scheme, the layers and the RE-mapping set count. */
re_counts re_count(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t control_symbols,
                   const re_config *ue, const ltecsi_mimo *mimo);

/* Why the subframe cannot carry this PDSCH, or NULL if it can. */
const char *re_obstacle(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t control_symbols,
                        const re_config *ue, const ltecsi_mimo *mimo);

/* Whether the UE has any CSI-RS in this subframe, before those that collide are dropped. */
bool re_has_csi_rs(const re_config *ue, ltecsi_tti tti);

/* Whether some process measures such a CSI-RS, which is never sent in a DwPTS. */
bool re_has_cdm8_on_24_ports(const ltecsi_serving_cell_config *serving);

/* Whether some CSI-RS is not in every PRB. */
bool re_is_sparse(const ltecsi_csi_rs_config *csi_rs);

/* Whether TS 36.211 Table 6.10.5.2-1 or -2 has this CSI-RS configuration for the cell. Those for
 * TDD alone overlap CRS ports 2 and 3, so a cell with these lacks them (TS 36.213 7.2.5). */
bool re_csi_rs_exists(const ltecsi_cell_config *cell, uint32_t ports, uint32_t resource_config);

/* Whether this CSI-RS is due in a DwPTS in which it would lie on the DM-RS or past the end, so that
 * a UE with csi-RS-EnhancementsTDD does not expect it (TS 36.211 6.10.5.2). */
bool re_csi_rs_misfits_dwpts(const ltecsi_cell_config *cell, uint32_t resource_config,
                             uint32_t subframe_config);

/* The 4-port configuration that a bit of a zero-power bitmap means; 0 is the first bit. */
uint32_t re_zero_power_config(const ltecsi_cell_config *cell, uint32_t position_in_bitmap);

/* The centre lies midway. Without a member for this, the counts fit two registers. */
static inline uint32_t re_cell_prbs(const re_counts *counts)
{
    return counts->first_central + counts->last_central + 1U;
}

static inline uint32_t re_in_even_prb(const re_counts *counts, uint32_t prb)
{
    if (prb < counts->first_central || prb > counts->last_central) {
        return counts->per_prb;
    }
    if (prb == counts->first_central) {
        return counts->per_first_prb;
    }
    return prb == counts->last_central ? counts->per_last_prb : counts->per_central_prb;
}

/* For counts with `by_comb`. */
uint32_t re_in_sparse_prbs(const re_counts *counts, uint32_t first_prb, uint32_t n_prbs);
uint32_t re_in_sparse_rbgs(const re_counts *counts, uint32_t rbg_mask);

static inline uint32_t re_in_prb(const re_counts *counts, uint32_t prb)
{
    return counts->by_comb[0] ? re_in_sparse_prbs(counts, prb, 1) : re_in_even_prb(counts, prb);
}

static inline uint32_t re_in_prbs(const re_counts *counts, uint32_t first_prb, uint32_t n_prbs)
{
    if (counts->by_comb[0]) {
        return re_in_sparse_prbs(counts, first_prb, n_prbs);
    }
    uint32_t total = n_prbs * counts->per_prb;
    if (counts->per_central_prb != counts->per_prb) {
        const uint32_t end = min_u32(first_prb + n_prbs, counts->last_central + 1U);
        for (uint32_t prb = max_u32(first_prb, counts->first_central); prb < end; prb++) {
            total -= counts->per_prb - re_in_even_prb(counts, prb);
        }
    }
    return total;
}

static inline uint32_t re_in_rbg(const re_counts *counts, uint32_t rbg)
{
    return re_in_prbs(counts, rbg_first_prb(re_cell_prbs(counts), rbg),
                      rbg_prbs(re_cell_prbs(counts), rbg));
}

static inline uint32_t re_in_rbgs(const re_counts *counts, uint32_t rbg_mask)
{
    if (counts->by_comb[0]) {
        return re_in_sparse_rbgs(counts, rbg_mask);
    }
    uint32_t total = rbg_mask_prbs(re_cell_prbs(counts), rbg_mask) * counts->per_prb;
    if (counts->per_central_prb != counts->per_prb) {
        const uint32_t size = rbg_size(re_cell_prbs(counts));
        for (uint32_t prb = counts->first_central; prb <= counts->last_central; prb++) {
            if ((rbg_mask >> (prb / size)) & 1) {
                total -= counts->per_prb - re_in_even_prb(counts, prb);
            }
        }
    }
    return total;
}

#endif
