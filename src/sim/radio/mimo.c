#include "sim/radio/mimo.h"

#include "sim/radio/information.h"

#include <math.h>
#include <string.h>

/* The layers in the air: the wanted ones first, then the interferer's. */
typedef struct streams {
    uint32_t ports;
    uint32_t wanted;
    uint32_t known; /* the first so many are those that the receiver's filter is built for */
    uint32_t count;
    complex_lanes weight[LTECSI_MAX_RANK][LTECSI_MAX_PORTS]; /* scaled so that the noise is 1 */
} streams;

typedef complex_lanes square_matrix[LTECSI_MAX_RANK][LTECSI_MAX_RANK];

static void add_precoder(streams *air, const ltecsi_precoder *precoder, float snr)
{
    const float amplitude = sqrtf(snr);
    for (uint32_t layer = 0; layer < precoder->rank && air->count < LTECSI_MAX_RANK; layer++) {
        for (uint32_t port = 0; port < air->ports; port++) {
            const ltecsi_weight weight = precoder->weights[layer][port];
            air->weight[air->count][port] =
                (complex_lanes){lanes_of(amplitude * weight.re), lanes_of(amplitude * weight.im)};
        }
        air->count++;
    }
}

/* W(i) of TS 36.211 6.3.4.2.2. With 4 ports it cycles through four precoders from symbol to
 * symbol; here each of four adjacent PRBs takes one. */
static void cdd_base(uint32_t ports, uint32_t rank, complex_lanes base[4][4])
{
    enum {
        FIRST_CYCLED_INDEX = 12
    };
    memset(base, 0, 4 * sizeof base[0]);
    if (ports == 2) {
        base[0][0].re = base[1][1].re = lanes_of(sqrtf(0.5F));
        return;
    }
    const ltecsi_codebook codebook = {.kind = LTECSI_CODEBOOK_4TX, .ports = 4};
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const ltecsi_pmi pmi = {.i2 = (uint16_t)(FIRST_CYCLED_INDEX + lane)};
        ltecsi_precoder precoder;
        if (ltecsi_codebook_precoder(&codebook, rank, pmi, &precoder) != LTECSI_OK) {
            return;
        }
        for (uint32_t i = 0; i < rank * ports; i++) {
            base[i / ports][i % ports].re[lane] = precoder.weights[i / ports][i % ports].re;
            base[i / ports][i % ports].im[lane] = precoder.weights[i / ports][i % ports].im;
        }
    }
}

/* W(i) U. D(i) only rotates the layers through its columns, which `layers_mixed` stands for. */
static void add_cdd(streams *air, uint32_t rank, float snr)
{
    /* exp(-j 2 pi k / rank), by rank - 1 and k */
    static const ltecsi_weight roots[4][4] = {
        {{1, 0}},
        {{1, 0}, {-1, 0}},
        {{1, 0}, {-0.5F, -0.8660254F}, {-0.5F, 0.8660254F}},
        {{1, 0}, {0, -1}, {-1, 0}, {0, 1}},
    };
    complex_lanes base[4][4];
    cdd_base(air->ports, rank, base);
    const lanes amplitude = lanes_of(sqrtf(snr / (float)rank));
    for (uint32_t layer = 0; layer < rank; layer++) {
        for (uint32_t port = 0; port < air->ports; port++) {
            complex_lanes sum = {0};
            for (uint32_t column = 0; column < rank; column++) {
                const ltecsi_weight root = roots[rank - 1][column * layer % rank];
                const complex_lanes u = {lanes_of(root.re), lanes_of(root.im)};
                sum = lanes_add_product(sum, base[column][port], u);
            }
            air->weight[layer][port] = lanes_scale(sum, amplitude);
        }
    }
    air->count = rank;
}

static void describe_streams(const mimo_signal *signal, streams *air)
{
    air->count = 0;
    if (signal->scheme == MIMO_CDD) {
        air->ports = signal->ports;
        add_cdd(air, signal->rank, signal->snr);
    } else {
        air->ports = signal->precoder->ports;
        add_precoder(air, signal->precoder, signal->snr);
    }
    air->wanted = air->count;
    if (signal->scheme == MIMO_PRECODED && signal->interferer) {
        add_precoder(air, signal->interferer, signal->interferer_snr);
    }
    air->known = signal->suppresses_interferer ? air->count : air->wanted;
}

/* The upper triangle of G'G, where G = H W is the channel of each stream. */
static void gram_matrix(const fading_matrix *matrix, uint32_t group, const streams *air,
                        square_matrix gram)
{
    complex_lanes gain[LTECSI_MAX_RANK][FADING_MAX_RX];
    for (uint32_t s = 0; s < air->count; s++) {
        for (uint32_t rx = 0; rx < matrix->n_rx; rx++) {
            complex_lanes sum = {0};
            for (uint32_t port = 0; port < air->ports; port++) {
                sum = lanes_add_product(sum, fading_port_gain(matrix, group, rx, port, air->ports),
                                        air->weight[s][port]);
            }
            gain[s][rx] = sum;
        }
        for (uint32_t other = 0; other <= s; other++) {
            complex_lanes sum = {0};
            for (uint32_t rx = 0; rx < matrix->n_rx; rx++) {
                sum = lanes_add_inner(sum, gain[other][rx], gain[s][rx]);
            }
            gram[other][s] = sum;
        }
    }
}

/* Gauss-Jordan elimination in place. It turns [A B] into [A^-1, A^-1 B], A being square. */
static void eliminate(square_matrix m, uint32_t rows, uint32_t columns)
{
    for (uint32_t pivot = 0; pivot < rows; pivot++) {
        const lanes inverse = 1.0F / m[pivot][pivot].re;
        m[pivot][pivot] = (complex_lanes){lanes_of(1.0F), lanes_of(0.0F)};
        for (uint32_t column = 0; column < columns; column++) {
            m[pivot][column] = lanes_scale(m[pivot][column], inverse);
        }
        for (uint32_t row = 0; row < rows; row++) {
            if (row == pivot) {
                continue;
            }
            const complex_lanes factor = lanes_scale(m[row][pivot], lanes_of(-1.0F));
            m[row][pivot] = (complex_lanes){0};
            for (uint32_t column = 0; column < columns; column++) {
                m[row][column] = lanes_add_product(m[row][column], factor, m[pivot][column]);
            }
        }
    }
}

/* With A = I + G'G over the known streams and e the diagonal of its inverse, the filter A^-1 G'
 * passes (1 - e)^2 of signal, e (1 - e) of noise and known streams, and a leak of the others. */
static void solve_mmse(square_matrix gram, const streams *air, lanes *sinr)
{
    for (uint32_t row = 0; row < air->known; row++) {
        gram[row][row].re += 1.0F;
        for (uint32_t column = 0; column < row; column++) {
            gram[row][column] = (complex_lanes){gram[column][row].re, -gram[column][row].im};
        }
    }
    eliminate(gram, air->known, air->count);
    for (uint32_t layer = 0; layer < air->wanted; layer++) {
        lanes leak = lanes_of(1e-30F); /* keeps a layer without any gain from 0 / 0 */
        for (uint32_t other = air->known; other < air->count; other++) {
            leak += lanes_power(gram[layer][other]);
        }
        const lanes error = gram[layer][layer].re;
        const lanes gain = 1.0F - error;
        sinr[layer] = gain * gain / (error * gain + leak);
    }
}

static void multiplexed_sinr(const fading_matrix *matrix, uint32_t group, const streams *air,
                             lanes *sinr)
{
    square_matrix gram;
    gram_matrix(matrix, group, air, gram);
    if (air->count == 1) {
        sinr[0] = gram[0][0].re;
    } else if (air->count == 2 && air->known == 2) {
        const lanes overlap = lanes_power(gram[0][1]);
        sinr[0] = gram[0][0].re - overlap / (gram[1][1].re + 1.0F);
        sinr[1] = gram[1][1].re - overlap / (gram[0][0].re + 1.0F);
    } else {
        solve_mmse(gram, air, sinr);
    }
}

/* Four ports send Alamouti pairs on ports 0 and 2, and on 1 and 3, in turn: one row each. The
 * standard has no diversity on 8 ports; they all share one row. */
static uint32_t diversity_rows(uint32_t ports)
{
    return ports == 4 ? 2 : 1;
}

static void diversity_sinr(const fading_matrix *matrix, uint32_t group, const mimo_signal *signal,
                           lanes *sinr)
{
    const uint32_t rows = diversity_rows(signal->ports);
    const float snr_per_port = signal->snr * (float)rows / (float)signal->ports;
    for (uint32_t row = 0; row < rows; row++) {
        lanes power = {0};
        for (uint32_t rx = 0; rx < matrix->n_rx; rx++) {
            for (uint32_t port = row; port < signal->ports; port += rows) {
                power += lanes_power(fading_port_gain(matrix, group, rx, port, signal->ports));
            }
        }
        sinr[row] = power * snr_per_port;
    }
}

void mimo_receive(const fading_matrix *matrix, const mimo_signal *signal, uint32_t first_prb,
                  uint32_t n_prbs, mimo_sinrs *sinrs)
{
    const bool diversity = signal->scheme == MIMO_DIVERSITY;
    streams air;
    if (!diversity) {
        describe_streams(signal, &air);
    }
    const uint32_t rows = diversity ? diversity_rows(signal->ports) : air.wanted;
    sinrs->rank = (uint8_t)rows;
    sinrs->layers_mixed = signal->scheme != MIMO_PRECODED;

    const uint32_t end = first_prb + n_prbs;
    for (uint32_t prb = first_prb; prb < end;) {
        lanes sinr[LTECSI_MAX_RANK];
        if (diversity) {
            diversity_sinr(matrix, prb / LANES, signal, sinr);
        } else {
            multiplexed_sinr(matrix, prb / LANES, &air, sinr);
        }
        do {
            for (uint32_t row = 0; row < rows; row++) {
                sinrs->sinr[row][prb] = sinr[row][prb % LANES];
            }
        } while (++prb < end && prb % LANES != 0);
    }
}

mimo_layers mimo_codeword_layers(uint32_t rank, uint32_t n_codewords, uint32_t codeword)
{
    if (n_codewords == 1) {
        return (mimo_layers){0, (uint8_t)rank};
    }
    const uint8_t of_first = (uint8_t)(rank / 2);
    return codeword == 0 ? (mimo_layers){0, of_first}
                         : (mimo_layers){of_first, (uint8_t)(rank - of_first)};
}

float mimo_information(const mimo_sinrs *sinrs, mimo_layers layers, uint32_t qm, uint32_t first_prb,
                       uint32_t n_prbs)
{
    if (sinrs->layers_mixed) {
        layers = (mimo_layers){0, sinrs->rank};
    }
    float sum = 0.0F;
    for (uint32_t i = 0; i < layers.count; i++) {
        sum += information_sum(qm, &sinrs->sinr[layers.first + i][first_prb], n_prbs);
    }
    return sum / (float)layers.count;
}
