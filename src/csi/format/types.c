/* Which report types a process sends, TS 36.213 7.2.1 and 7.2.2. */
#include "csi/format.h"

codebook_indexing format_indexing(const process_profile *process, uint32_t cri)
{
    const bool reports_pmi =
        process->feedback == FEEDBACK_PMI_ONLY || process->feedback == FEEDBACK_PMI_RI;
    return reports_pmi ? codebook_indexing_of(&process->resources[cri].codebook) : INDEXING_NONE;
}

bool format_reports_ri(const process_profile *process)
{
    return process->feedback != FEEDBACK_CQI_ONLY && process->feedback != FEEDBACK_PMI_ONLY;
}

/* It must not depend on the CRI that it is about to carry, so one dual codebook decides it. */
static ltecsi_report_type cri_type(const process_profile *process)
{
    if (process->n_cris == 1) {
        return LTECSI_REPORT_NONE;
    }
    if (!format_reports_ri(process)) {
        return LTECSI_TYPE_10;
    }
    for (uint32_t cri = 0; cri < process->n_resources; cri++) {
        if (format_indexing(process, cri) == INDEXING_DUAL) {
            if (process->format == LTECSI_SUBBAND_CQI) {
                return LTECSI_TYPE_9;
            }
            return process->submode == 2 ? LTECSI_TYPE_7 : LTECSI_TYPE_8;
        }
    }
    return LTECSI_TYPE_7;
}

/* Whichever it is, it has the priority of a CRI. */
static ltecsi_report_type hybrid_type(const process_profile *process)
{
    if (process->n_resources > 1) {
        return LTECSI_TYPE_10;
    }
    return format_reports_ri(process) ? LTECSI_TYPE_5 : LTECSI_TYPE_2A;
}

periodic_types format_periodic_types(const process_profile *process, uint32_t cri)
{
    if (process->kind == LTECSI_SOURCE_HYBRID) {
        return (periodic_types){.cri = hybrid_type(process)};
    }
    const codebook_indexing indexing = format_indexing(process, cri);
    const bool subbands = process->format == LTECSI_SUBBAND_CQI;
    periodic_types types = {
        .cri = cri_type(process),
        .ri = format_reports_ri(process) ? LTECSI_TYPE_3 : LTECSI_REPORT_NONE,
    };

    if (indexing == INDEXING_NONE || indexing == INDEXING_SINGLE) {
        types.wideband = indexing == INDEXING_NONE ? LTECSI_TYPE_4 : LTECSI_TYPE_2;
        types.subband = subbands ? LTECSI_TYPE_1 : LTECSI_REPORT_NONE;
    } else if (subbands) {
        types.ri = LTECSI_TYPE_6;
        types.first_pmi = LTECSI_TYPE_2A;
        types.wideband = LTECSI_TYPE_2B;
        types.subband = LTECSI_TYPE_1A;
    } else if (indexing == INDEXING_GRID) {
        types.ri = process->resources[cri].codebook.advanced ? LTECSI_TYPE_11 : LTECSI_TYPE_3;
        types.first_pmi = LTECSI_TYPE_2A;
        types.wideband = LTECSI_TYPE_2B;
    } else if (process->submode == 2) {
        types.wideband = LTECSI_TYPE_2C;
    } else {
        types.ri = LTECSI_TYPE_5;
        types.wideband = LTECSI_TYPE_2B;
    }
    return types;
}

ltecsi_report_type format_aperiodic_type(ltecsi_aperiodic_mode mode)
{
    static const ltecsi_report_type types[] = {
        [LTECSI_APERIODIC_OFF] = LTECSI_REPORT_NONE, [LTECSI_APERIODIC_RM10] = LTECSI_MODE_1_0,
        [LTECSI_APERIODIC_RM11] = LTECSI_MODE_1_1,   [LTECSI_APERIODIC_RM12] = LTECSI_MODE_1_2,
        [LTECSI_APERIODIC_RM20] = LTECSI_MODE_2_0,   [LTECSI_APERIODIC_RM22] = LTECSI_MODE_2_2,
        [LTECSI_APERIODIC_RM30] = LTECSI_MODE_3_0,   [LTECSI_APERIODIC_RM31] = LTECSI_MODE_3_1,
        [LTECSI_APERIODIC_RM32] = LTECSI_MODE_3_2,
    };
    return types[mode];
}
