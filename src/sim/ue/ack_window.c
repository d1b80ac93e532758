#include "sim/ue/ack_window.h"

#include "sim/checker/frame.h"

enum {
    NO_PDSCH_DWPTS_SYMBOLS = 3
};

static void open_cell(ue_window_cell *opened, const ltecsi_cell_config *pcell,
                      const ltecsi_cell_config *cell, const ltecsi_serving_cell_config *serving,
                      ltecsi_tti tti)
{
    const uint32_t mode = serving->transmission_mode;
    *opened = (ue_window_cell){.cell = cell,
                               .index = serving->cell,
                               .two_blocks = mode == 3 || mode == 4 || mode >= 8,
                               .has_dai = checker_dai_applies(pcell, cell)};
    for (const uint8_t *k = checker_association_set(pcell, cell, tti); *k; k++) {
        const ltecsi_tti sent = tti + LTECSI_SUBFRAMES_PER_CYCLE - *k;
        if (checker_subframe_at(cell, sent) != CHECKER_UPLINK) {
            opened->k[opened->n_subframes++] = *k;
            if (checker_downlink_symbols(cell, sent) > NO_PDSCH_DWPTS_SYMBOLS) {
                opened->n_with_pdsch++;
            }
        }
    }
}

void ue_window_open(ue_window *window, const ltecsi_ue_config *config,
                    const ltecsi_cell_config *cells, ltecsi_tti tti)
{
    const ltecsi_cell_config *pcell = &cells[config->pcell.cell];
    window->config = config;
    window->tti = tti;
    window->n_cells = 1U + config->n_scells;
    window->n_found = 0;
    open_cell(&window->cells[0], pcell, pcell, &config->pcell, tti);
    for (uint32_t i = 0; i < config->n_scells; i++) {
        const ltecsi_serving_cell_config *serving = &config->scells[i];
        uint32_t place = 1;
        for (uint32_t other = 0; other < config->n_scells; other++) {
            place += config->scells[other].scell_index < serving->scell_index;
        }
        open_cell(&window->cells[place], pcell, &cells[serving->cell], serving, tti);
    }
}

/* The DAI counts modulo 4, so the UE takes the first place that it can stand for. */
static uint8_t place_of(const ue_window_cell *cell, uint32_t dai)
{
    uint32_t place = cell->n_found ? cell->found[cell->n_found - 1].place + 1U : 0;
    while (cell->has_dai && place % 4 != dai % 4) {
        place++;
    }
    return (uint8_t)place;
}

void ue_window_add(ue_window *window, uint32_t cell, ltecsi_tti sent, const ltecsi_dci *dci,
                   uint32_t first_cce, const bool decoded[LTECSI_MAX_CODEWORDS])
{
    ue_window_cell *on = window->cells;
    while (on < window->cells + window->n_cells && on->index != cell) {
        on++;
    }
    if (on == window->cells + window->n_cells || on->n_found == UE_LONGEST_WINDOW) {
        return;
    }
    ue_assignment found = {.k = (uint8_t)(window->tti - sent),
                           .dai = dci->dai,
                           .tpc = dci->tpc,
                           .first_cce = (uint8_t)first_cce,
                           .place = place_of(on, dci->dai)};
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (dci->blocks[b].enabled) {
            found.by_block[found.n_blocks++] = decoded[b];
        }
    }
    /* TS 36.212 Tables 5.3.3.1.5-1 and -2 */
    const bool swapped = dci->swap && found.n_blocks == 2;
    found.by_codeword[0] = found.by_block[swapped];
    found.by_codeword[1] = found.by_block[!swapped];
    on->found[on->n_found++] = found;
    window->n_found++;
}

bool ue_window_has_hole(const ue_window_cell *cell)
{
    return cell->has_dai && cell->n_found > 0 &&
           cell->found[cell->n_found - 1].dai != (cell->n_found - 1) % 4;
}
