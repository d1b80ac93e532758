/* Why a file or a command line was refused. */
#ifndef SCENARIO_ERROR_H
#define SCENARIO_ERROR_H

#include <stdbool.h>
#include <stdint.h>

typedef struct scenario_error {
    uint32_t line; /* from 1; 0 if no one line is at fault */
    /* "FILE:LINE: KEY: what is wrong and what is allowed", on one line and safe on a terminal. */
    char message[1536];
} scenario_error;

/* Fills in the error and returns false. `file` may be NULL, and `line` 0. */
bool scenario_error_set(scenario_error *error, const char *file, uint32_t line, const char *format,
                        ...) __attribute__((format(printf, 4, 5)));

bool scenario_error_no_memory(scenario_error *error, const char *file);

#endif
