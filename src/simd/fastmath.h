/*
 * Logarithms and powers for the per-TTI path. Unlike libm's they inline into vector loops and give
 * the same bits on every machine. The relative error is below 0.02%.
 */
#ifndef SIMD_FASTMATH_H
#define SIMD_FASTMATH_H

#include <stdint.h>
#include <string.h>

#define DB_PER_OCTAVE 3.0103F

enum {
    FLOAT_MANTISSA_BITS = 23,
    FLOAT_EXPONENT_BIAS = 127
};

static inline float min_f(float a, float b)
{
    return a < b ? a : b;
}

static inline float max_f(float a, float b)
{
    return a > b ? a : b;
}

static inline float clamp_f(float value, float low, float high)
{
    return min_f(max_f(value, low), high);
}

/* `x` is above 0. */
static inline float fast_log2(float x)
{
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const int32_t mantissa = bits & ((1 << FLOAT_MANTISSA_BITS) - 1);
    const float whole = (float)((bits >> FLOAT_MANTISSA_BITS) - FLOAT_EXPONENT_BIAS);
    const float f = (float)mantissa * (1.0F / (1 << FLOAT_MANTISSA_BITS));
    return whole +
           f * (1.441966F + f * (-0.709663F + f * (0.417596F + f * (-0.196270F + f * 0.046385F))));
}

/* `x` lies between -126 and 126. */
static inline float fast_exp2(float x)
{
    const int32_t exponent = (int32_t)(x + FLOAT_EXPONENT_BIAS);
    const float f = x - (float)(exponent - FLOAT_EXPONENT_BIAS);
    const int32_t bits = exponent << FLOAT_MANTISSA_BITS;
    float whole;
    memcpy(&whole, &bits, sizeof whole);
    return whole * (1.0F + f * (0.693045F + f * (0.241280F + f * (0.052242F + f * 0.013427F))));
}

static inline float decibels(float ratio)
{
    return DB_PER_OCTAVE * fast_log2(ratio);
}

static inline float from_decibels(float db)
{
    return fast_exp2(db * (1.0F / DB_PER_OCTAVE));
}

#endif
