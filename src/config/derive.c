#include "config/derive.h"

#include "spec/bits.h"
#include "spec/category.h"

enum {
    DEFAULT_CATEGORY = 4
};

const ltecsi_serving_cell_config *derive_serving(const ltecsi_ue_config *ue, uint32_t position)
{
    return position == 0 ? &ue->pcell : &ue->scells[position - 1];
}

uint32_t derive_n_processes(const ltecsi_serving_cell_config *serving)
{
    return serving->transmission_mode == 10 ? serving->n_processes : 1;
}

process_context derive_context(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                               const ltecsi_serving_cell_config *serving, uint32_t process)
{
    return (process_context){.ue = ue,
                             .serving = serving,
                             .process = &serving->processes[process],
                             .cell = &cells[serving->cell],
                             .primary_cell = &cells[ue->pcell.cell]};
}

uint32_t derive_category(const ltecsi_ue_config *ue)
{
    return or_default(ue->category, DEFAULT_CATEGORY);
}

ltecsi_harq_ack_format derive_harq_ack_format(const ltecsi_ue_config *ue)
{
    if (ue->pucch.harq_ack_format != LTECSI_HARQ_ACK_DEFAULT || ue->multi_csi.format == 0) {
        return ue->pucch.harq_ack_format;
    }
    return ue->multi_csi.format == 4 ? LTECSI_HARQ_ACK_FORMAT_4 : LTECSI_HARQ_ACK_FORMAT_5;
}

/* The UE's side of "the maximum number of layers" in TS 36.212 5.2.2.6. */
static uint32_t ue_layers(const ltecsi_ue_config *ue, const ltecsi_serving_cell_config *serving,
                          uint32_t configured)
{
    if (configured != 0) {
        return configured;
    }
    const uint32_t of_category = category_limits(derive_category(ue), 0)->min_layers;
    const uint32_t of_downlink = category_limits(derive_category(ue), ue->category_dl)->min_layers;
    if (serving->transmission_mode < 9) {
        /* "ue-Category (without suffix)" is 5 for category 8, and 4 for the other high ones. A UE
         * of DL category 0 has none, and our default must not give it a second layer. */
        return min_u32(min_u32(of_category, 4), of_downlink);
    }
    return serving->supported_layers != 0 ? serving->supported_layers : of_downlink;
}

uint32_t derive_source_layers(const process_context *context)
{
    const ltecsi_serving_cell_config *serving = context->serving;
    const bool short_tti = context->kind == LTECSI_SOURCE_SHORT_TTI;
    return ue_layers(context->ue, serving,
                     short_tti ? serving->short_tti.max_layers : serving->max_layers);
}

/* TS 36.213 7.1; ports 9 to 14 do not exist with the extended prefix, TS 36.211 6.10.3.2. */
uint32_t derive_max_layers(const ltecsi_ue_config *ue, const ltecsi_serving_cell_config *serving,
                           const ltecsi_cell_config *cell)
{
    const uint32_t layers = ue_layers(ue, serving, serving->max_layers);
    switch (serving->transmission_mode) {
    case 3:
    case 4:
        return min_u32(layers, cell->crs_ports);
    case 8:
        return min_u32(layers, 2);
    case 9:
    case 10:
        return cell->extended_cp || dci_is_semi_open_loop(serving) ? min_u32(layers, 2) : layers;
    default:
        return 1;
    }
}

subframe_sets_kind derive_sets_kind(const ltecsi_process_config *process)
{
    if (process->subframe_sets.sets.n_bits != 0) {
        return SETS_REL12;
    }
    return process->subframe_sets.set1.n_bits != 0 ? SETS_REL10 : SETS_NONE;
}

static bool names_cell(ltecsi_bits bitmap, const ltecsi_serving_cell_config *serving)
{
    return serving->scell_index < bitmap.n_bits && bit_at(bitmap, serving->scell_index);
}

/* In TM1-9 the UE's bitmaps name cells, and others beside them name the subframe set. */
static uint8_t cell_triggers(const process_context *context, bool second_set, bool three_bits)
{
    const ltecsi_ue_config *ue = context->ue;
    const ltecsi_bits *triggers = three_bits ? ue->triggers_3bit : ue->triggers;
    const ltecsi_bits *indicators = three_bits ? ue->set_indicators_3bit : ue->set_indicators;
    const uint32_t count = three_bits ? LTECSI_TRIGGER_SETS_3BIT : LTECSI_TRIGGER_SETS;
    const bool indicated = derive_sets_kind(context->process) == SETS_REL12;

    uint32_t values = 0;
    if ((indicated && context->serving->trigger_second_set) == second_set) {
        values |= LTECSI_TRIGGER(1);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (names_cell(triggers[i], context->serving) &&
            (indicated && names_cell(indicators[i], context->serving)) == second_set) {
            values |= LTECSI_TRIGGER(i + 2);
        }
    }
    return (uint8_t)values;
}

uint8_t derive_triggers(const process_context *context, uint32_t set, bool three_bits)
{
    const ltecsi_process_config *process = context->process;
    const bool second_set = set == 1 && derive_sets_kind(process) == SETS_REL12;
    if (process->aperiodic_mode == LTECSI_APERIODIC_OFF) {
        return 0;
    }
    if (context->serving->transmission_mode != 10) {
        return cell_triggers(context, second_set, three_bits);
    }
    if (second_set) {
        return three_bits ? process->second_set_triggers_3bit : process->second_set_triggers;
    }
    return three_bits ? process->triggers_3bit : process->triggers;
}

uint32_t derive_n_resources(const ltecsi_process_config *process)
{
    uint32_t count = 1;
    while (count < LTECSI_MAX_RESOURCES && process->csi_rs_ports[count] != 0) {
        count++;
    }
    return count;
}

uint32_t derive_n_cris(const ltecsi_process_config *process)
{
    if (process->activation.mode == LTECSI_CSI_RS_PERIODIC) {
        return derive_n_resources(process);
    }
    return process->activation.mode == LTECSI_CSI_RS_MULTI_SHOT ? process->activation.n_active : 1;
}

uint32_t derive_ports(const process_context *context, uint32_t cri)
{
    const ltecsi_process_config *process = context->process;
    if (process->emimo_type == LTECSI_EMIMO_CLASS_A) {
        return 2U * process->panel.n1 * process->panel.n2;
    }
    return or_default(process->csi_rs_ports[cri], context->cell->crs_ports);
}

/* TS 36.213 7.2 and 7.2.2. Either all resources have one port, or none has. */
feedback_kind derive_feedback(const process_context *context)
{
    if (context->kind == LTECSI_SOURCE_HYBRID) {
        if (context->process->emimo_type != LTECSI_EMIMO_CLASS_A) {
            return FEEDBACK_CQI_ONLY;
        }
        return derive_source_layers(context) > 2 ? FEEDBACK_PMI_RI : FEEDBACK_PMI_ONLY;
    }
    switch (context->serving->transmission_mode) {
    case 3:
        return FEEDBACK_OPEN_LOOP;
    case 4:
        return FEEDBACK_PMI_RI;
    case 5:
    case 6:
        return FEEDBACK_PMI_ONLY;
    default:
        break;
    }
    if (derive_ports(context, 0) == 1) {
        return FEEDBACK_CQI_ONLY;
    }
    if (context->process->pmi_ri_report) {
        return context->ue->ce.mode == LTECSI_CE_OFF ? FEEDBACK_PMI_RI : FEEDBACK_PMI_ONLY;
    }
    return context->process->emimo_type == LTECSI_EMIMO_CLASS_B ? FEEDBACK_WITHOUT_PMI
                                                                : FEEDBACK_CQI_ONLY;
}

bool derive_reports_ri(feedback_kind feedback)
{
    return feedback != FEEDBACK_CQI_ONLY && feedback != FEEDBACK_PMI_ONLY;
}

static ltecsi_codebook_kind codebook_kind(const ltecsi_process_config *process, uint32_t ports)
{
    if (ports == 1) {
        return LTECSI_CODEBOOK_NONE;
    }
    if (process->emimo_type == LTECSI_EMIMO_CLASS_A) {
        return LTECSI_CODEBOOK_CLASS_A;
    }
    if (process->alternative_codebook_beamformed) {
        return LTECSI_CODEBOOK_CLASS_B;
    }
    if (ports == 4) {
        return process->alternative_codebook_4tx ? LTECSI_CODEBOOK_4TX_DUAL : LTECSI_CODEBOOK_4TX;
    }
    return ports == 2 ? LTECSI_CODEBOOK_2TX : LTECSI_CODEBOOK_8TX;
}

ltecsi_codebook derive_codebook(const process_context *context, uint32_t cri)
{
    const uint32_t ports = derive_ports(context, cri);
    ltecsi_codebook codebook = {.kind = codebook_kind(context->process, ports),
                                .ports = (uint8_t)ports,
                                .advanced = context->process->advanced_codebook,
                                .semi_open_loop = context->process->semi_open_loop};
    if (codebook.kind == LTECSI_CODEBOOK_CLASS_A) {
        codebook.panel = context->process->panel;
        if (codebook.panel.n2 == 1) {
            codebook.panel.o2 = 1;
        }
    }
    return codebook;
}

restriction_style derive_restriction_style(const ltecsi_serving_cell_config *serving)
{
    switch (serving->transmission_mode) {
    case 3:
        return RESTRICTION_OPEN_LOOP;
    case 5:
    case 6:
        return RESTRICTION_RANK_1;
    case 8:
        return RESTRICTION_RANK_2;
    default:
        return RESTRICTION_PRECODERS;
    }
}
