#include "config/check.h"
#include "config/pdsch.h"

enum {
    MAX_PHYS_CELL_ID = 503
};

static bool is_bandwidth(uint32_t n_prbs)
{
    return n_prbs == 6 || n_prbs == 15 || n_prbs == 25 || n_prbs == 50 || n_prbs == 75 ||
           n_prbs == 100;
}

static bool check_tdd(const ltecsi_cell_config *cell, ltecsi_error *error)
{
    if (cell->subframe_assignment > 6) {
        return error_refuse(error, "subframeAssignment",
                            "%u is not one of 0 to 6 (TS 36.211 Table 4.2-2)",
                            cell->subframe_assignment);
    }
    const uint32_t last_pattern = cell->extended_cp ? 7 : 10;
    if (cell->special_subframe_pattern > last_pattern) {
        return error_refuse(error, "specialSubframePatterns",
                            "%u is not one of 0 to %u, which the %s cyclic prefix has "
                            "(TS 36.211 Table 4.2-1)",
                            cell->special_subframe_pattern, last_pattern,
                            cell->extended_cp ? "extended" : "normal");
    }
    return true;
}

bool check_cell(const ltecsi_cell_config *cell, ltecsi_error *error)
{
    if (!CHECK_SPARE(cell, error)) {
        return false;
    }
    if (cell->n1_pucch_an > 2047) {
        return error_refuse(error, "n1PUCCH-AN",
                            "%u is not one of 0 to 2047 (TS 36.331 PUCCH-ConfigCommon)",
                            cell->n1_pucch_an);
    }
    if (!is_bandwidth(cell->n_prbs)) {
        return error_refuse(error, "dl-Bandwidth",
                            "%u is not 6, 15, 25, 50, 75 or 100 PRBs "
                            "(TS 36.331 MasterInformationBlock)",
                            cell->n_prbs);
    }
    if (cell->ul_prbs != 0 && !is_bandwidth(cell->ul_prbs)) {
        return error_refuse(error, "ul-Bandwidth",
                            "%u is not 6, 15, 25, 50, 75 or 100 PRBs "
                            "(TS 36.331 SystemInformationBlockType2)",
                            cell->ul_prbs);
    }
    if (cell->duplex == LTECSI_TDD && cell->ul_prbs != 0 && cell->ul_prbs != cell->n_prbs) {
        return error_refuse(error, "ul-Bandwidth",
                            "must be absent in TDD, where it equals dl-Bandwidth "
                            "(TS 36.331 SystemInformationBlockType2)");
    }
    if (!is_one_of(cell->crs_ports, VALUE(1) | VALUE(2) | VALUE(4))) {
        return error_refuse(error, "antennaPortsCount",
                            "%u is not 1, 2 or 4 (TS 36.331 AntennaInfoCommon)", cell->crs_ports);
    }
    if (cell->phys_cell_id > MAX_PHYS_CELL_ID) {
        return error_refuse(error, "physCellId", "%u is not one of 0 to 503 (TS 36.331 PhysCellId)",
                            cell->phys_cell_id);
    }
    if ((uint32_t)cell->phich_resource > LTECSI_PHICH_TWO) {
        return error_refuse(error, "phich-Config.phich-Resource",
                            "must be oneSixth, half, one or two (TS 36.331 PHICH-Config)");
    }
    if ((uint32_t)cell->duplex > LTECSI_TDD) {
        return error_refuse(error, "tdd-Config",
                            "the duplex mode must be FDD or TDD (TS 36.211 4)");
    }
    if (cell->duplex == LTECSI_TDD && !check_tdd(cell, error)) {
        return error_within(error, "tdd-Config");
    }
    return pdsch_check_cell(cell, error);
}

ltecsi_status ltecsi_cell_config_check(const ltecsi_cell_config *cell, ltecsi_error *error)
{
    error_clear(error);
    if (cell == NULL) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "the cell configuration is NULL");
    }
    return check_cell(cell, error) ? LTECSI_OK : LTECSI_ERR_CONFIG;
}
