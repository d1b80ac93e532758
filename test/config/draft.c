#include "config/draft.h"

#include <string.h>

static void set_up_serving(draft *d, ltecsi_serving_cell_config *serving, uint32_t index,
                           uint32_t transmission_mode, uint32_t ports)
{
    d->cells[index] =
        (ltecsi_cell_config){.n_prbs = 50, .crs_ports = transmission_mode >= 9 ? 2 : ports};
    serving->cell = serving->scell_index = index;
    serving->transmission_mode = transmission_mode;
    if (transmission_mode >= 9) {
        serving->processes[0].pmi_ri_report = true;
        serving->processes[0].csi_rs_ports[0] = ports;
    }
    if (transmission_mode == 10) {
        serving->n_processes = 1;
        serving->processes[0].id = 1;
    }
}

draft *draft_start(uint32_t transmission_mode, uint32_t ports)
{
    static draft d;
    memset(&d, 0, sizeof d);
    d.ue.rnti = 70;
    d.ue.scells = d.scells;
    d.cell = &d.cells[0];
    d.pcell = &d.ue.pcell;
    d.process = &d.pcell->processes[0];
    d.indices = d.process->periodic.indices;
    set_up_serving(&d, d.pcell, 0, transmission_mode, ports);
    return &d;
}

ltecsi_serving_cell_config *draft_add_scell(draft *d, uint32_t transmission_mode, uint32_t ports)
{
    ltecsi_serving_cell_config *serving = &d->scells[d->ue.n_scells++];
    set_up_serving(d, serving, d->ue.n_scells, transmission_mode, ports);
    return serving;
}

ltecsi_process_config *draft_add_process(ltecsi_serving_cell_config *serving)
{
    ltecsi_process_config *process = &serving->processes[serving->n_processes++];
    *process = serving->processes[0];
    process->id = serving->n_processes;
    return process;
}

void draft_use_tdd(ltecsi_cell_config *cell, uint32_t subframe_assignment)
{
    cell->duplex = LTECSI_TDD;
    cell->subframe_assignment = subframe_assignment;
}

void draft_use_class_a(ltecsi_process_config *process, ltecsi_panel panel)
{
    process->emimo_type = LTECSI_EMIMO_CLASS_A;
    process->csi_rs_ports[0] = 0;
    process->panel = panel;
}

void draft_use_class_b(ltecsi_process_config *process, uint32_t n_resources, uint32_t ports)
{
    process->emimo_type = LTECSI_EMIMO_CLASS_B;
    for (uint32_t cri = 0; cri < LTECSI_MAX_RESOURCES; cri++) {
        process->csi_rs_ports[cri] = cri < n_resources ? ports : 0;
    }
}

ltecsi_bits draft_bits(draft *d, const char *pattern, uint32_t n_bits)
{
    uint8_t *bytes = d->bytes + d->n_bytes;
    d->n_bytes += (n_bits + 7) / 8;
    ck_assert_uint_le(d->n_bytes, sizeof d->bytes);
    const size_t length = strlen(pattern);
    for (uint32_t i = 0; i < n_bits; i++) {
        bytes[i / 8] |= (pattern[i % length] == '1') << (7 - i % 8);
    }
    return (ltecsi_bits){bytes, n_bits};
}

ltecsi_status draft_check(draft *d)
{
    return ltecsi_ue_config_check(&d->ue, d->cells, DRAFT_CELLS, &d->error);
}

bool draft_is_refused(draft *d, const char *field, const char *part_of_reason)
{
    return draft_check(d) == LTECSI_ERR_CONFIG && strcmp(d->error.field, field) == 0 &&
           strstr(d->error.reason, part_of_reason) != NULL;
}

const ue_profile *draft_profile(draft *d)
{
    ASSERT_ACCEPTED(d);
    ck_assert_uint_le(profile_size(&d->ue), sizeof d->profile);
    return profile_build(&d->ue, d->cells, d->profile);
}
