#include "sim/ue/values.h"

#include "sim/random.h"

/* A transmission that a CQI is asked about. */
typedef struct assumption {
    const occasion *due;
    const rating *precoders;
    search link; /* at the SNR that was measured */
    uint64_t *noise;
    mimo_sinrs sinrs;
} assumption;

static void assume_precoder(assumption *a, uint32_t slot, uint32_t subbands)
{
    const subband_grid grid = a->link.grid;
    if (subbands == grid_all(grid)) {
        search_receive(&a->link, a->precoders, slot, (prb_range){0, grid.cell_prbs}, &a->sinrs);
        return;
    }
    while (subbands != 0) {
        search_receive(&a->link, a->precoders, slot, grid_prbs(grid, take_lowest(&subbands)),
                       &a->sinrs);
    }
}

static uint8_t estimate_cqi(assumption *a, uint32_t codeword, uint32_t subbands)
{
    const ue_options *options = a->due->options;
    float offset_db = options->cqi_bias_db;
    if (options->cqi_noise_db > 0.0F) {
        offset_db += options->cqi_noise_db * (float)random_normal(a->noise);
    }
    const mimo_layers layers =
        mimo_codeword_layers(a->link.rank, a->link.shape->n_codewords, codeword);
    return cqi_of_codeword(&a->due->source->scale, &a->sinrs, layers, a->link.grid, subbands,
                           offset_db);
}

static void fill_whole_band(assumption *a, ltecsi_report *report)
{
    const ltecsi_report_shape *shape = a->link.shape;
    const subband_grid grid = a->link.grid;
    if (shape->fields & LTECSI_FIELD_SUBBAND_PMI) {
        for (uint32_t subband = 0; subband < grid.count; subband++) {
            const uint32_t slot = search_best_slot(a->precoders, 1U << subband);
            report->subband_pmi[subband] = a->precoders->i2_of_slot[slot];
            assume_precoder(a, slot, 1U << subband);
        }
    } else {
        assume_precoder(a, search_best_slot(a->precoders, a->link.subbands), grid_all(grid));
    }
    const uint32_t n_subband_cqis = shape->fields & LTECSI_FIELD_SUBBAND_CQI ? grid.count : 0;
    for (uint32_t codeword = 0; codeword < shape->n_codewords; codeword++) {
        report->cqi[codeword] = estimate_cqi(a, codeword, grid_all(grid));
        for (uint32_t subband = 0; subband < n_subband_cqis; subband++) {
            report->subband_cqi[codeword][subband] = estimate_cqi(a, codeword, 1U << subband);
        }
    }
}

static void fill_selected(assumption *a, ltecsi_report *report)
{
    uint32_t slot = 0;
    report->selected = search_select_subbands(&a->link, a->precoders, &slot);
    report->selected_pmi = a->precoders->i2_of_slot[slot];
    assume_precoder(a, slot, report->selected);
    for (uint32_t codeword = 0; codeword < a->link.shape->n_codewords; codeword++) {
        report->selected_cqi[codeword] = estimate_cqi(a, codeword, report->selected);
    }
}

void values_fill(const occasion *due, const choice *chosen, uint64_t *noise, ltecsi_report *report)
{
    assumption a;
    a.due = due;
    a.precoders = &chosen->precoders;
    a.link = choice_search(due, chosen);
    a.link.snr = chosen->measurement.snr;
    a.noise = noise;

    *report = (ltecsi_report){.cri = chosen->cri, .rank = chosen->rank, .pti = chosen->pti};
    report->pmi = a.precoders->first;
    report->pmi.i2 = a.precoders->i2_of_slot[search_best_slot(a.precoders, a.link.subbands)];
    if (chosen->shape.fields & LTECSI_FIELD_CQI) {
        fill_whole_band(&a, report);
    }
    if (chosen->shape.fields & LTECSI_FIELD_SELECTED) {
        fill_selected(&a, report);
    }
}
