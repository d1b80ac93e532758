/* A benchmark that cannot go on says why, and ends. */
#ifndef BENCH_REQUIRE_H
#define BENCH_REQUIRE_H

#include "ltecsi/base.h"

#include <stdio.h>
#include <stdlib.h>

static inline void require(bool holds, const char *otherwise)
{
    if (!holds) {
        fprintf(stderr, "benchmark: %s\n", otherwise);
        exit(EXIT_FAILURE);
    }
}

static inline void require_ok(ltecsi_status status, const char *call)
{
    if (status != LTECSI_OK) {
        fprintf(stderr, "benchmark: %s: %s\n", call, ltecsi_status_name(status));
        exit(EXIT_FAILURE);
    }
}

#endif
