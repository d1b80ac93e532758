/* Which DCI formats a UE gets, and what sizes them. */
#include "spec/dci.h"
#include "spec/spare.h"

const char *ltecsi_dci_format_name(ltecsi_dci_format format)
{
    static const char *const names[] = {
        [LTECSI_DCI_1] = "1",   [LTECSI_DCI_1A] = "1A", [LTECSI_DCI_1B] = "1B",
        [LTECSI_DCI_1D] = "1D", [LTECSI_DCI_2] = "2",   [LTECSI_DCI_2A] = "2A",
        [LTECSI_DCI_2B] = "2B", [LTECSI_DCI_2C] = "2C", [LTECSI_DCI_2D] = "2D",
    };
    return (size_t)format < COUNT_OF(names) ? names[format] : "unknown";
}

ltecsi_dci_format ltecsi_dci_format_of_mode(uint32_t transmission_mode)
{
    static const ltecsi_dci_format formats[] = {
        [0] = LTECSI_DCI_1A, [1] = LTECSI_DCI_1,  [2] = LTECSI_DCI_1,   [3] = LTECSI_DCI_2A,
        [4] = LTECSI_DCI_2,  [5] = LTECSI_DCI_1D, [6] = LTECSI_DCI_1B,  [7] = LTECSI_DCI_1,
        [8] = LTECSI_DCI_2B, [9] = LTECSI_DCI_2C, [10] = LTECSI_DCI_2D,
    };
    return formats[transmission_mode < COUNT_OF(formats) ? transmission_mode : 0];
}

bool dci_is_possible(const ltecsi_dci_context *context, ltecsi_dci_format format)
{
    if (!context || !SPARE_IS_ZERO(context) || (uint32_t)format > LTECSI_DCI_2D ||
        !dci_is_bandwidth(context->n_prbs) ||
        (context->ul_prbs && !dci_is_bandwidth(context->ul_prbs)) ||
        context->csi_request_bits > 5) {
        return false;
    }
    const bool needs_crs_codebook = format >= LTECSI_DCI_1B && format <= LTECSI_DCI_2A;
    return context->crs_ports == 2 || context->crs_ports == 4 ||
           (context->crs_ports == 1 && !needs_crs_codebook);
}

bool dci_request_names_resources(const ltecsi_ue_config *ue)
{
    for (uint32_t position = 0; position <= ue->n_scells; position++) {
        const ltecsi_serving_cell_config *serving =
            position == 0 ? &ue->pcell : &ue->scells[position - 1];
        const uint32_t count = serving->transmission_mode == 10 ? serving->n_processes : 1;
        for (uint32_t p = 0; p < min_u32(count, LTECSI_MAX_PROCESSES); p++) {
            const ltecsi_activation_config *activation = &serving->processes[p].activation;
            if (activation->mode == LTECSI_CSI_RS_APERIODIC && activation->n_active > 1) {
                return true;
            }
        }
    }
    return false;
}

/* The CSI request of format 0 in the UE's own search space: TS 36.212 5.3.3.1.1, where the two
 * measurement sets are those of Release 12 (TS 36.213 7.2.1). */
uint8_t dci_csi_request_bits(const ltecsi_ue_config *ue)
{
    const bool several = ue->n_scells || ue->pcell.n_processes > 1 ||
                         ue->pcell.processes[0].subframe_sets.sets.n_bits;
    return (uint8_t)(1 + several + (ue->n_scells >= 5) + 2 * dci_request_names_resources(ue));
}

ltecsi_dci_context dci_context_of(const ltecsi_ue_config *ue,
                                  const ltecsi_serving_cell_config *serving,
                                  const ltecsi_cell_config *cells)
{
    const ltecsi_cell_config *cell = &cells[serving->cell];
    return (ltecsi_dci_context){
        .n_prbs = cell->n_prbs,
        .ul_prbs = cell->ul_prbs,
        .crs_ports = cell->crs_ports,
        .transmission_mode = serving->transmission_mode,
        .tdd = cell->duplex == LTECSI_TDD,
        .tdd_pcell = cells[ue->pcell.cell].duplex == LTECSI_TDD,
        .subframe_assignment = cell->subframe_assignment,
        .csi_request_bits = dci_csi_request_bits(ue),
        .carrier_indicator = serving->pdsch.carrier_indicator,
        .aperiodic_srs = serving->pdsch.aperiodic_srs,
        .no_uplink = serving->pdsch.no_uplink,
        .semi_open_loop = dci_is_semi_open_loop(serving),
    };
}
