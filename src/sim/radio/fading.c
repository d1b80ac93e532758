/*
 * Each tap of each antenna pair is a sum of sinusoids that arrive from evenly spread angles, which
 * gives the classical Doppler spectrum. Their phases are 32-bit fractions of a turn, so the phase
 * at any TTI is one exact multiplication away.
 */
#include "sim/radio/fading.h"

#include "sim/radio/correlation.h"
#include "sim/random.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_TAPS = 9,
    SINUSOIDS = 16,
    MAX_LINKS = FADING_MAX_RX * FADING_MAX_TX,
    MAX_GROUPS = LTECSI_MAX_PRBS / LANES,
    PRB_HZ = 180000
};

typedef struct delay_profile {
    uint32_t n_taps;
    double delay_ns[MAX_TAPS], power_db[MAX_TAPS];
} delay_profile;

/* TS 36.101 Tables B.2.1-2 to B.2.1-4 */
static const delay_profile profiles[] = {
    [FADING_STATIC] = {1, {0}, {0}},
    [FADING_EPA] = {7, {0, 30, 70, 90, 110, 190, 410}, {0, -1, -2, -3, -8, -17.2, -20.8}},
    [FADING_EVA] = {9,
                    {0, 30, 150, 310, 370, 710, 1090, 1730, 2510},
                    {0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9}},
    [FADING_ETU] = {9,
                    {0, 50, 120, 200, 230, 500, 1600, 2300, 5000},
                    {-1, -1, -1, 0, 0, 0, -3, -5, -7}},
};

typedef uint32_t phase_lanes __attribute__((vector_size(sizeof(lanes))));
typedef int32_t signed_lanes __attribute__((vector_size(sizeof(lanes))));

typedef struct oscillators {
    phase_lanes start[SINUSOIDS / LANES], step[SINUSOIDS / LANES];
} oscillators;

struct fading {
    fading_matrix matrix;
    ltecsi_tti tti; /* that the matrix is for */
    bool is_static, frozen;
    uint32_t n_taps, n_links, n_groups;
    correlation antennas;
    complex_lanes response[MAX_GROUPS][MAX_TAPS]; /* of each tap, with its amplitude */
    oscillators *oscillators;                     /* [tap][link] */
    complex_lanes *gains;
};

static void init_response(fading *channel, const delay_profile *profile)
{
    const double pi = acos(-1.0);
    double total_power = 0.0;
    for (uint32_t tap = 0; tap < profile->n_taps; tap++) {
        total_power += pow(10.0, profile->power_db[tap] / 10.0);
    }
    for (uint32_t tap = 0; tap < profile->n_taps; tap++) {
        const double amplitude = sqrt(pow(10.0, profile->power_db[tap] / 10.0) / total_power);
        for (uint32_t prb = 0; prb < channel->n_groups * LANES; prb++) {
            const double phase = -2.0 * pi * prb * PRB_HZ * profile->delay_ns[tap] * 1e-9;
            channel->response[prb / LANES][tap].re[prb % LANES] = (float)(amplitude * cos(phase));
            channel->response[prb / LANES][tap].im[prb % LANES] = (float)(amplitude * sin(phase));
        }
    }
}

/* The random offset of the angles gives every tap and link frequencies of its own, so that they
 * are independent over time as well as over seeds. */
static void init_oscillators(oscillators *bank, double doppler_hz, uint64_t *random)
{
    const double offset = random_uniform(random);
    for (uint32_t n = 0; n < SINUSOIDS; n++) {
        const double hz = doppler_hz * cos(acos(-1.0) * (n + offset) / SINUSOIDS);
        bank->step[n / LANES][n % LANES] = (uint32_t)llround(hz * 1e-3 * 0x1p32);
        bank->start[n / LANES][n % LANES] = (uint32_t)random_bits(random);
    }
}

fading *fading_create(const fading_config *config)
{
    if (config->profile > FADING_ETU || config->n_prbs < 1 || config->n_prbs > LTECSI_MAX_PRBS) {
        return NULL;
    }
    fading *channel = calloc(1, sizeof *channel);
    if (!channel || !correlation_init(&channel->antennas, &config->antennas)) {
        free(channel);
        return NULL;
    }
    channel->tti = INT64_MIN; /* -1 will not do: a reference subframe may lie before time 0 */
    channel->is_static = config->profile == FADING_STATIC;
    channel->frozen = channel->is_static || config->doppler_hz == 0.0;
    channel->n_taps = profiles[config->profile].n_taps;
    channel->n_links = (uint32_t)config->antennas.n_rx * config->antennas.n_tx;
    channel->n_groups = (config->n_prbs + LANES - 1U) / LANES;
    channel->oscillators = calloc(channel->n_taps, channel->n_links * sizeof(oscillators));
    channel->gains = calloc(channel->n_groups, channel->n_links * sizeof(complex_lanes));
    if (!channel->oscillators || !channel->gains) {
        fading_destroy(channel);
        return NULL;
    }
    channel->matrix = (fading_matrix){config->antennas.n_tx, config->antennas.n_rx, config->n_prbs,
                                      channel->gains};
    init_response(channel, &profiles[config->profile]);
    uint64_t random = config->seed;
    for (uint32_t i = 0; i < channel->n_taps * channel->n_links; i++) {
        init_oscillators(&channel->oscillators[i], config->doppler_hz, &random);
    }
    return channel;
}

void fading_destroy(fading *channel)
{
    if (channel) {
        free(channel->oscillators);
        free(channel->gains);
        free(channel);
    }
}

/* sin(pi x) = pi x (1 - x^2) p(x^2) for x in [-1, 1), to within 0.0002. */
static inline lanes sine(phase_lanes phase)
{
    const lanes x = __builtin_convertvector((signed_lanes)phase, lanes) * 0x1p-31F;
    const lanes square = x * x;
    const lanes rest = 3.14159F + square * (-2.0261F + square * (0.5215F + square * -0.0662F));
    return x * (1.0F - square) * rest;
}

static ltecsi_weight oscillate(const oscillators *bank, uint32_t time)
{
    const uint32_t quarter_turn = 1U << 30;
    complex_lanes sum = {0};
    for (uint32_t i = 0; i < SINUSOIDS / LANES; i++) {
        const phase_lanes phase = bank->start[i] + bank->step[i] * time;
        sum.re += sine(phase + quarter_turn);
        sum.im += sine(phase);
    }
    const float scale = 1.0F / sqrtf(SINUSOIDS);
    return (ltecsi_weight){scale * lanes_sum(sum.re), scale * lanes_sum(sum.im)};
}

/* The top left corner of a DFT matrix. */
static void static_gains(const fading_matrix *matrix, ltecsi_weight *gains)
{
    const uint32_t size = matrix->n_tx > matrix->n_rx ? matrix->n_tx : matrix->n_rx;
    for (uint32_t rx = 0; rx < matrix->n_rx; rx++) {
        for (uint32_t tx = 0; tx < matrix->n_tx; tx++) {
            const double phase = -2.0 * acos(-1.0) * rx * tx / size;
            *gains++ = (ltecsi_weight){(float)cos(phase), (float)sin(phase)};
        }
    }
}

static void tap_gains(const fading *channel, uint32_t tap, ltecsi_tti tti, ltecsi_weight *gains)
{
    if (channel->is_static) {
        static_gains(&channel->matrix, gains);
    } else {
        for (uint32_t link = 0; link < channel->n_links; link++) {
            gains[link] =
                oscillate(&channel->oscillators[tap * channel->n_links + link], (uint32_t)tti);
        }
        correlation_apply(&channel->antennas, gains);
    }
    correlation_steer(&channel->antennas, gains);
}

const fading_matrix *fading_at(fading *channel, ltecsi_tti tti)
{
    if (channel->frozen) {
        tti = 0;
    }
    if (tti == channel->tti) {
        return &channel->matrix;
    }
    channel->tti = tti;
    ltecsi_weight taps[MAX_TAPS][MAX_LINKS];
    for (uint32_t tap = 0; tap < channel->n_taps; tap++) {
        tap_gains(channel, tap, tti, taps[tap]);
    }
    for (uint32_t link = 0; link < channel->n_links; link++) {
        complex_lanes of_link[MAX_TAPS];
        for (uint32_t tap = 0; tap < channel->n_taps; tap++) {
            of_link[tap] =
                (complex_lanes){lanes_of(taps[tap][link].re), lanes_of(taps[tap][link].im)};
        }
        for (uint32_t group = 0; group < channel->n_groups; group++) {
            complex_lanes sum = {0};
            for (uint32_t tap = 0; tap < channel->n_taps; tap++) {
                sum = lanes_add_product(sum, channel->response[group][tap], of_link[tap]);
            }
            channel->gains[group * channel->n_links + link] = sum;
        }
    }
    return &channel->matrix;
}
