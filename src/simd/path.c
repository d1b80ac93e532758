#include "simd/path.h"

static bool cpu_has(ltecsi_simd name)
{
#if defined(__x86_64__)
    /* A host's constructor may get here before libgcc's has run. */
    __builtin_cpu_init();
    if (name == LTECSI_SIMD_AVX2) {
        return __builtin_cpu_supports("avx2");
    }
    if (name == LTECSI_SIMD_AVX512) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
    }
#elif defined(__aarch64__)
    if (name == LTECSI_SIMD_NEON) {
        return true;
    }
#endif
    return name == LTECSI_SIMD_PORTABLE;
}

ltecsi_simd simd_resolve(ltecsi_simd name)
{
    static const ltecsi_simd fastest_first[] = {LTECSI_SIMD_AVX512, LTECSI_SIMD_AVX2,
                                                LTECSI_SIMD_NEON};
    if (name != LTECSI_SIMD_BEST) {
        return cpu_has(name) ? name : LTECSI_SIMD_BEST;
    }
    for (size_t index = 0; index < sizeof fastest_first / sizeof fastest_first[0]; index++) {
        if (cpu_has(fastest_first[index])) {
            return fastest_first[index];
        }
    }
    return LTECSI_SIMD_PORTABLE;
}

bool ltecsi_simd_available(ltecsi_simd simd)
{
    return simd_resolve(simd) != LTECSI_SIMD_BEST;
}

const char *ltecsi_simd_name(ltecsi_simd simd)
{
    static const char *const names[] = {
        [LTECSI_SIMD_BEST] = "best", [LTECSI_SIMD_PORTABLE] = "portable",
        [LTECSI_SIMD_AVX2] = "avx2", [LTECSI_SIMD_AVX512] = "avx512",
        [LTECSI_SIMD_NEON] = "neon",
    };
    return (size_t)simd < sizeof names / sizeof names[0] ? names[simd] : "unknown";
}
