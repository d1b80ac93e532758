#include "sim/radio/information.h"

#include <math.h>
#include <string.h>

/* The grid has four evenly spaced points in each octave from 2^-8 to 2^12. A float's exponent and
 * top two mantissa bits are then its cell, and the other bits its place in the cell. */
enum {
    POINTS = 81,
    FRACTION_BITS = 21,
    FIRST_CELL = (127 - 8) * 4
};
static const float lowest_sinr = 0x1p-8F;
static const float highest_sinr = 0x1p12F;

/* By qm / 2 - 1. From numerical integration, which test/sim/test_information.c repeats. */
static const float bits_at_point[4][POINTS] = {
    {0.00562F, 0.00703F, 0.00843F, 0.00983F, 0.01123F, 0.01402F, 0.01681F, 0.01959F, 0.02237F,
     0.02791F, 0.03342F, 0.03892F, 0.04439F, 0.05528F, 0.06609F, 0.07681F, 0.08746F, 0.10852F,
     0.12927F, 0.14972F, 0.16989F, 0.20937F, 0.24777F, 0.28513F, 0.32149F, 0.39141F, 0.45779F,
     0.52090F, 0.58096F, 0.69269F, 0.79436F, 0.88711F, 0.97189F, 1.12072F, 1.24622F, 1.35253F,
     1.44290F, 1.58582F, 1.69066F, 1.76811F, 1.82564F, 1.90071F, 1.94302F, 1.96711F, 1.98092F,
     1.99351F, 1.99777F, 1.99923F, 1.99973F, 1.99997F, 2.00000F, 2.00000F, 2.00000F, 2.00000F,
     2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F,
     2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F,
     2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F, 2.00000F},
    {0.00450F, 0.00563F, 0.00675F, 0.00788F, 0.00900F, 0.01125F, 0.01349F, 0.01574F, 0.01798F,
     0.02245F, 0.02692F, 0.03138F, 0.03583F, 0.04471F, 0.05356F, 0.06237F, 0.07115F, 0.08861F,
     0.10593F, 0.12310F, 0.14014F, 0.17378F, 0.20686F, 0.23937F, 0.27131F, 0.33357F, 0.39371F,
     0.45183F, 0.50803F, 0.61506F, 0.71553F, 0.81010F, 0.89934F, 1.06381F, 1.21225F, 1.34720F,
     1.47062F, 1.68883F, 1.87623F, 2.03934F, 2.18296F, 2.42537F, 2.62372F, 2.79028F, 2.93272F,
     3.16358F, 3.34089F, 3.47875F, 3.58667F, 3.73847F, 3.83342F, 3.89335F, 3.93144F, 3.97139F,
     3.98794F, 3.99488F, 3.99781F, 3.99960F, 3.99992F, 3.99999F, 4.00000F, 4.00000F, 4.00000F,
     4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F,
     4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F, 4.00000F},
    {0.00429F, 0.00536F, 0.00643F, 0.00750F, 0.00857F, 0.01071F, 0.01285F, 0.01498F, 0.01712F,
     0.02138F, 0.02563F, 0.02987F, 0.03411F, 0.04256F, 0.05097F, 0.05935F, 0.06770F, 0.08429F,
     0.10075F, 0.11706F, 0.13323F, 0.16513F, 0.19646F, 0.22722F, 0.25742F, 0.31617F, 0.37279F,
     0.42738F, 0.48004F, 0.58000F, 0.67343F, 0.76102F, 0.84342F, 0.99469F, 1.13086F, 1.25468F,
     1.36829F, 1.57114F, 1.74886F, 1.90748F, 2.05101F, 2.30321F, 2.52005F, 2.71014F, 2.87911F,
     3.16852F, 3.40944F, 3.61464F, 3.79250F, 4.08790F, 4.32600F, 4.52415F, 4.69285F, 4.96613F,
     5.17713F, 5.34260F, 5.47337F, 5.65998F, 5.77905F, 5.85571F, 5.90539F, 5.95894F, 5.98200F,
     5.99205F, 5.99647F, 5.99930F, 5.99986F, 5.99997F, 5.99999F, 6.00000F, 6.00000F, 6.00000F,
     6.00000F, 6.00000F, 6.00000F, 6.00000F, 6.00000F, 6.00000F, 6.00000F, 6.00000F, 6.00000F},
    {0.00424F, 0.00530F, 0.00636F, 0.00741F, 0.00847F, 0.01058F, 0.01270F, 0.01481F, 0.01691F,
     0.02112F, 0.02532F, 0.02951F, 0.03370F, 0.04204F, 0.05036F, 0.05863F, 0.06687F, 0.08326F,
     0.09949F, 0.11559F, 0.13154F, 0.16301F, 0.19390F, 0.22422F, 0.25398F, 0.31182F, 0.36753F,
     0.42121F, 0.47296F, 0.57107F, 0.66266F, 0.74842F, 0.82897F, 0.97659F, 1.10911F, 1.22930F,
     1.33926F, 1.53475F, 1.70501F, 1.85609F, 1.99204F, 2.22914F, 2.43127F, 2.60743F, 2.76357F,
     3.03139F, 3.25679F, 3.45242F, 3.62598F, 3.92504F, 4.17767F, 4.39643F, 4.58905F, 4.91539F,
     5.18400F, 5.41090F, 5.60635F, 5.92881F, 6.18706F, 6.40110F, 6.58288F, 6.87696F, 7.10412F,
     7.28257F, 7.42391F, 7.62626F, 7.75600F, 7.83991F, 7.89454F, 7.95380F, 7.97957F, 7.99090F,
     7.99592F, 7.99917F, 7.99983F, 7.99996F, 7.99999F, 8.00000F, 8.00000F, 8.00000F, 8.00000F},
};

static float bits_at(const float *table, float sinr)
{
    if (!(sinr > lowest_sinr)) {
        return sinr > 0.0F ? table[0] * (sinr / lowest_sinr) : 0.0F;
    }
    if (sinr >= highest_sinr) {
        return table[POINTS - 1];
    }
    uint32_t pattern;
    memcpy(&pattern, &sinr, sizeof pattern);
    const float *cell = &table[(pattern >> FRACTION_BITS) - FIRST_CELL];
    const float fraction = (float)(pattern & ((1U << FRACTION_BITS) - 1)) / (1 << FRACTION_BITS);
    return cell[0] + fraction * (cell[1] - cell[0]);
}

float information_sum(uint32_t qm, const float *sinrs, uint32_t count)
{
    const float *table = bits_at_point[qm / 2 - 1];
    float sum = 0.0F;
    for (uint32_t i = 0; i < count; i++) {
        sum += bits_at(table, sinrs[i]);
    }
    return sum;
}

float information_sinr_db(uint32_t qm, float bits)
{
    const float *table = bits_at_point[qm / 2 - 1];
    if (!(bits > table[0])) {
        return 10.0F * log10f(lowest_sinr);
    }
    if (bits >= table[POINTS - 1]) {
        return 10.0F * log10f(highest_sinr);
    }
    uint32_t below = 0;
    for (uint32_t above = POINTS - 1; above - below > 1;) {
        const uint32_t middle = (below + above) / 2;
        *(table[middle] < bits ? &below : &above) = middle;
    }
    const float fraction = (bits - table[below]) / (table[below + 1] - table[below]);
    const float in_octave = 1.0F + ((float)(below % 4) + fraction) / 4.0F;
    return 10.0F * log10f(in_octave * (float)(1U << (below / 4)) * lowest_sinr);
}
