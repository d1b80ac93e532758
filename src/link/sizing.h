/* The MCS and size of new transport blocks, for a plan on given PRBs. */
#ifndef LINK_SIZING_H
#define LINK_SIZING_H

#include "link/plan.h"
#include "spec/prb_mask.h"

typedef struct link_room {
    const prb_mask *prbs; /* NULL if they are whole RBGs, or a run */
    uint32_t rbgs;        /* that the PRBs touch */
    uint32_t n_res;
    uint8_t n_prbs;
    uint8_t tbs_prbs; /* that select the TBS: fewer in a DwPTS */
    uint8_t cfi;
    bool is_run; /* the PRBs are those from first_prb on, not whole RBGs */
    uint8_t first_prb;
} link_room;

typedef struct link_demand {
    uint32_t bits;       /* waiting; no block is made larger than it must be for them */
    uint32_t whole_bits; /* that the first block must hold */
    uint32_t least_bits; /* of any block, even at an MCS that is too risky */
    bool may_risk;       /* to hold them, at an MCS that the channel is not believed to carry */
    uint32_t max_bits;   /* that the category leaves in this TTI */
    float target_bler;
} link_demand;

/* No piece of a PDU may be smaller than least_bits, so cutting one between two blocks can waste a
 * byte less than that. */
static inline uint32_t sizing_cut_bits(const link_demand *demand)
{
    return demand->least_bits != 0 ? demand->least_bits - 8 : 0;
}

/* What these blocks are sure to hold. */
static inline uint32_t sizing_bits_held(const link_demand *demand,
                                        const ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    return blocks[0].tbs_bits +
           (blocks[1].tbs_bits != 0 ? blocks[1].tbs_bits - sizing_cut_bits(demand) : 0);
}

/* Sets n_res for the plan; 0 if it cannot be sent there. */
void sizing_count_res(const link_plan *plan, link_room *room);

/* Changes the plan to one block, and the room with it: other schemes and layers have other REs. */
void sizing_narrow(link_plan *plan, link_room *room, uint32_t layers);

/* The ladder of one of the plan's codewords. */
ladder sizing_ladder(const link_plan *plan, const link_room *room, uint32_t codeword,
                     uint32_t max_bits);

/* One codeword alone. tbs_bits is 0 if nothing legal fits. */
ltecsi_block sizing_block(const link_plan *plan, const link_room *room, uint32_t codeword,
                          const link_demand *demand);

/* Redoes what follows from the mcs and tbs_bits of a block that the host has changed. */
void sizing_restate(ltecsi_block *block, bool qam256, uint32_t n_res);

/* All the plan's codewords, in order; false if nothing legal fits. If `may_narrow`, the plan drops
 * to one layer where that holds all the bits, or where two blocks do not fit. */
bool sizing_blocks(link_plan *plan, link_room *room, const link_demand *demand, bool may_narrow,
                   ltecsi_block blocks[LTECSI_MAX_CODEWORDS]);

/* Fills in what plan_describe() leaves. */
void sizing_describe(const link_room *room, const link_demand *demand,
                     const ltecsi_block blocks[LTECSI_MAX_CODEWORDS],
                     ltecsi_transmission *transmission);

#endif
