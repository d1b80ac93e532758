#include "cli/report/probe.h"

#include "sim/radio/information.h"

#include <math.h>
#include <stdlib.h>

static bool is_chosen(probe_choice choice, uint16_t rnti)
{
    for (uint32_t i = 0; i < choice.n_rntis; i++) {
        if (choice.rntis[i] == rnti) {
            return true;
        }
    }
    return choice.n_rntis == 0;
}

bool probe_init(probe *view, const simulation *run, probe_choice choice, uint32_t max_links,
                scenario_error *error)
{
    *view = (probe){.run = run};
    for (uint32_t i = 0; i < choice.n_rntis; i++) {
        if (!scenario_find_ue(run->setup, choice.rntis[i])) {
            return scenario_error_set(error, NULL, 0, "--rnti: the scenario has no UE %u",
                                      choice.rntis[i]);
        }
    }
    view->first_link = calloc(run->n_ues, sizeof *view->first_link);
    view->links = calloc(run->n_ues, run->setup->n_cells * sizeof *view->links);
    if (!view->first_link || !view->links) {
        return scenario_error_no_memory(error, NULL);
    }
    for (uint32_t i = 0; i < run->n_ues; i++) {
        const terminal *ue = &run->ues[i];
        const bool followed =
            is_chosen(choice, ue->setup->config.rnti) && ue->n_cells <= max_links - view->n_links;
        view->first_link[i] = followed ? view->n_links : UINT32_MAX;
        for (uint32_t n = 0; followed && n < ue->n_cells; n++) {
            view->links[view->n_links++] = (probe_link){ue, terminal_air(ue, n)};
        }
    }
    return true;
}

void probe_release(probe *view)
{
    free(view->first_link);
    free(view->links);
}

const probe_link *probe_find(const probe *view, const terminal *ue, uint32_t cell)
{
    for (uint32_t i = view->first_link[ue - view->run->ues];
         i < view->n_links && view->links[i].ue == ue; i++) {
        if (view->links[i].air->config->cell == cell) {
            return &view->links[i];
        }
    }
    return NULL;
}

bool probe_csi(const probe *view, const probe_link *link, uint8_t process, uint8_t set,
               ltecsi_csi_state *csi)
{
    const ltecsi_csi_source source = {link->air->config->scell_index, process, set,
                                      LTECSI_SOURCE_MAIN};
    return ltecsi_csi_get_state(view->run->enb, link->ue->setup->config.rnti, source,
                                LTECSI_VIEW_USABLE, csi) == LTECSI_OK &&
           csi->n_codewords > 0;
}

double probe_block_sinr_db(const ltecsi_grant *grant, const reception *heard, uint32_t block)
{
    /* Near the modulation's limit, the information no longer tells one SINR from another. */
    const float fullest = 0.999F;
    const uint8_t qm = grant->transmission.blocks[block].modulation_order;
    return information_sinr_db(qm, fminf(heard->information[block], fullest * (float)qm));
}
