#include "sim/ue/two_beams.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum {
    MAX_BEAMS = 16 * LTECSI_MAX_PORTS / 2,
    MAX_PARTNERS = 7,
    POWER_LEVELS = 4,
    COLUMNS = 64, /* the values of one layer's i2 */
    TERMS = 4     /* of a column: both beams on the first polarisation, then on the second */
};

typedef struct beam_entry {
    ltecsi_weight weights[LTECSI_MAX_PORTS / 2]; /* with a power of 1 */
    uint8_t partner[MAX_PARTNERS];               /* by i1,3: the second beam */
    uint8_t rpis[2][MAX_PARTNERS]; /* by rank - 1 and i1,3: bit p if the restriction allows RPI p */
} beam_entry;

struct two_beams {
    ltecsi_codebook codebook;
    ltecsi_pmi counts;
    uint32_t n_beams;
    beam_entry beams[MAX_BEAMS]; /* by i1,1, then i1,2 */
    float complex columns[POWER_LEVELS][COLUMNS][TERMS];
};

static ltecsi_pmi pmi_of(const two_beams *book, uint32_t beam, uint32_t i13, uint32_t rpi)
{
    return (ltecsi_pmi){.i1 = (uint16_t)(beam / book->counts.i12),
                        .i12 = (uint16_t)(beam % book->counts.i12),
                        .i13 = (uint8_t)i13,
                        .rpi = (uint8_t)rpi};
}

static uint32_t beam_of(const two_beams *book, ltecsi_pmi pmi)
{
    return (uint32_t)pmi.i1 * book->counts.i12 + pmi.i12;
}

/* How much of a beam there is in these weights of one polarisation. */
static float complex share_of(const two_beams *book, uint32_t beam, const ltecsi_weight *weights)
{
    const ltecsi_weight *own = book->beams[beam].weights;
    float re = 0;
    float im = 0;
    for (uint32_t port = 0; port < book->codebook.ports / 2U; port++) {
        re += own[port].re * weights[port].re + own[port].im * weights[port].im;
        im += own[port].re * weights[port].im - own[port].im * weights[port].re;
    }
    return re + im * I;
}

/* It cannot fail: the indices come from the codebook's own counts. */
static void weigh(const two_beams *book, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    (void)ltecsi_codebook_precoder(&book->codebook, 1, pmi, precoder);
}

/* The grid wraps around, so the offset of beam 0's partner holds for every beam. At equal power
 * the partner is the one beam beside beam 0 that makes up half of a polarisation. */
static void find_partners(two_beams *book, uint32_t i13)
{
    ltecsi_precoder precoder;
    weigh(book, pmi_of(book, 0, i13, POWER_LEVELS - 1), &precoder);
    const uint32_t step = 4; /* between orthogonal beams */
    ltecsi_pmi offset = {0};
    for (uint32_t beam = 1; beam < book->n_beams; beam++) {
        const ltecsi_pmi pmi = pmi_of(book, beam, 0, 0);
        if (pmi.i1 % step == 0 && pmi.i12 % step == 0 &&
            cabsf(share_of(book, beam, precoder.weights[0])) > 0.25F) {
            offset = pmi;
        }
    }
    for (uint32_t beam = 0; beam < book->n_beams; beam++) {
        ltecsi_pmi pmi = pmi_of(book, beam, 0, 0);
        pmi.i1 = (uint16_t)((pmi.i1 + offset.i1) % book->counts.i1);
        pmi.i12 = (uint16_t)((pmi.i12 + offset.i12) % book->counts.i12);
        book->beams[beam].partner[i13] = (uint8_t)beam_of(book, pmi);
    }
}

static void find_columns(two_beams *book)
{
    const uint32_t pair[] = {0, book->beams[0].partner[0]};
    for (uint32_t n = 0; n < POWER_LEVELS * COLUMNS; n++) {
        ltecsi_pmi pmi = pmi_of(book, 0, 0, n / COLUMNS);
        pmi.i2 = n % COLUMNS;
        ltecsi_precoder precoder;
        weigh(book, pmi, &precoder);
        for (uint32_t term = 0; term < TERMS; term++) {
            const uint32_t first_port = term / 2 * book->codebook.ports / 2;
            book->columns[pmi.rpi][pmi.i2][term] =
                share_of(book, pair[term % 2], &precoder.weights[0][first_port]);
        }
    }
}

static void add_beam(two_beams *book, uint32_t beam, const ltecsi_enb *enb, uint16_t rnti,
                     ltecsi_csi_source source)
{
    beam_entry *entry = &book->beams[beam];
    ltecsi_precoder precoder;
    weigh(book, pmi_of(book, beam, 0, 0), &precoder);
    for (uint32_t port = 0; port < book->codebook.ports / 2U; port++) {
        const ltecsi_weight weight = precoder.weights[0][port];
        entry->weights[port] = (ltecsi_weight){sqrtf(2) * weight.re, sqrtf(2) * weight.im};
    }
    for (uint32_t n = 0; n < 2U * book->counts.i13 * POWER_LEVELS; n++) {
        const uint32_t row = n % 2;
        const ltecsi_pmi pmi = pmi_of(book, beam, n / 2 / POWER_LEVELS, n / 2 % POWER_LEVELS);
        if (ltecsi_csi_check_precoder(enb, rnti, source, 0, row + 1, pmi) == LTECSI_OK) {
            entry->rpis[row][pmi.i13] |= (uint8_t)(1U << pmi.rpi);
        }
    }
}

two_beams *two_beams_create(const ltecsi_enb *enb, uint16_t rnti, ltecsi_csi_source source,
                            const ltecsi_codebook *codebook)
{
    two_beams *book = calloc(1, sizeof *book);
    if (!book || ltecsi_codebook_size(codebook, 1, &book->counts) != LTECSI_OK) {
        free(book);
        return NULL;
    }
    book->codebook = *codebook;
    book->n_beams = (uint32_t)book->counts.i1 * book->counts.i12;
    for (uint32_t beam = 0; beam < book->n_beams; beam++) {
        add_beam(book, beam, enb, rnti, source);
    }
    for (uint32_t i13 = 0; i13 < book->counts.i13; i13++) {
        find_partners(book, i13);
    }
    find_columns(book);
    return book;
}

void two_beams_destroy(two_beams *book)
{
    free(book);
}

/* The gain of one beam and polarisation at one antenna, on a group of PRBs. */
static complex_lanes beam_gain(const two_beams *book, const fading_matrix *matrix, uint32_t beam,
                               uint32_t polarisation, uint32_t group, uint32_t rx)
{
    const uint32_t ports = book->codebook.ports;
    complex_lanes sum = {0};
    for (uint32_t port = 0; port < ports / 2; port++) {
        const ltecsi_weight weight = book->beams[beam].weights[port];
        sum = lanes_add_product(
            sum, fading_port_gain(matrix, group, rx, polarisation * ports / 2 + port, ports),
            (complex_lanes){lanes_of(weight.re), lanes_of(weight.im)});
    }
    return sum;
}

static float beam_power(const two_beams *book, const fading_matrix *matrix, uint32_t beam)
{
    float sum = 0;
    for (uint32_t group = 0; group * LANES < matrix->n_prbs; group++) {
        lanes power = {0};
        for (uint32_t n = 0; n < 2U * matrix->n_rx; n++) {
            power += lanes_power(beam_gain(book, matrix, beam, n % 2, group, n / 2));
        }
        for (uint32_t lane = 0; lane < LANES && group * LANES + lane < matrix->n_prbs; lane++) {
            sum += power[lane];
        }
    }
    return sum;
}

/* The RPIs that this report may have with a pair of beams. */
static uint32_t usable_rpis(const two_beams *book, const two_beams_question *question,
                            uint32_t beam, uint32_t i13)
{
    const two_beams_given *given = question->given;
    uint32_t rpis = book->beams[beam].rpis[question->rank - 1][i13];
    if (given->keeps_rpi) {
        rpis &= 1U << given->pmi.rpi;
    }
    if (given->rpi_must_fit) {
        rpis &= book->beams[beam_of(book, given->pmi)].rpis[question->rank - 1][given->pmi.i13];
    }
    return rpis;
}

/* The second beam never has more power than the first, so it counts for less. */
static bool choose_beams(const two_beams *book, const two_beams_question *question,
                         ltecsi_pmi *first)
{
    static const float worth_of_second[POWER_LEVELS] = {0, 0.5F, 0.7F, 0.9F};
    float powers[MAX_BEAMS] = {0};
    for (uint32_t beam = 0; beam < book->n_beams; beam++) {
        powers[beam] = beam_power(book, question->matrix, beam);
    }
    float most = -1;
    for (uint32_t n = 0; n < book->n_beams * book->counts.i13; n++) {
        const uint32_t beam = n / book->counts.i13;
        const uint32_t i13 = n % book->counts.i13;
        const uint32_t rpis = usable_rpis(book, question, beam, i13);
        if (rpis == 0) {
            continue;
        }
        const float worth = powers[beam] + worth_of_second[31 - __builtin_clz(rpis)] *
                                               powers[book->beams[beam].partner[i13]];
        if (worth > most) {
            most = worth;
            *first = pmi_of(book, beam, i13, 0);
        }
    }
    return most >= 0;
}

/* The mean of G'G over some PRBs, where G is the channel of the four terms at one layer's SNR. */
typedef struct covariance {
    float complex of[TERMS][TERMS];
} covariance;

static void add_outer(covariance *sum, const complex_lanes gains[TERMS], uint32_t lane,
                      float weight)
{
    for (uint32_t n = 0; n < TERMS * TERMS; n++) {
        const complex_lanes *a = &gains[n / TERMS];
        const complex_lanes *b = &gains[n % TERMS];
        const float re = a->re[lane] * b->re[lane] + a->im[lane] * b->im[lane];
        const float im = a->re[lane] * b->im[lane] - a->im[lane] * b->re[lane];
        sum->of[n / TERMS][n % TERMS] += weight * re + weight * im * I;
    }
}

/* `bands` starts zeroed, and gets an entry for each subband and then one for the whole band. */
static void measure_bands(const two_beams *book, const two_beams_question *question,
                          ltecsi_pmi first, covariance *bands)
{
    const fading_matrix *matrix = question->matrix;
    const subband_grid grid = question->grid;
    const uint32_t pair[] = {beam_of(book, first),
                             book->beams[beam_of(book, first)].partner[first.i13]};
    const float snr = question->snr / (float)question->rank;
    for (uint32_t n = 0; n / matrix->n_rx * LANES < matrix->n_prbs; n++) {
        const uint32_t group = n / matrix->n_rx;
        complex_lanes gains[TERMS];
        for (uint32_t term = 0; term < TERMS; term++) {
            gains[term] =
                beam_gain(book, matrix, pair[term % 2], term / 2, group, n % matrix->n_rx);
        }
        for (uint32_t prb = group * LANES; prb < (group + 1) * LANES && prb < matrix->n_prbs;
             prb++) {
            const uint32_t subband = prb / grid.subband_prbs;
            add_outer(&bands[subband], gains, prb % LANES,
                      snr / (float)grid_prbs(grid, subband).count);
            add_outer(&bands[grid.count], gains, prb % LANES, snr / (float)matrix->n_prbs);
        }
    }
}

/* What the columns of one RPI make of a covariance. */
typedef struct column_gains {
    const float complex (*columns)[TERMS];
    float complex through[COLUMNS][TERMS]; /* the covariance times each column */
    float power[COLUMNS];
} column_gains;

static float complex coupling(const column_gains *gains, uint32_t a, uint32_t b)
{
    float complex sum = 0;
    for (uint32_t term = 0; term < TERMS; term++) {
        sum += conjf(gains->columns[a][term]) * gains->through[b][term];
    }
    return sum;
}

static void apply(const covariance *band, column_gains *gains)
{
    for (uint32_t column = 0; column < COLUMNS; column++) {
        for (uint32_t row = 0; row < TERMS; row++) {
            float complex sum = 0;
            for (uint32_t term = 0; term < TERMS; term++) {
                sum += band->of[row][term] * gains->columns[column][term];
            }
            gains->through[column][row] = sum;
        }
        gains->power[column] = crealf(coupling(gains, column, column));
    }
}

/* The product of 1 + SINR over the layers, behind an MMSE receiver. */
static float merit_of(const column_gains *gains, uint32_t rank, uint32_t i2)
{
    const float first = 1 + gains->power[i2 % COLUMNS];
    if (rank == 1) {
        return first;
    }
    const float complex cross = coupling(gains, i2 % COLUMNS, i2 / COLUMNS);
    const float product = first * (1 + gains->power[i2 / COLUMNS]);
    const float determinant = product - crealf(cross * conjf(cross));
    return determinant * determinant / product;
}

typedef struct rated_i2 {
    uint32_t i2;
    float merit;
} rated_i2;

static void consider(const column_gains *gains, uint32_t rank, uint32_t i2, rated_i2 *best)
{
    const float merit = merit_of(gains, rank, i2);
    if (merit > best->merit) {
        *best = (rated_i2){i2, merit};
    }
}

/* At rank 2: the strongest column, the best second beside it, and then the best first again. */
static rated_i2 best_i2(const two_beams *book, const two_beams_question *question, uint32_t rpi,
                        const covariance *band)
{
    column_gains gains;
    gains.columns = book->columns[rpi];
    apply(band, &gains);
    rated_i2 best = {0};
    for (uint32_t n = 0; n < question->shape->n_listed_i2; n++) {
        consider(&gains, question->rank, question->shape->listed_i2[n], &best);
    }
    if (question->shape->n_listed_i2 > 0) {
        return best;
    }
    for (uint32_t column = 0; column < COLUMNS; column++) {
        consider(&gains, 1, column, &best);
    }
    if (question->rank == 2) {
        best.merit = 0;
        for (uint32_t n = 0; n < 2 * COLUMNS; n++) {
            const uint32_t i2 = n < COLUMNS ? n * COLUMNS + best.i2 % COLUMNS
                                            : best.i2 / COLUMNS * COLUMNS + n % COLUMNS;
            consider(&gains, 2, i2, &best);
        }
    }
    return best;
}

static uint32_t add_unless_listed(uint16_t *i2s, uint32_t count, uint32_t i2)
{
    for (uint32_t n = 0; n < count; n++) {
        if (i2s[n] == i2) {
            return count;
        }
    }
    if (count < PRECODERS_MAX_I2) {
        i2s[count++] = (uint16_t)i2;
    }
    return count;
}

uint32_t two_beams_propose(const two_beams *book, const two_beams_question *question,
                           ltecsi_pmi *first, uint16_t i2s[PRECODERS_MAX_I2])
{
    *first = question->given->pmi;
    first->i2 = 0;
    if (!question->given->keeps_beams && !choose_beams(book, question, first)) {
        return 0;
    }
    covariance bands[LTECSI_MAX_SUBBANDS + 1] = {0};
    measure_bands(book, question, *first, bands);
    const uint32_t whole = question->grid.count;
    const uint32_t fields = question->shape->fields;
    const uint32_t n_own =
        fields & (LTECSI_FIELD_SUBBAND_PMI | LTECSI_FIELD_SELECTED_PMI) ? whole : 0;
    const uint32_t first_counted = fields & LTECSI_FIELD_SUBBAND_PMI ? 0 : whole;
    const uint32_t end_counted = fields & LTECSI_FIELD_SUBBAND_PMI ? whole : whole + 1;

    float most = -INFINITY;
    const uint32_t usable = usable_rpis(book, question, beam_of(book, *first), first->i13);
    for (uint32_t rpis = usable; rpis != 0;) {
        const uint32_t rpi = take_lowest(&rpis);
        float nats = 0;
        for (uint32_t band = first_counted; band < end_counted; band++) {
            nats += logf(best_i2(book, question, rpi, &bands[band]).merit);
        }
        if (nats > most || most == -INFINITY) {
            most = nats;
            first->rpi = (uint8_t)rpi;
        }
    }
    if (usable == 0) {
        return 0;
    }
    uint32_t count =
        add_unless_listed(i2s, 0, best_i2(book, question, first->rpi, &bands[whole]).i2);
    for (uint32_t band = 0; band < n_own; band++) {
        count = add_unless_listed(i2s, count, best_i2(book, question, first->rpi, &bands[band]).i2);
    }
    return count;
}
