#include "csi/occasion.h"

#include "spec/bits.h"
#include "spec/subband.h"

occasion_timing occasion_timing_of(const process_profile *process, uint32_t set)
{
    const set_profile *indices = &process->sets[set];
    const bool subbands = process->format == LTECSI_SUBBAND_CQI;
    const bool has_ri = indices->ri.multiple != 0;
    const uint32_t n_parts = subbands ? subband_part_count(process->serving->cell->n_prbs) : 0;
    const uint32_t cycle = n_parts * process->k + 1;
    const uint32_t factor = subbands ? process->periodicity_factor : process->periodicity_factor_wb;

    /* The RI period keeps its factor H also while PTI is 0 and no subbands are reported. */
    const uint32_t wideband_period = cycle * indices->cqi.period;
    const uint32_t ri_period = wideband_period * indices->ri.multiple;
    if (process->kind == LTECSI_SOURCE_HYBRID) {
        return (occasion_timing){
            .cri_period = (has_ri ? ri_period : indices->cqi.period) * indices->cri_multiple,
            .lead = (uint16_t)(indices->ri.lead + indices->cri_lead),
            .period = (uint8_t)indices->cqi.period,
            .offset = (uint8_t)indices->cqi.offset,
            .cycle = 1,
        };
    }
    return (occasion_timing){
        .ri_period = ri_period,
        .cri_period = (has_ri ? ri_period : wideband_period) * indices->cri_multiple,
        .period = (uint8_t)indices->cqi.period,
        .offset = (uint8_t)indices->cqi.offset,
        .lead = has_ri ? indices->ri.lead : indices->cri_lead,
        .n_parts = (uint8_t)n_parts,
        .cycle = (uint8_t)cycle,
        .first_pmi_cycle = (uint8_t)max_u32(factor, 1),
    };
}

uint32_t occasion_ri_phase(const occasion_timing *timing)
{
    const uint32_t period = timing->period;
    return (timing->offset + period - timing->lead % period) % period;
}

static bool divides(uint32_t period, int32_t subframes)
{
    return period != 0 && subframes % (int32_t)period == 0;
}

/* `count` is the number of CQI occasions since SFN 0, where every cycle starts again. */
static occasion cqi_occasion(const occasion_timing *timing, uint32_t count, bool first_pmi_cycle)
{
    if (first_pmi_cycle) {
        const bool first_pmi = count % timing->first_pmi_cycle == 0;
        return (occasion){.kind = first_pmi ? OCCASION_FIRST_PMI : OCCASION_WIDEBAND};
    }
    const uint32_t step = count % timing->cycle;
    if (step == 0) {
        return (occasion){.kind = OCCASION_WIDEBAND};
    }
    return (occasion){OCCASION_SUBBAND, (uint8_t)((step - 1) % timing->n_parts)};
}

uint32_t occasion_list(const occasion_timing *timing, ltecsi_tti tti, bool first_pmi_cycle,
                       occasion occasions[OCCASIONS_AT_ONCE])
{
    const int32_t since_offset = (int32_t)(tti % LTECSI_SUBFRAMES_PER_CYCLE) - timing->offset;
    uint32_t count = 0;
    if (divides(timing->cri_period, since_offset + timing->lead)) {
        occasions[count++] = (occasion){.kind = OCCASION_CRI};
    } else if (divides(timing->ri_period, since_offset + timing->lead)) {
        occasions[count++] = (occasion){.kind = OCCASION_RI};
    }
    if (divides(timing->period, since_offset)) {
        const uint32_t cqi_count = (uint32_t)since_offset / timing->period;
        occasions[count++] = cqi_occasion(timing, cqi_count, first_pmi_cycle);
    }
    return count;
}
