#include "simd/path.h"

static const simd_path *find_named(ltecsi_simd name)
{
#if defined(__x86_64__)
    /* A host's constructor may get here before libgcc's has run. */
    __builtin_cpu_init();
    if (name == LTECSI_SIMD_AVX2 && __builtin_cpu_supports("avx2")) {
        return &simd_avx2;
    }
    if (name == LTECSI_SIMD_AVX512 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq")) {
        return &simd_avx512;
    }
#elif defined(__aarch64__)
    if (name == LTECSI_SIMD_NEON) {
        return &simd_neon;
    }
#endif
    return name == LTECSI_SIMD_PORTABLE ? &simd_portable : NULL;
}

const simd_path *simd_find(ltecsi_simd name)
{
    static const ltecsi_simd fastest_first[] = {LTECSI_SIMD_AVX512, LTECSI_SIMD_AVX2,
                                                LTECSI_SIMD_NEON, LTECSI_SIMD_PORTABLE};
    const simd_path *path = find_named(name);
    for (size_t index = 0; !path && name == LTECSI_SIMD_BEST; index++) {
        path = find_named(fastest_first[index]);
    }
    return path;
}

bool ltecsi_simd_available(ltecsi_simd simd)
{
    return simd_find(simd) != NULL;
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
