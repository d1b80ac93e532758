#include "spec/soft_buffer.h"

#include "spec/category.h"
#include "spec/tbs.h"

enum {
    MOST_PROCESSES = 8 /* M_limit */
};

/* N_soft over K_C, which may be a fraction and so is given in sixths. */
static uint32_t share_of(uint32_t category, uint32_t category_dl, uint32_t sixths_of_k_c)
{
    return (uint32_t)((uint64_t)category_limits(category, category_dl)->soft_bits * 6 /
                      sixths_of_k_c);
}

/* A UE signals a category for each release, and the configuration names only its highest. This is
 * the highest ue-Category that goes with its ue-CategoryDL in TS 36.306 Table 4.1A-6. */
static uint32_t highest_category(uint32_t category, uint32_t category_dl)
{
    switch (category_dl) {
    case 0:
        return category;
    case LTECSI_CATEGORY_DL_1BIS:
        return 1;
    case 13:
        return category >= 11 ? category : 6;
    case 14:
    case 17:
        return 8;
    default:
        return min_u32(category_dl, 12);
    }
}

/* The soft bits of all HARQ processes of one serving cell. The newest category counts only where
 * the cell is configured with a feature of its release, since an older eNB does not know it. */
static uint32_t cell_soft_bits(const soft_buffer_config *config)
{
    const uint32_t category_dl = config->category_dl;
    const bool qam256 = config->qam256;
    if (category_dl >= LTECSI_CATEGORY_DL_0 && category_dl != LTECSI_CATEGORY_DL_1BIS) {
        return share_of(0, category_dl, 6);
    }
    if (config->configured_layers == 8 && category_dl == 17) {
        return share_of(0, 17, 6 * 32);
    }
    /* Categories 18 and 19 come to the same share, and every higher one also signals one of them.
     */
    if (config->configured_layers == 8 && category_dl >= 18 && category_dl <= 26) {
        return share_of(0, 18, qam256 ? 9 : 12);
    }
    if (qam256 && (category_dl == 14 || category_dl == 17)) {
        return share_of(0, 14, 6 * 5);
    }
    const uint32_t category = highest_category(config->category, category_dl);
    if (qam256 && category >= 11) {
        return share_of(11, 0, config->layers <= 2 ? 18 : 9);
    }
    if (category <= 5) {
        return share_of(category, 0, 6);
    }
    if (config->transmission_mode >= 9 || config->configured_layers == 4) {
        return category == 8 ? share_of(8, 0, 6 * 5) : share_of(6, 0, config->layers <= 2 ? 12 : 6);
    }
    return share_of(category == 8 ? 5 : 4, 0, 6);
}

uint32_t soft_buffer_bits(const soft_buffer_config *config)
{
    const uint32_t mode = config->transmission_mode;
    const uint32_t k_mimo = (mode == 3 || mode == 4 || mode >= 8) && !config->bl_ce ? 2 : 1;
    return cell_soft_bits(config) / (k_mimo * min_u32(config->harq_processes, MOST_PROCESSES));
}

uint32_t soft_buffer_block_bits(uint32_t soft_bits)
{
    const uint32_t with_crcs = (uint32_t)((uint64_t)soft_bits * 93 / 100);
    const uint32_t code_blocks = ceil_div(with_crcs, TBS_MAX_CODE_BLOCK_BITS);
    return with_crcs - TBS_CRC_BITS * (code_blocks > 1 ? code_blocks + 1 : 1);
}
