#include "support/suite.h"

/* A 64-bit linear congruential generator; only its upper half is random enough to use. */
uint32_t random_below(uint64_t *state, uint32_t bound)
{
    *state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (uint32_t)(((*state >> 32) * bound) >> 32);
}
