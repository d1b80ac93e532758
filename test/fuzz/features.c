#include "fuzz/features.h"

#include <string.h>

static ltecsi_optional take_index(input *in, uint32_t bound)
{
    return (ltecsi_optional){true, take_below(in, bound)};
}

static void drop_restrictions(ltecsi_process_config *process)
{
    memset(process->restriction, 0, sizeof process->restriction);
    memset(process->restriction_set2, 0, sizeof process->restriction_set2);
    process->restriction1 = process->restriction2 = (ltecsi_bits){0};
}

static void report_wideband(ltecsi_periodic_config *periodic)
{
    periodic->format = LTECSI_WIDEBAND_CQI;
    periodic->submode = periodic->k = periodic->periodicity_factor = 0;
}

static void add_codebook(input *in, ltecsi_process_config *process)
{
    drop_restrictions(process);
    report_wideband(&process->periodic);
    process->aperiodic_mode = take_below(in, LTECSI_APERIODIC_RM32 + 1);
    process->advanced_codebook = take_one_in(in, 2);
    process->semi_open_loop = !process->advanced_codebook;
}

static void add_hybrid(input *in, ltecsi_process_config *process)
{
    ltecsi_hybrid_config *hybrid = &process->hybrid;
    hybrid->csi_rs_ports = 8 >> take_below(in, 4);
    hybrid->alternative_codebook_beamformed = take_one_in(in, 2);
    hybrid->first_type_requests = take_byte(in) & ~1U;
    process->periodic.periodicity_factor_wb = 0;
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        if (process->emimo_type == LTECSI_EMIMO_CLASS_A &&
            process->periodic.indices[set].cqi_pmi.present) {
            hybrid->periodicity_offset[set] = take_index(in, 966);
        }
    }
}

/* Requests that name resources replace the other triggers of the whole UE. */
static void name_resources(input *in, ltecsi_ue_config *ue, ltecsi_process_config *process)
{
    memset(ue->triggers, 0, sizeof ue->triggers);
    memset(ue->triggers_3bit, 0, sizeof ue->triggers_3bit);
    process->triggers = process->triggers_3bit = 0;
    for (uint32_t nth = 0; nth < process->activation.n_active; nth++) {
        process->resource_requests[nth] = LTECSI_TRIGGER(1 + nth + 4 * take_below(in, 4));
    }
}

static void add_activation(input *in, ltecsi_ue_config *ue, ltecsi_process_config *process)
{
    ltecsi_activation_config *activation = &process->activation;
    activation->mode = take_one_in(in, 2) ? LTECSI_CSI_RS_APERIODIC : LTECSI_CSI_RS_MULTI_SHOT;
    activation->n_active = 1 + take_below(in, LTECSI_MAX_ACTIVE_RESOURCES);
    activation->active = take_one_in(in, 4) ? 0 : (1U << activation->n_active) - 1;
    if (activation->mode == LTECSI_CSI_RS_APERIODIC) {
        memset(&process->periodic, 0, sizeof process->periodic);
        if (activation->n_active > 1) {
            name_resources(in, ue, process);
        }
    }
}

static void add_short_tti(input *in, ltecsi_short_tti_config *short_tti)
{
    short_tti->length = take_one_in(in, 2) ? LTECSI_SHORT_TTI_SUBSLOT : LTECSI_SHORT_TTI_SLOT;
    short_tti->max_layers = 2 * take_below(in, 3);
    short_tti->alt_cqi_table = take_below(in, LTECSI_ALT_CQI_SET2 + 1);
}

static void add_coverage(input *in, ltecsi_ue_config *ue)
{
    ue->ce.mode = take_one_in(in, 8) ? LTECSI_CE_MODE_B : LTECSI_CE_MODE_A;
    ue->ce.csi_repetitions = 1 << take_below(in, 6);
    ue->ce.narrowbands = take_bytes(in, take_below(in, 3));
    ue->pcell.max_layers = 0;
    ue->pcell.alt_cqi_table = LTECSI_ALT_CQI_OFF;
    const ltecsi_process_config before = ue->pcell.processes[0];
    ltecsi_process_config *process = &ue->pcell.processes[0];
    *process = (ltecsi_process_config){.pmi_ri_report = before.pmi_ri_report};
    if (ue->ce.mode == LTECSI_CE_MODE_A) {
        process->periodic.indices[0].cqi_pmi = before.periodic.indices[0].cqi_pmi;
        process->aperiodic_mode = LTECSI_APERIODIC_RM20;
    }
}

void features_add(input *in, ltecsi_ue_config *ue, ltecsi_serving_cell_config *serving)
{
    switch (take_below(in, 5)) {
    case 0:
        add_codebook(in, &serving->processes[0]);
        break;
    case 1:
        add_hybrid(in, &serving->processes[0]);
        break;
    case 2:
        add_activation(in, ue, &serving->processes[0]);
        break;
    case 3:
        add_short_tti(in, &serving->short_tti);
        break;
    default:
        add_coverage(in, ue);
    }
}
