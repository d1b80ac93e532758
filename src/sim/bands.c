#include "sim/bands.h"

#include "ltecsi/tables.h"

#include <math.h>

enum {
    BISECTIONS = 40
};

/* Bit `id` is set for each slice that has a bearer on the cell. */
static uint32_t slices_on(const simulation *run, uint32_t cell)
{
    uint32_t present = 0;
    for (const terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        present |= terminal_serving_cell(ue, cell) ? terminal_slices(ue) : 0;
    }
    return present;
}

/* Gives each present slice the share `equal` as far as its minimum and maximum allow, and any other
 * its minimum. Returns the sum. */
static double share_out(const policy *options, uint32_t present, double equal,
                        double percents[SIM_SLICE_IDS])
{
    double total = 0.0;
    for (uint32_t id = 0; id <= options->n_slices; id++) {
        const ltecsi_slice slice = policy_get_slice(options, id);
        const double wanted = present >> id & 1 ? equal : 0.0;
        percents[id] = fmin(fmax(wanted, slice.min_percent), slice.max_percent);
        total += percents[id];
    }
    return total;
}

/* The shares that the slices get without bands when all their bearers have data. */
static void busy_shares(const policy *options, uint32_t present, double percents[SIM_SLICE_IDS])
{
    double fits = 0.0;
    double too_much = 100.0;
    for (uint32_t step = 0; step < BISECTIONS; step++) {
        const double equal = (fits + too_much) / 2.0;
        *(share_out(options, present, equal, percents) <= 100.0 ? &fits : &too_much) = equal;
    }
    (void)share_out(options, present, fits, percents);
}

/* Lays the bands side by side from RBG 0. An RBG goes to the band that holds its middle. */
static void lay_bands(uint32_t n_prbs, const double percents[SIM_SLICE_IDS],
                      uint32_t bands[SIM_SLICE_IDS])
{
    const uint32_t size = ltecsi_rbg_size(n_prbs);
    double end = 0.0;
    uint32_t rbg = 0;
    for (uint32_t id = 0; id < SIM_SLICE_IDS; id++) {
        end += percents[id] * n_prbs / 100.0;
        bands[id] = 0;
        while (rbg < ltecsi_rbg_count(n_prbs) &&
               (rbg * size + fmin((rbg + 1) * size, n_prbs)) / 2.0 < end) {
            bands[id] |= 1U << rbg++;
        }
    }
}

static void bar_ue(const simulation *run, const terminal *ue, uint32_t cell,
                   const uint32_t bands[SIM_SLICE_IDS])
{
    const uint32_t slices = terminal_slices(ue);
    uint32_t barred = (1U << ltecsi_rbg_count(run->setup->cells[cell].n_prbs)) - 1;
    for (uint32_t id = 0; id < SIM_SLICE_IDS; id++) {
        barred &= slices >> id & 1 ? ~bands[id] : UINT32_MAX;
    }
    /* The cell serves the UE, so the call cannot fail. */
    (void)ltecsi_sched_bar_rbgs(run->enb, ue->setup->config.rnti, cell, barred);
    checker_bar_rbgs(run->check, ue->setup->config.rnti, cell, barred);
}

static bool refuse_empty_band(const scenario *setup, uint32_t cell, uint32_t id, double percent,
                              scenario_error *error)
{
    const ltecsi_slice slice = policy_get_slice(&setup->policy, id);
    return scenario_refuse(setup, NULL, "fixed_slice_bands", error,
                           "cell %u has no RBG for the %.3g%% of %s%s%s", cell, percent,
                           id != 0 ? "slice \"" : "the bearers in no slice", slice.name,
                           id != 0 ? "\"" : "");
}

static bool fix_cell(const simulation *run, uint32_t cell, scenario_error *error)
{
    const uint32_t present = slices_on(run, cell);
    double percents[SIM_SLICE_IDS] = {0};
    uint32_t bands[SIM_SLICE_IDS];
    busy_shares(&run->setup->policy, present, percents);
    lay_bands(run->setup->cells[cell].n_prbs, percents, bands);
    for (uint32_t id = 0; id < SIM_SLICE_IDS; id++) {
        if (present >> id & 1 && bands[id] == 0) {
            return refuse_empty_band(run->setup, cell, id, percents[id], error);
        }
    }
    for (const terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        if (terminal_serving_cell(ue, cell)) {
            bar_ue(run, ue, cell, bands);
        }
    }
    return true;
}

bool bands_fix(const simulation *run, scenario_error *error)
{
    if (run->setup->policy.n_slices == 0) {
        return scenario_refuse(run->setup, NULL, "fixed_slice_bands", error,
                               "needs scheduler.slices");
    }
    for (uint32_t cell = 0; cell < run->setup->n_cells; cell++) {
        if (!fix_cell(run, cell, error)) {
            return false;
        }
    }
    return true;
}
