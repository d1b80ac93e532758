#include "spec/re_allocation.h"

#include "spec/frame.h"
#include "spec/re_grid.h"

enum {
    SUBCARRIERS = 12
};

uint32_t re_in_prb_mask(const re_counts *counts, prb_mask prbs)
{
    uint32_t total = 0;
    for (; !prb_mask_is_empty(prbs); prbs = prb_mask_without_lowest(prbs)) {
        total += re_in_prb(counts, prb_mask_lowest(prbs));
    }
    return total;
}

/* Each distributed block has two halves that make up an ordinary PRB pair, unless one of them meets
 * the PBCH, PSS or SSS. Only the last two can lie in the first slot, where they take whole symbols
 * that hold no other signal. So the rest of what a central PRB lacks is in its second slot. */
static uint32_t re_in_distributed(const re_counts *counts, const ltecsi_cell_config *cell,
                                  ltecsi_tti tti, const ltecsi_dci *dci)
{
    uint32_t total = dci->n_prbs * (uint32_t)counts->per_prb;
    if (counts->per_central_prb == counts->per_prb) {
        return total;
    }
    const uint32_t first_slot = (1U << frame_symbols_per_slot(cell)) - 1;
    const uint32_t early_symbols = count_bits(re_grid_sync_symbols(cell, tti) & first_slot);
    const prb_mask slots[] = {allocation_prbs(cell->n_prbs, dci, 0),
                              allocation_prbs(cell->n_prbs, dci, 1)};
    for (uint32_t prb = counts->first_central; prb <= counts->last_central; prb++) {
        const bool at_edge = prb == counts->first_central || prb == counts->last_central;
        const uint32_t subcarriers = at_edge && cell->n_prbs % 2 ? SUBCARRIERS / 2 : SUBCARRIERS;
        const uint32_t lost_early = early_symbols * subcarriers;
        const uint32_t lost_late = counts->per_prb - re_in_even_prb(counts, prb) - lost_early;
        total -= prb_mask_has(slots[0], prb) ? lost_early : 0;
        total -= prb_mask_has(slots[1], prb) ? lost_late : 0;
    }
    return total;
}

uint32_t re_in_allocation(const re_counts *counts, const ltecsi_cell_config *cell, ltecsi_tti tti,
                          const ltecsi_dci *dci)
{
    if (allocation_is_distributed(dci)) {
        return counts->by_comb[0] ? 0 : re_in_distributed(counts, cell, tti, dci);
    }
    if (allocation_is_type1(dci)) {
        return re_in_prb_mask(counts, allocation_prbs(cell->n_prbs, dci, 0));
    }
    return dci_is_compact(dci->format) ? re_in_prbs(counts, dci->first_prb, dci->n_prbs)
                                       : re_in_rbgs(counts, dci->rbgs);
}
