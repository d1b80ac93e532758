/* Means over seeds, with their 95% confidence intervals from Student's t. */
#ifndef CLI_COMPARE_ESTIMATE_H
#define CLI_COMPARE_ESTIMATE_H

#include <stdint.h>

typedef struct estimate {
    double mean;   /* NAN without a value */
    double margin; /* half the interval; NAN without two values */
} estimate;

/* Of the values that are not NAN. */
estimate estimate_mean(const double *values, uint32_t count);

/* By what share the mean of `values` lies above that of `baseline`. The two are paired by seed, so
 * what a seed does to both alike does not widen the interval. */
estimate estimate_change(const double *values, const double *baseline, uint32_t count);

#endif
