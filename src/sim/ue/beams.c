#include "sim/ue/beams.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct beams {
    const precoder_set *set;
    uint32_t count;
    complex_lanes *weights;               /* [beam / LANES][port], each beam with a power of 1 */
    lanes *powers;                        /* [beam / LANES] */
    uint32_t *of_layers[LTECSI_MAX_RANK]; /* by rank - 1: the beam of [group][i2][layer] */
};

/* Finds beams by their weights while they are collected: open addressing, with beam + 1 or 0. */
typedef struct beam_index {
    uint32_t *slots;
    uint32_t n_slots;
    uint32_t capacity; /* of the book's weights, in blocks of LANES beams */
} beam_index;

/* Weights closer than a step are the same. One beam that rounds two ways only costs time. */
static int32_t rounded(float weight)
{
    const float steps = 1000.0F;
    return (int32_t)floorf(weight * steps + 0.5F);
}

static uint32_t hash_of(const ltecsi_weight *column, uint32_t ports)
{
    const uint32_t prime = 16777619;
    uint32_t hash = 0;
    for (uint32_t port = 0; port < ports; port++) {
        hash = (hash ^ (uint32_t)rounded(column[port].re)) * prime;
        hash = (hash ^ (uint32_t)rounded(column[port].im)) * prime;
    }
    return hash;
}

static complex_lanes *block_of(const beams *book, uint32_t beam)
{
    return &book->weights[beam / LANES * book->set->codebook.ports];
}

static bool is_beam(const beams *book, uint32_t beam, const ltecsi_weight *column)
{
    const complex_lanes *block = block_of(book, beam);
    for (uint32_t port = 0; port < book->set->codebook.ports; port++) {
        if (rounded(block[port].re[beam % LANES]) != rounded(column[port].re) ||
            rounded(block[port].im[beam % LANES]) != rounded(column[port].im)) {
            return false;
        }
    }
    return true;
}

static bool append(beams *book, beam_index *index, const ltecsi_weight *column)
{
    const uint32_t ports = book->set->codebook.ports;
    if (book->count == index->capacity * LANES) {
        index->capacity = 2 * index->capacity + 1;
        complex_lanes *grown = realloc(book->weights, sizeof *grown * index->capacity * ports);
        if (!grown) {
            return false;
        }
        book->weights = grown;
    }
    complex_lanes *block = block_of(book, book->count);
    const uint32_t lane = book->count++ % LANES;
    if (lane == 0) {
        memset(block, 0, ports * sizeof *block);
    }
    for (uint32_t port = 0; port < ports; port++) {
        block[port].re[lane] = column[port].re;
        block[port].im[lane] = column[port].im;
    }
    return true;
}

static bool find_or_add(beams *book, beam_index *index, const ltecsi_precoder *precoder,
                        uint32_t layer, uint32_t *beam)
{
    const float scale = sqrtf(precoder->rank);
    ltecsi_weight column[LTECSI_MAX_PORTS] = {0};
    for (uint32_t port = 0; port < precoder->ports; port++) {
        const ltecsi_weight weight = precoder->weights[layer][port];
        column[port] = (ltecsi_weight){scale * weight.re, scale * weight.im};
    }
    uint32_t slot = hash_of(column, precoder->ports) % index->n_slots;
    while (index->slots[slot] != 0 && !is_beam(book, index->slots[slot] - 1, column)) {
        slot = (slot + 1) % index->n_slots;
    }
    if (index->slots[slot] == 0) {
        if (!append(book, index, column)) {
            return false;
        }
        index->slots[slot] = book->count;
    }
    *beam = index->slots[slot] - 1;
    return true;
}

/* semiOpenLoop has two at either rank. */
static uint32_t columns_at(const precoder_set *set, uint32_t rank)
{
    return set->codebook.semi_open_loop ? 2 : rank;
}

static uint32_t precoders_at(const precoder_set *set, uint32_t rank)
{
    return set->ranks[rank - 1].n_groups * set->ranks[rank - 1].counts.i2;
}

static bool collect_rank(beams *book, beam_index *index, uint32_t rank)
{
    const precoder_groups *groups = &book->set->ranks[rank - 1];
    const uint32_t count = precoders_at(book->set, rank);
    if (count == 0) {
        return true;
    }
    uint32_t *next = book->of_layers[rank - 1] =
        calloc(count, columns_at(book->set, rank) * sizeof *next);
    if (!next) {
        return false;
    }
    for (uint32_t n = 0; n < count; n++) {
        const ltecsi_pmi pmi = precoders_pmi(groups, n / groups->counts.i2, n % groups->counts.i2);
        ltecsi_precoder precoder;
        if (ltecsi_codebook_precoder(&book->set->codebook, rank, pmi, &precoder) != LTECSI_OK) {
            return false;
        }
        for (uint32_t layer = 0; layer < columns_at(book->set, rank); layer++) {
            if (!find_or_add(book, index, &precoder, layer, next++)) {
                return false;
            }
        }
    }
    return true;
}

static bool collect(beams *book)
{
    beam_index index = {.n_slots = 1};
    for (uint32_t rank = 1; rank <= LTECSI_MAX_RANK; rank++) {
        index.n_slots += 2 * columns_at(book->set, rank) * precoders_at(book->set, rank);
    }
    index.slots = calloc(index.n_slots, sizeof *index.slots);
    bool collected = index.slots != NULL;
    for (uint32_t rank = 1; collected && rank <= LTECSI_MAX_RANK; rank++) {
        collected = collect_rank(book, &index, rank);
    }
    free(index.slots);
    book->powers = calloc(book->count / LANES + 1, sizeof *book->powers);
    return collected && book->powers;
}

beams *beams_create(const precoder_set *set)
{
    beams *book = calloc(1, sizeof *book);
    if (!book) {
        return NULL;
    }
    book->set = set;
    if (!collect(book)) {
        beams_destroy(book);
        return NULL;
    }
    return book;
}

void beams_destroy(beams *book)
{
    if (!book) {
        return;
    }
    for (uint32_t row = 0; row < LTECSI_MAX_RANK; row++) {
        free(book->of_layers[row]);
    }
    free(book->powers);
    free(book->weights);
    free(book);
}

/* The lower triangle of the sum of H'H over the PRBs, row by row. */
typedef complex_lanes covariance[LTECSI_MAX_PORTS * (LTECSI_MAX_PORTS + 1) / 2];

static void add_prbs(const fading_matrix *matrix, uint32_t group, uint32_t rx, uint32_t ports,
                     complex_lanes *entry)
{
    lanes in_cell;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        in_cell[lane] = group * LANES + lane < matrix->n_prbs ? 1.0F : 0.0F;
    }
    complex_lanes gains[LTECSI_MAX_PORTS];
    for (uint32_t row = 0; row < ports; row++) {
        gains[row] = lanes_scale(fading_port_gain(matrix, group, rx, row, ports), in_cell);
        for (uint32_t column = 0; column <= row; column++, entry++) {
            *entry = lanes_add_inner(*entry, gains[row], gains[column]);
        }
    }
}

/* Every lane gets the whole sum. Entries below the diagonal count for their mirror image too. */
static void find_covariance(const fading_matrix *matrix, uint32_t ports, complex_lanes *entry)
{
    memset(entry, 0, ports * (ports + 1) / 2 * sizeof *entry);
    for (uint32_t group = 0; group * LANES < matrix->n_prbs; group++) {
        for (uint32_t rx = 0; rx < matrix->n_rx; rx++) {
            add_prbs(matrix, group, rx, ports, entry);
        }
    }
    for (uint32_t row = 0; row < ports; row++) {
        for (uint32_t column = 0; column <= row; column++, entry++) {
            const float times = column == row ? 1.0F : 2.0F;
            *entry = (complex_lanes){lanes_of(times * lanes_sum(entry->re)),
                                     lanes_of(times * lanes_sum(entry->im))};
        }
    }
}

void beams_measure(beams *book, const fading_matrix *matrix)
{
    const uint32_t ports = book->set->codebook.ports;
    covariance sums;
    find_covariance(matrix, ports, sums);
    for (uint32_t beam = 0; beam < book->count; beam += LANES) {
        const complex_lanes *weights = block_of(book, beam);
        const complex_lanes *entry = sums;
        complex_lanes power = {0};
        for (uint32_t row = 0; row < ports; row++) {
            complex_lanes sum = {0};
            for (uint32_t column = 0; column <= row; column++) {
                sum = lanes_add_product(sum, *entry++, weights[column]);
            }
            power = lanes_add_inner(power, weights[row], sum);
        }
        book->powers[beam / LANES] = power.re;
    }
}

float beams_group_power(const beams *book, uint32_t rank, uint32_t group, uint32_t i2_values)
{
    const uint32_t first = group * book->set->ranks[rank - 1].counts.i2;
    float most = 0.0F;
    for (; i2_values != 0; i2_values &= i2_values - 1) {
        const uint32_t i2 = (uint32_t)__builtin_ctz(i2_values);
        const uint32_t *layers =
            &book->of_layers[rank - 1][(first + i2) * columns_at(book->set, rank)];
        float power = 0.0F;
        for (uint32_t layer = 0; layer < columns_at(book->set, rank); layer++) {
            power += book->powers[layers[layer] / LANES][layers[layer] % LANES];
        }
        most = power > most ? power : most;
    }
    return most;
}
