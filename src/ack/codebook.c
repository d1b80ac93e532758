#include "ack/codebook.h"

#include "spec/bits.h"
#include "spec/harq_window.h"

/* B_c of the standard. */
static uint32_t cell_subframes(const ack_window *window, uint32_t position, uint32_t subframes)
{
    return min_u32(subframes, harq_window_pdschs(window->ue->profile->serving[position].cell,
                                                 window->tti, window->cells[position].delays));
}

static uint32_t cell_width(const ack_window *window, uint32_t position, bool bundled)
{
    return bundled ? 1 : ack_mode_blocks(window, position);
}

uint32_t ack_codebook_bits(const ack_window *window, uint32_t subframes, bool bundled)
{
    uint32_t bits = 0;
    for (uint32_t position = 0; position < window->ue->profile->n_serving; position++) {
        bits += cell_subframes(window, position, subframes) * cell_width(window, position, bundled);
    }
    return bits;
}

/* Where the DAI counts, it orders a cell's bits, and a PDSCH without a DCI has the very last. */
uint32_t ack_codebook_map(ack_window *window, uint32_t subframes, bool bundled)
{
    ack_item *item = window->items;
    uint32_t first = 0;
    for (uint32_t position = 0; position < window->ue->profile->n_serving; position++) {
        const uint32_t width = cell_width(window, position, bundled);
        const uint32_t bits = cell_subframes(window, position, subframes) * width;
        for (; item < window->items + window->count && item->position == position; item++) {
            if (item->dai != 0) {
                ack_item_map(item, first + (item->dai - 1U) * width, width);
            } else {
                ack_item_map(item, window->cells[position].has_dai ? first + bits - 1 : first, 1);
            }
        }
        first += bits;
    }
    return first;
}

/* In TDD, format 3 bundles by itself when the bits would not fit otherwise. */
static bool may_overflow(const ack_window *window)
{
    return ack_is_tdd(window) &&
           window->ue->profile->pucch.harq_ack_format == LTECSI_HARQ_ACK_FORMAT_3;
}

static uint32_t format_3_capacity(const ue_profile *profile)
{
    for (uint32_t position = 0; position < profile->n_serving; position++) {
        if (profile->serving[position].cell->duplex == LTECSI_FDD) {
            return FORMAT_3_ACK_BITS;
        }
    }
    return FORMAT_3_TDD_ACK_BITS;
}

bool ack_codebook_bundled_on_pucch(const ack_window *window, uint32_t other_bits)
{
    const ue_profile *profile = window->ue->profile;
    const uint32_t room =
        other_bits != 0 ? FORMAT_3_PAYLOAD_BITS - other_bits : format_3_capacity(profile);
    return profile_harq_ack(profile)->spatial_bundling_pucch ||
           (may_overflow(window) && ack_codebook_bits(window, WHOLE_WINDOW, false) > room);
}

bool ack_codebook_bundled_on_pusch(const ack_window *window, uint32_t subframes)
{
    const ue_profile *profile = window->ue->profile;
    return may_overflow(window)
               ? ack_codebook_bits(window, subframes, false) > format_3_capacity(profile)
               : profile_harq_ack(profile)->spatial_bundling_pusch;
}
