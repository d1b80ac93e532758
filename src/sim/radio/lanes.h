/* Four floats side by side, usually four adjacent PRBs. Every target gives the same results. */
#ifndef SIM_RADIO_LANES_H
#define SIM_RADIO_LANES_H

enum {
    LANES = 4
};

typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));

typedef struct complex_lanes {
    lanes re, im;
} complex_lanes;

static inline lanes lanes_of(float value)
{
    return (lanes){value, value, value, value};
}

static inline float lanes_sum(lanes a)
{
    return (a[0] + a[1]) + (a[2] + a[3]);
}

/* |a|^2 */
static inline lanes lanes_power(complex_lanes a)
{
    return a.re * a.re + a.im * a.im;
}

static inline complex_lanes lanes_scale(complex_lanes a, lanes factor)
{
    return (complex_lanes){a.re * factor, a.im * factor};
}

/* sum + a b */
static inline complex_lanes lanes_add_product(complex_lanes sum, complex_lanes a, complex_lanes b)
{
    return (complex_lanes){sum.re + (a.re * b.re - a.im * b.im),
                           sum.im + (a.re * b.im + a.im * b.re)};
}

/* sum + conj(a) b */
static inline complex_lanes lanes_add_inner(complex_lanes sum, complex_lanes a, complex_lanes b)
{
    return (complex_lanes){sum.re + (a.re * b.re + a.im * b.im),
                           sum.im + (a.re * b.im - a.im * b.re)};
}

#endif
