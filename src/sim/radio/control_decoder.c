/*
 * A DCI is missed with probability Q((Eb/N0 - midpoint) / width), all in dB. The constants are
 * fitted to a Viterbi decoder of the code of TS 36.212 5.1.3.1 and 5.1.4.2 on AWGN, for DCIs of 21
 * to 62 bits. test/sim/test_pdcch.c has such a decoder, and checks them.
 */
#include "sim/radio/control_decoder.h"

#include <math.h>

enum {
    CRC_BITS = 16,
    SYMBOLS_PER_CCE = 36
};

/* Each is a line in the bits of the block: a longer one has more places to fail, and is steeper. */
static const double midpoint_db[2] = {-1.047, 0.0123};
static const double width_db[2] = {1.269, -0.00256};
/* Repetition is worth its energy, but puncturing above this code rate weakens the code. */
static const double harmless_rate = 0.431;
static const double db_per_rate = 5.07;

double control_decoder_miss_rate(uint32_t dci_bits, uint32_t cces, double sinr_db)
{
    const double bits = dci_bits + CRC_BITS;
    const double bits_per_symbol = bits / (SYMBOLS_PER_CCE * cces);
    const double rate = bits_per_symbol / 2.0;
    if (rate >= 1.0) {
        return 1.0;
    }
    const double eb_n0_db = sinr_db - CONTROL_DECODER_LOSS_DB - 10.0 * log10(bits_per_symbol);
    const double midpoint =
        midpoint_db[0] + midpoint_db[1] * bits + db_per_rate * fmax(rate - harmless_rate, 0.0);
    const double width = width_db[0] + width_db[1] * bits;
    return 0.5 * erfc((eb_n0_db - midpoint) / (width * sqrt(2.0)));
}
