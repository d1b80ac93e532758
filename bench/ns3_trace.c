/* Writes the simulator's fading channel as a trace for ns-3's TraceFadingLossModel: a line for each
 * PRB, with its power gain in dB in each subframe. */
#include "ns3_trace.h"

#include "sim/radio/fading.h"
#include "sim/random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    fading_profile profile;
    double doppler_hz;
} channels[] = {
    {"pedestrian", FADING_EPA, 5},
    {"vehicular", FADING_EVA, 70},
};

/* A gain of exactly 0 would be written as text that ns-3 cannot read. */
#define LEAST_POWER 1e-10F

static bool write_trace(const fading_config *config)
{
    fading *channel = fading_create(config);
    float(*power)[TRACE_SUBFRAMES] = calloc(TRACE_PRBS, sizeof *power);
    const bool created = channel && power;
    for (ltecsi_tti tti = 0; created && tti < TRACE_SUBFRAMES; tti++) {
        const fading_matrix *matrix = fading_at(channel, tti);
        for (uint32_t prb = 0; prb < TRACE_PRBS; prb++) {
            power[prb][tti] =
                lanes_power(fading_port_gain(matrix, prb / LANES, 0, 0, 1))[prb % LANES];
        }
    }
    for (uint32_t prb = 0; created && prb < TRACE_PRBS; prb++) {
        for (uint32_t tti = 0; tti < TRACE_SUBFRAMES; tti++) {
            printf("%.2f%c", 10 * log10f(fmaxf(power[prb][tti], LEAST_POWER)),
                   tti + 1 < TRACE_SUBFRAMES ? ' ' : '\n');
        }
    }
    free(power);
    fading_destroy(channel);
    return created && fflush(stdout) == 0 && !ferror(stdout);
}

int main(int argc, char **argv)
{
    char *end = NULL;
    const uint64_t seed = argc == 3 ? strtoull(argv[2], &end, 10) : 0;
    const bool has_seed = end && end != argv[2] && *end == '\0';
    for (size_t index = 0; has_seed && index < sizeof channels / sizeof channels[0]; index++) {
        if (strcmp(argv[1], channels[index].name) != 0) {
            continue;
        }
        const fading_config config = {
            .profile = channels[index].profile,
            .doppler_hz = channels[index].doppler_hz,
            .n_prbs = TRACE_PRBS,
            .antennas = {.n_tx = 1, .n_rx = 1},
            .seed = random_derive(seed, index),
        };
        if (!write_trace(&config)) {
            perror("cannot write the trace");
            return EXIT_FAILURE;
        }
        return EXIT_SUCCESS;
    }
    fprintf(stderr, "usage: %s pedestrian|vehicular SEED >TRACE\n", argv[0]);
    return 2;
}
