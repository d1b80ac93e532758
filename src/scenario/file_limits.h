/* What a file may hold. Below these limits, time and memory grow linearly with its size. */
#ifndef SCENARIO_FILE_LIMITS_H
#define SCENARIO_FILE_LIMITS_H

enum {
    LIMIT_FILE_MIB = 256,
    LIMIT_MEMORY_MIB = 1024, /* for everything that is made of the file */
    LIMIT_NESTING = 32,
    LIMIT_SCALAR_BYTES = 16384,
    LIMIT_MAPPING_KEYS = 256,
    LIMIT_DIRECTIVES = 16,
    LIMIT_ANCHORS = 1000000,
    LIMIT_ALIASED_VALUES = 20000000, /* that all aliases and merges together stand for */
    LIMIT_EVENTS = 4000000,
    LIMIT_TRACES = 4096,
    LIMIT_TRACE_ROWS = 10000000,
    LIMIT_TRACE_SECONDS = 2000000
};

#endif
