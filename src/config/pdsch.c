#include "config/pdsch.h"

#include "config/check.h"
#include "spec/harq_timing.h"
#include "spec/pdcch.h"
#include "spec/re.h"

enum {
    LAST_SUBFRAME_CONFIG = 154,
    MAX_SPS_PROCESSES = 8,
    MAX_CSI_RS_POWER_DB = 15
};

static bool check_range(int value, int min, int max, const char *key, const char *source,
                        ltecsi_error *error)
{
    return (value >= min && value <= max) ||
           error_refuse(error, key, "%d is not one of %d to %d (%s)", value, min, max, source);
}

/* A list ends at its first empty entry, so what stands in or after that would be lost. */
static bool refuse_gap(const char *key, size_t position, const char *first_key, ltecsi_error *error)
{
    error_refuse(error, first_key, "is missing or 0, which ends the list, but more is given");
    return error_within(error, "%s[%zu]", key, position);
}

static bool check_mbsfn_pattern(const ltecsi_mbsfn_pattern *pattern, ltecsi_error *error)
{
    const char *source = "TS 36.331 MBSFN-SubframeConfig";
    const uint32_t period = pattern->period;
    const uint32_t n_frames = pattern->four_frames ? 4 : 1;
    if (period > 32 || (period & (period - 1)) || period < n_frames) {
        return error_refuse(error, "radioframeAllocationPeriod",
                            "%u is not %s4, 8, 16 or 32, as a bitmap of %u bits needs (%s)", period,
                            pattern->four_frames ? "" : "1, 2, ", 6 * n_frames, source);
    }
    if (pattern->allocation >> (6 * n_frames)) {
        return error_refuse(error, "subframeAllocation", "has more than %u bits (%s)", 6 * n_frames,
                            source);
    }
    return check_range(pattern->offset, 0, (int)min_u32(period - 1, 7),
                       "radioframeAllocationOffset", source, error);
}

static bool check_mbsfn_list(const ltecsi_mbsfn_pattern *list, ltecsi_error *error)
{
    const char *key = "mbsfn-SubframeConfigList";
    size_t count = 0;
    for (; count < LTECSI_MAX_MBSFN_PATTERNS && list[count].period; count++) {
        if (!check_mbsfn_pattern(&list[count], error)) {
            return error_within(error, "%s[%zu]", key, count);
        }
    }
    for (size_t i = count; i < LTECSI_MAX_MBSFN_PATTERNS; i++) {
        if (list[i].period || list[i].allocation) {
            return refuse_gap(key, count, "radioframeAllocationPeriod", error);
        }
    }
    return true;
}

bool pdsch_check_cell(const ltecsi_cell_config *cell, ltecsi_error *error)
{
    const ltecsi_cell_pdsch_config *pdsch = &cell->pdsch;
    if ((uint32_t)pdsch->paging > LTECSI_PAGING_32ND_T) {
        return error_refuse(error, "nB",
                            "must be fourT to oneThirtySecondT (TS 36.331 PCCH-Config)");
    }
    return check_range(pdsch->p_b, 0, 3, "p-b", "TS 36.331 PDSCH-Config", error) &&
           check_range(pdsch->csi_rs_power_db, -MAX_CSI_RS_POWER_DB, MAX_CSI_RS_POWER_DB,
                       "csi-RS-Power", "dB over the CRS", error) &&
           check_mbsfn_list(pdsch->mbsfn, error);
}

static bool check_position(const ltecsi_cell_config *cell, uint32_t ports, uint32_t config,
                           const char *key, ltecsi_error *error)
{
    return re_csi_rs_exists(cell, ports, config) ||
           error_refuse(error, key,
                        "%s with %u CRS port(s) has no CSI-RS configuration %u of %u port(s) "
                        "(TS 36.211 Table 6.10.5.2-%d, TS 36.213 7.2.5)",
                        cell->duplex == LTECSI_TDD ? "TDD" : "FDD", cell->crs_ports, config, ports,
                        1 + cell->extended_cp);
}

static bool check_subframe_config(int index, ltecsi_error *error)
{
    return check_range(index, 0, LAST_SUBFRAME_CONFIG, "subframeConfig",
                       "TS 36.211 Table 6.10.5.3-1", error);
}

static bool check_dwpts(const ltecsi_cell_config *cell, uint32_t config, uint32_t subframe_config,
                        const char *key, ltecsi_error *error)
{
    return !re_csi_rs_misfits_dwpts(cell, config, subframe_config) ||
           error_refuse(error, key,
                        "configuration %u falls in the DwPTS, where specialSubframePatterns %u "
                        "allows only 0, 5, 10 and 11 (TS 36.211 6.10.5.2)",
                        config, cell->special_subframe_pattern);
}

static bool check_density(const ltecsi_csi_rs *csi_rs, ltecsi_error *error)
{
    if (csi_rs->density > 3) {
        return error_refuse(error, "frequencyDensity", "%u is not 1, 2 or 3 (TS 36.211 6.10.5.2)",
                            csi_rs->density);
    }
    return csi_rs->comb < max_u32(csi_rs->density, 1) ||
           error_refuse(error, "transmissionComb",
                        "%u is not below the frequencyDensity of %u (TS 36.211 6.10.5.2)",
                        csi_rs->comb, max_u32(csi_rs->density, 1));
}

static bool check_non_zero_power(const ltecsi_csi_rs *csi_rs, const ltecsi_cell_config *cell,
                                 bool in_dwpts, ltecsi_error *error)
{
    if (!is_one_of(csi_rs->ports, VALUE(1) | VALUE(2) | VALUE(4) | VALUE(8))) {
        return error_refuse(error, "antennaPortsCount",
                            "%u is not 1, 2, 4 or 8; more ports take several entries "
                            "(TS 36.211 Table 6.10.5-1)",
                            csi_rs->ports);
    }
    return check_position(cell, csi_rs->ports, csi_rs->resource_config, "resourceConfig", error) &&
           check_subframe_config(csi_rs->subframe_config, error) && check_density(csi_rs, error) &&
           (!in_dwpts || check_dwpts(cell, csi_rs->resource_config, csi_rs->subframe_config,
                                     "resourceConfig", error));
}

static bool check_non_zero_power_list(const ltecsi_serving_cell_config *serving,
                                      const ltecsi_cell_config *cell, ltecsi_error *error)
{
    const char *key = "csi-RS-ConfigNZP";
    const ltecsi_csi_rs *list = serving->pdsch.csi_rs.non_zero_power;
    if (list[0].ports && serving->transmission_mode < 9) {
        return error_refuse(error, key, "is only for TM9 and TM10, not TM%u (TS 36.213 7.2.5)",
                            serving->transmission_mode);
    }
    size_t count = 0;
    for (; count < LTECSI_MAX_CSI_RS && list[count].ports; count++) {
        if (!check_non_zero_power(&list[count], cell, serving->pdsch.csi_rs.in_dwpts, error)) {
            return error_within(error, "%s[%zu]", key, count);
        }
    }
    for (size_t i = count; i < LTECSI_MAX_CSI_RS; i++) {
        if (list[i].ports || list[i].resource_config || list[i].subframe_config) {
            return refuse_gap(key, count, "antennaPortsCount", error);
        }
    }
    return true;
}

static bool check_zero_power(const ltecsi_zero_power_csi_rs *csi_rs, const ltecsi_cell_config *cell,
                             bool in_dwpts, ltecsi_error *error)
{
    const char *key = "resourceConfigList";
    if (!check_subframe_config(csi_rs->subframe_config, error)) {
        return false;
    }
    for (uint32_t position = 0; position < RE_ZERO_POWER_BITS; position++) {
        const uint32_t config = re_zero_power_config(cell, position);
        if ((csi_rs->resource_configs >> (RE_ZERO_POWER_BITS - 1 - position)) & 1 &&
            !(check_position(cell, RE_ZERO_POWER_PORTS, config, key, error) &&
              (!in_dwpts || check_dwpts(cell, config, csi_rs->subframe_config, key, error)))) {
            return false;
        }
    }
    return true;
}

static size_t zero_power_count(const ltecsi_csi_rs_config *csi_rs)
{
    size_t count = 0;
    while (count < LTECSI_MAX_ZERO_POWER_CSI_RS && csi_rs->zero_power[count].resource_configs) {
        count++;
    }
    return count;
}

static bool check_zero_power_list(const ltecsi_serving_cell_config *serving,
                                  const ltecsi_cell_config *cell, ltecsi_error *error)
{
    const char *key = "csi-RS-ConfigZP";
    const ltecsi_zero_power_csi_rs *list = serving->pdsch.csi_rs.zero_power;
    const size_t count = zero_power_count(&serving->pdsch.csi_rs);
    const bool has_sets = serving->processes[0].subframe_sets.sets.n_bits != 0;
    if (serving->transmission_mode < 10 && count > 1U + has_sets) {
        return error_refuse(error, key,
                            "has %zu entries, but TM1-9 have one, or two with csi-MeasSubframeSets "
                            "(TS 36.213 7.2.7)",
                            count);
    }
    for (size_t i = 0; i < LTECSI_MAX_ZERO_POWER_CSI_RS; i++) {
        if (i < count && !check_zero_power(&list[i], cell, serving->pdsch.csi_rs.in_dwpts, error)) {
            return error_within(error, "%s[%zu]", key, i);
        }
        if (i > count && list[i].resource_configs) {
            return refuse_gap(key, count, "resourceConfigList", error);
        }
    }
    return true;
}

static bool has_process(const ltecsi_serving_cell_config *serving, uint32_t id)
{
    for (uint32_t p = 0; p < min_u32(serving->n_processes, LTECSI_MAX_PROCESSES); p++) {
        if (serving->processes[p].id == id) {
            return true;
        }
    }
    return false;
}

static bool check_re_mapping_set(const ltecsi_re_mapping_set *set,
                                 const ltecsi_serving_cell_config *serving,
                                 const ltecsi_cell_config *cell, ltecsi_error *error)
{
    const char *source = "TS 36.331 PDSCH-RE-MappingQCL-Config";
    const bool needs_ports = set->crs_freq_shift || set->pdsch_start || set->mbsfn[0].period;
    if (!is_one_of(set->crs_ports, VALUE(1) | VALUE(2) | VALUE(4) | (needs_ports ? 0 : VALUE(0)))) {
        return error_refuse(error, "crs-PortsCount",
                            "must be 1, 2 or 4, unless crs-FreqShift, pdsch-Start and the MBSFN "
                            "list are absent with it (%s)",
                            source);
    }
    if (set->zero_power_id > zero_power_count(&serving->pdsch.csi_rs)) {
        return error_refuse(error, "csi-RS-ConfigZPId", "csi-RS-ConfigZP has no entry %u (%s)",
                            set->zero_power_id, source);
    }
    if (set->process_id && !has_process(serving, set->process_id)) {
        return error_refuse(error, "csi-ProcessId", "the serving cell has no CSI process %u",
                            set->process_id);
    }
    const int earliest = (int)pdcch_control_symbols(cell->n_prbs, 1);
    return check_range(set->crs_freq_shift, 0, 5, "crs-FreqShift", source, error) &&
           (!set->pdsch_start ||
            check_range(set->pdsch_start, earliest, earliest + 2, "pdsch-Start", source, error)) &&
           check_mbsfn_list(set->mbsfn, error);
}

static bool check_re_mapping_sets(const ltecsi_serving_cell_config *serving,
                                  const ltecsi_cell_config *cell, ltecsi_error *error)
{
    const char *key = "re-MappingQCLConfig";
    const uint32_t count = serving->pdsch.n_re_mapping_sets;
    if (count > (serving->transmission_mode == 10 ? LTECSI_MAX_RE_MAPPING_SETS : 0)) {
        return error_refuse(error, key,
                            "has %u entries, but TM10 has up to 4 and the other modes none "
                            "(TS 36.213 7.1.9)",
                            count);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (!check_re_mapping_set(&serving->pdsch.re_mapping_sets[i], serving, cell, error)) {
            return error_within(error, "%s[%u]", key, i);
        }
    }
    return true;
}

static bool check_sps(const ltecsi_serving_cell_config *serving, const ltecsi_cell_config *cell,
                      ltecsi_error *error)
{
    const char *key = "numberOfConfSPS-Processes";
    const uint8_t count = serving->pdsch.sps_processes;
    if (count != 0 && serving->scell_index != 0) {
        return error_refuse(error, key, "is supported only on the PCell");
    }
    const uint32_t most = min_u32(harq_timing_of(cell, cell).n_processes - 1U, MAX_SPS_PROCESSES);
    return check_range(count, 0, (int)most, key, "other grants need one HARQ process", error);
}

bool pdsch_check_serving(const ltecsi_serving_cell_config *serving, const ltecsi_cell_config *cell,
                         ltecsi_error *error)
{
    const ltecsi_pdsch_config *pdsch = &serving->pdsch;
    if ((uint32_t)pdsch->p_a > LTECSI_P_A_3_DB) {
        return error_refuse(error, "p-a", "must be one of dB-6 to dB3 (TS 36.331 PDSCH-Config)");
    }
    if (pdsch->no_uplink && serving->scell_index == 0) {
        return error_refuse(error, "ul-Configuration",
                            "a PCell always has an uplink (TS 36.331 RadioResourceConfigCommon)");
    }
    if (pdsch->carrier_indicator && serving->scell_index > 7) {
        return error_refuse(error, "cif-Presence",
                            "the field's 3 bits cannot hold sCellIndex %u (TS 36.213 9.1.1)",
                            serving->scell_index);
    }
    return check_range(pdsch->nominal_offset, -1, 6, "nomPDSCH-RS-EPRE-Offset",
                       "TS 36.331 CQI-ReportConfig", error) &&
           check_sps(serving, cell, error) && check_non_zero_power_list(serving, cell, error) &&
           check_zero_power_list(serving, cell, error) &&
           check_re_mapping_sets(serving, cell, error);
}
