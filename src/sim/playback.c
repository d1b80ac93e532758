#include "sim/playback.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_GROUPS = LTECSI_MAX_PRBS / LANES
};

struct playback {
    const sim_channel *options;
    const trace_series *series;
    float cqi_db[LTECSI_MAX_CQI + 1];
    uint8_t band_of[LTECSI_MAX_PRBS];
    uint32_t row; /* that the amplitudes are of */
    lanes amplitudes[MAX_GROUPS];
    fading_matrix matrix;
    complex_lanes gains[];
};

/* The standard's subbands and RBGs are all as wide, but for a narrower last one. A count that fits
 * no such grid is spread evenly. */
static void map_bands(playback *player, uint32_t cell_prbs)
{
    const uint32_t n_bands = player->series->n_bands;
    const uint32_t width = (cell_prbs + n_bands - 1) / n_bands;
    const bool is_grid = (cell_prbs + width - 1) / width == n_bands;
    for (uint32_t prb = 0; prb < cell_prbs; prb++) {
        player->band_of[prb] =
            (uint8_t)(is_grid ? prb / width : (2 * prb + 1) * n_bands / (2 * cell_prbs));
    }
}

float playback_cqi_db(const cqi_scale *scale, uint32_t cqi)
{
    const uint32_t closed = cqi == 0 ? 1 : cqi - (cqi == LTECSI_MAX_CQI);
    const float width = scale->threshold_db[closed + 1] - scale->threshold_db[closed];
    return scale->threshold_db[closed] + width * ((float)cqi - (float)closed + 0.5F);
}

playback *playback_create(const sim_channel *options, uint32_t cell, uint32_t cell_prbs)
{
    const size_t n_gains = (size_t)(cell_prbs / LANES + 1) * options->rx_antennas * FADING_MAX_TX;
    playback *player = calloc(1, sizeof *player + n_gains * sizeof player->gains[0]);
    cqi_scale scale;
    if (!player || !cqi_scale_init(&scale, options->trace.cqi_table, 1, cell_prbs)) {
        free(player);
        return NULL;
    }
    player->options = options;
    player->series = trace_find(options->trace.contents, options->trace.rnti, cell);
    player->row = UINT32_MAX;
    for (uint32_t cqi = 0; cqi <= LTECSI_MAX_CQI; cqi++) {
        player->cqi_db[cqi] = playback_cqi_db(&scale, cqi);
    }
    map_bands(player, cell_prbs);
    return player;
}

void playback_destroy(playback *player)
{
    free(player);
}

/* A logger that averages gives CQIs with fractions. */
static float sinr_db_of(const playback *player, int32_t recorded)
{
    if (player->options->trace.contents->quantity == TRACE_SINR) {
        return (float)recorded / TRACE_STEPS_PER_UNIT;
    }
    const float *below = &player->cqi_db[recorded / TRACE_STEPS_PER_UNIT];
    const float fraction = (float)(recorded % TRACE_STEPS_PER_UNIT) / TRACE_STEPS_PER_UNIT;
    return fraction > 0.0F ? below[0] + fraction * (below[1] - below[0]) : below[0];
}

static void load_row(playback *player, uint32_t row, const fading_matrix *matrix)
{
    const trace_series *series = player->series;
    float of_band[TRACE_MAX_BANDS];
    for (uint32_t band = 0; band < series->n_bands; band++) {
        const double sinr_db =
            sinr_db_of(player, series->values[(size_t)row * series->n_bands + band]);
        of_band[band] = (float)sqrt(pow(10.0, sinr_db / 10.0) / matrix->n_rx);
    }
    for (uint32_t prb = 0; prb < matrix->n_prbs; prb++) {
        player->amplitudes[prb / LANES][prb % LANES] = of_band[player->band_of[prb]];
    }
    player->row = row;
}

const fading_matrix *playback_apply(playback *player, const fading_matrix *matrix, ltecsi_tti tti)
{
    /* The first reports refer to subframes before time 0. */
    const uint64_t time_ms = (uint64_t)(tti > 0 ? tti : 0) + player->options->trace.start_ms;
    const uint32_t row = trace_row_at(player->series, time_ms);
    if (row != player->row) {
        load_row(player, row, matrix);
    }
    const uint32_t n_links = (uint32_t)matrix->n_rx * matrix->n_tx;
    for (uint32_t group = 0; group * LANES < matrix->n_prbs; group++) {
        for (uint32_t i = group * n_links; i < (group + 1) * n_links; i++) {
            player->gains[i] = lanes_scale(matrix->gains[i], player->amplitudes[group]);
        }
    }
    player->matrix = *matrix;
    player->matrix.gains = player->gains;
    return &player->matrix;
}
