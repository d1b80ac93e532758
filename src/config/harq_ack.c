#include "config/harq_ack.h"

#include "config/check.h"
#include "spec/bits.h"
#include "spec/harq_window.h"

enum {
    LAST_FORMAT_1_RESOURCE = 2047,
    LAST_FORMAT_3_RESOURCE = 549,
    LONGEST_SELECTION_WINDOW = 4,
    FORMAT_5_CODED_BITS = 144,
    FORMAT_5_EXTENDED_CP_CODED_BITS = 120,
    CRC_AND_SR_BITS = 9
};

bool harq_ack_is_configured(const ltecsi_harq_ack_config *config)
{
    return config->tdd_multiplexing || config->spatial_bundling_pucch ||
           config->spatial_bundling_pusch || config->n_channel_selection != 0 ||
           config->n_format3 != 0 || config->n_format45 != 0;
}

/* With formats 4 and 5, an indicator names a resource of each list, and the size of the payload
 * chooses between them. */
uint32_t harq_ack_indicators(const ltecsi_ue_config *ue)
{
    const ltecsi_harq_ack_config *config = &ue->harq_ack;
    return derive_harq_ack_format(ue) >= LTECSI_HARQ_ACK_FORMAT_4
               ? min_u32(config->n_format3, config->n_format45)
               : max_u32(config->n_channel_selection, config->n_format3);
}

/* A second list that is absent is all zero, and names nothing. */
uint32_t harq_ack_selection_lists(const ltecsi_harq_ack_config *config)
{
    uint32_t any = 0;
    for (uint32_t index = 0; index < config->n_channel_selection; index++) {
        any |= config->channel_selection[1][index];
    }
    return (uint32_t)(config->n_channel_selection != 0) + (any != 0);
}

/* The largest of each over a frame's uplink subframes. */
typedef struct window_sizes {
    uint32_t subframes; /* M of any one cell */
    uint32_t bits;      /* of all cells, with as much spatial bundling as the UE may apply */
    bool has_fdd;
} window_sizes;

static window_sizes measure_windows(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                                    bool bundled)
{
    window_sizes most = {0};
    uint32_t bits[LTECSI_SUBFRAMES_PER_FRAME] = {0};
    for (uint32_t position = 0; position <= ue->n_scells; position++) {
        const ltecsi_serving_cell_config *serving = derive_serving(ue, position);
        const ltecsi_cell_config *cell = &cells[serving->cell];
        const harq_timing timing = harq_timing_of(&cells[ue->pcell.cell], cell);
        most.has_fdd |= cell->duplex == LTECSI_FDD;
        for (uint32_t subframe = 0; subframe < LTECSI_SUBFRAMES_PER_FRAME; subframe++) {
            const uint32_t delays = harq_window_delays(&timing, subframe);
            bits[subframe] += harq_window_pdschs(cell, subframe, delays) *
                              (bundled ? 1 : harq_ack_blocks_of_mode(serving->transmission_mode));
            most.subframes = max_u32(most.subframes, count_bits(delays));
            most.bits = max_u32(most.bits, bits[subframe]);
        }
    }
    return most;
}

static ack_obstacle capacity_obstacle(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells)
{
    const ltecsi_harq_ack_format format = derive_harq_ack_format(ue);
    const ltecsi_cell_config *pcell = &cells[ue->pcell.cell];
    const bool bundled = ue->harq_ack.spatial_bundling_pucch ||
                         (format == LTECSI_HARQ_ACK_FORMAT_3 && pcell->duplex == LTECSI_TDD);
    const window_sizes most = measure_windows(ue, cells, bundled);
    if (format == LTECSI_HARQ_ACK_CHANNEL_SELECTION && most.subframes > LONGEST_SELECTION_WINDOW) {
        return ACK_WINDOW_BEYOND_SELECTION;
    }
    if (format == LTECSI_HARQ_ACK_FORMAT_3 &&
        most.bits > (most.has_fdd ? FORMAT_3_ACK_BITS : FORMAT_3_TDD_ACK_BITS)) {
        return ACK_WINDOW_BEYOND_FORMAT_3;
    }
    if (format == LTECSI_HARQ_ACK_FORMAT_5 &&
        most.bits + CRC_AND_SR_BITS >
            (pcell->extended_cp ? FORMAT_5_EXTENDED_CP_CODED_BITS : FORMAT_5_CODED_BITS)) {
        return ACK_WINDOW_BEYOND_FORMAT_5;
    }
    return ACK_READABLE;
}

ack_obstacle harq_ack_obstacle(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells)
{
    const ltecsi_harq_ack_format format = derive_harq_ack_format(ue);
    const bool tdd = cells[ue->pcell.cell].duplex == LTECSI_TDD;
    if (ue->ce.mode != LTECSI_CE_OFF) {
        return ACK_COVERAGE_ENHANCEMENT;
    }
    if (ue->harq_ack.codebook_by_dai) {
        return ACK_ADAPTIVE_CODEBOOK;
    }
    if (format == LTECSI_HARQ_ACK_DEFAULT) {
        return ue->n_scells != 0 ? ACK_NO_FORMAT : ACK_READABLE;
    }
    if (harq_ack_indicators(ue) == 0) {
        if (format == LTECSI_HARQ_ACK_CHANNEL_SELECTION && ue->n_scells != 0) {
            return ACK_NO_SELECTION_LIST;
        }
        if (format != LTECSI_HARQ_ACK_CHANNEL_SELECTION && (ue->n_scells != 0 || tdd)) {
            return ue->harq_ack.n_format3 == 0 ? ACK_NO_FORMAT_3_LIST : ACK_NO_WIDE_LIST;
        }
    }
    return capacity_obstacle(ue, cells);
}

bool harq_ack_limits_windows(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells)
{
    const ltecsi_cell_config *pcell = &cells[ue->pcell.cell];
    return pcell->duplex == LTECSI_TDD && ue->simultaneous_ack_and_cqi &&
           derive_harq_ack_format(ue) < LTECSI_HARQ_ACK_FORMAT_3 &&
           (pcell->n1_pucch_an != 0 || harq_ack_is_configured(&ue->harq_ack));
}

bool harq_ack_refuse(ack_obstacle obstacle, ltecsi_error *error)
{
    static const struct {
        const char *field, *reason;
    } texts[] = {
        [ACK_COVERAGE_ENHANCEMENT] = {"ce-Mode", "the HARQ-ACK of a BL/CE UE is not supported"},
        [ACK_ADAPTIVE_CODEBOOK] = {"codebooksizeDetermination",
                                   "dai is not supported, because the DCIs have no counter DAI "
                                   "and total DAI: use cc (TS 36.213 7.3)"},
        [ACK_NO_FORMAT] = {"pucch-Format", "is needed to read the HARQ-ACK of a UE with SCells "
                                           "(TS 36.213 10.1.2.2, 10.1.3.2)"},
        [ACK_NO_SELECTION_LIST] = {"n1PUCCH-AN-CS-List",
                                   "is needed to read channel selection with an SCell "
                                   "(TS 36.213 Table 10.1.2.2.1-2)"},
        [ACK_NO_FORMAT_3_LIST] = {"n3PUCCH-AN-List", "is needed to read PUCCH formats 3, 4 and 5 "
                                                     "(TS 36.213 Table 10.1.2.2.2-1)"},
        [ACK_NO_WIDE_LIST] =
            {"resourceConfiguration",
             "is needed to read PUCCH formats 4 and 5 (TS 36.213 Table 10.1.2.2.3-1)"},
        [ACK_WINDOW_BEYOND_SELECTION] = {"pucch-Format",
                                         "channelSelection answers 4 subframes of a cell at most, "
                                         "and this UE has more: use format3 (TS 36.213 10.1.3, "
                                         "10.1.3A)"},
        [ACK_WINDOW_BEYOND_FORMAT_3] = {"pucch-Format",
                                        "format3 holds 20 bits of HARQ-ACK, or 21 with an FDD "
                                        "cell, and this UE has more: use format4 or fewer cells "
                                        "(TS 36.212 5.2.3.1)"},
        [ACK_WINDOW_BEYOND_FORMAT_5] = {"pucch-Format",
                                        "format5 has fewer coded bits than this UE has HARQ-ACK "
                                        "bits: use format4 or spatialBundlingPUCCH "
                                        "(TS 36.211 5.4.2C)"},
    };
    return error_refuse(error, texts[obstacle].field, "%s", texts[obstacle].reason);
}

static bool check_count(uint32_t count, bool allowed, const char *key, const char *formats,
                        ltecsi_error *error)
{
    if (count > LTECSI_ACK_INDICATORS) {
        return error_refuse(error, key,
                            "has %u resources, but 4 is the most (TS 36.331 PUCCH-ConfigDedicated)",
                            count);
    }
    if (count != 0 && !allowed) {
        return error_refuse(error, key, "needs pucch-Format %s (TS 36.331 PUCCH-ConfigDedicated)",
                            formats);
    }
    return true;
}

static bool check_list(const uint16_t *resources, uint32_t count, uint32_t last, const char *key,
                       ltecsi_error *error)
{
    for (uint32_t index = 0; index < count; index++) {
        if (resources[index] > last) {
            return error_refuse(error, key,
                                "%u is not one of 0 to %u (TS 36.331 PUCCH-ConfigDedicated)",
                                resources[index], last);
        }
    }
    return true;
}

/* The second list serves an SCell that has two blocks, or two subframes, to answer. */
static bool check_selection(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                            ltecsi_error *error)
{
    static const char key[] = "n1PUCCH-AN-CS-List";
    const ltecsi_harq_ack_config *config = &ue->harq_ack;
    const uint32_t count = config->n_channel_selection;
    if (!check_count(count, ue->pucch.harq_ack_format == LTECSI_HARQ_ACK_CHANNEL_SELECTION, key,
                     "channelSelection", error) ||
        !check_list(config->channel_selection[0], count, LAST_FORMAT_1_RESOURCE, key, error) ||
        !check_list(config->channel_selection[1], count, LAST_FORMAT_1_RESOURCE, key, error)) {
        return false;
    }
    if (count == 0 || ue->n_scells == 0 ||
        (harq_ack_blocks_of_mode(ue->scells->transmission_mode) == 1 &&
         measure_windows(ue, cells, true).subframes == 1)) {
        return true;
    }
    bool differs = true;
    for (uint32_t index = 0; index < count; index++) {
        differs &= config->channel_selection[0][index] != config->channel_selection[1][index];
    }
    return (differs && harq_ack_selection_lists(config) == 2) ||
           error_refuse(error, key,
                        "this SCell needs a second list, whose resources differ from the first's "
                        "(TS 36.213 Table 10.1.2.2.1-2)");
}

static bool check_wide_resource(ltecsi_wide_resource resource, bool format_4, uint32_t uplink_prbs,
                                ltecsi_error *error)
{
    const uint32_t sizes =
        VALUE(1) | VALUE(2) | VALUE(3) | VALUE(4) | VALUE(5) | VALUE(6) | VALUE(8);
    if (format_4 ? !is_one_of(resource.n_prbs, sizes) : resource.n_prbs != 0) {
        return error_refuse(error, "numberOfPRB",
                            "must be 1 to 6 or 8 in format 4, and absent in format 5 "
                            "(TS 36.213 Table 10.1.1-2)");
    }
    if (resource.cdm_index > (format_4 ? 0 : 1)) {
        return error_refuse(error, "cdm-index",
                            "must be 0 or 1 in format 5, and absent in format 4 "
                            "(TS 36.331 Format5-resource)");
    }
    if (resource.first_prb + max_u32(resource.n_prbs, 1) > uplink_prbs) {
        return error_refuse(error, "startingPRB", "the resource ends beyond the uplink's %u PRBs",
                            uplink_prbs);
    }
    return true;
}

static bool check_wide_list(const ltecsi_ue_config *ue, const ltecsi_cell_config *pcell,
                            ltecsi_error *error)
{
    static const char key[] = "resourceConfiguration";
    const ltecsi_harq_ack_config *config = &ue->harq_ack;
    const ltecsi_harq_ack_format format = derive_harq_ack_format(ue);
    if (!check_count(config->n_format45, format >= LTECSI_HARQ_ACK_FORMAT_4, key,
                     "format4 or format5", error)) {
        return false;
    }
    for (uint32_t index = 0; index < config->n_format45; index++) {
        if (!check_wide_resource(config->format45[index], format == LTECSI_HARQ_ACK_FORMAT_4,
                                 or_default(pcell->ul_prbs, pcell->n_prbs), error)) {
            return error_within(error, "%s[%u]", key, index);
        }
    }
    return true;
}

static bool check_modes(const ltecsi_ue_config *ue, const ltecsi_cell_config *pcell,
                        ltecsi_error *error)
{
    const ltecsi_harq_ack_config *config = &ue->harq_ack;
    const ltecsi_harq_ack_format format = derive_harq_ack_format(ue);
    if (config->tdd_multiplexing &&
        (pcell->duplex != LTECSI_TDD || pcell->subframe_assignment == 5 ||
         format != LTECSI_HARQ_ACK_DEFAULT)) {
        return error_refuse(error, "tdd-AckNackFeedbackMode",
                            "multiplexing needs a TDD PCell whose subframeAssignment is not 5, "
                            "and no pucch-Format (TS 36.213 10.1.3, TS 36.331 PUCCH-Config)");
    }
    if ((config->spatial_bundling_pucch || config->spatial_bundling_pusch) &&
        format < LTECSI_HARQ_ACK_FORMAT_4 &&
        (format != LTECSI_HARQ_ACK_FORMAT_3 || ue->n_scells < FORMAT_3_PLAIN_CELLS)) {
        return error_refuse(
            error, config->spatial_bundling_pucch ? "spatialBundlingPUCCH" : "spatialBundlingPUSCH",
            "needs pucch-Format format4 or format5, or format3 with over 5 serving cells "
            "(TS 36.212 5.2.3.1)");
    }
    return true;
}

bool check_harq_ack(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                    ltecsi_error *error)
{
    static const char format_3_key[] = "n3PUCCH-AN-List";
    const ltecsi_harq_ack_config *config = &ue->harq_ack;
    const ltecsi_cell_config *pcell = &cells[ue->pcell.cell];
    if (!CHECK_SPARE(config, error) || !check_modes(ue, pcell, error) ||
        !check_selection(ue, cells, error) ||
        !check_count(config->n_format3, derive_harq_ack_format(ue) >= LTECSI_HARQ_ACK_FORMAT_3,
                     format_3_key, "format3, format4 or format5", error) ||
        !check_list(config->format3, config->n_format3, LAST_FORMAT_3_RESOURCE, format_3_key,
                    error) ||
        !check_wide_list(ue, pcell, error)) {
        return false;
    }
    /* A UE without resources is answered for grant by grant, so its format's size is not ours to
     * judge. */
    const ack_obstacle obstacle =
        harq_ack_indicators(ue) != 0 ? capacity_obstacle(ue, cells) : ACK_READABLE;
    return obstacle == ACK_READABLE || harq_ack_refuse(obstacle, error);
}
