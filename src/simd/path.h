/*
 * The instruction sets for the vector work of a TTI. A folder that has such work keeps it in its
 * own kernels.c, which the build compiles once for each set. The loops are written once, in plain
 * C. No set fuses a multiply with an add or reorders a sum, so all give the same bits.
 */
#ifndef SIMD_PATH_H
#define SIMD_PATH_H

#include "ltecsi/enb.h"

/* The set that `name` stands for on this CPU, or LTECSI_SIMD_BEST if it has no such set. */
ltecsi_simd simd_resolve(ltecsi_simd name);

/* In a kernels.c, SIMD_NAMED(table) is table_portable, table_avx2 and so on. */
#define SIMD_JOIN(table, path) table##_##path
#define SIMD_EXPAND(table, path) SIMD_JOIN(table, path)
#ifdef SIMD_PATH
#define SIMD_NAMED(table) SIMD_EXPAND(table, SIMD_PATH)
#else
#define SIMD_NAMED(table) table##_portable
#endif

/* The address of the table for a set that simd_resolve() has given. */
#if defined(__x86_64__)
#define SIMD_SELECT(table, name)                                                                   \
    ((name) == LTECSI_SIMD_AVX512 ? &table##_avx512                                                \
     : (name) == LTECSI_SIMD_AVX2 ? &table##_avx2                                                  \
                                  : &table##_portable)
#elif defined(__aarch64__)
#define SIMD_SELECT(table, name) ((name) == LTECSI_SIMD_NEON ? &table##_neon : &table##_portable)
#else
#define SIMD_SELECT(table, name) ((void)(name), &table##_portable)
#endif

#endif
