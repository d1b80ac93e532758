#include "cli/compare/estimate.h"

#include <math.h>

/* The 97.5% point. Past the table, the Cornish-Fisher series is within 0.001. */
static double student_t(uint32_t degrees)
{
    static const double exact[] = {NAN,    12.7062, 4.3027, 3.1824, 2.7764,
                                   2.5706, 2.4469,  2.3646, 2.3060, 2.2622};
    if (degrees < sizeof exact / sizeof exact[0]) {
        return exact[degrees];
    }
    return 1.959964 + (2.372272 + (2.822499 + 2.555850 / degrees) / degrees) / degrees;
}

/* Welford's running mean and sum of squared deviations. */
typedef struct moments {
    uint32_t count;
    double mean, squares;
} moments;

static void add(moments *sample, double value)
{
    if (!isnan(value)) {
        const double deviation = value - sample->mean;
        sample->mean += deviation / ++sample->count;
        sample->squares += deviation * (value - sample->mean);
    }
}

static estimate estimate_of(moments sample)
{
    if (sample.count < 2) {
        return (estimate){sample.count ? sample.mean : NAN, NAN};
    }
    const uint32_t degrees = sample.count - 1;
    return (estimate){sample.mean,
                      student_t(degrees) * sqrt(sample.squares / degrees / sample.count)};
}

estimate estimate_mean(const double *values, uint32_t count)
{
    moments sample = {0};
    for (uint32_t i = 0; i < count; i++) {
        add(&sample, values[i]);
    }
    return estimate_of(sample);
}

/* The ratio estimator: its error is that of the mean of value - ratio * baseline. */
estimate estimate_change(const double *values, const double *baseline, uint32_t count)
{
    moments over = {0}, under = {0}, residuals = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (!isnan(values[i]) && !isnan(baseline[i])) {
            add(&over, values[i]);
            add(&under, baseline[i]);
        }
    }
    if (under.mean <= 0.0) {
        return (estimate){NAN, NAN};
    }
    const double ratio = over.mean / under.mean;
    for (uint32_t i = 0; i < count; i++) {
        add(&residuals, values[i] - ratio * baseline[i]);
    }
    return (estimate){ratio - 1.0, estimate_of(residuals).margin / under.mean};
}
