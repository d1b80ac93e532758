/* Sets up the library as a scenario says. */
#include "scenario/scenario.h"

static bool add_ue(const scenario *loaded, const scenario_ue *ue, ltecsi_enb *enb,
                   scenario_error *error)
{
    const ltecsi_ue_config *config = &ue->config;
    ltecsi_error refusal;
    if (ltecsi_ue_add(enb, config, &refusal) != LTECSI_OK) {
        return scenario_refuse(loaded, ue, refusal.field, error, "%s", refusal.reason);
    }
    for (size_t i = 0; i < config->n_scells; i++) {
        ltecsi_status status =
            ltecsi_ue_activate_scell(enb, config->rnti, config->scells[i].scell_index, true, 0);
        if (status != LTECSI_OK) {
            return scenario_refuse(loaded, ue, "sCells", error, "cannot be activated: %s",
                                   ltecsi_status_name(status));
        }
    }
    return true;
}

static bool populate(const scenario *loaded, ltecsi_enb *enb, scenario_error *error)
{
    for (uint32_t i = 0; i < loaded->n_ues; i++) {
        if (!add_ue(loaded, &loaded->ues[i], enb, error)) {
            return false;
        }
    }
    return true;
}

bool scenario_create_enb(const scenario *loaded, ltecsi_enb **enb, scenario_error *error)
{
    ltecsi_enb_config config = {
        .cells = loaded->cells, .n_cells = loaded->n_cells, .max_ues = loaded->n_ues};
    ltecsi_error refusal;
    if (ltecsi_enb_create(&config, enb, &refusal) != LTECSI_OK) {
        return scenario_refuse(loaded, NULL, refusal.field, error, "%s", refusal.reason);
    }
    if (!populate(loaded, *enb, error)) {
        ltecsi_enb_destroy(*enb);
        *enb = NULL;
        return false;
    }
    return true;
}
