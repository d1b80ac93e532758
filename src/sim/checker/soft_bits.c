#include "sim/checker/soft_bits.h"

#include "ltecsi/tables.h"
#include "sim/checker/frame.h"

/* The category fields of UE-EUTRA-Capability; 0 for one that the UE does not signal. */
typedef struct signalled {
    uint32_t plain, v1020, v11a0; /* ue-Category */
    uint32_t r12, v13xy;          /* ue-CategoryDL */
} signalled;

/* TS 36.306 4.1 and Table 4.1A-6 say which lower categories a UE signals beside its highest. */
static signalled categories_of(const ltecsi_ue_config *ue)
{
    const uint32_t downlink = ue->category_dl;
    const uint32_t named = ue->category ? ue->category : 4;
    if (downlink == LTECSI_CATEGORY_DL_1BIS) {
        return (signalled){.plain = 1};
    }
    if (downlink >= LTECSI_CATEGORY_DL_0) {
        return (signalled){.r12 = downlink};
    }
    if (downlink == 14 || downlink == 17) {
        return (signalled){5, 8, 0, 14, downlink == 17 ? 17 : 0};
    }
    if (downlink == 13) {
        return (signalled){4, 6, named >= 11 ? named : 0, 13, 0};
    }
    if (downlink >= 15) {
        return (signalled){4, 6, 11, 16, downlink < 18 ? 0 : downlink == 18 ? 18 : 19};
    }
    const uint32_t highest = downlink ? downlink : named;
    if (highest <= 5) {
        return (signalled){.plain = highest};
    }
    return highest == 8 ? (signalled){.plain = 5, .v1020 = 8}
                        : (signalled){.plain = 4, .v1020 = 6, .v11a0 = highest >= 11 ? highest : 0};
}

static ltecsi_category_limits limits_of(uint32_t category, uint32_t category_dl)
{
    ltecsi_category_limits limits = {0};
    (void)ltecsi_category_lookup(category, category_dl, &limits);
    return limits;
}

static uint32_t n_soft(const signalled *has, const ltecsi_serving_cell_config *serving)
{
    const bool alt_table = serving->alt_cqi_table != LTECSI_ALT_CQI_OFF;
    const uint32_t mode = serving->transmission_mode;
    if (has->v13xy && mode >= 9 && serving->max_layers == 8) {
        return limits_of(0, has->v13xy).soft_bits;
    }
    if (has->r12 >= LTECSI_CATEGORY_DL_0 || (has->r12 == 14 && alt_table)) {
        return limits_of(0, has->r12).soft_bits;
    }
    if (has->v11a0 && alt_table) {
        return limits_of(has->v11a0, 0).soft_bits;
    }
    if (has->v1020 && (mode >= 9 || ((mode == 3 || mode == 4) && serving->max_layers == 4))) {
        return limits_of(has->v1020, 0).soft_bits;
    }
    return limits_of(has->plain, 0).soft_bits;
}

static double k_c(uint32_t soft_bits, const ltecsi_serving_cell_config *serving)
{
    const bool alt_table = serving->alt_cqi_table != LTECSI_ALT_CQI_OFF;
    const uint32_t supported = serving->transmission_mode >= 9 ? serving->supported_layers : 0;
    const bool two_layers = (serving->max_layers ? serving->max_layers : supported) <= 2;
    switch (soft_bits) {
    case 35982720:
    case 47431680:
        return 5;
    case 303562752:
        return 32;
    case 14616576:
        return alt_table ? 1.5 : 2;
    case 19488768:
        return alt_table ? 2 : 8.0 / 3;
    case 7308288:
        return two_layers ? 3 : 1.5;
    case 3654144:
        return two_layers ? 2 : 1;
    default:
        return 1;
    }
}

checker_soft_bits checker_soft_bits_of(const ltecsi_ue_config *ue,
                                       const ltecsi_serving_cell_config *serving,
                                       const ltecsi_cell_config *pcell,
                                       const ltecsi_cell_config *cell)
{
    static const uint8_t k_mimo[] = {0, 1, 1, 2, 2, 1, 1, 1, 2, 2, 2};
    const uint32_t processes = checker_harq_processes(pcell, cell);
    const uint32_t blocks =
        (ue->ce.mode == LTECSI_CE_OFF ? k_mimo[serving->transmission_mode] : 1U) *
        (processes < 8 ? processes : 8);
    const signalled has = categories_of(ue);
    const uint32_t total = n_soft(&has, serving);
    const uint32_t coded = (uint32_t)(total / (k_c(total, serving) * blocks));

    const uint32_t of_category = limits_of(ue->category ? ue->category : 4, 0).soft_bits;
    const uint32_t of_downlink = ue->category_dl ? limits_of(0, ue->category_dl).soft_bits : 0;
    const uint32_t kept =
        (of_category > of_downlink ? of_category : of_downlink) / ((1U + ue->n_scells) * blocks);
    return (checker_soft_bits){coded, ue->n_scells > 0 && kept < coded ? kept : coded};
}
