/* The flags that every command which simulates has. */
#ifndef CLI_RUN_FLAGS_H
#define CLI_RUN_FLAGS_H

#include "cli/command.h"

typedef struct run_flags {
    bool has_seed, has_duration;
    uint64_t seed;
    double duration_s;
} run_flags;

extern const option_table run_flags_table;

void run_flags_apply(const run_flags *flags, scenario *loaded);

#endif
