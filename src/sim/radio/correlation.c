#include "sim/radio/correlation.h"

#include <math.h>

/* Elements i and j correlate by outermost^(((i - j) / (count - 1))^2): Table B.2.3.1-1. */
static void init_axis(correlation_axis *axis, uint32_t count, uint32_t stride, double outermost)
{
    /* Long, highly correlated arrays are singular to rounding; the standard loads them too. */
    const double loading = 1e-6;
    double root[FADING_MAX_TX][FADING_MAX_TX];
    axis->count = outermost > 0.0 ? count : 1;
    axis->stride = stride;
    for (uint32_t i = 0; i < axis->count; i++) {
        for (uint32_t j = 0; j <= i; j++) {
            const double distance = i == j ? 0.0 : (double)(i - j) / (count - 1);
            double rest = i == j ? 1.0 : pow(outermost, distance * distance) / (1.0 + loading);
            for (uint32_t k = 0; k < j; k++) {
                rest -= root[i][k] * root[j][k];
            }
            root[i][j] = i == j ? sqrt(rest) : rest / root[j][j];
            axis->root[i][j] = (float)root[i][j];
        }
    }
}

static void init_steering(correlation *model, const fading_antennas *antennas, uint32_t columns,
                          uint32_t rows)
{
    const double pi = acos(-1.0);
    const double elevation = antennas->elevation_deg * pi / 180.0;
    const double per_column = pi * sin(antennas->azimuth_deg * pi / 180.0) * cos(elevation);
    const double per_row = pi * sin(elevation);
    for (uint32_t tx = 0; tx < model->n_tx; tx++) {
        const uint32_t column = tx / rows % columns;
        /* Negative, so that the codebooks' beams of rising index serve rising angles. */
        const double phase = -(per_column * column + per_row * (tx % rows));
        model->steering[tx] = (ltecsi_weight){(float)cos(phase), (float)sin(phase)};
    }
}

static bool is_coefficient(double value)
{
    return value >= 0.0 && value <= 1.0;
}

bool correlation_init(correlation *model, const fading_antennas *antennas)
{
    const uint32_t n_tx = antennas->n_tx;
    const uint32_t n_rx = antennas->n_rx;
    const uint32_t rows = antennas->rows ? antennas->rows : 1;
    const uint32_t tx_polarisations = antennas->cross_polarised && n_tx > 1 ? 2 : 1;
    const uint32_t rx_polarisations = antennas->cross_polarised && n_rx % 2 == 0 ? 2 : 1;
    if (n_tx < 1 || n_tx > FADING_MAX_TX || n_rx < 1 || n_rx > FADING_MAX_RX ||
        n_tx % (rows * tx_polarisations) != 0 || !is_coefficient(antennas->alpha) ||
        !is_coefficient(antennas->alpha2) || !is_coefficient(antennas->beta) ||
        !is_coefficient(antennas->gamma)) {
        return false;
    }
    const uint32_t columns = n_tx / (rows * tx_polarisations);
    model->n_tx = n_tx;
    model->n_rx = n_rx;
    init_axis(&model->axes[0], columns, rows, antennas->alpha);
    init_axis(&model->axes[1], rows, 1, antennas->alpha2);
    init_axis(&model->axes[2], n_rx / rx_polarisations, n_tx, antennas->beta);
    model->gamma = tx_polarisations == 2 ? (float)antennas->gamma : 0.0F;
    model->first_rx_of_second_polarisation = n_rx / rx_polarisations;
    init_steering(model, antennas, columns, rows);
    return true;
}

/* From the last element to the first, since each needs the old values of those before it. */
static void mix_line(const correlation_axis *axis, ltecsi_weight *line)
{
    for (uint32_t i = axis->count - 1; i > 0; i--) {
        ltecsi_weight sum = {0};
        for (uint32_t j = 0; j <= i; j++) {
            sum.re += axis->root[i][j] * line[j * axis->stride].re;
            sum.im += axis->root[i][j] * line[j * axis->stride].im;
        }
        line[i * axis->stride] = sum;
    }
}

/* The eNB's polarisations correlate by -gamma at the UE's first, and by gamma at its second. */
static void mix_polarisations(const correlation *model, ltecsi_weight *gains)
{
    const uint32_t half = model->n_tx / 2;
    const float own = sqrtf(1.0F - model->gamma * model->gamma);
    for (uint32_t rx = 0; rx < model->n_rx; rx++) {
        const float shared =
            rx < model->first_rx_of_second_polarisation ? -model->gamma : model->gamma;
        const ltecsi_weight *first = &gains[rx * model->n_tx];
        ltecsi_weight *second = &gains[rx * model->n_tx + half];
        for (uint32_t i = 0; i < half; i++) {
            second[i].re = shared * first[i].re + own * second[i].re;
            second[i].im = shared * first[i].im + own * second[i].im;
        }
    }
}

void correlation_apply(const correlation *model, ltecsi_weight *gains)
{
    const uint32_t links = model->n_rx * model->n_tx;
    for (const correlation_axis *axis = model->axes; axis < model->axes + 3; axis++) {
        if (axis->count == 1) {
            continue;
        }
        for (uint32_t block = 0; block < links; block += axis->count * axis->stride) {
            for (uint32_t offset = 0; offset < axis->stride; offset++) {
                mix_line(axis, &gains[block + offset]);
            }
        }
    }
    if (model->gamma > 0.0F) {
        mix_polarisations(model, gains);
    }
}

void correlation_steer(const correlation *model, ltecsi_weight *gains)
{
    for (uint32_t rx = 0; rx < model->n_rx; rx++) {
        for (uint32_t tx = 0; tx < model->n_tx; tx++) {
            const ltecsi_weight turn = model->steering[tx];
            const ltecsi_weight gain = gains[rx * model->n_tx + tx];
            gains[rx * model->n_tx + tx] = (ltecsi_weight){gain.re * turn.re - gain.im * turn.im,
                                                           gain.re * turn.im + gain.im * turn.re};
        }
    }
}
