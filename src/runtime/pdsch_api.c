/* The part of ltecsi/tables.h that depends on a cell, which it checks first. */
#include "config/check.h"
#include "config/pdsch.h"
#include "ltecsi/tables.h"
#include "spec/dci.h"
#include "spec/frame.h"
#include "spec/harq_timing.h"
#include "spec/pdcch.h"
#include "spec/re.h"
#include "spec/tbs.h"

static bool is_subframe(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return cell && tti >= 0 && check_cell(cell, NULL);
}

bool ltecsi_has_downlink(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return is_subframe(cell, tti) && frame_has_downlink(cell, tti);
}

bool ltecsi_has_uplink(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return is_subframe(cell, tti) && frame_has_uplink(cell, tti);
}

bool ltecsi_is_mbsfn(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return is_subframe(cell, tti) && frame_is_mbsfn(cell, tti);
}

uint32_t ltecsi_pusch_delay(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return is_subframe(cell, tti) ? frame_pusch_delay(cell, tti) : 0;
}

uint32_t ltecsi_harq_delay(const ltecsi_cell_config *pcell, const ltecsi_cell_config *cell,
                           ltecsi_tti tti)
{
    if (!is_subframe(pcell, tti) || !is_subframe(cell, tti)) {
        return 0;
    }
    const harq_timing timing = harq_timing_of(pcell, cell);
    return timing.delay[ltecsi_tti_subframe(tti)];
}

uint32_t ltecsi_cce_count(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t cfi)
{
    if (!ltecsi_has_downlink(cell, tti)) {
        return 0;
    }
    const pdcch_cfi_range allowed = pdcch_allowed_cfis(cell, tti);
    return cfi >= allowed.min && cfi <= allowed.max ? pdcch_cce_count(cell, tti, cfi) : 0;
}

static re_config re_config_of(const ltecsi_serving_cell_config *ue)
{
    if (!ue) {
        return (re_config){.transmission_mode = 9};
    }
    return (re_config){
        .csi_rs = &ue->pdsch.csi_rs,
        .sets = ue->pdsch.re_mapping_sets,
        .n_sets = ue->pdsch.n_re_mapping_sets,
        .transmission_mode = ue->transmission_mode,
        .scell = ue->scell_index != 0,
        .semi_open_loop = dci_is_semi_open_loop(ue),
        .cdm8_on_24_ports = re_has_cdm8_on_24_ports(ue),
    };
}

static bool check_mimo(const ltecsi_cell_config *cell, const ltecsi_mimo *mimo, const re_config *ue,
                       ltecsi_error *error)
{
    const ltecsi_scheme scheme = mimo->scheme;
    if ((uint32_t)scheme > LTECSI_SCHEME_DMRS) {
        return error_refuse(error, "scheme", "%u is no transmission scheme", (uint32_t)scheme);
    }
    if (scheme >= LTECSI_SCHEME_DIVERSITY && scheme <= LTECSI_SCHEME_MULTI_USER &&
        cell->crs_ports == 1) {
        return error_refuse(error, "scheme", "it needs 2 or 4 CRS ports (TS 36.211 6.3.4)");
    }
    const bool multiplexes =
        scheme == LTECSI_SCHEME_LARGE_DELAY_CDD || scheme == LTECSI_SCHEME_CLOSED_LOOP;
    const uint32_t on_crs = multiplexes ? cell->crs_ports : 1;
    const uint32_t max_layers = scheme == LTECSI_SCHEME_DMRS ? LTECSI_MAX_RANK : on_crs;
    if (mimo->layers < 1 || mimo->layers > max_layers) {
        return error_refuse(error, "layers", "%u is not one of 1 to %u, which this scheme has here",
                            mimo->layers, max_layers);
    }
    return mimo->re_mapping_set < max_u32(ue->n_sets, 1) ||
           error_refuse(error, "re_mapping_set", "the UE has no set %u", mimo->re_mapping_set);
}

static bool check_subframe(const ltecsi_cell_config *cell, const ltecsi_pdsch *pdsch,
                           const re_config *ue, ltecsi_error *error)
{
    const uint32_t subframe = ltecsi_tti_subframe(pdsch->tti);
    const char *obstacle = re_obstacle(cell, pdsch->tti, pdsch->control_symbols, ue, &pdsch->mimo);
    if (obstacle) {
        return error_refuse(error, "tti", "subframe %u cannot carry it: %s", subframe, obstacle);
    }
    const pdcch_cfi_range allowed = pdcch_allowed_cfis(cell, pdsch->tti);
    const uint32_t min = pdcch_control_symbols(cell->n_prbs, allowed.min);
    const uint32_t max = pdcch_control_symbols(cell->n_prbs, allowed.max);
    return (pdsch->control_symbols >= min && pdsch->control_symbols <= max) ||
           error_refuse(error, "control_symbols",
                        "%u is outside %u to %u, which subframe %u of this cell may have "
                        "(TS 36.211 Table 6.7-1)",
                        pdsch->control_symbols, min, max, subframe);
}

static bool check_prbs(const ltecsi_cell_config *cell, const bool *prbs, ltecsi_error *error)
{
    uint32_t end = LTECSI_MAX_PRBS;
    while (end > 0 && !prbs[end - 1]) {
        end--;
    }
    if (end == 0) {
        return error_refuse(error, "prbs", "no PRB is allocated");
    }
    return end <= cell->n_prbs || error_refuse(error, "prbs", "the cell has PRBs 0 to %u, not %u",
                                               cell->n_prbs - 1U, end - 1);
}

ltecsi_status ltecsi_pdsch_shape(const ltecsi_cell_config *cell, const ltecsi_pdsch *pdsch,
                                 ltecsi_block_shape *shape, ltecsi_error *error)
{
    error_clear(error);
    if (!cell || !pdsch || !shape || pdsch->tti < 0) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "a pointer is NULL, or the TTI negative");
    }
    const re_config ue = re_config_of(pdsch->ue);
    if (!CHECK_SPARE(pdsch, error) || !check_cell(cell, error) ||
        (pdsch->ue && !pdsch_check_serving(pdsch->ue, cell, error)) ||
        !check_mimo(cell, &pdsch->mimo, &ue, error) || !check_subframe(cell, pdsch, &ue, error) ||
        !check_prbs(cell, pdsch->prbs, error)) {
        return LTECSI_ERR_CONFIG;
    }
    const re_counts counts = re_count(cell, pdsch->tti, pdsch->control_symbols, &ue, &pdsch->mimo);
    uint32_t n_res = 0;
    uint32_t n_prbs = 0;
    for (uint32_t prb = 0; prb < cell->n_prbs; prb++) {
        n_res += pdsch->prbs[prb] ? re_in_prb(&counts, prb) : 0;
        n_prbs += pdsch->prbs[prb];
    }
    const uint32_t layers = pdsch->mimo.layers;
    *shape = (ltecsi_block_shape){
        .n_res = n_res,
        .n_prbs = (uint8_t)tbs_prbs(n_prbs, tbs_prb_eighths(cell, pdsch->tti)),
        .layers = (uint8_t)dci_codeword_layers(layers, min_u32(layers, LTECSI_MAX_CODEWORDS), 0),
    };
    return LTECSI_OK;
}
