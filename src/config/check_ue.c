/* What belongs to a UE as a whole: its identity, gaps, PUCCH and its list of serving cells. */
#include "config/check.h"
#include "config/harq_ack.h"
#include "spec/bits.h"
#include "spec/category.h"

enum {
    LAST_C_RNTI = 0xFFF3,
    LAST_CODE_RATE_INDEX = 6
};

static bool check_identity(const ltecsi_ue_config *ue, ltecsi_error *error)
{
    if (ue->rnti == 0 || ue->rnti > LAST_C_RNTI) {
        return error_refuse(error, "rnti",
                            "%u is not a C-RNTI, which is 1 to 65523 (TS 36.321 Table 7.1-1)",
                            ue->rnti);
    }
    if (category_limits(derive_category(ue), 0) == NULL) {
        return error_refuse(error, "ue-Category",
                            "%u is not one of 1 to 12 (TS 36.306 Table 4.1-1)", ue->category);
    }
    if (category_limits(derive_category(ue), ue->category_dl) == NULL) {
        return error_refuse(error, "ue-CategoryDL",
                            "%u is not 0, 1bis, M1, M2, 4, 6, 7 or one of 9 to 26 "
                            "(TS 36.306 Table 4.1A-1)",
                            ue->category_dl);
    }
    return true;
}

bool check_gaps(ltecsi_measurement_gaps gaps, ltecsi_error *error)
{
    if (gaps.period != 0 && gaps.period != 40 && gaps.period != 80) {
        return error_refuse(
            error, "measGapConfig",
            "the period is %u, but gp0 has 40 and gp1 has 80 (TS 36.331 MeasGapConfig)",
            gaps.period);
    }
    if (gaps.period != 0 && gaps.offset >= gaps.period) {
        return error_refuse(error, gaps.period == 40 ? "measGapConfig.gp0" : "measGapConfig.gp1",
                            "%u is not one of 0 to %u (TS 36.331 MeasGapConfig)", gaps.offset,
                            gaps.period - 1U);
    }
    return true;
}

static bool check_format4_prbs(const ltecsi_multi_csi_config *multi, ltecsi_error *error)
{
    if (multi->n_prbs[0] == 0) {
        return error_refuse(error, "numberOfPRB",
                            "format 4 needs the size of one or two resources "
                            "(TS 36.331 PUCCH-ConfigDedicated)");
    }
    for (size_t i = 0; i < COUNT_OF(multi->n_prbs); i++) {
        if (multi->n_prbs[i] == 7 || multi->n_prbs[i] > 8) {
            return error_refuse(error, "numberOfPRB",
                                "%u is not 1 to 6 or 8 PRBs (TS 36.213 Table 10.1.1-2)",
                                multi->n_prbs[i]);
        }
    }
    return true;
}

static bool check_multi_csi(const ltecsi_multi_csi_config *multi, ltecsi_error *error)
{
    if (!is_one_of(multi->format, VALUE(0) | VALUE(4) | VALUE(5))) {
        return error_refuse(error, "format", "%u is not 4 or 5 (TS 36.213 7.2.2)", multi->format);
    }
    if (multi->max_code_rate > LAST_CODE_RATE_INDEX) {
        return error_refuse(error, "maximumPayloadCoderate",
                            "%u is not one of 0 to 6 (TS 36.213 Table 10.1.1-1)",
                            multi->max_code_rate);
    }
    if (multi->format == 4) {
        return check_format4_prbs(multi, error);
    }
    if (multi->n_prbs[0] != 0 || multi->n_prbs[1] != 0) {
        return error_refuse(error, "numberOfPRB",
                            "is only for format 4; format 5 has one PRB (TS 36.211 5.4.2C)");
    }
    return true;
}

static bool check_pucch(const ltecsi_ue_config *ue, ltecsi_error *error)
{
    if (!check_multi_csi(&ue->multi_csi, error)) {
        return error_within(error, "multiCSI");
    }
    const ltecsi_harq_ack_format format = derive_harq_ack_format(ue);
    if ((uint32_t)format > LTECSI_HARQ_ACK_FORMAT_5) {
        return error_refuse(error, "pucch-Format",
                            "must be channelSelection, format3, format4 or format5 "
                            "(TS 36.331 PUCCH-ConfigDedicated)");
    }
    if ((ue->multi_csi.format == 4 && format != LTECSI_HARQ_ACK_FORMAT_4) ||
        (ue->multi_csi.format == 5 && format != LTECSI_HARQ_ACK_FORMAT_5)) {
        return error_refuse(error, "pucch-Format",
                            "must be format%u, as multiCSI is (TS 36.331 PUCCH-ConfigDedicated)",
                            ue->multi_csi.format);
    }
    if (ue->pucch.simultaneous_format3 && format < LTECSI_HARQ_ACK_FORMAT_3) {
        return error_refuse(error, "simultaneousAckNackAndCQI-Format3",
                            "needs pucch-Format format3, format4 or format5 "
                            "(TS 36.331 CQI-ReportPeriodic)");
    }
    if (ue->pucch.simultaneous_format45 && format < LTECSI_HARQ_ACK_FORMAT_4) {
        return error_refuse(error, "simultaneousAckNackAndCQI-Format4-Format5",
                            "needs pucch-Format format4 or format5 (TS 36.331 CQI-ReportPeriodic)");
    }
    if (format >= LTECSI_HARQ_ACK_FORMAT_4 &&
        ue->pucch.simultaneous_format3 != ue->pucch.simultaneous_format45) {
        return error_refuse(error, "simultaneousAckNackAndCQI-Format3",
                            "must equal simultaneousAckNackAndCQI-Format4-Format5 with PUCCH "
                            "format 4 or 5 (TS 36.213 10.1.1)");
    }
    return true;
}

static bool check_scell_list(const ltecsi_ue_config *ue, ltecsi_error *error)
{
    if (ue->n_scells >= LTECSI_MAX_SERVING_CELLS) {
        return error_refuse(error, "sCells", "has %u cells, but 31 is the most (TS 36.331 6.4)",
                            ue->n_scells);
    }
    if (ue->n_scells != 0 && ue->scells == NULL) {
        return error_refuse(error, "sCells", "has %u cells, but the list is NULL", ue->n_scells);
    }
    if (ue->pucch.harq_ack_format == LTECSI_HARQ_ACK_CHANNEL_SELECTION && ue->n_scells > 1) {
        return error_refuse(error, "pucch-Format",
                            "channelSelection serves two cells at most, and this UE has %u: use "
                            "format3, format4 or format5 (TS 36.213 10.1.2, 10.1.3)",
                            ue->n_scells + 1U);
    }
    return true;
}

/* That a serving cell names a cell of the eNB and an index, and shares neither. */
static bool check_placement(const ltecsi_ue_config *ue, uint32_t position, size_t n_cells,
                            ltecsi_error *error)
{
    const ltecsi_serving_cell_config *serving = derive_serving(ue, position);
    if (position == 0 && serving->scell_index != 0) {
        return error_refuse(
            error, "sCellIndex",
            "is only for an SCell; the PCell has index 0 (TS 36.331 ServCellIndex)");
    }
    if (position != 0 &&
        (serving->scell_index == 0 || serving->scell_index >= LTECSI_MAX_SERVING_CELLS)) {
        return error_refuse(error, "sCellIndex", "%u is not one of 1 to 31 (TS 36.331 SCellIndex)",
                            serving->scell_index);
    }
    if (serving->cell >= n_cells) {
        return error_refuse(error, "cell", "there is no cell %u: the cells are 0 to %zu",
                            serving->cell, n_cells - 1);
    }
    for (uint32_t earlier = 0; earlier < position; earlier++) {
        if (derive_serving(ue, earlier)->scell_index == serving->scell_index) {
            return error_refuse(error, "sCellIndex",
                                "%u is taken: each SCell needs its own (TS 36.331 SCellIndex)",
                                serving->scell_index);
        }
        if (derive_serving(ue, earlier)->cell == serving->cell) {
            return error_refuse(error, "cell",
                                "cell %u serves this UE already: each serving cell needs its own "
                                "carrier (TS 36.331 5.3.10.3b)",
                                serving->cell);
        }
    }
    return true;
}

static bool check_serving_cells(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                                size_t n_cells, ltecsi_error *error)
{
    for (uint32_t position = 0; position <= ue->n_scells; position++) {
        const ltecsi_serving_cell_config *serving = derive_serving(ue, position);
        if (!check_placement(ue, position, n_cells, error)) {
            return check_failed_in_serving(position, error);
        }
        if (!check_cell(&cells[serving->cell], error)) {
            return error_within(error, "cells[%u]", serving->cell);
        }
        if (position == 0 && !check_coverage(ue, &cells[serving->cell], error)) {
            return false;
        }
        if (!check_serving_cell(ue, cells, serving, error)) {
            return check_failed_in_serving(position, error);
        }
    }
    return true;
}

ltecsi_status ltecsi_ue_config_check(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                                     uint32_t n_cells, ltecsi_error *error)
{
    error_clear(error);
    if (ue == NULL) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "the UE configuration is NULL");
    }
    if (cells == NULL || n_cells == 0) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "there are no cells");
    }
    const bool valid = CHECK_SPARE(ue, error) && check_identity(ue, error) &&
                       check_gaps(ue->gaps, error) && check_drx(ue, error) &&
                       check_pucch(ue, error) && check_scell_list(ue, error) &&
                       check_serving_cells(ue, cells, n_cells, error) &&
                       check_triggers(ue, cells, error) && check_harq_ack(ue, cells, error);
    return valid ? LTECSI_OK : LTECSI_ERR_CONFIG;
}
