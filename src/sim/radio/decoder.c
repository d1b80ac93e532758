/*
 * A code block fails with probability Q((sinr - midpoint) / width), all in dB. The midpoint lies a
 * gap above the SINR whose mutual information equals the code rate.
 *
 * The constants are a least-squares fit to 114 curves measured through srsRAN 4G's turbo decoder
 * on AWGN; test/shared/test_decoder_fit.c checks it.
 */
#include "sim/radio/decoder.h"

#include "sim/radio/information.h"

#include <math.h>
#include <stdbool.h>

enum {
    CRC_BITS = 24,
    MAX_CODE_BLOCK = 6144 /* TS 36.212 5.1.2 */
};

/* A little above 0.93, beyond which a UE may skip decoding: TS 36.213 7.1.7. */
static const double highest_rate = 0.95;

typedef struct curve {
    double lowest_rate, highest_rate; /* that were measured; outside them the gap stays level */
    double gap_db[3];                 /* a polynomial in the code rate */
    double width_db;
} curve;

/* By qm / 2 - 1. */
static const curve curves[] = {
    {0.10, 0.60, {2.657, -4.690, 3.943}, 0.026},
    {0.28, 0.60, {3.282, -3.712, 2.088}, 0.030},
    {0.36, 0.93, {2.275, 0.897, -2.206}, 0.070},
    {0.56, 0.93, {2.043, 2.815, -3.930}, 0.112},
};

/* Short blocks have wider curves. These two are divided by the root of the block's size. */
static const double size_shift_db = -4.585;
static const double size_width_db = 7.444;
/* So do heavily punctured ones. This is multiplied by the fourth power of the rate. */
static const double rate_width_db = 0.088;

double decoder_bler(uint32_t qm, uint32_t tbs, uint32_t channel_bits, double sinr_db)
{
    double bits = tbs + CRC_BITS;
    double blocks = 1.0;
    if (bits > MAX_CODE_BLOCK) {
        blocks = ceil(bits / (MAX_CODE_BLOCK - CRC_BITS));
        bits += blocks * CRC_BITS;
    }
    if (bits > highest_rate * channel_bits) {
        return 1.0;
    }
    const curve *fit = &curves[qm / 2 - 1];
    const double rate = bits / channel_bits;
    const double r = fmin(fmax(rate, fit->lowest_rate), fit->highest_rate);
    const double root_size = sqrt(bits / blocks);
    const double midpoint = information_sinr_db(qm, (float)(rate * qm)) + fit->gap_db[0] +
                            (fit->gap_db[1] + fit->gap_db[2] * r) * r + size_shift_db / root_size;
    const double width = fit->width_db + size_width_db / root_size + rate_width_db * r * r * r * r;
    const double block_error = 0.5 * erfc((sinr_db - midpoint) / (width * sqrt(2.0)));
    return 1.0 - pow(1.0 - block_error, blocks);
}

double decoder_threshold_db(uint32_t qm, uint32_t tbs, uint32_t channel_bits, double bler)
{
    double fails = -30.0;
    double works = 50.0;
    while (works - fails > 0.001) {
        const double middle = (fails + works) / 2.0;
        *(decoder_bler(qm, tbs, channel_bits, middle) > bler ? &fails : &works) = middle;
    }
    return works;
}

/* `per_bit` is the information of each new bit. A repeated bit removes that share of the doubt that
 * was left about it, as on an erasure channel. */
static void gather(decoder_buffer *buffer, uint32_t channel_bits, double per_bit)
{
    const uint32_t room =
        buffer->coded_bits ? buffer->coded_bits - buffer->channel_bits : UINT32_MAX;
    const uint32_t fresh = channel_bits < room ? channel_bits : room;
    buffer->channel_bits += fresh;
    buffer->information_bits += per_bit * fresh;
    if (fresh < channel_bits) {
        const double rounds = (double)(channel_bits - fresh) / buffer->coded_bits;
        const double left = pow(1.0 - per_bit, floor(rounds)) * (1.0 - fmod(rounds, 1.0) * per_bit);
        buffer->information_bits += (buffer->coded_bits - buffer->information_bits) * (1.0 - left);
    }
}

static double gathered_bler(const decoder_buffer *buffer, uint32_t qm, uint32_t tbs)
{
    if (buffer->channel_bits == 0) {
        return 1.0;
    }
    const float mean = (float)(buffer->information_bits / buffer->channel_bits * qm);
    return decoder_bler(qm, tbs, buffer->channel_bits, information_sinr_db(qm, mean));
}

double decoder_combine(decoder_buffer *buffer, uint32_t qm, uint32_t tbs, uint32_t channel_bits,
                       float information)
{
    const double per_bit = (double)information / qm;
    const bool is_first = buffer->channel_bits == 0;
    gather(buffer, channel_bits, per_bit);
    double bler = gathered_bler(buffer, qm, tbs);
    if (!is_first) {
        /* The gap is wider at low rates, but a useless earlier copy does a real decoder no harm. */
        decoder_buffer alone = {.coded_bits = buffer->coded_bits};
        gather(&alone, channel_bits, per_bit);
        bler = fmin(bler, gathered_bler(&alone, qm, tbs));
    }
    if (buffer->kept_bits != 0 && buffer->channel_bits > buffer->kept_bits) {
        buffer->information_bits *= (double)buffer->kept_bits / buffer->channel_bits;
        buffer->channel_bits = buffer->kept_bits;
    }
    return bler;
}
