#include "sim/radio/semi_open_loop.h"

#include <math.h>
#include <string.h>

/* One layer uses each port alone. Two use [a + pb, a - pb], where p is 1 and j on alternate REs. */
static void precoder_of_variant(const ltecsi_precoder *ports, uint32_t layers, uint32_t variant,
                                ltecsi_precoder *precoder)
{
    *precoder = (ltecsi_precoder){.ports = ports->ports, .rank = (uint8_t)layers};
    if (layers == 1) {
        memcpy(precoder->weights[0], ports->weights[variant], sizeof precoder->weights[0]);
        return;
    }
    const float scale = sqrtf(0.5F);
    for (uint32_t port = 0; port < ports->ports; port++) {
        const ltecsi_weight a = ports->weights[0][port];
        const ltecsi_weight b = ports->weights[1][port];
        const ltecsi_weight turned = variant == 0 ? b : (ltecsi_weight){-b.im, b.re};
        precoder->weights[0][port] =
            (ltecsi_weight){scale * (a.re + turned.re), scale * (a.im + turned.im)};
        precoder->weights[1][port] =
            (ltecsi_weight){scale * (a.re - turned.re), scale * (a.im - turned.im)};
    }
}

/* Transmit diversity adds the two powers. Cycling gives the mean of the two capacities. */
static float combined(uint32_t layers, float first, float second)
{
    return layers == 1 ? first + second : sqrtf((1 + first) * (1 + second)) - 1;
}

void semi_open_loop_receive(const fading_matrix *matrix, const semi_open_loop_signal *signal,
                            uint32_t first_prb, uint32_t n_prbs, mimo_sinrs *sinrs)
{
    const uint32_t cycle = signal->codebook->kind == LTECSI_CODEBOOK_4TX ? 4 : 1;
    sinrs->rank = (uint8_t)signal->layers;
    sinrs->layers_mixed = false;
    for (uint32_t start = first_prb; start < first_prb + cycle; start++) {
        ltecsi_precoder ports;
        (void)ltecsi_codebook_prb_precoder(signal->codebook, signal->pmi_rank, signal->pmi, start,
                                           &ports);
        mimo_sinrs variants[2];
        for (uint32_t variant = 0; variant < 2; variant++) {
            ltecsi_precoder precoder;
            precoder_of_variant(&ports, signal->layers, variant, &precoder);
            const mimo_signal precoded = {
                .scheme = MIMO_PRECODED, .precoder = &precoder, .snr = signal->snr};
            mimo_receive(matrix, &precoded, first_prb, n_prbs, &variants[variant]);
        }
        for (uint32_t prb = start; prb < first_prb + n_prbs; prb += cycle) {
            for (uint32_t layer = 0; layer < signal->layers; layer++) {
                sinrs->sinr[layer][prb] = combined(signal->layers, variants[0].sinr[layer][prb],
                                                   variants[1].sinr[layer][prb]);
            }
        }
    }
}
