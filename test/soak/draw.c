/* Random legal cells, UEs and options: those of random_config.h, with what bears on the PDSCH. */
#include "ltecsi/tables.h"
#include "soak/soak.h"

#include <string.h>

enum {
    TRIES = 60
};

static ltecsi_mbsfn_pattern mbsfn_pattern(soak_world *world)
{
    ltecsi_mbsfn_pattern pattern = {.four_frames = soak_one_in(world, 3)};
    pattern.period =
        pattern.four_frames ? SOAK_PICK(world, 4, 8, 32) : SOAK_PICK(world, 1, 1, 2, 8);
    pattern.offset = soak_below(world, pattern.period < 8 ? pattern.period : 8);
    pattern.allocation = soak_below(world, 1U << (pattern.four_frames ? 24 : 6));
    return pattern;
}

static void vary_cell(soak_world *world, ltecsi_cell_config *cell)
{
    cell->phich_resource = soak_below(world, 4);
    cell->phich_extended_duration = soak_one_in(world, 8);
    cell->extended_cp |= soak_one_in(world, 16);
    cell->pdsch.p_b = soak_below(world, 4);
    cell->pdsch.paging = soak_below(world, LTECSI_PAGING_32ND_T + 1);
    if (cell->duplex == LTECSI_TDD) {
        cell->special_subframe_pattern = soak_below(world, cell->extended_cp ? 8 : 11);
    } else if (soak_one_in(world, 8)) {
        cell->ul_prbs = SOAK_PICK(world, 6, 25, 50, 100);
    }
    for (uint32_t i = 0; i < 2 && soak_one_in(world, 3); i++) {
        cell->pdsch.mbsfn[i] = mbsfn_pattern(world);
    }
}

static bool fits_cells(const soak_world *world, const random_config *config)
{
    return ltecsi_ue_config_check(&config->ue, world->cells, world->n_cells, NULL) == LTECSI_OK;
}

static void first_ue_config(const soak_world *world, random_config *config)
{
    uint64_t state = world->first_ue_seed;
    random_config_of_any_family(config, &state);
}

void soak_draw_cells(soak_world *world)
{
    random_config first;
    random_config *config = &first;
    world->first_ue_seed = soak_below(world, UINT32_MAX);
    first_ue_config(world, config);
    world->n_cells = config->n_cells;
    memcpy(world->cells, config->cells, sizeof world->cells);
    for (uint32_t i = 0; i < world->n_cells; i++) {
        vary_cell(world, &world->cells[i]);
        if (ltecsi_cell_config_check(&world->cells[i], NULL) != LTECSI_OK ||
            !fits_cells(world, config)) {
            world->cells[i] = config->cells[i];
        }
    }
}

static ltecsi_serving_cell_config *serving_cell(random_config *config, uint32_t n)
{
    return n == 0 ? &config->ue.pcell : &config->scells[n - 1];
}

/* Short periods come more often, so that CSI-RS meet other signals. */
static uint8_t subframe_config(soak_world *world)
{
    return soak_below(world, SOAK_PICK(world, 5, 5, 15, 155));
}

static uint8_t resource_config(soak_world *world, bool tdd, uint32_t ports)
{
    const uint32_t usual = soak_below(world, ports <= 2 ? 20 : 40 / ports);
    return tdd && soak_one_in(world, 16) ? 16 + soak_below(world, 16) : usual;
}

/* Writes the entries of the process's resources, as far as the list has room before `end`. */
static ltecsi_csi_rs *draw_resources(soak_world *world, const ltecsi_process_config *process,
                                     bool tdd, ltecsi_csi_rs *entry, const ltecsi_csi_rs *end)
{
    const uint32_t panel_ports = 2U * process->panel.n1 * process->panel.n2;
    const uint32_t part_ports = panel_ports % 8 != 0 ? 4 : 8;
    const uint32_t density = panel_ports != 0 ? 1 + soak_below(world, 3) : 1;
    const uint32_t first_config = soak_below(world, 5);
    const uint8_t subframes = subframe_config(world);
    for (uint32_t part = 0; part * part_ports < panel_ports && entry < end; part++) {
        *entry++ = (ltecsi_csi_rs){.ports = part_ports,
                                   .resource_config = (first_config + part) % (40 / part_ports),
                                   .subframe_config = subframes,
                                   .density = density,
                                   .comb = soak_below(world, density)};
    }
    for (uint32_t cri = 0; cri <= LTECSI_MAX_RESOURCES && entry < end; cri++) {
        const uint32_t ports =
            cri < LTECSI_MAX_RESOURCES ? process->csi_rs_ports[cri] : process->hybrid.csi_rs_ports;
        if (ports != 0 && process->activation.mode == LTECSI_CSI_RS_PERIODIC) {
            const uint8_t config = resource_config(world, tdd, ports);
            *entry++ = (ltecsi_csi_rs){.ports = ports,
                                       .resource_config = config,
                                       .subframe_config = subframe_config(world)};
        }
    }
    return entry;
}

static void draw_csi_rs(soak_world *world, const ltecsi_serving_cell_config *serving,
                        ltecsi_csi_rs_config *csi_rs)
{
    const uint32_t mode = serving->transmission_mode;
    const bool tdd = world->cells[serving->cell].duplex == LTECSI_TDD;
    const uint32_t n_processes = mode == 10 ? serving->n_processes : mode == 9;
    const uint32_t n_placed = soak_one_in(world, 4) ? 0 : n_processes;
    ltecsi_csi_rs *entry = csi_rs->non_zero_power;
    for (uint32_t p = 0; p < n_placed; p++) {
        entry = draw_resources(world, &serving->processes[p], tdd, entry,
                               csi_rs->non_zero_power + LTECSI_MAX_CSI_RS);
    }
    const uint32_t n_muted = soak_below(world, mode == 10 ? LTECSI_MAX_ZERO_POWER_CSI_RS + 1 : 2);
    for (uint32_t i = 0; i < n_muted; i++) {
        const uint32_t usable = tdd && soak_one_in(world, 3) ? 0xffff : 0xffc0;
        const uint32_t half = soak_below(world, 0x10000) & usable;
        const uint32_t some = soak_below(world, 0x10000) & half;
        csi_rs->zero_power[i] = (ltecsi_zero_power_csi_rs){some | 0x8000 >> soak_below(world, 8),
                                                           subframe_config(world)};
    }
    csi_rs->in_dwpts = tdd && soak_one_in(world, 3);
}

static void draw_re_mapping_sets(soak_world *world, ltecsi_serving_cell_config *serving)
{
    ltecsi_pdsch_config *pdsch = &serving->pdsch;
    pdsch->n_re_mapping_sets = soak_below(world, LTECSI_MAX_RE_MAPPING_SETS + 1);
    for (uint32_t i = 0; i < pdsch->n_re_mapping_sets; i++) {
        ltecsi_re_mapping_set *set = &pdsch->re_mapping_sets[i];
        if (!soak_one_in(world, 3)) {
            set->crs_ports = SOAK_PICK(world, 1, 2, 4);
            set->crs_freq_shift = soak_below(world, 6);
            set->pdsch_start = soak_one_in(world, 2) ? 0 : 1 + soak_below(world, 4);
            set->mbsfn[0] = soak_one_in(world, 3) ? mbsfn_pattern(world) : set->mbsfn[0];
        }
        set->zero_power_id = pdsch->csi_rs.zero_power[i].resource_configs ? i + 1 : 0;
        set->process_id = serving->processes[soak_below(world, serving->n_processes)].id;
    }
}

static void draw_pdsch(soak_world *world, ltecsi_serving_cell_config *serving)
{
    serving->pdsch = (ltecsi_pdsch_config){0};
    serving->pdsch.p_a = soak_below(world, LTECSI_P_A_3_DB + 1);
    serving->pdsch.carrier_indicator = soak_one_in(world, 6);
    serving->pdsch.aperiodic_srs = soak_one_in(world, 5);
    serving->pdsch.no_uplink = serving->scell_index != 0 && soak_one_in(world, 3);
    draw_csi_rs(world, serving, &serving->pdsch.csi_rs);
    if (serving->transmission_mode == 10) {
        draw_re_mapping_sets(world, serving);
    }
}

/* `config` fits the cells before and after. */
static void draw_pdschs_and_gaps(soak_world *world, random_config *config)
{
    for (uint32_t n = 0; n <= config->ue.n_scells; n++) {
        ltecsi_serving_cell_config *serving = serving_cell(config, n);
        for (uint32_t tries = 0; tries < TRIES; tries++) {
            draw_pdsch(world, serving);
            if (fits_cells(world, config)) {
                break;
            }
            serving->pdsch = (ltecsi_pdsch_config){0};
        }
    }
    const uint32_t period = SOAK_PICK(world, 0, 0, 0, 40, 80);
    config->ue.gaps = (ltecsi_measurement_gaps){period, soak_below(world, period)};
}

/* Configurations that were drawn for other cells fit these often enough. */
void soak_draw_ue_config(soak_world *world, uint16_t rnti, random_config *config)
{
    bool fits = false;
    for (uint32_t tries = soak_one_in(world, 4) ? TRIES : 0; tries < TRIES && !fits; tries++) {
        /* The Release 8 family alone holds seven of the ten transmission modes. */
        const uint32_t family = soak_one_in(world, 3) ? 0 : soak_below(world, CONFIG_FAMILIES);
        random_config_of_family(config, family, &world->random);
        const uint32_t pcell = soak_below(world, world->n_cells);
        for (uint32_t n = 0; n < config->n_cells; n++) {
            serving_cell(config, n)->cell = (pcell + n) % world->n_cells;
        }
        fits = fits_cells(world, config);
    }
    if (!fits) {
        first_ue_config(world, config);
    }
    config->ue.rnti = rnti;
    if (soak_one_in(world, 4)) {
        config->ue.category_dl =
            SOAK_PICK(world, LTECSI_CATEGORY_DL_0, LTECSI_CATEGORY_DL_1BIS, 4, 13, 14, 16, 18, 21);
        config->ue.category_dl = fits_cells(world, config) ? config->ue.category_dl : 0;
    }
    draw_pdschs_and_gaps(world, config);
    soak_draw_harq_ack(world, &config->ue);
    config->ue.drx = soak_draw_drx(world);
}

/* A new configuration, mostly on the same PCell. */
void soak_draw_variation(soak_world *world, const random_config *from, random_config *config)
{
    for (uint32_t tries = 0; tries < TRIES; tries++) {
        soak_draw_ue_config(world, from->ue.rnti, config);
        if (config->ue.pcell.cell == from->ue.pcell.cell || soak_one_in(world, 8)) {
            return;
        }
    }
}

static uint32_t bearers_in_no_slice(const soak_ue *ue)
{
    uint32_t bearers = 0;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        bearers |= (soak_slice_of(ue, bearer) == 0 && ue->ledger.waiting[bearer] != 0) << bearer;
    }
    return bearers;
}

/* Some UEs are left out in some TTIs, but none for long. */
static void weigh_by_waiting(void *context, const ltecsi_contenders *contenders, float *weights)
{
    soak_world *world = context;
    for (uint32_t i = 0; i < contenders->count; i++) {
        const bool left_out = soak_one_in(world, 8);
        if (left_out) {
            soak_ue *ue = soak_find_ue(world, contenders->rnti[i]);
            soak_leave_out(world, ue, bearers_in_no_slice(ue));
        }
        weights[i] = left_out
                         ? 0.0F
                         : (1.0F + contenders->waited_ms[i]) / (0.1F + contenders->bits_per_re[i]);
    }
}

void soak_configure(soak_world *world)
{
    if (SOAK_CALL(world, ltecsi_sched_configure(world->enb, &world->options, NULL))) {
        checker_configure(world->check, &world->options);
        service_configure(world->service, &world->options);
    }
}

/* Who runs HARQ and the PDCCH stays as it is. */
void soak_draw_options(soak_world *world)
{
    ltecsi_sched_options *options = &world->options;
    ltecsi_slice *unsliced = &world->slices[0].terms;
    soak_draw_policy(world, 0, unsliced);
    unsliced->policy_ops = soak_one_in(world, 3) ? NULL : unsliced->policy_ops;
    options->policy = unsliced->policy;
    options->policy_ops = unsliced->policy_ops;
    options->policy_context = unsliced->policy_context;
    options->weigh =
        options->policy == LTECSI_POLICY_CUSTOM && !options->policy_ops ? weigh_by_waiting : NULL;
    options->small_grants = soak_one_in(world, 2);
    options->weigh_context = world;
    options->fairness = (float)SOAK_PICK(world, 0, 0, 1, 2, 8);
    options->window_ms = SOAK_PICK(world, 0, 0, 10, 100, 400);
    options->max_grants = SOAK_PICK(world, 0, 0, 0, 1, 4, 12);
    options->max_transmissions = SOAK_PICK(world, 0, 0, 0, 1, 2, 8);
    options->feedback_timeout = SOAK_PICK(world, 8, 8, 8, 5, 20, 40);
    options->serve_out_of_range = soak_one_in(world, 3);
    options->retransmit_alone = soak_one_in(world, 4);
    options->multi_user = soak_one_in(world, 2);
    options->csi_refresh_ms = SOAK_PICK(world, 0, 10, 40, 100);
    soak_configure(world);

    ltecsi_link_options link = {.adapter = soak_below(world, LTECSI_ADAPTER_CQI_TABLE + 1)};
    link.max_mcs = soak_one_in(world, 6) ? 1 + soak_below(world, 28) : 0;
    link.wideband_only = soak_one_in(world, 8);
    link.wideband_pmi_only = soak_one_in(world, 8);
    link.reported_rank = soak_one_in(world, 3);
    link.first_beam_only = soak_one_in(world, 8);
    link.first_point_only = soak_one_in(world, 8);
    link.first_set_only = soak_one_in(world, 8);
    SOAK_CALL(world, ltecsi_link_configure(world->enb, &link, NULL));
}
