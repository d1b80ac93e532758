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

static void assume_precoder(assumption *a, uint32_t i2, uint32_t subbands)
{
    const subband_grid grid = a->link.grid;
    if (subbands == grid_all(grid)) {
        search_receive(&a->link, a->precoders->group, i2, (prb_range){0, grid.cell_prbs},
                       &a->sinrs);
        return;
    }
    while (subbands != 0) {
        search_receive(&a->link, a->precoders->group, i2, grid_prbs(grid, take_lowest(&subbands)),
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
            report->subband_pmi[subband] = search_best_i2(a->precoders, 1U << subband);
            assume_precoder(a, report->subband_pmi[subband], 1U << subband);
        }
    } else {
        assume_precoder(a, report->pmi.i2, grid_all(grid));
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
    report->selected = search_select_subbands(&a->link, a->precoders, &report->selected_pmi);
    assume_precoder(a, report->selected_pmi, report->selected);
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
    if (a.link.resource->scheme == MIMO_PRECODED) {
        report->pmi =
            precoders_pmi(&a.link.resource->precoders.ranks[chosen->rank - 1], a.precoders->group,
                          search_best_i2(a.precoders, a.link.subbands));
    }
    if (chosen->shape.fields & LTECSI_FIELD_CQI) {
        fill_whole_band(&a, report);
    }
    if (chosen->shape.fields & LTECSI_FIELD_SELECTED) {
        fill_selected(&a, report);
    }
}
