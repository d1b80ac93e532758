/* Sets up the library as a scenario says. */
#include "scenario/scenario.h"
#include "scenario/text.h"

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

static bool refuse_section(const scenario *loaded, const char *section, const ltecsi_error *refusal,
                           scenario_error *error)
{
    char storage[sizeof refusal->field + sizeof "scheduler."];
    text_buffer path = text_begin(storage, sizeof storage);
    text_add(&path, "%s%s%s", section, *refusal->field ? "." : "", refusal->field);
    return scenario_refuse(loaded, NULL, storage, error, "%s", refusal->reason);
}

static bool set_up_scheduler(const scenario *loaded, ltecsi_enb *enb, scenario_error *error)
{
    ltecsi_error refusal;
    if (ltecsi_link_configure(enb, &loaded->policy.link, &refusal) != LTECSI_OK) {
        return refuse_section(loaded, "link", &refusal, error);
    }
    if (ltecsi_sched_configure(enb, &loaded->policy.sched, &refusal) != LTECSI_OK ||
        policy_set_slices(&loaded->policy, enb, &refusal) != LTECSI_OK) {
        return refuse_section(loaded, "scheduler", &refusal, error);
    }
    return true;
}

static bool populate(const scenario *loaded, ltecsi_level level, ltecsi_enb *enb,
                     scenario_error *error)
{
    const bool schedules = level == LTECSI_LEVEL_SCHEDULER;
    if (schedules && !set_up_scheduler(loaded, enb, error)) {
        return false;
    }
    for (const scenario_ue *ue = loaded->ues; ue < loaded->ues + loaded->n_ues; ue++) {
        if (!add_ue(loaded, ue, enb, error)) {
            return false;
        }
        ltecsi_error refusal;
        if (schedules &&
            ltecsi_sched_set_ue_qos(enb, ue->config.rnti, &ue->sim.qos, &refusal) != LTECSI_OK) {
            return scenario_refuse(loaded, ue, refusal.field, error, "%s", refusal.reason);
        }
    }
    return true;
}

static uint32_t count_sliced_bearers(const scenario *loaded)
{
    uint32_t count = 0;
    for (const scenario_ue *ue = loaded->ues; ue < loaded->ues + loaded->n_ues; ue++) {
        for (uint32_t i = 0; i < ue->sim.n_flows; i++) {
            count += ue->sim.flows[i].qos.slice != 0;
        }
    }
    return count;
}

static ltecsi_enb_config config_of(const scenario *loaded, ltecsi_level level)
{
    return (ltecsi_enb_config){.cells = loaded->cells,
                               .n_cells = loaded->n_cells,
                               .max_ues = loaded->n_ues,
                               .allocator = loaded->allocator,
                               .level = level,
                               .max_sliced_bearers = count_sliced_bearers(loaded)};
}

size_t scenario_footprint(const scenario *loaded)
{
    const ltecsi_enb_config config = config_of(loaded, LTECSI_LEVEL_SCHEDULER);
    ltecsi_footprint footprint = {0};
    size_t ue_bytes = 0;
    for (const scenario_ue *ue = loaded->ues; ue < loaded->ues + loaded->n_ues; ue++) {
        /* The UEs of one entry are all as large, and the library has accepted each. */
        if (ue == loaded->ues || ue->entry != ue[-1].entry) {
            (void)ltecsi_enb_footprint(&config, &ue->config, &footprint, NULL);
        }
        ue_bytes += footprint.ue_bytes;
    }
    return footprint.enb_bytes + ue_bytes;
}

static bool create_enb(const scenario *loaded, ltecsi_level level, ltecsi_enb **enb,
                       scenario_error *error)
{
    const ltecsi_enb_config config = config_of(loaded, level);
    ltecsi_error refusal;
    if (ltecsi_enb_create(&config, enb, &refusal) != LTECSI_OK) {
        return scenario_refuse(loaded, NULL, refusal.field, error, "%s", refusal.reason);
    }
    if (!populate(loaded, level, *enb, error)) {
        ltecsi_enb_destroy(*enb);
        *enb = NULL;
        return false;
    }
    return true;
}

bool scenario_create_enb(const scenario *loaded, ltecsi_enb **enb, scenario_error *error)
{
    return create_enb(loaded, LTECSI_LEVEL_SCHEDULER, enb, error);
}

bool scenario_create_csi_enb(const scenario *loaded, ltecsi_enb **enb, scenario_error *error)
{
    return create_enb(loaded, LTECSI_LEVEL_CSI, enb, error);
}
