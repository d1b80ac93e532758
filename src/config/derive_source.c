/* Splits a process into its kinds of CSI, so that the rest need not know of hybrids or short TTIs.
 */
#include "config/derive.h"

#include <string.h>

ltecsi_source_kind derive_companion_kind(const ltecsi_serving_cell_config *serving,
                                         const ltecsi_process_config *process)
{
    if (process->hybrid.csi_rs_ports != 0) {
        return LTECSI_SOURCE_HYBRID;
    }
    /* TS 36.213 7.2.1 expects no short-TTI request for a process with eMIMO-Type. */
    const bool is_plain = process->emimo_type == LTECSI_EMIMO_OFF && !process->advanced_codebook &&
                          !process->semi_open_loop;
    return serving->short_tti.length != LTECSI_SHORT_TTI_OFF && is_plain &&
                   process->aperiodic_mode != LTECSI_APERIODIC_OFF
               ? LTECSI_SOURCE_SHORT_TTI
               : LTECSI_SOURCE_MAIN;
}

/* TS 36.213 7.2.1 and 7.2.2: eMIMO-Type2 is class B with one resource, and has the process's modes.
 */
static ltecsi_process_config second_type(const ltecsi_process_config *whole)
{
    const ltecsi_hybrid_config *hybrid = &whole->hybrid;
    ltecsi_process_config second = *whole;
    second.emimo_type = LTECSI_EMIMO_CLASS_B;
    memset(second.csi_rs_ports, 0, sizeof second.csi_rs_ports);
    second.csi_rs_ports[0] = hybrid->csi_rs_ports;
    second.alternative_codebook_beamformed = hybrid->alternative_codebook_beamformed;
    for (uint32_t cri = 0; cri < LTECSI_MAX_RESOURCES; cri++) {
        second.restriction[cri] = cri == 0 ? hybrid->restriction : (ltecsi_bits){0};
        second.restriction_set2[cri] = cri == 0 ? hybrid->restriction_set2 : (ltecsi_bits){0};
    }
    second.restriction1 = second.restriction1_set2 = (ltecsi_bits){0};
    second.restriction2 = second.restriction2_set2 = (ltecsi_bits){0};
    second.restriction3 = hybrid->restriction3;
    second.restriction3_set2 = hybrid->restriction3_set2;
    second.periodic.indices[0].cri = second.periodic.indices[1].cri = (ltecsi_optional){0};
    return second;
}

process_context derive_source(const process_context *whole, ltecsi_source_kind kind,
                              ltecsi_process_config *storage)
{
    process_context source = *whole;
    source.kind = kind;
    if (kind == LTECSI_SOURCE_SHORT_TTI) {
        *storage = *whole->process;
        storage->restriction[0] = whole->serving->short_tti.restriction;
        storage->restriction_set2[0] = (ltecsi_bits){0};
        storage->periodic = (ltecsi_periodic_config){0};
        source.process = storage;
    } else if (kind == LTECSI_SOURCE_MAIN && whole->process->hybrid.csi_rs_ports != 0) {
        *storage = second_type(whole->process);
        source.process = storage;
    }
    return source;
}

/* TS 36.213 7.2.2. Table 7.2.2-1L and Table 7.2.2-1K have the rows of Table 7.2.2-1B. */
void derive_hybrid_timing(const process_context *context, uint32_t index, set_profile *set)
{
    const ltecsi_process_config *process = context->process;
    const ltecsi_periodic_indices *indices = &process->periodic.indices[index];
    const bool class_a = process->emimo_type == LTECSI_EMIMO_CLASS_A;
    const ltecsi_optional own = class_a ? process->hybrid.periodicity_offset[index] : indices->cri;
    if (!own.present) {
        return;
    }
    set->cqi = periodicity_of_cqi_index(context->primary_cell->duplex, indices->cqi_pmi.value);
    const bool has_ri = indices->ri.present && process->hybrid.csi_rs_ports > 1;
    const bool one_port = derive_ports(context, 0) == 1;
    if (has_ri) {
        /* A CRI for single ports counts wideband reports, as an RI of multiple 1 would. */
        set->ri =
            one_port ? (ri_timing){.multiple = 1} : periodicity_of_ri_index(indices->ri.value);
    }
    if (has_ri && !class_a && !one_port) {
        set->cri_multiple = (uint8_t)periodicity_of_cri_index(own.value);
    } else {
        set->cri_multiple = periodicity_of_ri_index(own.value).multiple;
        set->cri_lead = periodicity_of_ri_index(own.value).lead;
    }
}
